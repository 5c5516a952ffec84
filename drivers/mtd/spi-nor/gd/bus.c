// SPDX-License-Identifier: GPL-2.0
/* Single commands, and the time between them. */
#include <linux/delay.h>
#include <linux/hrtimer.h>
#include <linux/sched.h>

#include "gd.h"

int gd_exec(struct spi_nor *nor, struct spi_mem_op op)
{
	/* Some controllers take a bus width as a sign that the phase exists. */
	if (!op.addr.nbytes)
		op.addr.buswidth = 0;
	if (!op.dummy.nbytes)
		op.dummy.buswidth = 0;

	return spi_mem_exec_op(nor->spimem, &op);
}

int gd_cmd(struct spi_nor *nor, u8 opcode)
{
	return gd_exec(nor, GD_OP(opcode, 0, 0, 0, SPI_MEM_OP_NO_DATA));
}

/* Returns the byte or -errno. */
int gd_read_byte(struct spi_nor *nor, u8 opcode)
{
	return gd_exec(nor, GD_OP(opcode, 0, 0, 0, SPI_MEM_OP_DATA_IN(1, nor->bouncebuf, 1))) ?:
	       nor->bouncebuf[0];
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
