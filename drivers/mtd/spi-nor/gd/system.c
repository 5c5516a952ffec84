// SPDX-License-Identifier: GPL-2.0
/*
 * System sleep, shutdown and unbind.
 *
 * The flash may lose its power during sleep, and with it the volatile status bits. In a
 * reboot it keeps its power, so the boot ROM finds the chip just as we leave it.
 *
 * File systems can still send requests after the suspend and shutdown hooks, and the driver
 * serves them. So the hooks mainly record the new state in gd->system, and the end of every
 * request then leaves the chip as that state needs it. See request.c.
 */
#include "gd.h"

/*
 * Waits for all running writes and erases, and records the new state @system. The closing
 * gd_leave() then leaves the chip as that state needs it.
 */
static int gd_set_system_state(struct gd_nor *gd, enum gd_system system)
{
	int ret;

	mutex_lock(&gd->nor->lock);
	ret = gd_begin_after(gd, gd_whole_chip(gd));

	/*
	 * At shutdown, also end the states that only another master can have left, unless
	 * the chip is still busy with a job of ours. Do so even if the chip has not
	 * answered above, since that master may have left it in deep power-down. Before
	 * sleep, the ordinary recovery is enough.
	 */
	if (system == GD_SHUT_DOWN && !gd->job.busy_until)
		ret = gd_chip_reclaim(gd);
	else if (!ret)
		ret = gd_chip_recover(gd);

	gd->system = system;
	return gd_leave(gd, ret);
}

/* Never fails. As on a stock kernel, a silent flash does not keep the system awake. */
static int gd_suspend(struct mtd_info *mtd)
{
	struct gd_nor *gd = mtd_to_gd(mtd);
	int ret;

	ret = gd_set_system_state(gd, GD_SLEEPING);
	if (ret)
		dev_warn(gd->nor->dev, "cannot prepare the flash for sleep (%d); going on\n", ret);

	return 0;
}

/* Replaces the core's resume, which may use the bus without holding nor->lock. */
static void gd_resume(struct mtd_info *mtd)
{
	struct gd_nor *gd = mtd_to_gd(mtd);
	int ret;

	ret = gd_set_system_state(gd, GD_RUNNING);
	if (ret)
		dev_err(gd->nor->dev, "resume failed: %d\n", ret);

	/* With this option the core's resume unlocks the whole chip, so do the same. */
	if (IS_ENABLED(CONFIG_MTD_SPI_NOR_SWP_DISABLE)) {
		ret = gd_enter(gd);
		if (!ret)
			ret = gd_scheme(gd)->unlock(gd, gd_whole_chip(gd), true);

		gd_leave(gd, ret);
	}
}

/*
 * Leaves the chip as a boot ROM expects it. Unlike the core, this avoids a reset, because a
 * volatile lock is meant to last until the power goes.
 */
void gd_shutdown(struct spi_nor *nor)
{
	struct gd_nor *gd = nor_to_gd(nor);
	int ret;

	/* No later request may come to repair the state after a bus error, so try twice. */
	ret = gd_set_system_state(gd, GD_SHUT_DOWN);
	if (ret && ret != -ETIMEDOUT)
		ret = gd_set_system_state(gd, GD_SHUT_DOWN);
	if (ret)
		dev_err(nor->dev, "a boot ROM may be unable to read the flash: %d\n", ret);
}

/*
 * Runs at unbind, after the MTD and its users are gone, and also after a failed probe.
 *
 * If the controller's driver is being removed, it may have stopped its clocks by now, and
 * then any command hangs. So use the bus only if a stock kernel would do so too, for its
 * reset, or if we have something to undo: a chip that is not ready, or a volatile unlock.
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
