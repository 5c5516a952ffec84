// SPDX-License-Identifier: GPL-2.0
/* The checks of gdnor qualify that write. They put back the data and the protection. */
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "gdnor.h"

struct scratch {
	const struct flash *flash;
	int fd;
	struct range range;	/* within the MTD */
	__u32 block;
	__u8 *saved, *pattern, *back;
};

/* Each check adds its findings to an open row. */
enum verdict { PASSED, BROKEN, SKIPPED };

static bool erase(const struct scratch *s, __u32 size)
{
	struct erase_info_user request = { s->range.start, size };

	return !ioctl(s->fd, MEMERASE, &request);
}

static bool store(const struct scratch *s, const __u8 *data, __u32 offset, __u32 size)
{
	return pwrite(s->fd, data, size, s->range.start + offset) == (ssize_t)size;
}

static bool load(const struct scratch *s, __u8 *data, __u32 offset, __u32 size)
{
	return pread(s->fd, data, size, s->range.start + offset) == (ssize_t)size;
}

static bool is_blank(const struct scratch *s, __u32 size)
{
	return load(s, s->back, 0, size) && is_erased(s->back, size);
}

static void print_hash(const struct scratch *s, const char *key, const __u8 *data)
{
	char text[65];

	sha256_hex(data, s->range.size, text);
	out_text(key, text);
}

static enum verdict check_erase(const struct scratch *s)
{
	if (!erase(s, s->range.size) || !is_blank(s, s->range.size))
		return BROKEN;

	print_hash(s, "read_sha256", s->back);
	return PASSED;
}

static enum verdict program_and_compare(const struct scratch *s, const __u8 *data)
{
	if (!store(s, data, 0, s->range.size) || !load(s, s->back, 0, s->range.size))
		return BROKEN;

	print_hash(s, "written_sha256", data);
	print_hash(s, "read_sha256", s->back);
	return memcmp(data, s->back, s->range.size) ? BROKEN : PASSED;
}

static enum verdict check_program(const struct scratch *s)
{
	return program_and_compare(s, s->pattern);
}

static __u64 microseconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000ULL + now.tv_nsec / 1000;
}

static unsigned long suspend_count(const struct scratch *s)
{
	return strtoul(flash_get(s->flash, "gigadevice/erase_suspends") ?: "0", NULL, 10);
}

/* Reads the last page of the pattern while another process erases what comes before. */
static enum verdict check_suspend(const struct scratch *s)
{
	__u32 size = s->range.size - s->block, offset = s->range.size - 256;
	unsigned long suspends = suspend_count(s);
	__u64 start, took, worst = 0;
	pid_t child = fork(), ended;
	bool right = true;
	int status = 1;

	if (child < 0)
		return BROKEN;
	if (!child)
		_exit(!erase(s, size));

	while (!(ended = waitpid(child, &status, WNOHANG))) {
		usleep(2000);
		start = microseconds();
		right &= load(s, s->back, offset, 256) &&
			 !memcmp(s->back, s->pattern + offset, 256);
		took = microseconds() - start;
		worst = took > worst ? took : worst;
	}

	suspends = suspend_count(s) - suspends;
	out_number("suspends", suspends);
	out_number("worst_read_us", worst);
	if (ended < 0 || status || !right || !is_blank(s, size))
		return BROKEN;
	if (suspends)
		return PASSED;

	if (flash_lacks_extras(s->flash))
		out_text("reason", "erase suspend needs " EXTRAS_SYMBOL);
	else
		out_text("reason",
			 "no erase was suspended: gd_erase_suspend is off, or the flash ignores it");

	return SKIPPED;
}

/* Clears one bit at @offset. The write has to land if, and only if, it is outside @locked. */
static bool write_obeys(const struct scratch *s, __u32 offset, struct range locked)
{
	struct range byte = on_flash(s->flash, (struct range){ s->range.start + offset, 1 });
	struct erase_info_user query = { s->range.start + offset, 1 };
	bool inside = range_contains(locked, byte), stored;
	__u8 before, wanted, after;

	if (ioctl(s->fd, MEMISLOCKED, &query) != inside || !load(s, &before, offset, 1))
		return false;

	wanted = before & (before - 1);
	stored = store(s, &wanted, offset, 1);
	if (stored == inside || (inside && errno != EROFS))
		return false;

	return load(s, &after, offset, 1) && after == (inside ? before : wanted);
}

/* Tries both sides of each boundary that lies in the scratch range, and its ends. */
static bool range_holds(const struct scratch *s, struct range locked, unsigned int turn)
{
	__u32 base = on_flash(s->flash, s->range).start;
	__u32 edge = (locked.start ?: locked.size) - base;
	struct range now = flash_protected(s->flash);

	if (now.start != locked.start || now.size != locked.size)
		return false;
	if (edge && edge < s->range.size &&
	    !(write_obeys(s, edge - 1, locked) && write_obeys(s, edge, locked)))
		return false;

	return write_obeys(s, turn, locked) && write_obeys(s, s->range.size - 1 - turn, locked);
}

/* Volatile, and only with ranges that keep what is protected now. */
static enum verdict check_locks(const struct scratch *s)
{
	const struct flash *flash = s->flash;
	struct range before = flash_protected(flash);
	struct change change = { .is_volatile = true };
	static struct protection protection;
	unsigned int i, tried = 0;
	bool held = true;
	int error;

	flash_protection(flash, &protection);
	if (protection.by_blocks || protection.guarded.count) {
		out_text("reason", "the protection is not one range, and could not be put back");
		return SKIPPED;
	}

	if (!erase(s, s->range.size))
		return BROKEN;

	for (i = 0, error = 0; i < flash->offers.count && held && !error; i++) {
		if (!range_contains(flash->offers.at[i], before) ||
		    flash->offers.at[i].size == before.size)
			continue;

		change.range = flash->offers.at[i];
		error = flash_change(flash, &change);
		held = error || range_holds(s, flash->offers.at[i], i);
		tried += !error;
		if (!held)
			out_span(flash->offers.at[i]);
	}

	change.range = before;
	if (tried)
		held &= !flash_change(flash, &change);
	out_number("ranges", tried);

	if (error == EACCES && !tried) {
		out_text("reason", "the status register is locked");
		return SKIPPED;
	}

	return held && !error ? PASSED : BROKEN;
}

static enum verdict restore(const struct scratch *s)
{
	return erase(s, s->range.size) ? program_and_compare(s, s->saved) : BROKEN;
}

bool scratch_check(const struct flash *flash, struct range range)
{
	static const char * const verdicts[] = { "passed", "FAILED", "skipped" };
	static const struct {
		const char *name;
		enum verdict (*run)(const struct scratch *s);
	} checks[] = {
		{ "erase", check_erase }, { "program", check_program },
		{ "erase again", check_erase }, { "program again", check_program },
		{ "erase suspend", check_suspend }, { "volatile locks", check_locks },
		{ "restore", restore },
	};
	struct scratch s = { .flash = flash, .fd = mtd_open(flash->named, true), .range = range };
	bool passed = true;
	sigset_t all, old;
	size_t i;

	s.block = erase_size(s.fd);
	s.saved = calloc(3, range.size);
	if (!s.saved || !load(&s, s.saved, 0, range.size))
		fail_errno("saving the scratch range");

	s.pattern = s.saved + range.size;
	s.back = s.pattern + range.size;
	for (i = 0; i < range.size; i++)
		s.pattern[i] = random() >> 8;

	/* An interrupt has to wait until the data is back. */
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &old);
	for (i = 0; i < ARRAY_SIZE(checks); i++) {
		enum verdict verdict;

		out_row(NULL);
		out_text("check", checks[i].name);
		verdict = checks[i].run(&s);
		out_text("result", verdicts[verdict]);
		out_end();
		passed &= verdict != BROKEN;
	}
	sigprocmask(SIG_SETMASK, &old, NULL);

	free(s.saved);
	close(s.fd);
	return passed;
}
