// SPDX-License-Identifier: GPL-2.0
/*
 * Sending single commands through spi-mem.
 *
 * The driver uses many opcodes that a stock kernel never sends, and a controller may be
 * unable to send any one of them. Such a command is "refused". The functions here then
 * return -EOPNOTSUPP, so that the caller can do without the one feature that needs the
 * command. All data goes through the core's bounce buffer.
 */
#include "../gd.h"

/*
 * Sets up @op as a command on one line, with @naddr address bytes. A phase that is absent
 * gets a bus width of 0, because some controllers take any other width as a sign that the
 * phase exists.
 */
void gd_op_init(struct spi_mem_op *op, u8 opcode, u8 naddr, u32 addr)
{
	*op = (struct spi_mem_op)SPI_MEM_OP(SPI_MEM_OP_CMD(opcode, 1),
					    SPI_MEM_OP_ADDR(naddr, addr, !!naddr),
					    SPI_MEM_OP_NO_DUMMY,
					    SPI_MEM_OP_NO_DATA);
}

/*
 * As gd_op_init(), with the one dummy byte that the reads of SFDP (5Ah), of OTP (48h) and
 * of the unique ID (4Bh) have.
 */
void gd_op_init_read(struct spi_mem_op *op, u8 opcode, u8 naddr, u32 addr)
{
	gd_op_init(op, opcode, naddr, addr);
	op->dummy.nbytes = 1;
	op->dummy.buswidth = 1;
}

/*
 * Adds a data phase of @len bytes in the bounce buffer to @op. The data uses as many lines
 * as the opcode, unless the caller has set another width.
 */
void gd_op_data(struct spi_mem_op *op, struct spi_nor *nor, enum spi_mem_data_dir dir, u32 len)
{
	op->data.dir = dir;
	op->data.buswidth = op->data.buswidth ?: op->cmd.buswidth;
	op->data.nbytes = len;
	op->data.buf.in = nor->bouncebuf;
}

static int gd_report_refusal(struct gd_nor *gd, u8 opcode)
{
	if (!__test_and_set_bit(opcode, gd->bus.reported))
		dev_warn(gd->nor->dev, "the controller refuses opcode %02Xh; doing without it\n",
			 opcode);

	return -EOPNOTSUPP;
}

/*
 * Asks the controller whether it supports a command without data, and sends nothing. This
 * is for a command that must not turn out to be missing halfway through a sequence. For
 * example, an erase may be suspended only if it can be resumed too.
 */
bool gd_can_send(struct gd_nor *gd, u8 opcode, u8 naddr)
{
	struct spi_mem_op op;

	gd_op_init(&op, opcode, naddr, 0);
	if (spi_mem_supports_op(gd->nor->spimem, &op))
		return true;

	gd_report_refusal(gd, opcode);
	return false;
}

/*
 * Tests the bus with Read Status (05h), which no controller refuses. The answer goes into
 * the second half of the bounce buffer, because the first half holds the data of the
 * command that gd_exec() is about to repeat.
 */
static bool gd_bus_works(struct gd_nor *gd)
{
	struct spi_mem_op op;

	gd_op_init(&op, SPINOR_OP_RDSR, 0, 0);
	gd_op_data(&op, gd->nor, SPI_MEM_DATA_IN, 1);
	op.data.buf.in += gd->nor->bouncebuf_size / 2;
	return !spi_mem_exec_op(gd->nor->spimem, &op);
}

/*
 * Runs @op, and tells a refused command from a passing error.
 *
 * Controllers refuse a command with -EOPNOTSUPP, -ENOTSUPP or -EINVAL. But they also give
 * these codes for passing faults, sometimes several times in a row. So @op gets three
 * tries. If the controller claims to support @op, a status read has to work just before
 * the last try. Otherwise the bus is at fault, and the result is -EIO. A refusal is not
 * remembered: the next call sends the command again.
 *
 * Repeating is safe even if a failed try did reach the chip. A program, an erase or a
 * stored status write uses up its write enable, so the chip ignores the repeat.
 */
static int gd_exec(struct gd_nor *gd, struct spi_mem_op *op)
{
	int tries, ret;

	lockdep_assert_held(&gd->nor->lock);
	for (tries = 0; tries < 3; tries++) {
		if (tries == 2 && spi_mem_supports_op(gd->nor->spimem, op) && !gd_bus_works(gd))
			return -EIO;

		ret = spi_mem_exec_op(gd->nor->spimem, op);
		if (ret != -EOPNOTSUPP && ret != -ENOTSUPP && ret != -EINVAL)
			return ret;
	}

	return gd_report_refusal(gd, op->cmd.opcode);
}

int gd_cmd_at(struct gd_nor *gd, u8 opcode, u8 naddr, u32 addr)
{
	struct spi_mem_op op;

	gd_op_init(&op, opcode, naddr, addr);
	return gd_exec(gd, &op);
}

int gd_cmd(struct gd_nor *gd, u8 opcode)
{
	return gd_cmd_at(gd, opcode, 0, 0);
}

/*
 * Runs @op once, with up to @len bytes of data in the bounce buffer. Returns how many
 * bytes the controller has transferred, which may be fewer than @len, or -errno.
 */
int gd_transfer(struct gd_nor *gd, struct spi_mem_op *op, enum spi_mem_data_dir dir, u32 len)
{
	int ret;

	gd_op_data(op, gd->nor, dir, len);
	if (spi_mem_adjust_op_size(gd->nor->spimem, op) || !op->data.nbytes)
		return gd_report_refusal(gd, op->cmd.opcode);

	ret = gd_exec(gd, op);
	return ret ?: op->data.nbytes;
}

/*
 * Reads all of @len bytes, at most a page, into @buf. If the controller takes less at a
 * time, @op is repeated at the following addresses.
 */
int gd_fetch(struct gd_nor *gd, struct spi_mem_op *op, u32 len, void *buf)
{
	int done;

	for (; len; len -= done) {
		/*
		 * If the controller filled in nothing, an old answer would pass for this
		 * one.
		 */
		memset(gd->nor->bouncebuf, 0, len);
		done = gd_transfer(gd, op, SPI_MEM_DATA_IN, len);
		if (done < 0)
			return done;

		memcpy(buf, gd->nor->bouncebuf, done);
		buf += done;
		op->addr.val += done;
	}

	return 0;
}

/* Sends a command that has @len bytes of @data and no address. */
int gd_send(struct gd_nor *gd, u8 opcode, const u8 *data, u32 len)
{
	struct spi_mem_op op;

	memcpy(gd->nor->bouncebuf, data, len);
	gd_op_init(&op, opcode, 0, 0);
	gd_op_data(&op, gd->nor, SPI_MEM_DATA_OUT, len);
	return gd_exec(gd, &op);
}

/* Sends a command that has a one-byte answer. Returns that byte, or -errno. */
int gd_read_byte(struct gd_nor *gd, u8 opcode, u8 naddr, u32 addr)
{
	struct spi_mem_op op;
	int ret;

	gd_op_init(&op, opcode, naddr, addr);
	gd_op_data(&op, gd->nor, SPI_MEM_DATA_IN, 1);
	ret = gd_exec(gd, &op);
	return ret ?: gd->nor->bouncebuf[0];
}
