// SPDX-License-Identifier: GPL-2.0
/*
 * Waiting: the pauses between two polls of a busy chip, and the fixed times for which a
 * chip accepts no command, such as after a reset. The core polls without a pause, which
 * keeps a CPU and the bus occupied for the whole of an erase. These functions sleep
 * wherever the wait is long enough.
 */
#include <linux/hrtimer.h>
#include <linux/sched.h>

#include "../gd.h"

/* The longest busy wait between two looks at the clock. */
#define GD_SPIN_NS		10000

/* The longest pause between two polls, however long the job has run. */
#define GD_MAX_PAUSE_US		250000U

/* Returns the time that is @us microseconds from now. */
ktime_t gd_in_us(u32 us)
{
	return ktime_add_us(ktime_get(), us);
}

u32 gd_us_since(ktime_t start)
{
	return ktime_us_delta(ktime_get(), start);
}

/*
 * Waits until @when, asleep for as much of the time as possible.
 *
 * Without high-resolution timers a sleep can end only at a tick, which could be
 * milliseconds too late. So the sleep ends at the last tick before @when. The rest of the
 * time is spent spinning with cond_resched(), as the core spends all of its waits.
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
		/*
		 * Some clocks advance only at ticks. While the clock stands still, count
		 * the delays instead.
		 */
		left = now == before ? left - GD_SPIN_NS : when - now;
	}
}

/*
 * Waits for at least @us, for the times in which a chip accepts no command. Both udelay()
 * and the clock have to agree that the time is over, since either can be early. A udelay()
 * that counts loops returns early on a CPU that has sped up, and a coarse clock may jump
 * past the end.
 */
void gd_delay(u32 us)
{
	ktime_t end = gd_in_us(us);

	udelay(us);
	gd_wait_until(end);
}

/*
 * Returns the longest pause before the next poll of a job that has run for @us.
 *
 * A real chip may take a fraction or a multiple of its typical time, so no fixed interval
 * suits all chips. The pause is a share of the time so far instead, which bounds how late
 * the end is seen. For example, an erase that has run for 48 ms is polled again after
 * 2 ms.
 */
u32 gd_poll_pause(u32 us)
{
	return min(us / 24, GD_MAX_PAUSE_US);
}
