// SPDX-License-Identifier: GPL-2.0
/* What shutdown and unbind put right, and that they leave the bus alone otherwise. */
#include "rig.h"

#define WPS	BIT(18)

/* Its SFDP offers 66h and 99h, which a stock kernel sends at shutdown too. */
static void cores_reset_stays(struct kunit *test)
{
	static const char * const states[] = { "deep-power-down", "wrap", "4-byte", "ear" };
	struct rig *rig = rig_new(test, "GD25Q256E");
	u32 i;

	for (i = 0; i < ARRAY_SIZE(states); i++) {
		rig_detach(rig);
		rig_boot(rig);
		OK(rig, gdsim_enter(rig->sim, states[i]));
		rig_shut_down(rig);
	}
}

/* The extension declines this flash, and must not keep the core from resetting it. */
static void cores_reset_stays_without_a_status_read(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q256E");

	rig_rewire(rig, 1, 1, 50);
	__set_bit(0x15, rig->sim->habits.refused);
	OK(rig, gdsim_enter(rig->sim, "4-byte"));
	KUNIT_ASSERT_TRUE(test, rig_try_boot(rig));
	rig_shut_down(rig);
}

static u64 ops_of_unbind(struct rig *rig)
{
	u64 ops = rig->chip->stats.ops;

	rig_unbind(rig);
	return rig->chip->stats.ops - ops;
}

/* A stock kernel sends nothing to a part with SFDP 1.0, and the controller may have stopped. */
static void unbind_sends_nothing_without_a_need(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25LQ128D");

	rig_boot(rig);
	rig_round_trip(rig, SZ_8M, 300);
	OK(rig, rig_lock(rig, 0, SZ_1M));
	KUNIT_EXPECT_EQ(test, ops_of_unbind(rig), 0);

	rig_boot(rig);
	OK(rig, rig_unlock(rig, SZ_64K, SZ_4K));
	OK(rig, rig_lock(rig, SZ_64K, SZ_4K));
	KUNIT_EXPECT_EQ(test, ops_of_unbind(rig), 0);

	rig_boot(rig);
	OK(rig, rig_unlock(rig, SZ_64K, SZ_4K));
	KUNIT_EXPECT_GT(test, ops_of_unbind(rig), 0);
	KUNIT_EXPECT_EQ(test, rig->chip->status, rig->chip->stored);
}

static void unlocked_blocks_are_locked_again(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q128C");
	const bool *unlocked = rig->chip->modes.sector_unlocked;

	rig_needs_extras(test);
	/* A boot loader has unlocked the block at 4 MiB, and that is not ours to undo. */
	rig_set_status(rig, WPS);
	memset(rig->chip->modes.sector_unlocked + SZ_4M / SZ_4K, true, 16);
	rig_boot(rig);
	OK(rig, rig_unlock(rig, SZ_1M + SZ_8K, SZ_4K));
	OK(rig, rig_unlock(rig, SZ_2M, SZ_64K));

	rig_shut_down(rig);
	KUNIT_EXPECT_FALSE(test, unlocked[SZ_1M / SZ_4K] || unlocked[SZ_2M / SZ_4K]);
	FAILS(rig, rig_write(rig, SZ_1M + SZ_8K, 1), EROFS);

	rig_unbind(rig);
	KUNIT_EXPECT_FALSE(test, unlocked[SZ_1M / SZ_4K] || unlocked[SZ_2M / SZ_4K]);
	KUNIT_EXPECT_TRUE(test, unlocked[SZ_4M / SZ_4K]);
}

/* SRP1 has locked the register with a hole open, so the hole cannot be closed. */
static void locked_register_fails_no_late_request(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25LQ128D");

	rig_set_status(rig, 0x22c);
	rig_fill(rig, 0, SZ_4K);
	rig_boot(rig);
	OK(rig, rig_unlock(rig, SZ_64K, SZ_4K));
	rig->chip->status |= BIT(8);

	rig->faulty = true;
	rig_shut_down(rig);
	OK(rig, rig_read(rig, 0, 100));
	KUNIT_EXPECT_MEMEQ(test, rig->buf, rig->data, 100);
	rig_round_trip(rig, SZ_64K, 300);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(cores_reset_stays),
	KUNIT_CASE(cores_reset_stays_without_a_status_read),
	KUNIT_CASE(unbind_sends_nothing_without_a_need),
	KUNIT_CASE(unlocked_blocks_are_locked_again),
	KUNIT_CASE(locked_register_fails_no_late_request),
	{ }
};

static struct kunit_suite shutdown_suite = { .name = "gd-shutdown", .test_cases = cases };

kunit_test_suite(shutdown_suite);
