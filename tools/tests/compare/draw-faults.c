// SPDX-License-Identifier: GPL-2.0
/* Draws the faults for a workload, and a workload that gives them much protection to harm. */
#include <stdlib.h>

#include "compare.h"

/* A range at one end that many parts can protect: 1/2, 1/4, ... or 3/4, 7/8, ... or all. */
static void draw_end_range(struct step *step, uint32_t size, bool at_top)
{
	uint32_t len = MAX(size >> below(7), SECTOR);

	if (len < size && one_in(3))
		len = size - len;

	step->value[AT] = at_top ? size - len : 0;
	step->value[LEN] = len;
}

/* Unlocks are of a few sectors near that end, from the inner end, or of everything. */
static void draw_unlock_range(struct step *step, uint32_t size, bool at_top)
{
	uint32_t offset = MIN(PICK(0, 1, 9, 20) * SECTOR, size / 2);

	if (one_in(2)) {
		step->value[LEN] = SECTOR;
		step->value[AT] = at_top ? size - SECTOR - offset : offset;
	} else if (one_in(2)) {
		draw_end_range(step, size, !at_top);
	} else {
		step->value[LEN] = size;
	}
}

static void draw_protection_step(const struct test_case *c, struct step *step, bool at_top)
{
	struct range zone = case_zone(c, below(MAX_PROCESSES));

	step->verb = PICK(LOCK, LOCK, LOCK, LOCK, LOCK, UNLOCK, UNLOCK, UNLOCK, IS_LOCKED,
			  IS_LOCKED, READ, READ, READ, WRITE, WRITE, ERASE, OTP, OTP, SLEEP,
			  REBOOT, DIP);
	if (step->verb == LOCK || step->verb == IS_LOCKED)
		draw_end_range(step, c->part->size, at_top);
	if (step->verb == UNLOCK)
		draw_unlock_range(step, c->part->size, at_top);
	if (changes_protection(step->verb) && one_in(4))
		step->value[WHICH] = VOLATILE;

	if (step->verb == OTP) {
		step->value[LEN] = PICK(16, 300);
		step->value[WHICH] = PICK(OTP_WRITE, OTP_WRITE, OTP_ERASE, OTP_LOCK);
	}

	if (step->verb <= ERASE) {
		step->value[AT] = zone.start + below(zone.len / SECTOR) * SECTOR;
		step->value[LEN] = step->verb == ERASE ? SECTOR : PICK(16, 512, 1024);
	}
}

void draw_protection_workload(struct test_case *c)
{
	unsigned int count = 8 + below(24), last_calls = one_in(2) ? below(4) : 0;
	bool at_top = one_in(2);

	/* GM25VQ64C, the one without QE, protects only at the top until its one-way TB is set. */
	if (!c->part->qe)
		at_top = !(strtoul(case_setting(c, "stored_status", "0"), NULL, 16) & 1U << 27);

	while (count--)
		draw_protection_step(c, &c->steps[c->step_count++], at_top);

	/* File systems go on reading and writing after the shutdown hook. */
	if (last_calls)
		c->steps[c->step_count++].verb = SHUT_DOWN;
	while (last_calls && --last_calls) {
		struct step *step = &c->steps[c->step_count++];

		step->verb = PICK(READ, WRITE, ERASE);
		step->value[AT] = at_top ? c->part->size - 2 * SECTOR : SECTOR;
		step->value[LEN] = SECTOR;
	}
}

/* About how many bus operations a step has. Its fault is to begin at any of them. */
static uint32_t most_ops(const struct step *step)
{
	if (step->verb == READ || step->verb == IS_LOCKED)
		return PICK(1, 3, 12);
	if (step->verb == SLEEP || step->verb == SHUT_DOWN)
		return PICK(2, 20, 60, 120);

	return PICK(6, 20, 40, 80, 160, 320);
}

static void draw_fault(struct step *step)
{
	enum key key = PICK(FAIL_OP, DIP_OP, DIP_OP, AWAY_OP, AWAY_OP, ZEROS_AT, ONES_AT);

	step->value[key] = 1 + below(most_ops(step));
	if (key == DIP_OP || key == AWAY_OP)
		step->value[SPELL_US] = PICK(0, 0, 3, 6, 10, 25, 200, 1000, 3000, 20000, 100000,
					     5000000, 100000000);
	if (key == FAIL_OP)
		step->value[LATE] = one_in(2);
}

static bool can_have_fault(const struct step *step)
{
	if (step->process || step_fault_key(step) != KEYS || step->verb == SPIN)
		return false;

	return !is_event(step->verb) || step->verb == SLEEP || step->verb >= SHUT_DOWN;
}

/* One fault strikes at a time, so only the first process has them. They hit the others too. */
void draw_faults(struct test_case *c)
{
	struct step *step;

	for (step = c->steps; step < c->steps + c->step_count; step++) {
		if (step->verb >= SHUT_DOWN && one_in(2))
			step->value[WHICH] = below(left_state_count);
		if (!can_have_fault(step) || one_in(4))
			continue;

		draw_fault(step);
		if (step->verb >= REBOOT)
			step->value[AT] = one_in(2);
	}
}
