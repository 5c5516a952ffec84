// SPDX-License-Identifier: GPL-2.0
/*
 * Waiting for a program or erase with few polls. The base's pauses grow with the time that
 * a job has run. Most of those polls are saved here, by sleeping through as long as the
 * quickest of the last few jobs of the kind has taken.
 */
#include "internal.h"

/* When a job is expected to be still running; 0 until there have been enough of its kind. */
static u32 gd_poll_first(const struct gd_history *history)
{
	u32 shortest = U32_MAX;
	int i;

	for (i = 0; i < GD_HISTORY_LEN; i++)
		shortest = min(shortest, history->busy_us[i]);

	return shortest - shortest / 128;
}

/* When to poll again, after a poll at @us has found the job running. */
static u32 gd_poll_next(enum gd_op op, u32 typ_us, u32 first_us, u32 us)
{
	u32 pause = gd_poll_pause(us);

	if (us < first_us)
		return first_us;
	if (us < typ_us / 64 && op != GD_PROGRAM)
		return typ_us / 64;

	/* An erase is long enough to afford more polls where it is likely to end. */
	if (op != GD_PROGRAM && us > typ_us / 2)
		pause = min(pause, us / 64);

	/* The end is likeliest right after @first_us, so the pauses grow from there. */
	return us + min(pause, max(us - first_us, us / 256));
}

/* Notes a job that was last seen running at @busy_us. */
static void gd_poll_record(struct gd_history *history, u32 first_us, u32 busy_us)
{
	/* If it was over at @first_us already, we cannot tell for how long. */
	history->busy_us[history->next] = busy_us < first_us ? first_us / 4 * 3 : busy_us;
	history->next = (history->next + 1) % GD_HISTORY_LEN;
}

/*
 * Worn and cold chips exceed their datasheet, and work on a stock kernel. That
 * waits for each erasesize of a block anew, and for a chip erase by its size.
 */
static u32 gd_timeout_us(struct gd_nor *gd, enum gd_op op)
{
	u32 unit = op == GD_ERASE_CHIP ? SZ_2M : gd->nor->mtd.erasesize;
	u32 waits = 1;

	if (op != GD_PROGRAM)
		waits = DIV_ROUND_UP(gd_erase_size(&gd->part, op), unit);

	return max_t(u32, waits * GD_CORE_WAIT_US, 2 * gd_longest_us(to_extras(gd)->times, op));
}

/* Reads may suspend an erase meanwhile. */
static void gd_pause_until(struct gd_nor *gd, ktime_t when)
{
	ktime_t soonest = gd_in_us(GD_SURE_SLEEP_US);

	if (!gd_erase_is_running(gd)) {
		gd_wait_until(when);
		return;
	}

	/* A pause that we spun through would keep the CPU from a reader that has been woken. */
	mutex_unlock(&gd->nor->lock);
	gd_wait_until(max(when, soonest));
	mutex_lock(&gd->nor->lock);
}

/**
 * gd_wait_for() - wait for the job whose command has just been sent
 * @gd:		the flash
 * @op:		what the job is
 * @learns:	it is of full size, so its time says something of the next
 *
 * Return: 0, -ETIMEDOUT, or an error of gd_job_poll().
 */
int gd_wait_for(struct gd_nor *gd, enum gd_op op, bool learns)
{
	struct gd_extras *extras = to_extras(gd);
	struct gd_history *history = &extras->history[op];
	u32 first_us = learns ? gd_poll_first(history) : 0;
	u32 longest_us = gd_longest_us(extras->times, op);
	u32 typ_us = gd_typical_us(extras->times, op);
	ktime_t sent = ktime_get(), start;
	u32 us, busy_us = 0;
	int ret;

	for (;;) {
		/* Time first: a delay after the poll must not count against the chip. */
		start = sent + extras->erase.paused;
		us = gd_us_since(start);
		ret = gd_erase_is_running(gd) ? gd_poll_erase(gd) : gd_job_poll(gd);
		if (ret)
			break;
		if (us > gd_timeout_us(gd, op))
			return -ETIMEDOUT;

		if (us > longest_us && busy_us <= longest_us && start == sent)
			dev_warn_ratelimited(gd->nor->dev,
					     "still busy after the datasheet's %u ms; the flash may be wearing out\n",
					     DIV_ROUND_UP(longest_us, 1000));

		busy_us = us;
		gd_pause_until(gd, ktime_add_us(start, gd_poll_next(op, typ_us, first_us, us)));
	}

	if (ret > 0 && learns)
		gd_poll_record(history, first_us, busy_us);

	return min(ret, 0);
}
