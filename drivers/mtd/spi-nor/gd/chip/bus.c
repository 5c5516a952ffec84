// SPDX-License-Identifier: GPL-2.0
/* Single commands. Any of them may be one that the controller refuses. */
#include "../gd.h"

/* A command on one line. Some controllers take a bus width as a sign that a phase exists. */
void gd_op_init(struct spi_mem_op *op, u8 opcode, u8 naddr, u32 addr)
{
	*op = (struct spi_mem_op)SPI_MEM_OP(SPI_MEM_OP_CMD(opcode, 1),
					    SPI_MEM_OP_ADDR(naddr, addr, !!naddr),
					    SPI_MEM_OP_NO_DUMMY,
					    SPI_MEM_OP_NO_DATA);
}

/* The same with one dummy byte, as 5Ah, 48h and 4Bh have it. */
void gd_op_init_read(struct spi_mem_op *op, u8 opcode, u8 naddr, u32 addr)
{
	gd_op_init(op, opcode, naddr, addr);
	op->dummy.nbytes = 1;
	op->dummy.buswidth = 1;
}

/* Adds a data phase in the bounce buffer, as wide as the opcode unless it has a width. */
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

/* For a command without data that must not be found missing halfway through. */
bool gd_can_send(struct gd_nor *gd, u8 opcode, u8 naddr)
{
	struct spi_mem_op op;

	gd_op_init(&op, opcode, naddr, 0);
	if (spi_mem_supports_op(gd->nor->spimem, &op))
		return true;

	gd_report_refusal(gd, opcode);
	return false;
}

/* No controller refuses 05h. Its answer goes behind the data of the command at hand. */
static bool gd_bus_works(struct gd_nor *gd)
{
	struct spi_mem_op op;

	gd_op_init(&op, SPINOR_OP_RDSR, 0, 0);
	gd_op_data(&op, gd->nor, SPI_MEM_DATA_IN, 1);
	op.data.buf.in += gd->nor->bouncebuf_size / 2;
	return !spi_mem_exec_op(gd->nor->spimem, &op);
}

/*
 * Controllers say no with any of three errors, but give those for passing reasons too,
 * and several in a row. So a refusal has to come again after another command has worked,
 * and counts for this call alone. Should one try have reached the chip, the next changes
 * nothing: a job has used up its WEL.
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

/* Runs @op with data in the bounce buffer. Returns how much of @len the controller took. */
int gd_transfer(struct gd_nor *gd, struct spi_mem_op *op, enum spi_mem_data_dir dir, u32 len)
{
	int ret;

	gd_op_data(op, gd->nor, dir, len);
	if (spi_mem_adjust_op_size(gd->nor->spimem, op) || !op->data.nbytes)
		return gd_report_refusal(gd, op->cmd.opcode);

	ret = gd_exec(gd, op);
	return ret ?: op->data.nbytes;
}

/* Reads all of @len, up to a page, with as many of @op as it takes. */
int gd_fetch(struct gd_nor *gd, struct spi_mem_op *op, u32 len, void *buf)
{
	int done;

	for (; len; len -= done) {
		/* A controller that fills in nothing must not pass on the last answer. */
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

int gd_send(struct gd_nor *gd, u8 opcode, const u8 *data, u32 len)
{
	struct spi_mem_op op;

	memcpy(gd->nor->bouncebuf, data, len);
	gd_op_init(&op, opcode, 0, 0);
	gd_op_data(&op, gd->nor, SPI_MEM_DATA_OUT, len);
	return gd_exec(gd, &op);
}

/* Returns the byte, or -errno. */
int gd_read_byte(struct gd_nor *gd, u8 opcode, u8 naddr, u32 addr)
{
	struct spi_mem_op op;
	int ret;

	gd_op_init(&op, opcode, naddr, addr);
	gd_op_data(&op, gd->nor, SPI_MEM_DATA_IN, 1);
	ret = gd_exec(gd, &op);
	return ret ?: gd->nor->bouncebuf[0];
}
