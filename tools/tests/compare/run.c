// SPDX-License-Identifier: GPL-2.0
/* Runs a case on one driver: the order of its steps, its processes, and the kernel's log. */
#include <err.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "compare.h"

/* Of virtual time. No workload that is drawn needs a tenth of it. */
#define HANG_SECONDS	20000

#define LOG_NOTICE	5

/* Alone, a step starts on a quiet bus with the chip's times drawn afresh, and must end tidy. */
static void do_step_alone(const struct test_case *c, unsigned int index)
{
	struct step_result *result = &shared->result.steps[index];
	enum verb verb = c->steps[index].verb;

	if (volumes_wanted(c) && verb != JFFS2 && verb != UBI)
		board_settle();

	sim_set("seed", "%u", c->steps[index].value[AT]);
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

/*
 * Which process gets the CPU depends on when the ticks come. Starting on a whole second
 * gives both drivers, and every repeat of the case, the same ticks.
 */
static void wait_for_whole_second(void)
{
	const struct timespec next = { .tv_sec = now_ns() / 1000000000 + 1 };

	clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &next, NULL);
}

static int64_t bad_luck_ns(void)
{
	int64_t busy_ns = sim_number("busy_ns");

	return busy_ns - sim_number("expected_ns");
}

/* Does the steps up to the next event, and returns that one's index. */
static unsigned int do_steps(const struct test_case *c, unsigned int first)
{
	uint64_t status_writes = sim_number("status_writes");
	int64_t luck_ns = bad_luck_ns(), chip_ns = sim_number("busy_ns");
	unsigned int i, end = first;

	while (end < c->step_count && !is_event(c->steps[end].verb))
		end++;

	wait_for_whole_second();
	if (case_processes(c) > 1) {
		shared->result.busy_ns += do_side_by_side(c, first, end);
		watch_idle("the processes side by side");
	} else {
		for (i = first; i < end; i++) {
			do_step_alone(c, i);
			shared->result.busy_ns += shared->result.steps[i].ns;
		}
	}

	shared->result.chip_ns += sim_number("busy_ns") - chip_ns;
	shared->result.bad_luck_ns += bad_luck_ns() - luck_ns;
	shared->result.status_writes += sim_number("status_writes") - status_writes;
	return end;
}

static void run_workload(const struct test_case *c, bool stock)
{
	struct result *result = &shared->result;
	unsigned int i = 0;

	/* With its default slack of 50 us, a sleep ends by luck. */
	prctl(PR_SET_TIMERSLACK, 1);
	use_driver(stock, case_uses(c, MTDBLOCK));
	result->refused = !board_set_up(c);
	if (!result->refused) {
		/* A count of operations has to mean the same to both. */
		sim_set("fold_polls", "%u", stock && !case_setting(c, "fail_op", NULL));
		watch_start(c);
		probe(c, &result->probe);
		start_up(c);
		result->left_to_core = board_is_stock();
		sim_set("fold_polls", "%u", result->left_to_core);
	}

	while (mtd_fd >= 0 && i < c->step_count) {
		if (is_event(c->steps[i].verb)) {
			do_event(c, &c->steps[i], &result->steps[i]);
			i++;
		} else {
			i = do_steps(c, i);
		}
	}

	if (mtd_fd >= 0) {
		volumes_stop();
		unbind(&result->shutdown);
		watch_shutdown();
	}

	if (!result->refused && !result->left_to_core)
		find_stray_bytes(c, &result->loss);

	result->suspends = sim_number("suspends");
	result->programs = sim_number("programs");
	board_tear_down();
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
