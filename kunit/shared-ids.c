// SPDX-License-Identifier: GPL-2.0
/* The chips that share our IDs, and SFDP that is missing or wrong. */
#include "rig.h"

#define QER_BYTE	0x6a

static void q256e_under_every_qer(struct kunit *test)
{
	static const u8 qers[] = { 1, 4, 6, 7 };
	struct rig *rig = rig_new(test, "GD25Q256E");
	u32 i, wrsr;

	for (i = 0; i < 2 * ARRAY_SIZE(qers); i++) {
		for (wrsr = 0; wrsr <= GDSIM_WRSR_EXPECTED; wrsr++) {
			rig_rewire(rig, i & 1 ? 4 : 1, 4, 80);
			rig->chip->sfdp[QER_BYTE] = qers[i / 2] << 4;
			rig->chip->readings.long_wrsr = wrsr;
			rig_set_status(rig, 0);
			rig_boot(rig);
			KUNIT_ASSERT_EQ(test, rig->chip->stored, 0x0200);

			OK(rig, rig_otp_lock(rig, 0, 2048));
			OK(rig, rig_lock(rig, 0, SZ_16M));
			KUNIT_ASSERT_EQ(test, rig->chip->status, 0x0ae4);
			rig_round_trip(rig, SZ_16M, 1000);
			OK(rig, rig_unlock(rig, 0, SZ_32M));
			KUNIT_ASSERT_EQ(test, rig->chip->status, 0x0a00);
		}
	}
}

static const struct sibling {
	const char *name;
	bool probes, otp;
	u32 qe;
} siblings[] = {
	{ "GD25Q256C", true, false, 0x40 },
	{ "GD25Q256D", true, true, 0x200 },
	{ "GD25B256D", true, true, 0x200 },
	{ "GD25B256E", true, true, 0x200 },
	{ "GD25B64C", true, true, 0x200 },
	{ "GD25B127D", true, true, 0x200 },
	{ "GD25LQ128C", true, true, 0x200 },
	{ "GD25Q32B", true, false, 0x200 },
	{ "GD25Q16E", true, false, 0x200 },
	{ "C84018-CLONE", true, false, 0x200 },
	{ "GD25LB128", true, true, 0x200 },
	{ "XM25QH64A", true, true, 0 },
	{ "GD25LD40" }, { "GD25LD20" }, { "GD25LD10" }, { "GD25LD05" }, { "GD25VQ21B" },
};

KUNIT_ARRAY_PARAM_DESC(sibling, siblings, name);

static void sibling_is_safe(struct kunit *test)
{
	const struct sibling *sibling = test->param_value;
	struct rig *rig = rig_new(test, sibling->name);
	u32 delivery = rig->chip->stored;

	KUNIT_ASSERT_EQ(test, rig_try_boot(rig), sibling->probes);
	KUNIT_EXPECT_EQ(test, rig->chip->stored, delivery | sibling->qe);
	if (!sibling->probes)
		return;

	KUNIT_EXPECT_EQ(test, !!rig->mtd->_write_user_prot_reg, sibling->otp);
	KUNIT_EXPECT_EQ(test, rig_is_ours(rig), sibling->otp);

	/* GD25Q32B has no 5Ah, which the core tries. */
	KUNIT_EXPECT_EQ(test, rig_take_violations(rig), !rig->chip->model->fill_sfdp);
	rig_round_trip(rig, rig->size - 600, 600);
}

/* GD25LQ128C cannot be told from the D, and may have half the OTP. */
static void smaller_otp_is_an_error(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25LQ128C");

	rig_boot(rig);
	OK(rig, rig_otp_write(rig, 0, 512));
	rig->faulty = true;
	FAILS(rig, rig_otp_write(rig, 512, 16), EIO);
	KUNIT_EXPECT_MEMEQ(test, rig->chip->otp, rig->data, 512);
}

static void smaller_otp_that_wraps_keeps_its_data(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25LQ128C");

	rig->chip->readings.otp_wraps = 1;
	rig_boot(rig);

	/* Blank, it cannot be told until a byte has gone astray. That is erased again. */
	FAILS(rig, rig_otp_write(rig, 512, 16), EIO);
	KUNIT_EXPECT_NULL(test, memchr_inv(rig->chip->otp, 0xff, 3 * 512));

	OK(rig, rig_otp_write(rig, 0, 16));
	FAILS(rig, rig_otp_write(rig, 512 + 16, 16), EIO);
	FAILS(rig, rig_otp_write(rig, 1024 + 512, 16), EIO);
	KUNIT_EXPECT_MEMEQ(test, rig->chip->otp, rig->data, 16);
	KUNIT_EXPECT_NULL(test, memchr_inv(rig->chip->otp + 16, 0xff, 3 * 512 - 16));
}

static void whole_otp_takes_a_copy_in_its_upper_half(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25LQ128D");

	rig_boot(rig);
	OK(rig, rig_otp_write(rig, 0, 16));
	OK(rig, rig_otp_write(rig, 512, 16));
	OK(rig, rig_otp_write(rig, 1024 + 512, 16));
	KUNIT_EXPECT_MEMEQ(test, rig->chip->otp + 512, rig->data, 16);
}

static void otp_needs_gigadevices_header(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);

	/* GM25VQ64C prints a table without one. */
	if (rig_is(rig, "GM25VQ64C"))
		kunit_skip(test, "another maker's ID");

	KUNIT_ASSERT_EQ(test, rig->chip->sfdp[0x10], 0xc8);
	rig->chip->sfdp[0x10] = 0x68;
	rig_rewire(rig, 1, 1, 50);
	rig_boot(rig);
	KUNIT_EXPECT_NULL(test, rig->mtd->_write_user_prot_reg);
	KUNIT_EXPECT_NULL(test, rig->mtd->_read_fact_prot_reg);
	rig_round_trip(rig, 100, 1000);
}

static void bad_sfdp_means_no_otp(struct kunit *test)
{
	/* Signature, major revision, table length, minor revision, pointer, density. */
	static const u8 damage[][2] = {
		{ 0x00, 0xff }, { 0x05, 0x07 }, { 0x0b, 0x03 }, { 0x09, 0 }, { 0x0c, 0xe0 },
		{ 0x36, 0x7f },
	};
	struct rig *rig = rig_for_part(test);
	u32 delivery = rig->chip->stored;
	int i;

	/* The core has an entry for these, and gets them as on a stock kernel. */
	if (rig->size >= SZ_2M && rig->size <= SZ_16M && !rig_is(rig, "GM25VQ64C") &&
	    rig->chip->jedec_id != 0xc86018)
		kunit_skip(test, "see unsound_sfdp_leaves_the_family_alone");

	/* On four lines, the core would write QE. */
	rig_rewire(rig, 2, 2, 50);
	for (i = 0; i < ARRAY_SIZE(damage); i++) {
		u8 *byte = &rig->chip->sfdp[damage[i][0]], good = *byte;

		*byte = damage[i][1] ?: good ^ 6;
		if (rig_try_boot(rig)) {
			KUNIT_EXPECT_NULL_MSG(test, rig->mtd->_write_user_prot_reg, "damage %d", i);
			rig_fill(rig, 0, 100);
			OK(rig, rig_read(rig, 0, 100));
			KUNIT_EXPECT_MEMEQ(test, rig->buf, rig->chip->array, 100);
		}

		KUNIT_EXPECT_EQ_MSG(test, rig->chip->status, delivery, "damage %d", i);
		KUNIT_EXPECT_EQ(test, rig->chip->stats.opcodes[0x01], 0);
		KUNIT_EXPECT_EQ(test, rig->chip->stats.opcodes[0x31], 0);
		rig_detach(rig);
		*byte = good;
	}
}

static void qer_of_another_layout_goes_to_the_core(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q256E");

	/* QER 2 puts QE in S6, which is BP4 here. */
	rig->chip->sfdp[QER_BYTE] = 2 << 4;
	KUNIT_ASSERT_TRUE(test, rig_try_boot(rig));
	KUNIT_EXPECT_FALSE(test, rig_is_ours(rig));
}

static void unsound_sfdp_leaves_the_family_alone(struct kunit *test)
{
	/* Signature, minor revision, density, and the vendor's header. */
	static const u8 damage[][2] = { { 0x00, 0xff }, { 0x09, 6 }, { 0x37, 3 }, { 0x10, 0x68 } };
	struct rig *rig = rig_new(test, "GD25Q127C");
	int i;

	rig_rewire(rig, 1, 1, 50);
	for (i = 0; i < ARRAY_SIZE(damage); i++) {
		u8 *byte = &rig->chip->sfdp[damage[i][0]], good = *byte;

		*byte = damage[i][1];
		KUNIT_ASSERT_TRUE(test, rig_try_boot(rig));
		KUNIT_EXPECT_FALSE_MSG(test, rig_is_ours(rig), "damage %d", i);
		rig_detach(rig);
		*byte = good;
	}

	KUNIT_EXPECT_EQ(test, rig->chip->stats.status_writes, 0);
}

/* The E parts print no table, so any QER with QE at S9 has to do, however 01h behaves. */
static void e_parts_under_every_qer(struct kunit *test)
{
	static const u8 qers[] = { 0, 1, 4, 5, 6, 7 };
	struct rig *rig = rig_new(test, "GD25Q32E");
	u32 i, wrsr;

	for (i = 0; i < ARRAY_SIZE(qers); i++) {
		for (wrsr = 0; wrsr <= GDSIM_WRSR_EXPECTED; wrsr++) {
			rig_detach(rig);
			rig->chip->sfdp[QER_BYTE] = qers[i] << 4;
			rig->chip->readings.long_wrsr = wrsr;
			rig_set_status(rig, 0);
			rig_boot(rig);
			OK(rig, rig_lock(rig, SZ_1M, 3 * SZ_1M));
			KUNIT_ASSERT_EQ(test, rig->chip->status, 0x42b4);
			rig_round_trip(rig, 100, 1000);
		}
	}
}

/* GD25S512MD: twice the size under GD25Q256E's ID. */
static void two_dies_go_to_the_core(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q256E");

	rig_set_status(rig, 0x200);
	rig->chip->sfdp[0x37] = 0x1f;
	KUNIT_ASSERT_TRUE(test, rig_try_boot(rig));
	KUNIT_EXPECT_FALSE(test, rig_is_ours(rig));
	KUNIT_EXPECT_EQ(test, rig->nor->read_proto, SNOR_PROTO_1_4_4);
}

/* An erase beyond its end would wrap around to the boot loader. */
static void smaller_chip_keeps_the_size_of_its_sfdp(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25LQ64C");

	rig->chip->jedec_id = 0xc86018;
	KUNIT_ASSERT_TRUE(test, rig_try_boot(rig));
	KUNIT_ASSERT_EQ(test, rig->mtd->size, SZ_8M);
	rig_round_trip(rig, SZ_8M - 600, 600);
}

static void unproven_part_is_never_suspended(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25LQ128D");
	struct background *erase;

	rig->chip->sfdp[0] = 0xff;
	rig_boot(rig);
	KUNIT_ASSERT_TRUE(test, rig_is_ours(rig));
	erase = rig_start_erase(rig, 0, SZ_4K);
	rig_timed_read(rig, SZ_8K, 256);
	OK(rig, rig_finish(rig, erase));
	KUNIT_EXPECT_EQ(test, rig->chip->stats.suspends, 0);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(q256e_under_every_qer),
	KUNIT_CASE_PARAM(sibling_is_safe, sibling_gen_params),
	KUNIT_CASE(smaller_otp_is_an_error),
	KUNIT_CASE(smaller_otp_that_wraps_keeps_its_data),
	KUNIT_CASE(whole_otp_takes_a_copy_in_its_upper_half),
	PART_CASE(otp_needs_gigadevices_header),
	PART_CASE(bad_sfdp_means_no_otp),
	KUNIT_CASE(qer_of_another_layout_goes_to_the_core),
	KUNIT_CASE(unsound_sfdp_leaves_the_family_alone),
	KUNIT_CASE(e_parts_under_every_qer),
	KUNIT_CASE(two_dies_go_to_the_core),
	KUNIT_CASE(smaller_chip_keeps_the_size_of_its_sfdp),
	KUNIT_CASE(unproven_part_is_never_suspended),
	{ }
};

static struct kunit_suite shared_ids_suite = { .name = "gd-shared-ids", .test_cases = cases };

kunit_test_suite(shared_ids_suite);
