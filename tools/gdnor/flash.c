// SPDX-License-Identifier: GPL-2.0
/* Finds the flash and its partitions, and gives access to its files in sysfs and /dev. */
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

#define MTD_LINKS	"/sys/class/mtd/mtd*[0-9]"

/* Returns "@dir/@name", in a buffer that the next call reuses. */
static const char *join(const char *dir, const char *name)
{
	static char path[PATH_MAX + 64];

	snprintf(path, sizeof(path), "%s/%s", dir, name);
	return path;
}

/*
 * Returns a file's text without its last newline, in a buffer that the next call reuses.
 * Returns NULL if there is no such file, and ends the program on any other error.
 */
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

/* Reads a sysfs file of the flash, in the way of read_text(). */
const char *flash_get(const struct flash *flash, const char *name)
{
	return read_text(flash_path(flash, name));
}

bool flash_is(const struct flash *flash, const char *name, const char *value)
{
	return !strcmp(flash_get(flash, name) ?: "", value);
}

bool flash_has(const struct flash *flash, const char *name)
{
	return exists(flash->dir, name);
}

/* Opens a file in sysfs for writing, or ends the program. */
int flash_open(const struct flash *flash, const char *name)
{
	const char *path = flash_path(flash, name);
	int fd = open(path, O_WRONLY | O_CLOEXEC);

	if (fd < 0)
		fail_errno(path);

	return fd;
}

/* Writes @value to a sysfs file of the flash. Returns 0, or the driver's errno. */
int flash_set(const struct flash *flash, const char *name, const char *value)
{
	int fd = flash_open(flash, name), error;

	error = write(fd, value, strlen(value)) < 0 ? errno : 0;
	close(fd);
	return error;
}

/* Ends the program if the file may not be written, so that a dry run fails as a real one. */
void flash_check_access(const struct flash *flash, const char *name)
{
	close(flash_open(flash, name));
}

/* Returns the value of a parameter of the spi-nor module, or NULL if it has no such one. */
const char *driver_parameter(const char *name)
{
	return read_text(join("/sys/module/spi_nor/parameters", name));
}

bool flash_lacks_extras(const struct flash *flash)
{
	return flash_is(flash, "gigadevice/extras", "0");
}

/* Reads a sysfs file with a start and a size on each line. A missing file gives no ranges. */
void flash_ranges(const struct flash *flash, const char *name, struct ranges *ranges)
{
	char *text = (char *)flash_get(flash, name);

	for (ranges->count = 0; text && ranges->count < MAX_RANGES; ranges->count++) {
		struct range *range = &ranges->at[ranges->count];

		range->start = strtoul(text, &text, 0);
		range->size = strtoul(text, &text, 0);
		if (!range->size)
			break;
	}
}

/*
 * Whether @dir is an MTD that CONFIG_MTD_VIRT_CONCAT has joined from several others. In
 * sysfs it appears below the flash of its first part, like a partition of that flash.
 * What sets it apart is a name that ends in "-concat" and the lack of an offset.
 */
static bool is_concat(const char *dir)
{
	const char *name = read_text(join(dir, "name")) ?: "";
	const char *last_word = strrchr(name, '-') ?: "";

	return !strcmp(last_word, "-concat") && !exists(dir, "offset");
}

/*
 * Fills in @mtd from its @link in /sys/class/mtd, and @dir with the sysfs directory of
 * the SPI NOR flash that the MTD is on. Returns false if it is not on such a flash.
 * Partitions can be nested, so the offsets of all levels are added up.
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
		if (!exists(dir, "erasesize"))
			continue;

		mtd->range.start += read_number(dir, "offset");
		mtd->joined |= is_concat(dir);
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
		fail(WRONG_DEVICE,
		     "%s is not on an SPI NOR flash; if mtd-concat has joined it, name one of its parts",
		     node);
}

/* Looks at every MTD in the system, whichever device it is on. */
static bool any_mtd_is_called(const char *name)
{
	glob_t links = { };
	bool found = false;
	size_t i;

	glob(MTD_LINKS, 0, NULL, &links);
	for (i = 0; i < links.gl_pathc; i++)
		found |= !strcmp(read_text(join(links.gl_pathv[i], "name")) ?: "", name);

	globfree(&links);
	return found;
}

/* Returns where the partition @name lies on the flash, or ends the program. */
struct range flash_partition(const struct flash *flash, const char *name)
{
	const struct mtd *mtd, *found = NULL;

	for (mtd = flash->mtds; mtd < flash->mtds + flash->mtd_count; mtd++) {
		if (strcmp(mtd->name, name))
			continue;
		if (found)
			fail(REFUSED, "two partitions are called '%s'; give a size instead", name);
		found = mtd;
	}

	if (!found && any_mtd_is_called(name))
		fail(REFUSED,
		     "'%s' is on another flash, or mtd-concat has joined it and hides where it lies; name its parts or give a size",
		     name);
	if (!found)
		fail(REFUSED, "no partition is called '%s'; gdnor info lists them", name);

	return found->range;
}

/*
 * Chooses the flash when there is no --device. If the extension drives exactly one flash,
 * that is the one. If it drives none, the system has to have just one SPI NOR flash.
 */
static void choose_flash(struct flash *flash, const glob_t *links)
{
	bool is_ambiguous = false;
	char dir[PATH_MAX];
	struct mtd mtd;
	size_t i;

	for (i = 0; i < links->gl_pathc; i++) {
		bool is_ours;

		if (!locate(links->gl_pathv[i], &mtd, dir) || !strcmp(dir, flash->dir))
			continue;

		is_ours = exists(dir, "gigadevice");
		if (*flash->dir && is_ours == flash->is_ours) {
			is_ambiguous = true;
		} else if (!flash->is_ours) {
			strcpy(flash->dir, dir);
			flash->is_ours = is_ours;
			is_ambiguous = false;
		}
	}

	if (!*flash->dir)
		fail(WRONG_DEVICE,
		     "found no SPI NOR flash; is spi-nor loaded and /sys mounted, and did the flash answer the probe?");
	if (is_ambiguous)
		fail(flash->is_ours ? BAD_USAGE : WRONG_DEVICE,
		     "there are several flashes; choose one with --device");
}

/*
 * Whether the driver's part table has this JEDEC ID. If the driver declines a chip with
 * such an ID, it logs the reason. This list has to follow the driver's parts/table.c.
 */
static bool is_in_drivers_table(unsigned long id)
{
	return (id >= 0xc84015 && id <= 0xc84019) || (id >= 0xc86010 && id <= 0xc86013) ||
	       (id >= 0xc86016 && id <= 0xc86018) || id == 0xc84212 || id == 0x207017;
}

/* Says why the extension does not drive the flash, in a buffer that the next call reuses. */
const char *flash_why_not_ours(const struct flash *flash)
{
	const char *why = "is unknown to the GigaDevice extension", *enable;
	static char text[160];
	unsigned long id;

	if (sscanf(flash_get(flash, "spi-nor/jedec_id") ?: "", "%6lx", &id) != 1)
		id = 0;

	enable = driver_parameter("gd_enable") ?: "Y";
	if (*enable == 'N')
		why = "is left to the stock driver, since spi_nor.gd_enable is off";
	else if (is_in_drivers_table(id))
		why = "is not one that the GigaDevice extension handles; the kernel log says why";
	else if (id >= 0xc84010 && id <= 0xc84013)
		why = "is known to the GigaDevice extension for data alone";
	if (!driver_parameter("gd_addressing"))
		why = "is on a kernel that lacks the GigaDevice extension (CONFIG_MTD_SPI_NOR_GD)";

	snprintf(text, sizeof(text), "the flash with ID %06lx %s", id, why);
	return text;
}

/* Sorts MTDs by their start. Of two that start at the same address, the larger comes first. */
static int by_position(const void *a, const void *b)
{
	struct range x = ((const struct mtd *)a)->range, y = ((const struct mtd *)b)->range;

	return x.start != y.start ? (x.start > y.start) - (x.start < y.start) :
				    (x.size < y.size) - (x.size > y.size);
}

/* Fills in @flash for the MTD node @device, which may be NULL, or ends the program. */
void flash_find(struct flash *flash, const char *device)
{
	struct mtd mtd, named = { };
	char dir[PATH_MAX];
	glob_t links = { };
	size_t i;

	glob(MTD_LINKS, 0, NULL, &links);
	if (device)
		locate_node(device, &named, flash->dir);
	else
		choose_flash(flash, &links);
	flash->is_ours = exists(flash->dir, "gigadevice");

	for (i = 0; i < links.gl_pathc && flash->mtd_count < MAX_MTDS; i++)
		if (locate(links.gl_pathv[i], &mtd, dir) && !strcmp(dir, flash->dir) && !mtd.joined)
			flash->mtds[flash->mtd_count++] = mtd;
	globfree(&links);

	qsort(flash->mtds, flash->mtd_count, sizeof(*flash->mtds), by_position);
	for (i = 0; i < flash->mtd_count; i++) {
		flash->size = MAX(flash->size, range_end(flash->mtds[i].range));
		if (!strcmp(flash->mtds[i].node, named.node))
			flash->named = &flash->mtds[i];
	}

	/*
	 * With partitions, there may be no MTD for the whole flash. But the last range
	 * that can be protected is always the whole flash, and so gives the true size.
	 */
	flash_ranges(flash, "gigadevice/available_ranges", &flash->offers);
	if (flash->offers.count)
		flash->size = flash->offers.at[flash->offers.count - 1].size;
}

int mtd_open(const struct mtd *mtd, bool write)
{
	int fd;

	if (!mtd->range.size)
		fail(WRONG_DEVICE, "mtd-concat has left this flash no MTD of its own");
	if (write && !mtd->writable)
		fail(REFUSED, "%s is a read-only partition", mtd->node);

	fd = open(mtd->node, write ? O_RDWR : O_RDONLY);
	if (fd < 0)
		fail_errno(mtd->node);

	return fd;
}

/*
 * Opens the user or the factory OTP, as @area says, and lists its regions. There may be
 * none. Returns the file descriptor.
 *
 * Every MTD of the flash leads to the same OTP, but the kernel cuts an OTP read or write
 * off at the size of the MTD. So this takes the largest MTD, preferring those that are
 * writable.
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
