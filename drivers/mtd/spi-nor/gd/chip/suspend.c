// SPDX-License-Identifier: GPL-2.0
/* Suspending an erase for a read, so often that reads are quick and the erase still ends. */
#include "../gd.h"

/* tSUS. GD25Q127C in low power mode takes 50 us, and so three tries. */
#define GD_SUSPEND_US		20
#define GD_SUSPEND_TRIES	10

/* A bit that reads as 1 lets the erase go on, so only a 0 has to be confirmed. */
static int gd_is_still_set(struct gd_nor *gd, u32 bits)
{
	int ret;

	ret = gd_status_peek(gd, bits);
	if (ret)
		return ret;

	return gd_status_peek(gd, bits);
}

/* Returns GD_WIP once the erase may be suspended again, 0 if it is over first, or -errno. */
static int gd_wait_for_next_suspend(struct gd_nor *gd, struct gd_job *job)
{
	ktime_t poll = job->resumed_by;
	int ret;

	for (;;) {
		gd_wait_until(poll);
		ret = gd_is_still_set(gd, GD_WIP);
		poll = ktime_get();
		if (ret <= 0 || !ktime_before(poll, job->next_suspend))
			return ret;

		poll = ktime_add_us(poll, gd_poll_pause(gd_us_since(job->start)));
		poll = min(poll, job->next_suspend);
	}
}

static int gd_send_suspend(struct gd_nor *gd, struct gd_job *job)
{
	int tries, ret;

	job->suspended_at = ktime_get();
	ret = gd_cmd(gd, gd->part.suspend_op);
	if (ret == -EOPNOTSUPP)
		return -EAGAIN;

	/* From here on, whoever finds WIP low has to look at the suspend bit. */
	job->suspended = true;
	if (ret) {
		/* If it did arrive, the next reader must not find it half done. */
		gd_delay(3 * GD_SUSPEND_US);
		return ret;
	}

	for (tries = 0; tries < GD_SUSPEND_TRIES; tries++) {
		gd_delay(GD_SUSPEND_US);
		ret = gd_status_peek(gd, GD_WIP);
		if (ret <= 0)
			return ret;
	}

	return -EAGAIN;
}

/*
 * Makes @range readable while an erase runs. gd_resume_erase() follows a success.
 * Returns -EAGAIN if the erase has to end first.
 */
int gd_suspend_erase(struct gd_nor *gd, struct gd_range range)
{
	struct gd_job *job = gd->jobs.running;
	int ret;

	if (job->ignores_suspend || gd_range_overlaps(job->block, range))
		return -EAGAIN;

	ret = gd_wait_for_next_suspend(gd, job);
	if (ret > 0)
		ret = gd_send_suspend(gd, job);

	job->ignores_suspend = ret == -EAGAIN;
	if (ret || !job->suspended || gd->jobs.was_suspended)
		return ret;

	ret = gd_ear_get(gd);
	if (ret < 0)
		return ret;

	gd->jobs.was_suspended = true;
	gd->jobs.ear = ret;
	return 0;
}

int gd_send_resume(struct gd_nor *gd)
{
	int ret;

	/* The datasheet does not say that a suspended erase remembers its bank. */
	if (gd->jobs.was_suspended) {
		ret = gd_ear_set(gd, gd->jobs.ear);
		if (ret)
			return ret;
	}

	return gd_cmd(gd, gd->part.resume_op);
}

/*
 * The erase now runs for tRS, and for as long as it was suspended, so that reads
 * can at most halve its speed. But a resume may cost it all of tRS (GD25Q32E,
 * note 3 to the AC table), so once it is late it gets twice that on top.
 */
static void gd_note_resume(struct gd_nor *gd, struct gd_job *job)
{
	u32 resume_ns = (gd->part.resume_us + 1) * NSEC_PER_USEC;
	ktime_t now = ktime_get(), paused = now - job->suspended_at;

	job->start += paused;
	job->suspended_at = now;
	job->resumed_by = ktime_add_ns(now, resume_ns);
	job->next_suspend = max(job->resumed_by, now + paused);
	if (gd_us_since(job->sent) > gd->part.time[job->op].typ_us / 2 * 3)
		job->next_suspend = ktime_add_ns(job->next_suspend, 2 * resume_ns);
}

/* Resumes the erase, unless it had ended by the time of the suspend. */
int gd_resume_erase(struct gd_nor *gd)
{
	struct gd_job *job = gd->jobs.running;
	int ret;

	if (!job->suspended)
		return 0;

	ret = gd_is_still_set(gd, gd->layout.suspended);
	if (ret < 0)
		return ret;

	if (ret) {
		/* Even after an error, the command may have arrived. */
		ret = gd_send_resume(gd);
		gd_note_resume(gd, job);
		if (ret)
			return ret;

		WRITE_ONCE(gd->jobs.suspends, gd->jobs.suspends + 1);
	}

	job->suspended = false;
	return 0;
}
