// SPDX-License-Identifier: GPL-2.0
/* Reading the status registers, which the rest of the driver sees as one word. */
#include "../gd.h"

#define GD_OP_VOLATILE_WREN	0x50

#define GD_MIN_PAUSE_US		20

static int gd_read_regs(struct gd_nor *gd, u32 mask, bool confirm, u32 *bits)
{
	int reg, value, ret;

	*bits = 0;

	/* GD_SR_OTP comes first: leaving OTP mode makes sure of what SR1 is. */
	for (reg = GD_NUM_REGS - 1; reg >= 0; reg--) {
		u8 opcode = gd->layout.read_op[reg];

		if (!opcode || !(mask & GD_REG_BITS(reg)))
			continue;

		ret = reg == GD_SR_OTP ? gd_cmd(gd, GD_OP_ENTER_OTP) : 0;
		if (ret)
			return ret;

		if (confirm)
			value = gd_read_confirmed(gd, opcode, 0, 0);
		else
			value = gd_read_byte(gd, opcode, 0, 0);
		if (value < 0)
			return value;

		ret = reg == GD_SR_OTP ? gd_cmd(gd, SPINOR_OP_WRDI) : 0;
		if (ret)
			return ret;

		*bits |= (u32)value << (8 * reg) & mask;
	}

	return 0;
}

/* Returns the bits in @mask, which is without S31, or -errno. For where a glitch does no harm. */
int gd_status_peek(struct gd_nor *gd, u32 mask)
{
	u32 bits;
	int ret;

	ret = gd_read_regs(gd, mask, false, &bits);
	return ret ?: bits;
}

/* Likewise, once two reads agree. */
int gd_status_read(struct gd_nor *gd, u32 mask)
{
	u32 bits;
	int ret;

	ret = gd_read_regs(gd, mask, true, &bits);
	return ret ?: bits;
}

/* Reads all registers into gd->status.live. Fails unless the chip is idle. */
int gd_status_refresh(struct gd_nor *gd)
{
	u32 status;
	int ret;

	ret = gd_read_regs(gd, U32_MAX, true, &status);
	if (ret)
		return ret;

	/* This also catches a chip that is absent and reads as all ones. */
	if (status & (GD_WIP | gd->layout.suspended))
		return -EIO;

	gd->status.live = status;
	return 0;
}

/* A chip that is busy or absent would ignore what follows without a word, so check WEL. */
int gd_write_enable(struct gd_nor *gd)
{
	int ret;

	gd_wait_until(gd->chip.writable_at);
	ret = gd_cmd(gd, SPINOR_OP_WREN);
	if (ret)
		return ret;

	ret = gd_status_peek(gd, GD_WIP | GD_WEL);
	if (ret >= 0 && ret != GD_WEL)
		ret = gd_status_read(gd, GD_WIP | GD_WEL);
	if (ret < 0)
		return ret;

	return ret == GD_WEL ? 0 : -EIO;
}

int gd_volatile_write_enable(struct gd_nor *gd)
{
	gd_wait_until(gd->chip.writable_at);
	return gd_cmd(gd, GD_OP_VOLATILE_WREN);
}

/* Waits for an operation of unknown kind and age. */
int gd_wait_idle(struct gd_nor *gd, u32 timeout_us)
{
	const struct gd_layout *l = &gd->layout;
	ktime_t start = ktime_get();
	int ret;

	for (;;) {
		u32 us = gd_us_since(start);

		ret = gd_status_read(gd, GD_WIP);
		if (ret <= 0)
			return ret;

		/* Some chips stay busy after a failure until they are told to forget it. */
		if (l->clear_errors_op) {
			ret = gd_status_read(gd, l->program_error | l->erase_error);
			if (ret > 0)
				ret = gd_cmd(gd, l->clear_errors_op);
			if (ret)
				return ret;
		}
		if (us >= timeout_us)
			return -ETIMEDOUT;

		gd_wait_until(ktime_add_us(start, us + gd_poll_pause(us) + GD_MIN_PAUSE_US));
	}
}
