// SPDX-License-Identifier: GPL-2.0
/* gd_verify: reading back every program and erase. */
#include "rig.h"

static struct rig *rig_verifying(struct kunit *test)
{
	struct rig *rig = rig_booted(test);

	gd_extra_options.verify = true;
	return rig;
}

static void worn_cell_fails_a_program(struct kunit *test)
{
	static const u32 worn[] = { 3, 255, 256, 4099, 9002 };
	struct rig *rig = rig_verifying(test);
	size_t retlen;
	u32 i;

	for (i = 0; i < ARRAY_SIZE(worn); i++) {
		rig->chip->worn = (struct gdsim_wear){ worn[i], 1, 1 };
		memset(rig->chip->array, 0xff, SZ_16K);
		rig->data[worn[i] - 3] |= 1;
		OK(rig, rig_write(rig, 3, 9000));

		rig->data[worn[i] - 3] &= ~1;
		FAILS(rig, rig_call(rig, mtd_write(rig->mtd, 3, 9000, &retlen, rig->data)), EIO);
		KUNIT_EXPECT_EQ_MSG(test, retlen, 9000, "all of it is no longer blank");
	}

	gd_extra_options.verify = false;
	OK(rig, rig_write(rig, 3, 9000));
}

static void worn_cell_fails_an_erase(struct kunit *test)
{
	struct rig *rig = rig_verifying(test);

	rig->chip->worn = (struct gdsim_wear){ SZ_64K - 1, 1, 0 };
	OK(rig, rig_erase(rig, 0, SZ_64K - SZ_4K));
	FAILS(rig, rig_erase(rig, 0, SZ_64K), EIO);

	gd_extra_options.verify = false;
	OK(rig, rig_erase(rig, 0, SZ_64K));
}

static void programming_over_zeros_is_legal(struct kunit *test)
{
	struct rig *rig = rig_verifying(test);

	rig_fill(rig, SZ_4K, SZ_4K);
	OK(rig, rig_write(rig, SZ_4K + 1, 3000));
	memset(rig->data, 0, 1000);
	OK(rig, rig_write(rig, SZ_4K, 1000));
	KUNIT_EXPECT_NULL(test, memchr_inv(rig->chip->array + SZ_4K, 0, 1000));
}

/* Lines that are pulled down read as an idle chip, and as cells that took any program. */
static void chip_without_power_fails(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);
	struct background *work;
	u32 variant;

	gd_extra_options.verify = true;
	rig_rewire(rig, 4, 4, 50);
	rig->sim->board.pull_up = 0;
	rig_boot(rig);
	memset(rig->data, 0xcc, 256);
	for (variant = 0; variant < 2; variant++) {
		rig->chip->stuck = 1;
		work = rig_start(rig, variant ? CALL_ERASE : CALL_WRITE, 0, variant ? SZ_4K : 256);
		while (!rig->chip->running.valid)
			fsleep(100);

		gdsim_power(rig->sim, false);
		FAILS(rig, rig_join(work), EIO);
		rig->chip->stuck = 0;
		gdsim_power(rig->sim, true);
		rig_take_violations(rig);
		rig_round_trip(rig, 0, 256);
	}
}

static void flagged_failure_counts_its_page(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q256E");
	size_t retlen;

	gd_extra_options.verify = true;
	rig_boot(rig);
	rig->chip->fail_job = 1;
	FAILS(rig, mtd_write(rig->mtd, 0, 1000, &retlen, rig->data), EIO);
	KUNIT_EXPECT_EQ(test, retlen, 256);
}

static void works_on_awkward_buses(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q256E");
	u32 variant;

	gd_extra_options.verify = true;
	for (variant = 0; variant < 4; variant++) {
		rig_detach(rig);
		gd_options.addressing = variant % 3;
		rig->sim->habits.unaligned_on_one_line = variant == 3;
		rig_boot(rig);
		OK(rig, rig_erase(rig, SZ_16M - SZ_4K, SZ_8K));
		OK(rig, rig_write(rig, SZ_16M - 1001, 2003));
		OK(rig, rig_write(rig, SZ_16M + 2001, 1));
	}
}

static s64 time_of(struct kunit *test, u32 op_cost_ns, bool verify, enum call call, u32 len)
{
	struct rig *rig = rig_new(test, "GD25LE40C");
	ktime_t start;

	rig->sim->board.op_cost_ns = op_cost_ns;
	rig_fill(rig, SZ_64K, SZ_64K);
	rig_boot(rig);
	gd_extra_options.verify = verify;

	/*
	 * The caller subtracts two runs to find the time of one read. The delay between the end
	 * of a job and the poll that sees the end varies by more than that time. So make the chip
	 * fast enough that a page is done before the first poll, and an erase before the second.
	 */
	rig->chip->time_percent = call == CALL_ERASE ? 1 : 0;
	OK(rig, rig_read(rig, SZ_64K, 16));

	start = ktime_get();
	if (call == CALL_READ)
		OK(rig, rig_read(rig, SZ_64K, len));
	else if (call == CALL_WRITE)
		OK(rig, rig_write(rig, 0, len));
	else
		OK(rig, rig_erase(rig, 0, len));

	KUNIT_EXPECT_EQ(test, rig->chip->stats.opcodes[0xeb] > 1, verify || call == CALL_READ);
	return ktime_get() - start;
}

static void costs_the_time_of_a_read(struct kunit *test)
{
	static const u32 costs_ns[] = { 2000, 100000 }, lens[] = { 256, SZ_4K, SZ_64K };
	enum call call;
	u32 i;

	for (i = 0; i < ARRAY_SIZE(costs_ns) * ARRAY_SIZE(lens); i++) {
		u32 cost = costs_ns[i % ARRAY_SIZE(costs_ns)], len = lens[i / ARRAY_SIZE(costs_ns)];
		s64 read_ns = time_of(test, cost, false, CALL_READ, len);

		for (call = CALL_WRITE; call <= (len < SZ_4K ? CALL_WRITE : CALL_ERASE); call++) {
			s64 ns = time_of(test, cost, true, call, len);

			ns -= time_of(test, cost, false, call, len);
			kunit_info(test, "%u bytes, %u ns an operation: %lld ns, a read %lld\n",
				   len, cost, ns, read_ns);
			/* It reads 4 KiB with each operation. */
			KUNIT_EXPECT_LE(test, 10 * ns, 11 * (read_ns + len / SZ_4K * cost));
		}
	}
}

static struct kunit_case cases[] = {
	PART_CASE(worn_cell_fails_a_program),
	PART_CASE(worn_cell_fails_an_erase),
	PART_CASE(programming_over_zeros_is_legal),
	PART_CASE(chip_without_power_fails),
	KUNIT_CASE(flagged_failure_counts_its_page),
	KUNIT_CASE(works_on_awkward_buses),
	KUNIT_CASE(costs_the_time_of_a_read),
	{ }
};

static struct kunit_suite verify_suite = { .name = "gd-verify", .test_cases = cases };

kunit_test_suite(verify_suite);
