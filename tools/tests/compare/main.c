// SPDX-License-Identifier: GPL-2.0
/*
 * compare CASE
 * compare SEED RUNS STRIDE PROCESSES SPEED
 *
 * The guest side of "make compare", whose script has checked the numbers. It runs
 * one case, or those of RUNS seeds that lie STRIDE apart. In $OUT it adds each
 * finding to "report", and at the end writes its counts to "totals".
 */
#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "compare.h"

/* Of the findings of one kind. The others are printed as they were drawn. */
#define MAX_SHRUNK	4

static unsigned int cases, compared, harms, slow, timed, faults;
static FILE *report;

static bool is_about_time(enum finding finding)
{
	return finding >= SLOW_WORKLOAD;
}

static void count(const struct verdict *verdict)
{
	cases++;
	compared += verdict->compared;
	timed += verdict->timed;
	faults += verdict->faults;
	if (is_about_time(verdict->finding))
		slow++;
	else if (verdict->finding)
		harms++;
}

static void print_command(const struct test_case *c)
{
	fputs("  make compare CASE='", report);
	case_print(report, c);
	fputs("'\n", report);
}

static void run_text(char *text)
{
	static struct test_case c;
	struct verdict verdict;

	case_parse(text, &c);
	try_case(&c, &verdict);
	if (verdict.finding == NO_SUCH_BOARD)
		errx(EXIT_ERROR, "CASE: the simulator refuses one of its settings");

	count(&verdict);
	if (verdict.finding)
		fprintf(report, "With the extension, %s\n", verdict.text);
}

/* Whether "make compare CASE=" gives the same finding. If so, @verdict gets its words. */
static bool repeats(const struct test_case *c, struct verdict *verdict)
{
	struct verdict alone;

	try_case_alone(c, &alone);
	if (alone.finding != verdict->finding || alone.verb != verdict->verb)
		return false;

	*verdict = alone;
	return true;
}

static void run_seed(uint32_t seed, const struct test_case *c, bool shows_time)
{
	static unsigned int seen[FINDINGS][VERBS + 1];
	static struct test_case small;
	const struct test_case *repeater = NULL;
	struct verdict verdict;

	try_case(c, &verdict);
	if (verdict.finding == NO_SUCH_BOARD)
		errx(EXIT_ERROR, "seed %u: the simulator refuses its board", seed);

	count(&verdict);
	if (!verdict.finding || (is_about_time(verdict.finding) && !shows_time))
		return;

	if (seen[verdict.finding][verdict.verb]++ < MAX_SHRUNK) {
		small = *c;
		shrink(&small, &verdict);
		if (repeats(&small, &verdict))
			repeater = &small;
	}

	if (!repeater && repeats(c, &verdict))
		repeater = c;
	if (!is_first_time())
		return;

	fprintf(report, "Seed %u: with the extension, %s\n", seed, verdict.text);
	if (repeater)
		print_command(repeater);
	else
		fputs("  That did not repeat on a kernel that had run no other case.\n", report);
	fflush(report);
}

/* Those without high-resolution timers come last, since they need another kernel. */
static void run_seeds(char **args)
{
	uint32_t first = atol(args[0]), runs = atol(args[1]), stride = atol(args[2]), i;
	static struct test_case c;
	int lowres;

	for (lowres = 0; lowres < 2; lowres++) {
		for (i = 0; i < runs; i++) {
			draw_case(first + i * stride, atoi(args[3]), &c);
			if (!!case_setting(&c, "highres", NULL) == lowres)
				run_seed(first + i * stride, &c, !strcmp(args[4], "y"));
		}
	}
}

int main(int argc, char **argv)
{
	FILE *totals;

	if (argc != 2 && argc != 6)
		errx(EXIT_ERROR, "usage: compare CASE | compare SEED RUNS STRIDE PROCESSES SPEED");
	if (chdir(getenv("OUT") ?: "."))
		err(EXIT_ERROR, "$OUT");

	journal_open();
	report = fopen("report", "a");
	if (!report)
		err(EXIT_ERROR, "report");

	if (argc == 2)
		run_text(argv[1]);
	else
		run_seeds(argv + 1);

	totals = fopen("totals", "w");
	if (!totals || fclose(report))
		err(EXIT_ERROR, "totals");

	fprintf(totals, "%u %u %u %u %u %u\n", cases, compared, harms, slow, timed, faults);
	return fclose(totals) ? EXIT_ERROR : 0;
}
