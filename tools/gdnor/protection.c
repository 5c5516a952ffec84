// SPDX-License-Identifier: GPL-2.0
/* Reads and changes the protection, through the driver's files in sysfs. */
#include "gdnor.h"

struct protection before;

const char cmp_warning[] =
	"this range needs CMP, so if U-Boot clears only SR1, the whole flash ends up protected";

const char unlock_warning[] =
	"this kernel has MTD_SPI_NOR_SWP_DISABLE, so the next boot or resume undoes the protection";

/* Reads the live range of the chip itself. Returns false on an error, with errno set. */
bool flash_try_protected(struct range *range)
{
	const char *text = try_text(flash.gd, "protected_range");

	return text && sscanf(text, "%x %x", &range->start, &range->size) == 2;
}

struct range flash_protected(void)
{
	struct range range;

	if (!flash_try_protected(&range))
		fail_errno("reading the protection");

	return range;
}

void flash_protection(struct protection *protection)
{
	protection->by_blocks = exists(flash.gd, "locked_blocks");
	read_ranges(protection->by_blocks ? "locked_blocks" : "protected_range",
		    &protection->in_chip);
	read_ranges("guarded_ranges", &protection->guarded);
	read_ranges("stored_ranges", &protection->stored);
	protection->live = protection->in_chip;
	ranges_add_all(&protection->live, &protection->guarded);
}

/* Whether the same bytes are protected now and after a power cycle. */
bool protection_is_stored(void)
{
	return ranges_cover(&before.live, &before.stored) &&
	       ranges_cover(&before.stored, &before.live);
}

/*
 * Whether cmp_warning applies to @range, which is one that the chip can protect. A range of more
 * than half of the flash, but less than all of it, needs CMP. If a boot loader then clears the BP
 * bits and leaves CMP set, the chip protects the complement of nothing, which is the whole flash.
 */
bool has_risky_cmp(struct range range)
{
	return range.size > flash.size / 2 && range.size < flash.size &&
	       setting_is("short_write_keeps_cmp", "1");
}

bool srp1_is_set(void)
{
	return setting_is("status_protection", "power-cycle") ||
	       setting_is("status_protection", "permanent");
}

/*
 * Has the driver find out whether the status register is locked. The driver tries a volatile write
 * and undoes it, so nothing has changed afterwards. Returns:
 *
 *   0           The register takes writes.
 *   EACCES      The register is locked.
 *   EOPNOTSUPP  Not known, because the controller cannot send volatile writes and SRP1 is clear.
 *
 * The driver also finds out which range is stored, where until then it may only have guessed. So a
 * command that changes the protection calls this before flash_protection().
 */
int try_status_register(void)
{
	int error = write_setting("check_status_lock", "1");

	if (error == EOPNOTSUPP)
		return srp1_is_set() ? EACCES : error;

	errno = error;
	if (error && error != EACCES)
		fail_errno("trying the status register");

	return error;
}

/* Ends the program if @trial, from try_status_register(), rules a change out. */
void check_register(int trial, bool is_volatile)
{
	if (trial == EOPNOTSUPP && is_volatile)
		fail(FAILED, "the controller cannot send the command for volatile changes");
	if (trial != EACCES)
		return;

	if (setting_is("status_protection", "power-cycle"))
		fail(REFUSED,
		     "the status register is locked (power-cycle): cycle the flash's power");
	if (setting_is("status_protection", "permanent"))
		fail(REFUSED, "the status register is locked (permanent): nothing undoes that");

	fail(REFUSED, "the status register is locked (wp-pin): raise WP#");
}

/*
 * Makes one change, and returns 0 or an errno. @verb is "set" to protect @range and nothing else,
 * "add" to protect it as well, or "lift" to free it as a hole. For "set", @srp0 can be "wp-pin" to
 * set SRP0 or "none" to clear it. If it is NULL, SRP0 stays as it is.
 */
int flash_change(struct range range, const char *verb, bool is_volatile, const char *srp0)
{
	char text[64];

	/* Without "none", an "add" would set SRP0 where MEMLOCK does. */
	if (!strcmp(verb, "add"))
		srp0 = "none";

	snprintf(text, sizeof(text), "0x%x 0x%x %s %s %s", range.start, range.size, verb,
		 is_volatile ? "volatile" : "persistent", srp0 ?: "");
	return write_setting("change_protection", text);
}
