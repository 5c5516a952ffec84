// SPDX-License-Identifier: GPL-2.0
/*
 * Collects the times of programs and erases for gdnor qualify. Each is the time of a
 * whole system call, so it includes the transfer on the bus and the driver's polling.
 */
#include <sys/param.h>
#include <time.h>

#include "qualify.h"

/* One entry for the program of a page, and one for each of up to three sizes of erase. */
static struct times {
	__u32 size, count;
	__u64 least, most, sum;
} all[4];

__u64 microseconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000ULL + now.tv_nsec / 1000;
}

/*
 * Records an operation that began at @start and has just ended. A @size of PAGE means a
 * program, and any other size means an erase.
 */
void note_time(__u32 size, __u64 start)
{
	__u64 us = microseconds() - start;
	struct times *times = all;

	while (times->count && times->size != size && times < all + ARRAY_SIZE(all) - 1)
		times++;

	times->size = size;
	times->least = times->count ? MIN(times->least, us) : us;
	times->most = MAX(times->most, us);
	times->sum += us;
	times->count++;
}

void print_times(void)
{
	const struct times *times;

	out_list("times");
	for (times = all; times < all + ARRAY_SIZE(all) && times->count; times++) {
		out_row(NULL);
		out_text("operation", times->size == PAGE ? "program" : "erase");
		out_size("size", times->size);
		out_number("count", times->count);
		out_number("least_us", times->least);
		out_number("mean_us", times->sum / times->count);
		out_number("most_us", times->most);
		out_end();
	}
	out_end();
}
