// SPDX-License-Identifier: GPL-2.0
/* Controllers and buses as they really are. */
#include "rig.h"

static void quad_program_needs_the_users_word(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);

	/* The core programs GD25Q256E on four lines too, so such a board has one line out. */
	if (rig->size > SZ_16M)
		rig->sim->board.tx_width = 1;

	/* Such a controller garbles 77h too, which is all ones and so does no harm. */
	rig->sim->habits.program_on_one_line = 1;
	KUNIT_ASSERT_TRUE(test, rig_try_boot(rig));
	KUNIT_EXPECT_EQ(test, rig_take_violations(rig), rig->chip->stats.opcodes[0x77]);
	rig_round_trip(rig, 100, 1000);
}

static s64 timed_probe_us(struct rig *rig, bool works)
{
	ktime_t start = ktime_get();

	KUNIT_EXPECT_EQ(rig->test, rig_try_boot(rig), works);
	rig_take_violations(rig);
	return ktime_us_delta(ktime_get(), start);
}

static void sleeping_chip_probes_at_once(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);
	u32 variant;

	rig_needs_extras(test);
	for (variant = 0; variant < 4; variant++) {
		rig_detach(rig);
		rig->sim->habits.opcode_on_one_line = variant & 1;
		rig->sim->board.bus_keeper = variant >> 1;
		OK(rig, gdsim_enter(rig->sim, "deep-power-down"));
		KUNIT_EXPECT_LT(test, timed_probe_us(rig, true), 30000);
		KUNIT_ASSERT_TRUE(test, rig->nor && rig_is_ours(rig));
	}
}

static void dead_bus_fails_at_once(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25LQ128D");
	u32 value;

	gdsim_power(rig->sim, false);
	rig->sim->board.bus_keeper = 1;
	for (value = 0; value < 16; value++) {
		rig->sim->last_levels = value;
		KUNIT_EXPECT_LT(test, timed_probe_us(rig, false), 1000);
	}

	rig->sim->board.bus_stuck = 1;
	for (value = 0; value < 256; value++) {
		rig->sim->board.stuck_value = value;
		KUNIT_EXPECT_LT_MSG(test, timed_probe_us(rig, false), 1000, "%02x", value);
	}
}

static void recovery_stops_at_the_first_id(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q256E");
	u64 *opcodes = rig->chip->stats.opcodes;

	rig_needs_extras(test);
	/* With HOLD/RST set and QE clear, a four-line 05h would reset the chip. */
	rig_set_status(rig, BIT(23));
	rig_fill(rig, SZ_32M - SZ_4K, SZ_4K);
	OK(rig, gdsim_enter(rig->sim, "erasing"));
	KUNIT_EXPECT_GE(test, timed_probe_us(rig, true), 30000);
	KUNIT_EXPECT_TRUE(test, rig_is_blank(rig, SZ_32M - SZ_4K, SZ_4K));

	rig_detach(rig);
	opcodes[0xab] = 0;
	OK(rig, gdsim_enter(rig->sim, "continuous-dual"));
	timed_probe_us(rig, true);
	KUNIT_EXPECT_EQ(test, opcodes[0xab], 0);
}

/* No maker has this ID, but SFDP says that the chip is listening. */
static void chip_with_sfdp_gets_no_recovery(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25LQ128D");

	rig->chip->jedec_id = 0xe0f1f2;

	/*
	 * Linux 6.1 has no generic driver for such a chip. There the probe fails, and only
	 * the extras ask for SFDP, to find out whether the chip needs recovery.
	 */
	if (rig_try_boot(rig) || HAS_EXTRAS)
		KUNIT_EXPECT_GT(test, rig->chip->stats.opcodes[0x5a], 0);
	KUNIT_EXPECT_EQ(test, rig->chip->stats.opcodes[0xab] + rig->chip->stats.opcodes[0xff], 0);
}

static void expect_true_or_no_id(struct rig *rig)
{
	size_t retlen;

	if (!mtd_read_fact_prot_reg(rig->mtd, 0, 16, &retlen, rig->buf)) {
		KUNIT_EXPECT_EQ(rig->test, retlen, rig->part->uid_len);
		KUNIT_EXPECT_MEMEQ(rig->test, rig->buf, rig->chip->unique_id, retlen);
	}
}

/* The array is blank at the probe, so that comparing with it would show nothing. */
static void otp_is_true_beside_a_window(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);

	rig_needs_otp(test);
	rig->sim->habits.read_window = 1;
	rig_boot(rig);
	rig_fill(rig, 0, SZ_16K);
	OK(rig, rig_otp_write(rig, 0, 300));
	KUNIT_EXPECT_MEMEQ(test, rig->chip->otp, rig->data, 300);
	OK(rig, rig_otp_read(rig, 0, 300));
	KUNIT_EXPECT_MEMEQ(test, rig->buf, rig->data, 300);
	expect_true_or_no_id(rig);
}

static void split_id_is_true_or_withheld(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);
	u32 variant;

	rig_needs_otp(test);
	for (variant = 0; variant < 4; variant++) {
		rig_detach(rig);
		rig->sim->habits.split_reads = variant & 1 ? 8 : 4;
		rig->sim->board.pull_up = variant >> 1;
		timed_probe_us(rig, true);
		expect_true_or_no_id(rig);
		OK(rig, rig_otp_write(rig, 0, 300));
	}
}

static void splits_keep_the_alignment(struct kunit *test)
{
	static const u32 lens[] = { SZ_8K, 1024 + 1, 1024 + 3, 10496 + 2, SZ_32K + 1 };
	struct rig *rig = rig_new(test, "GD25LQ128D");
	struct background *erase;
	u32 i;

	rig_rewire(rig, 4, 4, 25);
	rig->sim->habits.unaligned_on_one_line = 1;
	rig_boot(rig);
	rig_fill(rig, 0, SZ_256K);
	erase = rig_start_erase(rig, SZ_128K, SZ_64K);
	for (i = 0; i < ARRAY_SIZE(lens); i++)
		rig_timed_read(rig, 4, lens[i]);

	rig_timed_read(rig, SZ_128K - 4, 6);
	OK(rig, rig_finish(rig, erase));
	for (i = 0; i < ARRAY_SIZE(lens); i++)
		rig_timed_read(rig, 4, lens[i]);
}

static void work_without(struct rig *rig, u8 opcode)
{
	struct kunit *test = rig->test;
	u32 addr = rig->size - SZ_64K;
	struct background *erase;

	KUNIT_ASSERT_TRUE_MSG(test, rig_try_boot(rig), "without %02Xh", opcode);
	KUNIT_ASSERT_TRUE_MSG(test, rig_is_ours(rig), "without %02Xh", opcode);
	rig_round_trip(rig, addr, 1000);

	rig_fill(rig, addr, SZ_64K);
	erase = rig_start_erase(rig, addr + SZ_32K, SZ_32K);
	rig_timed_read(rig, addr, 256);
	OK(rig, rig_finish(rig, erase));
	KUNIT_ASSERT_TRUE(test, rig_is_blank(rig, addr + SZ_32K, SZ_32K));

	OK(rig, rig_lock(rig, 0, rig->size));
	FAILS(rig, rig_write(rig, addr, 1), EROFS);
	OK(rig, rig_unlock(rig, 0, rig->size));
	OK(rig, mtd_suspend(rig->mtd));
	mtd_resume(rig->mtd);
	rig_round_trip(rig, addr, 1000);
	expect_true_or_no_id(rig);
	rig_unbind(rig);
}

static void refused_opcode_costs_its_feature_alone(struct kunit *test)
{
	static const u8 opcodes[] = {
		0x11, 0x42, 0x44, 0x48, 0x4b, 0x50, 0x52, 0x5c, 0x66, 0x75, 0x77, 0x7a, 0x99, 0xa3,
		0xab, 0xb0, 0xb7, 0xb9, 0xc0, 0xc5, 0xe9,
	};
	struct rig *rig = rig_for_part(test);
	u32 i;

	rig_is_slow(test);
	gd_extra_options.dpd = GD_DPD_SUSPEND;
	for (i = 0; i < 2 * ARRAY_SIZE(opcodes); i++) {
		u8 opcode = opcodes[i / 2];
		bool late = i & 1;

		/* A controller that sends a suspend is taken at its word for the resume. */
		if (late && opcode == 0x7a)
			continue;

		/* Without A3h, a clock that needs it is the board's own risk, as on stock. */
		rig_rewire(rig, 4, 4, opcode == 0xa3 ? 60 : 80);
		rig->sim->habits = (struct gdsim_habits){ .refuses_late = late };
		__set_bit(opcode, rig->sim->habits.refused);
		rig_set_status(rig, 0);
		work_without(rig, opcode);
	}
}

static void refused_register_leaves_the_chip_to_the_core(struct kunit *test)
{
	static const struct {
		const char *part;
		u8 opcode;
		enum gd_addressing addressing;
	} boards[] = {
		{ "GD25LQ128D", 0x35 }, { "GD25Q256E", 0x15 }, { "GD25Q256E", 0xc8 },
		{ "GD25Q256E", 0xb7, GD_ADDR_MODE }, { "GD25Q256E", 0xc5, GD_ADDR_EAR },
		{ "GM25VQ64C", 0x95 },
	};
	int i;

	for (i = 0; i < ARRAY_SIZE(boards); i++) {
		struct rig *rig = rig_new(test, boards[i].part);

		rig_rewire(rig, 1, 1, 50);
		gd_options.addressing = boards[i].addressing;
		__set_bit(boards[i].opcode, rig->sim->habits.refused);
		rig_boot(rig);
		KUNIT_EXPECT_FALSE_MSG(test, rig_is_ours(rig), "board %d", i);
		rig_round_trip(rig, rig->size - 1000, 1000);
	}
}

/*
 * A chip whose 4-byte addresses overwrite EAR needs C5h to put EAR back. Where C5h reports
 * success and does nothing, only the core can drive such a chip.
 */
static void dropped_register_data_costs_no_access(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q256E");
	u32 sets_ear;

	for (sets_ear = 0; sets_ear < 2; sets_ear++) {
		rig_rewire(rig, 1, 1, 50);
		rig->sim->habits.drops_register_data = 1;
		rig->chip->readings.address_sets_ear = sets_ear;
		KUNIT_ASSERT_TRUE(test, rig_try_boot(rig));
		rig_take_violations(rig);
		KUNIT_EXPECT_EQ(test, rig_is_ours(rig), !sets_ear);
		KUNIT_EXPECT_EQ(test, rig->chip->modes.ear, 0);

		/* The core leaves EAR as the last address has set it, which the rig objects to. */
		rig->faulty = sets_ear;
		rig_round_trip(rig, SZ_16M + 100, 1000);
		rig_round_trip(rig, 100, 1000);
	}
}

static void opcode_is_sent_again_after_a_spell_of_refusals(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q32E");

	rig->sim->habits.refuses_late = 1;
	rig_boot(rig);
	__set_bit(0x20, rig->sim->habits.refused);
	FAILS(rig, rig_erase(rig, 0, SZ_4K), EOPNOTSUPP);
	__clear_bit(0x20, rig->sim->habits.refused);
	rig_round_trip(rig, 100, 1000);
}

/* The calibration takes longer than the 100 ms after which an idle chip is put to sleep. */
static void chip_stays_awake_through_a_calibration(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25LQ128D");

	rig_needs_extras(test);
	gd_extra_options.dpd = GD_DPD_IDLE;
	rig->sim->habits.calibration_ms = 300;
	KUNIT_ASSERT_TRUE(test, rig_try_boot(rig));
	KUNIT_ASSERT_FALSE(test, rig->sim->miscalibrated);
	msleep(1000);
	KUNIT_EXPECT_TRUE(test, rig->chip->modes.asleep);
}

static struct kunit_case cases[] = {
	PART_CASE(quad_program_needs_the_users_word),
	PART_CASE(sleeping_chip_probes_at_once),
	KUNIT_CASE(dead_bus_fails_at_once),
	KUNIT_CASE(recovery_stops_at_the_first_id),
	KUNIT_CASE(chip_with_sfdp_gets_no_recovery),
	PART_CASE(otp_is_true_beside_a_window),
	PART_CASE(split_id_is_true_or_withheld),
	KUNIT_CASE(splits_keep_the_alignment),
	PART_CASE(refused_opcode_costs_its_feature_alone),
	KUNIT_CASE(refused_register_leaves_the_chip_to_the_core),
	KUNIT_CASE(dropped_register_data_costs_no_access),
	KUNIT_CASE(opcode_is_sent_again_after_a_spell_of_refusals),
	KUNIT_CASE(chip_stays_awake_through_a_calibration),
	{ }
};

static struct kunit_suite controllers_suite = { .name = "gd-controllers", .test_cases = cases };

kunit_test_suite(controllers_suite);
