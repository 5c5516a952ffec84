// SPDX-License-Identifier: GPL-2.0
/* What happens to the board as a whole: boots, sleep, shutdown, and another master. */
#include <string.h>
#include <unistd.h>

#include "compare.h"

/* GD25Q128C takes no write this soon after power-up. That counts as part of the probe. */
#define TPUW_US		10000

/* What another master may have left the chip in before a reboot, by which=N. */
static const char * const left_states[] = {
	NULL, "deep-power-down", "wrap", "continuous-dual", "4-byte", "ear", "ready-busy-pin",
};

const unsigned int left_state_count = ARRAY_SIZE(left_states);

/* Whether the driver has been asked to leave the idle chip asleep. */
static bool may_sleep;

void note_outcome(struct step_result *result, bool works)
{
	result->outcome = works ? RIGHT : FAILS;
	if (works && !board_is_in("ready") && !(may_sleep && board_is_in("deep-power-down")))
		result->outcome = UNBOOTABLE;
}

void probe(const struct test_case *c, struct step_result *result)
{
	bool probes = board_attach();

	may_sleep = !strcmp(case_setting(c, "gd_deep_power_down", ""), "idle");
	note_outcome(result, probes);
	result->answer = probes ? lseek(mtd_fd, 0, SEEK_END) : 0;
}

void start_up(const struct test_case *c)
{
	sim_set("fail_op", "0");
	memset(shared->locked, 0, sizeof(shared->locked));
	shared->had_qe = sim_number("status") & c->part->qe;
	note_protection(c);
	watch_probe();
	usleep(TPUW_US);
	if (mtd_fd >= 0 && volumes_wanted(c)) {
		volumes_start(c);
		board_settle();
	}
}

void unbind(struct step_result *result)
{
	uint64_t ops = sim_number("ops");

	board_detach();
	may_sleep = false;
	result->unbind_used_bus = sim_number("ops") != ops;
	note_outcome(result, true);
}

static void let_another_master_leave(const struct step *step)
{
	const char *state = left_states[step->value[WHICH] % left_state_count];

	if (state)
		sim_put("state", state);
}

/* A fault that strikes the core's reset leaves the chip as it is, on a stock kernel too. */
static void excuse_a_lost_reset(const struct step *step, struct step_result *result)
{
	if (result->outcome == UNBOOTABLE && step->value[WHICH] % left_state_count)
		result->outcome = NOT_RUN;
}

/* Without the extras, such a chip probes only by luck, as on a stock kernel. */
static bool hides_the_id(const struct step *step)
{
	const char *state = left_states[step->value[WHICH] % left_state_count];

	return !has_extras() && state && !strcmp(state, "continuous-dual");
}

/* With at=1 the step's fault counts the operations of the probe, and else those of the unbind. */
static void reboot(const struct test_case *c, const struct step *step, struct step_result *result)
{
	static const struct step no_fault;
	const struct step *in_probe = step->value[AT] && !board_is_stock() ? step : &no_fault;
	const struct step *in_unbind = step->value[AT] || board_is_stock() ? &no_fault : step;
	struct step_result next = { };

	volumes_stop();
	let_another_master_leave(step);
	fault_begin(in_unbind);
	unbind(result);
	if (fault_end(in_unbind)) {
		note_outcome(result, true);
		excuse_a_lost_reset(step, result);
	}

	watch_shutdown();
	if (step->verb == POWER_CYCLE)
		sim_put("power", "cycle");

	fault_begin(in_probe);
	probe(c, &next);
	if (fault_end(in_probe)) {
		/* What the core does to a chip that a fault has made us decline is not ours. */
		if (board_is_stock()) {
			if (hides_the_id(step))
				watch_probe();

			board_detach();
			result->outcome = NOT_RUN;
			return;
		}

		/* A probe that has met a fault may have settled for less. */
		watch_probe();
		board_detach();
		probe(c, &next);
	}

	if (step->verb == POWER_CYCLE || result->outcome == RIGHT || next.outcome == FAILS)
		result->outcome = next.outcome;
	if (hides_the_id(step) && result->outcome != RIGHT)
		result->outcome = NOT_RUN;

	result->answer = next.answer;
	start_up(c);
}

/* Only the driver's shutdown hook. The steps up to the next reboot are the kernel's last. */
static void shut_down(const struct step *step, struct step_result *result)
{
	bool is_ours = !board_is_stock(), struck;

	let_another_master_leave(step);
	if (is_ours)
		fault_begin(step);
	sim_set("shutdown", "1");
	struck = is_ours && fault_end(step);

	may_sleep = false;
	note_outcome(result, true);
	if (struck)
		excuse_a_lost_reset(step, result);

	watch_shutdown();
}

/* A fault is no reason to keep the whole system awake, so this call is not repeated. */
static void sleep_and_wake(const struct step *step, struct step_result *result)
{
	bool is_ours = !board_is_stock();

	write_text("/sys/power", "pm_test", "devices");
	if (is_ours)
		fault_begin(step);
	result->error = write_text("/sys/power", "state", "mem");
	if (is_ours)
		fault_end(step);

	board_settle();
	note_outcome(result, !result->error);
}

void do_event(const struct test_case *c, const struct step *step, struct step_result *result)
{
	board_settle();
	result->outcome = RIGHT;
	switch (step->verb) {
	case DIP:
		sim_put("power", "cycle");
		break;
	case SLEEP:
		sleep_and_wake(step, result);
		break;
	case LEAVE_EAR:
	case LEAVE_4_BYTE:
		sim_put("state", verb_names[step->verb] + strlen("leave-"));
		break;
	case SHUT_DOWN:
		shut_down(step, result);
		break;
	case REBOOT:
	case POWER_CYCLE:
		reboot(c, step, result);
		break;
	default:
		break;
	}

	note_protection(c);
	watch_step(step, result->error);
}
