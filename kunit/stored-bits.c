// SPDX-License-Identifier: GPL-2.0
/*
 * A read shows only the live status bits. A boot loader or a watchdog reset can leave them
 * different from the stored ones, and no call may take the one for the other.
 */
#include "rig.h"

#define SRP0	0x80

static u32 bits_for(struct rig *rig, bool top, u32 len)
{
	return rig_status_for(rig, top && len ? rig->size - len : 0, len) | rig->part->qe;
}

/* Boots with a range stored and another one live. Both lie at the @top or at the bottom. */
static void boot_with(struct rig *rig, bool top, u32 stored_len, u32 live_len)
{
	rig_detach(rig);
	rig_set_status(rig, bits_for(rig, top, stored_len));
	rig->chip->status = bits_for(rig, top, live_len);
	rig_boot(rig);
}

static void expect_chip(struct rig *rig, u32 stored_len, u32 live_len)
{
	KUNIT_EXPECT_EQ(rig->test, rig_table_range(rig, rig->chip->stored).len, stored_len);
	KUNIT_EXPECT_EQ(rig->test, rig_table_range(rig, rig->chip->status).len, live_len);
}

/* Three quarters need CMP, where the part has it. */
static void otp_lock_keeps_both_ranges(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);
	u32 len = rig->chip->model->regs->cmp ? rig->size / 4 * 3 : rig->size / 2;

	rig_needs_otp(test);
	boot_with(rig, true, len, 0);
	OK(rig, rig_otp_lock(rig, 0, rig->part->otp_len));
	expect_chip(rig, len, 0);

	boot_with(rig, true, 0, len);
	OK(rig, rig_otp_lock(rig, 0, rig->part->otp_len));
	expect_chip(rig, 0, len);
}

static void lock_stores_its_own_bytes_alone(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25LQ128D");

	boot_with(rig, false, SZ_256K, SZ_16M);
	OK(rig, rig_lock(rig, 0, SZ_256K));
	expect_chip(rig, SZ_256K, SZ_16M);
	OK(rig, rig_lock(rig, 0, SZ_1M));
	expect_chip(rig, SZ_1M, SZ_16M);
}

static void watchdog_reset_with_a_hole_open_costs_nothing(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25LQ128D");

	/* What an unlock of 0x30000-0x3ffff has left of 1 MiB. */
	boot_with(rig, false, SZ_1M, SZ_32K);
	OK(rig, rig_lock(rig, 0, SZ_4K));
	expect_chip(rig, SZ_1M, SZ_32K);
}

static void live_range_is_stored_when_asked(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);
	u32 half = rig->size / 2;

	boot_with(rig, true, 0, half);
	OK(rig, rig_lock(rig, half, half));
	expect_chip(rig, half, half);
}

static void unlock_of_the_chip_clears_a_hidden_range(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);

	boot_with(rig, true, rig->size / 2, 0);
	OK(rig, rig_unlock(rig, 0, rig->size));
	expect_chip(rig, 0, 0);
}

/* Many boards make one of these calls in each boot. */
static void calls_that_change_nothing_store_nothing(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);
	u32 half = rig->size / 2;

	boot_with(rig, true, half, half);
	OK(rig, rig_lock(rig, half, half));
	boot_with(rig, true, 0, 0);
	OK(rig, rig_unlock(rig, 0, rig->size));
	KUNIT_EXPECT_EQ(test, rig->chip->stats.status_writes, 0);
}

/* A boot loader has locked the chip as volatile, and WP# is low. */
static void reset_is_no_way_round_srp0(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);
	u32 half = rig->size / 2, live = rig_status_for(rig, half, half) | SRP0;

	rig_rewire(rig, 1, 1, 50);
	rig->chip->status = live;
	rig->chip->wp_pin = 0;
	rig_boot(rig);
	rig->faulty = true;
	FAILS(rig, rig_unlock(rig, 0, rig->size), EACCES);
	FAILS(rig, rig_lock(rig, 0, rig->size), EACCES);
	OK(rig, rig_lock(rig, half, half));
	KUNIT_EXPECT_EQ(test, rig->chip->stats.opcodes[0x99], 0);
	KUNIT_EXPECT_EQ(test, rig->chip->status, live);
}

/* The reset before the write of QE brings a stored SRP0 back, and WP# is low. */
static void probe_outlasts_a_hidden_srp0(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q128E");

	rig_set_status(rig, SRP0 | 0x2c);
	rig->chip->status = 0;
	rig->chip->wp_pin = 0;
	KUNIT_ASSERT_TRUE(test, rig_try_boot(rig));
	rig_take_violations(rig);
	KUNIT_ASSERT_TRUE(test, rig_is_ours(rig));
	expect_chip(rig, SZ_1M, SZ_1M);
	rig_round_trip(rig, SZ_1M, 1000);
}

/* The same, under a QE that a boot loader has set as volatile while WP# was high. */
static void lost_qe_is_an_error(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25LQ128D");

	rig_set_status(rig, SRP0);
	rig->chip->status |= rig->part->qe;
	rig->chip->wp_pin = 0;
	rig_boot(rig);
	rig->faulty = true;
	FAILS(rig, rig_lock(rig, 0, SZ_1M), EACCES);
	FAILS(rig, rig_read(rig, 0, 16), EIO);
}

static struct kunit_case cases[] = {
	PART_CASE(otp_lock_keeps_both_ranges),
	KUNIT_CASE(lock_stores_its_own_bytes_alone),
	KUNIT_CASE(watchdog_reset_with_a_hole_open_costs_nothing),
	PART_CASE(live_range_is_stored_when_asked),
	PART_CASE(unlock_of_the_chip_clears_a_hidden_range),
	PART_CASE(calls_that_change_nothing_store_nothing),
	PART_CASE(reset_is_no_way_round_srp0),
	KUNIT_CASE(probe_outlasts_a_hidden_srp0),
	KUNIT_CASE(lost_qe_is_an_error),
	{ }
};

static struct kunit_suite stored_bits_suite = { .name = "gd-stored-bits", .test_cases = cases };

kunit_test_suite(stored_bits_suite);
