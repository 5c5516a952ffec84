// SPDX-License-Identifier: GPL-2.0
/* Tells our parts from the chips that share their IDs, by ID and SFDP. */
#include <linux/bitfield.h>
#include <linux/log2.h>
#include <linux/string.h>
#include <asm/byteorder.h>

#include "parts.h"

/* JESD216. A parameter header is two dwords, and BFPT dwords count from 1. */
#define GD_SFDP_SIGNATURE	0x50444653
#define GD_SFDP_MAJOR		GENMASK(15, 8)
#define GD_SFDP_LAST_HEADER	GENMASK(23, 16)
#define GD_HEADER_ID		GENMASK(7, 0)
#define GD_HEADER_MINOR		GENMASK(15, 8)
#define GD_HEADER_MAJOR		GENMASK(23, 16)
#define GD_HEADER_DWORDS	GENMASK(31, 24)
#define GD_HEADER_ADDRESS	GENMASK(23, 0)
#define GD_BFPT_SHORT		9
#define GD_BFPT_LONG		16
#define GD_BFPT5_QPI		BIT(4)
#define GD_BFPT15_QER		GENMASK(22, 20)

#define GD_QER_SR1_BIT6		2
#define GD_QER_SR2_BIT7		3
#define GD_QER_ONLY_31H		6

static u32 gd_dword(const __le32 *table, unsigned int number)
{
	return le32_to_cpu(table[number - 1]);
}

static void gd_parse_bfpt(const __le32 *dwords, size_t count, const __le32 *header,
			  struct gd_sfdp *sfdp)
{
	u32 address = FIELD_GET(GD_HEADER_ADDRESS, gd_dword(header, 2));
	u32 length = FIELD_GET(GD_HEADER_DWORDS, gd_dword(header, 1));
	const __le32 *bfpt = dwords + address / 4;
	bool is_long = length >= GD_BFPT_LONG;

	sfdp->later = gd_dword(header, 1) & GD_HEADER_MINOR;
	if (address % 4 || address / 4 + length > count || length < GD_BFPT_SHORT ||
	    sfdp->later != is_long)
		return;

	sfdp->size = (gd_dword(bfpt, 2) + 1) / 8;
	sfdp->qpi = gd_dword(bfpt, 5) & GD_BFPT5_QPI;
	sfdp->sound = is_power_of_2(sfdp->size);
	if (sfdp->later)
		sfdp->qer = FIELD_GET(GD_BFPT15_QER, gd_dword(bfpt, 15));
}

/* Fills in @sfdp from the first @count dwords of a chip's table, if any. */
void gd_sfdp_parse(const __le32 *dwords, size_t count, struct gd_sfdp *sfdp)
{
	const __le32 *bfpt_header = NULL;
	size_t i, headers;
	u32 minor = 0;

	memset(sfdp, 0, sizeof(*sfdp));
	if (count < 2 || gd_dword(dwords, 1) != GD_SFDP_SIGNATURE ||
	    FIELD_GET(GD_SFDP_MAJOR, gd_dword(dwords, 2)) != 1)
		return;

	headers = FIELD_GET(GD_SFDP_LAST_HEADER, gd_dword(dwords, 2)) + 1;
	for (i = 1; i <= headers && i < count / 2; i++) {
		u32 word = gd_dword(dwords + 2 * i, 1);

		if (FIELD_GET(GD_HEADER_ID, word) == GD_MFR_GIGADEVICE)
			sfdp->vendor = true;

		/* Like the core, take the latest revision of the basic table. */
		if (word & GD_HEADER_ID || FIELD_GET(GD_HEADER_MAJOR, word) != 1 ||
		    FIELD_GET(GD_HEADER_MINOR, word) < minor)
			continue;

		bfpt_header = dwords + 2 * i;
		minor = FIELD_GET(GD_HEADER_MINOR, word);
	}

	if (bfpt_header)
		gd_parse_bfpt(dwords, count, bfpt_header, sfdp);
}
EXPORT_SYMBOL_FOR_GD_TESTS(gd_sfdp_parse);

static bool gd_sfdp_fits(const struct gd_part *part, const struct gd_sfdp *sfdp)
{
	if (sfdp->later != !!(part->flags & GD_SFDP_LATER))
		return false;
	if (part->flags & GD_SFDP_VENDOR && !sfdp->vendor)
		return false;
	if (part->layout->wide_write && sfdp->qer == GD_QER_ONLY_31H)
		return false;

	return !(part->flags & (sfdp->qpi ? GD_SFDP_NO_QPI : GD_SFDP_QPI));
}

/*
 * Sets *part to the chip's row, or else to the first with its ID, or to NULL.
 * Return: how far that row can be trusted.
 */
enum gd_verdict gd_identify(const u8 *id, const struct gd_sfdp *sfdp, const struct gd_part **part)
{
	const struct gd_part *row = gd_part_next(id, NULL);
	bool qe_is_s9 = sfdp->qer != GD_QER_SR1_BIT6 && sfdp->qer != GD_QER_SR2_BIT7;

	*part = row;
	if (!row)
		return GD_FOREIGN;

	/* GD25S512MD is two dies with the ID of one. */
	if (sfdp->sound && sfdp->later && sfdp->size > row->size)
		return GD_SIBLING;

	if (!sfdp->sound || sfdp->size != row->size || !qe_is_s9) {
		/* On a smaller chip, addresses beyond the end would wrap into the boot loader. */
		bool is_smaller = sfdp->sound && sfdp->size < row->size;

		if (row->flags & GD_ID_FIXES_LAYOUT && !is_smaller)
			return GD_BY_ID;

		return row->flags & GD_CORE_NEEDS_SFDP ? GD_CONTRADICTED : GD_SIBLING;
	}

	for (; row; row = gd_part_next(id, row)) {
		if (gd_sfdp_fits(row, sfdp)) {
			*part = row;
			return GD_PROVEN;
		}
	}

	return GD_SIBLING;
}
EXPORT_SYMBOL_FOR_GD_TESTS(gd_identify);
