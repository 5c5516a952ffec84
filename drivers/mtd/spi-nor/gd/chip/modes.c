// SPDX-License-Identifier: GPL-2.0
/*
 * Deciding which read and program commands the core gets to choose from.
 *
 * SFDP alone is not enough for that. It says nothing of clock limits, or of the status bit
 * DC, which adds dummy clocks. And some controllers claim commands that they then get
 * wrong. So a command is "trusted" only if it uses one line, or if a stock kernel would
 * have picked it. Any other read has to pass a trial (trial.c), and any other program
 * needs the user to ask for it. Without the extras, no command is wider than the stock
 * kernel's.
 */
#include "../gd.h"

#define GD_QUAD_CAPS	(SNOR_HWCAPS_READ_QUAD | SNOR_HWCAPS_PP_QUAD)

/* The dual and quad I/O reads, BBh and EBh, which send the address on several lines too. */
#define GD_IO_CAPS	(SNOR_HWCAPS_READ_1_2_2 | SNOR_HWCAPS_READ_1_4_4)

/* The length of a read whose data does not matter; see gd_send_read(). */
#define GD_PROBE_LEN	32

/*
 * The reads as the datasheets give them, from worst to best. Each has its mode clocks, its
 * wait states with DC = 0, its opcode and its protocol.
 */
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
 * Puts the datasheet's reads in the core's parameters, and returns the caps of those that
 * may be used. They replace the reads from SFDP, which ignores DC, and which on GM25VQ64C
 * denies 6Bh and has the wrong wait states for EBh. A part without a datasheet keeps the
 * reads from its SFDP.
 *
 * Sets *trusted to the read that a stock kernel would have picked, or to 0 if that kernel
 * would have sent it with the wrong number of dummy clocks.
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

		/* The last read that gets here is the one that a stock kernel would pick. */
		if (core_caps & cap && gd_read_is_supported(gd, &from_core)) {
			*trusted = gd_dummy_clocks(read) == gd_dummy_clocks(&from_core) ? cap : 0;
			no_wider |= caps;
		}
	}

	if (!GD_HAS_EXTRAS)
		caps &= no_wider;

	/*
	 * A stock kernel uses the 4-byte opcodes on a chip larger than 16 MiB. The other
	 * addressing methods send other opcodes, so none of their reads is the stock one.
	 */
	if (gd_addr_needs_state(gd))
		*trusted = 0;

	/*
	 * If SFDP has not confirmed the part, add no dual or quad read to those that the
	 * core offers. Without SFDP, that rules out BBh and EBh.
	 */
	if (!gd->proven)
		caps &= core_caps | GD_SINGLE_CAPS;

	/*
	 * At this clock, BBh and EBh need the extra dummy clocks of DC = 1. But DC is a
	 * stored bit, and changing it would break a boot ROM that uses those reads. So do
	 * without them.
	 */
	if (gd->layout.dc && !dc && gd_is_above(gd, gd->part.io_mhz))
		caps &= ~GD_IO_CAPS;

	return caps;
}

/*
 * Puts the page programs in the core's parameters, and returns the caps of those that may
 * be used. Adds the quad program to *trusted if a stock kernel would have picked it.
 */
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

	/*
	 * Some controllers accept a quad program and then send its data on one line, which
	 * stores garbage. So unless a stock kernel would use it, the user has to ask for
	 * it.
	 */
	if (!(*trusted & SNOR_HWCAPS_PP_1_1_4) && !gd_extras_want_quad_program())
		return SNOR_HWCAPS_PP;

	gd_op_init(&op, quad, params->addr_nbytes, 0);
	gd_op_data(&op, gd->nor, SPI_MEM_DATA_OUT, 2);
	op.data.buswidth = 4;

	/*
	 * On GM25VQ64C, a quad program works only with WXDIS set. That is a one-way bit
	 * which disables WP#, so the driver never sets it for this.
	 */
	if (gd->layout.wxdis & ~gd->status.live || !spi_mem_supports_op(gd->nor->spimem, &op))
		return SNOR_HWCAPS_PP;

	return SNOR_HWCAPS_PP | SNOR_HWCAPS_PP_1_1_4;
}

/*
 * Sets QE if *caps has quad commands, and removes those commands if QE cannot be set.
 *
 * The core calls quad_enable() only after it has chosen its commands, which is too late to
 * fall back to fewer lines. So a volatile write finds out here whether QE can be set, and
 * gd_quad_enable() stores the bit later.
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

	/*
	 * QE stays set, but counts as needed only if a quad command is left after the
	 * trials.
	 */
	return gd_chip_set_needs(gd, needs);
}

/* Sends the best read in @caps, and throws the data away. */
static int gd_send_read(struct gd_nor *gd, u32 caps, u32 addr)
{
	u8 buf[GD_PROBE_LEN];

	return gd_read_with(gd, caps, addr, sizeof(buf), buf);
}

/*
 * Decides whether to keep the fast read (0Bh) where the core has not offered it, as when
 * the device tree lacks "m25p,fast-read". That choice is respected as long as the plain
 * read (03h) will do. 0Bh stays only if the clock is above the limit of 03h, or if the
 * controller lacks 03h.
 *
 * 0Bh cannot be compared with 03h then. But SFDP is read with a command of the same shape
 * and has come back right, so it is enough that the controller does not refuse 0Bh.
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

	return gd_ignore_refusal(ret);
}

/*
 * Finds out whether a 4-byte address overwrites the extended address register (EAR), as it
 * does on Winbond's chips. GD25Q256E's datasheet does not say.
 */
static int gd_check_ear(struct gd_nor *gd, u32 caps)
{
	int ret, err;

	if (gd->nor->params->addr_nbytes != 4)
		return 0;

	ret = gd_send_read(gd, caps, SZ_16M);
	if (ret)
		return gd_ignore_refusal(ret);

	ret = gd_addr_note_ear(gd);
	if (ret)
		return ret;

	/*
	 * If the read has set EAR to 1, every request beyond 16 MiB will end by writing EAR
	 * (C5h). Some controllers accept C5h but drop its data, and those requests would
	 * all fail. Try the write here, where an error only leaves the chip to the core.
	 */
	err = gd_ear_set(gd, 0);

	/* A read at 0 sets EAR back even where C5h fails, or the controller refuses it. */
	ret = gd_send_read(gd, caps, 0);
	return ret ?: err;
}

/*
 * Leaves only the usable reads and programs in the core's parameters, and sets the status
 * bits that those commands depend on.
 */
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

	/*
	 * A DC that is set may be a boot loader's volatile one, which a dip would clear.
	 * If the dummy clocks or the bus clock rely on DC, it has to be set again then.
	 */
	if (gd_best_read(caps) & GD_IO_CAPS || gd_is_above(gd, gd->part.io_mhz))
		needs |= gd->status.live & gd->layout.dc;

	gd->nor->params->hwcaps.mask = caps;
	return gd_chip_set_needs(gd, gd->chip.needs | needs);
}
