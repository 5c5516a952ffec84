// SPDX-License-Identifier: GPL-2.0
/*
 * The turn goes to whoever is due first, and a request is due once it has
 * waited as long as its kind can bear. So nobody starves, reads pass writes,
 * and a write runs on for a while before it lets an erase have a whole block.
 *
 * A claim keeps requests that change or lock the same bytes in order. It is
 * taken before the turn, and never waited for with the turn in hand.
 */
#include <linux/sched/signal.h>

#include "turn.h"

static const u32 gd_patience_us[] = {
	[GD_READ] = 0,
	[GD_WRITE] = 1000,	/* a page */
	[GD_ERASE] = 250000,	/* a write of 64 KiB */
	[GD_CONTROL] = 1000,
	[GD_SYSTEM] = 1000,
};

/* How soon a sleeping owner notices a kill. */
#define GD_KILL_CHECK_MS	100

/* Context: probe. */
void gd_turns_init(struct gd_turns *turns)
{
	static struct lock_class_key key;

	init_waitqueue_head(&turns->wait);
	spin_lock_init(&turns->spinlock);
	INIT_LIST_HEAD(&turns->queue);
	INIT_LIST_HEAD(&turns->claims);
	lockdep_init_map(&turns->dep_map, "gd turn", &key, 0);
}

/*
 * UBI and JFFS2 do their I/O in whichever task calls them, and take any error
 * for a failing flash. So a kill never ends a read, write or erase.
 */
static bool gd_gives_up(const struct gd_request *req)
{
	return req->kind == GD_CONTROL && fatal_signal_pending(current);
}

/* Neither kind of sleep counts as a hung task, however long a chip erase takes. */
static int gd_wait_for(struct gd_turns *turns, struct gd_request *req, bool may_give_up,
		       bool (*granted)(struct gd_turns *turns, struct gd_request *req))
{
	if (!wait_event_killable(turns->wait, granted(turns, req)))
		return 0;
	if (may_give_up && gd_gives_up(req))
		return -EINTR;

	wait_event_idle(turns->wait, granted(turns, req));
	return 0;
}

static bool gd_claim_granted(struct gd_turns *turns, struct gd_request *req)
{
	struct gd_request *other;

	spin_lock(&turns->spinlock);
	list_for_each_entry(other, &turns->claims, claim_node)
		if (other == req || gd_range_overlaps(other->range, req->range))
			break;
	spin_unlock(&turns->spinlock);

	return other == req;
}

/*
 * Waits for the earlier requests that claim any of req->range.
 * Context: without the turn. Return: 0 or -EINTR; gd_unclaim() follows either way.
 */
int gd_claim(struct gd_turns *turns, struct gd_request *req)
{
	if (req->kind == GD_READ)
		return 0;

	spin_lock(&turns->spinlock);
	list_add_tail(&req->claim_node, &turns->claims);
	spin_unlock(&turns->spinlock);

	return gd_wait_for(turns, req, true, gd_claim_granted);
}

/* Context: after gd_claim(). */
void gd_unclaim(struct gd_turns *turns, struct gd_request *req)
{
	if (req->kind == GD_READ)
		return;

	spin_lock(&turns->spinlock);
	list_del(&req->claim_node);
	spin_unlock(&turns->spinlock);
	wake_up_all(&turns->wait);
}

/* These three run under the spinlock. */

static bool gd_may_have_turn(const struct gd_turns *turns, const struct gd_request *req)
{
	return !turns->lender || req == turns->lender ||
	       (req->kind == GD_READ && !req->waits_for_erase);
}

static void gd_enqueue(struct gd_turns *turns, struct gd_request *req)
{
	u32 patience_us = req == turns->lender ? 0 : gd_patience_us[req->kind];
	struct gd_request *later;

	req->due = ktime_add_us(ktime_get(), patience_us);
	list_for_each_entry(later, &turns->queue, queue_node)
		if (ktime_after(later->due, req->due))
			break;

	list_add_tail(&req->queue_node, &later->queue_node);
}

static void gd_pass_turn(struct gd_turns *turns)
{
	struct gd_request *next;

	list_for_each_entry(next, &turns->queue, queue_node) {
		if (gd_may_have_turn(turns, next)) {
			list_del(&next->queue_node);
			WRITE_ONCE(turns->owner, next);
			wake_up_all(&turns->wait);
			return;
		}
	}

	WRITE_ONCE(turns->owner, NULL);
}

/* The spinlock orders what the last owner did before what this one does. */
static bool gd_turn_granted(struct gd_turns *turns, struct gd_request *req)
{
	bool granted;

	spin_lock(&turns->spinlock);
	granted = turns->owner == req;
	spin_unlock(&turns->spinlock);
	return granted;
}

/* Queues @req, which may be the owner, and waits until it is its turn. */
static int gd_queue_for_turn(struct gd_turns *turns, struct gd_request *req, bool may_give_up)
{
	bool is_free;
	int ret;

	lock_map_acquire(&turns->dep_map);
	spin_lock(&turns->spinlock);
	is_free = !turns->owner || turns->owner == req;
	if (is_free && list_empty(&turns->queue) && gd_may_have_turn(turns, req)) {
		WRITE_ONCE(turns->owner, req);
	} else {
		gd_enqueue(turns, req);
		if (is_free)
			gd_pass_turn(turns);
	}
	spin_unlock(&turns->spinlock);

	ret = gd_wait_for(turns, req, may_give_up, gd_turn_granted);
	if (!ret)
		return 0;

	/* If the turn has come meanwhile, take it: the last owner counts on a next. */
	spin_lock(&turns->spinlock);
	if (turns->owner == req) {
		ret = 0;
	} else {
		list_del(&req->queue_node);
		lock_map_release(&turns->dep_map);
	}
	spin_unlock(&turns->spinlock);
	return ret;
}

/* Context: without the turn. Return: 0 with the turn, or -EINTR. */
int gd_turn_take(struct gd_turns *turns, struct gd_request *req)
{
	return gd_queue_for_turn(turns, req, true);
}

/*
 * Lets those go first that are due before @req would be.
 * Context: the turn. Return: 0 with the turn, or -EINTR without it.
 */
int gd_turn_yield(struct gd_turns *turns, struct gd_request *req)
{
	lock_map_release(&turns->dep_map);
	return gd_queue_for_turn(turns, req, true);
}

/* Context: the turn. */
void gd_turn_give_back(struct gd_turns *turns)
{
	lock_map_release(&turns->dep_map);
	spin_lock(&turns->spinlock);
	gd_pass_turn(turns);
	spin_unlock(&turns->spinlock);
}

/*
 * Sleeps until @when, and lets reads have the turn meanwhile, but nothing else.
 * Context: the turn, which it has again on return.
 */
void gd_turn_lend_until(struct gd_turns *turns, ktime_t when)
{
	struct gd_request *req = turns->owner;

	spin_lock(&turns->spinlock);
	turns->lender = req;
	spin_unlock(&turns->spinlock);
	gd_turn_give_back(turns);

	gd_sleep_until(when);

	gd_queue_for_turn(turns, req, false);
	spin_lock(&turns->spinlock);
	turns->lender = NULL;
	spin_unlock(&turns->spinlock);
}

/*
 * For sleeps that may be long.
 * Context: the turn, which it keeps. Return: 0 at @when, or -EINTR before.
 */
int gd_turn_sleep_until(struct gd_turns *turns, ktime_t when)
{
	ktime_t check;

	do {
		check = min(when, ktime_add_ms(ktime_get(), GD_KILL_CHECK_MS));
		gd_sleep_until(check);
		if (gd_gives_up(turns->owner))
			return -EINTR;
	} while (check != when);

	return 0;
}
