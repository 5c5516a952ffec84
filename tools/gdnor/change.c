// SPDX-License-Identifier: GPL-2.0
/*
 * Asks the driver to change the protection. The driver takes a whole change in one write
 * to its sysfs file change_protection. An older driver lacks that file, and needs a
 * separate write for the mode, for the range and for SRP0.
 */
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "gdnor.h"

#define CHANGE_FILE	"gigadevice/change_protection"
#define MODE_FILE	"gigadevice/lock_mode"
#define RANGE_FILE	"gigadevice/protected_range"
#define SRP_FILE	"gigadevice/status_protection"

static const char *mode_of(const struct change *change)
{
	return change->is_volatile ? "volatile" : "persistent";
}

int flash_set_range(const struct flash *flash, const char *name, struct range range)
{
	char text[32];

	snprintf(text, sizeof(text), "0x%x 0x%x", range.start, range.size);
	return flash_set(flash, name, text);
}

/*
 * While WP# is low, SRP0 locks the status register, and the range can no longer change.
 * So SRP0 is cleared before the range is written, and set only afterwards.
 */
static int change_file_by_file(const struct flash *flash, const struct change *change)
{
	const char *srp = change->status_protection ?: "";
	int error = 0;

	if (change->verb == ADD)
		return flash_set_range(flash, "gigadevice/lock_range", change->range);

	if (!strcmp(srp, "none"))
		error = flash_set(flash, SRP_FILE, srp);
	if (!error)
		error = flash_set_range(flash, RANGE_FILE, change->range);
	if (!error && !strcmp(srp, "wp-pin"))
		error = flash_set(flash, SRP_FILE, srp);

	return error;
}

/*
 * Makes the change on a driver without CHANGE_FILE. There, lock_mode decides whether a
 * change is volatile. All processes share that setting, so it has to be switched and then
 * put back. Until it is back, a file lock keeps any other gdnor waiting, and signals are
 * blocked.
 */
static int change_by_lock_mode(const struct flash *flash, const struct change *change)
{
	int fd = flash_open(flash, MODE_FILE), error, restore_error;
	char old_mode[16];
	sigset_t all, old;

	if (flock(fd, LOCK_EX))
		fail_errno(flash_path(flash, MODE_FILE));

	snprintf(old_mode, sizeof(old_mode), "%.15s", flash_get(flash, MODE_FILE) ?: "");
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &old);
	error = flash_set(flash, MODE_FILE, mode_of(change));
	if (!error)
		error = change_file_by_file(flash, change);

	restore_error = flash_set(flash, MODE_FILE, old_mode);
	close(fd);
	sigprocmask(SIG_SETMASK, &old, NULL);
	return error ?: restore_error;
}

int flash_change(const struct flash *flash, const struct change *change)
{
	static const char * const verbs[] = { [SET] = "set", [ADD] = "add", [LIFT] = "lift" };
	char text[64];

	if (!flash_has(flash, CHANGE_FILE))
		return change_by_lock_mode(flash, change);

	snprintf(text, sizeof(text), "0x%x 0x%x %s %s %s", change->range.start, change->range.size,
		 verbs[change->verb], mode_of(change), change->status_protection ?: "");
	return flash_set(flash, CHANGE_FILE, text);
}

/*
 * Ends the program after a change from the range @old to @new has failed. The message
 * says what the flash protects now, or what it may protect if it does not answer.
 */
void fail_change(const struct flash *flash, int error, struct range old, struct range new)
{
	struct range now;

	if (flash_try_protected(flash, &now))
		fail(FAILED, "changing the protection: %s; the flash now protects 0x%x+0x%x",
		     strerror(error), now.start, now.size);

	fail(FAILED,
	     "changing the protection: %s; the flash does not answer, and may now protect 0x%x+0x%x as before, 0x%x+0x%x as asked, or another range; check with gdnor info",
	     strerror(error), old.start, old.size, new.start, new.size);
}
