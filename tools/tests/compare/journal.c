// SPDX-License-Identifier: GPL-2.0
/*
 * Lets a search outlive its kernel, which a case may wreck or want with other timers.
 * Every verdict goes into a file on the host. After a restart the search runs from
 * its beginning, and gets the verdicts from there until it has caught up.
 */
#include <err.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "compare.h"

/* Each load of a module uses up some of lockdep's tables. */
#define CASES_PER_KERNEL	100

static int journal;
static off_t position;

/* Those that this kernel has run. */
static unsigned int cases;

void journal_open(void)
{
	journal = open("journal", O_RDWR | O_CREAT, 0600);
	if (journal < 0)
		err(EXIT_ERROR, "journal");
}

static bool replay(struct verdict *verdict)
{
	if (pread(journal, verdict, sizeof(*verdict), position) != sizeof(*verdict))
		return false;

	position += sizeof(*verdict);
	return true;
}

/* Overwrites the last record, until the position moves on. */
static void record(const struct verdict *verdict)
{
	if (pwrite(journal, verdict, sizeof(*verdict), position) != sizeof(*verdict))
		err(EXIT_ERROR, "journal");
}

/* For what must not be done again after a restart. */
bool is_first_time(void)
{
	struct verdict blank = { };

	if (replay(&blank))
		return false;

	record(&blank);
	position += sizeof(blank);
	return true;
}

/* The host ends this kernel when it sees the file, and gives the next one that argument. */
static void change_kernel(bool highres)
{
	FILE *file = fopen("restart.part", "w");

	if (!file || fprintf(file, "highres=%s\n", highres ? "on" : "off") < 0 || fclose(file) ||
	    rename("restart.part", "restart"))
		err(EXIT_ERROR, "restart");

	for (;;)
		pause();
}

static bool kernel_has_highres(void)
{
	struct timespec resolution;

	/* A kernel switches to them at one of its first ticks. */
	usleep(50000);
	clock_getres(CLOCK_MONOTONIC, &resolution);
	return resolution.tv_nsec == 1;
}

static void try_after(unsigned int most_cases, const struct test_case *c, struct verdict *verdict)
{
	static const struct verdict crash = {
		HARM_HANGS, VERBS, .text = "the kernel crashes or hangs"
	};
	bool highres = !case_setting(c, "highres", NULL);
	static struct result stock, ours;

	if (replay(verdict))
		return;
	if (highres != kernel_has_highres() || cases++ > most_cases)
		change_kernel(highres);

	/* What stands if the kernel does not come back from each run. */
	*verdict = (struct verdict){ };
	record(verdict);
	run_case(c, true, &stock);
	if (stock.hangs || stock.warning[0])
		change_kernel(highres);

	memset(&ours, 0, sizeof(ours));
	if (stock.refused) {
		verdict->finding = NO_SUCH_BOARD;
	} else if (stock.probe.outcome != FAILS || case_has_faults(c)) {
		record(&crash);
		run_case(c, false, &ours);
		judge(c, &stock, &ours, verdict);
	}

	record(verdict);
	position += sizeof(*verdict);
	if (ours.hangs || ours.warning[0])
		change_kernel(highres);
}

void try_case(const struct test_case *c, struct verdict *verdict)
{
	try_after(CASES_PER_KERNEL - 1, c, verdict);
}

/* On a kernel that has run no other case, as "make compare CASE=" does. */
void try_case_alone(const struct test_case *c, struct verdict *verdict)
{
	try_after(0, c, verdict);
}
