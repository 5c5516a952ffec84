/* SPDX-License-Identifier: GPL-2.0 */
/* What we know of a part, and the logic that needs nothing else. */
#ifndef __SPI_NOR_GD_PART_H
#define __SPI_NOR_GD_PART_H

#include <linux/bits.h>
#include <linux/export.h>
#include <linux/stddef.h>
#include <linux/types.h>

#if IS_ENABLED(CONFIG_MTD_SPI_NOR_GD_KUNIT_TEST)
#define EXPORT_SYMBOL_FOR_GD_TESTS(symbol)	EXPORT_SYMBOL_GPL(symbol)
#else
#define EXPORT_SYMBOL_FOR_GD_TESTS(...)
#endif

#define GD_PAGE_SIZE	256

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
	u32 ads, adp;
	u32 suspended, program_error, erase_error;
	u32 drive;
	u8 drive_percent[4];
};

/* For tables that refer to one of the masks above. No mask is at offset 0. */
#define GD_MASK(name)	offsetof(struct gd_layout, name)

static inline u32 gd_layout_mask(const struct gd_layout *layout, size_t offset)
{
	return *(const u32 *)((const u8 *)layout + offset);
}

/* The erases are in order of size. */
enum gd_op {
	GD_ERASE_4K,
	GD_ERASE_32K,
	GD_ERASE_64K,
	GD_ERASE_CHIP,
	GD_PROGRAM,
	GD_WRITE_STATUS,
	GD_NUM_OPS
};

struct gd_time {
	u32 typ_us;
	u32 max_us;		/* of the hottest grade */
};

struct gd_otp {
	u32 base, stride;
	u16 len;
	u8 regions;
	u8 lock_bit;		/* of the first region; the others follow */
};

enum gd_uid { GD_UID_NONE, GD_UID_4BH, GD_UID_SFDP };

#define GD_SFDP_REV_B		BIT(0)	/* its SFDP is JESD216A or later, not 1.0 */
#define GD_ID_FIXES_LAYOUT	BIT(1)	/* all known chips with this ID have the layout */
#define GD_HAS_WRAP		BIT(2)	/* 77h */
#define GD_HAS_RYBY		BIT(3)	/* 70h and 80h */
#define GD_BP_FRACTIONS		BIT(4)	/* the codes above a half mean 3/4, 7/8, ... */

struct gd_part {
	const char *name;
	u8 id[3];
	u8 flags;
	u32 size;
	const struct gd_layout *layout;

	u32 bp_unit;		/* what BP=1 protects in block mode */
	u8 bp_used;		/* the bits of BP that count in block mode */

	u8 max_mhz;
	u8 read_mhz;		/* for 03h */
	u8 io_mhz;		/* for BBh and EBh without DC or A3h, if lower */

	u8 suspend_op, resume_op;
	u16 resume_us;		/* from a resume to the next suspend */

	enum gd_uid uid;
	struct gd_otp otp;
	struct gd_time time[GD_NUM_OPS];
};

/* An empty range starts at 0. */
struct gd_range {
	u32 start;
	u32 len;
};

static inline u32 gd_range_end(struct gd_range r)
{
	return r.start + r.len;
}

static inline bool gd_range_equal(struct gd_range a, struct gd_range b)
{
	return a.start == b.start && a.len == b.len;
}

static inline bool gd_range_contains(struct gd_range outer, struct gd_range inner)
{
	return !inner.len ||
	       (outer.start <= inner.start && gd_range_end(inner) <= gd_range_end(outer));
}

static inline bool gd_range_overlaps(struct gd_range a, struct gd_range b)
{
	return a.len && b.len && a.start < gd_range_end(b) && b.start < gd_range_end(a);
}

/* parts.c */
const struct gd_part *gd_part_find(const u8 *id);

/* recover.c */
bool gd_id_looks_real(const u8 *id);

/* range.c */
u32 gd_range_bits(const struct gd_part *part);
struct gd_range gd_range_decode(const struct gd_part *part, u32 status);
u32 gd_range_within(const struct gd_part *part, u32 status, struct gd_range limit);
u32 gd_range_around(const struct gd_part *part, u32 status, struct gd_range needed);
bool gd_range_next(const struct gd_part *part, u32 status, struct gd_range *range);
int gd_range_add(struct gd_range *range, struct gd_range more);
int gd_range_remove(const struct gd_part *part, struct gd_range *range, struct gd_range less);

/* plan.c */
u32 gd_erase_size(const struct gd_part *part, enum gd_op op);
enum gd_op gd_erase_plan(const struct gd_part *part, u32 status, struct gd_range range);

#endif
