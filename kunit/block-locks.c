// SPDX-License-Identifier: GPL-2.0
/* GD25Q128C with WPS set. */
#include "rig.h"

#define WPS	BIT(18)

static struct rig *board(struct kunit *test, bool needs_wel)
{
	struct rig *rig = rig_new(test, "GD25Q128C");

	/* BP would protect the top, if it counted. */
	rig_set_status(rig, WPS | 0x04);
	rig->chip->readings.block_locks_need_wel = needs_wel;
	rig_boot(rig);
	return rig;
}

static void expect_locked(struct rig *rig, u32 addr, bool by_driver, bool by_chip)
{
	KUNIT_ASSERT_EQ_MSG(rig->test, rig_is_locked(rig, addr, 1), by_driver, "at %#x", addr);
	KUNIT_ASSERT_EQ(rig->test, rig_write(rig, addr, 1), by_driver ? -EROFS : 0);
	KUNIT_ASSERT_EQ(rig->test, rig_chip_takes_write(rig, addr), !by_chip);
}

static void locks_block_by_block(struct kunit *test)
{
	static const struct span blocks[] = {
		{ SZ_4K, SZ_4K }, { SZ_1M, SZ_64K }, { SZ_16M - SZ_8K, SZ_4K },
		{ SZ_64K - SZ_4K, SZ_64K + SZ_4K },
	};
	u32 i;

	for (i = 0; i < ARRAY_SIZE(blocks); i++) {
		struct rig *rig = board(test, i & 1);
		u32 start = blocks[i].start, end = start + blocks[i].len;

		KUNIT_EXPECT_EQ(test, rig_is_locked(rig, 0, SZ_16M), 1);
		OK(rig, rig_unlock(rig, start, end - start));
		expect_locked(rig, start - 1, true, true);
		expect_locked(rig, start, false, false);
		expect_locked(rig, end - 1, false, false);
		expect_locked(rig, end, true, true);
		FAILS(rig, rig_erase(rig, start, end - start + SZ_4K), EROFS);
		OK(rig, rig_lock(rig, start, end - start));
		expect_locked(rig, start, true, true);
		KUNIT_EXPECT_EQ(test, rig->chip->stored & ~0x200, WPS | 0x04);
	}
}

static void part_of_a_block(struct kunit *test)
{
	struct rig *rig = board(test, false);

	OK(rig, rig_unlock(rig, SZ_1M + SZ_8K, SZ_8K));
	expect_locked(rig, SZ_1M + SZ_8K, false, false);
	expect_locked(rig, SZ_1M, true, false);
	OK(rig, rig_lock(rig, SZ_1M + SZ_8K, SZ_8K));
	expect_locked(rig, SZ_1M + SZ_8K, true, true);

	OK(rig, rig_unlock(rig, 0, SZ_16M));
	FAILS(rig, rig_lock(rig, SZ_1M, SZ_64K + SZ_4K), EINVAL);
	expect_locked(rig, SZ_1M, false, false);
}

static void whole_erase_ignores_bp(struct kunit *test)
{
	struct rig *rig = board(test, false);

	OK(rig, rig_unlock(rig, 0, SZ_16M));
	rig_fill(rig, SZ_16M - SZ_64K, SZ_64K);
	OK(rig, rig_erase(rig, 0, SZ_16M));
	KUNIT_EXPECT_TRUE(test, rig_is_blank(rig, SZ_16M - SZ_64K, SZ_64K));
}

static void sleep_keeps_the_locks(struct kunit *test)
{
	struct rig *rig = board(test, false);

	OK(rig, rig_unlock(rig, SZ_1M, SZ_16M - SZ_1M - SZ_4K));
	OK(rig, mtd_suspend(rig->mtd));
	rig_power_cycle(rig);
	mtd_resume(rig->mtd);
	expect_locked(rig, SZ_1M - 1, true, true);
	expect_locked(rig, SZ_1M, false, false);
	expect_locked(rig, SZ_16M - SZ_4K - 1, false, false);
	expect_locked(rig, SZ_16M - SZ_4K, true, true);
}

/* A reset, as before QE is first stored, would lock every block again. */
static void probe_keeps_a_boot_loaders_unlock(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q128C");

	rig_set_status(rig, WPS);
	memset(rig->chip->modes.sector_unlocked, true, GDSIM_LOCK_SECTORS);
	rig_boot(rig);
	KUNIT_EXPECT_EQ(test, rig->nor->read_proto, SNOR_PROTO_1_4_4);
	expect_locked(rig, SZ_1M, false, false);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(locks_block_by_block),
	KUNIT_CASE(part_of_a_block),
	KUNIT_CASE(whole_erase_ignores_bp),
	KUNIT_CASE(sleep_keeps_the_locks),
	KUNIT_CASE(probe_keeps_a_boot_loaders_unlock),
	{ }
};

static struct kunit_suite block_locks_suite = { .name = "gd-block-locks", .test_cases = cases };

kunit_test_suite(block_locks_suite);
