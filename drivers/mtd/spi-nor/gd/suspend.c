// SPDX-License-Identifier: GPL-2.0
/* Suspending an erase for a read, so often that reads are quick and the erase still ends. */
#include "gd.h"

/* tSUS. GD25Q127C in low power mode takes 50 us, and so three tries. */
#define GD_SUSPEND_US		20
#define GD_SUSPEND_TRIES	10

static int gd_send_suspend(struct gd_nor *gd)
{
	struct gd_job *job = gd->job;
	int tries, ret;
	u32 busy;

	/* From here on, whoever finds WIP low has to look at the suspend bit. */
	gd->state = GD_SUSPENDED;
	job->suspended_at = ktime_get();
	ret = gd_cmd(gd, gd->part.suspend_op);
	if (ret == -EOPNOTSUPP) {
		gd->state = GD_BUSY;
		job->refuses_suspend = true;
		return 0;
	}
	if (ret) {
		/* If it did arrive, the next reader must not find it half done. */
		gd_sleep_us(3 * GD_SUSPEND_US);
		return ret;
	}

	for (tries = 0; tries < GD_SUSPEND_TRIES; tries++) {
		gd_sleep_us(GD_SUSPEND_US);
		ret = gd_status_peek(gd, GD_WIP, &busy);
		if (ret || !busy)
			return ret;
	}

	job->refuses_suspend = true;
	return 0;
}

/*
 * Sets *readable if the array can now be read outside the block being erased.
 * The state is then GD_SUSPENDED, or still GD_BUSY if the erase is just over.
 */
int gd_busy_to_suspended(struct gd_nor *gd, bool *readable)
{
	struct gd_job *job = gd->job;
	u32 bits;
	int ret;

	*readable = false;
	if (job->refuses_suspend)
		return 0;

	/* Before this, a low WIP may only mean that the resume has yet to take effect. */
	gd_sleep_until(job->next_suspend);
	ret = gd_status_peek(gd, GD_WIP, &bits);
	if (!ret && !bits)
		ret = gd_status_read(gd, GD_WIP, &bits);
	if (ret)
		return ret;

	if (bits) {
		ret = gd_send_suspend(gd);
		if (ret || job->refuses_suspend)
			return ret;
	}

	if (gd->state == GD_SUSPENDED && job->ear == GD_NOT_KNOWN) {
		u8 bank;

		ret = gd_ear_get(gd, &bank);
		if (ret)
			return ret;

		job->ear = bank;
	}

	*readable = true;
	return 0;
}

/*
 * On a slow bus tRS alone would let the readers starve the erase. And a resume
 * may cost it all of tRS (GD25Q32E, note 3 to the AC table), so once it is
 * clearly late it gets enough time for progress even then.
 */
static u64 gd_suspend_spacing(const struct gd_nor *gd, ktime_t now)
{
	const struct gd_job *job = gd->job;
	u32 resume_ns = (gd->part.resume_us + 1) * NSEC_PER_USEC;
	u32 paused_ns = min_t(u64, now - job->suspended_at, NSEC_PER_SEC);
	u32 late_us = gd->part.time[job->op].typ_us / 5 * 8;

	if (ktime_after(now, ktime_add_us(job->began, late_us)))
		return 3 * resume_ns + 2 * paused_ns;

	return max(resume_ns, paused_ns * 2 / 3);
}

static int gd_send_resume(struct gd_nor *gd)
{
	struct gd_job *job = gd->job;
	ktime_t now;
	int ret;

	/* The datasheet does not say that a suspended erase remembers its bank. */
	if (job->ear != GD_NOT_KNOWN) {
		ret = gd_ear_set(gd, job->ear);
		if (ret)
			return ret;
	}

	/* Even after an error, the command may have arrived. */
	ret = gd_cmd(gd, gd->part.resume_op);
	now = ktime_get();
	job->next_suspend = ktime_add_ns(now, gd_suspend_spacing(gd, now));
	job->paused_ns += now - job->suspended_at;
	job->doubtful_ns += gd->part.resume_us * NSEC_PER_USEC;
	job->suspended_at = now;
	job->resumed_at = now;
	return ret;
}

/*
 * Resumes the erase, unless it had ended by the time of the suspend.
 * Return: 0, or -errno with the state unchanged.
 */
int gd_suspended_to_busy(struct gd_nor *gd)
{
	u32 suspended;
	int ret;

	ret = gd_status_peek(gd, gd->layout.suspended, &suspended);
	if (!ret && !suspended)
		ret = gd_status_read(gd, gd->layout.suspended, &suspended);
	if (ret)
		return ret;

	if (suspended) {
		ret = gd_send_resume(gd);
		if (ret)
			return ret;

		WRITE_ONCE(gd->suspends, gd->suspends + 1);
	}

	gd->state = GD_BUSY;
	return 0;
}
