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
		rig->faulty = true;
		rig->chip->fail_job = 2;
		FAILS(rig, mtd_write(rig->mtd, 0, 1000, &retlen, rig->data), EIO);
		KUNIT_EXPECT_EQ_MSG(test, retlen, 512, "the damaged page counts");
		OK(rig, rig_erase(rig, 0, SZ_4K));

		rig->chip->fail_job = 2;
		FAILS(rig, mtd_erase(rig->mtd, &instr), EIO);
		OK(rig, rig_write(rig, 0, 1000));
		rig_round_trip(rig, SZ_4K, 1000);

		/* With a retlen of 0, JFFS2 would write its next node over the damage. */
		rig->chip->fail_job = 1;
		FAILS(rig, mtd_write(rig->mtd, SZ_2K + 200, 1000, &retlen, rig->data), EIO);
		KUNIT_EXPECT_EQ(test, retlen, 56);

		/* GD25Q256E ignores the 30h that follows each failure for GD25Q256D's sake. */
		KUNIT_EXPECT_EQ(test, rig_take_violations(rig), i ? 0 : 3);
	}
}

/* Lets the chip stick for @ms, and expects the call and a read beside it to outlast that. */
static void outlast(struct rig *rig, enum call call, u32 addr, u32 len, u32 ms)
{
	struct background *work, *read;

	rig->chip->stuck = 1;
	work = rig_start(rig, call, addr, len);
	msleep(ms - 100);

	/* Of the block that is being erased, so that no suspend can serve it. */
	read = rig_start(rig, CALL_READ, addr, 1);
	msleep(100);
	KUNIT_EXPECT_FALSE(rig->test, completion_done(&work->done));
	rig->chip->stuck = 0;
	OK(rig, rig_join(read));
	OK(rig, rig_finish(rig, work));
}

/* The core waits 40 s for a page, a sector or a status write. */
static void slow_chip_is_waited_for(struct kunit *test)
{
	struct rig *rig = rig_booted(test);

	rig_is_slow(test);
	outlast(rig, CALL_WRITE, 0, 256, 39000);
	KUNIT_EXPECT_MEMEQ(test, rig->chip->array, rig->data, 256);
	outlast(rig, CALL_ERASE, 0, SZ_4K, 39000);
	KUNIT_EXPECT_TRUE(test, rig_is_blank(rig, 0, SZ_4K));
	outlast(rig, CALL_LOCK, 0, rig->size, 39000);
}

static int write_a_page(struct rig *rig)
{
	return rig_write(rig, 0, 256);
}

static int erase_a_sector(struct rig *rig)
{
	return rig_erase(rig, 0, SZ_4K);
}

static int lock_all(struct rig *rig)
{
	return rig_lock(rig, 0, rig->size);
}

static int write_otp(struct rig *rig)
{
	return rig_otp_write(rig, 0, 16);
}

static void expect_timeout(struct kunit *test, int (*call)(struct rig *rig))
{
	struct rig *rig = rig_booted(test);
	ktime_t start = ktime_get();

	rig_is_slow(test);
	rig->chip->stuck = 1;
	rig->faulty = true;
	FAILS(rig, call(rig), ETIMEDOUT);
	KUNIT_EXPECT_EQ(test, ktime_divns(ktime_get() - start, NSEC_PER_SEC), 40);

	/* The wait is not repeated. Later requests fail at once while the chip is busy. */
	start = ktime_get();
	FAILS(rig, rig_read(rig, 0, 1), EIO);
	FAILS(rig, call(rig), EIO);
	KUNIT_EXPECT_LT(test, ktime_ms_delta(ktime_get(), start), 2);

	rig->chip->stuck = 0;
	msleep(100);
	rig->faulty = false;
	OK(rig, rig_read(rig, SZ_8K, 1));
	OK(rig, rig_unlock(rig, 0, rig->size));
	rig_round_trip(rig, SZ_4K, 300);
}

static void stuck_write_times_out(struct kunit *test)
{
	expect_timeout(test, write_a_page);
}

static void stuck_erase_times_out(struct kunit *test)
{
	expect_timeout(test, erase_a_sector);
}

static void stuck_lock_times_out(struct kunit *test)
{
	expect_timeout(test, lock_all);
}

static void stuck_otp_write_times_out(struct kunit *test)
{
	rig_needs_otp(test);
	expect_timeout(test, write_otp);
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
	struct rig *rig = rig_for_part(test);
	u32 level;

	rig_rewire(rig, 4, 4, 50);
	rig_boot(rig);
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

/* With the line pulled up the chip seems busy for ever, and only the erase waits for it. */
static void dead_chip_holds_up_one_request(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25LQ128D");
	struct background *erase;
	ktime_t start;

	rig->sim->board.pull_up = 1;
	rig_boot(rig);
	rig->faulty = true;
	erase = rig_start_erase(rig, 0, SZ_64K);
	gdsim_power(rig->sim, false);
	FAILS(rig, rig_join(erase), ETIMEDOUT);
	KUNIT_EXPECT_EQ(test, div_s64(erase->ns, NSEC_PER_SEC), 40);

	start = ktime_get();
	FAILS(rig, rig_read(rig, 0, 1), EIO);
	FAILS(rig, rig_is_locked(rig, 0, 1), EIO);
	OK(rig, mtd_suspend(rig->mtd));
	mtd_resume(rig->mtd);
	rig_shut_down(rig);
	KUNIT_EXPECT_LT(test, ktime_ms_delta(ktime_get(), start), 20);
}

/* An emulator erases at once. */
static void instant_erase_is_no_error(struct kunit *test)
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
}

static struct kunit_case cases[] = {
	KUNIT_CASE(error_flags_give_eio),
	PART_CASE(slow_chip_is_waited_for),
	PART_CASE(stuck_write_times_out),
	PART_CASE(stuck_erase_times_out),
	PART_CASE(stuck_lock_times_out),
	PART_CASE(stuck_otp_write_times_out),
	PART_CASE(slowest_chip_is_no_error),
	PART_CASE(whole_erase_really_erases),
	PART_CASE(absent_chip_is_an_error),
	KUNIT_CASE(dead_chip_holds_up_one_request),
	KUNIT_CASE(instant_erase_is_no_error),
	{ }
};

static struct kunit_suite failing_chips_suite = {
	.name = "gd-failing-chips",
	.test_cases = cases,
};

kunit_test_suite(failing_chips_suite);
