// SPDX-License-Identifier: GPL-2.0
/* A chip that stops answering, at any bus operation, costs no lock and no other bytes. */
#include "rig.h"

#define SRP0	0x80

enum fault_kind { BUS_ERRORS, FALSE_STATUS, AWAY, DIP };

static const struct fault {
	const char *name;
	enum fault_kind kind;
	u32 length;		/* in operations for the first two kinds, else in microseconds */
	bool high;		/* what the line reads as; for bus errors, that commands arrive */
} faults[] = {
	{ "a bus error", BUS_ERRORS, 1 },
	{ "three bus errors after the command", BUS_ERRORS, 3, true },
	{ "two status reads of FFh", FALSE_STATUS, 2, true },
	{ "four status reads of 00h", FALSE_STATUS, 4 },
	{ "away for one operation, MISO low", AWAY, 0 },
	{ "away for three operations, MISO low", AWAY, 6 },
	{ "away for 3 ms, MISO high", AWAY, 3000, true },
	{ "a dip, MISO low", DIP, 0 },
	{ "a dip, MISO high", DIP, 1000, true },
};

KUNIT_ARRAY_PARAM_DESC(fault, faults, name);

static u32 *countdown(struct rig *rig, const struct fault *fault)
{
	struct gdsim_faults *f = &rig->sim->faults;
	u32 *countdowns[] = { &f->fail_op, &f->glitch_read, &f->away_op, &f->dip_op };

	return countdowns[fault->kind];
}

static void fault_begin(struct rig *rig, const struct fault *fault, u32 step)
{
	rig->faulty = true;
	rig->sim->board.pull_up = fault->high;
	rig->sim->faults = (struct gdsim_faults){
		.fail_late = fault->high,
		.glitch_value = fault->high ? 0xff : 0,
		.burst = fault->length,
		.spell_us = fault->length,
	};
	*countdown(rig, fault) = step;
}

/* Waits until the fault is over. Returns whether it has struck. */
static bool fault_end(struct rig *rig, const struct fault *fault)
{
	bool struck = !*countdown(rig, fault) || rig->sim->faults.burst != fault->length;

	rig->sim->faults = (struct gdsim_faults){ };
	fsleep(fault->length + 20000);
	gdsim_lock(rig->sim);
	gdsim_unlock(rig->sim);
	rig_take_violations(rig);
	return struck;
}

/* A quick chip, so that a sweep spends its steps on commands and not on polls. */
static struct rig *board(struct kunit *test, const char *name, u32 lines, u32 stored)
{
	struct rig *rig = rig_new(test, name);

	rig_rewire(rig, lines, lines, 50);
	rig->chip->time_percent = 1;
	rig_set_status(rig, stored);
	rig_add_boot_image(rig);
	return rig;
}

static bool is_range(struct rig *rig, u32 status, struct span wanted)
{
	struct span found = rig_table_range(rig, status);

	return found.len == wanted.len && (!found.len || found.start == wanted.start);
}

static bool protects(struct rig *rig, struct span range)
{
	return is_range(rig, rig->chip->status, range) && is_range(rig, rig->chip->stored, range);
}

static void dip_beside_reads_keeps_the_lock(struct kunit *test)
{
	struct rig *rig = board(test, "GD25LQ128D", 4, 0x234);
	struct fault dip = { .kind = DIP };
	u32 i;

	rig_boot(rig);
	for (dip.length = 0; dip.length < 3000; dip.length += 100) {
		fault_begin(rig, &dip, 1);
		for (i = 0; i < 8; i++) {
			fsleep(1500);
			rig_read(rig, 0, 512);
		}

		KUNIT_ASSERT_TRUE(test, fault_end(rig, &dip));
		KUNIT_ASSERT_EQ_MSG(test, rig->chip->status, 0x234, "%u us", dip.length);
	}
}

/* With the fault at each step of one change, from @old to @new. None of them lasts long. */
static void sweep_change(struct rig *rig, struct span old, struct span new)
{
	const struct fault *fault = rig->test->param_value;
	u32 status = rig->chip->stored | rig_status_for(rig, old.start, old.len), step = 0;
	int ret, failures = 0;
	bool struck;

	rig_boot(rig);
	do {
		/* The query makes the driver take the old range for its own again. */
		rig_set_status(rig, status);
		KUNIT_ASSERT_GE(rig->test, rig_is_locked(rig, 0, 1), 0);

		fault_begin(rig, fault, ++step);
		ret = new.len ? rig_lock(rig, new.start, new.len) : rig_unlock(rig, 0, rig->size);
		struck = fault_end(rig, fault);

		failures += !!ret;
		KUNIT_ASSERT_TRUE_MSG(rig->test, protects(rig, new) || (ret && protects(rig, old)),
				      "at %u: returns %d with %#x, stored %#x",
				      step, ret, rig->chip->status, rig->chip->stored);
		KUNIT_ASSERT_EQ(rig->test, rig->chip->stored & rig->part->one_way, 0);
		KUNIT_ASSERT_EQ(rig->test, (rig->chip->stored ^ status) & rig->part->qe, 0);
	} while (struck);

	KUNIT_EXPECT_GT(rig->test, step, 10);
	KUNIT_EXPECT_EQ(rig->test, failures, 0);
}

/* Between its two writes, the chip protects the complement of the old range. */
static void change_of_cmp_is_finished(struct kunit *test)
{
	struct rig *rig = board(test, "GD25Q128E", 4, 0x200 | SRP0);

	sweep_change(rig, (struct span){ 0, SZ_4M }, (struct span){ 0, 3 * SZ_4M });
}

/* Its one-way TB is read in OTP mode, and says at which end the range lies. */
static void lock_stays_at_its_end(struct kunit *test)
{
	struct rig *rig = board(test, "GM25VQ64C", 1, SRP0);

	sweep_change(rig, (struct span){ SZ_8M - SZ_1M, SZ_1M }, (struct span){ SZ_4M, SZ_4M });
}

/* With WP# low, a write that a dip has cut short could lock in a mix of both ranges. */
static void srp0_locks_no_half_written_range(struct kunit *test)
{
	struct rig *rig = board(test, "GD25LQ128D", 1, 0);

	rig->chip->wp_pin = 0;
	sweep_change(rig, (struct span){ 0, SZ_1M }, (struct span){ 0, SZ_2M });
}

static void unlock_is_finished(struct kunit *test)
{
	struct rig *rig = board(test, "GD25Q256E", 4, 0x200 | SRP0);

	sweep_change(rig, (struct span){ 0, SZ_1M }, (struct span){ });
}

/* A stale WEL and a lost 50h would turn the volatile write into a stored one. */
static void hole_is_never_stored(struct kunit *test)
{
	const struct fault *fault = test->param_value;
	struct rig *rig = board(test, "GD25LQ128D", 1, 0x2c);
	u32 step = 0;
	bool struck;

	rig_boot(rig);
	do {
		fault_begin(rig, fault, ++step);
		rig_unlock(rig, SZ_64K, SZ_4K);
		struck = fault_end(rig, fault);
		KUNIT_ASSERT_EQ_MSG(test, rig->chip->stored, 0x2c, "at %u", step);
		FAILS(rig, rig_write(rig, SZ_512K, 1), EROFS);
		rig_power_cycle(rig);
		KUNIT_ASSERT_EQ(test, rig_is_locked(rig, 0, SZ_1M), 1);
	} while (struck);

	KUNIT_EXPECT_GT(test, step, 10);
}

/* GD25Q127C has the size and the SFDP of GD25LQ128D, but takes one byte in its 01h. */
static void half_taken_write_is_put_back(struct kunit *test)
{
	u32 srp0;

	for (srp0 = 0; srp0 <= SRP0; srp0 += SRP0) {
		struct rig *rig = board(test, "GD25Q127C", 1, 0x34 | srp0);

		rig->chip->jedec_id = 0xc86018;
		rig->chip->readings.long_wrsr = GDSIM_WRSR_DROPS;
		rig_boot(rig);
		FAILS(rig, rig_lock(rig, 0, 3 * SZ_4M), EIO);
		KUNIT_EXPECT_EQ(test, rig->chip->stored, 0x34 | srp0);
		KUNIT_EXPECT_EQ(test, rig->chip->status, 0x34 | srp0);
	}
}

/* One bus operation takes longer than tVSL, so a dip is over by the next but one. */
static struct rig *slow_board(struct kunit *test, const char *name, u32 stored)
{
	struct rig *rig = board(test, name, 1, stored);

	rig->sim->board.op_cost_ns = (rig->chip->model->limits->power_up_us + 10) * NSEC_PER_USEC;
	return rig;
}

static const struct banks {
	const char *name;
	enum gd_addressing addressing;
	u32 stored;
} banks[] = {
	{ "ear", GD_ADDR_EAR }, { "ear, ADP", GD_ADDR_EAR, BIT(20) },
	{ "mode", GD_ADDR_MODE }, { "mode, ADP", GD_ADDR_MODE, BIT(20) },
};

KUNIT_ARRAY_PARAM_DESC(banks, banks, name);

static void dip_misdirects_nothing_above_16_mib(struct kunit *test)
{
	static const struct fault dip = { .kind = DIP };
	const struct banks *variant = test->param_value;
	struct rig *rig = slow_board(test, "GD25Q256E", variant->stored);
	u32 step = 0;

	gd_options.addressing = variant->addressing;
	rig_fill(rig, 0, SZ_128K);
	rig_boot(rig);
	do {
		fault_begin(rig, &dip, ++step);
		rig_write(rig, SZ_16M + SZ_4K, 300);
		rig_erase(rig, SZ_16M + SZ_4K, SZ_8K);
		KUNIT_ASSERT_TRUE_MSG(test, rig_holds_fill(rig, 0, SZ_128K), "at %u", step);
	} while (fault_end(rig, &dip));

	KUNIT_EXPECT_TRUE(test, rig_is_blank(rig, SZ_128K, SZ_32M - SZ_128K));
	KUNIT_EXPECT_GT(test, step, 20);
}

/* In OTP mode, GM25VQ64C's OTP replaces the last sector, and its OTP lock replaces SRP0. */
static void otp_call_never_reaches_the_array(struct kunit *test)
{
	const struct fault *fault = test->param_value;
	struct rig *rig = slow_board(test, "GM25VQ64C", 0);
	u32 step = 0;

	rig_fill(rig, SZ_8M - SZ_4K, SZ_4K);
	rig_boot(rig);
	do {
		rig_set_status(rig, 0);
		fault_begin(rig, fault, ++step);
		rig_otp_erase(rig, 0, 512);
		rig_otp_write(rig, 250, 12);
		rig_otp_lock(rig, 0, 512);
		KUNIT_ASSERT_TRUE_MSG(test, rig_holds_fill(rig, SZ_8M - SZ_4K, SZ_4K),
				      "at %u", step);
		KUNIT_ASSERT_EQ_MSG(test, rig->chip->stored & ~GM_OTP_LOCK, 0, "at %u", step);
	} while (fault_end(rig, fault));

	KUNIT_EXPECT_GT(test, step, 30);
}

static void write_that_the_chip_has_missed_is_no_success(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25LE40C");
	struct fault away = { .kind = AWAY };
	u32 step;
	int ret;

	rig_boot(rig);
	for (away.length = 0; away.length <= 60; away.length += 3) {
		for (step = 1; step < 40; step++) {
			memset(rig->chip->array, 0xff, 512);
			fault_begin(rig, &away, step);
			ret = rig_write(rig, 0, 512);
			fault_end(rig, &away);
			KUNIT_ASSERT_TRUE_MSG(test,
					      ret || !memcmp(rig->chip->array, rig->data, 512),
					      "%u us at %u", away.length, step);
		}
	}
}

/* EINVAL is also how some controllers refuse an opcode. */
static void failed_polls_are_no_refusal(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25LE40C");
	struct background *erase, *read;
	u32 burst;

	gd_extra_options.erase_suspend = false;
	rig_fill(rig, 0, SZ_64K);
	rig_boot(rig);
	for (burst = 2; burst <= 5; burst++) {
		erase = rig_start_erase(rig, SZ_32K, SZ_32K);
		read = rig_start(rig, CALL_READ, 100, 256);
		rig->sim->faults = (struct gdsim_faults){
			.fail_op = 1, .fail_errno = EINVAL, .burst = burst,
		};

		OK(rig, rig_join(read));
		KUNIT_ASSERT_MEMEQ(test, read->buf, rig->chip->array + 100, 256);
		KUNIT_EXPECT_NE(test, rig_finish(rig, erase), -EOPNOTSUPP);
	}
}

static void silent_chip_answers_no_query(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);
	u32 variant;

	rig_is_slow(test);
	rig_rewire(rig, 1, 1, 50);
	rig_boot(rig);
	rig->faulty = true;
	for (variant = 0; variant < 4; variant++) {
		rig_set_status(rig, variant & 2 ? 0x1c : 0);
		KUNIT_ASSERT_GE(test, rig_is_locked(rig, 0, 1), 0);

		rig->sim->board.pull_up = variant & 1;
		rig->sim->faults.away = 1;
		KUNIT_EXPECT_LT(test, rig_is_locked(rig, 0, 1), 0);
		KUNIT_EXPECT_LT(test, rig_otp_read(rig, 0, 16), 0);
		rig->sim->faults.away = 0;
	}
}

static void sleep_with_the_supply_off_already(struct kunit *test)
{
	u32 pull_up;

	for (pull_up = 0; pull_up < 2; pull_up++) {
		struct rig *rig = board(test, "GD25LQ128D", 1, 0x34);

		rig->sim->board.pull_up = pull_up;
		rig_boot(rig);
		gdsim_power(rig->sim, false);
		KUNIT_EXPECT_EQ_MSG(test, mtd_suspend(rig->mtd), 0, "pull_up=%u", pull_up);
		gdsim_power(rig->sim, true);
		mtd_resume(rig->mtd);
		KUNIT_EXPECT_EQ_MSG(test, rig->chip->status, 0x34, "pull_up=%u", pull_up);
		rig_round_trip(rig, SZ_8M, 300);
	}
}

/* Firmware on the way back from sleep, or another master, has locked the boot area. */
static void resume_keeps_a_lock_made_meanwhile(struct kunit *test)
{
	struct rig *rig = board(test, "GD25LQ128D", 1, 0);

	rig_boot(rig);
	OK(rig, mtd_suspend(rig->mtd));
	rig->chip->status = 0xb4;
	mtd_resume(rig->mtd);
	KUNIT_EXPECT_EQ(test, rig->chip->status, 0xb4);
	FAILS(rig, rig_write(rig, 0, 1), EROFS);
}

static void volatile_lock_outlasts_a_fault_in_sleep(struct kunit *test)
{
	const struct fault *fault = test->param_value;
	struct rig *rig = board(test, "GD25LQ128D", 1, 0);
	u32 step = 0;
	bool struck;

	if (fault->kind == DIP)
		kunit_skip(test, "a dip takes a volatile lock by itself");

	gd_extra_options.dpd = GD_DPD_SUSPEND;
	rig->chip->status = 0x34;
	rig_boot(rig);
	do {
		fault_begin(rig, fault, ++step);
		OK(rig, mtd_suspend(rig->mtd));
		rig_power_cycle(rig);
		mtd_resume(rig->mtd);
		struck = fault_end(rig, fault);
		KUNIT_ASSERT_EQ_MSG(test, rig->chip->status, 0x34, "at %u", step);
		KUNIT_ASSERT_EQ_MSG(test, rig->chip->stored, 0, "at %u", step);
	} while (struck);

	KUNIT_EXPECT_GT(test, step, 10);
}

#define FAULT_CASE(fn)	KUNIT_CASE_PARAM(fn, fault_gen_params)

static struct kunit_case cases[] = {
	KUNIT_CASE(dip_beside_reads_keeps_the_lock),
	FAULT_CASE(change_of_cmp_is_finished),
	FAULT_CASE(lock_stays_at_its_end),
	FAULT_CASE(srp0_locks_no_half_written_range),
	FAULT_CASE(unlock_is_finished),
	FAULT_CASE(hole_is_never_stored),
	KUNIT_CASE(half_taken_write_is_put_back),
	KUNIT_CASE_PARAM(dip_misdirects_nothing_above_16_mib, banks_gen_params),
	FAULT_CASE(otp_call_never_reaches_the_array),
	KUNIT_CASE(write_that_the_chip_has_missed_is_no_success),
	KUNIT_CASE(failed_polls_are_no_refusal),
	PART_CASE(silent_chip_answers_no_query),
	KUNIT_CASE(sleep_with_the_supply_off_already),
	KUNIT_CASE(resume_keeps_a_lock_made_meanwhile),
	FAULT_CASE(volatile_lock_outlasts_a_fault_in_sleep),
	{ }
};

static struct kunit_suite silent_chip_suite = { .name = "gd-silent-chip", .test_cases = cases };

kunit_test_suite(silent_chip_suite);
