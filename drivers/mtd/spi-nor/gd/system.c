// SPDX-License-Identifier: GPL-2.0
/* System sleep, shutdown and unbind. Requests are still served after each of them. */
#include "gd.h"

/* Waits for all running writes and erases, and leaves the chip as @system needs it. */
static int gd_set_system_state(struct gd_nor *gd, enum gd_system system)
{
	int ret;

	mutex_lock(&gd->nor->lock);
	ret = gd_begin_after(gd, gd_whole_chip(gd));

	/* Another master may have changed anything, and even have put the chip to sleep. */
	if (system == GD_SHUT_DOWN && !gd->job.busy_until)
		ret = gd_chip_reclaim(gd);
	else if (!ret)
		ret = gd_chip_recover(gd);

	gd->system = system;
	return gd_put(gd, ret);
}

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

/* It replaces the core's resume, which may use the bus without nor->lock. */
static void gd_resume(struct mtd_info *mtd)
{
	struct gd_nor *gd = mtd_to_gd(mtd);
	int ret;

	ret = gd_set_system_state(gd, GD_RUNNING);
	if (ret)
		dev_err(gd->nor->dev, "resume failed: %d\n", ret);

	if (IS_ENABLED(CONFIG_MTD_SPI_NOR_SWP_DISABLE)) {
		ret = gd_get(gd);
		if (!ret)
			ret = gd_scheme(gd)->unlock(gd, gd_whole_chip(gd), true);

		gd_put(gd, ret);
	}
}

/* There is no reset here: volatile protection is meant to last until the power goes. */
void gd_shutdown(struct spi_nor *nor)
{
	struct gd_nor *gd = nor_to_gd(nor);
	int ret;

	/* There may be no next request to make up for a bus error, so try twice. */
	ret = gd_set_system_state(gd, GD_SHUT_DOWN);
	if (ret && ret != -ETIMEDOUT)
		ret = gd_set_system_state(gd, GD_SHUT_DOWN);
	if (ret)
		dev_err(nor->dev, "a boot ROM may be unable to read the flash: %d\n", ret);
}

/*
 * Runs after the MTD and its users are gone, and after a failed probe. A controller's
 * driver that is being removed may have stopped its clocks by now, and hang on any
 * command. So where a stock kernel would send none, we too send none without a need.
 */
static void gd_unbind(void *nor)
{
	struct gd_nor *gd = nor_to_gd(nor);

	if (gd->core_resets || gd->chip.state != GD_READY || gd_scheme(gd)->is_lifted(gd))
		gd_shutdown(nor);
}

int gd_system_init(struct gd_nor *gd)
{
	struct spi_nor *nor = gd->nor;

	if (IS_ENABLED(CONFIG_PM)) {
		nor->mtd._suspend = gd_suspend;
		nor->mtd._resume = gd_resume;
	}

	return devm_add_action_or_reset(nor->dev, gd_unbind, nor);
}
