// SPDX-License-Identifier: GPL-2.0
/* A job is what keeps the chip busy: one program, erase or status write. */
#include "../gd.h"

/* The longest tRS among the parts. */
#define GD_RESUME_US	1000

enum gd_progress { GD_JOB_RUNNING, GD_JOB_DONE, GD_JOB_FAILED, GD_JOB_IGNORED };

static u32 gd_error_flag(const struct gd_nor *gd, enum gd_op op)
{
	if (op == GD_WRITE_STATUS)
		return 0;

	return op == GD_PROGRAM ? gd->layout.program_error : gd->layout.erase_error;
}

/*
 * After a poll that has shown neither WIP nor WEL. A chip that is silent can read so too,
 * but only one that is really idle gives its ID. Returns 0, GD_WIP if the poll was
 * wrong, or -errno.
 */
static int gd_confirm_idle(struct gd_nor *gd)
{
	int ret;

	ret = gd_check_answers(gd);
	if (ret != -EIO)
		return ret;

	ret = gd_status_peek(gd, GD_WIP);
	return ret ?: -EIO;
}

/* Returns the job's WIP and WEL, or -errno. One bad read must not end the wait. */
static int gd_job_read_state(struct gd_nor *gd, struct gd_job *job)
{
	int bits;

	bits = gd_status_peek(gd, GD_WIP | GD_WEL);
	if (bits == GD_WEL)
		bits = gd_status_peek(gd, GD_WIP | GD_WEL);

	/* A trusted read follows every volatile write. */
	if (bits || job->is_volatile)
		return bits;

	/* Being over at the first poll is suspect, unless the bus is so slow that all pages are. */
	if (job->confirm_later && (job->seen_busy || gd->jobs.was_quick))
		return 0;

	job->confirm_later = false;
	bits = gd_confirm_idle(gd);
	if (bits || job->seen_busy)
		return bits;

	/* The chip may have missed both the command and the poll. It then still has WEL set. */
	return gd_status_peek(gd, GD_WIP | GD_WEL);
}

/*
 * Returns an enum gd_progress or -errno. Once the job is @overdue, it looks for a
 * failure while WIP is high too, since some chips keep WIP high after one.
 */
static int gd_job_poll(struct gd_nor *gd, struct gd_job *job, bool overdue)
{
	int bits, ret;

	if (ktime_before(ktime_get(), job->resumed_by))
		return GD_JOB_RUNNING;

	bits = gd_job_read_state(gd, job);
	if (bits < 0)
		return bits;

	job->seen_busy |= bits & GD_WIP;
	if (bits & GD_WIP && !overdue)
		return GD_JOB_RUNNING;

	/* An error or a lost resume may have left the erase suspended. */
	if (job->suspended_at && !(bits & GD_WIP)) {
		ret = gd_sr2_trusted(gd, gd->layout.suspended);
		if (ret < 0)
			return ret;

		job->suspended = ret;
		if (job->suspended) {
			ret = gd_resume_erase(gd);
			return ret ?: GD_JOB_RUNNING;
		}
	}

	ret = gd_status_peek(gd, gd_error_flag(gd, job->op));
	if (ret)
		return ret < 0 ? ret : GD_JOB_FAILED;
	if (bits & GD_WIP)
		return GD_JOB_RUNNING;

	/* Every command that the chip carries out clears WEL. */
	return bits & GD_WEL ? GD_JOB_IGNORED : GD_JOB_DONE;
}

/* Waits until the job has run for @us. Reads may suspend an erase meanwhile. */
static void gd_job_pause(struct gd_nor *gd, struct gd_job *job, u32 us)
{
	ktime_t when = ktime_add_us(job->start, us);

	if (job->block.len) {
		lockdep_assert_held(&gd->change_mutex);
		rt_mutex_unlock(&gd->bus_mutex);
		gd_wait_until(when);
		rt_mutex_lock(&gd->bus_mutex);
	} else {
		gd_wait_until(when);
	}
}

/*
 * Worn and cold chips exceed their datasheet, and work on a stock kernel. That
 * waits for each erasesize of a block anew, and for a chip erase by its size.
 */
static u32 gd_job_timeout_us(const struct gd_nor *gd, enum gd_op op)
{
	u32 unit = op == GD_ERASE_CHIP ? SZ_2M : gd->nor->mtd.erasesize;
	u32 waits = 1;

	if (op <= GD_ERASE_CHIP)
		waits = DIV_ROUND_UP(gd_erase_size(&gd->part, op), unit);

	return max_t(u32, waits * GD_CORE_WAIT_US, 2 * gd->part.time[op].max_us);
}

/* Returns an enum gd_progress, which is GD_JOB_RUNNING after @timeout_us, or -errno. */
static int gd_job_wait(struct gd_nor *gd, struct gd_job *job, u32 timeout_us)
{
	struct gd_history *history = &gd->jobs.history[job->op];
	const struct gd_time *time = &gd->part.time[job->op];
	bool learns = job->op != GD_PROGRAM || job->len == GD_PAGE_SIZE;
	u32 first_us = learns ? gd_poll_first(history) : 0;
	u32 us, busy_us = 0;
	int ret;

	for (;;) {
		/* Time first: a delay after the poll must not count against the chip. */
		ktime_t now = ktime_get();

		ret = gd_job_poll(gd, job, busy_us > 2 * time->typ_us);
		if (ret != GD_JOB_RUNNING)
			break;

		us = ktime_us_delta(max(now, job->start), job->start);
		if (us > timeout_us)
			return ret;
		if (us > time->max_us && busy_us <= time->max_us && !job->resumed_by)
			dev_warn_ratelimited(gd->nor->dev,
					     "still busy after the datasheet's %u ms; the flash may be wearing out\n",
					     DIV_ROUND_UP(time->max_us, 1000));

		busy_us = us;
		gd_job_pause(gd, job, gd_poll_next(job->op, time->typ_us, first_us, us));
	}

	if (ret == GD_JOB_DONE && learns)
		gd_poll_record(history, first_us, busy_us);

	return ret;
}

static int gd_job_enable(struct gd_nor *gd)
{
	int ret;

	/* If WEL rises, that also confirms the end of the last page. */
	ret = gd_write_enable(gd);
	if (ret == -EIO && gd->jobs.unconfirmed) {
		ret = gd_wait_idle(gd, GD_CORE_WAIT_US);
		if (!ret)
			ret = gd_write_enable(gd);
	}

	gd->jobs.unconfirmed = false;
	return ret;
}

static int gd_job_try(struct gd_nor *gd, struct gd_job *job)
{
	u32 timeout_us = gd_job_timeout_us(gd, job->op);
	struct gd_jobs *jobs = &gd->jobs;
	int ret;

	if (!job->is_volatile) {
		ret = gd_job_enable(gd);
		if (ret)
			return ret;
	}

	jobs->running = job;
	ret = job->send(gd, job);
	job->sent = ktime_get();
	job->start = job->sent;
	if (ret >= 0) {
		job->len = ret;
		ret = gd_job_wait(gd, job, timeout_us);

		/* To the caller, a refusal means that nothing was sent. */
		if (ret == -EOPNOTSUPP)
			ret = -EIO;
	}

	jobs->running = NULL;
	job->ignored = ret == GD_JOB_IGNORED;
	if (ret == GD_JOB_DONE) {
		jobs->unconfirmed = job->confirm_later;
		jobs->was_quick = !job->seen_busy && !job->is_volatile;
		jobs->was_suspended = false;
		return 0;
	}

	jobs->busy_until = ktime_add_us(job->start, timeout_us);
	if (ret == GD_JOB_RUNNING)
		return -ETIMEDOUT;

	return ret < 0 ? ret : -EIO;
}

/* Returns 0, -EIO if the chip flags a failure or ignores the command, or another -errno. */
int gd_job_run(struct gd_nor *gd, struct gd_job *job)
{
	u32 flag = gd_error_flag(gd, job->op);
	int ret;

	ret = gd_job_try(gd, job);

	/*
	 * The datasheet has each operation clear its flag, but some chips keep an
	 * old one until told. Programs and erases can be repeated, so find out.
	 */
	if (ret == -EIO && gd->status.live & flag && gd->layout.clear_errors_op) {
		ret = gd_wait_idle(gd, GD_CORE_WAIT_US);
		if (!ret)
			ret = gd_cmd(gd, gd->layout.clear_errors_op);
		if (!ret)
			ret = gd_job_try(gd, job);
	}

	if (!ret)
		gd->status.live &= ~flag;

	return ret;
}

/* Makes sure of the end of a job with confirm_later, if one is outstanding. */
int gd_job_confirm(struct gd_nor *gd)
{
	int ret;

	if (!gd->jobs.unconfirmed)
		return 0;

	gd->jobs.unconfirmed = false;
	ret = gd_confirm_idle(gd);
	return ret > 0 ? gd_wait_idle(gd, GD_CORE_WAIT_US) : ret;
}

/* A job that its own caller has given up on may still end, so each new caller waits for it. */
void gd_job_wait_anew(struct gd_nor *gd)
{
	ktime_t *until = &gd->jobs.busy_until;

	if (*until)
		*until = max(*until, ktime_add_us(ktime_get(), GD_CORE_WAIT_US));
}

static int gd_job_wait_for_leftover(struct gd_nor *gd)
{
	s64 left_us = ktime_us_delta(gd->jobs.busy_until, ktime_get());

	/* A silent chip reads as busy on lines that are pulled up, so always wait for a while. */
	return gd_wait_idle(gd, max_t(s64, left_us, GD_SILENCE_US));
}

static int gd_job_try_to_finish(struct gd_nor *gd)
{
	int ret;

	ret = gd_job_wait_for_leftover(gd);

	/* 04h also leaves OTP mode. */
	if (!ret)
		ret = gd_cmd(gd, SPINOR_OP_WRDI);
	if (!ret)
		ret = gd_sr2_trusted(gd, gd->layout.suspended);
	if (ret <= 0)
		return ret;

	gd->jobs.busy_until = ktime_add_us(ktime_get(), GD_CORE_WAIT_US);
	ret = gd_send_resume(gd);
	fsleep(GD_RESUME_US);
	return ret ?: -EAGAIN;
}

/*
 * Sees to the end of a job that an error or a boot loader has left running or
 * suspended. A reset would be quicker, but would leave a block half erased.
 */
int gd_job_finish_leftover(struct gd_nor *gd)
{
	int ret, tries = 0;

	do {
		ret = gd_job_try_to_finish(gd);
	} while (gd_try_again(&ret, &tries));
	if (ret)
		return ret;

	gd->jobs.busy_until = 0;
	gd->jobs.was_suspended = false;
	return 0;
}
