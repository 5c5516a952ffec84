// SPDX-License-Identifier: GPL-2.0
/* What happens to an idle chip behind the driver's back: a dip of its supply, another master. */
#include "rig.h"

/* BP0 protects a range at the top. */
static void qe_outlasts_a_dip_beside_protection(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);

	rig_rewire(rig, 4, 4, 50);
	rig_set_status(rig, 0x04);
	rig_fill(rig, 0, SZ_4K);
	rig_boot(rig);
	rig_power_cycle(rig);
	KUNIT_EXPECT_EQ(test, rig->chip->status, 0x04 | rig->part->qe);
	OK(rig, rig_read(rig, 0, 1000));
	KUNIT_EXPECT_MEMEQ(test, rig->buf, rig->data, 1000);
}

/* A reset would lift it. */
static void volatile_lock_down_outlasts_the_probe(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25LQ128D");

	rig->chip->status = 0x104;
	KUNIT_ASSERT_TRUE(test, rig_try_boot(rig));
	KUNIT_EXPECT_EQ(test, rig->chip->status, 0x104);
	KUNIT_EXPECT_EQ(test, rig->chip->stats.opcodes[0x99], 0);
}

static void volatile_protection_outlasts_a_bus_error_at_probe(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25LE40C");
	struct gdsim_faults *faults = &rig->sim->faults;
	u32 step;

	for (step = 2; !faults->fail_op; step++) {
		rig_detach(rig);
		rig_set_status(rig, 0x08);
		rig->chip->status = 0x04;
		faults->fail_op = step / 2;
		faults->fail_late = step % 2;
		if (!rig_try_boot(rig) || !rig_is_ours(rig))
			continue;

		KUNIT_ASSERT_EQ_MSG(test, rig->chip->status & ~0x200, 0x04, "step %u", step);
		KUNIT_ASSERT_EQ_MSG(test, rig->chip->stored & ~0x200, 0x08, "step %u", step);
	}

	KUNIT_EXPECT_GT(test, step, 100);
}

static void sleep_without_power(struct rig *rig)
{
	OK(rig, mtd_suspend(rig->mtd));
	rig_power_cycle(rig);
	mtd_resume(rig->mtd);
}

static void resume_does_without_a_refused_volatile_write(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q256E");

	__set_bit(0x50, rig->sim->habits.refused);
	rig->chip->status = 0x04;
	rig_boot(rig);
	sleep_without_power(rig);
	rig_round_trip(rig, 0, 300);
	KUNIT_EXPECT_EQ(test, rig_is_locked(rig, rig->size - SZ_64K, SZ_64K), 0);
}

/* A boot loader has set QE and DC as volatile. At the top clock, some parts need A3h too. */
static void resume_sets_the_chip_up_again(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);
	const struct gdsim_registers *regs = rig->chip->model->regs;
	u32 refuses;

	rig_fill(rig, 0, SZ_4K);
	for (refuses = 0; refuses < 2; refuses++) {
		rig_rewire(rig, 4, 4, rig->part->top_mhz);
		__assign_bit(0x50, rig->sim->habits.refused, refuses);
		rig_set_status(rig, 0);
		rig->chip->status = rig->part->qe | (refuses ? 0 : regs->dc0 & regs->writable);
		KUNIT_ASSERT_TRUE(test, rig_try_boot(rig));
		sleep_without_power(rig);
		rig_timed_read(rig, 0, 1000);
		KUNIT_EXPECT_EQ(test, rig_take_violations(rig), 0);
		KUNIT_EXPECT_EQ(test, rig->chip->stored, refuses ? rig->part->qe : 0);
	}
}

/* With WPS, GD25Q128C powers up with every block locked. */
static void resume_does_without_a_refused_block_unlock(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q128C");

	rig_needs_extras(test);
	rig->sim->habits.refuses_late = 1;
	rig_set_status(rig, BIT(18));
	rig_boot(rig);
	OK(rig, rig_unlock(rig, SZ_64K, SZ_64K));
	__set_bit(0x39, rig->sim->habits.refused);
	sleep_without_power(rig);
	rig_timed_read(rig, 0, 1000);
	FAILS(rig, rig_write(rig, SZ_64K, 1), EROFS);
}

static void reads_in_a_row_are_not_checked(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25VQ20C");
	u64 ops;
	u32 i;

	rig_boot(rig);
	OK(rig, rig_read(rig, 0, 16));
	ops = rig->chip->stats.ops;
	for (i = 0; i < 100; i++)
		OK(rig, rig_read(rig, 0, SZ_4K));

	KUNIT_EXPECT_EQ(test, rig->chip->stats.ops - ops, 100);
}

static void other_master_leaves(struct rig *rig, const char *state)
{
	msleep(20);
	OK(rig, gdsim_enter(rig->sim, state));
}

/* Only where the driver has no need of the register does it leave it to that master. */
static void other_masters_addressing_is_not_trusted(struct kunit *test)
{
	static const char * const states[] = { "ear", "4-byte" };
	struct rig *rig = rig_new(test, "GD25Q256E");
	u32 variant;

	for (variant = 0; variant < 6; variant++) {
		const char *state = states[variant % 2];

		rig_detach(rig);
		gd_options.addressing = variant / 2 == 1 ? GD_ADDR_MODE : GD_ADDR_OPCODES;
		rig->sim->board.max_addr_bytes = variant / 2 == 2 ? 3 : 4;
		rig_fill(rig, 0, SZ_8K);
		rig_fill(rig, SZ_16M, SZ_8K);
		memset(rig->chip->otp, 0xff, 16);
		rig_boot(rig);
		rig->faulty = variant < 2;

		other_master_leaves(rig, state);
		OK(rig, rig_erase(rig, 0, SZ_4K));
		KUNIT_EXPECT_TRUE(test, rig_is_blank(rig, 0, SZ_4K));
		other_master_leaves(rig, state);
		OK(rig, rig_write(rig, 0, 300));
		other_master_leaves(rig, state);
		OK(rig, rig_read(rig, 0, 300));
		KUNIT_EXPECT_MEMEQ(test, rig->buf, rig->data, 300);
		other_master_leaves(rig, state);
		OK(rig, rig_otp_write(rig, 0, 16));
		KUNIT_EXPECT_MEMEQ(test, rig->chip->otp, rig->data, 16);
		KUNIT_EXPECT_TRUE(test, rig_holds_fill(rig, SZ_16M, SZ_8K));

		rig->faulty = false;
		other_master_leaves(rig, state);
		rig_shut_down(rig);
	}
}

/* GD25Q128C, "Power-on timing": reads after 10 us, and writes after 10 ms. */
static void first_write_waits_for_tpuw(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q128C");
	u32 qe;

	/* Without QE the probe itself writes. */
	for (qe = 0; qe <= 0x200; qe += 0x200) {
		rig_detach(rig);
		rig_set_status(rig, qe);
		gdsim_switch_power(rig->sim, false);
		gdsim_switch_power(rig->sim, true);
		fsleep(10);
		rig_boot(rig);
		rig_round_trip(rig, 0, 300);
	}

	OK(rig, mtd_suspend(rig->mtd));
	gdsim_switch_power(rig->sim, false);
	gdsim_switch_power(rig->sim, true);
	mtd_resume(rig->mtd);
	rig_round_trip(rig, 0, 300);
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
		struct rig *rig = rig_new(test, "GD25LQ128D");

		rig_rewire(rig, 1, 1, 50);
		rig_set_status(rig, 0x34);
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
	struct rig *rig = rig_new(test, "GD25LQ128D");

	rig_rewire(rig, 1, 1, 50);
	rig_boot(rig);
	OK(rig, mtd_suspend(rig->mtd));
	rig->chip->status = 0xb4;
	mtd_resume(rig->mtd);
	KUNIT_EXPECT_EQ(test, rig->chip->status, 0xb4);
	FAILS(rig, rig_write(rig, 0, 1), EROFS);
}

static struct kunit_case cases[] = {
	PART_CASE(silent_chip_answers_no_query),
	KUNIT_CASE(sleep_with_the_supply_off_already),
	KUNIT_CASE(resume_keeps_a_lock_made_meanwhile),
	PART_CASE(qe_outlasts_a_dip_beside_protection),
	KUNIT_CASE(volatile_lock_down_outlasts_the_probe),
	KUNIT_CASE(volatile_protection_outlasts_a_bus_error_at_probe),
	PART_CASE(resume_sets_the_chip_up_again),
	KUNIT_CASE(resume_does_without_a_refused_volatile_write),
	KUNIT_CASE(resume_does_without_a_refused_block_unlock),
	KUNIT_CASE(reads_in_a_row_are_not_checked),
	KUNIT_CASE(other_masters_addressing_is_not_trusted),
	KUNIT_CASE(first_write_waits_for_tpuw),
	{ }
};

static struct kunit_suite supply_dips_suite = { .name = "gd-supply-dips", .test_cases = cases };

kunit_test_suite(supply_dips_suite);
