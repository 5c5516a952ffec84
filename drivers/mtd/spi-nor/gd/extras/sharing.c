// SPDX-License-Identifier: GPL-2.0
/*
 * Lets other requests use the chip between the pages of a write and the blocks of an
 * erase.
 *
 * The core holds nor->lock for a whole request, so a read can wait a minute for a long
 * erase. Here every request still queues for nor->lock, but a write or erase gives the
 * mutex up between its pages or blocks. Three mechanisms keep that safe and fair:
 *
 * - The list of requests. A write, an erase or a lock (of flash protection) first waits
 *   for the earlier requests whose ranges overlap its own. So such requests run in order,
 *   and no byte becomes protected while a request is halfway through changing it. Reads
 *   are not on the list.
 *
 * - The mutex "turn". With erase suspend on, an erase also gives up nor->lock while the
 *   chip is erasing a block, so that a read can get in and suspend the erase. Only reads
 *   may do that. The erase therefore holds the turn until the block is done, and any
 *   other request that finds such an erase running waits for the turn. Lock order: the
 *   turn first, then nor->lock.
 *
 * - gd_lock_fairly(), which keeps one busy task from taking nor->lock over and over.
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

/* Whether no earlier request overlaps @req, which has to be on the list. */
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

/*
 * Waits for the earlier requests that overlap @req. The caller must not hold nor->lock,
 * which those requests need in order to finish.
 */
static void gd_request_wait(struct gd_sharing *sharing, struct gd_request *req)
{
	wait_event_idle(sharing->wait, gd_request_may_run(sharing, req));
}

/* Takes @req off the list, which lets the later requests that overlap it run. */
void gd_request_end(struct gd_nor *gd, struct gd_request *req)
{
	struct gd_sharing *sharing = gd_sharing_of(gd);

	spin_lock(&sharing->spinlock);
	list_del(&req->node);
	spin_unlock(&sharing->spinlock);

	wake_up_all(&sharing->wait);
}

/*
 * Takes the turn, and so waits until no suspendable erase is running. The caller holds
 * nor->lock before and after the call, but the mutex is dropped during any wait: the
 * erase needs it to finish its block.
 */
static void gd_take_turn(struct gd_nor *gd)
{
	if (mutex_trylock(&gd_sharing_of(gd)->turn))
		return;

	mutex_unlock(&gd->nor->lock);
	mutex_lock(&gd_sharing_of(gd)->turn);
	mutex_lock(&gd->nor->lock);
}

/*
 * Waits until no suspendable erase is running, and may drop nor->lock meanwhile. This is
 * for a request that keeps nor->lock from here to its end. No erase can start in that
 * time, so the request does not need to keep the turn.
 */
void gd_wait_for_erase(struct gd_nor *gd)
{
	if (gd_has_suspendable_erase(gd)) {
		gd_take_turn(gd);
		mutex_unlock(&gd_sharing_of(gd)->turn);
	}
}

/*
 * Takes the turn for the write or erase @req, unless @req has it already, and may drop
 * nor->lock meanwhile. No other request starts a suspendable erase until @req gives the
 * turn up.
 */
void gd_request_take_turn(struct gd_nor *gd, struct gd_request *req)
{
	if (!req->has_turn)
		gd_take_turn(gd);

	req->has_turn = true;
}

/*
 * Keeps runtime PM from putting the chip into deep power-down, until gd_extras_leave().
 * The caller holds nor->lock. The mutex is dropped for the call to runtime PM, whose
 * callback takes it too.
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
 * The base calls this at the start of a request, with nor->lock held. The mutex may be
 * dropped meanwhile. @to_lock is the range that the request may protect, and is empty for
 * most requests.
 *
 * After a success the chip is awake, no suspendable erase is running, and no write or
 * erase that overlaps @to_lock is halfway through. gd_extras_leave() has to follow, even
 * after an error.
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

	/* The caller keeps nor->lock from here on, which is enough to keep later requests out. */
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
 * Takes nor->lock. If other tasks are already waiting in this function, one of them gets
 * the mutex first.
 *
 * A plain mutex_lock() lets the running task take the mutex again before a woken waiter
 * has got the CPU. A process that reads without a pause, or a write that busy-waits for
 * its pages, would then keep the chip for a whole time slice.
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
 * Takes nor->lock for a write or erase, which may then keep the mutex for as long as it
 * has just waited. After a wait of 5 ms, for example, a write programs pages for 5 ms
 * before it yields again. So the other requests can at most halve its speed, however many
 * they are.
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
 * Starts the write or erase @req: waits for the earlier requests that overlap it, takes
 * nor->lock and makes the chip ready. Fails with -EROFS if any byte of the range is
 * protected.
 *
 * Even after an error, the caller has to call gd_request_release() and then
 * gd_request_end().
 */
int gd_request_begin(struct gd_nor *gd, struct gd_request *req)
{
	gd_request_add(gd_sharing_of(gd), req);
	gd_request_wait(gd_sharing_of(gd), req);
	if (!mutex_trylock(&gd->nor->lock))
		gd_request_lock(gd, req);
	if (gd_has_suspendable_erase(gd))
		gd_request_take_turn(gd, req);

	return gd_begin_to_change(gd, req->range);
}

/*
 * Called between two pages or blocks, to let waiting requests use the chip. With
 * @gives_turn, @req also gives up the turn if it has it, and does so even before
 * @req->next_yield. Without @gives_turn, the requests that wait for the turn go on
 * waiting.
 *
 * Returns with nor->lock held, and with 0 or the error from making the chip ready again.
 */
int gd_request_yield(struct gd_nor *gd, struct gd_request *req, bool gives_turn)
{
	/*
	 * After the shutdown hook, the end of every request undoes the temporary unlocks.
	 * So let no other request in then, since its end could protect the bytes that @req
	 * is changing. Do not yield during system sleep either.
	 */
	if (gd->system != GD_RUNNING)
		return 0;
	if (ktime_before(ktime_get(), req->next_yield) && !(req->has_turn && gives_turn))
		return 0;

	gd_request_unlock(gd, req, gives_turn);
	gd_request_lock(gd, req);
	if (gd_has_suspendable_erase(gd))
		gd_request_take_turn(gd, req);

	return gd_make_ready(gd);
}

/*
 * Leaves the chip as a boot ROM expects it, and gives up nor->lock and the turn. @req
 * stays on the list, so its bytes can be verified before an overlapping request changes
 * them.
 *
 * Returns the request's result @ret if that is an error, or else any error from tidying
 * up.
 */
int gd_request_release(struct gd_nor *gd, struct gd_request *req, int ret)
{
	ret = gd_end(gd, ret);
	gd_request_unlock(gd, req, true);
	return ret;
}
