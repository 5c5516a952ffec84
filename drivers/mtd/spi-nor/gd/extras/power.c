// SPDX-License-Identifier: GPL-2.0
/*
 * Deep power-down, during system sleep and through runtime PM. The hooks for system sleep
 * also save and restore GD25Q128C's block locks.
 *
 * In deep power-down the chip ignores nearly every command until ABh wakes it. A boot ROM
 * does not send ABh, so the board would not boot after a watchdog reset. The driver
 * therefore uses the mode only if the module parameter gd_deep_power_down asks for it.
 */
#include <linux/pm_runtime.h>

#include "internal.h"

#define GD_OP_POWER_DOWN	0xb9

/* The longest time that any of the parts takes to enter deep power-down (tDP). */
#define GD_POWER_DOWN_US	50

#define GD_AUTOSUSPEND_MS	100

/* The chip counts as asleep even after an error, since the command may have arrived. */
static int gd_power_down(struct gd_nor *gd)
{
	int ret;

	to_extras(gd)->is_asleep = true;
	gd_chip_forget(gd);
	ret = gd_cmd(gd, GD_OP_POWER_DOWN);
	gd_delay(GD_POWER_DOWN_US);
	return gd_ignore_refusal(ret);
}

/* Wakes the chip if the driver has put it into deep power-down. */
int gd_power_up(struct gd_nor *gd)
{
	int ret;

	if (!to_extras(gd)->is_asleep)
		return 0;

	/* The chip's supply may have been off during system sleep, so give it time to start. */
	if (gd->chip.state == GD_PARKED)
		fsleep(GD_POWER_UP_US);

	/*
	 * ABh can be lost like any command, so the chip counts as awake only once it gives
	 * its ID.
	 */
	gd_chip_release(gd);
	ret = gd_chip_check_id(gd);
	to_extras(gd)->is_asleep = ret;
	return ret;
}

/* The base calls this when the system goes to sleep, if the chip is ready for commands. */
int gd_extras_suspend(struct gd_nor *gd)
{
	int ret, err = 0;

	ret = gd_blocks_save(gd);
	if (to_extras(gd)->dpd != GD_DPD_NEVER)
		err = gd_power_down(gd);

	return ret ?: err;
}

/* The base calls this after system sleep, once it has restored the status registers. */
int gd_extras_resume(struct gd_nor *gd)
{
	return gd_blocks_restore(gd);
}

/*
 * The runtime PM callback, for both directions. It hides bus errors, because an error
 * from a callback would switch runtime PM off for good. The next request tries again, and
 * reports the error if it is still there.
 */
static int gd_set_idle(struct spi_nor *nor, bool idle)
{
	struct gd_nor *gd = nor_to_gd(nor);

	/*
	 * Stay awake until the core has set up its direct mappings, since a controller may
	 * calibrate its reads at that point. The driver core asks again when the probe is
	 * over.
	 */
	if (idle && !nor->dirmap.wdesc)
		return -EBUSY;

	mutex_lock(&nor->lock);
	if (gd->system == GD_RUNNING && idle && gd->chip.state == GD_READY)
		gd_power_down(gd);
	if (gd->system == GD_RUNNING && !idle && to_extras(gd)->is_asleep && !gd_power_up(gd))
		gd_make_ready(gd);
	mutex_unlock(&nor->lock);

	return 0;
}

/* Turns deep power-down on for this flash, if the module parameter asks for it. */
int gd_power_init(struct gd_nor *gd)
{
	enum gd_dpd dpd = READ_ONCE(gd_extra_options.dpd);
	struct spi_nor *nor = gd->nor;
	int ret;

	if (dpd == GD_DPD_NEVER)
		return 0;

	/*
	 * Try ABh first. If the controller cannot send it, the chip must never be put to
	 * sleep.
	 */
	ret = gd_enter(gd);
	if (!ret)
		ret = gd_chip_release(gd);

	gd_chip_forget(gd);
	if (gd_leave(gd, ret))
		return 0;

	mutex_lock(&nor->lock);
	to_extras(gd)->dpd = dpd;
	mutex_unlock(&nor->lock);
	if (dpd != GD_DPD_IDLE)
		return 0;

	nor->params->set_idle = gd_set_idle;
	pm_runtime_set_autosuspend_delay(nor->dev, GD_AUTOSUSPEND_MS);
	pm_runtime_use_autosuspend(nor->dev);
	pm_runtime_mark_last_busy(nor->dev);
	pm_runtime_set_active(nor->dev);
	return devm_pm_runtime_enable(nor->dev);
}
