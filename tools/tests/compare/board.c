// SPDX-License-Identifier: GPL-2.0
/* The simulated board, and the driver that is loaded for it. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include "compare.h"

#define SIM		"/sys/kernel/config/gd-sim/compare"
#define CELLS		"/sys/kernel/debug/gd-sim/compare"
#define PARAMETERS	"/sys/module/spi_nor/parameters"

/* Where an SFDP table from JESD216A on has its minor revision and its QER, as text. */
#define SFDP_MINOR_DIGIT	(2 * 0x09 + 1)
#define SFDP_QER_DIGIT		(2 * 0x6a)

int mtd_fd = -1, mtd_number;
static int cells;
static char driver_dir[64];

int64_t now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000000LL + now.tv_nsec;
}

/* Returns 0 or an errno. */
int write_text(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY), error;

	if (fd < 0)
		return errno;

	error = write(fd, text, strlen(text)) < 0 ? errno : 0;
	close(fd);
	return error;
}

static int put(const char *dir, const char *name, const char *text)
{
	char path[128];

	snprintf(path, sizeof(path), "%s/%s", dir, name);
	return write_text(path, text);
}

int sim_put(const char *name, const char *text)
{
	return put(SIM, name, text);
}

void sim_put_number(const char *name, uint32_t value)
{
	char text[16];

	sprintf(text, "%u", value);
	errno = sim_put(name, text);
	if (errno)
		err(EXIT_ERROR, "writing %s to %s", text, name);
}

/* Returns a buffer that the next call reuses, or NULL. */
static const char *get(const char *dir, const char *name)
{
	static char text[4096];
	ssize_t len;
	int fd;

	snprintf(text, sizeof(text), "%s/%s", dir, name);
	fd = open(text, O_RDONLY);
	len = read(fd, text, sizeof(text));
	close(fd);
	if (len < 0)
		return NULL;

	text[MAX(len - 1, 0)] = '\0';
	return text;
}

/* Likewise, but never NULL. */
const char *sim_get(const char *name)
{
	const char *text = get(SIM, name);

	if (!text)
		err(EXIT_ERROR, "reading %s", name);

	return text;
}

/* These two do nothing on a stock driver, which has none of the extension's files. */
const char *driver_get(const char *name)
{
	return get(driver_dir, name);
}

void driver_put(const char *name, const char *text)
{
	put(driver_dir, name, text);
}

uint64_t sim_count(const char *name)
{
	return strtoull(sim_get(name), NULL, 10);
}

struct range sim_range(const char *name)
{
	char *text = (char *)sim_get(name);
	struct range range;

	range.start = strtoul(text, &text, 0);
	range.len = strtoul(text, NULL, 0);
	return range;
}

void read_cells(struct range range, uint8_t *buf)
{
	if (pread(cells, buf, range.len, range.start) != range.len)
		err(EXIT_ERROR, "reading the cells");
}

/* Returns how many there are. */
size_t read_otp_cells(uint8_t *buf, size_t size)
{
	int fd = open(CELLS "/otp", O_RDONLY);
	ssize_t len = read(fd, buf, size);

	if (len < 0)
		err(EXIT_ERROR, "reading the OTP cells");

	close(fd);
	return len;
}

static void unload(const char *name)
{
	if (syscall(SYS_delete_module, name, O_NONBLOCK) && errno != ENOENT)
		err(EXIT_ERROR, "removing %s", name);
}

bool has_extras(void)
{
	return strcmp(getenv("EXTRAS") ?: "y", "n");
}

/* @dir is where the module was built, below $KERNEL. */
static void load(const char *dir, const char *name)
{
	char path[PATH_MAX];
	int fd;

	snprintf(path, sizeof(path), "%s/%s/%s.ko", getenv("KERNEL"), dir, name);
	fd = open(path, O_RDONLY);
	if (fd < 0 || syscall(SYS_finit_module, fd, "", 0))
		err(EXIT_ERROR, "%s", path);

	close(fd);
}

void use_driver(bool stock, bool with_mtdblock)
{
	bool is_stock = access(PARAMETERS "/gd_enable", F_OK);
	const char *dir = stock ? "variants/stock" : "build/drivers/mtd";

	/* Ours starts afresh, with the defaults of its parameters. */
	if (!stock || !is_stock) {
		unload("spi_nor");
		load(stock || has_extras() ? dir : "variants/base", "spi-nor/spi-nor");
	}

	unload("mtdblock");
	if (with_mtdblock)
		load(dir, "mtdblock");
}

static int set_qer(const char *digit)
{
	char *sfdp = (char *)sim_get("sfdp");

	if (sfdp[SFDP_MINOR_DIGIT] != '0')
		sfdp[SFDP_QER_DIGIT] = *digit;

	return sim_put("sfdp", sfdp);
}

static bool apply(const struct setting *setting)
{
	const char *name = setting->name, *value = setting->value;
	int error;

	if (!strcmp(name, "highres"))
		return !strcmp(value, "off");
	if (!strcmp(name, "blank"))
		return !value[strspn(value, "0123456789")];
	if (!strcmp(name, "qer"))
		return !set_qer(value);
	if (!strncmp(name, "gd_", 3))
		return put(PARAMETERS, name, value) != EINVAL;
	if (!strcmp(name, "part") || !strcmp(name, "live"))
		return false;

	/* A part may lack a state, and one state may rule out another. */
	error = sim_put(name, value);
	return !error || (!strcmp(name, "state") && error != EINVAL);
}

/* What the cells in @range hold before the case begins. */
void first_cells(const struct test_case *c, struct range range, uint8_t *buf)
{
	unsigned long blank = strtoul(case_setting(c, "blank", "0"), NULL, 10);
	static uint8_t data[4 * BLOCK];
	unsigned int i;

	memset(buf, 0xff, range.len);
	for (i = 0; i < MAX_PROCESSES; i++) {
		struct range zone = case_zone(c, i);
		uint32_t start = MAX(MAX(zone.start, range.start), blank);
		uint32_t end = MIN(zone.start + zone.len, range.start + range.len);

		if (start >= end)
			continue;

		fill_random(data, zone.len, ~i);
		memcpy(buf + start - range.start, data + start - zone.start, end - start);
	}
}

static void fill_zones(const struct test_case *c)
{
	static uint8_t data[4 * BLOCK];
	unsigned int i;

	for (i = 0; i < MAX_PROCESSES; i++) {
		struct range zone = case_zone(c, i);

		first_cells(c, zone, data);
		if (pwrite(cells, data, zone.len, zone.start) != zone.len)
			err(EXIT_ERROR, "filling the cells");
	}
}

/* Returns false if the simulator refuses a setting. */
bool board_make(const struct test_case *c)
{
	unsigned int i;

	if (mkdir(SIM, 0700) || sim_put("part", c->part->name))
		err(EXIT_ERROR, "making a board with %s", c->part->name);

	cells = open(CELLS "/array", O_RDWR);
	fill_zones(c);
	for (i = 0; i < c->setting_count; i++)
		if (!apply(&c->settings[i]))
			return false;

	return true;
}

/* Returns whether the driver took the chip. */
bool board_attach(void)
{
	char path[128];
	glob_t found;

	sim_put_number("live", 1);
	snprintf(driver_dir, sizeof(driver_dir), "/sys/bus/spi/devices/%.16s/gigadevice",
		 sim_get("device"));
	snprintf(path, sizeof(path), "/sys/bus/spi/devices/%s/mtd/mtd*[0-9]", sim_get("device"));
	if (glob(path, 0, NULL, &found))
		return false;

	mtd_number = atoi(strrchr(found.gl_pathv[0], 'd') + 1);
	globfree(&found);
	sprintf(path, "/dev/mtd%d", mtd_number);
	mtd_fd = open(path, O_RDWR);
	if (mtd_fd < 0)
		err(EXIT_ERROR, "%s", path);

	return true;
}

/* Whether the core runs the chip, as it does those that the extension declines. */
bool board_is_stock(void)
{
	return access(driver_dir, F_OK);
}

void board_detach(void)
{
	close(mtd_fd);
	mtd_fd = -1;
	sim_put_number("live", 0);
}

void board_remove(void)
{
	close(cells);
	if (rmdir(SIM))
		err(EXIT_ERROR, "removing the board");
}

/* Waits for the chip and for the kernel's threads. JFFS2's pauses for 50 ms in its work. */
void board_settle(void)
{
	unsigned long long before, after = 0;
	int tries = 5000;

	do {
		before = after;
		usleep(120000);
		after = sim_count("ops");
	} while (--tries && (before != after || board_is_in("busy")));
}

/* @state is "ready", or what would stop a boot ROM. */
bool board_is_in(const char *state)
{
	return !strcmp(sim_get("state"), state);
}
