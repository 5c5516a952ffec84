// SPDX-License-Identifier: GPL-2.0
/*
 * The read and program commands that the core gets to choose from. Controllers offer more
 * than they can do, so we trust only the commands that a stock kernel would pick, and
 * those on one line. Any other read has to pass a trial. Only the extras use commands that
 * are wider than the stock kernel's.
 */
#include "../gd.h"

#define GD_QUAD_CAPS	(SNOR_HWCAPS_READ_QUAD | SNOR_HWCAPS_PP_QUAD)
#define GD_IO_CAPS	(SNOR_HWCAPS_READ_1_2_2 | SNOR_HWCAPS_READ_1_4_4)

/* For a read that only has to be sent. */
#define GD_PROBE_LEN	32

static const struct {
	u32 cap;
	struct spi_nor_read_command cmd;
} gd_reads[] = {
	{ SNOR_HWCAPS_READ, { 0, 0, SPINOR_OP_READ, SNOR_PROTO_1_1_1 } },
	{ SNOR_HWCAPS_READ_FAST, { 0, 8, SPINOR_OP_READ_FAST, SNOR_PROTO_1_1_1 } },
	{ SNOR_HWCAPS_READ_1_1_2, { 0, 8, SPINOR_OP_READ_1_1_2, SNOR_PROTO_1_1_2 } },
	{ SNOR_HWCAPS_READ_1_2_2, { 4, 0, SPINOR_OP_READ_1_2_2, SNOR_PROTO_1_2_2 } },
	{ SNOR_HWCAPS_READ_1_1_4, { 0, 8, SPINOR_OP_READ_1_1_4, SNOR_PROTO_1_1_4 } },
	{ SNOR_HWCAPS_READ_1_4_4, { 2, 4, SPINOR_OP_READ_1_4_4, SNOR_PROTO_1_4_4 } },
};

static bool gd_is_above(const struct gd_nor *gd, u32 mhz)
{
	return gd->hz > mhz * HZ_PER_MHZ;
}

/*
 * SFDP knows neither DC nor clock limits, and GM25VQ64C's is wrong about 6Bh and EBh.
 * Sets *trusted to the read that the core would have picked, unless that one is wrong.
 */
static u32 gd_offer_reads(struct gd_nor *gd, u32 *trusted)
{
	u32 core_caps = gd->nor->params->hwcaps.mask, caps = 0, no_wider = GD_SINGLE_CAPS;
	bool dc = gd->status.live & gd->layout.dc;
	int i;

	for (i = 0; i < ARRAY_SIZE(gd_reads); i++) {
		u32 cap = gd_reads[i].cap;
		struct spi_nor_read_command *read = gd_read_for(gd, cap);
		struct spi_nor_read_command from_core = *read;

		if (!(gd->part.flags & GD_NO_DATASHEET))
			*read = gd_reads[i].cmd;
		else if (!(core_caps & cap))
			continue;
		if (gd->addr.method == GD_ADDR_OPCODES)
			read->opcode = spi_nor_convert_3to4_read(read->opcode);
		if (dc && cap & GD_IO_CAPS)
			read->num_wait_states += 4;

		if (gd_read_is_supported(gd, read))
			caps |= cap;
		if (core_caps & cap && gd_read_is_supported(gd, &from_core)) {
			*trusted = gd_dummy_clocks(read) == gd_dummy_clocks(&from_core) ? cap : 0;
			no_wider |= caps;
		}
	}

	if (!GD_HAS_EXTRAS)
		caps &= no_wider;

	/* Beyond 16 MiB the core sends the 4-byte opcodes, and the other methods do not. */
	if (gd_addr_needs_state(gd))
		*trusted = 0;

	/* Without SFDP the core has no reads with a wide address, and nor have we. */
	if (!gd->proven)
		caps &= core_caps | GD_SINGLE_CAPS;

	/* DC is non-volatile and the boot ROM depends on it, so it stays as it is. */
	if (gd->layout.dc && !dc && gd_is_above(gd, gd->part.io_mhz))
		caps &= ~GD_IO_CAPS;

	return caps;
}

/* Adds quad program to *trusted if the core would have picked it. */
static u32 gd_offer_programs(struct gd_nor *gd, u32 *trusted)
{
	struct spi_nor_flash_parameter *params = gd->nor->params;
	bool four = gd->addr.method == GD_ADDR_OPCODES;
	u8 quad = four ? SPINOR_OP_PP_1_1_4_4B : SPINOR_OP_PP_1_1_4;
	struct spi_mem_op op;

	spi_nor_set_pp_settings(&params->page_programs[SNOR_CMD_PP],
				four ? SPINOR_OP_PP_4B : SPINOR_OP_PP, SNOR_PROTO_1_1_1);
	spi_nor_set_pp_settings(&params->page_programs[SNOR_CMD_PP_1_1_4], quad, SNOR_PROTO_1_1_4);
	if (!gd_addr_needs_state(gd))
		*trusted |= params->hwcaps.mask & SNOR_HWCAPS_PP_1_1_4;

	/* Some controllers accept a quad program and send its data on one line. */
	if (!(*trusted & SNOR_HWCAPS_PP_1_1_4) && !gd_extras_want_quad_program())
		return SNOR_HWCAPS_PP;

	gd_op_init(&op, quad, params->addr_nbytes, 0);
	gd_op_data(&op, gd->nor, SPI_MEM_DATA_OUT, 2);
	op.data.buswidth = 4;

	/* GM25VQ64C needs WXDIS for it, a one-way bit that disables WP#. We never set that. */
	if (gd->layout.wxdis & ~gd->status.live || !spi_mem_supports_op(gd->nor->spimem, &op))
		return SNOR_HWCAPS_PP;

	return SNOR_HWCAPS_PP | SNOR_HWCAPS_PP_1_1_4;
}

/*
 * quad_enable runs after the core has chosen its commands, too late to fall back to fewer
 * lines. So a volatile write finds out here whether QE can be set, and that hook stores it.
 */
static int gd_try_qe(struct gd_nor *gd, u32 *caps)
{
	u32 needs = gd->chip.needs;
	int ret;

	if (!(*caps & GD_QUAD_CAPS) || !(gd->layout.qe & ~gd->status.live))
		return 0;

	ret = gd->proven ? gd_chip_set_needs(gd, needs | gd->layout.qe) : -EOPNOTSUPP;
	if (ret == -EACCES)
		gd_status_explain_refusal(gd);
	if (ret) {
		dev_warn(gd->nor->dev, "cannot set QE (%d), so not using quad mode\n", ret);
		*caps &= ~GD_QUAD_CAPS;
	}

	return gd_chip_set_needs(gd, needs);
}

static int gd_send_read(struct gd_nor *gd, u32 caps, u32 addr)
{
	u8 buf[GD_PROBE_LEN];

	return gd_read_with(gd, caps, addr, sizeof(buf), buf);
}

/*
 * Below the limit of 03h, "m25p,fast-read" keeps its meaning. Above it, 03h cannot
 * check 0Bh. But SFDP is read just like 0Bh and was right, so 0Bh only has to be sent.
 */
static int gd_check_fast_read(struct gd_nor *gd, u32 *caps)
{
	bool needed = gd->part.read_mhz && gd_is_above(gd, gd->part.read_mhz);
	int ret = -EOPNOTSUPP;

	if (!(*caps & ~gd->nor->params->hwcaps.mask & SNOR_HWCAPS_READ_FAST))
		return 0;

	if (needed || !(*caps & SNOR_HWCAPS_READ))
		ret = gd_send_read(gd, SNOR_HWCAPS_READ_FAST, 0);
	if (ret == -EOPNOTSUPP)
		*caps &= ~SNOR_HWCAPS_READ_FAST;

	return gd_unless_refused(ret);
}

/* Finds out whether a 4-byte address overwrites EAR, as on Winbond's chips. */
static int gd_check_ear(struct gd_nor *gd, u32 caps)
{
	int ret;

	if (gd->nor->params->addr_nbytes != 4)
		return 0;

	ret = gd_send_read(gd, caps, SZ_16M);
	if (ret)
		return gd_unless_refused(ret);

	ret = gd_addr_note_ear(gd);
	if (ret)
		return ret;

	/* If it does, this puts EAR back even where the controller refuses C5h or C8h. */
	return gd_send_read(gd, caps, 0);
}

/* Edits the core's parameters, and sets the chip up to match. */
int gd_modes_choose(struct gd_nor *gd)
{
	u32 caps, trusted = 0, needs = 0;
	int ret;

	caps = gd_offer_reads(gd, &trusted);
	caps |= gd_offer_programs(gd, &trusted);
	trusted |= GD_SINGLE_CAPS | SNOR_HWCAPS_PP;

	ret = gd_try_qe(gd, &caps);
	if (!ret)
		ret = gd_check_fast_read(gd, &caps);
	if (!ret)
		ret = gd_try_reads(gd, trusted, &caps);
	if (!ret)
		ret = gd_check_ear(gd, caps);
	if (ret)
		return ret;

	if (caps & GD_QUAD_CAPS)
		needs |= gd->layout.qe;
	if (caps & SNOR_HWCAPS_PP_1_1_4)
		needs |= gd->layout.wxdis;
	if (gd_best_read(caps) & GD_IO_CAPS || gd_is_above(gd, gd->part.io_mhz))
		needs |= gd->status.live & gd->layout.dc;

	gd->nor->params->hwcaps.mask = caps;
	return gd_chip_set_needs(gd, gd->chip.needs | needs);
}
