// SPDX-License-Identifier: GPL-2.0
/* Finding the flash and its partitions, and its files in sysfs and /dev. */
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "gdnor.h"

#define MTD_CHAR_MAJOR	90

/* Reads up to @size bytes; "-" is standard input. Returns how many, or -1 with errno set. */
long read_file(const char *path, void *buf, size_t size)
{
	int fd = strcmp(path, "-") ? open(path, O_RDONLY) : dup(STDIN_FILENO), error;
	ssize_t n = fd < 0 ? -1 : 0;
	size_t len = 0;

	while (fd >= 0 && len < size && (n = read(fd, (char *)buf + len, size - len)) > 0)
		len += n;

	error = errno;
	if (fd >= 0)
		close(fd);
	errno = error;
	return n < 0 ? -1 : (long)len;
}

/* These two return a buffer that the next call reuses. */
static const char *join(const char *dir, const char *name)
{
	static char path[PATH_MAX + 64];

	snprintf(path, sizeof(path), "%s/%s", dir, name);
	return path;
}

/* NULL if there is no such file. */
static const char *read_text(const char *path)
{
	static char text[4096];
	long len = read_file(path, text, sizeof(text) - 1);

	if (len < 0 && errno == ENOENT)
		return NULL;
	if (len < 0)
		fail_errno(path);

	text[len && text[len - 1] == '\n' ? len - 1 : len] = '\0';
	return text;
}

static __u32 read_number(const char *dir, const char *name)
{
	return strtoul(read_text(join(dir, name)) ?: "0", NULL, 0);
}

static bool exists(const char *dir, const char *name)
{
	return !access(join(dir, name), F_OK);
}

/* @name is relative to the SPI device, like "gigadevice/part". */
const char *flash_path(const struct flash *flash, const char *name)
{
	return join(flash->dir, name);
}

const char *flash_get(const struct flash *flash, const char *name)
{
	return read_text(flash_path(flash, name));
}

bool flash_is(const struct flash *flash, const char *name, const char *value)
{
	return !strcmp(flash_get(flash, name) ?: "", value);
}

/* Returns 0, or the driver's errno. */
int flash_set(const struct flash *flash, const char *name, const char *value)
{
	const char *path = flash_path(flash, name);
	int fd = open(path, O_WRONLY), error;

	if (fd < 0)
		fail_errno(path);

	error = write(fd, value, strlen(value)) < 0 ? errno : 0;
	close(fd);
	return error;
}

static struct range parse_range(const char *text, char **rest)
{
	__u32 start = strtoul(text, rest, 0);

	return (struct range){ start, strtoul(*rest, rest, 0) };
}

struct range flash_protected(const struct flash *flash)
{
	char *rest;

	return parse_range(flash_get(flash, "gigadevice/protected_range") ?: "", &rest);
}

static void read_ranges(const struct flash *flash, const char *name, struct ranges *ranges)
{
	char *text = (char *)flash_get(flash, name);

	for (ranges->count = 0; text && ranges->count < MAX_RANGES; ranges->count++) {
		ranges->at[ranges->count] = parse_range(text, &text);
		if (!ranges->at[ranges->count].size)
			break;
	}
}

/* A driver that has neither file protects by the chip's one range alone. */
void flash_protection(const struct flash *flash, struct protection *protection)
{
	protection->by_blocks = exists(flash->dir, "gigadevice/locked_blocks");
	if (protection->by_blocks)
		read_ranges(flash, "gigadevice/locked_blocks", &protection->in_chip);
	else
		read_ranges(flash, "gigadevice/protected_range", &protection->in_chip);

	read_ranges(flash, "gigadevice/guarded_ranges", &protection->guarded);
}

/* Returns how many bytes of @range lie in @ranges. */
__u32 ranges_cover(const struct ranges *ranges, struct range range)
{
	__u32 bytes = 0;
	unsigned int i;

	for (i = 0; i < ranges->count; i++) {
		struct range other = ranges->at[i];

		if (range_overlaps(other, range))
			bytes += MIN(range_end(other), range_end(range)) -
				 MAX(other.start, range.start);
	}

	return bytes;
}

__u32 protection_covers(const struct protection *protection, struct range range)
{
	return ranges_cover(&protection->in_chip, range) +
	       ranges_cover(&protection->guarded, range);
}

int flash_set_range(const struct flash *flash, const char *name, struct range range)
{
	char text[32];

	snprintf(text, sizeof(text), "0x%x 0x%x", range.start, range.size);
	return flash_set(flash, name, text);
}

int flash_protect(const struct flash *flash, struct range range)
{
	return flash_set_range(flash, "gigadevice/protected_range", range);
}

/*
 * Fills in @mtd from its directory in sysfs, and @dir with the SPI NOR flash
 * above it. Returns false if there is none. Partitions can be nested.
 */
static bool locate(const char *link, struct mtd *mtd, char *dir)
{
	if (!realpath(link, dir))
		return false;

	memset(mtd, 0, sizeof(*mtd));
	snprintf(mtd->node, sizeof(mtd->node), "/dev%.20s", strrchr(dir, '/'));
	snprintf(mtd->name, sizeof(mtd->name), "%.255s", read_text(join(dir, "name")) ?: "");
	mtd->range.size = read_number(dir, "size");
	mtd->writable = read_number(dir, "flags") & MTD_WRITEABLE;

	for (; *dir; *strrchr(dir, '/') = '\0') {
		if (exists(dir, "spi-nor/jedec_id"))
			return true;
		if (exists(dir, "erasesize"))
			mtd->range.start += read_number(dir, "offset");
	}

	return false;
}

static void locate_node(const char *node, struct mtd *mtd, char *dir)
{
	struct stat st;
	char link[64];

	if (stat(node, &st)) {
		if (errno == ENOENT)
			fail(WRONG_DEVICE, "%s does not exist; /proc/mtd lists the devices", node);
		fail_errno(node);
	}
	if (!S_ISCHR(st.st_mode) || major(st.st_rdev) != MTD_CHAR_MAJOR)
		fail(WRONG_DEVICE, "%s is not an MTD character device like /dev/mtd0", node);

	snprintf(link, sizeof(link), "/sys/class/mtd/mtd%u", minor(st.st_rdev) / 2);
	if (!locate(link, mtd, dir))
		fail(WRONG_DEVICE, "%s is not on an SPI NOR flash", node);
}

/* The only flash with the extension, or else any, to say what is wrong with it. */
static void choose_flash(struct flash *flash, const glob_t *links)
{
	char dir[PATH_MAX];
	struct mtd mtd;
	size_t i;

	for (i = 0; i < links->gl_pathc; i++) {
		if (!locate(links->gl_pathv[i], &mtd, dir) || !strcmp(dir, flash->dir))
			continue;
		if (!exists(flash->dir, "gigadevice"))
			strcpy(flash->dir, dir);
		else if (exists(dir, "gigadevice"))
			fail(BAD_USAGE, "there are several flashes; choose one with --device");
	}

	if (!*flash->dir)
		fail(WRONG_DEVICE, "found no SPI NOR flash; is spi-nor loaded and /sys mounted?");
}

static void check_driver(const struct flash *flash)
{
	const char *id;

	if (exists(flash->dir, "gigadevice"))
		return;

	id = flash_get(flash, "spi-nor/jedec_id") ?: "";
	if (!exists("/sys/module/spi_nor/parameters", "gd_addressing"))
		fail(WRONG_DEVICE,
		     "this kernel lacks the GigaDevice extension (CONFIG_MTD_SPI_NOR_GD); the flash's ID is %.6s",
		     id);

	fail(WRONG_DEVICE,
	     "the flash with ID %.6s is not one that the GigaDevice extension handles; for a GigaDevice ID, the kernel log says why",
	     id);
}

static int by_position(const void *a, const void *b)
{
	struct range x = ((const struct mtd *)a)->range, y = ((const struct mtd *)b)->range;

	return x.start != y.start ? (x.start > y.start) - (x.start < y.start) :
				    (x.size < y.size) - (x.size > y.size);
}

void flash_find(struct flash *flash, const char *device)
{
	struct mtd named = { };
	char dir[PATH_MAX];
	glob_t links = { };
	size_t i;

	glob("/sys/class/mtd/mtd*[0-9]", 0, NULL, &links);
	if (device)
		locate_node(device, &named, flash->dir);
	else
		choose_flash(flash, &links);
	check_driver(flash);

	for (i = 0; i < links.gl_pathc && flash->mtd_count < MAX_MTDS; i++)
		if (locate(links.gl_pathv[i], &flash->mtds[flash->mtd_count], dir) &&
		    !strcmp(dir, flash->dir))
			flash->mtd_count++;
	globfree(&links);

	qsort(flash->mtds, flash->mtd_count, sizeof(*flash->mtds), by_position);
	for (i = 0; i < flash->mtd_count; i++)
		if (!strcmp(flash->mtds[i].node, named.node))
			flash->named = &flash->mtds[i];

	/* The last is the whole flash, which need not have an MTD of its own. */
	read_ranges(flash, "gigadevice/available_ranges", &flash->offers);
	if (flash->offers.count)
		flash->size = flash->offers.at[flash->offers.count - 1].size;
}

int mtd_open(const struct mtd *mtd, bool write)
{
	int fd;

	if (write && !mtd->writable)
		fail(REFUSED, "%s is a read-only partition", mtd->node);

	fd = open(mtd->node, write ? O_RDWR : O_RDONLY);
	if (fd < 0)
		fail_errno(mtd->node);

	return fd;
}

/*
 * Opens the user or the factory OTP and lists its regions, of which there may
 * be none. Any MTD will do, but the kernel cuts an access off at its size.
 */
int otp_open(const struct flash *flash, int area, bool write, struct otp_info *regions,
	     int *count)
{
	const struct mtd *mtd, *best = flash->mtds;
	int fd;

	for (mtd = flash->mtds; mtd < flash->mtds + flash->mtd_count; mtd++)
		if (mtd->writable != best->writable ? mtd->writable :
						      mtd->range.size > best->range.size)
			best = mtd;

	*count = 0;
	fd = mtd_open(best, write);
	if (ioctl(fd, OTPSELECT, &area)) {
		if (errno != EOPNOTSUPP)
			fail_errno("selecting the OTP");
		return fd;
	}

	if (ioctl(fd, OTPGETREGIONCOUNT, count) ||
	    (*count <= MAX_REGIONS && ioctl(fd, OTPGETREGIONINFO, regions)))
		fail_errno("listing the OTP regions");
	if (*count > MAX_REGIONS || (*count && regions[0].length > MAX_OTP))
		fail(WRONG_DEVICE, "the OTP is larger than this version of gdnor knows");

	return fd;
}
