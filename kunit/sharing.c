// SPDX-License-Identifier: GPL-2.0
/* Nobody waits for another's whole request. */
#include "rig.h"

#define US	NSEC_PER_USEC

static void read_beside_write(struct kunit *test)
{
	struct rig *rig = rig_booted(test);
	struct background *write = rig_start(rig, CALL_WRITE, 0, SZ_32K);
	u32 reads = 0;

	for (; !completion_done(&write->done); reads++) {
		KUNIT_ASSERT_LE(test, rig_timed_read(rig, SZ_32K, 256),
				rig->part->page_us * US * 13 / 10);
		fsleep(1 + rig_random(rig, 300));
	}

	OK(rig, rig_finish(rig, write));
	KUNIT_EXPECT_GT(test, reads, 30);
	KUNIT_EXPECT_MEMEQ(test, rig->chip->array, rig->data, SZ_32K);
}

static void write_beside_erase(struct kunit *test)
{
	static const u32 lens[] = { 1, SZ_8K, SZ_64K };
	struct rig *rig = rig_booted(test);
	struct background *erase;
	u32 i, addr = SZ_1M;

	if (rig->size < SZ_2M)
		kunit_skip(test, "too small");

	erase = rig_start_erase(rig, 0, SZ_1M);
	for (i = 0; i < ARRAY_SIZE(lens); i++, addr += SZ_64K) {
		s64 own_ns = DIV_ROUND_UP(lens[i], 256) * (rig->part->page_us + 45) * US;

		KUNIT_EXPECT_LE(test, rig_timed_write(rig, addr, lens[i]) - own_ns,
				rig->part->block_us * US * 105 / 100);
		KUNIT_EXPECT_FALSE(test, completion_done(&erase->done));
	}

	OK(rig, rig_finish(rig, erase));
	KUNIT_EXPECT_EQ(test, rig->chip->stats.opcodes[0x75] + rig->chip->stats.opcodes[0xb0], 0);
}

static void erase_beside_write(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25LQ128D");
	struct background *write, *erase;

	rig_boot(rig);
	write = rig_start(rig, CALL_WRITE, 0, SZ_1M);
	erase = rig_start(rig, CALL_ERASE, SZ_1M, SZ_4K);
	OK(rig, rig_join(erase));
	KUNIT_EXPECT_LT(test, erase->ns, 330 * NSEC_PER_MSEC);
	OK(rig, rig_finish(rig, write));
}

static void short_read_beside_long_read(struct kunit *test)
{
	static const u32 buses[][2] = { { 4, 80 }, { 1, 25 }, { 4, 120 } };
	struct rig *rig = rig_new(test, "GD25LQ128D");
	struct background *read;
	u32 i;

	rig_fill(rig, 0, SZ_1M);
	for (i = 0; i < ARRAY_SIZE(buses); i++) {
		/* 64 KiB of the long one, its own 256 bytes, and their commands. */
		u32 limit_us = (SZ_64K + 256) * 8 / buses[i][0] / buses[i][1] + 15;

		rig_rewire(rig, buses[i][0], buses[i][0], buses[i][1]);
		rig_boot(rig);
		read = rig_start(rig, CALL_READ, 0, SZ_1M);
		while (!completion_done(&read->done))
			KUNIT_ASSERT_LE(test, rig_timed_read(rig, 100, 256), limit_us * US);

		OK(rig, rig_finish(rig, read));
		KUNIT_EXPECT_MEMEQ(test, read->buf, rig->chip->array, SZ_1M);
	}
}

/* Runs two writers and a reader without a pause, until @work is done or @limit_ns is over. */
static void compete(struct rig *rig, struct background *work, s64 limit_ns)
{
	ktime_t end = ktime_add_ns(ktime_get(), limit_ns);
	struct background *writes[2] = { };
	u32 i;

	while (!completion_done(&work->done) && ktime_before(ktime_get(), end)) {
		for (i = 0; i < ARRAY_SIZE(writes); i++)
			if (!writes[i] || completion_done(&writes[i]->done))
				writes[i] = rig_start(rig, CALL_WRITE, SZ_8M + i * SZ_64K, SZ_4K);

		rig_timed_read(rig, SZ_4M, SZ_4K);
	}

	for (i = 0; i < ARRAY_SIZE(writes); i++)
		OK(rig, rig_join(writes[i]));

	OK(rig, rig_finish(rig, work));
}

/*
 * Reads and writes may each take as long as the request itself, however many of them wait.
 * A request that starves ends only after they have given up, and so misses the limit.
 */
static void long_requests_do_not_starve(struct kunit *test)
{
	static const struct {
		enum call call;
		u32 len;
		s64 own_us;
	} works[] = {
		{ CALL_READ, SZ_1M, 26214 },
		{ CALL_WRITE, SZ_64K, 256 * 526 },
		{ CALL_ERASE, SZ_128K, 2 * 300000 },
	};
	struct rig *rig = rig_new(test, "GD25LQ128D");
	u32 i;

	rig_boot(rig);
	for (i = 0; i < ARRAY_SIZE(works); i++) {
		struct background *work = rig_start(rig, works[i].call, 0, works[i].len);
		s64 limit_ns = 3 * works[i].own_us * US;

		compete(rig, work, 2 * limit_ns);
		KUNIT_EXPECT_LE(test, work->ns, limit_ns);
	}
}

static void lock_waits_for_the_request_under_it(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25LQ128D");
	struct background *erase, *lock;

	rig_boot(rig);
	rig_fill(rig, 0, SZ_1M);
	erase = rig_start_erase(rig, 0, SZ_1M);

	/* Elsewhere, it goes between two blocks. */
	OK(rig, mtd_lock(rig->mtd, SZ_8M, SZ_8M));
	OK(rig, mtd_unlock(rig->mtd, SZ_8M, SZ_8M));
	KUNIT_EXPECT_FALSE(test, completion_done(&erase->done));

	lock = rig_start(rig, CALL_LOCK, 0, SZ_1M);
	OK(rig, rig_join(erase));
	KUNIT_EXPECT_TRUE(test, rig_is_blank(rig, 0, SZ_1M));
	OK(rig, rig_finish(rig, lock));
	FAILS(rig, rig_write(rig, 0, 1), EROFS);
}

static void requests_for_the_same_bytes_keep_their_order(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25LQ128D");
	struct background *erase;

	rig_boot(rig);
	erase = rig_start_erase(rig, 0, SZ_256K);
	rig_timed_write(rig, SZ_256K - 256, 256);
	OK(rig, rig_finish(rig, erase));
	KUNIT_EXPECT_MEMEQ(test, rig->chip->array + SZ_256K - 256, rig->data, 256);
}

static struct kunit_case cases[] = {
	PART_CASE(read_beside_write),
	PART_CASE(write_beside_erase),
	KUNIT_CASE(erase_beside_write),
	KUNIT_CASE(short_read_beside_long_read),
	KUNIT_CASE(long_requests_do_not_starve),
	KUNIT_CASE(lock_waits_for_the_request_under_it),
	KUNIT_CASE(requests_for_the_same_bytes_keep_their_order),
	{ }
};

static struct kunit_suite sharing_suite = { .name = "gd-sharing", .test_cases = cases };

kunit_test_suite(sharing_suite);
