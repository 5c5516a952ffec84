// SPDX-License-Identifier: GPL-2.0
/* The part of the rig that runs calls side by side. */
#include <linux/kthread.h>
#include <linux/slab.h>

#include "rig.h"

static int run_call(struct background *work)
{
	struct erase_info instr = { .addr = work->addr, .len = work->len };
	size_t retlen;

	switch (work->call) {
	case CALL_READ:
		return mtd_read(work->mtd, work->addr, work->len, &retlen, work->buf);
	case CALL_WRITE:
		return mtd_write(work->mtd, work->addr, work->len, &retlen, work->buf);
	case CALL_ERASE:
		return mtd_erase(work->mtd, &instr);
	default:
		return mtd_lock(work->mtd, work->addr, work->len);
	}
}

static int call_thread(void *data)
{
	struct background *work = data;
	ktime_t start = ktime_get();

	work->ret = run_call(work);
	work->ns = ktime_get() - start;
	kthread_complete_and_exit(&work->done, 0);
}

int rig_join(struct background *work)
{
	/* Leaves it complete, for those who ask later. */
	wait_for_completion(&work->done);
	complete(&work->done);
	return work->ret;
}

static void end_call(void *data)
{
	struct background *work = data;

	rig_join(work);
	kfree(work->buf);
}

/* Returns a moment after the call has begun. */
struct background *rig_start(struct rig *rig, enum call call, u32 addr, u32 len)
{
	struct background *work = kunit_kzalloc(rig->test, sizeof(*work), GFP_KERNEL);
	u32 i;

	KUNIT_ASSERT_NOT_NULL(rig->test, work);
	*work = (struct background){ .mtd = rig->mtd, .call = call, .addr = addr, .len = len };
	init_completion(&work->done);
	if (call == CALL_READ || call == CALL_WRITE) {
		work->buf = kmalloc(len, GFP_KERNEL);
		KUNIT_ASSERT_NOT_NULL(rig->test, work->buf);
		for (i = 0; i < len; i += RIG_BUF)
			memcpy(work->buf + i, rig->data, min_t(u32, len - i, RIG_BUF));
	}

	KUNIT_ASSERT_NOT_ERR_OR_NULL(rig->test, kthread_run(call_thread, work, "gd-call"));
	rig_at_end(rig->test, end_call, work);
	fsleep(20);
	return work;
}

/* Returns once the chip is erasing, or the call has ended. */
struct background *rig_start_erase(struct rig *rig, u32 addr, u32 len)
{
	struct background *erase = rig_start(rig, CALL_ERASE, addr, len);

	while (!rig->chip->running.valid && !completion_done(&erase->done))
		fsleep(20);
	fsleep(20);
	return erase;
}

/* For the last of the calls, which must leave the chip idle. */
int rig_finish(struct rig *rig, struct background *work)
{
	return rig_call(rig, rig_join(work));
}

s64 rig_timed_read(struct rig *rig, u32 addr, u32 len)
{
	ktime_t start = ktime_get();
	size_t retlen;
	s64 ns;

	OK(rig, mtd_read(rig->mtd, addr, len, &retlen, rig->buf));
	ns = ktime_get() - start;
	KUNIT_ASSERT_EQ(rig->test, retlen, len);
	KUNIT_ASSERT_MEMEQ(rig->test, rig->buf, rig->chip->array + addr, len);
	return ns;
}

s64 rig_timed_write(struct rig *rig, u32 addr, u32 len)
{
	ktime_t start = ktime_get();
	size_t retlen;
	s64 ns;

	OK(rig, mtd_write(rig->mtd, addr, len, &retlen, rig->data));
	ns = ktime_get() - start;
	KUNIT_ASSERT_MEMEQ(rig->test, rig->chip->array + addr, rig->data, len);
	return ns;
}
