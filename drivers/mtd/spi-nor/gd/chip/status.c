// SPDX-License-Identifier: GPL-2.0
/*
 * The changes that can be made to the status registers. Each names its bits, and is
 * either made whole or taken back. They fail with -EACCES while the registers are locked.
 */
#include <linux/sched.h>

#include "../gd.h"

/* The longest tRST among the parts. */
#define GD_RESET_US		60

void gd_status_explain_refusal(struct gd_nor *gd)
{
	const char *how_long = "while WP# is low";

	if (gd->status.live & gd->layout.srp1)
		how_long = gd->status.live & GD_SRP0 ? "for good" : "until a reset or power cycle";

	dev_warn(gd->nor->dev, "the status register is locked %s\n", how_long);
}

/* For a change from the status @old to @new that could be neither finished nor taken back. */
void gd_status_report_loss(struct gd_nor *gd, int error, u32 old, u32 new)
{
	struct gd_range from = gd_bp_decode(&gd->part, old), to = gd_bp_decode(&gd->part, new);

	dev_err(gd->nor->dev,
		"a status change has stopped halfway (%d): the flash may now protect 0x%x+0x%x, 0x%x+0x%x or another range; check with gdnor info\n",
		error, from.start, from.len, to.start, to.len);
}

static void gd_report_stored(struct gd_nor *gd)
{
	u32 stored = gd_status_stored(gd);
	struct gd_range range = gd_bp_decode(&gd->part, stored);
	char program[TASK_COMM_LEN];

	get_task_comm(program, current);
	dev_info(gd->nor->dev, "stored protection is now 0x%x+0x%x%s, as asked by %*pE\n",
		 range.start, range.len, stored & GD_SRP0 ? " with SRP0" : "",
		 (int)strlen(program), program);
}

/* Starts a change that gives the bits in @mask their @value, from a trusted read. */
static int gd_change_begin(struct gd_nor *gd, struct gd_change *change, u32 mask, u32 value)
{
	u32 live;
	int ret;

	ret = gd_status_refresh(gd);
	live = gd->status.live;

	/* On some chips a write of SR1 clears QE, which then has to come back. */
	*change = (struct gd_change){
		.live_mask = mask | (live & gd->layout.qe),
		.live = gd_merge(live, mask, value),
		.old_live = live,
		.old_stored = gd_status_stored(gd),
	};
	return ret;
}

/* After @change has failed with @ret, puts the old bits back. Returns the error to report. */
static int gd_change_undo(struct gd_nor *gd, const struct gd_change *change, int ret)
{
	struct gd_change undo = {
		.live_mask = change->live_mask,
		.live = change->old_live,
		.stored_mask = change->stored_mask & gd->layout.config,
		.stored = change->old_stored,
	};

	if (!ret || !change->has_written)
		return ret;

	if (ret == -ETIMEDOUT || gd_change_pursue(gd, &undo)) {
		gd_status_report_loss(gd, ret, change->old_live, change->live);
		return ret;
	}

	/* A register that has just taken the old bits back is not locked. */
	if (ret == -EACCES && undo.has_written) {
		dev_err(gd->nor->dev, "the status register took only a part of the write\n");
		return -EIO;
	}

	return ret;
}

/* As gd_status_set(), but @mask may name SRP1. */
static int gd_set_any(struct gd_nor *gd, u32 mask, u32 value)
{
	struct gd_change change;
	int ret;

	ret = gd_change_begin(gd, &change, mask, value);
	if (!ret)
		ret = gd_change_pursue(gd, &change);

	return gd_change_undo(gd, &change, ret);
}

/* The bits that have a volatile copy, apart from SRP1. */
static u32 gd_settable(const struct gd_nor *gd)
{
	return gd->layout.config | gd->layout.shadowed;
}

/* Gives the bits in @mask their @value until the next reset or power cycle. */
int gd_status_set(struct gd_nor *gd, u32 mask, u32 value)
{
	return gd_set_any(gd, mask & gd_settable(gd), value);
}

/*
 * Adds to @change that the bits in @mask are to be stored as @value. A read shows the
 * volatile copy, which may differ from the stored bit. With @surely, a bit is written
 * even if it already reads as wanted, unless we have stored it since the probe.
 */
static void gd_plan_store(struct gd_nor *gd, struct gd_change *change, u32 mask, u32 value,
			  bool surely)
{
	const struct gd_layout *l = &gd->layout;
	u32 stored = gd_merge(change->old_stored, mask, value), qe = gd->status.live & l->qe;
	u32 changed;

	mask &= (l->config & ~l->never_stored) | l->one_way;
	changed = (stored ^ change->old_stored) & mask;

	/* A one-way bit that reads as 1 may be just a boot loader's volatile copy. */
	change->unsure = mask & value & l->shadowed;

	/* An OTP lock stores a CMP that reads as 1, which means nothing without the same BP. */
	if (changed & l->one_way && stored & l->cmp)
		mask |= gd_bp_bits(&gd->part);

	/* Without QE, SRP0 and WP# could lock us out of setting it again. */
	if (mask & value & GD_SRP0)
		mask |= qe;
	if (surely)
		change->unsure |= mask & l->config & ~gd->status.written;
	if (!changed && !change->unsure)
		return;

	change->stored_mask = mask | qe;
	change->stored = stored | qe;

	/* The stored write will replace these volatile copies, which then have to come back. */
	change->live_mask |= (gd->status.shadowed | l->shadowed) & gd_settable(gd);
}

/* Whether a locked register shows all that the caller has asked for in @mask. */
static bool gd_is_as_asked(struct gd_nor *gd, const struct gd_change *change, u32 mask)
{
	if ((gd_status_stored(gd) ^ change->stored) & change->stored_mask & mask ||
	    (gd->status.live ^ change->live) & mask)
		return false;

	/* A stored write may have brought back an SRP0 that a volatile one had lifted. */
	dev_warn(gd->nor->dev, "%s\n", change->has_stored ?
		 "WP# is low, so the stored protection is in force until it rises" :
		 "the status register is locked, so what it reads may not be stored");
	return true;
}

static int gd_store(struct gd_nor *gd, u32 mask, u32 stored, u32 live, bool surely)
{
	const struct gd_layout *l = &gd->layout;
	struct gd_change change;
	int ret;

	ret = gd_change_begin(gd, &change, mask & gd_settable(gd), live);
	if (ret)
		return ret;

	gd_plan_store(gd, &change, mask, stored, surely);
	ret = gd_change_pursue(gd, &change);

	/* As on a stock kernel, asking a locked register for what it has is no error. */
	if (ret == -EACCES && gd_is_as_asked(gd, &change, mask))
		ret = 0;
	if (ret || !change.has_stored)
		return gd_change_undo(gd, &change, ret);

	if (mask & gd_protection_bits(&gd->part))
		gd_report_stored(gd);
	if (change.stored & change.stored_mask & l->cmp && !l->wide_write)
		dev_warn(gd->nor->dev,
			 "CMP is stored: a boot loader that clears only SR1, as U-Boot does with SPI_FLASH_UNLOCK_ALL, will leave the whole flash protected\n");

	return 0;
}

/**
 * gd_status_store() - change status bits for good
 * @gd:		the flash
 * @mask:	the bits to change; this names the one-way bits in it
 * @stored:	their values after a power cycle
 * @live:	their values until then
 *
 * What a register reads may be a boot loader's volatile copy, so the bits are
 * written unless we have stored them since the probe. Other bits that we have
 * changed with gd_status_set() stay volatile.
 *
 * Return: 0 or -errno.
 */
int gd_status_store(struct gd_nor *gd, u32 mask, u32 stored, u32 live)
{
	return gd_store(gd, mask, stored, live, true);
}

int gd_status_change(struct gd_nor *gd, u32 mask, u32 value, enum gd_durability durability)
{
	if (durability == GD_VOLATILE)
		return gd_status_set(gd, mask, value);

	return gd_store(gd, mask, value, value, durability == GD_PERSISTENT);
}

/* Writes SRP1 as volatile, after clearing SRP0: together they could lock for good. */
int gd_status_set_srp1(struct gd_nor *gd, bool on)
{
	int ret;

	ret = gd_status_set(gd, GD_SRP0, 0);
	if (ret)
		return ret;

	return gd_set_any(gd, gd->layout.srp1, on ? U32_MAX : 0);
}

/*
 * Finds out whether the SRP bits lock the register, by clearing their volatile copies.
 * If that works they lock nothing, and so it is safe to set them again.
 */
int gd_status_try_srp(struct gd_nor *gd)
{
	u32 srp = gd->status.live & (GD_SRP0 | gd->layout.srp1);
	int ret;

	ret = gd_set_any(gd, srp, 0);
	if (ret)
		return ret;

	return gd_set_any(gd, srp, srp);
}

/* Brings back the volatile bits that a reset or a loss of power has taken. */
int gd_status_restore(struct gd_nor *gd, u32 live)
{
	int ret;

	ret = gd_status_set(gd, U32_MAX, live);
	if (!ret && live & ~gd->status.live & gd->layout.srp1)
		ret = gd_status_set_srp1(gd, true);

	return ret;
}

/* A reset clears WEL, which is how we know that it has arrived. */
static int gd_send_reset(struct gd_nor *gd)
{
	int ret;

	ret = gd_write_enable(gd);
	if (!ret)
		ret = gd_cmd(gd, SPINOR_OP_SRSTEN);
	if (ret)
		return ret;

	ret = gd_cmd(gd, SPINOR_OP_SRST);
	gd_delay(GD_RESET_US);
	if (!ret)
		ret = gd_check_answers(gd);
	if (!ret)
		ret = gd_status_peek(gd, GD_WIP | GD_WEL);

	return ret > 0 ? -EIO : ret;
}

/*
 * Resets the chip, which shows us the stored bits, and then gives it the volatile
 * status @live. gd_chip_recover() has to follow.
 */
int gd_status_reset(struct gd_nor *gd, u32 live)
{
	u32 stored = gd_status_stored(gd);
	int ret, tries = 0;

	do {
		ret = gd_send_reset(gd);
	} while (gd_try_again(&ret, &tries));

	if (!ret) {
		gd_status_unshadow(gd, U32_MAX);
		ret = gd_status_restore(gd, live);
	}
	if (gd_unless_refused(ret))
		gd_status_report_loss(gd, ret, live, stored);

	return ret;
}

/*
 * Stores QE, which a volatile write has just set, and leaves the other bits stored and
 * live as they are. gd_chip_recover() has to follow.
 */
int gd_status_store_qe(struct gd_nor *gd)
{
	const struct gd_layout *l = &gd->layout;
	int ret;

	/*
	 * Storing QE stores CMP, or all protection bits, too. Those that we read may be a
	 * boot loader's volatile ones, and only a reset shows the stored ones. The reset
	 * lifts no lock on the register, since the volatile write has worked. With WPS, CMP
	 * means nothing, and a reset would lock every block.
	 */
	if (l->cmp && !gd_uses_block_locks(gd)) {
		ret = gd_status_reset(gd, gd->status.live & ~l->srp1);

		/* Without the reset, do as the core would. */
		if (gd_unless_refused(ret))
			return ret;
	}

	return gd_status_change(gd, l->qe, l->qe, GD_PERSISTENT_IF_CHANGED);
}
