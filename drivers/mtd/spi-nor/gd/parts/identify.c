// SPDX-License-Identifier: GPL-2.0
/*
 * Tells our parts from the other chips that have their JEDEC IDs.
 *
 * For example, c84018 is the ID of GD25Q128B, GD25Q127C, GD25Q128C, GD25Q128E and of other
 * makers' clones, which differ in their OTP and their one-way bits. Only SFDP tells them
 * apart: the B has none, the E has a later revision, GD25Q128C offers QPI where GD25Q127C
 * does not, and the clones lack GigaDevice's parameter header.
 */
#include <linux/bitfield.h>
#include <linux/log2.h>
#include <linux/string.h>
#include <asm/byteorder.h>

#include "parts.h"

/*
 * The fields of SFDP, from JESD216. The SFDP header and each parameter header have two
 * dwords. The basic flash parameter table (BFPT) has 9 dwords in revision 1.0, and at least
 * 16 later.
 */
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

/*
 * Values of the BFPT's Quad Enable Requirements (QER) that rule a part out. The first two
 * put QE elsewhere than in S9. The third says that SR2 is written by 31h, not by a two-byte
 * 01h.
 */
#define GD_QER_SR1_BIT6		2
#define GD_QER_SR2_BIT7		3
#define GD_QER_ONLY_31H		6

/* Returns a dword of @table. As in JESD216, the first dword has the @number 1. */
static u32 gd_dword(const __le32 *table, unsigned int number)
{
	return le32_to_cpu(table[number - 1]);
}

/* Parses the BFPT that @header points to, within the @count @dwords of SFDP. */
static void gd_parse_bfpt(const __le32 *dwords, size_t count, const __le32 *header,
			  struct gd_sfdp *sfdp)
{
	u32 address = FIELD_GET(GD_HEADER_ADDRESS, gd_dword(header, 2));
	u32 length = FIELD_GET(GD_HEADER_DWORDS, gd_dword(header, 1));
	const __le32 *bfpt = dwords + address / 4;
	bool is_long = length >= GD_BFPT_LONG;

	sfdp->jesd216a = gd_dword(header, 1) & GD_HEADER_MINOR;
	/* The table must lie within what was read, and its length must fit its revision. */
	if (address % 4 || address / 4 + length > count || length < GD_BFPT_SHORT ||
	    sfdp->jesd216a != is_long)
		return;

	sfdp->size = (gd_dword(bfpt, 2) + 1) / 8;
	sfdp->qpi = gd_dword(bfpt, 5) & GD_BFPT5_QPI;
	sfdp->valid = is_power_of_2(sfdp->size);
	if (sfdp->jesd216a)
		sfdp->qer = FIELD_GET(GD_BFPT15_QER, gd_dword(bfpt, 15));
}

/*
 * Fills in @sfdp from the first @count dwords of a chip's SFDP. If they hold no plausible
 * table, sfdp->valid is false.
 */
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

		/*
		 * The BFPT has the ID 0. If there are several, take the latest, as the core
		 * does.
		 */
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

/* Whether @sfdp has the marks that tell @part from the other chips with its ID. */
static bool gd_sfdp_fits(const struct gd_part *part, const struct gd_sfdp *sfdp)
{
	if (sfdp->size != part->size || sfdp->jesd216a != !!(part->flags & GD_SFDP_LATER))
		return false;
	if (sfdp->qer == GD_QER_SR1_BIT6 || sfdp->qer == GD_QER_SR2_BIT7)
		return false;
	if (part->flags & GD_SFDP_VENDOR && !sfdp->vendor)
		return false;
	if (part->layout->two_byte_01h && sfdp->qer == GD_QER_ONLY_31H)
		return false;

	return !(part->flags & (sfdp->qpi ? GD_SFDP_NO_QPI : GD_SFDP_QPI));
}

/*
 * Returns the row of the part that has the JEDEC ID @id and the SFDP @sfdp, or NULL if the
 * chip cannot be shown to be one of our parts.
 */
const struct gd_part *gd_identify(const u8 *id, const struct gd_sfdp *sfdp)
{
	const struct gd_part *part = gd_part_next(id, NULL);

	if (!sfdp->valid)
		return part && part->flags & GD_ID_FIXES_LAYOUT ? part : NULL;

	while (part && !gd_sfdp_fits(part, sfdp))
		part = gd_part_next(id, part);

	return part;
}
EXPORT_SYMBOL_FOR_GD_TESTS(gd_identify);
