// SPDX-License-Identifier: GPL-2.0
/* Sets of addresses, as a few ranges. */
#include <linux/errno.h>
#include <linux/string.h>

#include "parts/parts.h"

/* Puts @count ranges in place of the pieces from @first up to, but without, @last. */
static int gd_set_splice(struct gd_set *set, unsigned int first, unsigned int last,
			 const struct gd_range *ranges, unsigned int count)
{
	unsigned int after = set->count - last;

	if (first + count + after > GD_SET_SIZE)
		return -ENOSPC;

	memmove(set->pieces + first + count, set->pieces + last, after * sizeof(*ranges));
	memcpy(set->pieces + first, ranges, count * sizeof(*ranges));
	set->count = first + count + after;
	return 0;
}

/* Finds the pieces that overlap or touch @range, and returns the span of them all. */
static struct gd_range gd_set_find(const struct gd_set *set, struct gd_range range,
				   unsigned int *first, unsigned int *last)
{
	u32 start = range.start, end = gd_range_end(range);
	unsigned int i = 0;

	while (i < set->count && gd_range_end(set->pieces[i]) < start)
		i++;

	for (*first = i; i < set->count && set->pieces[i].start <= end; i++) {
		start = min(start, set->pieces[i].start);
		end = max(end, gd_range_end(set->pieces[i]));
	}

	*last = i;
	return (struct gd_range){ start, end - start };
}

/* Return: 0, or -ENOSPC with no change if there would be too many pieces. */
int gd_set_add(struct gd_set *set, struct gd_range range)
{
	unsigned int first, last;

	if (!range.len)
		return 0;

	range = gd_set_find(set, range, &first, &last);
	return gd_set_splice(set, first, last, &range, 1);
}
EXPORT_SYMBOL_FOR_GD_TESTS(gd_set_add);

/* Return: as gd_set_add(). */
int gd_set_remove(struct gd_set *set, struct gd_range range)
{
	unsigned int first, last, count = 0;
	u32 end = gd_range_end(range);
	struct gd_range span, rest[2];

	if (!range.len)
		return 0;

	span = gd_set_find(set, range, &first, &last);
	if (span.start < range.start)
		rest[count++] = (struct gd_range){ span.start, range.start - span.start };
	if (gd_range_end(span) > end)
		rest[count++] = (struct gd_range){ end, gd_range_end(span) - end };

	return gd_set_splice(set, first, last, rest, count);
}
EXPORT_SYMBOL_FOR_GD_TESTS(gd_set_remove);

/* Return: whether all of @range is in @set. */
bool gd_set_contains(const struct gd_set *set, struct gd_range range)
{
	unsigned int i;

	for (i = 0; i < set->count; i++)
		if (gd_range_contains(set->pieces[i], range))
			return true;

	return !range.len;
}

/* Return: whether they hold the same addresses. */
bool gd_set_equal(const struct gd_set *a, const struct gd_set *b)
{
	return a->count == b->count && !memcmp(a->pieces, b->pieces, a->count * sizeof(*a->pieces));
}

/* Return: the first piece of @set that overlaps @range, or an empty range. */
struct gd_range gd_set_first_overlap(const struct gd_set *set, struct gd_range range)
{
	unsigned int i;

	for (i = 0; i < set->count; i++)
		if (gd_range_overlaps(set->pieces[i], range))
			return set->pieces[i];

	return (struct gd_range){ };
}

/* Return: whether any of @range is in @set. */
bool gd_set_overlaps(const struct gd_set *set, struct gd_range range)
{
	return gd_set_first_overlap(set, range).len;
}
