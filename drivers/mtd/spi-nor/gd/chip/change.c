// SPDX-License-Identifier: GPL-2.0
/*
 * Carries out one change of the status registers. No other file writes them.
 *
 * A change can take several writes, and any of them can be lost or cut short. So it is
 * made one write at a time, with a trusted read after each. The next write is whatever
 * that read shows to be missing, and takes the bits that were not named from that read.
 *
 * A one-way bit is sent as 0, which leaves it alone, unless the caller names it. SRP1 is
 * never stored, so it cannot meet a stored SRP0 that a volatile write hides from us.
 */
#include "../gd.h"

/* For a volatile write that shows neither WIP nor its result at once. */
#define GD_LATE_WRITE_US	1000

#define GD_MAX_FAILURES		3

/* Enough for each register to be stored and then set, twice over. */
#define GD_MAX_WRITES		16

/* The bits that the write command of @reg covers. */
static u32 gd_write_span(const struct gd_nor *gd, enum gd_reg reg)
{
	if (gd->layout.wide_write && reg <= GD_SR2)
		return reg == GD_SR1 ? GD_REG_BITS(GD_SR1) | GD_REG_BITS(GD_SR2) : 0;

	return gd->layout.write_op[reg] ? GD_REG_BITS(reg) : 0;
}

/* The register to write next for the bits in @dirty. SR1 is last: its SRP0 can lock the others. */
static enum gd_reg gd_next_reg(const struct gd_nor *gd, u32 dirty)
{
	enum gd_reg reg = GD_NUM_REGS - 1;

	while (reg != GD_SR1 && !(dirty & gd_write_span(gd, reg)))
		reg--;

	return reg;
}

/* A read shows only the volatile copies, so what the probe found is taken for stored. */
u32 gd_status_stored(const struct gd_nor *gd)
{
	return gd_merge(gd->status.live, gd->status.shadowed, gd->status.stored);
}

/* The bits of a range mean something only together, so they are shadowed all or none. */
static u32 gd_whole_range(const struct gd_nor *gd, u32 bits)
{
	u32 range_bits = gd_bp_bits(&gd->part);

	return bits & range_bits ? bits | range_bits : bits;
}

/* From here on, reads of @bits say nothing of what is stored. */
static void gd_shadow(struct gd_nor *gd, u32 bits)
{
	gd->status.stored = gd_status_stored(gd);
	gd->status.shadowed |= gd_whole_range(gd, bits);
}

/* From here on, reads of @bits are taken for what is stored. */
void gd_status_unshadow(struct gd_nor *gd, u32 bits)
{
	gd->status.shadowed &= ~bits;
}

/* Sends what has to come before a write of @reg. */
static int gd_enable_write(struct gd_nor *gd, enum gd_reg reg, bool store)
{
	int ret;

	/* Leaves OTP mode, and no stale WEL can turn a volatile write into a stored one. */
	ret = gd_cmd_surely(gd, SPINOR_OP_WRDI);
	if (!ret && reg == GD_SR_OTP)
		ret = gd_cmd_surely(gd, GD_OP_ENTER_OTP);
	if (ret)
		return ret;

	if (store) {
		ret = gd_job_enable(gd, GD_JOB_STORE);
		if (!ret && reg == GD_SR_OTP)
			ret = gd_check_otp_mode(gd);

		return ret;
	}

	if (!(gd->layout.never_stored & GD_REG_BITS(reg)))
		ret = gd_volatile_write_enable(gd);
	if (ret)
		return ret;

	/* The datasheets give a volatile write no time, but ESP-IDF waits for it on silicon. */
	return gd_job_begin(gd, GD_JOB_VOLATILE);
}

/* Returns 0, -EACCES if the chip has visibly ignored the write, or another -errno. */
static int gd_send_write(struct gd_nor *gd, enum gd_reg reg, u32 bits, bool store)
{
	u8 bytes[] = { bits >> (8 * reg), bits >> (8 * GD_SR2) };
	u32 len = reg == GD_SR1 && gd->layout.wide_write ? 2 : 1;
	int ret;

	ret = gd_enable_write(gd, reg, store);
	if (!ret)
		ret = gd_send(gd, gd->layout.write_op[reg], bytes, len);
	if (ret)
		return ret;

	ret = gd_job_wait(gd);
	return gd->job.ignored ? -EACCES : ret;
}

/*
 * Writes @bits to @reg, and reads the status back even after an error. Returns 0 if
 * the bits in @named have taken, -EACCES if the register seems locked, or another -errno.
 */
static int gd_write_reg(struct gd_nor *gd, enum gd_reg reg, u32 bits, u32 named, bool store)
{
	u32 before = gd->status.live, span = gd_write_span(gd, reg);
	bool has_changed;
	int ret, err;

	ret = gd_send_write(gd, reg, bits, store);
	if (ret == -ETIMEDOUT)
		return ret;

	/* After an error, the chip may still be at work on the write. */
	err = ret ? gd_job_finish_leftover(gd) : 0;
	if (!err)
		err = gd_status_refresh(gd);
	if (!err && !ret && (gd->status.live ^ bits) & named) {
		fsleep(GD_LATE_WRITE_US);
		err = gd_status_refresh(gd);
	}
	if (err)
		return err;

	if (!ret && (gd->status.live ^ bits) & named)
		ret = -EACCES;

	/* The write has landed or a dip has cut it short: the chip now shows what it stores. */
	has_changed = (gd->status.live ^ before) & span & gd->layout.config;
	if (store && (!ret || has_changed))
		gd_status_unshadow(gd, span);

	if (ret == -EACCES && (has_changed || !(before & gd_locking_bits(gd))))
		return -EIO;

	return ret;
}

/* Gives the bits in @mask, all of one register, their @value until the next power cycle. */
static int gd_set_reg(struct gd_nor *gd, enum gd_reg reg, u32 mask, u32 value)
{
	u32 kept = gd->status.live & (gd->layout.config | gd->layout.shadowed);

	gd_shadow(gd, mask & (gd->status.live ^ value));
	return gd_write_reg(gd, reg, gd_merge(kept, mask, value), mask, false);
}

static bool gd_short_write_is_untried(const struct gd_nor *gd)
{
	const struct gd_layout *l = &gd->layout;

	return !gd->status.short_write_tried && !l->wide_write &&
	       gd->status.live & l->qe && !(gd->status.live & l->srp1);
}

/*
 * By the datasheets, 01h takes one byte on the parts that have 31h. By QER 1, which
 * some of their siblings report, that clears QE. A stored write would lose it for
 * good, and one that sets SRP0 could lock us out, so a volatile write finds out
 * first. A dip can clear QE too, so it has to happen twice.
 */
static int gd_try_short_write(struct gd_nor *gd, struct gd_change *change)
{
	u32 qe = gd->layout.qe;
	int cleared, ret = 0;

	/* The trial clears SRP0, so the change has to bring it back. */
	change->live = gd_merge(gd->status.live, change->live_mask, change->live);
	change->live_mask |= GD_SRP0;

	for (cleared = 0; cleared < 2; cleared++) {
		if (cleared)
			ret = gd_set_reg(gd, GD_SR2, qe, qe);

		gd_shadow(gd, qe);
		if (!ret)
			ret = gd_set_reg(gd, GD_SR1, GD_SRP0, 0);
		if (ret || gd->status.live & qe)
			break;
	}

	if (gd_unless_refused(ret))
		return ret;

	if (!ret)
		gd->found.short_write_keeps_qe = cleared == 2 ? GD_NO : GD_YES;

	gd->status.short_write_tried = true;
	gd->layout.wide_write = cleared == 2;
	return 0;
}

/*
 * A write that a dip cuts short, or that the chip takes only in part, leaves a mix of the
 * old and the new bits. If that mix had a new SRP0 and WP# is low, nothing could put the
 * range right. So a new SRP0 waits until it is all that is @dirty. Returns the bit to
 * leave out of a write that is to turn @old into @new, or 0.
 */
static u32 gd_srp0_to_defer(const struct gd_nor *gd, u32 old, u32 new, u32 dirty)
{
	return dirty & ~GD_SRP0 ? gd_locking_bits(gd) & GD_SRP0 & new & ~old : 0;
}

static int gd_set_next_reg(struct gd_nor *gd, const struct gd_change *change, u32 dirty)
{
	enum gd_reg reg = gd_next_reg(gd, dirty);
	u32 span = gd_write_span(gd, reg), named = change->live_mask & span;

	named &= ~gd_srp0_to_defer(gd, gd->status.live, change->live, dirty & span);
	return gd_set_reg(gd, reg, named, change->live);
}

static int gd_store_next_reg(struct gd_nor *gd, struct gd_change *change, u32 dirty)
{
	enum gd_reg reg = gd_next_reg(gd, dirty);
	u32 span = gd_write_span(gd, reg), named = change->stored_mask & span;
	u32 stored = gd_status_stored(gd), bits;
	int ret;

	named &= ~gd_srp0_to_defer(gd, stored | gd->status.live, change->stored, dirty & span);
	bits = gd_merge(stored & gd->layout.config, named, change->stored);
	gd->status.written &= ~span;
	change->unsure |= named;
	ret = gd_write_reg(gd, reg, bits, named, true);
	if (ret)
		return ret;

	gd->status.written |= span;
	change->unsure &= ~named;
	change->has_stored = true;
	return 0;
}

/* Returns 0 if nothing is missing, 1 after a write that has worked, or -errno. */
static int gd_write_next(struct gd_nor *gd, struct gd_change *change)
{
	struct gd_status *status = &gd->status;
	u32 to_store, to_set;
	int ret;

	status->shadowed &= gd_whole_range(gd, status->shadowed & (status->live ^ status->stored));
	to_store = ((gd_status_stored(gd) ^ change->stored) & change->stored_mask) | change->unsure;
	to_set = (status->live ^ change->live) & change->live_mask;
	if (!to_store && !to_set)
		return 0;

	/* Lock-down is on special order, so SRP1 counts only once it has refused a write. */
	if (status->live & gd->layout.srp1 && status->srp1_works)
		return -EACCES;

	change->has_written = true;

	/* A stored write replaces the volatile copies too, so those come last. */
	if ((to_store | to_set) & GD_REG_BITS(GD_SR1) && gd_short_write_is_untried(gd))
		ret = gd_try_short_write(gd, change);
	else if (to_store)
		ret = gd_store_next_reg(gd, change, to_store);
	else
		ret = gd_set_next_reg(gd, change, to_set);

	return ret ?: 1;
}

/**
 * gd_change_pursue() - write the status registers until they are as a change wants them
 * @gd:		the flash, whose status has just been refreshed
 * @change:	the goal
 *
 * A write that was lost looks just like one that a locked register has refused, so a
 * refusal counts only the second time in a row.
 *
 * Return: 0, -EACCES if the registers are locked, -ETIMEDOUT if the chip has stopped
 * answering, or another -errno. After an error, a part of the change may have been made.
 */
int gd_change_pursue(struct gd_nor *gd, struct gd_change *change)
{
	int writes, failures = 0, ret = 0, previous;

	for (writes = 0; writes < GD_MAX_WRITES; writes++) {
		previous = ret;
		ret = gd_write_next(gd, change);
		if (!ret || ret == -EOPNOTSUPP || ret == -ETIMEDOUT)
			return ret;

		if (ret == -EACCES && previous == -EACCES) {
			gd->status.srp1_works |= !!(gd->status.live & gd->layout.srp1);
			return ret;
		}
		if (ret < 0 && ret != -EACCES && ++failures == GD_MAX_FAILURES)
			break;
	}

	dev_err(gd->nor->dev, "the status register did not take the write\n");
	return -EIO;
}
