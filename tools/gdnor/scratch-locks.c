// SPDX-License-Identifier: GPL-2.0
/*
 * The check "volatile locks" of gdnor qualify. It sets one protected range after another,
 * and tests writes to the scratch range under each. All changes are volatile, so the
 * stored protection is never touched.
 */
#include <errno.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <unistd.h>

#include "qualify.h"

/*
 * Tries to clear one bit of the byte at @offset in the scratch range. The write has to
 * succeed if the byte is outside @locked, and has to fail with EROFS if it is inside.
 */
static enum verdict write_obeys(const struct run *run, __u32 offset, struct range locked)
{
	struct erase_info_user query = { run->range.start + offset, 1 };
	__u32 address = run->address + offset;
	bool inside = range_contains(locked, (struct range){ address, 1 }), is_written;
	__u8 before, wanted, after;

	if (ioctl(run->fd, MEMISLOCKED, &query) != inside)
		return broken("MEMISLOCKED is wrong about 0x%x", address);
	if (!scratch_load(run, &before, offset, 1))
		return broken_by_errno("reading", address);

	wanted = before & (before - 1);
	is_written = scratch_store(run, &wanted, offset, 1);
	if (is_written && inside)
		return broken("the kernel has taken a write to 0x%x, which is protected", address);
	if (!is_written && !(inside && errno == EROFS))
		return broken_by_errno("writing", address);
	if (!scratch_load(run, &after, offset, 1))
		return broken_by_errno("reading", address);

	return compare(address, inside ? &before : &wanted, &after, 1);
}

/*
 * Checks that the chip protects @locked. Tries a write near each end of the scratch
 * range, and on both sides of the inner end of @locked if that lies in the scratch range.
 * @turn moves the first two writes inwards, so that each range gets bytes that are still
 * blank.
 */
static enum verdict range_holds(const struct run *run, struct range locked, unsigned int turn)
{
	__u32 edge = (locked.start ?: locked.size) - run->address;
	__u32 offsets[] = { turn, run->range.size - 1 - turn, edge - 1, edge };
	unsigned int i, count = edge && edge < run->range.size ? 4 : 2;
	enum verdict verdict = PASSED;
	struct range now;

	if (!flash_try_protected(run->flash, &now) || !range_equal(now, locked))
		return broken("the flash does not protect the range that was set");

	for (i = 0; i < count && verdict == PASSED; i++)
		verdict = write_obeys(run, offsets[i], locked);

	return verdict;
}

/* Whether the protection is one plain range, without block locks or guarded bytes. */
static bool is_one_range(const struct flash *flash)
{
	char byte;

	return !flash_has(flash, "gigadevice/locked_blocks") &&
	       read_file(flash_path(flash, "gigadevice/guarded_ranges"), &byte, 1) <= 0;
}

/*
 * Tries each range that the chip can protect and that includes what is protected now, so
 * that nothing is ever freed. Then puts the old range back.
 */
enum verdict check_locks(struct run *run)
{
	const struct ranges *offers = &run->flash->offers;
	struct change change = { .is_volatile = true };
	__u64 start, took, quickest = UINT64_MAX;
	unsigned int i, tried = 0;
	enum verdict verdict;
	struct range before;
	int error = 0, undo_error;

	if (!run->flash->is_ours)
		return skipped(NOT_OURS);
	if (access(flash_path(run->flash, "gigadevice/protected_range"), W_OK))
		return skipped("sysfs cannot be written");
	if (!is_one_range(run->flash))
		return skipped("the protection is not one range, and could not be put back");
	if (!flash_try_protected(run->flash, &before))
		return broken("%s", describe_error(errno));

	verdict = scratch_erase(run, 0, run->range.size);
	for (i = 0; i < offers->count && verdict == PASSED && !error; i++) {
		change.range = offers->at[i];
		if (!range_contains(change.range, before) || change.range.size == before.size)
			continue;

		start = microseconds();
		error = flash_change(run->flash, &change);
		took = microseconds() - start;
		quickest = MIN(quickest, took);
		if (!error)
			verdict = range_holds(run, change.range, i);
		if (verdict != PASSED)
			out_span(change.range);

		tried += !error;
	}

	if (!tried && error == EACCES)
		return skipped("the status register is locked");
	if (!tried && error == EOPNOTSUPP)
		return skipped("the controller cannot send the command for volatile changes");

	change.range = before;
	undo_error = flash_change(run->flash, &change);
	if (undo_error)
		error = undo_error;

	out_number("ranges", tried);
	if (tried)
		out_number("least_change_us", quickest);
	if (error && verdict == PASSED)
		return broken("changing the protection: %s", describe_error(error));

	return verdict;
}
