// SPDX-License-Identifier: GPL-2.0
/*
 * Gets a flash to answer Read ID. It may be anyone's, so only commands that
 * change no data are sent. A reset is not one of them: it would drop volatile
 * protection and corrupt a running or suspended erase.
 */
#include <linux/bitops.h>
#include <linux/string.h>

#include "gd.h"

#define GD_MFR_ATMEL	0x1f

/*
 * A flash that did not decode 9Fh leaves the line floating, for good or, in
 * continuous read mode, for two clocks or more before it sends array data. A
 * manufacturer code has odd parity, though a few makers ignore that. Where the
 * first byte leaves doubt, the other five have to look like an ID as well.
 */
bool gd_id_looks_real(const u8 *id)
{
	bool odd = hweight8(id[0]) & 1;

	if (id[0] == 0x00 || id[0] == 0xff)
		return false;

	/* Atmel alone has no capacity in the third byte. */
	if ((odd && id[0] >= 0x40 && id[0] < 0xc0) || id[0] == GD_MFR_ATMEL)
		return true;
	if (id[2] < 0x10 || id[2] >= 0x40)
		return false;

	/* The length of an extended ID, as Infineon, Micron and Spansion send it. */
	if (odd && id[0] < 0x40 && (id[3] == 0x0f || id[3] == 0x10 || id[3] == 0x4d))
		return true;

	return !memcmp(id, id + 3, 3) || !memchr_inv(id + 3, 0x00, 3) ||
	       !memchr_inv(id + 3, 0xff, 3);
}
EXPORT_SYMBOL_FOR_GD_TESTS(gd_id_looks_real);

/* Sends @opcode and @ones bytes of FFh, if the bus has that many lines. */
static int gd_blind_cmd(struct spi_nor *nor, u8 width, u8 opcode, unsigned int ones)
{
	struct spi_mem_op op = GD_OP(opcode, 0, 0, 0, SPI_MEM_OP_NO_DATA);
	int ret;

	if (ones)
		op = GD_OP(opcode, 0, 0, 0, SPI_MEM_OP_DATA_OUT(ones, nor->bouncebuf, width));
	op.cmd.buswidth = width;
	memset(nor->bouncebuf, 0xff, ones);

	ret = gd_exec(nor, op);
	return ret == -EOPNOTSUPP || ret == -ENOTSUPP ? 0 : ret;
}

/* Returns FFh, as from no flash at all, if the bus lacks the lines. */
static int gd_blind_read(struct spi_nor *nor, u8 width, u8 opcode)
{
	struct spi_mem_op op = GD_OP(opcode, 0, 0, 0,
				     SPI_MEM_OP_DATA_IN(1, nor->bouncebuf, width));
	int ret;

	op.cmd.buswidth = width;
	ret = gd_exec(nor, op);
	if (ret == -EOPNOTSUPP || ret == -ENOTSUPP)
		return 0xff;

	return ret ?: nor->bouncebuf[0];
}

static int gd_blind_busy(struct spi_nor *nor, u8 width)
{
	int sr = gd_blind_read(nor, width, SPINOR_OP_RDSR);

	if (sr != 0xff)
		return sr < 0 ? sr : sr & SR_WIP;

	/* FFh is an empty bus, or a busy flash with all of BP and SRP0 set. */
	sr = gd_blind_read(nor, width, SPINOR_OP_RDCR);
	return sr < 0 ? sr : sr != 0xff;
}

static int gd_blind_wait(struct spi_nor *nor)
{
	ktime_t deadline = ktime_add_us(ktime_get(), GD_LONGEST_US);
	bool told = false;
	int busy;

	while ((busy = gd_blind_busy(nor, 1) ?: gd_blind_busy(nor, 4)) > 0) {
		if (ktime_after(ktime_get(), deadline))
			return -ETIMEDOUT;
		if (!told)
			dev_info(nor->dev, "waiting for an operation left running\n");

		told = true;
		gd_sleep_us(10 * USEC_PER_MSEC);
	}

	return busy;
}

/*
 * All ones in the mode bits end continuous read. Those come after 8 to 20
 * clocks, and the flash drives the lines soon after, so go from short to long.
 * To a flash in QPI, the same is the command to leave it.
 */
static int gd_send_ones(struct spi_nor *nor)
{
	int ones, ret;

	ret = gd_blind_cmd(nor, 4, GD_OP_LEAVE_QPI, 3) ?: gd_blind_cmd(nor, 4, GD_OP_LEAVE_QPI, 0);
	for (ones = 0; !ret && ones < 3; ones++)
		ret = gd_blind_cmd(nor, 1, GD_OP_LEAVE_QPI, ones);

	return ret;
}

static int gd_blind_release(struct spi_nor *nor, u8 width)
{
	int ret = gd_blind_cmd(nor, width, GD_OP_RELEASE, 0);

	gd_sleep_us(GD_RELEASE_US);
	return ret;
}

/* Returns 0 if @id is a real answer, 1 if it is worth asking again, or -errno. */
int gd_recover(struct spi_nor *nor, const u8 *id)
{
	if (!nor->spimem || gd_id_looks_real(id))
		return 0;

	/* A flash in QPI that was asleep or busy has ignored the first ones. */
	return gd_send_ones(nor) ?: gd_blind_release(nor, 4) ?: gd_blind_release(nor, 1) ?:
	       gd_blind_wait(nor) ?: gd_send_ones(nor) ?: 1;
}
