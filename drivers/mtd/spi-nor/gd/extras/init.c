// SPDX-License-Identifier: GPL-2.0
/*
 * Adds the extras to a flash that the base has set up: the MTD's read, write and erase
 * methods, the choice of a protection scheme, files in sysfs and debugfs, and deep
 * power-down.
 */
#include <linux/sysfs.h>

#include "internal.h"

/* The manual promises at most 2 KiB for each flash. Lock debugging makes the locks larger. */
static_assert(IS_ENABLED(CONFIG_DEBUG_LOCK_ALLOC) || sizeof(struct gd_extras) <= 2048);

/* Allocates the state of a flash, and returns the base's part of it, or NULL. */
struct gd_nor *gd_extras_alloc(struct device *dev)
{
	struct gd_extras *extras;

	extras = devm_kzalloc(dev, sizeof(*extras), GFP_KERNEL);
	if (!extras)
		return NULL;

	gd_sharing_init(&extras->gd);
	return &extras->gd;
}

const struct gd_scheme *gd_scheme(const struct gd_nor *gd)
{
	return gd_uses_block_locks(gd) ? &gd_block_locks : &gd_range_with_holes;
}

static int erase_suspends_show(struct gd_nor *gd, char *buf)
{
	return sysfs_emit(buf, "%u\n", READ_ONCE(to_extras(gd)->suspends));
}

static int guarded_ranges_show(struct gd_nor *gd, char *buf)
{
	struct gd_set guarded = to_extras(gd)->locks.locked;

	if (gd_uses_block_locks(gd))
		return gd_show_set(buf, &to_extras(gd)->blocks.guarded);

	/*
	 * The guarded bytes are the locked ones that the chip does not protect. The chip's
	 * range touches an end of the chip, so removing it splits no piece and cannot fail.
	 */
	gd_set_remove(&guarded, gd->protect.in_chip);
	return gd_show_set(buf, &guarded);
}

GD_ATTR_RO(erase_suspends, .cached = true);
GD_ATTR_RO(guarded_ranges);
GD_ATTR(locked_blocks, 0644, gd_lock_range_store, .show = gd_blocks_show);

/* Adds a file to the base's sysfs directory. Removing that directory removes the file too. */
static int gd_add_file(struct gd_nor *gd, struct gd_attribute *attr)
{
	return sysfs_add_file_to_group(&gd->nor->dev->kobj, &attr->dev_attr.attr, GD_SYSFS_GROUP);
}

int gd_extras_init_mtd(struct gd_nor *gd)
{
	struct mtd_info *mtd = &gd->nor->mtd;
	int ret;

	to_extras(gd)->times = gd_times_of(&gd->part, gd->status.live);
	mtd->_read = gd_read;
	mtd->_write = gd_write;
	mtd->_erase = gd_erase;

	if (IS_ENABLED(CONFIG_DEBUG_FS))
		gd_debugfs_init(gd);

	ret = gd_add_file(gd, &gd_attr_erase_suspends);
	if (!ret)
		ret = gd_add_file(gd, &gd_attr_guarded_ranges);
	if (!ret && gd_uses_block_locks(gd))
		ret = gd_add_file(gd, &gd_attr_locked_blocks);
	if (IS_ENABLED(CONFIG_PM) && !ret)
		ret = gd_power_init(gd);

	return ret;
}
