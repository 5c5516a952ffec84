// SPDX-License-Identifier: GPL-2.0
/* The WP# pin: what gdnor protect --srp0 says about it, and gdnor clear-qe. */
#include "gdnor.h"

/* Whether the kernel's own transfers need QE. A mode is like "1-1-4". */
static bool uses_four_lines(void)
{
	return strchr(read_text(flash.gd, "read_mode"), '4') ||
	       strchr(read_text(flash.gd, "program_mode"), '4');
}

/*
 * Warns if WP# has no effect, or if SRP0 has locked the status register. The level of WP# cannot be
 * read, and shows only when a write is tried with SRP0 set. A dry run has not set SRP0, so it can
 * only warn of what would happen.
 */
void warn_of_srp0(bool is_volatile)
{
	const char *remedy = is_volatile ? "raising WP# or a power cycle" : "raising WP#";
	int trial = options.dry_run ? EOPNOTSUPP : try_status_register();

	if (setting_is("wp_pin", "disabled-by-qe"))
		out_warning("QE is set, so WP# protects nothing; %s", uses_four_lines() ?
			    "this bus needs QE for its four lines" : "gdnor clear-qe changes that");
	else if (setting_is("wp_pin", "disabled-by-wxdis"))
		out_warning("WXDIS is set for good, so WP# protects nothing");
	else if (trial)
		out_warning("%s the status register; only %s undoes that", trial == EACCES ?
			    "WP# is low, so SRP0 has locked" : "if WP# is low, SRP0 locks", remedy);
}

static void clear_qe(void)
{
	int error;

	if (setting_is("wp_pin", "not-wired"))
		fail(REFUSED, "the device tree says that WP# is not wired; take 'no-wp' out of it");
	if (setting_is("wp_pin", "disabled-by-wxdis"))
		fail(REFUSED, "this part has no QE; its WXDIS has turned WP# off for good");
	if (uses_four_lines())
		fail(REFUSED,
		     "the kernel uses four lines, which needs QE; lower spi-rx-bus-width and spi-tx-bus-width in the device tree");

	check_register(try_status_register(), false);

	/* A stored write replaces the live range, and with WP# low that could not be put back. */
	flash_protection(&before);
	if (!before.by_blocks && !protection_is_stored())
		fail(REFUSED, "the live range is not the stored one; store it with gdnor protect");

	out_warning("without QE, the board may not boot if its boot ROM reads on four lines or HOLD# is not pulled up");
	out_warning("if SRP0 is stored and WP# is tied low, this freezes QE, the protection and the OTP locks for ever");
	confirm();
	error = options.dry_run ? 0 : write_setting("wp_pin", "enabled");
	if (error)
		fail(FAILED, "clearing QE: %s; some chips have it fixed at 1", strerror(error));
}

void cmd_clear_qe(void)
{
	if (!setting_is("wp_pin", "enabled"))
		clear_qe();

	out_text("wp_pin", "enabled");
	out_flag("dry_run", options.dry_run);
}
