// SPDX-License-Identifier: GPL-2.0
/* Erase planning: the cheapest commands that cover a range and nothing else. */
#include <linux/align.h>
#include <linux/sizes.h>

#include "parts.h"

/* Return: the bytes that the erase @op covers. */
u32 gd_erase_size(const struct gd_part *part, enum gd_op op)
{
	static const u32 sizes[] = { SZ_4K, SZ_32K, SZ_64K };

	return op == GD_ERASE_CHIP ? part->size : sizes[op];
}
EXPORT_SYMBOL_FOR_GD_TESTS(gd_erase_size);

/*
 * Chip erase does not look at the protected range. It is silently ignored
 * unless BP is all zeros, or on most parts all ones with CMP.
 */
static bool gd_chip_erase_works(const struct gd_part *part, u32 status)
{
	const struct gd_layout *l = part->layout;

	if (status & l->boot_lock)
		return false;
	if (!(status & l->cmp))
		return !(status & l->bp);

	return (status & l->bp) == l->bp && !(part->flags & GD_CHIP_ERASE_NO_CMP);
}

/*
 * The sizes nest, so each needs comparing only with the best way to fill it
 * from below. @unusable has a bit for each erase that the controller refuses.
 * Return: the erase to start @range with, which is 4 KiB aligned.
 */
enum gd_op gd_erase_plan(const struct gd_part *part, u32 status, unsigned long unusable,
			 struct gd_range range)
{
	u32 cost = part->time[GD_ERASE_4K].typ_us;
	enum gd_op op, best = GD_ERASE_4K;

	for (op = GD_ERASE_32K; op <= GD_ERASE_CHIP; op++) {
		u32 size = gd_erase_size(part, op);

		if (size > range.len || !IS_ALIGNED(range.start, size))
			break;
		if (op == GD_ERASE_CHIP && !gd_chip_erase_works(part, status))
			break;

		cost *= size / gd_erase_size(part, op - 1);
		if (unusable & BIT(op))
			continue;

		if (part->time[op].typ_us < cost || unusable & BIT(best)) {
			cost = part->time[op].typ_us;
			best = op;
		}
	}

	return best;
}
EXPORT_SYMBOL_FOR_GD_TESTS(gd_erase_plan);
