// SPDX-License-Identifier: GPL-2.0
/*
 * The models of GD25Q512, and of GD25Q16 to GD25Q128. Ten follow their datasheets, and four
 * are siblings that share their JEDEC IDs. The last letter of a name is the generation.
 * Generations of one size have the same ID, but differ in their status bits and commands.
 * model.h explains each member.
 */
#include <linux/sizes.h>

#include "model.h"

/*
 * The parts with two status registers, in which one bit, S10, locks all OTP. @cleared is
 * the bits that a one-byte 01h clears.
 */
#define ONE_LOCK_REGS(cleared, hpf_bit) {				\
	.writable = S(14) | S_RANGE(10, 2),				\
	.one_way = S(10),						\
	.short_write_clears = (cleared),				\
	.qe = S(9), .srp1 = S(8), .cmp = S(14), .hpf = (hpf_bit),	\
	.erase_suspended = S(15), .program_suspended = S(15),		\
	.columns = { 14, 6, 5, 4, 3, 2 },				\
}

static const struct gdsim_registers q16c_regs = ONE_LOCK_REGS(S(14) | S(9), S(13));
static const struct gdsim_registers q32b_regs = ONE_LOCK_REGS(S(14) | S(9) | S(8), 0);

static const struct gdsim_registers q512_regs = {
	.writable = S_RANGE(9, 2),
	.short_write_clears = S(9) | S(8),
	.qe = S(9), .srp1 = S(8),
	.columns = { 6, 5, 4, 3, 2 },
};

/* The parts with three status registers, and a lock bit for each of three OTP regions. */
#define THREE_LOCK_REGS(more_writable)					\
	.writable = S_RANGE(22, 21) | S_RANGE(14, 11) | S_RANGE(9, 2) |	\
		    (more_writable),					\
	.one_way = S_RANGE(13, 11),					\
	.qe = S(9), .srp1 = S(8), .cmp = S(14),				\
	.erase_suspended = S(15), .program_suspended = S(10),		\
	.columns = { 14, 6, 5, 4, 3, 2 }

static const struct gdsim_registers q32c_regs = {
	THREE_LOCK_REGS(0), .delivery = S(21), .hpf = S(20),
};

static const struct gdsim_registers q127c_regs = {
	THREE_LOCK_REGS(S(23) | S(18)), .delivery = S(22), .reset_pin = S(23), .lpe = S(18),
};

/* The GD25B parts have QE fixed at 1, so they have no WP#, HOLD# or RESET# pin. */
static const struct gdsim_registers b64c_regs = {
	THREE_LOCK_REGS(0), .always_set = S(9), .delivery = S(21), .hpf = S(20),
};

static const struct gdsim_registers b127d_regs = {
	THREE_LOCK_REGS(0), .always_set = S(9), .delivery = S(22),
};

static const struct gdsim_registers q128c_regs = {
	THREE_LOCK_REGS(S(23) | S(18)), .delivery = S(22), .reset_pin = S(23), .wps = S(18),
};

static const struct gdsim_registers q32e_regs = {
	THREE_LOCK_REGS(S(16)), .delivery = S(21), .dc0 = S(16),
};

static const struct gdsim_registers q128e_regs = {
	THREE_LOCK_REGS(S(23) | S(16)), .delivery = S(21), .reset_pin = S(23), .dc0 = S(16),
};

/* From ufprog's table: GD25Q16E has two OTP locks, and DC where GD25Q16C has a reserved bit. */
static const struct gdsim_registers q16e_regs = {
	.writable = S(14) | S_RANGE(12, 2),
	.one_way = S_RANGE(11, 10),
	.qe = S(9), .srp1 = S(8), .cmp = S(14), .dc0 = S(12),
	.erase_suspended = S(15), .program_suspended = S(15),
	.columns = { 14, 6, 5, 4, 3, 2 },
};

/* Where a clock limit depends on the supply, io_mhz is the lower limit, for less than 3.0 V. */
static const struct gdsim_limits q16c_q64c_limits = {
	.mhz = 120, .read_mhz = 80, .io_mhz = 80, .hot_read_mhz = 60,
	.slow_id = true, .slow_status = true,
	.first_byte_ns = 30000, .next_byte_ns = 2500,
	.power_up_us = 1800, .power_down_us = 20, .release_us = 20,
	.suspend_us = 20, .resume_us = 100, .reset_us = 30, .reset_erase_us = 12000,
};

/* Entering and leaving deep power-down (tDP and tRES1) take 0.1 us, which is modelled as 0. */
static const struct gdsim_limits q32b_limits = {
	.mhz = 120, .read_mhz = 80, .io_mhz = 80,
	.power_up_us = 10, .first_write_us = 10000, .suspend_us = 2,
};

static const struct gdsim_limits q512_limits = {
	.mhz = 120, .read_mhz = 80, .io_mhz = 80, .slow_id = true, .slow_status = true,
	.power_up_us = 10, .first_write_us = 10000, .suspend_us = 2,
};

static const struct gdsim_limits q32c_limits = {
	.mhz = 120, .read_mhz = 80, .io_mhz = 80,
	.first_byte_ns = 30000, .next_byte_ns = 2500,
	.power_up_us = 5000, .power_down_us = 20, .release_us = 20,
	.suspend_us = 20, .reset_us = 20, .reset_erase_us = 12000,
};

static const struct gdsim_limits q127c_limits = {
	.mhz = 104, .read_mhz = 80, .io_mhz = 80, .hot_read_mhz = 60, .slow_id = true,
	.first_byte_ns = 30000, .next_byte_ns = 2500,
	.power_up_us = 2500, .power_down_us = 20, .release_us = 30,
	.suspend_us = 20, .resume_us = 100, .reset_us = 30, .reset_erase_us = 12000,
};

static const struct gdsim_limits q127c_low_power_limits = {
	.mhz = 104, .read_mhz = 80, .io_mhz = 80, .hot_read_mhz = 60, .slow_id = true,
	.first_byte_ns = 60000, .next_byte_ns = 8000,
	.power_up_us = 2500, .power_down_us = 50, .release_us = 50,
	.suspend_us = 50, .resume_us = 100, .reset_us = 50, .reset_erase_us = 30000,
};

/* GD25Q128C's quad reads work at 104 MHz only up to 80 C, so the model limits them to 80 MHz. */
static const struct gdsim_limits q128c_limits = {
	.mhz = 104, .read_mhz = 80, .io_mhz = 80, .qpi_mhz = { 60, 80, 80, 80 }, .slow_id = true,
	.first_byte_ns = 30000, .next_byte_ns = 2500,
	.power_up_us = 10, .first_write_us = 10000, .power_down_us = 20, .release_us = 30,
	.suspend_us = 20, .reset_us = 60, .reset_erase_us = 60,
};

/* The E generation. While DC is clear, io_mhz limits every command and not just reads. */
static const struct gdsim_limits e_limits = {
	.mhz = 133, .read_mhz = 80, .io_mhz = 104,
	.first_byte_ns = 40000, .next_byte_ns = 2500,
	.power_up_us = 1800, .power_down_us = 3, .release_us = 20,
	.suspend_us = 20, .resume_us = 100, .reset_us = 30, .reset_erase_us = 12000,
};

/*
 * The first row is the typical times and the second the slowest, in microseconds. The
 * columns are page program (tPP), erase of 4 KiB (tSE), 32 KiB (tBE1), 64 KiB (tBE2) and
 * the chip (tCE), and status write (tW). GD25Q512 has no 64 KiB erase.
 */
static const struct gdsim_times q512_times = {
	{ 700, 150000, 300000, 0, 500000, 10000 },
	{ 2400, 500000, 750000, 0, 1500000, 15000 },
};

static const struct gdsim_times q16c_times = {
	{ 600, 45000, 150000, 250000, 7000000, 5000 },
	{ 6000, 500000, 2000000, 4000000, 40000000, 40000 },
};

static const struct gdsim_times q32b_times = {
	{ 700, 100000, 200000, 400000, 20000000, 2000 },
	{ 2400, 300000, 1000000, 1200000, 40000000, 15000 },
};

static const struct gdsim_times q32c_times = {
	{ 600, 50000, 150000, 250000, 15000000, 5000 },
	{ 2400, 300000, 1600000, 2000000, 30000000, 30000 },
};

static const struct gdsim_times q64c_times = {
	{ 600, 50000, 150000, 200000, 25000000, 5000 },
	{ 6000, 500000, 2000000, 4000000, 160000000, 40000 },
};

static const struct gdsim_times q127c_times = {
	{ 500, 50000, 160000, 300000, 50000000, 5000 },
	{ 4000, 500000, 2500000, 4000000, 180000000, 30000 },
};

static const struct gdsim_times q127c_low_power_times = {
	{ 1600, 100000, 300000, 500000, 150000000, 15000 },
	{ 6000, 600000, 4000000, 5000000, 400000000, 80000 },
};

static const struct gdsim_times q128c_times = {
	{ 600, 50000, 200000, 300000, 60000000, 5000 },
	{ 2400, 400000, 1000000, 1200000, 120000000, 30000 },
};

#define E_TIMES(typical_ce, slowest_ce) {				\
	{ 500, 45000, 150000, 250000, (typical_ce), 5000 },		\
	{ 4000, 800000, 1600000, 3000000, (slowest_ce), 30000 },	\
}

static const struct gdsim_times q32e_times = E_TIMES(12000000, 60000000);
static const struct gdsim_times q64e_times = E_TIMES(25000000, 120000000);
static const struct gdsim_times q128e_times = E_TIMES(50000000, 200000000);

static const struct gdsim_otp otp_as_one = FOUR_REGISTERS_AS_ONE;
static const struct gdsim_otp otp_512 = THREE_REGISTERS(512);
static const struct gdsim_otp otp_1024 = THREE_REGISTERS(1024);
/* No regions, for the parts that have no OTP or whose layout is not known. */
static const struct gdsim_otp unknown_otp;

/* The datasheets of the three 16 MiB parts have the same protection table as GD25LQ128D's. */
const struct gdsim_model gdsim_q_models[] = {
	{ "GD25Q512", 0xc84010, 0x05, SZ_64K, SET_Q512, &q512_regs, &q512_limits,
	  &q512_times, &unknown_otp, gdsim_q512_rows },
	{ "GD25Q16C", 0xc84015, 0x14, SZ_2M, SET_Q16C, &q16c_regs, &q16c_q64c_limits,
	  &q16c_times, &otp_as_one, gdsim_q16_rows, gdsim_sfdp_q16c },
	{ "GD25Q32B", 0xc84016, 0x15, SZ_4M, SET_Q32B, &q32b_regs, &q32b_limits,
	  &q32b_times, &otp_as_one, gdsim_q32_rows },
	{ "GD25Q32C", 0xc84016, 0x15, SZ_4M, SET_Q32C, &q32c_regs, &q32c_limits,
	  &q32c_times, &otp_1024, gdsim_q32_rows, gdsim_sfdp_q32c },
	{ "GD25Q32E", 0xc84016, 0x15, SZ_4M, SET_Q_E, &q32e_regs, &e_limits,
	  &q32e_times, &otp_1024, gdsim_q32_rows, gdsim_sfdp_q_e },
	{ "GD25Q64C", 0xc84017, 0x16, SZ_8M, SET_Q64C, &q32c_regs, &q16c_q64c_limits,
	  &q64c_times, &otp_1024, gdsim_q64_rows, gdsim_sfdp_q32c },
	{ "GD25Q64E", 0xc84017, 0x16, SZ_8M, SET_Q_E, &q32e_regs, &e_limits,
	  &q64e_times, &otp_1024, gdsim_q64_rows, gdsim_sfdp_q_e },
	{ "GD25Q127C", 0xc84018, 0x17, SZ_16M, SET_Q127C, &q127c_regs, &q127c_limits,
	  &q127c_times, &otp_1024, gdsim_lq128d_rows, gdsim_sfdp_q127c,
	  &q127c_low_power_limits, &q127c_low_power_times },
	{ "GD25Q128C", 0xc84018, 0x17, SZ_16M, SET_Q128C, &q128c_regs, &q128c_limits,
	  &q128c_times, &otp_512, gdsim_lq128d_rows, gdsim_sfdp_q128c },
	{ "GD25Q128E", 0xc84018, 0x17, SZ_16M, SET_Q_E, &q128e_regs, &e_limits,
	  &q128e_times, &otp_1024, gdsim_lq128d_rows, gdsim_sfdp_q_e },

	/*
	 * The siblings, modelled without a datasheet. The last stands for any other maker's
	 * chip that has the ID c84018.
	 */
	{ "GD25B64C", 0xc84017, 0x16, SZ_8M, SET_Q64C, &b64c_regs, &q16c_q64c_limits,
	  &q64c_times, &otp_1024, gdsim_q64_rows, gdsim_sfdp_q32c },
	{ "GD25B127D", 0xc84018, 0x17, SZ_16M, SET_Q127C, &b127d_regs, &q127c_limits,
	  &q127c_times, &otp_1024, gdsim_lq128d_rows, gdsim_sfdp_q32c },
	{ "GD25Q16E", 0xc84015, 0x14, SZ_2M, SET_Q16C, &q16e_regs, &q16c_q64c_limits,
	  &q16c_times, &unknown_otp, gdsim_q16_rows, gdsim_sfdp_q16e },
	{ "C84018-CLONE", 0xc84018, 0x17, SZ_16M, SET_Q16C, &q16e_regs, &q127c_limits,
	  &q127c_times, &unknown_otp, gdsim_lq128d_rows, gdsim_sfdp_clone },
	{ }
};
