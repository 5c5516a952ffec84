// SPDX-License-Identifier: GPL-2.0
/* Attaches the extras to a flash: their parameters and files, and hooks that wrap the base's. */
#include <linux/module.h>

#include "internal.h"

/* Each is off by default, since it costs time or is unsafe on some boards. */
struct gd_extra_options gd_extra_options = {
	.erase_suspend = IS_ENABLED(CONFIG_MTD_SPI_NOR_GD_ERASE_SUSPEND),
	.verify = IS_ENABLED(CONFIG_MTD_SPI_NOR_GD_VERIFY),
};
EXPORT_SYMBOL_FOR_GD_TESTS(gd_extra_options);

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

/* Whether this is a read that has come in while an erase is running. No other request can. */
static bool gd_is_beside_erase(struct gd_nor *gd, const struct spi_nor_access *access)
{
	return access->type == SPI_NOR_READ && to_extras(gd)->erase.block.len;
}

static int gd_extras_begin(struct spi_nor *nor, const struct spi_nor_access *access)
{
	struct gd_nor *gd = nor_to_gd(nor);

	if (gd_is_beside_erase(gd, access))
		return gd_suspend_erase(gd, (struct gd_range){ access->addr, access->len });

	if (access->type == SPI_NOR_READ && nor->params->turns.paused)
		to_extras(gd)->has_let_read_in = true;

	return gd_access_ops.begin(nor, access);
}

static int gd_extras_prepare(struct spi_nor *nor, enum spi_nor_access_type type, u32 *addr,
			     size_t *len)
{
	struct gd_range block = { *addr, *len };
	struct gd_nor *gd = nor_to_gd(nor);
	int ret;

	ret = gd_access_ops.prepare(nor, type, addr, len);
	if (type == SPI_NOR_READ)
		return ret;

	/* The chip cannot suspend a chip erase. */
	to_extras(gd)->erase = (struct gd_erase){ .bank = gd->addr.bank };
	if (!ret && type == SPI_NOR_ERASE && block.len <= SZ_64K && block.len < gd->part->size &&
	    READ_ONCE(gd_extra_options.erase_suspend) && gd_can_suspend(gd))
		to_extras(gd)->erase.block = block;

	return ret;
}

static int gd_extras_ready(struct spi_nor *nor)
{
	struct gd_nor *gd = nor_to_gd(nor);

	/* The polls of a page spin. On one CPU, the reader needs this sleep to get its data. */
	if (to_extras(gd)->has_let_read_in) {
		to_extras(gd)->has_let_read_in = false;
		gd_pause(GD_MIN_SLEEP_US);
	}

	return to_extras(gd)->erase.block.len ? gd_erase_ready(gd) : gd_ready(nor);
}

static int gd_extras_end(struct spi_nor *nor, const struct spi_nor_access *access, int ret)
{
	struct gd_nor *gd = nor_to_gd(nor);
	int err;

	if (gd_is_beside_erase(gd, access)) {
		err = gd_resume_erase(gd);
		return ret ?: err;
	}

	to_extras(gd)->erase.block.len = 0;
	if (!ret && access->type != SPI_NOR_READ && READ_ONCE(gd_extra_options.verify))
		ret = gd_verify(gd, access);

	return gd_access_ops.end(nor, access, ret);
}

/* On the parts of up to 256 KiB, the blocks together take less time than a chip erase. */
static bool gd_extras_can_erase_chip(struct spi_nor *nor)
{
	return nor->params->size > SZ_256K && gd_access_ops.can_erase_chip(nor);
}

static const struct spi_nor_access_ops gd_extras_access_ops = {
	.begin = gd_extras_begin,
	.prepare = gd_extras_prepare,
	.end = gd_extras_end,
	.can_erase_chip = gd_extras_can_erase_chip,
};

/* Allocates the state of a flash, and returns the base's part of it, or NULL. */
struct gd_nor *gd_extras_alloc(struct device *dev)
{
	struct gd_extras *extras = devm_kzalloc(dev, sizeof(*extras), GFP_KERNEL);

	return extras ? &extras->gd : NULL;
}

void gd_extras_late_init(struct gd_nor *gd)
{
	struct spi_nor_flash_parameter *params = gd->nor->params;

	params->access_ops = &gd_extras_access_ops;
	params->ready = gd_extras_ready;
	params->mixed_erase = true;
	spi_nor_enable_turns(gd->nor);

	/* GM25VQ64C's quad program needs WXDIS, a one-way bit that we never set. */
	if (READ_ONCE(gd_extra_options.quad_program) && !(gd->layout->wxdis & ~gd->status.live)) {
		params->hwcaps.mask |= SNOR_HWCAPS_PP_1_1_4;
		spi_nor_set_pp_settings(&params->page_programs[SNOR_CMD_PP_1_1_4],
					SPINOR_OP_PP_1_1_4, SNOR_PROTO_1_1_4);
	}
}

/* Waits until no write or erase is paused. It releases nor->lock meanwhile. */
void gd_extras_drain(struct gd_nor *gd)
{
	spi_nor_wait_for_paused(gd->nor);
}

static ssize_t erase_suspends_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", READ_ONCE(to_extras(dev_to_gd(dev))->suspends));
}
static DEVICE_ATTR_RO(erase_suspends);

static ssize_t locked_blocks_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct gd_nor *gd = dev_to_gd(dev);
	struct gd_set set = { };
	int ret;

	ret = gd_enter(gd);
	gd_blocks_in_chip(gd, &set);
	if (!ret)
		ret = gd_show_set(buf, &set);

	return gd_leave(gd, ret);
}

static ssize_t locked_blocks_store(struct device *dev, struct device_attribute *attr,
				   const char *buf, size_t count)
{
	struct gd_nor *gd = dev_to_gd(dev);
	int ret;

	spi_nor_prep_and_lock(gd->nor);
	ret = gd_lock_range_store(gd, buf);
	spi_nor_unlock_and_unprep(gd->nor);
	return ret ?: count;
}
static DEVICE_ATTR_RW(locked_blocks);

/* The files go into the base's directory, and are removed along with it. */
int gd_extras_init_mtd(struct gd_nor *gd)
{
	struct kobject *kobj = &gd->nor->dev->kobj;
	int ret;

	if (IS_ENABLED(CONFIG_DEBUG_FS))
		gd_debugfs_init(gd);

	ret = sysfs_add_file_to_group(kobj, &dev_attr_erase_suspends.attr, GD_SYSFS_GROUP);
	if (!ret && gd_uses_block_locks(gd))
		ret = sysfs_add_file_to_group(kobj, &dev_attr_locked_blocks.attr, GD_SYSFS_GROUP);
	if (IS_ENABLED(CONFIG_PM) && !ret)
		ret = gd_power_init(gd, READ_ONCE(gd_extra_options.dpd));

	return ret;
}
