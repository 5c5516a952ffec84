// SPDX-License-Identifier: GPL-2.0
/*
 * Reads from the driver's sysfs files what is protected, and whether the status register
 * is locked. The arithmetic on ranges is here too.
 */
#include <errno.h>
#include <stdio.h>
#include <sys/param.h>

#include "gdnor.h"

const char cmp_warning[] =
	"this range needs CMP, so if U-Boot clears only SR1, the whole flash ends up protected";

const char unlock_warning[] =
	"this kernel has MTD_SPI_NOR_SWP_DISABLE, so the next boot or resume undoes the protection";

/* Returns the live range of the chip itself. Ends the program if that cannot be read. */
struct range flash_protected(const struct flash *flash)
{
	static struct ranges ranges;

	flash_ranges(flash, "gigadevice/protected_range", &ranges);
	return ranges.count ? ranges.at[0] : (struct range){ };
}

/* Like flash_protected(), but returns false on an error instead of ending the program. */
bool flash_try_protected(const struct flash *flash, struct range *range)
{
	const char *path = flash_path(flash, "gigadevice/protected_range");
	char text[32] = "";

	return read_file(path, text, sizeof(text) - 1) > 0 &&
	       sscanf(text, "%x %x", &range->start, &range->size) == 2;
}

void flash_protection(const struct flash *flash, struct protection *protection)
{
	protection->by_blocks = flash_has(flash, "gigadevice/locked_blocks");
	if (protection->by_blocks)
		flash_ranges(flash, "gigadevice/locked_blocks", &protection->in_chip);
	else
		flash_ranges(flash, "gigadevice/protected_range", &protection->in_chip);

	flash_ranges(flash, "gigadevice/guarded_ranges", &protection->guarded);
	flash_ranges(flash, "gigadevice/stored_ranges", &protection->stored);
}

struct range range_common(struct range a, struct range b)
{
	__u32 start = MAX(a.start, b.start);

	if (!range_overlaps(a, b))
		return (struct range){ };

	return (struct range){ start, MIN(range_end(a), range_end(b)) - start };
}

/* The smallest range that contains both @a and @b, including any gap between them. */
struct range range_span(struct range a, struct range b)
{
	__u32 start = MIN(a.start, b.start);

	return (struct range){ start, MAX(range_end(a), range_end(b)) - start };
}

/* Returns how many bytes of @range lie in @ranges. */
__u32 bytes_within(const struct ranges *ranges, struct range range)
{
	__u32 bytes = 0;
	unsigned int i;

	for (i = 0; i < ranges->count; i++)
		bytes += range_common(ranges->at[i], range).size;

	return bytes;
}

/* Returns how many bytes of @range are protected now, by the chip or by the driver. */
__u32 protected_bytes(const struct protection *protection, struct range range)
{
	return bytes_within(&protection->in_chip, range) +
	       bytes_within(&protection->guarded, range);
}

/* Whether the same bytes are protected now and after a power cycle. */
bool protection_is_stored(const struct protection *protection)
{
	const struct range any = { 0, UINT32_MAX };
	__u32 both = 0;
	unsigned int i;

	for (i = 0; i < protection->stored.count; i++)
		both += protected_bytes(protection, protection->stored.at[i]);

	return both == bytes_within(&protection->stored, any) &&
	       both == protected_bytes(protection, any);
}

/*
 * Whether cmp_warning applies to @range, which is one that the chip can protect. A range
 * of more than half of the flash, but less than all of it, needs CMP. If a boot loader
 * then clears the BP bits and leaves CMP set, the chip protects the complement of
 * nothing, which is the whole flash.
 */
bool has_risky_cmp(const struct flash *flash, struct range range)
{
	return range.size > flash->size / 2 && range.size < flash->size &&
	       flash_is(flash, "gigadevice/short_write_keeps_cmp", "1");
}

/* Whether unlock_warning applies: the kernel unprotects the flash at each probe and resume. */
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
 * Has the driver find out whether the status register is locked. The driver tries a
 * volatile write and undoes it, so nothing has changed afterwards. Returns:
 *
 *   0           The register takes writes.
 *   EACCES      The register is locked.
 *   EOPNOTSUPP  Not known, because the controller cannot send volatile writes.
 *
 * If the test is not possible but SRP1 is set, the register counts as locked.
 *
 * The driver also finds out which range is stored, where until then it may only have guessed.
 * So a command that changes the protection calls this before flash_protection().
 */
int try_status_register(const struct flash *flash)
{
	int error;

	flash_check_access(flash, "gigadevice/check_status_lock");
	error = flash_set(flash, "gigadevice/check_status_lock", "1");
	if (error == EOPNOTSUPP)
		return srp1_is_set(flash) ? EACCES : error;
	if (error && error != EACCES)
		fail(FAILED, "trying the status register: %s", describe_error(error));

	return error;
}

/* Ends the program if @trial, from try_status_register(), rules volatile changes out. */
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
