// SPDX-License-Identifier: GPL-2.0
/* What happens to an idle chip behind the driver's back: a dip of its supply, another master. */
#include "rig.h"

/* A read that finds the loss out is a violation. */
static void expect_true_read(struct rig *rig, u32 addr)
{
	rig->faulty = true;
	OK(rig, rig_read(rig, addr, 1000));
	KUNIT_EXPECT_MEMEQ(rig->test, rig->buf, rig->chip->array + addr, 1000);
	rig_take_violations(rig);
	rig->faulty = false;
}

/* BP0 protects a range at the top. */
static void qe_outlasts_a_dip_beside_protection(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);

	rig_rewire(rig, 4, 4, 50);
	rig_set_status(rig, 0x04);
	rig_add_boot_image(rig);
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

		KUNIT_ASSERT_EQ_MSG(test, rig->chip->status, 0x204, "step %u", step);
		KUNIT_ASSERT_EQ_MSG(test, rig->chip->stored, 0x208, "step %u", step);
	}

	KUNIT_EXPECT_GT(test, step, 100);
}

/* At the top clock, some parts need high performance mode too. */
static void boot_loaders_volatile_qe_is_restored(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);
	u32 lines;

	for (lines = 0; lines < 3; lines++) {
		rig_rewire(rig, 4, 4, rig->part->top_mhz);
		rig->sim->board.pull_up = lines == 1;
		rig->sim->board.bus_keeper = lines == 2;
		gd_extra_options.quad_program = true;
		rig_set_status(rig, 0);
		rig->chip->status = rig->part->qe;
		rig_add_boot_image(rig);
		rig_boot(rig);

		rig_power_cycle(rig);
		expect_true_read(rig, 0);
		rig_power_cycle(rig);
		rig_round_trip(rig, SZ_8K, 1000);
	}
}

static void qe_is_stored_where_it_cannot_be_restored(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25LE40C");

	__set_bit(0x50, rig->sim->habits.refused);
	rig->chip->status = 0x200;
	rig_add_boot_image(rig);
	rig_boot(rig);
	rig_power_cycle(rig);
	expect_true_read(rig, 0);
	KUNIT_EXPECT_EQ(test, rig->chip->stored, 0x200);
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

/* With WPS, GD25Q128C powers up with every block locked. */
static void resume_does_without_a_refused_block_unlock(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q128C");

	rig_needs_extras(test);
	rig->sim->habits.refuses_late = 1;
	rig_set_status(rig, BIT(18));
	rig_add_boot_image(rig);
	rig_boot(rig);
	OK(rig, rig_unlock(rig, SZ_64K, SZ_64K));
	__set_bit(0x39, rig->sim->habits.refused);
	sleep_without_power(rig);
	expect_true_read(rig, 0);
	FAILS(rig, rig_write(rig, SZ_64K, 1), EROFS);
}

static void high_performance_mode_is_restored(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25VQ20C");

	rig_rewire(rig, 1, 1, 104);
	rig->chip->readings.every_read_needs_hpm = 1;
	rig_add_boot_image(rig);
	memcpy(rig->chip->otp, rig->data, 16);
	rig_boot(rig);
	rig_power_cycle(rig);
	expect_true_read(rig, 0);

	rig_power_cycle(rig);
	OK(rig, rig_otp_read(rig, 0, 16));
	KUNIT_EXPECT_MEMEQ(test, rig->buf, rig->data, 16);
}

static void boot_loaders_volatile_dc_is_restored(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q128E");

	rig_set_status(rig, 0x200);
	rig->chip->status |= BIT(16);
	rig_add_boot_image(rig);
	KUNIT_ASSERT_TRUE(test, rig_try_boot(rig));
	KUNIT_ASSERT_EQ(test, rig->nor->read_dummy, 10);
	rig_power_cycle(rig);
	expect_true_read(rig, 0);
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

/* A stock kernel's reset would clear both. */
static void shutdown_does_without_addressing_commands(struct kunit *test)
{
	static const u8 opcodes[] = { 0xc5, 0xc8, 0xe9 };
	int i;

	for (i = 0; i < ARRAY_SIZE(opcodes); i++) {
		struct rig *rig = rig_new(test, "GD25Q256E");

		__set_bit(opcodes[i], rig->sim->habits.refused);
		rig_set_status(rig, 0);
		rig->chip->status = 0x04;
		rig_boot(rig);
		other_master_leaves(rig, "ear");
		other_master_leaves(rig, "4-byte");
		rig_shut_down(rig);
		rig_check_idle(rig);
		KUNIT_EXPECT_EQ(test, rig->chip->status, 0x204);
		KUNIT_EXPECT_EQ(test, rig->chip->stored, 0x200);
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

static struct kunit_case cases[] = {
	PART_CASE(qe_outlasts_a_dip_beside_protection),
	KUNIT_CASE(volatile_lock_down_outlasts_the_probe),
	KUNIT_CASE(volatile_protection_outlasts_a_bus_error_at_probe),
	PART_CASE(boot_loaders_volatile_qe_is_restored),
	KUNIT_CASE(qe_is_stored_where_it_cannot_be_restored),
	KUNIT_CASE(resume_does_without_a_refused_volatile_write),
	KUNIT_CASE(resume_does_without_a_refused_block_unlock),
	KUNIT_CASE(high_performance_mode_is_restored),
	KUNIT_CASE(boot_loaders_volatile_dc_is_restored),
	KUNIT_CASE(reads_in_a_row_are_not_checked),
	KUNIT_CASE(other_masters_addressing_is_not_trusted),
	KUNIT_CASE(shutdown_does_without_addressing_commands),
	KUNIT_CASE(first_write_waits_for_tpuw),
	{ }
};

static struct kunit_suite supply_dips_suite = { .name = "gd-supply-dips", .test_cases = cases };

kunit_test_suite(supply_dips_suite);
