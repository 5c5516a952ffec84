/* SPDX-License-Identifier: GPL-2.0 */
/* Sharing one chip among requests, and passing time. Nothing here touches the chip. */
#ifndef __SPI_NOR_GD_TURN_H
#define __SPI_NOR_GD_TURN_H

#include <linux/ktime.h>
#include <linux/list.h>
#include <linux/lockdep.h>
#include <linux/spinlock.h>
#include <linux/wait.h>

#include "part.h"

/* The kind decides a request's place in the queue, and whether a kill ends it. */
enum gd_request_kind {
	GD_READ,
	GD_WRITE,
	GD_ERASE,
	GD_CONTROL,	/* locks, OTP and sysfs */
	GD_SYSTEM,	/* probe and power management */
};

/**
 * struct gd_request - one call into the driver, on its caller's stack
 * @kind:	set by the caller
 * @range:	set by the caller: the bytes to read, or else those that it may
 *		change or lock. It claims the latter for its whole length.
 * @verify:	a write or erase that is to be read back
 * @waits_for_erase: a read that cannot be served while this erase runs
 * @due:	its place in the queue
 * @queue_node:	in gd_turns.queue while it waits
 * @claim_node:	in gd_turns.claims
 */
struct gd_request {
	enum gd_request_kind kind;
	struct gd_range range;
	bool verify;
	bool waits_for_erase;
	ktime_t due;
	struct list_head queue_node;
	struct list_head claim_node;
};

/**
 * struct gd_turns - who has the chip, and who waits
 * @wait:	woken whenever @owner or @claims change
 * @spinlock:	protects the members below
 * @owner:	has the turn, or NULL
 * @lender:	an erase that sleeps and lets reads have the turn, or NULL
 * @queue:	the requests that wait for the turn, the earliest due first
 * @claims:	the requests that have or wait for a claim, the oldest first
 * @dep_map:	makes lockdep see the turn as a mutex
 */
struct gd_turns {
	wait_queue_head_t wait;
	spinlock_t spinlock; /* see above */
	struct gd_request *owner, *lender;
	struct list_head queue, claims;
	struct lockdep_map dep_map;
};

/* sleep.c */
void gd_sleep_until(ktime_t when);
void gd_sleep_us(u32 us);

/* turn.c */
void gd_turns_init(struct gd_turns *turns);
int gd_claim(struct gd_turns *turns, struct gd_request *req);
void gd_unclaim(struct gd_turns *turns, struct gd_request *req);
int gd_turn_take(struct gd_turns *turns, struct gd_request *req);
int gd_turn_yield(struct gd_turns *turns, struct gd_request *req);
void gd_turn_give_back(struct gd_turns *turns);
void gd_turn_lend_until(struct gd_turns *turns, ktime_t when);
int gd_turn_sleep_until(struct gd_turns *turns, ktime_t when);

static inline bool gd_has_turn(const struct gd_turns *turns, const struct gd_request *req)
{
	return READ_ONCE(turns->owner) == req;
}

#endif
