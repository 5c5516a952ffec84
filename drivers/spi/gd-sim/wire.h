/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The bus during one command, from the fall of CS# to its rise.
 *
 * The host describes the command as a list of phases, such as opcode, address, dummy bytes
 * and data. The chip does not see that list. It samples and drives the four data lines, IO0
 * to IO3, clock by clock, as the format of the command tells it to. If host and chip
 * disagree on a width or a length, the data comes out as garbled as it would on a real bus.
 *
 * A "width" is a number of data lines: 1, 2 or 4. "Levels" are those of the four lines,
 * with IO0 in bit 0 and IO3 in bit 3.
 */
#ifndef GDSIM_WIRE_H
#define GDSIM_WIRE_H

#include <linux/types.h>

#define GDSIM_MAX_PHASES	16

/**
 * struct gdsim_phase - a run of bytes that the host moves at one width
 * @tx: the bytes that the host sends, or NULL
 * @rx: the buffer that the host reads into, or NULL
 * @len: the number of bytes
 * @width: the number of lines
 * @undriven: the levels that the lines have in this phase if nothing drives them
 */
struct gdsim_phase {
	const u8 *tx;
	u8 *rx;
	u32 len;
	u8 width;
	u8 undriven;
};

/**
 * struct gdsim_wire - one assertion of CS#
 * @phases: the command as the host sees it
 * @count: the number of phases
 * @hz: the bus clock
 * @undriven: the levels of the undriven lines when CS# falls
 * @unwired: the lines that are not connected, which both sides read as high. The mask is in
 *	both halves of the byte, so that it can be ORed into a byte that moves on four lines.
 * @keeper: an undriven line keeps its last level
 * @exact: the host reads in the data phase and nowhere else, as with spi-mem. A plain
 *	transfer on one line is full duplex, so there it is no mistake to read at other times.
 * @garbled: corrupt all that the chip sends, for example because the clock is too fast
 * @mismatch: set once chip and host have disagreed on a width or a length
 * @index: the phase that the chip has reached
 * @clock: the number of clocks that have passed in that phase
 * @left: the number of clocks until CS# rises
 */
struct gdsim_wire {
	struct gdsim_phase phases[GDSIM_MAX_PHASES];
	unsigned int count;
	u32 hz;
	u8 undriven;
	u8 unwired;
	bool keeper;
	bool exact;
	bool garbled;
	bool mismatch;

	unsigned int index;
	u32 clock;
	u64 left;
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
