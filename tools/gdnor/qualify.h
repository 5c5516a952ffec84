/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the files of gdnor qualify share. An "address" counts from the start of the flash, and an
 * "offset" from the start of the scratch range, which the user has named with --scratch.
 *
 * A "check" is a function that returns if it has passed. While it runs, its row of the report is
 * open, so it can add keys to that. broken() and skipped() end the check at once, as a failed
 * assertion ends a test case. So does any function here that finds an error and returns nothing.
 */
#ifndef GDNOR_QUALIFY_H
#define GDNOR_QUALIFY_H

#include "gdnor.h"

#define PAGE		256
#define SECTOR		4096

#define EXTRAS_SYMBOL	"CONFIG_MTD_SPI_NOR_GD_EXTRAS"
#define NOT_OURS	"the GigaDevice extension does not drive this flash"

enum verdict { PASSED, BROKEN, SKIPPED };

extern struct run {
	const struct mtd *mtd;	/* the one that --device names, or else the first */
	int fd;			/* that MTD */
	__u32 start, size;	/* the scratch range within that MTD; empty without --scratch */
	__u32 address;		/* where the scratch range starts on the flash */
	struct ranges busy;	/* what other programs or file systems may be writing meanwhile */

	/* Each of these buffers is as long as the scratch range. */
	__u8 *saved;		/* what the range held at the start */
	__u8 *image;		/* what --image says that it holds, or NULL */
	__u8 *pattern, *back;	/* the random test data, and what was last read back */

	bool has_data;		/* a page has been seen whose bytes are not all the same */
	__u32 data_address;	/* the address of that page */
	char failure[256];	/* the name and the reason of the first check that has failed */
	void (*undo)(void);	/* a check can set this, to be called however the check ends */
} run;

/* check.c */
enum verdict run_check(const char *name, void (*check)(void));
__noreturn __printf(1, 2) void broken(const char *fmt, ...);
__noreturn void broken_by_errno(const char *action, __u32 address);
__noreturn void skipped(const char *reason);
void compare(__u32 address, const __u8 *expected, const __u8 *found, __u32 len);
void leave_out(const char *what, const char *reason);
void print_left_out(void);

/* access.c */
bool flash_read(__u32 address, __u8 *buf, __u32 len);
bool has_changed(__u32 address, const __u8 *old, __u32 len);
__u64 microseconds(void);
void scratch_load(__u8 *data, __u32 offset, __u32 size);
void scratch_expect(const __u8 *data, __u32 offset, __u32 size);
__u64 scratch_write(__u32 offset, __u32 size);
bool try_erase(__u32 offset, __u32 size);
__u64 scratch_erase(__u32 offset, __u32 size);

/* report.c, wrap.c and proof.c */
const char *debugfs_text(const char *name);
void print_report(void);
bool look_for_wrap(__u32 data);
void check_wrap(void);
void check_answers(void);
void check_reads_right(void);
void check_reads_agree(void);
void prove_scratch_is_as_saved(void);

/* scratch-range.c, scratch-locks.c and scratch.c */
void choose_scratch(void);
void check_locks(void);
bool run_scratch_checks(void);
void print_times(void);

#endif
