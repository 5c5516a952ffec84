/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One assertion of CS#, clock by clock. The host's idea of it is a list of
 * phases; the chip samples and drives the four lines by its own idea. Where the
 * two differ, the data comes out as garbled as on a real bus.
 */
#ifndef GDSIM_WIRE_H
#define GDSIM_WIRE_H

#include <linux/types.h>

#define GDSIM_MAX_PHASES	16

struct gdsim_phase {
	const u8 *tx;
	u8 *rx;
	u32 len;
	u8 width;
	u8 undriven;		/* IO3..IO0 where nothing drives them */
};

struct gdsim_wire {
	struct gdsim_phase phases[GDSIM_MAX_PHASES];
	unsigned int count;
	u32 hz;
	u8 undriven;		/* IO3..IO0 as CS# falls */
	u8 unwired;		/* lines that each side sees as high, in both halves of a byte */
	bool keeper;		/* an undriven line keeps its last level */
	bool exact;		/* rx marks the data phase and nothing else */
	bool garbled;		/* what the chip sends comes out wrong */
	bool mismatch;		/* chip and host disagreed on a width or a length */

	unsigned int index;	/* of the current phase */
	u32 clock;		/* within it */
	u64 left;		/* clocks until CS# rises */
};

void gdsim_wire_add(struct gdsim_wire *wire, const void *tx, void *rx, u32 len, u8 width);
void gdsim_wire_fill(struct gdsim_wire *wire, u8 value);
void gdsim_wire_float(struct gdsim_wire *wire);
u8 gdsim_wire_last_levels(const struct gdsim_wire *wire);
bool gdsim_wire_pulls_io3_low(const struct gdsim_wire *wire);
bool gdsim_wire_skip(struct gdsim_wire *wire, u32 clocks);
bool gdsim_wire_receive(struct gdsim_wire *wire, u8 width, u8 *buf, u32 len);
void gdsim_wire_send(struct gdsim_wire *wire, u8 width, const u8 *buf, u32 len);

#endif
