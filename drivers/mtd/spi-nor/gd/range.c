// SPDX-License-Identifier: GPL-2.0
/* Comparing ranges of flash addresses. */
#include <linux/minmax.h>

#include "range.h"

/* Every range contains an empty one. */
bool gd_range_contains(struct gd_range outer, struct gd_range inner)
{
	return !inner.len ||
	       (outer.start <= inner.start && gd_range_end(inner) <= gd_range_end(outer));
}

/* Whether the two have a byte in common. An empty range overlaps nothing. */
bool gd_range_overlaps(struct gd_range a, struct gd_range b)
{
	return max(a.start, b.start) < min(gd_range_end(a), gd_range_end(b));
}
