// SPDX-License-Identifier: GPL-2.0
/*
 * sequences PART SEED STEPS
 *
 * Runs random sequences on a simulated board with the chip PART, until it has done
 * STEPS steps. For each rule that a sequence breaks, it prints the shortest commands
 * that break the rule again. Exits with 1 if any rule was broken. The board, which
 * is named "search" in configfs, is left for the caller to look at and remove.
 *
 * Without arguments, it lists the parts that it knows: one for each register layout.
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sequences.h"

#define CMP_LAYOUT	.cmp = S(14), .srp1 = S(8), .qe = S(9)
#define THREE_LOCKS	.otp_locks = S(11) | S(12) | S(13)
#define Q_LAYOUT(sr3)	CMP_LAYOUT, THREE_LOCKS, .others = (sr3) | S(21) | S(22), .keeps_cmp = true

static const struct layout layouts[] = {
	{ "GD25VQ20C", 256 * KIB, CMP_LAYOUT, .otp_locks = S(10) },
	{ "GD25LE40C", 512 * KIB, CMP_LAYOUT, THREE_LOCKS },
	{ "GD25LQ128D", 16 * MIB, CMP_LAYOUT, THREE_LOCKS },
	{ "GD25Q64C", 8 * MIB, Q_LAYOUT(0) },
	{ "GD25Q127C", 16 * MIB, Q_LAYOUT(S(18)) },
	{ "GD25Q128C", 16 * MIB, Q_LAYOUT(0), .wps = S(18) },
	{ "GD25Q128E", 16 * MIB, Q_LAYOUT(S(16)) },
	{ "GD25Q256E", 32 * MIB, THREE_LOCKS, .srp1 = S(14), .qe = S(9),
	  .others = S(16) | S(20) | S(21) | S(22) },
	{ "GM25VQ64C", 8 * MIB, .otp_locks = S(31), .wxdis = S(30), .sides = S(27) | S(28) },
};

const struct layout *layout;

/* The same rule broken by another kind of step is another finding. */
struct finding {
	const char *rule;
	enum action action;
};

/* The sequence that is being run, and then shrunk. */
static struct sequence sequence;

static struct finding reported[256], found;
static unsigned int reported_count;

/* While shrinking, nothing but this counts. */
static const struct finding *sought;
static enum action current_action;

static bool is_current(const struct finding *finding, const char *rule)
{
	return finding->action == current_action && !strcmp(finding->rule, rule);
}

void rule_is_broken(const char *rule)
{
	unsigned int i;

	if (found.rule || (sought && !is_current(sought, rule)))
		return;

	for (i = 0; i < reported_count; i++)
		if (is_current(&reported[i], rule))
			return;

	found = (struct finding){ rule, current_action };
}

/* Brings @state up to date, and returns the step's error. */
static int run_call(const struct step *step, struct state *state)
{
	struct state before = *state;
	struct outcome outcome;

	board_do(step, &outcome);
	board_look(state);
	rules_check(step, &outcome, &before, state);
	return outcome.error;
}

static void run_setenv(const struct step *step, struct state *state)
{
	struct state before = *state;
	int error;

	run_call(&(struct step){ .action = UNLOCK, .range = step->range }, state);
	run_call(&(struct step){ .action = WRITE, .range = step->range }, state);
	error = run_call(&(struct step){ .action = LOCK, .range = step->range }, state);
	rules_check_setenv(step, error, &before, state);
}

/* Returns whether it found something, and then cuts off the steps after that. */
static bool run(struct sequence *tried)
{
	struct state state, before = { .stored = tried->stored };
	struct outcome outcome;
	unsigned int i;

	found.rule = NULL;
	current_action = REBOOT;
	board_start(tried, &outcome);
	board_look(&state);
	rules_check(&(struct step){ .action = REBOOT }, &outcome, &before, &state);

	for (i = 0; i < tried->count && !found.rule; i++) {
		current_action = tried->steps[i].action;
		if (current_action == SETENV)
			run_setenv(&tried->steps[i], &state);
		else
			run_call(&tried->steps[i], &state);
	}

	tried->count = i;
	return found.rule;
}

/* Takes @simpler for the sequence if it differs and has the same finding. */
static bool simplify(struct sequence simpler)
{
	if (!memcmp(&sequence, &simpler, sizeof(simpler)) || !run(&simpler))
		return false;

	sequence = simpler;
	return true;
}

static bool drop_steps(unsigned int first, unsigned int number)
{
	struct sequence simpler = sequence;

	cut_list(simpler.steps, sizeof(*simpler.steps), &simpler.count, first, number);
	return simplify(simpler);
}

static void shrink_start(void)
{
	struct sequence simpler = sequence;
	__u32 bit;

	simpler.status = simpler.stored;
	simplify(simpler);

	simpler = sequence;
	simpler.wp_low = false;
	simplify(simpler);

	simpler = sequence;
	simpler.quad = false;
	simplify(simpler);

	for (bit = S(31); bit; bit >>= 1) {
		simpler = sequence;
		simpler.stored &= ~bit;
		simpler.status &= ~bit;
		simplify(simpler);
	}
}

static void shrink_and_report(void)
{
	struct finding finding = found;

	sought = &finding;
	shrink_list(&sequence.count, drop_steps);
	do
		shrink_start();
	while (shrink_list(&sequence.count, drop_steps));
	sought = NULL;

	printf("The last command breaks the rule: %s.\n", finding.rule);
	print_commands(&sequence);
	fflush(stdout);
	reported[reported_count++] = finding;
}

int main(int argc, char **argv)
{
	unsigned long steps, done = 0;
	__u64 seed;
	size_t i;

	if (argc == 1) {
		for (i = 0; i < ARRAY_SIZE(layouts); i++)
			puts(layouts[i].part);
		return 0;
	}

	if (argc != 4)
		errx(EXIT_ERROR, "usage: sequences PART SEED STEPS");

	for (i = 0; i < ARRAY_SIZE(layouts); i++)
		if (!strcmp(argv[1], layouts[i].part))
			layout = &layouts[i];
	if (!layout)
		errx(EXIT_ERROR,
		     "%s stands for no layout; without arguments, this lists those that do",
		     argv[1]);

	seed = (strtoull(argv[2], NULL, 10) << 32) + ((layout - layouts) << 28);
	steps = strtoul(argv[3], NULL, 10);
	board_init();
	while (done < steps && reported_count < ARRAY_SIZE(reported)) {
		bool failed;

		draw_sequence(&sequence, ++seed);
		failed = run(&sequence);
		done += sequence.count;
		if (failed)
			shrink_and_report();
	}

	printf("%s, seed %s: %lu steps on the simulator, %u findings\n", layout->part, argv[2],
	       done, reported_count);
	return !!reported_count;
}
