// SPDX-License-Identifier: GPL-2.0
/*
 * Reads nvmem as an Ethernet driver would, for the tests in shell. Write the
 * path of a device tree node to the parameter "read", and read back its cell
 * "mac", or the first bytes of its nvmem device "whole", or an error number.
 */
#include <linux/module.h>
#include <linux/nvmem-consumer.h>
#include <linux/of.h>
#include <linux/slab.h>

static u8 bytes[6];
static int error;

static int read_cell(struct device_node *np)
{
	struct nvmem_cell *cell = of_nvmem_cell_get(np, "mac");
	size_t len;
	u8 *value;

	if (IS_ERR(cell))
		return PTR_ERR(cell);

	value = nvmem_cell_read(cell, &len);
	nvmem_cell_put(cell);
	if (IS_ERR(value))
		return PTR_ERR(value);

	memcpy(bytes, value, min(len, sizeof(bytes)));
	kfree(value);
	return 0;
}

static int read_device(struct device_node *np)
{
	struct nvmem_device *nvmem = of_nvmem_device_get(np, "whole");
	int ret;

	if (IS_ERR(nvmem))
		return PTR_ERR(nvmem);

	ret = nvmem_device_read(nvmem, 0, sizeof(bytes), bytes);
	nvmem_device_put(nvmem);
	return min(ret, 0);
}

static int read_set(const char *path, const struct kernel_param *kp)
{
	struct device_node *np = of_find_node_by_path(path);

	if (!np)
		return -EINVAL;

	if (of_get_property(np, "nvmem", NULL))
		error = read_device(np);
	else
		error = read_cell(np);

	of_node_put(np);
	return 0;
}

static int read_get(char *buf, const struct kernel_param *kp)
{
	if (error)
		return sysfs_emit(buf, "%d\n", error);

	return sysfs_emit(buf, "%6phN\n", bytes);
}

static const struct kernel_param_ops read_ops = { .set = read_set, .get = read_get };

module_param_cb(read, &read_ops, NULL, 0600);

MODULE_DESCRIPTION("An nvmem consumer for the tests of the GigaDevice SPI NOR extension");
MODULE_LICENSE("GPL");
