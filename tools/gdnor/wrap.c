// SPDX-License-Identifier: GPL-2.0
/*
 * The proof that addresses do not wrap.
 *
 * A chip that is smaller than its ID and SFDP claim ignores the upper address bits. If an 8 MiB
 * chip claims 16 MiB, for example, address 0x800000 is address 0 again, and a write to the upper
 * half can land in the boot loader. This file looks for such an ignored bit by comparing addresses
 * that differ in that bit alone.
 */
#include "qualify.h"

enum likeness { ALIKE, UNLIKE, UNKNOWN };

/*
 * Compares @len bytes at @address with those at its twin, the address that differs only in @bit. If
 * both places are filled with the same one value, as blank ones are, that proves nothing and gives
 * UNKNOWN. So do bytes that were written between the two reads.
 */
static enum likeness compare_twins(__u32 address, __u32 bit, __u32 len)
{
	static __u8 one[SECTOR], other[SECTOR];

	if (!flash_read(address, one, len) || !flash_read(address ^ bit, other, len))
		return UNKNOWN;
	if (memcmp(one, other, len))
		return has_changed(address, one, len) ? UNKNOWN : UNLIKE;

	return is_filled_with(*one, one, len) ? UNKNOWN : ALIKE;
}

/*
 * Returns UNLIKE if the address @bit makes a difference anywhere that the MTDs reach. One
 * difference settles that, and the page at @data is the likeliest place, so it is tried first.
 * ALIKE takes a comparison of the whole flash, because a flash may hold two copies of an image that
 * start with the same bytes.
 */
static enum likeness try_bit(__u32 data, __u32 bit)
{
	enum likeness likeness = compare_twins(data, bit, PAGE), here;

	for (__u32 at = 0; at < flash.size && likeness != UNLIKE; at += SECTOR) {
		here = at & bit ? UNKNOWN : compare_twins(at, bit, SECTOR);
		if (here != UNKNOWN)
			likeness = here;
	}

	return likeness;
}

/*
 * Tries the address bits from the highest down, until one makes a difference. @data is the address
 * of a page that holds data. Ends the check if addresses wrap. Otherwise returns whether the
 * highest bit could be judged.
 */
bool look_for_wrap(__u32 data)
{
	__u32 top = 1U << (31 - __builtin_clz(flash.size - 1)), bit, size = 0;
	enum likeness likeness;

	for (bit = top; bit >= SECTOR && (likeness = try_bit(data, bit)) != UNLIKE; bit /= 2)
		if (likeness == ALIKE)
			size = bit;

	if (!size)
		return bit == top;

	out_size("wraps_at", size);
	broken("addresses wrap at %s: the chip is no larger, or holds exact copies",
	       format_size(size));
}

void check_wrap(void)
{
	if (!run.has_data)
		skipped("the flash shows no data; the check 'program' looks again");
	if (!look_for_wrap(run.data_address))
		skipped("the MTDs do not reach both halves of the flash");
}
