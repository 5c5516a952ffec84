// SPDX-License-Identifier: GPL-2.0
/* Passing the time while the chip is busy, or takes no command. */
#include <linux/hrtimer.h>
#include <linux/sched.h>

#include "../gd.h"

#define GD_SPIN_NS		10000
#define GD_MAX_PAUSE_US		250000U

ktime_t gd_in_us(u32 us)
{
	return ktime_add_us(ktime_get(), us);
}

u32 gd_us_since(ktime_t start)
{
	return ktime_us_delta(ktime_get(), start);
}

/*
 * Without high-resolution timers, a sleep ends at a tick. So it is left to the last
 * tick before @when, and the rest is spent as the core spends all of its waits.
 */
void gd_wait_until(ktime_t when)
{
	ktime_t wake = ktime_sub_ns(when, hrtimer_resolution);
	ktime_t before, now = ktime_get();
	s64 left;

	if (when - now > hrtimer_resolution + GD_MIN_SLEEP_US * NSEC_PER_USEC) {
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

/*
 * For the times in which a chip takes no command. Waits by both measures: udelay()
 * returns early on a CPU that has sped up, and a coarse clock may jump past the end.
 */
void gd_delay(u32 us)
{
	ktime_t end = gd_in_us(us);

	udelay(us);
	gd_wait_until(end);
}

/*
 * The longest pause between two polls of a job that has run for @us. Real chips take from
 * a fraction to a multiple of their typical time, so the pause is a share of the time so
 * far. That bounds how late the end is seen, on any chip.
 */
u32 gd_poll_pause(u32 us)
{
	return min(us / 24, GD_MAX_PAUSE_US);
}
