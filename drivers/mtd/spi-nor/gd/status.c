// SPDX-License-Identifier: GPL-2.0
/*
 * All access to the status registers.
 *
 * A one-way bit is sent as 0, which leaves it alone, unless the caller names
 * it. SRP1 is never stored, so it cannot meet a stored SRP0 that a volatile
 * write hides from us. Nothing is written on the word of a single read.
 */
#include "gd.h"

#define GD_READ_TRIES	4

static int gd_read_twice(struct gd_nor *gd, u8 opcode)
{
	int value = gd_read_byte(gd->nor, opcode), previous, tries;

	for (tries = 1; value >= 0 && tries < GD_READ_TRIES; tries++) {
		previous = value;
		value = gd_read_byte(gd->nor, opcode);
		if (value == previous)
			return value;
	}

	return value < 0 ? value : -EIO;
}

static int gd_read_regs(struct gd_nor *gd, u32 mask, bool twice, u32 *bits)
{
	const u8 *opcodes = gd->part->layout->read_op;
	int reg, value, ret = 0;

	*bits = 0;

	/* GD_SR_OTP comes first: leaving OTP mode makes sure of what SR1 is. */
	for (reg = GD_NUM_REGS - 1; reg >= 0; reg--) {
		if (!opcodes[reg] || !(mask & GD_REG_BITS(reg)))
			continue;

		if (reg == GD_SR_OTP)
			ret = gd_cmd(gd->nor, GD_OP_ENTER_OTP);
		if (ret)
			return ret;

		value = twice ? gd_read_twice(gd, opcodes[reg]) :
				gd_read_byte(gd->nor, opcodes[reg]);
		if (value < 0)
			return value;

		*bits |= (u32)value << (8 * reg) & mask;

		if (reg == GD_SR_OTP)
			ret = spi_nor_write_disable(gd->nor);
		if (ret)
			return ret;
	}

	return 0;
}

/* One read of the bits in @mask, for where a glitch can do no harm. */
int gd_status_peek(struct gd_nor *gd, u32 mask, u32 *bits)
{
	return gd_read_regs(gd, mask, false, bits);
}

/* Reads the bits in @mask until two reads agree. */
int gd_status_read(struct gd_nor *gd, u32 mask, u32 *bits)
{
	return gd_read_regs(gd, mask, true, bits);
}

/* Reads all registers of an idle chip into gd->status. */
int gd_status_refresh(struct gd_nor *gd)
{
	u32 status;
	int ret;

	ret = gd_status_read(gd, U32_MAX, &status);
	if (ret)
		return ret;

	/* This also catches a chip that is absent and reads as all ones. */
	if (status & (GD_WIP | gd->part->layout->suspended))
		return -EIO;

	gd->status = status;
	return 0;
}

/* A chip that is busy or absent would ignore what follows without a word. */
int gd_write_enable(struct gd_nor *gd)
{
	u32 bits;
	int ret;

	ret = spi_nor_write_enable(gd->nor) ?: gd_status_peek(gd, GD_WIP | GD_WEL, &bits);
	if (!ret && bits != GD_WEL)
		ret = gd_status_read(gd, GD_WIP | GD_WEL, &bits);
	if (ret)
		return ret;

	return bits == GD_WEL ? 0 : -EIO;
}

/* The bits that the write command of @reg covers. */
static u32 gd_write_span(const struct gd_layout *l, enum gd_reg reg)
{
	if (!l->write_op[reg])
		return 0;

	return GD_REG_BITS(reg) | (l->wide_write ? GD_REG_BITS(GD_SR2) : 0);
}

static int gd_write_reg(struct gd_nor *gd, enum gd_reg reg, u32 bits, bool store)
{
	const struct gd_layout *l = gd->part->layout;
	struct spi_nor *nor = gd->nor;
	int ret;

	/* Leaves OTP mode, and no stale WEL can turn a volatile write into a stored one. */
	ret = spi_nor_write_disable(nor);
	if (!ret && reg == GD_SR_OTP)
		ret = gd_cmd(nor, GD_OP_ENTER_OTP);
	if (ret)
		return ret;

	if (store)
		ret = gd_job_prepare(gd, GD_WRITE_STATUS);
	else if (!(l->never_stored & GD_REG_BITS(reg)))
		ret = gd_cmd(nor, GD_OP_VOLATILE_WREN);
	if (ret)
		return ret;

	ret = gd_send(nor, l->write_op[reg], bits >> (8 * reg), 1 + l->wide_write);
	if (!ret && store)
		ret = gd_job_wait(gd, 0);

	return ret ?: spi_nor_write_disable(nor);
}

static int gd_status_refused(struct gd_nor *gd)
{
	bool srp1 = gd->status & gd->part->layout->srp1;

	if (!(gd->status & GD_SRP0) && !srp1) {
		dev_err(gd->nor->dev, "the status register did not take the write\n");
		return -EIO;
	}

	dev_warn(gd->nor->dev, "the status register is locked %s\n",
		 !srp1 ? "while WP# is low" :
		 gd->status & GD_SRP0 ? "for good" : "until the next power cycle");
	return -EACCES;
}

/* Writes @bits to the registers with a bit in @dirty, and reads them back. */
static int gd_write_regs(struct gd_nor *gd, u32 bits, u32 dirty, bool store)
{
	const struct gd_layout *l = gd->part->layout;
	int reg, ret;

	if (gd->status & l->srp1)
		return gd_status_refused(gd);

	/* SR1 comes last, since its SRP0 can lock the others. */
	for (reg = GD_NUM_REGS - 1; reg >= 0; reg--) {
		u32 span = gd_write_span(l, reg);

		if (!(dirty & span))
			continue;

		ret = gd_write_reg(gd, reg, bits, store);
		if (ret == -ENOEXEC)
			return gd_status_refused(gd);
		if (ret)
			return ret;

		if (store)
			gd->shadow &= ~span;
	}

	ret = gd_status_refresh(gd);
	if (ret)
		return ret;

	return (gd->status ^ bits) & dirty ? gd_status_refused(gd) : 0;
}

static u32 gd_merge(u32 old, u32 mask, u32 value)
{
	return (old & ~mask) | (value & mask);
}

/* The non-volatile bits as far as we can know: a read shows only their copies. */
static u32 gd_stored_status(const struct gd_nor *gd)
{
	return gd_merge(gd->status, gd->shadow, gd->stored);
}

/* Brings the volatile copies from gd->status to @want. */
static int gd_write_volatile(struct gd_nor *gd, u32 want)
{
	const struct gd_layout *l = gd->part->layout;
	u32 writable = l->config | l->shadowed;
	int round, ret;

	/* Where SFDP is right about QER 1, writing SR1 clears QE: hence a second round. */
	for (round = 0; (gd->status ^ want) & writable; round++) {
		u32 dirty = (gd->status ^ want) & writable;

		if (round == 2)
			return gd_status_refused(gd);

		gd->stored = gd_stored_status(gd);
		gd->shadow |= dirty;
		ret = gd_write_regs(gd, want & writable, dirty, false);
		if (ret)
			return ret;
	}

	return 0;
}

/**
 * gd_status_set() - change status bits until the next reset or power cycle
 * @gd:		the flash
 * @mask:	the bits to change
 * @value:	their new values
 *
 * Return: 0, -EACCES if the register is locked, or another -errno.
 */
int gd_status_set(struct gd_nor *gd, u32 mask, u32 value)
{
	return gd_status_refresh(gd) ?: gd_write_volatile(gd, gd_merge(gd->status, mask, value));
}

/**
 * gd_status_store() - change status bits for good
 * @gd:		the flash
 * @mask:	the bits to change; this names the one-way bits in it
 * @value:	their new values
 *
 * Other bits that we have changed with gd_status_set() stay volatile.
 *
 * Return: 0, -EACCES if the register is locked, or another -errno.
 */
int gd_status_store(struct gd_nor *gd, u32 mask, u32 value)
{
	const struct gd_layout *l = gd->part->layout;
	u32 live, stored, dirty;
	int ret;

	ret = gd_status_refresh(gd);
	if (ret)
		return ret;

	live = gd_merge(gd->status, mask, value);
	stored = gd_merge(gd_stored_status(gd), mask, value);
	dirty = (stored ^ gd_stored_status(gd)) & ~l->never_stored;
	/* A one-way bit that reads as 1 may be just a boot loader's volatile copy. */
	dirty |= mask & value & l->shadowed;

	if (dirty) {
		/* Without QE, SRP0 and WP# could lock us out of setting it again. */
		stored |= live & l->qe;
		ret = gd_write_regs(gd, stored & (l->config | (mask & l->one_way)), dirty, true);
		if (ret)
			return ret;
	}

	return gd_write_volatile(gd, live);
}

/* Locks the status registers until the next power cycle: SRP1 without SRP0. */
int gd_status_lock_down(struct gd_nor *gd)
{
	const struct gd_layout *l = gd->part->layout;
	int ret;

	ret = gd_status_set(gd, GD_SRP0, 0);
	if (ret || gd->status & l->srp1)
		return ret;

	return gd_write_regs(gd, (gd->status & l->config) | l->srp1, l->srp1, false);
}

/* Brings back what a loss of power has taken from @saved. */
int gd_status_restore(struct gd_nor *gd, u32 saved)
{
	int ret = gd_status_set(gd, U32_MAX, saved);

	if (!ret && saved & ~gd->status & gd->part->layout->srp1)
		ret = gd_status_lock_down(gd);

	return ret;
}

int gd_status_enable_quad(struct gd_nor *gd)
{
	const struct gd_layout *l = gd->part->layout;
	u32 protection = gd_range_bits(gd->part) | GD_SRP0 | l->srp1;
	u32 found = gd->status;
	int ret;

	if (!l->wide_write)
		return gd_status_store(gd, l->qe, l->qe);

	/*
	 * Storing QE stores the protection bits as they read. If a boot loader
	 * has set or lifted them as volatile, that would become permanent. With
	 * none in force, a reset shows the stored ones at no risk.
	 */
	if (!(found & protection)) {
		ret = gd_cmd(gd->nor, SPINOR_OP_SRSTEN) ?: gd_cmd(gd->nor, SPINOR_OP_SRST);
		gd_sleep_us(GD_RESET_US);
		ret = ret ?: gd_status_refresh(gd);
		if (ret)
			return ret;

		if (!(gd->status & protection))
			return gd_status_store(gd, l->qe, l->qe);
	}

	return gd_write_volatile(gd, found | l->qe);
}
