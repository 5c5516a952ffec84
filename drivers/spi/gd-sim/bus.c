// SPDX-License-Identifier: GPL-2.0
/*
 * The bus between the controller and the chip. Each operation goes through gdsim_select()
 * and gdsim_deselect(), which pass it to the chip, inject the faults that are due, count
 * it, and make the caller wait for as long as real hardware would take. The board's lock
 * and its power switch are here too.
 */
#include <linux/delay.h>
#include <linux/hrtimer.h>
#include <linux/jhash.h>
#include <linux/math64.h>
#include <linux/module.h>
#include <linux/sched.h>

#include "sim.h"

#define OP_READ_STATUS		0x05

/* An operation that takes longer than this sleeps; see pass_time(). */
#define LONGEST_PIO_NS		(200 * NSEC_PER_USEC)
/* The most time that folding adds to one status read; see folded_polls_ns(). */
#define LONGEST_FOLD_NS		(10 * NSEC_PER_MSEC)

/*
 * On virtual time, User-Mode Linux moves the clock on a little whenever it is read, unless
 * interrupts are off. The simulator's own reads must not add to the times that are being
 * measured.
 */
static s64 free_look_at_clock(void)
{
	unsigned long flags;
	s64 now;

	local_irq_save(flags);
	now = ktime_get_ns();
	local_irq_restore(flags);
	return now;
}

/* Takes sim->lock, and brings the chip up to the present time. */
void gdsim_lock(struct gdsim *sim)
{
	mutex_lock(&sim->lock);
	gdsim_catch_up(sim, free_look_at_clock());
}
EXPORT_SYMBOL_GPL(gdsim_lock);

void gdsim_unlock(struct gdsim *sim)
{
	mutex_unlock(&sim->lock);
}
EXPORT_SYMBOL_GPL(gdsim_unlock);

/*
 * Turns the chip's supply on or off, and returns at once. Either ends a power cut or a dip.
 * Takes the lock itself.
 */
void gdsim_switch_power(struct gdsim *sim, bool on)
{
	gdsim_lock(sim);
	gdsim_chip_power(&sim->chip, on);
	sim->cut = false;
	sim->dip_ends = 0;
	gdsim_unlock(sim);
}
EXPORT_SYMBOL_GPL(gdsim_switch_power);

/* As gdsim_switch_power(), but after power-on waits until the chip takes all commands. */
void gdsim_power(struct gdsim *sim, bool on)
{
	const struct gdsim_limits *limits = sim->chip.model->limits;

	gdsim_switch_power(sim, on);
	if (on)
		fsleep(max(limits->power_up_us, limits->first_write_us));
}
EXPORT_SYMBOL_GPL(gdsim_power);

/* Calls gdsim_chip_enter() under the lock, and returns its result. */
int gdsim_enter(struct gdsim *sim, const char *state)
{
	int ret;

	gdsim_lock(sim);
	ret = gdsim_chip_enter(&sim->chip, state);
	gdsim_unlock(sim);
	return ret;
}
EXPORT_SYMBOL_GPL(gdsim_enter);

/* Returns the state that would stop a boot ROM, or NULL. Takes the lock itself. */
const char *gdsim_boot_obstacle(struct gdsim *sim)
{
	const char *obstacle;

	gdsim_lock(sim);
	obstacle = gdsim_chip_boot_obstacle(&sim->chip);
	gdsim_unlock(sim);
	return obstacle;
}
EXPORT_SYMBOL_GPL(gdsim_boot_obstacle);

/*
 * Adds the operation on the wire to stats.traffic. A run of equal operations counts as one,
 * so that the hash does not depend on how many polls a job has taken.
 */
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

/*
 * Makes the caller wait for @ns. A short operation keeps the CPU busy, as programmed I/O
 * does, and a long one sleeps, as DMA does. A real DMA ends with an interrupt and not at
 * the next tick, so without high-resolution timers a long operation spins too.
 */
static void pass_time(u64 ns)
{
	ktime_t duration = ns;

	if (ns > LONGEST_PIO_NS && hrtimer_resolution <= NSEC_PER_USEC) {
		set_current_state(TASK_UNINTERRUPTIBLE);
		schedule_hrtimeout(&duration, HRTIMER_MODE_REL);
		return;
	}

	for (; ns > LONGEST_PIO_NS; ns -= LONGEST_PIO_NS) {
		udelay(LONGEST_PIO_NS / NSEC_PER_USEC);
		cond_resched();
	}
	ndelay(ns);
}

/*
 * A stock kernel polls the status without a pause, a million times in a slow erase, and
 * simulating each poll is slow. With fold_polls, one status read also takes the time of the
 * polls after it that are sure to give the same answer. Returns that extra time, which is a
 * multiple of @poll_ns. It stops two polls short of the change, so the host sees the change
 * when it would have without folding.
 */
static u64 folded_polls_ns(const struct gdsim *sim, u64 poll_ns)
{
	const struct gdsim_chip *chip = &sim->chip;
	s64 silent_until = max(sim->away_ends, sim->dip_ends);
	s64 left = 0;

	if (silent_until > chip->now)
		left = silent_until - chip->now - 2 * poll_ns;
	else if (gdsim_error_holds_wip(chip) || (chip->running.valid && chip->stuck))
		left = S64_MAX;
	else if (chip->running.valid)
		left = chip->running.ends - chip->now - 2 * poll_ns;

	if (!sim->fold_polls || left <= 0)
		return 0;

	return div64_u64(min_t(s64, left, LONGEST_FOLD_NS), poll_ns) * poll_ns;
}

/*
 * Whether the operation on @wire, which no chip has answered, was a status poll that read
 * FFh from the idle lines. That has WIP set, so the host will go on polling.
 */
static bool polls_idle_lines(const struct gdsim_wire *wire)
{
	const struct gdsim_phase *first = wire->phases, *last = first + wire->count - 1;

	return first->tx && first->tx[0] == OP_READ_STATUS && last->rx && last->rx[0] == 0xff;
}

/*
 * Begins an operation: takes the lock, and returns an empty wire. The caller adds its
 * phases with gdsim_wire_add(), and then calls gdsim_deselect().
 */
struct gdsim_wire *gdsim_select(struct gdsim *sim)
{
	struct gdsim_wire *wire = &sim->wire;

	mutex_lock(&sim->lock);
	memset(wire, 0, sizeof(*wire));
	wire->undriven = sim->board.pull_up ? 0xf : 0xc;
	wire->unwired = sim->board.two_wires ? 0xcc : 0;
	wire->garbled = READ_ONCE(sim->miscalibrated);
	wire->keeper = sim->board.bus_keeper;
	if (wire->keeper)
		wire->undriven = sim->last_levels;

	return wire;
}

/*
 * Runs the operation on the wire at the clock @hz, waits for the time that it takes, and
 * drops the lock. Returns 0, or -EIO for fail_op or a power cut. A chip that is merely
 * silent causes no error, since an SPI controller cannot tell.
 */
int gdsim_deselect(struct gdsim *sim, u32 hz)
{
	struct gdsim_faults *faults = &sim->faults;
	struct gdsim_wire *wire = &sim->wire;
	struct gdsim_chip *chip = &sim->chip;
	u64 wire_ns = div_u64(wire->left * NSEC_PER_SEC, hz);
	s64 start = free_look_at_clock() + sim->board.op_cost_ns;
	struct gdsim_phase *last = &wire->phases[wire->count - 1];
	bool fails = gdsim_strikes(&faults->fail_op);
	u64 op_ns = sim->board.op_cost_ns + wire_ns;
	bool away, read_status = false;

	wire->hz = hz;
	gdsim_catch_up(sim, start);
	away = gdsim_silence_strikes(sim);

	chip->stats.ops++;
	chip->stats.wire_ns += wire_ns;
	hash_traffic(sim);

	if (away)
		gdsim_wire_float(wire);
	else if (!sim->cut && (!fails || faults->fail_late))
		read_status = gdsim_chip_transfer(chip, wire, start + wire_ns);
	if (read_status && last->rx && gdsim_strikes(&faults->glitch_read))
		memset(last->rx, faults->glitch_value, last->len);
	if (sim->board.bus_stuck)
		gdsim_wire_fill(wire, sim->board.stuck_value);

	fails |= sim->cut;
	if (fails)
		gdsim_wire_fill(wire, 0);
	sim->last_levels = gdsim_wire_last_levels(wire);

	if (read_status || ((away || !chip->powered) && polls_idle_lines(wire)))
		op_ns += folded_polls_ns(sim, op_ns);

	pass_time(op_ns);
	mutex_unlock(&sim->lock);
	cond_resched();
	return fails ? -EIO : 0;
}
