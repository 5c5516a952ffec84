// SPDX-License-Identifier: GPL-2.0
/*
 * The module parameters of the extras. Each is off unless the user or Kconfig turns it
 * on, since it either costs time or is unsafe on some boards.
 */
#include <linux/module.h>

#include "internal.h"

struct gd_extra_options gd_extra_options = {
	.erase_suspend = IS_ENABLED(CONFIG_MTD_SPI_NOR_GD_ERASE_SUSPEND),
	.verify = IS_ENABLED(CONFIG_MTD_SPI_NOR_GD_VERIFY),
};
EXPORT_SYMBOL_FOR_GD_TESTS(gd_extra_options);

bool gd_extras_want_quad_program(void)
{
	return READ_ONCE(gd_extra_options.quad_program);
}

static const char * const gd_dpd_names[] = { "never", "suspend", "idle" };
static struct gd_choice gd_dpd_choice = { &gd_extra_options.dpd, gd_dpd_names, GD_DPD_IDLE + 1 };

module_param_cb(gd_deep_power_down, &gd_choice_ops, &gd_dpd_choice, 0644);
MODULE_PARM_DESC(gd_deep_power_down,
		 "GigaDevice: never (default), suspend or idle; a boot ROM cannot wake the chip");

module_param_named(gd_quad_program, gd_extra_options.quad_program, bool, 0644);
MODULE_PARM_DESC(gd_quad_program,
		 "GigaDevice: program on four lines; some controllers then store garbage");

module_param_named(gd_erase_suspend, gd_extra_options.erase_suspend, bool, 0644);
MODULE_PARM_DESC(gd_erase_suspend,
		 "GigaDevice: suspend erases for reads; only if every reset reaches the flash");

module_param_named(gd_verify, gd_extra_options.verify, bool, 0644);
MODULE_PARM_DESC(gd_verify, "GigaDevice: read back every program and erase");
