// SPDX-License-Identifier: GPL-2.0
/* Sharing the chip. Whoever gets it finds it ready, and leaves it fit to boot from. */
#include <linux/pm_runtime.h>

#include "gd.h"

void gd_sharing_init(struct gd_nor *gd)
{
	rt_mutex_init(&gd->change_mutex);
	rt_mutex_init(&gd->bus_mutex);
	spin_lock_init(&gd->sharing.spinlock);
	INIT_LIST_HEAD(&gd->sharing.requests);
	init_waitqueue_head(&gd->sharing.wait);
}

static bool gd_request_may_run(struct gd_nor *gd, const struct gd_request *req)
{
	struct gd_request *other;

	spin_lock(&gd->sharing.spinlock);
	list_for_each_entry(other, &gd->sharing.requests, node)
		if (other == req || gd_range_overlaps(other->range, req->range))
			break;
	spin_unlock(&gd->sharing.spinlock);

	return other == req;
}

/* Waits for the earlier requests that overlap this one. Call it before gd_get_chip(). */
void gd_request_begin(struct gd_nor *gd, struct gd_request *req)
{
	spin_lock(&gd->sharing.spinlock);
	list_add_tail(&req->node, &gd->sharing.requests);
	spin_unlock(&gd->sharing.spinlock);

	wait_event_idle(gd->sharing.wait, gd_request_may_run(gd, req));
}

void gd_request_end(struct gd_nor *gd, struct gd_request *req)
{
	spin_lock(&gd->sharing.spinlock);
	list_del(&req->node);
	spin_unlock(&gd->sharing.spinlock);

	wake_up_all(&gd->sharing.wait);
}

/**
 * gd_get_bus() - get the chip for reading
 * @gd:		the flash
 *
 * The chip is then ready, unless gd->jobs.running is an erase that the caller has to suspend.
 *
 * Return: 0 or -errno. The bus is held either way, until gd_put_bus().
 */
int gd_get_bus(struct gd_nor *gd)
{
	int ret;

	/* Its result does not matter: a chip that is still asleep is woken below. */
	if (gd->dpd == GD_DPD_IDLE)
		pm_runtime_get_sync(gd->nor->dev);

	rt_mutex_lock(&gd->bus_mutex);
	ret = gd_job_confirm(gd);
	if (ret)
		return ret;

	gd_job_wait_anew(gd);
	return gd_any_to_ready(gd);
}

static int gd_leave_bootable(struct gd_nor *gd)
{
	int ret;

	/* A first failure here gets the same second try as one in the request. */
	if (gd->state == GD_READY && gd_addr_restore(gd))
		gd->state = GD_UNKNOWN;

	ret = gd_any_to_ready(gd);
	if (ret)
		return ret;

	/* Other drivers may read nvmem cells after we have been suspended. */
	if (gd->system == GD_SLEEPING)
		return gd_ready_to_parked(gd);
	if (gd->system != GD_SHUT_DOWN)
		return 0;

	/* Where the controller refuses C8h or E9h, only the core's way is left. */
	if (!gd_addr_is_restored(gd))
		ret = gd_reset_modes(gd);
	if (ret)
		return ret;

	return gd_protect_open_holes(gd, false);
}

/* Returns @ret, the caller's result, or else the error in leaving the chip bootable. */
int gd_put_bus(struct gd_nor *gd, int ret)
{
	int err = 0;

	if (!ret)
		ret = gd_job_confirm(gd);
	if (ret == -EACCES)
		gd_status_explain_refusal(gd);

	/* -EROFS is our own refusal, before any command. */
	if (ret < 0 && ret != -EROFS && gd->state == GD_READY && !gd->jobs.running)
		gd->state = GD_UNKNOWN;

	/* A running erase tidies up when it ends. */
	if (!gd->jobs.running)
		err = gd_leave_bootable(gd);

	rt_mutex_unlock(&gd->bus_mutex);
	if (gd->dpd == GD_DPD_IDLE) {
		pm_runtime_mark_last_busy(gd->nor->dev);
		pm_runtime_put_autosuspend(gd->nor->dev);
	}

	return ret < 0 || !err ? ret : err;
}

static int gd_reopen_holes(struct gd_nor *gd)
{
	return gd->system == GD_SHUT_DOWN ? gd_protect_open_holes(gd, true) : 0;
}

/* As gd_get_bus(), but the chip is ready for anything. gd_put_chip() always follows. */
int gd_get_chip(struct gd_nor *gd)
{
	int ret;

	rt_mutex_lock(&gd->change_mutex);
	ret = gd_get_bus(gd);
	if (ret)
		return ret;

	if (gd_addr_needs_state(gd))
		gd_addr_forget(gd);

	return gd_reopen_holes(gd);
}

/* As gd_get_chip(), and reads all status registers anew. */
int gd_get_chip_and_status(struct gd_nor *gd)
{
	int ret;

	ret = gd_get_chip(gd);
	if (ret)
		return ret;

	return gd_protect_sync(gd);
}

int gd_put_chip(struct gd_nor *gd, int ret)
{
	ret = gd_put_bus(gd, ret);
	rt_mutex_unlock(&gd->change_mutex);
	return ret;
}

/* Lets everybody who waits for the chip go first. */
int gd_yield_chip(struct gd_nor *gd)
{
	int ret, err;

	ret = gd_put_chip(gd, 0);
	err = gd_get_chip(gd);
	return ret ?: err;
}

/*
 * Lets the waiting reads go first. However long they take, the caller then keeps
 * the bus for as long again, so that they can at most halve its speed.
 */
int gd_yield_bus(struct gd_nor *gd)
{
	ktime_t start = ktime_get();
	int ret;

	lockdep_assert_held(&gd->change_mutex);
	if (ktime_before(start, gd->sharing.next_yield))
		return 0;

	rt_mutex_unlock(&gd->bus_mutex);
	rt_mutex_lock(&gd->bus_mutex);
	gd->sharing.next_yield = 2 * ktime_get() - start;

	/* A read may have failed, or have left the chip as for sleep or shutdown. */
	ret = gd_any_to_ready(gd);
	if (ret)
		return ret;

	return gd_reopen_holes(gd);
}
