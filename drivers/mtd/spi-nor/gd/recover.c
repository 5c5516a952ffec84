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

/*
 * Runs a command on @width lines with @len bytes of ones going out, or one byte
 * coming in. Returns that byte, or -errno. If the bus lacks the lines, nothing
 * is sent and the byte is FFh, as from no flash at all.
 */
static int gd_blind(struct spi_nor *nor, u8 width, u8 opcode, enum spi_mem_data_dir dir, u32 len)
{
	struct spi_mem_op op;

	gd_op_init(&op, opcode, 0, 0);
	op.cmd.buswidth = width;
	if (len)
		gd_op_data(&op, nor, dir, len);
	if (!spi_mem_supports_op(nor->spimem, &op))
		return 0xff;

	memset(nor->bouncebuf, 0xff, len + 1);
	return spi_mem_exec_op(nor->spimem, &op) ?: nor->bouncebuf[0];
}

static int gd_blind_cmd(struct spi_nor *nor, u8 width, u8 opcode, u32 ones)
{
	int ret = gd_blind(nor, width, opcode, SPI_MEM_DATA_OUT, ones);

	return min(ret, 0);
}

static int gd_blind_busy(struct spi_nor *nor, u8 width)
{
	int sr = gd_blind(nor, width, SPINOR_OP_RDSR, SPI_MEM_DATA_IN, 1);

	if (sr != 0xff)
		return sr < 0 ? sr : sr & SR_WIP;

	/* FFh is an empty bus, or a busy flash with all of BP and SRP0 set. */
	sr = gd_blind(nor, width, SPINOR_OP_RDCR, SPI_MEM_DATA_IN, 1);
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
