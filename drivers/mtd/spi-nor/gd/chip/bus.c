// SPDX-License-Identifier: GPL-2.0
/* Single commands. Any of them may be one that the controller refuses. */
#include <linux/string.h>

#include "../gd.h"

#define GD_READ_TRIES	4

/* A command on one line. Some controllers take a bus width as a sign that a phase exists. */
void gd_op_init(struct spi_mem_op *op, u8 opcode, u8 naddr, u32 addr)
{
	*op = (struct spi_mem_op)SPI_MEM_OP(SPI_MEM_OP_CMD(opcode, 1),
					    SPI_MEM_OP_ADDR(naddr, addr, !!naddr),
					    SPI_MEM_OP_NO_DUMMY,
					    SPI_MEM_OP_NO_DATA);
}

/* Adds a data phase in the bounce buffer, as wide as the opcode. */
void gd_op_data(struct spi_mem_op *op, struct spi_nor *nor, enum spi_mem_data_dir dir, u32 len)
{
	op->data.dir = dir;
	op->data.buswidth = op->cmd.buswidth;
	op->data.nbytes = len;
	op->data.buf.in = nor->bouncebuf;
}

/* Controllers, and the SPI core for them, say no in three ways. */
static bool gd_is_refusal(int ret)
{
	return ret == -EOPNOTSUPP || ret == -ENOTSUPP || ret == -EINVAL;
}

static int gd_report_refusal(struct gd_nor *gd, u8 opcode)
{
	if (!__test_and_set_bit(opcode, gd->reported))
		dev_warn(gd->nor->dev, "the controller refuses opcode %02Xh; doing without it\n",
			 opcode);

	return -EOPNOTSUPP;
}

/*
 * For a command without data that must not be found missing halfway through.
 * Return: whether the controller says that it can send it.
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
 * A controller may give the error of a refusal for a passing reason, so it takes
 * two in a row, and counts for this call alone. Should the first try have reached
 * the chip, the second changes nothing: a job has used up its WEL.
 * Return: 0, -EOPNOTSUPP for a refusal, or a bus error.
 */
int gd_exec(struct gd_nor *gd, struct spi_mem_op *op)
{
	int ret;

	lockdep_assert_held(&gd->bus_mutex);
	ret = spi_mem_exec_op(gd->nor->spimem, op);
	if (gd_is_refusal(ret))
		ret = spi_mem_exec_op(gd->nor->spimem, op);

	return gd_is_refusal(ret) ? gd_report_refusal(gd, op->cmd.opcode) : ret;
}

/* Return: as gd_exec(). */
int gd_cmd_at(struct gd_nor *gd, u8 opcode, u8 naddr, u32 addr)
{
	struct spi_mem_op op;

	gd_op_init(&op, opcode, naddr, addr);
	return gd_exec(gd, &op);
}

/* Return: as gd_exec(). */
int gd_cmd(struct gd_nor *gd, u8 opcode)
{
	return gd_cmd_at(gd, opcode, 0, 0);
}

/* Return: as gd_exec(). */
int gd_send(struct gd_nor *gd, u8 opcode, const u8 *data, u32 len)
{
	struct spi_mem_op op;

	memcpy(gd->nor->bouncebuf, data, len);
	gd_op_init(&op, opcode, 0, 0);
	gd_op_data(&op, gd->nor, SPI_MEM_DATA_OUT, len);
	return gd_exec(gd, &op);
}

/* Return: as gd_exec(). */
int gd_read_byte(struct gd_nor *gd, u8 opcode, u8 naddr, u32 addr, u8 *value)
{
	struct spi_mem_op op;
	int ret;

	gd_op_init(&op, opcode, naddr, addr);
	gd_op_data(&op, gd->nor, SPI_MEM_DATA_IN, 1);
	ret = gd_exec(gd, &op);
	*value = gd->nor->bouncebuf[0];
	return ret;
}

/*
 * Reads a byte until two reads in a row agree.
 * Return: -EIO if they never do, or as gd_exec().
 */
int gd_read_confirmed(struct gd_nor *gd, u8 opcode, u8 naddr, u32 addr, u8 *value)
{
	u8 previous = 0;
	int tries, ret;

	for (tries = 0; tries < GD_READ_TRIES; tries++) {
		ret = gd_read_byte(gd, opcode, naddr, addr, value);
		if (ret)
			return ret;
		if (tries && *value == previous)
			return 0;

		previous = *value;
	}

	return -EIO;
}
