// SPDX-License-Identifier: GPL-2.0
/*
 * The read and program commands that the core gets to choose from. Controllers
 * claim more than they can do, so a command that the core would not have picked
 * is tried first, or needs the user's word.
 */
#include <linux/units.h>

#include "../gd.h"

#define GD_SINGLE_CAPS	(SNOR_HWCAPS_READ | SNOR_HWCAPS_READ_FAST)
#define GD_QUAD_CAPS	(SNOR_HWCAPS_READ_QUAD | SNOR_HWCAPS_PP_QUAD)
#define GD_IO_CAPS	(SNOR_HWCAPS_READ_1_2_2 | SNOR_HWCAPS_READ_1_4_4)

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

static struct spi_nor_read_command *gd_read_for(struct spi_nor_flash_parameter *params, u32 cap)
{
	return &params->reads[spi_nor_hwcaps_read2cmd(cap)];
}

/* As short as the core's own question, so that the length is no reason for a no. */
static bool gd_bus_claims(struct gd_nor *gd, struct spi_mem_op *op)
{
	op->data.nbytes = 2;
	return spi_mem_supports_op(gd->nor->spimem, op);
}

static bool gd_bus_claims_read(struct gd_nor *gd, const struct spi_nor_read_command *read)
{
	struct spi_mem_op op;

	gd_trial_op(gd, read, 0, &op);
	return gd_bus_claims(gd, &op);
}

/*
 * SFDP knows neither DC nor clock limits, and GM25VQ64C's is wrong about 6Bh and EBh.
 * Sets *as_core to the read that the core would have picked, unless that one is wrong.
 */
static u32 gd_offer_reads(struct gd_nor *gd, struct spi_nor_flash_parameter *params, u32 *as_core)
{
	const struct gd_part *part = &gd->part;
	bool dc = gd->status & gd->layout.dc;
	u32 caps = 0;
	int i;

	*as_core = 0;
	for (i = 0; i < ARRAY_SIZE(gd_reads); i++) {
		u32 cap = gd_reads[i].cap;
		struct spi_nor_read_command *read = gd_read_for(params, cap);
		struct spi_nor_read_command from_core = *read;

		if (!(part->flags & GD_NO_DATASHEET)) {
			*read = gd_reads[i].cmd;
			read->opcode = gd_addr_opcode(gd, read->opcode);
		} else if (!(params->hwcaps.mask & cap)) {
			continue;
		}
		if (dc && cap & GD_IO_CAPS)
			read->num_wait_states += 4;

		if (gd_bus_claims_read(gd, read))
			caps |= cap;
		if (params->hwcaps.mask & cap && gd_bus_claims_read(gd, &from_core))
			*as_core = gd_dummy_clocks(read) == gd_dummy_clocks(&from_core) ? cap : 0;
	}

	/* Without SFDP the core has no reads with a wide address, and nor have we. */
	if (!gd->proven)
		caps &= params->hwcaps.mask | GD_SINGLE_CAPS;

	/* DC is non-volatile and the boot ROM depends on it, so it stays as it is. */
	if (gd->layout.dc && !dc && gd->hz > part->io_mhz * HZ_PER_MHZ)
		caps &= ~GD_IO_CAPS;

	return caps;
}

/*
 * Below the limit of 03h, "m25p,fast-read" keeps its meaning. Above, 03h is no
 * witness for 0Bh, but SFDP is read in the same way and has been.
 */
static int gd_choose_single_read(struct gd_nor *gd, struct spi_nor_flash_parameter *params,
				 u32 *caps)
{
	bool too_fast = gd->part.read_mhz && gd->hz > gd->part.read_mhz * HZ_PER_MHZ;
	u8 buf[GD_TRIAL_LEN];
	int ret;

	if (!(*caps & SNOR_HWCAPS_READ_FAST) || params->hwcaps.mask & SNOR_HWCAPS_READ_FAST)
		return 0;

	if (!too_fast && *caps & SNOR_HWCAPS_READ) {
		*caps &= ~SNOR_HWCAPS_READ_FAST;
		return 0;
	}

	ret = gd_trial_read(gd, gd_read_for(params, SNOR_HWCAPS_READ_FAST), 0, buf);
	if (ret != -EOPNOTSUPP)
		return ret;

	*caps &= ~SNOR_HWCAPS_READ_FAST;
	return 0;
}

/* Drops the best read until it is the core's choice, or is shown to work. */
static int gd_check_wide_reads(struct gd_nor *gd, struct spi_nor_flash_parameter *params,
			       u32 as_core, u32 *caps)
{
	u32 single = *caps & SNOR_HWCAPS_READ_FAST ?: SNOR_HWCAPS_READ;
	struct gd_sample sample = { };
	bool works;
	int ret;

	while (*caps & ~GD_SINGLE_CAPS) {
		u32 best = BIT(__fls(*caps));

		if (best == as_core)
			break;

		ret = gd_trial_prove(gd, gd_read_for(params, single), gd_read_for(params, best),
				     &sample, &works);
		if (ret || works)
			return ret;

		*caps &= ~best;
	}

	return 0;
}

/* Some controllers accept a quad program and send its data on one line. */
static u32 gd_offer_programs(struct gd_nor *gd, struct spi_nor_flash_parameter *params)
{
	struct spi_nor_pp_command *pp = params->page_programs;
	u8 quad = gd_addr_opcode(gd, SPINOR_OP_PP_1_1_4);
	struct spi_mem_op op;

	spi_nor_set_pp_settings(&pp[SNOR_CMD_PP], gd_addr_opcode(gd, SPINOR_OP_PP),
				SNOR_PROTO_1_1_1);
	spi_nor_set_pp_settings(&pp[SNOR_CMD_PP_1_1_4], quad, SNOR_PROTO_1_1_4);

	if (!(params->hwcaps.mask & SNOR_HWCAPS_PP_1_1_4) && !READ_ONCE(gd_options.quad_program))
		return SNOR_HWCAPS_PP;

	/* WXDIS is one-way and disables WP#, which is too high a price. */
	if (gd->layout.wxdis & ~gd->status)
		return SNOR_HWCAPS_PP;

	gd_op_init(&op, quad, params->addr_nbytes, 0);
	gd_op_data(&op, gd->nor, SPI_MEM_DATA_OUT, 0);
	op.data.buswidth = 4;
	return SNOR_HWCAPS_PP | (gd_bus_claims(gd, &op) ? SNOR_HWCAPS_PP_1_1_4 : 0);
}

/* QE is set here: quad_enable runs after the core has chosen, too late to fall back. */
static int gd_enable_quad(struct gd_nor *gd, u32 *caps)
{
	u32 found = gd->status;
	int ret;

	if (!(*caps & GD_QUAD_CAPS) || !(gd->layout.qe & ~found))
		return 0;

	ret = gd->proven ? gd_status_enable_quad(gd, found) : -EOPNOTSUPP;

	/* A bus error may be a passing one, and may have come between a reset and its repair. */
	if (ret && ret != -EOPNOTSUPP && ret != -EACCES && !gd_unknown_to_ready(gd))
		ret = gd_status_enable_quad(gd, found);
	if (ret == -EACCES)
		gd_status_explain_refusal(gd);
	if (ret) {
		dev_warn(gd->nor->dev, "cannot set QE (%d), so not using quad mode\n", ret);
		*caps &= ~GD_QUAD_CAPS;
	}

	return gd_unknown_to_ready(gd);
}

/* Edits @params, which start as the core has them, and sets the chip up to match. */
int gd_modes_choose(struct gd_nor *gd, struct spi_nor_flash_parameter *params)
{
	u32 reads, caps, as_core, best;
	int ret;

	reads = gd_offer_reads(gd, params, &as_core);
	caps = reads | gd_offer_programs(gd, params);
	ret = gd_enable_quad(gd, &caps);
	if (ret)
		return ret;

	reads &= caps;
	caps &= ~reads;
	ret = gd_choose_single_read(gd, params, &reads);
	if (ret)
		return ret;

	ret = gd_check_wide_reads(gd, params, as_core, &reads);
	if (ret)
		return ret;

	best = BIT(__fls(reads | SNOR_HWCAPS_READ));
	ret = gd_trial_ear(gd, gd_read_for(params, best));
	if (ret)
		return ret;

	caps |= reads;
	if (caps & GD_QUAD_CAPS)
		gd->needs |= gd->layout.qe;
	if (caps & SNOR_HWCAPS_PP_1_1_4)
		gd->needs |= gd->layout.wxdis;
	if (best & GD_IO_CAPS || gd->hz > gd->part.io_mhz * HZ_PER_MHZ)
		gd->needs |= gd->status & gd->layout.dc;

	params->hwcaps.mask = caps;
	params->quad_enable = NULL;
	return 0;
}
