// SPDX-License-Identifier: GPL-2.0
/* System sleep and runtime PM. */
#include <linux/pm_runtime.h>

#include "gd.h"

#define GD_AUTOSUSPEND_MS	100

/* As on a stock kernel, a flash that does not answer is no reason for the system to stay awake. */
static int gd_suspend(struct mtd_info *mtd)
{
	struct gd_nor *gd = mtd_to_gd(mtd);
	int ret;

	ret = gd_set_system_state(gd, GD_SLEEPING);
	if (ret)
		dev_warn(gd->nor->dev, "cannot prepare the flash for sleep (%d); going on\n", ret);

	return 0;
}

static void gd_resume(struct mtd_info *mtd)
{
	struct gd_nor *gd = mtd_to_gd(mtd);
	int ret;

	ret = gd_set_system_state(gd, GD_RUNNING);
	if (ret)
		dev_err(gd->nor->dev, "resume failed: %d\n", ret);

	/* All that the core's resume would do for us. That may use the bus without our mutex. */
	if (IS_ENABLED(CONFIG_MTD_SPI_NOR_SWP_DISABLE))
		spi_nor_try_unlock_all(gd->nor);
}

/*
 * A bus error from either of these would switch runtime PM off for good. So they
 * return none, and leave it to the next request to try again and report it.
 */
int gd_runtime_suspend(struct spi_nor *nor)
{
	struct gd_nor *gd = nor_to_gd(nor);

	/*
	 * A controller may calibrate its reads while it sets up the direct mappings, and need
	 * the chip awake for that. The driver core asks again when the probe is over.
	 */
	if (!nor->dirmap.wdesc)
		return -EBUSY;

	rt_mutex_lock(&gd->bus_mutex);
	if (gd->chip.dpd == GD_DPD_IDLE && gd->sharing.system == GD_RUNNING &&
	    gd->chip.state == GD_READY)
		gd_chip_power_down(gd, GD_ASLEEP);
	rt_mutex_unlock(&gd->bus_mutex);

	return 0;
}

int gd_runtime_resume(struct spi_nor *nor)
{
	struct gd_nor *gd = nor_to_gd(nor);

	rt_mutex_lock(&gd->bus_mutex);
	if (gd->chip.state == GD_ASLEEP)
		gd_chip_make_ready(gd);
	rt_mutex_unlock(&gd->bus_mutex);

	return 0;
}

int gd_pm_init(struct gd_nor *gd)
{
	struct mtd_info *mtd = &gd->nor->mtd;
	struct device *dev = gd->nor->dev;

	mtd->_suspend = gd_suspend;
	mtd->_resume = gd_resume;
	if (gd->chip.dpd != GD_DPD_IDLE)
		return 0;

	pm_runtime_set_autosuspend_delay(dev, GD_AUTOSUSPEND_MS);
	pm_runtime_use_autosuspend(dev);
	pm_runtime_mark_last_busy(dev);
	pm_runtime_set_active(dev);
	return devm_pm_runtime_enable(dev);
}
