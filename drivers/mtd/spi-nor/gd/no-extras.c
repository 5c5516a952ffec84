// SPDX-License-Identifier: GPL-2.0
/*
 * Stand-ins for the extras' module parameters, in a kernel without the extras. Each
 * parameter reads as off. An attempt to turn one on logs why it stays off, but is no error,
 * since an error in a parameter would keep the spi-nor module from loading.
 */
#include <linux/module.h>

#include "gd.h"

static int gd_no_extra_set(const char *text, const struct kernel_param *kp)
{
	bool on;

	/*
	 * Stay quiet only for a value that means off. kstrtobool() takes
	 * gd_deep_power_down's "never" for a no, by its first letter. It fails for that
	 * parameter's other values, and for a parameter without a value, and all of those
	 * mean on.
	 */
	if (kstrtobool(text, &on) || on)
		pr_warn("spi-nor: %s stays off, since it" GD_NEEDS_EXTRAS "\n", kp->name);

	return 0;
}

/* kp->arg is the fixed text that the parameter shows. */
static int gd_no_extra_get(char *buf, const struct kernel_param *kp)
{
	return sysfs_emit(buf, "%s\n", (const char *)kp->arg);
}

static const struct kernel_param_ops gd_no_extra_ops = {
	.flags = KERNEL_PARAM_OPS_FL_NOARG,
	.set = gd_no_extra_set,
	.get = gd_no_extra_get,
};

module_param_cb(gd_deep_power_down, &gd_no_extra_ops, "never", 0644);
module_param_cb(gd_erase_suspend, &gd_no_extra_ops, "N", 0644);
module_param_cb(gd_quad_program, &gd_no_extra_ops, "N", 0644);
module_param_cb(gd_verify, &gd_no_extra_ops, "N", 0644);
