// SPDX-License-Identifier: GPL-2.0
/*
 * The check "volatile locks" of gdnor qualify. It sets one protected range after another, and tests
 * writes to the scratch range under each. It never frees anything, and never stores anything.
 */
#include "qualify.h"

static struct range old_range;

/* Clears a bit at @offset. That has to work outside @locked, and to fail with EROFS inside. */
static void write_obeys(__u32 offset, struct range locked)
{
	struct erase_info_user query = { run.start + offset, 1 };
	__u32 address = run.address + offset;
	bool inside = range_contains(locked, (struct range){ address, 1 }), is_written;
	__u8 old, wanted, found;

	if (ioctl(run.fd, MEMISLOCKED, &query) != inside)
		broken("MEMISLOCKED is wrong about 0x%x", address);

	scratch_load(&old, offset, 1);
	wanted = old & (old - 1);
	is_written = pwrite(run.fd, &wanted, 1, query.start) == 1;
	if (is_written && inside)
		broken("the kernel has taken a write to 0x%x, which is protected", address);
	if (!is_written && !(inside && errno == EROFS))
		broken_by_errno("writing", address);

	scratch_load(&found, offset, 1);
	compare(address, inside ? &old : &wanted, &found, 1);
}

/*
 * Checks that the chip protects @locked. Tries a write near each end of the scratch range, and on
 * both sides of the inner end of @locked if that lies in the scratch range. @turn moves the first
 * two writes inwards, so that each range gets bytes that are still blank.
 */
static void range_holds(struct range locked, unsigned int turn)
{
	__u32 edge = (locked.start ?: locked.size) - run.address;
	struct range now;

	if (!flash_try_protected(&now) || !range_equal(now, locked))
		broken("the flash does not protect 0x%x+0x%x as set", locked.start, locked.size);

	write_obeys(turn, locked);
	write_obeys(run.size - 1 - turn, locked);
	if (edge && edge < run.size) {
		write_obeys(edge - 1, locked);
		write_obeys(edge, locked);
	}
}

static void put_range_back(void)
{
	int error = flash_change(old_range, "set", true, NULL);

	if (error)
		broken("putting the protection back: %s", describe_error(error));
}

/* Tries each range that the chip can protect and that includes what is protected now. */
void check_locks(void)
{
	__u64 start, took, quickest = UINT64_MAX;
	unsigned int tried = 0;
	int error;

	if (!flash.is_ours)
		skipped(NOT_OURS);
	if (!options.check_locks)
		skipped("it reaches beyond the scratch range, and needs --check-locks");
	if (exists(flash.gd, "locked_blocks") || *(try_text(flash.gd, "guarded_ranges") ?: ""))
		skipped("the protection is not one range, and could not be put back");
	if (!flash_try_protected(&old_range))
		broken("%s", describe_error(errno));

	scratch_erase(0, run.size);
	for (unsigned int i = 0; i < flash.offers.count; i++) {
		struct range range = flash.offers.at[i];

		if (!range_contains(range, old_range) || range.size == old_range.size)
			continue;

		start = microseconds();
		error = flash_change(range, "set", true, NULL);
		took = microseconds() - start;
		if (!tried && (error == EACCES || error == EPERM || error == EROFS))
			skipped("the status register is locked, or sysfs cannot be written");
		if (!tried && error == EOPNOTSUPP)
			skipped("the controller cannot send the command for volatile changes");

		run.undo = put_range_back;
		if (error)
			broken("changing the protection: %s", describe_error(error));

		quickest = MIN(quickest, took);
		range_holds(range, tried++);
	}

	out_number("ranges", tried);
	if (tried)
		out_number("least_change_us", quickest);
}
