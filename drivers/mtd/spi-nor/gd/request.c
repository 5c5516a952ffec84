// SPDX-License-Identifier: GPL-2.0
/*
 * The beginning and the end of every request. A request holds nor->lock.
 *
 * The beginning makes the chip ready: awake, idle and in a known mode. The end leaves the
 * chip as a boot ROM expects it. That cannot wait for the shutdown hook, because a watchdog
 * can reset the CPU at any time, and does not reset the flash.
 *
 * The functions come in pairs:
 *
 *   gd_begin() and its variants   gd_end()          the caller holds nor->lock
 *   gd_open_to_read()             gd_close_read()   the same, for a read of the array
 *   gd_enter()                    gd_leave()        these take and release nor->lock
 *
 * The second function of a pair must be called even if the first has failed. It takes the
 * request's result, and returns it. If the request has succeeded but the second function
 * fails, it returns its own error instead.
 */
#include "gd.h"

/*
 * After a dip, the chip takes no command for the datasheets' tVSL, which is 1.8 ms or more
 * on most parts. Two reads that are closer together than this limit cannot have a whole dip
 * between them, so the second read skips the checks for one. The exception is GD25Q128C,
 * whose tVSL is 10 us: there, a very short dip is noticed only after the next pause.
 */
#define GD_PAUSE_US	1000

/*
 * Makes the chip ready if the last request has not left it so, because that request failed
 * or because it prepared the chip for system sleep. A chip that is ready costs no command.
 */
int gd_make_ready(struct gd_nor *gd)
{
	int ret = 0;

	if (IS_ENABLED(CONFIG_PM) && gd->chip.state == GD_PARKED)
		ret = gd_chip_unpark(gd);
	if (ret || gd->chip.state == GD_READY)
		return ret;

	return gd_chip_recover(gd);
}

/* What the beginnings of all requests share, reads included. gd_close() has to follow. */
static int gd_open(struct gd_nor *gd)
{
	int ret;

	ret = gd_job_confirm(gd);
	if (ret)
		return ret;

	/*
	 * An earlier request has given up on a job, but the chip may yet finish that job.
	 * Renew the timeout, so that this request waits for the job in gd_make_ready().
	 */
	if (gd->job.busy_until)
		gd_job_restart_timeout(gd);

	return gd_make_ready(gd);
}

/*
 * Leaves the chip as a boot ROM expects it. If the request @has_failed, nothing is assumed
 * about the chip, and it is made ready from scratch.
 *
 * Requests can still arrive after the suspend and shutdown hooks. So the work of those
 * hooks is done here, where each late request repeats it.
 */
static int gd_tidy_up(struct gd_nor *gd, bool has_failed)
{
	int ret, err;

	if (gd->chip.state == GD_READY && (has_failed || gd_addr_restore(gd)))
		gd_chip_forget(gd);

	ret = gd_make_ready(gd);
	if (IS_ENABLED(CONFIG_PM) && gd->system == GD_SLEEPING) {
		err = gd_chip_park(gd);
		return ret ?: err;
	}

	if (ret || gd->system != GD_SHUT_DOWN || gd_addr_is_restored(gd))
		return ret;

	/*
	 * The system is shutting down, and the address mode or the bank may be wrong,
	 * because the controller refuses Read EAR (C8h) or Exit 4-byte Mode (E9h). The only
	 * way left is the core's, which is a reset.
	 */
	ret = gd_chip_reset(gd, gd->status.live);
	return ret == -EACCES ? 0 : gd_ignore_refusal(ret);
}

static int gd_close(struct gd_nor *gd, int ret)
{
	int err;

	if (!ret)
		ret = gd_job_confirm(gd);
	if (ret == -EACCES)
		gd_status_explain_refusal(gd);

	/* -EROFS is the driver's own refusal, before any change, so the chip is still ready. */
	err = gd_tidy_up(gd, ret < 0 && ret != -EROFS);
	return ret < 0 || !err ? ret : err;
}

/*
 * Whether the last read was so long ago that a dip, or another master, may have changed the
 * chip's state since.
 */
bool gd_reads_have_paused(const struct gd_nor *gd)
{
	return ktime_after(ktime_get(), ktime_add_us(gd->last_read, GD_PAUSE_US));
}

/*
 * Begins a read of the array. @paused is the result of gd_reads_have_paused(). Without a
 * pause, the address mode and the bank are taken to be unchanged, which saves reading them.
 */
int gd_open_to_read(struct gd_nor *gd, bool paused)
{
	if (paused && gd_addr_needs_state(gd))
		gd_addr_forget(gd);

	return gd_open(gd);
}

/*
 * Ends a read of the array. A read after shutdown does not repeat the volatile unlocks, so
 * unlike gd_end() this has no protection to put back.
 */
int gd_close_read(struct gd_nor *gd, int ret)
{
	if (!ret)
		gd->last_read = ktime_get();

	return gd_close(gd, ret);
}

/*
 * As gd_begin(), but first waits for the running writes and erases that overlap @to_lock.
 * Only the extras let a request in while a write or erase is running.
 */
int gd_begin_after(struct gd_nor *gd, struct gd_range to_lock)
{
	int ret;

	ret = gd_extras_enter(gd, to_lock);
	if (ret)
		return ret;

	/* Another master may have changed the address mode or the bank. */
	if (gd_addr_needs_state(gd))
		gd_addr_forget(gd);

	return gd_open(gd);
}

/* Begins a request, and makes the chip ready for any command. */
int gd_begin(struct gd_nor *gd)
{
	return gd_begin_after(gd, (struct gd_range){ });
}

/*
 * Begins a request that may lock @range. Waits for the running writes and erases in @range,
 * so that none is locked out halfway, and then reads all status registers anew.
 */
int gd_begin_to_lock(struct gd_nor *gd, struct gd_range range)
{
	int ret;

	ret = gd_begin_after(gd, range);
	if (ret)
		return ret;

	return gd_protect_sync(gd);
}

/* As gd_begin(), and reads all status registers anew. */
int gd_begin_with_status(struct gd_nor *gd)
{
	return gd_begin_to_lock(gd, (struct gd_range){ });
}

/* Ends a request. After shutdown, it also undoes the volatile unlocks; see protect/reboot.c. */
int gd_end(struct gd_nor *gd, int ret)
{
	int err = 0;

	ret = gd_close(gd, ret);
	if (gd->system == GD_SHUT_DOWN)
		err = gd_scheme(gd)->put_back(gd);

	gd_extras_leave(gd);
	return ret < 0 || !err ? ret : err;
}

/*
 * Takes nor->lock, and calls gd_begin_with_status(). This is for callers that do not come
 * through the core, such as sysfs. The mutex is held even after an error, until gd_leave().
 */
int gd_enter(struct gd_nor *gd)
{
	mutex_lock(&gd->nor->lock);
	return gd_begin_with_status(gd);
}

int gd_leave(struct gd_nor *gd, int ret)
{
	ret = gd_end(gd, ret);
	mutex_unlock(&gd->nor->lock);
	return ret;
}
