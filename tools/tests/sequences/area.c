// SPDX-License-Identifier: GPL-2.0
/* Sets of sectors, as bitmaps. */
#include "sequences.h"

struct area area_of(struct range range)
{
	struct area area = { };
	__u32 i;

	for (i = range.start / SECTOR; i < (range.start + range.len) / SECTOR; i++)
		area.words[i / 64] |= 1ULL << i % 64;

	return area;
}

struct area area_plus(struct area a, struct area b)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(a.words); i++)
		a.words[i] |= b.words[i];

	return a;
}

struct area area_minus(struct area a, struct area b)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(a.words); i++)
		a.words[i] &= ~b.words[i];

	return a;
}

__u32 area_bytes(struct area a)
{
	__u32 sectors = 0;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(a.words); i++)
		sectors += __builtin_popcountll(a.words[i]);

	return sectors * SECTOR;
}

bool area_is_empty(struct area a)
{
	return !area_bytes(a);
}

bool area_contains(struct area outer, struct area inner)
{
	return area_is_empty(area_minus(inner, outer));
}

bool area_overlaps(struct area a, struct area b)
{
	return !area_contains(area_minus(a, b), a);
}

bool area_equal(struct area a, struct area b)
{
	return area_contains(a, b) && area_contains(b, a);
}

/* Whether it is nothing, or one piece at the bottom or the top of the flash. */
bool area_is_at_an_end(struct area a)
{
	struct range bottom = { 0, area_bytes(a) };
	struct range top = { layout->size - bottom.len, bottom.len };

	return area_equal(a, area_of(bottom)) || area_equal(a, area_of(top));
}
