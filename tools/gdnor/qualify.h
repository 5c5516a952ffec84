/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the files of gdnor qualify share. An "address" counts from the start of the flash,
 * not from the start of a partition. The "scratch range" is the range that the user has
 * named with --scratch, for the checks that write.
 */
#ifndef GDNOR_QUALIFY_H
#define GDNOR_QUALIFY_H

#include "gdnor.h"

#define PAGE		256
#define SECTOR		4096

#define NOT_OURS	"the GigaDevice extension does not drive this flash"

/* The report prints BROKEN as "FAILED". In the code, that name belongs to an exit code. */
enum verdict { PASSED, BROKEN, SKIPPED };

/* One run of the checks. */
struct run {
	const struct flash *flash;
	int fd;			/* the MTD that --device names */
	struct range range;	/* the scratch range within that MTD; empty without --scratch */
	__u32 address;		/* where the scratch range starts on the flash */
	__u32 block;		/* the MTD's erase size */

	/* Each of these buffers is as long as the scratch range. */
	__u8 *saved;		/* what the range held at the start */
	__u8 *image;		/* what --image says that it holds, or NULL */
	__u8 *pattern, *back;	/* the random test data, and what was last read back */

	bool has_data;		/* a page has been seen whose bytes are not all the same */
	__u32 data_address;	/* the address of that page */
};

/* While a check runs, its row of the report is open, so the check can add keys to it. */
typedef enum verdict check_fn(struct run *run);

/* report.c */
const char *debugfs_text(const struct flash *flash, const char *name);
void print_report(const struct flash *flash, const struct mtd *mtd, int fd);
void print_findings(const struct flash *flash);

/* check.c */
extern char first_failure[];
enum verdict run_check(struct run *run, const char *name, check_fn *check);
__printf(1, 2) enum verdict broken(const char *fmt, ...);
enum verdict broken_by_errno(const char *action, __u32 address);
enum verdict skipped(const char *reason);
enum verdict compare(__u32 address, const __u8 *expected, const __u8 *found, __u32 len);
void leave_out(const char *what, const char *reason);
void print_left_out(void);
bool flash_read(const struct flash *flash, __u32 address, __u8 *buf, __u32 len);

/* proof.c and wrap.c */
check_fn check_answers, check_reads_right, check_reads_agree, check_wrap;
enum verdict look_for_wrap(const struct flash *flash, __u32 data);
enum verdict prove_scratch_is_as_saved(struct run *run);

/* times.c */
__u64 microseconds(void);
void note_time(__u32 size, __u64 start);
void print_times(void);

/* scratch-range.c */
__u32 erase_size(int fd);
struct range scratch_parse(const struct flash *flash, const char *text);

/* scratch.c and scratch-locks.c. An offset counts from the start of the scratch range. */
enum verdict scratch_erase(const struct run *run, __u32 offset, __u32 size);
bool scratch_store(const struct run *run, const __u8 *data, __u32 offset, __u32 size);
bool scratch_load(const struct run *run, __u8 *data, __u32 offset, __u32 size);
check_fn check_locks;
bool run_scratch_checks(struct run *run);

/* sha256.c */
void sha256_hex(const void *data, size_t len, char text[65]);

#endif
