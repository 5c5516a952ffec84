// SPDX-License-Identifier: GPL-2.0
/* Runs a check of gdnor qualify, and keeps the list of what the report has left out. */
#include <setjmp.h>

#include "qualify.h"

struct run run;

/* The check that is running */
static jmp_buf check_end;
static enum verdict verdict;
static char reason[200];

static struct omission {
	const char *what;
	char reason[sizeof(reason)];
} omissions[24];
static unsigned int omission_count;

/* After a check has failed, all others but "restore" are skipped. */
enum verdict run_check(const char *name, void (*check)(void))
{
	static const char * const results[] = { "passed", "FAILED", "skipped" };

	out_row(NULL);
	out_text("check", name);
	verdict = PASSED;
	run.undo = NULL;
	if (!setjmp(check_end)) {
		if (*run.failure && strcmp(name, "restore"))
			skipped("an earlier check has failed");
		check();
	}
	if (!setjmp(check_end) && run.undo)
		run.undo();

	if (verdict != PASSED)
		out_text("reason", reason);
	if (verdict == SKIPPED)
		leave_out(name, reason);
	if (verdict == BROKEN && !*run.failure)
		snprintf(run.failure, sizeof(run.failure), "'%s' has failed: %s", name, reason);

	out_text("result", results[verdict]);
	out_end();
	return verdict;
}

void broken(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	vsnprintf(reason, sizeof(reason), fmt, args);
	va_end(args);
	verdict = BROKEN;
	longjmp(check_end, 1);
}

void broken_by_errno(const char *action, __u32 address)
{
	const char *error = describe_error(errno);

	out_hex("address", address);
	broken("%s from 0x%x on: %s", action, address, error);
}

void skipped(const char *why)
{
	snprintf(reason, sizeof(reason), "%s", why);
	verdict = SKIPPED;
	longjmp(check_end, 1);
}

/* Compares what was @found at @address with @expected, or with FFh if that is NULL. */
void compare(__u32 address, const __u8 *expected, const __u8 *found, __u32 len)
{
	for (__u32 i = 0; i < len; i++) {
		__u8 byte = expected ? expected[i] : 0xff;

		if (found[i] == byte)
			continue;

		out_hex("address", address + i);
		out_hex("expected", byte);
		out_hex("found", found[i]);
		broken("the byte at 0x%x reads %02x instead of %02x", address + i, found[i], byte);
	}
}

void leave_out(const char *what, const char *why)
{
	if (omission_count == ARRAY_SIZE(omissions))
		return;

	omissions[omission_count].what = what;
	snprintf(omissions[omission_count++].reason, sizeof(reason), "%s", why);
}

void print_left_out(void)
{
	out_list("left_out");
	for (unsigned int i = 0; i < omission_count; i++) {
		out_row(NULL);
		out_text("what", omissions[i].what);
		out_text("reason", omissions[i].reason);
		out_end();
	}
	out_end();
}
