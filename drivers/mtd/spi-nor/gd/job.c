// SPDX-License-Identifier: GPL-2.0
/* Runs one of the chip's self-timed operations: from GD_READY to GD_BUSY and back. */
#include <linux/math64.h>
#include <linux/sizes.h>

#include "gd.h"

/* Polls for each typical time. A poll costs a short program more than it gains. */
#define GD_PROGRAM_POLLS	24
#define GD_ERASE_POLLS		64

/* About one bus operation. */
#define GD_FINEST_STEP_NS	2000

#define GD_LATE_STEP_NS		(100 * NSEC_PER_MSEC)

enum gd_progress { GD_JOB_RUNNING, GD_JOB_DONE, GD_JOB_FAILED, GD_JOB_IGNORED };

static u32 gd_error_flag(const struct gd_nor *gd, enum gd_op op)
{
	if (op == GD_WRITE_STATUS)
		return 0;

	return op == GD_PROGRAM ? gd->layout.program_error : gd->layout.erase_error;
}

/* WIP may rise late after a resume. It has to be up by the time of the next suspend. */
static bool gd_is_resuming(const struct gd_nor *gd, const struct gd_job *job)
{
	return job->resumed_at &&
	       ktime_before(ktime_get(), ktime_add_us(job->resumed_at, gd->part.resume_us));
}

/*
 * A chip without power can read as idle, and its array as all zeros, which any
 * program seems to have taken in. Only one that is really idle gives its ID.
 */
static int gd_confirm_idle_by_id(struct gd_nor *gd, u32 *bits)
{
	int ret;
	u8 id;

	ret = gd_read_byte(gd, SPINOR_OP_RDID, 0, 0, &id);
	if (ret || id == gd->part.id[0])
		return ret;

	ret = gd_status_peek(gd, GD_WIP | GD_WEL, bits);
	if (ret)
		return ret;

	return *bits & GD_WIP ? 0 : -EIO;
}

/* With @overdue it looks for a failure while WIP is high, as some chips keep it then. */
static int gd_job_poll(struct gd_nor *gd, struct gd_job *job, bool overdue,
		       enum gd_progress *progress)
{
	bool resuming = gd_is_resuming(gd, job);
	u32 bits, failed;
	int ret;

	*progress = GD_JOB_RUNNING;

	ret = gd_status_peek(gd, GD_WIP | GD_WEL, &bits);
	if (ret || resuming)
		return ret;

	/* One bad read must not end the wait. */
	if (!(bits & GD_WIP) && job->verify)
		ret = gd_confirm_idle_by_id(gd, &bits);
	else if (!(bits & GD_WIP))
		ret = gd_status_peek(gd, GD_WIP | GD_WEL, &bits);
	if (ret || (bits & GD_WIP && !overdue))
		return ret;

	/* A reader that met an error may have left the erase suspended. */
	if (gd->state == GD_SUSPENDED && !(bits & GD_WIP))
		return gd_suspended_to_busy(gd);

	ret = gd_status_peek(gd, gd_error_flag(gd, job->op), &failed);
	if (ret)
		return ret;

	/* Every operation that the chip carries out clears WEL. */
	if (failed)
		*progress = GD_JOB_FAILED;
	else if (!(bits & GD_WIP))
		*progress = bits & GD_WEL ? GD_JOB_IGNORED : GD_JOB_DONE;

	return 0;
}

/* Sleeps until the job has run for @ns. Reads may suspend an erase meanwhile. */
static void gd_job_sleep(struct gd_nor *gd, struct gd_job *job, u64 ns)
{
	ktime_t when = ktime_add_ns(job->began, job->paused_ns + ns);

	if (!job->block.len) {
		gd_sleep_until(when);
		return;
	}

	lockdep_assert_held(&gd->change_mutex);
	rt_mutex_unlock(&gd->bus_mutex);
	gd_sleep_until(when);
	rt_mutex_lock(&gd->bus_mutex);
}

/*
 * Worn and cold chips exceed their datasheet, and work on a stock kernel. That
 * waits for each erasesize of a block in turn, and for a chip erase by its size.
 */
static u64 gd_job_limit_ns(const struct gd_nor *gd, enum gd_op op)
{
	u32 unit = op == GD_ERASE_CHIP ? SZ_2M : gd->nor->mtd.erasesize;
	u32 waits = 1;

	if (op <= GD_ERASE_CHIP)
		waits = DIV_ROUND_UP(gd_erase_size(&gd->part, op), unit);

	return max_t(u64, waits * GD_CORE_WAIT_US, 2 * gd->part.time[op].max_us) * NSEC_PER_USEC;
}

static bool gd_job_timed_out(struct gd_nor *gd, struct gd_job *job, u64 running_ns)
{
	u32 max_us = gd->part.time[job->op].max_us;

	running_ns -= min(running_ns, job->doubtful_ns);
	if (running_ns <= (u64)max_us * NSEC_PER_USEC)
		return false;

	if (!job->is_late)
		dev_warn_ratelimited(gd->nor->dev,
				     "still busy after the datasheet's %u ms; the flash may be wearing out\n",
				     DIV_ROUND_UP(max_us, 1000));
	job->is_late = true;

	return running_ns > gd_job_limit_ns(gd, job->op);
}

/**
 * struct gd_schedule - when to poll, in nanoseconds of the job's running time
 * @typical:	the datasheet's time
 * @first:	the first poll
 * @due:	the next poll
 * @step:	from there to the one after
 * @last_busy:	the latest poll that found the job running, or 0
 */
struct gd_schedule {
	u64 typical, first, due, step, last_busy;
};

/* All but a program get a first poll at once, which shows whether they were ignored. */
static void gd_schedule_init(struct gd_schedule *s, const struct gd_nor *gd,
			     const struct gd_job *job)
{
	*s = (struct gd_schedule){ .typical = (u64)gd->part.time[job->op].typ_us * NSEC_PER_USEC };
	if (job->op != GD_PROGRAM)
		return;

	s->due = gd_pace_first_poll(&gd->pace) ?: s->typical / 2;
	s->due = s->due * job->len / GD_PAGE_SIZE;
	s->first = s->due;
}

static void gd_schedule_next(struct gd_schedule *s, const struct gd_job *job, u64 running_ns)
{
	s->last_busy = s->due;

	/* A page is expected to end just after the first poll. If not, back off. */
	if (job->op == GD_PROGRAM && running_ns < 2 * s->typical) {
		u64 coarsest = div_u64(s->typical, GD_PROGRAM_POLLS);

		s->due = running_ns + s->step + GD_FINEST_STEP_NS;
		s->step = min(4 * s->step + GD_FINEST_STEP_NS, coarsest);
		return;
	}

	/* The others lie on a grid that includes the typical time, up to twice that. */
	s->due = max(s->due, s->typical / 2);
	while (s->due <= running_ns + GD_FINEST_STEP_NS) {
		if (s->due < 2 * s->typical)
			s->due += s->typical / GD_ERASE_POLLS;
		else
			s->due += min_t(u64, s->due / 8, GD_LATE_STEP_NS);
	}
}

static int gd_job_wait(struct gd_nor *gd, struct gd_job *job, enum gd_progress *progress)
{
	struct gd_schedule s;
	u64 running_ns = 0, paused_ns;
	int ret;

	gd_schedule_init(&s, gd, job);
	for (;;) {
		/* The last poll has itself taken the finest step. */
		if (s.due > running_ns + GD_FINEST_STEP_NS)
			gd_job_sleep(gd, job, s.due);

		/* Time first: a delay after the poll must not count against the chip. */
		running_ns = ktime_get() - job->began - job->paused_ns;
		paused_ns = job->paused_ns;
		ret = gd_job_poll(gd, job, running_ns > 2 * s.typical, progress);
		if (ret || *progress != GD_JOB_RUNNING)
			break;

		/* The poll may have ended a pause that a reader left. */
		running_ns -= min(running_ns, job->paused_ns - paused_ns);
		if (gd_job_timed_out(gd, job, running_ns))
			return -ETIMEDOUT;

		gd_schedule_next(&s, job, running_ns);
	}

	if (*progress != GD_JOB_DONE || job->op != GD_PROGRAM || job->len != GD_PAGE_SIZE)
		return ret;

	if (s.last_busy)
		gd_pace_was_early(&gd->pace, s.first, s.last_busy);
	else
		gd_pace_was_late(&gd->pace, s.first);

	return 0;
}

static int gd_job_try(struct gd_nor *gd, struct gd_job *job)
{
	enum gd_progress progress = GD_JOB_RUNNING;
	int ret;

	ret = gd_write_enable(gd);
	if (ret)
		return ret;

	gd->state = GD_BUSY;
	gd->job = job;
	job->ear = GD_NOT_KNOWN;
	job->paused_ns = 0;
	job->doubtful_ns = 0;

	ret = job->send(gd, job);
	job->began = ktime_get();
	if (!ret)
		ret = gd_job_wait(gd, job, &progress);

	gd->job = NULL;
	job->ignored = progress == GD_JOB_IGNORED;
	if (!ret && progress == GD_JOB_DONE) {
		gd->state = GD_READY;
		return 0;
	}

	/* Whoever comes next waits for what may be left of it. */
	gd->state = GD_UNKNOWN;
	gd->leftover_ear = job->ear;
	gd->busy_until = ktime_add_ns(job->began, job->paused_ns + gd_job_limit_ns(gd, job->op));
	return ret ?: -EIO;
}

/* A send method for a job that is its opcode and address alone. */
int gd_job_send_command(struct gd_nor *gd, struct gd_job *job)
{
	return gd_cmd_at(gd, job->opcode, job->naddr, job->addr);
}

/**
 * gd_job_run() - enable writing, send the job's command and wait for its end
 * @gd:		the flash
 * @job:	its kind, its send method, and what that needs; the rest zero
 *
 * Return: 0; -EIO if the chip flags a failure or ignores the command;
 * -ETIMEDOUT; or as gd_exec().
 */
int gd_job_run(struct gd_nor *gd, struct gd_job *job)
{
	u32 flag = gd_error_flag(gd, job->op);
	bool flagged_before = gd->status & flag;
	int ret;

	ret = gd_job_try(gd, job);

	/*
	 * The datasheet has each operation clear its flag, but some chips keep an
	 * old one until told. Programs and erases can be repeated, so find out.
	 */
	if (ret == -EIO && flagged_before && gd->layout.clear_errors_op) {
		ret = gd_wait_idle(gd, GD_CORE_WAIT_US);
		if (ret)
			return ret;

		ret = gd_cmd(gd, gd->layout.clear_errors_op);
		if (ret)
			return ret;

		ret = gd_job_try(gd, job);
	}

	if (!ret)
		gd->status &= ~flag;

	return ret;
}
