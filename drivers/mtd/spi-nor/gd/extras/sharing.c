// SPDX-License-Identifier: GPL-2.0
/*
 * Letting other requests in between the pages of a write and the blocks of an erase.
 *
 * Every request queues for nor->lock, as on a stock kernel. A write or erase gives that
 * mutex up between its pages or blocks, so two more rules are needed:
 *
 * - A write, an erase or a lock waits for the earlier ones that overlap it. Protection
 *   therefore never changes under a running request.
 * - With erase suspend on, an erase also gives nor->lock up while a block is being erased.
 *   It holds the mutex "turn" for that long, on which all but reads wait for the block's end.
 *   "turn" is taken before nor->lock.
 */
#include <linux/pm_runtime.h>

#include "internal.h"

static struct gd_sharing *gd_sharing_of(struct gd_nor *gd)
{
	return &to_extras(gd)->sharing;
}

void gd_sharing_init(struct gd_nor *gd)
{
	struct gd_sharing *sharing = gd_sharing_of(gd);

	mutex_init(&sharing->turn);
	spin_lock_init(&sharing->spinlock);
	INIT_LIST_HEAD(&sharing->requests);
	init_waitqueue_head(&sharing->wait);
}

static bool gd_request_may_run(struct gd_sharing *sharing, const struct gd_request *req)
{
	struct gd_request *other;

	spin_lock(&sharing->spinlock);
	list_for_each_entry(other, &sharing->requests, node)
		if (other == req || gd_range_overlaps(other->range, req->range))
			break;
	spin_unlock(&sharing->spinlock);

	return other == req;
}

static void gd_request_add(struct gd_sharing *sharing, struct gd_request *req)
{
	spin_lock(&sharing->spinlock);
	list_add_tail(&req->node, &sharing->requests);
	spin_unlock(&sharing->spinlock);
}

/* Waits for the earlier requests that overlap this one. The caller does not hold nor->lock. */
static void gd_request_wait(struct gd_sharing *sharing, struct gd_request *req)
{
	wait_event_idle(sharing->wait, gd_request_may_run(sharing, req));
}

/* Lets the later requests that overlap this one run. */
void gd_request_end(struct gd_nor *gd, struct gd_request *req)
{
	struct gd_sharing *sharing = gd_sharing_of(gd);

	spin_lock(&sharing->spinlock);
	list_del(&req->node);
	spin_unlock(&sharing->spinlock);

	wake_up_all(&sharing->wait);
}

/* The caller holds nor->lock, before and after. No erase is running afterwards. */
static void gd_take_turn(struct gd_nor *gd)
{
	if (mutex_trylock(&gd_sharing_of(gd)->turn))
		return;

	mutex_unlock(&gd->nor->lock);
	mutex_lock(&gd_sharing_of(gd)->turn);
	mutex_lock(&gd->nor->lock);
}

/* Likewise, for a request that keeps nor->lock from here to its end. */
void gd_wait_for_erase(struct gd_nor *gd)
{
	if (gd_erase_is_running(gd)) {
		gd_take_turn(gd);
		mutex_unlock(&gd_sharing_of(gd)->turn);
	}
}

/* Likewise, for a write or erase. No other erase begins until it gives up its turn. */
void gd_request_take_turn(struct gd_nor *gd, struct gd_request *req)
{
	if (!req->has_turn)
		gd_take_turn(gd);

	req->has_turn = true;
}

/*
 * Keeps runtime PM from putting the chip to sleep, until gd_extras_leave(). The caller
 * holds nor->lock, which runtime PM needs too.
 */
void gd_stay_awake(struct gd_nor *gd)
{
	if (!gd_sleeps_when_idle(gd))
		return;

	/* The result does not matter: gd_power_up() wakes a chip that is still asleep. */
	mutex_unlock(&gd->nor->lock);
	pm_runtime_get_sync(gd->nor->dev);
	mutex_lock(&gd->nor->lock);
}

/*
 * A request of the base begins, with nor->lock held. Afterwards the chip is awake, no erase
 * is running, and no write or erase within @to_lock is halfway through.
 */
int gd_extras_enter(struct gd_nor *gd, struct gd_range to_lock)
{
	struct gd_sharing *sharing = gd_sharing_of(gd);
	struct gd_request req = { to_lock };

	gd_request_add(sharing, &req);
	if (!gd_request_may_run(sharing, &req)) {
		mutex_unlock(&gd->nor->lock);
		gd_request_wait(sharing, &req);
		mutex_lock(&gd->nor->lock);
	}

	gd_stay_awake(gd);
	gd_wait_for_erase(gd);

	/* From here on, nor->lock keeps the later requests out. */
	gd_request_end(gd, &req);
	return IS_ENABLED(CONFIG_PM) ? gd_power_up(gd) : 0;
}

void gd_extras_leave(struct gd_nor *gd)
{
	if (gd_sleeps_when_idle(gd)) {
		pm_runtime_mark_last_busy(gd->nor->dev);
		pm_runtime_put_autosuspend(gd->nor->dev);
	}
}

/*
 * Takes nor->lock, but if others are waiting for it, only after one of them. A mutex lets a
 * running task take it again before a woken waiter gets the CPU. A process that reads without
 * a pause, or a write that spins through its pages, would so keep it for a whole time slice.
 */
void gd_lock_fairly(struct gd_nor *gd)
{
	struct gd_sharing *sharing = gd_sharing_of(gd);
	unsigned int others, served;

	spin_lock(&sharing->spinlock);
	others = sharing->waiting++;
	served = sharing->served;
	spin_unlock(&sharing->spinlock);

	wait_event_idle(sharing->wait, !others || READ_ONCE(sharing->served) != served);
	mutex_lock(&gd->nor->lock);

	spin_lock(&sharing->spinlock);
	sharing->waiting--;
	WRITE_ONCE(sharing->served, sharing->served + 1);
	spin_unlock(&sharing->spinlock);

	wake_up_all(&sharing->wait);
}

/*
 * However long a write or erase has had to wait for nor->lock, it then keeps the mutex for
 * as long again. So the others can at most halve its speed, however many they are.
 */
static void gd_request_lock(struct gd_nor *gd, struct gd_request *req)
{
	ktime_t start = ktime_get();

	gd_lock_fairly(gd);
	req->next_yield = 2 * ktime_get() - start;
}

static void gd_request_unlock(struct gd_nor *gd, struct gd_request *req, bool gives_turn)
{
	mutex_unlock(&gd->nor->lock);
	if (req->has_turn && gives_turn) {
		req->has_turn = false;
		mutex_unlock(&gd_sharing_of(gd)->turn);
	}
}

/*
 * Gets the chip for a write or erase, or fails with -EROFS if any of the range is protected.
 * gd_request_release() and gd_request_end() always follow.
 */
int gd_request_begin(struct gd_nor *gd, struct gd_request *req)
{
	gd_request_add(gd_sharing_of(gd), req);
	gd_request_wait(gd_sharing_of(gd), req);
	if (!mutex_trylock(&gd->nor->lock))
		gd_request_lock(gd, req);
	if (gd_erase_is_running(gd))
		gd_request_take_turn(gd, req);

	return gd_begin_to_change(gd, req->range);
}

/* Lets the waiting requests go first. Those that wait for the turn do so only if it @gives_turn. */
int gd_request_yield(struct gd_nor *gd, struct gd_request *req, bool gives_turn)
{
	/* After the shutdown, each request's end locks the bytes that this one is changing. */
	if (gd->system != GD_RUNNING)
		return 0;
	if (ktime_before(ktime_get(), req->next_yield) && !(req->has_turn && gives_turn))
		return 0;

	gd_request_unlock(gd, req, gives_turn);
	gd_request_lock(gd, req);
	if (gd_erase_is_running(gd))
		gd_request_take_turn(gd, req);

	return gd_make_ready(gd);
}

/* Gives the chip back. Returns @ret, or else the error in leaving the chip bootable. */
int gd_request_release(struct gd_nor *gd, struct gd_request *req, int ret)
{
	ret = gd_end(gd, ret);
	gd_request_unlock(gd, req, true);
	return ret;
}
