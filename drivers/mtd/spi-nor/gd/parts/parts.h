/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The description of a part, which is a type of chip, and the logic that needs nothing but
 * that description. No code in parts/ uses the bus or a mutex, so KUnit can test all of it.
 *
 * The parts differ above all in their status registers. For example, S14 inverts the
 * protected range on most parts, but on GD25Q256E it locks the status registers. So the
 * rest of the driver takes such bits from the masks in struct gd_layout.
 */
#ifndef __SPI_NOR_GD_PARTS_H
#define __SPI_NOR_GD_PARTS_H

#include <linux/bits.h>
#include <linux/minmax.h>

#include "../range.h"

#define GD_MFR_GIGADEVICE	0xc8
#define GD_PAGE_SIZE		256

/**
 * enum gd_reg - the status registers, in the order of their bytes in a status
 * @GD_SR1:		the first register, bits 7 to 0
 * @GD_SR2:		the second register, bits 15 to 8
 * @GD_SR3:		the third register, bits 23 to 16
 * @GD_SR_OTP:		bits 31 to 24: the register that GM25VQ64C shows in place of SR1 while
 *			it is in OTP mode
 * @GD_NUM_REGS:	the number of registers
 *
 * A "status" is a u32 that holds all registers, so that bit n is what GigaDevice's
 * datasheets call Sn.
 */
enum gd_reg { GD_SR1, GD_SR2, GD_SR3, GD_SR_OTP, GD_NUM_REGS };

#define GD_REG_BITS(reg)	(0xffU << (8 * (reg)))

/* These are at the same place on every part. */
#define GD_WIP			0x01U	/* write in progress: the chip is busy */
#define GD_WEL			0x02U	/* write enable latch, which 06h sets */
#define GD_SRP0			0x80U	/* refuse status writes while the WP# pin is low */

/**
 * struct gd_layout - the status registers of a part, and the commands for them
 * @read_op:		the opcode that reads each register, or 0 if the part lacks the register
 * @write_op:		the opcode that writes each register, or 0 if it has none of its own
 * @two_byte_01h:	Write Status (01h) takes two bytes, and writes SR1 and SR2 together
 * @clear_errors_op:	the opcode that clears the error flags, if some chips with this ID need
 *			one, or else 0
 * @resume_op:		the opcode that resumes a suspended program or erase
 * @config:		the ordinary settings, which a write of their register has to keep.
 *			One-way bits and SRP1 must not be among them.
 * @never_stored:	the bits of @config that are volatile only. Their register is written
 *			without a write enable.
 * @one_way:		the bits that can never be cleared once they are stored, such as the OTP
 *			locks
 * @one_way_live:	the bits of @one_way that also have a volatile copy, so that reading 1
 *			does not prove that they are stored
 * @bp:			the block protect (BP) bits that give the size of the protected range;
 *			see bp.c
 * @bottom:		puts the range at the bottom of the array instead of the top (TB)
 * @sectors:		makes @bp count in 4 KiB sectors instead of blocks (SEC)
 * @cmp:		complement (CMP): protects everything except the range
 * @boot_lock:		GM25VQ64C's boot lock (EBL), which protects 64 KiB at the end that
 *			@bottom chooses, whatever @bp says
 * @boot_sector:	makes the boot lock cover 4 KiB instead of 64 KiB
 * @srp1:		status register protect 1 (SRP1): the chip refuses status writes until
 *			the next power cycle, or for good if SRP0 is stored with it
 * @qe:			quad enable (QE): turns the WP# and HOLD# pins into data lines
 * @wxdis:		GM25VQ64C's WXDIS, which turns off WP# and HOLD#. Its quad program needs
 *			that.
 * @dc:			adds four dummy clocks to the 1-2-2 and 1-4-4 reads (BBh and EBh), which
 *			allows a faster bus clock (DC)
 * @dummy:		GM25VQ64C's volatile choice of dummy clocks, which the driver keeps at
 *			its power-on value of 0
 * @hpf:		shows that the chip is in high performance mode, which A3h enters (HPF)
 * @lpe:		turns on GD25Q127C's low power mode, in which the chip is slower (LPE)
 * @wps:		makes GD25Q128C ignore @bp, and use a lock for each block instead (WPS)
 * @ads:		shows that the chip is in 4-byte address mode (ADS)
 * @adp:		makes the chip power up in 4-byte address mode (ADP)
 * @suspended:		the bits that show a suspended program or erase
 * @program_error:	shows that a program has failed
 * @erase_error:	shows that an erase has failed
 * @drive:		the two bits that choose the drive strength of the outputs
 * @drive_percent:	the drive strength for each value of @drive, as sysfs shows it
 *
 * The u32 members are masks within a status. A mask of 0 means that the part has no such
 * bit.
 */
struct gd_layout {
	u8 read_op[GD_NUM_REGS];
	u8 write_op[GD_NUM_REGS];
	bool two_byte_01h;
	u8 clear_errors_op;
	u8 resume_op;

	u32 config;
	u32 never_stored;
	u32 one_way;
	u32 one_way_live;

	u32 bp, bottom, sectors, cmp;
	u32 boot_lock, boot_sector;
	u32 srp1;
	u32 qe;
	u32 wxdis;
	u32 dc;
	u32 dummy;
	u32 hpf;
	u32 lpe;
	u32 wps;
	u32 ads, adp;
	u32 suspended, program_error, erase_error;
	u32 drive;
	const char *drive_percent[4];
};

/* Returns @old, with the bits in @mask taken from @value. */
static inline u32 gd_merge(u32 old, u32 mask, u32 value)
{
	return (old & ~mask) | (value & mask);
}

/* The distance between the addresses of two OTP regions on the chip, whatever their size. */
#define GD_OTP_STRIDE	0x1000

/**
 * struct gd_otp_regions - a part's OTP regions, each erased and locked as a unit
 * @base:	the address of the first region on the chip
 * @len:	the size of each region in bytes, which is a power of two
 * @regions:	the number of regions, or 0 if the driver offers no OTP
 * @lock_bit:	the number of the status bit that locks the first region. The next higher bits
 *		lock the other regions.
 */
struct gd_otp_regions {
	u32 base;
	u16 len;
	u8 regions;
	u8 lock_bit;
};

/*
 * Flags that tell a part from the other chips with its JEDEC ID; see identify.c.
 *
 * GD_SFDP_LATER       Its SFDP is JESD216A or later. Without this flag, it must be 1.0.
 * GD_SFDP_VENDOR      Other makers clone the ID, so SFDP must have GigaDevice's own header.
 * GD_SFDP_QPI         Its SFDP must offer 4-4-4 reads (QPI).
 * GD_SFDP_NO_QPI      Its SFDP must not offer them.
 * GD_ID_FIXES_LAYOUT  All known chips with the ID have the same status registers, so the
 *                     part can be driven even without usable SFDP.
 */
#define GD_SFDP_LATER		BIT(0)
#define GD_SFDP_VENDOR		BIT(1)
#define GD_SFDP_QPI		BIT(2)
#define GD_SFDP_NO_QPI		BIT(3)
#define GD_ID_FIXES_LAYOUT	BIT(4)

/*
 * Flags for how a part behaves.
 *
 * GD_HAS_WRAP           It has a mode in which quad reads wrap around in a small window.
 *                       A boot loader may have left that on, and 77h turns it off.
 * GD_NO_SUSPEND         We do not know how soon after a resume it may be suspended again
 *                       (tRS), so its erases are never suspended.
 * GD_BP_FRACTIONS       After the BP value for half the chip, the next values protect 3/4,
 *                       7/8 and so on, instead of everything.
 * GD_BP_6_IS_ALL        BP = 6 protects everything, even when BP counts in sectors.
 * GD_CHIP_ERASE_NO_CMP  It ignores Chip Erase whenever CMP is set.
 * GD_CLOCK_NEEDS_DC     While DC is clear, io_mhz limits every command, not just reads.
 * GD_HAS_TPUW           After power-up it answers reads long before it accepts a write. The
 *                       datasheet calls that delay tPUW.
 * GD_OTP_MAY_BE_HALF    A chip that cannot be told from it has OTP regions of half the size.
 * GD_HAS_UID            It has a unique ID, which 4Bh reads. GM25VQ64C has it in its SFDP.
 */
#define GD_HAS_WRAP		BIT(5)
#define GD_NO_SUSPEND		BIT(6)
#define GD_BP_FRACTIONS		BIT(7)
#define GD_BP_6_IS_ALL		BIT(8)
#define GD_CHIP_ERASE_NO_CMP	BIT(9)
#define GD_CLOCK_NEEDS_DC	BIT(10)
#define GD_HAS_TPUW		BIT(11)
#define GD_OTP_MAY_BE_HALF	BIT(12)
#define GD_HAS_UID		BIT(13)

/**
 * struct gd_part - a type of chip; one row of the table in table.c
 * @name:		the name in the datasheet, for sysfs and the log
 * @layout:		its status registers
 * @size:		the size of the array in bytes
 * @id:			its JEDEC ID, which other rows may have too
 * @flags:		any of the flags above
 * @bp_unit_kib:	how many KiB BP = 1 protects when BP counts in blocks
 * @bp_used:		a mask for the value of BP when it counts in blocks. The smallest parts
 *			ignore BP2 then, and so have 3.
 * @max_mhz:		the highest bus clock
 * @read_mhz:		the highest clock for the plain Read (03h) at the hottest temperature
 *			grade, or 0 if it is not known
 * @io_mhz:		on a part with DC, the highest clock for BBh and EBh while DC is clear.
 *			On a part with a high performance mode, the highest clock for any read
 *			outside that mode. Otherwise 0.
 * @otp:		its OTP regions
 */
struct gd_part {
	const char *name;
	const struct gd_layout *layout;
	u32 size;
	u8 id[3];
	u16 flags;

	u16 bp_unit_kib;
	u8 bp_used;

	u8 max_mhz;
	u8 read_mhz;
	u8 io_mhz;

	struct gd_otp_regions otp;
};

/**
 * struct gd_sfdp - what identification needs from a chip's SFDP
 * @valid:	the chip has a basic flash parameter table (BFPT), and that table is plausible.
 *		The other members count only if this is true.
 * @jesd216a:	the BFPT is of JESD216A or later, not of revision 1.0
 * @vendor:	there is a parameter header with GigaDevice's manufacturer ID
 * @qpi:	the BFPT offers 4-4-4 reads
 * @qer:	the BFPT's Quad Enable Requirements, which say how to set QE, or 0
 *		unless @jesd216a
 * @size:	the size of the array in bytes
 */
struct gd_sfdp {
	bool valid;
	bool jesd216a, vendor, qpi;
	u8 qer;
	u32 size;
};

/* table.c */
const struct gd_part *gd_part_next(const u8 *id, const struct gd_part *part);

/* identify.c */
void gd_sfdp_parse(const __le32 *dwords, size_t count, struct gd_sfdp *sfdp);
const struct gd_part *gd_identify(const u8 *id, const struct gd_sfdp *sfdp);

/* bp.c */
u32 gd_bp_bits(const struct gd_part *part);
struct gd_range gd_bp_decode(const struct gd_part *part, u32 status);
u32 gd_bp_within(const struct gd_part *part, u32 status, const struct gd_set *set, bool allow_cmp);
bool gd_bp_next(const struct gd_part *part, u32 status, struct gd_range *range);
bool gd_bp_allows_chip_erase(const struct gd_part *part, u32 status);

#endif
