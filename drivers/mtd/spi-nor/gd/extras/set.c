// SPDX-License-Identifier: GPL-2.0
/*
 * Sets of address ranges, for locked bytes that are not all in one piece. A set has a
 * fixed size, so no lock or unlock has to allocate memory.
 */
#include <linux/errno.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "set.h"

/* Returns the bytes that are in both @a and @b, which may be an empty range. */
struct gd_range gd_range_common(struct gd_range a, struct gd_range b)
{
	u32 start = max(a.start, b.start), end = min(gd_range_end(a), gd_range_end(b));

	return start < end ? (struct gd_range){ start, end - start } : (struct gd_range){ };
}

/*
 * Adds @range to @set, or removes it. The pieces that overlap or touch @range are
 * replaced: by one merged piece when adding, or by what is left on either side of @range
 * when removing.
 */
static int gd_set_change(struct gd_set *set, struct gd_range range, bool add)
{
	u32 start = range.start, end = gd_range_end(range);
	unsigned int first = 0, last, count = 0;
	struct gd_range new[2];

	if (!range.len)
		return 0;

	/* Find those pieces, @first to @last - 1, and widen @start and @end to cover them. */
	while (first < set->count && gd_range_end(set->pieces[first]) < start)
		first++;
	for (last = first; last < set->count && set->pieces[last].start <= end; last++) {
		start = min(start, set->pieces[last].start);
		end = max(end, gd_range_end(set->pieces[last]));
	}

	if (add)
		new[count++] = (struct gd_range){ start, end - start };
	if (!add && start < range.start)
		new[count++] = (struct gd_range){ start, range.start - start };
	if (!add && end > gd_range_end(range))
		new[count++] = (struct gd_range){ gd_range_end(range), end - gd_range_end(range) };
	if (set->count - (last - first) + count > GD_SET_SIZE)
		return -ENOSPC;

	memmove(set->pieces + first + count, set->pieces + last,
		(set->count - last) * sizeof(*new));
	memcpy(set->pieces + first, new, count * sizeof(*new));
	set->count += count - (last - first);
	return 0;
}

int gd_set_add(struct gd_set *set, struct gd_range range)
{
	return gd_set_change(set, range, true);
}
EXPORT_SYMBOL_FOR_GD_TESTS(gd_set_add);

int gd_set_remove(struct gd_set *set, struct gd_range range)
{
	return gd_set_change(set, range, false);
}
EXPORT_SYMBOL_FOR_GD_TESTS(gd_set_remove);

/* Returns the first piece that overlaps @range, or NULL. */
const struct gd_range *gd_set_find(const struct gd_set *set, struct gd_range range)
{
	unsigned int i;

	for (i = 0; i < set->count; i++)
		if (gd_range_overlaps(set->pieces[i], range))
			return &set->pieces[i];

	return NULL;
}

bool gd_set_contains(const struct gd_set *set, struct gd_range range)
{
	const struct gd_range *piece = gd_set_find(set, range);

	return piece ? gd_range_contains(*piece, range) : !range.len;
}

bool gd_set_equal(const struct gd_set *a, const struct gd_set *b)
{
	return a->count == b->count && !memcmp(a->pieces, b->pieces, a->count * sizeof(*a->pieces));
}

/* Returns the first piece, or an empty range. */
struct gd_range gd_set_first(const struct gd_set *set)
{
	return set->count ? set->pieces[0] : (struct gd_range){ };
}
