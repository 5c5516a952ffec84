// SPDX-License-Identifier: GPL-2.0
#include <linux/module.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "options.h"
#include "range.h"

struct gd_options gd_options = {
	.enable = true,
	.erase_suspend = IS_ENABLED(CONFIG_MTD_SPI_NOR_GD_ERASE_SUSPEND),
	.verify = IS_ENABLED(CONFIG_MTD_SPI_NOR_GD_VERIFY),
};
EXPORT_SYMBOL_FOR_GD_TESTS(gd_options);

const char * const gd_addressing_names[] = { "opcodes", "mode", "ear", "3-byte" };
static const char * const gd_dpd_names[] = { "never", "suspend", "idle" };

struct gd_choice {
	unsigned int *value;
	const char * const *names;
	unsigned int count;
};

static int gd_choice_set(const char *text, const struct kernel_param *kp)
{
	const struct gd_choice *choice = kp->arg;
	int index = __sysfs_match_string(choice->names, choice->count, text);

	if (index < 0)
		return index;

	WRITE_ONCE(*choice->value, index);
	return 0;
}

static int gd_choice_get(char *buf, const struct kernel_param *kp)
{
	const struct gd_choice *choice = kp->arg;

	return sysfs_emit(buf, "%s\n", choice->names[*choice->value]);
}

static const struct kernel_param_ops gd_choice_ops = {
	.set = gd_choice_set,
	.get = gd_choice_get,
};

static struct gd_choice gd_addressing_choice = {
	&gd_options.addressing, gd_addressing_names, GD_ADDR_EAR + 1
};

module_param_cb(gd_addressing, &gd_choice_ops, &gd_addressing_choice, 0644);
MODULE_PARM_DESC(gd_addressing, "GigaDevice: beyond 16 MiB by opcodes (default), mode or ear");

static struct gd_choice gd_dpd_choice = { &gd_options.dpd, gd_dpd_names, GD_DPD_IDLE + 1 };

module_param_cb(gd_deep_power_down, &gd_choice_ops, &gd_dpd_choice, 0644);
MODULE_PARM_DESC(gd_deep_power_down,
		 "GigaDevice: never (default), suspend or idle; a boot ROM cannot wake the chip");

module_param_named(gd_enable, gd_options.enable, bool, 0644);
MODULE_PARM_DESC(gd_enable, "GigaDevice: N leaves every flash to the stock driver");

module_param_named(gd_quad_program, gd_options.quad_program, bool, 0644);
MODULE_PARM_DESC(gd_quad_program,
		 "GigaDevice: program on four lines; some controllers then store garbage");

module_param_named(gd_erase_suspend, gd_options.erase_suspend, bool, 0644);
MODULE_PARM_DESC(gd_erase_suspend,
		 "GigaDevice: suspend erases for reads; only if every reset reaches the flash");

module_param_named(gd_verify, gd_options.verify, bool, 0644);
MODULE_PARM_DESC(gd_verify, "GigaDevice: read back every program and erase");
