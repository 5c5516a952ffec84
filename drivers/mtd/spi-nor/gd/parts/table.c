// SPDX-License-Identifier: GPL-2.0
/* The parts, from their datasheets unless a row says otherwise. */
#include <linux/kernel.h>
#include <linux/sizes.h>
#include <linux/string.h>

#include "parts.h"

/* A one-byte 01h clears CMP and QE on these, so SR2 always goes along. */
#define GD_WIDE_LAYOUT							\
	.read_op = { 0x05, 0x35 },					\
	.write_op = { 0x01 },						\
	.wide_write = true,						\
	.config = BIT(14) | BIT(9) | GENMASK(7, 2),			\
	.bp = GENMASK(4, 2), .bottom = BIT(5), .sectors = BIT(6),	\
	.cmp = BIT(14), .srp1 = BIT(8), .qe = BIT(9)

/* GD25Q16C has it too. */
static const struct gd_layout gd25vq_layout = {
	GD_WIDE_LAYOUT,
	.one_way = BIT(10),
	.hpf = BIT(13),
	.suspended = BIT(15),
};

static const struct gd_layout gd25l_layout = {
	GD_WIDE_LAYOUT,
	.one_way = GENMASK(13, 11),
	.suspended = BIT(15) | BIT(10),
};

/* GD25Q32 to GD25Q128 differ only in their third register. */
#define GD25Q_LAYOUT(sr3_config)					\
	.read_op = { 0x05, 0x35, 0x15 },				\
	.write_op = { 0x01, 0x31, 0x11 },				\
	.config = (sr3_config) | GENMASK(22, 21) | BIT(14) | BIT(9) |	\
		  GENMASK(7, 2),					\
	.one_way = GENMASK(13, 11),					\
	.bp = GENMASK(4, 2), .bottom = BIT(5), .sectors = BIT(6),	\
	.cmp = BIT(14), .srp1 = BIT(8), .qe = BIT(9),			\
	.suspended = BIT(15) | BIT(10),					\
	.drive = GENMASK(22, 21), .drive_percent = { 100, 75, 50, 25 }

static const struct gd_layout gd25qc_layout = {
	GD25Q_LAYOUT(0), .hpf = BIT(20),
};

static const struct gd_layout gd25q127c_layout = {
	GD25Q_LAYOUT(BIT(23) | BIT(18)), .lpe = BIT(18),
};

static const struct gd_layout gd25q128c_layout = {
	GD25Q_LAYOUT(BIT(23) | BIT(18)), .wps = BIT(18),
};

/* S23 is HOLD/RST on GD25Q128E. On the others it is reserved, and goes back as it reads. */
static const struct gd_layout gd25qe_layout = {
	GD25Q_LAYOUT(BIT(23) | BIT(16)), .dc = BIT(16),
};

/* 30h is not in the E's datasheet, but vendors' drivers send it to GD25Q256D. */
static const struct gd_layout gd25q256_layout = {
	.read_op = { 0x05, 0x35, 0x15 },
	.write_op = { 0x01, 0x31, 0x11 },
	.clear_errors_op = 0x30,
	.config = GENMASK(23, 20) | GENMASK(17, 16) | BIT(9) | GENMASK(7, 2),
	.one_way = GENMASK(13, 11),
	.bp = GENMASK(5, 2), .bottom = BIT(6),
	.srp1 = BIT(14), .qe = BIT(9),
	.dc = BIT(16),
	.ads = BIT(8), .adp = BIT(20),
	.suspended = BIT(15) | BIT(10),
	.program_error = BIT(18), .erase_error = BIT(19),
	.drive = GENMASK(22, 21), .drive_percent = { 100, 75, 50, 25 },
};

static const struct gd_layout gm25vq_layout = {
	.read_op = { 0x05, 0x09, 0x95, 0x05 },
	.write_op = { 0x01, 0x00, 0xc0, 0x01 },
	.config = GENMASK(21, 18) | GENMASK(7, 2),
	.never_stored = GENMASK(21, 18),
	.one_way = GENMASK(31, 27),
	.shadowed = GENMASK(30, 27),
	.bp = GENMASK(5, 2), .bottom = BIT(27),
	.boot_lock = BIT(6), .boot_sector = BIT(28),
	.wxdis = BIT(30),
	.dummy = GENMASK(21, 20),
	.suspended = GENMASK(11, 10),
	.program_error = BIT(13), .erase_error = BIT(14),
	.drive = GENMASK(19, 18), .drive_percent = { 100, 67, 50, 33 },
};

#define MS(typ, max)	{ (typ) * 1000, (max) * 1000 }

#define GD25LE(_name, capacity, _size, _bp_used, chip_typ, chip_max) {		\
	.name = (_name), .id = { 0xc8, 0x60, (capacity) },			\
	.flags = GD_CORE_NEEDS_SFDP | GD_HAS_WRAP | GD_HAS_RYBY,		\
	.size = (_size), .layout = &gd25l_layout,				\
	.bp_unit = SZ_64K, .bp_used = (_bp_used),				\
	.max_mhz = 104, .read_mhz = 80,						\
	.suspend_op = 0x75, .resume_op = 0x7a, .resume_us = 100,		\
	.uid = GD_UID_4BH, .otp = { 0x1000, 512, 3, 11 },		\
	.time = { MS(40, 400), MS(150, 1800), MS(180, 3200),			\
		  MS(chip_typ, chip_max), { 700, 4000 }, MS(1, 25) },		\
}

#define GD25QE(_name, capacity, _size, unit, chip_typ, chip_max) {		\
	.name = (_name), .id = { 0xc8, 0x40, (capacity) },			\
	.flags = GD_SFDP_LATER | GD_SFDP_VENDOR | GD_HAS_WRAP |			\
		 GD_CLOCK_NEEDS_DC,						\
	.size = (_size), .layout = &gd25qe_layout,				\
	.bp_unit = (unit), .bp_used = 7,					\
	.max_mhz = 133, .read_mhz = 80, .io_mhz = 104,				\
	.suspend_op = 0x75, .resume_op = 0x7a, .resume_us = 100,		\
	.uid = GD_UID_4BH, .otp = { 0x1000, 1024, 3, 11 },		\
	.time = { MS(45, 800), MS(150, 1600), MS(250, 3000),			\
		  MS(chip_typ, chip_max), { 500, 4000 }, MS(5, 30) },		\
}

/*
 * From flashrom's and ufprog's tables, which have no times. The typical ones
 * are low and the maxima twice those of GD25LQ128D, so as to suit any chip.
 */
#define GD25LQ(_name, capacity, _size, unit, chip_typ, generation, mhz) {	\
	.name = (_name), .id = { 0xc8, 0x60, (capacity) },			\
	.flags = (generation) | GD_SFDP_VENDOR | GD_NO_DATASHEET | GD_HAS_WRAP,	\
	.size = (_size), .layout = &gd25l_layout,				\
	.bp_unit = (unit), .bp_used = 7,					\
	.max_mhz = (mhz), .resume_op = 0x7a,					\
	.time = { MS(50, 1000), MS(150, 3000), MS(200, 6000),			\
		  MS(chip_typ, 300000), { 500, 8000 }, MS(2, 60) },		\
}

static const struct gd_time gd25q127c_low_power_time[GD_NUM_OPS] = {
	MS(100, 600), MS(300, 4000), MS(500, 5000),
	MS(150000, 400000), { 1600, 6000 }, MS(15, 80)
};

static const struct gd_part gd_parts[] = {
	GD25LE("GD25LE05C", 0x10, SZ_64K, 3, 200, 1500),
	GD25LE("GD25LE10C", 0x11, SZ_128K, 3, 400, 1500),
	GD25LE("GD25LE20C", 0x12, SZ_256K, 3, 800, 3000),
	GD25LE("GD25LE40C", 0x13, SZ_512K, 7, 1250, 6000),
	{
		.name = "GD25VQ20C", .id = { 0xc8, 0x42, 0x12 },
		.flags = GD_CORE_NEEDS_SFDP | GD_HAS_WRAP,
		.size = SZ_256K, .layout = &gd25vq_layout,
		.bp_unit = SZ_64K, .bp_used = 3,
		/* 80 MHz without A3h needs 3.0 V, and we do not know the supply. */
		.max_mhz = 104, .read_mhz = 60, .io_mhz = 60,
		/* The datasheet gives no tRS; this is that of its siblings. */
		.suspend_op = 0x75, .resume_op = 0x7a, .resume_us = 100,
		/* Its four registers erase and lock as one. */
		.otp = { 0, 1024, 1, 10 },
		.time = { MS(45, 300), MS(150, 700), MS(250, 1200),
			  MS(1250, 3500), { 700, 3000 }, MS(5, 40) },
	}, {
		.name = "GD25LQ128D", .id = { 0xc8, 0x60, 0x18 },
		.flags = GD_ID_FIXES_LAYOUT | GD_HAS_WRAP | GD_OTP_MAY_BE_HALF,
		.size = SZ_16M, .layout = &gd25l_layout,
		.bp_unit = SZ_256K, .bp_used = 7,
		.max_mhz = 120, .read_mhz = 80,
		.suspend_op = 0x75, .resume_op = 0x7a, .resume_us = 100,
		.uid = GD_UID_4BH, .otp = { 0x1000, 1024, 3, 11 },
		.time = { MS(70, 500), MS(160, 1500), MS(300, 3000),
			  MS(50000, 150000), { 500, 4000 }, MS(5, 30) },
	}, {
		.name = "GD25Q256E", .id = { 0xc8, 0x40, 0x19 },
		.flags = GD_SFDP_LATER | GD_CORE_NEEDS_SFDP | GD_HAS_WRAP,
		.size = SZ_32M, .layout = &gd25q256_layout,
		.bp_unit = SZ_64K, .bp_used = 15,
		.max_mhz = 133, .read_mhz = 80, .io_mhz = 104,
		.suspend_op = 0x75, .resume_op = 0x7a, .resume_us = 100,
		.uid = GD_UID_4BH, .otp = { 0x1000, 2048, 3, 11 },
		.time = { MS(30, 800), MS(120, 1600), MS(150, 3000),
			  MS(70000, 400000), { 250, 2400 }, MS(5, 20) },
	}, {
		.name = "GM25VQ64C", .id = { 0x20, 0x70, 0x17 },
		.flags = GD_ID_FIXES_LAYOUT | GD_BP_FRACTIONS,
		.size = SZ_8M, .layout = &gm25vq_layout,
		.bp_unit = SZ_64K, .bp_used = 15,
		.max_mhz = 104, .read_mhz = 83,
		.suspend_op = 0xb0, .resume_op = 0x30, .resume_us = 1000,
		.uid = GD_UID_SFDP, .otp = { 0x7ff000, 512, 1, 31 },
		.time = { MS(40, 300), MS(200, 1000), MS(300, 2000),
			  MS(30000, 100000), { 500, 3000 }, MS(10, 50) },
	},

	/* Where max_mhz is 80, that is the limit of 9Fh, which the core sends at full speed. */
	{
		.name = "GD25Q16C", .id = { 0xc8, 0x40, 0x15 },
		.flags = GD_SFDP_VENDOR | GD_BP_6_IS_ALL,
		.size = SZ_2M, .layout = &gd25vq_layout,
		.bp_unit = SZ_64K, .bp_used = 7,
		.max_mhz = 80, .read_mhz = 60, .io_mhz = 60,
		.suspend_op = 0x75, .resume_op = 0x7a, .resume_us = 100,
		.uid = GD_UID_4BH, .otp = { 0, 1024, 1, 10 },
		.time = { MS(45, 500), MS(150, 2000), MS(250, 4000),
			  MS(7000, 40000), { 600, 6000 }, MS(5, 40) },
	}, {
		.name = "GD25Q32C", .id = { 0xc8, 0x40, 0x16 },
		.flags = GD_SFDP_VENDOR | GD_HAS_WRAP | GD_CHIP_ERASE_NO_CMP,
		.size = SZ_4M, .layout = &gd25qc_layout,
		.bp_unit = SZ_64K, .bp_used = 7,
		.max_mhz = 120, .read_mhz = 80, .io_mhz = 80,
		.resume_op = 0x7a,
		.otp = { 0x1000, 1024, 3, 11 },
		.time = { MS(50, 300), MS(150, 1600), MS(250, 2000),
			  MS(15000, 30000), { 600, 2400 }, MS(5, 30) },
	}, {
		.name = "GD25Q64C", .id = { 0xc8, 0x40, 0x17 },
		.flags = GD_SFDP_VENDOR | GD_HAS_WRAP,
		.size = SZ_8M, .layout = &gd25qc_layout,
		.bp_unit = SZ_128K, .bp_used = 7,
		.max_mhz = 80, .read_mhz = 60, .io_mhz = 60,
		.suspend_op = 0x75, .resume_op = 0x7a, .resume_us = 100,
		.uid = GD_UID_4BH, .otp = { 0x1000, 1024, 3, 11 },
		.time = { MS(50, 500), MS(150, 2000), MS(200, 4000),
			  MS(25000, 160000), { 600, 6000 }, MS(5, 40) },
	}, {
		.name = "GD25Q127C", .id = { 0xc8, 0x40, 0x18 },
		.flags = GD_SFDP_VENDOR | GD_SFDP_NO_QPI | GD_HAS_WRAP,
		.size = SZ_16M, .layout = &gd25q127c_layout,
		.bp_unit = SZ_256K, .bp_used = 7,
		.max_mhz = 80, .read_mhz = 60,
		.suspend_op = 0x75, .resume_op = 0x7a, .resume_us = 100,
		.uid = GD_UID_4BH, .otp = { 0x1000, 1024, 3, 11 },
		.time = { MS(50, 500), MS(160, 2500), MS(300, 4000),
			  MS(50000, 180000), { 500, 4000 }, MS(5, 30) },
		.low_power_time = gd25q127c_low_power_time,
	}, {
		.name = "GD25Q128C", .id = { 0xc8, 0x40, 0x18 },
		.flags = GD_SFDP_VENDOR | GD_SFDP_QPI | GD_HAS_WRAP | GD_CHIP_ERASE_NO_CMP |
			 GD_HAS_TPUW,
		.size = SZ_16M, .layout = &gd25q128c_layout,
		.bp_unit = SZ_256K, .bp_used = 7,
		.max_mhz = 80, .read_mhz = 80,
		.resume_op = 0x7a,
		.otp = { 0x1000, 512, 3, 11 },
		.time = { MS(50, 400), MS(200, 1000), MS(300, 1200),
			  MS(60000, 120000), { 600, 2400 }, MS(5, 30) },
	},
	GD25QE("GD25Q32E", 0x16, SZ_4M, SZ_64K, 12000, 60000),
	GD25QE("GD25Q64E", 0x17, SZ_8M, SZ_128K, 25000, 120000),
	GD25QE("GD25Q128E", 0x18, SZ_16M, SZ_256K, 50000, 200000),

	GD25LQ("GD25LQ32D", 0x16, SZ_4M, SZ_64K, 10000, 0, 120),
	GD25LQ("GD25LQ32E", 0x16, SZ_4M, SZ_64K, 10000, GD_SFDP_LATER, 133),
	GD25LQ("GD25LQ64C", 0x17, SZ_8M, SZ_128K, 20000, 0, 120),
	GD25LQ("GD25LQ64E", 0x17, SZ_8M, SZ_128K, 20000, GD_SFDP_LATER, 133),
	GD25LQ("GD25LQ128E", 0x18, SZ_16M, SZ_256K, 40000, GD_SFDP_LATER, 133),
};

/*
 * Steps through the parts with the JEDEC ID @id, starting from NULL.
 * Return: the one after @part, or NULL.
 */
const struct gd_part *gd_part_next(const u8 *id, const struct gd_part *part)
{
	for (part = part ? part + 1 : gd_parts; part < gd_parts + ARRAY_SIZE(gd_parts); part++)
		if (!memcmp(part->id, id, sizeof(part->id)))
			return part;

	return NULL;
}
