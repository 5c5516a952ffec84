// SPDX-License-Identifier: GPL-2.0
/* A read that a stock kernel would not have picked has to be shown to work. */
#include "rig.h"

/* Only the extras go beyond the read that the core has picked. */
#define WIDER(opcode, cores)	(HAS_EXTRAS ? (opcode) : (cores))

/* The core reads GM25VQ64C with 3Bh here, so nothing has shown that IO2 and IO3 are wired. */
static struct rig *gm_with_one_line_out(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GM25VQ64C");

	rig_rewire(rig, 1, 4, 80);
	return rig;
}

/* A trial that fails is a violation. */
static void expect_read(struct rig *rig, u8 opcode)
{
	rig_detach(rig);
	KUNIT_ASSERT_TRUE(rig->test, rig_try_boot(rig));
	rig_take_violations(rig);
	KUNIT_EXPECT_EQ(rig->test, rig->nor->read_opcode, opcode);
	rig_round_trip(rig, SZ_1M + 4096 + 100, 1000);
	OK(rig, rig_erase(rig, SZ_1M + 4096, SZ_4K));
}

static void blank_start_hides_no_missing_wire(struct kunit *test)
{
	struct rig *rig = gm_with_one_line_out(test);

	rig->sim->board.two_wires = 1;
	expect_read(rig, 0x3b);
	rig_fill(rig, 32, SZ_4K);
	expect_read(rig, 0x3b);
	rig->sim->board.two_wires = 0;
	expect_read(rig, WIDER(0x6b, 0x3b));
}

static void bytes_have_to_exercise_every_line(struct kunit *test)
{
	/* Constant; IO2 and IO3 always high; IO2 like IO3; IO0 like IO2. */
	static const u8 patterns[][4] = {
		{ 0, 0, 0, 0 }, { 0xcd, 0xef, 0xdc, 0xfe }, { 0x01, 0x23, 0xcd, 0xef },
		{ 0x02, 0x57, 0x8a, 0xdf },
	};
	struct rig *rig = gm_with_one_line_out(test);
	u32 i, addr;

	for (i = 0; i < ARRAY_SIZE(patterns); i++) {
		for (addr = 0; addr < SZ_64K; addr++)
			rig->chip->array[addr] = patterns[i][addr % 4];
		expect_read(rig, 0x3b);
	}

	rig_fill(rig, SZ_32K, SZ_4K);
	expect_read(rig, WIDER(0x6b, 0x3b));
}

/* The core's EBh has 31 wait states here, and BBh is no more proven than ours. */
static void wrong_choice_of_the_core_means_one_line(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GM25VQ64C");

	expect_read(rig, 0x0b);
	rig_add_boot_image(rig);
	expect_read(rig, 0xeb);
	rig->sim->board.two_wires = 1;
	expect_read(rig, 0xbb);
}

/* As spi-mtk-nor.c, it turns down the core's long EBh. So the core picks BBh. */
static void read_in_the_cores_mask_is_tried_too(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GM25VQ64C");

	rig->sim->board.max_dummy_bytes = 5;
	rig->sim->habits.misread_opcode = 0xeb;
	expect_read(rig, 0xbb);
	rig_add_boot_image(rig);
	expect_read(rig, WIDER(0x6b, 0xbb));
}

static void short_reads_are_tried_too(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GM25VQ64C");

	rig->sim->habits.unaligned_on_one_line = 1;
	rig_add_boot_image(rig);
	expect_read(rig, 0x0b);
}

/* With DC, EBh has other dummy clocks than SFDP says. */
static void read_with_other_clocks_is_tried(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q128E");

	rig_set_status(rig, BIT(16));
	rig->sim->habits.misread_opcode = 0xeb;
	rig_add_boot_image(rig);
	expect_read(rig, 0x6b);
}

/* The core sends GD25Q256E the 4-byte opcodes ECh and 34h, which do not vouch for EBh and 32h. */
static void ordinary_opcodes_are_not_the_cores_choice(struct kunit *test)
{
	static const enum gd_addressing methods[] = { GD_ADDR_MODE, GD_ADDR_EAR };
	struct rig *rig = rig_new(test, "GD25Q256E");
	u32 i;

	rig->sim->habits.misread_opcode = 0xeb;
	rig_add_boot_image(rig);
	for (i = 0; i < ARRAY_SIZE(methods); i++) {
		gd_options.addressing = methods[i];
		expect_read(rig, 0x6b);
		KUNIT_EXPECT_EQ(test, rig->nor->program_opcode, 0x02);
	}
}

static void cores_choice_needs_no_trial(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q128E");

	rig_boot(rig);
	KUNIT_EXPECT_EQ(test, rig->nor->read_opcode, 0xeb);
	KUNIT_EXPECT_EQ(test, rig->chip->stats.opcodes[0x0b], 0);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(blank_start_hides_no_missing_wire),
	KUNIT_CASE(bytes_have_to_exercise_every_line),
	KUNIT_CASE(wrong_choice_of_the_core_means_one_line),
	KUNIT_CASE(read_in_the_cores_mask_is_tried_too),
	KUNIT_CASE(short_reads_are_tried_too),
	KUNIT_CASE(read_with_other_clocks_is_tried),
	KUNIT_CASE(ordinary_opcodes_are_not_the_cores_choice),
	KUNIT_CASE(cores_choice_needs_no_trial),
	{ }
};

static struct kunit_suite wide_reads_suite = { .name = "gd-wide-reads", .test_cases = cases };

kunit_test_suite(wide_reads_suite);
