// SPDX-License-Identifier: GPL-2.0
/*
 * Identifies a chip at probe, and chooses its commands.
 *
 * Several generations and other makers' clones share each JEDEC ID, and a status write that is
 * right for one of them can set a one-way bit on another. So a chip is either identified and
 * given all of our hooks, or it is left to the core, with one log line that says why.
 */
#include "gd.h"

#define GD_QUAD_CAPS	(SNOR_HWCAPS_READ_QUAD | SNOR_HWCAPS_PP_QUAD)

/* A vendor's flash_info entry may keep the core from reading SFDP. Then we read it ourselves. */
static void gd_load_sfdp(struct gd_nor *gd, struct gd_sfdp *sfdp)
{
	static const struct gd_op op = { SPINOR_OP_RDSFDP, 3, 1 };
	__le32 table[GD_PAGE_SIZE / sizeof(u32)];
	struct spi_nor *nor = gd->nor;

	if (nor->sfdp)
		gd_sfdp_parse((const __le32 *)nor->sfdp->dwords, nor->sfdp->num_dwords, sfdp);
	else if (!(nor->info->no_sfdp_flags & (SPI_NOR_DUAL_READ | SPI_NOR_QUAD_READ)) &&
		 !gd_fetch(gd, &op, sizeof(table), (u8 *)table))
		gd_sfdp_parse(table, ARRAY_SIZE(table), sfdp);
}

/* Makes the chip ready from whatever state a boot loader has left it in. */
static int gd_take_chip(struct gd_nor *gd)
{
	int ret;

	if (gd->part->flags & GD_HAS_TPUW)
		fsleep(GD_TPUW_US);

	gd->is_unsure = true;
	gd->addr.method = gd->part->size > SZ_16M ? GD_ADDR_OPCODES : GD_ADDR_3BYTE;
	ret = gd_enter(gd);
	if (!ret && gd->addr.method != GD_ADDR_3BYTE)
		ret = gd_addr_probe(gd, READ_ONCE(gd_options.addressing));

	return gd_leave(gd, ret);
}

/* Returns NULL if the chip is ours now, or else the reason for the log. */
static const char *gd_adopt(struct gd_nor *gd)
{
	struct spi_nor_flash_parameter *params = gd->nor->params;
	u32 hz = gd->nor->spimem->spi->max_speed_hz;
	struct gd_sfdp sfdp = { };
	int ret;

	/* On a chip that is smaller than its entry says, addresses would wrap around. */
	gd_load_sfdp(gd, &sfdp);
	if (sfdp.valid && params->size > sfdp.size)
		params->size = sfdp.size;

	gd->part = gd_identify(gd_entry_id(gd->nor->info), &sfdp);
	if (!gd->part || gd->part->size != params->size)
		return "its SFDP is missing, or that of another generation or maker";

	gd->layout = gd->part->layout;
	gd->long_write = gd->layout->two_byte_01h;
	gd->hz = hz ?: gd->part->max_mhz * HZ_PER_MHZ;
	gd->is_genuine = sfdp.valid && (sfdp.vendor || gd->part->id[0] != GD_MFR_GIGADEVICE);

	params->priv = gd;
	params->ready = gd_ready;

	/* Try twice, since the core's own write of QE could clear a stored CMP. */
	ret = gd_take_chip(gd);
	if (ret)
		ret = gd_take_chip(gd);
	if (!ret && (GD_HAS_EXTRAS || !(gd->status.live & gd->layout->wps)))
		return NULL;

	params->priv = NULL;
	params->ready = NULL;
	if (!ret)
		return "with WPS set, it needs CONFIG_MTD_SPI_NOR_GD_EXTRAS";

	return ret == -EOPNOTSUPP ? "the controller lacks a command" : "a command has failed";
}

/* Returns the state of the flash, with the chip ready, or NULL if the core is to drive it alone. */
struct gd_nor *gd_set_up(struct spi_nor *nor)
{
	const char *reason;
	struct gd_nor *gd;

	if (gd_entry_id_len(nor->info) < 3 || !gd_part_next(gd_entry_id(nor->info), NULL))
		return NULL;

	if (GD_HAS_EXTRAS)
		gd = gd_extras_alloc(nor->dev);
	else
		gd = devm_kzalloc(nor->dev, sizeof(*gd), GFP_KERNEL);
	if (!gd)
		return NULL;

	gd->nor = nor;
	if (!READ_ONCE(gd_options.enable))
		reason = "gd_enable is off";
	else
		reason = nor->spimem ? gd_adopt(gd) : "it is not behind spi-mem";
	if (!reason)
		return gd;

	dev_info(nor->dev, "no GigaDevice extension for this flash: %s\n", reason);
	devm_kfree(nor->dev, gd);
	return NULL;
}

/* The core's quad_enable hook. Like the core, this stores QE, so later boots write nothing. */
int gd_quad_enable(struct spi_nor *nor)
{
	struct gd_nor *gd = nor_to_gd(nor);
	u32 qe = gd->layout->qe;
	int ret = 0;

	spi_nor_prep_and_lock(nor);
	if (qe & ~gd->status.live)
		ret = gd_store_bits(gd, qe, qe);

	spi_nor_unlock_and_unprep(nor);
	return ret;
}

/* Corrects those of the core's reads that do not suit the chip, and returns the ones to drop. */
static u32 gd_correct_reads(struct gd_nor *gd)
{
	struct spi_nor_read_command *reads = gd->nor->params->reads;
	u32 dummy = gd->layout->dummy;
	int ret = 0;

	/* GM25VQ64C's SFDP has 1Fh wait states for EBh, meaning "see SR3", which starts at 4. */
	if (dummy) {
		reads[SNOR_CMD_READ_1_4_4].num_mode_clocks = 2;
		reads[SNOR_CMD_READ_1_4_4].num_wait_states = 4;
	}
	if (gd->status.live & dummy) {
		ret = gd_enter(gd);
		if (!ret)
			ret = gd_status_write_live(gd, gd->status.live & ~dummy);

		ret = gd_leave(gd, ret);
	}

	/*
	 * SFDP knows nothing of DC, which adds dummy clocks to BBh and EBh. Those reads need DC at
	 * a high clock. We never change it, since a boot ROM depends on it.
	 */
	if (gd->status.live & gd->layout->dc) {
		reads[SNOR_CMD_READ_1_2_2].num_wait_states += 4;
		reads[SNOR_CMD_READ_1_4_4].num_wait_states += 4;
	} else if (gd->layout->dc && gd->hz > gd->part->io_mhz * HZ_PER_MHZ) {
		return SNOR_HWCAPS_READ_1_2_2 | SNOR_HWCAPS_READ_1_4_4;
	}

	return ret ? SNOR_HWCAPS_READ_1_4_4 : 0;
}

static void gd_set_opcodes(struct gd_nor *gd)
{
	struct spi_nor_flash_parameter *params = gd->nor->params;
	struct spi_nor_pp_command *programs = params->page_programs;
	struct spi_nor_erase_type *erases = params->erase_map.erase_type;
	int i;

	for (i = 0; i < SNOR_CMD_READ_MAX; i++)
		params->reads[i].opcode = gd_addr_opcode(gd, params->reads[i].opcode);
	for (i = 0; i < SNOR_CMD_PP_MAX; i++)
		programs[i].opcode = gd_addr_opcode(gd, programs[i].opcode);
	for (i = 0; i < SNOR_ERASE_TYPE_MAX; i++)
		erases[i].opcode = gd_addr_opcode(gd, erases[i].opcode);

	params->own_addr_mode = true;
	params->addr_nbytes = gd->addr.method == GD_ADDR_EAR ? 3 : 4;
}

/*
 * Leaves the core the commands that it would have had anyway, corrected where they are wrong.
 * A read that only our correction makes possible is not offered, since nothing has shown that
 * the board has the wires for it.
 */
void gd_choose_commands(struct gd_nor *gd)
{
	struct spi_nor *nor = gd->nor;
	const struct gd_part *part = gd->part;
	u32 *caps = &nor->params->hwcaps.mask, mhz = part->max_mhz;
	int ret = 0;

	/* The plain read, 03h, has a lower clock limit than the others. */
	if (part->read_mhz && gd->hz > part->read_mhz * HZ_PER_MHZ) {
		*caps |= SNOR_HWCAPS_READ_FAST;
		spi_nor_set_read_settings(&nor->params->reads[SNOR_CMD_READ_FAST], 0, 8,
					  SPINOR_OP_READ_FAST, SNOR_PROTO_1_1_1);
	}
	if (gd->addr.method != GD_ADDR_3BYTE)
		gd_set_opcodes(gd);

	spi_nor_spimem_adjust_hwcaps(nor, caps);
	*caps &= ~gd_correct_reads(gd);
	spi_nor_spimem_adjust_hwcaps(nor, caps);

	/* The core sets QE only after it has chosen, which is too late to fall back. */
	if (*caps & GD_QUAD_CAPS)
		ret = gd_quad_enable(nor);
	if (ret) {
		dev_warn(nor->dev, "cannot set QE (%d), so not using four lines\n", ret);
		*caps &= ~GD_QUAD_CAPS;
	}

	if (part->flags & GD_CLOCK_NEEDS_DC && !(gd->status.live & gd->layout->dc))
		mhz = part->io_mhz;
	if (gd->hz > mhz * HZ_PER_MHZ)
		dev_warn(nor->dev, "%s is rated for %u MHz%s; lower spi-max-frequency\n",
			 part->name, mhz, mhz < part->max_mhz ? " with DC = 0" : "");
}
