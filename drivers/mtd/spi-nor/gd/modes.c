// SPDX-License-Identifier: GPL-2.0
/*
 * The read and program commands that the core gets to choose from. Controllers
 * claim more than they can do, so a command that the core would not have offered
 * is tried first, or needs the user's word.
 */
#include <linux/string.h>
#include <linux/units.h>

#include "gd.h"

#define GD_SINGLE_CAPS	(SNOR_HWCAPS_READ | SNOR_HWCAPS_READ_FAST)
#define GD_QUAD_CAPS	(SNOR_HWCAPS_READ_QUAD | SNOR_HWCAPS_PP_QUAD)
#define GD_IO_CAPS	(SNOR_HWCAPS_READ_1_2_2 | SNOR_HWCAPS_READ_1_4_4)

#define GD_TRIAL_LEN	32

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

static void gd_read_op(struct gd_nor *gd, const struct spi_nor_flash_parameter *params, u32 cap,
		       struct spi_mem_op *op)
{
	const struct spi_nor_read_command *read = &params->reads[spi_nor_hwcaps_read2cmd(cap)];
	u32 clocks = read->num_mode_clocks + read->num_wait_states;

	gd_op_init(op, read->opcode, params->addr_nbytes, 0);
	gd_op_data(op, gd->nor, SPI_MEM_DATA_IN, GD_TRIAL_LEN);
	op->dummy.nbytes = clocks * spi_nor_get_protocol_addr_nbits(read->proto) / 8;
	spi_nor_spimem_setup_op(gd->nor, op, read->proto);
}

/* As short as the core's own question, so that the length is no reason for a no. */
static bool gd_bus_claims(struct gd_nor *gd, struct spi_mem_op *op)
{
	op->data.nbytes = 2;
	return spi_mem_supports_op(gd->nor->spimem, op);
}

/* SFDP knows neither DC nor clock limits, and GM25VQ64C's is wrong about 6Bh and EBh. */
static u32 gd_offer_reads(struct gd_nor *gd, struct spi_nor_flash_parameter *params)
{
	const struct gd_part *part = &gd->part;
	bool dc = gd->status & gd->layout.dc;
	struct spi_mem_op op;
	u32 caps = 0;
	int i;

	for (i = 0; i < ARRAY_SIZE(gd_reads); i++) {
		u32 cap = gd_reads[i].cap;
		struct spi_nor_read_command *read = &params->reads[spi_nor_hwcaps_read2cmd(cap)];

		if (!(part->flags & GD_NO_DATASHEET)) {
			*read = gd_reads[i].cmd;
			read->opcode = gd_addr_opcode(gd, read->opcode);
		} else if (!(params->hwcaps.mask & cap)) {
			continue;
		}
		if (dc && cap & GD_IO_CAPS)
			read->num_wait_states += 4;

		gd_read_op(gd, params, cap, &op);
		if (gd_bus_claims(gd, &op))
			caps |= cap;
	}

	/* Without SFDP the core has no reads with a wide address, and nor have we. */
	if (!gd->proven)
		caps &= params->hwcaps.mask | GD_SINGLE_CAPS;

	/* DC is non-volatile and the boot ROM depends on it, so it stays as it is. */
	if (gd->layout.dc && !dc && gd->hz > part->io_mhz * HZ_PER_MHZ)
		caps &= ~GD_IO_CAPS;

	return caps;
}

/* Reads the first bytes of the array into @buf, as far as the controller does at once. */
static int gd_trial_read(struct gd_nor *gd, const struct spi_nor_flash_parameter *params, u32 cap,
			 u8 *buf)
{
	struct spi_mem_op op;
	size_t len = 0;
	u32 addr = 0;
	int ret;

	ret = gd_addr_select(gd, &addr, &len);
	if (ret)
		return ret;

	gd_read_op(gd, params, cap, &op);
	ret = spi_mem_adjust_op_size(gd->nor->spimem, &op);
	if (ret)
		return ret;

	memset(gd->nor->bouncebuf, 0, GD_TRIAL_LEN);
	ret = gd_exec(gd, &op);
	memcpy(buf, gd->nor->bouncebuf, GD_TRIAL_LEN);
	return ret;
}

/* Below the limit of 03h, "m25p,fast-read" keeps its meaning. Above, 0Bh it is. */
static int gd_choose_single_read(struct gd_nor *gd, const struct spi_nor_flash_parameter *params,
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

	ret = gd_trial_read(gd, params, SNOR_HWCAPS_READ_FAST, buf);
	if (ret != -EOPNOTSUPP)
		return ret;

	*caps &= ~SNOR_HWCAPS_READ_FAST;
	return 0;
}

/* Drops the best read while it is our own addition and gives other bytes than one line. */
static int gd_check_wide_reads(struct gd_nor *gd, const struct spi_nor_flash_parameter *params,
			       u32 *caps)
{
	u32 single = *caps & SNOR_HWCAPS_READ_FAST ?: SNOR_HWCAPS_READ;
	u8 expected[GD_TRIAL_LEN], found[GD_TRIAL_LEN];
	int ret;

	while (*caps & ~GD_SINGLE_CAPS) {
		u32 best = BIT(__fls(*caps));

		if (params->hwcaps.mask & best)
			break;

		ret = gd_trial_read(gd, params, single, expected);
		if (!ret)
			ret = gd_trial_read(gd, params, best, found);
		if (ret && ret != -EOPNOTSUPP)
			return ret;
		if (!ret && !memcmp(expected, found, GD_TRIAL_LEN))
			break;
		if (!ret)
			dev_warn(gd->nor->dev, "wide reads give other bytes; using fewer lines\n");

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
	int ret;

	if (!(*caps & GD_QUAD_CAPS) || !(gd->layout.qe & ~gd->status))
		return 0;

	ret = gd->proven ? gd_status_enable_quad(gd) : -EOPNOTSUPP;
	if (ret == -EACCES)
		gd_status_explain_refusal(gd);
	if (ret) {
		dev_warn(gd->nor->dev, "cannot set QE (%d), so not using quad mode\n", ret);
		*caps &= ~GD_QUAD_CAPS;
	}

	return gd_unknown_to_ready(gd);
}

/*
 * Edits @params, which start as the core has them, and sets the chip up to match.
 * Context: probe, the turn, ready. Return: 0 or -errno.
 */
int gd_modes_choose(struct gd_nor *gd, struct spi_nor_flash_parameter *params)
{
	u32 reads, caps;
	int ret;

	reads = gd_offer_reads(gd, params);
	caps = reads | gd_offer_programs(gd, params);
	ret = gd_enable_quad(gd, &caps);
	if (ret)
		return ret;

	reads &= caps;
	caps &= ~reads;
	ret = gd_choose_single_read(gd, params, &reads);
	if (ret)
		return ret;

	ret = gd_check_wide_reads(gd, params, &reads);
	if (ret)
		return ret;

	caps |= reads;
	if (caps & GD_QUAD_CAPS)
		gd->needs |= gd->layout.qe;
	if (caps & SNOR_HWCAPS_PP_1_1_4)
		gd->needs |= gd->layout.wxdis;

	params->hwcaps.mask = caps;
	params->quad_enable = NULL;
	return 0;
}
