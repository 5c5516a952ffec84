// SPDX-License-Identifier: GPL-2.0
/*
 * The models of the GD25VQ, GD25LE, GD25LQ and GD25Q256 parts and of GM25VQ64C. Their
 * siblings, which are other parts with the same JEDEC IDs, are here too, so that tests can
 * show how the driver treats those. models-q.c has the rest of the GD25Q family, and
 * model.h explains each member.
 */
#include <linux/kernel.h>
#include <linux/sizes.h>
#include <linux/string.h>

#include "model.h"

static const struct gdsim_registers vq_regs = {
	.writable = S(14) | S_RANGE(10, 2),
	.one_way = S(10),
	.short_write_clears = S(14) | S(9),
	.qe = S(9), .srp1 = S(8), .cmp = S(14), .hpf = S(13),
	.erase_suspended = S(15), .program_suspended = S(15),
	.columns = { 14, 6, 5, 4, 3, 2 },
};

/* @cleared is the bits that a one-byte 01h clears, and @fixed the bits that are always 1. */
#define LE_LQ_REGS(cleared, fixed) {					\
	.writable = S_RANGE(14, 11) | S_RANGE(9, 2),			\
	.one_way = S_RANGE(13, 11),					\
	.always_set = (fixed),						\
	.short_write_clears = (cleared),				\
	.qe = S(9), .srp1 = S(8), .cmp = S(14),				\
	.erase_suspended = S(15), .program_suspended = S(10),		\
	.columns = { 14, 6, 5, 4, 3, 2 },				\
}

static const struct gdsim_registers le_regs = LE_LQ_REGS(S(14) | S(9) | S(8), 0);
static const struct gdsim_registers lq_regs = LE_LQ_REGS(S(14) | S(9), 0);
static const struct gdsim_registers lb_regs = LE_LQ_REGS(S(14), S(9));

/* The D generation lacks the DC bits. The GD25B parts have QE fixed at 1. */
#define Q256_REGS(has_dc, fixed) {					\
	.writable = S_RANGE(23, 20) | S_RANGE(14, 11) | S(9) |		\
		    S_RANGE(7, 2) | ((has_dc) ? S_RANGE(17, 16) : 0),	\
	.one_way = S_RANGE(13, 11),					\
	.always_set = (fixed),						\
	.delivery = S(21),						\
	.qe = S(9), .srp1 = S(14), .ads = S(8), .adp = S(20),		\
	.dc0 = S(16), .reset_pin = S(23),				\
	.erase_suspended = S(15), .program_suspended = S(10),		\
	.erase_error = S(19), .program_error = S(18),			\
	.columns = { 6, 5, 4, 3, 2 },					\
}

static const struct gdsim_registers q256e_regs = Q256_REGS(true, 0);
static const struct gdsim_registers q256d_regs = Q256_REGS(false, 0);
static const struct gdsim_registers b256d_regs = Q256_REGS(false, S(9));
static const struct gdsim_registers b256e_regs = Q256_REGS(true, S(9));

static const struct gdsim_registers q256c_regs = {
	.writable = S(11) | S_RANGE(7, 2),
	.qe = S(6),
	.columns = { 11, 5, 4, 3, 2 },
};

static const struct gdsim_registers gm_regs = {
	.writable = S_RANGE(31, 27) | S_RANGE(21, 18) | S_RANGE(7, 2),
	.one_way = S_RANGE(31, 27),
	.never_stored = S_RANGE(21, 18),
	.reset_pin = S(29),
	.erase_suspended = S(10), .program_suspended = S(11),
	.erase_error = S(14), .program_error = S(13),
	.columns = { 27, 5, 4, 3, 2 },
};

static const struct gdsim_registers ld_regs = {
	.writable = S_RANGE(7, 6) | S_RANGE(4, 2),
	.one_way = S(6),
};

/*
 * Without A3h, the limit for the dual and quad I/O reads is 80 MHz on a supply of 3.0 V or
 * more, and 60 MHz below that. The model takes the lower one.
 */
static const struct gdsim_limits vq_limits = {
	.mhz = 104, .read_mhz = 60, .io_mhz = 60,
	.first_byte_ns = 30000, .next_byte_ns = 2500,
	.power_up_us = 1800, .power_down_us = 20, .release_us = 20,
	.suspend_us = 20, .reset_us = 20, .reset_erase_us = 12000,
};

static const struct gdsim_limits le_limits = {
	.mhz = 104, .read_mhz = 80, .hot_mhz = 90,
	.first_byte_ns = 25000, .next_byte_ns = 2500,
	.power_up_us = 1800, .power_down_us = 3, .release_us = 6,
	.suspend_us = 20, .resume_us = 100, .reset_us = 30, .reset_erase_us = 12000,
};

static const struct gdsim_limits lq_limits = {
	.mhz = 120, .read_mhz = 80, .hot_mhz = 104, .qpi_mhz = { 80, 108, 120, 120 },
	.power_up_us = 2500, .power_down_us = 20, .release_us = 20,
	.suspend_us = 20, .resume_us = 100, .reset_us = 30, .reset_erase_us = 12000,
};

static const struct gdsim_limits q256_limits = {
	.mhz = 133, .read_mhz = 80, .io_mhz = 104,
	.first_byte_ns = 40000, .next_byte_ns = 2500,
	.power_up_us = 2500, .power_down_us = 3, .release_us = 30,
	.suspend_us = 20, .resume_us = 100, .reset_us = 30, .reset_erase_us = 12000,
};

static const struct gdsim_limits gm_limits = {
	.mhz = 104, .read_mhz = 83,
	.power_up_us = 100, .power_down_us = 3, .release_us = 3,
	.suspend_us = 20, .resume_us = 1000, .reset_erase_us = 28,
};

/*
 * The first row is the typical times and the second the slowest, in microseconds. The
 * columns are page program (tPP), erase of 4 KiB (tSE), 32 KiB (tBE1), 64 KiB (tBE2) and
 * the chip (tCE), and status write (tW).
 */
static const struct gdsim_times vq20c_times = {
	{ 700, 45000, 150000, 250000, 1250000, 5000 },
	{ 3000, 300000, 700000, 1200000, 3500000, 40000 },
};

#define LE_TIMES(typical_ce, slowest_ce) {				\
	{ 700, 40000, 150000, 180000, (typical_ce), 1000 },		\
	{ 4000, 400000, 1800000, 3200000, (slowest_ce), 25000 },	\
}

static const struct gdsim_times le40c_times = LE_TIMES(1250000, 6000000);
static const struct gdsim_times le20c_times = LE_TIMES(800000, 3000000);
static const struct gdsim_times le10c_times = LE_TIMES(400000, 1500000);
static const struct gdsim_times le05c_times = LE_TIMES(200000, 1500000);

/*
 * The smaller GD25LQ parts are modelled without a datasheet. They get GD25LQ128D's times,
 * with the chip erase scaled to their size.
 */
#define LQ_TIMES(chip, chip_max) {						\
	{ 500, 70000, 160000, 300000, (chip), 5000 },			\
	{ 4000, 500000, 1500000, 3000000, (chip_max), 30000 },		\
}

static const struct gdsim_times lq128d_times = LQ_TIMES(50000000, 150000000);
static const struct gdsim_times lq64_times = LQ_TIMES(25000000, 75000000);
static const struct gdsim_times lq32_times = LQ_TIMES(12500000, 37500000);

static const struct gdsim_times q256e_times = {
	{ 250, 30000, 120000, 150000, 70000000, 5000 },
	{ 2400, 800000, 1600000, 3000000, 400000000, 20000 },
};

/* The 30 s of a chip erase are from the datasheet's table 18. Its feature list says 32 s. */
static const struct gdsim_times gm64c_times = {
	{ 500, 40000, 200000, 300000, 30000000, 10000 },
	{ 3000, 300000, 1000000, 2000000, 100000000, 50000 },
};

static const struct gdsim_otp vq_otp = FOUR_REGISTERS_AS_ONE;
static const struct gdsim_otp otp_512 = THREE_REGISTERS(512);
static const struct gdsim_otp otp_1024 = THREE_REGISTERS(1024);
static const struct gdsim_otp otp_2048 = THREE_REGISTERS(2048);

/* In OTP mode, the one region appears at the address of the array's last sector. */
static const struct gdsim_otp gm_otp = {
	.addr = { 0x7ff000 }, .lock = { S(31) }, .size = 512, .count = 1,
};

/* No regions, for the parts whose OTP layout is not known. */
static const struct gdsim_otp unknown_otp;

static const struct gdsim_model models[] = {
	{ "GD25VQ20C", 0xc84212, 0x11, SZ_256K, SET_VQ, &vq_regs, &vq_limits,
	  &vq20c_times, &vq_otp, gdsim_vq20c_rows, gdsim_sfdp_vq },
	{ "GD25LE40C", 0xc86013, 0x12, SZ_512K, SET_LE, &le_regs, &le_limits,
	  &le40c_times, &otp_512, gdsim_le40c_rows, gdsim_sfdp_le },
	{ "GD25LE20C", 0xc86012, 0x11, SZ_256K, SET_LE, &le_regs, &le_limits,
	  &le20c_times, &otp_512, gdsim_le20c_rows, gdsim_sfdp_le },
	{ "GD25LE10C", 0xc86011, 0x10, SZ_128K, SET_LE, &le_regs, &le_limits,
	  &le10c_times, &otp_512, gdsim_le10c_rows, gdsim_sfdp_le },
	{ "GD25LE05C", 0xc86010, 0x05, SZ_64K, SET_LE, &le_regs, &le_limits,
	  &le05c_times, &otp_512, gdsim_le05c_rows, gdsim_sfdp_le },
	{ "GD25LQ128D", 0xc86018, 0x17, SZ_16M, SET_LQ, &lq_regs, &lq_limits,
	  &lq128d_times, &otp_1024, gdsim_lq128d_rows, gdsim_sfdp_lq128d },
	{ "GD25Q256E", 0xc84019, 0x18, SZ_32M, SET_Q256, &q256e_regs, &q256_limits,
	  &q256e_times, &otp_2048, gdsim_q256e_rows, gdsim_sfdp_q256e },
	{ "GM25VQ64C", 0x207017, 0x16, SZ_8M, SET_GM, &gm_regs, &gm_limits,
	  &gm64c_times, &gm_otp, gdsim_gm64c_rows, gdsim_sfdp_gm },

	/*
	 * These parts are modelled without a datasheet. Their registers and protection
	 * follow the chip tables of flashrom and ufprog, and the rest is borrowed from
	 * GD25LQ128D.
	 */
	{ "GD25LQ32D", 0xc86016, 0x15, SZ_4M, SET_LQ, &lq_regs, &lq_limits,
	  &lq32_times, &otp_1024, gdsim_q32_rows, gdsim_sfdp_lq128d },
	{ "GD25LQ32E", 0xc86016, 0x15, SZ_4M, SET_LQ, &lq_regs, &lq_limits,
	  &lq32_times, &otp_1024, gdsim_q32_rows, gdsim_sfdp_lq_e },
	{ "GD25LQ64C", 0xc86017, 0x16, SZ_8M, SET_LQ, &lq_regs, &lq_limits,
	  &lq64_times, &otp_1024, gdsim_q64_rows, gdsim_sfdp_lq128d },
	{ "GD25LQ64E", 0xc86017, 0x16, SZ_8M, SET_LQ, &lq_regs, &lq_limits,
	  &lq64_times, &otp_1024, gdsim_q64_rows, gdsim_sfdp_lq_e },
	{ "GD25LQ128E", 0xc86018, 0x17, SZ_16M, SET_LQ, &lq_regs, &lq_limits,
	  &lq128d_times, &otp_1024, gdsim_lq128d_rows, gdsim_sfdp_lq_e },

	/*
	 * The siblings. Each differs from the part with its ID only in what the chip tables
	 * of flashrom and ufprog say of it. Everything else is borrowed from that part.
	 */
	{ "GD25Q256C", 0xc84019, 0x18, SZ_32M, SET_Q256, &q256c_regs, &q256_limits,
	  &q256e_times, &unknown_otp, gdsim_q256e_rows, gdsim_sfdp_q256c },
	{ "GD25Q256D", 0xc84019, 0x18, SZ_32M, SET_Q256, &q256d_regs, &q256_limits,
	  &q256e_times, &otp_2048, gdsim_q256e_rows, gdsim_sfdp_q256e },
	{ "GD25B256D", 0xc84019, 0x18, SZ_32M, SET_Q256, &b256d_regs, &q256_limits,
	  &q256e_times, &otp_2048, gdsim_q256e_rows, gdsim_sfdp_q256e },
	{ "GD25B256E", 0xc84019, 0x18, SZ_32M, SET_Q256, &b256e_regs, &q256_limits,
	  &q256e_times, &otp_2048, gdsim_q256e_rows, gdsim_sfdp_q256e },
	/*
	 * The size of this part's OTP is unconfirmed. The model takes the harder case for
	 * the driver: smaller than that of GD25LQ128D, which has the same ID.
	 */
	{ "GD25LQ128C", 0xc86018, 0x17, SZ_16M, SET_LQ, &lq_regs, &lq_limits,
	  &lq128d_times, &otp_512, gdsim_lq128d_rows, gdsim_sfdp_lq128d },
	{ "GD25LB128", 0xc86018, 0x17, SZ_16M, SET_LQ, &lb_regs, &lq_limits,
	  &lq128d_times, &otp_1024, gdsim_lq128d_rows, gdsim_sfdp_lq128d },
	{ "GD25LD40", 0xc86013, 0x12, SZ_512K, SET_LD, &ld_regs, &le_limits,
	  &le40c_times, &unknown_otp },
	{ "GD25LD20", 0xc86012, 0x11, SZ_256K, SET_LD, &ld_regs, &le_limits,
	  &le20c_times, &unknown_otp },
	{ "GD25LD10", 0xc86011, 0x10, SZ_128K, SET_LD, &ld_regs, &le_limits,
	  &le10c_times, &unknown_otp },
	{ "GD25LD05", 0xc86010, 0x05, SZ_64K, SET_LD, &ld_regs, &le_limits,
	  &le05c_times, &unknown_otp },
	{ "GD25VQ21B", 0xc84212, 0x11, SZ_256K, SET_VQ, &lq_regs, &vq_limits,
	  &vq20c_times, &otp_512, gdsim_vq20c_rows },
	{ "XM25QH64A", 0x207017, 0x16, SZ_8M, SET_GM, &gm_regs, &gm_limits,
	  &gm64c_times, &gm_otp, gdsim_gm64c_rows, gdsim_sfdp_gm },
};

/*
 * Returns the model number @index, counting this file's first and then those of models-q.c.
 * Count up from 0 and stop at the first NULL, since a greater @index is out of bounds.
 */
const struct gdsim_model *gdsim_model_at(unsigned int index)
{
	const struct gdsim_model *model;

	if (index < ARRAY_SIZE(models))
		return &models[index];

	model = &gdsim_q_models[index - ARRAY_SIZE(models)];
	return model->name ? model : NULL;
}

/* Returns the model called @name, in upper or lower case, or NULL if there is none. */
const struct gdsim_model *gdsim_find_model(const char *name)
{
	const struct gdsim_model *model;
	unsigned int i;

	for (i = 0; (model = gdsim_model_at(i)); i++)
		if (!strcasecmp(model->name, name))
			break;

	return model;
}
