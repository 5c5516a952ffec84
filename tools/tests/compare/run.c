// SPDX-License-Identifier: GPL-2.0
/* Runs a case on one driver: the boot, the processes, the events between, and the kernel's log. */
#include <err.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "compare.h"

/* Of virtual time. No workload that is drawn needs a tenth of it. */
#define HANG_SECONDS	20000

/* GD25Q128C takes no write this soon after power-up. That counts as part of the probe. */
#define TPUW_US		10000

#define LOG_NOTICE	5

static void note_outcome(struct step_result *result, bool works)
{
	result->outcome = works ? RIGHT : FAILS;
	if (works && !board_is_bootable())
		result->outcome = UNBOOTABLE;
}

static void boot(const struct test_case *c, struct step_result *result)
{
	bool probes = board_attach();

	sim_put_number("fail_op", 0);
	note_outcome(result, probes);
	memset(shared->locked, 0, sizeof(shared->locked));
	note_protection(c);
	usleep(TPUW_US);
	if (probes && volumes_wanted(c)) {
		volumes_start(c);
		board_settle();
	}
}

static void shut_down(struct step_result *result)
{
	volumes_stop();
	board_detach();
	note_outcome(result, true);
}

static void do_event(const struct test_case *c, enum verb verb, struct step_result *result)
{
	board_settle();
	result->outcome = RIGHT;
	switch (verb) {
	case DIP:
		sim_put("power", "cycle");
		break;
	case SLEEP:
		write_text("/sys/power/pm_test", "devices");
		result->error = write_text("/sys/power/state", "mem");
		board_settle();
		note_outcome(result, !result->error);
		break;
	case LEAVE_EAR:
	case LEAVE_4_BYTE:
		sim_put("state", verb_names[verb] + strlen("leave-"));
		break;
	case REBOOT:
	case POWER_CYCLE:
		shut_down(result);
		if (verb == POWER_CYCLE)
			sim_put("power", "cycle");
		if (verb == POWER_CYCLE || result->outcome == RIGHT)
			boot(c, result);
		else
			boot(c, &(struct step_result){ });
		break;
	default:
		break;
	}

	note_protection(c);
}

/* Alone, a step starts on a quiet bus with the chip's times drawn afresh, and must end tidy. */
static void do_step_alone(const struct test_case *c, unsigned int index)
{
	struct step_result *result = &shared->result.steps[index];
	enum verb verb = c->steps[index].verb;

	if (volumes_wanted(c) && verb != JFFS2 && verb != UBI)
		board_settle();

	sim_put_number("seed", c->steps[index].value[AT]);
	do_step(c, index);
	if (result->outcome == RIGHT && !volumes_wanted(c))
		note_outcome(result, true);
}

static void do_process(const struct test_case *c, unsigned int first, unsigned int end,
		       unsigned int process)
{
	unsigned int i;

	for (i = first; i < end; i++) {
		bool spins = c->steps[i].verb == SPIN;

		if (c->steps[i].process != process)
			continue;

		__atomic_sub_fetch(&shared->working, spins, __ATOMIC_SEQ_CST);
		do_step(c, i);
		__atomic_add_fetch(&shared->working, spins, __ATOMIC_SEQ_CST);
	}

	__atomic_sub_fetch(&shared->working, 1, __ATOMIC_SEQ_CST);
}

/* Returns the time until the last step has ended, but for those that spin until then. */
static int64_t do_side_by_side(const struct test_case *c, unsigned int first, unsigned int end)
{
	int64_t start = now_ns(), last = start;
	unsigned int i, process;
	int status;

	shared->working = MAX_PROCESSES;
	for (process = 0; process < MAX_PROCESSES; process++) {
		if (!fork()) {
			do_process(c, first, end, process);
			_exit(0);
		}
	}

	while (wait(&status) > 0)
		if (WIFEXITED(status) && WEXITSTATUS(status))
			exit(EXIT_ERROR);

	for (i = first; i < end; i++)
		if (c->steps[i].verb != SPIN)
			last = MAX(last, shared->result.steps[i].ended);

	return last - start;
}

/* Does the steps up to the next event, and returns that one's index. */
static unsigned int do_steps(const struct test_case *c, unsigned int first)
{
	uint64_t status_writes = sim_count("status_writes");
	uint64_t chip_ns = sim_count("busy_ns");
	unsigned int i, end = first;

	while (end < c->step_count && !is_event(c->steps[end].verb))
		end++;

	if (case_processes(c) > 1) {
		shared->result.busy_ns += do_side_by_side(c, first, end);
	} else {
		for (i = first; i < end; i++) {
			do_step_alone(c, i);
			shared->result.busy_ns += shared->result.steps[i].ns;
		}
	}

	shared->result.chip_ns += sim_count("busy_ns") - chip_ns;
	shared->result.status_writes += sim_count("status_writes") - status_writes;
	return end;
}

static void run_workload(const struct test_case *c, bool stock)
{
	struct result *result = &shared->result;
	unsigned int i = 0;

	use_driver(stock, case_uses(c, MTDBLOCK));
	result->refused = !board_make(c);
	if (!result->refused) {
		/* A count of operations has to mean the same to both. */
		sim_put_number("fold_polls", stock && !case_setting(c, "fail_op", NULL));
		boot(c, &result->probe);
		sim_put_number("fold_polls", board_is_stock());
	}

	while (mtd_fd >= 0 && i < c->step_count) {
		if (is_event(c->steps[i].verb)) {
			do_event(c, c->steps[i].verb, &result->steps[i]);
			i++;
		} else {
			i = do_steps(c, i);
		}
	}

	if (mtd_fd >= 0)
		shut_down(&result->shutdown);

	result->programs = sim_count("programs");
	board_remove();
}

static bool starts_with(const char *text, const char *start)
{
	return !strncmp(text, start, strlen(start));
}

/* Keeps the first of the kernel's own warnings, and of what JFFS2 and UBI say of the flash. */
static void read_log(int log, struct result *result)
{
	char record[2048];
	ssize_t len;

	while ((len = read(log, record, sizeof(record) - 1)) > 0) {
		char *text, *to = NULL;

		record[len] = '\0';
		text = strchr(record, ';') + 1;
		text[strcspn(text, "\n")] = '\0';
		if (starts_with(text, "WARNING:") || starts_with(text, "BUG:") ||
		    starts_with(text, "INFO:"))
			to = result->warning;
		else if (starts_with(text, "ubi0 error") ||
			 (starts_with(text, "jffs2:") && atoi(record) <= LOG_NOTICE))
			to = result->complaint;

		if (to && !*to)
			snprintf(to, sizeof(result->warning), "%s", text);
	}
}

/* Returns false if the child is still there after HANG_SECONDS, or the kernel has warned. */
static bool wait_for(pid_t child, int log, struct result *result)
{
	const struct timespec pause = { .tv_sec = 20 };
	int64_t deadline = now_ns() + HANG_SECONDS * 1000000000LL;
	sigset_t set;
	int status;

	sigemptyset(&set);
	sigaddset(&set, SIGCHLD);
	sigprocmask(SIG_BLOCK, &set, NULL);
	while (!waitpid(child, &status, WNOHANG)) {
		read_log(log, result);
		if (result->warning[0] || now_ns() > deadline)
			return false;

		sigtimedwait(&set, NULL, &pause);
	}

	if (WIFEXITED(status) && WEXITSTATUS(status))
		exit(EXIT_ERROR);

	read_log(log, result);
	return WIFEXITED(status);
}

/* After a hang or a warning, the kernel is of no more use. */
void run_case(const struct test_case *c, bool stock, struct result *result)
{
	int log = open("/dev/kmsg", O_RDONLY | O_NONBLOCK);
	pid_t child;

	if (!shared)
		shared = mmap(NULL, sizeof(*shared), PROT_READ | PROT_WRITE,
			      MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	if (log < 0 || shared == MAP_FAILED)
		err(EXIT_ERROR, "setting up");

	memset(shared, 0, sizeof(*shared));
	lseek(log, 0, SEEK_END);
	child = fork();
	if (child < 0)
		err(EXIT_ERROR, "fork");
	if (!child) {
		run_workload(c, stock);
		_exit(0);
	}

	shared->result.hangs = !wait_for(child, log, &shared->result);
	*result = shared->result;
	close(log);
}
