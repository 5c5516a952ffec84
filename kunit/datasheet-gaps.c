// SPDX-License-Identifier: GPL-2.0
/* The other reading of each thing that the datasheets leave open. */
#include "rig.h"

/* The rig checks after each call that EAR is 0. */
static void address_overwrites_ear(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q256E");
	u32 method;

	rig->chip->readings.address_sets_ear = 1;
	for (method = GD_ADDR_OPCODES; method <= GD_ADDR_EAR; method++) {
		gd_options.addressing = method;
		rig_boot(rig);
		rig_round_trip(rig, SZ_16M + 100, 1000);
		rig_round_trip(rig, SZ_16M - 100, 1000);
		OK(rig, rig_otp_write(rig, 0, 16));
		rig_unbind(rig);
	}
}

static void probe_leaves_ear_alone_without_its_commands(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q256E");

	rig_rewire(rig, 1, 1, 50);
	rig->chip->readings.address_sets_ear = 1;
	__set_bit(0xc5, rig->sim->habits.refused);
	rig_boot(rig);
	rig_detach(rig);
	__set_bit(0xc8, rig->sim->habits.refused);
	rig_boot(rig);
}

static void chip_that_keeps_ear_pays_nothing(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q256E");
	u64 ops;
	u32 i;

	rig_fill(rig, SZ_16M, SZ_8K);
	rig_boot(rig);
	ops = rig->chip->stats.ops;
	for (i = 0; i < 16; i++)
		rig_timed_read(rig, SZ_16M + 512 * i, 512);

	KUNIT_EXPECT_EQ(test, rig->chip->stats.ops - ops, 16);
}

/* With WP# low, SRP0 would lock the register the moment that QE is gone. */
static void short_status_write_clears_qe(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q128E");

	rig->chip->readings.long_wrsr = GDSIM_WRSR_EXPECTED;
	rig->chip->wp_pin = 0;
	rig_set_status(rig, 0x200);
	rig_boot(rig);
	OK(rig, rig_lock(rig, 0, SZ_256K));
	KUNIT_EXPECT_EQ(test, rig->chip->stored, 0x2a4);
	rig_round_trip(rig, SZ_1M, 1000);
	OK(rig, rig_unlock(rig, 0, rig->size));
	KUNIT_EXPECT_EQ(test, rig->chip->stored, 0x200);
}

static void erase_resumes_in_its_own_bank(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q256E");
	struct background *erase;
	u32 variant;

	rig_needs_extras(test);
	rig->chip->readings.resume_uses_ear = 1;
	for (variant = 0; variant < 12; variant++) {
		u32 erased = variant & 1 ? SZ_16M : 0, read = SZ_16M - erased;

		rig->chip->readings.address_sets_ear = variant & 2;
		gd_options.addressing = variant / 4;
		rig_boot(rig);
		rig_fill(rig, 0, SZ_4K);
		rig_fill(rig, SZ_16M, SZ_4K);
		erase = rig_start_erase(rig, erased, SZ_4K);
		KUNIT_EXPECT_LT(test, rig_timed_read(rig, read, 256), NSEC_PER_MSEC);
		OK(rig, rig_finish(rig, erase));
		KUNIT_EXPECT_TRUE(test, rig_is_blank(rig, erased, SZ_4K));
		KUNIT_EXPECT_TRUE(test, rig_holds_fill(rig, read, SZ_4K));
		rig_unbind(rig);
	}
}

static void only_the_failed_operation_is_an_error(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q256D");
	u32 reading;

	for (reading = GDSIM_ERRORS_CLEAR; reading <= GDSIM_ERRORS_HOLD_WIP; reading++) {
		rig->chip->readings.error_flags = reading;

		/* A chip that holds WIP gives no ID, and only the extras get one out of it. */
		if (HAS_EXTRAS || reading != GDSIM_ERRORS_HOLD_WIP)
			OK(rig, gdsim_enter(rig->sim, "failed"));
		KUNIT_ASSERT_TRUE(test, rig_try_boot(rig));
		rig_take_violations(rig);
		rig_round_trip(rig, 100, 1000);

		rig->chip->fail_job = 1;
		rig->faulty = reading == GDSIM_ERRORS_CLEAR;
		FAILS(rig, rig_write(rig, SZ_8K, 256), EIO);
		OK(rig, rig_write(rig, SZ_16K, 256));
		rig->chip->fail_job = 1;
		FAILS(rig, rig_erase(rig, SZ_8K, SZ_4K), EIO);
		rig_round_trip(rig, SZ_8K, 1000);

		/* A chip whose flags clear by themselves has no 30h, and ignores that command. */
		KUNIT_EXPECT_EQ(test, rig_take_violations(rig), rig->faulty ? 2 : 0);
		rig->faulty = false;
		rig_unbind(rig);
	}
}

/* Returns how long the erase took under a reader that never stops. */
static s64 erase_under_reads(struct rig *rig, u32 len)
{
	struct background *erase;

	rig_fill(rig, 0, SZ_64K);
	erase = rig_start_erase(rig, 0, SZ_4K);
	while (!completion_done(&erase->done))
		rig_timed_read(rig, SZ_32K, len);

	OK(rig, rig_finish(rig, erase));
	KUNIT_EXPECT_TRUE(rig->test, rig_is_blank(rig, 0, SZ_4K));
	return erase->ns;
}

static void wip_rises_late_after_a_resume(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);

	rig->chip->readings.resume_delay_us = 80;
	OK(rig, gdsim_enter(rig->sim, "erase-suspended"));
	rig_boot(rig);
	erase_under_reads(rig, 256);
}

static void resume_costs_all_of_trs(struct kunit *test)
{
	static const u32 lens[] = { 16, 256, SZ_4K, SZ_32K };
	struct rig *rig = rig_for_part(test);
	u32 i;

	rig_needs_suspend(test);
	rig_is_slow(test);
	rig->chip->readings.resume_cost_us = rig->part->resume_us;
	rig_boot(rig);
	for (i = 0; i < 3 * ARRAY_SIZE(lens); i++) {
		u64 busy_ns = rig->chip->stats.busy_ns;
		s64 ns;

		rig->chip->timing = i / ARRAY_SIZE(lens);
		if (rig->chip->timing == GDSIM_SLOWEST && lens[i % ARRAY_SIZE(lens)] != SZ_4K)
			continue;

		ns = erase_under_reads(rig, lens[i % ARRAY_SIZE(lens)]);
		KUNIT_EXPECT_LE(test, ns, 5 * (rig->chip->stats.busy_ns - busy_ns));
	}
}

static void volatile_writes_take_time(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);
	u32 half = rig->size / 2;

	rig_rewire(rig, 4, 4, rig->part->top_mhz);
	rig->chip->readings.volatile_write_us = 2000;
	rig_set_status(rig, rig_status_for(rig, half, half));
	rig_boot(rig);
	KUNIT_EXPECT_EQ(test, spi_nor_get_protocol_width(rig->nor->read_proto), 4);
	OK(rig, rig_unlock(rig, half + SZ_4K, SZ_4K));
	rig_round_trip(rig, half + SZ_4K, 1000);
	OK(rig, rig_lock(rig, half + SZ_4K, SZ_4K));
}

/* On GD25Q257D, S14 is no SRP1 but an ECC enable. */
static void srp1_that_locks_nothing_stops_nothing(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q256D");

	rig->chip->readings.srp1 = GDSIM_SRP1_INERT;
	rig_set_status(rig, 0x4200);
	rig_boot(rig);
	OK(rig, rig_lock(rig, 0, SZ_1M));
	KUNIT_EXPECT_EQ(test, rig->chip->stored, 0x4254);
	OK(rig, rig_unlock(rig, 0, SZ_1M));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(address_overwrites_ear),
	KUNIT_CASE(probe_leaves_ear_alone_without_its_commands),
	KUNIT_CASE(chip_that_keeps_ear_pays_nothing),
	KUNIT_CASE(short_status_write_clears_qe),
	KUNIT_CASE(erase_resumes_in_its_own_bank),
	KUNIT_CASE(only_the_failed_operation_is_an_error),
	PART_CASE(wip_rises_late_after_a_resume),
	PART_CASE(resume_costs_all_of_trs),
	PART_CASE(volatile_writes_take_time),
	KUNIT_CASE(srp1_that_locks_nothing_stops_nothing),
	{ }
};

static struct kunit_suite datasheet_gaps_suite = {
	.name = "gd-datasheet-gaps",
	.test_cases = cases,
};

kunit_test_suite(datasheet_gaps_suite);
