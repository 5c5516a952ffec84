// SPDX-License-Identifier: GPL-2.0
/* Reading the status registers, which the rest of the driver sees as one word. */
#include "../gd.h"

#define GD_MIN_PAUSE_US	20

static int gd_read_reg(struct gd_nor *gd, enum gd_reg reg, bool confirm, u8 *value)
{
	u8 opcode = gd->layout.read_op[reg];
	int ret;

	if (reg == GD_SR_OTP) {
		ret = gd_cmd(gd, GD_OP_ENTER_OTP);
		if (ret)
			return ret;
	}

	if (confirm)
		ret = gd_read_confirmed(gd, opcode, 0, 0, value);
	else
		ret = gd_read_byte(gd, opcode, 0, 0, value);
	if (ret || reg != GD_SR_OTP)
		return ret;

	return gd_cmd(gd, SPINOR_OP_WRDI);
}

static int gd_read_regs(struct gd_nor *gd, u32 mask, bool confirm, u32 *bits)
{
	int reg, ret;
	u8 value;

	*bits = 0;

	/* GD_SR_OTP comes first: leaving OTP mode makes sure of what SR1 is. */
	for (reg = GD_NUM_REGS - 1; reg >= 0; reg--) {
		if (!gd->layout.read_op[reg] || !(mask & GD_REG_BITS(reg)))
			continue;

		ret = gd_read_reg(gd, reg, confirm, &value);
		if (ret)
			return ret;

		*bits |= (u32)value << (8 * reg) & mask;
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

/*
 * Reads all registers into gd->status.
 * Return: 0, -EIO if it is not idle, or -errno.
 */
int gd_status_refresh(struct gd_nor *gd)
{
	u32 status;
	int ret;

	ret = gd_status_read(gd, U32_MAX, &status);
	if (ret)
		return ret;

	/* This also catches a chip that is absent and reads as all ones. */
	if (status & (GD_WIP | gd->layout.suspended))
		return -EIO;

	gd->status = status;
	if (gd->layout.adp)
		gd->boot_ads = !!(status & gd->layout.adp);

	return 0;
}

/*
 * A dip of the chip's supply resets the volatile bits, and nobody tells us. Looks
 * once at those in @mask and at those that our commands need.
 */
int gd_status_has_changed(struct gd_nor *gd, u32 mask, bool *changed)
{
	u32 bits;
	int ret;

	ret = gd_status_peek(gd, mask | gd->needs, &bits);
	*changed = bits != ((gd->status & mask) | gd->needs);
	return ret;
}

void gd_wait_until_writable(struct gd_nor *gd)
{
	if (gd->writable_at)
		gd_wait_until(gd->writable_at);

	gd->writable_at = 0;
}

/*
 * A chip that is busy or absent would ignore what follows without a word.
 * Return: 0, -EIO if WEL did not rise, or -errno.
 */
int gd_write_enable(struct gd_nor *gd)
{
	u32 bits;
	int ret;

	gd_wait_until_writable(gd);
	ret = gd_cmd(gd, SPINOR_OP_WREN);
	if (ret)
		return ret;

	ret = gd_status_peek(gd, GD_WIP | GD_WEL, &bits);
	if (ret || bits == GD_WEL)
		return ret;

	ret = gd_status_read(gd, GD_WIP | GD_WEL, &bits);
	if (ret)
		return ret;

	return bits == GD_WEL ? 0 : -EIO;
}

/* Some chips stay busy after a failure until they are told to forget it. */
static int gd_clear_held_errors(struct gd_nor *gd)
{
	const struct gd_layout *l = &gd->layout;
	u32 errors;
	int ret;

	if (!l->clear_errors_op)
		return 0;

	ret = gd_status_read(gd, l->program_error | l->erase_error, &errors);
	if (ret || !errors)
		return ret;

	return gd_cmd(gd, l->clear_errors_op);
}

/*
 * Waits for an operation of unknown kind and age.
 * Return: 0, -ETIMEDOUT, or a bus error.
 */
int gd_wait_idle(struct gd_nor *gd, u32 timeout_us)
{
	ktime_t start = ktime_get();
	u32 busy, us;
	int ret;

	for (;;) {
		us = gd_us_since(start);
		ret = gd_status_read(gd, GD_WIP, &busy);
		if (ret || !busy)
			return ret;

		ret = gd_clear_held_errors(gd);
		if (ret)
			return ret;
		if (us >= timeout_us)
			return -ETIMEDOUT;

		gd_wait_until(ktime_add_us(start, us + gd_poll_pause(us) + GD_MIN_PAUSE_US));
	}
}
