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

/* Returns how long a read took, beside an erase. */
static s64 timed_read(struct rig *rig, u32 addr, u32 len)
{
	ktime_t start = ktime_get();
	size_t retlen;
	s64 ns;

	OK(rig, mtd_read(rig->mtd, addr, len, &retlen, rig->buf));
	ns = ktime_get() - start;
	KUNIT_ASSERT_EQ(rig->test, retlen, len);
	KUNIT_ASSERT_MEMEQ(rig->test, rig->buf, rig->chip->array + addr, len);
	return ns;
}

static void few_bus_operations(struct kunit *test)
{
	struct rig *rig = rig_booted(test);
	struct gdsim_stats *stats = &rig->chip->stats;
	u64 ops = stats->ops, busy = stats->busy_ns;

	OK(rig, rig_erase(rig, 0, SZ_64K));
	KUNIT_EXPECT_LE(test, stats->ops - ops, 100);
	KUNIT_EXPECT_EQ_MSG(test, stats->busy_ns - busy, erase_ns(rig, GDSIM_ERASE_64K),
			    "a blank block is erased too");

	ops = stats->ops;
	OK(rig, rig_write(rig, 0, SZ_4K));
	KUNIT_EXPECT_LE(test, stats->ops - ops, 16 * 16);

	busy = stats->busy_ns;
	memset(rig->data, 0xff, 3 * 256);
	rig->data[511] = 0xfe;
	OK(rig, rig_write(rig, SZ_4K, 3 * 256));
	KUNIT_EXPECT_EQ(test, stats->busy_ns - busy, erase_ns(rig, GDSIM_PROGRAM));
	KUNIT_EXPECT_EQ(test, rig->chip->array[SZ_4K + 511], 0xfe);
}

static void endless_reader(struct rig *rig, u32 len, s64 worst_us)
{
	struct background *erase;

	rig_fill(rig, 0, SZ_64K);
	erase = rig_start_erase(rig, 0, SZ_4K);
	while (!completion_done(&erase->done)) {
		s64 ns = timed_read(rig, SZ_32K, len);

		if (worst_us)
			KUNIT_ASSERT_LE(rig->test, ns, worst_us * NSEC_PER_USEC);
	}

	OK(rig, rig_finish_erase(rig, erase));
	KUNIT_EXPECT_TRUE(rig->test, rig_is_blank(rig, 0, SZ_4K));
	KUNIT_EXPECT_LE(rig->test, erase->ns, 3 * erase_ns(rig, GDSIM_ERASE_4K));
}

static void reads_do_not_wait(struct kunit *test)
{
	struct rig *rig = rig_booted(test);

	endless_reader(rig, 256, rig_is(rig, "GM25VQ64C") ? 1200 : 150);
	KUNIT_EXPECT_GT(test, suspends(rig), 10);
}

static void readers_cannot_starve_an_erase(struct kunit *test)
{
	struct rig *rig = rig_booted(test);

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
	KUNIT_EXPECT_GT(test, timed_read(rig, SZ_4K - 10, SZ_4K + 20),
			erase_ns(rig, GDSIM_ERASE_4K) * 9 / 10);
	KUNIT_EXPECT_NULL(test, memchr_inv(rig->buf + 10, 0xff, SZ_4K));
	OK(rig, rig_finish_erase(rig, erase));
}

static void suspended_time_is_not_a_timeout(struct kunit *test)
{
	struct rig *rig = rig_booted(test);
	s64 max = (s64)rig->chip->model->times->slowest_us[GDSIM_ERASE_4K] * NSEC_PER_USEC;
	struct background *erase;

	rig->chip->timing = GDSIM_SLOWEST;
	erase = rig_start_erase(rig, 0, SZ_4K);
	while (!completion_done(&erase->done))
		timed_read(rig, SZ_8K, 48 * SZ_1K);

	OK(rig, rig_finish_erase(rig, erase));
	KUNIT_EXPECT_GT(test, erase->ns, max * 3 / 2);
}

static void others_never_meet_a_suspended_chip(struct kunit *test)
{
	struct rig *rig = rig_booted(test);
	int call;

	for (call = 0; call < 4; call++) {
		struct background *erase = rig_start_erase(rig, 0, SZ_4K);

		timed_read(rig, SZ_8K, 256);
		OK(rig, call == 0 ? rig_write(rig, SZ_8K, 300) :
			call == 1 ? rig_otp_write(rig, 0, 16) :
			call == 2 ? rig_call(rig, mtd_suspend(rig->mtd)) :
				    rig_lock(rig, 0, rig->size));
		mtd_resume(rig->mtd);
		OK(rig, rig_finish_erase(rig, erase));
	}

	KUNIT_EXPECT_EQ(test, suspends(rig), 4);
}

static void suspend_can_be_switched_off(struct kunit *test)
{
	struct rig *rig = rig_booted(test);
	struct background *erase;

	gd_options.erase_suspend = false;
	erase = rig_start_erase(rig, 0, SZ_4K);
	KUNIT_EXPECT_GT(test, timed_read(rig, SZ_8K, 256), erase_ns(rig, GDSIM_ERASE_4K) * 9 / 10);
	OK(rig, rig_finish_erase(rig, erase));
	KUNIT_EXPECT_EQ(test, suspends(rig), 0);
}

static void chip_that_ignores_suspend(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25LQ128D");
	struct background *erase;

	rig_boot(rig);
	rig->chip->commands[0][0x75] = NULL;
	rig_fill(rig, 0, SZ_16K);
	erase = rig_start_erase(rig, 0, SZ_4K);
	timed_read(rig, SZ_8K, 256);
	KUNIT_EXPECT_EQ(test, rig_take_violations(rig), 1);
	OK(rig, rig_finish_erase(rig, erase));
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
	{ }
};

static struct kunit_suite speed_suite = { .name = "gd-speed", .test_cases = cases };

kunit_test_suite(speed_suite);
