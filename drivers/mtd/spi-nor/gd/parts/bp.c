// SPDX-License-Identifier: GPL-2.0
/* What a part's protection bits mean. There is one decoder; encoding tries every setting. */
#include <linux/sizes.h>

#include "parts.h"

/* BP0 is S2 on every part. */
#define GD_BP_SHIFT	2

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
	u32 code = (status & l->bp) >> GD_BP_SHIFT;
	u32 unit = part->bp_unit_kib * SZ_1K, len;

	if (status & l->sectors && code) {
		if (code >= (part->flags & GD_BP_6_IS_ALL ? 6 : 7))
			return part->size;

		return min(SZ_4K << (code - 1), SZ_32K);
	}

	code &= part->bp_used;
	if (!code)
		return 0;

	len = unit << (code - 1);
	if (len < part->size)
		return len;

	if (part->flags & GD_BP_FRACTIONS) {
		u32 free = part->size / 4 / (len / part->size);

		if (free >= unit)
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

/*
 * Returns the status with the largest range inside @limit, maybe none, that has no bit
 * in @avoid.
 */
u32 gd_bp_within(const struct gd_part *part, u32 status, struct gd_range limit, u32 avoid)
{
	u32 setting = gd_first_setting(part, status);
	u32 best = status & ~gd_bp_bits(part), best_len = 0;

	do {
		struct gd_range range = gd_bp_decode(part, setting);

		if (!(setting & avoid) && range.len > best_len && gd_range_contains(limit, range)) {
			best = setting;
			best_len = range.len;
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

/*
 * Takes @less away from *range. Returns false, with *range spoilt, unless what is left is
 * nothing or one piece at an end of the chip.
 */
bool gd_bp_rest(const struct gd_part *part, struct gd_range *range, struct gd_range less)
{
	u32 start = range->start, end = gd_range_end(*range);

	if (gd_range_contains(less, *range)) {
		*range = (struct gd_range){ };
		return true;
	}

	if (gd_range_overlaps(*range, less)) {
		if (less.start <= start)
			start = gd_range_end(less);
		else if (gd_range_end(less) >= end)
			end = less.start;
		else
			return false;
	}

	*range = (struct gd_range){ start, end - start };
	return !start || end == part->size;
}

/**
 * gd_bp_shrink() - choose the bits for what an unlock leaves
 * @part:	the part
 * @status:	the bits before the unlock
 * @rest:	what is to stay of their range
 * @cmp:	a status that says whether CMP is on already
 *
 * The bits protect as much of @rest as they can. They turn CMP on only if that gives
 * exactly @rest, since with CMP a boot loader that clears SR1 protects the whole chip.
 *
 * Return: the new status.
 */
u32 gd_bp_shrink(const struct gd_part *part, u32 status, struct gd_range rest, u32 cmp)
{
	u32 best;

	if (gd_range_contains(rest, gd_bp_decode(part, status)))
		return status;

	/* As in the core, SRP0 is cleared along with the last of the range. */
	if (!rest.len)
		return status & ~(gd_bp_bits(part) | GD_SRP0);

	best = gd_bp_within(part, status, rest, 0);
	if (gd_bp_decode(part, best).len == rest.len)
		return best;

	return gd_bp_within(part, status, rest, part->layout->cmp & ~cmp);
}

/*
 * Returns protection bits for the range of @status together with that of @other, and
 * SRP0 if either has it. If there is a gap between the two ranges, @other wins.
 */
u32 gd_bp_join(const struct gd_part *part, u32 status, u32 other)
{
	struct gd_range a = gd_bp_decode(part, status), b = gd_bp_decode(part, other);
	u32 srp0 = (status | other) & GD_SRP0;

	if (gd_range_contains(a, b))
		return status | srp0;
	if (gd_range_contains(b, a) || a.len + b.len < part->size)
		return other | srp0;

	/* They start at opposite ends, and meet. */
	return gd_bp_within(part, status, (struct gd_range){ 0, part->size }, 0) | srp0;
}

/*
 * Chip erase does not look at the protected range. The chip silently ignores it
 * unless BP is all zeros, or on most parts all ones with CMP.
 */
bool gd_bp_allows_chip_erase(const struct gd_part *part, u32 status)
{
	const struct gd_layout *l = part->layout;

	if (status & l->boot_lock)
		return false;
	if (!(status & l->cmp))
		return !(status & l->bp);

	return (status & l->bp) == l->bp && !(part->flags & GD_CHIP_ERASE_NO_CMP);
}
