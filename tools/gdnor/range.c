// SPDX-License-Identifier: GPL-2.0
/* Arithmetic on ranges, and on sets: ranges that are sorted by address and do not touch. */
#include "gdnor.h"

__u32 range_end(struct range r)
{
	return r.start + r.size;
}

bool range_contains(struct range outer, struct range inner)
{
	return !inner.size || (outer.start <= inner.start && range_end(inner) <= range_end(outer));
}

bool range_equal(struct range a, struct range b)
{
	return a.start == b.start && a.size == b.size;
}

struct range range_common(struct range a, struct range b)
{
	__u32 start = MAX(a.start, b.start), end = MIN(range_end(a), range_end(b));

	return start < end ? (struct range){ start, end - start } : (struct range){ };
}

/* Adds @range to @set, and merges it with the pieces that it touches. */
void ranges_add(struct ranges *set, struct range range)
{
	__u32 start = range.start, end = range_end(range);
	struct range *first = set->at, *next, *limit = set->at + set->count;

	if (!range.size)
		return;
	if (set->count == MAX_RANGES)
		fail(REFUSED, "there are more than %d separate ranges", MAX_RANGES);

	while (first < limit && range_end(*first) < start)
		first++;
	for (next = first; next < limit && next->start <= end; next++) {
		start = MIN(start, next->start);
		end = MAX(end, range_end(*next));
	}

	memmove(first + 1, next, (limit - next) * sizeof(*next));
	*first = (struct range){ start, end - start };
	set->count += 1 - (next - first);
}

void ranges_add_all(struct ranges *set, const struct ranges *more)
{
	for (unsigned int i = 0; i < more->count; i++)
		ranges_add(set, more->at[i]);
}

/* The smallest range that contains all of @set, including its gaps. */
struct range ranges_span(const struct ranges *set)
{
	const struct range *at = set->at;

	if (!set->count)
		return (struct range){ };

	return (struct range){ at[0].start, range_end(at[set->count - 1]) - at[0].start };
}

/* Returns how many bytes of @range lie in @set. */
__u32 bytes_within(const struct ranges *set, struct range range)
{
	__u32 bytes = 0;

	for (unsigned int i = 0; i < set->count; i++)
		bytes += range_common(set->at[i], range).size;

	return bytes;
}

bool ranges_cover(const struct ranges *set, const struct ranges *pieces)
{
	for (unsigned int i = 0; i < pieces->count; i++)
		if (bytes_within(set, pieces->at[i]) != pieces->at[i].size)
			return false;

	return true;
}
