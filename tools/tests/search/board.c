// SPDX-License-Identifier: GPL-2.0
/*
 * One simulated board: its files in configfs and debugfs, its MTD device, and the
 * extension's files in sysfs. tools/guest/board.sh does the same for shell scripts.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "search.h"

#define SIM		"/sys/kernel/config/gd-sim/search"
#define CELLS		"/sys/kernel/debug/gd-sim/search"
#define DEVICES		"/sys/bus/spi/devices"

int mtd_fd = -1, mtd_number;
static char driver_dir[64];

bool has_extras(void)
{
	return strcmp(getenv("EXTRAS") ?: "y", "n");
}

static int open_in(const char *dir, const char *name, int flags)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/%s", dir, name);
	return open(path, flags | O_CLOEXEC);
}

int must_open(const char *dir, const char *name, int flags)
{
	int fd = open_in(dir, name, flags);

	if (fd < 0)
		err(EXIT_ERROR, "%s/%s", dir, name);

	return fd;
}

/* Returns 0 or an errno. */
int write_text(const char *dir, const char *name, const char *text)
{
	int fd = open_in(dir, name, O_WRONLY), error;

	if (fd < 0)
		return errno;

	error = write(fd, text, strlen(text)) < 0 ? errno : 0;
	close(fd);
	return error;
}

/* Returns the text without its last newline, in a buffer that the next call reuses, or NULL. */
static const char *read_text(const char *dir, const char *name)
{
	int fd = open_in(dir, name, O_RDONLY);
	static char text[4096];
	ssize_t len;

	if (fd < 0)
		return NULL;

	len = read(fd, text, sizeof(text) - 1);
	close(fd);
	if (len < 0)
		return NULL;

	if (len && text[len - 1] == '\n')
		len--;
	text[len] = '\0';
	return text;
}

/* For a setting that the simulator may refuse. Returns 0 or an errno. */
int sim_put(const char *name, const char *text)
{
	return write_text(SIM, name, text);
}

/* For a setting that the simulator has to take. */
void sim_set(const char *name, const char *fmt, ...)
{
	char text[32];
	va_list args;

	va_start(args, fmt);
	vsnprintf(text, sizeof(text), fmt, args);
	va_end(args);

	errno = sim_put(name, text);
	if (errno)
		err(EXIT_ERROR, "writing %s to %s", text, name);
}

/* Returns a buffer that the next sim_get() or driver_get() reuses. */
const char *sim_get(const char *name)
{
	const char *text = read_text(SIM, name);

	if (!text)
		err(EXIT_ERROR, "reading %s", name);

	return text;
}

/* For a counter, which is decimal, or a status, which starts with 0x. */
uint64_t sim_number(const char *name)
{
	return strtoull(sim_get(name), NULL, 0);
}

struct range sim_range(const char *name)
{
	char *text = (char *)sim_get(name);
	struct range range;

	range.start = strtoul(text, &text, 0);
	range.len = strtoul(text, NULL, 0);
	return range;
}

/* Opens the raw bytes of "array" or "otp", which the driver has no part in. */
int open_cells(const char *name, int flags)
{
	return must_open(CELLS, name, flags);
}

/* Returns NULL if the file cannot be read. A stock driver has none of these files. */
const char *driver_get(const char *name)
{
	return read_text(driver_dir, name);
}

/* Returns 0 or an errno. */
int driver_put(const char *name, const char *text)
{
	return write_text(driver_dir, name, text);
}

/* Makes a board with a blank chip. No driver sees the chip before board_attach(). */
void board_create(const char *part)
{
	if (mkdir(SIM, 0700))
		err(EXIT_ERROR, "making a board");

	sim_set("part", "%s", part);
}

/* Lets spi-nor probe the chip. Returns whether that has worked, and then sets mtd_fd. */
bool board_attach(void)
{
	char pattern[128];
	const char *name;
	glob_t found;

	sim_set("live", "1");
	snprintf(driver_dir, sizeof(driver_dir), DEVICES "/%.16s/gigadevice", sim_get("device"));
	snprintf(pattern, sizeof(pattern), DEVICES "/%.16s/mtd/mtd*[0-9]", sim_get("device"));
	if (glob(pattern, 0, NULL, &found))
		return false;

	name = strrchr(found.gl_pathv[0], '/') + 1;
	mtd_number = atoi(name + strlen("mtd"));
	mtd_fd = must_open("/dev", name, O_RDWR);
	globfree(&found);
	return true;
}

/* Whether the core alone drives the chip, as it does those that the extension declines. */
bool board_is_stock(void)
{
	return access(driver_dir, F_OK);
}

/* Unbinds the driver. The chip keeps its power. */
void board_detach(void)
{
	if (mtd_fd >= 0)
		close(mtd_fd);

	mtd_fd = -1;
	sim_set("live", "0");
}

void board_remove(void)
{
	if (rmdir(SIM))
		err(EXIT_ERROR, "removing the board");
}
