// SPDX-License-Identifier: GPL-2.0
/* When each fault strikes, and when it is over. All of this runs under sim->lock. */
#include <linux/time64.h>

#include "sim.h"

static void cut_power(struct gdsim *sim)
{
	gdsim_chip_power(&sim->chip, false);
	sim->faults.cut_time = 0;
	sim->faults.cut_op = 0;
	sim->cut = true;
}

/* Brings the chip up to @now, with the changes of its supply that were due on the way. */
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

static bool strikes(u32 *countdown)
{
	return *countdown && !--*countdown;
}

/* Counts one event for a fault that goes on to strike faults->burst events in a row. */
bool gdsim_burst_strikes(struct gdsim_faults *faults, u32 *countdown)
{
	if (!strikes(countdown))
		return false;

	if (faults->burst > 1) {
		faults->burst--;
		*countdown = 1;
	}

	return true;
}

/* Counts one bus operation for the faults that silence the chip. Returns whether it is away. */
bool gdsim_silence_strikes(struct gdsim *sim)
{
	struct gdsim_faults *faults = &sim->faults;
	s64 now = sim->chip.now;

	/* The extra nanosecond makes even a spell of 0 us cover this one operation. */
	s64 ends = now + (s64)faults->spell_us * NSEC_PER_USEC + 1;

	if (strikes(&faults->cut_op))
		cut_power(sim);
	if (strikes(&faults->away_op))
		sim->away_ends = ends;
	if (strikes(&faults->dip_op)) {
		gdsim_chip_power(&sim->chip, false);
		sim->dip_ends = ends;
	}

	return faults->away || now < sim->away_ends;
}
