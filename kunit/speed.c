// SPDX-License-Identifier: GPL-2.0
/* What makes the driver fast, by counts and on virtual time. */
#include "rig.h"

static u64 suspends(struct rig *rig)
{
	return rig->chip->stats.opcodes[0x75] + rig->chip->stats.opcodes[0xb0];
}

static s64 erase_ns(struct rig *rig, enum gdsim_work kind)
{
	return (s64)rig->chip->model->times->typical_us[kind] * NSEC_PER_USEC;
}

static void few_bus_operations(struct kunit *test)
{
	struct rig *rig = rig_booted(test);
	struct gdsim_stats *stats = &rig->chip->stats;
	u64 ops = stats->ops;

	rig_needs_extras(test);
	OK(rig, rig_erase(rig, 0, SZ_64K));
	KUNIT_EXPECT_LE(test, stats->ops - ops, 350);
	KUNIT_EXPECT_EQ(test, stats->opcodes[0xd8] + stats->opcodes[0xdc], 1);

	ops = stats->ops;
	OK(rig, rig_write(rig, SZ_32K, SZ_32K));
	KUNIT_EXPECT_LE(test, stats->ops - ops, 60 * 128);
}

static void endless_reader(struct rig *rig, u32 len, s64 worst_us)
{
	struct background *erase;

	rig_fill(rig, 0, SZ_64K);
	erase = rig_start_erase(rig, 0, SZ_4K);
	while (!completion_done(&erase->done)) {
		s64 ns = rig_timed_read(rig, SZ_32K, len);

		if (worst_us)
			KUNIT_ASSERT_LE(rig->test, ns, worst_us * NSEC_PER_USEC);
	}

	OK(rig, rig_finish(rig, erase));
	KUNIT_EXPECT_TRUE(rig->test, rig_is_blank(rig, 0, SZ_4K));
	KUNIT_EXPECT_LE(rig->test, erase->ns, 3 * erase_ns(rig, GDSIM_ERASE_4K));
}

static void reads_do_not_wait(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);

	rig_needs_suspend(test);
	rig_boot(rig);
	endless_reader(rig, 256, rig->part->resume_us + 50);
	KUNIT_EXPECT_GT(test, suspends(rig), 10);
}

static void readers_cannot_starve_an_erase(struct kunit *test)
{
	struct rig *rig = rig_booted(test);

	rig_needs_suspend(test);
	endless_reader(rig, SZ_32K, 0);
	rig_rewire(rig, 1, 1, 1);
	rig_boot(rig);
	endless_reader(rig, 256, 0);
}

static void read_inside_the_block_waits(struct kunit *test)
{
	struct rig *rig = rig_booted(test);
	struct background *erase;

	rig_fill(rig, 0, SZ_16K);
	erase = rig_start_erase(rig, SZ_4K, SZ_4K);
	KUNIT_EXPECT_GT(test, rig_timed_read(rig, SZ_4K - 10, SZ_4K + 20),
			erase_ns(rig, GDSIM_ERASE_4K) * 9 / 10);
	KUNIT_EXPECT_NULL(test, memchr_inv(rig->buf + 10, 0xff, SZ_4K));
	OK(rig, rig_finish(rig, erase));
}

static void suspended_time_is_not_a_timeout(struct kunit *test)
{
	struct rig *rig = rig_booted(test);
	s64 max = (s64)rig->chip->model->times->slowest_us[GDSIM_ERASE_4K] * NSEC_PER_USEC;
	struct background *erase;

	rig_needs_suspend(test);
	rig_is_slow(test);
	rig->chip->timing = GDSIM_SLOWEST;
	erase = rig_start_erase(rig, 0, SZ_4K);
	while (!completion_done(&erase->done))
		rig_timed_read(rig, SZ_8K, 48 * SZ_1K);

	OK(rig, rig_finish(rig, erase));
	KUNIT_EXPECT_GT(test, erase->ns, max * 5 / 4);
}

static void others_never_meet_a_suspended_chip(struct kunit *test)
{
	struct rig *rig = rig_booted(test);
	int call;

	rig_needs_suspend(test);
	for (call = 0; call < 4; call++) {
		struct background *erase = rig_start_erase(rig, 0, SZ_4K);

		rig_timed_read(rig, SZ_8K, 256);
		if (call == 0)
			OK(rig, rig_write(rig, SZ_8K, 300));
		else if (call == 1)
			OK(rig, rig_otp_write(rig, 0, 16));
		else if (call == 2)
			OK(rig, rig_call(rig, mtd_suspend(rig->mtd)));
		else
			OK(rig, rig_lock(rig, 0, rig->size));
		mtd_resume(rig->mtd);
		OK(rig, rig_finish(rig, erase));
	}

	KUNIT_EXPECT_EQ(test, suspends(rig), 4);
}

static void suspend_can_be_switched_off(struct kunit *test)
{
	struct rig *rig = rig_booted(test);
	struct background *erase;

	/* Without a time from resume to suspend, it is off in any case. */
	gd_extra_options.erase_suspend = !rig->part->resume_us;
	erase = rig_start_erase(rig, 0, SZ_4K);
	KUNIT_EXPECT_GT(test, rig_timed_read(rig, SZ_8K, 256),
			erase_ns(rig, GDSIM_ERASE_4K) * 9 / 10);
	OK(rig, rig_finish(rig, erase));
	KUNIT_EXPECT_EQ(test, suspends(rig), 0);
}

static void chip_that_ignores_suspend(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25LQ128D");
	struct background *erase;

	rig_needs_extras(test);
	rig_boot(rig);
	rig->chip->commands[0][0x75] = NULL;
	rig_fill(rig, 0, SZ_16K);
	erase = rig_start_erase(rig, 0, SZ_4K);
	rig_timed_read(rig, SZ_8K, 256);
	KUNIT_EXPECT_EQ(test, rig_take_violations(rig), 1);
	OK(rig, rig_finish(rig, erase));
}

/* A chip that is quicker or slower than its datasheet loses no more time. */
static void follows_the_chips_own_time(struct kunit *test)
{
	static const u32 page_us[] = { 600, 150, 1100, 300 };
	struct gdsim_model *model = kunit_kmalloc(test, sizeof(*model), GFP_KERNEL);
	struct gdsim_times *times = kunit_kmalloc(test, sizeof(*times), GFP_KERNEL);
	struct rig *rig = rig_new(test, "GD25Q64C");
	u32 i;

	KUNIT_ASSERT_TRUE(test, model && times);
	*model = *rig->chip->model;
	*times = *model->times;
	model->times = times;
	rig->chip->model = model;
	rig_boot(rig);

	for (i = 0; i < ARRAY_SIZE(page_us); i++) {
		/* 26 us on the wire, four operations of 2 us, and the last pause. */
		s64 limit_ns = 128LL * (page_us[i] * 106 / 100 + 26 + 8) * NSEC_PER_USEC;

		times->typical_us[GDSIM_PROGRAM] = page_us[i];
		KUNIT_EXPECT_LE(test, rig_timed_write(rig, i * SZ_64K, SZ_32K), limit_ns);
	}
}

static struct kunit_case cases[] = {
	PART_CASE(few_bus_operations),
	PART_CASE(reads_do_not_wait),
	PART_CASE(readers_cannot_starve_an_erase),
	PART_CASE(read_inside_the_block_waits),
	PART_CASE(suspended_time_is_not_a_timeout),
	PART_CASE(others_never_meet_a_suspended_chip),
	PART_CASE(suspend_can_be_switched_off),
	KUNIT_CASE(chip_that_ignores_suspend),
	KUNIT_CASE(follows_the_chips_own_time),
	{ }
};

static struct kunit_suite speed_suite = { .name = "gd-speed", .test_cases = cases };

kunit_test_suite(speed_suite);
