// SPDX-License-Identifier: GPL-2.0
/*
 * Reading the status registers, which the rest of the driver sees as one word.
 *
 * Nothing on an SPI bus says that a chip has heard a command. One that has no power, or
 * that a multiplexer has cut off, reads as 00h or FFh, and both are valid values. So a
 * value is trusted only with a witness: an answer that an idle line cannot give. WEL set
 * with WIP clear is one, and the manufacturer's ID is another.
 *
 * A read or command that matters is made twice, with a witness in between. One spell of
 * silence then cannot cover both without covering the witness too.
 */
#include "../gd.h"

#define GD_OP_VOLATILE_WREN	0x50

#define GD_MIN_PAUSE_US		20

/* The pauses between so many tries add up to GD_SILENCE_US. */
#define GD_SILENCE_TRIES	20

/**
 * gd_try_again() - wait out a silent chip or a failing bus
 * @ret:	the result of the last try; becomes -ETIMEDOUT when the tries are used up
 * @tries:	counts them, from 0
 *
 * Return: true, after a pause, if the last try has failed and another is due.
 */
bool gd_try_again(int *ret, int *tries)
{
	if (*ret >= 0 || *ret == -EOPNOTSUPP || *ret == -ETIMEDOUT)
		return false;

	if (*tries == GD_SILENCE_TRIES) {
		*ret = -ETIMEDOUT;
		return false;
	}

	fsleep(*tries * *tries * 102);
	++*tries;
	return true;
}

/* Returns 0 if the chip gives its ID, which it does only while it is idle, or -errno. */
int gd_check_answers(struct gd_nor *gd)
{
	int ret;

	ret = gd_read_byte(gd, SPINOR_OP_RDID, 0, 0);
	if (ret < 0)
		return ret;

	return ret == gd->part.id[0] ? 0 : -EIO;
}

/* Sends @opcode so that it arrives for certain, or fails. It must be one that can be repeated. */
int gd_cmd_surely(struct gd_nor *gd, u8 opcode)
{
	int ret;

	ret = gd_cmd(gd, opcode);
	if (!ret)
		ret = gd_check_answers(gd);
	if (!ret)
		ret = gd_cmd(gd, opcode);

	return ret;
}

/* GM25VQ64C shows this register in place of SR1 while it is in OTP mode. 04h leaves that. */
static int gd_read_otp_mode_reg(struct gd_nor *gd)
{
	int value, ret;

	ret = gd_cmd(gd, GD_OP_ENTER_OTP);
	if (ret)
		return ret;

	value = gd_read_byte(gd, gd->layout.read_op[GD_SR_OTP], 0, 0);
	if (value < 0)
		return value;

	ret = gd_cmd_surely(gd, SPINOR_OP_WRDI);
	return ret ?: value;
}

/* Adds the bits in @mask to *bits. SR1 comes last, so that its WEL speaks for the others. */
static int gd_read_regs(struct gd_nor *gd, u32 mask, u32 *bits)
{
	int reg, value;

	for (reg = GD_NUM_REGS - 1; reg >= 0; reg--) {
		u8 opcode = gd->layout.read_op[reg];

		if (!opcode || !(mask & GD_REG_BITS(reg)))
			continue;

		if (reg == GD_SR_OTP)
			value = gd_read_otp_mode_reg(gd);
		else
			value = gd_read_byte(gd, opcode, 0, 0);
		if (value < 0)
			return value;

		*bits |= (u32)value << (8 * reg) & mask;
	}

	return 0;
}

/*
 * Returns the bits in @mask, which is without S31, or -errno. There is no witness, so the
 * result may only be compared with what is expected, and must never be kept.
 */
int gd_status_peek(struct gd_nor *gd, u32 mask)
{
	u32 bits = 0;
	int ret;

	ret = gd_read_regs(gd, mask, &bits);
	return ret ?: bits;
}

/* As gd_status_peek(), but gives other bits than @expected only if a second read does too. */
static int gd_status_expect(struct gd_nor *gd, u32 mask, int expected)
{
	int ret;

	ret = gd_status_peek(gd, mask);
	if (ret < 0 || ret == expected)
		return ret;

	return gd_status_peek(gd, mask);
}

/* Returns 0 if the chip is idle, has had its 06h and no dip of its supply since, or -errno. */
int gd_check_wel(struct gd_nor *gd)
{
	int ret;

	ret = gd_status_expect(gd, GD_WIP | GD_WEL, GD_WEL);
	if (ret < 0)
		return ret;

	return ret == GD_WEL ? 0 : -EIO;
}

/* A chip that is busy or absent would ignore what follows without a word, so check WEL. */
int gd_write_enable(struct gd_nor *gd)
{
	int ret;

	ret = gd_cmd(gd, SPINOR_OP_WREN);
	if (ret)
		return ret;

	return gd_check_wel(gd);
}

int gd_volatile_write_enable(struct gd_nor *gd)
{
	return gd_cmd(gd, GD_OP_VOLATILE_WREN);
}

static int gd_read_around_witness(struct gd_nor *gd, u8 opcode, u8 naddr, u32 addr)
{
	int first, second, ret;

	first = gd_read_byte(gd, opcode, naddr, addr);
	if (first < 0)
		return first;

	ret = gd_write_enable(gd);
	if (ret)
		return ret;

	second = gd_read_byte(gd, opcode, naddr, addr);
	ret = gd_cmd(gd, SPINOR_OP_WRDI);
	if (ret)
		return ret;

	return first == second ? first : -EIO;
}

/* Returns a register of an idle chip, other than SR1, once it can be trusted; or -errno. */
int gd_read_trusted(struct gd_nor *gd, u8 opcode, u8 naddr, u32 addr)
{
	int ret, tries = 0;

	do {
		ret = gd_read_around_witness(gd, opcode, naddr, addr);
	} while (gd_try_again(&ret, &tries));

	return ret;
}

/* Likewise, for the bits of SR2 in @mask. */
int gd_sr2_trusted(struct gd_nor *gd, u32 mask)
{
	int ret;

	ret = gd_read_trusted(gd, gd->layout.read_op[GD_SR2], 0, 0);
	return ret < 0 ? ret : ret << (8 * GD_SR2) & mask;
}

/* Reads all registers once, and fails unless WEL shows that the chip was answering. */
static int gd_read_all(struct gd_nor *gd, u32 *status)
{
	int ret;

	*status = 0;
	ret = gd_read_regs(gd, GD_REG_BITS(GD_SR_OTP), status);
	if (!ret)
		ret = gd_cmd(gd, SPINOR_OP_WREN);
	if (!ret)
		ret = gd_read_regs(gd, ~GD_REG_BITS(GD_SR_OTP), status);
	if (!ret)
		ret = gd_cmd(gd, SPINOR_OP_WRDI);
	if (ret)
		return ret;

	return (*status & (GD_WIP | GD_WEL)) == GD_WEL ? 0 : -EIO;
}

/*
 * The trusted read of all registers, and the only way into gd->status.live.
 * Returns 0, -ETIMEDOUT if the chip stays silent or busy, or another -errno.
 */
int gd_status_refresh(struct gd_nor *gd)
{
	int ret, tries = 0;
	u32 first, second;

	do {
		ret = gd_read_all(gd, &first);
		if (!ret)
			ret = gd_read_all(gd, &second);
		if (!ret && first != second)
			ret = -EIO;
	} while (gd_try_again(&ret, &tries));
	if (ret)
		return ret;

	if (first & gd->layout.suspended)
		return -EIO;

	gd->status.live = first & ~GD_WEL;
	return 0;
}

/* Waits for an operation of unknown kind and age. A silent chip may pass for an idle one. */
int gd_wait_idle(struct gd_nor *gd, u32 timeout_us)
{
	const struct gd_layout *l = &gd->layout;
	ktime_t start = ktime_get();
	bool has_cleared = false;
	int ret;

	for (;;) {
		u32 us = gd_us_since(start);

		ret = gd_status_expect(gd, GD_WIP, GD_WIP);
		if (!ret && has_cleared)
			gd->found.error_flags = GD_FLAGS_HOLD_WIP;
		if (ret <= 0)
			return ret;

		/* Some chips stay busy after a failure until they are told to forget it. */
		if (l->clear_errors_op) {
			ret = gd_status_expect(gd, l->program_error | l->erase_error, 0);

			/* A silent chip shows both flags, on lines that are pulled up. */
			has_cleared = ret == l->program_error || ret == l->erase_error;
			if (ret > 0)
				ret = gd_cmd(gd, l->clear_errors_op);
			if (ret)
				return ret;
		}
		if (us >= timeout_us)
			return -ETIMEDOUT;

		gd_wait_until(gd_in_us(gd_poll_pause(us) + GD_MIN_PAUSE_US));
	}
}
