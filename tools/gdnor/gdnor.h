/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the files of gdnor share. gdnor is the command-line tool of the GigaDevice extension to
 * spi-nor. It works through the /dev/mtdN devices and through the driver's files in the sysfs
 * directory gigadevice/, which Documentation/ABI/testing describes.
 *
 * gdnor.8 explains the terms that the comments use, such as live, stored, volatile, SRP0 and hole.
 * Unless a comment says otherwise, a function that fails ends the program, and one that returns
 * text uses a buffer which its next call overwrites.
 */
#ifndef GDNOR_H
#define GDNOR_H

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <signal.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <sys/wait.h>
#include <unistd.h>
#include <mtd/mtd-user.h>

#include "version.h"

#define ARRAY_SIZE(a)	(sizeof(a) / sizeof(*(a)))
#define __printf(a, b)	__attribute__((__format__(printf, a, b)))
#define __noreturn	__attribute__((__noreturn__))

#define PARAMETERS	"/sys/module/spi_nor/parameters"
#define MTD_CHAR_MAJOR	90
#define MAX_RANGES	256
#define MAX_REGIONS	8
#define MAX_OTP		8192

/* A refusal, which takes the name and the node of a partition. */
#define READ_ONLY_TEXT \
	"'%s' (%s) is a read-only partition; take 'read-only' out of the device tree or 'ro' out of mtdparts"

/* The exit codes. Scripts depend on the numbers. */
enum status {
	DONE = 0,
	FAILED = 1,
	BAD_USAGE = 2,
	NO_PERMISSION = 3,
	WRONG_DEVICE = 4,
	REFUSED = 5,
	DECLINED = 6,
	CHECK_FAILED = 7,
	UPDATER_FAILED = 8,
};

struct range {
	__u32 start, size;
};

struct ranges {
	struct range at[MAX_RANGES];
	unsigned int count;
};

/* What is protected, as the driver reports it. A command reads its starting point into @before. */
extern struct protection {
	bool by_blocks;		/* a lock for each block: GD25Q128C with WPS set */
	struct ranges in_chip;	/* what the chip itself protects now */
	struct ranges guarded;	/* what only the driver protects */
	struct ranges live;	/* those two together */
	struct ranges stored;	/* what will be protected after a power cycle: one range, or none */
} before;

/* The command line. A value that was not given is NULL. */
extern struct options {
	const char *command, *argument, *device, *partitions[MAX_RANGES];
	unsigned int partition_count, operand_count;
	const char *top, *bottom, *region, *offset, *length, *hex, *text, *scratch, *image;
	char **updater;		/* the words after "unprotect ... --" */
	bool help, version, all, is_volatile, srp0, no_srp0, lock, resume, dry_run, yes;
	bool allow_write, check_locks;
} options;

/* One MTD device: a partition, or the whole flash. */
struct mtd {
	char node[32], name[256];
	unsigned int number;	/* the N of /dev/mtdN */
	struct range range;	/* within the flash */
	__u32 erase_size;
	bool writable;
	bool joined;		/* mtd-concat may have made it, so its bytes could lie anywhere */
};

/* The flash that the command is for. flash_find() fills it in. */
extern struct flash {
	char dir[PATH_MAX];	/* the SPI device's directory in sysfs */
	char gd[PATH_MAX + 16];	/* the extension's directory below that */
	const char *name;	/* the SPI device's name, such as spi0.0 */
	bool is_ours;		/* the extension drives this flash */
	bool has_extras;	/* it does so with CONFIG_MTD_SPI_NOR_GD_EXTRAS */
	__u32 size;		/* without the extension: where the last MTD ends */
	struct mtd *mtds, *end;	/* its MTDs, by their position */
	struct mtd *joined_end;	/* the system's joined MTDs follow from @end to here */
	const struct mtd *named;	/* the MTD that --device names, or NULL */
	struct ranges offers;		/* what the chip can protect, smallest first */
	struct ranges read_only;	/* its read-only partitions */
} flash;

/* The user OTP or the factory OTP, which holds the unique ID. */
struct otp_area {
	int fd, count;
	struct otp_info regions[MAX_REGIONS];
};

/* output.c: prints one tree of values, as text or as JSON. An item of a list has no key. */
extern bool out_json;
extern const char *fail_suffix;
size_t put_escaped(FILE *file, const char *text, bool json);
void out_list(const char *key);
void out_row(const char *key);
void out_end(void);
void out_text(const char *key, const char *text);
void out_block(const char *key, const char *lines);
void out_number(const char *key, __u64 value);
void out_hex(const char *key, __u32 value);
void out_size(const char *key, __u32 bytes);
void out_flag(const char *key, bool value);
void out_span(struct range range);
void out_range(const char *key, struct range range);
void out_ranges(const char *key, const struct ranges *ranges);
const char *format_size(__u32 bytes);
const char *format_hex(const __u8 *bytes, size_t len);
__printf(1, 2) void out_warning(const char *fmt, ...);
__noreturn void finish(enum status status, const char *message);
__noreturn __printf(2, 3) void fail(enum status status, const char *fmt, ...);
const char *describe_error(int error);
__noreturn void fail_errno(const char *what);

/* range.c */
__u32 range_end(struct range r);
bool range_contains(struct range outer, struct range inner);
bool range_equal(struct range a, struct range b);
struct range range_common(struct range a, struct range b);
void ranges_add(struct ranges *set, struct range range);
void ranges_add_all(struct ranges *set, const struct ranges *more);
struct range ranges_span(const struct ranges *set);
__u32 bytes_within(const struct ranges *set, struct range range);
bool ranges_cover(const struct ranges *set, const struct ranges *pieces);

/* parse.c, hex.c and options.c */
__u32 unit_bytes(const char *text);
__u32 parse_size(const char *option, const char *text);
size_t narrow_utf16(char *text, size_t len);
size_t parse_hex(const char *text, size_t len, __u8 *bytes, size_t size);
void read_options(int argc, char **argv);
void allow_options(const char *names);
void confirm(void);

/* files.c */
long read_file(const char *path, void *buf, size_t size);
bool read_file_at(const char *path, void *buf, size_t size, off_t offset);
void check_streams(void);
void check_not_device(const char *path);
void write_file(const char *path, const void *data, size_t len);

/* sysfs.c. A "setting" is a file in the directory flash.gd. */
const char *join(const char *dir, const char *name);
const char *try_text(const char *dir, const char *name);
const char *read_text(const char *dir, const char *name);
bool exists(const char *dir, const char *name);
bool setting_is(const char *name, const char *value);
int write_setting(const char *name, const char *value);
void read_ranges(const char *name, struct ranges *ranges);

/* flash.c, regions.c, lock.c and users.c */
void flash_find(void);
const char *flash_why_not_ours(void);
const struct mtd *flash_partition(const char *name);
int mtd_open(const struct mtd *mtd, bool write);
struct otp_area otp_open(int mode, bool write);
__u32 otp_load(int fd, const struct otp_info *region, __u8 *bytes);
void print_unique_id(void);
void take_lock(void);
const char *find_user(struct range range, bool only_writers);

/* protection.c */
extern const char cmp_warning[], unlock_warning[];
bool flash_try_protected(struct range *range);
struct range flash_protected(void);
void flash_protection(struct protection *protection);
bool protection_is_stored(void);
bool has_risky_cmp(struct range range);
bool srp1_is_set(void);
int try_status_register(void);
void check_register(int trial, bool is_volatile);
int flash_change(struct range range, const char *verb, bool is_volatile, const char *srp0);

/* map.c, updater.c and wp.c */
void print_partitions(void);
bool prepare_for_updater(void);
int run_updater(char **argv);
void warn_of_srp0(bool is_volatile);

/* The commands, and the parts of gdnor info that the report of gdnor qualify shows too */
void print_setting(const char *name, bool is_number);
void print_identity(void);
void print_driver_options(void);
typedef void command_fn(void);
command_fn cmd_info, cmd_protect, cmd_unprotect, cmd_update, cmd_clear_qe;
command_fn cmd_otp, cmd_otp_read, cmd_otp_lock, cmd_otp_erase, cmd_qualify;

static inline bool is_filled_with(__u8 value, const __u8 *bytes, size_t len)
{
	return !len || (bytes[0] == value && !memcmp(bytes, bytes + 1, len - 1));
}

#endif
