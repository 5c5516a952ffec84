// SPDX-License-Identifier: GPL-2.0
/*
 * Chooses the erase commands that cover a range, and nothing else, in the least time.
 *
 * The largest command is not always the quickest. GD25VQ20C, for example, typically takes
 * 1.25 s for a chip erase, but only 1 s to erase its four 64 KiB blocks one by one.
 */
#include <linux/align.h>
#include <linux/sizes.h>

#include "times.h"

/* Returns how many bytes the erase @op covers. */
u32 gd_erase_size(const struct gd_part *part, enum gd_op op)
{
	static const u32 sizes[] = { SZ_4K, SZ_32K, SZ_64K };

	return op == GD_ERASE_CHIP ? part->size : sizes[op];
}
EXPORT_SYMBOL_FOR_GD_TESTS(gd_erase_size);

/**
 * gd_erase_plan() - choose the erase command with which to start a range
 * @part:	the part
 * @times:	its times
 * @unusable:	BIT(op) for each erase command that would not work
 * @range:	what is left to erase; whole 4 KiB sectors
 *
 * Each erase size is a multiple of the one below. So the function goes from small to
 * large, and compares each command with the quickest way to cover the same bytes with
 * smaller ones.
 *
 * Return: the command. It is one of @unusable only if no other fits the start of @range.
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
