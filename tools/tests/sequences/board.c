// SPDX-License-Identifier: GPL-2.0
/* Does the steps to a simulated board, and reads what became of it. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>
#include <mtd/mtd-user.h>

#include "sequences.h"

static int kmsg;
static bool wp_low;

/* The extension drives every chip here, so its files have to be there. */
static const char *must_get(const char *name)
{
	const char *text = driver_get(name);

	if (!text)
		err(EXIT_ERROR, "reading %s", name);

	return text;
}

/* @list has a start and a length for each range. Returns how many there are. */
static unsigned int parse_ranges(const char *list, struct range *ranges, unsigned int room)
{
	char *text = (char *)list;
	unsigned int count;

	for (count = 0; *text && count < room; count++) {
		ranges[count].start = strtoul(text, &text, 0);
		ranges[count].len = strtoul(text, &text, 0);
	}

	return count;
}

static struct area parse_area(const char *list)
{
	struct range ranges[256];
	unsigned int count = parse_ranges(list, ranges, ARRAY_SIZE(ranges));
	struct area area = { };

	while (count--)
		area = area_plus(area, area_of(ranges[count]));

	return area;
}

unsigned int board_offers(struct range *ranges, unsigned int room)
{
	return parse_ranges(must_get("available_ranges"), ranges, room);
}

void board_look(struct state *state)
{
	memset(state, 0, sizeof(*state));
	state->stored = sim_number("stored_status");
	state->status = sim_number("status");
	state->stored_writes = sim_number("status_writes");
	state->stored_area = parse_area(sim_get("stored_protection"));
	state->wp_low = wp_low;

	if (state->status & layout->wps)
		state->live_area = parse_area(must_get("locked_blocks"));
	else
		state->live_area = parse_area(sim_get("protection"));

	state->locked = area_plus(state->live_area, parse_area(must_get("guarded_ranges")));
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

static void attach(void)
{
	if (!board_attach() || board_is_stock())
		errx(EXIT_ERROR, "the extension has not taken the flash");
}

void board_init(void)
{
	board_create(layout->part);
	kmsg = must_open("/dev", "kmsg", O_RDONLY | O_NONBLOCK);
	lseek(kmsg, 0, SEEK_END);
}

static void set_wp(bool low)
{
	wp_low = low;
	sim_set("wp_pin", "%d", !low);
}

void board_start(const struct sequence *sequence, struct outcome *outcome)
{
	int otp = open_cells("otp", O_WRONLY);
	char blank[16];

	memset(outcome, 0, sizeof(*outcome));
	memset(blank, 0xff, sizeof(blank));
	if (write(otp, blank, sizeof(blank)) < 0)
		err(EXIT_ERROR, "erasing the OTP");
	close(otp);

	board_detach();
	sim_set("power", "cycle");
	sim_set("tx_width", "%d", sequence->quad ? 4 : 1);
	sim_set("rx_width", "%d", sequence->quad ? 4 : 1);
	sim_set("stored_status", "%x", sequence->stored);
	sim_set("status", "%x", sequence->status);
	set_wp(sequence->wp_low);
	attach();
	read_log(outcome);
}

static int request(unsigned long code, struct range range)
{
	struct erase_info_user info = { range.start, range.len };

	return ioctl(mtd_fd, code, &info) ? errno : 0;
}

static int lock_or_unlock(const struct step *step)
{
	char order[64];

	if (!step->flag)
		return request(step->action == LOCK ? MEMLOCK : MEMUNLOCK, step->range);

	volatile_order(step, order, sizeof(order));
	return driver_put("change_protection", order);
}

/* Erases the first sector and writes to it, or with @step->flag only writes. */
static void write_sector(const struct step *step, struct outcome *outcome)
{
	struct range sector = { step->range.start, SECTOR };
	__u8 byte = step->flag ? 0 : below(0xff), found;

	/* Long enough for the limit on the rate of log lines. */
	sleep(1);

	if (!step->flag)
		outcome->error = request(MEMERASE, sector);
	if (!outcome->error && pwrite(mtd_fd, &byte, 1, sector.start) != 1)
		outcome->error = errno;
	if (!outcome->error && pread(mtd_fd, &found, 1, sector.start) != 1)
		outcome->error = errno;
	if (!outcome->error)
		outcome->lost_data = found != byte;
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
		err(EXIT_ERROR, "pipe");

	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, output[1], STDOUT_FILENO);
	posix_spawn_file_actions_adddup2(&actions, output[1], STDERR_FILENO);
	if (posix_spawnp(&child, "gdnor", &actions, NULL, argv, environ))
		errx(EXIT_ERROR, "cannot run gdnor");

	posix_spawn_file_actions_destroy(&actions);
	close(output[1]);
	if (waitpid(child, &status, 0) < 0 || !WIFEXITED(status))
		errx(EXIT_ERROR, "gdnor has crashed");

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

	sim_set("driver", "spidev");
	sim_set("live", "1");
	snprintf(name, sizeof(name), "spidev%.32s", sim_get("device") + strlen("spi"));
	fd = must_open("/dev", name, O_WRONLY);
	if (write(fd, "\x06", 1) != 1 || write(fd, "\x01\x00", 2) != 2)
		err(EXIT_ERROR, "%s", name);

	close(fd);
	usleep(100000);
	sim_set("live", "0");
	sim_set("driver", "spi-nor");
}

/* As the functions in guest/board.sh. */
static void restart(enum action action)
{
	__u32 status = sim_number("status");

	board_detach();
	if (action == WATCHDOG)
		sim_set("status", "%x", status);
	else if (action == POWER_CUT)
		sim_set("power", "cycle");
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
	case UNLOCK:
		outcome->error = lock_or_unlock(step);
		break;
	case WRITE:
		write_sector(step, outcome);
		break;
	case PROTECT:
	case UNPROTECT:
	case OTP_LOCK:
		rehearse_and_run_gdnor(step, outcome);
		break;
	case SET_WP:
		set_wp(!step->flag);
		break;
	default:
		restart(step->action);
	}

	read_log(outcome);
}
