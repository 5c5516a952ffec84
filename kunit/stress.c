// SPDX-License-Identifier: GPL-2.0
/*
 * A seeded mix of calls from several threads. Each thread has cells of its own
 * and a copy of what they should hold. The last one's cells lie in the upper
 * half, which it locks, and unlocks whole or just around them; the first one
 * also has the OTP.
 */
#include <linux/kthread.h>

#include "rig.h"

#define THREADS	4
#define ROUNDS	6
#define CALLS	50
#define AREA	SZ_8K
#define OTP	512

struct worker {
	struct rig *rig;
	struct rnd_state rnd;
	struct completion done;
	u32 base;
	bool locks, has_otp, locked, in_hole;
	u8 model[AREA], otp[OTP], buf[AREA];
};

static u32 pick(struct worker *w, u32 below)
{
	return prandom_u32_state(&w->rnd) % below;
}

static void read_some(struct worker *w, bool otp)
{
	u32 size = otp ? OTP : AREA, addr = pick(w, size), len = 1 + pick(w, size - addr);
	struct mtd_info *mtd = w->rig->mtd;
	size_t retlen;
	int ret = otp ? mtd_read_user_prot_reg(mtd, addr, len, &retlen, w->buf) :
			mtd_read(mtd, w->base + addr, len, &retlen, w->buf);

	KUNIT_EXPECT_EQ(w->rig->test, ret, 0);
	KUNIT_EXPECT_MEMEQ(w->rig->test, w->buf, (otp ? w->otp : w->model) + addr, len);
}

static void write_some(struct worker *w, bool otp)
{
	u32 size = otp ? OTP : AREA, addr = pick(w, size);
	u32 i, len = 1 + pick(w, min(size - addr, otp ? 600U : 2000U));
	u8 *model = (otp ? w->otp : w->model) + addr;
	struct mtd_info *mtd = w->rig->mtd;
	size_t retlen;
	int ret;

	prandom_bytes_state(&w->rnd, w->buf, len);
	for (i = 0; otp && i < len; i++)
		w->buf[i] &= model[i];

	ret = otp ? mtd_write_user_prot_reg(mtd, addr, len, &retlen, w->buf) :
		    mtd_write(mtd, w->base + addr, len, &retlen, w->buf);
	KUNIT_EXPECT_EQ(w->rig->test, ret, w->locked ? -EROFS : 0);
	for (i = 0; !ret && i < len; i++)
		model[i] &= w->buf[i];
}

static void erase_some(struct worker *w, bool otp)
{
	u32 addr = pick(w, AREA / SZ_4K) * SZ_4K, len = pick(w, 2) ? SZ_4K : AREA - addr;
	struct erase_info instr = { .addr = w->base + addr, .len = len };
	struct rig *rig = w->rig;
	int ret = otp ? mtd_erase_user_prot_reg(rig->mtd, 0, rig->part->otp_len) :
			mtd_erase(rig->mtd, &instr);

	KUNIT_EXPECT_EQ(rig->test, ret, w->locked ? -EROFS : 0);
	if (!ret)
		memset(otp ? w->otp : w->model + addr, 0xff, otp ? OTP : len);
}

static void toggle_lock(struct worker *w)
{
	struct rig *rig = w->rig;
	u32 start = rig->size / 2, len = rig->size / 2;

	KUNIT_EXPECT_EQ(rig->test, mtd_is_locked(rig->mtd, w->base, AREA), w->locked);
	if (!w->locks)
		return;

	w->locked = !w->locked;
	if (!w->locked)
		w->in_hole = HAS_EXTRAS && pick(w, 2);
	if (w->in_hole) {
		start = w->base;
		len = AREA;
	}

	if (w->locked)
		KUNIT_EXPECT_EQ(rig->test, mtd_lock(rig->mtd, start, len), 0);
	else
		KUNIT_EXPECT_EQ(rig->test, mtd_unlock(rig->mtd, start, len), 0);
}

static int work(void *data)
{
	struct worker *w = data;
	int call;

	for (call = 0; call < CALLS; call++) {
		bool otp = w->has_otp && !pick(w, 3);
		u32 choice = pick(w, 10);

		if (choice < 5)
			read_some(w, otp);
		else if (choice < 7)
			write_some(w, otp);
		else if (choice < 9)
			erase_some(w, otp);
		else
			toggle_lock(w);

		/* Now and then long enough for deep power-down. */
		fsleep(1 + pick(w, pick(w, 20) ? 2000 : 500000));
	}

	kthread_complete_and_exit(&w->done, 0);
}

static void run_round(struct rig *rig, struct worker *workers)
{
	struct worker *w;

	for (w = workers; w < workers + THREADS; w++) {
		init_completion(&w->done);
		if (IS_ERR(kthread_run(work, w, "gd-stress"))) {
			KUNIT_FAIL(rig->test, "no thread");
			complete(&w->done);
		}
	}

	for (w = workers; w < workers + THREADS; w++)
		wait_for_completion(&w->done);
}

static void random_calls_match_the_model(struct kunit *test)
{
	struct worker *workers = kunit_kcalloc(test, THREADS, sizeof(*workers), GFP_KERNEL), *w;
	struct rig *rig = rig_for_part(test);
	u32 round;

	KUNIT_ASSERT_NOT_NULL(test, workers);
	rig->chip->timing = GDSIM_SPREAD;
	for (w = workers; w < workers + THREADS; w++) {
		w->rig = rig;
		w->has_otp = w == workers && rig->part->otp_regions;
		w->locks = w == workers + THREADS - 1;
		w->base = w->locks ? rig->size - AREA : (w - workers) * AREA;
		memset(w->model, 0xff, AREA);
		memset(w->otp, 0xff, OTP);
		prandom_seed_state(&w->rnd, rig_random(rig, U32_MAX));
	}

	for (round = 0; round < ROUNDS; round++) {
		gd_options.addressing = round % 3;
		rig->chip->readings.address_sets_ear = round & 1;
		rig->chip->readings.resume_uses_ear = round & 1;
		rig->chip->readings.resume_delay_us = round & 2 ? 40 : 0;
		gd_extra_options.dpd = round & 1 ? GD_DPD_IDLE : GD_DPD_NEVER;
		rig_boot(rig);
		run_round(rig, workers);
		rig_unbind(rig);

		/* A hole ends with the driver. */
		w = &workers[THREADS - 1];
		w->locked |= w->in_hole;
		w->in_hole = false;

		for (w = workers; w < workers + THREADS; w++)
			KUNIT_ASSERT_MEMEQ(test, rig->chip->array + w->base, w->model, AREA);
		KUNIT_ASSERT_MEMEQ(test, rig->chip->otp, workers->otp, OTP);
	}

	KUNIT_EXPECT_EQ(test, rig->chip->stats.opcodes[0x75] || rig->chip->stats.opcodes[0xb0],
			HAS_EXTRAS && rig->part->resume_us);
	KUNIT_EXPECT_EQ(test, rig->chip->stored & rig->part->one_way, 0);
}

static struct kunit_case cases[] = {
	PART_CASE(random_calls_match_the_model),
	{ }
};

static struct kunit_suite stress_suite = { .name = "gd-stress", .test_cases = cases };

kunit_test_suite(stress_suite);
