// SPDX-License-Identifier: GPL-2.0
/*
 * Joins two MTDs into one, for the tests in shell: as OpenWrt's mtd-concat driver
 * does, or with "below_flash" as MTD_VIRT_CONCAT does. It has one partition.
 */
#include <linux/module.h>
#include <linux/mtd/mtd.h>
/* In Linux 7.1 and later, this needs the one above. */
#include <linux/mtd/concat.h>
#include <linux/mtd/partitions.h>

static int numbers[2], count;
module_param_array_named(parts, numbers, int, &count, 0);
MODULE_PARM_DESC(parts, "the numbers of the two MTDs");

static bool below_flash;
module_param(below_flash, bool, 0);
MODULE_PARM_DESC(below_flash, "make it a child of the first one's flash");

static struct mtd_info *parts[2], *joined;

static void put_parts(void)
{
	int i;

	for (i = 0; i < count; i++)
		if (!IS_ERR(parts[i]))
			put_mtd_device(parts[i]);
}

static int join(void)
{
	static const struct mtd_partition firmware = { .name = "firmware" };
	int ret;

	if (count != 2 || IS_ERR(parts[0]) || IS_ERR(parts[1]))
		return -ENODEV;

	joined = mtd_concat_create(parts, count, "a-b-concat");
	if (!joined)
		return -EINVAL;

	joined->owner = THIS_MODULE;
	if (below_flash)
		joined->dev.parent = mtd_get_master(parts[0])->dev.parent;

	ret = mtd_device_register(joined, &firmware, 1);
	if (ret)
		mtd_concat_destroy(joined);

	return ret;
}

static int __init gd_concat_init(void)
{
	int i, ret;

	for (i = 0; i < count; i++)
		parts[i] = get_mtd_device(NULL, numbers[i]);

	ret = join();
	if (ret)
		put_parts();

	return ret;
}
module_init(gd_concat_init);

static void __exit gd_concat_exit(void)
{
	mtd_device_unregister(joined);
	mtd_concat_destroy(joined);
	put_parts();
}
module_exit(gd_concat_exit);

MODULE_DESCRIPTION("Joined MTDs for the tests of the GigaDevice SPI NOR extension");
MODULE_LICENSE("GPL");
