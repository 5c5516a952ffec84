// SPDX-License-Identifier: GPL-2.0
/*
 * The beginning and the end of a request, which is one call into the driver.
 *
 * Between requests the chip is idle, and as a boot ROM expects it. That cannot wait for the
 * shutdown, because a watchdog can reset the CPU at any time and does not reset the flash.
 *
 * gd_begin() and gd_end() are for callers that hold nor->lock. gd_enter() and gd_leave()
 * also take and release it. The second of a pair has to be called even if the first has
 * failed. It takes the request's result, and returns the final one.
 */
#include "gd.h"

/* The longest times among the parts: until WIP shows a resumed job, and tVSL after power-on. */
#define GD_RESUME_US		1000
#define GD_POWER_UP_US		5000

/* Clears an error flag, which on some chips would fail the next job or even keep WIP set. */
static int gd_clear_errors(struct gd_nor *gd)
{
	const struct gd_layout *l = gd->layout;
	u32 flags;
	int ret;

	if (!l->clear_errors_op)
		return 0;

	ret = gd_read_regs(gd, l->program_error | l->erase_error, &flags);
	if (ret || !flags)
		return ret;

	return gd_cmd(gd, l->clear_errors_op);
}

static int gd_wait_and_read_status(struct gd_nor *gd)
{
	int ret;

	ret = gd_job_finish(gd);
	if (!ret)
		ret = gd_clear_errors(gd);
	if (ret)
		return ret;
	if (!gd->must_restore)
		return gd_status_sync(gd);

	ret = gd_status_restore(gd);
	if (!ret && gd_uses_block_locks(gd))
		ret = gd_blocks_restore(gd);

	/* If the bits cannot be written, go on with those that the chip has. */
	return ret == -EACCES || ret == -EOPNOTSUPP ? 0 : ret;
}

/* Makes the chip ready after a boot loader, an error or a sleep. It sends only what is needed. */
static int gd_recover(struct gd_nor *gd)
{
	int ret;

	ret = gd_wait_and_read_status(gd);

	/* Let a suspended job finish. A reset would be quicker, but could leave it half done. */
	if (!ret && gd->status.live & gd->layout->suspended) {
		gd_job_note(gd, 0, 0);
		ret = gd_cmd(gd, gd->layout->resume_op);
		fsleep(GD_RESUME_US);
		if (!ret)
			ret = gd_wait_and_read_status(gd);
	}
	if (!ret && gd->status.live & GD_WEL)
		ret = gd_cmd(gd, SPINOR_OP_WRDI);
	if (ret)
		return ret;

	gd->addr.four = gd->status.live & gd->layout->ads;
	gd->addr.bank = 0;
	ret = gd_addr_restore(gd, true);
	gd->is_unsure = ret;
	return ret;
}

int gd_begin(struct gd_nor *gd)
{
	int ret = 0;

	/* The chip's supply may have been off during system sleep. */
	if (gd->phase == GD_SUSPENDED)
		fsleep(gd->part->flags & GD_HAS_TPUW ? GD_TPUW_US : GD_POWER_UP_US);
	if (GD_HAS_EXTRAS && IS_ENABLED(CONFIG_PM))
		ret = gd_power_get(gd);
	if (!ret && gd->is_unsure)
		ret = gd_recover(gd);

	return ret;
}

/* As gd_begin(), and brings gd->status and gd->locks up to date. */
int gd_begin_with_status(struct gd_nor *gd)
{
	int ret;

	ret = gd_begin(gd);
	if (!ret)
		ret = gd_status_sync(gd);
	if (!ret && gd_uses_block_locks(gd))
		ret = gd_blocks_follow(gd, (struct gd_range){ 0, gd->part->size });

	return ret;
}

int gd_end(struct gd_nor *gd, int ret)
{
	int err;

	if (ret == -ETIMEDOUT)
		gd->job.may_run = false;
	if (ret == -EACCES)
		dev_warn(gd->nor->dev, "the status register is locked %s\n",
			 gd->status.live & gd->layout->srp1 ? "by SRP1" : "while WP# is low");

	/* -EROFS is our own refusal, before any change. */
	gd->is_unsure |= ret < 0 && ret != -EROFS;
	err = gd->is_unsure ? gd_recover(gd) : gd_addr_restore(gd, false);
	if (err && ret >= 0)
		err = gd_recover(gd);

	gd->is_unsure = err;
	if (!err)
		gd->job.may_run = false;

	/*
	 * File systems can still send requests after the suspend hook, so each of those prepares
	 * for the sleep again. High performance mode would raise the current from 1 uA to 0.6 mA.
	 */
	if (gd->phase == GD_SUSPENDED) {
		gd_status_keep(gd);
		if (gd->kept & gd->layout->hpf)
			gd_cmd(gd, GD_OP_RELEASE);
	}
	if (GD_HAS_EXTRAS && IS_ENABLED(CONFIG_PM))
		gd_power_put(gd);

	return ret < 0 || !err ? ret : err;
}

/* Taking the lock can fail only behind a controller without spi-mem, which we leave alone. */
int gd_enter(struct gd_nor *gd)
{
	spi_nor_prep_and_lock(gd->nor);
	return gd_begin_with_status(gd);
}

int gd_leave(struct gd_nor *gd, int ret)
{
	ret = gd_end(gd, ret);
	spi_nor_unlock_and_unprep(gd->nor);
	return ret;
}
