// SPDX-License-Identifier: GPL-2.0
/* Block protection, judged by what the chip then lets us program. */
#include "rig.h"

#define SRP0	0x80

/* The IDs that the core can lock by itself, in steps of 1/64 of the chip or of 64 KiB. */
static bool stock_can_lock(struct rig *rig, u32 len)
{
	u32 id = rig->chip->jedec_id;

	return ((id >= 0xc84015 && id <= 0xc84019) || (id >= 0xc86016 && id <= 0xc86018)) &&
	       len >= max_t(u32, rig->size / 64, SZ_64K);
}

static bool inside(struct span span, u32 addr)
{
	return addr - span.start < span.len;
}

static bool same(struct span a, struct span b)
{
	return a.len == b.len && (!a.len || a.start == b.start);
}

/* Chip and driver must agree with @span on both sides of each boundary. */
static void expect_protected(struct rig *rig, struct span span)
{
	u32 end = span.start + span.len;
	const u32 probes[] = { 0, span.start - 1, span.start, end - 1, end, rig->size - 1 };
	int i;

	if (span.len)
		KUNIT_ASSERT_EQ(rig->test, rig_is_locked(rig, span.start, span.len), 1);
	KUNIT_ASSERT_EQ(rig->test, rig_is_locked(rig, 0, rig->size), span.len == rig->size);

	for (i = 0; i < ARRAY_SIZE(probes); i++) {
		u32 addr = probes[i];
		bool locked = inside(span, addr);

		if (addr >= rig->size)
			continue;

		KUNIT_ASSERT_EQ_MSG(rig->test, rig_chip_takes_write(rig, addr), !locked,
				    "at %#x with status %#x", addr, rig->chip->status);
		KUNIT_ASSERT_EQ(rig->test, rig_write(rig, addr, 1), locked ? -EROFS : 0);
		KUNIT_ASSERT_EQ(rig->test, rig_is_locked(rig, addr, 1), locked);
	}
}

static void reports_every_code(struct kunit *test)
{
	struct rig *rig = rig_booted(test);
	u32 code;

	for (code = 0; code < rig->part->codes; code++) {
		rig_set_status(rig, rig_code_status(rig, code) | rig->part->qe);
		/* GM25VQ64C's TB cannot change under a driver; this makes it look. */
		KUNIT_ASSERT_GE(test, rig_is_locked(rig, 0, 1), 0);
		expect_protected(rig, rig_table_range(rig, rig->chip->status));
	}
}

static void sets_every_range(struct kunit *test)
{
	struct rig *rig = rig_booted(test);
	u32 code, other, count = 0;

	for (code = 0; code < rig->part->codes; code++) {
		u32 status = rig_code_status(rig, code);
		struct span span = rig_table_range(rig, status);

		for (other = 0; !same(span, rig_table_range(rig, rig_code_status(rig, other)));)
			other++;
		if (!span.len || other < code)
			continue;

		rig_set_status(rig, rig->part->qe | (status & rig->part->one_way));
		OK(rig, rig_lock(rig, span.start, span.len));
		KUNIT_EXPECT_EQ(test, !!(rig->chip->stored & SRP0), stock_can_lock(rig, span.len));
		rig_power_cycle(rig);
		expect_protected(rig, span);

		OK(rig, rig_unlock(rig, span.start, span.len));
		KUNIT_EXPECT_EQ(test, rig->chip->stored,
				rig->part->qe | (status & rig->part->one_way));
		count++;
	}

	KUNIT_EXPECT_EQ(test, count, rig->part->ranges);
}

/*
 * The largest range of the table inside @limit, without a change to TB on
 * GM25VQ64C. Only a @lock turns CMP on.
 */
static struct span largest_within(struct rig *rig, struct span limit, bool lock)
{
	struct span best = { };
	u32 code;

	for (code = 0; code < rig->part->codes; code++) {
		u32 status = rig_code_status(rig, code);
		struct span span = rig_table_range(rig, status);

		if (status & ~rig->chip->stored & rig->chip->model->regs->cmp && !lock)
			continue;
		if (!((status ^ rig->chip->stored) & rig->part->one_way) && span.len > best.len &&
		    inside(limit, span.start) && inside(limit, span.start + span.len - 1))
			best = span;
	}

	return best;
}

/*
 * Works out piece by piece, between the four ends, what is to be stored. It is
 * the old range for a lock that is refused, and for an unlock that opens a hole.
 */
static int expected_outcome(struct rig *rig, struct span old, struct span ask, bool lock,
			    struct span *new)
{
	const u32 ends[] = { old.start, old.start + old.len, ask.start, ask.start + ask.len };
	struct span goal = { };
	u32 addr, next, i;

	*new = old;
	for (addr = 0; addr < rig->size; addr = next) {
		for (next = rig->size, i = 0; i < ARRAY_SIZE(ends); i++)
			if (ends[i] > addr)
				next = min(next, ends[i]);

		if (inside(ask, addr) ? !lock : !inside(old, addr))
			continue;
		if (goal.len && goal.start + goal.len != addr)
			return lock ? -EINVAL : 0;
		if (!goal.len)
			goal.start = addr;
		goal.len += next - addr;
	}

	if (lock && !same(largest_within(rig, goal, true), goal))
		return -EINVAL;
	if (goal.start && goal.start + goal.len != rig->size)
		return 0;

	/* An unlock is stored unless that gives up as many other bytes as were asked for. */
	if (goal.len - largest_within(rig, goal, lock).len < ask.len)
		*new = largest_within(rig, goal, lock);

	return 0;
}

static u32 random_boundary(struct rig *rig)
{
	struct span span = rig_table_range(rig, rig_code_status(rig, rig_random(rig, 64)));

	if (!rig_random(rig, 6))
		return rig_random(rig, rig->size);

	return span.start + rig_random(rig, 2) * span.len;
}

static void follows_the_rules(struct kunit *test)
{
	struct rig *rig = rig_booted(test);
	u32 round, refused = 0;

	for (round = 0; round < 400; round++) {
		u32 a = random_boundary(rig), b = random_boundary(rig);
		u32 status = rig_code_status(rig, rig_random(rig, 64)) | rig->part->qe;
		struct span ask = { min(a, b), max(a, b) - min(a, b) }, new;
		bool lock = round & 1;
		int want;

		if (!ask.len)
			continue;

		/* Forget the last round's holes. */
		OK(rig, rig_unlock(rig, 0, rig->size));
		rig_set_status(rig, status);
		KUNIT_ASSERT_GE(test, rig_is_locked(rig, 0, 1), 0);
		want = expected_outcome(rig, rig_table_range(rig, status), ask, lock, &new);
		KUNIT_ASSERT_EQ_MSG(test, lock ? rig_lock(rig, ask.start, ask.len) :
						 rig_unlock(rig, ask.start, ask.len),
				    want, "status %#x, lock %d %#x+%#x",
				    status, lock, ask.start, ask.len);
		KUNIT_ASSERT_TRUE(test, same(rig_table_range(rig, rig->chip->stored), new));
		KUNIT_ASSERT_EQ(test, (rig->chip->stored ^ status) &
				      (want ? ~0 : rig->part->one_way), 0);
		refused += !!want;
	}

	KUNIT_EXPECT_TRUE(test, refused > 10 && refused < 200);
}

static void refuses_before_anything_changes(struct kunit *test)
{
	struct rig *rig = rig_booted(test);
	u32 half = rig->size / 2;

	rig_fill(rig, half - SZ_8K, SZ_16K);
	OK(rig, rig_lock(rig, half, half));
	FAILS(rig, rig_write(rig, half - 1000, 1001), EROFS);
	FAILS(rig, rig_erase(rig, half - SZ_8K, 3 * SZ_4K), EROFS);
	FAILS(rig, rig_erase(rig, 0, rig->size), EROFS);
	KUNIT_EXPECT_TRUE(test, rig_holds_fill(rig, half - SZ_8K, SZ_16K));
	rig_round_trip(rig, half - 1000, 1000);
}

static void repeats_cause_no_wear(struct kunit *test)
{
	struct rig *rig = rig_booted(test);
	u64 writes;

	OK(rig, rig_lock(rig, rig->size / 2, rig->size / 2));
	writes = rig->chip->stats.status_writes;
	OK(rig, rig_lock(rig, rig->size / 2, rig->size / 2));
	OK(rig, rig_lock(rig, rig->size - 5, 1));
	OK(rig, rig_unlock(rig, 0, SZ_4K));
	KUNIT_EXPECT_EQ(test, rig->chip->stats.status_writes, writes);
}

static void locked_register_is_an_error(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);
	u32 half = rig->size / 2, bits = rig_status_for(rig, half, half);
	const u32 locks[] = { SRP0, rig->chip->model->regs->srp1 };
	int i;

	rig->chip->wp_pin = 0;
	for (i = 0; i < ARRAY_SIZE(locks) && locks[i]; i++) {
		rig_rewire(rig, 1, 1, 50);
		rig_set_status(rig, bits | locks[i]);
		rig_boot(rig);

		rig->faulty = true;
		FAILS(rig, rig_unlock(rig, 0, rig->size), EACCES);
		FAILS(rig, rig_lock(rig, 0, rig->size), EACCES);
		FAILS(rig, rig_unlock(rig, rig->size / 4 * 3, SZ_4K), EACCES);
		if (rig->part->otp_regions)
			FAILS(rig, rig_otp_lock(rig, 0, rig->part->otp_len), EACCES);
		OK(rig, rig_lock(rig, rig->size - 1, 1));
		rig_take_violations(rig);
		rig->faulty = false;

		KUNIT_EXPECT_EQ(test, rig->chip->stored, bits | locks[i]);
		FAILS(rig, rig_write(rig, rig->size / 4 * 3, 1), EROFS);
	}

	/* A power cycle ends SRP1. */
	rig->chip->wp_pin = 1;
	rig_power_cycle(rig);
	OK(rig, rig_unlock(rig, 0, rig->size));
	KUNIT_EXPECT_EQ(test, rig->chip->stored, 0);
}

static void boot_lock_counts(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GM25VQ64C");
	u32 variant;

	for (variant = 0; variant < 4; variant++) {
		u32 fixed = (variant & 1 ? GM_TB : 0) | (variant & 2 ? GM_SECTOR : 0);
		u32 len = variant & 2 ? SZ_4K : SZ_64K;
		struct span boot = { variant & 1 ? 0 : SZ_8M - len, len };
		struct span half = { variant & 1 ? 0 : SZ_4M, SZ_4M };

		rig_detach(rig);
		rig_set_status(rig, fixed | GM_EBL);
		rig_boot(rig);
		expect_protected(rig, boot);
		FAILS(rig, rig_lock(rig, SZ_4M - half.start, SZ_4K), EINVAL);
		OK(rig, rig_lock(rig, half.start, half.len));
		KUNIT_EXPECT_EQ(test, rig->chip->stored, fixed | GM_EBL | 0x1c);
		OK(rig, rig_unlock(rig, variant & 1 ? len : 0, SZ_8M - len));
		expect_protected(rig, boot);
		OK(rig, rig_unlock(rig, 0, SZ_8M));
		KUNIT_EXPECT_EQ(test, rig->chip->stored, fixed);
	}
}

static struct kunit_case cases[] = {
	PART_CASE(reports_every_code),
	PART_CASE(sets_every_range),
	PART_CASE(follows_the_rules),
	PART_CASE(refuses_before_anything_changes),
	PART_CASE(repeats_cause_no_wear),
	PART_CASE(locked_register_is_an_error),
	KUNIT_CASE(boot_lock_counts),
	{ }
};

static struct kunit_suite lock_suite = { .name = "gd-lock", .test_cases = cases };

kunit_test_suite(lock_suite);
