// SPDX-License-Identifier: GPL-2.0
/* One fault at every step of every operation; error flags; timeouts. */
#include "rig.h"

/* The operations work around here: across the 16 MiB line where there is one. */
static u32 middle(struct rig *rig)
{
	return rig->size / 2;
}

/* Each returns the call's result, after checking that a success is true. */

static int do_read(struct rig *rig)
{
	u32 addr = middle(rig) - 100;
	int ret = rig_read(rig, addr, 200);

	if (!ret)
		KUNIT_ASSERT_MEMEQ(rig->test, rig->buf, rig->chip->array + addr, 200);
	return ret;
}

static int do_write(struct rig *rig)
{
	u32 addr = middle(rig) - 100;
	int ret;

	memset(rig->chip->array + addr, 0xff, 200);
	ret = rig_write(rig, addr, 200);
	if (!ret)
		KUNIT_ASSERT_MEMEQ(rig->test, rig->chip->array + addr, rig->data, 200);
	return ret;
}

static int do_erase(struct rig *rig)
{
	int ret = rig_erase(rig, middle(rig) - SZ_4K, SZ_8K);

	if (!ret)
		KUNIT_ASSERT_TRUE(rig->test, rig_is_blank(rig, middle(rig) - SZ_4K, SZ_8K));
	return ret;
}

static int do_reads_during_erase(struct rig *rig)
{
	struct background *erase = rig_start_erase(rig, middle(rig), SZ_4K);
	int i, ret = 0;
	size_t retlen;

	for (i = 0; i < 2; i++) {
		int err = mtd_read(rig->mtd, 100, 200, &retlen, rig->buf);

		if (!err)
			KUNIT_ASSERT_MEMEQ(rig->test, rig->buf, rig->chip->array + 100, 200);
		ret = ret ?: err;
	}

	if (!rig_finish_erase(rig, erase))
		KUNIT_ASSERT_TRUE(rig->test, rig_is_blank(rig, middle(rig), SZ_4K));
	return ret ?: erase->ret;
}

static int do_lock(struct rig *rig)
{
	int ret = rig_lock(rig, middle(rig), middle(rig));
	struct span span = rig_table_range(rig, rig->chip->stored);

	KUNIT_ASSERT_TRUE(rig->test, (ret && !span.len) ||
			  (span.start == middle(rig) && span.len == middle(rig)));
	return ret;
}

static int do_unlock(struct rig *rig)
{
	int ret;

	rig_set_status(rig, rig->chip->stored | 0xbc);
	ret = rig_unlock(rig, 0, rig->size);
	if (!ret)
		KUNIT_ASSERT_EQ(rig->test, rig_table_range(rig, rig->chip->stored).len, 0);
	return ret;
}

static int do_is_locked(struct rig *rig)
{
	int ret = rig_is_locked(rig, rig->size - 1, 1);

	KUNIT_ASSERT_LE(rig->test, ret, 0);
	return ret;
}

static int do_otp_write(struct rig *rig)
{
	int ret = rig_otp_write(rig, 250, 12);

	if (!ret)
		KUNIT_ASSERT_MEMEQ(rig->test, rig->chip->otp + 250, rig->data, 12);
	return ret;
}

static int do_otp_read(struct rig *rig)
{
	int ret;

	memcpy(rig->chip->otp, rig->data, 300);
	ret = rig_otp_read(rig, 0, 300);
	if (!ret)
		KUNIT_ASSERT_MEMEQ(rig->test, rig->buf, rig->data, 300);
	return ret;
}

static int do_otp_erase(struct rig *rig)
{
	int ret;

	rig->chip->otp[7] = 0;
	ret = rig_otp_erase(rig, 0, rig->part->otp_len);
	if (!ret)
		KUNIT_ASSERT_EQ(rig->test, rig->chip->otp[7], 0xff);
	return ret;
}

static int do_otp_lock(struct rig *rig)
{
	u32 bit = rig->chip->model->otp->lock[0];
	int ret = rig_otp_lock(rig, 0, rig->part->otp_len);

	if (!ret)
		KUNIT_ASSERT_TRUE(rig->test, rig->chip->stored & bit);

	/* It was named, so it does not count against the driver. */
	rig->chip->stored &= ~bit;
	rig->chip->status &= ~bit;
	return ret;
}

static int do_sleep(struct rig *rig)
{
	int ret = mtd_suspend(rig->mtd);

	if (!ret) {
		rig_power_cycle(rig);
		mtd_resume(rig->mtd);
	}
	return ret;
}

static int do_probe(struct rig *rig)
{
	size_t retlen;

	rig_unbind(rig);
	rig_set_status(rig, rig->chip->stored & ~rig->part->qe);
	if (!rig_try_boot(rig))
		return -ENODEV;

	/* The probe reads the unique ID. */
	if (!mtd_read_fact_prot_reg(rig->mtd, 0, 12, &retlen, rig->buf))
		KUNIT_ASSERT_MEMEQ(rig->test, rig->buf, rig->chip->unique_id, 12);
	return 0;
}

static int (*const operations[])(struct rig *rig) = {
	do_read, do_write, do_erase, do_reads_during_erase, do_lock, do_unlock, do_is_locked,
	do_otp_write, do_otp_read, do_otp_erase, do_otp_lock, do_sleep, do_probe,
};

enum fault { LOST_OP, LATE_ERROR, READS_FF, READS_00 };

/* Returns false once the operation has fewer than @step steps. */
static bool run_with_fault(struct rig *rig, int op, enum fault fault, u32 step)
{
	struct gdsim_faults *faults = &rig->sim->faults;
	u32 clean = rig->chip->stored, top = rig->size - SZ_4K;
	struct kunit *test = rig->test;
	const char *obstacle;
	bool struck;
	int ret;

	rig_fill(rig, middle(rig) - SZ_8K, SZ_16K);
	memset(rig->chip->otp, 0xff, 512);

	faults->fail_late = fault == LATE_ERROR;
	faults->glitch_value = fault == READS_FF ? 0xff : 0;
	*(fault < READS_FF ? &faults->fail_op : &faults->glitch_read) = step;
	rig->faulty = true;
	ret = operations[op](rig);
	struck = !faults->fail_op && !faults->glitch_read;
	*faults = (struct gdsim_faults){ };

	KUNIT_ASSERT_TRUE_MSG(test, struck || !ret, "operation %d fails by itself: %d", op, ret);
	KUNIT_ASSERT_EQ_MSG(test, (rig->chip->stored | rig->chip->status) & rig->part->one_way, 0,
			    "operation %d, fault %d at %u", op, fault, step);

	/* Resume cannot report an error; the next call makes up for it. */
	obstacle = operations[op] == do_sleep ? NULL : gdsim_boot_obstacle(rig->sim);
	KUNIT_ASSERT_NULL_MSG(test, obstacle, "operation %d, fault %d at %u: %s", op, fault, step,
			      obstacle);

	rig_take_violations(rig);
	rig->faulty = false;
	rig_set_status(rig, clean);
	if (operations[op] == do_probe) {
		/* It may have settled for a mode without QE, or for no SFDP. */
		rig_unbind(rig);
		rig_boot(rig);
	}

	OK(rig, do_read(rig));
	OK(rig, do_write(rig));
	KUNIT_ASSERT_TRUE(test, rig_holds_fill(rig, 0, SZ_4K) && rig_holds_fill(rig, top, SZ_4K));
	KUNIT_ASSERT_TRUE(test, rig_holds_fill(rig, middle(rig) + SZ_4K, SZ_4K));
	return struck;
}

static const struct sweep {
	const char *name;
	const char *part;
	enum gd_addressing addressing;
	u32 stored;
} sweeps[] = {
	{ "GD25VQ20C", "GD25VQ20C" }, { "GD25LE40C", "GD25LE40C" }, { "GD25LE20C", "GD25LE20C" },
	{ "GD25LE10C", "GD25LE10C" }, { "GD25LE05C", "GD25LE05C" }, { "GD25LQ128D", "GD25LQ128D" },
	{ "GM25VQ64C", "GM25VQ64C" }, { "GD25Q256E", "GD25Q256E" },
	{ "GD25Q256E mode", "GD25Q256E", GD_ADDR_MODE },
	{ "GD25Q256E ear", "GD25Q256E", GD_ADDR_EAR },
	{ "GD25Q256E ear ADP", "GD25Q256E", GD_ADDR_EAR, BIT(20) },
};

KUNIT_ARRAY_PARAM_DESC(sweep, sweeps, name);

static void sweep_fault(struct kunit *test, enum fault fault)
{
	const struct sweep *sweep = test->param_value;
	struct rig *rig = rig_new(test, sweep->part);
	u32 step, steps = 0;
	int op;

	gd_options.addressing = sweep->addressing;
	gd_options.dpd = GD_DPD_SUSPEND;
	rig_set_status(rig, sweep->stored);
	rig_fill(rig, 0, SZ_4K);
	rig_fill(rig, rig->size - SZ_4K, SZ_4K);
	rig_boot(rig);

	for (op = 0; op < ARRAY_SIZE(operations); op++)
		for (step = 1; run_with_fault(rig, op, fault, step); step++)
			steps++;

	KUNIT_EXPECT_GT(test, steps, 300);
}

static void operation_is_lost(struct kunit *test)
{
	sweep_fault(test, LOST_OP);
}

static void operation_arrives_but_fails(struct kunit *test)
{
	sweep_fault(test, LATE_ERROR);
}

static void status_reads_ff(struct kunit *test)
{
	sweep_fault(test, READS_FF);
}

static void status_reads_00(struct kunit *test)
{
	sweep_fault(test, READS_00);
}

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

/* Several codes protect nothing and yet make the chip ignore C7h. */
static void whole_erase_really_erases(struct kunit *test)
{
	struct rig *rig = rig_booted(test);
	u32 code, runs = 0;

	for (code = 0; code < rig->part->codes; code++) {
		u32 status = rig_code_status(rig, code);

		if (rig_table_range(rig, status).len || (rig->size > SZ_1M && runs++ > 1))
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

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(operation_is_lost, sweep_gen_params),
	KUNIT_CASE_PARAM(operation_arrives_but_fails, sweep_gen_params),
	KUNIT_CASE_PARAM(status_reads_ff, sweep_gen_params),
	KUNIT_CASE_PARAM(status_reads_00, sweep_gen_params),
	KUNIT_CASE(error_flags_give_eio),
	PART_CASE(stuck_chip_times_out),
	PART_CASE(slowest_chip_is_no_error),
	PART_CASE(whole_erase_really_erases),
	PART_CASE(absent_chip_is_an_error),
	{ }
};

static struct kunit_suite faults_suite = { .name = "gd-faults", .test_cases = cases };

kunit_test_suite(faults_suite);
