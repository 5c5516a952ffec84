// SPDX-License-Identifier: GPL-2.0
/*
 * Parses --scratch, and decides whether gdnor qualify may write there. During the checks,
 * the range's data exists only in memory, and a power cut would lose it for good. So this
 * file refuses any range that seems to be in use or to matter for booting.
 */
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "qualify.h"

#define MTD_BLOCK_MAJOR	31

static unsigned int index_of(const struct mtd *mtd)
{
	return strtoul(mtd->node + strlen("/dev/mtd"), NULL, 10);
}

/* This finds JFFS2 too, since a mount on an MTD reports the device number of its mtdblock. */
static bool is_mounted(const struct mtd *mtd)
{
	FILE *mounts = fopen("/proc/self/mountinfo", "r");
	unsigned int major, minor;
	bool found = false;

	if (!mounts)
		return false;

	while (fscanf(mounts, "%*u %*u %u:%u%*[^\n]", &major, &minor) == 2)
		found |= major == MTD_BLOCK_MAJOR && minor == index_of(mtd);

	fclose(mounts);
	return found;
}

static bool has_ubi(const struct mtd *mtd)
{
	glob_t files = { };
	bool found = false;
	size_t i;

	glob("/sys/class/ubi/ubi*/mtd_num", 0, NULL, &files);
	for (i = 0; i < files.gl_pathc; i++) {
		char text[16] = "";

		if (read_file(files.gl_pathv[i], text, sizeof(text) - 1) > 0)
			found |= strtoul(text, NULL, 10) == index_of(mtd);
	}

	globfree(&files);
	return found;
}

static bool starts_blank(int fd)
{
	__u8 bytes[4096];

	if (pread(fd, bytes, sizeof(bytes), 0) != sizeof(bytes))
		return false;

	return is_erased(bytes, sizeof(bytes));
}

/*
 * Ends the program if any of @range, which is within the named MTD, is protected now or
 * stored as protected. The stock driver has no sysfs files for that. It can only be asked
 * with MEMISLOCKED, one erase block at a time. If it cannot tell, the range is accepted.
 */
static void check_unprotected(const struct flash *flash, int fd, struct range range, __u32 block)
{
	static struct protection protection;
	struct erase_info_user query = { range.start, block };

	flash_protection(flash, &protection);
	range = on_flash(flash, range);
	if (protected_bytes(&protection, range))
		fail(REFUSED, "the scratch range is protected");
	/* With block locks, the whole flash counts as stored, since power-on locks every block. */
	if (!protection.by_blocks && bytes_within(&protection.stored, range))
		fail(REFUSED, "the scratch range is protected, and unlocked only for now");

	for (; !flash->is_ours && range.size; range.size -= block, query.start += block)
		if (ioctl(fd, MEMISLOCKED, &query) > 0)
			fail(REFUSED,
			     "the scratch range is protected, or the flash does not answer");
}

/*
 * Ends the program if @range is in a partition that is read-only, mounted or attached to
 * UBI, or if it seems to hold the boot loader. Here @range counts from the start of the
 * flash. @fd is the MTD that --device names.
 */
static void check_unused(const struct flash *flash, int fd, struct range range)
{
	const struct mtd *mtd;

	for (mtd = flash->mtds; mtd < flash->mtds + flash->mtd_count; mtd++) {
		if (!range_overlaps(mtd->range, range))
			continue;
		if (!mtd->writable && mtd->range.size < flash->named->range.size)
			fail(REFUSED, "the scratch range is in %s, which is read-only", mtd->node);
		if (is_mounted(mtd) || has_ubi(mtd))
			fail(REFUSED, "the scratch range is in %s, which is mounted or has UBI",
			     mtd->node);
	}

	if (!range.start && flash->mtd_count > 1 && !starts_blank(fd))
		fail(REFUSED,
		     "the scratch range holds the first bytes of the flash, most likely the boot loader; choose another partition");
}

__u32 erase_size(int fd)
{
	struct mtd_info_user info;

	if (ioctl(fd, MEMGETINFO, &info))
		fail_errno("MEMGETINFO");

	return info.erasesize;
}

/*
 * Parses and checks START:SIZE. Returns the range within the MTD that --device names, or
 * ends the program.
 */
struct range scratch_parse(const struct flash *flash, const char *text)
{
	const char *colon = strchr(text, ':');
	char start[32];
	struct range range;
	__u32 block, size;
	int fd;

	if (!flash->named)
		fail(BAD_USAGE, "--scratch needs --device, whose offsets it uses");
	if (!colon || colon - text >= (ptrdiff_t)sizeof(start))
		fail(BAD_USAGE, "--scratch takes START:SIZE, like 1M:128K");

	snprintf(start, sizeof(start), "%.*s", (int)(colon - text), text);
	range.start = parse_size("--scratch", start);
	range.size = parse_size("--scratch", colon + 1);
	size = flash->named->range.size;
	fd = mtd_open(flash->named, true);
	block = erase_size(fd);

	if (range.start > size || range.size > size - range.start)
		fail(REFUSED, "the scratch range ends beyond the %u KiB of %s", size >> 10,
		     flash->named->node);
	if ((range.start | range.size) % block || range.size < 2 * block)
		fail(REFUSED, "the scratch range must be two or more whole blocks of %u KiB",
		     block >> 10);

	check_unprotected(flash, fd, range, block);
	check_unused(flash, fd, on_flash(flash, range));
	close(fd);
	return range;
}
