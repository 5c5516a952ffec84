// SPDX-License-Identifier: GPL-2.0
/*
 * A chip that is smaller than its ID and SFDP claim ignores the upper address bits. Its upper
 * half is then the lower half again, and a write near the end lands in the boot loader.
 */
#include "qualify.h"

enum likeness { ALIKE, UNLIKE, OUT_OF_REACH };

static enum likeness compare_places(const struct flash *flash, __u32 a, __u32 b, __u32 len)
{
	static __u8 at_a[SECTOR], at_b[SECTOR];

	if (!flash_read(flash, a, at_a, len) || !flash_read(flash, b, at_b, len))
		return OUT_OF_REACH;

	return memcmp(at_a, at_b, len) ? UNLIKE : ALIKE;
}

/* Two copies of one image can start alike, so all of the two halves has to be the same. */
static enum likeness compare_halves(const struct run *run, __u32 half)
{
	enum likeness likeness;
	__u32 at;

	likeness = compare_places(run->flash, run->data_address, run->data_address ^ half, PAGE);
	for (at = 0; at < half && likeness == ALIKE; at += SECTOR)
		if (compare_places(run->flash, at, at + half, SECTOR) == UNLIKE)
			return UNLIKE;

	return likeness;
}

/* The highest address bit that the kernel uses. */
static __u32 upper_half(const struct flash *flash)
{
	return 1U << (31 - __builtin_clz(flash->size - 1));
}

/* Looks for the page at run->data_address in the other half, and if it is there says so. */
bool wraps(const struct run *run)
{
	__u32 half = upper_half(run->flash);

	if (compare_halves(run, half) != ALIKE)
		return false;

	while (half > SECTOR && compare_halves(run, half / 2) == ALIKE)
		half /= 2;

	out_size("wraps_at", half);
	broken("addresses wrap at %s: the chip is smaller than the kernel takes it for, unless it holds exact copies of its data",
	       format_size(half));
	return true;
}

enum verdict check_wrap(struct run *run)
{
	__u32 twin = run->data_address ^ upper_half(run->flash);

	if (compare_places(run->flash, run->data_address, twin, PAGE) == OUT_OF_REACH)
		return skipped("no MTD covers the other half of the flash");
	if (!run->has_data)
		return skipped("the flash shows no data to look for; the check 'program' looks again");

	return wraps(run) ? BROKEN : PASSED;
}
