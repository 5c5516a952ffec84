// SPDX-License-Identifier: GPL-2.0
/* The frame around all work: claim, turn and a ready chip, and a bootable one afterwards. */
#include <linux/pm_runtime.h>

#include "gd.h"

/* Whoever had the turn before may have failed, or have been the system's last. */
static int gd_prepare(struct gd_nor *gd, const struct gd_request *req)
{
	int ret;

	/* A job that its own request gave up on may still end. */
	if (gd->state == GD_UNKNOWN && gd->busy_until)
		gd->busy_until = max(gd->busy_until, ktime_add_us(ktime_get(), GD_CORE_WAIT_US));

	ret = gd_any_to_ready(gd);
	if (ret)
		return ret;

	if (gd->system == GD_SHUT_DOWN && req->kind != GD_READ && req->kind != GD_SYSTEM) {
		ret = gd_protect_open_holes(gd, true);
		if (ret)
			return ret;
	}

	return req->kind == GD_CONTROL ? gd_protect_sync(gd) : 0;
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

/*
 * Waits for the claim and the turn, and makes the chip ready. For GD_CONTROL
 * it also runs gd_protect_sync().
 * Context: no request. Return: 0 or -errno; gd_request_end() follows either way.
 */
int gd_request_begin(struct gd_nor *gd, struct gd_request *req)
{
	int ret;

	/* The chip is woken below, where errors count and a kill can end the wait. */
	if (gd->dpd == GD_DPD_IDLE)
		pm_runtime_get_sync(gd->nor->dev);

	ret = gd_claim(&gd->turns, req);
	if (ret)
		return ret;

	ret = gd_turn_take(&gd->turns, req);
	if (ret)
		return ret;

	if (req->kind == GD_SYSTEM || (req->kind != GD_READ && gd_addr_needs_state(gd)))
		gd_addr_forget(gd);

	return gd_prepare(gd, req);
}

/*
 * Lets other requests in between two steps of a long one.
 * Context: the turn. Return: 0 with the turn and a ready chip, or -errno.
 */
int gd_request_yield(struct gd_nor *gd, struct gd_request *req)
{
	int ret;

	ret = gd_turn_yield(&gd->turns, req);
	if (ret)
		return ret;

	return gd_prepare(gd, req);
}

/*
 * Context: after gd_request_begin(), with or without the turn.
 * Return: @ret, the request's result, or else the error in leaving the chip bootable.
 */
int gd_request_end(struct gd_nor *gd, struct gd_request *req, int ret)
{
	int err = 0;

	if (gd_has_turn(&gd->turns, req)) {
		if (ret == -EACCES)
			gd_status_explain_refusal(gd);

		/* -EROFS is our own refusal, before any command. */
		if (ret < 0 && ret != -EROFS && gd->state == GD_READY)
			gd->state = GD_UNKNOWN;

		/* An erase that has lent its turn tidies up itself. */
		if (!gd->job)
			err = gd_leave_bootable(gd);

		gd_turn_give_back(&gd->turns);
	}

	gd_unclaim(&gd->turns, req);
	if (gd->dpd == GD_DPD_IDLE) {
		pm_runtime_mark_last_busy(gd->nor->dev);
		pm_runtime_put_autosuspend(gd->nor->dev);
	}

	return ret < 0 || !err ? ret : err;
}
