// SPDX-License-Identifier: GPL-2.0
/* What counts as a finding. The intended differences are those of Documentation/limits.rst. */
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "compare.h"

/* Keeps the first finding. */
static __attribute__((format(printf, 4, 5))) void
find(struct verdict *verdict, enum finding finding, enum verb verb, const char *fmt, ...)
{
	va_list args;

	if (verdict->finding)
		return;

	verdict->finding = finding;
	verdict->verb = verb;
	va_start(args, fmt);
	vsnprintf(verdict->text, sizeof(verdict->text), fmt, args);
	va_end(args);
}

static void judge_step(const struct step_result *stock, const struct step_result *ours,
		       enum verb verb, const char *name, struct verdict *verdict)
{
	/* Stock has done the work, if it is only the chip's state that is wrong. */
	if (stock->outcome != RIGHT && stock->outcome != UNBOOTABLE)
		return;

	verdict->compared++;
	if (ours->outcome == FAILS)
		find(verdict, HARM_FAILS, verb, "%s fails%s%s", name, ours->error ? ": " : "",
		     ours->error ? strerror(ours->error) : "");
	else if (ours->outcome == OTHER_BYTES || ours->answer != stock->answer)
		find(verdict, HARM_OTHER_BYTES, verb, "%s gives a wrong result", name);
	else if (ours->outcome == UNBOOTABLE && stock->outcome == RIGHT)
		find(verdict, HARM_UNBOOTABLE, verb, "%s leaves the chip unbootable", name);
}

static bool is_lock(enum verb verb)
{
	return verb == LOCK || verb == UNLOCK || verb == IS_LOCKED;
}

/* Returns whether both did the same work, without a bus error. */
static bool judge_steps(const struct test_case *c, const struct result *stock,
			const struct result *ours, struct verdict *verdict)
{
	bool same_work = true, same_locks = true;
	unsigned int i;

	for (i = 0; i < c->step_count; i++) {
		const struct step_result *theirs = &stock->steps[i], *mine = &ours->steps[i];
		enum verb verb = c->steps[i].verb;
		char name[32];

		if (theirs->outcome != RIGHT || mine->outcome != RIGHT ||
		    c->steps[i].value[FAIL_OP])
			same_work = false;

		/* "Write or erase of protected bytes" */
		if (mine->outcome == FAILS && mine->meets_protection)
			continue;

		/* A lock that stock gets wrong leaves the two with other questions to answer. */
		if (is_lock(verb)) {
			same_locks &= !memcmp(&theirs->protection, &mine->protection,
					      sizeof(mine->protection));
			if (verb != IS_LOCKED && theirs->outcome != RIGHT)
				same_locks = false;
			if (!same_locks)
				continue;
		}

		sprintf(name, "step %u, %s,", i + 1, verb_names[verb]);
		judge_step(theirs, mine, verb, name, verdict);
	}

	return same_work;
}

/* Two bus operations for each page, and for each request that writes. */
static int64_t allowance_ns(const struct test_case *c, const struct result *stock)
{
	int64_t op_ns = atoll(case_setting(c, "op_cost_ns", "2000"));
	int64_t requests = 0, own_pages = 0;
	const struct step *step;

	/* The shortest operation that asks the chip something has 16 clocks. */
	op_ns += 16 * 1000000000LL / atoll(case_setting(c, "clock_hz", "80000000"));
	for (step = c->steps; step < c->steps + c->step_count; step++) {
		if (step->verb == WRITE || step->verb == ERASE || step->verb == LOCK ||
		    step->verb == UNLOCK)
			requests += step->value[REPEAT] + 1;
		if (step->verb == WRITE)
			own_pages += howmany(step_range(step).len, PAGE);
	}

	/* JFFS2, UBI and mtdblock make at most one request for each of their pages. */
	if (volumes_wanted(c) || case_uses(c, MTDBLOCK))
		requests += MAX((int64_t)stock->programs - own_pages, 0);

	return 2 * op_ns * (stock->programs + requests);
}

static int64_t worst_short_ns(const struct test_case *c, const struct result *result,
			      enum verb verb)
{
	int64_t worst = 0;
	unsigned int i;

	for (i = 0; i < c->step_count; i++) {
		const struct step *step = &c->steps[i];

		if ((step->verb == SPIN ? READ : step->verb) == verb && step->value[LEN] <= SECTOR)
			worst = MAX(worst, result->steps[i].worst_ns);
	}

	return worst;
}

static void judge_time(const struct test_case *c, const struct result *stock,
		       const struct result *ours, struct verdict *verdict)
{
	enum verb verb;

	for (verb = READ; verb <= ERASE; verb++) {
		int64_t theirs = worst_short_ns(c, stock, verb);
		int64_t mine = worst_short_ns(c, ours, verb);

		if (theirs && mine > 3 * theirs)
			find(verdict, SLOW_REQUEST, verb, "a short %s takes %.1f us, against %.1f",
			     verb_names[verb], mine / 1e3, theirs / 1e3);
	}

	if (ours->busy_ns > stock->busy_ns * 1.05 + allowance_ns(c, stock))
		find(verdict, SLOW_WORKLOAD, VERBS, "the workload takes %.1f us, against %.1f",
		     ours->busy_ns / 1e3, stock->busy_ns / 1e3);
}

void judge(const struct test_case *c, const struct result *stock, const struct result *ours,
	   struct verdict *verdict)
{
	bool opts_in = case_setting(c, "gd_addressing", NULL) || case_setting(c, "gd_verify", NULL);
	bool same_work;

	if (ours->warning[0])
		find(verdict, HARM_WARNS, VERBS, "the kernel says: %s", ours->warning);
	if (ours->hangs)
		find(verdict, HARM_HANGS, VERBS, "the workload hangs");

	judge_step(&stock->probe, &ours->probe, VERBS, "the probe", verdict);
	same_work = judge_steps(c, stock, ours, verdict);
	judge_step(&stock->shutdown, &ours->shutdown, VERBS, "the shutdown", verdict);

	if (ours->complaint[0] && !stock->complaint[0] && !ours->volume_is_locked)
		find(verdict, HARM_COMPLAINS, VERBS, "the kernel says: %s", ours->complaint);
	if (same_work && !opts_in)
		judge_time(c, stock, ours, verdict);
}
