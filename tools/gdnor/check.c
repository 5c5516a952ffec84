// SPDX-License-Identifier: GPL-2.0
/*
 * What all checks of gdnor qualify use: their rows in the report, the list of what the
 * report has left out, and reading the flash by address.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

#include "qualify.h"

/* The name and the reason of the first check that has failed, or "". */
char first_failure[256];

static const char *running;

static struct omission {
	const char *what, *reason;
} omissions[24];
static unsigned int omission_count;

enum verdict run_check(struct run *run, const char *name, check_fn *check)
{
	static const char * const results[] = {
		[PASSED] = "passed", [BROKEN] = "FAILED", [SKIPPED] = "skipped"
	};
	enum verdict verdict;

	running = name;
	out_row(NULL);
	out_text("check", name);
	verdict = check(run);
	out_text("result", results[verdict]);
	out_end();
	return verdict;
}

/*
 * broken(), broken_by_errno(), skipped() and compare() add the reason for a verdict to
 * the check's row, and return the verdict. So a check can end with "return broken(...)".
 */
enum verdict broken(const char *fmt, ...)
{
	char reason[200];
	va_list args;

	va_start(args, fmt);
	vsnprintf(reason, sizeof(reason), fmt, args);
	va_end(args);

	out_text("reason", reason);
	if (!*first_failure)
		snprintf(first_failure, sizeof(first_failure), "'%s' has failed: %s", running,
			 reason);

	return BROKEN;
}

enum verdict broken_by_errno(const char *action, __u32 address)
{
	const char *error = describe_error(errno);

	out_hex("address", address);
	return broken("%s from 0x%x on: %s", action, address, error);
}

enum verdict skipped(const char *reason)
{
	out_text("reason", reason);
	leave_out(running, reason);
	return SKIPPED;
}

/*
 * Reports the first byte of @found that differs from @expected, or from FFh if @expected
 * is NULL. @address is where the bytes lie on the flash.
 */
enum verdict compare(__u32 address, const __u8 *expected, const __u8 *found, __u32 len)
{
	__u32 i;

	for (i = 0; i < len; i++) {
		__u8 byte = expected ? expected[i] : 0xff;

		if (found[i] == byte)
			continue;

		out_hex("address", address + i);
		out_hex("expected", byte);
		out_hex("found", found[i]);
		return broken("the byte at 0x%x reads %02x instead of %02x", address + i, found[i],
			      byte);
	}

	return PASSED;
}

/* Adds an entry to the list "left out". The strings are not copied, so they have to last. */
void leave_out(const char *what, const char *reason)
{
	if (omission_count < ARRAY_SIZE(omissions))
		omissions[omission_count++] = (struct omission){ what, reason };
}

void print_left_out(void)
{
	unsigned int i;

	out_list("left_out");
	for (i = 0; i < omission_count; i++) {
		out_row(NULL);
		out_text("what", omissions[i].what);
		out_text("reason", omissions[i].reason);
		out_end();
	}
	out_end();
}

/*
 * Reads from an @address on the flash, through any MTD that contains all of the bytes and
 * can be opened. Returns false on an error. errno is ENXIO if there is no such MTD.
 */
bool flash_read(const struct flash *flash, __u32 address, __u8 *buf, __u32 len)
{
	const struct mtd *mtd;
	bool is_read;
	int fd;

	for (mtd = flash->mtds; mtd < flash->mtds + flash->mtd_count; mtd++) {
		if (!range_contains(mtd->range, (struct range){ address, len }))
			continue;

		fd = open(mtd->node, O_RDONLY);
		if (fd < 0)
			continue;

		is_read = pread(fd, buf, len, address - mtd->range.start) == (ssize_t)len;
		close(fd);
		return is_read;
	}

	errno = ENXIO;
	return false;
}
