// SPDX-License-Identifier: GPL-2.0
/*
 * Carries out changes of the protection and of the other status bits, by the rules in locks.c,
 * and serves MEMLOCK, MEMUNLOCK and MEMISLOCKED. The caller holds nor->lock.
 */
#include <linux/sched.h>

#include "gd.h"

/* Stored protection outlasts a power cycle, so log it with the program that has asked for it. */
static void gd_report_stored(struct gd_nor *gd)
{
	u32 stored = gd->status.stored;
	struct gd_range range = gd_bp_decode(gd->part, stored);
	char program[TASK_COMM_LEN];

	get_task_comm(program, current);
	dev_info(gd->nor->dev, "stored protection is now 0x%x+0x%x%s%s, as asked by %*pE\n",
		 range.start, range.len, stored & gd->layout->cmp ? " by CMP" : "",
		 stored & GD_SRP0 ? " with SRP0" : "", (int)strlen(program), program);
}

/* Gives the chip @goal. If that works, @locks becomes our record. */
static int gd_commit(struct gd_nor *gd, const struct gd_locks *locks, struct gd_status goal)
{
	struct gd_range stored = gd_bp_decode(gd->part, goal.stored);
	struct gd_range live = gd_bp_decode(gd->part, goal.live);
	u32 bits = gd_bp_bits(gd->part) | GD_SRP0;
	struct gd_status old = gd->status;
	int ret;

	/* SRP0 beside SRP1 would lock the registers for good. */
	if (goal.live & gd->layout->srp1 && goal.live & ~old.live & GD_SRP0)
		return -EACCES;

	/* Two codes can mean one range. A stored SRP0 could lock out the write of the second. */
	if (goal.stored & ~old.stored & GD_SRP0 && !memcmp(&live, &stored, sizeof(live)))
		goal.live = gd_merge(goal.live, gd_bp_bits(gd->part), goal.stored);

	gd->has_volatile |= (goal.live ^ old.live) & bits;
	ret = gd_status_write(gd, goal);
	if (ret) {
		/* A write that has stopped halfway can leave any range. */
		gd_set_assign(&gd->locks.locked, gd_bp_decode(gd->part, gd->status.live), true);
		return ret;
	}

	gd->locks = *locks;
	if ((goal.stored ^ old.stored) & bits)
		gd_report_stored(gd);

	return 0;
}

/* Whether stock has locking for this part, and for the range that a lock of @range would make. */
static bool gd_stock_can_lock(const struct gd_nor *gd, struct gd_range range)
{
	struct gd_set sum = gd->locks.locked;

	gd_set_assign(&sum, range, true);
	return gd->nor->info->flags & SPI_NOR_HAS_LOCK &&
	       gd_len_from_an_end(gd->part, &sum) >= max_t(u32, SZ_64K, gd->part->size / 64);
}

/* Works out *@locks and *@goal as they are to be after the change @asked. */
static int gd_plan(struct gd_nor *gd, const struct gd_change *asked, struct gd_locks *locks,
		   struct gd_status *goal)
{
	struct gd_change change = *asked;

	/*
	 * Stock sets SRP0 with a lock, and with WP# tied low nobody can then undo that lock. A
	 * board may work only because stock refuses its locks, so those do not set SRP0.
	 */
	if (change.verb == GD_ADD && !change.mask && gd_stock_can_lock(gd, change.range) &&
	    !gd_has_no_wp(gd) && !(gd->status.live & gd->layout->srp1))
		change.value = GD_SRP0;

	*locks = gd->locks;
	*goal = gd->status;
	return gd_locks_change(gd->part, locks, goal, &change);
}

/* Carries @change out, within a request that has read the status. */
static int gd_apply(struct gd_nor *gd, const struct gd_change *change)
{
	struct gd_locks locks;
	struct gd_status goal;
	int ret, err;

	if (change->verb != GD_BITS && gd_uses_block_locks(gd))
		return gd_blocks_change(gd, change);
	if (change->verb == GD_FREE && !gd_set_find(&gd->locks.locked, change->range).len)
		return 0;

	/* A first plan spares the chip its reset if the change is impossible anyway. */
	ret = gd_plan(gd, change, &locks, &goal);
	if (!ret && !gd->knows_stored) {
		ret = gd_status_learn(gd);

		/* As on stock, it is no error to ask a locked register for what it shows. */
		if (ret)
			return ret == -EACCES && goal.live == gd->status.live ? 0 : ret;

		ret = gd_plan(gd, change, &locks, &goal);
	}

	/* The driver guards a closed hole even if the chip will not protect it. */
	if (change->verb == GD_ADD)
		gd_set_assign(&gd->locks.locked,
			      gd_range_common(change->range,
					      gd_bp_decode(gd->part, gd->locks.whole.live)), true);
	else if (ret)
		return ret;

	err = gd_commit(gd, &locks, goal);
	if (change->verb != GD_FREE)
		return err ?: ret;

	if (!err && gd_range_common(change->range, gd_bp_decode(gd->part, goal.stored)).len)
		dev_info_ratelimited(gd->nor->dev, "0x%x+0x%x is unlocked only until the reboot\n",
				     change->range.start, change->range.len);

	/* A controller without volatile writes cannot open a hole. */
	return err == -EOPNOTSUPP ? -EINVAL : err;
}

/* Carries @change out as a request of its own. */
int gd_change(struct gd_nor *gd, const struct gd_change *change)
{
	int ret;

	/* No byte may become protected under a write or erase that has paused for us. */
	if (GD_HAS_EXTRAS)
		gd_extras_drain(gd);

	ret = gd_begin_with_status(gd);
	if (!ret)
		ret = gd_apply(gd, change);
	if (ret == -EINVAL && change->verb != GD_FREE)
		dev_warn_ratelimited(gd->nor->dev, "no range fits a lock of 0x%x+0x%x\n",
				     change->range.start, change->range.len);

	return gd_end(gd, ret);
}

int gd_store_bits(struct gd_nor *gd, u32 mask, u32 value)
{
	return gd_change(gd, &(struct gd_change){ GD_BITS, true, .mask = mask, .value = value });
}

/*
 * No register shows the level of WP#, and only chips made to special order are sure to obey
 * SRP1. So this clears both bits with a volatile write, and sets them again. Returns 0 if that
 * works, -EACCES if the registers are locked, or another -errno.
 */
static int gd_try_registers(struct gd_nor *gd)
{
	u32 live = gd->status.live;
	int ret;

	ret = gd_status_write_live(gd, live & ~(GD_SRP0 | gd->layout->srp1));
	if (ret)
		return ret;

	return gd_status_write_live(gd, live);
}

/* Also learns the stored bits, and fails with -EOPNOTSUPP if the controller cannot send 50h. */
int gd_check_status_lock(struct gd_nor *gd)
{
	int ret;

	ret = gd_begin_with_status(gd);
	if (!ret)
		ret = gd_try_registers(gd);
	if (!ret)
		ret = gd_cmd(gd, GD_OP_VOLATILE_WREN);
	if (!ret)
		ret = gd_cmd(gd, SPINOR_OP_WRDI);
	if (!ret)
		ret = gd_status_learn(gd);

	return gd_end(gd, ret);
}

/* Sets SRP1 as volatile, in place of SRP0, and makes sure that it locks the registers. */
int gd_lock_down(struct gd_nor *gd)
{
	u32 srp1 = gd->layout->srp1, old;
	struct gd_change change = { GD_BITS, .mask = GD_SRP0 | srp1, .value = srp1 };
	int ret;

	if (!srp1)
		return -EOPNOTSUPP;

	ret = gd_begin_with_status(gd);
	if (ret)
		return gd_end(gd, ret);

	old = gd->status.live;
	ret = gd_apply(gd, &change);
	if (!ret) {
		ret = gd_try_registers(gd);
		if (ret == -EACCES)
			return gd_end(gd, 0);
	}

	change.value = old;
	gd_apply(gd, &change);
	return gd_end(gd, ret ?: -EOPNOTSUPP);
}

/* Returns the record of the calling process's latest unlock, and forgets it. */
static struct gd_range gd_take_idle_unlock(struct gd_nor *gd)
{
	struct gd_idle_unlock *unlock;

	for (unlock = gd->unlocks; unlock < gd->unlocks + ARRAY_SIZE(gd->unlocks); unlock++) {
		if (unlock->tgid == current->tgid) {
			unlock->tgid = 0;
			return unlock->range;
		}
	}

	return (struct gd_range){ };
}

/*
 * libubootenv's fw_setenv unlocks a sector, writes it and locks it, even if it was not locked
 * before. Where stock refuses that lock, we do too. Otherwise U-Boot could no longer save its
 * environment. flashrom always unlocks the whole chip first, so that lock is exempt.
 */
static int gd_lock(struct spi_nor *nor, loff_t ofs, u64 len)
{
	struct gd_nor *gd = nor_to_gd(nor);
	struct gd_range range = { ofs, len }, idle = gd_take_idle_unlock(gd);
	struct gd_range stored = gd_bp_decode(gd->part, gd->status.stored);
	struct gd_range live = gd_bp_decode(gd->part, gd->locks.whole.live);
	bool closes_hole = gd_range_common(range, gd_range_common(stored, live)).len;

	if (idle.start == ofs && idle.len == len && len < gd->part->size && !closes_hole &&
	    !gd_stock_can_lock(gd, range))
		return -EINVAL;

	return gd_change(gd, &(struct gd_change){ GD_ADD, true, range });
}

static int gd_unlock(struct spi_nor *nor, loff_t ofs, u64 len)
{
	struct gd_nor *gd = nor_to_gd(nor);
	struct gd_change change = { GD_FREE, true, { ofs, len } };
	bool is_idle;
	int ret;

	ret = gd_begin_with_status(gd);
	if (ret)
		return gd_end(gd, ret);

	gd_take_idle_unlock(gd);
	is_idle = !gd_set_find(&gd->locks.locked, change.range).len;
	if (is_idle)
		gd->unlocks[gd->next_unlock++ % ARRAY_SIZE(gd->unlocks)] =
			(struct gd_idle_unlock){ current->tgid, change.range };

	/*
	 * An unlock of the whole chip also clears what is only stored. But not the one that the
	 * core makes at probe and resume, for MTD_SPI_NOR_SWP_DISABLE: stock would leave alone
	 * what it cannot see, and all of a part that it cannot lock.
	 */
	if (len == gd->part->size && !(is_idle && gd->phase == GD_STARTING))
		change = (struct gd_change){ GD_SET, true, .mask = GD_SRP0 };
	if (gd->phase == GD_STARTING)
		change.store = nor->info->flags & SPI_NOR_HAS_LOCK;

	ret = gd_apply(gd, &change);
	return gd_end(gd, ret == -EACCES && is_idle ? 0 : ret);
}

static int gd_is_locked(struct spi_nor *nor, loff_t ofs, u64 len)
{
	struct gd_range range = { ofs, len };
	struct gd_nor *gd = nor_to_gd(nor);
	int ret;

	ret = gd_begin(gd);
	if (!ret)
		ret = gd_status_check(gd);
	if (!ret && gd_uses_block_locks(gd))
		ret = gd_blocks_follow(gd, range);
	if (!ret)
		ret = gd_check_id(gd);
	if (!ret)
		ret = gd_set_contains(&gd->locks.locked, range);

	return gd_end(gd, ret);
}

const struct spi_nor_locking_ops gd_locking_ops = {
	.lock = gd_lock,
	.unlock = gd_unlock,
	.is_locked = gd_is_locked,
};
