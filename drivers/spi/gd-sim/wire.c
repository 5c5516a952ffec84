// SPDX-License-Identifier: GPL-2.0
/*
 * Moves bits between the host's phases and the chip; wire.h describes the idea. While both
 * sides agree on the width and on where bytes begin, whole bytes are copied. Where they
 * disagree, the lines are simulated one clock at a time.
 */
#include <linux/minmax.h>
#include <linux/string.h>

#include "wire.h"

/* Appends a phase, unless @len is 0. The caller must stay within GDSIM_MAX_PHASES. */
void gdsim_wire_add(struct gdsim_wire *wire, const void *tx, void *rx, u32 len, u8 width)
{
	if (!len)
		return;

	wire->phases[wire->count++] = (struct gdsim_phase){ tx, rx, len, width };
	wire->left += (u64)len * (8 / width);
}

/* Makes the host read @value in every byte. */
void gdsim_wire_fill(struct gdsim_wire *wire, u8 value)
{
	struct gdsim_phase *phase;

	for (phase = wire->phases; phase < wire->phases + wire->count; phase++)
		if (phase->rx)
			memset(phase->rx, value, phase->len);
}

/*
 * Returns the byte that the host reads while the lines stay at the levels @lines. A host
 * that reads on one line samples IO1, which is MISO.
 */
static u8 steady_byte(u8 lines, u8 width)
{
	if (width == 4)
		return lines * 0x11;
	if (width == 2)
		return (lines & 3) * 0x55;

	return lines & 2 ? 0xff : 0;
}

/* Returns the levels of the lines in the last clock of @phase. */
static u8 levels_after(const struct gdsim_phase *phase)
{
	u8 mask = (1 << phase->width) - 1;

	if (phase->tx)
		return (phase->undriven & ~mask) | (phase->tx[phase->len - 1] & mask);
	if (!phase->rx)
		return phase->undriven;
	if (phase->width == 1)
		return (phase->undriven & 0xc) | (phase->rx[phase->len - 1] & 1) << 1;

	return (phase->undriven & ~mask) | (phase->rx[phase->len - 1] & mask);
}

/*
 * Works out the levels of the undriven lines in each phase, and fills the host's buffers
 * with what it reads if the chip sends nothing. Whatever the chip does send overwrites that
 * later.
 */
void gdsim_wire_float(struct gdsim_wire *wire)
{
	struct gdsim_phase *phase;
	u8 lines = wire->undriven;

	for (phase = wire->phases; phase < wire->phases + wire->count; phase++) {
		phase->undriven = lines;
		if (phase->rx)
			memset(phase->rx, steady_byte(lines, phase->width), phase->len);
		if (wire->keeper)
			lines = levels_after(phase);
	}
}

/* Returns the levels of the lines in the last clock before CS# rises. */
u8 gdsim_wire_last_levels(const struct gdsim_wire *wire)
{
	return levels_after(&wire->phases[wire->count - 1]);
}

/* Returns whether the host drives IO3 low in any clock. IO3 carries bits 7 and 3 of a byte. */
bool gdsim_wire_pulls_io3_low(const struct gdsim_wire *wire)
{
	const struct gdsim_phase *phase;
	u32 i;

	for (phase = wire->phases; phase < wire->phases + wire->count; phase++)
		for (i = 0; phase->tx && phase->width == 4 && i < phase->len; i++)
			if (((phase->tx[i] | wire->unwired) & 0x88) != 0x88)
				return true;

	return false;
}

/* Lets @clocks pass, which must all be within the current phase. */
static void advance(struct gdsim_wire *wire, u32 clocks)
{
	const struct gdsim_phase *phase = &wire->phases[wire->index];

	wire->left -= clocks;
	wire->clock += clocks;
	if (wire->clock == phase->len * (8 / phase->width)) {
		wire->index++;
		wire->clock = 0;
	}
}

/*
 * Lets one clock pass, and returns the levels that the chip sees in it. A host that only
 * reads on one line keeps IO0 low.
 */
static u8 sample(struct gdsim_wire *wire)
{
	const struct gdsim_phase *phase = &wire->phases[wire->index];
	u32 bit = wire->clock * phase->width;
	u8 mask = (1 << phase->width) - 1;
	u8 shift = 8 - phase->width - bit % 8;
	u8 lines = phase->undriven;

	if (phase->tx)
		lines = (lines & ~mask) | (phase->tx[bit / 8] >> shift & mask);
	else if (phase->width == 1)
		lines &= ~1;

	advance(wire, 1);
	return lines | (wire->unwired & 0xf);
}

/* The chip drives @bits on @width lines for one clock. On one line it drives IO1, not IO0. */
static void drive(struct gdsim_wire *wire, u8 width, u8 bits)
{
	const struct gdsim_phase *phase = &wire->phases[wire->index];
	u32 bit = wire->clock * phase->width;
	u8 shift = 8 - phase->width - bit % 8;
	u8 mask = (1 << phase->width) - 1;
	u8 driven = width == 1 ? 2 : (1 << width) - 1;
	u8 lines = (phase->undriven & ~driven) | (width == 1 ? bits << 1 : bits);
	u8 seen = (phase->width == 1 ? lines >> 1 : lines | wire->unwired) & mask;

	if (phase->rx)
		phase->rx[bit / 8] = (phase->rx[bit / 8] & ~(mask << shift)) | seen << shift;

	advance(wire, 1);
}

/*
 * Returns how many of the next @len bytes can be copied whole, and sets @offset to their
 * place in the current phase. Returns 0 if the host uses another width, or is in the middle
 * of a byte.
 */
static u32 aligned_bytes(const struct gdsim_wire *wire, u8 width, u32 len, u32 *offset)
{
	const struct gdsim_phase *phase = &wire->phases[wire->index];

	if (phase->width != width || wire->clock % (8 / width))
		return 0;

	*offset = wire->clock / (8 / width);
	return min(len, phase->len - *offset);
}

/* Copies bytes, setting the bits that would travel on unconnected lines. */
static void copy_over_wire(const struct gdsim_wire *wire, u8 width, u8 *to, const u8 *from, u32 len)
{
	u32 i;

	memcpy(to, from, len);
	for (i = 0; width == 4 && wire->unwired && i < len; i++)
		to[i] |= wire->unwired;
}

/*
 * The chip lets @clocks dummy clocks pass. Returns false if CS# rises first. A host that is
 * already reading data in these clocks has sent too few dummy clocks, which is a mismatch.
 */
bool gdsim_wire_skip(struct gdsim_wire *wire, u32 clocks)
{
	if (wire->left < clocks)
		return false;

	while (clocks--) {
		const struct gdsim_phase *phase = &wire->phases[wire->index];

		if (phase->rx && (wire->exact || phase->width > 1))
			wire->mismatch = true;
		advance(wire, 1);
	}

	return true;
}

/* The chip reads @len bytes on @width lines. Returns false if CS# rises first. */
bool gdsim_wire_receive(struct gdsim_wire *wire, u8 width, u8 *buf, u32 len)
{
	u32 n, offset, i;

	if (wire->left < (u64)len * (8 / width))
		return false;

	for (; len; buf += n, len -= n) {
		const u8 *tx = wire->phases[wire->index].tx;

		n = tx ? aligned_bytes(wire, width, len, &offset) : 0;
		if (n) {
			copy_over_wire(wire, width, buf, tx + offset, n);
			advance(wire, n * (8 / width));
			continue;
		}

		wire->mismatch = true;
		*buf = 0;
		for (i = 0; i < 8; i += width)
			*buf = *buf << width | (sample(wire) & ((1 << width) - 1));
		n = 1;
	}

	return true;
}

/* The chip sends @len bytes on @width lines, or fewer if CS# rises first. */
void gdsim_wire_send(struct gdsim_wire *wire, u8 width, const u8 *buf, u32 len)
{
	u8 noise = wire->garbled ? 0x5a : 0;
	u32 n, offset, i;

	for (; len && wire->left; buf += n, len -= n) {
		u8 *rx = wire->phases[wire->index].rx;

		n = aligned_bytes(wire, width, len, &offset);
		if (n) {
			if (rx)
				copy_over_wire(wire, width, rx + offset, buf, n);
			else if (wire->exact || width > 1)
				wire->mismatch = true;
			for (i = 0; rx && noise && i < n; i++)
				rx[offset + i] ^= noise;
			advance(wire, n * (8 / width));
			continue;
		}

		wire->mismatch = true;
		for (i = width; i <= 8 && wire->left; i += width)
			drive(wire, width, (*buf ^ noise) >> (8 - i) & ((1 << width) - 1));
		n = 1;
	}
}
