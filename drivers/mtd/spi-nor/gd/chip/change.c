// SPDX-License-Identifier: GPL-2.0
/*
 * Carrying out one change of the status registers. No other file writes them. chip.h
 * explains live and stored bits, and status.c decides what a change is to achieve.
 *
 * A change can take several writes. For example, growing GD25Q128E's protected range from
 * the bottom 4 MiB to the bottom 12 MiB sets CMP in SR2 and clears the top/bottom bit in
 * SR1, and each register has its own write command. A dip or a bus error can lose any
 * write, or cut it short. So there is no fixed sequence. Each write is followed by a
 * trusted read, and the next write is whatever that read shows to be missing. The bits of a
 * register that the change does not name are written back as that read has shown them, or
 * as the driver remembers them to be stored.
 *
 * Two rules keep a write from doing something that cannot be undone:
 *
 *   - A stored write sends each one-way bit as 0, which leaves the bit alone, unless the
 *     caller names it. A bit that was misread as 1 is therefore never set for good.
 *   - SRP1 is never stored. Stored together with SRP0, it would lock the registers for
 *     ever, and a read cannot rule that out: a volatile write may be hiding a stored SRP0.
 */
#include "../gd.h"

/*
 * A volatile write might take a moment without showing WIP. So a write that reads back
 * wrong is read again after this time, before it counts as failed.
 */
#define GD_LATE_WRITE_US	1000

/* A change is given up after this many errors, not counting refusals by a locked register. */
#define GD_MAX_FAILURES		3

/* Enough for a stored and a volatile write of each of the four registers, twice over. */
#define GD_MAX_WRITES		16

/*
 * Returns the status bits that one write of @reg replaces, or 0 if @reg has no write
 * command of its own. Where 01h takes two bytes, SR2 is written as a part of SR1.
 */
static u32 gd_write_span(const struct gd_nor *gd, enum gd_reg reg)
{
	if (gd->layout.two_byte_01h && reg <= GD_SR2)
		return reg == GD_SR1 ? GD_REG_BITS(GD_SR1) | GD_REG_BITS(GD_SR2) : 0;

	return gd->layout.write_op[reg] ? GD_REG_BITS(reg) : 0;
}

/*
 * Chooses the register to write next, among those that have bits in @dirty. SR1 comes
 * last, because it holds SRP0: once that is set, WP# may lock all the registers.
 */
static enum gd_reg gd_next_reg(const struct gd_nor *gd, u32 dirty)
{
	enum gd_reg reg = GD_NUM_REGS - 1;

	while (reg != GD_SR1 && !(dirty & gd_write_span(gd, reg)))
		reg--;

	return reg;
}

/*
 * Returns the stored status, as far as the driver can know it. A read shows only the live
 * bits, so each bit is assumed to be stored as it reads, unless the driver itself has
 * shadowed it. A boot loader's volatile bits are therefore taken for stored ones.
 */
u32 gd_status_stored(const struct gd_nor *gd)
{
	return gd_merge(gd->status.live, gd->status.shadowed, gd->status.stored);
}

/*
 * If @bits has any of the bits that choose the protected range (BP, CMP and the like),
 * adds all the others. These bits have a meaning only together, so they are shadowed all
 * or none. A remembered BP with a live CMP could describe a range that the chip has never
 * had.
 */
static u32 gd_with_all_bp(const struct gd_nor *gd, u32 bits)
{
	u32 range_bits = gd_bp_bits(&gd->part);

	return bits & range_bits ? bits | range_bits : bits;
}

/* Remembers the stored values of @bits, before a volatile write hides them. */
static void gd_shadow(struct gd_nor *gd, u32 bits)
{
	gd->status.stored = gd_status_stored(gd);
	gd->status.shadowed |= gd_with_all_bp(gd, bits);
}

/*
 * Forgets the remembered stored values of @bits, so that they are again assumed to be
 * stored as they read. This is for when a reset, a dip or a stored write has made the live
 * bits equal to the stored ones.
 */
void gd_status_unshadow(struct gd_nor *gd, u32 bits)
{
	gd->status.shadowed &= ~bits;
}

/* Sends the commands that have to precede a stored or volatile write of @reg. */
static int gd_enable_write(struct gd_nor *gd, enum gd_reg reg, bool store)
{
	int ret;

	/*
	 * Write Disable does two things here. It takes GM25VQ64C out of OTP mode, in which
	 * a write meant for BP would set one-way bits. It also clears a leftover WEL, with
	 * which the chip would store a volatile write whose 50h it had missed.
	 */
	ret = gd_cmd_twice(gd, SPINOR_OP_WRDI);
	if (!ret && reg == GD_SR_OTP)
		ret = gd_cmd_twice(gd, GD_OP_ENTER_OTP);
	if (ret)
		return ret;

	if (store) {
		ret = gd_job_enable(gd, GD_JOB_STORE);
		if (!ret && reg == GD_SR_OTP)
			ret = gd_check_otp_mode(gd);

		return ret;
	}

	/* GM25VQ64C's SR3 is only volatile, and its write needs no enable. */
	if (!(gd->layout.never_stored & GD_REG_BITS(reg)))
		ret = gd_volatile_write_enable(gd);
	if (ret)
		return ret;

	/*
	 * By the datasheets, a volatile write does not make the chip busy. But ESP-IDF,
	 * which runs on real chips, waits for it, so it is polled like any other job.
	 */
	return gd_job_begin(gd, GD_JOB_VOLATILE);
}

/*
 * Sends one status write and waits for its end. Returns 0, -EACCES if the chip has left
 * WEL set and so has ignored the write, or another -errno.
 */
static int gd_send_write(struct gd_nor *gd, enum gd_reg reg, u32 bits, bool store)
{
	u8 bytes[] = { bits >> (8 * reg), bits >> (8 * GD_SR2) };
	u32 len = reg == GD_SR1 && gd->layout.two_byte_01h ? 2 : 1;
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
 * Writes @bits to @reg, as stored bits if @store is set and otherwise as volatile ones.
 * Then it reads the status back, even after an error, since the write may have arrived all
 * the same.
 *
 * Returns 0 if the bits in @named read back as written, -EACCES if the register seems to
 * be locked, or another -errno.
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

	/*
	 * A stored write that has worked replaces the live bits too. So does one that a
	 * dip has cut short, because the chip then reloads them. Either way, the register
	 * reads as it is stored.
	 */
	has_changed = (gd->status.live ^ before) & span & gd->layout.config;
	if (store && (!ret || has_changed))
		gd_status_unshadow(gd, span);

	/* The register is not locked if a bit has changed, or if no bit could lock it. */
	if (ret == -EACCES && (has_changed || !(before & gd_locking_bits(gd))))
		return -EIO;

	return ret;
}

/*
 * Makes one volatile write of @reg, which gives the bits in @mask their @value. The other
 * settings in the register keep their live values.
 */
static int gd_set_reg(struct gd_nor *gd, enum gd_reg reg, u32 mask, u32 value)
{
	u32 kept = gd->status.live & (gd->layout.config | gd->layout.one_way_live);

	gd_shadow(gd, mask & (gd->status.live ^ value));
	return gd_write_reg(gd, reg, gd_merge(kept, mask, value), mask, false);
}

/* Whether gd_try_short_write() has to run before SR1 is written. */
static bool gd_short_write_is_untried(const struct gd_nor *gd)
{
	const struct gd_layout *l = &gd->layout;

	return !gd->status.short_write_tried && !l->two_byte_01h &&
	       gd->status.live & l->qe && !(gd->status.live & l->srp1);
}

/*
 * Finds out whether a "short" write, which is 01h with only the byte for SR1, clears QE.
 * If it does, SR1 and SR2 are written together from then on.
 *
 * On the parts that have a separate command for SR2 (31h), the datasheets say that 01h
 * takes exactly one byte. But some chips with the same IDs report QER 1 in their SFDP,
 * which means that a one-byte 01h clears QE. On such a chip a stored write would lose QE
 * across power cycles. Worse, clearing QE turns WP# back on, so a write that also sets
 * SRP0 could lock the register before QE can be put back.
 *
 * So the first short write is a volatile one, with SRP0 clear. A dip can clear QE too, so
 * the write gets the blame only if QE is lost twice in a row.
 */
static int gd_try_short_write(struct gd_nor *gd, struct gd_change *change)
{
	u32 qe = gd->layout.qe;
	int cleared, ret = 0;

	/* The trial clears SRP0, so add to the change that SRP0 has to end up as it was. */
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

	if (gd_ignore_refusal(ret))
		return ret;

	if (!ret)
		gd->found.short_write_keeps_qe = cleared == 2 ? GD_NO : GD_YES;

	gd->status.short_write_tried = true;
	gd->layout.two_byte_01h = cleared == 2;
	return 0;
}

/*
 * Decides whether SRP0 has to be left out of a write that is to turn @old into @new.
 * @dirty has the bits of the register that still need writing. Returns GD_SRP0 to leave
 * it out, or else 0.
 *
 * A write that a dip cuts short, or that the chip takes only in part, leaves a mix of old
 * and new bits. If that mix had a wrong range and a new SRP0, and WP# were low, no further
 * write could correct the range. So SRP0 is set by a write of its own, once the rest of
 * the register is right. There is no need for that while QE or WXDIS has turned WP# off.
 */
static u32 gd_srp0_to_defer(const struct gd_nor *gd, u32 old, u32 new, u32 dirty)
{
	return dirty & ~GD_SRP0 ? gd_locking_bits(gd) & GD_SRP0 & new & ~old : 0;
}

/* Makes the next volatile write of @change. @dirty has the live bits that are wrong. */
static int gd_set_next_reg(struct gd_nor *gd, const struct gd_change *change, u32 dirty)
{
	enum gd_reg reg = gd_next_reg(gd, dirty);
	u32 span = gd_write_span(gd, reg), named = change->live_mask & span;

	named &= ~gd_srp0_to_defer(gd, gd->status.live, change->live, dirty & span);
	return gd_set_reg(gd, reg, named, change->live);
}

/*
 * Makes the next stored write of @change. @dirty has the bits that still need storing. The
 * register's other settings are sent with their stored values, not their live ones, so
 * that a volatile lock or unlock does not become permanent.
 */
static int gd_store_next_reg(struct gd_nor *gd, struct gd_change *change, u32 dirty)
{
	enum gd_reg reg = gd_next_reg(gd, dirty);
	u32 span = gd_write_span(gd, reg), named = change->stored_mask & span;
	u32 stored = gd_status_stored(gd), bits;
	int ret;

	named &= ~gd_srp0_to_defer(gd, stored | gd->status.live, change->stored, dirty & span);
	bits = gd_merge(stored & gd->layout.config, named, change->stored);

	/*
	 * If this write fails, what is stored is unknown. So the bits count as not stored,
	 * whatever they read as, until a write has worked.
	 */
	gd->status.written &= ~span;
	change->must_store |= named;
	ret = gd_write_reg(gd, reg, bits, named, true);
	if (ret)
		return ret;

	gd->status.written |= span;
	change->must_store &= ~named;
	change->has_stored = true;
	return 0;
}

/*
 * Compares the status with the goal of @change, and makes the next write. Returns 0 if the
 * goal has been reached, 1 after a write that has worked, or -errno.
 */
static int gd_write_next(struct gd_nor *gd, struct gd_change *change)
{
	struct gd_status *status = &gd->status;
	u32 to_store, to_set;
	int ret;

	/* A bit whose live value is back at its stored value is no longer shadowed. */
	status->shadowed &= gd_with_all_bp(gd, status->shadowed & (status->live ^ status->stored));
	to_store = ((gd_status_stored(gd) ^ change->stored) & change->stored_mask) |
		   change->must_store;
	to_set = (status->live ^ change->live) & change->live_mask;
	if (!to_store && !to_set)
		return 0;

	/*
	 * The datasheets offer the lock by SRP1 only on special order, so on this chip the
	 * bit may lock nothing. Writes are tried until SRP1 has been seen to block one.
	 */
	if (status->live & gd->layout.srp1 && status->srp1_works)
		return -EACCES;

	change->has_written = true;

	/* A stored write replaces the live bits too, so the volatile writes come last. */
	if ((to_store | to_set) & GD_REG_BITS(GD_SR1) && gd_short_write_is_untried(gd))
		ret = gd_try_short_write(gd, change);
	else if (to_store)
		ret = gd_store_next_reg(gd, change, to_store);
	else
		ret = gd_set_next_reg(gd, change, to_set);

	return ret ?: 1;
}

/**
 * gd_change_apply() - write the status registers until they match the goal of a change
 * @gd:		the flash, for which gd_status_refresh() has just succeeded
 * @change:	the goal; its results are filled in
 *
 * A write that a silent chip has missed looks just like one that a locked register has
 * refused. So the registers count as locked only after two refusals in a row.
 *
 * Return: 0, -EACCES if the registers are locked, -ETIMEDOUT if the chip has stopped
 * answering, or another -errno. After an error, a part of the change may have been made.
 */
int gd_change_apply(struct gd_nor *gd, struct gd_change *change)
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
