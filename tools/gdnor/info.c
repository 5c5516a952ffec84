// SPDX-License-Identifier: GPL-2.0
/* gdnor info: shows the part, the bus, the protection, the partitions and the OTP. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "gdnor.h"

/* Prints the sysfs file gigadevice/@name under the key @name, if this part has the file. */
void print_setting(const struct flash *flash, const char *name, bool is_number)
{
	const char *text;
	char path[64];

	snprintf(path, sizeof(path), "gigadevice/%s", name);
	text = flash_get(flash, path);
	if (text && is_number)
		out_number(name, strtoul(text, NULL, 10));
	else if (text)
		out_text(name, text);
}

/* A driver that lacks the parameter also lacks the feature, so that counts as off. */
static bool parameter_is_on(const char *name)
{
	return *(driver_parameter(name) ?: "N") == 'Y';
}

void print_driver_options(const struct flash *flash)
{
	out_flag("extras", !flash_lacks_extras(flash));
	out_flag("verify", parameter_is_on("gd_verify"));
	out_flag("erase_suspend", parameter_is_on("gd_erase_suspend"));
	out_text("deep_power_down", driver_parameter("gd_deep_power_down") ?: "never");
}

void print_identity(const struct flash *flash)
{
	print_setting(flash, "part", false);
	out_text("jedec_id", flash_get(flash, "spi-nor/jedec_id") ?: "");
	out_text("spi_device", strrchr(flash->dir, '/') + 1);
	out_size("size", flash->size);
	print_setting(flash, "clock_hz", true);
	print_setting(flash, "read_mode", false);
	print_setting(flash, "program_mode", false);
	print_setting(flash, "addressing", false);
}

static void print_ranges(const char *key, const struct ranges *ranges)
{
	unsigned int i;

	out_list(key);
	for (i = 0; i < ranges->count; i++)
		out_range(NULL, ranges->at[i]);
	out_end();
}

static void list_partitions(const struct flash *flash, const struct protection *protection)
{
	const struct mtd *mtd;

	out_list("partitions");
	for (mtd = flash->mtds; mtd < flash->mtds + flash->mtd_count; mtd++) {
		out_row(NULL);
		out_text("device", mtd->node);
		out_text("name", mtd->name);
		out_span(mtd->range);
		out_text("protection", protection_of(protection, mtd->range));
		out_end();
	}
	out_end();
}

static void read_region(int fd, const struct otp_info *region, __u8 *buf)
{
	errno = EIO;
	if (pread(fd, buf, region->length, region->start) != (ssize_t)region->length)
		fail_errno("reading the OTP");
}

/* Prints the OTP regions and the unique ID. Returns true if an unlocked region has data. */
static bool print_otp(const struct flash *flash)
{
	struct otp_info regions[MAX_REGIONS];
	static char text[2 * MAX_OTP + 1];
	static __u8 buf[MAX_OTP];
	bool exposed = false;
	int fd, count, i;
	__u32 used;

	fd = otp_open(flash, MTD_OTP_USER, false, regions, &count);
	out_list("otp");
	for (i = 0; i < count; i++) {
		read_region(fd, &regions[i], buf);
		for (used = regions[i].length; used && buf[used - 1] == 0xff;)
			used--;
		exposed |= used && !regions[i].locked;

		out_row(NULL);
		out_number("region", i);
		out_span((struct range){ regions[i].start, regions[i].length });
		out_number("bytes_used", used);
		out_flag("locked", regions[i].locked);
		out_end();
	}
	out_end();
	close(fd);

	fd = otp_open(flash, MTD_OTP_FACTORY, false, regions, &count);
	if (count) {
		read_region(fd, regions, buf);
		format_hex(text, buf, regions->length);
		out_text("unique_id", text);
	}
	close(fd);
	return exposed;
}

static void warn_if(bool condition, const char *text)
{
	if (condition)
		out_text(NULL, text);
}

static void print_warnings(const struct flash *flash, const struct protection *protection,
			   bool exposed_otp)
{
	bool protects = protection->in_chip.count;
	const struct mtd *mtd;
	char text[128];

	out_list("warnings");
	warn_if(flash_is(flash, "gigadevice/wp_pin", "disabled-by-qe"),
		"QE is set, so WP# protects nothing");
	warn_if(flash_is(flash, "gigadevice/wp_pin", "disabled-by-wxdis"),
		"WXDIS is set, so WP# protects nothing");
	warn_if(!protects && !protection->guarded.count, "nothing is protected");
	warn_if(protection->guarded.count,
		"only the driver guards some ranges, until what was unlocked is locked again");
	warn_if(!protection->by_blocks && !protection_is_stored(protection),
		"a power cycle will change what is protected");
	warn_if(!protection->by_blocks && has_risky_cmp(flash, flash_protected(flash)),
		cmp_warning);
	warn_if(boot_unprotects(flash), unlock_warning);
	warn_if(protection->by_blocks, "WPS is set, so every block is locked after a reset");
	warn_if(protects && flash_is(flash, "gigadevice/status_protection", "none"),
		"the status register is not protected, so software can lift the protection");
	warn_if(flash_is(flash, "gigadevice/status_protection", "permanent"),
		"the status register is locked for good");
	warn_if(flash_is(flash, "gigadevice/power_on_address_mode", "4-byte"),
		"the flash powers up in 4-byte mode, which the boot ROM has to expect");
	warn_if(flash_is(flash, "gigadevice/protected_side", "top"),
		"only top ranges can be protected until TB is set, which cannot be undone");
	warn_if(exposed_otp, "an OTP region holds data but is not locked, so it can be erased");

	for (mtd = flash->mtds; mtd < flash->mtds + flash->mtd_count; mtd++) {
		snprintf(text, sizeof(text), "%.31s is only partly protected", mtd->node);
		warn_if(mtd->range.size < flash->size &&
			!strcmp(protection_of(protection, mtd->range), "partial"), text);
	}
	out_end();
}

void cmd_info(const struct flash *flash, const struct options *options)
{
	static struct protection protection;
	bool exposed_otp;

	(void)options;
	/* A user who may not open the MTD gets that error before any other output. */
	close(mtd_open(flash->mtds, false));
	flash_protection(flash, &protection);

	print_identity(flash);
	print_setting(flash, "power_on_address_mode", false);
	print_setting(flash, "drive_strength", true);
	print_driver_options(flash);
	out_range("protected", flash_protected(flash));
	if (protection.by_blocks)
		print_ranges("locked_blocks", &protection.in_chip);
	if (out_json || protection.guarded.count)
		print_ranges("guarded", &protection.guarded);
	if (out_json || !protection_is_stored(&protection))
		print_ranges("stored", &protection.stored);
	print_setting(flash, "status_protection", false);
	print_setting(flash, "wp_pin", false);
	print_setting(flash, "protected_side", false);
	print_setting(flash, "boot_lock", true);
	print_setting(flash, "boot_lock_size", false);
	if (out_json)
		list_partitions(flash, &protection);
	else
		print_map(flash, &protection);

	exposed_otp = print_otp(flash);
	print_warnings(flash, &protection, exposed_otp);
}
