// SPDX-License-Identifier: GPL-2.0
/*
 * The simulated SPI controller: a platform driver that takes spi-mem operations and plain
 * SPI messages, and puts them on the wire to the chip. Its device comes either from
 * gdsim_attach(), which passes the board as platform data, or from a node in the device
 * tree.
 */
#include <linux/delay.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/platform_device.h>
#include <linux/slab.h>
#include <linux/spi/spi-mem.h>
#include <linux/spi/spi.h>

#include "sim.h"

static struct gdsim *spi_to_sim(struct spi_device *spi)
{
	return spi_controller_get_devdata(spi->controller);
}

static size_t gdsim_max_transfer_size(struct spi_device *spi)
{
	return spi_to_sim(spi)->board.fifo_size ?: SIZE_MAX;
}

static int gdsim_adjust_op_size(struct spi_mem *mem, struct spi_mem_op *op)
{
	op->data.nbytes = min_t(size_t, op->data.nbytes, gdsim_max_transfer_size(mem->spi));
	return 0;
}

static bool gdsim_supports_op(struct spi_mem *mem, const struct spi_mem_op *op)
{
	struct gdsim *sim = spi_to_sim(mem->spi);

	/* A command is on its way during the calibration; see gdsim_dirmap_create(). */
	if (READ_ONCE(sim->calibrating))
		WRITE_ONCE(sim->miscalibrated, true);

	if (op->addr.nbytes > sim->board.max_addr_bytes)
		return false;
	if (sim->board.max_dummy_bytes && op->dummy.nbytes > sim->board.max_dummy_bytes)
		return false;
	if (!sim->habits.refuses_late && test_bit((u8)op->cmd.opcode, sim->habits.refused))
		return false;

	return spi_mem_default_supports_op(mem, op);
}

static int gdsim_exec_op(struct spi_mem *mem, const struct spi_mem_op *op)
{
	struct gdsim *sim = spi_to_sim(mem->spi);

	if (op->data.nbytes > gdsim_max_transfer_size(mem->spi))
		return -EMSGSIZE;

	/* spi-mem then falls back to plain transfers, and run_transfers() refuses those too. */
	if (test_bit((u8)op->cmd.opcode, sim->habits.refused))
		return -EOPNOTSUPP;

	return gdsim_run_op(sim, op, mem->spi->max_speed_hz);
}

/*
 * Imitates spi-aspeed-smc.c, which tries out read timings in this hook. Under Linux 6.18 no
 * lock keeps other commands out meanwhile. If a command comes in that time, this controller
 * garbles all that it reads from then on.
 *
 * On kernels that do hold a lock here, the command would reach gdsim_exec_op() only after
 * the calibration. So it is noticed in gdsim_supports_op(), which spi-mem calls before it
 * takes that lock.
 */
static int gdsim_dirmap_create(struct spi_mem_dirmap_desc *desc)
{
	struct gdsim *sim = spi_to_sim(desc->mem->spi);

	if (sim->habits.calibration_ms) {
		WRITE_ONCE(sim->calibrating, true);
		msleep(sim->habits.calibration_ms);
		WRITE_ONCE(sim->calibrating, false);
	}

	/* There is no direct mapping, so spi-mem goes on to use gdsim_exec_op(). */
	return -EOPNOTSUPP;
}

static const struct spi_controller_mem_ops gdsim_mem_ops = {
	.adjust_op_size = gdsim_adjust_op_size,
	.supports_op = gdsim_supports_op,
	.exec_op = gdsim_exec_op,
	.dirmap_create = gdsim_dirmap_create,
};

/* Runs the transfers from @first to @last as one command, within one assertion of CS#. */
static int run_transfers(struct spi_message *msg, struct spi_transfer *first,
			 struct spi_transfer *last)
{
	struct gdsim *sim = spi_to_sim(msg->spi);
	struct gdsim_wire *wire = gdsim_select(sim);
	struct spi_transfer *xfer = first;
	void *copies[GDSIM_MAX_PHASES] = { };
	unsigned int i;
	u32 hz = 1;
	int ret = 0;

	list_for_each_entry_from(xfer, &msg->transfers, transfer_list) {
		u8 width = xfer->tx_buf ? xfer->tx_nbits : xfer->rx_nbits;
		const u8 *tx = xfer->tx_buf;

		if (xfer == first && tx && xfer->len && test_bit(*tx, sim->habits.refused)) {
			ret = -EOPNOTSUPP;
			break;
		}
		if (wire->count == GDSIM_MAX_PHASES ||
		    xfer->len > gdsim_max_transfer_size(msg->spi)) {
			ret = -EMSGSIZE;
			break;
		}

		/*
		 * tx and rx may be the same buffer, and the wire fills all of rx before it
		 * reads tx. So send from a copy.
		 */
		if (tx && xfer->rx_buf && xfer->len) {
			copies[wire->count] = kmemdup(tx, xfer->len, GFP_KERNEL);
			tx = copies[wire->count];
			if (!tx) {
				ret = -ENOMEM;
				break;
			}
		}

		gdsim_wire_add(wire, tx, xfer->rx_buf, xfer->len, width ?: 1);
		hz = max(hz, xfer->speed_hz);
		msg->actual_length += xfer->len;
		if (xfer == last)
			break;
	}

	if (ret || !wire->count)
		gdsim_unlock(sim);
	else
		ret = gdsim_deselect(sim, hz);

	for (i = 0; i < GDSIM_MAX_PHASES; i++)
		kfree(copies[i]);
	return ret;
}

static int gdsim_transfer_one_message(struct spi_controller *ctlr, struct spi_message *msg)
{
	struct spi_transfer *xfer, *first = NULL;
	int ret = 0;

	list_for_each_entry(xfer, &msg->transfers, transfer_list) {
		first = first ?: xfer;
		if (!xfer->cs_change && !list_is_last(&xfer->transfer_list, &msg->transfers))
			continue;

		ret = run_transfers(msg, first, xfer);
		if (ret)
			break;
		first = NULL;
	}

	msg->status = ret;
	spi_finalize_current_message(ctlr);
	return 0;
}

static void gdsim_free_action(void *sim)
{
	gdsim_free(sim);
}

/* Makes a board for a device tree node. It is freed with @dev, and has no files in configfs. */
static struct gdsim *gdsim_from_device_tree(struct device *dev)
{
	struct gdsim *sim;
	const char *part;
	int ret;

	ret = of_property_read_string(dev->of_node, "part", &part);
	if (ret)
		return ERR_PTR(ret);

	sim = gdsim_new(dev_name(dev), part);
	if (IS_ERR(sim))
		return sim;

	ret = devm_add_action_or_reset(dev, gdsim_free_action, sim);
	return ret ? ERR_PTR(ret) : sim;
}

/* Adds the flash of a board that has no device tree node of its own, and binds its driver. */
static int gdsim_add_flash(struct gdsim *sim, struct spi_controller *ctlr)
{
	/* Indexed by enum gdsim_driver. spidev binds only to names on its list, so borrow one. */
	static const char * const names[] = { "spi-nor", "dh2228fv", "gd-sim-flash" };
	static const u32 tx_modes[] = { [2] = SPI_TX_DUAL, [4] = SPI_TX_QUAD };
	static const u32 rx_modes[] = { [2] = SPI_RX_DUAL, [4] = SPI_RX_QUAD };
	struct spi_board_info info = {
		.modalias = "gd-sim-flash",
		.max_speed_hz = sim->board.clock_hz,
		.mode = tx_modes[sim->board.tx_width] | rx_modes[sim->board.rx_width],
	};
	struct spi_device *spi = spi_new_device(ctlr, &info);

	if (!spi)
		return -ENODEV;

	/*
	 * The device was added under a name that no driver matches, so nothing has probed
	 * it yet. That leaves time to give it its node before it gets its real name.
	 */
	device_set_node(&spi->dev, of_fwnode_handle(of_node_get(sim->board.flash_node)));
	if (spi->dev.of_node &&
	    sysfs_create_link(&spi->dev.kobj, of_node_kobj(spi->dev.of_node), "of_node"))
		dev_warn(&spi->dev, "sysfs has no link to the node\n");

	strscpy(spi->modalias, names[sim->board.driver], sizeof(spi->modalias));
	sim->spi = spi;
	if (device_attach(&spi->dev) < 0)
		dev_warn(&spi->dev, "no driver could be tried\n");

	return 0;
}

static int gdsim_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct gdsim **pdata = dev_get_platdata(dev);
	struct gdsim *sim = pdata ? *pdata : gdsim_from_device_tree(dev);
	struct spi_controller *ctlr;
	int ret;

	if (IS_ERR(sim))
		return dev_err_probe(dev, PTR_ERR(sim), "the \"part\" property names no chip\n");

	ctlr = devm_spi_alloc_host(dev, 0);
	if (!ctlr)
		return -ENOMEM;

	platform_set_drvdata(pdev, sim);
	spi_controller_set_devdata(ctlr, sim);
	ctlr->dev.of_node = dev->of_node;
	ctlr->bus_num = -1;
	ctlr->num_chipselect = 1;
	ctlr->max_speed_hz = 1000 * 1000 * 1000;
	ctlr->mode_bits = SPI_MODE_3 | SPI_TX_DUAL | SPI_TX_QUAD | SPI_RX_DUAL | SPI_RX_QUAD;
	ctlr->bits_per_word_mask = SPI_BPW_MASK(8);
	ctlr->max_transfer_size = gdsim_max_transfer_size;
	ctlr->transfer_one_message = gdsim_transfer_one_message;
	if (sim->board.spi_mem)
		ctlr->mem_ops = &gdsim_mem_ops;

	ret = devm_spi_register_controller(dev, ctlr);
	if (ret || !pdata)
		return ret;

	return gdsim_add_flash(sim, ctlr);
}

/*
 * Runs after the shutdown of the flash's driver, and logs the state that the next boot will
 * find.
 */
static void gdsim_shutdown(struct platform_device *pdev)
{
	struct gdsim *sim = platform_get_drvdata(pdev);

	pr_info("gd-sim: %s: state at shutdown: %s\n", sim->chip.name,
		gdsim_boot_obstacle(sim) ?: "ready");
}

static int gdsim_sleep(struct device *dev, bool on)
{
	struct gdsim *sim = dev_get_drvdata(dev);

	if (sim->faults.sleep_cuts_power)
		gdsim_switch_power(sim, on);

	return 0;
}

static int gdsim_suspend(struct device *dev)
{
	return gdsim_sleep(dev, false);
}

static int gdsim_resume(struct device *dev)
{
	return gdsim_sleep(dev, true);
}

static DEFINE_SIMPLE_DEV_PM_OPS(gdsim_pm_ops, gdsim_suspend, gdsim_resume);

static const struct of_device_id gdsim_of_match[] = {
	{ .compatible = "gd-spi-nor-simulator" },
	{ }
};
MODULE_DEVICE_TABLE(of, gdsim_of_match);

struct platform_driver gdsim_driver = {
	.probe = gdsim_probe,
	.shutdown = gdsim_shutdown,
	.driver = {
		.name = "gd-sim",
		.of_match_table = gdsim_of_match,
		.pm = pm_sleep_ptr(&gdsim_pm_ops),
		.suppress_bind_attrs = true,
	},
};
