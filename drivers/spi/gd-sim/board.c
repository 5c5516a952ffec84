// SPDX-License-Identifier: GPL-2.0
/*
 * Creates and frees a board, and attaches and detaches its controller. A board exists
 * without a controller, and the chip keeps its state while detached. So detaching and
 * attaching again is a reboot during which the flash keeps its power.
 *
 * These functions do not lock against each other. The caller must run only one at a time on
 * a board.
 */
#include <linux/debugfs.h>
#include <linux/jhash.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/platform_device.h>
#include <linux/slab.h>
#include <linux/spi/spi.h>
#include <linux/vmalloc.h>

#include "sim.h"

/*
 * Registers the controller and its flash, which makes the flash's driver probe it. Returns
 * 0 or -errno. The result is 0 even if that driver's probe fails.
 */
int gdsim_attach(struct gdsim *sim)
{
	struct platform_device *pdev;

	pdev = platform_device_register_data(NULL, "gd-sim", PLATFORM_DEVID_AUTO,
					     &sim, sizeof(sim));
	if (IS_ERR(pdev))
		return PTR_ERR(pdev);

	sim->pdev = pdev;
	if (sim->spi)
		return 0;

	gdsim_detach(sim);
	return -ENODEV;
}
EXPORT_SYMBOL_GPL(gdsim_attach);

/* Removes the controller and its flash, if they are attached. */
void gdsim_detach(struct gdsim *sim)
{
	platform_device_unregister(sim->pdev);
	sim->pdev = NULL;
	sim->spi = NULL;
	sim->miscalibrated = false;
}
EXPORT_SYMBOL_GPL(gdsim_detach);

/*
 * Runs the shutdown hook of the flash's driver, as a reboot does. Returns 0, or -ENODEV if
 * no driver is bound.
 */
int gdsim_shut_down(struct gdsim *sim)
{
	struct spi_device *spi = sim->spi;
	struct spi_driver *driver;

	if (!spi)
		return -ENODEV;

	device_lock(&spi->dev);
	driver = to_spi_driver(spi->dev.driver);
	if (driver && driver->shutdown)
		driver->shutdown(spi);
	device_unlock(&spi->dev);

	return driver ? 0 : -ENODEV;
}
EXPORT_SYMBOL_GPL(gdsim_shut_down);

/* Returns a detached board with the default wiring and a blank @part, or an ERR_PTR(). */
struct gdsim *gdsim_new(const char *name, const char *part)
{
	const struct gdsim_model *model = gdsim_find_model(part);
	struct gdsim *sim;

	if (!model)
		return ERR_PTR(-EINVAL);

	sim = kvzalloc(sizeof(*sim), GFP_KERNEL);
	if (!sim)
		return ERR_PTR(-ENOMEM);

	mutex_init(&sim->lock);
	sim->board = (struct gdsim_board){
		.tx_width = 4,
		.rx_width = 4,
		.clock_hz = 80 * 1000 * 1000,
		.spi_mem = 1,
		.max_addr_bytes = 4,
		.op_cost_ns = 2000,
		.pull_up = 1,
	};
	sim->last_levels = 0xf;
	sim->chip.wp_pin = 1;
	prandom_seed_state(&sim->chip.rnd, jhash(name, strlen(name), 0));
	sim->chip.name = kstrdup(name, GFP_KERNEL);
	if (!sim->chip.name || gdsim_chip_fit(&sim->chip, model)) {
		gdsim_free(sim);
		return ERR_PTR(-ENOMEM);
	}

	gdsim_debugfs_add(sim);
	return sim;
}
EXPORT_SYMBOL_GPL(gdsim_new);

void gdsim_free(struct gdsim *sim)
{
	gdsim_detach(sim);
	debugfs_remove(sim->debugfs);
	of_node_put(sim->board.flash_node);
	vfree(sim->chip.array);
	kfree(sim->chip.name);
	kvfree(sim);
}
EXPORT_SYMBOL_GPL(gdsim_free);
