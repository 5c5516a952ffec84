// SPDX-License-Identifier: GPL-2.0
/*
 * The proof that addresses do not wrap.
 *
 * A chip that is smaller than its ID and SFDP claim ignores the upper address bits. If an
 * 8 MiB chip claims 16 MiB, for example, address 0x800000 is address 0 again, and a write
 * to the upper half can land in the boot loader. This file looks for such an ignored bit
 * by comparing addresses that differ in that bit alone.
 */
#include "qualify.h"

enum likeness { ALIKE, UNLIKE, UNKNOWN };

/*
 * Compares @len bytes at @address with those at its twin, the address that differs only
 * in @bit. If both places are filled with the same one value, as blank ones are, that
 * proves nothing and gives UNKNOWN.
 */
static enum likeness compare_twins(const struct flash *flash, __u32 address, __u32 bit, __u32 len)
{
	static __u8 one[SECTOR], other[SECTOR];

	if (!flash_read(flash, address, one, len) || !flash_read(flash, address ^ bit, other, len))
		return UNKNOWN;
	if (memcmp(one, other, len))
		return UNLIKE;

	return is_uniform(one, len) ? UNKNOWN : ALIKE;
}

/*
 * Returns UNLIKE if the address @bit makes a difference anywhere that the MTDs reach. One
 * difference settles that, and the page at @data is the likeliest place, so it is tried
 * first. ALIKE takes a comparison of the whole flash, because a flash may hold two copies
 * of an image that start with the same bytes.
 */
static enum likeness try_bit(const struct flash *flash, __u32 data, __u32 bit)
{
	enum likeness likeness = compare_twins(flash, data, bit, PAGE), here;
	__u32 at;

	for (at = 0; at < flash->size && likeness != UNLIKE; at += SECTOR) {
		here = at & bit ? UNKNOWN : compare_twins(flash, at, bit, SECTOR);
		if (here != UNKNOWN)
			likeness = here;
	}

	return likeness;
}

/*
 * Tries the address bits from the highest down, until one makes a difference. @data is
 * the address of a page that holds data. Returns SKIPPED if the highest bit could not be
 * judged and no wrap was found. The caller then has to give the reason in the report.
 */
enum verdict look_for_wrap(const struct flash *flash, __u32 data)
{
	__u32 top = 1U << (31 - __builtin_clz(flash->size - 1)), bit, size = 0;

	for (bit = top; bit >= SECTOR; bit /= 2) {
		enum likeness likeness = try_bit(flash, data, bit);

		if (likeness == UNLIKE)
			break;
		if (likeness == ALIKE)
			size = bit;
	}

	if (!size)
		return bit == top ? PASSED : SKIPPED;

	out_size("wraps_at", size);
	return broken("addresses wrap at %s: the chip is no larger, or holds exact copies",
		      format_size(size));
}

enum verdict check_wrap(struct run *run)
{
	enum verdict verdict;

	if (!run->has_data)
		return skipped("the flash shows no data; the check 'program' looks again");

	verdict = look_for_wrap(run->flash, run->data_address);
	if (verdict == SKIPPED)
		return skipped("the MTDs do not reach both halves of the flash");

	return verdict;
}
