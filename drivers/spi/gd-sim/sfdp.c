// SPDX-License-Identifier: GPL-2.0
/* The SFDP tables. Each function fills in a buffer that starts as all FFh. */
#include <linux/unaligned.h>

#include "model.h"

#define BASIC		0x30
#define DWORD(n)	(BASIC + 4 * ((n) - 1))
#define FOUR_BYTE	0xc0

static void put(u8 *sfdp, unsigned int addr, u32 value)
{
	put_unaligned_le32(value, sfdp + addr);
}

static void add_table(u8 *sfdp, unsigned int index, u8 id, u8 minor, u8 dwords, u8 addr)
{
	put(sfdp, 8 + 8 * index, dwords << 24 | 0x010000 | minor << 8 | id);
	put(sfdp, 12 + 8 * index, 0xff000000 | addr);
	sfdp[6] = index;
}

/* Revision 1.0 as the three GigaDevice datasheets that print a table have it. */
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

static void vendor_table(u8 *sfdp, u8 addr, u16 min_mv_bcd, u16 max_mv_bcd)
{
	add_table(sfdp, 1, 0xc8, 0, 3, addr);
	put(sfdp, addr, min_mv_bcd << 16 | max_mv_bcd);
	put(sfdp, addr + 4, 0x6477f99e);
	put(sfdp, addr + 8, 0xffffebfc);
}

/* What JESD216B adds. The kernel reads none of the times, which stay unset. */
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

void gdsim_sfdp_gm(const struct gdsim_model *model, u8 *sfdp)
{
	basic_table(model, sfdp);
	put(sfdp, DWORD(1), 0xffb120ed);
	put(sfdp, DWORD(3), 0x6b00eb5f);
	put(sfdp, DWORD(4), 0xbb043b08);
	qpi_read(sfdp, 0x5f);
}

/* The remaining tables are composed from known facts, not read from a chip. */

void gdsim_sfdp_lq128e(const struct gdsim_model *model, u8 *sfdp)
{
	basic_table(model, sfdp);
	qpi_read(sfdp, 0x44);
	revision_b(sfdp, 1, 0x00001008);
	vendor_table(sfdp, 0x90, 0x1650, 0x2000);
}

void gdsim_sfdp_q256c(const struct gdsim_model *model, u8 *sfdp)
{
	basic_table(model, sfdp);
	put(sfdp, DWORD(1), 0xfff320e5);	/* three or four address bytes */
}

/* QER 6 is "35h reads and 31h writes S9", as the datasheet describes it. */
void gdsim_sfdp_q256e(const struct gdsim_model *model, u8 *sfdp)
{
	gdsim_sfdp_q256c(model, sfdp);
	revision_b(sfdp, 6, 0x01005008);	/* B7h/E9h, 66h/99h, 50h */
	vendor_table(sfdp, 0x90, 0x2700, 0x3600);
	add_table(sfdp, 2, 0x84, 0, 2, FOUR_BYTE);
	put(sfdp, FOUR_BYTE, 0xfff00eff);
	put(sfdp, FOUR_BYTE + 4, 0xffdc5c21);
}
