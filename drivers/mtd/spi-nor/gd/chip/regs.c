// SPDX-License-Identifier: GPL-2.0
/*
 * Reading the status registers, which the rest of the driver sees as one 32-bit word.
 *
 * SPI acknowledges nothing. A chip whose supply has dipped, or that a multiplexer has
 * cut off from the bus, is "silent": it misses commands, and every read gives 00h or FFh,
 * depending on how MISO is pulled. Both are valid register values. 00h says that nothing
 * is protected, so a read-modify-write that started from it would erase the protection.
 *
 * A value is therefore trusted only together with proof that the chip was answering, which
 * is an answer that an undriven line cannot give. There are two such answers: WEL set with
 * WIP clear (one bit high and its neighbour low), and the manufacturer's ID.
 *
 * A read or a command that matters is made twice, with such a proof in between:
 *
 *   read SR2, Write Enable, check that WEL is 1 and WIP is 0, read SR2 again
 *
 * One spell of silence cannot cover both reads without covering the check too. So if the
 * check passes and the reads agree, the value has come from the chip.
 */
#include "../gd.h"

#define GD_OP_VOLATILE_WREN	0x50

/* Added to each pause in gd_wait_idle(), so that even the first polls are spaced. */
#define GD_MIN_PAUSE_US		20

/* The pauses in gd_try_again() grow, and this many add up to about GD_SILENCE_US. */
#define GD_SILENCE_TRIES	20

/**
 * gd_try_again() - decide whether to repeat a step, to outlast a silent chip or a failing bus
 * @ret:	the result of the last try; becomes -ETIMEDOUT when the tries are used up
 * @tries:	the number of repeats so far, which the caller starts at 0
 *
 * This is meant as the condition of a do-while loop. Two errors are final: -EOPNOTSUPP,
 * since the controller has refused the command, and -ETIMEDOUT, since the step has
 * already done its own waiting.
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

/*
 * Checks that the chip is answering and idle, by reading its manufacturer's ID. A busy
 * chip ignores Read ID. Returns 0, -EIO if the byte is wrong, or another -errno.
 */
int gd_check_answers(struct gd_nor *gd)
{
	int ret;

	ret = gd_read_byte(gd, SPINOR_OP_RDID, 0, 0);
	if (ret < 0)
		return ret;

	return ret == gd->part.id[0] ? 0 : -EIO;
}

/*
 * Sends a command whose effect cannot be read back, such as entering or leaving OTP mode.
 * The command goes out twice, with a check that the chip is answering in between. So one
 * spell of silence either lets one of the two through, or fails the check. @opcode must be
 * harmless to repeat.
 */
int gd_cmd_twice(struct gd_nor *gd, u8 opcode)
{
	int ret;

	ret = gd_cmd(gd, opcode);
	if (!ret)
		ret = gd_check_answers(gd);
	if (!ret)
		ret = gd_cmd(gd, opcode);

	return ret;
}

/*
 * Reads GM25VQ64C's register of one-way bits. The chip shows that register in place of SR1
 * while it is in OTP mode, which 3Ah enters and Write Disable (04h) leaves.
 */
static int gd_read_otp_mode_reg(struct gd_nor *gd)
{
	int value, ret;

	ret = gd_cmd(gd, GD_OP_ENTER_OTP);
	if (ret)
		return ret;

	value = gd_read_byte(gd, gd->layout.read_op[GD_SR_OTP], 0, 0);
	if (value < 0)
		return value;

	ret = gd_cmd_twice(gd, SPINOR_OP_WRDI);
	return ret ?: value;
}

/*
 * Reads each register that has bits in @mask, and adds those bits to *bits.
 *
 * SR1 is read last, because it holds WEL and a dip clears WEL. If a WEL that the caller
 * has set is still there at the end, no dip has spoilt the earlier reads.
 */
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
 * Reads the status bits in @mask once. Returns them, or -errno. @mask must not include bit
 * 31, which would make the result look like an error.
 *
 * Nothing proves that the chip has answered. So the result may be compared with what is
 * expected, but must never be remembered or written back.
 */
int gd_status_peek(struct gd_nor *gd, u32 mask)
{
	u32 bits = 0;
	int ret;

	ret = gd_read_regs(gd, mask, &bits);
	return ret ?: bits;
}

/*
 * As gd_status_peek(), but if the bits are not as @expected, reads them again and returns
 * the second result. One bad read then does not mislead the caller.
 */
static int gd_status_expect(struct gd_nor *gd, u32 mask, int expected)
{
	int ret;

	ret = gd_status_peek(gd, mask);
	if (ret < 0 || ret == expected)
		return ret;

	return gd_status_peek(gd, mask);
}

/*
 * Checks that WEL is set and WIP is clear. That proves that the chip is answering and
 * idle, that it has received Write Enable (06h), and that its supply has not dipped since.
 * Returns 0, -EIO if the bits are otherwise, or another -errno.
 */
int gd_check_wel(struct gd_nor *gd)
{
	int ret;

	ret = gd_status_expect(gd, GD_WIP | GD_WEL, GD_WEL);
	if (ret < 0)
		return ret;

	return ret == GD_WEL ? 0 : -EIO;
}

/*
 * Sends Write Enable and checks WEL. A busy or silent chip would miss both this command
 * and the write that follows, and nothing else would show that.
 */
int gd_write_enable(struct gd_nor *gd)
{
	int ret;

	ret = gd_cmd(gd, SPINOR_OP_WREN);
	if (ret)
		return ret;

	return gd_check_wel(gd);
}

/*
 * Sends 50h, which makes a status write change only the live bits. The write has to be the
 * very next command (GD25Q256E datasheet, 7.7), so nothing can be checked here.
 */
int gd_volatile_write_enable(struct gd_nor *gd)
{
	return gd_cmd(gd, GD_OP_VOLATILE_WREN);
}

/* Makes one try at gd_read_trusted(), by the sequence at the top of this file. */
static int gd_read_twice(struct gd_nor *gd, u8 opcode, u8 naddr, u32 addr)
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

/*
 * Reads a one-byte register of an idle chip, and keeps trying until the value can be
 * trusted. This does not work for SR1, whose WEL changes between the two reads. Returns
 * the byte, -ETIMEDOUT if the chip stays silent or busy, or another -errno.
 */
int gd_read_trusted(struct gd_nor *gd, u8 opcode, u8 naddr, u32 addr)
{
	int ret, tries = 0;

	do {
		ret = gd_read_twice(gd, opcode, naddr, addr);
	} while (gd_try_again(&ret, &tries));

	return ret;
}

/* As gd_read_trusted(), for SR2. @mask and the result are bits of the 32-bit status. */
int gd_sr2_trusted(struct gd_nor *gd, u32 mask)
{
	int ret;

	ret = gd_read_trusted(gd, gd->layout.read_op[GD_SR2], 0, 0);
	return ret < 0 ? ret : ret << (8 * GD_SR2) & mask;
}

/*
 * Reads all status registers once, between a Write Enable and a Write Disable. Fails with
 * -EIO unless WEL shows that the chip was answering. GM25VQ64C's OTP mode register is read
 * before the Write Enable, because leaving OTP mode clears WEL.
 */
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
 * The trusted read of all status registers, and the only function that sets
 * gd->status.live. It reads the registers twice, and accepts the result only if both
 * passes agree and both show WEL set.
 *
 * Returns 0, -ETIMEDOUT if the chip stays silent or busy, -EIO if it has a suspended job,
 * or another -errno. After an error, gd->status.live keeps its old value.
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

/*
 * Polls until WIP is clear, for a job whose kind and age are unknown. A silent chip passes
 * for an idle one if MISO is pulled down, so success does not prove that the chip is
 * answering.
 */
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

		/*
		 * After a failed program or erase, some chips keep WIP set until a command
		 * clears their error flag.
		 */
		if (l->clear_errors_op) {
			ret = gd_status_expect(gd, l->program_error | l->erase_error, 0);

			/*
			 * Note that a flag is being cleared. If WIP falls next, sysfs will
			 * report that this chip stays busy until 30h. Both flags at once do
			 * not count: a silent chip shows that too, if MISO is pulled up.
			 */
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
