// SPDX-License-Identifier: GPL-2.0
/* System sleep, runtime PM, and handing the chip over at the end. */
#include <linux/pm_runtime.h>

#include "gd.h"

#define GD_AUTOSUSPEND_MS	100

/* Waits for all running writes and erases. gd_request_end() acts on the new state. */
static int gd_enter_system_state(struct gd_nor *gd, enum gd_system system)
{
	struct gd_request req = { .kind = GD_SYSTEM, .range = gd_whole_chip(gd) };
	int ret;

	ret = gd_request_begin(gd, &req);
	if (!ret && system == GD_SLEEPING)
		ret = gd_status_refresh(gd);
	gd->system = system;

	return gd_request_end(gd, &req, ret);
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
 * Context: the PM core, so no request runs. Return: 0.
 */
int gd_runtime_suspend(struct spi_nor *nor)
{
	struct gd_request req = { .kind = GD_SYSTEM };
	struct gd_nor *gd = nor_to_gd(nor);

	gd_turn_take(&gd->turns, &req);
	if (gd->dpd == GD_DPD_IDLE && gd->system == GD_RUNNING && gd->state == GD_READY)
		gd_ready_to_asleep(gd);
	gd_turn_give_back(&gd->turns);

	return 0;
}

/* Context: as gd_runtime_suspend(). Return: 0. */
int gd_runtime_resume(struct spi_nor *nor)
{
	struct gd_request req = { .kind = GD_SYSTEM };
	struct gd_nor *gd = nor_to_gd(nor);

	gd_turn_take(&gd->turns, &req);
	if (gd->state == GD_ASLEEP)
		gd_any_to_ready(gd);
	gd_turn_give_back(&gd->turns);

	return 0;
}

/*
 * No reset: volatile protection is meant to last until power goes. Later
 * requests, such as pstore's, are served, and each leaves the chip bootable.
 * Context: no request.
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

/* Context: probe, after the core has set up the MTD. Return: 0 or -errno. */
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
