// SPDX-License-Identifier: GPL-2.0
/* Nobody waits for the whole of another's write or erase, and a read is never split. */
#include "rig.h"

#define US	NSEC_PER_USEC

static void read_beside_write(struct kunit *test)
{
	struct rig *rig = rig_booted(test);
	struct background *write = rig_start(rig, CALL_WRITE, 0, SZ_32K);
	u32 reads = 0;

	for (; !completion_done(&write->done); reads++) {
		KUNIT_ASSERT_LE(test, rig_timed_read(rig, SZ_32K, 256),
				3 * rig->part->page_us * US);
		fsleep(1 + rig_random(rig, 300));
	}

	OK(rig, rig_finish(rig, write));
	KUNIT_EXPECT_GT(test, reads, 30);
	KUNIT_EXPECT_MEMEQ(test, rig->chip->array, rig->data, SZ_32K);
}

/*
 * This reader never sleeps by itself, so only the core can make it give way.
 * It gets the flash for as long as the writer has had it.
 */
static void endless_reader_beside_write(struct kunit *test)
{
	struct rig *rig = rig_booted(test);
	struct background *write = rig_start(rig, CALL_WRITE, 0, SZ_32K);
	s64 page_ns = rig->part->page_us * US;

	while (!completion_done(&write->done)) {
		KUNIT_ASSERT_LE(test, rig_timed_read(rig, SZ_32K, 256), 3 * page_ns);
		cond_resched();
	}

	OK(rig, rig_finish(rig, write));
	KUNIT_EXPECT_LE(test, write->ns, 128 * (page_ns + 26 * US) * 22 / 10);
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
				2 * rig->part->block_us * US * 102 / 100);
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

/* It waits once, for up to two blocks or three pages, and then has the chip to itself. */
static void long_read_is_never_split(struct kunit *test)
{
	static const struct {
		enum call call;
		s64 wait_us;
	} others[] = {
		{ CALL_ERASE, 2 * 306000 },
		{ CALL_WRITE, 3 * 500 },
	};
	struct rig *rig = rig_new(test, "GD25LQ128D");
	struct background *other, *read;
	u32 i;

	gd_extra_options.erase_suspend = false;
	rig_fill(rig, 0, SZ_1M);
	rig_boot(rig);
	for (i = 0; i < ARRAY_SIZE(others); i++) {
		other = rig_start(rig, others[i].call, SZ_4M, SZ_1M);
		read = rig_start(rig, CALL_READ, 0, SZ_1M);
		OK(rig, rig_join(read));

		/* 1 MiB on four lines at 80 MHz. */
		KUNIT_EXPECT_LE(test, read->ns, (others[i].wait_us + 26300) * US);
		KUNIT_EXPECT_MEMEQ(test, read->buf, rig->chip->array, SZ_1M);
		KUNIT_EXPECT_FALSE(test, completion_done(&other->done));
		OK(rig, rig_finish(rig, other));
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
	lock = rig_start(rig, CALL_LOCK, 0, SZ_1M);
	OK(rig, rig_join(erase));
	KUNIT_EXPECT_TRUE(test, rig_is_blank(rig, 0, SZ_1M));
	OK(rig, rig_finish(rig, lock));
	FAILS(rig, rig_write(rig, 0, 1), EROFS);
}

static struct kunit_case cases[] = {
	PART_CASE(read_beside_write),
	PART_CASE(endless_reader_beside_write),
	PART_CASE(write_beside_erase),
	KUNIT_CASE(erase_beside_write),
	KUNIT_CASE(long_read_is_never_split),
	KUNIT_CASE(long_requests_do_not_starve),
	KUNIT_CASE(lock_waits_for_the_request_under_it),
	{ }
};

static struct kunit_suite sharing_suite = { .name = "gd-sharing", .test_cases = cases };

kunit_test_suite(sharing_suite);
