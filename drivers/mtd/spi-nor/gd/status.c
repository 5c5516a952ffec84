// SPDX-License-Identifier: GPL-2.0
/*
 * Reading and writing the status registers. gd_status_write() is the only way to write them.
 *
 * A write after 06h changes both the stored and the live bits. A "volatile" write, after 50h,
 * changes only the live ones. A read shows only the live bits, which a boot loader or a
 * watchdog reset may have left different from the stored ones; see gd_status_learn().
 */
#include "gd.h"

#define GD_OP_HPM	0xa3

/* The longest time for which a part takes no command after a reset (tRST) or after A3h. */
#define GD_SETTLE_US	60

/* The bits that decide what is protected, and SRP0, which keeps them from being changed. */
static u32 gd_protection_bits(const struct gd_nor *gd)
{
	return gd_bp_bits(gd->part) | gd->layout->bottom | gd->layout->boot_sector | GD_SRP0;
}

static u32 gd_settings(const struct gd_nor *gd)
{
	return gd->layout->config | gd->layout->one_way | gd->layout->srp1;
}

/*
 * Reads all registers into gd->status.live. A silent chip's 00h must not pass for "nothing is
 * protected", so the registers are read twice, with the ID in between.
 */
static int gd_status_read(struct gd_nor *gd)
{
	/* GM25VQ64C's fourth register repeats WEL, which the way out of OTP mode clears. */
	u32 mask = ~(GD_WEL << 8 * GD_SR_OTP), first, second;
	int ret;

	ret = gd_read_regs(gd, GD_WIP, &first);
	if (!ret)
		ret = first ? -EIO : gd_read_regs(gd, mask, &first);
	if (!ret)
		ret = gd_check_id(gd);
	if (!ret)
		ret = gd_read_regs(gd, mask, &second);
	if (ret)
		return ret;
	if (first != second)
		return -EIO;

	gd->status.live = first;
	return 0;
}

/* If the bits are not @expected, someone else has changed them, and all that we knew is void. */
static void gd_follow_chip(struct gd_nor *gd, u32 expected)
{
	if (!((gd->status.live ^ expected) & gd_settings(gd)))
		return;

	gd->status.stored = gd->status.live;
	gd->knows_stored = false;
	gd->has_volatile = false;
	gd_locks_init(gd->part, &gd->locks, gd->status);
}

/* Brings gd->status and gd->locks up to date. Fails with -EIO if the chip is silent or busy. */
int gd_status_sync(struct gd_nor *gd)
{
	u32 old = gd->status.live;
	int ret;

	ret = gd_status_read(gd);
	if (!ret)
		gd_follow_chip(gd, old);

	return ret;
}

/* A cheaper gd_status_sync(), for a caller that goes on to check WEL or the ID itself. */
int gd_status_check(struct gd_nor *gd)
{
	u32 mask = gd_bp_bits(gd->part) | GD_WIP, status;
	int ret;

	ret = gd_read_regs(gd, mask, &status);
	if (ret || status == (gd->status.live & mask))
		return ret;

	return gd_status_sync(gd);
}

/* Writes @bits to @reg, and waits. Fails with -EACCES if WEL shows that the chip has ignored it. */
static int gd_send_write(struct gd_nor *gd, enum gd_reg reg, u32 bits, bool store)
{
	const struct gd_layout *l = gd->layout;
	u8 *data = gd->nor->bouncebuf;
	u32 wel;
	int ret;

	/*
	 * Write Disable gets GM25VQ64C out of OTP mode, where a write meant for BP would set
	 * one-way bits. It also clears WEL, with which a write whose 50h got lost would be stored.
	 */
	ret = gd_cmd_twice(gd, SPINOR_OP_WRDI);
	if (!ret && store)
		ret = gd_cmd(gd, SPINOR_OP_WREN);
	if (!ret && reg == GD_SR_OTP)
		ret = gd_cmd_twice(gd, GD_OP_ENTER_OTP);
	if (!ret && store)
		ret = gd_job_begin(gd, 0, 0);
	if (!ret && !store && !(l->never_stored & GD_REG_BITS(reg)))
		ret = gd_cmd(gd, GD_OP_VOLATILE_WREN);
	if (ret)
		return ret;

	/* By the datasheets a volatile write takes no time, but ESP-IDF waits on real chips. */
	gd_job_note(gd, 0, 0);
	data[0] = bits >> (8 * reg);
	data[1] = bits >> (8 * GD_SR2);
	ret = gd_transfer(gd->nor, &(struct gd_op){ l->write_op[reg] }, SPI_MEM_DATA_OUT,
			  reg == GD_SR1 && gd->long_write ? 2 : 1);
	if (ret >= 0)
		ret = gd_job_finish(gd);
	if (!ret)
		ret = gd_check_id(gd);
	if (!ret)
		ret = gd_read_regs(gd, GD_WEL, &wel);
	if (ret)
		return ret;

	return wel ? -EACCES : 0;
}

/*
 * Gives the bits in @mask their @value, in the stored or in the live copy. All other bits
 * are sent as 0, which leaves a one-way bit alone. Only the registers that differ are
 * written. SR1 comes last, since its SRP0 may lock all of them. Fails with -EACCES if the
 * chip has not taken a write.
 */
static int gd_write_copy(struct gd_nor *gd, u32 mask, u32 value, bool store)
{
	u32 *copy = store ? &gd->status.stored : &gd->status.live;
	int reg, ret;

	for (reg = GD_NUM_REGS - 1; reg >= 0; reg--) {
		u32 span = GD_REG_BITS(reg), old = gd->status.live;

		if (reg == GD_SR1 && gd->long_write)
			span |= GD_REG_BITS(GD_SR2);
		if (!gd->layout->write_op[reg] || !((*copy ^ value) & mask & span))
			continue;

		ret = gd_send_write(gd, reg, value & mask, store);
		if (!ret)
			ret = gd_status_read(gd);
		if (ret)
			return ret;

		/* On some chips with 31h, a one-byte 01h clears QE. Those take two bytes. */
		if (reg == GD_SR1 && old & ~gd->status.live & gd->layout->qe &&
		    !((gd->status.live ^ value) & mask & span)) {
			gd->long_write = true;
			span |= gd->layout->qe;
		}
		if (store)
			*copy = gd_merge(*copy, span, gd->status.live);
	}

	return (*copy ^ value) & mask ? -EACCES : 0;
}

/*
 * The stored copy comes first, because a stored write replaces the live bits too. A new SRP0
 * or SRP1 follows in a write of its own, so that it cannot lock a wrong range in.
 */
static int gd_write_both(struct gd_nor *gd, struct gd_status goal, u32 one_way)
{
	const struct gd_layout *l = gd->layout;
	u32 stored_mask = (l->config & ~l->never_stored) | one_way;
	u32 live_mask = l->config | l->one_way_live | l->srp1;
	u32 later = GD_SRP0 & ~gd->status.stored;
	int ret;

	ret = gd_write_copy(gd, stored_mask, goal.stored & ~later, true);
	if (ret)
		return ret;

	later = (GD_SRP0 | l->srp1) & ~gd->status.live;
	ret = gd_write_copy(gd, live_mask, goal.live & ~later, false);
	if (!ret)
		ret = gd_write_copy(gd, stored_mask, goal.stored, true);
	if (!ret)
		ret = gd_write_copy(gd, live_mask, goal.live, false);

	return ret;
}

/**
 * gd_status_write() - give the chip other status bits
 * @gd:		the flash, whose gd->status is up to date
 * @goal:	both copies as they are to be. A one-way bit that is new in the stored copy is
 *		set for ever. SRP1 is never stored.
 *
 * Return: 0, -EACCES if the registers are locked, -EOPNOTSUPP if the controller lacks a
 * command, or another -errno.
 */
int gd_status_write(struct gd_nor *gd, struct gd_status goal)
{
	const struct gd_layout *l = gd->layout;
	u32 one_way = goal.stored & ~gd->status.stored & l->one_way;
	u32 old = gd->status.live, locks = l->srp1;
	struct gd_range range;
	int ret;

	/* A QE that is only live would be lost for good behind a stored SRP0, so store it along. */
	if (goal.stored != gd->status.stored)
		goal.stored |= goal.live & l->qe;

	ret = gd_write_both(gd, goal, one_way);
	if (ret && ret != -ETIMEDOUT && ret != -EOPNOTSUPP) {
		ret = gd_job_finish(gd);
		if (!ret)
			ret = gd_status_read(gd);
		if (!ret)
			ret = gd_write_both(gd, goal, one_way);
	}
	if (!ret)
		return 0;

	/* SRP0 works through the WP# pin, which QE and WXDIS turn off. */
	if (!(old & (l->qe | l->wxdis)))
		locks |= GD_SRP0;
	if (!((gd->status.live ^ old) & l->config) &&
	    (ret == -EOPNOTSUPP || (ret == -EACCES && old & locks)))
		return ret;

	gd->knows_stored = false;
	range = gd_bp_decode(gd->part, gd->status.live);
	dev_err(gd->nor->dev, "status write failed (%d): 0x%x+0x%x or another range is protected\n",
		ret, range.start, range.len);
	return ret == -EACCES ? -EIO : ret;
}

/* As gd_status_write(), for the live copy alone. */
int gd_status_write_live(struct gd_nor *gd, u32 live)
{
	return gd_status_write(gd, (struct gd_status){ live, gd->status.stored });
}

/* Enters high performance mode. A3h takes three dummy bytes, which go as an address. */
int gd_enter_hpm(struct gd_nor *gd)
{
	int ret;

	ret = gd_transfer(gd->nor, &(struct gd_op){ GD_OP_HPM, 3 }, SPI_MEM_NO_DATA, 0);
	if (ret)
		return ret;

	/* The datasheets ask for no wait here either, but ESP-IDF waits. */
	fsleep(GD_SETTLE_US);
	gd_job_note(gd, 0, 0);
	ret = gd_job_finish(gd);
	if (ret)
		return ret;

	return gd_status_read(gd);
}

/* Call this before a reset or a sleep. The next request then begins with gd_status_restore(). */
void gd_status_keep(struct gd_nor *gd)
{
	if (!gd->must_restore)
		gd->kept = gd->status.live;

	gd->must_restore = true;
	gd->is_unsure = true;
}

/* Gives the chip the live bits back that it had at gd_status_keep(). */
int gd_status_restore(struct gd_nor *gd)
{
	u32 bits = gd_protection_bits(gd), live = gd->kept, now;
	int ret;

	ret = gd_status_read(gd);
	if (ret)
		return ret;

	/* If firmware has locked something during system sleep, that stays locked. */
	now = gd->status.live;
	if (gd->phase == GD_SUSPENDED && (now ^ gd->status.stored) & bits) {
		live |= now & GD_SRP0 & ~gd->status.stored;
		if (!gd_range_contains(gd_bp_decode(gd->part, live), gd_bp_decode(gd->part, now)))
			live = gd_merge(live, bits | gd->layout->srp1, now);
	}

	gd->must_restore = false;
	ret = gd_status_write_live(gd, live);
	gd_follow_chip(gd, gd->kept);
	if (!ret && gd->kept & ~gd->status.live & gd->layout->hpf)
		ret = gd_enter_hpm(gd);

	return ret;
}

/*
 * Resets the chip (66h, 99h) and reads the status. The 50h only shows that the controller can
 * make the volatile writes that have to follow. WEL shows that the reset has arrived.
 */
static int gd_reset(struct gd_nor *gd)
{
	static const u8 opcodes[] = {
		GD_OP_VOLATILE_WREN, SPINOR_OP_WREN, SPINOR_OP_SRSTEN, SPINOR_OP_SRST
	};
	int i, ret = 0;
	u32 wel;

	for (i = 0; i < ARRAY_SIZE(opcodes) && !ret; i++)
		ret = gd_cmd(gd, opcodes[i]);

	fsleep(GD_SETTLE_US);
	if (!ret)
		ret = gd_read_regs(gd, GD_WEL, &wel);
	if (ret)
		return ret;

	return wel ? -EIO : gd_status_read(gd);
}

/*
 * Finds out the stored bits, which every change has to start from. For example, the bottom
 * 1 MiB is stored, and a watchdog reset has left a volatile unlock behind. A stored write
 * that took its other bits from a read would make that unlock permanent.
 *
 * Only a reset shows the stored bits. It must not be a way round a locked register, so this
 * first clears SRP0 and SRP1, and fails with -EACCES if the chip refuses. The bits are taken
 * as they read if the controller lacks a command, or if a reset would set all block locks.
 */
int gd_status_learn(struct gd_nor *gd)
{
	int ret, err;

	if (gd->knows_stored || gd_uses_block_locks(gd))
		return 0;

	gd_status_keep(gd);
	ret = gd_status_write_live(gd, gd->status.live & ~(GD_SRP0 | gd->layout->srp1));
	if (!ret)
		ret = gd_reset(gd);
	if (!ret)
		gd->status.stored = gd->status.live;
	if (ret == -EOPNOTSUPP)
		ret = 0;

	gd->locks.whole.stored = gd->status.stored;
	gd->knows_stored = !ret;
	err = gd_status_restore(gd);
	return ret ?: err;
}
