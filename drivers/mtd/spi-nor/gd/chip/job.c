// SPDX-License-Identifier: GPL-2.0
/*
 * A job is what keeps the chip busy: one program, erase or status write. It begins with
 * gd_job_begin(), then comes its command, and then it is polled until it ends.
 */
#include "../gd.h"

/* The longest tRS among the parts. */
#define GD_RESUME_US	1000

/* After so long, a job may have failed on a chip that then keeps WIP high. */
#define GD_OVERDUE_US	USEC_PER_SEC

static u32 gd_error_flag(const struct gd_nor *gd, enum gd_job_kind kind)
{
	const struct gd_layout *l = &gd->layout;
	u32 flag = kind == GD_JOB_ERASE ? l->erase_error : l->program_error;

	if (kind >= GD_JOB_STORE)
		return 0;

	/* Where an old flag may stay set, it says nothing of this job: see gd_clear_old_error(). */
	return l->clear_errors_op ? flag & ~gd->status.live : flag;
}

/* A chip that is busy or absent would ignore the command without a word, so check WEL. */
static int gd_job_check_wel(struct gd_nor *gd)
{
	int ret;

	/* If WEL has risen, that also confirms the end of the last page. */
	ret = gd_check_wel(gd);
	if (ret == -EIO && gd->job.unconfirmed) {
		ret = gd_wait_idle(gd, GD_CORE_WAIT_US);
		if (!ret)
			ret = gd_write_enable(gd);
	}

	gd->job.unconfirmed = false;
	return ret;
}

/* Comes between a job's write enable and its command. */
int gd_job_begin(struct gd_nor *gd, enum gd_job_kind kind)
{
	struct gd_job *job = &gd->job;
	int ret;

	ret = kind == GD_JOB_VOLATILE ? 0 : gd_job_check_wel(gd);
	if (ret)
		return ret;

	job->kind = kind;
	job->flag = gd_error_flag(gd, kind);
	job->bank = GD_NOT_KNOWN;
	job->seen_busy = false;
	job->ignored = false;
	job->start = ktime_get();
	job->busy_until = ktime_add_us(job->start, GD_CORE_WAIT_US);
	return 0;
}

/* The same, for a job whose write enable is ours to send. */
int gd_job_enable(struct gd_nor *gd, enum gd_job_kind kind)
{
	int ret;

	ret = gd_cmd(gd, SPINOR_OP_WREN);
	if (ret)
		return ret;

	return gd_job_begin(gd, kind);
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
	if (bits || job->kind == GD_JOB_VOLATILE)
		return bits;

	/*
	 * The next page's write enable confirms the end of this one, which saves a bus
	 * operation. But being over at the first poll is suspect, unless all pages are.
	 */
	job->unconfirmed = job->kind == GD_JOB_PAGE && (job->seen_busy || job->was_quick);
	if (job->unconfirmed)
		return 0;

	bits = gd_confirm_idle(gd);
	if (bits || job->seen_busy)
		return bits;

	/* The chip may have missed both the command and the poll. It then still has WEL set. */
	return gd_status_peek(gd, GD_WIP | GD_WEL);
}

static int gd_job_look(struct gd_nor *gd, struct gd_job *job)
{
	int bits, ret;

	bits = gd_job_read_state(gd, job);
	if (bits < 0)
		return bits;

	job->seen_busy |= bits & GD_WIP;
	if (bits & GD_WIP && gd_us_since(job->start) < GD_OVERDUE_US)
		return 0;

	ret = gd_status_peek(gd, job->flag);
	if (ret)
		return ret < 0 ? ret : -EIO;
	if (bits & GD_WIP)
		return 0;

	/* Every command that the chip carries out clears WEL. */
	job->ignored = bits & GD_WEL;
	if (job->ignored)
		return -EIO;

	job->was_quick = !job->seen_busy && job->kind != GD_JOB_VOLATILE;
	job->busy_until = 0;
	return 1;
}

/*
 * Looks at the job once. Returns 1 if it is done, 0 if it is running, -EIO if the chip has
 * flagged a failure or ignored the command, or another -errno.
 */
int gd_job_poll(struct gd_nor *gd)
{
	int ret;

	ret = gd_job_look(gd, &gd->job);
	if (ret >= 0)
		return ret;

	gd->job.unconfirmed = false;
	gd->job.busy_until = gd_in_us(GD_CORE_WAIT_US);

	/* To the caller, a refusal means that nothing was sent. */
	return ret == -EOPNOTSUPP ? -EIO : ret;
}

/* As gd_job_poll(), but pauses if the job is running. The core would poll without a pause. */
int gd_ready(struct spi_nor *nor)
{
	struct gd_nor *gd = nor_to_gd(nor);
	u32 pause = gd_poll_pause(gd_us_since(gd->job.start));
	ktime_t next;
	int ret;

	/* An erase is long enough for every pause to be a sleep. */
	if (gd->job.kind == GD_JOB_ERASE)
		pause = max_t(u32, pause, GD_SURE_SLEEP_US);

	next = gd_in_us(pause);
	ret = gd_job_poll(gd);
	if (!ret)
		gd_wait_until(next);

	return ret;
}

/* Waits for a job of our own as the core waits for its jobs. Returns 0 or -errno. */
int gd_job_wait(struct gd_nor *gd)
{
	bool is_late;
	int ret;

	do {
		/* Time first: a delay after the poll must not count against the chip. */
		is_late = ktime_after(ktime_get(), gd->job.busy_until);
		ret = gd_ready(gd->nor);
	} while (!ret && !is_late);

	return ret ? min(ret, 0) : -ETIMEDOUT;
}

/* Makes sure of the end of a page that no write enable has followed. */
int gd_job_confirm(struct gd_nor *gd)
{
	int ret;

	if (!gd->job.unconfirmed)
		return 0;

	gd->job.unconfirmed = false;
	ret = gd_confirm_idle(gd);
	return ret > 0 ? gd_wait_idle(gd, GD_CORE_WAIT_US) : ret;
}

/* The last job may still be running or suspended, and is to be waited for as long as a new one. */
void gd_job_is_not_over(struct gd_nor *gd)
{
	gd->job.ignored = false;
	gd->job.busy_until = gd_in_us(GD_CORE_WAIT_US);
}

/* For a job that has just been suspended. The datasheet does not say that it keeps its bank. */
int gd_job_note_bank(struct gd_nor *gd)
{
	int ret;

	ret = gd->job.bank == GD_NOT_KNOWN ? gd_ear_get(gd) : gd->job.bank;
	if (ret < 0)
		return ret;

	gd->job.bank = ret;
	return 0;
}

/* Resumes a suspended job, in the bank that has been noted for it. */
int gd_job_resume(struct gd_nor *gd)
{
	int ret;

	if (gd->job.bank != GD_NOT_KNOWN) {
		ret = gd_ear_set(gd, gd->job.bank);
		if (ret)
			return ret;
	}

	return gd_cmd(gd, gd->layout.resume_op);
}

static int gd_job_try_to_finish(struct gd_nor *gd)
{
	s64 left_us = ktime_us_delta(gd->job.busy_until, ktime_get());
	int ret;

	/* A silent chip reads as busy on lines that are pulled up, so always wait for a while. */
	ret = gd_wait_idle(gd, max_t(s64, left_us, GD_SILENCE_US));

	/* 04h also leaves OTP mode. */
	if (!ret)
		ret = gd_cmd(gd, SPINOR_OP_WRDI);
	if (!ret)
		ret = gd_sr2_trusted(gd, gd->layout.suspended);
	if (ret <= 0)
		return ret;

	gd_job_is_not_over(gd);
	ret = gd_job_resume(gd);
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

	if (!gd->job.busy_until)
		gd->job.bank = GD_NOT_KNOWN;

	do {
		ret = gd_job_try_to_finish(gd);
	} while (gd_try_again(&ret, &tries));
	if (!ret)
		gd->job.busy_until = 0;

	return ret;
}
