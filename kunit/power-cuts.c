// SPDX-License-Identifier: GPL-2.0
/* Power cuts at seeded points: 32 in each kind of operation, for each part. */
#include "rig.h"

/* The driver waits about 2 s for each chip that has died, and KUnit gives a case 300 s. */
#define CUTS	32
#define WINDOW	SZ_64K

enum { PROGRAM, ERASE, ERASE_UNDER_READS, ERASE_UNDER_WRITES, LOCK, OTP_WRITE, OTP_ERASE };

/* The cells that the operations use, as they were before the one in flight. */
struct snapshot {
	u8 array[WINDOW];
	u8 otp[GDSIM_OTP_SIZE];
	u32 stored;
};

/* @done bytes from @addr are as @want (or blank), the rest of @len is anything. */
static void expect_cells(struct rig *rig, const u8 *now, const u8 *before, u32 size,
			 struct span span, u32 done, const u8 *want)
{
	u32 end = span.start + span.len;

	KUNIT_ASSERT_MEMEQ(rig->test, now, before, span.start);
	KUNIT_ASSERT_MEMEQ(rig->test, now + end, before + end, size - end);
	if (want)
		KUNIT_ASSERT_MEMEQ(rig->test, now + span.start, want, done);
	else
		KUNIT_ASSERT_NULL(rig->test, memchr_inv(now + span.start, 0xff, done));
}

/* After an error, the bytes that a write counts end with the page that has failed. */
static size_t sound_bytes(u32 addr, size_t counted)
{
	return counted ? max(round_down(addr + (u32)counted - 1, 256), addr) - addr : 0;
}

static int erase_under_reads(struct rig *rig, u32 base, struct span span)
{
	struct background *erase = rig_start_erase(rig, base + span.start, span.len);
	u32 addr = base + WINDOW - 256;
	size_t retlen;

	while (!completion_done(&erase->done) &&
	       !mtd_read(rig->mtd, addr, 256, &retlen, rig->buf)) {
		KUNIT_ASSERT_MEMEQ(rig->test, rig->buf, rig->chip->array + addr, 256);
		fsleep(1000);
	}

	return rig_finish(rig, erase);
}

/* Its own cells lie just past the window. */
static int erase_under_writes(struct rig *rig, u32 base, struct span span)
{
	u32 addr = (base + WINDOW) % rig->size;
	struct background *erase;
	size_t done;
	int ret;

	/* The smallest part has no room past the window. */
	if (!addr)
		return rig_erase(rig, base + span.start, span.len);

	erase = rig_start_erase(rig, base + span.start, span.len);
	ret = mtd_write(rig->mtd, addr, SZ_4K, &done, rig->data);
	rig_finish(rig, erase);
	KUNIT_ASSERT_TRUE(rig->test, rig->sim->cut || !ret);
	if (ret)
		done = sound_bytes(addr, done);
	KUNIT_ASSERT_MEMEQ(rig->test, rig->chip->array + addr, rig->data, done);
	memset(rig->chip->array + addr, 0xff, SZ_4K);
	return erase->ret;
}

/* Runs one operation into the cut, and returns whether that came in time. */
static bool cut_during(struct rig *rig, struct snapshot *snap, u32 kind)
{
	static const enum gdsim_work lasts[] = {
		GDSIM_PROGRAM, GDSIM_ERASE_4K, GDSIM_ERASE_4K, GDSIM_ERASE_4K, GDSIM_WRITE_STATUS,
		GDSIM_PROGRAM, GDSIM_ERASE_4K,
	};
	u32 base = rig->size > SZ_16M ? SZ_16M - WINDOW / 2 : 0, may_change = 0;
	u32 us = rig->chip->model->times->typical_us[lasts[kind]];
	struct span array = { }, otp = { };
	u8 *cells = rig->chip->array + base;
	size_t done = 0;
	bool cut;
	int ret;

	rig_fill(rig, base, WINDOW);
	memcpy(rig->chip->otp, rig->data + 1, GDSIM_OTP_SIZE);
	if (kind == PROGRAM) {
		array = (struct span){ rig_random(rig, WINDOW - 1000), 1 + rig_random(rig, 1000) };
		memset(cells + array.start, 0xff, array.len);
	} else if (kind <= ERASE_UNDER_WRITES) {
		array.start = rig_random(rig, 12) * SZ_4K;
		array.len = (1 + rig_random(rig, 3)) * SZ_4K;
	} else if (kind == OTP_WRITE) {
		otp = (struct span){ rig_random(rig, 200), 300 };
		memset(rig->chip->otp + otp.start, 0xff, otp.len);
	} else if (kind == OTP_ERASE) {
		otp.len = rig->part->otp_len;
	}
	memcpy(snap->array, cells, WINDOW);
	memcpy(snap->otp, rig->chip->otp, GDSIM_OTP_SIZE);
	snap->stored = rig->chip->stored;

	rig->faulty = true;
	if (rig_random(rig, 3))
		rig->sim->faults.cut_time = ktime_get_ns() + rig_random(rig, 1500 * us);
	else
		rig->sim->faults.cut_op = 1 + rig_random(rig, 50);

	if (kind == PROGRAM)
		ret = mtd_write(rig->mtd, base + array.start, array.len, &done, rig->data);
	else if (kind == ERASE)
		ret = rig_erase(rig, base + array.start, array.len);
	else if (kind == ERASE_UNDER_READS)
		ret = erase_under_reads(rig, base, array);
	else if (kind == ERASE_UNDER_WRITES)
		ret = erase_under_writes(rig, base, array);
	else if (kind == OTP_WRITE)
		ret = rig_otp_write(rig, otp.start, otp.len);
	else if (kind == OTP_ERASE)
		ret = rig_otp_erase(rig, 0, otp.len);
	else
		ret = rig_lock(rig, rig->size / 2, rig->size / 2);

	cut = rig->sim->cut;
	rig->sim->faults = (struct gdsim_faults){ };
	KUNIT_ASSERT_TRUE(rig->test, cut || !ret);
	done = ret ? sound_bytes(base + array.start, done) : array.len + otp.len;

	/* The system has lost its power too, so no shutdown hook reaches the chip. */
	gdsim_power(rig->sim, false);
	rig->sim->cut = true;
	rig_detach(rig);
	gdsim_power(rig->sim, true);

	expect_cells(rig, cells, snap->array, WINDOW, array, array.len ? done : 0,
		     kind == PROGRAM ? rig->data : NULL);
	expect_cells(rig, rig->chip->otp, snap->otp, GDSIM_OTP_SIZE, otp, otp.len ? done : 0,
		     kind == OTP_WRITE ? rig->data : NULL);
	if (kind == LOCK)
		may_change = 0xfc;
	if (kind == LOCK && !ret)
		KUNIT_ASSERT_EQ(rig->test, rig_table_range(rig, rig->chip->stored).len,
				rig->size / 2);
	KUNIT_ASSERT_EQ(rig->test, (rig->chip->stored ^ snap->stored) & ~may_change, 0);

	rig->faulty = false;
	rig_boot(rig);
	OK(rig, rig_unlock(rig, 0, rig->size));
	OK(rig, rig_read(rig, base, WINDOW));
	KUNIT_ASSERT_MEMEQ(rig->test, rig->buf, cells, WINDOW);
	return cut;
}

/* Whatever a call has acknowledged survives, and nothing outside its request changes. */
static void cut_many_times(struct kunit *test, u32 kind)
{
	struct snapshot *snap = kunit_kmalloc(test, sizeof(*snap), GFP_KERNEL);
	u32 round, cuts = 0;
	struct rig *rig;

	rig_is_slow(test);
	if (kind >= OTP_WRITE)
		rig_needs_otp(test);

	KUNIT_ASSERT_NOT_NULL(test, snap);
	rig = rig_booted(test);
	for (round = 0; cuts < CUTS; round++) {
		KUNIT_ASSERT_LT(test, round, 4 * CUTS);
		gd_options.addressing = round % 3;
		cuts += cut_during(rig, snap, kind);
	}

	KUNIT_EXPECT_TRUE(test, rig_is_blank(rig, WINDOW, min_t(u32, rig->size - WINDOW, SZ_1M)));
}

static void cut_in_a_program(struct kunit *test)
{
	cut_many_times(test, PROGRAM);
}

static void cut_in_an_erase(struct kunit *test)
{
	cut_many_times(test, ERASE);
}

static void cut_in_an_erase_under_reads(struct kunit *test)
{
	cut_many_times(test, ERASE_UNDER_READS);
}

static void cut_in_an_erase_under_writes(struct kunit *test)
{
	cut_many_times(test, ERASE_UNDER_WRITES);
}

static void cut_in_a_lock(struct kunit *test)
{
	cut_many_times(test, LOCK);
}

static void cut_in_an_otp_write(struct kunit *test)
{
	cut_many_times(test, OTP_WRITE);
}

static void cut_in_an_otp_erase(struct kunit *test)
{
	cut_many_times(test, OTP_ERASE);
}

static struct kunit_case cases[] = {
	PART_CASE(cut_in_a_program),
	PART_CASE(cut_in_an_erase),
	PART_CASE(cut_in_an_erase_under_reads),
	PART_CASE(cut_in_an_erase_under_writes),
	PART_CASE(cut_in_a_lock),
	PART_CASE(cut_in_an_otp_write),
	PART_CASE(cut_in_an_otp_erase),
	{ }
};

static struct kunit_suite power_cuts_suite = { .name = "gd-power-cuts", .test_cases = cases };

kunit_test_suite(power_cuts_suite);
