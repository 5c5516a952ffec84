// SPDX-License-Identifier: GPL-2.0
/* The hooks into the core's probe and shutdown. */
#include <linux/string_helpers.h>

#include "gd.h"

/* Covers the tables of all our parts. */
#define GD_SFDP_LEN	256

static const struct spi_nor_manufacturer gd_manufacturer = { .name = "gigadevice" };

static bool gd_is_enabled(const struct spi_nor *nor)
{
	return nor->spimem && READ_ONCE(gd_options.enable);
}

static bool gd_recover_id(struct spi_nor *nor, const struct flash_info *info, u8 *id)
{
	u8 answer[SPI_NOR_MAX_ID_LEN];

	/* An entry that matches on the manufacturer's byte alone matches noise as well. */
	if (!gd_is_enabled(nor) || (info && gd_entry_id_len(info) > 1) || gd_id_looks_real(id))
		return false;

	/* @id is in the bounce buffer, which recovery needs. */
	gd_wake(nor, answer);
	memcpy(id, answer, sizeof(answer));
	gd_set_jedec_id(nor, answer);
	return true;
}

/* Needing SFDP, the entry turns away GD25LD05..40 and GD25VQ21B as the core would. */
static const struct flash_info *gd_match_id(struct spi_nor *nor, const u8 *id)
{
	const struct gd_part *part = gd_part_next(id, NULL);
	struct flash_info *info;
	char *name;

	if (!part || !gd_is_enabled(nor))
		return NULL;

	info = gd_entry_new(nor->dev, part);
	name = devm_kstrdup(nor->dev, part->name, GFP_KERNEL);
	if (!info || !name)
		return NULL;

	string_lower(name, name);
	info->name = name;
	nor->manufacturer = &gd_manufacturer;
	return info;
}

static void gd_load_sfdp(struct gd_nor *gd, struct gd_sfdp *sfdp)
{
	__le32 table[GD_SFDP_LEN / sizeof(u32)];
	struct spi_nor *nor = gd->nor;
	struct spi_mem_op op;

	gd_op_init_read(&op, SPINOR_OP_RDSFDP, 3, 0);
	if (nor->sfdp)
		gd_sfdp_parse((const __le32 *)nor->sfdp->dwords, nor->sfdp->num_dwords, sfdp);
	else if (gd_core_skipped_sfdp(nor) && !gd_fetch(gd, &op, sizeof(table), table))
		gd_sfdp_parse(table, ARRAY_SIZE(table), sfdp);
}

/* Leaves the flash to the core, under the name that the core would have for it. */
static void gd_decline(struct spi_nor *nor, const char *reason)
{
	dev_info(nor->dev, "no GigaDevice extension for this flash: %s\n", reason);
	if (nor->manufacturer == &gd_manufacturer) {
		nor->manufacturer = NULL;
		gd_rename(nor, "spi-nor-generic");
	}
}

/* Returns NULL once the flash is ours, or else the reason why not. */
static const char *gd_adopt(struct gd_nor *gd, const u8 *id)
{
	struct spi_nor *nor = gd->nor;
	struct gd_sfdp sfdp = { };
	const struct gd_part *part;
	enum gd_verdict verdict;
	int ret;

	gd_load_sfdp(gd, &sfdp);
	verdict = gd_identify(id, &sfdp, &part);

	/* The core takes the size from its own table where it has not read SFDP itself. */
	if (sfdp.sound && nor->params->size > sfdp.size)
		nor->params->size = sfdp.size;

	if (verdict == GD_CONTRADICTED) {
		/* The core must not guess at the status bits from a corrupt table. */
		nor->params->hwcaps.mask &= SNOR_HWCAPS_READ | SNOR_HWCAPS_READ_FAST |
					    SNOR_HWCAPS_PP;
		nor->params->locking_ops = NULL;
		*gd_core_flags(nor) &= ~SNOR_F_HAS_LOCK;
		return "SFDP contradicts the ID, so one line only and no locking";
	}
	if (verdict == GD_SIBLING && sfdp.sound)
		return "its SFDP is that of another generation or maker";
	if (verdict == GD_SIBLING)
		return "without SFDP, its generation cannot be told";

	gd->proven = verdict == GD_PROVEN;
	ret = gd_set_up(gd, part, &sfdp);
	if (ret == -EOPNOTSUPP)
		return "the controller lacks a command that it needs";
	if (ret == -ENOMEM)
		return "out of memory";

	return ret ? "it does not behave as its datasheet says" : NULL;
}

/*
 * No reset: volatile protection is meant to last until power goes. Later
 * requests are served, and each leaves the chip bootable.
 */
static void gd_shutdown(struct spi_nor *nor)
{
	struct gd_nor *gd = nor_to_gd(nor);
	int ret;

	/* There may be no next request to make up for a bus error, so try twice. */
	ret = gd_set_system_state(gd, GD_SHUT_DOWN);
	if (ret && ret != -ETIMEDOUT)
		ret = gd_set_system_state(gd, GD_SHUT_DOWN);
	if (ret)
		dev_err(nor->dev, "a boot ROM may be unable to read the flash: %d\n", ret);
}

/*
 * Runs after the MTD and its users are gone, and after a failed probe. A controller's
 * driver that is being removed may have stopped its clocks by now, and hang on any
 * command. So where a stock kernel would send none, we too send none without a need.
 */
static void gd_unbind(void *nor)
{
	struct gd_nor *gd = nor_to_gd(nor);

	if (gd->core_resets || gd->chip.state != GD_READY || gd_protect_is_lifted(gd))
		gd_shutdown(nor);
}

static int gd_init_mtd(struct spi_nor *nor)
{
	struct gd_nor *gd = nor_to_gd(nor);
	int ret;

	nor->mtd._read = gd_read;
	nor->mtd._write = gd_write;
	nor->mtd._erase = gd_erase;
	nor->mtd._unlock = gd_unlock;
	gd_read_init(gd);

	ret = devm_add_action_or_reset(nor->dev, gd_unbind, nor);
	if (IS_ENABLED(CONFIG_PM) && !ret)
		ret = gd_pm_init(gd);
	if (ret)
		return ret;

	gd_otp_init(gd);
	return gd_sysfs_init(gd);
}

static const struct spi_nor_flash_ops gd_flash_ops = {
	.init_mtd = gd_init_mtd,
	.shutdown = gd_shutdown,
	.runtime_suspend = pm_ptr(gd_runtime_suspend),
	.runtime_resume = pm_ptr(gd_runtime_resume),
	.show_registers = PTR_IF(IS_ENABLED(CONFIG_DEBUG_FS), gd_show_registers),
};

static int gd_late_init(struct spi_nor *nor)
{
	const u8 *id = gd_jedec_id(nor);
	const char *reason;
	struct gd_nor *gd;

	if (!id || !gd_part_next(id, NULL))
		return 0;

	if (!gd_is_enabled(nor)) {
		gd_decline(nor, nor->spimem ? "gd_enable is off" : "it is not behind spi-mem");
		return 0;
	}

	gd = devm_kzalloc(nor->dev, sizeof(*gd), GFP_KERNEL);
	if (!gd)
		return -ENOMEM;

	gd->nor = nor;
	gd_sharing_init(gd);
	rt_mutex_lock(&gd->bus_mutex);
	reason = gd_adopt(gd, id);
	rt_mutex_unlock(&gd->bus_mutex);
	if (reason) {
		gd_decline(nor, reason);
		devm_kfree(nor->dev, gd);
		return 0;
	}

	nor->params->ops = &gd_flash_ops;
	nor->params->ops_data = gd;
	return 0;
}

const struct spi_nor_extension spi_nor_gd = {
	.recover_id = gd_recover_id,
	.match_id = gd_match_id,
	.late_init = gd_late_init,
};
