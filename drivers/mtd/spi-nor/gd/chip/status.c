// SPDX-License-Identifier: GPL-2.0
/*
 * All writes to the status registers. They fail with -EACCES while those are locked.
 *
 * A one-way bit is sent as 0, which leaves it alone, unless the caller names
 * it. SRP1 is never stored, so it cannot meet a stored SRP0 that a volatile
 * write hides from us. Nothing is written on the word of a single read.
 */
#include "../gd.h"

/* The longest tRST among the parts. */
#define GD_RESET_US		60

/* For a volatile write that shows neither WIP nor its result at once. */
#define GD_LATE_WRITE_US	1000

/* The bits that the write command of @reg covers. */
static u32 gd_write_span(const struct gd_nor *gd, enum gd_reg reg)
{
	if (gd_has_wide_write(gd) && reg <= GD_SR2)
		return reg == GD_SR1 ? GD_REG_BITS(GD_SR1) | GD_REG_BITS(GD_SR2) : 0;

	return gd->layout.write_op[reg] ? GD_REG_BITS(reg) : 0;
}

/* A read shows only the volatile copies, so what the probe found is taken for stored. */
u32 gd_status_stored(const struct gd_nor *gd)
{
	return gd_merge(gd->status.live, gd->status.shadowed, gd->status.stored);
}

/* From here on, reads of @bits say nothing of what is stored. */
static void gd_shadow(struct gd_nor *gd, u32 bits)
{
	gd->status.stored = gd_status_stored(gd);
	gd->status.shadowed |= bits;
}

/* The error for a write that the chip did not take. */
static int gd_refusal(struct gd_nor *gd)
{
	if (gd->status.live & gd->layout.srp1)
		gd->status.srp1_works = true;
	if (gd->status.live & (GD_SRP0 | gd->layout.srp1))
		return -EACCES;

	dev_err(gd->nor->dev, "the status register did not take the write\n");
	return -EIO;
}

void gd_status_explain_refusal(struct gd_nor *gd)
{
	const char *how_long = "while WP# is low";

	if (gd->status.live & gd->layout.srp1)
		how_long = gd->status.live & GD_SRP0 ? "for good" : "until a reset or power cycle";

	dev_warn(gd->nor->dev, "the status register is locked %s\n", how_long);
}

static int gd_send_status(struct gd_nor *gd, const struct gd_job *job)
{
	return gd_send(gd, job->opcode, job->buf, job->len);
}

static int gd_write_reg(struct gd_nor *gd, enum gd_reg reg, u32 bits, bool store)
{
	u8 bytes[] = { bits >> (8 * reg), bits >> (8 * GD_SR2) };
	struct gd_job job = {
		.op = GD_WRITE_STATUS,
		.send = gd_send_status,
		.opcode = gd->layout.write_op[reg],
		.buf = bytes,
		.len = reg == GD_SR1 && gd_has_wide_write(gd) ? 2 : 1,
		.is_volatile = !store,
	};
	int ret;

	/* Leaves OTP mode, and no stale WEL can turn a volatile write into a stored one. */
	ret = gd_cmd(gd, SPINOR_OP_WRDI);
	if (!ret && reg == GD_SR_OTP)
		ret = gd_cmd(gd, GD_OP_ENTER_OTP);
	if (!ret && !store && !(gd->layout.never_stored & GD_REG_BITS(reg)))
		ret = gd_volatile_write_enable(gd);

	/* The datasheets give a volatile write no time, but ESP-IDF waits for it on silicon. */
	if (!ret)
		ret = gd_job_run(gd, &job);
	if (ret && !job.ignored)
		return ret;

	ret = gd_cmd(gd, SPINOR_OP_WRDI);
	if (ret)
		return ret;

	return job.ignored ? gd_refusal(gd) : 0;
}

static int gd_read_back(struct gd_nor *gd, u32 bits, u32 dirty)
{
	int ret;

	ret = gd_status_refresh(gd);
	if (ret || !((gd->status.live ^ bits) & dirty))
		return ret;

	fsleep(GD_LATE_WRITE_US);
	ret = gd_status_refresh(gd);
	if (ret)
		return ret;

	return (gd->status.live ^ bits) & dirty ? gd_refusal(gd) : 0;
}

/*
 * By the datasheets, 01h takes one byte on the parts that have 31h. By QER 1, which
 * some of their siblings report, that clears QE. A stored write would lose it for
 * good, and one that sets SRP0 could lock us out, so a volatile write finds out
 * first. The caller then has to write SR1, since this clears SRP0.
 */
static int gd_try_short_write(struct gd_nor *gd)
{
	const struct gd_layout *l = &gd->layout;
	u32 live = gd->status.live;
	int ret;

	if (gd->status.short_write_tried || l->wide_write || !(live & l->qe) || live & l->srp1)
		return 0;

	gd_shadow(gd, GD_SRP0 | l->qe);
	ret = gd_write_reg(gd, GD_SR1, live & l->config & ~GD_SRP0, false);
	if (ret)
		return gd_unless_refused(ret);

	ret = gd_status_read(gd, l->qe);
	if (ret < 0)
		return ret;

	gd->status.short_write_tried = true;
	gd->status.wide_write = !ret;
	return 0;
}

/* Writes @bits to the registers with a bit in @dirty, and reads them back. */
static int gd_write_regs(struct gd_nor *gd, u32 bits, u32 dirty, bool store)
{
	struct gd_status *status = &gd->status;
	u32 written = 0;
	int reg, ret;

	/* Lock-down is on special order, so SRP1 counts only once it has refused a write. */
	if (status->live & gd->layout.srp1 && status->srp1_works)
		return -EACCES;

	if (dirty & GD_REG_BITS(GD_SR1)) {
		ret = gd_try_short_write(gd);
		if (ret)
			return ret;
	}

	/* SR1 comes last, since its SRP0 can lock the others. */
	for (reg = GD_NUM_REGS - 1; reg >= 0; reg--) {
		u32 span = gd_write_span(gd, reg), stored = store ? span : 0;

		if (!(dirty & span))
			continue;

		/*
		 * After an error, the register stores either the old or the new value. If
		 * some of it is shadowed, shadow all, so as not to assume a mix of both.
		 */
		status->written &= ~stored;
		if (status->shadowed & stored)
			gd_shadow(gd, stored & gd->layout.config);

		ret = gd_write_reg(gd, reg, bits, store);
		if (ret)
			return ret;

		status->shadowed &= ~stored;
		written |= stored;
	}

	ret = gd_read_back(gd, bits, dirty);
	if (!ret)
		status->written |= written;

	return ret;
}

/* Brings the volatile copies from gd->status.live to @want. */
static int gd_write_volatile(struct gd_nor *gd, u32 want)
{
	u32 writable = gd->layout.config | gd->layout.shadowed;
	int round, ret;

	/* Where SFDP is right about QER 1, writing SR1 clears QE: hence a second round. */
	for (round = 0; (gd->status.live ^ want) & writable; round++) {
		u32 dirty = (gd->status.live ^ want) & writable;

		if (round == 2)
			return gd_refusal(gd);

		gd_shadow(gd, dirty);
		ret = gd_write_regs(gd, want & writable, dirty, false);
		if (ret)
			return ret;
	}

	gd->status.shadowed &= gd->status.live ^ gd->status.stored;
	return 0;
}

/* Gives the bits in @mask their @value until the next reset or power cycle. */
int gd_status_set(struct gd_nor *gd, u32 mask, u32 value)
{
	int ret;

	ret = gd_status_refresh(gd);
	if (ret)
		return ret;

	return gd_write_volatile(gd, gd_merge(gd->status.live, mask, value));
}

/* With @surely, also writes the bits that merely read as if they were stored. */
static int gd_write_stored(struct gd_nor *gd, u32 mask, u32 value, bool surely)
{
	const struct gd_layout *l = &gd->layout;
	u32 stored = gd_merge(gd_status_stored(gd), mask, value);
	u32 changed = (stored ^ gd_status_stored(gd)) & ~l->never_stored;
	u32 unsure = 0;
	int ret;

	/* A one-way bit that reads as 1 may be just a boot loader's volatile copy. */
	changed |= mask & value & l->shadowed;

	/* Without QE, SRP0 and WP# could lock us out of setting it again. */
	stored |= gd->status.live & l->qe;
	if (mask & value & GD_SRP0)
		mask |= gd->status.live & l->qe;

	/* An OTP lock stores a CMP that reads as 1, which means nothing without the same BP. */
	if (changed & l->one_way && stored & l->cmp)
		mask |= gd_bp_bits(&gd->part);

	if (surely)
		unsure = mask & l->config & ~l->never_stored & ~gd->status.written;
	if (!(changed | unsure))
		return 0;

	stored &= l->config | (mask & l->one_way);
	ret = gd_write_regs(gd, stored, changed | unsure, true);
	if (!ret && stored & mask & l->cmp && !gd_has_wide_write(gd))
		dev_warn(gd->nor->dev,
			 "CMP is stored: a boot loader that clears only SR1, as U-Boot does with SPI_FLASH_UNLOCK_ALL, will leave the whole flash protected\n");

	/* As on a stock kernel, asking a locked register for what it has is no error. */
	if (ret != -EACCES || changed)
		return ret;

	dev_warn(gd->nor->dev, "the status register is locked, so what it reads may not be stored\n");
	return 0;
}

static int gd_store(struct gd_nor *gd, u32 mask, u32 stored, u32 live, bool surely)
{
	int ret;

	ret = gd_status_refresh(gd);
	if (ret)
		return ret;

	live = gd_merge(gd->status.live, mask, live);
	ret = gd_write_stored(gd, mask, stored, surely);
	if (ret)
		return ret;

	/* That has replaced the volatile copies too, and may have brought SRP0 back. */
	ret = gd_write_volatile(gd, live);
	if (ret != -EACCES || (gd->status.live ^ live) & mask)
		return ret;

	dev_warn(gd->nor->dev, "WP# is low, so the stored protection is in force until it rises\n");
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
	const struct gd_layout *l = &gd->layout;
	u32 srp1 = on ? l->srp1 : 0;
	int ret;

	ret = gd_status_set(gd, GD_SRP0, 0);
	if (ret || (gd->status.live & l->srp1) == srp1)
		return ret;

	return gd_write_regs(gd, (gd->status.live & l->config) | srp1, l->srp1, false);
}

/*
 * Finds out whether the SRP bits lock the register, by clearing their volatile copies.
 * If that works they lock nothing, and so it is safe to set them again.
 */
int gd_status_try_srp(struct gd_nor *gd)
{
	const struct gd_layout *l = &gd->layout;
	u32 before = gd->status.live & (l->config | l->shadowed | l->srp1);
	u32 srp = before & (GD_SRP0 | l->srp1);
	int ret;

	gd_shadow(gd, srp);
	ret = gd_write_regs(gd, before & ~srp, srp, false);
	if (!ret)
		ret = gd_write_regs(gd, before, srp, false);
	if (ret)
		return ret;

	return gd_write_volatile(gd, before);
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

/* Resets the chip, which shows us the stored bits. gd_chip_recover() has to follow. */
int gd_status_reset(struct gd_nor *gd, u32 live)
{
	int ret;

	ret = gd_cmd(gd, SPINOR_OP_SRSTEN);
	if (ret)
		return ret;

	ret = gd_cmd(gd, SPINOR_OP_SRST);
	gd_delay(GD_RESET_US);
	if (ret)
		return ret;

	gd->status.shadowed = 0;
	return gd_status_restore(gd, live);
}

/*
 * Stores QE, and leaves the other bits stored as they are and live as @found.
 * gd_chip_recover() has to follow.
 */
int gd_status_enable_quad(struct gd_nor *gd, u32 found)
{
	const struct gd_layout *l = &gd->layout;
	int ret;

	/*
	 * Storing QE stores CMP, or all protection bits, too. Those that we read
	 * may be a boot loader's volatile ones, and only a reset shows the others.
	 * It would also lift a lock on the register, so a volatile write has to
	 * work first. With WPS, CMP means nothing and a reset locks every block.
	 */
	if (l->cmp && !(found & l->wps)) {
		ret = gd_status_set(gd, U32_MAX, found | l->qe);
		if (!ret)
			ret = gd_status_reset(gd, (found | l->qe) & ~l->srp1);

		/* Without 50h or the reset, do as the core would. */
		if (gd_unless_refused(ret))
			return ret;
	}

	return gd_status_change(gd, l->qe, l->qe, GD_PERSISTENT_IF_CHANGED);
}
