// SPDX-License-Identifier: GPL-2.0
/*
 * Waits for the end of a program or erase, with fewer polls of the status register than
 * the base needs.
 *
 * The base polls from the start of a job, with pauses that grow with the job's age. But
 * jobs of one kind take similar times on one chip. So this file records the last eight.
 * It polls a new job once, and then sleeps for almost as long as the quickest of those
 * eight has taken.
 *
 * All times here are in microseconds from the job's command, not counting any time for
 * which an erase was suspended.
 */
#include "internal.h"

/*
 * Returns the time for the first poll after the long sleep. That is slightly less than
 * the quickest job in @history took, so the new job should still be running. Returns 0
 * until @history is full.
 */
static u32 gd_poll_first(const struct gd_history *history)
{
	u32 shortest = U32_MAX;
	int i;

	for (i = 0; i < GD_HISTORY_LEN; i++)
		shortest = min(shortest, history->busy_us[i]);

	return shortest - shortest / 128;
}

/*
 * Returns the time for the next poll, after a poll at @us has found the job running.
 * @typ_us is the datasheet's typical time, and @first_us is from gd_poll_first().
 */
static u32 gd_poll_next(enum gd_op op, u32 typ_us, u32 first_us, u32 us)
{
	u32 pause = gd_poll_pause(us);

	if (us < first_us)
		return first_us;
	if (us < typ_us / 64 && op != GD_PROGRAM)
		return typ_us / 64;

	/*
	 * From half its typical time on, an erase may end soon, so poll more often. An
	 * erase is long enough for the extra polls to cost little.
	 */
	if (op != GD_PROGRAM && us > typ_us / 2)
		pause = min(pause, us / 64);

	/*
	 * The job most likely ends just after @first_us, so the pauses start short there
	 * and grow.
	 */
	return us + min(pause, max(us - first_us, us / 256));
}

/* Adds a finished job to @history. The last poll that found it running was at @busy_us. */
static void gd_poll_record(struct gd_history *history, u32 first_us, u32 busy_us)
{
	/*
	 * If the job ended during the long sleep, its real time is unknown. Record three
	 * quarters of that sleep, so that the next sleep is shorter.
	 */
	history->busy_us[history->next] = busy_us < first_us ? first_us / 4 * 3 : busy_us;
	history->next = (history->next + 1) % GD_HISTORY_LEN;
}

/*
 * Returns how long to wait for @op before giving up: as long as a stock kernel would wait
 * for the same bytes, and at least twice the datasheet's maximum. Worn or cold chips
 * exceed their datasheet and still work on a stock kernel, so they have to work here too.
 *
 * A stock kernel allows 40 s for a page, for each erasesize of a block, and for each
 * 2 MiB of a chip erase.
 */
static u32 gd_timeout_us(struct gd_nor *gd, enum gd_op op)
{
	u32 unit = op == GD_ERASE_CHIP ? SZ_2M : gd->nor->mtd.erasesize;
	u32 waits = 1;

	if (op != GD_PROGRAM)
		waits = DIV_ROUND_UP(gd_erase_size(&gd->part, op), unit);

	return max_t(u32, waits * GD_CORE_WAIT_US, 2 * gd_longest_us(to_extras(gd)->times, op));
}

/* Waits until @when. During a suspendable erase, this gives up nor->lock to let reads in. */
static void gd_pause_until(struct gd_nor *gd, ktime_t when)
{
	ktime_t soonest = gd_in_us(GD_SURE_SLEEP_US);

	if (!gd_has_suspendable_erase(gd)) {
		gd_wait_until(when);
		return;
	}

	/*
	 * Make the pause long enough to be a sleep. gd_wait_until() would spin through a
	 * shorter one, and so keep the CPU from the reader that the unlock has woken.
	 */
	mutex_unlock(&gd->nor->lock);
	gd_wait_until(max(when, soonest));
	mutex_lock(&gd->nor->lock);
}

/**
 * gd_wait_for() - wait for the program or erase whose command has just been sent
 * @gd:		the flash
 * @op:		the kind of job
 * @is_full_size: the job is an erase or a whole page, so its time is comparable with others
 *		of its kind. Only such a job uses the history, and is added to it.
 *
 * Return: 0, -ETIMEDOUT, or an error of gd_job_poll().
 */
int gd_wait_for(struct gd_nor *gd, enum gd_op op, bool is_full_size)
{
	struct gd_extras *extras = to_extras(gd);
	struct gd_history *history = &extras->history[op];
	u32 first_us = is_full_size ? gd_poll_first(history) : 0;
	u32 longest_us = gd_longest_us(extras->times, op);
	u32 typ_us = gd_typical_us(extras->times, op);
	ktime_t sent = ktime_get(), start;
	u32 us, busy_us = 0;
	int ret;

	for (;;) {
		/*
		 * Read the clock before the poll. If this task is held up after the poll,
		 * that delay must not count towards the chip's timeout.
		 */
		start = sent + extras->erase.paused;
		us = gd_us_since(start);
		ret = gd_has_suspendable_erase(gd) ? gd_poll_erase(gd) : gd_job_poll(gd);
		if (ret)
			break;
		if (us > gd_timeout_us(gd, op))
			return -ETIMEDOUT;

		/* Warn once for a job, and not for an erase that suspends have slowed down. */
		if (us > longest_us && busy_us <= longest_us && start == sent)
			dev_warn_ratelimited(gd->nor->dev,
					     "still busy after the datasheet's %u ms; the flash may be wearing out\n",
					     DIV_ROUND_UP(longest_us, 1000));

		busy_us = us;
		gd_pause_until(gd, ktime_add_us(start, gd_poll_next(op, typ_us, first_us, us)));
	}

	if (ret > 0 && is_full_size)
		gd_poll_record(history, first_us, busy_us);

	return min(ret, 0);
}
