/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The state of one flash, and the functions of the files in this directory. fixups.c has
 * the overview.
 *
 * The comments in this driver use these terms:
 *
 *   part       a type of chip, such as GD25Q128E; a row of parts/table.c
 *   status     all status registers in one u32, so that bit n is the datasheets' Sn
 *   stored     kept in the non-volatile status bits, and so there after a power cycle
 *   live       in the volatile copy of the status bits, which is what the chip acts on
 *              and what a read shows. A "volatile" write changes this copy alone.
 *   one-way    said of a status bit that can never be cleared again
 *   lock       flash protection, as in MEMLOCK. The core's mutex is always "nor->lock".
 *   hole       a temporary unlock inside the protected range, which needs the extras. To
 *              "lift" protection is to unlock it without storing that.
 *   guarded    locked by the user and refused by the driver, but not protected by the chip
 *   scheme     a way of keeping track of what the user has locked; see protect/protect.h
 *   request    one call into the driver, such as a read, a write or a lock
 *   job        one program, erase or status write, during which the chip is busy
 *   dip        a short loss of the flash's supply while the board keeps running. The chip
 *              loses all volatile state, and nothing tells the driver.
 *   silent     not answering, as during a dip. Every read then gives 00h or FFh.
 *   trusted read
 *              a status read that is proven not to come from a silent chip; see chip/regs.c
 *   another master
 *              a second controller that shares the flash, such as the host beside a BMC
 *   stock      the kernel without this driver
 *   base       the code that is always built; the "extras" in extras/ are optional
 *
 * Opcodes are written as in the datasheets, so 06h is Write Enable. The status bits, such
 * as BP, CMP, SRP0 and QE, are explained at struct gd_layout in parts/parts.h.
 */
#ifndef __SPI_NOR_GD_H
#define __SPI_NOR_GD_H

#include <linux/delay.h>
#include <linux/sizes.h>
#include <linux/string.h>
#include <linux/units.h>

#include "core-api.h"
#include "chip/chip.h"
#include "otp/otp.h"
#include "protect/protect.h"

/**
 * enum gd_system - what the system is doing, which decides how a request leaves the chip
 * @GD_RUNNING:		normal operation
 * @GD_SLEEPING:	between suspend and resume. Each request ends by preparing the chip for
 *			sleep again.
 * @GD_SHUT_DOWN:	after shutdown or unbind. Each request, except a read of the array,
 *			ends by undoing the volatile unlocks again, since the reboot can
 *			come at any moment.
 */
enum gd_system { GD_RUNNING, GD_SLEEPING, GD_SHUT_DOWN };

/**
 * enum gd_answer - the answer to a question that only the chip itself can settle
 * @GD_NOT_FOUND_OUT:	there has been no occasion to try it
 * @GD_YES:		the chip has been seen to behave in that way
 * @GD_NO:		the chip has been seen not to
 */
enum gd_answer { GD_NOT_FOUND_OUT, GD_YES, GD_NO };

/**
 * enum gd_flags_end - what it takes to clear the flag of a failed program or erase
 * @GD_NO_FLAG_SEEN:	unknown, since no flag has been seen to clear
 * @GD_FLAGS_CLEAR:	the next program or erase clears the flag
 * @GD_FLAGS_STAY:	the flag stays set until the command 30h
 * @GD_FLAGS_HOLD_WIP:	the chip also stays busy until 30h
 */
enum gd_flags_end { GD_NO_FLAG_SEEN, GD_FLAGS_CLEAR, GD_FLAGS_STAY, GD_FLAGS_HOLD_WIP };

/**
 * struct gd_findings - how this chip has behaved where its datasheet leaves doubt
 * @short_write_keeps_qe: whether QE survives a Write Status (01h) of one byte
 * @address_keeps_ear:	whether a command with a 4-byte address leaves the extended address
 *			register (EAR) alone
 * @error_flags:	what clears the flag of a failed program or erase
 *
 * These are only reported, in sysfs. Where the driver acts on a finding, it keeps a record
 * of its own, such as gd->addr.ear_is_kept_in.
 */
struct gd_findings {
	enum gd_answer short_write_keeps_qe, address_keeps_ear;
	enum gd_flags_end error_flags;
};

/**
 * struct gd_nor - the state of one flash, which nor->params->priv points to
 * @nor:		the core's state of the same flash
 * @part:		a copy of the chip's row in parts/table.c. Its layout points to @layout,
 *			and it has no OTP regions unless SFDP has vouched for them.
 * @layout:		a copy of the part's status register layout, without the bits that this
 *			controller cannot read
 * @proven:		SFDP has confirmed the part. If false, only the JEDEC ID has, and the
 *			driver does without OTP, erase suspend and setting QE.
 * @core_resets:	a stock kernel would reset this chip (66h, 99h) at unbind and shutdown
 * @hz:			the highest bus clock, or the part's own limit if the SPI device gives
 *			none
 * @found:		what the chip has shown of its behaviour, for sysfs
 * @status:		the live status, and what is known of the stored one; written by chip/
 * @protect:		what is protected, and what the user has locked; written by protect/ and
 *			sysfs.c
 * @job:		the job that is running or ran last; written by chip/job.c and access.c
 * @chip:		whether the chip is ready for commands; written by chip/state.c and
 *			chip/sleep.c
 * @addr:		the address mode and the bank; written by chip/
 * @system:		whether the system runs, sleeps or has shut down; written by system.c
 * @last_read:		when the last successful read of the array ended; written by request.c
 * @otp:		the OTP regions and the unique ID; written by otp/
 * @bus:		the opcodes whose refusal by the controller has been logged; written by
 *			chip/
 *
 * nor->lock guards every change of a member. Any file may read them, but from @status on,
 * each member is written only by the files that are named for it.
 */
struct gd_nor {
	struct spi_nor *nor;
	struct gd_part part;
	struct gd_layout layout;
	bool proven;
	bool core_resets;
	u32 hz;
	struct gd_findings found;

	struct gd_status status;
	struct gd_protect protect;
	struct gd_job job;
	struct gd_chip chip;
	struct gd_addr addr;
	enum gd_system system;
	ktime_t last_read;
	struct gd_otp otp;
	struct gd_bus bus;
};

static inline struct gd_nor *nor_to_gd(struct spi_nor *nor)
{
	return nor->params->priv;
}

static inline struct gd_nor *mtd_to_gd(struct mtd_info *mtd)
{
	return nor_to_gd(mtd_to_spi_nor(mtd));
}

static inline struct gd_range gd_whole_chip(const struct gd_nor *gd)
{
	return (struct gd_range){ 0, gd->part.size };
}

/* With its WPS bit set, GD25Q128C ignores the BP bits and has a lock for each block instead. */
static inline bool gd_uses_block_locks(const struct gd_nor *gd)
{
	return gd->status.live & gd->layout.wps;
}

/* QE turns the WP# pin into a data line, and GM25VQ64C's WXDIS turns the pin off. */
static inline bool gd_wp_is_disabled(const struct gd_nor *gd)
{
	return gd->status.live & (gd->layout.qe | gd->layout.wxdis);
}

/*
 * Returns the mask of the bits that, when set, can make the chip refuse status writes. SRP0
 * works through the WP# pin, so it counts only while that pin has an effect.
 */
static inline u32 gd_locking_bits(const struct gd_nor *gd)
{
	return gd->layout.srp1 | (gd_wp_is_disabled(gd) ? 0 : GD_SRP0);
}

/*
 * Whether the address in a read, program or erase means different cells depending on the
 * chip's address mode or its extended address register (EAR). A dip or another master can
 * change both, so the driver then has to check them.
 */
static inline bool gd_addr_needs_state(const struct gd_nor *gd)
{
	return gd->addr.method == GD_ADDR_MODE || gd->addr.method == GD_ADDR_EAR;
}

/*
 * Filters the result of a command that we can do without. -EOPNOTSUPP, which means that the
 * controller refuses to send the command, becomes 0. Any other result is passed on.
 */
static inline int gd_ignore_refusal(int ret)
{
	return ret == -EOPNOTSUPP ? 0 : ret;
}

/* request.c */
int gd_make_ready(struct gd_nor *gd);
bool gd_reads_have_paused(const struct gd_nor *gd);
int gd_open_to_read(struct gd_nor *gd, bool paused);
int gd_close_read(struct gd_nor *gd, int ret);
int gd_begin_after(struct gd_nor *gd, struct gd_range to_lock);
int gd_begin(struct gd_nor *gd);
int gd_begin_with_status(struct gd_nor *gd);
int gd_begin_to_lock(struct gd_nor *gd, struct gd_range range);
int gd_end(struct gd_nor *gd, int ret);
int gd_enter(struct gd_nor *gd);
int gd_leave(struct gd_nor *gd, int ret);

/* access.c */
void gd_report_failure(struct gd_nor *gd, enum spi_nor_access type, u32 addr, int error);
int gd_erase_at(struct gd_nor *gd, u8 opcode, u32 addr);
int gd_clear_old_error(struct gd_nor *gd, enum spi_nor_access type, u32 addr);
int gd_begin_to_change(struct gd_nor *gd, struct gd_range range);
int gd_access_begin(struct spi_nor *nor, enum spi_nor_access type, u32 addr, u32 len);
int gd_access_prepare(struct spi_nor *nor, enum spi_nor_access type, u32 addr, size_t *len);
int gd_access_end(struct spi_nor *nor, enum spi_nor_access type, int ret);

/* sysfs.c */

/**
 * enum gd_needs - what a part must have for a sysfs file to be visible
 * @GD_ANY_PART:	nothing, so every part has the file
 * @GD_NEEDS_CMP:	the CMP bit, which inverts the protected range
 * @GD_NEEDS_ADP:	the ADP bit, which chooses the address mode at power-on
 * @GD_NEEDS_DRIVE:	bits that choose the drive strength of the outputs
 * @GD_NEEDS_BOOT_LOCK:	GM25VQ64C's boot lock
 * @GD_NEEDS_31H:	a command that writes the second status register alone (31h)
 * @GD_NEEDS_EAR:	the extended address register
 * @GD_NEEDS_30H:	a command that clears the error flags (30h)
 */
enum gd_needs {
	GD_ANY_PART, GD_NEEDS_CMP, GD_NEEDS_ADP, GD_NEEDS_DRIVE, GD_NEEDS_BOOT_LOCK,
	GD_NEEDS_31H, GD_NEEDS_EAR, GD_NEEDS_30H,
};

/**
 * struct gd_attribute - a file in the sysfs directory gigadevice/
 * @dev_attr:	the file, as the driver core knows it
 * @show:	fills in the file's contents. Unless @cached is set, it runs with nor->lock
 *		held, after the status registers have been read anew.
 * @store:	handles a write to the file, and returns 0 or -errno. It always runs with
 *		nor->lock held, after the status registers have been read anew.
 * @cached:	@show does not need the chip, so it runs without nor->lock and without the bus
 * @locks:	@store may protect more bytes, so it first waits for all running writes and
 *		erases
 * @needs:	which parts have the file, as an enum gd_needs
 */
struct gd_attribute {
	struct device_attribute dev_attr;
	int (*show)(struct gd_nor *gd, char *buf);
	int (*store)(struct gd_nor *gd, const char *buf);
	bool cached, locks;
	u8 needs;
};

#define GD_ATTR(_name, _mode, _store, ...)				\
	static struct gd_attribute gd_attr_##_name = {			\
		.dev_attr = __ATTR(_name, _mode, gd_attr_show, _store),	\
		__VA_ARGS__						\
	}

#define GD_ATTR_RO(_name, ...)	GD_ATTR(_name, 0444, NULL, .show = _name##_show, __VA_ARGS__)

#define GD_SYSFS_GROUP	"gigadevice"

ssize_t gd_attr_show(struct device *dev, struct device_attribute *dev_attr, char *buf);
ssize_t gd_lock_range_store(struct device *dev, struct device_attribute *dev_attr,
			    const char *buf, size_t count);
int gd_sysfs_init(struct gd_nor *gd);

/* system.c */
void gd_shutdown(struct spi_nor *nor);
int gd_system_init(struct gd_nor *gd);

/* setup.c */
int gd_quad_enable(struct spi_nor *nor);
struct gd_nor *gd_set_up(struct spi_nor *nor);

#include "extras.h"

#endif
