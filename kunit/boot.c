// SPDX-License-Identifier: GPL-2.0
/* Probing from any state, handing the chip over, and power management. */
#include <linux/spi/spi.h>

#include "rig.h"

static const char * const states[][3] = {
	{ "deep-power-down" }, { "write-enabled" }, { "wrap" },
	{ "continuous-dual" }, { "continuous-quad" }, { "continuous-word" },
	{ "otp-mode" }, { "4-byte" }, { "ear" }, { "other-dummy" }, { "qpi" },
	{ "erasing" }, { "erase-suspended" }, { "program-suspended" },
	{ "qpi", "deep-power-down" }, { "qpi", "continuous-quad" }, { "qpi", "other-dummy" },
	{ "qpi", "erasing" }, { "qpi", "erase-suspended" }, { "qpi", "otp-mode", "write-enabled" },
	{ "4-byte", "continuous-dual" }, { "4-byte", "continuous-quad", "wrap" },
	{ "4-byte", "ear", "erase-suspended" }, { "otp-mode", "deep-power-down" },
	{ "failed" }, { "erase-suspended", "continuous-quad" },
};

static bool enter_all(struct rig *rig, const char * const *names)
{
	int i, ret = 0;

	for (i = 0; i < 3 && names[i] && !ret; i++)
		ret = gdsim_enter(rig->sim, names[i]);

	KUNIT_ASSERT_TRUE(rig->test, !ret || ret == -EOPNOTSUPP);
	return !ret;
}

static void boot_from(struct rig *rig, const char * const *state, bool quad)
{
	u32 tail = rig->size - SZ_4K, len = 0, stored;
	struct kunit *test = rig->test;
	bool program;

	rig_rewire(rig, quad ? 4 : 1, quad ? 4 : 1, 80);
	rig_set_status(rig, quad ? rig->part->qe : 0);
	rig_power_cycle(rig);
	rig_fill(rig, tail, SZ_4K);
	if (!enter_all(rig, state))
		return;

	/* A chip that is busy in QPI can only be asked on four lines. */
	if (!quad && rig->chip->modes.qpi && (rig->chip->running.valid || rig->chip->modes.asleep))
		return;

	/* Only EBh wraps, so on a bus without it the mode is left alone, as on stock. */
	if (!quad && rig->chip->modes.wrap)
		return;

	/* Only the extras get an ID out of a chip that gives none. */
	if (!HAS_EXTRAS && (rig->chip->modes.qpi || rig->chip->modes.asleep ||
			    rig->chip->modes.continuous || rig->chip->running.valid))
		return;

	program = rig->chip->suspended.valid && rig->chip->suspended.kind == GDSIM_PROGRAM;
	if (rig->chip->running.valid || rig->chip->suspended.valid)
		len = program ? 256 : SZ_4K;
	stored = rig->chip->stored;
	rig->chip->stats.opcodes[0x99] = 0;

	/* Finding out takes commands that the chip ignores. */
	KUNIT_ASSERT_TRUE_MSG(test, rig_try_boot(rig), "%s, %s", state[0], state[1] ?: "");
	rig_take_violations(rig);
	KUNIT_ASSERT_TRUE_MSG(test, rig_is_ours(rig), "%s", state[0]);
	KUNIT_ASSERT_EQ(test, !!rig->mtd->_lock_user_prot_reg, !!rig->part->otp_regions);
	rig_check_idle(rig);

	KUNIT_ASSERT_EQ(test, rig->chip->stats.opcodes[0x99], 0);
	KUNIT_ASSERT_EQ(test, rig->chip->stored, stored);
	KUNIT_ASSERT_FALSE(test, rig->chip->modes.wel);
	KUNIT_ASSERT_TRUE(test, rig_holds_fill(rig, tail, SZ_4K - len));
	KUNIT_ASSERT_NULL(test, memchr_inv(rig->chip->array + rig->size - len,
					   program ? 0 : 0xff, len));
	OK(rig, rig_read(rig, tail, SZ_4K));
	KUNIT_ASSERT_MEMEQ(test, rig->buf, rig->chip->array + tail, SZ_4K);
}

static void probes_from_any_state(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);
	int i;

	/* GD25LQ128D stands for those with QPI. */
	if (!rig_is(rig, "GD25LQ128D"))
		rig_is_slow(test);

	rig_fill(rig, 0, rig->size);
	for (i = 0; i < 2 * ARRAY_SIZE(states); i++)
		boot_from(rig, states[i / 2], i & 1);

	rig->sim->board.pull_up = 0;
	for (i = 0; i < ARRAY_SIZE(states); i++)
		boot_from(rig, states[i], true);

	rig->sim->board.bus_keeper = 1;
	for (i = 0; i < ARRAY_SIZE(states); i++)
		boot_from(rig, states[i], true);

	KUNIT_EXPECT_TRUE(test, rig_holds_fill(rig, 0, rig->size - SZ_4K));
}

/* In continuous read the "ID" is array data, which can look like anything. */
static void array_data_is_no_id(struct kunit *test)
{
	static const char * const modes[][3] = { { "continuous-quad" }, { "continuous-word" } };
	struct rig *rig = rig_new(test, "GD25VQ20C");
	u32 round, i;

	rig_needs_extras(test);
	for (round = 0; round < 100; round++) {
		/* 9Fh on IO0 with the other lines high is address FEEFFFh. */
		prandom_bytes_state(&rig->rnd, rig->chip->array + 0x2efff, 32);
		boot_from(rig, modes[round & 1], true);
	}

	/* Every first byte: newer kernels take C2h and anything after it for Macronix. */
	for (round = 0; round < 64; round++) {
		u8 *data = rig->chip->array + 0x2efff;

		/* IO1 carries bits 5 and 1 of each byte, after two clocks of ones. */
		prandom_bytes_state(&rig->rnd, data, 32);
		for (i = 0; i < 3; i++)
			data[i] = (round >> (5 - 2 * i) & 1) << 5 | (round >> (4 - 2 * i) & 1) << 1;
		boot_from(rig, modes[1], true);
	}
}

static void tells_ids_from_noise(struct kunit *test)
{
	static const u8 real[][6] = {
		{ 0xc8, 0x60, 0x19, 0xc8, 0x60, 0x19 }, { 0xef, 0x70, 0x22 },
		{ 0xc2, 0x25, 0x3c, 0xc2, 0x25, 0x3c }, { 0x20, 0xbb, 0x19, 0x10, 0x44 },
		{ 0x01, 0x02, 0x20, 0x4d, 0x00, 0x81 }, { 0x34, 0x2a, 0x1a, 0x0f, 0x03, 0x90 },
		{ 0x1f, 0x89, 0x01, 0x01 }, { 0xbf, 0x26, 0x43, 0xbf, 0x26, 0x43 },
		{ 0xeb, 0x60, 0x15, 0xff, 0xff, 0xff }, { 0xc8, 0x67, 0x1a, 0xff, 0xc8, 0x67 },
		{ 0xbf, 0x25, 0x8e, 0xbf, 0x25, 0x8e }, { 0x7f, 0x9d, 0x46, 0x7f, 0x9d, 0x46 },
	};
	static const u8 noise[][6] = {
		{ }, { 0xff, 0xff, 0xff, 0xff, 0xff, 0xff }, { 0xf0 }, { 0xc0 },
		{ 0x55, 0x55, 0x55, 0x55, 0x55, 0x55 }, { 0x7f, 0xff, 0xff, 0xff, 0xff, 0xff },
		{ 0x0f, 0xff, 0xff, 0xff, 0xff, 0xff }, { 0xc8, 0x40, 0x19, 0x73, 0x21, 0x9e },
	};
	int i;

	rig_needs_extras(test);
	for (i = 0; HAS_EXTRAS && i < ARRAY_SIZE(real); i++)
		KUNIT_EXPECT_TRUE_MSG(test, gd_id_looks_real(real[i]), "%6ph", real[i]);
	for (i = 0; HAS_EXTRAS && i < ARRAY_SIZE(noise); i++)
		KUNIT_EXPECT_FALSE_MSG(test, gd_id_looks_real(noise[i]), "%6ph", noise[i]);
}

static void waits_for_a_chip_erase(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);

	rig_needs_extras(test);
	/* With CMP this protects nothing, and SR1 of the busy chip reads FFh. */
	if (rig->chip->model->regs->cmp)
		rig_set_status(rig, 0x42fc);
	rig_fill(rig, 0, SZ_64K);
	OK(rig, gdsim_enter(rig->sim, "chip-erasing"));
	KUNIT_ASSERT_TRUE(test, rig_try_boot(rig));
	KUNIT_EXPECT_TRUE(test, rig_is_blank(rig, 0, SZ_64K));
}

static void boot_loaders_volatile_lock_is_kept(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);
	u32 bits = rig_code_status(rig, 3);
	struct span span = rig_table_range(rig, bits);

	rig->chip->status |= bits;
	if (HAS_EXTRAS)
		OK(rig, gdsim_enter(rig->sim, "deep-power-down"));
	KUNIT_ASSERT_TRUE(test, rig_try_boot(rig));
	rig_take_violations(rig);
	FAILS(rig, rig_write(rig, span.start, 1), EROFS);
	KUNIT_EXPECT_EQ(test, rig->chip->status & bits, bits);

	/* As on stock, the core resets the chip if SFDP offers that, which revision 1.0 cannot. */
	rig_unbind(rig);
	KUNIT_EXPECT_EQ(test, rig->chip->status & bits, rig->chip->sfdp[9] ? 0 : bits);
	KUNIT_EXPECT_EQ(test, rig->chip->stored & bits, 0);
}

static void probes_with_srp1_set(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);

	rig_set_status(rig, rig->chip->model->regs->srp1 | 0x80);
	KUNIT_ASSERT_TRUE(test, rig_try_boot(rig));
	KUNIT_EXPECT_LE_MSG(test, rig_take_violations(rig), 2 * REFUSAL, "two registers, for QE");
	rig_round_trip(rig, 100, 1000);
}

static void empty_bus_fails_at_once(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25VQ20C");
	u32 level;

	gdsim_power(rig->sim, false);
	for (level = 0; level < 2; level++) {
		ktime_t start = ktime_get();

		rig->sim->board.pull_up = level;
		KUNIT_EXPECT_FALSE(test, rig_try_boot(rig));
		KUNIT_EXPECT_LT(test, ktime_us_delta(ktime_get(), start), 1000);
	}
}

static void shutdown_waits_for_an_erase(struct kunit *test)
{
	struct rig *rig = rig_booted(test);
	struct background *erase = rig_start_erase(rig, 0, SZ_32K + SZ_8K);

	rig_timed_read(rig, SZ_32K + SZ_8K, 16);
	rig_shut_down(rig);
	OK(rig, rig_finish(rig, erase));
	KUNIT_EXPECT_FALSE(test, rig->chip->running.valid);
}

/* The rig checks after each call that a boot ROM could read the chip. */
static void works_after_shutdown(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q256E");
	u32 method;

	rig->chip->readings.address_sets_ear = 1;
	gd_extra_options.dpd = GD_DPD_IDLE;
	for (method = GD_ADDR_OPCODES; method <= GD_ADDR_EAR; method++) {
		gd_options.addressing = method;
		rig_boot(rig);
		msleep(1000);
		rig_shut_down(rig);
		rig_round_trip(rig, SZ_32M - 5000, 1000);
		msleep(1000);
		rig_check_idle(rig);
		rig_unbind(rig);
	}
}

static void sleep_with(struct rig *rig, bool power_loss, const char *state)
{
	bool sleeps = HAS_EXTRAS && gd_extra_options.dpd != GD_DPD_NEVER;

	OK(rig, mtd_suspend(rig->mtd));
	KUNIT_EXPECT_STREQ(rig->test, gdsim_boot_obstacle(rig->sim) ?: "ready",
			   sleeps ? "deep-power-down" : "ready");
	if (power_loss)
		rig_power_cycle(rig);
	if (state)
		gdsim_enter(rig->sim, state);

	mtd_resume(rig->mtd);
	if (state)
		rig_take_violations(rig);
	rig_check_idle(rig);
}

static void system_sleep(struct kunit *test)
{
	static const char * const left_by_rom[] = {
		NULL, NULL, "qpi", "4-byte", "continuous-quad"
	};
	struct rig *rig = rig_for_part(test);
	u32 round, status;

	for (round = 0; round < 2 * ARRAY_SIZE(left_by_rom); round++) {
		gd_extra_options.dpd = round & 1 ? GD_DPD_SUSPEND : GD_DPD_NEVER;
		rig_rewire(rig, 4, 4, rig->part->top_mhz);
		gd_extra_options.quad_program = true;
		rig_set_status(rig, 0);
		/* Volatile: a range at the top, and on GM25VQ64C quad program. */
		rig->chip->status = rig_code_status(rig, rig->size > SZ_64K ? 1 : 0x11) |
				    (rig->part->qe ? 0 : GM_WXDIS);
		rig_boot(rig);
		status = rig->chip->status;

		/* Only the extras get an answer out of a chip in QPI or continuous read. */
		if (!HAS_EXTRAS && round / 2 % 2 == 0 && round > 3)
			continue;

		sleep_with(rig, round > 1, left_by_rom[round / 2]);
		KUNIT_EXPECT_EQ(test, rig->chip->status, status);
		KUNIT_EXPECT_EQ(test, rig->chip->stored & ~rig->part->qe, 0);
		FAILS(rig, rig_write(rig, rig->size - 1, 1), EROFS);
		rig_round_trip(rig, 100, 1000);
	}
}

/* High performance mode raises the standby current from 1 uA to 0.6 mA. */
static void high_performance_mode_only_while_needed(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q64C");

	rig_rewire(rig, 1, 1, 80);
	rig_boot(rig);
	rig_round_trip(rig, 100, 1000);
	KUNIT_EXPECT_EQ(test, rig->chip->stats.opcodes[0xa3], 0);

	rig_rewire(rig, 4, 4, 80);
	rig_boot(rig);
	KUNIT_EXPECT_TRUE(test, rig->chip->modes.hpm);
	OK(rig, mtd_suspend(rig->mtd));
	KUNIT_EXPECT_FALSE(test, rig->chip->modes.hpm);
	mtd_resume(rig->mtd);
	KUNIT_EXPECT_TRUE(test, rig->chip->modes.hpm);
}

static void read_while_suspended(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);
	size_t retlen;

	gd_extra_options.dpd = GD_DPD_SUSPEND;
	rig_boot(rig);
	rig_fill(rig, 0, 64);
	OK(rig, mtd_suspend(rig->mtd));
	OK(rig, mtd_read(rig->mtd, 0, 64, &retlen, rig->buf));
	KUNIT_EXPECT_MEMEQ(test, rig->buf, rig->chip->array, 64);
	KUNIT_EXPECT_EQ(test, rig->chip->modes.asleep, HAS_EXTRAS);
	mtd_resume(rig->mtd);
	rig_check_idle(rig);
}

static void deep_power_down_when_idle(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);

	rig_needs_extras(test);
	rig_rewire(rig, 4, 4, rig->part->top_mhz);
	rig_boot(rig);
	msleep(1000);
	rig_unbind(rig);
	KUNIT_EXPECT_EQ_MSG(test, rig->chip->stats.opcodes[0xb9], 0, "it is opt-in");

	gd_extra_options.dpd = GD_DPD_IDLE;
	rig_boot(rig);
	msleep(1000);
	KUNIT_EXPECT_TRUE(test, rig->chip->modes.asleep);
	rig_round_trip(rig, 100, 1000);
	msleep(1000);
	KUNIT_EXPECT_TRUE(test, rig->chip->modes.asleep);
	sleep_with(rig, true, NULL);
	msleep(1000);
	KUNIT_EXPECT_TRUE(test, rig->chip->modes.asleep);
	rig_unbind(rig);
	msleep(1000);
	rig_check_idle(rig);
}

static struct kunit_case cases[] = {
	PART_CASE(probes_from_any_state),
	KUNIT_CASE(array_data_is_no_id),
	KUNIT_CASE(tells_ids_from_noise),
	PART_CASE(waits_for_a_chip_erase),
	PART_CASE(boot_loaders_volatile_lock_is_kept),
	PART_CASE(probes_with_srp1_set),
	KUNIT_CASE(empty_bus_fails_at_once),
	PART_CASE(shutdown_waits_for_an_erase),
	KUNIT_CASE(works_after_shutdown),
	PART_CASE(system_sleep),
	KUNIT_CASE(high_performance_mode_only_while_needed),
	PART_CASE(read_while_suspended),
	PART_CASE(deep_power_down_when_idle),
	{ }
};

static struct kunit_suite boot_suite = { .name = "gd-boot", .test_cases = cases };

kunit_test_suite(boot_suite);
