/* SPDX-License-Identifier: GPL-2.0 */
/* Flash protection: by the BP bits, or by GD25Q128C's block locks. */
#ifndef __SPI_NOR_GD_PROTECT_H
#define __SPI_NOR_GD_PROTECT_H

#include "../chip/chip.h"

struct mtd_info;

/* holes.c */

/* The live or the stored copy of the protected range, as unlocks have shortened it. */
struct gd_copy {
	struct gd_range old;	/* the range before the first unlock */
	u32 old_status;		/* the bits that protected it, with SRP0 */
	u32 status;		/* the bits that protect as much of @set as the chip can */
	struct gd_set set;	/* what is left of @old */
};

/* What the user has locked. The chip, with its one range, may protect less. */
struct gd_locks {
	bool freed_at_once;	/* one unlock has freed all of @live: a lock of a part is new */
	struct gd_copy stored;	/* after a power cycle */
	struct gd_copy live;	/* until then, apart from holes */
	struct gd_set locked;	/* @live less its holes. The driver refuses writes here. */
};

void gd_copy_init(const struct gd_part *part, struct gd_copy *copy, u32 status);
bool gd_locks_have_holes(const struct gd_locks *locks);
u32 gd_locks_status(const struct gd_part *part, const struct gd_locks *locks);
int gd_locks_unlock(const struct gd_part *part, struct gd_locks *locks, struct gd_range range,
		    bool persistent);
int gd_locks_relock(const struct gd_part *part, struct gd_locks *locks, struct gd_range range,
		    bool persistent);
u32 gd_bp_join(const struct gd_part *part, u32 status, u32 other);
void gd_copy_set_boot_lock(const struct gd_part *part, struct gd_copy *copy, bool on);

/* blocks.c */

#define GD_BLOCK_LOCKS	286

struct gd_blocks {
	DECLARE_BITMAP(split, GD_BLOCK_LOCKS);	/* unlocked in parts; may be locked in parts */
	DECLARE_BITMAP(lifted, GD_BLOCK_LOCKS);	/* found locked, and unlocked by us */
	DECLARE_BITMAP(saved, GD_BLOCK_LOCKS);	/* the locks before system sleep */
	bool to_restore;
};

int gd_blocks_next_run(struct gd_nor *gd, struct gd_range within, struct gd_range *run);
int gd_blocks_are_locked(struct gd_nor *gd, struct gd_range range);
int gd_blocks_lock(struct gd_nor *gd, struct gd_range range);
int gd_blocks_unlock(struct gd_nor *gd, struct gd_range range);
int gd_blocks_set(struct gd_nor *gd, struct gd_range range);
int gd_blocks_set_lifted(struct gd_nor *gd, bool lock);
int gd_blocks_save(struct gd_nor *gd);
int gd_blocks_restore(struct gd_nor *gd);

/* srp.c */
int gd_lock_wants_srp0(struct gd_nor *gd, u32 len);
int gd_check_status_lock(struct gd_nor *gd);
int gd_lock_down(struct gd_nor *gd);

/* protect.c: those that change something need gd_protect_sync() first. */

struct gd_protect {
	bool core_locks;		/* the core has locking for this ID */
	bool no_wp;			/* WP# is not wired */
	bool change_failed;		/* so the chip may have another range than @in_chip */
	bool has_unlocked;		/* a user has, since the probe */
	enum gd_durability durability;	/* of the changes that do not name their own */
	struct gd_range in_chip;	/* when @locks last changed */
	struct gd_locks locks;
};

void gd_protect_start_over(struct gd_nor *gd);
int gd_protect_sync(struct gd_nor *gd);
int gd_protect_check(struct gd_nor *gd, struct gd_range range);
int gd_protect_is_locked(struct gd_nor *gd, struct gd_range range);
int gd_protect_lock(struct gd_nor *gd, struct gd_range range, enum gd_durability durability);
int gd_protect_unlock(struct gd_nor *gd, struct gd_range range, bool at_boot);
int gd_protect_set(struct gd_nor *gd, struct gd_range range, u32 srp_mask, u32 srp,
		   enum gd_durability durability);
int gd_protect_set_srp0(struct gd_nor *gd, bool on);
int gd_protect_set_boot_lock(struct gd_nor *gd, bool on);
int gd_protect_set_one_way(struct gd_nor *gd, u32 bit);
void gd_protect_set_durability(struct gd_nor *gd, enum gd_durability durability);
int gd_protect_set_live(struct gd_nor *gd, u32 status);

/* reboot.c */
bool gd_protect_is_lifted(const struct gd_nor *gd);
int gd_protect_put_back(struct gd_nor *gd);
int gd_protect_lift_again(struct gd_nor *gd);

/* mtd.c */
void gd_protect_init(struct gd_nor *gd);
int gd_unlock(struct mtd_info *mtd, loff_t ofs, u64 len);

#endif
