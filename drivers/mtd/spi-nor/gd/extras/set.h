/* SPDX-License-Identifier: GPL-2.0 */
/* Sets of address ranges, for locked bytes that are not all in one piece. */
#ifndef __SPI_NOR_GD_EXTRAS_SET_H
#define __SPI_NOR_GD_EXTRAS_SET_H

#include "../range.h"

#define GD_SET_SIZE	32

/**
 * struct gd_set - a set of addresses
 * @count:	how many of @pieces are in use
 * @pieces:	the ranges, in ascending order. None is empty, and no two overlap or touch.
 */
struct gd_set {
	unsigned int count;
	struct gd_range pieces[GD_SET_SIZE];
};

struct gd_range gd_range_common(struct gd_range a, struct gd_range b);

/*
 * Adding and removing fail with -ENOSPC, and change nothing, if the set would need more
 * than GD_SET_SIZE pieces.
 */
int gd_set_add(struct gd_set *set, struct gd_range range);
int gd_set_remove(struct gd_set *set, struct gd_range range);
const struct gd_range *gd_set_find(const struct gd_set *set, struct gd_range range);
bool gd_set_contains(const struct gd_set *set, struct gd_range range);
bool gd_set_equal(const struct gd_set *a, const struct gd_set *b);
struct gd_range gd_set_first(const struct gd_set *set);

#endif
