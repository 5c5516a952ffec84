// SPDX-License-Identifier: GPL-2.0
/*
 * The checks of gdnor qualify that erase and program the scratch range. While they run,
 * the only copy of the range's old data is in memory. So nothing here may end the
 * program: the last step, which writes that data back, has to be reached whatever fails.
 */
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <sys/wait.h>
#include <unistd.h>

#include "qualify.h"

#define TIMED_SECTORS	16

static bool erase(const struct run *run, __u32 offset, __u32 size)
{
	struct erase_info_user request = { run->range.start + offset, size };

	return !ioctl(run->fd, MEMERASE, &request);
}

bool scratch_store(const struct run *run, const __u8 *data, __u32 offset, __u32 size)
{
	return pwrite(run->fd, data, size, run->range.start + offset) == (ssize_t)size;
}

bool scratch_load(const struct run *run, __u8 *data, __u32 offset, __u32 size)
{
	return pread(run->fd, data, size, run->range.start + offset) == (ssize_t)size;
}

/*
 * Reads a part of the scratch range and compares it with the same part of @data, or with
 * FFh if @data is NULL.
 */
static enum verdict expect(const struct run *run, const __u8 *data, __u32 offset, __u32 size)
{
	if (!scratch_load(run, run->back, offset, size))
		return broken_by_errno("reading", run->address + offset);

	return compare(run->address + offset, data ? data + offset : NULL, run->back, size);
}

enum verdict scratch_erase(const struct run *run, __u32 offset, __u32 size)
{
	if (!erase(run, offset, size))
		return broken_by_errno("erasing", run->address + offset);

	return expect(run, NULL, offset, size);
}

static void print_hash(const struct run *run, const char *key, const __u8 *data)
{
	char text[65];

	sha256_hex(data, run->range.size, text);
	out_text(key, text);
}

/*
 * Prints the hashes of what a check has @written and, if it has passed, of what it has
 * read. The check must have read the whole scratch range into run->back. Returns
 * @verdict.
 */
static enum verdict print_hashes(const struct run *run, const __u8 *written, enum verdict verdict)
{
	if (written)
		print_hash(run, "written_sha256", written);
	if (verdict == PASSED)
		print_hash(run, "read_sha256", run->back);

	return verdict;
}

static enum verdict check_erase(struct run *run)
{
	return print_hashes(run, NULL, scratch_erase(run, 0, run->range.size));
}

/*
 * Writes the pattern page by page, so that each page can be timed. Then looks for
 * wrapping addresses again, since on a blank flash the earlier proof had no data to
 * compare.
 */
static enum verdict check_program(struct run *run)
{
	__u32 at;

	for (at = 0; at < run->range.size; at += PAGE) {
		__u64 start = microseconds();

		if (!scratch_store(run, run->pattern + at, at, PAGE))
			return broken_by_errno("writing", run->address + at);

		note_time(PAGE, start);
	}

	if (scratch_load(run, run->back, 0, PAGE) && !is_uniform(run->back, PAGE) &&
	    look_for_wrap(run->flash, run->address) == BROKEN)
		return BROKEN;

	return print_hashes(run, run->pattern, expect(run, run->pattern, 0, run->range.size));
}

/* The caller has to write the pattern first, since a chip may erase blank cells faster. */
static enum verdict time_erase(const struct run *run, __u32 offset, __u32 size)
{
	__u64 start = microseconds();

	if (!erase(run, offset, size))
		return broken_by_errno("erasing", run->address + offset);

	note_time(size, start);
	return expect(run, NULL, offset, size);
}

/*
 * Only the extras choose the erase command by the size of the request. Without them, the
 * kernel always erases in units of the MTD's erasesize, so no other size can be timed.
 */
static bool has_extras(const struct flash *flash)
{
	return flash->is_ours && !flash_lacks_extras(flash);
}

static enum verdict time_block_erase(const struct run *run, __u32 size, const char *name)
{
	__u32 offset = roundup(run->address, size) - run->address;

	if (!has_extras(run->flash)) {
		if (size != run->block)
			leave_out(name, "without the extras, the kernel erases by erasesize alone");

		return PASSED;
	}

	if (size < run->block) {
		leave_out(name, "the MTD's erasesize is larger");
		return PASSED;
	}

	if (offset + size > run->range.size || size == run->flash->size) {
		leave_out(name, "the scratch range has no such block, short of the whole flash");
		return PASSED;
	}

	if (!scratch_store(run, run->pattern + offset, offset, size))
		return broken_by_errno("writing", run->address + offset);

	return time_erase(run, offset, size);
}

static enum verdict check_each_erase(struct run *run)
{
	__u32 sector = run->block, at;
	__u32 timed = MIN(run->range.size, TIMED_SECTORS * sector);
	enum verdict verdict = PASSED;

	for (at = 0; at < timed && verdict == PASSED; at += sector)
		verdict = time_erase(run, at, sector);
	if (verdict == PASSED && timed < run->range.size)
		verdict = scratch_erase(run, timed, run->range.size - timed);
	if (verdict == PASSED)
		verdict = time_block_erase(run, 32 << 10, "the time of a 32 KiB erase");
	if (verdict == PASSED)
		verdict = time_block_erase(run, 64 << 10, "the time of a 64 KiB erase");
	if (verdict != PASSED)
		return verdict;

	return print_hashes(run, NULL, expect(run, NULL, 0, run->range.size));
}

static enum verdict check_long_program(struct run *run)
{
	if (!scratch_store(run, run->pattern, 0, run->range.size))
		return broken_by_errno("writing", run->address);

	return print_hashes(run, run->pattern, expect(run, run->pattern, 0, run->range.size));
}

static unsigned long suspend_count(const struct run *run)
{
	return strtoul(flash_get(run->flash, "gigadevice/erase_suspends") ?: "0", NULL, 10);
}

/*
 * Tests erase suspend. A child process erases all of the scratch range but its last erase
 * block, while this process keeps reading the last page. The driver's count of suspends
 * then shows whether any of those reads has interrupted an erase.
 */
static enum verdict check_suspend(struct run *run)
{
	__u32 size = run->range.size - run->block;
	unsigned long suspends = suspend_count(run);
	__u64 begun = microseconds(), start, took, worst = 0;
	enum verdict verdict = PASSED;
	pid_t child = fork();
	int status = 1;

	if (!child)
		_exit(!erase(run, 0, size));

	while (child > 0 && !waitpid(child, &status, WNOHANG)) {
		usleep(2000);
		start = microseconds();
		if (verdict == PASSED)
			verdict = expect(run, run->pattern, run->range.size - PAGE, PAGE);

		took = microseconds() - start;
		worst = MAX(worst, took);
	}

	out_number("erase_us", microseconds() - begun);
	suspends = suspend_count(run) - suspends;
	out_number("suspends", suspends);
	out_number("worst_read_us", worst);
	if (verdict == PASSED && status)
		return broken("erasing from 0x%x on has failed beside the reads", run->address);
	if (verdict == PASSED)
		verdict = expect(run, NULL, 0, size);
	if (verdict != PASSED || suspends)
		return verdict;

	if (!run->flash->is_ours)
		return skipped(NOT_OURS);
	if (!has_extras(run->flash))
		return skipped("erase suspend needs " EXTRAS_SYMBOL);

	return skipped("no erase was suspended: gd_erase_suspend is off, or the flash ignores it");
}

/*
 * Writes the saved data back, and tries once more if that fails. The verdict depends only
 * on what the range reads as in the end, not on errors along the way.
 */
static enum verdict check_restore(struct run *run)
{
	unsigned int tries;

	for (tries = 0; tries < 2; tries++)
		if (erase(run, 0, run->range.size) &&
		    scratch_store(run, run->saved, 0, run->range.size) &&
		    scratch_load(run, run->back, 0, run->range.size) &&
		    !memcmp(run->back, run->saved, run->range.size))
			break;

	return print_hashes(run, run->saved, prove_scratch_is_as_saved(run));
}

static enum verdict after_a_failure(struct run *run)
{
	(void)run;
	return skipped("an earlier check has failed");
}

/*
 * Runs the checks that write, and then restores the scratch range. Returns whether the
 * range is proven to hold its old data again. The caller has to block signals.
 */
bool run_scratch_checks(struct run *run)
{
	static const struct {
		const char *name;
		check_fn *check;
	} checks[] = {
		{ "erase", check_erase },
		{ "program", check_program },
		{ "erase again", check_each_erase },
		{ "program again", check_long_program },
		{ "erase suspend", check_suspend },
		{ "volatile locks", check_locks },
	};
	size_t i;

	for (i = 0; i < run->range.size; i++)
		run->pattern[i] = random() >> 8;

	for (i = 0; i < ARRAY_SIZE(checks); i++)
		run_check(run, checks[i].name, *first_failure ? after_a_failure : checks[i].check);

	leave_out("the time of a chip erase", "it would erase more than the scratch range");
	return run_check(run, "restore", check_restore) == PASSED;
}
