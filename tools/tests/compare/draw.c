// SPDX-License-Identifier: GPL-2.0
/* Draws a case from a seed, and the ordinary workloads. */
#include <stdlib.h>
#include <string.h>

#include "compare.h"

static struct test_case *drawn;

/* Places @len bytes, or as many as fit, in @zone: often at or across a boundary. */
static void place(struct step *step, struct range zone, uint32_t len, uint32_t unit)
{
	uint32_t offset;

	len = MIN(len, zone.len);
	offset = below(zone.len - len + 1);
	if (one_in(2))
		offset -= offset % PICK(4, PAGE, SECTOR, BLOCK / 2, BLOCK);
	else if (one_in(4))
		offset = (zone.len - len) / 2;

	step->value[AT] = zone.start + offset - offset % unit;
	step->value[LEN] = len;
	if (step->verb <= ERASE && len <= SECTOR && one_in(6)) {
		uint32_t calls = PICK(4, 16);

		step->value[REPEAT] = MIN(calls, (zone.len - offset) / len) - 1;
	}
}

static void draw_lock_range(struct step *step)
{
	uint32_t size = drawn->part->size, len = size >> below(8);

	len = MAX(len, SECTOR);
	step->value[LEN] = len;
	if (one_in(5))
		step->value[AT] = below(size / len) * len;
	else if (one_in(2))
		step->value[AT] = size - len;
}

static void draw_range(struct step *step, struct range zone)
{
	switch (step->verb) {
	case READ:
		place(step, zone,
		      PICK(1, 3, 7, 64, 255, 256, 512, 4096, 4096, 8193, 65539, 262144), 1);
		break;
	case SPIN:
		place(step, zone, SECTOR, 1);
		break;
	case WRITE:
		place(step, zone, PICK(1, 2, 7, 255, 256, 256, 257, 1000, 4096, 8193, 20000), 1);
		step->value[WHICH] = PICK(0, 0, 0, 1, 2);
		break;
	case ERASE:
		place(step, zone, PICK(1, 1, 1, 2, 8, 9, 16, 25) * SECTOR, SECTOR);
		break;
	case MTDBLOCK:
		place(step, zone, PICK(512, 1000, 4096, 12288, 20000), 1);
		break;
	case LOCK:
	case UNLOCK:
	case IS_LOCKED:
		draw_lock_range(step);
		break;
	default:
		step->value[LEN] = PICK(1, 16, 300, 2000, 3900);
		step->value[WHICH] = below(step->verb == IOCTL ? ioctl_count : 4);
	}
}

static void draw_trouble(struct step *step, unsigned int processes)
{
	bool changes = step->verb == WRITE || step->verb == ERASE;
	bool is_volume = step->verb == JFFS2 || step->verb == UBI;

	if ((changes || is_volume) && one_in(8))
		step->value[KILL_US] = PICK(50, 500, 5000, 30000, 200000);
	else if (changes && one_in(12))
		step->value[STALL_MS] = PICK(10, 100, 4000, 30000);
	else if (step->verb <= ERASE && processes == 1 && one_in(6))
		step->value[FAIL_OP] = 1 + below(8);
}

static void draw_step(struct step *step, unsigned int processes, bool with_volumes)
{
	unsigned int zone = one_in(3) ? 0 : below(MAX_PROCESSES);

	step->verb = PICK(READ, READ, READ, READ, WRITE, WRITE, WRITE, ERASE, ERASE, ERASE,
			  LOCK, UNLOCK, IS_LOCKED, IOCTL, OTP, MTDBLOCK);
	if (with_volumes && one_in(3))
		step->verb = PICK(JFFS2, JFFS2, UBI);
	else if (processes > 1 && one_in(8))
		step->verb = SPIN;

	/* Each zone has one process, and so have the locks, the OTP and mtdblock's cache. */
	if (step->verb == LOCK || step->verb == UNLOCK || step->verb == OTP ||
	    step->verb == MTDBLOCK)
		zone -= zone % processes;
	step->process = zone % processes;

	draw_range(step, case_zone(drawn, zone));
	if (with_volumes && step->verb <= IOCTL && step->verb != SPIN && one_in(3))
		step->value[MAPPED] = step->verb > WRITE || step->value[LEN] <= SECTOR;
	if (!step->value[MAPPED])
		draw_trouble(step, processes);
}

static void add_step(struct step step)
{
	drawn->steps[drawn->step_count++] = step;
}

/* Every process makes the same call at once, in a zone of its own. */
static void draw_crowd(unsigned int processes, bool with_volumes)
{
	struct step step = { .verb = PICK(SPIN, SPIN, IS_LOCKED, READ, WRITE) };

	for (step.process = 0; step.process < processes; step.process++) {
		struct range zone = case_zone(drawn, step.process);
		struct step own = step;

		if (step.verb == SPIN && !step.process)
			own.verb = ERASE;

		own.value[AT] = zone.start;
		own.value[LEN] = SECTOR;
		own.value[REPEAT] = own.verb == SPIN ? 0 : MIN(zone.len / SECTOR, 16) - 1;
		own.value[MAPPED] = with_volumes && step.verb != SPIN;
		add_step(own);
	}
}

/* What fw_setenv does to its sector. */
static void draw_setenv(void)
{
	static const enum verb verbs[] = { IS_LOCKED, UNLOCK, READ, ERASE, WRITE, LOCK };
	struct step step = { };
	unsigned int i;

	step.value[AT] = case_zone(drawn, 0).start;
	step.value[LEN] = SECTOR;
	for (i = 0; i < ARRAY_SIZE(verbs); i++) {
		step.verb = verbs[i];
		add_step(step);
	}
}

/* A change across the edge of the smallest protected range, as most parts have it. */
static void draw_crossing(void)
{
	unsigned long status = strtoul(case_setting(drawn, "stored_status", "0"), NULL, 16);
	uint32_t size = drawn->part->size, edge = MAX(size / 64, BLOCK);
	struct step step = { .verb = PICK(WRITE, ERASE, MTDBLOCK, MTDBLOCK) };

	if (size <= BLOCK || (status & 0x5c) != 0x04)
		return;

	step.value[AT] = (status & 0x20 ? edge : size - edge) - SECTOR;
	step.value[LEN] = 4 * SECTOR;
	add_step(step);
}

static void draw_workload(unsigned int processes)
{
	bool with_volumes = drawn->part->size >= 8 * BLOCK && one_in(4);
	unsigned int count = 2 + below(one_in(3) ? 3 : 14);

	if (processes > 1 && one_in(3))
		draw_crowd(processes, with_volumes);

	if (one_in(10))
		draw_setenv();
	if (processes == 1 && one_in(3))
		draw_crossing();

	while (count--) {
		struct step step = { };

		if (one_in(6))
			step.verb = PICK(PAUSE, DIP, DIP, DIP, SLEEP, LEAVE_EAR, LEAVE_4_BYTE,
					 REBOOT, POWER_CYCLE);
		else
			draw_step(&step, processes, with_volumes);
		add_step(step);
	}

	if (processes == 1 && !with_volumes && drawn->part->size <= 4 * MIB && one_in(8))
		add_step((struct step){ ERASE, .value[LEN] = drawn->part->size });
}

/* Among other steps, a slow one would hardly show in the time. */
static void draw_lone_step(void)
{
	struct step step = { .verb = PICK(READ, READ, WRITE, WRITE, ERASE) };

	draw_range(&step, case_zone(drawn, below(MAX_PROCESSES)));
	add_step(step);
}

/* Of five seeds, two have faults all over, and so no time that could be judged. */
void draw_case(uint32_t seed, unsigned int max_processes, struct test_case *c)
{
	enum { LONE_STEP, WORKLOAD_WITH_FAULTS, PROTECTION_WITH_FAULTS } kind = seed % 5;
	bool with_faults = kind == WORKLOAD_WITH_FAULTS || kind == PROTECTION_WITH_FAULTS;

	memset(c, 0, sizeof(*c));
	drawn = c;
	seed_draws(seed);
	draw_board(c, with_faults);
	if (kind == LONE_STEP)
		draw_lone_step();
	else if (kind == PROTECTION_WITH_FAULTS)
		draw_protection_workload(c);
	else
		draw_workload(1 + below(max_processes));

	if (with_faults)
		draw_faults(c);
	draw_options(c);
	if (!with_faults && case_processes(c) > 1 && one_in(2))
		draw_waiting(c);
}
