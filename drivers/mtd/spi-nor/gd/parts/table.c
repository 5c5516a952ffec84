// SPDX-License-Identifier: GPL-2.0
/*
 * The table of parts, and the layouts of their status registers. The values are from the
 * datasheets, unless a comment says otherwise. parts.h explains each member.
 *
 * BIT(n) is the status bit that GigaDevice's datasheets call Sn. Most parts have these
 * first two registers, and the comment on each layout says how it differs:
 *
 *   SR1   S7    S6    S5    S4    S3    S2    S1    S0
 *         SRP0  BP4   BP3   BP2   BP1   BP0   WEL   WIP
 *
 *   SR2   S15   S14   S13   S12   S11   S10   S9    S8
 *         SUS1  CMP   LB3   LB2   LB1   SUS2  QE    SRP1
 *
 * BP4 chooses sectors or blocks, and BP3 the bottom or the top. LB1 to LB3 lock the OTP
 * regions for good. SUS1 and SUS2 show a suspended job.
 */
#include <linux/kernel.h>
#include <linux/sizes.h>
#include <linux/string.h>

#include "parts.h"

/*
 * The parts with two registers and one command, 01h, that writes both. If 01h gets only one
 * byte, these parts clear CMP and QE, so the driver always sends both bytes.
 */
#define GD_TWO_REGISTERS						\
	.read_op = { 0x05, 0x35 },					\
	.write_op = { 0x01 },						\
	.two_byte_01h = true, .resume_op = 0x7a,			\
	.config = BIT(14) | BIT(9) | GENMASK(7, 2),			\
	.bp = GENMASK(4, 2), .bottom = BIT(5), .sectors = BIT(6),	\
	.cmp = BIT(14), .srp1 = BIT(8), .qe = BIT(9)

/* GD25VQ20C and GD25Q16C. They have just one OTP lock, in S10, and S13 is HPF. */
static const struct gd_layout gd25vq_layout = {
	GD_TWO_REGISTERS,
	.one_way = BIT(10),
	.hpf = BIT(13),
	.suspended = BIT(15),
};

/* The GD25LE and GD25LQ parts. */
static const struct gd_layout gd25l_layout = {
	GD_TWO_REGISTERS,
	.one_way = GENMASK(13, 11),
	.suspended = BIT(15) | BIT(10),
};

/*
 * GD25Q32 to GD25Q128 have three registers, each with a write command of its own. They
 * differ only in SR3. @sr3_config names the settings in SR3 other than the drive strength.
 */
#define GD25Q_LAYOUT(sr3_config)					\
	.read_op = { 0x05, 0x35, 0x15 },				\
	.write_op = { 0x01, 0x31, 0x11 }, .resume_op = 0x7a,		\
	.config = (sr3_config) | GENMASK(22, 21) | BIT(14) | BIT(9) |	\
		  GENMASK(7, 2),					\
	.one_way = GENMASK(13, 11),					\
	.bp = GENMASK(4, 2), .bottom = BIT(5), .sectors = BIT(6),	\
	.cmp = BIT(14), .srp1 = BIT(8), .qe = BIT(9),			\
	.suspended = BIT(15) | BIT(10),					\
	.drive = GENMASK(22, 21), .drive_percent = { "100", "75", "50", "25" }

/* GD25Q32C and GD25Q64C. */
static const struct gd_layout gd25qc_layout = {
	GD25Q_LAYOUT(0), .hpf = BIT(20),
};

/* On these two parts, S23 chooses whether a pin is HOLD# or RESET#. Only S18 differs. */
static const struct gd_layout gd25q127c_layout = {
	GD25Q_LAYOUT(BIT(23) | BIT(18)), .lpe = BIT(18),
};

static const struct gd_layout gd25q128c_layout = {
	GD25Q_LAYOUT(BIT(23) | BIT(18)), .wps = BIT(18),
};

/*
 * GD25Q32E, GD25Q64E and GD25Q128E. On GD25Q128E, S23 chooses whether a pin is HOLD# or
 * RESET#, and so must be kept. On the other two it is reserved, and is written back as
 * read.
 */
static const struct gd_layout gd25qe_layout = {
	GD25Q_LAYOUT(BIT(23) | BIT(16)), .dc = BIT(16),
};

/*
 * GD25Q256E has four BP bits for the size, and can neither count in sectors nor invert the
 * range. SRP1 is in S14, where the others have CMP, and S8 shows the address mode.
 *
 * Its datasheet has no command that clears the error flags. But vendors' drivers send 30h
 * to GD25Q256D, which has the same ID. So we send it after any failure.
 */
static const struct gd_layout gd25q256_layout = {
	.read_op = { 0x05, 0x35, 0x15 },
	.write_op = { 0x01, 0x31, 0x11 },
	.clear_errors_op = 0x30, .resume_op = 0x7a,
	.config = GENMASK(23, 20) | GENMASK(17, 16) | BIT(9) | GENMASK(7, 2),
	.one_way = GENMASK(13, 11),
	.bp = GENMASK(5, 2), .bottom = BIT(6),
	.srp1 = BIT(14), .qe = BIT(9),
	.dc = BIT(16),
	.ads = BIT(8), .adp = BIT(20),
	.suspended = BIT(15) | BIT(10),
	.program_error = BIT(18), .erase_error = BIT(19),
	.drive = GENMASK(22, 21), .drive_percent = { "100", "75", "50", "25" },
};

/*
 * GM25VQ64C has little in common with the others. It has no QE, CMP or SRP1, its SR2 is
 * read-only, and its SR3 is volatile. In OTP mode, 05h and 01h reach a fourth register
 * instead of SR1. That register holds five one-way bits: from bit 31 down, the OTP lock,
 * WXDIS, the choice of HOLD# or RESET#, the size of the boot lock, and TB.
 */
static const struct gd_layout gm25vq_layout = {
	.read_op = { 0x05, 0x09, 0x95, 0x05 },
	.write_op = { 0x01, 0x00, 0xc0, 0x01 },
	.resume_op = 0x30,
	.config = GENMASK(21, 18) | GENMASK(7, 2),
	.never_stored = GENMASK(21, 18),
	.one_way = GENMASK(31, 27),
	.one_way_live = GENMASK(30, 27),
	.bp = GENMASK(5, 2), .bottom = BIT(27),
	.boot_lock = BIT(6), .boot_sector = BIT(28),
	.wxdis = BIT(30),
	.dummy = GENMASK(21, 20),
	.suspended = GENMASK(11, 10),
	.program_error = BIT(13), .erase_error = BIT(14),
	.drive = GENMASK(19, 18), .drive_percent = { "100", "67", "50", "33" },
};

/*
 * In the rows below, @capacity is the last byte of the JEDEC ID. The four numbers of .otp
 * are the address of the first region, the size of a region, the number of regions, and the
 * status bit that locks the first region.
 */

#define GD25LE(_name, capacity, _size, _bp_used) {				\
	.name = (_name), .id = { 0xc8, 0x60, (capacity) },			\
	.flags = GD_HAS_WRAP | GD_HAS_UID,					\
	.size = (_size), .layout = &gd25l_layout,				\
	.bp_unit_kib = 64, .bp_used = (_bp_used),				\
	.max_mhz = 104, .read_mhz = 80,						\
	.otp = { 0x1000, 512, 3, 11 },						\
}

#define GD25QE(_name, capacity, _size, unit_kib) {				\
	.name = (_name), .id = { 0xc8, 0x40, (capacity) },			\
	.flags = GD_SFDP_LATER | GD_SFDP_VENDOR | GD_HAS_WRAP |			\
		 GD_CLOCK_NEEDS_DC | GD_HAS_UID,				\
	.size = (_size), .layout = &gd25qe_layout,				\
	.bp_unit_kib = (unit_kib), .bp_used = 7,				\
	.max_mhz = 133, .read_mhz = 80, .io_mhz = 104,				\
	.otp = { 0x1000, 1024, 3, 11 },						\
}

/*
 * We have no datasheets for these parts, so the values are from flashrom's and ufprog's
 * tables. @generation is GD_SFDP_LATER for the E generation, and 0 for the older ones.
 */
#define GD25LQ(_name, capacity, _size, unit_kib, generation, mhz) {		\
	.name = (_name), .id = { 0xc8, 0x60, (capacity) },			\
	.flags = (generation) | GD_SFDP_VENDOR | GD_NO_SUSPEND | GD_HAS_WRAP,	\
	.size = (_size), .layout = &gd25l_layout,				\
	.bp_unit_kib = (unit_kib), .bp_used = 7,				\
	.max_mhz = (mhz),							\
}

static const struct gd_part gd_parts[] = {
	GD25LE("GD25LE05C", 0x10, SZ_64K, 3),
	GD25LE("GD25LE10C", 0x11, SZ_128K, 3),
	GD25LE("GD25LE20C", 0x12, SZ_256K, 3),
	GD25LE("GD25LE40C", 0x13, SZ_512K, 7),
	{
		.name = "GD25VQ20C", .id = { 0xc8, 0x42, 0x12 },
		.flags = GD_HAS_WRAP,
		.size = SZ_256K, .layout = &gd25vq_layout,
		.bp_unit_kib = 64, .bp_used = 3,
		/*
		 * From 3.0 V up the chip allows 80 MHz outside high performance mode. The
		 * driver does not know the supply voltage, so io_mhz is the lower limit.
		 */
		.max_mhz = 104, .read_mhz = 60, .io_mhz = 60,
		/* Its four 256-byte registers are erased and locked together, as one region. */
		.otp = { 0, 1024, 1, 10 },
	}, {
		.name = "GD25LQ128D", .id = { 0xc8, 0x60, 0x18 },
		.flags = GD_ID_FIXES_LAYOUT | GD_HAS_WRAP | GD_OTP_MAY_BE_HALF | GD_HAS_UID,
		.size = SZ_16M, .layout = &gd25l_layout,
		.bp_unit_kib = 256, .bp_used = 7,
		.max_mhz = 120, .read_mhz = 80,
		.otp = { 0x1000, 1024, 3, 11 },
	}, {
		.name = "GD25Q256E", .id = { 0xc8, 0x40, 0x19 },
		.flags = GD_SFDP_LATER | GD_HAS_WRAP | GD_HAS_UID,
		.size = SZ_32M, .layout = &gd25q256_layout,
		.bp_unit_kib = 64, .bp_used = 15,
		.max_mhz = 133, .read_mhz = 80, .io_mhz = 104,
		.otp = { 0x1000, 2048, 3, 11 },
	}, {
		.name = "GM25VQ64C", .id = { 0x20, 0x70, 0x17 },
		.flags = GD_ID_FIXES_LAYOUT | GD_BP_FRACTIONS | GD_HAS_UID,
		.size = SZ_8M, .layout = &gm25vq_layout,
		.bp_unit_kib = 64, .bp_used = 15,
		.max_mhz = 104, .read_mhz = 83,
		.otp = { 0x7ff000, 512, 1, 31 },
	},

	/*
	 * In the next five rows, a max_mhz of 80 is the limit of Read ID (9Fh). Other
	 * commands may go faster, but the core sends 9Fh at the full bus clock.
	 *
	 * The datasheets of GD25Q32C and GD25Q128C have no Read Unique ID (4Bh). They still
	 * get GD_HAS_UID, because a real GD25Q32C is known to answer it, and ufprog's table
	 * lists it for both.
	 */
	{
		.name = "GD25Q16C", .id = { 0xc8, 0x40, 0x15 },
		.flags = GD_SFDP_VENDOR | GD_BP_6_IS_ALL | GD_HAS_UID,
		.size = SZ_2M, .layout = &gd25vq_layout,
		.bp_unit_kib = 64, .bp_used = 7,
		.max_mhz = 80, .read_mhz = 60, .io_mhz = 60,
		.otp = { 0, 1024, 1, 10 },
	}, {
		.name = "GD25Q32C", .id = { 0xc8, 0x40, 0x16 },
		.flags = GD_SFDP_VENDOR | GD_HAS_WRAP | GD_CHIP_ERASE_NO_CMP | GD_HAS_UID |
			 GD_NO_SUSPEND,
		.size = SZ_4M, .layout = &gd25qc_layout,
		.bp_unit_kib = 64, .bp_used = 7,
		.max_mhz = 120, .read_mhz = 80, .io_mhz = 80,
		.otp = { 0x1000, 1024, 3, 11 },
	}, {
		.name = "GD25Q64C", .id = { 0xc8, 0x40, 0x17 },
		.flags = GD_SFDP_VENDOR | GD_HAS_WRAP | GD_HAS_UID,
		.size = SZ_8M, .layout = &gd25qc_layout,
		.bp_unit_kib = 128, .bp_used = 7,
		.max_mhz = 80, .read_mhz = 60, .io_mhz = 60,
		.otp = { 0x1000, 1024, 3, 11 },
	}, {
		.name = "GD25Q127C", .id = { 0xc8, 0x40, 0x18 },
		.flags = GD_SFDP_VENDOR | GD_SFDP_NO_QPI | GD_HAS_WRAP | GD_HAS_UID,
		.size = SZ_16M, .layout = &gd25q127c_layout,
		.bp_unit_kib = 256, .bp_used = 7,
		.max_mhz = 80, .read_mhz = 60,
		.otp = { 0x1000, 1024, 3, 11 },
	}, {
		.name = "GD25Q128C", .id = { 0xc8, 0x40, 0x18 },
		.flags = GD_SFDP_VENDOR | GD_SFDP_QPI | GD_HAS_WRAP | GD_CHIP_ERASE_NO_CMP |
			 GD_HAS_TPUW | GD_HAS_UID | GD_NO_SUSPEND,
		.size = SZ_16M, .layout = &gd25q128c_layout,
		.bp_unit_kib = 256, .bp_used = 7,
		.max_mhz = 80, .read_mhz = 80,
		.otp = { 0x1000, 512, 3, 11 },
	},
	GD25QE("GD25Q32E", 0x16, SZ_4M, 64),
	GD25QE("GD25Q64E", 0x17, SZ_8M, 128),
	GD25QE("GD25Q128E", 0x18, SZ_16M, 256),

	GD25LQ("GD25LQ32D", 0x16, SZ_4M, 64, 0, 120),
	GD25LQ("GD25LQ32E", 0x16, SZ_4M, 64, GD_SFDP_LATER, 133),
	GD25LQ("GD25LQ64C", 0x17, SZ_8M, 128, 0, 120),
	GD25LQ("GD25LQ64E", 0x17, SZ_8M, 128, GD_SFDP_LATER, 133),
	GD25LQ("GD25LQ128E", 0x18, SZ_16M, 256, GD_SFDP_LATER, 133),
};

/*
 * Steps through the rows with the JEDEC ID @id. Returns the first one if @part is NULL, or
 * else the one after @part. Returns NULL if there are no more.
 */
const struct gd_part *gd_part_next(const u8 *id, const struct gd_part *part)
{
	for (part = part ? part + 1 : gd_parts; part < gd_parts + ARRAY_SIZE(gd_parts); part++)
		if (!memcmp(part->id, id, sizeof(part->id)))
			return part;

	return NULL;
}
