// SPDX-License-Identifier: GPL-2.0
/* Ranges of flash addresses, and sets of them. */
#include <linux/errno.h>
#include <linux/limits.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "range.h"

/* Returns the bytes that lie in both ranges. Its length is 0 if there are none. */
struct gd_range gd_range_common(struct gd_range a, struct gd_range b)
{
	u32 start = max(a.start, b.start), end = min(gd_range_end(a), gd_range_end(b));

	return (struct gd_range){ start, start < end ? end - start : 0 };
}

bool gd_range_contains(struct gd_range outer, struct gd_range inner)
{
	return gd_range_common(outer, inner).len == inner.len;
}

void gd_set_init(struct gd_set *set, struct gd_range range)
{
	set->count = 0;
	gd_set_assign(set, range, true);
}

/*
 * Adds @range to @set or, without @is_member, takes it out. Fails with -ENOSPC, and leaves
 * the set as it was, if that would make too many pieces.
 */
int gd_set_assign(struct gd_set *set, struct gd_range range, bool is_member)
{
	unsigned int below = 0, above, tail;
	bool starts, ends;

	if (!range.len)
		return 0;

	/* The edges from number @below up to number @above lie in the range, and go. */
	while (below < set->count && set->edges[below] < range.start)
		below++;
	above = below;
	while (above < set->count && set->edges[above] <= gd_range_end(range))
		above++;

	/* An odd number of edges up to a byte means that the byte is a member. */
	starts = below % 2 != is_member;
	ends = above % 2 != is_member;
	tail = set->count - above;
	if (below + starts + ends + tail > 2 * GD_MAX_PIECES)
		return -ENOSPC;

	memmove(set->edges + below + starts + ends, set->edges + above, tail * sizeof(u32));
	if (starts)
		set->edges[below++] = range.start;
	if (ends)
		set->edges[below++] = gd_range_end(range);

	set->count = below + tail;
	return 0;
}
EXPORT_SYMBOL_FOR_GD_TESTS(gd_set_assign);

/* Takes everything outside @range out of @set. That splits no piece, and so cannot fail. */
void gd_set_limit(struct gd_set *set, struct gd_range range)
{
	u32 end = gd_range_end(range);

	gd_set_assign(set, (struct gd_range){ 0, range.start }, false);
	gd_set_assign(set, (struct gd_range){ end, U32_MAX - end }, false);
}

/* Returns the first piece of @set that overlaps @range, or an empty range. */
struct gd_range gd_set_find(const struct gd_set *set, struct gd_range range)
{
	unsigned int i;

	for (i = 0; i < set->count / 2; i++)
		if (gd_range_common(gd_set_piece(set, i), range).len)
			return gd_set_piece(set, i);

	return (struct gd_range){ };
}
EXPORT_SYMBOL_FOR_GD_TESTS(gd_set_find);

bool gd_set_contains(const struct gd_set *set, struct gd_range range)
{
	return gd_range_contains(gd_set_find(set, range), range);
}
EXPORT_SYMBOL_FOR_GD_TESTS(gd_set_contains);
