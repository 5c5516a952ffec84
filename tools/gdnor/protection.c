// SPDX-License-Identifier: GPL-2.0
/* What is protected and what holds the status register, from the driver's files. */
#include <errno.h>
#include <stdio.h>
#include <sys/param.h>

#include "gdnor.h"

const char cmp_warning[] =
	"this range needs CMP, so if U-Boot clears only SR1, the whole flash ends up protected";

const char unlock_warning[] =
	"this kernel has MTD_SPI_NOR_SWP_DISABLE, so the next boot or resume undoes the protection";

struct range flash_protected(const struct flash *flash)
{
	static struct ranges ranges;

	flash_ranges(flash, "gigadevice/protected_range", &ranges);
	return ranges.count ? ranges.at[0] : (struct range){ };
}

/* The same for a caller that has to go on after an error. */
bool flash_try_protected(const struct flash *flash, struct range *range)
{
	const char *path = flash_path(flash, "gigadevice/protected_range");
	char text[32] = "";

	return read_file(path, text, sizeof(text) - 1) > 0 &&
	       sscanf(text, "%x %x", &range->start, &range->size) == 2;
}

/* An older driver lacks some of the files, and takes all that is protected for stored. */
void flash_protection(const struct flash *flash, struct protection *protection)
{
	struct ranges *stored = &protection->stored;

	protection->by_blocks = flash_has(flash, "gigadevice/locked_blocks");
	if (protection->by_blocks)
		flash_ranges(flash, "gigadevice/locked_blocks", &protection->in_chip);
	else
		flash_ranges(flash, "gigadevice/protected_range", &protection->in_chip);

	flash_ranges(flash, "gigadevice/guarded_ranges", &protection->guarded);
	if (flash_has(flash, "gigadevice/stored_ranges")) {
		flash_ranges(flash, "gigadevice/stored_ranges", stored);
		return;
	}

	*stored = protection->guarded;
	if (protection->in_chip.count && stored->count < MAX_RANGES)
		stored->at[stored->count++] = protection->in_chip.at[0];
}

struct range range_common(struct range a, struct range b)
{
	__u32 start = MAX(a.start, b.start);

	if (!range_overlaps(a, b))
		return (struct range){ };

	return (struct range){ start, MIN(range_end(a), range_end(b)) - start };
}

/* The smallest range that has both, with any gap between them. */
struct range range_span(struct range a, struct range b)
{
	__u32 start = MIN(a.start, b.start);

	return (struct range){ start, MAX(range_end(a), range_end(b)) - start };
}

/* Returns how many bytes of @range lie in @ranges. */
__u32 ranges_cover(const struct ranges *ranges, struct range range)
{
	__u32 bytes = 0;
	unsigned int i;

	for (i = 0; i < ranges->count; i++)
		bytes += range_common(ranges->at[i], range).size;

	return bytes;
}

__u32 protection_covers(const struct protection *protection, struct range range)
{
	return ranges_cover(&protection->in_chip, range) +
	       ranges_cover(&protection->guarded, range);
}

/* Whether the same bytes are protected now and after a power cycle. */
bool protection_is_stored(const struct protection *protection)
{
	const struct range any = { 0, UINT32_MAX };
	__u32 both = 0;
	unsigned int i;

	for (i = 0; i < protection->stored.count; i++)
		both += protection_covers(protection, protection->stored.at[i]);

	return both == ranges_cover(&protection->stored, any) &&
	       both == protection_covers(protection, any);
}

/* Whether cmp_warning applies to a @range on offer. */
bool has_risky_cmp(const struct flash *flash, struct range range)
{
	return range.size > flash->size / 2 && range.size < flash->size &&
	       flash_is(flash, "gigadevice/short_write_keeps_cmp", "1");
}

bool boot_unprotects(const struct flash *flash)
{
	return flash_is(flash, "gigadevice/unlocks_at_boot", "1");
}

bool srp1_is_set(const struct flash *flash)
{
	return flash_is(flash, "gigadevice/status_protection", "power-cycle") ||
	       flash_is(flash, "gigadevice/status_protection", "permanent");
}

/*
 * Changes nothing. Returns 0 if the register takes writes and EACCES if not. Where
 * SRP1 does not settle it: EOPNOTSUPP without volatile writes, ENOENT for an older driver.
 */
int try_status_register(const struct flash *flash)
{
	int error = ENOENT;

	if (flash_has(flash, "gigadevice/check_status_lock"))
		error = flash_set(flash, "gigadevice/check_status_lock", "1");
	if (error == ENOENT || error == EOPNOTSUPP)
		return srp1_is_set(flash) ? EACCES : error;
	if (error && error != EACCES)
		fail(FAILED, "trying the status register: %s", describe_error(error));

	return error;
}

/* @trial is from try_status_register(). */
void check_volatile_changes(int trial)
{
	if (trial == EOPNOTSUPP)
		fail(FAILED, "the controller cannot send the command for volatile changes");
}

void refuse_locked_register(const struct flash *flash)
{
	const char *remedy = "(wp-pin): raise WP#";

	if (flash_is(flash, "gigadevice/status_protection", "power-cycle"))
		remedy = "(power-cycle): cycle the flash's power";
	if (flash_is(flash, "gigadevice/status_protection", "permanent"))
		remedy = "(permanent): nothing undoes that";

	fail(REFUSED, "the status register is locked %s", remedy);
}
