// SPDX-License-Identifier: GPL-2.0
/* Chips that fail, stick or are absent. */
#include "rig.h"

static void error_flags_give_eio(struct kunit *test)
{
	static const char * const names[] = { "GD25Q256E", "GM25VQ64C" };
	int i;

	for (i = 0; i < ARRAY_SIZE(names); i++) {
		struct rig *rig = rig_new(test, names[i]);
		struct erase_info instr = { .addr = 0, .len = SZ_8K };
		size_t retlen;

		rig_boot(rig);
		rig->chip->fail_job = 2;
		FAILS(rig, mtd_write(rig->mtd, 0, 1000, &retlen, rig->data), EIO);
		KUNIT_EXPECT_EQ(test, retlen, 256);
		OK(rig, rig_erase(rig, 0, SZ_4K));

		rig->chip->fail_job = 2;
		FAILS(rig, mtd_erase(rig->mtd, &instr), EIO);
		KUNIT_EXPECT_EQ(test, instr.fail_addr, SZ_4K);
		OK(rig, rig_write(rig, 0, 1000));
		rig_round_trip(rig, SZ_4K, 1000);
	}
}

/* Makes the chip stick, and returns the time. */
static ktime_t stick(struct rig *rig)
{
	rig->chip->stuck = 1;
	rig->faulty = true;
	return ktime_get();
}

/* The call must have taken between the hottest grade's maximum and twice that. */
static void expect_timeout(struct rig *rig, enum gdsim_work kind, ktime_t start, int ret)
{
	s64 max = rig->chip->model->times->slowest_us[kind];
	s64 us = ktime_us_delta(ktime_get(), start);

	/* Where the driver has no datasheet, it allows twice as long. */
	if (!strcmp(rig->part->datasheet, "-"))
		max *= 2;

	FAILS(rig, ret, ETIMEDOUT);
	KUNIT_EXPECT_TRUE_MSG(rig->test, us >= max && us < 2 * max, "%lld us", us);
	FAILS(rig, rig_read(rig, 0, 1), ETIMEDOUT);

	rig->chip->stuck = 0;
	rig->faulty = false;
	OK(rig, rig_unlock(rig, 0, rig->size));
	rig_round_trip(rig, SZ_4K, 300);
}

static void stuck_chip_times_out(struct kunit *test)
{
	struct rig *rig = rig_booted(test);
	ktime_t start;

	start = stick(rig);
	expect_timeout(rig, GDSIM_PROGRAM, start, rig_write(rig, 0, 256));
	start = stick(rig);
	expect_timeout(rig, GDSIM_ERASE_4K, start, rig_erase(rig, 0, SZ_4K));
	start = stick(rig);
	expect_timeout(rig, GDSIM_ERASE_32K, start, rig_erase(rig, 0, SZ_32K));
	start = stick(rig);
	expect_timeout(rig, GDSIM_ERASE_64K, start, rig_erase(rig, 0, SZ_64K));
	start = stick(rig);
	expect_timeout(rig, GDSIM_WRITE_STATUS, start, rig_lock(rig, 0, rig->size));
	if (!rig->part->otp_regions)
		return;

	start = stick(rig);
	expect_timeout(rig, GDSIM_PROGRAM, start, rig_otp_write(rig, 0, 16));
}

static void slowest_chip_is_no_error(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);

	rig->chip->timing = GDSIM_SLOWEST;
	rig_boot(rig);
	rig_round_trip(rig, 0, 600);
	OK(rig, rig_erase(rig, 0, SZ_32K));
	OK(rig, rig_erase(rig, 0, SZ_64K));
	OK(rig, rig_lock(rig, 0, rig->size));
}

/* No bit set, or CMP with all of BP. */
static bool is_telling(u32 code)
{
	return !code || code == 0x27;
}

/* Several codes protect nothing and yet make the chip ignore C7h. */
static void whole_erase_really_erases(struct kunit *test)
{
	struct rig *rig = rig_booted(test);
	u32 code;

	for (code = 0; code < rig->part->codes; code++) {
		u32 status = rig_code_status(rig, code);

		if (rig_table_range(rig, status).len || (rig->size > SZ_1M && !is_telling(code)))
			continue;

		rig_set_status(rig, status | rig->part->qe);
		rig_fill(rig, 0, rig->size);
		OK(rig, rig_erase(rig, 0, rig->size));
		KUNIT_ASSERT_TRUE(test, rig_is_blank(rig, 0, rig->size));
	}
}

static void absent_chip_is_an_error(struct kunit *test)
{
	struct rig *rig = rig_booted(test);
	u32 level;

	for (level = 0; level < 2; level++) {
		rig->faulty = true;
		rig->sim->board.pull_up = level;
		gdsim_power(rig->sim, false);
		KUNIT_EXPECT_LT(test, rig_write(rig, 0, 10), 0);
		KUNIT_EXPECT_LT(test, rig_erase(rig, 0, SZ_4K), 0);
		KUNIT_EXPECT_LT(test, rig_lock(rig, 0, rig->size), 0);
		gdsim_power(rig->sim, true);
		rig->faulty = false;
		rig_round_trip(rig, 0, 300);
	}
}

/* An emulator erases at once; so would a chip that drops the command and WEL with it. */
static void instant_erase_is_checked(struct kunit *test)
{
	struct gdsim_model *model = kunit_kmalloc(test, sizeof(*model), GFP_KERNEL);
	struct gdsim_times *times = kunit_kzalloc(test, sizeof(*times), GFP_KERNEL);
	struct rig *rig = rig_new(test, "GD25Q64C");

	KUNIT_ASSERT_TRUE(test, model && times);
	*model = *rig->chip->model;
	model->times = times;
	rig->chip->model = model;
	rig_boot(rig);
	rig_round_trip(rig, 100, 1000);

	/* With this seed the failed erase leaves zeros, and the part has no flag for it. */
	rig->chip->fail_job = 1;
	prandom_seed_state(&rig->chip->rnd, 1);
	FAILS(rig, rig_erase(rig, 0, SZ_4K), EIO);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(error_flags_give_eio),
	PART_CASE(stuck_chip_times_out),
	PART_CASE(slowest_chip_is_no_error),
	PART_CASE(whole_erase_really_erases),
	PART_CASE(absent_chip_is_an_error),
	KUNIT_CASE(instant_erase_is_checked),
	{ }
};

static struct kunit_suite failures_suite = { .name = "gd-failures", .test_cases = cases };

kunit_test_suite(failures_suite);
