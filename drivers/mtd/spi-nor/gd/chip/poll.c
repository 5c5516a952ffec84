// SPDX-License-Identifier: GPL-2.0
/*
 * When to poll a busy chip, and how to pass the time until then.
 *
 * Real chips take from a fraction to a multiple of their typical time. So the
 * pause between two polls is a small share of the time that the job has run,
 * which bounds how late its end is seen. Most of those polls are saved by
 * sleeping through as long as the quickest of the last few jobs has taken.
 */
#include <linux/hrtimer.h>
#include <linux/sched.h>

#include "../gd.h"

/* A shorter sleep would cost more CPU time than it saves. */
#define GD_MIN_SLEEP_NS		50000
#define GD_SPIN_NS		10000

#define GD_MAX_PAUSE_US		250000U

/*
 * Without high-resolution timers, a sleep ends at a tick. So it is left to the last
 * tick before @when, and the rest is spent as the core spends all of its waits.
 */
void gd_wait_until(ktime_t when)
{
	ktime_t wake = ktime_sub_ns(when, hrtimer_resolution);
	ktime_t before, now = ktime_get();
	s64 left;

	if (when - now > hrtimer_resolution + GD_MIN_SLEEP_NS) {
		set_current_state(TASK_IDLE);
		schedule_hrtimeout(&wake, HRTIMER_MODE_ABS);
		now = ktime_get();
	}

	left = when - now;
	while (left > 0) {
		ndelay(min_t(s64, left, GD_SPIN_NS));
		cond_resched();
		before = now;
		now = ktime_get();
		/* The clock may move only at ticks. While it stands still, count down. */
		left = now == before ? left - GD_SPIN_NS : when - now;
	}
}

u32 gd_us_since(ktime_t start)
{
	return ktime_us_delta(ktime_get(), start);
}

/*
 * For the times in which a chip takes no command. Waits by both measures: udelay()
 * returns early on a CPU that has sped up, and a coarse clock may jump past the end.
 */
void gd_delay(u32 us)
{
	ktime_t end = ktime_add_us(ktime_get(), us);

	udelay(us);
	gd_wait_until(end);
}

/* The longest pause in a wait that has lasted for @us. */
u32 gd_poll_pause(u32 us)
{
	return min(us / 24, GD_MAX_PAUSE_US);
}

/* When a job is expected to be still running; 0 until there have been enough of its kind. */
u32 gd_poll_first(const struct gd_history *history)
{
	u32 shortest = U32_MAX;
	int i;

	for (i = 0; i < GD_HISTORY_LEN; i++)
		shortest = min(shortest, history->busy_us[i]);

	return shortest - shortest / 128;
}

/* When to poll again, after a poll at @us has found the job running. */
u32 gd_poll_next(enum gd_op op, u32 typ_us, u32 first_us, u32 us)
{
	u32 pause = gd_poll_pause(us);

	if (us < first_us)
		return first_us;
	if (us < typ_us / 64 && op != GD_PROGRAM)
		return typ_us / 64;

	/* An erase is long enough to afford more polls where it is likely to end. */
	if (op <= GD_ERASE_CHIP && us > typ_us / 2)
		pause = min(pause, us / 64);

	/* The end is likeliest right after @first_us, so the pauses grow from there. */
	return us + min(pause, max(us - first_us, us / 256));
}

/* Notes a job that was last seen running at @busy_us. */
void gd_poll_record(struct gd_history *history, u32 first_us, u32 busy_us)
{
	/* If it was over at @first_us already, we cannot tell for how long. */
	history->busy_us[history->next] = busy_us < first_us ? first_us / 4 * 3 : busy_us;
	history->next = (history->next + 1) % GD_HISTORY_LEN;
}
