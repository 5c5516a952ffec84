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

static bool gd_sleeps_when_idle(const struct gd_nor *gd)
{
	return IS_ENABLED(CONFIG_PM) && gd->chip.dpd == GD_DPD_IDLE;
}

/* Undoes what the last user has left: an error, or the state for sleep. */
static int gd_prepare(struct gd_nor *gd)
{
	int ret;

	ret = gd_chip_make_ready(gd);
	if (IS_ENABLED(CONFIG_PM) && !ret)
		ret = gd_blocks_restore(gd);

	return ret;
}

static int gd_get(struct gd_nor *gd, bool for_change)
{
	int ret;

	/* Its result does not matter: a chip that is still asleep is woken below. */
	if (gd_sleeps_when_idle(gd))
		pm_runtime_get_sync(gd->nor->dev);

	rt_mutex_lock(&gd->bus_mutex);
	ret = gd_job_confirm(gd);
	if (ret)
		return ret;

	if (for_change && gd_addr_needs_state(gd))
		gd_addr_forget(gd);

	gd_job_wait_anew(gd);
	return gd_prepare(gd);
}

/**
 * gd_get_bus() - get the chip for reading
 * @gd:		the flash
 *
 * The chip is then ready, but may be running an erase that the caller has to suspend.
 *
 * Return: 0 or -errno. The bus is held either way, until gd_put_bus().
 */
int gd_get_bus(struct gd_nor *gd)
{
	return gd_get(gd, false);
}

/* Leaves the chip for system sleep, whether it answers or not. @ret says if it has. */
static int gd_park(struct gd_nor *gd, int ret)
{
	int err;

	if (!ret)
		ret = gd_blocks_save(gd);

	err = gd_chip_power_down(gd, GD_PARKED);
	return ret ?: err;
}

/* Leaves the chip for the next boot. Only a caller with the whole chip can have unlocked. */
static int gd_hand_over(struct gd_nor *gd, int ret, bool had_chip)
{
	int err = 0;

	/* Where the controller refuses C8h or E9h, only the core's way is left. */
	if (!ret && !gd_addr_is_restored(gd))
		ret = gd_chip_reset(gd, gd->status.live);
	if (ret == -EACCES || ret == -EOPNOTSUPP)
		ret = 0;

	if (had_chip)
		err = gd_protect_put_back(gd);

	return ret ?: err;
}

/* Others may still use the flash after suspend or shutdown, so each of them ends with this. */
static int gd_tidy_up(struct gd_nor *gd, bool failed, bool had_chip)
{
	int ret;

	ret = gd_chip_make_bootable(gd, failed);
	if (IS_ENABLED(CONFIG_PM) && gd->sharing.system == GD_SLEEPING)
		return gd_park(gd, ret);
	if (gd->sharing.system == GD_SHUT_DOWN)
		return gd_hand_over(gd, ret, had_chip);

	return ret;
}

static int gd_put(struct gd_nor *gd, int ret, bool had_chip)
{
	int err = 0;

	if (!ret)
		ret = gd_job_confirm(gd);
	if (ret == -EACCES)
		gd_status_explain_refusal(gd);

	/* A running erase tidies up when it ends. -EROFS is our own refusal, before any command. */
	if (!gd->jobs.running)
		err = gd_tidy_up(gd, ret < 0 && ret != -EROFS, had_chip);

	rt_mutex_unlock(&gd->bus_mutex);
	if (gd_sleeps_when_idle(gd)) {
		pm_runtime_mark_last_busy(gd->nor->dev);
		pm_runtime_put_autosuspend(gd->nor->dev);
	}

	return ret < 0 || !err ? ret : err;
}

/* Returns @ret, the caller's result, or else the error in leaving the chip bootable. */
int gd_put_bus(struct gd_nor *gd, int ret)
{
	return gd_put(gd, ret, false);
}

/* As gd_get_bus(), but the chip is ready for anything. gd_put_chip() always follows. */
int gd_get_chip(struct gd_nor *gd)
{
	rt_mutex_lock(&gd->change_mutex);
	return gd_get(gd, true);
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

/* As gd_get_chip(), for a write or erase of @range. Fails with -EROFS if any of it is protected. */
int gd_get_chip_to_change(struct gd_nor *gd, struct gd_range range)
{
	int ret;

	ret = gd_get_chip(gd);
	if (!ret && gd->sharing.system == GD_SHUT_DOWN)
		ret = gd_protect_lift_again(gd);
	if (ret)
		return ret;

	return gd_protect_check(gd, range);
}

int gd_put_chip(struct gd_nor *gd, int ret)
{
	ret = gd_put(gd, ret, true);
	rt_mutex_unlock(&gd->change_mutex);
	return ret;
}

/* Lets everybody who waits for the chip go first. */
int gd_yield_chip(struct gd_nor *gd)
{
	int ret, err;

	/* After the shutdown, putting the chip back would lock the bytes that are being changed. */
	if (gd->sharing.system == GD_SHUT_DOWN)
		return 0;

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

	lockdep_assert_held(&gd->change_mutex);
	if (ktime_before(start, gd->sharing.next_yield))
		return 0;

	rt_mutex_unlock(&gd->bus_mutex);
	rt_mutex_lock(&gd->bus_mutex);
	gd->sharing.next_yield = 2 * ktime_get() - start;
	return gd_prepare(gd);
}

/* Waits for all running writes and erases, and leaves the chip as @system needs it. */
int gd_set_system_state(struct gd_nor *gd, enum gd_system system)
{
	struct gd_request req = { { 0, gd->part.size } };
	int ret;

	gd_request_begin(gd, &req);
	ret = gd_get_chip(gd);

	/* Another master may have changed anything, and even have put the chip to sleep. */
	if (system == GD_SHUT_DOWN && !gd->jobs.busy_until)
		ret = gd_chip_reclaim(gd);
	else if (!ret)
		ret = gd_chip_recover(gd);

	gd->sharing.system = system;
	ret = gd_put_chip(gd, ret);
	gd_request_end(gd, &req);
	return ret;
}
