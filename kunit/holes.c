// SPDX-License-Identifier: GPL-2.0
/* Unlock, write, lock, as updaters do it. */
#include "rig.h"

#define SRP0	0x80
#define CMP	0x4000
#define WINDOW	64

static struct rig *protected_board(struct kunit *test, const char *name, u32 start, u32 len)
{
	struct rig *rig = rig_new(test, name);

	rig_set_status(rig, rig_status_for(rig, start, len) | rig->part->qe);
	rig_boot(rig);
	return rig;
}

static void expect_chip(struct rig *rig, u32 live_len, u32 stored_len)
{
	KUNIT_EXPECT_EQ(rig->test, rig_table_range(rig, rig->chip->status).len, live_len);
	KUNIT_EXPECT_EQ(rig->test, rig_table_range(rig, rig->chip->stored).len, stored_len);
}

static void expect_refused(struct rig *rig, u32 addr)
{
	FAILS(rig, rig_write(rig, addr, 1), EROFS);
	FAILS(rig, rig_erase(rig, round_down(addr, SZ_4K), SZ_4K), EROFS);
	KUNIT_EXPECT_EQ(rig->test, rig_is_locked(rig, addr, 1), 1);
}

static void hole_in_the_middle(struct kunit *test)
{
	struct rig *rig = protected_board(test, "GD25LQ128D", 0, SZ_1M);
	u32 before = rig->chip->stored;

	OK(rig, rig_unlock(rig, 0x30000, SZ_64K));
	expect_chip(rig, SZ_32K, SZ_1M);
	KUNIT_EXPECT_EQ(test, rig->chip->stats.status_writes, 0);
	rig_round_trip(rig, 0x30000, SZ_64K);
	expect_refused(rig, 0x2ffff);
	expect_refused(rig, 0x40000);
	KUNIT_EXPECT_EQ(test, rig_is_locked(rig, 0, SZ_1M), 0);

	OK(rig, rig_lock(rig, 0x30000, SZ_64K));
	KUNIT_EXPECT_EQ(test, rig->chip->status, before);
	KUNIT_EXPECT_EQ(test, rig->chip->stored, before);

	/* A power cut in the middle of an update. */
	OK(rig, rig_unlock(rig, 0x30000, SZ_64K));
	rig_power_cycle(rig);
	expect_refused(rig, 0x30000);
	expect_chip(rig, SZ_1M, SZ_1M);
}

static void unlock_from_the_inner_end_lasts(struct kunit *test)
{
	struct rig *rig = protected_board(test, "GD25LQ128D", 0, SZ_1M);

	OK(rig, rig_unlock(rig, 0x90000, 0x70000));
	expect_chip(rig, SZ_512K, SZ_512K);
	expect_refused(rig, 0x8ffff);

	/* With a hole that does not last, in between. */
	OK(rig, rig_unlock(rig, 0x30000, SZ_64K));
	expect_chip(rig, SZ_32K, SZ_512K);
	OK(rig, rig_lock(rig, 0x30000, SZ_64K));
	expect_chip(rig, SZ_512K, SZ_512K);
	OK(rig, rig_lock(rig, 0x90000, 0x70000));
	expect_chip(rig, SZ_1M, SZ_1M);
}

/* The next smaller range would give up 448 KiB that nobody has asked to free. */
static void small_unlock_from_the_inner_end_is_a_hole(struct kunit *test)
{
	struct rig *rig = protected_board(test, "GD25LQ128D", 0, SZ_1M);

	OK(rig, rig_unlock(rig, 0xf0000, SZ_64K));
	expect_chip(rig, SZ_512K, SZ_1M);
	expect_refused(rig, 0xeffff);
	KUNIT_EXPECT_EQ(test, rig->chip->stats.status_writes, 0);
}

static void fully_protected_chip_has_two_inner_ends(struct kunit *test)
{
	struct rig *rig = protected_board(test, "GD25Q128E", 0, SZ_16M);

	OK(rig, rig_unlock(rig, 320 * SZ_1K, SZ_16M - 320 * SZ_1K));
	expect_chip(rig, SZ_256K, SZ_256K);

	rig = protected_board(test, "GD25Q128E", 0, SZ_16M);
	OK(rig, rig_unlock(rig, 0, SZ_8M));
	expect_chip(rig, SZ_8M, SZ_8M);
}

static void lock_at_the_other_end_keeps_the_stored_range(struct kunit *test)
{
	struct rig *rig = protected_board(test, "GD25Q32C", 0, SZ_4M);

	OK(rig, rig_unlock(rig, 0, SZ_4M - SZ_64K));
	FAILS(rig, rig_lock(rig, 0, SZ_4M - SZ_256K), EINVAL);
	expect_chip(rig, SZ_64K, SZ_64K);
	expect_refused(rig, 0);
	OK(rig, rig_lock(rig, SZ_4M - SZ_256K, SZ_256K));
	expect_chip(rig, SZ_4M, SZ_4M);
}

/* A default U-Boot clears BP and leaves CMP, which would then protect the whole chip. */
static void unlock_never_turns_cmp_on(struct kunit *test)
{
	struct rig *rig = protected_board(test, "GD25Q128E", 0, SZ_16M);

	OK(rig, rig_unlock(rig, SZ_16M - SZ_256K, SZ_256K));
	KUNIT_EXPECT_FALSE(test, (rig->chip->status | rig->chip->stored) & CMP);
	expect_chip(rig, SZ_8M, SZ_16M);
	rig_round_trip(rig, SZ_16M - SZ_256K, 100);
	expect_refused(rig, SZ_16M - SZ_256K - 1);
}

/* Stock leaves such a request alone, so rounding it up would free bytes that stock keeps. */
static void unlock_of_one_byte_frees_one_byte(struct kunit *test)
{
	struct rig *rig = protected_board(test, "GD25LE05C", 0, SZ_64K);

	OK(rig, rig_unlock(rig, 0, 1));
	OK(rig, rig_write(rig, 0, 1));
	expect_refused(rig, 1);
	expect_chip(rig, SZ_32K, SZ_64K);
}

static void software_is_not_passed_off_as_hardware(struct kunit *test)
{
	struct rig *rig = protected_board(test, "GD25LQ128D", 0, SZ_1M);

	OK(rig, rig_unlock(rig, 0x30000, SZ_64K));
	FAILS(rig, rig_lock(rig, SZ_1M, SZ_1M), EINVAL);
	FAILS(rig, rig_lock(rig, SZ_4M, SZ_4K), EINVAL);
	expect_chip(rig, SZ_32K, SZ_1M);

	OK(rig, rig_unlock(rig, 0, rig->size));
	FAILS(rig, rig_lock(rig, 0x30000, SZ_64K), EINVAL);
	expect_chip(rig, 0, 0);
}

/* A partition that the protected range only reaches into. */
static void overhang_gets_the_old_range_back(struct kunit *test)
{
	struct rig *rig = protected_board(test, "GD25LQ128D", 0, SZ_512K);

	OK(rig, rig_unlock(rig, 0, 0xc0000));
	expect_chip(rig, 0, 0);
	FAILS(rig, rig_lock(rig, 0, 0xc0000), EINVAL);
	expect_chip(rig, SZ_512K, SZ_512K);
	KUNIT_EXPECT_EQ(test, rig_is_locked(rig, SZ_512K, 1), 0);
}

static void too_many_holes_change_nothing(struct kunit *test)
{
	struct rig *rig = protected_board(test, "GD25LQ128D", 0, SZ_1M);
	u32 i;

	for (i = 1; i < 32; i++)
		OK(rig, rig_unlock(rig, i * SZ_8K, SZ_4K));

	FAILS(rig, rig_unlock(rig, SZ_512K, SZ_4K), ENOSPC);
	expect_refused(rig, SZ_512K);
	OK(rig, rig_lock(rig, 0, SZ_1M));
	expect_chip(rig, SZ_1M, SZ_1M);
}

static void reboot_closes_the_holes(struct kunit *test)
{
	struct rig *rig = protected_board(test, "GD25Q64C", 0, SZ_8M);

	OK(rig, rig_unlock(rig, SZ_2M, SZ_4M));
	expect_chip(rig, SZ_2M, SZ_8M);
	rig_shut_down(rig);
	expect_chip(rig, SZ_8M, SZ_8M);
	expect_refused(rig, SZ_4M);
}

static void sleep_keeps_the_holes(struct kunit *test)
{
	struct rig *rig = protected_board(test, "GD25Q256E", 0, SZ_1M);

	OK(rig, rig_unlock(rig, 0x30000, SZ_64K));
	OK(rig, mtd_suspend(rig->mtd));
	rig_power_cycle(rig);
	mtd_resume(rig->mtd);
	rig_round_trip(rig, 0x30000, 1000);
	expect_refused(rig, 0x40000);
}

static bool holds(struct span outer, u32 start, u32 len)
{
	return !len || (outer.start <= start && start + len <= outer.start + outer.len);
}

/* The largest range of the table that holds @kept, and whose 64ths of @whole are all @locked. */
static u32 most_within(struct rig *rig, struct span whole, u64 locked, struct span kept)
{
	u32 without = rig->chip->model->regs->cmp & ~rig->chip->status;
	u32 code, best = 0, unit = whole.len / WINDOW;

	for (code = 0; code < rig->part->codes; code++) {
		u32 status = rig_code_status(rig, code);
		struct span span = rig_table_range(rig, status);
		u32 offset = span.start - whole.start;

		if (status & (rig->part->one_way | without) || span.len <= best ||
		    !holds(whole, span.start, span.len) || !holds(span, kept.start, kept.len))
			continue;
		if (!(GENMASK_ULL((offset + span.len - 1) / unit, offset / unit) & ~locked))
			best = span.len;
	}

	return best;
}

/* It takes either way, but succeeds only if the chip has stored it. */
static void lock_again(struct rig *rig, u32 start, u32 len)
{
	int ret = rig_lock(rig, start, len);
	struct span stored = rig_table_range(rig, rig->chip->stored);

	KUNIT_ASSERT_EQ(rig->test, ret, holds(stored, start, len) ? 0 : -EINVAL);
}

static void random_holes_match_a_bitmap(struct kunit *test)
{
	struct rig *rig = rig_booted(test);
	u32 round, step, i;

	for (round = 0; round < 6; round++) {
		u32 len = round & 1 ? rig->size : rig->size / 2, unit = len / WINDOW, before;
		struct span whole = { rig->size - len, len };
		u64 locked = U64_MAX;

		OK(rig, rig_unlock(rig, 0, rig->size));
		OK(rig, rig_lock(rig, whole.start, whole.len));
		before = rig->chip->stored;

		for (step = 0; step < 12; step++) {
			u32 first = rig_random(rig, 4) ? rig_random(rig, WINDOW) : 0;
			u32 count = min(1 + rig_random(rig, 20), WINDOW - first);
			u64 bits = GENMASK_ULL(first + count - 1, first);
			struct span kept = { };

			if (rig_random(rig, 3)) {
				OK(rig, rig_unlock(rig, whole.start + first * unit, count * unit));
				locked &= ~bits;
			} else {
				/* A lock takes the chip's protection from no byte. */
				kept = rig_table_range(rig, rig->chip->status);
				lock_again(rig, whole.start + first * unit, count * unit);
				locked |= bits;
			}

			KUNIT_ASSERT_EQ(test, rig_table_range(rig, rig->chip->status).len,
					most_within(rig, whole, locked, kept));
			i = rig_random(rig, WINDOW);
			KUNIT_ASSERT_EQ(test, rig_is_locked(rig, whole.start + i * unit, unit),
					!!(locked & BIT_ULL(i)));
			KUNIT_ASSERT_EQ(test, rig_write(rig, whole.start + i * unit, 1),
					locked & BIT_ULL(i) ? -EROFS : 0);
		}

		for (i = WINDOW; i--;)
			if (!(locked & BIT_ULL(i)))
				lock_again(rig, whole.start + i * unit, unit);
		KUNIT_ASSERT_EQ(test, rig->chip->stored, before);
		KUNIT_ASSERT_EQ(test, rig->chip->status, before);
	}
}

/* The smallest range at the top, which a stock kernel locks on none of the parts. */
static void grounded_wp_shuts_nobody_out(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);
	u32 len = rig->chip->model->regs->cmp ? SZ_4K : SZ_64K, round;

	rig_rewire(rig, 1, 1, rig->part->top_mhz);
	rig->chip->wp_pin = 0;
	rig_boot(rig);
	for (round = 0; round < 2; round++) {
		OK(rig, rig_lock(rig, rig->size - len, len));
		KUNIT_EXPECT_FALSE(test, (rig->chip->status | rig->chip->stored) & SRP0);
		expect_chip(rig, len, len);
		OK(rig, rig_unlock(rig, rig->size - len, len));
		rig_round_trip(rig, rig->size - 100, 100);
	}
}

static void grounded_wp_still_holds_what_it_holds_on_stock(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q128E");

	rig_rewire(rig, 1, 1, 50);
	rig->chip->wp_pin = 0;
	rig_boot(rig);
	OK(rig, rig_lock(rig, 0, SZ_256K));
	KUNIT_EXPECT_TRUE(test, rig->chip->stored & SRP0);

	/* Asking for what it has is no error, even after the next boot. */
	rig_unbind(rig);
	rig_boot(rig);
	OK(rig, mtd_lock(rig->mtd, 0, SZ_256K));
	FAILS(rig, mtd_unlock(rig->mtd, 0, SZ_256K), EACCES);
}

/* An unlock fails at each step while a hole is open. A later OTP lock rewrites the register. */
static void failure_stores_no_mix_of_live_and_stored(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25LQ128D");
	bool struck = true;
	u32 step, len;

	for (step = 1; struck; step++) {
		rig_detach(rig);
		rig_set_status(rig, rig_status_for(rig, 0, SZ_1M) | rig->part->qe);
		rig_boot(rig);
		OK(rig, rig_unlock(rig, 0x30000, SZ_64K));

		rig->faulty = true;
		rig->sim->faults = (struct gdsim_faults){ .fail_op = step, .fail_late = 1 };
		rig_unlock(rig, 0, rig->size);
		struck = !rig->sim->faults.fail_op;
		rig->sim->faults.fail_op = 0;
		rig_take_violations(rig);
		rig->faulty = false;

		OK(rig, rig_otp_lock(rig, 0, rig->part->otp_len));
		len = rig_table_range(rig, rig->chip->stored).len;
		KUNIT_ASSERT_TRUE_MSG(test, !len || len == SZ_1M, "step %u: %#x", step, len);
		KUNIT_ASSERT_EQ(test, rig_table_range(rig, rig->chip->stored).start, 0);
	}

	KUNIT_EXPECT_GT(test, step, 10);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(hole_in_the_middle),
	KUNIT_CASE(unlock_from_the_inner_end_lasts),
	KUNIT_CASE(small_unlock_from_the_inner_end_is_a_hole),
	KUNIT_CASE(fully_protected_chip_has_two_inner_ends),
	KUNIT_CASE(lock_at_the_other_end_keeps_the_stored_range),
	KUNIT_CASE(unlock_never_turns_cmp_on),
	KUNIT_CASE(unlock_of_one_byte_frees_one_byte),
	KUNIT_CASE(software_is_not_passed_off_as_hardware),
	KUNIT_CASE(overhang_gets_the_old_range_back),
	KUNIT_CASE(too_many_holes_change_nothing),
	KUNIT_CASE(reboot_closes_the_holes),
	KUNIT_CASE(sleep_keeps_the_holes),
	PART_CASE(random_holes_match_a_bitmap),
	PART_CASE(grounded_wp_shuts_nobody_out),
	KUNIT_CASE(grounded_wp_still_holds_what_it_holds_on_stock),
	KUNIT_CASE(failure_stores_no_mix_of_live_and_stored),
	{ }
};

static struct kunit_suite holes_suite = { .name = "gd-holes", .test_cases = cases };

kunit_test_suite(holes_suite);
