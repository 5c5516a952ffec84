// SPDX-License-Identifier: GPL-2.0
/*
 * Suspends a running erase, so that a read does not have to wait for it.
 *
 * The chip can pause a sector or block erase, serve reads of other blocks, and then resume
 * (GD25Q32E, sections 7.24 and 7.25). While the erase is suspended, WIP reads as 0, just as it
 * does when the erase is over. The suspend bit in the second status register tells the two apart.
 *
 * The erasing task releases nor->lock between its polls, but only for reads. Such a read calls
 * gd_suspend_erase() and gd_resume_erase() in place of the base's begin and end hooks.
 */
#include "internal.h"

#define GD_OP_SUSPEND		0x75
#define GD_OP_SUSPEND_GM	0xb0

/* How long the chip may take to stop (tSUS). GD25Q127C in low power mode needs three tries. */
#define GD_SUSPEND_US		20
#define GD_SUSPEND_TRIES	10

/* How long a read waits for an erase to end. It is the core's limit for one erase. */
#define GD_ERASE_TIMEOUT_MS	40000

static bool gd_is_gm(const struct gd_nor *gd)
{
	return gd->part->id[0] != GD_MFR_GIGADEVICE;
}

/* How long an erase has to run between a resume and the next suspend (tRS), with a margin. */
static u32 gd_resume_us(const struct gd_nor *gd)
{
	return gd_is_gm(gd) ? 1001 : 101;
}

/* A clone may lack the two commands, and a controller may be unable to send the resume. */
bool gd_can_suspend(struct gd_nor *gd)
{
	struct spi_mem_op op = SPI_MEM_OP(SPI_MEM_OP_CMD(gd->layout->resume_op, 1),
					  SPI_MEM_OP_NO_ADDR, SPI_MEM_OP_NO_DUMMY,
					  SPI_MEM_OP_NO_DATA);

	return gd->is_genuine && !(gd->part->flags & GD_NO_SUSPEND) && gd->phase == GD_RUNNING &&
	       spi_mem_supports_op(gd->nor->spimem, &op);
}

/* Waits until @when, which is at most a few pauses away. */
static void gd_wait_until(ktime_t when)
{
	s64 ns = when - ktime_get();

	if (ns > 0)
		gd_pause(DIV_ROUND_UP((u32)ns, (u32)NSEC_PER_USEC));
}

/*
 * Polls until the chip is idle, and returns 0, or until the time @limit, and returns -EBUSY.
 * Just after a resume, WIP may not show the erase yet.
 */
static int gd_wait_for_erase(struct gd_nor *gd, struct gd_erase *erase, ktime_t limit)
{
	u32 busy;
	int ret;

	while (ktime_before(ktime_get(), erase->resumed_by))
		gd_wait_until(erase->resumed_by);

	for (;;) {
		ret = gd_read_regs(gd, GD_WIP, &busy);
		if (ret || !busy)
			return ret;
		if (!ktime_before(ktime_get(), limit))
			return -EBUSY;

		gd_wait_until(min(limit, ktime_add_us(ktime_get(), gd_job_pause_us(&gd->job))));
		cond_resched();
	}
}

/* Returns 0 if the chip has stopped, -EBUSY if it has not, or another -errno. */
static int gd_send_suspend(struct gd_nor *gd, struct gd_erase *erase)
{
	int tries, ret;
	u32 busy;

	erase->is_suspended = true;
	erase->suspended_at = ktime_get();
	ret = gd_cmd(gd, gd_is_gm(gd) ? GD_OP_SUSPEND_GM : GD_OP_SUSPEND);
	for (tries = 0; tries < GD_SUSPEND_TRIES && !ret; tries++) {
		udelay(GD_SUSPEND_US);
		ret = gd_read_regs(gd, GD_WIP, &busy);
		if (!ret && !busy)
			return 0;
	}

	erase->ignores_suspend = true;
	return !ret || ret == -EOPNOTSUPP ? -EBUSY : ret;
}

/* Makes @range readable. A read of the very block that is being erased waits for the erase. */
int gd_suspend_erase(struct gd_nor *gd, struct gd_range range)
{
	struct gd_erase *erase = &to_extras(gd)->erase;
	int ret;

	/* An earlier read may have failed to resume the erase. */
	ret = gd_resume_erase(gd);
	if (ret)
		return ret;

	if (!erase->ignores_suspend && !gd_range_common(erase->block, range).len) {
		ret = gd_wait_for_erase(gd, erase, erase->next_suspend);
		if (ret == -EBUSY)
			ret = gd_send_suspend(gd, erase);
		if (ret != -EBUSY)
			return ret;
	}

	ret = gd_wait_for_erase(gd, erase, ktime_add_ms(gd->job.start, GD_ERASE_TIMEOUT_MS));
	return ret == -EBUSY ? -ETIMEDOUT : ret;
}

/*
 * The erase now runs for tRS, or for as long as it was just suspended, so that reads can at most
 * halve its speed. But the chip may make no progress during tRS (GD25Q32E, note 3 to the AC
 * table). So an erase that is long overdue runs for another 3 * tRS each time.
 */
static void gd_note_resume(struct gd_nor *gd, struct gd_erase *erase)
{
	s64 overdue_us = 70 * USEC_PER_MSEC + 8 * erase->block.len;
	ktime_t now = ktime_get();

	erase->resumed_by = ktime_add_us(now, gd_resume_us(gd));
	erase->next_suspend = max(erase->resumed_by, now + (now - erase->suspended_at));
	if (ktime_us_delta(now, gd->job.start) > overdue_us)
		erase->next_suspend = ktime_add_us(erase->next_suspend, 3 * gd_resume_us(gd));
}

int gd_resume_erase(struct gd_nor *gd)
{
	struct gd_erase *erase = &to_extras(gd)->erase;
	u32 suspended;
	int ret;

	if (!erase->is_suspended)
		return 0;

	/* The erase may have ended before the suspend command arrived. */
	ret = gd_read_regs(gd, gd->layout->suspended, &suspended);
	if (ret || !suspended) {
		erase->is_suspended = ret;
		return ret;
	}

	/* The datasheet does not say whether a resumed erase keeps its bank or follows EAR. */
	if (gd->addr.sets_ear || gd->addr.method == GD_ADDR_EAR)
		ret = gd_addr_select(gd, gd->addr.four, erase->bank, false);
	if (!ret)
		ret = gd_cmd(gd, gd->layout->resume_op);

	gd_note_resume(gd, erase);
	erase->is_suspended = ret;
	WRITE_ONCE(to_extras(gd)->suspends, to_extras(gd)->suspends + !ret);
	return ret;
}

/* The core's ready() hook during an erase that reads may suspend. */
int gd_erase_ready(struct gd_nor *gd)
{
	struct gd_erase *erase = &to_extras(gd)->erase;
	int ret;

	/* A read's resume may have failed, or may not have arrived. */
	ret = gd_wait_for_erase(gd, erase, 0);
	if (!ret && erase->suspended_at) {
		erase->is_suspended = true;
		ret = gd_resume_erase(gd);
		if (!ret && ktime_before(ktime_get(), erase->resumed_by))
			return 0;
	}
	if (ret && ret != -EBUSY)
		return ret;

	ret = gd_job_poll(gd);
	if (ret)
		return ret;

	spi_nor_admit_reads(gd->nor);
	gd_pause(gd_job_pause_us(&gd->job));
	spi_nor_take_back(gd->nor);
	return 0;
}
