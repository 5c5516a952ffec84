// SPDX-License-Identifier: GPL-2.0
/* How much longer than a stock driver ours may take. */
#include <stdlib.h>
#include <string.h>

#include "compare.h"

#define TICK_NS		10000000
#define RESET_NS	120000

/* The longest typical tSE among the simulator's chips. */
#define SECTOR_ERASE_NS	100000000

/* For the whole of its partition. */
#define JFFS2_ERASE_NS	(BLOCK / SECTOR * (int64_t)SECTOR_ERASE_NS)

/*
 * The bus operations of our checks. A page or sector has WEL and a poll that just misses
 * its end, and on some parts an error flag. A write or erase has the protection too. A
 * change of protection reads each register twice, before and after each write.
 */
static const unsigned int request_ops[VERBS] = {
	[READ] = 2, [SPIN] = 2, [IS_LOCKED] = 2,
	[WRITE] = 4, [ERASE] = 4,
	[LOCK] = 64, [UNLOCK] = 64,
};

static unsigned int job_ops(const struct part *part)
{
	bool has_error_flags = part->size == 32 * MIB || !strcmp(part->name, "GM25VQ64C");

	return 2 + has_error_flags;
}

static int64_t checks_ns(const struct test_case *c, const struct result *stock)
{
	int64_t op_ns = atoll(case_setting(c, "op_cost_ns", "2000"));
	int64_t ops = job_ops(c->part) * stock->programs, own_pages = 0;
	const struct step *step;

	/* The shortest operation that asks the chip something has 16 clocks. */
	op_ns += 16 * 1000000000LL / atoll(case_setting(c, "clock_hz", "80000000"));
	for (step = c->steps; step < c->steps + c->step_count; step++) {
		ops += request_ops[step->verb] * (step->value[REPEAT] + 1);
		if (step->verb == WRITE)
			own_pages += howmany(step_range(step).len, PAGE);
		if (step->verb == ERASE)
			ops += job_ops(c->part) * howmany(step_range(step).len, SECTOR);
	}

	/* JFFS2, UBI and mtdblock make at most one request for each of their pages. */
	if (volumes_wanted(c) || case_uses(c, MTDBLOCK))
		ops += request_ops[WRITE] * MAX((int64_t)stock->programs - own_pages, 0);

	return ops * op_ns;
}

/*
 * The first change of protection after a probe learns the stored bits. That takes a reset, and
 * up to four volatile writes around it. A chip may take its time over those.
 */
static int64_t learning_ns(const struct test_case *c)
{
	int64_t write_ns = 1000 * atoll(case_setting(c, "volatile_write_us", "0")), ns = 0;
	const struct step *step;
	bool has_learnt = false;

	for (step = c->steps; step < c->steps + c->step_count; step++) {
		if (step->verb >= REBOOT || step->verb == DIP)
			has_learnt = false;
		if (changes_protection(step->verb) && !has_learnt)
			ns += RESET_NS + 4 * write_ns;
		has_learnt |= changes_protection(step->verb);
	}

	return ns;
}

/*
 * Which process goes first is luck. With other luck, a request on stock too would
 * have waited for the longest call, and for a time slice of each other process. JFFS2
 * and UBI erase in a thread of their own, and a mapped argument is stored there first.
 */
static int64_t luck_ns(const struct test_case *c, const struct result *stock)
{
	int64_t others = case_processes(c) - 1 + volumes_wanted(c);
	int64_t longest = volumes_wanted(c) ? SECTOR_ERASE_NS : 0;
	unsigned int i;

	for (i = 0; others && i < c->step_count; i++) {
		const struct step_result *step = &stock->steps[i];
		bool has_calls = step->worst_ns && !c->steps[i].value[MAPPED];

		if (c->steps[i].verb == MTDBLOCK_READ)
			continue;

		longest = MAX(longest, has_calls ? step->worst_ns : step->ns);
	}

	return longest + others * TICK_NS;
}

/*
 * In another order, the chip draws other times for the same jobs, and a stall holds up
 * another job. That luck is allowed for, but no job that stock has done without. JFFS2
 * and UBI erase at other moments, and a process that spins can keep each of the others
 * for a time slice.
 */
static int64_t reordering_ns(const struct test_case *c, const struct result *stock,
			     const struct result *ours)
{
	int64_t ns = MAX(ours->bad_luck_ns - stock->bad_luck_ns, 0);

	if (case_processes(c) == 1 && !volumes_wanted(c))
		return 0;

	if (volumes_wanted(c))
		ns += SECTOR_ERASE_NS;
	if (case_uses(c, SPIN))
		ns += MAX_PROCESSES * TICK_NS;

	/* How many of its sectors JFFS2 erases depends on how the files' nodes are interleaved. */
	if (case_uses(c, JFFS2) && case_processes(c) > 1 && ours->chip_ns > stock->chip_ns)
		ns += MIN(ours->chip_ns - stock->chip_ns, JFFS2_ERASE_NS);

	return ns;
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

/* A read is never split, so it waits for the others once, as on a stock kernel. */
static void judge_long_reads(const struct test_case *c, const struct result *stock,
			     const struct result *ours, struct verdict *verdict)
{
	unsigned int i;

	for (i = 0; i < c->step_count; i++) {
		int64_t theirs = stock->steps[i].worst_ns, mine = ours->steps[i].worst_ns;

		if (c->steps[i].verb != READ || c->steps[i].value[LEN] <= BLOCK)
			continue;
		if (mine > theirs * 3 / 2 + luck_ns(c, stock))
			find(verdict, SLOW_REQUEST, READ, "a long read takes %.1f us, against %.1f",
			     mine / 1e3, theirs / 1e3);
	}
}

static void judge_block_reads(const struct test_case *c, const struct result *stock,
			      const struct result *ours, struct verdict *verdict)
{
	unsigned int i;

	for (i = 0; i < c->step_count; i++) {
		int64_t theirs = stock->steps[i].ns, mine = ours->steps[i].ns;

		if (c->steps[i].verb == MTDBLOCK_READ && mine > 2 * theirs + luck_ns(c, stock))
			find(verdict, SLOW_REQUEST, MTDBLOCK_READ,
			     "reads through mtdblock take %.1f us, against %.1f", mine / 1e3,
			     theirs / 1e3);
	}
}

void judge_time(const struct test_case *c, const struct result *stock, const struct result *ours,
		struct verdict *verdict)
{
	int64_t extra_ns = checks_ns(c, stock) + learning_ns(c) + reordering_ns(c, stock, ours);
	int64_t percent = 105;
	enum verb verb;

	verdict->timed = true;

	/* Beside endless readers the two do different work: ours serves many more reads. */
	if (case_uses(c, SPIN))
		percent = 300;

	for (verb = READ; verb <= ERASE; verb++) {
		int64_t theirs = worst_short_ns(c, stock, verb);
		int64_t mine = worst_short_ns(c, ours, verb);

		if (theirs && mine > 3 * theirs + luck_ns(c, stock))
			find(verdict, SLOW_REQUEST, verb, "a short %s takes %.1f us, against %.1f",
			     verb_names[verb], mine / 1e3, theirs / 1e3);
	}

	judge_long_reads(c, stock, ours, verdict);
	judge_block_reads(c, stock, ours, verdict);
	if (ours->busy_ns > stock->busy_ns * percent / 100 + extra_ns)
		find(verdict, SLOW_WORKLOAD, VERBS, "the workload takes %.1f us, against %.1f",
		     ours->busy_ns / 1e3, stock->busy_ns / 1e3);
}
