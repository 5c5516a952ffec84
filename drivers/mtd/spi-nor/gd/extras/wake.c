// SPDX-License-Identifier: GPL-2.0
/*
 * Gets a flash to answer Read ID. It may be anyone's, so only commands that
 * change no data are sent. A reset is not one of them: it would drop volatile
 * protection and corrupt a running or suspended erase.
 *
 * Each step is a try. One that the controller refuses or fails reads as an
 * empty bus, and the next is taken.
 */
#include "internal.h"

#define GD_MFR_ATMEL		0x1f
#define GD_MFR_NEXT_BANK	0x7f
#define GD_MFR_PMC		0x9d
#define GD_MFR_SST		0xbf

#define GD_OP_READ_SR3		0x15
#define GD_OP_CLEAR_ERRORS	0x30

#define GD_SR3_ERRORS		GENMASK(3, 2)

/* The longest tCE among the parts. */
#define GD_LONGEST_US		(400 * USEC_PER_SEC)
#define GD_POLL_US		10000

/*
 * A flash that did not decode 9Fh leaves the line floating, for good or, in
 * continuous read mode, for two clocks or more before it sends array data. A
 * floating line can give any first byte, so all six have to look like an ID.
 * Returns whether the six bytes of @id look like an answer.
 */
bool gd_id_looks_real(const u8 *id)
{
	bool odd = hweight8(id[0]) & 1;

	if (id[0] == 0x00 || id[0] == 0xff)
		return false;

	/* These have no capacity in the third byte. */
	if (id[0] == GD_MFR_ATMEL)
		return true;
	if (id[0] == GD_MFR_SST && (id[1] == 0x25 || id[1] == 0x26))
		return true;
	if (id[0] == GD_MFR_NEXT_BANK && id[1] == GD_MFR_PMC)
		return true;

	if (id[2] < 0x10 || id[2] >= 0x40)
		return false;

	/* The length of an extended ID, as Infineon, Micron and Spansion send it. */
	if (odd && id[0] < 0x40 && (id[3] == 0x0f || id[3] == 0x10 || id[3] == 0x4d))
		return true;

	/* A fourth byte, and then the ID over again, as GD25LB512ME sends it. */
	if (!memcmp(id, id + 4, 2))
		return true;

	return !memcmp(id, id + 3, 3) || !memchr_inv(id + 3, 0x00, 3) ||
	       !memchr_inv(id + 3, 0xff, 3);
}
EXPORT_SYMBOL_FOR_GD_TESTS(gd_id_looks_real);

/* Leaves the answer in the bounce buffer. What goes out is all ones. */
static void gd_try(struct spi_nor *nor, struct spi_mem_op *op)
{
	memset(nor->bouncebuf, 0xff, SPI_NOR_MAX_ID_LEN);
	if (spi_mem_exec_op(nor->spimem, op))
		memset(nor->bouncebuf, 0xff, SPI_NOR_MAX_ID_LEN);
}

static u8 gd_try_command(struct spi_nor *nor, u8 width, u8 opcode, enum spi_mem_data_dir dir,
			 u32 len)
{
	struct spi_mem_op op;

	gd_op_init(&op, opcode, 0, 0);
	op.cmd.buswidth = width;
	if (len)
		gd_op_data(&op, nor, dir, len);
	gd_try(nor, &op);
	return nor->bouncebuf[0];
}

static void gd_try_send(struct spi_nor *nor, u8 width, u8 opcode, u32 ones)
{
	gd_try_command(nor, width, opcode, SPI_MEM_DATA_OUT, ones);
}

static u8 gd_try_register(struct spi_nor *nor, u8 width, u8 opcode)
{
	return gd_try_command(nor, width, opcode, SPI_MEM_DATA_IN, 1);
}

static bool gd_answers_id(struct spi_nor *nor, u8 *id)
{
	gd_try_command(nor, 1, SPINOR_OP_RDID, SPI_MEM_DATA_IN, SPI_NOR_MAX_ID_LEN);
	memcpy(id, nor->bouncebuf, SPI_NOR_MAX_ID_LEN);
	return gd_id_looks_real(id);
}

static bool gd_answers_sfdp(struct spi_nor *nor)
{
	struct spi_mem_op op;

	gd_op_init_read(&op, SPINOR_OP_RDSFDP, 3, 0);
	gd_op_data(&op, nor, SPI_MEM_DATA_IN, 4);
	gd_try(nor, &op);
	return !memcmp(nor->bouncebuf, "SFDP", 4);
}

/*
 * WIP alone proves nothing: lines that are stuck, pulled up or keep their last
 * level can show it too. But they show the same after 05h, 15h and 35h, which
 * end in the same clocks, and a chip that is listening does not.
 */
static bool gd_is_surely_busy(struct spi_nor *nor, u8 width)
{
	u8 sr1 = gd_try_register(nor, width, SPINOR_OP_RDSR);
	u8 other;

	if (!(sr1 & SR_WIP))
		return false;

	/* 35h only if need be, since Macronix takes it to enter QPI. */
	other = gd_try_register(nor, width, GD_OP_READ_SR3);
	if (other == sr1)
		other = gd_try_register(nor, width, SPINOR_OP_RDCR);
	if (other == sr1)
		return false;

	return gd_try_register(nor, width, SPINOR_OP_RDSR) == sr1;
}

/* After a failure, GD25Q256D may keep WIP set until its flags are cleared. */
static void gd_try_clear_errors(struct spi_nor *nor)
{
	u8 sr3 = gd_try_register(nor, 1, GD_OP_READ_SR3);

	if (sr3 != 0xff && sr3 & GD_SR3_ERRORS)
		gd_try_send(nor, 1, GD_OP_CLEAR_ERRORS, 0);
}

static void gd_wait_while_busy(struct spi_nor *nor, u8 width)
{
	ktime_t deadline = ktime_add_us(ktime_get(), GD_LONGEST_US);
	int doubts = 0;

	if (!gd_is_surely_busy(nor, width))
		return;

	dev_info(nor->dev, "waiting for an operation left running\n");
	if (width == 1)
		gd_try_clear_errors(nor);

	/* One bad read must not end the wait. */
	while (doubts < 2 && ktime_before(ktime_get(), deadline)) {
		fsleep(GD_POLL_US);
		doubts = gd_is_surely_busy(nor, width) ? 0 : doubts + 1;
	}
}

/*
 * All ones in the mode bits end continuous read. Those come after 8 to 20
 * clocks, and the flash drives the lines soon after, so go from short to long.
 * To a flash in QPI, the same is the command to leave it.
 */
static void gd_send_ones(struct spi_nor *nor)
{
	u32 ones;

	gd_try_send(nor, 4, GD_OP_ONES, 3);
	gd_try_send(nor, 4, GD_OP_ONES, 0);
	for (ones = 0; ones < 3; ones++)
		gd_try_send(nor, 1, GD_OP_ONES, ones);
}

/* For a flash that is asleep or busy, in SPI (@width 1) or in QPI (4). */
static bool gd_wake_on(struct spi_nor *nor, u8 width, u8 *id)
{
	gd_try_send(nor, width, GD_OP_RELEASE, 0);
	gd_delay(GD_RELEASE_US);
	if (width == 4)
		gd_send_ones(nor);
	if (gd_answers_id(nor, id))
		return true;

	gd_wait_while_busy(nor, width);
	if (width == 4)
		gd_send_ones(nor);

	return gd_answers_id(nor, id);
}

/*
 * For a flash whose answer to Read ID was noise. Stops at the first real one.
 * Leaves the last answer in @id, which is not the bounce buffer.
 */
static void gd_wake(struct spi_nor *nor, u8 *id)
{
	bool is_listening = gd_answers_sfdp(nor);

	/* Even so, ask again: the first Read ID can itself have ended continuous read. */
	if (gd_answers_id(nor, id) || is_listening)
		return;

	gd_send_ones(nor);
	if (gd_answers_id(nor, id))
		return;

	/* Four lines come last. 05h pulls IO3 low, which outside QPI can be RESET#. */
	if (!gd_wake_on(nor, 1, id))
		gd_wake_on(nor, 4, id);
}

/**
 * spi_nor_recover_id() - ask a flash again whose answer to Read ID was noise
 * @nor:	the flash
 * @info:	the entry that has matched that answer, or NULL
 * @id:		the answer, in the bounce buffer
 *
 * Return: whether @id has been replaced.
 */
bool spi_nor_recover_id(struct spi_nor *nor, const struct flash_info *info, u8 *id)
{
	u8 answer[SPI_NOR_MAX_ID_LEN];

	if (!nor->spimem || !READ_ONCE(gd_options.enable))
		return false;

	/* An entry that matches on the manufacturer's byte alone matches noise as well. */
	if ((info && gd_entry_id_len(info) > 1) || gd_id_looks_real(id))
		return false;

	gd_wake(nor, answer);
	memcpy(id, answer, sizeof(answer));
	gd_set_jedec_id(nor, answer);
	return true;
}

/* For a chip of ours that gives no ID. Returns 0 if it does now, or -errno. */
int gd_extras_wake(struct gd_nor *gd)
{
	ktime_t start = ktime_get();
	u8 id[SPI_NOR_MAX_ID_LEN];

	gd_wake(gd->nor, id);
	if (!memcmp(id, gd->part.id, sizeof(gd->part.id)))
		return 0;

	/* -ETIMEDOUT keeps the caller from waiting again for a chip that has stayed busy. */
	return gd_us_since(start) > GD_CORE_WAIT_US ? -ETIMEDOUT : -ENODEV;
}
