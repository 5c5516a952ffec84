// SPDX-License-Identifier: GPL-2.0
/* The hooks into the core's probe: take a chip over whole, or leave it as it was. */
#include <linux/of.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/spi/spi.h>
#include <linux/string_helpers.h>
#include <linux/units.h>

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
	gd_recover(nor, answer);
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

/* A vendor's entry for one of our IDs may keep the core from reading SFDP. */
static bool gd_core_skipped_sfdp(const struct spi_nor *nor)
{
	u8 flags = nor->info->no_sfdp_flags;

	return flags & SPI_NOR_SKIP_SFDP || !(flags & (SPI_NOR_DUAL_READ | SPI_NOR_QUAD_READ));
}

static size_t gd_fetch_sfdp(struct spi_nor *nor)
{
	struct spi_mem_op op;
	size_t done;

	for (done = 0; done < GD_SFDP_LEN; done += op.data.nbytes) {
		gd_op_init(&op, SPINOR_OP_RDSFDP, 3, done);
		gd_op_data(&op, nor, SPI_MEM_DATA_IN, GD_SFDP_LEN - done);
		op.data.buf.in += done;
		op.dummy.nbytes = 1;
		op.dummy.buswidth = 1;
		if (spi_mem_adjust_op_size(nor->spimem, &op) || !op.data.nbytes)
			return 0;
		if (spi_mem_exec_op(nor->spimem, &op))
			return 0;
	}

	return done;
}

static void gd_load_sfdp(struct spi_nor *nor, struct gd_sfdp *sfdp)
{
	const void *table = nor->bouncebuf;
	size_t dwords = 0;

	if (nor->sfdp) {
		table = nor->sfdp->dwords;
		dwords = nor->sfdp->num_dwords;
	} else if (gd_core_skipped_sfdp(nor)) {
		dwords = gd_fetch_sfdp(nor) / sizeof(u32);
	}

	gd_sfdp_parse(table, dwords, sfdp);
}

/* Leaves the flash to the core, under the name that the core would have for it. */
static void gd_decline(struct spi_nor *nor, const char *reason)
{
	dev_info(nor->dev, "no GigaDevice extension for this flash: %s\n", reason);
	if (nor->manufacturer == &gd_manufacturer) {
		nor->manufacturer = NULL;
		((struct flash_info *)nor->info)->name = "spi-nor-generic";
	}
}

/* The core must not guess at the status bits from a corrupt table. */
static void gd_decline_and_limit(struct spi_nor *nor)
{
	gd_decline(nor, "SFDP contradicts the ID, so one line only and no locking");
	nor->params->hwcaps.mask &= SNOR_HWCAPS_READ | SNOR_HWCAPS_READ_FAST | SNOR_HWCAPS_PP;
	nor->params->locking_ops = NULL;
	nor->flags &= ~SNOR_F_HAS_LOCK;
}

/* Without its third register the chip loses what that holds, and nothing else. */
static int gd_try_sr3(struct gd_nor *gd)
{
	struct gd_layout *l = &gd->layout;
	size_t offset;
	u32 bits;
	int ret;

	ret = gd_status_peek(gd, GD_REG_BITS(GD_SR3), &bits);
	if (ret != -EOPNOTSUPP)
		return ret;

	l->read_op[GD_SR3] = 0;
	l->write_op[GD_SR3] = 0;
	for (offset = GD_MASK(config); offset <= GD_MASK(drive); offset += sizeof(u32))
		*(u32 *)((u8 *)l + offset) &= ~GD_REG_BITS(GD_SR3);

	/* With ADP unknown, the mode that we find is the best guess at the boot ROM's. */
	ret = gd_status_read(gd, l->ads, &bits);
	gd->boot_ads = !!bits;
	return ret;
}

static void gd_init(struct gd_nor *gd, struct spi_nor *nor, const struct gd_part *part,
		    const struct gd_sfdp *sfdp, bool proven)
{
	gd->nor = nor;
	gd->part = *part;
	gd->layout = *part->layout;
	gd->part.layout = &gd->layout;
	gd->proven = proven;
	gd->core_locks = nor->flags & SNOR_F_HAS_LOCK;
	gd->no_wp = of_property_read_bool(spi_nor_get_flash_node(nor), "no-wp");
	gd->addressing = part->size > SZ_16M ? GD_ADDR_OPCODES : GD_ADDR_3BYTE;
	gd->hz = nor->spimem->spi->max_speed_hz ?: part->max_mhz * HZ_PER_MHZ;
	gd->ear_is_kept_in = GD_NOT_KNOWN;
	gd->jobs.ear = GD_NOT_KNOWN;
	gd_sharing_init(gd);

	if (part->flags & GD_NO_DATASHEET)
		gd_sfdp_times(sfdp, gd->part.time);

	/* Other makers copy GigaDevice's IDs and status registers, but not its OTP. */
	if (proven && part->id[0] == GD_MFR_GIGADEVICE && !sfdp->vendor) {
		dev_info(nor->dev, "SFDP lacks GigaDevice's header: no OTP\n");
		proven = false;
	}

	if (!proven) {
		gd->part.otp.regions = 0;
		gd->part.uid = GD_UID_NONE;
	}
}

/* The core's erase map stays, and with it erasesize, unless it came from a corrupt table. */
static void gd_set_geometry(struct gd_nor *gd, struct spi_nor_flash_parameter *params)
{
	struct spi_nor_erase_map *map = &params->erase_map;

	params->page_size = GD_PAGE_SIZE;
	if (gd->proven || !gd->nor->sfdp)
		return;

	params->size = gd->part.size;
	memset(map, 0, sizeof(*map));
	spi_nor_set_erase_type(&map->erase_type[0], SZ_4K, SPINOR_OP_BE_4K);
	spi_nor_set_erase_type(&map->erase_type[1], SZ_64K, SPINOR_OP_SE);
	spi_nor_init_uniform_erase_map(map, GENMASK(1, 0), params->size);
}

static int gd_set_up_chip(struct gd_nor *gd, struct spi_nor_flash_parameter *params)
{
	enum gd_dpd dpd = READ_ONCE(gd_options.dpd);
	int ret;

	ret = gd_try_sr3(gd);
	if (ret)
		return ret;

	if (gd->hz > gd->part.io_mhz * HZ_PER_MHZ)
		gd->needs = gd->layout.hpf;

	ret = gd_inherited_to_ready(gd);
	if (ret)
		return ret;

	if (gd->status & gd->layout.lpe)
		memcpy(gd->part.time, gd->part.low_power_time, sizeof(gd->part.time));

	ret = gd_addr_choose(gd);
	if (ret)
		return ret;

	params->own_addr_mode = true;
	params->addr_nbytes = gd->addressing >= GD_ADDR_EAR ? 3 : 4;
	ret = gd_modes_choose(gd, params);
	if (ret)
		return ret;

	/* A chip that we could not wake must never sleep. */
	if (dpd != GD_DPD_NEVER) {
		ret = gd_cmd(gd, GD_OP_RELEASE);
		if (ret && ret != -EOPNOTSUPP)
			return ret;

		gd->dpd = ret ? GD_DPD_NEVER : dpd;
	}

	return gd_unknown_to_ready(gd);
}

/* After a failure the core's parameters are as before, and the chip is tidied up. */
static int gd_take_over(struct gd_nor *gd, const struct spi_nor_flash_parameter *from_core)
{
	struct spi_nor_flash_parameter *params = gd->nor->params;
	int ret;

	rt_mutex_lock(&gd->bus_mutex);
	ret = gd_set_up_chip(gd, params);
	if (ret) {
		*params = *from_core;
		gd->needs = 0;
		gd_unknown_to_ready(gd);
	}
	rt_mutex_unlock(&gd->bus_mutex);

	return ret;
}

static void gd_report_limits(struct gd_nor *gd)
{
	const struct gd_part *part = &gd->part;
	bool lacks_dc = part->flags & GD_CLOCK_NEEDS_DC && !(gd->status & gd->layout.dc);
	u32 mhz = lacks_dc ? part->io_mhz : part->max_mhz;
	struct device *dev = gd->nor->dev;

	if (gd->hz > mhz * HZ_PER_MHZ)
		dev_warn(dev, "%s is rated for %u MHz%s; lower spi-max-frequency\n",
			 part->name, mhz, lacks_dc ? " with DC = 0" : "");
	if (gd->status & gd->layout.cmp && !(gd->status & (gd->layout.bp | gd->layout.wps)))
		dev_warn(dev,
			 "CMP with BP = 0 protects the whole flash; probably a boot loader has cleared SR1 alone. gdnor unprotect, or flash_unlock of the whole flash, undoes it\n");
	if (!gd->proven)
		dev_warn(dev, "no usable SFDP: no OTP, and QE stays as it is\n");
	if (part->flags & GD_NO_DATASHEET)
		dev_info(dev, "no datasheet for %s: no OTP and no erase suspend\n", part->name);
}

static int gd_init_mtd(struct spi_nor *nor)
{
	struct gd_nor *gd = nor_to_gd(nor);
	int ret;

	nor->mtd._read = gd_read;
	nor->mtd._write = gd_write;
	nor->mtd._erase = gd_erase;
	nor->mtd._unlock = gd_mtd_unlock;
	gd_read_init(gd);

	ret = gd_pm_init(gd);
	if (ret)
		return ret;

	gd_otp_init(gd);
	return gd_sysfs_init(gd);
}

static const struct spi_nor_flash_ops gd_flash_ops = {
	.init_mtd = gd_init_mtd,
	.shutdown = gd_shutdown,
	.runtime_suspend = gd_runtime_suspend,
	.runtime_resume = gd_runtime_resume,
	.show_registers = PTR_IF(IS_ENABLED(CONFIG_DEBUG_FS), gd_show_registers),
};

static int gd_adopt(struct spi_nor *nor, const struct gd_part *part, const struct gd_sfdp *sfdp,
		    bool proven)
{
	struct spi_nor_flash_parameter *from_core;
	struct gd_nor *gd;
	int ret;

	gd = devm_kzalloc(nor->dev, sizeof(*gd), GFP_KERNEL);
	from_core = kmemdup(nor->params, sizeof(*from_core), GFP_KERNEL);
	if (!gd || !from_core) {
		kfree(from_core);
		return -ENOMEM;
	}

	/* A bus error may be a passing one. */
	gd_init(gd, nor, part, sfdp, proven);
	ret = gd_take_over(gd, from_core);
	if (ret && ret != -EOPNOTSUPP)
		ret = gd_take_over(gd, from_core);
	kfree(from_core);

	if (ret == -EOPNOTSUPP)
		gd_decline(nor, "the controller lacks a command that it needs");
	else if (ret)
		gd_decline(nor, "it does not behave as its datasheet says");
	if (ret)
		return 0;

	gd_set_geometry(gd, nor->params);
	gd_report_limits(gd);

	/* The core's reset on unbind would drop volatile protection. */
	nor->flags &= ~SNOR_F_SOFT_RESET;
	nor->flags |= SNOR_F_HAS_LOCK;
	nor->params->locking_ops = &gd_locking_ops;
	nor->params->ops = &gd_flash_ops;
	nor->params->ops_data = gd;
	return 0;
}

static int gd_late_init(struct spi_nor *nor)
{
	const u8 *id = gd_jedec_id(nor);
	const struct gd_part *part;
	enum gd_verdict verdict;
	struct gd_sfdp sfdp;

	if (!id || !gd_part_next(id, NULL))
		return 0;

	if (!gd_is_enabled(nor)) {
		gd_decline(nor, nor->spimem ? "gd_enable is off" : "it is not behind spi-mem");
		return 0;
	}

	gd_load_sfdp(nor, &sfdp);
	verdict = gd_identify(id, &sfdp, &part);
	if (verdict == GD_PROVEN || verdict == GD_BY_ID)
		return gd_adopt(nor, part, &sfdp, verdict == GD_PROVEN);

	if (verdict == GD_CONTRADICTED)
		gd_decline_and_limit(nor);
	else if (sfdp.sound)
		gd_decline(nor, "its SFDP is that of another generation or maker");
	else
		gd_decline(nor, "without SFDP, its generation cannot be told");

	return 0;
}

const struct spi_nor_extension spi_nor_gd = {
	.recover_id = gd_recover_id,
	.match_id = gd_match_id,
	.late_init = gd_late_init,
};
