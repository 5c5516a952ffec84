// SPDX-License-Identifier: GPL-2.0
/* Read, program and erase on every bus; QE; addressing beyond 16 MiB. */
#include <linux/vmalloc.h>

#include "rig.h"

static void expect_commands(struct rig *rig, u32 tx, u32 rx, u32 mhz)
{
	/* By the lines in, without and with as many for the address. */
	static const u8 reads[][2] = { [1] = { 0x0b, 0x0b }, { 0x3b, 0xbb }, [4] = { 0x6b, 0xeb } };
	bool q256 = rig_is(rig, "GD25Q256E");
	bool io = tx >= rx && !(q256 && mhz > 104);
	u8 program = 0x02;

	/* The core programs on four lines only where SFDP lists 34h. */
	if (q256)
		program = tx == 4 ? 0x34 : 0x12;
	else if (tx == 4 && gd_extra_options.quad_program && !rig_is(rig, "GM25VQ64C"))
		program = 0x32;

	/* SFDP lacks GM25VQ64C's 6Bh, and the driver reads no wider than the core would. */
	if (rig_is(rig, "GM25VQ64C") && tx < rx)
		rx = 2;

	KUNIT_EXPECT_EQ(rig->test, rig->nor->read_opcode, reads[rx][io] + q256);
	KUNIT_EXPECT_EQ(rig->test, rig->nor->program_opcode, program);
}

static void every_bus(struct kunit *test)
{
	static const u8 widths[][2] = { { 1, 1 }, { 1, 2 }, { 2, 2 }, { 1, 4 }, { 4, 4 } };
	static const u32 lens[] = { 1, 7, 256, 257, 8193 };
	struct rig *rig = rig_for_part(test);
	u32 i, variant;

	for (i = 0; i < ARRAY_SIZE(widths); i++) {
		/* Where another part stands for the layout, two variants for each bus. */
		for (variant = 0; variant < 8; variant++) {
			u32 mhz = variant & 1 ? rig->part->top_mhz : 25;

			if (!rig_gets_slow_tests(rig->part) && (variant + i) % 4)
				continue;

			rig_rewire(rig, widths[i][0], widths[i][1], mhz);
			rig->sim->board.fifo_size = variant & 2 ? 64 : 0;
			rig->sim->board.spi_mem = !(variant & 4);
			gd_extra_options.quad_program = HAS_EXTRAS && variant % 3;
			rig_set_status(rig, 0);
			rig_power_cycle(rig);
			rig_boot(rig);

			expect_commands(rig, widths[i][0], widths[i][1], mhz);
			KUNIT_EXPECT_EQ(test, rig->chip->stored,
					widths[i][1] == 4 ? rig->part->qe : 0);
			KUNIT_EXPECT_EQ(test, rig->mtd->erasesize, SZ_4K);
			rig_round_trip(rig, rig_random(rig, rig->size - SZ_16K),
				       lens[(i + variant) % ARRAY_SIZE(lens)]);
			rig_round_trip(rig, rig->size - 300, 300);
		}
	}
}

static void buffers_unfit_for_dma(struct kunit *test)
{
	struct rig *rig = rig_booted(test);
	u8 *buf = vmalloc(9000);
	size_t retlen;

	KUNIT_ASSERT_NOT_NULL(test, buf);
	memcpy(buf, rig->data, 9000);
	KUNIT_EXPECT_EQ(test, mtd_write(rig->mtd, 3, 9000, &retlen, buf), 0);
	memset(buf, 0, 9000);
	KUNIT_EXPECT_EQ(test, mtd_read(rig->mtd, 3, 9000, &retlen, buf), 0);
	KUNIT_EXPECT_MEMEQ(test, buf, rig->data, 9000);
	vfree(buf);
	rig_check_idle(rig);
}

static void erases_just_the_range(struct kunit *test)
{
	struct rig *rig = rig_booted(test);
	u32 round, size = min_t(u32, rig->size, SZ_256K);

	for (round = 0; round < 12; round++) {
		u32 addr = rig_random(rig, size / SZ_4K) * SZ_4K;
		u32 end = addr + (1 + rig_random(rig, (size - addr) / SZ_4K)) * SZ_4K;

		rig_fill(rig, 0, size);
		OK(rig, rig_erase(rig, addr, end - addr));
		KUNIT_ASSERT_TRUE(test, rig_is_blank(rig, addr, end - addr));
		KUNIT_ASSERT_TRUE(test, rig_holds_fill(rig, 0, addr));
		KUNIT_ASSERT_TRUE(test, rig_holds_fill(rig, end, size - end));
	}
}

static void bad_arguments_change_nothing(struct kunit *test)
{
	struct rig *rig = rig_booted(test);
	u64 ops = rig->chip->stats.ops;
	size_t retlen;

	rig_needs_otp(test);
	OK(rig, rig_erase(rig, 0, 0));
	OK(rig, rig_lock(rig, 0, 0));
	OK(rig, rig_otp_erase(rig, 0, 0));
	OK(rig, rig_otp_lock(rig, 0, 0));
	FAILS(rig, rig_erase(rig, 1, SZ_4K), EINVAL);
	FAILS(rig, rig_erase(rig, 0, SZ_4K + 1), EINVAL);
	FAILS(rig, rig_erase(rig, rig->size, SZ_4K), EINVAL);
	FAILS(rig, rig_erase(rig, SZ_4K, -(u64)SZ_4K), EINVAL);
	FAILS(rig, rig_erase(rig, SZ_4G, SZ_4K), EINVAL);
	FAILS(rig, rig_write(rig, rig->size - 1, 2), EINVAL);
	FAILS(rig, rig_read(rig, rig->size - 1, 2), EINVAL);
	FAILS(rig, mtd_read(rig->mtd, -1, 1, &retlen, rig->buf), EINVAL);
	FAILS(rig, rig_lock(rig, 0, rig->size + 1ULL), EINVAL);
	FAILS(rig, rig_unlock(rig, 1, U64_MAX), EINVAL);
	FAILS(rig, rig_otp_lock(rig, 1, rig->part->otp_len), EINVAL);
	FAILS(rig, rig_otp_lock(rig, 0, 4 * rig->part->otp_len), EINVAL);
	FAILS(rig, rig_otp_lock(rig, rig->part->otp_len, -(size_t)rig->part->otp_len), EINVAL);
	FAILS(rig, rig_otp_erase(rig, rig->part->otp_len, -(size_t)rig->part->otp_len), EINVAL);
	FAILS(rig, rig_otp_erase(rig, 0, 256), EINVAL);
	FAILS(rig, rig_otp_write(rig, SZ_8K, 1), ENOSPC);
	KUNIT_EXPECT_EQ(test, rig->chip->stats.ops, ops);
	OK(rig, rig_write(rig, 0, 0));
	KUNIT_EXPECT_EQ(test, rig->chip->stats.programs, 0);
}

/* The chip would round the address down, and erase bytes in front of the request. */
static void erase_has_to_start_at_a_block(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q128E");

	/* As the core chooses without MTD_SPI_NOR_USE_4K_SECTORS. */
	rig_boot(rig);
	rig->mtd->erasesize = SZ_64K;
	rig->nor->erase_opcode = 0xd8;
	rig_fill(rig, 0, SZ_256K);
	FAILS(rig, rig_erase(rig, 0x18000, SZ_64K), EINVAL);
	KUNIT_EXPECT_TRUE(test, rig_holds_fill(rig, 0, SZ_256K));
}

static void qe_is_written_once_and_never_cleared(struct kunit *test)
{
	struct rig *rig = rig_booted(test);
	u32 qe = rig->part->qe;

	rig_unbind(rig);
	rig_power_cycle(rig);
	rig_boot(rig);
	KUNIT_EXPECT_EQ(test, rig->chip->stats.status_writes, !!qe);

	rig_rewire(rig, 1, 1, 80);
	rig_boot(rig);
	OK(rig, rig_lock(rig, 0, rig->size));
	OK(rig, rig_unlock(rig, 0, rig->size));
	KUNIT_EXPECT_EQ(test, rig->chip->stored & qe, qe);
}

/* Whether a boot loader has set protection as volatile, lifted it, or neither. */
static void qe_keeps_both_copies_of_the_protection(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);
	u32 qe = rig->part->qe, locked = rig_code_status(rig, rig->part->codes / 2 + 1), variant;

	locked &= ~rig->part->one_way;
	for (variant = 1; variant < 4; variant++) {
		u32 stored = variant & 1 ? locked : 0, live = variant & 2 ? locked : 0;

		rig_detach(rig);
		rig_set_status(rig, stored);
		rig->chip->status = live;
		rig_boot(rig);
		KUNIT_EXPECT_EQ(test, rig->chip->status, live | qe);
		KUNIT_EXPECT_EQ(test, rig->chip->stored, stored | qe);
		KUNIT_EXPECT_EQ(test, rig->nor->read_proto, SNOR_PROTO_1_4_4);
	}
}

static void locked_register_falls_back_to_dual(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);

	rig_set_status(rig, 0x80);
	rig->chip->wp_pin = 0;
	KUNIT_ASSERT_TRUE(test, rig_try_boot(rig));
	KUNIT_EXPECT_EQ(test, rig_take_violations(rig), rig->part->qe ? REFUSAL : 0);
	KUNIT_EXPECT_EQ(test, rig->nor->read_proto,
			rig->part->qe ? SNOR_PROTO_1_2_2 : SNOR_PROTO_1_4_4);
	rig_round_trip(rig, 100, 1000);
}

static void quad_program_where_wxdis_is_set(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GM25VQ64C");

	rig_needs_extras(test);
	gd_extra_options.quad_program = true;
	rig_set_status(rig, GM_WXDIS);
	rig_boot(rig);
	KUNIT_EXPECT_EQ(test, rig->nor->program_opcode, 0x32);
	rig_round_trip(rig, 100, 1000);
}

static void dc_allows_quad_io_at_133_mhz(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q256E");
	u32 dc;

	for (dc = 0; dc < 4; dc++) {
		rig_rewire(rig, 4, 4, 133);
		rig_set_status(rig, dc << 16);
		rig_boot(rig);
		KUNIT_EXPECT_EQ(test, rig->nor->read_opcode, dc & 1 ? 0xec : 0x6c);
		KUNIT_EXPECT_EQ(test, rig->nor->read_dummy, dc & 1 ? 10 : 8);
		rig_round_trip(rig, 100, 1000);
	}
}

/* On GD25Q128E and its like, DC is needed for any command above 104 MHz. */
static void dc_is_followed(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q128E");

	rig_rewire(rig, 4, 4, 133);
	rig_set_status(rig, BIT(16));
	rig_boot(rig);
	KUNIT_EXPECT_EQ(test, rig->nor->read_opcode, 0xeb);
	KUNIT_EXPECT_EQ(test, rig->nor->read_dummy, 10);
	rig_round_trip(rig, 100, 1000);
}

static void low_power_mode_is_no_timeout(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q127C");
	struct background *erase;

	rig->chip->timing = GDSIM_SLOWEST;
	gd_extra_options.dpd = GD_DPD_IDLE;
	rig_set_status(rig, BIT(18));
	rig_boot(rig);
	rig_round_trip(rig, 100, 1000);
	msleep(1000);
	erase = rig_start_erase(rig, SZ_64K, SZ_32K);
	if (HAS_EXTRAS)
		KUNIT_EXPECT_LT(test, rig_timed_read(rig, 0, 256), 200 * NSEC_PER_USEC);
	OK(rig, rig_finish(rig, erase));
	OK(rig, rig_lock(rig, 0, SZ_1M));
	KUNIT_EXPECT_TRUE(test, rig->chip->stored & BIT(18));
}

static const struct method {
	const char *name;
	enum gd_addressing option;
	u32 addr_bytes, adp;
	u8 read, switches;
} methods[] = {
	{ "opcodes", GD_ADDR_OPCODES, 4, 0, 0xec },
	{ "opcodes ADP", GD_ADDR_OPCODES, 4, BIT(20), 0xec },
	{ "mode", GD_ADDR_MODE, 4, 0, 0xeb, 0xb7 },
	{ "mode ADP", GD_ADDR_MODE, 4, BIT(20), 0xeb },
	{ "ear", GD_ADDR_EAR, 4, 0, 0xeb, 0xc5 },
	{ "ear ADP", GD_ADDR_EAR, 4, BIT(20), 0xeb, 0xc5 },
	{ "3-byte controller", GD_ADDR_OPCODES, 3, 0, 0xeb, 0xc5 },
	{ "3-byte controller ADP", GD_ADDR_MODE, 3, BIT(20), 0xeb, 0xc5 },
};

KUNIT_ARRAY_PARAM_DESC(method, methods, name);

static void reaches_32_mib(struct kunit *test)
{
	const struct method *method = test->param_value;
	struct rig *rig = rig_new(test, "GD25Q256E");
	u64 *opcodes = rig->chip->stats.opcodes;
	size_t retlen;
	u32 addr;

	gd_options.addressing = method->option;
	rig->sim->board.max_addr_bytes = method->addr_bytes;
	rig_set_status(rig, method->adp);
	rig_boot(rig);
	memset(opcodes, 0, sizeof(rig->chip->stats.opcodes));

	rig_fill(rig, 0, rig->size);
	for (addr = 0; addr < rig->size; addr += RIG_BUF - 1) {
		u32 len = min(rig->size - addr, RIG_BUF - 1U);

		OK(rig, rig_read(rig, addr, len));
		KUNIT_ASSERT_MEMEQ(test, rig->buf, rig->chip->array + addr, len);
	}

	for (addr = SZ_2M; addr < rig->size; addr += SZ_2M)
		rig_round_trip(rig, addr - 300, 700);
	rig_round_trip(rig, rig->size - 1, 1);
	KUNIT_EXPECT_TRUE(test, rig_holds_fill(rig, 0, SZ_1M));

	rig_fill(rig, SZ_16M - SZ_128K, SZ_256K);
	OK(rig, rig_erase(rig, SZ_16M - 100 * SZ_1K, 200 * SZ_1K));
	KUNIT_EXPECT_TRUE(test, rig_is_blank(rig, SZ_16M - 100 * SZ_1K, 200 * SZ_1K));

	OK(rig, rig_otp_write(rig, 2000, 100));
	KUNIT_EXPECT_MEMEQ(test, rig->chip->otp + 2000, rig->data, 100);
	OK(rig, rig_otp_erase(rig, 2048, 2048));
	OK(rig, rig_call(rig, mtd_read_fact_prot_reg(rig->mtd, 0, 16, &retlen, rig->buf)));
	KUNIT_EXPECT_MEMEQ(test, rig->buf, rig->chip->unique_id, 16);
	OK(rig, rig_lock(rig, SZ_16M, SZ_16M));

	KUNIT_EXPECT_GT(test, opcodes[method->read], 0);
	if (method->switches)
		KUNIT_EXPECT_GT(test, opcodes[method->switches], 0);
	else
		KUNIT_EXPECT_EQ(test, opcodes[0xb7] + opcodes[0xe9] + opcodes[0xc5], 0);
	rig_unbind(rig);
}

static struct kunit_case cases[] = {
	PART_CASE(every_bus),
	PART_CASE(buffers_unfit_for_dma),
	PART_CASE(erases_just_the_range),
	PART_CASE(bad_arguments_change_nothing),
	KUNIT_CASE(erase_has_to_start_at_a_block),
	PART_CASE(qe_is_written_once_and_never_cleared),
	PART_CASE(qe_keeps_both_copies_of_the_protection),
	PART_CASE(locked_register_falls_back_to_dual),
	KUNIT_CASE(quad_program_where_wxdis_is_set),
	KUNIT_CASE(dc_allows_quad_io_at_133_mhz),
	KUNIT_CASE(dc_is_followed),
	KUNIT_CASE(low_power_mode_is_no_timeout),
	KUNIT_CASE_PARAM(reaches_32_mib, method_gen_params),
	{ }
};

static struct kunit_suite data_suite = { .name = "gd-data", .test_cases = cases };

kunit_test_suite(data_suite);
