// SPDX-License-Identifier: GPL-2.0
/* Draws the steps that show how long one process has to wait for another. */
#include "compare.h"

static void add_step(struct test_case *c, struct step step)
{
	c->steps[c->step_count++] = step;
}

/* Up to 16 small calls in a row, in the zone of the @process. */
static struct step stream(const struct test_case *c, enum verb verb, unsigned int process)
{
	struct range zone = case_zone(c, process);
	struct step step = { .verb = verb, .process = process };

	step.value[AT] = zone.start;
	step.value[LEN] = verb == WRITE ? PICK(PAGE, SECTOR) : SECTOR;
	step.value[REPEAT] = MIN(zone.len / SECTOR, 16) - 1;
	return step;
}

static void draw_long_read(struct test_case *c)
{
	struct range range = case_long_read(c);

	add_step(c, stream(c, PICK(ERASE, ERASE, WRITE), 0));
	add_step(c, (struct step){ READ, 1, { [AT] = range.start, [LEN] = range.len } });
}

/* As a root file system on squashfs does while flashcp or flash_erase runs. */
static void draw_block_reads(struct test_case *c)
{
	struct step update = stream(c, PICK(ERASE, ERASE, WRITE), 0);
	struct range range = case_long_read(c);

	/* A short stream would be over before a slow reader has fallen far behind. */
	if (update.verb == ERASE)
		update.value[REPEAT] = MIN(case_zone(c, 0).len / SECTOR, 64) - 1;

	range.len = MIN(range.len, 2 * BLOCK);
	add_step(c, update);
	add_step(c, (struct step){ MTDBLOCK_READ, 1, { [AT] = range.start, [LEN] = range.len } });
}

/*
 * The simulated controller sleeps only through a long operation, on an exact timer. A
 * real-time reader that never sleeps takes the whole CPU, under any driver.
 */
static bool long_reads_sleep(const struct test_case *c)
{
	return case_long_read(c).len >= BLOCK && !case_setting(c, "fifo_size", NULL) &&
	       !case_setting(c, "split_reads", NULL) && !case_setting(c, "highres", NULL);
}

static void draw_realtime(struct test_case *c)
{
	struct step urgent = { SPIN, 1, { [AT] = case_long_read(c).start, [LEN] = BLOCK } };

	if (!long_reads_sleep(c) || one_in(4))
		urgent = stream(c, PICK(WRITE, ERASE), 1);

	urgent.value[REALTIME] = 1;
	add_step(c, stream(c, PICK(READ, WRITE, ERASE), 0));
	add_step(c, urgent);
}

/* Adds them to the end of a case that has several processes, after a pause. */
void draw_waiting(struct test_case *c)
{
	add_step(c, (struct step){ .verb = PAUSE });
	if (one_in(3))
		draw_block_reads(c);
	else if (one_in(2))
		draw_long_read(c);
	else
		draw_realtime(c);
}
