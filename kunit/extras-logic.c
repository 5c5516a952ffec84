// SPDX-License-Identifier: GPL-2.0
/* The extras' sets of ranges, times and erase plans, with no driver running. */
#include "gd/extras/internal.h"
#include "rig.h"

static void sets_match_a_bitmap(struct kunit *test)
{
	struct gd_set *set = kunit_kzalloc(test, sizeof(*set), GFP_KERNEL);
	struct rig *rig = rig_new(test, "GD25LE05C");
	u64 model = 0, seen;
	u32 round, i;

	KUNIT_ASSERT_NOT_NULL(test, set);
	for (round = 0; round < 3000; round++) {
		struct gd_range range = { rig_random(rig, 52), 1 + rig_random(rig, 10) };
		u64 bits = GENMASK_ULL(range.len - 1, 0) << range.start;

		if (rig_random(rig, 2)) {
			OK(rig, gd_set_add(set, range));
			model |= bits;
		} else {
			OK(rig, gd_set_remove(set, range));
			model &= ~bits;
		}

		for (seen = 0, i = 0; i < set->count; i++)
			seen |= GENMASK_ULL(set->pieces[i].len - 1, 0) << set->pieces[i].start;
		KUNIT_ASSERT_EQ(test, seen, model);
		KUNIT_ASSERT_EQ(test, set->count, hweight64(model & ~(model << 1)));
	}
}

static void tells_ids_from_noise(struct kunit *test)
{
	static const u8 real[][6] = {
		{ 0xc8, 0x60, 0x19, 0xc8, 0x60, 0x19 }, { 0xef, 0x70, 0x22 },
		{ 0xc2, 0x25, 0x3c, 0xc2, 0x25, 0x3c }, { 0x20, 0xbb, 0x19, 0x10, 0x44 },
		{ 0x01, 0x02, 0x20, 0x4d, 0x00, 0x81 }, { 0x34, 0x2a, 0x1a, 0x0f, 0x03, 0x90 },
		{ 0x1f, 0x89, 0x01, 0x01 }, { 0xbf, 0x26, 0x43, 0xbf, 0x26, 0x43 },
		{ 0xeb, 0x60, 0x15, 0xff, 0xff, 0xff }, { 0xc8, 0x67, 0x1a, 0xff, 0xc8, 0x67 },
		{ 0xbf, 0x25, 0x8e, 0xbf, 0x25, 0x8e }, { 0x7f, 0x9d, 0x46, 0x7f, 0x9d, 0x46 },
	};
	static const u8 noise[][6] = {
		{ }, { 0xff, 0xff, 0xff, 0xff, 0xff, 0xff }, { 0xf0 }, { 0xc0 },
		{ 0x55, 0x55, 0x55, 0x55, 0x55, 0x55 }, { 0x7f, 0xff, 0xff, 0xff, 0xff, 0xff },
		{ 0x0f, 0xff, 0xff, 0xff, 0xff, 0xff }, { 0xc8, 0x40, 0x19, 0x73, 0x21, 0x9e },
	};
	int i;

	for (i = 0; i < ARRAY_SIZE(real); i++)
		KUNIT_EXPECT_TRUE_MSG(test, gd_id_looks_real(real[i]), "%6ph", real[i]);
	for (i = 0; i < ARRAY_SIZE(noise); i++)
		KUNIT_EXPECT_FALSE_MSG(test, gd_id_looks_real(noise[i]), "%6ph", noise[i]);
}

static bool has_datasheet(const struct rig *rig)
{
	return strcmp(rig->part->datasheet, "-");
}

static void times_match_the_datasheet(struct kunit *test)
{
	static const enum gdsim_work kinds[] = {
		[GD_ERASE_4K] = GDSIM_ERASE_4K, [GD_ERASE_32K] = GDSIM_ERASE_32K,
		[GD_ERASE_64K] = GDSIM_ERASE_64K, [GD_ERASE_CHIP] = GDSIM_ERASE_CHIP,
		[GD_PROGRAM] = GDSIM_PROGRAM,
	};
	struct rig *rig = rig_for_part(test);
	const struct gdsim_model *model = rig->chip->model;
	const struct gd_part *part = rig_driver_part(rig);
	const struct gd_times *times = gd_times_of(part, 0);
	const struct gd_times *low_power = gd_times_of(part, part->layout->lpe);
	const u32 *typical = model->times->typical_us;
	int op;

	KUNIT_EXPECT_EQ(test, typical[GDSIM_PROGRAM], rig->part->page_us);
	KUNIT_EXPECT_EQ(test, typical[GDSIM_ERASE_32K], rig->part->half_block_us);
	KUNIT_EXPECT_EQ(test, typical[GDSIM_ERASE_64K], rig->part->block_us);
	KUNIT_EXPECT_EQ(test, typical[GDSIM_ERASE_CHIP], rig->part->chip_us);
	KUNIT_EXPECT_EQ(test, times->resume_us, rig->part->resume_us);

	for (op = 0; op < GD_NUM_OPS; op++) {
		u32 slowest = model->times->slowest_us[kinds[op]];

		if (!has_datasheet(rig)) {
			KUNIT_EXPECT_GE(test, gd_longest_us(times, op), 2 * slowest);
			continue;
		}

		KUNIT_EXPECT_EQ(test, gd_typical_us(times, op), typical[kinds[op]]);
		KUNIT_EXPECT_EQ(test, gd_longest_us(times, op), slowest);
		if (!model->low_power_times)
			continue;

		KUNIT_EXPECT_EQ(test, gd_typical_us(low_power, op),
				model->low_power_times->typical_us[kinds[op]]);
		KUNIT_EXPECT_EQ(test, gd_longest_us(low_power, op),
				model->low_power_times->slowest_us[kinds[op]]);
	}
}

/* The least time for a range, by trying every erase at every sector. */
static u32 cheapest_us(struct rig *rig, u32 addr, u32 len)
{
	const u32 sizes[] = { SZ_4K, SZ_32K, SZ_64K, rig->size };
	const u32 *us = rig->chip->model->times->typical_us + GDSIM_ERASE_4K;
	u32 *cost = (u32 *)rig->buf, sectors = len / SZ_4K, i, k;

	cost[sectors] = 0;
	for (i = sectors; i--;) {
		cost[i] = U32_MAX;
		for (k = 0; k < ARRAY_SIZE(sizes); k++)
			if (!((addr + i * SZ_4K) % sizes[k]) && i + sizes[k] / SZ_4K <= sectors)
				cost[i] = min(cost[i], us[k] + cost[i + sizes[k] / SZ_4K]);
	}

	return cost[0];
}

static void plans_the_cheapest_erase(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);
	const struct gd_part *part = rig_driver_part(rig);
	u32 round;

	for (round = 0; round < 200; round++) {
		u32 addr = round ? rig_random(rig, rig->size / SZ_4K) * SZ_4K : 0;
		u32 sectors = round ? 1 + rig_random(rig, 80) : rig->size / SZ_4K;
		u32 len = min(rig->size - addr, sectors * SZ_4K);
		struct gd_range rest = { addr, len };
		u32 us = 0;

		while (rest.len) {
			enum gd_op op = gd_erase_plan(part, gd_times_of(part, 0), 0, rest);
			u32 size = gd_erase_size(part, op);

			KUNIT_ASSERT_TRUE(test, size <= rest.len && !(rest.start % size));
			us += rig->chip->model->times->typical_us[GDSIM_ERASE_4K + op];
			rest.start += size;
			rest.len -= size;
		}

		/* On guessed times, it still has to come close. */
		if (has_datasheet(rig))
			KUNIT_ASSERT_EQ(test, us, cheapest_us(rig, addr, len));
		else
			KUNIT_ASSERT_LE(test, us, cheapest_us(rig, addr, len) / 10 * 11);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(sets_match_a_bitmap),
	KUNIT_CASE(tells_ids_from_noise),
	PART_CASE(times_match_the_datasheet),
	PART_CASE(plans_the_cheapest_erase),
	{ }
};

static struct kunit_suite extras_logic_suite = { .name = "gd-extras-logic", .test_cases = cases };

kunit_test_suite(extras_logic_suite);
