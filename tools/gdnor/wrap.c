// SPDX-License-Identifier: GPL-2.0
/*
 * A chip that is smaller than its ID and SFDP claim ignores the upper address bits. Its upper
 * half is then the lower half again, and a write near the end lands in the boot loader.
 */
#include "qualify.h"

enum likeness { ALIKE, UNLIKE, UNKNOWN };

/* Compares @address with its twin, which differs in @bit. Two blank places prove nothing. */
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
 * Whether the address @bit makes a difference anywhere that the MTDs reach. Two copies of one
 * image can start alike, so that takes all of the flash. The page at @data is the short cut.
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

/* There is a page with data at @data. Returns SKIPPED, with no reason given, if nothing shows. */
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
