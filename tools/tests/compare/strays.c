// SPDX-License-Identifier: GPL-2.0
/* Looks all over the chip, at the end of a case, for bytes that no step had asked to change. */
#include <string.h>

#include "compare.h"

#define MAX_OTP		(8 * KIB)

static bool asked[32 * MIB / SECTOR];

static void mark_asked(struct range range)
{
	uint32_t sector;

	for (sector = range.start / SECTOR; sector * SECTOR < range.start + range.len; sector++)
		asked[sector] = true;
}

/* Whole sectors. Each step has itself looked at the bytes next to its own. */
static void mark_all_asked(const struct test_case *c)
{
	const struct step *step;

	memset(asked, 0, sizeof(asked));
	for (step = c->steps; step < c->steps + c->step_count; step++)
		if (step->verb == WRITE || step->verb == ERASE || step->verb == MTDBLOCK)
			mark_asked(step_range(step));

	if (case_uses(c, JFFS2))
		mark_asked(case_volume(c, JFFS2));
	if (case_uses(c, UBI))
		mark_asked(case_volume(c, UBI));

	/* A job that a boot loader has left works on the last sector. */
	if (case_setting(c, "state", NULL))
		mark_asked((struct range){ c->part->size - SECTOR, SECTOR });
}

static void look_at_array(const struct test_case *c, struct verdict *verdict)
{
	static uint8_t first[MIB], now[MIB];
	struct range piece = { 0, MIN(c->part->size, MIB) };
	uint32_t offset;

	mark_all_asked(c);
	for (; piece.start < c->part->size; piece.start += piece.len) {
		first_cells(c, piece, first);
		read_cells(piece, now);
		for (offset = 0; offset < piece.len; offset += SECTOR)
			if (!asked[(piece.start + offset) / SECTOR] &&
			    memcmp(first + offset, now + offset, SECTOR))
				find(verdict, LOSS_BYTE, VERBS,
				     "the sector at %#x changes, outside of any request",
				     piece.start + offset);
	}
}

/* The OTP starts blank, and each write goes to its start. */
static void look_at_otp(const struct test_case *c, struct verdict *verdict)
{
	static uint8_t cells[MAX_OTP];
	size_t len = read_otp_cells(cells, sizeof(cells)), offset = 0;
	const struct step *step;

	for (step = c->steps; step < c->steps + c->step_count; step++)
		if (step->verb == OTP && step->value[WHICH] == OTP_WRITE)
			offset = MAX(offset, step->value[LEN]);

	for (; offset < len; offset++)
		if (cells[offset] != 0xff)
			find(verdict, LOSS_BYTE, VERBS,
			     "OTP byte %#zx changes, outside of any request", offset);
}

void find_stray_bytes(const struct test_case *c, struct verdict *verdict)
{
	look_at_array(c, verdict);
	look_at_otp(c, verdict);
}
