// SPDX-License-Identifier: GPL-2.0
/* What a part's protection bits mean. There is one decoder; encoding tries every setting. */
#include <linux/bitops.h>
#include <linux/sizes.h>

#include "parts.h"

/* The bits that choosing a range may change. A one-way TB is not among them. */
u32 gd_bp_bits(const struct gd_part *part)
{
	const struct gd_layout *l = part->layout;

	return (l->bp | l->bottom | l->sectors | l->cmp | l->boot_lock) & ~l->one_way;
}

/* All the bits that say what is protected, and SRP0, which keeps it so. */
u32 gd_protection_bits(const struct gd_part *part)
{
	const struct gd_layout *l = part->layout;

	return gd_bp_bits(part) | l->bottom | l->boot_sector | l->wps | GD_SRP0;
}

static u32 gd_bp_len(const struct gd_part *part, u32 status)
{
	const struct gd_layout *l = part->layout;
	u32 code = (status & l->bp) >> __ffs(l->bp);
	u32 len;

	if (status & l->sectors && code) {
		if (code >= (part->flags & GD_BP_6_IS_ALL ? 6 : 7))
			return part->size;

		return min(SZ_4K << (code - 1), SZ_32K);
	}

	code &= part->bp_used;
	if (!code)
		return 0;

	len = part->bp_unit << (code - 1);
	if (len < part->size)
		return len;

	if (part->flags & GD_BP_FRACTIONS) {
		u32 free = part->size / 4 / (len / part->size);

		if (free >= part->bp_unit)
			return part->size - free;
	}

	return part->size;
}

struct gd_range gd_bp_decode(const struct gd_part *part, u32 status)
{
	const struct gd_layout *l = part->layout;
	u32 len = gd_bp_len(part, status);
	bool bottom = status & l->bottom;

	if (status & l->boot_lock)
		len = max_t(u32, len, status & l->boot_sector ? SZ_4K : SZ_64K);

	if (status & l->cmp) {
		len = part->size - len;
		bottom = !bottom;
	}

	return (struct gd_range){ bottom || !len ? 0 : part->size - len, len };
}
EXPORT_SYMBOL_FOR_GD_TESTS(gd_bp_decode);

/*
 * Steps *setting through all that can be reached from @status, from 0 on, and
 * returns false after the last. Of those with the same range, the best comes
 * first: it leaves the boot lock alone, and does without CMP, which a one-byte
 * status write from a boot loader would clear.
 */
static bool gd_next_setting(const struct gd_part *part, u32 status, u32 *setting)
{
	u32 bits = gd_bp_bits(part), keep = status & part->layout->boot_lock;
	u32 count = (((*setting ^ keep) & bits) - bits) & bits;

	*setting = (status & ~bits) | (count ^ keep);
	return count;
}

static u32 gd_first_setting(const struct gd_part *part, u32 status)
{
	return status & (~gd_bp_bits(part) | part->layout->boot_lock);
}

/* The status with the largest range inside @limit, maybe none, that has no bit in @avoid. */
u32 gd_bp_within(const struct gd_part *part, u32 status, const struct gd_set *limit, u32 avoid)
{
	u32 setting = gd_first_setting(part, status);
	u32 best = status & ~gd_bp_bits(part);
	struct gd_range best_range = { };

	do {
		struct gd_range range = gd_bp_decode(part, setting);

		/* Of two that are equally long, the one at the bottom holds the boot loader. */
		if (!(setting & avoid) && gd_set_contains(limit, range) &&
		    (range.len > best_range.len ||
		     (range.len == best_range.len && range.start < best_range.start))) {
			best = setting;
			best_range = range;
		}
	} while (gd_next_setting(part, status, &setting));

	return best;
}
EXPORT_SYMBOL_FOR_GD_TESTS(gd_bp_within);

static bool gd_range_before(struct gd_range a, struct gd_range b)
{
	return a.len != b.len ? a.len < b.len : a.start < b.start;
}

/* Steps from an empty *range through those on offer, smallest first. False after the last. */
bool gd_bp_next(const struct gd_part *part, u32 status, struct gd_range *range)
{
	u32 setting = gd_first_setting(part, status);
	struct gd_range next = { };

	do {
		struct gd_range other = gd_bp_decode(part, setting);

		if (gd_range_before(*range, other) && (!next.len || gd_range_before(other, next)))
			next = other;
	} while (gd_next_setting(part, status, &setting));

	*range = next;
	return next.len;
}
EXPORT_SYMBOL_FOR_GD_TESTS(gd_bp_next);
