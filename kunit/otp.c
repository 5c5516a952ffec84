// SPDX-License-Identifier: GPL-2.0
/* The security registers and the unique ID. */
#include "rig.h"

static void any_offset_and_length(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);
	u32 size = rig->part->otp_regions * rig->part->otp_len, round;

	rig_needs_otp(test);
	rig_fill(rig, rig->size - SZ_4K, SZ_4K);
	for (round = 0; round < 24; round++) {
		u32 addr = round % 12 ? rig_random(rig, size) : 0;
		u32 len = round % 12 ? 1 + rig_random(rig, size - addr) : size;

		if (!(round % 12)) {
			rig_detach(rig);
			rig->sim->board.fifo_size = round ? 64 : 0;
			rig_boot(rig);
		}

		OK(rig, rig_otp_erase(rig, 0, size));
		OK(rig, rig_otp_write(rig, addr, len));
		KUNIT_ASSERT_MEMEQ(test, rig->chip->otp + addr, rig->data, len);
		KUNIT_ASSERT_NULL(test, memchr_inv(rig->chip->otp, 0xff, addr));
		KUNIT_ASSERT_NULL(test, memchr_inv(rig->chip->otp + addr + len, 0xff,
						   size - addr - len));
		OK(rig, rig_otp_read(rig, addr, len));
		KUNIT_ASSERT_MEMEQ(test, rig->buf, rig->data, len);
	}

	KUNIT_EXPECT_TRUE(test, rig_holds_fill(rig, rig->size - SZ_4K, SZ_4K));
	KUNIT_EXPECT_TRUE(test, rig_is_blank(rig, 0, SZ_16K));
}

static void expect_locked_regions(struct rig *rig, u32 count)
{
	struct otp_info *info = (struct otp_info *)rig->buf;
	size_t len;
	u32 i;

	OK(rig, rig_call(rig, mtd_get_user_prot_info(rig->mtd, RIG_BUF, &len, info)));
	KUNIT_ASSERT_EQ(rig->test, len / sizeof(*info), rig->part->otp_regions);
	for (i = 0; i < rig->part->otp_regions; i++) {
		KUNIT_EXPECT_EQ(rig->test, info[i].start, i * rig->part->otp_len);
		KUNIT_EXPECT_EQ(rig->test, info[i].length, rig->part->otp_len);
		KUNIT_EXPECT_EQ(rig->test, info[i].locked, i < count);
	}
}

static void locks_one_region_at_a_time(struct kunit *test)
{
	struct rig *rig = rig_booted(test);
	u32 len = rig->part->otp_len, region, status;

	rig_needs_otp(test);

	/* With CMP, on the parts that have it. */
	rig_set_status(rig, rig->chip->stored | rig->chip->model->regs->cmp | 0x04);
	status = rig->chip->stored;

	for (region = 0; region < rig->part->otp_regions; region++) {
		expect_locked_regions(rig, region);
		OK(rig, rig_otp_write(rig, region * len, 40));
		OK(rig, rig_otp_lock(rig, region * len, len));
		status |= rig->chip->model->otp->lock[region];
		KUNIT_ASSERT_EQ(test, rig->chip->stored, status);

		rig_power_cycle(rig);
		rig_unbind(rig);
		rig_boot(rig);
		FAILS(rig, rig_otp_write(rig, region * len + len - 1, 2), EROFS);
		FAILS(rig, rig_otp_erase(rig, region * len, len), EROFS);
		OK(rig, rig_otp_lock(rig, region * len, len));
		OK(rig, rig_otp_read(rig, region * len, 40));
		KUNIT_EXPECT_MEMEQ(test, rig->buf, rig->data, 40);
	}

	expect_locked_regions(rig, rig->part->otp_regions);
	OK(rig, rig_unlock(rig, 0, rig->size));
}

static void writes_are_checked_before_and_after(struct kunit *test)
{
	struct rig *rig = rig_booted(test);

	rig_needs_otp(test);
	rig->data[299] = 0x01;
	rig->chip->otp[299] = 0xfe;
	FAILS(rig, rig_otp_write(rig, 0, 300), EIO);
	KUNIT_EXPECT_NULL(test, memchr_inv(rig->chip->otp, 0xff, 299));

	rig->chip->fail_job = 1;
	rig->faulty = true;
	FAILS(rig, rig_otp_write(rig, 0, 200), EIO);
	KUNIT_EXPECT_EQ(test, rig_take_violations(rig), rig->chip->stats.opcodes[0x30]);
	rig->faulty = false;
	OK(rig, rig_otp_write(rig, 0, 200));
}

static void unique_id(struct kunit *test)
{
	struct rig *rig = rig_booted(test);
	u32 len = rig->part->uid_len;
	struct otp_info info;
	size_t retlen;

	KUNIT_EXPECT_EQ(test, !!rig->mtd->_write_user_prot_reg, !!rig->part->otp_regions);
	KUNIT_ASSERT_EQ(test, mtd_get_fact_prot_info(rig->mtd, sizeof(info), &retlen, &info),
			len ? 0 : -EOPNOTSUPP);
	if (!len)
		return;

	KUNIT_EXPECT_TRUE(test, info.length == len && info.locked);
	OK(rig, rig_call(rig, mtd_read_fact_prot_reg(rig->mtd, 3, 100, &retlen, rig->buf)));
	KUNIT_EXPECT_EQ(test, retlen, len - 3);
	KUNIT_EXPECT_MEMEQ(test, rig->buf, rig->chip->unique_id + 3, len - 3);
	OK(rig, mtd_read_fact_prot_reg(rig->mtd, len, 1, &retlen, rig->buf));
	KUNIT_EXPECT_EQ(test, retlen, 0);
}

static void lock_stores_no_volatile_one_way_bit(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GM25VQ64C");

	rig->chip->status = GM_TB | GM_WXDIS | 0x04;
	rig_boot(rig);
	OK(rig, rig_otp_lock(rig, 0, 512));
	KUNIT_EXPECT_EQ(test, rig->chip->stored, GM_OTP_LOCK);
	KUNIT_EXPECT_EQ(test, rig->chip->status, GM_OTP_LOCK | GM_TB | GM_WXDIS | 0x04);
}

/* Returns the length of the ID that a fresh probe offers, after checking its bytes. */
static size_t probed_id_len(struct rig *rig)
{
	size_t len = 0;

	rig_detach(rig);
	KUNIT_ASSERT_TRUE(rig->test, rig_try_boot(rig));
	if (!mtd_read_fact_prot_reg(rig->mtd, 0, 16, &len, rig->buf))
		KUNIT_EXPECT_MEMEQ(rig->test, rig->buf, rig->chip->unique_id, len);

	return len;
}

/* What follows the ID is FFh, or an undriven line that is pulled down. */
static void eight_bytes_are_an_id(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);
	u8 *id = rig->chip->unique_id;

	if (rig->part->uid_len != 16)
		kunit_skip(test, "no ID of 16 bytes to shorten");

	memset(id + 8, 0xff, 8);
	KUNIT_EXPECT_EQ(test, probed_id_len(rig), 8);
	memset(id + 8, 0, 8);
	KUNIT_EXPECT_EQ(test, probed_id_len(rig), 8);
}

/* Older GD25Q64C have no 4Bh. */
static void fewer_bytes_are_no_id(struct kunit *test)
{
	struct rig *rig = rig_new(test, "GD25Q64C");

	memset(rig->chip->unique_id + 4, 0xff, 12);
	KUNIT_EXPECT_EQ(test, probed_id_len(rig), 0);
	memset(rig->chip->unique_id, 0xff, 16);
	KUNIT_EXPECT_EQ(test, probed_id_len(rig), 0);
	OK(rig, rig_otp_write(rig, 0, 16));
}

static struct kunit_case cases[] = {
	PART_CASE(any_offset_and_length),
	PART_CASE(locks_one_region_at_a_time),
	PART_CASE(writes_are_checked_before_and_after),
	PART_CASE(unique_id),
	KUNIT_CASE(lock_stores_no_volatile_one_way_bit),
	PART_CASE(eight_bytes_are_an_id),
	KUNIT_CASE(fewer_bytes_are_no_id),
	{ }
};

static struct kunit_suite otp_suite = { .name = "gd-otp", .test_cases = cases };

kunit_test_suite(otp_suite);
