/* SPDX-License-Identifier: GPL-2.0 */
/* Ranges of flash addresses, and sets of them. Nothing here uses the bus. */
#ifndef __SPI_NOR_GD_RANGE_H
#define __SPI_NOR_GD_RANGE_H

#include <linux/export.h>
#include <linux/types.h>

#if IS_ENABLED(CONFIG_MTD_SPI_NOR_GD_KUNIT_TEST)
#define EXPORT_SYMBOL_FOR_GD_TESTS(symbol)	EXPORT_SYMBOL_GPL(symbol)
#else
#define EXPORT_SYMBOL_FOR_GD_TESTS(...)
#endif

/* A range is passed by value. The alignment lets a 32-bit CPU keep it in registers. */
struct gd_range {
	u32 start;
	u32 len;
} __aligned(8);

#define GD_MAX_PIECES	32

/*
 * A set of bytes, as the rising addresses at which its pieces start and end. For example,
 * the bottom 1 MiB without 0x30000-0x3ffff has the edges 0, 0x30000, 0x40000 and 0x100000.
 * A bitmap of sectors would not do, since an unlock may start and end at any byte.
 */
struct gd_set {
	unsigned int count;
	u32 edges[2 * GD_MAX_PIECES];
};

/* Returns the first address after the range. */
static inline u32 gd_range_end(struct gd_range r)
{
	return r.start + r.len;
}

/* Returns piece number @i of @set, which has count / 2 pieces. */
static inline struct gd_range gd_set_piece(const struct gd_set *set, unsigned int i)
{
	return (struct gd_range){ set->edges[2 * i], set->edges[2 * i + 1] - set->edges[2 * i] };
}

struct gd_range gd_range_common(struct gd_range a, struct gd_range b);
bool gd_range_contains(struct gd_range outer, struct gd_range inner);

void gd_set_init(struct gd_set *set, struct gd_range range);
int gd_set_assign(struct gd_set *set, struct gd_range range, bool is_member);
void gd_set_limit(struct gd_set *set, struct gd_range range);
struct gd_range gd_set_find(const struct gd_set *set, struct gd_range range);
bool gd_set_contains(const struct gd_set *set, struct gd_range range);

#endif
