// SPDX-License-Identifier: GPL-2.0
/* Owning the chip, and keeping it in the state that gd.h describes. */
#include <linux/pm_runtime.h>

#include "gd.h"

static int gd_wake(struct gd_nor *gd)
{
	int ret;

	if (!gd->asleep)
		return 0;

	ret = gd_cmd(gd->nor, GD_OP_RELEASE);
	gd_sleep_us(GD_RELEASE_US);
	gd->asleep = ret;
	return ret;
}

/* A reset would be quicker, but would leave the block half erased. */
static int gd_finish_job(struct gd_nor *gd)
{
	u32 suspended;
	int ret;

	/* 04h also leaves OTP mode. */
	ret = gd_wait_idle(gd, gd->busy_us) ?: spi_nor_write_disable(gd->nor) ?:
	      gd_status_read(gd, gd->part->layout->suspended, &suspended);
	if (ret || !suspended)
		return ret;

	gd->busy_us = gd->part->time[GD_ERASE_64K].max_us;
	return gd_job_resume(gd) ?: gd_wait_idle(gd, gd->busy_us);
}

static int gd_enter_hpm(struct gd_nor *gd)
{
	u32 hpf = gd->part->layout->hpf;
	int ret;

	if (!gd->needs_hpm || gd->status & hpf)
		return 0;

	/* The three dummy bytes go as an address, which any controller can send. */
	ret = gd_cmd_at(gd->nor, GD_OP_HPM, 3, 0) ?: gd_status_refresh(gd);
	return ret ?: gd->status & hpf ? 0 : -EIO;
}

/* From wherever our own commands can have left the chip, to the idle state. */
int gd_settle(struct gd_nor *gd)
{
	int ret;

	gd->ads = -1;
	gd->ear = -1;
	ret = gd_wake(gd) ?: gd_finish_job(gd) ?:
	      gd_status_set(gd, gd->needs | gd->part->layout->dummy, gd->needs) ?:
	      gd_addr_idle(gd) ?: gd_enter_hpm(gd);
	if (!ret || ret == -ETIMEDOUT)
		gd->busy_us = 0;

	gd->unsettled = ret;
	return ret;
}

/* From wherever a boot loader can have left a chip that answers its ID. */
int gd_take_over(struct gd_nor *gd)
{
	int ret;

	gd->busy_us = gd->part->time[GD_ERASE_CHIP].max_us;
	ret = gd_settle(gd);
	if (!ret && gd->part->flags & GD_HAS_RYBY)
		ret = gd_cmd(gd->nor, GD_OP_DISABLE_RYBY);

	/*
	 * 77h takes 24 dummy bits and W7-W0 on four lines, which is eight clocks
	 * with W4 on IO0. One byte of ones on a single line is the same to the chip.
	 */
	if (!ret && gd->part->flags & GD_HAS_WRAP)
		ret = gd_send(gd->nor, GD_OP_SET_WRAP, 0xff, 1);

	return ret;
}

/* Returns 1 if the chip gave its ID, 0 if not, or -errno. */
static int gd_answers(struct gd_nor *gd, u8 *id)
{
	struct spi_nor *nor = gd->nor;
	int ret = spi_nor_read_id(nor, 0, 0, nor->bouncebuf, nor->reg_proto);

	memcpy(id, nor->bouncebuf, SPI_NOR_MAX_ID_LEN);
	return ret ?: !memcmp(id, gd->part->id, sizeof(gd->part->id));
}

/* In system sleep the chip may have lost power, and a boot ROM may have used it. */
static int gd_revive(struct gd_nor *gd)
{
	u8 id[SPI_NOR_MAX_ID_LEN];
	int ret;

	gd_sleep_us(GD_POWER_UP_US);
	ret = gd_wake(gd) ?: gd_answers(gd, id);
	if (!ret && gd_recover(gd->nor, id) > 0)
		ret = gd_answers(gd, id);
	if (ret <= 0)
		return ret ?: -ENODEV;

	/* If the register is locked, the stored protection is all that we can have. */
	ret = gd_take_over(gd) ?: gd_status_restore(gd, gd->saved);
	if (ret && ret != -EACCES)
		return ret;

	gd->slept = false;
	return gd_settle(gd);
}

/* gd_begin() for a caller that holds gd->bus. */
int gd_make_ready(struct gd_nor *gd)
{
	if (gd->gone)
		return -ESHUTDOWN;
	if (gd->job.open.len)
		return 0;
	if (gd->slept)
		return gd_revive(gd);

	return gd->unsettled || gd->asleep ? gd_settle(gd) : 0;
}

/* Leaves a ready chip for system sleep or for being idle. */
int gd_park(struct gd_nor *gd, bool power_down)
{
	int ret;

	if (gd->suspended) {
		gd->saved = gd->status;
		gd->slept = true;
	}
	if (!power_down)
		return 0;

	gd->asleep = true;
	ret = gd_cmd(gd->nor, GD_OP_POWER_DOWN);
	gd_sleep_us(GD_POWER_DOWN_US);
	return ret;
}

static void gd_release(struct gd_nor *gd)
{
	mutex_unlock(&gd->bus);

	if (gd->dpd == GD_DPD_IDLE) {
		pm_runtime_mark_last_busy(gd->nor->dev);
		pm_runtime_put_autosuspend(gd->nor->dev);
	}
}

int gd_begin(struct gd_nor *gd)
{
	int ret;

	/* If this cannot wake the chip, gd_make_ready() does or says why. */
	if (gd->dpd == GD_DPD_IDLE)
		pm_runtime_get_sync(gd->nor->dev);

	mutex_lock(&gd->bus);
	ret = gd_make_ready(gd);
	if (ret)
		gd_release(gd);

	return ret;
}

/* Returns @ret, or else the error in leaving the chip idle. */
int gd_end(struct gd_nor *gd, int ret)
{
	int err = 0;

	/* -EROFS is our own refusal, before any command. */
	if (ret < 0 && ret != -EROFS)
		gd->unsettled = true;

	if (!gd->job.open.len) {
		if (gd->unsettled || gd_addr_idle(gd))
			err = gd_settle(gd);
		/* Other drivers may read nvmem cells after we have been suspended. */
		if (gd->suspended)
			err = gd_park(gd, !err && gd->dpd != GD_DPD_NEVER) ?: err;
	}

	gd_release(gd);
	return ret < 0 || !err ? ret : err;
}

/* gd_begin() and gd_end() for callers that the core has not locked nor->lock for. */
int gd_lock(struct gd_nor *gd)
{
	int ret = spi_nor_prep_and_lock(gd->nor);

	if (ret)
		return ret;

	ret = gd_begin(gd);
	if (ret)
		spi_nor_unlock_and_unprep(gd->nor);

	return ret;
}

int gd_unlock(struct gd_nor *gd, int ret)
{
	ret = gd_end(gd, ret);
	spi_nor_unlock_and_unprep(gd->nor);
	return ret;
}
