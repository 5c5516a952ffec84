/* SPDX-License-Identifier: GPL-2.0 */
/* Flash protection by the BP bits. All of this needs nor->lock. */
#ifndef __SPI_NOR_GD_PROTECT_H
#define __SPI_NOR_GD_PROTECT_H

#include "../chip/chip.h"

/**
 * struct gd_bits - the protection that the user wants, as status bits
 * @live:	for now
 * @next_boot:	for after a reboot, together with @stored
 * @stored:	for after a power cycle
 * @is_inexact:	the scheme remembers more than these bits can express
 */
struct gd_bits {
	u32 live, next_boot, stored;
	bool is_inexact;
};

/**
 * struct gd_order - a change of protection through sysfs
 * @range:	what is to be protected
 * @durability:	for how long
 * @srp_mask:	GD_SRP0 if that bit is to change too, or else 0
 * @srp:	the new value of the bits in @srp_mask
 */
struct gd_order {
	struct gd_range range;
	enum gd_durability durability;
	u32 srp_mask, srp;
};

/**
 * struct gd_scheme - a way of keeping track of what is locked. gd_scheme() gives the one in use.
 * @start_over:	takes the chip's bits for what the user wants
 * @follow:	the status has just been read. Returns whether to start over.
 * @note_bit:	(optional) the user has changed SRP0 or the boot lock, which is @bit
 * @find:	returns 1 and a locked range that overlaps @range in *hit, 0 if none does,
 *		or -errno
 * @is_locked:	MEMISLOCKED
 * @lock:	MEMLOCK
 * @unlock:	MEMUNLOCK, or with @at_boot the core's unlock of the whole chip
 * @lift:	frees @range as a hole, which stores nothing and which a lock of @range closes
 * @set:	protects the range of @order and nothing else
 * @is_lifted:	whether @put_back has anything to do; it does not use the bus
 * @put_back:	undoes the volatile unlocks, for a reboot
 * @lift_again:	repeats them, for a write or erase that comes after the shutdown
 * @show_live:	for protected_range in sysfs
 * @show_stored: for stored_ranges in sysfs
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
	int (*set)(struct gd_nor *gd, const struct gd_order *order);
	bool (*is_lifted)(struct gd_nor *gd);
	int (*put_back)(struct gd_nor *gd);
	int (*lift_again)(struct gd_nor *gd);
	int (*show_live)(struct gd_nor *gd, char *buf);
	int (*show_stored)(struct gd_nor *gd, char *buf);
};

struct gd_protect {
	struct gd_range in_chip;	/* as of the last look */
	struct gd_bits bits;
	enum gd_durability durability;	/* of the changes that do not name their own */
	bool no_wp;			/* WP# is not wired */
	bool change_failed;		/* so the chip may have another range than @in_chip */
	bool has_unlocked;		/* a user has, since the probe */
};

/* srp.c */
int gd_add_srp0(struct gd_nor *gd, struct gd_bits *bits, bool persistent);
int gd_check_status_lock(struct gd_nor *gd);
int gd_lock_down(struct gd_nor *gd);

/* protect.c: those that change something need gd_protect_sync() first. */
struct gd_range gd_range_of(const struct gd_nor *gd, u32 status);
void gd_protect_start_over(struct gd_nor *gd);
void gd_protect_init(struct gd_nor *gd);
int gd_protect_sync(struct gd_nor *gd);
int gd_protect_check(struct gd_nor *gd, struct gd_range range);
int gd_protect_is_locked(struct gd_nor *gd, struct gd_range range);
void gd_protect_note_unlock(struct gd_nor *gd);
int gd_protect_apply(struct gd_nor *gd, const struct gd_bits *bits, bool store);
int gd_protect_set_live(struct gd_nor *gd, u32 status);
int gd_protect_extend(struct gd_nor *gd, u32 *status, struct gd_range old, struct gd_range more);
int gd_protect_unlock_all(struct gd_nor *gd, bool at_boot);
int gd_protect_set(struct gd_nor *gd, const struct gd_order *order);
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
