// SPDX-License-Identifier: GPL-2.0
/*
 * The beginning and the end of a request, which holds nor->lock. Each request finds the
 * chip ready, and leaves it as a boot ROM expects it: a watchdog reset can come at any time.
 *
 * The functions come in pairs, and the second of a pair follows even after an error. It
 * takes the request's result, and returns that or else its own error.
 */
#include "gd.h"

/*
 * After a supply dip the chip is deaf for tVSL. Two reads that are closer together than
 * this cannot have a whole dip between them.
 */
#define GD_PAUSE_US	1000

/* Undoes what the last request has left: an error, or the state for system sleep. */
int gd_make_ready(struct gd_nor *gd)
{
	int ret = 0;

	if (IS_ENABLED(CONFIG_PM) && gd->chip.state == GD_PARKED)
		ret = gd_chip_unpark(gd);
	if (ret || gd->chip.state == GD_READY)
		return ret;

	return gd_chip_recover(gd);
}

/* The part of gd_begin() that is about the chip alone. gd_close() follows. */
static int gd_open(struct gd_nor *gd)
{
	int ret;

	ret = gd_job_confirm(gd);
	if (ret)
		return ret;

	/* A job that its own caller has given up on may still end, so each request waits for it. */
	if (gd->job.busy_until)
		gd_job_is_not_over(gd);

	return gd_make_ready(gd);
}

/* Others may still use the flash after suspend or shutdown, so each request ends with this. */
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

	/* Where the controller refuses C8h or E9h, only the core's way is left. */
	ret = gd_chip_reset(gd, gd->status.live);
	return ret == -EACCES ? 0 : gd_unless_refused(ret);
}

static int gd_close(struct gd_nor *gd, int ret)
{
	int err;

	if (!ret)
		ret = gd_job_confirm(gd);
	if (ret == -EACCES)
		gd_status_explain_refusal(gd);

	/* -EROFS is our own refusal, before any command. */
	err = gd_tidy_up(gd, ret < 0 && ret != -EROFS);
	return ret < 0 || !err ? ret : err;
}

/* If so, the chip may have lost power since the last read, or have had another master. */
bool gd_reads_have_paused(const struct gd_nor *gd)
{
	return ktime_after(ktime_get(), ktime_add_us(gd->last_read, GD_PAUSE_US));
}

int gd_open_to_read(struct gd_nor *gd, bool paused)
{
	if (paused && gd_addr_needs_state(gd))
		gd_addr_forget(gd);

	return gd_open(gd);
}

/* Unlike gd_end(), this has no protection to put back: a read lifts none. */
int gd_close_read(struct gd_nor *gd, int ret)
{
	if (!ret)
		gd->last_read = ktime_get();

	return gd_close(gd, ret);
}

/* As gd_begin(), once the running writes and erases within @to_lock have ended. */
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

/* Makes the chip ready for any command. gd_end() follows each of the gd_begin functions. */
int gd_begin(struct gd_nor *gd)
{
	return gd_begin_after(gd, (struct gd_range){ });
}

/* For a request that may lock @range: no write or erase there is running afterwards. */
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

int gd_end(struct gd_nor *gd, int ret)
{
	int err = 0;

	ret = gd_close(gd, ret);
	if (gd->system == GD_SHUT_DOWN)
		err = gd_scheme(gd)->put_back(gd);

	gd_extras_leave(gd);
	return ret < 0 || !err ? ret : err;
}

/* gd_begin_with_status() and gd_end(), for a caller that the core has not taken nor->lock for. */
int gd_get(struct gd_nor *gd)
{
	mutex_lock(&gd->nor->lock);
	return gd_begin_with_status(gd);
}

int gd_put(struct gd_nor *gd, int ret)
{
	ret = gd_end(gd, ret);
	mutex_unlock(&gd->nor->lock);
	return ret;
}
