// SPDX-License-Identifier: GPL-2.0
/*
 * Builds the SFDP data of each part: the tables in which a chip describes itself (JESD216),
 * and which the host reads with 5Ah. They begin with a header that lists the tables. The
 * basic table gives the size and the read and erase commands, and most parts add a table of
 * GigaDevice's own.
 *
 * Each gdsim_sfdp_*() function fills in a buffer that starts as all FFh.
 */
#include "model.h"

/*
 * The addresses of the basic table, of its words counted from 1, and of the 4-byte opcode
 * table.
 */
#define BASIC		0x30
#define DWORD(n)	(BASIC + 4 * ((n) - 1))
#define FOUR_BYTE	0xc0

static void put(u8 *sfdp, unsigned int addr, u32 value)
{
	int i;

	for (i = 0; i < 4; i++)
		sfdp[addr + i] = value >> (8 * i);
}

/*
 * Lists a table of revision 1.@minor at @addr as entry @index of the header, and makes that
 * the last entry.
 */
static void add_table(u8 *sfdp, unsigned int index, u8 id, u8 minor, u8 dwords, u8 addr)
{
	put(sfdp, 8 + 8 * index, dwords << 24 | 0x010000 | minor << 8 | id);
	put(sfdp, 12 + 8 * index, 0xff000000 | addr);
	sfdp[6] = index;
}

/* The header and the basic table of revision 1.0, as GigaDevice's datasheets print them. */
static void basic_table(const struct gdsim_model *model, u8 *sfdp)
{
	put(sfdp, 0, 0x50444653);
	put(sfdp, 4, 0xff000100);
	add_table(sfdp, 0, 0x00, 0, 9, BASIC);
	put(sfdp, DWORD(1), 0xfff120e5);
	put(sfdp, DWORD(2), model->size * 8 - 1);
	put(sfdp, DWORD(3), 0x6b08eb44);
	put(sfdp, DWORD(4), 0xbb423b08);
	put(sfdp, DWORD(5), 0xffffffee);
	put(sfdp, DWORD(6), 0xff00ffff);
	put(sfdp, DWORD(7), 0xff00ffff);
	put(sfdp, DWORD(8), 0x520f200c);
	put(sfdp, DWORD(9), 0xff00d810);
}

/* GigaDevice's own table. The supply range is in millivolts as BCD, so 0x2700 is 2.7 V. */
static void vendor_table(u8 *sfdp, u8 addr, u16 min_mv_bcd, u16 max_mv_bcd)
{
	add_table(sfdp, 1, 0xc8, 0, 3, addr);
	put(sfdp, addr, min_mv_bcd << 16 | max_mv_bcd);
	put(sfdp, addr + 4, 0x6477f99e);
	put(sfdp, addr + 8, 0xffffebfc);
}

/*
 * Extends the basic table to the 16 words of JESD216B. @qer says how to set QE. @dword16
 * says how to reset the chip, enter 4-byte mode and write volatile status. The times of
 * programs and erases stay unset unless add_times() follows.
 */
static void revision_b(u8 *sfdp, u8 qer, u32 dword16)
{
	sfdp[4] = 6;
	add_table(sfdp, 0, 0x00, 6, 16, BASIC);
	put(sfdp, DWORD(11), 0xffffff8f);	/* 256-byte pages */
	put(sfdp, DWORD(13), 0x757a757a);	/* suspend and resume */
	put(sfdp, DWORD(15), qer << 20);
	put(sfdp, DWORD(16), dword16);
}

void gdsim_sfdp_vq(const struct gdsim_model *model, u8 *sfdp)
{
	basic_table(model, sfdp);
	vendor_table(sfdp, 0x60, 0x2300, 0x3600);
}

void gdsim_sfdp_le(const struct gdsim_model *model, u8 *sfdp)
{
	basic_table(model, sfdp);
	vendor_table(sfdp, 0x60, 0x1650, 0x2100);
}

/*
 * Announces EBh as a 4-4-4 read. @clocks has the mode clocks in bits 7-5, and the wait
 * states below.
 */
static void qpi_read(u8 *sfdp, u8 clocks)
{
	put(sfdp, DWORD(5), 0xfffffffe);
	put(sfdp, DWORD(7), 0xeb00ffff | clocks << 16);
}

void gdsim_sfdp_lq128d(const struct gdsim_model *model, u8 *sfdp)
{
	basic_table(model, sfdp);
	qpi_read(sfdp, 0x44);
	vendor_table(sfdp, 0x60, 0x1650, 0x2000);
}

/*
 * GM25VQ64C's table gives 1Fh wait states for EBh, whose real number depends on SR3. It
 * also denies the 1-1-4 read, 6Bh, which works.
 */
void gdsim_sfdp_gm(const struct gdsim_model *model, u8 *sfdp)
{
	basic_table(model, sfdp);
	put(sfdp, DWORD(1), 0xffb120ed);
	put(sfdp, DWORD(3), 0x6b00eb5f);
	put(sfdp, DWORD(4), 0xbb043b08);
	qpi_read(sfdp, 0x5f);
}

void gdsim_sfdp_q32c(const struct gdsim_model *model, u8 *sfdp)
{
	basic_table(model, sfdp);
	vendor_table(sfdp, 0x60, 0x2700, 0x3600);
}

void gdsim_sfdp_q16c(const struct gdsim_model *model, u8 *sfdp)
{
	gdsim_sfdp_q32c(model, sfdp);
	put(sfdp, 0x64, 0x64ff799e);	/* it has no wrapping read */
}

void gdsim_sfdp_q127c(const struct gdsim_model *model, u8 *sfdp)
{
	gdsim_sfdp_q32c(model, sfdp);
	put(sfdp, DWORD(7), 0xeb00ffff);
	put(sfdp, 0x64, 0x6477f99f);	/* it has a reset pin */
}

void gdsim_sfdp_q128c(const struct gdsim_model *model, u8 *sfdp)
{
	gdsim_sfdp_q127c(model, sfdp);
	qpi_read(sfdp, 0x44);
	put(sfdp, 0x68, 0xffffe8d9);	/* it has block locks */
}

/*
 * No datasheet prints the tables below. They are composed from what is known of each part,
 * and are not dumps of real chips.
 */

/*
 * Encodes a time as JESD216B does. The low five bits are a count of 1 to 32, less one. The
 * bits above are the index in @units_us of the unit that is counted.
 */
static u32 time_field(u32 us, const u32 *units_us)
{
	u32 unit = 0;

	while (us > 32 * units_us[unit])
		unit++;

	return unit << 5 | ((us + units_us[unit] / 2) / units_us[unit] - 1);
}

/*
 * Adds the model's typical times. The starting values of the two words say that an erase
 * takes at most 12 times its typical time, that a program takes at most 8 times, and that a
 * page has 256 bytes.
 */
static void add_times(const struct gdsim_model *model, u8 *sfdp)
{
	static const u32 erase_units[] = { 1000, 16000, 128000, 1000000 };
	static const u32 chip_units[] = { 16000, 256000, 4000000, 64000000 };
	static const u32 page_units[] = { 8, 64 };
	const u32 *us = model->times->typical_us;
	u32 erases = 5, programs = 0x83;

	erases |= time_field(us[GDSIM_ERASE_4K], erase_units) << 4;
	erases |= time_field(us[GDSIM_ERASE_32K], erase_units) << 11;
	erases |= time_field(us[GDSIM_ERASE_64K], erase_units) << 18;
	programs |= time_field(us[GDSIM_PROGRAM], page_units) << 8;
	programs |= time_field(us[GDSIM_ERASE_CHIP], chip_units) << 24;
	put(sfdp, DWORD(10), erases);
	put(sfdp, DWORD(11), programs);
}

void gdsim_sfdp_lq_e(const struct gdsim_model *model, u8 *sfdp)
{
	basic_table(model, sfdp);
	qpi_read(sfdp, 0x44);
	revision_b(sfdp, 1, 0x00001008);
	add_times(model, sfdp);
	vendor_table(sfdp, 0x90, 0x1650, 0x2000);
}

void gdsim_sfdp_q_e(const struct gdsim_model *model, u8 *sfdp)
{
	basic_table(model, sfdp);
	revision_b(sfdp, 6, 0x00001008);
	vendor_table(sfdp, 0x90, 0x2700, 0x3600);
}

void gdsim_sfdp_q16e(const struct gdsim_model *model, u8 *sfdp)
{
	gdsim_sfdp_q_e(model, sfdp);
	put(sfdp, DWORD(15), 1 << 20);	/* QER 1: set QE with a two-byte 01h */
}

/* Another maker's chip with a GigaDevice ID. It lacks GigaDevice's own table. */
void gdsim_sfdp_clone(const struct gdsim_model *model, u8 *sfdp)
{
	basic_table(model, sfdp);
}

void gdsim_sfdp_q256c(const struct gdsim_model *model, u8 *sfdp)
{
	basic_table(model, sfdp);
	put(sfdp, DWORD(1), 0xfff320e5);	/* three or four address bytes */
}

/*
 * QER 6 means that QE is S9, which 35h reads and 31h writes. That is what the datasheet
 * describes. The third table lists the opcodes that always take four address bytes.
 */
void gdsim_sfdp_q256e(const struct gdsim_model *model, u8 *sfdp)
{
	gdsim_sfdp_q256c(model, sfdp);
	revision_b(sfdp, 6, 0x01005008);	/* it has B7h and E9h, 66h and 99h, and 50h */
	vendor_table(sfdp, 0x90, 0x2700, 0x3600);
	add_table(sfdp, 2, 0x84, 0, 2, FOUR_BYTE);
	put(sfdp, FOUR_BYTE, 0xfff00eff);
	put(sfdp, FOUR_BYTE + 4, 0xffdc5c21);
}
