// SPDX-License-Identifier: GPL-2.0
/* Gives the board the settings and the data of a case, and loads the driver for it. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include "compare.h"

#define PARAMETERS	"/sys/module/spi_nor/parameters"

/* Where an SFDP table from JESD216A on has its minor revision and its QER, as text. */
#define SFDP_MINOR_DIGIT	(2 * 0x09 + 1)
#define SFDP_QER_DIGIT		(2 * 0x6a)

static int cells;

int64_t now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000000LL + now.tv_nsec;
}

void read_cells(struct range range, uint8_t *buf)
{
	if (pread(cells, buf, range.len, range.start) != range.len)
		err(EXIT_ERROR, "reading the cells");
}

/* Returns how many there are. */
size_t read_otp_cells(uint8_t *buf, size_t size)
{
	int fd = open_cells("otp", O_RDONLY);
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
		return write_text(PARAMETERS, name, value) != EINVAL;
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
bool board_set_up(const struct test_case *c)
{
	unsigned int i;

	board_create(c->part->name);
	cells = open_cells("array", O_RDWR);
	fill_zones(c);
	for (i = 0; i < c->setting_count; i++)
		if (!apply(&c->settings[i]))
			return false;

	return true;
}

void board_tear_down(void)
{
	close(cells);
	board_remove();
}

/* Waits for the chip and for the kernel's threads. JFFS2's pauses for 50 ms in its work. */
void board_settle(void)
{
	unsigned long long before, after = 0;
	int tries = 5000;

	do {
		before = after;
		usleep(120000);
		after = sim_number("ops");
	} while (--tries && (before != after || board_is_in("busy")));
}

/* @state is "ready", or what would stop a boot ROM. */
bool board_is_in(const char *state)
{
	return !strcmp(sim_get("state"), state);
}
