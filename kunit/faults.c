// SPDX-License-Identifier: GPL-2.0
/*
 * One fault at every bus operation of every kind of call. Whatever happens, no one-way bit is
 * set unasked, no byte outside the request changes, and a call that returns 0 has done its work.
 */
#include "rig.h"

/* The operations work around here: across the 16 MiB line where there is one. */
static u32 middle(struct rig *rig)
{
	return rig->size / 2;
}

enum fault_kind { BUS_ERROR, FALSE_STATUS, AWAY, DIP };

static const struct fault {
	enum fault_kind kind;
	bool high;	/* what the chip seems to say; for a bus error, that the command arrives */
	bool slow;	/* an operation outlasts tVSL, so the chip is back by the next but one */
} *fault;

/* A dip between two polls looks like the end of the job. Only gd_verify can see the damage. */
static bool can_see_damage(void)
{
	return HAS_EXTRAS || fault->kind != DIP;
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
	if (!ret && can_see_damage())
		KUNIT_ASSERT_MEMEQ(rig->test, rig->chip->array + addr, rig->data, 200);
	return ret;
}

static int do_erase(struct rig *rig)
{
	int ret = rig_erase(rig, middle(rig) - SZ_4K, SZ_8K);

	if (!ret && can_see_damage())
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

static bool protects(struct rig *rig, u32 status, u32 len)
{
	struct span span = rig_table_range(rig, status);

	return span.len == len && (!len || span.start == rig->size - len);
}

/* Whatever fails, the stored range stays, and nothing outside the hole gets free. */
static int do_hole(struct rig *rig)
{
	u32 hole = middle(rig) / 2 * 3 - SZ_4K;
	int ret, err;

	ret = rig_unlock(rig, hole, SZ_4K);
	KUNIT_ASSERT_NE(rig->test, rig_is_locked(rig, hole - 1, 1), 0);
	err = rig_lock(rig, hole, SZ_4K);
	KUNIT_ASSERT_TRUE(rig->test, protects(rig, rig->chip->stored, middle(rig)));
	if (!err)
		KUNIT_ASSERT_TRUE(rig->test, protects(rig, rig->chip->status, middle(rig)));

	return ret ?: err;
}

/* Where the part has it, three quarters need CMP, and so a write of two registers. */
static int do_lock(struct rig *rig)
{
	u32 len = rig->chip->model->regs->cmp ? rig->size / 4 * 3 : rig->size;
	int ret = rig_lock(rig, rig->size - len, len);

	if (!ret) {
		KUNIT_ASSERT_TRUE(rig->test, protects(rig, rig->chip->stored, len));
		KUNIT_ASSERT_TRUE(rig->test, protects(rig, rig->chip->status, len));
	}
	return ret;
}

static int do_unlock(struct rig *rig)
{
	int ret = rig_unlock(rig, 0, rig->size);

	if (!ret) {
		KUNIT_ASSERT_TRUE(rig->test, protects(rig, rig->chip->stored, 0));
		KUNIT_ASSERT_TRUE(rig->test, protects(rig, rig->chip->status, 0));
	}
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

/* Only the stored range is set, as after a watchdog reset, and it has to survive. */
static int do_otp_lock(struct rig *rig)
{
	u32 bit = rig->chip->model->otp->lock[0];
	int ret = rig_otp_lock(rig, 0, rig->part->otp_len);

	if (!ret)
		KUNIT_ASSERT_TRUE(rig->test, rig->chip->stored & bit);

	KUNIT_ASSERT_TRUE(rig->test, protects(rig, rig->chip->stored, middle(rig)));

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

/* Which copies of the status protect the upper half when the call begins. */
#define STORED	BIT(0)
#define LIVE	BIT(1)

static const struct operation {
	const char *name;
	int (*run)(struct rig *rig);
	u32 every;		/* later operations only read a region, and get a sample */
	bool only_bus_errors;	/* as on stock, nothing checks the bytes that a read gives */
	u32 locked;
} operations[] = {
	{ "write", do_write, U32_MAX },
	{ "erase", do_erase, U32_MAX },
	{ "lock", do_lock, U32_MAX, false, STORED | LIVE },
	{ "unlock", do_unlock, U32_MAX, false, STORED | LIVE },
	{ "hole", do_hole, U32_MAX, false, STORED | LIVE },
	{ "query", do_is_locked, U32_MAX },
	{ "OTP write", do_otp_write, U32_MAX },
	{ "OTP erase", do_otp_erase, 45 },
	{ "OTP lock", do_otp_lock, U32_MAX, false, STORED },
	{ "OTP read", do_otp_read, 30, true },
	{ "read", do_read, U32_MAX, true },
	{ "reads during an erase", do_reads_during_erase, U32_MAX, true },
	{ "write beside an erase", do_write_beside_erase, U32_MAX, true },
	{ "read beside a write", do_read_beside_write, U32_MAX, true },
	{ "sleep", do_sleep, U32_MAX, true },
	{ "probe", do_probe, U32_MAX, true },
};

static u32 *countdown(struct rig *rig)
{
	struct gdsim_faults *f = &rig->sim->faults;
	u32 *countdowns[] = { &f->fail_op, &f->glitch_read, &f->away_op, &f->dip_op };

	return countdowns[fault->kind];
}

/* The driver forgets all that it knew when it finds other bits, here the whole chip and SRP0. */
static void start_with(struct rig *rig, u32 stored, u32 live)
{
	rig_set_status(rig, (stored & ~0x40fc) | 0xbc);
	KUNIT_ASSERT_GE(rig->test, rig_is_locked(rig, 0, 1), 0);
	rig_set_status(rig, stored);
	rig->chip->status = live;
	KUNIT_ASSERT_GE(rig->test, rig_is_locked(rig, 0, 1), 0);
}

static void expect_others_untouched(struct rig *rig)
{
	u32 top = rig->size - SZ_4K;

	KUNIT_ASSERT_TRUE(rig->test, rig_holds_fill(rig, 0, SZ_4K));
	KUNIT_ASSERT_TRUE(rig->test, rig_holds_fill(rig, top, SZ_4K));
	KUNIT_ASSERT_TRUE(rig->test, rig_holds_fill(rig, middle(rig) + SZ_4K, SZ_4K));
}

/* Returns false once the call has fewer than @step bus operations. */
static bool run_with_fault(struct rig *rig, const struct operation *op, u32 step)
{
	u32 clean = rig->chip->stored, half = rig_status_for(rig, middle(rig), middle(rig));
	struct kunit *test = rig->test;
	const char *obstacle;
	bool struck;
	int ret;

	rig_fill(rig, middle(rig) - SZ_8K, SZ_16K);
	memset(rig->chip->otp, 0xff, 512);
	if (op->locked)
		start_with(rig, clean | half, op->locked & LIVE ? clean | half : clean);

	rig->sim->faults.fail_late = fault->high;
	rig->sim->faults.glitch_value = fault->high ? 0xff : 0;
	*countdown(rig) = step;
	rig->faulty = true;
	ret = op->run(rig);
	struck = !*countdown(rig);
	*countdown(rig) = 0;

	KUNIT_ASSERT_TRUE_MSG(test, struck || !ret, "%s fails by itself: %d", op->name, ret);
	KUNIT_ASSERT_EQ_MSG(test, (rig->chip->stored | rig->chip->status) & rig->part->one_way, 0,
			    "%s, at %u", op->name, step);
	expect_others_untouched(rig);

	/* After a bus error the chip is bootable at once, and otherwise after the next call. */
	if (fault->kind != BUS_ERROR || op->run == do_sleep) {
		msleep(20);
		rig_is_locked(rig, 0, 1);
	}
	obstacle = gdsim_boot_obstacle(rig->sim);
	KUNIT_ASSERT_NULL_MSG(test, obstacle, "%s, at %u: %s", op->name, step, obstacle);

	rig_take_violations(rig);
	rig->faulty = false;
	if (op->locked)
		start_with(rig, clean, clean);
	if (op->run == do_probe) {
		rig_unbind(rig);
		rig_set_status(rig, clean);
		msleep(20);
		rig_boot(rig);
	}

	OK(rig, do_write(rig));
	return struck;
}

static void sweep(struct rig *rig)
{
	const struct operation *op;
	u32 step, steps = 0;

	/* A quick chip, so that the sweep spends its steps on commands and not on polls. */
	rig_rewire(rig, 4, 4, 50);
	rig->chip->time_percent = fault->slow ? 100 : 3;
	rig->sim->board.pull_up = fault->high;
	if (fault->slow)
		rig->sim->board.op_cost_ns =
			(rig->chip->model->limits->power_up_us + 10) * NSEC_PER_USEC;

	gd_extra_options.dpd = GD_DPD_SUSPEND;
	gd_extra_options.verify = fault->kind == DIP;
	rig_fill(rig, 0, SZ_4K);
	rig_fill(rig, rig->size - SZ_4K, SZ_4K);
	rig_boot(rig);

	for (op = operations; op < operations + ARRAY_SIZE(operations); op++) {
		if (op->only_bus_errors && fault->kind != BUS_ERROR)
			continue;
		if (strstarts(op->name, "OTP") && !rig->part->otp_regions)
			continue;

		for (step = 1; run_with_fault(rig, op, step); step += step < op->every ? 1 : 199)
			steps++;
	}

	KUNIT_EXPECT_GT(rig->test, steps, 100);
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
#define SWEEPS(name, ...)						\
	static const struct fault name##_fault = { __VA_ARGS__ };	\
	static void name(struct kunit *test)				\
	{								\
		rig_is_slow(test);					\
		fault = &name##_fault;					\
		sweep(rig_for_part(test));				\
	}								\
	static void name##_above_16_mib(struct kunit *test)		\
	{								\
		fault = &name##_fault;					\
		sweep(rig_with_banks(test));				\
	}

SWEEPS(operation_is_lost, BUS_ERROR)
SWEEPS(operation_arrives_but_fails, BUS_ERROR, true)
SWEEPS(status_reads_00, FALSE_STATUS)
SWEEPS(status_reads_ff, FALSE_STATUS, true)
SWEEPS(chip_is_away, AWAY)
SWEEPS(long_dip, DIP)
SWEEPS(short_dip_low, DIP, false, true)
SWEEPS(short_dip_high, DIP, true, true)

#define SWEEP_CASES(name) \
	PART_CASE(name), KUNIT_CASE_PARAM(name##_above_16_mib, banks_gen_params)

static struct kunit_case cases[] = {
	SWEEP_CASES(operation_is_lost),
	SWEEP_CASES(operation_arrives_but_fails),
	SWEEP_CASES(status_reads_00),
	SWEEP_CASES(status_reads_ff),
	SWEEP_CASES(chip_is_away),
	SWEEP_CASES(long_dip),
	SWEEP_CASES(short_dip_low),
	SWEEP_CASES(short_dip_high),
	{ }
};

static struct kunit_suite faults_suite = { .name = "gd-faults", .test_cases = cases };

kunit_test_suite(faults_suite);
