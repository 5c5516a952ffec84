// SPDX-License-Identifier: GPL-2.0
/* The fixups: tell our parts from the chips that share their IDs, and set them up. */
#include <linux/sizes.h>
#include <linux/spi/spi.h>
#include <linux/units.h>

#include "gd.h"

#define GD_QUAD_CAPS	(SNOR_HWCAPS_READ_QUAD | SNOR_HWCAPS_PP_QUAD)
#define GD_IO_CAPS	(SNOR_HWCAPS_READ_1_2_2 | SNOR_HWCAPS_READ_1_4_4)

/* What post_bfpt tells late_init. Without it, SFDP is missing or corrupt. */
static const char gd_sfdp_ours, gd_sfdp_sibling;

/*
 * GD25Q256C has SFDP 1.0 and another register layout. Later generations of
 * the other parts have a later revision, and we have no datasheet for them.
 */
static int gd_post_bfpt(struct spi_nor *nor, const struct sfdp_parameter_header *header,
			const struct sfdp_bfpt *bfpt)
{
	const struct gd_part *part = gd_part_find(nor->id);
	u32 qer = bfpt->dwords[SFDP_DWORD(15)] & BFPT_DWORD15_QER_MASK;
	bool rev_b = header->minor != SFDP_JESD216_MINOR;
	bool is_long = header->length >= BFPT_DWORD_MAX_JESD216B;

	if (!part || nor->params->size != part->size || rev_b != is_long ||
	    qer == BFPT_DWORD15_QER_SR1_BIT6 || qer == BFPT_DWORD15_QER_SR2_BIT7)
		return 0;

	nor->params->priv = (void *)(rev_b == !!(part->flags & GD_SFDP_REV_B) ?
				     &gd_sfdp_ours : &gd_sfdp_sibling);
	return 0;
}

static int gd_no_locking(struct spi_nor *nor, loff_t ofs, u64 len)
{
	return -EOPNOTSUPP;
}

static const struct spi_nor_locking_ops gd_no_locking_ops = {
	.lock = gd_no_locking,
	.unlock = gd_no_locking,
	.is_locked = gd_no_locking,
};

/* Leaves the flash to the core. Without sound SFDP, it must not guess at the status bits. */
static void gd_decline(struct spi_nor *nor, bool sound_sfdp)
{
	static const struct flash_info generic = { .name = "spi-nor-generic" };

	if (nor->manufacturer == &spi_nor_gd) {
		nor->manufacturer = NULL;
		nor->info = &generic;
	}
	if (sound_sfdp)
		return;

	dev_warn(nor->dev, "SFDP contradicts the ID: single line only, no locking, no OTP\n");
	nor->params->hwcaps.mask &= SNOR_HWCAPS_READ | SNOR_HWCAPS_READ_FAST | SNOR_HWCAPS_PP;
	if (nor->info->flags & SPI_NOR_HAS_LOCK)
		nor->params->locking_ops = &gd_no_locking_ops;
}

static bool gd_bus_can(struct spi_nor *nor, u8 opcode, enum spi_nor_protocol proto, u8 naddr,
		       u8 dummy_clocks, enum spi_mem_data_dir dir)
{
	struct spi_mem_op op;

	gd_op_init(&op, opcode, naddr, 0);
	/* More than the byte of a register, for which some controllers have other rules. */
	gd_op_data(&op, nor, dir, naddr ? 2 : 1);
	op.dummy.nbytes = dummy_clocks * spi_nor_get_protocol_addr_nbits(proto) / 8;
	spi_nor_spimem_setup_op(nor, &op, proto);
	return spi_mem_supports_op(nor->spimem, &op);
}

/* Some controllers run a fixed set of commands and emulate the rest. */
static bool gd_bus_is_generic(struct spi_nor *nor, const struct gd_part *part)
{
	return nor->spimem && gd_bus_can(nor, part->layout->read_op[GD_SR2], SNOR_PROTO_1_1_1,
					 0, 0, SPI_MEM_DATA_IN);
}

static void gd_choose_addressing(struct gd_nor *gd)
{
	struct spi_nor_flash_parameter *params = gd->nor->params;

	if (gd->part->size <= SZ_16M)
		gd->addressing = GD_ADDR_3BYTE;
	else if (!gd_bus_can(gd->nor, SPINOR_OP_READ_4B, SNOR_PROTO_1_1_1, 4, 0, SPI_MEM_DATA_IN))
		gd->addressing = GD_ADDR_EAR;
	else
		gd->addressing = READ_ONCE(gd_options.addressing);

	params->own_addr_mode = true;
	params->addr_nbytes = gd->addressing >= GD_ADDR_EAR ? 3 : 4;
}

/* SFDP knows neither DC nor clock limits, and GM25VQ64C's is wrong about 6Bh and EBh. */
static u32 gd_offer_reads(struct gd_nor *gd)
{
	static const struct {
		u32 cap;
		struct spi_nor_read_command cmd;
	} reads[] = {
		{ SNOR_HWCAPS_READ, { 0, 0, SPINOR_OP_READ, SNOR_PROTO_1_1_1 } },
		{ SNOR_HWCAPS_READ_FAST, { 0, 8, SPINOR_OP_READ_FAST, SNOR_PROTO_1_1_1 } },
		{ SNOR_HWCAPS_READ_1_1_2, { 0, 8, SPINOR_OP_READ_1_1_2, SNOR_PROTO_1_1_2 } },
		{ SNOR_HWCAPS_READ_1_2_2, { 4, 0, SPINOR_OP_READ_1_2_2, SNOR_PROTO_1_2_2 } },
		{ SNOR_HWCAPS_READ_1_1_4, { 0, 8, SPINOR_OP_READ_1_1_4, SNOR_PROTO_1_1_4 } },
		{ SNOR_HWCAPS_READ_1_4_4, { 2, 4, SPINOR_OP_READ_1_4_4, SNOR_PROTO_1_4_4 } },
	};
	struct spi_nor_flash_parameter *params = gd->nor->params;
	const struct gd_part *part = gd->part;
	bool dc = gd->status & part->layout->dc;
	u32 caps = 0;
	int i;

	for (i = 0; i < ARRAY_SIZE(reads); i++) {
		struct spi_nor_read_command *read;

		read = &params->reads[spi_nor_hwcaps_read2cmd(reads[i].cap)];
		*read = reads[i].cmd;
		read->opcode = gd_addr_opcode(gd, read->opcode);
		if (dc && reads[i].cap & GD_IO_CAPS)
			read->num_wait_states += 4;
		if (gd_bus_can(gd->nor, read->opcode, read->proto, params->addr_nbytes,
			       read->num_mode_clocks + read->num_wait_states, SPI_MEM_DATA_IN))
			caps |= reads[i].cap;
	}

	/* Below the limit of 03h, "m25p,fast-read" keeps its meaning. */
	if (gd->hz > part->read_mhz * HZ_PER_MHZ && caps & SNOR_HWCAPS_READ_FAST)
		caps &= ~SNOR_HWCAPS_READ;
	else if (caps & SNOR_HWCAPS_READ)
		caps &= params->hwcaps.mask | ~SNOR_HWCAPS_READ_FAST;

	/* DC is non-volatile and the boot ROM depends on it, so it stays as it is. */
	if (part->layout->dc && !dc && gd->hz > part->io_mhz * HZ_PER_MHZ)
		caps &= ~GD_IO_CAPS;

	return caps;
}

static u32 gd_offer_programs(struct gd_nor *gd)
{
	struct spi_nor_flash_parameter *params = gd->nor->params;
	struct spi_nor_pp_command *pp = params->page_programs;
	u8 quad = gd_addr_opcode(gd, SPINOR_OP_PP_1_1_4);

	spi_nor_set_pp_settings(&pp[SNOR_CMD_PP], gd_addr_opcode(gd, SPINOR_OP_PP),
				SNOR_PROTO_1_1_1);
	spi_nor_set_pp_settings(&pp[SNOR_CMD_PP_1_1_4], quad, SNOR_PROTO_1_1_4);

	/* WXDIS is one-way and disables WP#, which is too high a price. */
	if (gd->part->layout->wxdis & ~gd->status ||
	    !gd_bus_can(gd->nor, quad, SNOR_PROTO_1_1_4, params->addr_nbytes, 0, SPI_MEM_DATA_OUT))
		return SNOR_HWCAPS_PP;

	return SNOR_HWCAPS_PP | SNOR_HWCAPS_PP_1_1_4;
}

/* QE is set here: quad_enable runs after the core has chosen, too late to fall back. */
static int gd_choose_commands(struct gd_nor *gd)
{
	const struct gd_layout *l = gd->part->layout;
	u32 caps = gd_offer_reads(gd) | gd_offer_programs(gd);
	int ret;

	if (caps & GD_QUAD_CAPS && l->qe & ~gd->status) {
		ret = gd->proven ? gd_status_enable_quad(gd) : -EACCES;
		if (ret) {
			dev_warn(gd->nor->dev, "cannot set QE (%d), so not using quad mode\n", ret);
			caps &= ~GD_QUAD_CAPS;
		}
	}

	if (caps & GD_QUAD_CAPS)
		gd->needs |= l->qe;
	if (caps & SNOR_HWCAPS_PP_1_1_4)
		gd->needs |= l->wxdis;
	gd->needs_hpm = l->hpf && gd->hz > gd->part->io_mhz * HZ_PER_MHZ &&
			caps & (GD_IO_CAPS | SNOR_HWCAPS_READ_1_1_4);

	gd->nor->params->hwcaps.mask = caps;
	gd->nor->params->quad_enable = NULL;
	return gd_settle(gd);
}

static void gd_set_geometry(struct gd_nor *gd)
{
	struct spi_nor_flash_parameter *params = gd->nor->params;
	struct spi_nor_erase_map *map = &params->erase_map;
	enum gd_op op;

	params->size = gd->part->size;
	params->page_size = GD_PAGE_SIZE;

	memset(map, 0, sizeof(*map));
	for (op = GD_ERASE_4K; op < GD_ERASE_CHIP; op++)
		spi_nor_set_erase_type(&map->erase_type[op], gd_erase_size(gd->part, op),
				       gd_erase_opcode(gd, op));
	spi_nor_init_uniform_erase_map(map, GENMASK(GD_ERASE_64K, 0), params->size);
}

static int gd_adopt(struct spi_nor *nor, const struct gd_part *part, bool proven)
{
	u32 max_hz = part->max_mhz * HZ_PER_MHZ;
	struct gd_nor *gd;
	int ret;

	gd = devm_kzalloc(nor->dev, sizeof(*gd), GFP_KERNEL);
	if (!gd)
		return -ENOMEM;

	gd->nor = nor;
	gd->part = part;
	gd->proven = proven;
	gd->hz = nor->spimem->spi->max_speed_hz ?: max_hz;
	mutex_init(&gd->bus);
	init_waitqueue_head(&gd->job_ended);
	nor->params->priv = gd;

	if (gd->hz > max_hz)
		dev_warn(nor->dev, "%s is rated for %u MHz; lower spi-max-frequency\n",
			 part->name, part->max_mhz);
	if (!proven)
		dev_warn(nor->dev, "no usable SFDP: no OTP, and QE stays as it is\n");

	gd_choose_addressing(gd);
	gd_set_geometry(gd);

	/* The core's reset on unbind would drop volatile protection. */
	nor->flags &= ~SNOR_F_SOFT_RESET;
	nor->flags |= SNOR_F_HAS_LOCK;
	nor->params->locking_ops = &gd_locking_ops;
	if (IS_ENABLED(CONFIG_DEBUG_FS))
		nor->params->show_registers = gd_show_registers;
	nor->mtd._read = gd_read;
	nor->mtd._write = gd_write;
	nor->mtd._erase = gd_erase;

	ret = gd_take_over(gd) ?: gd_choose_commands(gd);
	if (ret) {
		/* For the boot ROM's sake, if the error was a passing one. */
		gd_settle(gd);
		return ret;
	}

	return gd_pm_init(gd) ?: proven ? gd_otp_init(gd) : 0;
}

static int gd_late_init(struct spi_nor *nor)
{
	const struct gd_part *part = gd_part_find(nor->id);
	const void *sfdp = nor->params->priv;

	if (!part)
		return 0;

	nor->params->priv = NULL;
	if (sfdp == &gd_sfdp_sibling || !gd_bus_is_generic(nor, part)) {
		gd_decline(nor, true);
		return 0;
	}
	if (sfdp || part->flags & GD_ID_FIXES_LAYOUT)
		return gd_adopt(nor, part, sfdp);

	gd_decline(nor, false);
	return 0;
}

const struct spi_nor_fixups gd_nor_fixups = {
	.post_bfpt = gd_post_bfpt,
	.late_init = gd_late_init,
};

/*
 * The parts that neither gigadevice.c nor xmc.c lists. With no size given they
 * need SFDP, which turns away GD25LD05..40 and GD25VQ21B as the core would.
 */
static const struct flash_info gd_nor_parts[] = {
	{ .id = SNOR_ID(0xc8, 0x42, 0x12), .name = "gd25vq20c" },
	{ .id = SNOR_ID(0xc8, 0x60, 0x10), .name = "gd25le05c" },
	{ .id = SNOR_ID(0xc8, 0x60, 0x11), .name = "gd25le10c" },
	{ .id = SNOR_ID(0xc8, 0x60, 0x12), .name = "gd25le20c" },
	{ .id = SNOR_ID(0xc8, 0x60, 0x13), .name = "gd25le40c" },
};

const struct spi_nor_manufacturer spi_nor_gd = {
	.name = "gigadevice",
	.parts = gd_nor_parts,
	.nparts = ARRAY_SIZE(gd_nor_parts),
	.fixups = &gd_nor_fixups,
	.recover = gd_recover,
};
