/* SPDX-License-Identifier: GPL-2.0 */
/* The state that the extras add to a flash, and what their files share. */
#ifndef __SPI_NOR_GD_EXTRAS_INTERNAL_H
#define __SPI_NOR_GD_EXTRAS_INTERNAL_H

#include <linux/wait.h>

#include "../gd.h"
#include "locks.h"
#include "options.h"
#include "times.h"

/* An erase that reads may suspend. It is running, and its owner may be without nor->lock. */
struct gd_erase {
	struct gd_range block;		/* being erased; empty if there is no such erase */
	enum gd_op op;
	bool suspended;			/* a suspend was sent, and no resume since */
	bool ignores_suspend;		/* the chip did not react to one */
	ktime_t sent;			/* when the erase command was */
	ktime_t paused;			/* for how long it has been suspended in all */
	ktime_t suspended_at;		/* when the last suspend was sent, or 0 */
	ktime_t resumed_by;		/* when the last resume has surely raised WIP, or 0 */
	ktime_t next_suspend;		/* the earliest time for the next suspend */
};

#define GD_HISTORY_LEN	8

/* For how long each of the last jobs of one kind was seen running. */
struct gd_history {
	u32 busy_us[GD_HISTORY_LEN];
	unsigned int next;
};

#define GD_BLOCK_LOCKS	286

struct gd_blocks {
	DECLARE_BITMAP(split, GD_BLOCK_LOCKS);	/* unlocked in parts; may be locked in parts */
	DECLARE_BITMAP(lifted, GD_BLOCK_LOCKS);	/* found locked, and unlocked by us */
	DECLARE_BITMAP(saved, GD_BLOCK_LOCKS);	/* the locks before system sleep */
	bool are_saved;
	struct gd_set guarded;			/* what is still locked of the split ones */
};

struct gd_sharing {
	struct mutex turn;		/* see sharing.c */
	spinlock_t spinlock;		/* protects the next three */
	struct list_head requests;	/* the oldest first */
	unsigned int waiting;		/* how many are in gd_lock_fairly() */
	unsigned int served;		/* how many have come out of it */
	wait_queue_head_t wait;		/* woken when a request ends or is served */
};

/* nor->lock guards all but @sharing. Each member belongs to one file, and only that writes it. */
struct gd_extras {
	struct gd_nor gd;
	const struct gd_times *times;
	enum gd_dpd dpd;
	bool is_asleep;			/* in deep power-down */
	unsigned int suspends;		/* of erases, since the probe */
	struct gd_erase erase;
	struct gd_sharing sharing;
	struct gd_history history[GD_NUM_OPS];
	struct gd_locks locks;
	struct gd_blocks blocks;
};

static inline struct gd_extras *to_extras(struct gd_nor *gd)
{
	return container_of(gd, struct gd_extras, gd);
}

static inline bool gd_erase_is_running(struct gd_nor *gd)
{
	return to_extras(gd)->erase.block.len;
}

static inline bool gd_sleeps_when_idle(struct gd_nor *gd)
{
	return IS_ENABLED(CONFIG_PM) && to_extras(gd)->dpd == GD_DPD_IDLE;
}

/* wake.c */
bool gd_id_looks_real(const u8 *id);

/* holes.c */
extern const struct gd_scheme gd_range_with_holes;

void gd_holes_start_over(struct gd_nor *gd);
bool gd_holes_follow(struct gd_nor *gd, bool has_moved, bool after_failure);
int gd_show_set(char *buf, const struct gd_set *set);

/* blocks.c */
extern const struct gd_scheme gd_block_locks;

int gd_blocks_show(struct gd_nor *gd, char *buf);
int gd_blocks_save(struct gd_nor *gd);
int gd_blocks_restore(struct gd_nor *gd);

/* power.c */
int gd_power_up(struct gd_nor *gd);
int gd_power_init(struct gd_nor *gd);

/* suspend.c */
void gd_share_erase(struct gd_nor *gd, enum gd_op op, struct gd_range block);
int gd_suspend_erase(struct gd_nor *gd, struct gd_range range);
int gd_resume_erase(struct gd_nor *gd);
int gd_poll_erase(struct gd_nor *gd);

/* poll.c */
int gd_wait_for(struct gd_nor *gd, enum gd_op op, bool learns);

/* sharing.c */

/* A write or erase of @range, or a lock that waits for them. */
struct gd_request {
	struct gd_range range;
	struct list_head node;
	ktime_t next_yield;	/* until then, it keeps nor->lock */
	bool has_turn;
};

void gd_sharing_init(struct gd_nor *gd);
void gd_lock_fairly(struct gd_nor *gd);
void gd_stay_awake(struct gd_nor *gd);
void gd_wait_for_erase(struct gd_nor *gd);
void gd_request_take_turn(struct gd_nor *gd, struct gd_request *req);
int gd_request_begin(struct gd_nor *gd, struct gd_request *req);
int gd_request_yield(struct gd_nor *gd, struct gd_request *req, bool gives_turn);
int gd_request_release(struct gd_nor *gd, struct gd_request *req, int ret);
void gd_request_end(struct gd_nor *gd, struct gd_request *req);

/* read.c, verify.c, write.c and erase.c */
int gd_read_array(struct gd_nor *gd, u32 from, size_t len, u8 *buf);
int gd_read(struct mtd_info *mtd, loff_t from, size_t len, size_t *retlen, u_char *buf);
int gd_verify(struct gd_nor *gd, struct gd_range range, const u8 *data, u32 *addr);
int gd_write(struct mtd_info *mtd, loff_t to, size_t len, size_t *retlen, const u_char *buf);
int gd_erase(struct mtd_info *mtd, struct erase_info *instr);

/* debugfs.c */
void gd_debugfs_init(struct gd_nor *gd);

#endif
