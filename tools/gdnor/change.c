// SPDX-License-Identifier: GPL-2.0
/* Asks the driver to change the protection, which takes one write to a sysfs file. */
#include <stdio.h>
#include <string.h>

#include "gdnor.h"

int flash_set_range(const struct flash *flash, const char *name, struct range range)
{
	char text[32];

	snprintf(text, sizeof(text), "0x%x 0x%x", range.start, range.size);
	return flash_set(flash, name, text);
}

int flash_change(const struct flash *flash, const struct change *change)
{
	static const char * const verbs[] = { [SET] = "set", [ADD] = "add", [LIFT] = "lift" };
	char text[64];

	snprintf(text, sizeof(text), "0x%x 0x%x %s %s %s", change->range.start, change->range.size,
		 verbs[change->verb], change->is_volatile ? "volatile" : "persistent",
		 change->status_protection ?: "");
	return flash_set(flash, "gigadevice/change_protection", text);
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
