// SPDX-License-Identifier: GPL-2.0
/*
 * Following a job, which is one program, erase or status write, from its start to its end.
 * A job goes through these steps:
 *
 *   Write Enable (06h)
 *   gd_job_begin()       checks WEL, and starts the clock
 *   the job's command
 *   gd_job_poll()        repeated until the job has ended
 *
 * The core takes WIP = 0 for success. That is not enough, since a chip also shows WIP = 0
 * when it has ignored the command, when the job has failed, and when it is silent with
 * MISO pulled down. So the polls here also look at WEL, at the error flags of the parts
 * that have them, and at whether the chip is answering.
 */
#include "../gd.h"

/*
 * How long a resumed job is left alone before it is polled. This is the longest tRS (the
 * least time from a resume to the next suspend) among the parts.
 */
#define GD_RESUME_US	1000

/*
 * Some chips keep WIP set after a job has failed. So once a job has run for this long,
 * each poll looks at the error flag even though the chip is still busy.
 */
#define GD_OVERDUE_US	USEC_PER_SEC

/* Returns the status bit that will show a failure of a job of this @kind, or 0 if none will. */
static u32 gd_error_flag(const struct gd_nor *gd, enum gd_job_kind kind)
{
	const struct gd_layout *l = &gd->layout;
	u32 flag = kind == GD_JOB_ERASE ? l->erase_error : l->program_error;

	if (kind >= GD_JOB_STORE)
		return 0;

	/*
	 * On some chips a flag stays set until a command clears it. If the flag is set
	 * already, it then says nothing about this job. See gd_clear_old_error().
	 */
	return l->clear_errors_op ? flag & ~gd->status.live : flag;
}

/*
 * Checks that the chip has taken the Write Enable for a new job. A busy or silent chip
 * would ignore the job's command, and nothing else would show that.
 */
static int gd_job_check_wel(struct gd_nor *gd)
{
	int ret;

	/*
	 * A busy chip ignores Write Enable, so WEL also confirms that the previous page
	 * has ended. If WEL is missing and that end is unconfirmed, the page's last poll
	 * may have been wrong. Then wait for the page, and enable again.
	 */
	ret = gd_check_wel(gd);
	if (ret == -EIO && gd->job.unconfirmed) {
		ret = gd_wait_idle(gd, GD_CORE_WAIT_US);
		if (!ret)
			ret = gd_write_enable(gd);
	}

	gd->job.unconfirmed = false;
	return ret;
}

/*
 * Starts keeping track of a new job. Call it after the job's Write Enable and before its
 * command. For a volatile status write it sends nothing, since no command may come between
 * 50h and the write.
 */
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

/* Sends Write Enable and calls gd_job_begin(), for a job that the core has not enabled. */
int gd_job_enable(struct gd_nor *gd, enum gd_job_kind kind)
{
	int ret;

	ret = gd_cmd(gd, SPINOR_OP_WREN);
	if (ret)
		return ret;

	return gd_job_begin(gd, kind);
}

/*
 * Checks a poll that has shown neither WIP nor WEL. A silent chip can read like that too,
 * but only a chip that is answering and idle gives its ID.
 *
 * Returns 0 if the chip is idle, GD_WIP if it is in fact still busy, -EIO if it is silent,
 * or another -errno.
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

/*
 * Returns the chip's WIP and WEL bits, or -errno. WIP means that the job is running, WEL
 * alone that the chip has ignored the command, and 0 that the job has ended. The last two
 * end the wait, so neither is believed on the strength of one read.
 */
static int gd_job_read_state(struct gd_nor *gd, struct gd_job *job)
{
	int bits;

	bits = gd_status_peek(gd, GD_WIP | GD_WEL);
	if (bits == GD_WEL)
		bits = gd_status_peek(gd, GD_WIP | GD_WEL);

	/* A volatile write needs no confirmation here, since a trusted read follows it. */
	if (bits || job->kind == GD_JOB_VOLATILE)
		return bits;

	/*
	 * Reading the ID after every page would cost a bus operation. So the end of a page
	 * is confirmed later, by the check of WEL for the next page or by
	 * gd_job_confirm().
	 *
	 * The exception is a page that was never seen busy, because the chip may have
	 * missed its command. That page is checked at once, unless the job before it was
	 * just as quick: on a slow bus, every page is over by its first poll.
	 */
	job->unconfirmed = job->kind == GD_JOB_PAGE && (job->seen_busy || job->was_quick);
	if (job->unconfirmed)
		return 0;

	bits = gd_confirm_idle(gd);
	if (bits || job->seen_busy)
		return bits;

	/*
	 * The job was never seen busy, so a spell of silence may have covered both the
	 * command and the poll. A chip that has missed the command still has WEL set, so
	 * read WEL again now that the chip answers.
	 */
	return gd_status_peek(gd, GD_WIP | GD_WEL);
}

/* Does the work of gd_job_poll(), apart from the bookkeeping after an error. */
static int gd_job_check(struct gd_nor *gd, struct gd_job *job)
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

	/* A finished job clears WEL. If WEL is still set, the chip has ignored the command. */
	job->ignored = bits & GD_WEL;
	if (job->ignored)
		return -EIO;

	job->was_quick = !job->seen_busy && job->kind != GD_JOB_VOLATILE;
	job->busy_until = 0;
	return 1;
}

/*
 * Polls the job once. Returns 1 if it has ended, 0 if it is running, -EIO if the chip has
 * flagged a failure or ignored the command, or another -errno. After an error the job
 * counts as possibly still running, so that the recovery waits for it.
 */
int gd_job_poll(struct gd_nor *gd)
{
	int ret;

	ret = gd_job_check(gd, &gd->job);
	if (ret >= 0)
		return ret;

	gd->job.unconfirmed = false;
	gd->job.busy_until = gd_in_us(GD_CORE_WAIT_US);

	/*
	 * Only the poll was refused; the job's command has gone out. -EOPNOTSUPP would tell
	 * the caller that nothing had started.
	 */
	return ret == -EOPNOTSUPP ? -EIO : ret;
}

/*
 * The core's ready() hook. It is gd_job_poll() with a pause if the job is still running,
 * because the core calls the hook in a loop that has no pause of its own.
 */
int gd_ready(struct spi_nor *nor)
{
	struct gd_nor *gd = nor_to_gd(nor);
	u32 pause = gd_poll_pause(gd_us_since(gd->job.start));
	ktime_t next;
	int ret;

	/* An erase takes so long that even its first pauses may as well be sleeps. */
	if (gd->job.kind == GD_JOB_ERASE)
		pause = max_t(u32, pause, GD_SURE_SLEEP_US);

	next = gd_in_us(pause);
	ret = gd_job_poll(gd);
	if (!ret)
		gd_wait_until(next);

	return ret;
}

/*
 * Waits for a job that the driver has started itself, with the same time limit as the core
 * has for its jobs. Returns 0, -ETIMEDOUT, or an error of gd_job_poll().
 */
int gd_job_wait(struct gd_nor *gd)
{
	bool is_late;
	int ret;

	do {
		/*
		 * Read the clock before the poll. The other way round, a task that is
		 * preempted between the two would time out on a job that has ended.
		 */
		is_late = ktime_after(ktime_get(), gd->job.busy_until);
		ret = gd_ready(gd->nor);
	} while (!ret && !is_late);

	return ret ? min(ret, 0) : -ETIMEDOUT;
}

/*
 * Confirms the end of the last page, where no further page follows whose Write Enable
 * would do that. If the chip turns out to be still busy, waits for it.
 */
int gd_job_confirm(struct gd_nor *gd)
{
	int ret;

	if (!gd->job.unconfirmed)
		return 0;

	gd->job.unconfirmed = false;
	ret = gd_confirm_idle(gd);
	return ret > 0 ? gd_wait_idle(gd, GD_CORE_WAIT_US) : ret;
}

/*
 * Notes that the last job may still be running or suspended, and gives it as much time
 * from now as a new job would get.
 */
void gd_job_restart_timeout(struct gd_nor *gd)
{
	gd->job.ignored = false;
	gd->job.busy_until = gd_in_us(GD_CORE_WAIT_US);
}

/*
 * Notes the bank (EAR) of a job that has just been suspended, so that gd_job_resume() can
 * put it back. A read during the suspension may change EAR, and GD25Q256E's datasheet does
 * not say whether the resumed job stays in its own bank or follows EAR.
 */
int gd_job_note_bank(struct gd_nor *gd)
{
	int ret;

	ret = gd->job.bank == GD_NOT_KNOWN ? gd_ear_get(gd) : gd->job.bank;
	if (ret < 0)
		return ret;

	gd->job.bank = ret;
	return 0;
}

/* Resumes a suspended job, after selecting the bank that has been noted for it, if any. */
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

/*
 * Waits until the chip is idle. If the chip then has a suspended job, resumes the job and
 * returns -EAGAIN, so that the caller waits again.
 */
static int gd_job_try_to_finish(struct gd_nor *gd)
{
	s64 left_us = ktime_us_delta(gd->job.busy_until, ktime_get());
	int ret;

	/*
	 * Wait for a while even if no job should be running. A silent chip reads as busy
	 * if MISO is pulled up, and may come back.
	 */
	ret = gd_wait_idle(gd, max_t(s64, left_us, GD_SILENCE_US));

	/* Write Disable also takes GM25VQ64C out of OTP mode, where a job may have left it. */
	if (!ret)
		ret = gd_cmd(gd, SPINOR_OP_WRDI);
	if (!ret)
		ret = gd_sr2_trusted(gd, gd->layout.suspended);
	if (ret <= 0)
		return ret;

	gd_job_restart_timeout(gd);
	ret = gd_job_resume(gd);
	fsleep(GD_RESUME_US);
	return ret ?: -EAGAIN;
}

/*
 * Lets a job finish that an error or a boot loader has left running or suspended. A reset
 * would be quicker, but could leave a block half erased.
 */
int gd_job_finish_leftover(struct gd_nor *gd)
{
	int ret, tries = 0;

	/* The driver's last job has ended, so its bank does not apply to what is found now. */
	if (!gd->job.busy_until)
		gd->job.bank = GD_NOT_KNOWN;

	do {
		ret = gd_job_try_to_finish(gd);
	} while (gd_try_again(&ret, &tries));
	if (!ret)
		gd->job.busy_until = 0;

	return ret;
}
