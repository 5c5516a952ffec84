// SPDX-License-Identifier: GPL-2.0
/*
 * Single commands. Their data goes through the core's bounce buffer.
 *
 * SPI acknowledges nothing. A chip that has lost its supply, or that a multiplexer has cut
 * off, is "silent": it misses commands and reads as 00h or FFh, which are both valid register
 * values. But it cannot give its ID, so that serves as proof that the chip is listening.
 */
#include "gd.h"

/*
 * Sends @op with up to @len bytes of data. Returns how many bytes the controller has moved,
 * -EOPNOTSUPP if it cannot send this command, or another -errno.
 */
int gd_transfer(struct spi_nor *nor, const struct gd_op *op, enum spi_mem_data_dir dir, u32 len)
{
	struct spi_mem_op mem_op = {
		.cmd = { .nbytes = 1, .opcode = op->opcode },
		.addr = { .nbytes = op->naddr, .val = op->addr },
		.dummy.nbytes = op->ndummy,
		.data = { .dir = dir, .nbytes = len, .buf.in = len ? nor->bouncebuf : NULL },
	};
	int ret = 0;

	spi_nor_spimem_setup_op(nor, &mem_op, op->proto ?: SNOR_PROTO_1_1_1);
	if (len && op->naddr)
		ret = spi_mem_adjust_op_size(nor->spimem, &mem_op);
	if (!ret)
		ret = spi_mem_exec_op(nor->spimem, &mem_op);
	if (ret == -ENOTSUPP)
		return -EOPNOTSUPP;

	return ret ?: mem_op.data.nbytes;
}

/* Reads all of @len bytes, at most a page. With a small FIFO, that takes several commands. */
int gd_fetch(struct gd_nor *gd, const struct gd_op *op, u32 len, u8 *buf)
{
	struct gd_op rest = *op;
	int done;

	for (; len; len -= done) {
		done = gd_transfer(gd->nor, &rest, SPI_MEM_DATA_IN, len);
		if (done <= 0)
			return done ?: -EIO;

		memcpy(buf, gd->nor->bouncebuf, done);
		buf += done;
		rest.addr += done;
	}

	return 0;
}

int gd_cmd(struct gd_nor *gd, u8 opcode)
{
	return gd_transfer(gd->nor, &(struct gd_op){ opcode }, SPI_MEM_NO_DATA, 0);
}

int gd_read_byte(struct gd_nor *gd, u8 opcode, u8 *value)
{
	return gd_fetch(gd, &(struct gd_op){ opcode }, 1, value);
}

/* Fails with -EIO unless the chip gives its manufacturer's ID. A busy chip does not. */
int gd_check_id(struct gd_nor *gd)
{
	int ret;
	u8 id;

	ret = gd_read_byte(gd, SPINOR_OP_RDID, &id);
	if (ret)
		return ret;

	return id == gd->part->id[0] ? 0 : -EIO;
}

/*
 * Sends a command whose effect no register shows, and makes sure that it arrives. A spell of
 * silence that covered both copies would also cover the ID between them.
 */
int gd_cmd_twice(struct gd_nor *gd, u8 opcode)
{
	int ret;

	ret = gd_cmd(gd, opcode);
	if (!ret)
		ret = gd_check_id(gd);
	if (!ret)
		ret = gd_cmd(gd, opcode);

	return ret;
}

/* Reads each status register that has bits in @mask once, and returns those bits in *@status. */
int gd_read_regs(struct gd_nor *gd, u32 mask, u32 *status)
{
	int reg, ret = 0;
	u8 value = 0;

	/* GM25VQ64C's fourth register comes first, which also gets the chip out of OTP mode. */
	*status = 0;
	for (reg = GD_NUM_REGS - 1; reg >= 0 && !ret; reg--) {
		if (!gd->layout->read_op[reg] || !(mask & GD_REG_BITS(reg)))
			continue;

		if (reg == GD_SR_OTP)
			ret = gd_cmd(gd, GD_OP_ENTER_OTP);
		if (!ret)
			ret = gd_read_byte(gd, gd->layout->read_op[reg], &value);
		if (!ret && reg == GD_SR_OTP)
			ret = gd_cmd_twice(gd, SPINOR_OP_WRDI);

		*status |= (u32)value << (8 * reg) & mask;
	}

	return ret;
}
