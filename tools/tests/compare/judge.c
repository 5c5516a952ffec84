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
	if ((stock->outcome != RIGHT && stock->outcome != UNBOOTABLE) || ours->outcome == NOT_RUN)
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

/*
 * Whether the controller refuses 66h only once it has been handed the command, as one
 * without spi-mem operations must. Stock then uses the controller, and the chip sees nothing.
 */
static bool stocks_reset_ends_in_the_controller(const struct test_case *c)
{
	if (!strstr(case_setting(c, "refused_opcodes", ""), "66"))
		return false;

	return case_setting(c, "refuses_late", NULL) ||
	       !strcmp(case_setting(c, "spi_mem", "1"), "0");
}

/* The controller may have stopped its clocks by then. */
static void judge_unbind(const struct test_case *c, const struct step_result *stock,
			 const struct step_result *ours, struct verdict *verdict)
{
	bool has_more_to_undo = case_uses(c, UNLOCK) || case_has_faults(c) ||
				case_setting(c, "gd_deep_power_down", NULL);

	if (stocks_reset_ends_in_the_controller(c))
		return;

	if (stock->outcome != NOT_RUN && !stock->unbind_used_bus && ours->unbind_used_bus &&
	    !has_more_to_undo)
		find(verdict, HARM_USES_BUS, VERBS, "an unbind uses the bus with nothing to undo");
}

static bool is_lock(enum verb verb)
{
	return verb == LOCK || verb == UNLOCK || verb == IS_LOCKED;
}

/* Whether the step shows that the controller garbles the read command that was chosen. */
static bool is_misread(const struct test_case *c, enum verb verb, const struct step_result *result)
{
	bool reads = verb == READ || verb == SPIN || verb == MTDBLOCK_READ ||
		     case_setting(c, "gd_verify", NULL);

	return reads && result->outcome == OTHER_BYTES && case_setting(c, "misread_opcode", NULL);
}

/* Whether the step needs what JFFS2, UBI or mtdblock may have read or written under a fault. */
static bool rests_on_struck_data(const struct test_case *c, const struct step *step,
				 const struct result *ours)
{
	if (step->verb == MTDBLOCK || step->verb == MTDBLOCK_READ)
		return step_fault_key(step) != KEYS ||
		       (case_has_faults(c) && case_processes(c) > 1);

	return ours->met_fault &&
	       (step->verb == JFFS2 || step->verb == UBI || step->value[MAPPED]);
}

/* Returns whether both did the same work, without a fault. */
static bool judge_steps(const struct test_case *c, const struct result *stock,
			const struct result *ours, struct verdict *verdict)
{
	bool same_work = !case_has_faults(c), same_locks = true;
	unsigned int i;

	for (i = 0; i < c->step_count; i++) {
		const struct step_result *theirs = &stock->steps[i], *mine = &ours->steps[i];
		enum verb verb = c->steps[i].verb;
		char name[32];

		if (theirs->outcome != RIGHT || mine->outcome != RIGHT)
			same_work = false;

		/* Such a board does not work, though it can get blank bytes right by luck. */
		if (is_misread(c, verb, theirs))
			return false;

		/* The other ways of addressing have other opcodes, which the user has asked for. */
		if (is_misread(c, verb, mine) && case_setting(c, "gd_addressing", NULL))
			return false;

		/* "A QE that a boot loader has set as volatile" in limits.rst */
		if (mine->lost_qe)
			return false;

		/*
		 * "Write or erase of protected bytes". The core drops those without an error,
		 * and whether another process's lock comes first is luck.
		 */
		if (mine->meets_protection && (mine->outcome == FAILS || ours->left_to_core))
			continue;
		if (mine->stopped_halfway || rests_on_struck_data(c, &c->steps[i], ours))
			continue;

		/* A lock that stock gets wrong leaves the two with other questions to answer. */
		if (is_lock(verb)) {
			same_locks &= !memcmp(&theirs->protection, &mine->protection,
					      sizeof(mine->protection));
			if (verb != IS_LOCKED && theirs->outcome != RIGHT)
				same_locks = false;

			/* Stock has no volatile calls, and makes a stored one of it. */
			if (verb != IS_LOCKED && c->steps[i].value[WHICH] == VOLATILE)
				same_locks = false;
			if (!same_locks)
				continue;
		}

		sprintf(name, "step %u, %s,", i + 1, verb_names[verb]);
		judge_step(theirs, mine, verb, name, verdict);
		judge_unbind(c, theirs, mine, verdict);
	}

	return same_work;
}

void judge(const struct test_case *c, const struct result *stock, const struct result *ours,
	   struct verdict *verdict)
{
	bool opts_in = case_setting(c, "gd_addressing", NULL) ||
		       case_setting(c, "gd_verify", NULL) ||
		       case_setting(c, "gd_deep_power_down", NULL);
	bool same_work;

	verdict->faults = ours->faults;
	if (ours->warning[0])
		find(verdict, HARM_WARNS, VERBS, "the kernel says: %s", ours->warning);
	if (ours->hangs)
		find(verdict, HARM_HANGS, VERBS, "the workload hangs");
	if (ours->loss.finding)
		find(verdict, ours->loss.finding, ours->loss.verb, "%s", ours->loss.text);

	judge_step(&stock->probe, &ours->probe, VERBS, "the probe", verdict);
	same_work = judge_steps(c, stock, ours, verdict);
	judge_step(&stock->shutdown, &ours->shutdown, VERBS, "the shutdown", verdict);

	if (ours->complaint[0] && !stock->complaint[0] && !ours->volume_is_locked &&
	    !ours->met_fault)
		find(verdict, HARM_COMPLAINS, VERBS, "the kernel says: %s", ours->complaint);
	if (ours->suspends && !case_setting(c, "gd_erase_suspend", NULL))
		find(verdict, HARM_SUSPENDS, VERBS,
		     "an erase is suspended unasked, and a watchdog reset would leave it so");

	judge_unbind(c, &stock->shutdown, &ours->shutdown, verdict);
	if (same_work && stock->probe.outcome != FAILS && !opts_in &&
	    ours->status_writes <= stock->status_writes)
		judge_time(c, stock, ours, verdict);
}
