// SPDX-License-Identifier: GPL-2.0
/*
 * What the protection bits in the status registers mean.
 *
 * A chip protects one range, which starts at the bottom of the array or ends at its top.
 * The block protect bits (BP) give the size, which doubles with each step. TB chooses the
 * bottom instead of the top, and SEC counts in 4 KiB sectors instead of blocks. CMP inverts
 * the result. For example, on the 16 MiB GD25LQ128D (Tables 1 and 1a of its datasheet,
 * which calls SEC "BP4" and TB "BP3"):
 *
 *   SEC TB BP   protected with CMP = 0         protected with CMP = 1
 *    x   x  0   nothing                        everything
 *    0   0  1   0xfc0000-0xffffff  256 KiB     0x000000-0xfbffff
 *    0   0  2   0xf80000-0xffffff  512 KiB     0x000000-0xf7ffff
 *    0   0  6   0x800000-0xffffff    8 MiB     0x000000-0x7fffff
 *    0   1  1   0x000000-0x03ffff  256 KiB     0x040000-0xffffff
 *    1   0  1   0xfff000-0xffffff    4 KiB     0x000000-0xffefff
 *    1   1  1   0x000000-0x000fff    4 KiB     0x001000-0xffffff
 *    1   1  4   0x000000-0x007fff   32 KiB     0x008000-0xffffff
 *    x   x  7   everything                     nothing
 *
 * Mind the first row: clearing BP while CMP is set protects the whole chip.
 *
 * Only gd_bp_decode() turns bits into a range. To find the bits for a range, the other
 * functions decode every setting, of which there are at most 64. So encoding and decoding
 * cannot disagree.
 */
#include <linux/sizes.h>

#include "parts.h"

/* BP0 is S2 on every part. */
#define GD_BP_SHIFT	2

/*
 * Returns the mask of the bits that the driver may change in order to choose a range.
 * GM25VQ64C's TB is one-way, and so is not among them.
 */
u32 gd_bp_bits(const struct gd_part *part)
{
	const struct gd_layout *l = part->layout;

	return (l->bp | l->bottom | l->sectors | l->cmp | l->boot_lock) & ~l->one_way;
}

/* Returns how many bytes BP and SEC select, before CMP and the boot lock are applied. */
static u32 gd_bp_len(const struct gd_part *part, u32 status)
{
	const struct gd_layout *l = part->layout;
	u32 code = (status & l->bp) >> GD_BP_SHIFT;
	u32 unit = part->bp_unit_kib * SZ_1K, len;

	/*
	 * In sectors, the sizes are 4, 8, 16 and 32 KiB, and then stay at 32 KiB until
	 * "all".
	 */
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

	/*
	 * Beyond half the chip, each step halves the unprotected rest. On the 8 MiB
	 * GM25VQ64C, BP = 7 protects 4 MiB, 8 protects 6 MiB, 9 protects 7 MiB, and so on
	 * (Table 3 of its datasheet).
	 */
	if (part->flags & GD_BP_FRACTIONS) {
		u32 free = part->size / 4 / (len / part->size);

		if (free >= unit)
			return part->size - free;
	}

	return part->size;
}

/* Returns the range that @part protects when its registers hold @status. */
struct gd_range gd_bp_decode(const struct gd_part *part, u32 status)
{
	const struct gd_layout *l = part->layout;
	u32 len = gd_bp_len(part, status);
	bool bottom = status & l->bottom;

	/* With WPS set, GD25Q128C ignores these bits; see extras/blocks.c. */
	if (status & l->wps)
		return (struct gd_range){ };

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
 * Steps *@setting through every combination of the bits of gd_bp_bits(), starting from
 * gd_first_setting(). All other bits stay as in @status. Returns false after the last one.
 *
 * Several settings can give the same range, and the order puts the best of them first. That
 * is one which leaves the boot lock as it is in @status, and which does without CMP. On
 * some parts, a boot loader's one-byte status write would clear CMP, and so change the
 * range.
 */
static bool gd_next_setting(const struct gd_part *part, u32 status, u32 *setting)
{
	u32 bits = gd_bp_bits(part), keep = status & part->layout->boot_lock;
	/*
	 * (x - bits) & bits counts x up by one, within the bits of a mask that has gaps.
	 * The XOR with @keep makes the boot lock start from its present value instead of 0.
	 */
	u32 count = (((*setting ^ keep) & bits) - bits) & bits;

	*setting = (status & ~bits) | (count ^ keep);
	return count;
}

static u32 gd_first_setting(const struct gd_part *part, u32 status)
{
	return status & (~gd_bp_bits(part) | part->layout->boot_lock);
}

/*
 * Returns @status, changed to protect the largest range that lies within @set. If no range
 * fits, the result protects nothing. CMP is turned on only with @allow_cmp.
 */
u32 gd_bp_within(const struct gd_part *part, u32 status, const struct gd_set *set, bool allow_cmp)
{
	u32 setting = gd_first_setting(part, status), best = status;
	u32 avoid = allow_cmp ? 0 : part->layout->cmp & ~status;

	if (!gd_set_contains(set, gd_bp_decode(part, status)))
		best &= ~gd_bp_bits(part);

	do {
		struct gd_range range = gd_bp_decode(part, setting);

		if (!(setting & avoid) && range.len > gd_bp_decode(part, best).len &&
		    gd_set_contains(set, range))
			best = setting;
	} while (gd_next_setting(part, status, &setting));

	return best;
}
EXPORT_SYMBOL_FOR_GD_TESTS(gd_bp_within);

static bool gd_range_before(struct gd_range a, struct gd_range b)
{
	return a.len != b.len ? a.len < b.len : a.start < b.start;
}

/*
 * Steps *@range through the ranges that the chip can protect, smallest first. Start with an
 * empty range. Returns false after the last one. @status supplies the one-way bits, which
 * decide what GM25VQ64C can still protect.
 */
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
 * Whether the chip carries out Chip Erase with this @status. The chip goes by the bits, not
 * by the range that they protect. It ignores the command without an error unless BP is all
 * zeros and CMP is clear or, on most parts, BP is all ones and CMP is set. For example, BP
 * = 4 protects nothing on GD25LE10C when it counts in blocks, and still prevents Chip
 * Erase.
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
