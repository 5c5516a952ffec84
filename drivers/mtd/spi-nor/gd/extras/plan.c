// SPDX-License-Identifier: GPL-2.0
/* Erase planning: the cheapest commands that cover a range and nothing else. */
#include <linux/align.h>
#include <linux/sizes.h>

#include "times.h"

/* Return: the bytes that the erase @op covers. */
u32 gd_erase_size(const struct gd_part *part, enum gd_op op)
{
	static const u32 sizes[] = { SZ_4K, SZ_32K, SZ_64K };

	return op == GD_ERASE_CHIP ? part->size : sizes[op];
}
EXPORT_SYMBOL_FOR_GD_TESTS(gd_erase_size);

/*
 * The sizes nest, so each needs comparing only with the best way to fill it
 * from below. @unusable has a bit for each erase that would not work.
 * Return: the erase to start @range with, which is 4 KiB aligned.
 */
enum gd_op gd_erase_plan(const struct gd_part *part, const struct gd_times *times,
			 unsigned long unusable, struct gd_range range)
{
	u32 cost = gd_typical_us(times, GD_ERASE_4K);
	enum gd_op op, best = GD_ERASE_4K;

	for (op = GD_ERASE_32K; op <= GD_ERASE_CHIP; op++) {
		u32 size = gd_erase_size(part, op), us = gd_typical_us(times, op);

		if (size > range.len || !IS_ALIGNED(range.start, size))
			break;

		cost *= size / gd_erase_size(part, op - 1);
		if (unusable & BIT(op))
			continue;

		if (us < cost || unusable & BIT(best)) {
			cost = us;
			best = op;
		}
	}

	return best;
}
EXPORT_SYMBOL_FOR_GD_TESTS(gd_erase_plan);
