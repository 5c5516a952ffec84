// SPDX-License-Identifier: GPL-2.0
/* Makes a case as small and plain as it can be while it still gives the same finding. */
#include <string.h>

#include "compare.h"

/* The smallest that has room for every step. */
#define PLAINEST_PART	"GD25LE40C"

static struct test_case *best;
static struct verdict *best_verdict;

/* Takes @smaller for the best if it has the same finding. */
static bool adopt(const struct test_case *smaller)
{
	struct verdict verdict;

	if (case_defect(smaller) || !memcmp(smaller, best, sizeof(*best)))
		return false;

	try_case(smaller, &verdict);
	if (verdict.finding != best_verdict->finding || verdict.verb != best_verdict->verb)
		return false;

	*best = *smaller;
	*best_verdict = verdict;
	return true;
}

static bool drop_steps(unsigned int first, unsigned int number)
{
	struct test_case c = *best;

	cut_list(c.steps, sizeof(*c.steps), &c.step_count, first, number);
	return adopt(&c);
}

static bool drop_settings(unsigned int first, unsigned int number)
{
	struct test_case c = *best;

	cut_list(c.settings, sizeof(*c.settings), &c.setting_count, first, number);
	return adopt(&c);
}

static bool lower(unsigned int index, enum key key, uint32_t value)
{
	struct test_case c = *best;

	if (value >= c.steps[index].value[key])
		return false;

	c.steps[index].value[key] = value;
	return adopt(&c);
}

static bool simplify_step(unsigned int index)
{
	const uint32_t *value = best->steps[index].value;
	struct test_case c = *best;
	bool shrunk;
	enum key key;

	c.steps[index].process = 0;
	shrunk = adopt(&c);
	for (key = REPEAT; key < KEYS; key++)
		shrunk |= lower(index, key, 0);

	shrunk |= lower(index, LEN, 1) || lower(index, LEN, PAGE) || lower(index, LEN, SECTOR);
	while (lower(index, LEN, value[LEN] / 2) || lower(index, REPEAT, value[REPEAT] / 2))
		shrunk = true;

	/* Two processes must not come to share their bytes. */
	if (case_processes(best) == 1)
		shrunk |= lower(index, AT, 0);

	return lower(index, AT, value[AT] - value[AT] % SECTOR) || shrunk;
}

void shrink(struct test_case *c, struct verdict *verdict)
{
	struct test_case other;
	unsigned int i;
	bool shrunk;

	best = c;
	best_verdict = verdict;
	do {
		shrunk = shrink_list(&c->step_count, drop_steps);
		shrunk |= shrink_list(&c->setting_count, drop_settings);
		for (i = 0; i < c->step_count; i++)
			shrunk |= simplify_step(i);

		other = *c;
		other.part = find_part(PLAINEST_PART);
		if (case_processes(c) <= 1)
			shrunk |= adopt(&other);
	} while (shrunk);
}
