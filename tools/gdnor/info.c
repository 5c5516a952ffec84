// SPDX-License-Identifier: GPL-2.0
/* gdnor info, and gdnor record, which is the same with the data in the OTP. */
#include "gdnor.h"

/* Prints the sysfs file gigadevice/@name under the key @name, if this part has the file. */
void print_setting(const char *name, bool is_number)
{
	const char *text = read_text(flash.gd, name);

	if (*text && is_number)
		out_number(name, strtoul(text, NULL, 10));
	else if (*text)
		out_text(name, text);
}

/* The parameters exist only with the extras. */
void print_driver_options(void)
{
	out_flag("extras", flash.has_extras);
	out_flag("verify", *read_text(PARAMETERS, "gd_verify") == 'Y');
	out_flag("erase_suspend", *read_text(PARAMETERS, "gd_erase_suspend") == 'Y');
	out_text("deep_power_down", try_text(PARAMETERS, "gd_deep_power_down") ?: "never");
}

void print_identity(void)
{
	print_setting("part", false);
	out_text("jedec_id", read_text(flash.dir, "spi-nor/jedec_id"));
	out_text("spi_device", flash.name);
	out_size("size", flash.size);
	print_setting("clock_hz", true);
	print_setting("read_mode", false);
	print_setting("program_mode", false);
	print_setting("addressing", false);
}

/* Returns true if a region has data but is not locked. */
static bool print_otp(const struct otp_area *area, bool with_data)
{
	static __u8 bytes[MAX_OTP];
	bool exposed = false;

	out_list("otp");
	for (int i = 0; i < area->count; i++) {
		const struct otp_info *region = &area->regions[i];
		__u32 used = otp_load(area->fd, region, bytes);

		exposed |= used && !region->locked;
		out_row(NULL);
		out_number("region", i);
		out_span((struct range){ region->start, region->length });
		out_number("bytes_used", used);
		out_flag("locked", region->locked);
		if (with_data)
			out_text("hex", format_hex(bytes, used));
		out_end();
	}
	out_end();
	return exposed;
}

/* These warnings are a part of the result, so they do not go through out_warning(). */
static void warn_if(bool condition, const char *text)
{
	if (condition)
		out_text(NULL, text);
}

static void print_warnings(bool exposed_otp)
{
	char text[128];

	out_list("warnings");
	warn_if(setting_is("wp_pin", "disabled-by-qe"), "QE is set, so WP# protects nothing");
	warn_if(setting_is("wp_pin", "disabled-by-wxdis"), "WXDIS is set, so WP# protects nothing");
	warn_if(!before.live.count, "nothing is protected");
	warn_if(before.guarded.count,
		"only the driver guards some ranges, until what was unlocked is locked again");
	warn_if(!before.by_blocks && !protection_is_stored(),
		"a power cycle will change what is protected");
	warn_if(!before.by_blocks && has_risky_cmp(ranges_span(&before.in_chip)), cmp_warning);
	warn_if(setting_is("unlocks_at_boot", "1"), unlock_warning);
	warn_if(before.by_blocks, "WPS is set, so every block is locked after a reset");
	warn_if(before.in_chip.count && setting_is("status_protection", "none"),
		"the status register is not protected, so software can lift the protection");
	warn_if(setting_is("status_protection", "permanent"),
		"the status register is locked for good");
	warn_if(setting_is("power_on_address_mode", "4-byte"),
		"the flash powers up in 4-byte mode, which the boot ROM has to expect");
	warn_if(setting_is("protected_side", "top"),
		"only top ranges can be protected until TB is set, which cannot be undone");
	warn_if(exposed_otp, "an OTP region holds data but is not locked, so it can be erased");

	for (const struct mtd *mtd = flash.mtds; mtd < flash.end; mtd++) {
		__u32 bytes = bytes_within(&before.live, mtd->range);

		snprintf(text, sizeof(text), "%.31s is only partly protected", mtd->node);
		warn_if(bytes && bytes < mtd->range.size && mtd->range.size < flash.size, text);
	}
	out_end();
}

void cmd_info(void)
{
	/* A user who may not open the MTD gets that error before any other output. */
	struct otp_area area = otp_open(MTD_OTP_USER, false);
	bool exposed_otp;

	flash_protection(&before);
	print_identity();
	print_setting("power_on_address_mode", false);
	print_setting("drive_strength", true);
	print_driver_options();
	out_range("protected", flash_protected());
	if (before.by_blocks)
		out_ranges("locked_blocks", &before.in_chip);
	if (out_json || before.guarded.count)
		out_ranges("guarded", &before.guarded);
	if (out_json || !protection_is_stored())
		out_ranges("stored", &before.stored);
	print_setting("status_protection", false);
	print_setting("wp_pin", false);
	print_setting("protected_side", false);
	print_setting("boot_lock", true);
	print_setting("boot_lock_size", false);
	print_partitions();

	exposed_otp = print_otp(&area, !strcmp(options.command, "record"));
	print_unique_id();
	print_warnings(exposed_otp);
}
