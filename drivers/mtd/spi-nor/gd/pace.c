// SPDX-License-Identifier: GPL-2.0
/*
 * Learns how long this chip takes for a page. A late first poll costs time and
 * an early one only a bus operation, so it goes by the quickest recent page.
 */
#include "part.h"

/* The first poll creeps earlier until it finds the page unfinished, then steps back. */
#define GD_CREEP_NS		125
#define GD_CREEP_PAGES		4
#define GD_STEP_BACK_NS		(GD_CREEP_PAGES * GD_CREEP_NS)

/* Return: when to poll a page first, in ns; 0 before the first record. */
u32 gd_pace_first_poll(const struct gd_pace *pace)
{
	u32 earliest = pace->poll_ns[0];
	unsigned int i;

	for (i = 1; i < GD_PACE_PAGES; i++)
		earliest = min_not_zero(earliest, pace->poll_ns[i]);

	return earliest;
}

static void gd_pace_record(struct gd_pace *pace, u32 poll_ns)
{
	pace->poll_ns[pace->next] = poll_ns;
	pace->next = (pace->next + 1) % GD_PACE_PAGES;
}

static bool gd_pace_is_steady(const struct gd_pace *pace, u32 first_ns)
{
	unsigned int i;

	for (i = 0; i < GD_PACE_PAGES; i++)
		if (pace->poll_ns[i] > first_ns + first_ns / 4)
			return false;

	return true;
}

/*
 * For a page that was over at its first poll. If that goes on, or if pages
 * differ widely, it may have been over for much longer than a creep.
 */
void gd_pace_was_late(struct gd_pace *pace, u32 first_ns)
{
	u32 creep_ns = GD_CREEP_NS;

	if (pace->late_pages > GD_CREEP_PAGES)
		creep_ns <<= pace->late_pages - GD_CREEP_PAGES;
	if (creep_ns < first_ns / 16)
		pace->late_pages++;
	if (!gd_pace_is_steady(pace, first_ns))
		creep_ns = first_ns;

	gd_pace_record(pace, first_ns - min(creep_ns, first_ns / 8));
}

/* For a page that was unfinished at its first poll, and last at @last_busy_ns. */
void gd_pace_was_early(struct gd_pace *pace, u32 first_ns, u32 last_busy_ns)
{
	unsigned int i;

	pace->late_pages = 0;
	if (last_busy_ns != first_ns || !gd_pace_is_steady(pace, first_ns)) {
		gd_pace_record(pace, last_busy_ns);
		return;
	}

	/* It missed by less than one poll, so the earlier pages have nothing to add. */
	for (i = 0; i < GD_PACE_PAGES; i++)
		gd_pace_record(pace, first_ns + GD_STEP_BACK_NS);
}
