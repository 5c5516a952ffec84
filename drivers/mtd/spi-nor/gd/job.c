// SPDX-License-Identifier: GPL-2.0
/*
 * Following a job, which is one program, erase or status write, from its start to its end.
 *
 * The core takes WIP = 0 for success. But a chip also shows that when it has ignored the
 * command, and when the job has failed. So this file looks at the write enable latch (WEL)
 * and at the error flags too. It also spaces the polls out, which the core does not.
 */
#include <linux/hrtimer.h>

#include "gd.h"

#define GD_MAX_PAUSE_US		250000U

/* Starts keeping track of a job. struct gd_job explains @flag and @erase_len. */
void gd_job_note(struct gd_nor *gd, u32 flag, u32 erase_len)
{
	gd->job = (struct gd_job){ ktime_get(), erase_len, flag, .may_run = true };
}

/*
 * Call this between a job's Write Enable and its command. A chip that is busy or silent, or
 * whose supply has dipped, would ignore the command, and only WEL shows that.
 */
int gd_job_begin(struct gd_nor *gd, u32 flag, u32 erase_len)
{
	u32 status;
	int ret;

	ret = gd_read_regs(gd, GD_WIP | GD_WEL, &status);
	if (ret)
		return ret;
	if (status != GD_WEL)
		return -EIO;

	gd_job_note(gd, flag, erase_len);
	return 0;
}

/* Returns 1 if the job has ended, 0 if it is running, and -EIO if it has failed or was ignored. */
int gd_job_poll(struct gd_nor *gd)
{
	u32 status, failed;
	int ret;

	ret = gd_read_regs(gd, GD_WIP | GD_WEL, &status);
	if (ret)
		return ret;

	/* Some chips stay busy after a failure, so a job that takes long has its flag read too. */
	if (status & GD_WIP && ktime_ms_delta(ktime_get(), gd->job.start) < MSEC_PER_SEC)
		return 0;

	ret = gd_read_regs(gd, gd->job.flag, &failed);
	if (ret)
		return ret;
	if (failed || status == GD_WEL)
		return -EIO;

	return !status;
}

/*
 * Returns how long to wait before the next poll. A real chip may take a fraction or a multiple
 * of its typical time, so the pause is a share of the time so far, which bounds how late the
 * end is seen. For example, an erase that has run for 64 ms is polled again after 1 ms. An erase
 * takes some microseconds for each byte, so its first pauses need not be shorter than that.
 */
u32 gd_job_pause_us(const struct gd_job *job)
{
	u32 us = ktime_us_delta(ktime_get(), job->start);

	us = job->erase_len ? max(us, job->erase_len) / 64 : us / 20;
	return min(us, GD_MAX_PAUSE_US);
}

/*
 * Waits for @us. It spins if the timers are too coarse, since a sleep would last a whole tick.
 * With interrupts off, as when mtdpstore writes, it spins for at most GD_MIN_SLEEP_US.
 */
void gd_pause(u32 us)
{
	if (us < GD_MIN_SLEEP_US || irqs_disabled()) {
		udelay(min(us, GD_MIN_SLEEP_US));
	} else if (us * NSEC_PER_USEC >= hrtimer_resolution) {
		usleep_range_state(us, us, TASK_IDLE);
	} else {
		ktime_t end = ktime_add_us(ktime_get(), us - GD_MIN_SLEEP_US);

		do {
			udelay(GD_MIN_SLEEP_US);
			cond_resched();
		} while (ktime_before(ktime_get(), end));
	}
}

/* The core's ready() hook, which it calls in a loop. */
int gd_ready(struct spi_nor *nor)
{
	struct gd_nor *gd = nor_to_gd(nor);
	u32 us = gd_job_pause_us(&gd->job);
	ktime_t start = ktime_get();
	int ret;

	/* Behind a slow controller, the polls are far enough apart by themselves. */
	ret = gd_job_poll(gd);
	if (!ret && ktime_us_delta(ktime_get(), start) < 4 * us)
		gd_pause(us);

	return ret;
}

/*
 * After an error, lets a job finish that may still be running. It fails only if the chip
 * stays busy. Such a wait is not repeated, so that a dead chip holds up only one request.
 */
int gd_job_finish(struct gd_nor *gd)
{
	if (!gd->job.may_run || spi_nor_wait_till_ready(gd->nor) != -ETIMEDOUT)
		return 0;

	gd->job.may_run = false;
	return -ETIMEDOUT;
}
