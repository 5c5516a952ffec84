// SPDX-License-Identifier: GPL-2.0
/* Takes an identified chip over whole, or leaves it and the core's parameters as they were. */
#include <linux/slab.h>

#include "gd.h"

static void gd_take_part(struct gd_nor *gd, const struct gd_part *part, const struct gd_sfdp *sfdp)
{
	gd->part = *part;
	gd->layout = *part->layout;
	gd->part.layout = &gd->layout;
	gd->hz = gd->nor->spimem->spi->max_speed_hz ?: part->max_mhz * HZ_PER_MHZ;

	/* Other makers copy GigaDevice's IDs and status registers, but not its OTP. */
	if (!gd->proven) {
		gd->part.otp.regions = 0;
	} else if (part->id[0] == GD_MFR_GIGADEVICE && !sfdp->vendor) {
		dev_info(gd->nor->dev, "SFDP lacks GigaDevice's header: no OTP\n");
		gd->part.otp.regions = 0;
	}
}

/* Without its third register the chip loses what that holds, and nothing else. */
static int gd_try_sr3(struct gd_nor *gd)
{
	struct gd_layout *l = &gd->layout;
	size_t offset;
	int ret;

	ret = gd_status_peek(gd, GD_REG_BITS(GD_SR3));
	if (ret != -EOPNOTSUPP)
		return min(ret, 0);

	l->read_op[GD_SR3] = 0;
	l->write_op[GD_SR3] = 0;
	for (offset = GD_MASK(config); offset <= GD_MASK(drive); offset += sizeof(u32))
		*(u32 *)((u8 *)l + offset) &= ~GD_REG_BITS(GD_SR3);

	return 0;
}

static int gd_set_up_chip(struct gd_nor *gd)
{
	struct spi_nor_flash_parameter *params = gd->nor->params;
	int ret;

	ret = gd_try_sr3(gd);
	if (!ret)
		ret = gd_addr_init(gd);
	if (!ret)
		ret = gd_chip_adopt(gd, gd->hz > gd->part.io_mhz * HZ_PER_MHZ ? gd->layout.hpf : 0);
	if (!ret)
		ret = gd_addr_choose(gd);
	if (IS_ENABLED(CONFIG_PM) && !ret)
		ret = gd_chip_allow_power_down(gd, READ_ONCE(gd_options.dpd));
	if (!ret)
		ret = gd_chip_recover(gd);
	if (ret)
		return ret;

	if (gd->status.live & gd->layout.lpe)
		memcpy(gd->part.time, gd->part.low_power_time, sizeof(gd->part.time));

	params->own_addr_mode = true;
	params->addr_nbytes = gd->addr.method >= GD_ADDR_EAR ? 3 : 4;
	return gd_modes_choose(gd);
}

/* The core's erase map stays, and with it erasesize, unless it came from a corrupt table. */
static void gd_set_geometry(struct gd_nor *gd)
{
	struct spi_nor_flash_parameter *params = gd->nor->params;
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

static void gd_report_limits(struct gd_nor *gd)
{
	const struct gd_part *part = &gd->part;
	u32 status = gd->status.live;
	bool lacks_dc = part->flags & GD_CLOCK_NEEDS_DC && !(status & gd->layout.dc);
	u32 mhz = lacks_dc ? part->io_mhz : part->max_mhz;
	struct device *dev = gd->nor->dev;

	if (gd->hz > mhz * HZ_PER_MHZ)
		dev_warn(dev, "%s is rated for %u MHz%s; lower spi-max-frequency\n",
			 part->name, mhz, lacks_dc ? " with DC = 0" : "");
	if (status & gd->layout.cmp && !(status & (gd->layout.bp | gd->layout.wps)))
		dev_warn(dev,
			 "CMP with BP = 0 protects the whole flash; probably a boot loader has cleared SR1 alone. gdnor unprotect, or flash_unlock of the whole flash, undoes it\n");
	if (!gd->proven)
		dev_warn(dev, "no usable SFDP: no OTP or erase suspend, and QE stays as it is\n");
	if (part->flags & GD_NO_DATASHEET)
		dev_info(dev, "no datasheet for %s: no OTP and no erase suspend\n", part->name);
}

int gd_set_up(struct gd_nor *gd, const struct gd_part *part, const struct gd_sfdp *sfdp)
{
	struct spi_nor_flash_parameter *params = gd->nor->params, *from_core;
	int tries, ret;

	from_core = kmemdup(params, sizeof(*params), GFP_KERNEL);
	if (!from_core)
		return -ENOMEM;

	/* A bus error may be a passing one. */
	gd_take_part(gd, part, sfdp);
	for (tries = 0; tries < 2; tries++) {
		ret = gd_set_up_chip(gd);
		if (!ret)
			break;

		*params = *from_core;
		gd_chip_set_needs(gd, 0);
		if (ret == -EOPNOTSUPP)
			break;
	}

	kfree(from_core);
	if (ret)
		return ret;

	gd->core_resets = *gd_core_flags(gd->nor) & SNOR_F_SOFT_RESET &&
			  gd_can_send(gd, SPINOR_OP_SRSTEN, 0);

	/* Whichever our opcodes are, this keeps the core from changing the address mode. */
	if (params->addr_nbytes == 4)
		*gd_core_flags(gd->nor) |= SNOR_F_4B_OPCODES;
	if (gd->layout.read_op[GD_SR2] != SPINOR_OP_RDCR)
		gd_core_forget_sr2(gd->nor);

	gd_set_geometry(gd);
	gd_protect_init(gd);
	gd_report_limits(gd);
	return 0;
}
