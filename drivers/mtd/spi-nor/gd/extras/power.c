// SPDX-License-Identifier: GPL-2.0
/*
 * Deep power-down, during system sleep and through runtime PM.
 *
 * In deep power-down the chip ignores nearly every command until ABh wakes it. A boot ROM
 * does not send ABh, so the board would not boot after a watchdog reset. The driver
 * therefore uses the mode only if the module parameter gd_deep_power_down asks for it.
 */
#include <linux/pm_runtime.h>

#include "internal.h"

#define GD_OP_POWER_DOWN	0xb9
#define GD_AUTOSUSPEND_MS	100

/* The chip counts as asleep even after an error, since the command may have arrived. */
static void gd_power_down(struct gd_nor *gd)
{
	to_extras(gd)->is_asleep = true;
	gd_status_keep(gd);
	gd_cmd(gd, GD_OP_POWER_DOWN);
	fsleep(GD_POWER_US);
}

/* Firmware can also leave the chip in a mode in which it gives no ID, on its way out of sleep. */
static int gd_power_up(struct gd_nor *gd)
{
	u8 id[SPI_NOR_MAX_ID_LEN];
	int ret;

	if (to_extras(gd)->is_asleep) {
		gd_cmd(gd, GD_OP_RELEASE);
		fsleep(GD_POWER_US);
	}

	ret = gd_check_id(gd);
	if (ret && !gd->job.may_run) {
		gd_wake(gd->nor, id);
		ret = gd_check_id(gd);
	}
	if (!ret)
		to_extras(gd)->is_asleep = false;

	return ret;
}

/* Begins a request. Runtime PM's own wake-up would have to wait for nor->lock, which we hold. */
int gd_power_get(struct gd_nor *gd)
{
	if (to_extras(gd)->dpd == GD_DPD_IDLE)
		pm_runtime_get(gd->nor->dev);
	if (!to_extras(gd)->is_asleep && gd->phase != GD_SUSPENDED)
		return 0;

	return gd_power_up(gd);
}

/* Ends a request, also after an error from gd_power_get(). */
void gd_power_put(struct gd_nor *gd)
{
	enum gd_dpd dpd = to_extras(gd)->dpd;

	if (dpd != GD_DPD_NEVER && gd->phase == GD_SUSPENDED)
		gd_power_down(gd);
	if (dpd != GD_DPD_IDLE)
		return;

	pm_runtime_mark_last_busy(gd->nor->dev);
	pm_runtime_put_autosuspend(gd->nor->dev);
}

/*
 * The runtime PM callback, for both directions. It hides bus errors, because an error from a
 * callback would switch runtime PM off for good. The next request tries again.
 */
static int gd_set_idle(struct spi_nor *nor, bool idle)
{
	struct gd_nor *gd = nor_to_gd(nor);
	bool is_asleep;

	/*
	 * Stay awake until the core has set up its direct mappings, since a controller may
	 * calibrate its reads at that point. The driver core asks again when the probe is over.
	 */
	if (idle && !nor->dirmap.wdesc)
		return -EBUSY;

	spi_nor_prep_and_lock(nor);
	is_asleep = to_extras(gd)->is_asleep;
	if (gd->phase == GD_RUNNING && idle && !is_asleep && !gd->job.may_run)
		gd_power_down(gd);
	if (gd->phase == GD_RUNNING && !idle && is_asleep)
		gd_power_up(gd);

	spi_nor_unlock_and_unprep(nor);
	return 0;
}

/* Turns deep power-down on, unless the controller cannot send the command that ends it. */
int gd_power_init(struct gd_nor *gd, enum gd_dpd dpd)
{
	struct spi_nor *nor = gd->nor;
	int ret;

	if (dpd == GD_DPD_NEVER)
		return 0;

	spi_nor_prep_and_lock(nor);
	gd_status_keep(gd);
	ret = gd_cmd(gd, GD_OP_RELEASE);
	spi_nor_unlock_and_unprep(nor);

	/* ABh has ended high performance mode, which the next request enters again. */
	gd_leave(gd, gd_enter(gd));
	if (ret)
		return 0;

	to_extras(gd)->dpd = dpd;
	if (dpd != GD_DPD_IDLE)
		return 0;

	nor->params->set_idle = gd_set_idle;
	pm_runtime_set_autosuspend_delay(nor->dev, GD_AUTOSUSPEND_MS);
	pm_runtime_use_autosuspend(nor->dev);
	pm_runtime_mark_last_busy(nor->dev);
	pm_runtime_set_active(nor->dev);
	return devm_pm_runtime_enable(nor->dev);
}
