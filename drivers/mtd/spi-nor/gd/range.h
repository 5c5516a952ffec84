/* SPDX-License-Identifier: GPL-2.0 */
/* Ranges of flash addresses, such as the bytes of a request or the protected bytes. */
#ifndef __SPI_NOR_GD_RANGE_H
#define __SPI_NOR_GD_RANGE_H

#include <linux/export.h>
#include <linux/types.h>

#if IS_ENABLED(CONFIG_MTD_SPI_NOR_GD_KUNIT_TEST)
#define EXPORT_SYMBOL_FOR_GD_TESTS(symbol)	EXPORT_SYMBOL_GPL(symbol)
#else
#define EXPORT_SYMBOL_FOR_GD_TESTS(...)
#endif

/**
 * struct gd_range - a range of addresses, which is passed by value
 * @start:	the first address. An empty range starts at 0, so that all empty ranges are
 *		equal.
 * @len:	the length in bytes
 *
 * The alignment lets a 32-bit CPU keep a range in registers.
 */
struct gd_range {
	u32 start;
	u32 len;
} __aligned(8);

/* Returns the first address after the range. */
static inline u32 gd_range_end(struct gd_range r)
{
	return r.start + r.len;
}

static inline bool gd_range_equal(struct gd_range a, struct gd_range b)
{
	return a.start == b.start && a.len == b.len;
}

bool gd_range_contains(struct gd_range outer, struct gd_range inner);
bool gd_range_overlaps(struct gd_range a, struct gd_range b);

#endif
