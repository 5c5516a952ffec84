// SPDX-License-Identifier: GPL-2.0
/* Single commands, and the time between them. */
#include <linux/delay.h>
#include <linux/hrtimer.h>
#include <linux/sched.h>

#include "gd.h"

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

int gd_cmd_at(struct spi_nor *nor, u8 opcode, u8 naddr, u32 addr)
{
	struct spi_mem_op op;

	gd_op_init(&op, opcode, naddr, addr);
	return spi_mem_exec_op(nor->spimem, &op);
}

int gd_cmd(struct spi_nor *nor, u8 opcode)
{
	return gd_cmd_at(nor, opcode, 0, 0);
}

static int gd_cmd_data(struct spi_nor *nor, u8 opcode, enum spi_mem_data_dir dir, u32 len)
{
	struct spi_mem_op op;

	gd_op_init(&op, opcode, 0, 0);
	gd_op_data(&op, nor, dir, len);
	return spi_mem_exec_op(nor->spimem, &op);
}

/* One or two bytes of @data, the low one first. */
int gd_send(struct spi_nor *nor, u8 opcode, u16 data, u32 len)
{
	nor->bouncebuf[0] = data;
	nor->bouncebuf[1] = data >> 8;
	return gd_cmd_data(nor, opcode, SPI_MEM_DATA_OUT, len);
}

/* Returns the byte or -errno. */
int gd_read_byte(struct spi_nor *nor, u8 opcode)
{
	return gd_cmd_data(nor, opcode, SPI_MEM_DATA_IN, 1) ?: nor->bouncebuf[0];
}

void gd_sleep_until(ktime_t when)
{
	/* A sleep of a whole tick would make a page program many times slower. */
	if (hrtimer_resolution > NSEC_PER_USEC &&
	    ktime_before(when, ktime_add_ms(ktime_get(), 1))) {
		while (ktime_before(ktime_get(), when)) {
			udelay(1);
			cond_resched();
		}
		return;
	}

	do {
		set_current_state(TASK_UNINTERRUPTIBLE);
	} while (schedule_hrtimeout(&when, HRTIMER_MODE_ABS));
}

/* At least @us, whatever the clock's granularity. */
void gd_sleep_us(u32 us)
{
	gd_sleep_until(ktime_add_us(ktime_get(), us + 1));
}
