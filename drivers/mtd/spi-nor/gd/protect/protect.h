/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Flash protection by the block protect (BP) bits. parts/bp.c explains the bits.
 *
 * The chip protects just one range, but holds it twice: the live range is in force, and the
 * stored range replaces it at power-on. What the user has locked can differ from both, for
 * example after a change that failed halfway. The work is divided like this:
 *
 *   ops.c         the core's lock, unlock and is_locked hooks
 *   one-range.c   the "scheme" of a kernel without the extras. A scheme decides what a
 *                 lock or unlock does to the range; see struct gd_scheme.
 *   protect.c     reads and changes the range in the chip, for the schemes
 *   srp.c         the bits that lock the status registers themselves
 *   reboot.c      undoes volatile unlocks before a reboot
 *
 * The caller of every function here holds nor->lock, except that an unbind asks @is_lifted
 * without it.
 */
#ifndef __SPI_NOR_GD_PROTECT_H
#define __SPI_NOR_GD_PROTECT_H

#include "../chip/chip.h"

/**
 * struct gd_wanted - the protection that the user wants, as three statuses
 * @live:	what should be in force now
 * @next_boot:	what should be in force after a reboot, in addition to @stored. It differs from
 *		@live only while the extras have a hole open, which is a temporary unlock.
 * @stored:	what should be in force after a power cycle
 * @is_inexact:	the scheme counts more bytes as locked than @live or @stored can express
 */
struct gd_wanted {
	u32 live, next_boot, stored;
	bool is_inexact;
};

/**
 * struct gd_range_cmd - a change of protection that was written to a sysfs file
 * @range:	the bytes that the change is about
 * @durability:	whether the change is to be stored or volatile
 * @srp_mask:	GD_SRP0 if that bit is to change too, or else 0
 * @srp:	the new value of SRP0, either GD_SRP0 or 0
 */
struct gd_range_cmd {
	struct gd_range range;
	enum gd_durability durability;
	u32 srp_mask, srp;
};

/**
 * struct gd_scheme - a way of keeping track of what the user has locked
 * @start_over:		forgets what the scheme remembers, and takes what the chip protects now
 *			for what the user wants
 * @follow:		is called after each look at the status, and returns whether to call
 *			@start_over. has_moved says that the chip's range is not the one last
 *			seen. after_failure says that a change of ours has failed since then,
 *			and so may be the cause.
 * @note_bit:		(optional) is told that the user has changed one bit, either SRP0 or the
 *			boot lock, and whether the change was stored
 * @find:		looks for locked bytes in a range. Returns 1 and the locked range that
 *			overlaps it in hit, 0 if there are none, or -errno.
 * @is_locked:		serves MEMISLOCKED. Returns 1 if all of the range is locked, 0 if not,
 *			or -errno.
 * @lock:		serves MEMLOCK, which adds a range to what is locked
 * @unlock:		serves MEMUNLOCK. at_boot marks the unlock of the whole chip that
 *			MTD_SPI_NOR_SWP_DISABLE asks for at each probe and resume.
 * @lift:		opens a hole: unlocks a range without storing anything, until a lock of
 *			the same range closes the hole again. gd_one_range has no holes, and
 *			gives -EINVAL.
 * @set:		protects the range of the command, and nothing else
 * @is_lifted:		returns whether @put_back has anything to do, without using the bus
 * @put_back:		undoes the volatile unlocks, before a reboot
 * @lift_again:		repeats those unlocks, for a write or erase that comes after the
 *			shutdown hook
 * @show_live:		fills in the sysfs file protected_range
 * @show_stored:	fills in the sysfs file stored_ranges
 *
 * gd_scheme() returns the scheme of a flash. The base has only gd_one_range. The extras
 * have one scheme that allows holes in the locked range, and one for GD25Q128C's block
 * locks.
 */
struct gd_scheme {
	void (*start_over)(struct gd_nor *gd);
	bool (*follow)(struct gd_nor *gd, bool has_moved, bool after_failure);
	void (*note_bit)(struct gd_nor *gd, u32 bit, bool persistent);
	int (*find)(struct gd_nor *gd, struct gd_range range, struct gd_range *hit);
	int (*is_locked)(struct gd_nor *gd, struct gd_range range);
	int (*lock)(struct gd_nor *gd, struct gd_range range, enum gd_durability durability);
	int (*unlock)(struct gd_nor *gd, struct gd_range range, bool at_boot);
	int (*lift)(struct gd_nor *gd, struct gd_range range);
	int (*set)(struct gd_nor *gd, const struct gd_range_cmd *cmd);
	bool (*is_lifted)(struct gd_nor *gd);
	int (*put_back)(struct gd_nor *gd);
	int (*lift_again)(struct gd_nor *gd);
	int (*show_live)(struct gd_nor *gd, char *buf);
	int (*show_stored)(struct gd_nor *gd, char *buf);
};

/**
 * struct gd_protect - the protection of one flash
 * @in_chip:		the chip's live range, as it was last read or written
 * @bits:		the protection that the user wants
 * @durability:		whether changes are stored or volatile, unless a change says so itself.
 *			This is lock_mode in sysfs.
 * @no_wp:		the device tree has "no-wp", which says that the WP# pin is not wired
 * @change_failed:	a change has been begun and has not succeeded, so the chip's range may
 *			differ from @in_chip. It is set before each change, and cleared when
 *			@in_chip is updated.
 * @has_unlocked:	a request may have taken protection away since the probe. If not, there
 *			is nothing to put back before a reboot.
 */
struct gd_protect {
	struct gd_range in_chip;
	struct gd_wanted bits;
	enum gd_durability durability;
	bool no_wp;
	bool change_failed;
	bool has_unlocked;
};

/* srp.c */
int gd_add_srp0(struct gd_nor *gd, struct gd_wanted *bits, bool persistent);
int gd_check_status_lock(struct gd_nor *gd);
int gd_lock_down(struct gd_nor *gd);

/* protect.c. Call gd_protect_sync() before any function that changes the protection. */
struct gd_range gd_range_of(const struct gd_nor *gd, u32 status);
void gd_protect_start_over(struct gd_nor *gd);
void gd_protect_init(struct gd_nor *gd);
int gd_protect_sync(struct gd_nor *gd);
int gd_protect_check(struct gd_nor *gd, struct gd_range range);
int gd_protect_is_locked(struct gd_nor *gd, struct gd_range range);
void gd_protect_note_unlock(struct gd_nor *gd);
int gd_protect_apply(struct gd_nor *gd, const struct gd_wanted *bits, bool store);
int gd_protect_set_live(struct gd_nor *gd, u32 status);
int gd_protect_extend(struct gd_nor *gd, u32 *status, struct gd_range old, struct gd_range more);
int gd_protect_unlock_all(struct gd_nor *gd, bool at_boot);
int gd_protect_set(struct gd_nor *gd, const struct gd_range_cmd *cmd);
int gd_protect_set_bit(struct gd_nor *gd, u32 bit, bool on);
int gd_protect_set_one_way(struct gd_nor *gd, u32 bit);
int gd_show_range(char *buf, int len, struct gd_range range);
int gd_protect_show_live(struct gd_nor *gd, char *buf);
int gd_protect_show_stored(struct gd_nor *gd, char *buf);

/* reboot.c */
bool gd_protect_is_lifted(struct gd_nor *gd);
int gd_protect_put_back(struct gd_nor *gd);
int gd_protect_lift_again(struct gd_nor *gd);

/* one-range.c */
extern const struct gd_scheme gd_one_range;

/* ops.c */
int gd_lock(struct spi_nor *nor, loff_t ofs, u64 len);
int gd_unlock(struct spi_nor *nor, loff_t ofs, u64 len);
int gd_is_locked(struct spi_nor *nor, loff_t ofs, u64 len);

#endif
