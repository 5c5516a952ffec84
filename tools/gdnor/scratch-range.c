// SPDX-License-Identifier: GPL-2.0
/* Where gdnor qualify may write. Its data is gone for a while, and for good if the power fails. */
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

/* JFFS2 too has the device number of mtdblock. */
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

/* A stock kernel can only be asked block by block, and may not know. */
static void check_unprotected(const struct flash *flash, int fd, struct range range, __u32 block)
{
	static struct protection protection;
	struct erase_info_user query = { range.start, block };

	flash_protection(flash, &protection);
	range = on_flash(flash, range);
	if (protection_covers(&protection, range))
		fail(REFUSED, "the scratch range is protected");
	if (!protection.by_blocks && ranges_cover(&protection.stored, range))
		fail(REFUSED, "the scratch range is protected, and unlocked only for now");

	for (; !flash->is_ours && range.size; range.size -= block, query.start += block)
		if (ioctl(fd, MEMISLOCKED, &query) > 0)
			fail(REFUSED,
			     "the scratch range is protected, or the flash does not answer");
}

/* @range is on the flash, and @fd is the named MTD. */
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

/* Returns the range within the named MTD, or ends the program. */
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
