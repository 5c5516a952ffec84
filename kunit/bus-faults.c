// SPDX-License-Identifier: GPL-2.0
/* One fault at every step of every operation. */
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

	if (!rig_finish(rig, erase))
		KUNIT_ASSERT_TRUE(rig->test, rig_is_blank(rig, middle(rig), SZ_4K));
	return ret ?: erase->ret;
}

/* Each step of one lets the other run. */
static int do_write_beside_erase(struct rig *rig)
{
	u32 addr = middle(rig) - SZ_8K + 200;
	struct background *erase, *write;

	memset(rig->chip->array + addr, 0xff, 100);
	erase = rig_start_erase(rig, middle(rig) - SZ_4K, SZ_8K);
	write = rig_start(rig, CALL_WRITE, addr, 100);
	rig_join(write);
	if (!rig_finish(rig, erase))
		KUNIT_ASSERT_TRUE(rig->test, rig_is_blank(rig, middle(rig) - SZ_4K, SZ_8K));
	if (!write->ret)
		KUNIT_ASSERT_MEMEQ(rig->test, rig->chip->array + addr, rig->data, 100);

	return write->ret ?: erase->ret;
}

static int do_read_beside_write(struct rig *rig)
{
	struct background *write;
	size_t retlen;
	int ret;

	memset(rig->chip->array + middle(rig), 0xff, 600);
	write = rig_start(rig, CALL_WRITE, middle(rig), 600);
	ret = mtd_read(rig->mtd, 100, 200, &retlen, rig->buf);
	if (!ret)
		KUNIT_ASSERT_MEMEQ(rig->test, rig->buf, rig->chip->array + 100, 200);
	if (!rig_finish(rig, write))
		KUNIT_ASSERT_MEMEQ(rig->test, rig->chip->array + middle(rig), rig->data, 600);

	return ret ?: write->ret;
}

/* Whatever fails, the stored range stays, and nothing outside the hole gets free. */
static int do_hole(struct rig *rig)
{
	u32 hole = middle(rig) / 2 * 3 - SZ_4K, status;
	int ret, err;

	status = rig->chip->stored | rig_status_for(rig, middle(rig), middle(rig));
	rig_set_status(rig, status);
	ret = rig_unlock(rig, hole, SZ_4K);
	KUNIT_ASSERT_NE(rig->test, rig_is_locked(rig, hole - 1, 1), 0);
	err = rig_lock(rig, hole, SZ_4K);
	KUNIT_ASSERT_EQ(rig->test, rig_table_range(rig, rig->chip->stored).len, middle(rig));
	if (!err)
		KUNIT_ASSERT_EQ(rig->test, rig_table_range(rig, rig->chip->status).len,
				middle(rig));

	return ret ?: err;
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
	u32 uid_len = rig->part->uid_len;
	size_t retlen;

	rig_unbind(rig);
	rig_set_status(rig, rig->chip->stored & ~rig->part->qe);
	if (!rig_try_boot(rig))
		return -ENODEV;

	/* The probe reads the unique ID. */
	if (!mtd_read_fact_prot_reg(rig->mtd, 0, uid_len, &retlen, rig->buf)) {
		KUNIT_ASSERT_EQ(rig->test, retlen, uid_len);
		KUNIT_ASSERT_MEMEQ(rig->test, rig->buf, rig->chip->unique_id, uid_len);
	}
	return 0;
}

static int (*const operations[])(struct rig *rig) = {
	do_read, do_write, do_erase, do_reads_during_erase, do_lock, do_unlock, do_is_locked,
	do_write_beside_erase, do_read_beside_write, do_hole, do_sleep, do_probe,
	/* Those that need OTP come last. */
	do_otp_write, do_otp_read, do_otp_erase, do_otp_lock,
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
	if (operations[op] == do_probe || operations[op] == do_hole) {
		/* It may have settled for less, or may still have the hole. */
		rig_unbind(rig);
		rig_set_status(rig, clean);
		rig_boot(rig);
	}
	rig_set_status(rig, clean);

	/* After a failed unlock, the driver guards what was locked. */
	if (operations[op] == do_unlock)
		OK(rig, rig_unlock(rig, 0, rig->size));

	OK(rig, do_read(rig));
	OK(rig, do_write(rig));
	KUNIT_ASSERT_TRUE(test, rig_holds_fill(rig, 0, SZ_4K) && rig_holds_fill(rig, top, SZ_4K));
	KUNIT_ASSERT_TRUE(test, rig_holds_fill(rig, middle(rig) + SZ_4K, SZ_4K));
	return struck;
}

static void sweep(struct rig *rig, enum fault fault)
{
	u32 step, steps = 0;
	int op;

	gd_extra_options.dpd = GD_DPD_SUSPEND;
	rig_fill(rig, 0, SZ_4K);
	rig_fill(rig, rig->size - SZ_4K, SZ_4K);
	rig_boot(rig);

	for (op = 0; op < ARRAY_SIZE(operations); op++) {
		if (operations[op] == do_otp_write && !rig->mtd->_write_user_prot_reg)
			break;
		if (operations[op] == do_hole && !HAS_EXTRAS)
			continue;

		for (step = 1; run_with_fault(rig, op, fault, step); step++)
			steps++;
	}

	KUNIT_EXPECT_GT(rig->test, steps, 300);
}

static const struct banks {
	const char *name;
	enum gd_addressing addressing;
	u32 stored;
	bool awkward;
} banks[] = {
	{ "opcodes, the other readings", GD_ADDR_OPCODES, 0, true },
	{ "mode", GD_ADDR_MODE },
	{ "ear, ADP, the other readings", GD_ADDR_EAR, BIT(20), true },
};

KUNIT_ARRAY_PARAM_DESC(banks, banks, name);

static struct rig *rig_with_banks(struct kunit *test)
{
	const struct banks *variant = test->param_value;
	struct rig *rig = rig_new(test, "GD25Q256E");

	gd_options.addressing = variant->addressing;
	rig_set_status(rig, variant->stored);
	rig->chip->readings.address_sets_ear = variant->awkward;
	rig->chip->readings.resume_uses_ear = variant->awkward;
	rig->chip->readings.resume_delay_us = variant->awkward ? 40 : 0;
	return rig;
}

/* A case for each fault, since KUnit's timeout counts virtual time. */
#define SWEEPS(name, which)					\
static const enum fault name##_fault = (which);			\
static void name(struct kunit *test)				\
{								\
	rig_is_slow(test);					\
	sweep(rig_for_part(test), name##_fault);		\
}								\
static void name##_above_16_mib(struct kunit *test)		\
{								\
	sweep(rig_with_banks(test), name##_fault);		\
}

SWEEPS(operation_is_lost, LOST_OP)
SWEEPS(operation_arrives_but_fails, LATE_ERROR)
SWEEPS(status_reads_ff, READS_FF)
SWEEPS(status_reads_00, READS_00)

/* A page that seems to be over is not, and a busy chip ignores the change of bank. */
static void write_crosses_16_mib_after_a_glitch(struct kunit *test)
{
	struct rig *rig = rig_with_banks(test);
	u32 step = 0;
	int ret;

	rig_boot(rig);
	rig->faulty = true;
	do {
		rig->sim->faults.glitch_read = ++step;
		ret = do_write(rig);
		KUNIT_ASSERT_TRUE_MSG(test, rig_is_blank(rig, 0, SZ_4K), "glitch at %u", step);
		rig_take_violations(rig);
	} while (!rig->sim->faults.glitch_read);

	KUNIT_EXPECT_EQ(test, ret, 0);
	KUNIT_EXPECT_GT(test, step, 10);
}

static struct kunit_case bus_errors[] = {
	KUNIT_CASE_PARAM(write_crosses_16_mib_after_a_glitch, banks_gen_params),
	PART_CASE(operation_is_lost),
	KUNIT_CASE_PARAM(operation_is_lost_above_16_mib, banks_gen_params),
	PART_CASE(operation_arrives_but_fails),
	KUNIT_CASE_PARAM(operation_arrives_but_fails_above_16_mib, banks_gen_params),
	{ }
};

static struct kunit_case glitches[] = {
	PART_CASE(status_reads_ff),
	KUNIT_CASE_PARAM(status_reads_ff_above_16_mib, banks_gen_params),
	PART_CASE(status_reads_00),
	KUNIT_CASE_PARAM(status_reads_00_above_16_mib, banks_gen_params),
	{ }
};

static struct kunit_suite bus_errors_suite = { .name = "gd-bus-errors", .test_cases = bus_errors };
static struct kunit_suite false_status_suite = {
	.name = "gd-false-status",
	.test_cases = glitches,
};

kunit_test_suites(&bus_errors_suite, &false_status_suite);
