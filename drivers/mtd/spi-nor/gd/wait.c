// SPDX-License-Identifier: GPL-2.0
/* Waiting for the chip's self-timed operations, and suspending erases. */
#include <linux/delay.h>

#include "gd.h"

/* Polls for each typical time. A poll costs a short program more than it gains. */
#define GD_PROGRAM_POLLS	16
#define GD_ERASE_POLLS		64

#define GD_SUSPEND_TRIES	10

/* Enables the write of @op, whose command the caller sends next. */
int gd_job_prepare(struct gd_nor *gd, enum gd_op op)
{
	gd->job.op = op;
	gd->job.suspended_at = 0;
	gd->job.refuses_suspend = false;
	gd->busy_us = gd->part->time[op].max_us;

	return gd_write_enable(gd);
}

/* Returns WIP and WEL. "Idle" is confirmed: one bad read must not end a wait. */
static int gd_read_busy(struct gd_nor *gd)
{
	u32 bits;
	int ret;

	ret = gd_status_peek(gd, GD_WIP | GD_WEL, &bits);
	if (!ret && !(bits & GD_WIP))
		ret = gd_status_peek(gd, GD_WIP | GD_WEL, &bits);

	return ret ?: bits;
}

/* Returns 0 when the job is done, -EINPROGRESS while it is not, or -errno. */
static int gd_job_poll(struct gd_nor *gd)
{
	const struct gd_layout *l = gd->part->layout;
	enum gd_op op = gd->job.op;
	int busy = gd_read_busy(gd), ret;
	u32 bits;

	if (busy < 0)
		return busy;
	if (busy & GD_WIP)
		return -EINPROGRESS;

	/* A reader that met an error may have left the erase suspended. */
	if (gd->job.suspended_at) {
		ret = gd_status_read(gd, l->suspended, &bits);
		if (ret || bits)
			return ret ?: gd_job_resume(gd) ?: -EINPROGRESS;
	}

	if (op != GD_WRITE_STATUS) {
		ret = gd_status_peek(gd, op == GD_PROGRAM ? l->program_error : l->erase_error,
				     &bits);
		if (ret || bits)
			return ret ?: -EIO;
	}

	/* Every operation that the chip carries out clears WEL. */
	return busy & GD_WEL ? -ENOEXEC : 0;
}

static void gd_job_sleep(struct gd_nor *gd, u64 due)
{
	ktime_t when = ktime_add_ns(gd->job.start, due);
	bool open = gd->job.open.len;

	if (open)
		mutex_unlock(&gd->bus);
	gd_sleep_until(when);
	if (open)
		mutex_lock(&gd->bus);
}

/**
 * gd_job_wait() - sleep until the operation just sent has ended
 * @gd:		the flash
 * @len:	for a program, the number of bytes
 *
 * Return: 0, -EIO if the chip reports a failure, -ETIMEDOUT, or a bus error.
 * If the chip ignored the command: -ENOEXEC for a status write, else -EIO.
 */
int gd_job_wait(struct gd_nor *gd, u32 len)
{
	enum gd_op op = gd->job.op;
	const struct gd_time *time = &gd->part->time[op];
	u64 timeout = (u64)time->max_us * (NSEC_PER_USEC * 5 / 4);
	u64 typ = (u64)time->typ_us * NSEC_PER_USEC;
	u64 due = typ / 2, elapsed;
	u32 step = typ / GD_ERASE_POLLS;
	int ret;

	gd->job.start = ktime_get();

	/* The others get a first poll at once, which shows whether they were ignored. */
	if (op == GD_PROGRAM) {
		step = typ / GD_PROGRAM_POLLS;
		due = step * (GD_PROGRAM_POLLS / 2 * len / GD_PAGE_SIZE);
		gd_job_sleep(gd, due);
	}

	for (;;) {
		/* Time first: a delay after the poll must not count against the chip. */
		elapsed = ktime_get() - gd->job.start;
		ret = gd_job_poll(gd);
		if (ret != -EINPROGRESS)
			break;

		/* The start moves on with a resume, which the poll may have sent. */
		if (elapsed > timeout && ktime_get() - gd->job.start > timeout) {
			dev_err(gd->nor->dev, "still busy after %u ms; the flash may be worn out\n",
				DIV_ROUND_UP(time->max_us, 1000));
			gd->busy_us = 0;
			return -ETIMEDOUT;
		}

		/* Polls lie on a grid that includes the typical time, up to twice that. */
		while (due <= elapsed + NSEC_PER_USEC)
			due += due < 2 * typ ? step : due / 8;
		gd_job_sleep(gd, due);
	}

	return ret == -ENOEXEC && op != GD_WRITE_STATUS ? -EIO : ret;
}

void gd_job_failed(struct gd_nor *gd, const char *what, u32 addr, int err)
{
	dev_err_ratelimited(gd->nor->dev, "%s at %#x failed: %d\n", what, addr, err);
}

/**
 * gd_job_suspend() - make the array readable during an erase
 * @gd:		the flash
 *
 * Return: 1 if the erase is suspended and needs gd_job_resume(), 0 if it has
 * ended, -EAGAIN if the caller has to wait for that, or -errno.
 */
int gd_job_suspend(struct gd_nor *gd)
{
	struct gd_job *job = &gd->job;
	int ret, tries = 0;
	u32 bits;

	if (job->refuses_suspend)
		return -EAGAIN;

	ret = gd_read_busy(gd);
	if (ret < 0)
		return ret;

	if (ret & GD_WIP) {
		gd_sleep_until(job->next_suspend);
		job->suspended_at = ktime_get();
		ret = gd_cmd(gd->nor, gd->part->suspend_op);
		if (ret) {
			/* If it did arrive, the next reader must not find it half done. */
			gd_sleep_us(GD_SUSPEND_US);
			return ret;
		}

		do {
			job->refuses_suspend = tries++ == GD_SUSPEND_TRIES;
			if (job->refuses_suspend)
				return -EAGAIN;

			gd_sleep_us(GD_SUSPEND_US);
			ret = gd_status_peek(gd, GD_WIP, &bits);
			if (ret)
				return ret;
		} while (bits);
	}

	if (!job->suspended_at)
		return 0;

	ret = gd_status_peek(gd, gd->part->layout->suspended, &bits);
	if (ret)
		return ret;

	gd->suspends += !!bits;
	return !!bits;
}

int gd_job_resume(struct gd_nor *gd)
{
	struct gd_job *job = &gd->job;
	int ret = gd_cmd(gd->nor, gd->part->resume_op);
	ktime_t now = ktime_get();
	u64 paused = job->suspended_at ? now - job->suspended_at : 0;
	u32 spacing = (gd->part->resume_us + 1) * NSEC_PER_USEC;
	u32 share = min_t(u64, paused, NSEC_PER_SEC);

	/* WIP takes this long to rise again. */
	ndelay(200);

	/* On a slow bus tRS alone would let the readers starve the erase. */
	job->next_suspend = ktime_add_ns(now, max(spacing, share * 2 / 3));
	job->start = ktime_add_ns(job->start, paused);
	job->suspended_at = ret ? now : 0;
	return ret;
}

/* For an operation of unknown kind and age. */
int gd_wait_idle(struct gd_nor *gd, u32 timeout_us)
{
	ktime_t deadline = ktime_add_us(ktime_get(), timeout_us);
	u32 busy, pause_us = 50;
	bool late;
	int ret;

	for (;;) {
		late = !ktime_before(ktime_get(), deadline);
		ret = gd_status_read(gd, GD_WIP, &busy);
		if (ret || !busy)
			return ret;
		if (late)
			return -ETIMEDOUT;

		gd_sleep_us(pause_us);
		if (pause_us < 100 * USEC_PER_MSEC)
			pause_us += pause_us / 8;
	}
}
