// SPDX-License-Identifier: GPL-2.0
/*
 * Gets a flash to answer Read ID (9Fh). A boot loader or a warm reset can leave a flash
 * in a state in which it does not:
 *
 * - in deep power-down;
 * - busy with a program or erase;
 * - in QPI, where it expects every command on four lines;
 * - in continuous read, where it takes every command for the address of another read.
 *
 * At probe the flash could be from any maker, so only commands that change no data are
 * sent. A reset is not among them: it would drop volatile protection, and corrupt a
 * running or suspended erase.
 *
 * No step reports an error. A command that the controller refuses or fails reads as all
 * FFh, like a bus with no flash, and the next step is tried.
 */
#include "internal.h"

#define GD_MFR_ATMEL		0x1f
#define GD_MFR_NEXT_BANK	0x7f
#define GD_MFR_PMC		0x9d
#define GD_MFR_SST		0xbf

#define GD_OP_READ_SR3		0x15
#define GD_OP_CLEAR_ERRORS	0x30
#define GD_OP_ONES		0xff

/* GD25Q256's flags for a failed program and a failed erase, in its third status register. */
#define GD_SR3_ERRORS		GENMASK(3, 2)

/* The longest chip erase (tCE) among the parts, and so the longest wait for a busy flash. */
#define GD_LONGEST_US		(400 * USEC_PER_SEC)
#define GD_POLL_US		10000

/*
 * Returns whether the six bytes of @id look like a flash's answer to Read ID, rather than
 * noise.
 *
 * A flash that has not decoded the command leaves the data line floating. In continuous
 * read it does so for two clocks or more, and then sends array data. A floating line can
 * give any first byte, so a valid manufacturer's code proves nothing. The other bytes
 * have to fit a known pattern too.
 */
bool gd_id_looks_real(const u8 *id)
{
	bool odd = hweight8(id[0]) & 1;

	if (id[0] == 0x00 || id[0] == 0xff)
		return false;

	/*
	 * These makers' IDs have no capacity code in the third byte, so the tests below
	 * would fail.
	 */
	if (id[0] == GD_MFR_ATMEL)
		return true;
	if (id[0] == GD_MFR_SST && (id[1] == 0x25 || id[1] == 0x26))
		return true;
	if (id[0] == GD_MFR_NEXT_BANK && id[1] == GD_MFR_PMC)
		return true;

	/* In any other ID, the third byte has to be a plausible capacity code. */
	if (id[2] < 0x10 || id[2] >= 0x40)
		return false;

	/*
	 * Infineon, Micron and Spansion send the length of an extended ID as the fourth
	 * byte. Their manufacturer codes are below 40h and have odd parity.
	 */
	if (odd && id[0] < 0x40 && (id[3] == 0x0f || id[3] == 0x10 || id[3] == 0x4d))
		return true;

	/* GD25LB512ME sends an ID of four bytes, and then starts over. */
	if (!memcmp(id, id + 4, 2))
		return true;

	/* Other flashes repeat their three bytes, or follow them with all 00h or all FFh. */
	return !memcmp(id, id + 3, 3) || !memchr_inv(id + 3, 0x00, 3) ||
	       !memchr_inv(id + 3, 0xff, 3);
}
EXPORT_SYMBOL_FOR_GD_TESTS(gd_id_looks_real);

/*
 * Sends @op with @len bytes of data, and returns the first. Any data that it sends is all FFh.
 * Any answer is left in the bounce buffer, and reads as all FFh after an error.
 */
static u8 gd_try(struct spi_nor *nor, const struct gd_op *op, enum spi_mem_data_dir dir, u32 len)
{
	memset(nor->bouncebuf, 0xff, SPI_NOR_MAX_ID_LEN);
	if (gd_transfer(nor, op, len ? dir : SPI_MEM_NO_DATA, len) < 0)
		memset(nor->bouncebuf, 0xff, SPI_NOR_MAX_ID_LEN);

	return nor->bouncebuf[0];
}

/* As gd_try(), for a command without an address, all on @width lines. */
static u8 gd_try_command(struct spi_nor *nor, u8 width, u8 opcode, enum spi_mem_data_dir dir,
			 u32 len)
{
	struct gd_op op = { opcode, .proto = width == 4 ? SNOR_PROTO_4_4_4 : SNOR_PROTO_1_1_1 };

	return gd_try(nor, &op, dir, len);
}

/* Sends @opcode, followed by @ones bytes of FFh. */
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
	gd_try(nor, &(struct gd_op){ SPINOR_OP_RDSFDP, 3, 1 }, SPI_MEM_DATA_IN, 4);
	return !memcmp(nor->bouncebuf, "SFDP", 4);
}

/*
 * Whether a flash is there and is busy. The busy bit WIP alone proves nothing, because a
 * data line that is stuck, is pulled up or keeps its last level can read as 1 too.
 *
 * Such a line gives the same byte for each of the three status reads, 05h, 15h and 35h,
 * since those opcodes end in the same bits. So the flash counts as busy only if another
 * register differs from the first one, and the first one reads the same twice.
 */
static bool gd_is_surely_busy(struct spi_nor *nor, u8 width)
{
	u8 sr1 = gd_try_register(nor, width, SPINOR_OP_RDSR);
	u8 other;

	if (!(sr1 & SR_WIP))
		return false;

	/* Send 35h only if 15h has not settled it, since a Macronix flash enters QPI on 35h. */
	other = gd_try_register(nor, width, GD_OP_READ_SR3);
	if (other == sr1)
		other = gd_try_register(nor, width, SPINOR_OP_RDCR);
	if (other == sr1)
		return false;

	return gd_try_register(nor, width, SPINOR_OP_RDSR) == sr1;
}

/*
 * After a failed program or erase, GD25Q256D may keep WIP set until its error flags are
 * cleared. The maker is not known yet, so 30h goes to any busy flash that seems to show
 * such a flag.
 */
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

	/*
	 * One bad read must not end the wait, so it takes two in a row that do not show a
	 * busy flash.
	 */
	while (doubts < 2 && ktime_before(ktime_get(), deadline)) {
		fsleep(GD_POLL_US);
		doubts = gd_is_surely_busy(nor, width) ? 0 : doubts + 1;
	}
}

/*
 * Ends continuous read and QPI, by sending nothing but ones.
 *
 * A flash leaves continuous read if the mode bits, which follow a read's address, are all
 * ones. They are complete after 8 to 20 clocks, depending on the read command. Soon after
 * them the flash starts to drive the data lines, so the short bursts go first: a burst
 * that is too long would drive the lines against the flash.
 *
 * To a flash in QPI, FFh is the command to leave that mode. So on four lines, the first
 * burst ends a quad continuous read, and the single FFh after it ends QPI. The bursts on
 * one line then grow from 8 to 24 clocks.
 */
static void gd_send_ones(struct spi_nor *nor)
{
	u32 ones;

	gd_try_send(nor, 4, GD_OP_ONES, 3);
	gd_try_send(nor, 4, GD_OP_ONES, 0);
	for (ones = 0; ones < 3; ones++)
		gd_try_send(nor, 1, GD_OP_ONES, ones);
}

/*
 * Wakes a flash from deep power-down, and waits for one that is busy. @width is 1, or 4
 * for a flash in QPI, which is also taken out of that mode. Returns whether @id now holds
 * a real ID.
 */
static bool gd_wake_on(struct spi_nor *nor, u8 width, u8 *id)
{
	gd_try_send(nor, width, GD_OP_RELEASE, 0);
	fsleep(GD_POWER_US);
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
 * Tries each way of waking a flash in turn, and stops at the first real ID. Leaves the
 * last answer to Read ID in @id, which must not be the bounce buffer.
 */
void gd_wake(struct spi_nor *nor, u8 *id)
{
	bool is_listening = gd_answers_sfdp(nor);

	/*
	 * A flash that answers SFDP needs no waking. Read its ID again all the same,
	 * because the first Read ID may itself have ended continuous read.
	 */
	if (gd_answers_id(nor, id) || is_listening)
		return;

	gd_send_ones(nor);
	if (gd_answers_id(nor, id))
		return;

	/*
	 * Try four lines last. Sending 05h on four lines pulls IO3 low, and on a flash that
	 * is not in QPI that pin can be RESET#.
	 */
	if (!gd_wake_on(nor, 1, id))
		gd_wake_on(nor, 4, id);
}

/**
 * spi_nor_recover_id() - wake a flash whose answer to Read ID was noise, and ask it again
 * @nor:	the flash
 * @info:	the flash_info entry that the answer has matched, or NULL
 * @id:		the answer, in the bounce buffer
 *
 * The core calls this for every flash, after its first search of the manufacturers'
 * tables.
 *
 * Return: true if @id holds a new answer, which the core has to look up again.
 */
bool spi_nor_recover_id(struct spi_nor *nor, const struct flash_info *info, u8 *id)
{
	u8 answer[SPI_NOR_MAX_ID_LEN];

	if (!nor->spimem || !READ_ONCE(gd_options.enable))
		return false;

	/* A match proves the ID real, unless the entry compares only the manufacturer's byte. */
	if ((info && gd_entry_id_len(info) > 1) || gd_id_looks_real(id))
		return false;

	gd_wake(nor, answer);
	memcpy(id, answer, sizeof(answer));
	gd_set_jedec_id(nor, answer);
	return true;
}
