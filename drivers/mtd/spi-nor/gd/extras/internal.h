/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The state that the extras add to a flash, and the functions that their files share. The
 * functions that the base calls are declared in ../extras.h. The work is divided like this:
 *
 *   init.c                     puts our methods into the MTD, and chooses the scheme
 *   read.c, write.c, erase.c   those methods
 *   verify.c                   reads back what they have written or erased
 *   times.c, plan.c            how long each part takes, and which erase commands to use
 *   poll.c, suspend.c          waiting for a job, and suspending an erase for a read
 *   sharing.c                  lets other requests in during a long write or erase
 *   holes.c, locks.c, set.c    the scheme that allows holes in the locked range
 *   blocks.c                   the scheme for GD25Q128C's block locks
 *   wake.c                     gets an ID out of a flash that gives none
 *   power.c                    deep power-down
 *   options.c, debugfs.c       module parameters, and the decoded status registers
 */
#ifndef __SPI_NOR_GD_EXTRAS_INTERNAL_H
#define __SPI_NOR_GD_EXTRAS_INTERNAL_H

#include <linux/wait.h>

#include "../gd.h"
#include "locks.h"
#include "options.h"
#include "times.h"

/**
 * struct gd_erase - the running erase of one block, if reads may suspend it
 * @block:	the bytes being erased; empty if no suspendable erase is running
 * @op:		which erase command it is
 * @suspended:	a suspend command has been sent, and no resume since. WIP being 0 then does
 *		not show that the erase is over.
 * @ignores_suspend: the controller refused a suspend or the chip stayed busy after one, so
 *		reads wait for the end of this block without trying again
 * @sent:	when the erase command was sent
 * @paused:	for how long the erase has been suspended in total
 * @suspended_at: when the last suspend or resume was sent, which is the time from which the
 *		next resume adds to @paused; 0 if no suspend has been tried
 * @resumed_by:	when the last resume is sure to have set WIP again, so that a poll can be
 *		believed; 0 before the first resume
 * @next_suspend: the earliest time for the next suspend
 *
 * The erasing task gives up nor->lock between its polls, so a reading task that has taken
 * the mutex can find such an erase running.
 */
struct gd_erase {
	struct gd_range block;
	enum gd_op op;
	bool suspended;
	bool ignores_suspend;
	ktime_t sent;
	ktime_t paused;
	ktime_t suspended_at;
	ktime_t resumed_by;
	ktime_t next_suspend;
};

#define GD_HISTORY_LEN	8

/**
 * struct gd_history - how long the last few programs or erases of one kind have taken
 * @busy_us:	for each job, its age at the last poll that found it running, or an estimate
 *		from gd_poll_record(); 0 in the slots that have not been used yet
 * @next:	the slot of @busy_us that the next job overwrites
 */
struct gd_history {
	u32 busy_us[GD_HISTORY_LEN];
	unsigned int next;
};

/* GD25Q128C has 254 locks for 64 KiB blocks, and 16 for the sectors at each end. */
#define GD_BLOCK_LOCKS	286

/**
 * struct gd_blocks - the driver's record of GD25Q128C's block locks, with a bit for each lock
 * @split:	the blocks of which the user has unlocked only a part. The chip has the whole
 *		block unlocked, and the rest of the block is in @guarded.
 * @lifted:	the blocks that the driver has unlocked in the chip and the user has not
 *		locked again. A reboot or an unbind locks them.
 * @saved:	the blocks that were locked before system sleep
 * @are_saved:	@saved is valid, and has yet to be written back to the chip
 * @guarded:	the bytes of the split blocks that the user still has locked. The driver
 *		refuses to write or erase them.
 */
struct gd_blocks {
	DECLARE_BITMAP(split, GD_BLOCK_LOCKS);
	DECLARE_BITMAP(lifted, GD_BLOCK_LOCKS);
	DECLARE_BITMAP(saved, GD_BLOCK_LOCKS);
	bool are_saved;
	struct gd_set guarded;
};

/**
 * struct gd_sharing - what orders the requests that want the chip; see sharing.c
 * @turn:	held by a suspendable erase for the time of each block, and by a write or
 *		erase that has had to wait for such a block
 * @spinlock:	protects @requests, @waiting and @served
 * @requests:	a struct gd_request for each running or waiting request, the oldest first
 * @waiting:	how many tasks are waiting in gd_lock_fairly()
 * @served:	counts the times that gd_lock_fairly() has taken nor->lock. A waiter sees from
 *		a change of this count that another task has gone first.
 * @wait:	woken when a request leaves @requests, and when @served changes
 */
struct gd_sharing {
	struct mutex turn;		/* taken before nor->lock */
	spinlock_t spinlock;		/* may be taken with either mutex held */
	struct list_head requests;
	unsigned int waiting;
	unsigned int served;
	wait_queue_head_t wait;
};

/**
 * struct gd_extras - the state of one flash, in a kernel with the extras
 * @gd:		the base's state
 * @times:	how long this part takes to program and erase (init.c)
 * @dpd:	when this flash is put into deep power-down (power.c)
 * @is_asleep:	the driver has sent the chip into deep power-down, and has not seen it
 *		answer since (power.c)
 * @suspends:	how often an erase has been suspended since the probe, for sysfs (suspend.c)
 * @erase:	the running erase, if reads may suspend it (suspend.c)
 * @sharing:	the order of the requests (sharing.c)
 * @history:	the times of the last jobs, for each enum gd_op (poll.c)
 * @locks:	what the user has locked through the BP bits (holes.c)
 * @blocks:	the record of GD25Q128C's block locks (blocks.c)
 *
 * nor->lock protects every member but @sharing, which has its own locks. A member is written
 * only by the file that is named in brackets.
 */
struct gd_extras {
	struct gd_nor gd;
	const struct gd_times *times;
	enum gd_dpd dpd;
	bool is_asleep;
	unsigned int suspends;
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

/*
 * Whether the chip is in the middle of an erase that reads may suspend. Any other erase
 * keeps nor->lock until its block is done, so no other request can find it running.
 */
static inline bool gd_has_suspendable_erase(struct gd_nor *gd)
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
void gd_set_suspendable_erase(struct gd_nor *gd, enum gd_op op, struct gd_range block);
int gd_suspend_erase(struct gd_nor *gd, struct gd_range range);
int gd_resume_erase(struct gd_nor *gd);
int gd_poll_erase(struct gd_nor *gd);

/* poll.c */
int gd_wait_for(struct gd_nor *gd, enum gd_op op, bool is_full_size);

/* sharing.c */

/**
 * struct gd_request - a write or an erase, or a request of the base that waits for those
 * @range:	the bytes that the request changes, or may protect
 * @node:	its place in gd_sharing.requests
 * @next_yield:	until this time, a write or erase keeps nor->lock between its pages or blocks
 * @has_turn:	the request holds gd_sharing.turn
 */
struct gd_request {
	struct gd_range range;
	struct list_head node;
	ktime_t next_yield;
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
