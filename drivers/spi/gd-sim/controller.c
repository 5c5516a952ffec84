// SPDX-License-Identifier: GPL-2.0
/* The SPI controller: turns operations into clocks, charges time, injects faults. */
#include <linux/debugfs.h>
#include <linux/delay.h>
#include <linux/jhash.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/platform_device.h>
#include <linux/sizes.h>
#include <linux/spi/spi-mem.h>
#include <linux/spi/spi.h>
#include <linux/unaligned.h>
#include <linux/vmalloc.h>

#include "sim.h"

/* User-Mode Linux charges virtual time for the clock unless interrupts are off. */
static s64 free_look_at_clock(void)
{
	unsigned long flags;
	s64 now;

	local_irq_save(flags);
	now = ktime_get_ns();
	local_irq_restore(flags);
	return now;
}

static void cut_power(struct gdsim *sim)
{
	gdsim_chip_power(&sim->chip, false);
	sim->faults.cut_time = 0;
	sim->faults.cut_op = 0;
	sim->cut = true;
}

static void catch_up(struct gdsim *sim, s64 now)
{
	if (sim->faults.cut_time && sim->faults.cut_time <= now) {
		gdsim_chip_advance(&sim->chip, sim->faults.cut_time);
		cut_power(sim);
	}
	gdsim_chip_advance(&sim->chip, now);
}

void gdsim_lock(struct gdsim *sim)
{
	mutex_lock(&sim->lock);
	catch_up(sim, free_look_at_clock());
}
EXPORT_SYMBOL_GPL(gdsim_lock);

void gdsim_unlock(struct gdsim *sim)
{
	mutex_unlock(&sim->lock);
}
EXPORT_SYMBOL_GPL(gdsim_unlock);

static void switch_power(struct gdsim *sim, bool on)
{
	gdsim_lock(sim);
	gdsim_chip_power(&sim->chip, on);
	sim->cut = false;
	gdsim_unlock(sim);
}

/* Returns once the chip can take commands. */
void gdsim_power(struct gdsim *sim, bool on)
{
	switch_power(sim, on);
	if (on)
		fsleep(sim->chip.model->limits->power_up_us);
}
EXPORT_SYMBOL_GPL(gdsim_power);

int gdsim_enter(struct gdsim *sim, const char *state)
{
	int ret;

	gdsim_lock(sim);
	ret = gdsim_chip_enter(&sim->chip, state);
	gdsim_unlock(sim);
	return ret;
}
EXPORT_SYMBOL_GPL(gdsim_enter);

const char *gdsim_boot_obstacle(struct gdsim *sim)
{
	const char *obstacle;

	gdsim_lock(sim);
	obstacle = gdsim_chip_boot_obstacle(&sim->chip);
	gdsim_unlock(sim);
	return obstacle;
}
EXPORT_SYMBOL_GPL(gdsim_boot_obstacle);

static bool strikes(u32 *countdown)
{
	return *countdown && !--*countdown;
}

/* A run of equal operations counts once, so that polling does not matter. */
static void hash_traffic(struct gdsim *sim)
{
	const struct gdsim_phase *phase = sim->wire.phases;
	u32 hash = 0;

	for (; phase < sim->wire.phases + sim->wire.count; phase++) {
		hash = jhash_2words(phase->len, phase->width, hash);
		if (phase->tx)
			hash = jhash(phase->tx, phase->len, hash);
	}

	if (hash != sim->last_op)
		sim->chip.stats.traffic = jhash_1word(hash, sim->chip.stats.traffic);
	sim->last_op = hash;
}

/* Short operations keep the CPU, as PIO does; long ones sleep, as DMA does. */
static void pass_time(u64 ns)
{
	if (ns > 200 * NSEC_PER_USEC) {
		ktime_t duration = ns;

		set_current_state(TASK_UNINTERRUPTIBLE);
		schedule_hrtimeout(&duration, HRTIMER_MODE_REL);
	} else {
		ndelay(ns);
	}
}

static struct gdsim_wire *select_chip(struct gdsim *sim)
{
	struct gdsim_wire *wire = &sim->wire;

	mutex_lock(&sim->lock);
	memset(wire, 0, sizeof(*wire));
	wire->pull_up = sim->board.pull_up;
	return wire;
}

/* Runs what was put on the wire since select_chip(). */
static int deselect_chip(struct gdsim *sim, u32 hz)
{
	struct gdsim_faults *faults = &sim->faults;
	struct gdsim_wire *wire = &sim->wire;
	struct gdsim_chip *chip = &sim->chip;
	u64 wire_ns = div_u64(wire->left * NSEC_PER_SEC, hz);
	s64 start = free_look_at_clock() + sim->board.op_cost_ns;
	struct gdsim_phase *last = &wire->phases[wire->count - 1];
	bool fails = strikes(&faults->fail_op);

	wire->hz = hz;
	catch_up(sim, start);
	if (strikes(&faults->cut_op))
		cut_power(sim);

	chip->stats.ops++;
	chip->stats.wire_ns += wire_ns;
	hash_traffic(sim);

	if (!sim->cut && (!fails || faults->fail_late) &&
	    gdsim_chip_transfer(chip, wire, start + wire_ns) &&
	    last->rx && strikes(&faults->glitch_read))
		memset(last->rx, faults->glitch_value, last->len);

	fails |= sim->cut;
	if (fails)
		gdsim_wire_float(wire, false);

	pass_time(sim->board.op_cost_ns + wire_ns);
	mutex_unlock(&sim->lock);
	cond_resched();
	return fails ? -EIO : 0;
}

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
	return op->addr.nbytes <= spi_to_sim(mem->spi)->board.max_addr_bytes &&
	       spi_mem_default_supports_op(mem, op);
}

static int gdsim_exec_op(struct spi_mem *mem, const struct spi_mem_op *op)
{
	static const u8 dummy[U8_MAX] = { [0 ... U8_MAX - 1] = 0xff };
	bool in = op->data.dir == SPI_MEM_DATA_IN;
	struct gdsim *sim = spi_to_sim(mem->spi);
	u8 opcode = op->cmd.opcode, addr[4];
	struct gdsim_wire *wire;

	if (op->data.nbytes > gdsim_max_transfer_size(mem->spi))
		return -EMSGSIZE;

	put_unaligned_be32(op->addr.val, addr);
	wire = select_chip(sim);
	wire->exact = true;
	gdsim_wire_add(wire, &opcode, NULL, 1, op->cmd.buswidth);
	gdsim_wire_add(wire, addr + 4 - op->addr.nbytes, NULL, op->addr.nbytes, op->addr.buswidth);
	gdsim_wire_add(wire, dummy, NULL, op->dummy.nbytes, op->dummy.buswidth);
	gdsim_wire_add(wire, in ? NULL : op->data.buf.out, in ? op->data.buf.in : NULL,
		       op->data.nbytes, op->data.buswidth);
	return deselect_chip(sim, mem->spi->max_speed_hz);
}

static const struct spi_controller_mem_ops gdsim_mem_ops = {
	.adjust_op_size = gdsim_adjust_op_size,
	.supports_op = gdsim_supports_op,
	.exec_op = gdsim_exec_op,
};

/* The transfers from @first to @last share one assertion of CS#. */
static int run_transfers(struct spi_message *msg, struct spi_transfer *first,
			 struct spi_transfer *last)
{
	struct gdsim *sim = spi_to_sim(msg->spi);
	struct gdsim_wire *wire = select_chip(sim);
	struct spi_transfer *xfer = first;
	void *copies[GDSIM_MAX_PHASES] = { };
	unsigned int i;
	u32 hz = 1;
	int ret = 0;

	list_for_each_entry_from(xfer, &msg->transfers, transfer_list) {
		const void *tx = xfer->tx_buf;

		if (wire->count == GDSIM_MAX_PHASES ||
		    xfer->len > gdsim_max_transfer_size(msg->spi)) {
			ret = -EMSGSIZE;
			break;
		}

		/* The wire writes all of rx before it reads tx, which may be the same. */
		if (tx && xfer->rx_buf && xfer->len) {
			copies[wire->count] = kmemdup(tx, xfer->len, GFP_KERNEL);
			tx = copies[wire->count];
			if (!tx) {
				ret = -ENOMEM;
				break;
			}
		}

		gdsim_wire_add(wire, tx, xfer->rx_buf, xfer->len,
			       (tx ? xfer->tx_nbits : xfer->rx_nbits) ?: 1);
		hz = max(hz, xfer->speed_hz);
		msg->actual_length += xfer->len;
		if (xfer == last)
			break;
	}

	if (ret || !wire->count)
		gdsim_unlock(sim);
	else
		ret = deselect_chip(sim, hz);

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

static int gdsim_add_flash(struct gdsim *sim, struct spi_controller *ctlr)
{
	/* spidev binds only to names on its list. */
	static const char * const names[] = { "spi-nor", "dh2228fv", "gd-sim-flash" };
	static const u32 tx_modes[] = { [2] = SPI_TX_DUAL, [4] = SPI_TX_QUAD };
	static const u32 rx_modes[] = { [2] = SPI_RX_DUAL, [4] = SPI_RX_QUAD };
	struct spi_board_info info = {
		.max_speed_hz = sim->board.clock_hz,
		.mode = tx_modes[sim->board.tx_width] | rx_modes[sim->board.rx_width],
	};

	strscpy(info.modalias, names[sim->board.driver]);
	sim->spi = spi_new_device(ctlr, &info);
	return sim->spi ? 0 : -ENODEV;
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

/* Runs after the flash driver's shutdown: the state that the next boot finds. */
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
		switch_power(sim, on);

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

void gdsim_detach(struct gdsim *sim)
{
	platform_device_unregister(sim->pdev);
	sim->pdev = NULL;
	sim->spi = NULL;
}
EXPORT_SYMBOL_GPL(gdsim_detach);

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
	sim->chip.wp_pin = 1;
	prandom_seed_state(&sim->chip.rnd, jhash(name, strlen(name), 0));
	sim->chip.name = kstrdup(name, GFP_KERNEL);
	if (!sim->chip.name || gdsim_chip_init(&sim->chip, model)) {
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
	vfree(sim->chip.array);
	kfree(sim->chip.name);
	kvfree(sim);
}
EXPORT_SYMBOL_GPL(gdsim_free);
