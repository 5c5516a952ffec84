// SPDX-License-Identifier: GPL-2.0
/* System sleep, runtime PM, and handing the chip over at the end. */
#include <linux/pm_runtime.h>

#include "gd.h"

#define GD_AUTOSUSPEND_MS	100

/* Waits for all running writes and erases. gd_put_chip() acts on the new state. */
static int gd_enter_system_state(struct gd_nor *gd, enum gd_system system)
{
	struct gd_request req = { gd_whole_chip(gd) };
	int ret;

	gd_request_begin(gd, &req);
	ret = gd_get_chip(gd);
	gd_addr_forget(gd);
	if (!ret && system == GD_SLEEPING)
		ret = gd_status_refresh(gd);
	gd->system = system;

	ret = gd_put_chip(gd, ret);
	gd_request_end(gd, &req);
	return ret;
}

static int gd_suspend(struct mtd_info *mtd)
{
	struct gd_nor *gd = mtd_to_gd(mtd);
	int ret;

	ret = gd_enter_system_state(gd, GD_SLEEPING);
	if (ret) {
		dev_err(gd->nor->dev, "suspend failed: %d\n", ret);
		gd_enter_system_state(gd, GD_RUNNING);
	}

	return ret;
}

static void gd_resume(struct mtd_info *mtd)
{
	struct gd_nor *gd = mtd_to_gd(mtd);
	int ret;

	ret = gd_enter_system_state(gd, GD_RUNNING);
	if (ret)
		dev_err(gd->nor->dev, "resume failed: %d\n", ret);

	gd->core_resume(mtd);
}

/*
 * An error would switch runtime PM off for good. It is not lost by keeping it
 * from the PM core: the next request tries again and reports it.
 * Return: 0.
 */
int gd_runtime_suspend(struct spi_nor *nor)
{
	struct gd_nor *gd = nor_to_gd(nor);

	rt_mutex_lock(&gd->bus_mutex);
	if (gd->dpd == GD_DPD_IDLE && gd->system == GD_RUNNING && gd->state == GD_READY)
		gd_ready_to_asleep(gd);
	rt_mutex_unlock(&gd->bus_mutex);

	return 0;
}

/* Return: 0. */
int gd_runtime_resume(struct spi_nor *nor)
{
	struct gd_nor *gd = nor_to_gd(nor);

	rt_mutex_lock(&gd->bus_mutex);
	if (gd->state == GD_ASLEEP)
		gd_any_to_ready(gd);
	rt_mutex_unlock(&gd->bus_mutex);

	return 0;
}

/*
 * No reset: volatile protection is meant to last until power goes. Later
 * requests, such as pstore's, are served, and each leaves the chip bootable.
 */
void gd_shutdown(struct spi_nor *nor)
{
	struct gd_nor *gd = nor_to_gd(nor);
	int ret;

	/* There may be no next request to make up for a bus error, so try twice. */
	ret = gd_enter_system_state(gd, GD_SHUT_DOWN);
	if (ret && ret != -ETIMEDOUT)
		ret = gd_enter_system_state(gd, GD_SHUT_DOWN);
	if (ret)
		dev_err(nor->dev, "a boot ROM may be unable to read the flash: %d\n", ret);
}

/* Runs after the MTD and its users are gone, and after a failed probe. */
static void gd_unbind(void *nor)
{
	gd_shutdown(nor);
}

int gd_pm_init(struct gd_nor *gd)
{
	struct mtd_info *mtd = &gd->nor->mtd;
	struct device *dev = gd->nor->dev;
	int ret;

	gd->core_resume = mtd->_resume;
	mtd->_suspend = gd_suspend;
	mtd->_resume = gd_resume;

	ret = devm_add_action_or_reset(dev, gd_unbind, gd->nor);
	if (ret || gd->dpd != GD_DPD_IDLE)
		return ret;

	pm_runtime_set_autosuspend_delay(dev, GD_AUTOSUSPEND_MS);
	pm_runtime_use_autosuspend(dev);
	pm_runtime_set_active(dev);
	return devm_pm_runtime_enable(dev);
}
