/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the files of gdnor share. gdnor is the command-line tool of the GigaDevice
 * extension to spi-nor. It works through the /dev/mtdN devices and through the driver's
 * files in the sysfs directory gigadevice/, which Documentation/ABI/testing describes.
 *
 * gdnor.8 explains the terms that the comments use, such as live, stored, volatile, SRP0
 * and hole.
 */
#ifndef GDNOR_H
#define GDNOR_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include <mtd/mtd-user.h>

#include "version.h"

#define ARRAY_SIZE(a)	(sizeof(a) / sizeof(*(a)))
#define __printf(a, b)	__attribute__((__format__(printf, a, b)))
#define __noreturn	__attribute__((__noreturn__))

#define MTD_CHAR_MAJOR	90

#define MAX_MTDS	64
#define EXTRAS_SYMBOL	"CONFIG_MTD_SPI_NOR_GD_EXTRAS"

#define MAX_RANGES	160
#define MAX_REGIONS	8
#define MAX_OTP		8192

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

/* What is protected, as the driver reports it. */
struct protection {
	bool by_blocks;		/* a lock for each block: GD25Q128C with WPS set */
	struct ranges in_chip;	/* what the chip itself protects now */
	struct ranges guarded;	/* what only the driver protects, outside @in_chip */
	struct ranges stored;	/* what is meant to outlast a power cycle */
};

/* What a change does with its range. The driver's change_protection takes the same words. */
enum verb {
	SET,	/* protect the range instead of what is protected now */
	ADD,	/* protect the range as well, as MEMLOCK does */
	LIFT,	/* free the range as a hole */
};

/* One change of the protection. */
struct change {
	struct range range;
	enum verb verb;
	bool is_volatile;
	const char *status_protection;	/* "none", "wp-pin", or NULL to leave SRP0 alone */
};

/* The command line, split into options and operands but not yet checked for a command. */
struct words {
	const char *given[128];		/* by an option's letter: its value, or "" for a flag */
	const char *partitions[MAX_MTDS];
	unsigned int partition_count;
	const char *operands[2];
	unsigned int operand_count;	/* also counts those that @operands has no room for */
	char **updater;			/* the words after "unprotect ... --", or NULL */
	char error[512];		/* the first mistake that was found, or "" */
	bool value_is_option;		/* an option stood where a value was expected */
	char **next;			/* the next word to read */
};

/* The command line as a command gets it. A value that was not given is NULL. */
struct options {
	const char *device, *argument;
	const char * const *partitions;
	unsigned int partition_count;
	const char *top, *bottom, *region, *offset, *length, *hex, *text, *scratch, *image;
	char **updater;
	bool all, is_volatile, no_srp0, lock, resume, dry_run, yes, allow_write;
};

/* One MTD device: a partition, or the whole flash. */
struct mtd {
	char node[32];
	char name[256];
	struct range range;	/* within the flash */
	bool writable;
	bool joined;		/* mtd-concat has joined it, so @range means nothing */
};

struct flash {
	char dir[PATH_MAX];	/* the SPI device's directory in sysfs */
	bool is_ours;		/* the extension drives this flash */
	__u32 size;		/* without the extension: where the last MTD ends */
	struct mtd mtds[MAX_MTDS];
	unsigned int mtd_count;
	const struct mtd *named;	/* the MTD that --device names, or NULL */
	struct ranges offers;		/* what the chip can protect, smallest first */
};

static inline __u32 range_end(struct range r)
{
	return r.start + r.size;
}

static inline bool range_contains(struct range outer, struct range inner)
{
	return !inner.size || (outer.start <= inner.start && range_end(inner) <= range_end(outer));
}

static inline bool range_overlaps(struct range a, struct range b)
{
	return a.size && b.size && a.start < range_end(b) && b.start < range_end(a);
}

static inline bool range_equal(struct range a, struct range b)
{
	return a.start == b.start && a.size == b.size;
}

/* Turns a @range within the MTD that --device names into a range on the flash. */
static inline struct range on_flash(const struct flash *flash, struct range range)
{
	return (struct range){ flash->named->range.start + range.start, range.size };
}

/* Whether all bytes have the same value. Here and in is_erased(), @len must not be 0. */
static inline bool is_uniform(const __u8 *bytes, size_t len)
{
	return !memcmp(bytes, bytes + 1, len - 1);
}

static inline bool is_erased(const __u8 *bytes, size_t len)
{
	return bytes[0] == 0xff && is_uniform(bytes, len);
}

/* output.c: prints one tree of values, as text or as JSON. An item of a list has no key. */
extern bool out_json;
extern const char *fail_suffix;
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
size_t out_escaped(const char *text, bool only_measure);
const char *format_size(__u32 bytes);
void format_hex(char *text, const __u8 *bytes, size_t len);
__printf(1, 2) void out_warning(const char *fmt, ...);
__noreturn void finish(void);
__noreturn __printf(2, 3) void fail(enum status status, const char *fmt, ...);
const char *describe_error(int error);
__noreturn void fail_errno(const char *what);

/* parse.c and hex.c. parse_size() and parse_hex() end the program on bad input. */
bool is_size_unit(const char *text);
__u32 parse_size(const char *option, const char *text);
size_t narrow_utf16(char *text, size_t len);
size_t parse_hex(const char *text, size_t len, __u8 *bytes, size_t size);

/* options.c */
const char *option_name(int letter);
void read_words(struct words *words, char **argv);

/* files.c */
long read_file(const char *path, void *buf, size_t size);
void check_streams(void);
void check_not_device(const char *path);
void write_file(const char *path, const void *data, size_t len, bool dry_run);

/* flash.c */
void flash_find(struct flash *flash, const char *device);
const char *flash_why_not_ours(const struct flash *flash);
struct range flash_partition(const struct flash *flash, const char *name);
const char *driver_parameter(const char *name);
int flash_open(const struct flash *flash, const char *name);
void flash_check_access(const struct flash *flash, const char *name);
const char *flash_path(const struct flash *flash, const char *name);
const char *flash_get(const struct flash *flash, const char *name);
bool flash_is(const struct flash *flash, const char *name, const char *value);
bool flash_has(const struct flash *flash, const char *name);
int flash_set(const struct flash *flash, const char *name, const char *value);
bool flash_lacks_extras(const struct flash *flash);
void flash_ranges(const struct flash *flash, const char *name, struct ranges *ranges);
int mtd_open(const struct mtd *mtd, bool write);
int otp_open(const struct flash *flash, int area, bool write, struct otp_info *regions,
	     int *count);

/* protection.c */
extern const char cmp_warning[], unlock_warning[];
struct range flash_protected(const struct flash *flash);
bool flash_try_protected(const struct flash *flash, struct range *range);
struct range range_common(struct range a, struct range b);
struct range range_span(struct range a, struct range b);
void flash_protection(const struct flash *flash, struct protection *protection);
__u32 bytes_within(const struct ranges *ranges, struct range range);
__u32 protected_bytes(const struct protection *protection, struct range range);
bool protection_is_stored(const struct protection *protection);
bool has_risky_cmp(const struct flash *flash, struct range range);
bool boot_unprotects(const struct flash *flash);
bool srp1_is_set(const struct flash *flash);
int try_status_register(const struct flash *flash);
void check_volatile_changes(int trial);
__noreturn void refuse_locked_register(const struct flash *flash);

/* change.c. flash_set_range() and flash_change() return 0, or the driver's errno. */
int flash_set_range(const struct flash *flash, const char *name, struct range range);
int flash_change(const struct flash *flash, const struct change *change);
__noreturn void fail_change(const struct flash *flash, int error, struct range old,
			    struct range new);

/* map.c */
const char *protection_of(const struct protection *protection, struct range range);
void print_map(const struct flash *flash, const struct protection *protection);

/* The commands, and the parts of gdnor info that the report of gdnor qualify shows too */
void print_setting(const struct flash *flash, const char *name, bool is_number);
void print_identity(const struct flash *flash);
void print_driver_options(const struct flash *flash);
void cmd_info(const struct flash *flash, const struct options *options);
void cmd_protect(const struct flash *flash, const struct options *options);
void cmd_unprotect(const struct flash *flash, const struct options *options);
void cmd_update(const struct flash *flash, const struct options *options);
void cmd_otp(const struct flash *flash, const struct options *options);
void cmd_otp_read(const struct flash *flash, const struct options *options);
void cmd_otp_lock(const struct flash *flash, const struct options *options);
void cmd_otp_erase(const struct flash *flash, const struct options *options);
void cmd_qualify(const struct flash *flash, const struct options *options);

#endif
