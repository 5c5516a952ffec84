// SPDX-License-Identifier: GPL-2.0
/* Suspending an erase for a read, so often that reads are quick and the erase still ends. */
#include "internal.h"

/* tSUS. GD25Q127C in low power mode takes 50 us, and so three tries. */
#define GD_SUSPEND_US		20
#define GD_SUSPEND_TRIES	10

/* From now on reads may suspend the erase of @block. An empty @block ends that. */
void gd_share_erase(struct gd_nor *gd, enum gd_op op, struct gd_range block)
{
	to_extras(gd)->erase = (struct gd_erase){ .block = block, .op = op, .sent = ktime_get() };
}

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
static int gd_wait_for_next_suspend(struct gd_nor *gd, struct gd_erase *erase)
{
	ktime_t poll = erase->resumed_by;
	int ret;

	for (;;) {
		gd_wait_until(poll);
		ret = gd_is_still_set(gd, GD_WIP);
		poll = ktime_get();
		if (ret <= 0 || !ktime_before(poll, erase->next_suspend))
			return ret;

		poll = ktime_add_us(poll, gd_poll_pause(gd_us_since(erase->sent + erase->paused)));
		poll = min(poll, erase->next_suspend);
	}
}

static int gd_send_suspend(struct gd_nor *gd, struct gd_erase *erase)
{
	int tries, ret;

	erase->suspended_at = ktime_get();
	ret = gd_cmd(gd, to_extras(gd)->times->suspend_op);
	if (ret == -EOPNOTSUPP)
		return -EAGAIN;

	/* From here on, whoever finds WIP low has to look at the suspend bit. */
	erase->suspended = true;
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
	struct gd_erase *erase = &to_extras(gd)->erase;
	int ret;

	if (erase->ignores_suspend || gd_range_overlaps(erase->block, range))
		return -EAGAIN;

	ret = gd_wait_for_next_suspend(gd, erase);
	if (ret > 0)
		ret = gd_send_suspend(gd, erase);

	erase->ignores_suspend = ret == -EAGAIN;
	if (ret || !erase->suspended)
		return ret;

	return gd_job_note_bank(gd);
}

/*
 * The erase now runs for tRS, and for as long as it was suspended, so that reads
 * can at most halve its speed. But a resume may cost it all of tRS (GD25Q32E,
 * note 3 to the AC table), so once it is late it gets twice that on top.
 */
static void gd_note_resume(struct gd_nor *gd, struct gd_erase *erase)
{
	const struct gd_times *times = to_extras(gd)->times;
	u32 resume_ns = (times->resume_us + 1) * NSEC_PER_USEC;
	ktime_t now = ktime_get(), paused = now - erase->suspended_at;

	erase->paused += paused;
	erase->suspended_at = now;
	erase->resumed_by = ktime_add_ns(now, resume_ns);
	erase->next_suspend = max(erase->resumed_by, now + paused);
	if (gd_us_since(erase->sent) > gd_typical_us(times, erase->op) / 2 * 3)
		erase->next_suspend = ktime_add_ns(erase->next_suspend, 2 * resume_ns);
}

/* Resumes the erase, unless it had ended by the time of the suspend. */
int gd_resume_erase(struct gd_nor *gd)
{
	struct gd_erase *erase = &to_extras(gd)->erase;
	int ret;

	if (!erase->suspended)
		return 0;

	ret = gd_is_still_set(gd, gd->layout.suspended);
	if (ret < 0)
		return ret;

	if (ret) {
		/* Even after an error, the command may have arrived. */
		ret = gd_job_resume(gd);
		gd_note_resume(gd, erase);
		if (ret)
			return ret;

		WRITE_ONCE(to_extras(gd)->suspends, to_extras(gd)->suspends + 1);
	}

	erase->suspended = false;
	return 0;
}

/* As gd_job_poll(), for an erase that reads may have suspended. */
int gd_poll_erase(struct gd_nor *gd)
{
	struct gd_erase *erase = &to_extras(gd)->erase;
	int result, ret;

	if (ktime_before(ktime_get(), erase->resumed_by))
		return 0;

	result = gd_job_poll(gd);
	if (!erase->suspended_at || (result <= 0 && !gd->job.ignored))
		return result;

	/* WIP is low, but an error or a lost resume may have left the erase suspended. */
	ret = gd_sr2_trusted(gd, gd->layout.suspended);
	if (!ret)
		return result;

	gd_job_is_not_over(gd);
	if (ret < 0)
		return ret;

	erase->suspended = true;
	return gd_resume_erase(gd);
}
