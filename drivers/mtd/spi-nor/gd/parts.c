// SPDX-License-Identifier: GPL-2.0
/* The parts, from their datasheets. */
#include <linux/array_size.h>
#include <linux/sizes.h>
#include <linux/string.h>

#include "part.h"

/* A one-byte 01h clears CMP and QE on these, so SR2 always goes along. */
#define GD_WIDE_LAYOUT							\
	.read_op = { 0x05, 0x35 },					\
	.write_op = { 0x01 },						\
	.wide_write = true,						\
	.config = BIT(14) | BIT(9) | GENMASK(7, 2),			\
	.bp = GENMASK(4, 2), .bottom = BIT(5), .sectors = BIT(6),	\
	.cmp = BIT(14), .srp1 = BIT(8), .qe = BIT(9)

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

static const struct gd_layout gd25q256_layout = {
	.read_op = { 0x05, 0x35, 0x15 },
	.write_op = { 0x01, 0x31, 0x11 },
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
	.flags = GD_HAS_WRAP | GD_HAS_RYBY,					\
	.size = (_size), .layout = &gd25l_layout,				\
	.bp_unit = SZ_64K, .bp_used = (_bp_used),				\
	.max_mhz = 104, .read_mhz = 80,						\
	.suspend_op = 0x75, .resume_op = 0x7a, .resume_us = 100,		\
	.uid = GD_UID_4BH, .otp = { 0x1000, 0x1000, 512, 3, 11 },		\
	.time = { MS(40, 400), MS(150, 1800), MS(180, 3200),			\
		  MS(chip_typ, chip_max), { 700, 4000 }, MS(1, 25) },		\
}

static const struct gd_part gd_parts[] = {
	GD25LE("GD25LE05C", 0x10, SZ_64K, 3, 200, 1500),
	GD25LE("GD25LE10C", 0x11, SZ_128K, 3, 400, 1500),
	GD25LE("GD25LE20C", 0x12, SZ_256K, 3, 800, 3000),
	GD25LE("GD25LE40C", 0x13, SZ_512K, 7, 1250, 6000),
	{
		.name = "GD25VQ20C", .id = { 0xc8, 0x42, 0x12 },
		.flags = GD_HAS_WRAP,
		.size = SZ_256K, .layout = &gd25vq_layout,
		.bp_unit = SZ_64K, .bp_used = 3,
		/* 80 MHz without A3h needs 3.0 V, and we do not know the supply. */
		.max_mhz = 104, .read_mhz = 60, .io_mhz = 60,
		/* The datasheet gives no tRS; this is that of its siblings. */
		.suspend_op = 0x75, .resume_op = 0x7a, .resume_us = 100,
		/* Its four registers erase and lock as one. */
		.otp = { 0, 0, 1024, 1, 10 },
		.time = { MS(45, 300), MS(150, 700), MS(250, 1200),
			  MS(1250, 3500), { 700, 3000 }, MS(5, 40) },
	}, {
		.name = "GD25LQ128D", .id = { 0xc8, 0x60, 0x18 },
		.flags = GD_ID_FIXES_LAYOUT | GD_HAS_WRAP,
		.size = SZ_16M, .layout = &gd25l_layout,
		.bp_unit = SZ_256K, .bp_used = 7,
		.max_mhz = 120, .read_mhz = 80,
		.suspend_op = 0x75, .resume_op = 0x7a, .resume_us = 100,
		.uid = GD_UID_4BH, .otp = { 0x1000, 0x1000, 1024, 3, 11 },
		.time = { MS(70, 500), MS(160, 1500), MS(300, 3000),
			  MS(50000, 150000), { 500, 4000 }, MS(5, 30) },
	}, {
		.name = "GD25Q256E", .id = { 0xc8, 0x40, 0x19 },
		.flags = GD_SFDP_REV_B | GD_HAS_WRAP,
		.size = SZ_32M, .layout = &gd25q256_layout,
		.bp_unit = SZ_64K, .bp_used = 15,
		.max_mhz = 133, .read_mhz = 80, .io_mhz = 104,
		.suspend_op = 0x75, .resume_op = 0x7a, .resume_us = 100,
		.uid = GD_UID_4BH, .otp = { 0x1000, 0x1000, 2048, 3, 11 },
		.time = { MS(30, 800), MS(120, 1600), MS(150, 3000),
			  MS(70000, 400000), { 250, 2400 }, MS(5, 20) },
	}, {
		.name = "GM25VQ64C", .id = { 0x20, 0x70, 0x17 },
		.flags = GD_ID_FIXES_LAYOUT | GD_BP_FRACTIONS,
		.size = SZ_8M, .layout = &gm25vq_layout,
		.bp_unit = SZ_64K, .bp_used = 15,
		.max_mhz = 104, .read_mhz = 83,
		.suspend_op = 0xb0, .resume_op = 0x30, .resume_us = 1000,
		.uid = GD_UID_SFDP, .otp = { 0x7ff000, 0, 512, 1, 31 },
		.time = { MS(40, 300), MS(200, 1000), MS(300, 2000),
			  MS(30000, 100000), { 500, 3000 }, MS(10, 50) },
	},
};

const struct gd_part *gd_part_find(const u8 *id)
{
	const struct gd_part *part;

	for (part = gd_parts; part < gd_parts + ARRAY_SIZE(gd_parts); part++)
		if (!memcmp(part->id, id, sizeof(part->id)))
			return part;

	return NULL;
}
EXPORT_SYMBOL_FOR_GD_TESTS(gd_part_find);
