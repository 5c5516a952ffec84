/* SPDX-License-Identifier: GPL-2.0 */
/* What we know of a part, and the logic that needs nothing else: no chip, no mutex. */
#ifndef __SPI_NOR_GD_PARTS_H
#define __SPI_NOR_GD_PARTS_H

#include <linux/bits.h>
#include <linux/minmax.h>

#include "../range.h"

#define GD_MFR_GIGADEVICE	0xc8
#define GD_PAGE_SIZE		256

/*
 * A "status" is all registers in one word, a byte each in this order, so that
 * bit n is the GigaDevice datasheets' Sn. GD_SR_OTP is what GM25VQ64C shows in
 * place of its first register while in OTP mode.
 */
enum gd_reg { GD_SR1, GD_SR2, GD_SR3, GD_SR_OTP, GD_NUM_REGS };

#define GD_REG_BITS(reg)	(0xffU << (8 * (reg)))
#define GD_WIP			0x01U
#define GD_WEL			0x02U
#define GD_SRP0			0x80U

/* The status registers. A mask of 0 means that the part has no such bit. */
struct gd_layout {
	u8 read_op[GD_NUM_REGS];
	u8 write_op[GD_NUM_REGS];
	bool wide_write;	/* 01h writes SR1 and SR2 together */
	u8 clear_errors_op;	/* of the chips with this ID that need one */
	u8 resume_op;		/* for a job that is suspended */

	u32 config;		/* may be read, modified and written back */
	u32 never_stored;	/* of those: volatile only, and need no enable */
	u32 one_way;		/* cannot be cleared once stored */
	u32 shadowed;		/* of those: have a volatile copy as well */

	u32 bp, bottom, sectors, cmp;
	u32 boot_lock, boot_sector;
	u32 srp1;
	u32 qe;
	u32 wxdis;		/* quad program needs it */
	u32 dc;			/* four more dummy clocks for BBh and EBh */
	u32 dummy;		/* other volatile dummy clock settings */
	u32 hpf;
	u32 lpe;		/* low power mode, which is slower */
	u32 wps;		/* block locks instead of BP */
	u32 ads, adp;
	u32 suspended, program_error, erase_error;
	u32 drive;
	u8 drive_percent[4];
};

static inline u32 gd_merge(u32 old, u32 mask, u32 value)
{
	return (old & ~mask) | (value & mask);
}

#define GD_OTP_STRIDE	0x1000

struct gd_otp_regions {
	u32 base;
	u16 len;
	u8 regions;
	u8 lock_bit;		/* of the first region; the others follow */
};

/* How to tell it from the other chips with its ID */
#define GD_SFDP_LATER		BIT(0)	/* its SFDP is JESD216A or later, not 1.0 */
#define GD_SFDP_VENDOR		BIT(1)	/* others clone the ID: needs GigaDevice's header */
#define GD_SFDP_QPI		BIT(2)	/* its SFDP offers 4-4-4 */
#define GD_SFDP_NO_QPI		BIT(3)	/* or does not */
#define GD_ID_FIXES_LAYOUT	BIT(4)	/* all known chips with this ID have the layout */
#define GD_CORE_NEEDS_SFDP	BIT(5)	/* the core knows nothing of the ID but its SFDP */

/* How it behaves */
#define GD_HAS_WRAP		BIT(6)	/* 77h */
#define GD_HAS_RYBY		BIT(7)	/* 70h and 80h */
#define GD_BP_FRACTIONS		BIT(8)	/* the codes above a half mean 3/4, 7/8, ... */
#define GD_BP_6_IS_ALL		BIT(9)	/* in sector mode too */
#define GD_CHIP_ERASE_NO_CMP	BIT(10)	/* chip erase is ignored whenever CMP is set */
#define GD_NO_DATASHEET		BIT(11)	/* its reads are taken from SFDP */
#define GD_CLOCK_NEEDS_DC	BIT(12)	/* without DC, io_mhz limits every command */
#define GD_HAS_TPUW		BIT(13)	/* it reads long before it can write after power-up */
#define GD_OTP_MAY_BE_HALF	BIT(14)	/* a chip that looks the same has half-size regions */
#define GD_HAS_UID		BIT(15)	/* by 4Bh, or on GM25VQ64C in its SFDP */

struct gd_part {
	const char *name;
	const struct gd_layout *layout;
	u32 size;
	u8 id[3];
	u16 flags;

	u16 bp_unit_kib;	/* what BP=1 protects in block mode */
	u8 bp_used;		/* the bits of BP that count in block mode */

	u8 max_mhz;
	u8 read_mhz;		/* for 03h, at the hottest grade */
	u8 io_mhz;		/* for BBh and EBh without DC, or any read without A3h */

	struct gd_otp_regions otp;
};

/* What a chip's SFDP says. The rest counts only if it is @sound. */
struct gd_sfdp {
	bool sound;		/* it is there, and agrees with itself */
	bool later, vendor, qpi;
	u8 qer;
	u32 size;
};

enum gd_verdict {
	GD_FOREIGN,		/* none of our IDs */
	GD_PROVEN,		/* SFDP confirms the part */
	GD_BY_ID,		/* no usable SFDP, but the ID settles the layout */
	GD_SIBLING,		/* another chip with one of our IDs */
	GD_CONTRADICTED,	/* the core would act on an SFDP table that is corrupt */
};

/* table.c */
const struct gd_part *gd_part_next(const u8 *id, const struct gd_part *part);

/* identify.c */
void gd_sfdp_parse(const __le32 *dwords, size_t count, struct gd_sfdp *sfdp);
enum gd_verdict gd_identify(const u8 *id, const struct gd_sfdp *sfdp, const struct gd_part **part);

/* bp.c */
u32 gd_bp_bits(const struct gd_part *part);
u32 gd_protection_bits(const struct gd_part *part);
struct gd_range gd_bp_decode(const struct gd_part *part, u32 status);
u32 gd_bp_within(const struct gd_part *part, u32 status, struct gd_range limit, u32 avoid);
bool gd_bp_next(const struct gd_part *part, u32 status, struct gd_range *range);
bool gd_bp_rest(const struct gd_part *part, struct gd_range *range, struct gd_range less);
u32 gd_bp_shrink(const struct gd_part *part, u32 status, struct gd_range rest, u32 cmp);
u32 gd_bp_join(const struct gd_part *part, u32 status, u32 other);
bool gd_bp_allows_chip_erase(const struct gd_part *part, u32 status);

#endif
