// SPDX-License-Identifier: GPL-2.0
/*
 * The base's module parameters. The driver is linked into spi-nor, so on the kernel's
 * command line they are spi_nor.gd_addressing and spi_nor.gd_enable.
 */
#include <linux/module.h>

#include "gd.h"

struct gd_options gd_options = { .enable = true };
EXPORT_SYMBOL_FOR_GD_TESTS(gd_options);

/* Indexed by enum gd_addressing. sysfs can show the last name, but the parameter refuses it. */
const char * const gd_addressing_names[] = { "opcodes", "mode", "ear", "3-byte" };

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

const struct kernel_param_ops gd_choice_ops = {
	.set = gd_choice_set,
	.get = gd_choice_get,
};

static struct gd_choice gd_addressing_choice = {
	&gd_options.addressing, gd_addressing_names, GD_ADDR_EAR + 1
};

module_param_cb(gd_addressing, &gd_choice_ops, &gd_addressing_choice, 0644);
MODULE_PARM_DESC(gd_addressing, "GigaDevice: beyond 16 MiB by opcodes (default), mode or ear");

module_param_named(gd_enable, gd_options.enable, bool, 0644);
MODULE_PARM_DESC(gd_enable, "GigaDevice: N leaves every flash to the stock driver");
