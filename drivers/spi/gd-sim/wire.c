// SPDX-License-Identifier: GPL-2.0
#include <linux/minmax.h>
#include <linux/string.h>

#include "wire.h"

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

/* What the host reads from @lines that do not move. A single line in is IO1. */
static u8 steady_byte(u8 lines, u8 width)
{
	if (width == 4)
		return lines * 0x11;
	if (width == 2)
		return (lines & 3) * 0x55;

	return lines & 2 ? 0xff : 0;
}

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

/* Sets what both sides read wherever the other goes on to drive nothing. */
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

/* Returns IO3..IO0 in the last clock. */
u8 gdsim_wire_last_levels(const struct gdsim_wire *wire)
{
	return levels_after(&wire->phases[wire->count - 1]);
}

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

/* IO3..IO0 as the host leaves them for one clock. */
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

/* The chip drives @bits for one clock. A single line out is IO1, not IO0. */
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

/* How many of @len bytes lie whole in the current phase, and from where. */
static u32 aligned_bytes(const struct gdsim_wire *wire, u8 width, u32 len, u32 *offset)
{
	const struct gdsim_phase *phase = &wire->phases[wire->index];

	if (phase->width != width || wire->clock % (8 / width))
		return 0;

	*offset = wire->clock / (8 / width);
	return min(len, phase->len - *offset);
}

static void copy_over_wire(const struct gdsim_wire *wire, u8 width, u8 *to, const u8 *from, u32 len)
{
	u32 i;

	memcpy(to, from, len);
	for (i = 0; width == 4 && wire->unwired && i < len; i++)
		to[i] |= wire->unwired;
}

/* These two return false if CS# rises first. */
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

/* Sends until @buf or the clocks run out. */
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
