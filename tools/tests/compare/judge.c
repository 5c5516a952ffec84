// SPDX-License-Identifier: GPL-2.0
/* What counts as a finding. The intended differences are those of Documentation/limits.rst. */
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "compare.h"

/* Keeps the first finding. */
void find(struct verdict *verdict, enum finding finding, enum verb verb, const char *fmt, ...)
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

/* Whether the step shows that the controller garbles the read command that was chosen. */
static bool is_misread(const struct test_case *c, enum verb verb, const struct step_result *result)
{
	bool reads = verb == READ || verb == SPIN || case_setting(c, "gd_verify", NULL);

	return reads && result->outcome == OTHER_BYTES && case_setting(c, "misread_opcode", NULL);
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

		/* Such a board does not work, though it can get blank bytes right by luck. */
		if (is_misread(c, verb, theirs))
			return false;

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
	if (same_work && !opts_in && ours->status_writes <= stock->status_writes)
		judge_time(c, stock, ours, verdict);
}
