// SPDX-License-Identifier: GPL-2.0
/*
 * Identifies a chip at probe, and sets it up. gd_set_up() is the entry point.
 *
 * The JEDEC ID does not say which chip this is, because several generations and other
 * makers' clones share each ID. A status write that is right for one of them can set a
 * one-way bit on another. So a chip is either identified and given all of our hooks, or it
 * is left to the core with one log line that says why. Being left to the core does not fail
 * the probe.
 */
#include <linux/slab.h>

#include "gd.h"

/* How much SFDP to read if the core has read none. It covers the tables of all our parts. */
#define GD_SFDP_LEN	256

/*
 * Whether the flags of the flash_info entry keep the core from reading SFDP. A vendor's
 * kernel may have such an entry for one of our IDs.
 */
static bool gd_core_skipped_sfdp(const struct spi_nor *nor)
{
	u8 flags = nor->info->no_sfdp_flags;

	return flags & SPI_NOR_SKIP_SFDP || !(flags & (SPI_NOR_DUAL_READ | SPI_NOR_QUAD_READ));
}

/*
 * Parses the core's copy of the chip's SFDP, or reads the table itself if the core has not
 * tried to. If there is no table, *@sfdp is left as it is.
 */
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

/* Gives the flash its own copies of @part and its layout, which the setup may then cut down. */
static void gd_use_part(struct gd_nor *gd, const struct gd_part *part, const struct gd_sfdp *sfdp)
{
	gd->part = *part;
	gd->layout = *part->layout;
	gd->part.layout = &gd->layout;
	gd->hz = gd->nor->spimem->spi->max_speed_hz ?: part->max_mhz * HZ_PER_MHZ;

	/*
	 * Other makers copy GigaDevice's IDs and status registers, but not its OTP. So
	 * offer OTP only if SFDP has confirmed the part and, for a GigaDevice ID, has
	 * GigaDevice's own header.
	 */
	if (!gd->proven) {
		gd->part.otp.regions = 0;
	} else if (part->id[0] == GD_MFR_GIGADEVICE && !sfdp->vendor) {
		dev_info(gd->nor->dev, "SFDP lacks GigaDevice's header: no OTP\n");
		gd->part.otp.regions = 0;
	}
}

/*
 * Some controllers refuse the command that reads the third status register (SR3). In that
 * case, remove the register's bits from the layout. The flash then loses the features that
 * depend on those bits, and nothing else.
 */
static int gd_try_sr3(struct gd_nor *gd)
{
	struct gd_layout *l = &gd->layout;
	int ret;

	ret = gd_status_peek(gd, GD_REG_BITS(GD_SR3));
	if (ret != -EOPNOTSUPP)
		return min(ret, 0);

	l->read_op[GD_SR3] = 0;
	l->write_op[GD_SR3] = 0;
	l->config &= ~GD_REG_BITS(GD_SR3);

	/* On a part that has SR3, all of these bits are in that register. */
	l->dc = 0;
	l->dummy = 0;
	l->hpf = 0;
	l->lpe = 0;
	l->wps = 0;
	l->adp = 0;
	l->drive = 0;

	/* GM25VQ64C has its error flags in SR2, and so keeps them. */
	l->program_error &= ~GD_REG_BITS(GD_SR3);
	l->erase_error &= ~GD_REG_BITS(GD_SR3);
	return 0;
}

/* Whether the chip uses block locks, which this kernel cannot handle without the extras. */
static bool gd_lacks_block_locks(const struct gd_nor *gd)
{
	return !GD_HAS_EXTRAS && gd_uses_block_locks(gd);
}

/*
 * Makes the chip ready from whatever state a boot loader has left it in. Then chooses the
 * way of addressing and the read and program commands, and puts them in the core's
 * parameters.
 */
static int gd_set_up_chip(struct gd_nor *gd)
{
	struct spi_nor_flash_parameter *params = gd->nor->params;
	int ret;

	params->priv = gd;
	ret = gd_try_sr3(gd);
	if (!ret)
		ret = gd_addr_init(gd);
	/* Above io_mhz, the parts that have a high performance mode must be in it. */
	if (!ret)
		ret = gd_chip_adopt(gd, gd->hz > gd->part.io_mhz * HZ_PER_MHZ ? gd->layout.hpf : 0);
	if (!ret && gd_lacks_block_locks(gd))
		ret = -EOPNOTSUPP;
	if (!ret)
		ret = gd_addr_choose(gd);
	if (!ret)
		ret = gd_chip_recover(gd);
	if (ret)
		return ret;

	params->own_addr_mode = gd_addr_needs_state(gd);
	params->addr_nbytes = gd->addr.method >= GD_ADDR_EAR ? 3 : 4;
	return gd_modes_choose(gd);
}

/*
 * Runs gd_set_up_chip(). After an error, the core's parameters are as they were before, so
 * that the core can drive the chip alone.
 */
static int gd_take_chip(struct gd_nor *gd)
{
	struct spi_nor_flash_parameter *params = gd->nor->params, *from_core;
	int tries, ret;

	from_core = kmemdup(params, sizeof(*params), GFP_KERNEL);
	if (!from_core)
		return -ENOMEM;

	/*
	 * A bus error may pass, so try twice. A command that is refused would be refused
	 * again.
	 */
	for (tries = 0; tries < 2; tries++) {
		ret = gd_set_up_chip(gd);
		if (!ret)
			break;

		gd_chip_set_needs(gd, 0);
		*params = *from_core;
		if (ret == -EOPNOTSUPP)
			break;
	}

	kfree(from_core);
	return ret;
}

/*
 * Normally the core's size and erase map stay, so that erasesize is the same as on a stock
 * kernel. They are replaced in two cases:
 *
 * - The core has read them from an SFDP table that did not confirm the part, and so may be
 *   corrupt.
 * - The addressing method needs the ordinary erase opcodes, but the map may have the 4-byte
 *   ones.
 */
static void gd_set_geometry(struct gd_nor *gd)
{
	struct spi_nor_flash_parameter *params = gd->nor->params;
	struct spi_nor_erase_map *map = &params->erase_map;

	params->page_size = GD_PAGE_SIZE;
	if ((gd->proven || !gd->nor->sfdp) && !gd_addr_needs_state(gd))
		return;

	params->size = gd->part.size;
	memset(map, 0, sizeof(*map));
	spi_nor_set_erase_type(&map->erase_type[0], SZ_4K, SPINOR_OP_BE_4K);
	spi_nor_set_erase_type(&map->erase_type[1], SZ_64K, SPINOR_OP_SE);
	spi_nor_init_uniform_erase_map(map, GENMASK(1, 0), params->size);
}

static void gd_set_flags(struct gd_nor *gd)
{
	struct spi_nor *nor = gd->nor;

	gd->core_resets = nor->flags & SNOR_F_SOFT_RESET && gd_can_send(gd, SPINOR_OP_SRSTEN, 0);

	/*
	 * Without this flag, the core would put the chip in 4-byte mode and leave it there.
	 * So set the flag even if our addressing method does not use the 4-byte opcodes.
	 */
	if (nor->params->addr_nbytes == 4)
		nor->flags |= SNOR_F_4B_OPCODES;

	/* From Linux 7.2 on, the core reads SR2 with 35h for debugfs. GM25VQ64C lacks 35h. */
	if (gd->layout.read_op[GD_SR2] != SPINOR_OP_RDCR)
		nor->flags |= SNOR_F_NO_READ_CR;
}

/* Logs what the user should know: too fast a clock, surprising protection, missing features. */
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

static int gd_no_locking(struct spi_nor *nor, loff_t ofs, u64 len)
{
	return -EOPNOTSUPP;
}

/*
 * For a chip whose SFDP contradicts its ID. The core would write status bits on the word of
 * that table, to set QE or to lock. So allow neither: one data line only, and no locking.
 */
static void gd_restrain_core(struct spi_nor *nor)
{
	static const struct spi_nor_locking_ops no_locking_ops = {
		.lock = gd_no_locking,
		.unlock = gd_no_locking,
		.is_locked = gd_no_locking,
	};

	nor->params->hwcaps.mask &= GD_SINGLE_CAPS | SNOR_HWCAPS_PP;
	nor->params->locking_ops = &no_locking_ops;
}

/* Identifies the chip and takes it over. Returns NULL, or a reason for the log if it cannot. */
static const char *gd_adopt(struct gd_nor *gd)
{
	struct spi_nor *nor = gd->nor;
	struct gd_sfdp sfdp = { };
	const struct gd_part *part;
	enum gd_verdict verdict;
	int ret;

	gd_load_sfdp(gd, &sfdp);
	verdict = gd_identify(gd_entry_id(nor->info), &sfdp, &part);

	/*
	 * If the core has not read SFDP itself, it has the size from its flash_info entry.
	 * On a chip that is smaller than that, addresses beyond the end would wrap around
	 * to the start.
	 */
	if (sfdp.valid && nor->params->size > sfdp.size)
		nor->params->size = sfdp.size;

	if (verdict == GD_CONTRADICTED) {
		gd_restrain_core(nor);
		return "SFDP contradicts the ID, so one line only and no locking";
	}
	if (verdict == GD_SIBLING && sfdp.valid)
		return "its SFDP is that of another generation or maker";
	if (verdict == GD_SIBLING)
		return "without SFDP, its generation cannot be told";

	gd->proven = verdict == GD_PROVEN;
	gd_use_part(gd, part, &sfdp);
	ret = gd_take_chip(gd);
	if (gd_lacks_block_locks(gd))
		return "with WPS set, it" GD_NEEDS_EXTRAS;
	if (ret == -EOPNOTSUPP)
		return "the controller lacks a command that it needs";
	if (ret == -ENOMEM)
		return "out of memory";
	if (ret)
		return "it does not behave as its datasheet says";

	gd_set_geometry(gd);
	gd_set_flags(gd);
	gd_protect_init(gd);
	gd_report_limits(gd);
	gd_otp_probe(gd);
	return NULL;
}

static void gd_decline(struct spi_nor *nor, const char *reason)
{
	dev_info(nor->dev, "no GigaDevice extension for this flash: %s\n", reason);
}

/*
 * Returns the state of the flash, with the chip ready, or NULL if the core is to drive the
 * flash alone. The reason is logged unless the ID has no row in parts/table.c.
 */
struct gd_nor *gd_set_up(struct spi_nor *nor)
{
	const char *reason;
	struct gd_nor *gd;

	if (gd_entry_id_len(nor->info) < 3 || !gd_part_next(gd_entry_id(nor->info), NULL))
		return NULL;

	if (!nor->spimem || !READ_ONCE(gd_options.enable)) {
		gd_decline(nor, nor->spimem ? "gd_enable is off" : "it is not behind spi-mem");
		return NULL;
	}

	gd = gd_extras_alloc(nor->dev);
	if (!gd) {
		gd_decline(nor, "out of memory");
		return NULL;
	}

	gd->nor = nor;
	mutex_lock(&nor->lock);
	reason = gd_adopt(gd);
	mutex_unlock(&nor->lock);
	if (!reason)
		return gd;

	gd_decline(nor, reason);
	devm_kfree(nor->dev, gd);
	return NULL;
}

/*
 * The core's quad_enable hook. gd_modes_choose() has already set QE in the live status, to
 * find out whether quad commands can be used. This stores QE, unless it is stored already,
 * so that the bit outlasts a dip.
 */
int gd_quad_enable(struct spi_nor *nor)
{
	struct gd_nor *gd = nor_to_gd(nor);
	int ret;

	if (!(gd->layout.qe & ~gd_status_stored(gd)))
		return 0;

	mutex_lock(&nor->lock);
	ret = gd_status_store_qe(gd);
	if (ret)
		dev_warn(nor->dev, "cannot store QE (%d), so it is set as volatile\n", ret);

	ret = gd_chip_recover(gd);
	gd_scheme(gd)->start_over(gd);
	mutex_unlock(&nor->lock);
	return ret;
}
