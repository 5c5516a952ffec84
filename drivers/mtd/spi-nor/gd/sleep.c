// SPDX-License-Identifier: GPL-2.0
/* Short, exact sleeps. */
#include <linux/delay.h>
#include <linux/hrtimer.h>
#include <linux/sched.h>

#include "gd.h"

void gd_sleep_until(ktime_t when)
{
	/* A sleep of a whole tick would make a page program many times slower. */
	if (hrtimer_resolution > NSEC_PER_USEC &&
	    ktime_before(when, ktime_add_ms(ktime_get(), 1))) {
		while (ktime_before(ktime_get(), when)) {
			udelay(1);
			cond_resched();
		}
		return;
	}

	do {
		set_current_state(TASK_IDLE);
	} while (schedule_hrtimeout(&when, HRTIMER_MODE_ABS));
}

/* At least @us, whatever the clock's granularity. */
void gd_sleep_us(u32 us)
{
	gd_sleep_until(ktime_add_us(ktime_get(), us + 1));
}
