// SPDX-License-Identifier: GPL-2.0
/*
 * Suspends a running erase, so that a read does not have to wait for it.
 *
 * An erase keeps the chip busy for up to seconds. The chip can pause a sector or block
 * erase, serve reads of other blocks, and then resume (GD25Q32E, sections 7.24 and 7.25).
 * The datasheets give two times for this:
 *
 *   tSUS  how long the chip may take to stop, after the suspend command
 *   tRS   how long the erase has to run, after a resume, before the next suspend
 *
 * An erase that is suspended too often makes no progress, so this file also spaces the
 * suspends out.
 *
 * While the erase is suspended, the busy bit WIP reads as 0, just as it does when the
 * erase is over. The suspend bit in the second status register tells the two apart.
 *
 * The erasing task calls gd_set_suspendable_erase() and gd_poll_erase(). A reading task
 * calls gd_suspend_erase() and gd_resume_erase(). Both hold nor->lock for these calls.
 */
#include "internal.h"

/*
 * tSUS, and how often to wait that long for the chip to stop. GD25Q127C in low power mode
 * takes 50 us, and so needs three of the tries.
 */
#define GD_SUSPEND_US		20
#define GD_SUSPEND_TRIES	10

/*
 * Records that the erase @op of @block has just been sent, and that reads may suspend it.
 * An empty @block records that no such erase is running.
 */
void gd_set_suspendable_erase(struct gd_nor *gd, enum gd_op op, struct gd_range block)
{
	to_extras(gd)->erase = (struct gd_erase){ .block = block, .op = op, .sent = ktime_get() };
}

/*
 * Returns those of @bits that are set, or -errno. @bits is WIP or the suspend bits.
 *
 * A wrong 1 costs only a needless suspend or resume. A wrong 0 would have the caller read
 * from a busy chip, or leave the erase suspended. So a 0 counts only if a second read
 * agrees.
 */
static int gd_is_still_set(struct gd_nor *gd, u32 bits)
{
	int ret;

	ret = gd_status_peek(gd, bits);
	if (ret)
		return ret;

	return gd_status_peek(gd, bits);
}

/*
 * Waits until the erase may be suspended again, and polls the chip meanwhile. Returns
 * GD_WIP if the erase is still running then, 0 as soon as the chip is no longer busy, or
 * -errno.
 */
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

/*
 * Sends the suspend command, and waits for WIP to clear. Returns 0, -EAGAIN if the
 * controller refuses the command or the chip stays busy, or another -errno.
 */
static int gd_send_suspend(struct gd_nor *gd, struct gd_erase *erase)
{
	int tries, ret;

	erase->suspended_at = ktime_get();
	ret = gd_cmd(gd, to_extras(gd)->times->suspend_op);
	if (ret == -EOPNOTSUPP)
		return -EAGAIN;

	/* From here on, WIP being 0 may mean suspended as well as finished. */
	erase->suspended = true;
	if (ret) {
		/*
		 * The command may have reached the chip despite the error. Wait out the
		 * longest tSUS, so that the next reader does not find the chip still
		 * stopping.
		 */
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
 * Makes @range readable while a suspendable erase is running. After a success, the caller
 * reads and then has to call gd_resume_erase().
 *
 * Returns -EAGAIN if the caller has to wait for the end of the erase instead, because
 * @range overlaps the block that is being erased or because the suspend does not work.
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

	/* The read may select another 16 MiB bank, so note the one to resume the erase in. */
	return gd_job_note_bank(gd);
}

/*
 * Records a resume, and sets the time of the next suspend.
 *
 * The erase now runs for tRS or for as long as it was just suspended, whichever is
 * longer, so that reads can at most halve its speed. But the chip may make no progress
 * during tRS (GD25Q32E, note 3 to the AC table). So an erase that has taken more than 1.5
 * times its typical time runs for another 2 * tRS after each resume.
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

/*
 * Resumes the erase after a read. If the erase ended before the suspend command arrived,
 * the chip's suspend bit is clear and there is nothing to resume.
 */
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
		/* Record the resume even after an error, since the command may have arrived. */
		ret = gd_job_resume(gd);
		gd_note_resume(gd, erase);
		if (ret)
			return ret;

		WRITE_ONCE(to_extras(gd)->suspends, to_extras(gd)->suspends + 1);
	}

	erase->suspended = false;
	return 0;
}

/*
 * As gd_job_poll(), for an erase that reads may have suspended: returns 1 if the erase is
 * done, 0 if it is not, or -errno. An erase that is found suspended is resumed.
 */
int gd_poll_erase(struct gd_nor *gd)
{
	struct gd_erase *erase = &to_extras(gd)->erase;
	int result, ret;

	/* Just after a resume WIP may still be 0, which would look like the end of the erase. */
	if (ktime_before(ktime_get(), erase->resumed_by))
		return 0;

	result = gd_job_poll(gd);
	if (!erase->suspended_at || (result <= 0 && !gd->job.ignored))
		return result;

	/*
	 * WIP is 0, but the erase has been suspended at least once. A bus error or a lost
	 * resume command may have left it suspended, so check the suspend bit.
	 */
	ret = gd_sr2_trusted(gd, gd->layout.suspended);
	if (!ret)
		return result;

	gd_job_restart_timeout(gd);
	if (ret < 0)
		return ret;

	erase->suspended = true;
	return gd_resume_erase(gd);
}
