// SPDX-License-Identifier: GPL-2.0
/* System sleep, runtime PM, and handing the chip over at the end. */
#include <linux/cleanup.h>
#include <linux/pm_runtime.h>

#include "gd.h"

#define GD_AUTOSUSPEND_MS	100

static int gd_suspend(struct spi_nor *nor)
{
	struct gd_nor *gd = nor_to_gd(nor);
	int ret = gd_lock(gd);

	if (ret)
		return ret;

	/* gd_end() parks the chip from now on. */
	ret = gd_status_refresh(gd);
	gd->suspended = !ret;
	ret = gd_unlock(gd, ret);
	if (ret) {
		guard(mutex)(&gd->bus);
		gd->suspended = false;
		gd_make_ready(gd);
	}

	return ret;
}

static int gd_resume(struct spi_nor *nor)
{
	struct gd_nor *gd = nor_to_gd(nor);

	scoped_guard(mutex, &gd->bus)
		gd->suspended = false;

	return gd_lock(gd) ?: gd_unlock(gd, 0);
}

/*
 * An error would switch runtime PM off for good. It is not lost by keeping it
 * from the PM core: the next gd_begin() tries again and reports it.
 */
static int gd_runtime_suspend(struct spi_nor *nor)
{
	struct gd_nor *gd = nor_to_gd(nor);

	guard(mutex)(&gd->bus);
	if (gd->dpd == GD_DPD_IDLE && !gd->asleep && !gd_make_ready(gd))
		gd_park(gd, true);

	return 0;
}

static int gd_runtime_resume(struct spi_nor *nor)
{
	struct gd_nor *gd = nor_to_gd(nor);

	guard(mutex)(&gd->bus);
	if (!gd->suspended)
		gd_make_ready(gd);

	return 0;
}

/* No reset: volatile protection is meant to last until power goes. */
static void gd_shutdown(struct spi_nor *nor)
{
	struct gd_nor *gd = nor_to_gd(nor);
	int ret;

	guard(mutex)(&nor->lock);
	guard(mutex)(&gd->bus);

	/* There is no next call to make up for a bus error, so try twice. */
	ret = gd_make_ready(gd);
	if (ret && !gd->gone)
		ret = gd_make_ready(gd);
	if (ret && !gd->gone)
		dev_err(nor->dev, "a boot ROM may be unable to read the flash: %d\n", ret);

	gd->gone = true;
}

const struct spi_nor_pm_ops gd_pm_ops = {
	.suspend = gd_suspend,
	.resume = gd_resume,
	.runtime_suspend = gd_runtime_suspend,
	.runtime_resume = gd_runtime_resume,
	.shutdown = gd_shutdown,
};

/* Runs after the MTD and its users are gone, and after a failed probe. */
static void gd_unbind(void *nor)
{
	gd_shutdown(nor);
}

int gd_pm_init(struct gd_nor *gd)
{
	enum gd_dpd dpd = READ_ONCE(gd_options.dpd);
	struct device *dev = gd->nor->dev;
	int ret;

	gd->nor->params->pm_ops = &gd_pm_ops;
	gd->dpd = dpd;

	ret = devm_add_action_or_reset(dev, gd_unbind, gd->nor);
	if (ret || dpd != GD_DPD_IDLE)
		return ret;

	pm_runtime_set_autosuspend_delay(dev, GD_AUTOSUSPEND_MS);
	pm_runtime_use_autosuspend(dev);
	pm_runtime_set_active(dev);
	return devm_pm_runtime_enable(dev);
}
