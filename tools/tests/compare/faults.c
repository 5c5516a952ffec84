// SPDX-License-Identifier: GPL-2.0
/*
 * Lets a step's fault strike. Only the extension gets faults: the stock driver runs the
 * same steps undisturbed, and so shows what works on the board once a fault is over.
 */
#include <unistd.h>

#include "compare.h"

/* After a dip: the longest tVSL and tPUW among the simulator's chips. */
#define POWER_UP_US	15000

#define POLL_US		20000

/* The simulator's file that counts down to each fault. */
static const char * const countdowns[KEYS] = {
	[FAIL_OP] = "fail_op", [DIP_OP] = "dip_op", [AWAY_OP] = "away_op",
	[ZEROS_AT] = "glitch_read", [ONES_AT] = "glitch_read",
};

static unsigned int *edges_of(enum key key)
{
	return key == FAIL_OP ? &shared->error_edges : &shared->silence_edges;
}

static bool any_fault_is_on(void)
{
	return shared->error_edges % 2 || shared->silence_edges % 2;
}

static void wait_for_other_faults(void)
{
	while (any_fault_is_on())
		usleep(POLL_US);
}

void fault_begin(const struct step *step)
{
	enum key key = step_fault_key(step);
	const uint32_t *value = step->value;

	if (key == KEYS)
		return;

	wait_for_other_faults();
	++*edges_of(key);
	shared->result.met_fault = true;

	sim_set("fail_late", "%u", !!value[LATE]);
	sim_set("glitch_value", "%u", key == ONES_AT ? 0xff : 0);
	sim_set("spell_us", "%u", value[SPELL_US]);
	sim_set(countdowns[key], "%u", value[key]);
}

/* Waits until the fault is over. Returns whether it has struck. */
bool fault_end(const struct step *step)
{
	enum key key = step_fault_key(step);
	int polls = 100;
	bool struck;

	if (key == KEYS)
		return false;

	struck = !sim_number(countdowns[key]);
	sim_set(countdowns[key], "0");
	if (struck) {
		shared->result.faults++;
		shared->spells += key == DIP_OP || key == AWAY_OP;
		usleep(step->value[SPELL_US]);
		usleep(POWER_UP_US);
		while (polls-- && board_is_in("busy"))
			usleep(POLL_US);
	}

	++*edges_of(key);
	return struck;
}

static bool was_on_since(unsigned int edges, unsigned int edges_now)
{
	return edges % 2 || edges != edges_now;
}

/*
 * Returns the result of the first @call that counts. A call that meets a bus error may
 * fail, but counts if it succeeds. Nothing tells a driver of the other faults, so a call
 * that meets one of them counts only for what losses.c looks at.
 */
int call_through_faults(const struct step *step, int (*call)(void))
{
	enum key key = step_fault_key(step);
	unsigned int errors, silences;
	int error;

	if (key != KEYS && !board_is_stock()) {
		fault_begin(step);
		error = call();
		if (!fault_end(step) || (!error && key == FAIL_OP))
			return error;

		watch_struck_step(step, error);
	}

	/* The fault of another process can strike this call too. */
	for (;;) {
		errors = shared->error_edges;
		silences = shared->silence_edges;
		error = call();
		if (!was_on_since(silences, shared->silence_edges) &&
		    !(error && was_on_since(errors, shared->error_edges)))
			return error;

		watch_struck_step(step, error);
		wait_for_other_faults();
	}
}
