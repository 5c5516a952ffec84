// SPDX-License-Identifier: GPL-2.0
/* Does the steps to a simulated board, and reads what became of it. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>
#include <mtd/mtd-user.h>

#include "sequences.h"

static const char *sim_dir, *cells_dir;
static char gd_dir[128];
static int mtd = -1, kmsg;
static bool wp_low;

static int open_in(const char *dir, const char *name, int flags)
{
	char path[PATH_MAX];
	int fd;

	snprintf(path, sizeof(path), "%s/%s", dir, name);
	fd = open(path, flags | O_CLOEXEC);
	if (fd < 0)
		err(2, "%s", path);

	return fd;
}

/* Returns a buffer that the next call reuses. */
static char *get(const char *dir, const char *name)
{
	int fd = open_in(dir, name, O_RDONLY);
	static char text[4096];
	ssize_t len;

	len = read(fd, text, sizeof(text) - 1);
	if (len < 0)
		err(2, "reading %s", name);

	close(fd);
	text[len && text[len - 1] == '\n' ? len - 1 : len] = '\0';
	return text;
}

static __printf(3, 4) void put(const char *dir, const char *name, const char *fmt, ...)
{
	int fd = open_in(dir, name, O_WRONLY);
	char text[32];
	va_list args;

	va_start(args, fmt);
	vsnprintf(text, sizeof(text), fmt, args);
	va_end(args);
	if (write(fd, text, strlen(text)) < 0)
		err(2, "writing %s to %s", text, name);

	close(fd);
}

static unsigned int get_ranges(const char *dir, const char *name, struct range *ranges,
			       unsigned int room)
{
	char *text = get(dir, name);
	unsigned int count;

	for (count = 0; *text && count < room; count++) {
		ranges[count].start = strtoul(text, &text, 0);
		ranges[count].len = strtoul(text, &text, 0);
	}

	return count;
}

static struct area get_area(const char *dir, const char *name)
{
	struct range ranges[256];
	unsigned int count = get_ranges(dir, name, ranges, ARRAY_SIZE(ranges));
	struct area area = { };

	while (count--)
		area = area_plus(area, area_of(ranges[count]));

	return area;
}

unsigned int board_offers(struct range *ranges, unsigned int room)
{
	return get_ranges(gd_dir, "available_ranges", ranges, room);
}

void board_look(struct state *state)
{
	memset(state, 0, sizeof(*state));
	state->stored = strtoul(get(sim_dir, "stored_status"), NULL, 0);
	state->status = strtoul(get(sim_dir, "status"), NULL, 0);
	state->stored_writes = strtoull(get(sim_dir, "status_writes"), NULL, 0);
	state->stored_area = get_area(sim_dir, "stored_protection");
	state->wp_low = wp_low;

	if (state->status & layout->wps)
		state->live_area = get_area(gd_dir, "locked_blocks");
	else
		state->live_area = get_area(sim_dir, "protection");

	state->locked = state->live_area;
	if (has_extras)
		state->locked = area_plus(state->locked, get_area(gd_dir, "guarded_ranges"));
}

/* Takes the driver's new lines out of the kernel log. */
static void read_log(struct outcome *outcome)
{
	char record[2048];
	size_t used = 0;
	ssize_t len;

	while ((len = read(kmsg, record, sizeof(record) - 1)) > 0) {
		const char *line;

		record[len] = '\0';
		line = strstr(record, ";spi-nor ");
		if (!line)
			continue;

		len = strcspn(line, "\n") + 1;
		if (used + len < sizeof(outcome->logged))
			memcpy(outcome->logged + used, line, len);
		used += len;
	}
}

static void detach(void)
{
	if (mtd >= 0)
		close(mtd);

	mtd = -1;
	put(sim_dir, "live", "0");
}

static void attach(void)
{
	char pattern[PATH_MAX];
	glob_t found;

	put(sim_dir, "live", "1");
	snprintf(gd_dir, sizeof(gd_dir), "/sys/bus/spi/devices/%.32s/gigadevice",
		 get(sim_dir, "device"));
	snprintf(pattern, sizeof(pattern), "%s/../mtd/mtd*[0-9]", gd_dir);
	if (glob(pattern, 0, NULL, &found))
		errx(2, "the extension has not taken the flash");

	mtd = open_in("/dev", strrchr(found.gl_pathv[0], '/') + 1, O_RDWR);
	globfree(&found);
}

void board_init(const char *sim, const char *cells)
{
	sim_dir = sim;
	cells_dir = cells;
	kmsg = open_in("/dev", "kmsg", O_RDONLY | O_NONBLOCK);
	lseek(kmsg, 0, SEEK_END);
}

static void set_wp(bool low)
{
	wp_low = low;
	put(sim_dir, "wp_pin", "%d", !low);
}

void board_start(const struct sequence *sequence, struct outcome *outcome)
{
	int otp = open_in(cells_dir, "otp", O_WRONLY);
	char blank[16];

	memset(outcome, 0, sizeof(*outcome));
	memset(blank, 0xff, sizeof(blank));
	if (write(otp, blank, sizeof(blank)) < 0)
		err(2, "erasing the OTP");
	close(otp);

	detach();
	put(sim_dir, "power", "cycle");
	put(sim_dir, "tx_width", "%d", sequence->quad ? 4 : 1);
	put(sim_dir, "rx_width", "%d", sequence->quad ? 4 : 1);
	put(sim_dir, "stored_status", "%x", sequence->stored);
	put(sim_dir, "status", "%x", sequence->status);
	set_wp(sequence->wp_low);
	attach();
	read_log(outcome);
}

static int request(unsigned long code, struct range range)
{
	struct erase_info_user info = { range.start, range.len };

	return ioctl(mtd, code, &info) ? errno : 0;
}

/* Erases the first sector and writes to it, or with @step->flag only writes. */
static void write_sector(const struct step *step, struct outcome *outcome)
{
	struct range sector = { step->range.start, SECTOR };
	__u8 byte = step->flag ? 0 : random() % 0xff, found;

	/* Long enough for the limit on the rate of log lines. */
	sleep(1);

	if (!step->flag)
		outcome->error = request(MEMERASE, sector);
	if (!outcome->error && pwrite(mtd, &byte, 1, sector.start) != 1)
		outcome->error = errno;
	if (!outcome->error)
		outcome->lost_data = pread(mtd, &found, 1, sector.start) != 1 || found != byte;
}

static int run_gdnor(const struct step *step, bool dry_run, struct outcome *outcome)
{
	char text[128], *argv[16] = { "gdnor" }, *rest = text;
	posix_spawn_file_actions_t actions;
	int output[2], status, argc = 1;
	ssize_t len;
	pid_t child;

	gdnor_arguments(step, text, sizeof(text));
	while (rest)
		argv[argc++] = strsep(&rest, " ");
	if (dry_run)
		argv[argc] = "--dry-run";

	if (pipe2(output, O_CLOEXEC))
		err(2, "pipe");

	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, output[1], STDOUT_FILENO);
	posix_spawn_file_actions_adddup2(&actions, output[1], STDERR_FILENO);
	if (posix_spawnp(&child, "gdnor", &actions, NULL, argv, environ))
		errx(2, "cannot run gdnor");

	posix_spawn_file_actions_destroy(&actions);
	close(output[1]);
	if (waitpid(child, &status, 0) < 0 || !WIFEXITED(status))
		errx(2, "gdnor has crashed");

	len = read(output[0], outcome->said, sizeof(outcome->said) - 1);
	outcome->said[len < 0 ? 0 : len] = '\0';
	close(output[0]);
	return WEXITSTATUS(status);
}

static void rehearse_and_run_gdnor(const struct step *step, struct outcome *outcome)
{
	struct state before, after;

	board_look(&before);
	outcome->dry_run_error = run_gdnor(step, true, outcome);
	board_look(&after);
	outcome->dry_run_changed = memcmp(&before, &after, sizeof(before));
	outcome->error = run_gdnor(step, false, outcome);
}

static void u_boot_clears_sr1(void)
{
	char name[48];
	int fd;

	put(sim_dir, "driver", "spidev");
	put(sim_dir, "live", "1");
	snprintf(name, sizeof(name), "spidev%.32s", get(sim_dir, "device") + strlen("spi"));
	fd = open_in("/dev", name, O_WRONLY);
	if (write(fd, "\x06", 1) != 1 || write(fd, "\x01\x00", 2) != 2)
		err(2, "%s", name);

	close(fd);
	usleep(100000);
	put(sim_dir, "live", "0");
	put(sim_dir, "driver", "spi-nor");
}

/* As the functions in guest/board.sh. */
static void restart(enum action action)
{
	__u32 status = strtoul(get(sim_dir, "status"), NULL, 0);

	detach();
	if (action == WATCHDOG)
		put(sim_dir, "status", "%x", status);
	else if (action == POWER_CUT)
		put(sim_dir, "power", "cycle");
	else if (action == U_BOOT)
		u_boot_clears_sr1();
	attach();
}

/* Any step but SETENV, which is three of the others. */
void board_do(const struct step *step, struct outcome *outcome)
{
	memset(outcome, 0, sizeof(*outcome));
	switch (step->action) {
	case LOCK:
		outcome->error = request(MEMLOCK, step->range);
		break;
	case UNLOCK:
		outcome->error = request(MEMUNLOCK, step->range);
		break;
	case WRITE:
		write_sector(step, outcome);
		break;
	case PROTECT:
	case UNPROTECT:
	case OTP_LOCK:
		rehearse_and_run_gdnor(step, outcome);
		break;
	case SET_MODE:
		put(gd_dir, "lock_mode", "%s", step->flag ? "volatile" : "persistent");
		break;
	case SET_WP:
		set_wp(!step->flag);
		break;
	default:
		restart(step->action);
	}

	read_log(outcome);
}
