// SPDX-License-Identifier: GPL-2.0
/* The bus between controller and chip: charges time, counts, and injects faults. */
#include <linux/delay.h>
#include <linux/hrtimer.h>
#include <linux/jhash.h>
#include <linux/module.h>
#include <linux/sched.h>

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

/* Takes sim->lock, and brings the chip up to the present. */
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

/* This and the next three take the lock themselves. */
void gdsim_switch_power(struct gdsim *sim, bool on)
{
	gdsim_lock(sim);
	gdsim_chip_power(&sim->chip, on);
	sim->cut = false;
	gdsim_unlock(sim);
}

/* Returns once the chip can take commands. */
void gdsim_power(struct gdsim *sim, bool on)
{
	gdsim_switch_power(sim, on);
	if (on)
		fsleep(sim->chip.model->limits->power_up_us);
}
EXPORT_SYMBOL_GPL(gdsim_power);

/* Returns as gdsim_chip_enter() does. */
int gdsim_enter(struct gdsim *sim, const char *state)
{
	int ret;

	gdsim_lock(sim);
	ret = gdsim_chip_enter(&sim->chip, state);
	gdsim_unlock(sim);
	return ret;
}
EXPORT_SYMBOL_GPL(gdsim_enter);

/* Returns what would stop a boot ROM, or NULL. */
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

/* Takes the lock, and returns an empty wire for gdsim_deselect(). */
struct gdsim_wire *gdsim_select(struct gdsim *sim)
{
	struct gdsim_wire *wire = &sim->wire;

	mutex_lock(&sim->lock);
	memset(wire, 0, sizeof(*wire));
	wire->undriven = sim->board.pull_up ? 0xf : 0xc;
	wire->keeper = sim->board.bus_keeper;
	if (wire->keeper)
		wire->undriven = sim->last_levels;

	return wire;
}

/* Runs what is on the wire and drops the lock. Returns 0, or -EIO for a fault. */
int gdsim_deselect(struct gdsim *sim, u32 hz)
{
	struct gdsim_faults *faults = &sim->faults;
	struct gdsim_wire *wire = &sim->wire;
	struct gdsim_chip *chip = &sim->chip;
	u64 wire_ns = div_u64(wire->left * NSEC_PER_SEC, hz);
	s64 start = free_look_at_clock() + sim->board.op_cost_ns;
	struct gdsim_phase *last = &wire->phases[wire->count - 1];
	bool fails = strikes(&faults->fail_op);
	bool read_status = false;

	wire->hz = hz;
	catch_up(sim, start);
	if (strikes(&faults->cut_op))
		cut_power(sim);

	chip->stats.ops++;
	chip->stats.wire_ns += wire_ns;
	hash_traffic(sim);

	if (!sim->cut && (!fails || faults->fail_late))
		read_status = gdsim_chip_transfer(chip, wire, start + wire_ns);
	if (read_status && last->rx && strikes(&faults->glitch_read))
		memset(last->rx, faults->glitch_value, last->len);
	if (sim->board.bus_stuck)
		gdsim_wire_fill(wire, sim->board.stuck_value);

	fails |= sim->cut;
	if (fails)
		gdsim_wire_fill(wire, 0);
	sim->last_levels = gdsim_wire_last_levels(wire);

	pass_time(sim->board.op_cost_ns + wire_ns);
	mutex_unlock(&sim->lock);
	cond_resched();
	return fails ? -EIO : 0;
}
