// SPDX-License-Identifier: GPL-2.0
/* Deep power-down, in system sleep and through runtime PM; and block locks across system sleep. */
#include <linux/pm_runtime.h>

#include "internal.h"

#define GD_OP_POWER_DOWN	0xb9

/* The longest tDP among the parts. */
#define GD_POWER_DOWN_US	50

#define GD_AUTOSUSPEND_MS	100

static int gd_power_down(struct gd_nor *gd)
{
	int ret;

	to_extras(gd)->is_asleep = true;
	gd_chip_forget(gd);
	ret = gd_cmd(gd, GD_OP_POWER_DOWN);
	gd_delay(GD_POWER_DOWN_US);
	return gd_unless_refused(ret);
}

/* Wakes the chip if we have put it to sleep. */
int gd_power_up(struct gd_nor *gd)
{
	int ret;

	if (!to_extras(gd)->is_asleep)
		return 0;

	/* In system sleep its supply may have been off. */
	if (gd->chip.state == GD_PARKED)
		fsleep(GD_POWER_UP_US);

	/* ABh can be lost like any command, so the chip has to show that it is awake. */
	gd_chip_release(gd);
	ret = gd_chip_check_id(gd);
	to_extras(gd)->is_asleep = ret;
	return ret;
}

/* The system is going to sleep, and the chip is ready. */
int gd_extras_suspend(struct gd_nor *gd)
{
	int ret, err = 0;

	ret = gd_blocks_save(gd);
	if (to_extras(gd)->dpd != GD_DPD_NEVER)
		err = gd_power_down(gd);

	return ret ?: err;
}

/* The chip is back from system sleep, with its status as before. */
int gd_extras_resume(struct gd_nor *gd)
{
	return gd_blocks_restore(gd);
}

/*
 * A bus error would switch runtime PM off for good. So this returns none, and leaves
 * it to the next request to try again and report it.
 */
static int gd_set_idle(struct spi_nor *nor, bool idle)
{
	struct gd_nor *gd = nor_to_gd(nor);

	/*
	 * A controller may calibrate its reads while it sets up the direct mappings, and need
	 * the chip awake for that. The driver core asks again when the probe is over.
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

int gd_power_init(struct gd_nor *gd)
{
	enum gd_dpd dpd = READ_ONCE(gd_extra_options.dpd);
	struct spi_nor *nor = gd->nor;
	int ret;

	if (dpd == GD_DPD_NEVER)
		return 0;

	/* A chip that the controller could not wake must never sleep. */
	ret = gd_get(gd);
	if (!ret)
		ret = gd_chip_release(gd);

	gd_chip_forget(gd);
	if (gd_put(gd, ret))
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
