// SPDX-License-Identifier: GPL-2.0
/*
 * Decides when each fault in struct gdsim_faults strikes, and when it is over. There are no
 * timers: a fault that is due at some time takes effect, as of that time, when the board is
 * next used. All of this runs under sim->lock.
 */
#include <linux/time64.h>

#include "sim.h"

/* Cuts the power of the whole board. Unlike a dip, this makes the controller fail too. */
static void cut_power(struct gdsim *sim)
{
	gdsim_chip_power(&sim->chip, false);
	sim->faults.cut_time = 0;
	sim->faults.cut_op = 0;
	sim->cut = true;
}

/*
 * Brings the chip up to @now. If a dip ended or a power cut was due in the meantime, the
 * chip first runs up to that moment, so that a job which would have ended by then is whole.
 */
void gdsim_catch_up(struct gdsim *sim, s64 now)
{
	if (sim->dip_ends && sim->dip_ends <= now) {
		gdsim_chip_advance(&sim->chip, sim->dip_ends);
		gdsim_chip_power(&sim->chip, true);
		sim->dip_ends = 0;
	}

	if (sim->faults.cut_time && sim->faults.cut_time <= now) {
		gdsim_chip_advance(&sim->chip, sim->faults.cut_time);
		cut_power(sim);
	}

	gdsim_chip_advance(&sim->chip, now);
}

/* Counts one event, and returns whether it is the one that takes @countdown to 0. */
bool gdsim_strikes(u32 *countdown)
{
	return *countdown && !--*countdown;
}

/*
 * Counts one bus operation for cut_op, away_op and dip_op, and starts whichever is due.
 * Returns whether the chip is cut off from the bus for this operation. A chip without power
 * does not count as cut off.
 */
bool gdsim_silence_strikes(struct gdsim *sim)
{
	struct gdsim_faults *faults = &sim->faults;
	s64 now = sim->chip.now;

	/* The extra nanosecond makes even a spell of 0 us cover this one operation. */
	s64 ends = now + (s64)faults->spell_us * NSEC_PER_USEC + 1;

	if (gdsim_strikes(&faults->cut_op))
		cut_power(sim);
	if (gdsim_strikes(&faults->away_op))
		sim->away_ends = ends;
	if (gdsim_strikes(&faults->dip_op)) {
		gdsim_chip_power(&sim->chip, false);
		sim->dip_ends = ends;
	}

	return faults->away || now < sim->away_ends;
}
