// SPDX-License-Identifier: GPL-2.0
/* Parsing SFDP, sets of bytes, and decoding and choosing ranges, with no driver running. */
#include "rig.h"

static void any_sfdp_is_safe_to_parse(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q128E");
	struct gd_sfdp sfdp;
	u32 round;

	/* KASAN sees a read beyond the table. */
	for (round = 0; round < 3000; round++) {
		u32 dwords = rig_random(rig, 48);
		u8 *table = kmalloc(4 * dwords + 1, GFP_KERNEL);

		KUNIT_ASSERT_NOT_NULL(test, table);
		memcpy(table, rig->chip->sfdp, 4 * dwords);
		table[rig_random(rig, min(4 * dwords, 24U) + 1)] = rig_random(rig, 256);
		gd_sfdp_parse((const __le32 *)table, dwords, &sfdp);
		kfree(table);
		KUNIT_EXPECT_TRUE(test, !sfdp.valid || dwords >= 9);
	}
}

static void decodes_every_code(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);
	u32 code;

	for (code = 0; code < rig->part->codes; code++) {
		u32 status = rig_code_status(rig, code);
		struct gd_range got = gd_bp_decode(rig_driver_part(rig), status);
		struct span want = rig_table_range(rig, status);

		KUNIT_EXPECT_EQ_MSG(test, got.start, want.start, "code %#x", code);
		KUNIT_EXPECT_EQ_MSG(test, got.len, want.len, "code %#x", code);
	}
}

static void offers_each_range_once(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);
	struct gd_range range = { };
	u32 count = 0;

	while (gd_bp_next(rig_driver_part(rig), 0, &range))
		count++;

	/* Without TB, GM25VQ64C has its 13 upper ranges and the whole. */
	KUNIT_EXPECT_EQ(test, count, rig_is(rig, "GM25VQ64C") ? 14 : rig->part->ranges);
}

static u32 within(const struct gd_part *part, u32 status, u32 start, u32 len, bool allow_cmp)
{
	struct gd_set set = { 2, { start, start + len } };

	return gd_bp_within(part, status, &set, allow_cmp);
}

static void finds_the_largest_range_within(struct kunit *test)
{
	const struct gd_part *part = rig_driver_part(rig_new(test, "GD25LQ128D"));

	/* Table 1: the lower 256 KiB are BP3 and BP0, and the upper ones BP0 alone. */
	KUNIT_EXPECT_EQ(test, within(part, 0, 0, 300 * SZ_1K, true), 0x24);
	KUNIT_EXPECT_EQ(test, within(part, 0, SZ_16M - SZ_256K, SZ_256K, true), 0x04);

	/* The lower half has a code with CMP and one without. */
	KUNIT_EXPECT_EQ(test, within(part, 0x4200, 0, SZ_8M, true), 0x238);

	/* Table 1a: only CMP gives the lower 12 MiB. */
	KUNIT_EXPECT_EQ(test, within(part, 0, 0, 12 * SZ_1M, true), 0x4014);
	KUNIT_EXPECT_EQ(test, within(part, 0, 0, 12 * SZ_1M, false), 0x38);
}

static void sets_match_a_bitmap(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25LE05C");
	struct gd_set set = { };
	u64 model = 0;
	u32 round;

	for (round = 0; round < 6000; round++) {
		struct gd_range range = { rig_random(rig, 52), 1 + rig_random(rig, 10) };
		u64 bits = GENMASK_ULL(range.len - 1, 0) << range.start;
		bool is_member = rig_random(rig, 2);

		KUNIT_ASSERT_EQ(test, gd_set_contains(&set, range), (model & bits) == bits);
		KUNIT_ASSERT_EQ(test, !gd_set_find(&set, range).len, !(model & bits));
		OK(rig, gd_set_assign(&set, range, is_member));
		model = is_member ? model | bits : model & ~bits;
		KUNIT_ASSERT_EQ(test, set.count, hweight64(model ^ model << 1));
	}
}

static struct kunit_case cases[] = {
	PART_CASE(decodes_every_code),
	PART_CASE(offers_each_range_once),
	KUNIT_CASE(finds_the_largest_range_within),
	KUNIT_CASE(sets_match_a_bitmap),
	KUNIT_CASE(any_sfdp_is_safe_to_parse),
	{ }
};

static struct kunit_suite logic_suite = { .name = "gd-logic", .test_cases = cases };

kunit_test_suite(logic_suite);
