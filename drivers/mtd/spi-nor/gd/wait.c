// SPDX-License-Identifier: GPL-2.0
/* Waiting for the chip's self-timed operations, and suspending erases. */
#include <linux/delay.h>
#include <linux/math64.h>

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

/* Polls lie on a grid that includes the typical time, and thin out beyond twice that. */
static u64 gd_next_poll(u64 typ, u32 polls, u64 elapsed)
{
	if (elapsed >= 2 * typ)
		return elapsed + elapsed / 8;

	return div_u64(typ * (div64_u64(elapsed * polls, typ) + 1), polls);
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
	u32 polls = op == GD_PROGRAM ? GD_PROGRAM_POLLS : GD_ERASE_POLLS;
	u64 typ = (u64)time->typ_us * NSEC_PER_USEC;
	u64 timeout = (u64)time->max_us * (NSEC_PER_USEC * 5 / 4);
	u64 first = op == GD_PROGRAM ? typ / 2 * len / GD_PAGE_SIZE : typ / 2;
	u64 due = op == GD_PROGRAM ? first : 0;	/* the others show at once if ignored */
	u64 elapsed;
	int ret;

	gd->job.start = ktime_get();
	for (;;) {
		if (due)
			gd_job_sleep(gd, due);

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

		due = max(first, gd_next_poll(typ, polls, elapsed + NSEC_PER_USEC));
	}

	return ret == -ENOEXEC && op != GD_WRITE_STATUS ? -EIO : ret;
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
	u64 spacing = (gd->part->resume_us + 1) * NSEC_PER_USEC;

	/* WIP takes this long to rise again. */
	ndelay(200);

	/* On a slow bus tRS alone would let the readers starve the erase. */
	job->next_suspend = ktime_add_ns(now, max(spacing, div_u64(paused * 2, 3)));
	job->start = ktime_add_ns(job->start, paused);
	job->suspended_at = ret ? now : 0;
	return ret;
}

/* For an operation of unknown kind and age. */
int gd_wait_idle(struct gd_nor *gd, u32 timeout_us)
{
	ktime_t start = ktime_get();
	s64 elapsed;
	u32 busy;
	int ret;

	for (;;) {
		elapsed = ktime_us_delta(ktime_get(), start);
		ret = gd_status_read(gd, GD_WIP, &busy);
		if (ret || !busy)
			return ret;
		if (elapsed >= timeout_us)
			return -ETIMEDOUT;

		gd_sleep_us(clamp_t(u32, elapsed >> 3, 50, 100 * USEC_PER_MSEC));
	}
}
