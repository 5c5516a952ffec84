// SPDX-License-Identifier: GPL-2.0
/* Finds the flash and its MTDs. */
#include "gdnor.h"

static __u32 read_number(const char *dir, const char *name)
{
	return strtoul(read_text(dir, name), NULL, 0);
}

/*
 * Fills in @mtd from its @link in /sys/class/mtd, and @dir with the sysfs directory of the SPI NOR
 * flash that the MTD is on. Returns false if it is not on such a flash. Partitions can be nested,
 * so the offsets of all levels are added up.
 *
 * sysfs does not say what mtd-concat has made an MTD of. With CONFIG_MTD_VIRT_CONCAT, the MTD lies
 * below the flash of its first part, has a name that ends in "-concat", and has no offset. Other
 * drivers put it elsewhere, so any NOR MTD outside a SPI NOR flash may be a joined one.
 */
static bool locate(const char *link, struct mtd *mtd, char *dir)
{
	*mtd = (struct mtd){ };
	if (!realpath(link, dir))
		return false;

	mtd->number = strtoul(strrchr(dir, '/') + strlen("/mtd"), NULL, 10);
	snprintf(mtd->node, sizeof(mtd->node), "/dev/mtd%u", mtd->number);
	snprintf(mtd->name, sizeof(mtd->name), "%.255s", read_text(dir, "name"));
	mtd->range.size = read_number(dir, "size");
	mtd->erase_size = read_number(dir, "erasesize");
	mtd->writable = read_number(dir, "flags") & MTD_WRITEABLE;

	for (; *dir; *strrchr(dir, '/') = '\0') {
		const char *last_word;

		if (exists(dir, "spi-nor/jedec_id"))
			return true;
		if (!exists(dir, "erasesize"))
			continue;

		mtd->range.start += read_number(dir, "offset");
		last_word = strrchr(read_text(dir, "name"), '-') ?: "";
		mtd->joined |= !strcmp(last_word, "-concat") && !exists(dir, "offset");
	}

	mtd->joined = !strcmp(read_text(link, "type"), "nor");
	return false;
}

/* Finds the flash that --device names. Returns the number of the MTD, or -1 if it names none. */
static int locate_device(const char *device, char *dir)
{
	struct stat st = { };
	struct mtd mtd;
	char link[64];

	if (realpath(join("/sys/bus/spi/devices", device), dir) && exists(dir, "spi-nor/jedec_id"))
		return -1;

	if (stat(device, &st) && errno != ENOENT)
		fail_errno(device);
	if (!S_ISCHR(st.st_mode) || major(st.st_rdev) != MTD_CHAR_MAJOR)
		fail(WRONG_DEVICE, "%s is not an MTD like /dev/mtd0, nor an SPI flash like spi0.0",
		     device);

	snprintf(link, sizeof(link), "/sys/class/mtd/mtd%u", minor(st.st_rdev) / 2);
	if (!locate(link, &mtd, dir))
		fail(WRONG_DEVICE,
		     "%s is not on an SPI NOR flash; if mtd-concat has joined it, name one of its parts",
		     device);

	return mtd.number;
}

/*
 * Chooses the flash when there is no --device. If the extension drives exactly one flash, that is
 * the one. If it drives none, the system has to have just one SPI NOR flash.
 */
static void choose_flash(const glob_t *links)
{
	bool is_ambiguous = false;
	char dir[PATH_MAX];
	struct mtd mtd;

	for (size_t i = 0; i < links->gl_pathc; i++) {
		bool is_ours;

		if (!locate(links->gl_pathv[i], &mtd, dir) || !strcmp(dir, flash.dir))
			continue;

		is_ours = exists(dir, "gigadevice");
		if (*flash.dir && is_ours == flash.is_ours) {
			is_ambiguous = true;
		} else if (!flash.is_ours) {
			strcpy(flash.dir, dir);
			flash.is_ours = is_ours;
			is_ambiguous = false;
		}
	}

	if (!*flash.dir)
		fail(WRONG_DEVICE,
		     "found no SPI NOR flash; is spi-nor loaded and /sys mounted, and did the flash answer the probe?");
	if (is_ambiguous)
		fail(flash.is_ours ? BAD_USAGE : WRONG_DEVICE,
		     "there are several flashes; choose one with --device");
}

/* Sorts MTDs by their start, the larger of two first, and puts the joined ones last. */
static int by_position(const void *first, const void *second)
{
	const struct mtd *a = first, *b = second;

	if (a->joined != b->joined)
		return a->joined - b->joined;
	if (a->range.start != b->range.start)
		return a->range.start < b->range.start ? -1 : 1;

	return (a->range.size < b->range.size) - (a->range.size > b->range.size);
}

void flash_find(void)
{
	char dir[PATH_MAX];
	glob_t links = { };
	struct mtd *mtd;
	int named = -1;

	glob("/sys/class/mtd/mtd*[0-9]", 0, NULL, &links);
	if (options.device)
		named = locate_device(options.device, flash.dir);
	else
		choose_flash(&links);

	flash.name = strrchr(flash.dir, '/') + 1;
	snprintf(flash.gd, sizeof(flash.gd), "%s/gigadevice", flash.dir);
	flash.is_ours = exists(flash.dir, "gigadevice");
	flash.has_extras = setting_is("extras", "1");
	flash.mtds = calloc(links.gl_pathc + 1, sizeof(*mtd));
	if (!flash.mtds)
		fail_errno("listing the MTDs");

	mtd = flash.mtds;
	for (size_t i = 0; i < links.gl_pathc; i++)
		if ((locate(links.gl_pathv[i], mtd, dir) && !strcmp(dir, flash.dir)) || mtd->joined)
			mtd++;

	flash.joined_end = mtd;
	qsort(flash.mtds, mtd - flash.mtds, sizeof(*mtd), by_position);
	for (mtd = flash.mtds; mtd < flash.joined_end && !mtd->joined; mtd++) {
		flash.size = MAX(flash.size, range_end(mtd->range));
		if (!mtd->writable)
			ranges_add(&flash.read_only, mtd->range);
		if ((int)mtd->number == named)
			flash.named = mtd;
	}
	flash.end = mtd;

	/* There may be no MTD for the whole flash, but that is always the last range on offer. */
	read_ranges("available_ranges", &flash.offers);
	if (flash.offers.count)
		flash.size = flash.offers.at[flash.offers.count - 1].size;
}

const struct mtd *flash_partition(const char *name)
{
	const struct mtd *mtd, *found = NULL;

	for (mtd = flash.mtds; mtd < flash.joined_end; mtd++) {
		if (strcmp(mtd->name, name) || (found && mtd->joined))
			continue;
		if (mtd->joined)
			fail(REFUSED,
			     "'%s' is on another flash, or mtd-concat has joined it and hides where it lies; name its parts or give a size",
			     name);
		if (found)
			fail(REFUSED, "two partitions are called '%s'; give a size instead", name);

		found = mtd;
	}

	if (!found)
		fail(REFUSED, "no partition is called '%s' here; gdnor info lists them", name);

	return found;
}

const char *flash_why_not_ours(void)
{
	char enable = *read_text(PARAMETERS, "gd_enable");
	static char text[200];
	const char *why;

	if (enable == 'N')
		why = "is left to the stock driver, since spi_nor.gd_enable is off";
	else if (!enable)
		why = "is on a kernel that lacks the GigaDevice extension (CONFIG_MTD_SPI_NOR_GD)";
	else
		why = "is unknown to the extension, or declined for a reason in the kernel log";

	snprintf(text, sizeof(text), "the flash with ID %.6s %s",
		 read_text(flash.dir, "spi-nor/jedec_id"), why);
	return text;
}

int mtd_open(const struct mtd *mtd, bool write)
{
	int fd;

	if (mtd->joined || !mtd->range.size)
		fail(WRONG_DEVICE, "mtd-concat has left this flash no MTD of its own");
	if (write && !mtd->writable)
		fail(REFUSED, READ_ONLY_TEXT, mtd->name, mtd->node);

	fd = open(mtd->node, (write ? O_RDWR : O_RDONLY) | O_CLOEXEC);
	if (fd < 0)
		fail_errno(mtd->node);

	return fd;
}
