// SPDX-License-Identifier: GPL-2.0
/* The ways into and out of GD_READY. No other file writes the chip's state. */
#include "../gd.h"

#define GD_OP_SET_WRAP		0x77
#define GD_OP_DISABLE_RYBY	0x80
#define GD_OP_HPM		0xa3
#define GD_OP_POWER_DOWN	0xb9

/* The longest among the parts: tVSL, tDP and tPUW. */
#define GD_POWER_UP_US		5000
#define GD_POWER_DOWN_US	50
#define GD_TPUW_US		10000

static int gd_send_hpm(struct gd_nor *gd)
{
	int ret;

	/* The three dummy bytes go as an address, which any controller can send. */
	ret = gd_cmd_at(gd, GD_OP_HPM, 3, 0);
	if (gd_unless_refused(ret))
		return ret;

	/* The datasheets give it no time, but ESP-IDF, which runs on silicon, waits. */
	gd_delay(GD_RELEASE_US);
	ret = gd_wait_idle(gd, GD_CORE_WAIT_US);
	if (ret)
		return ret;

	return gd_status_refresh(gd);
}

/* The core never sends A3h, so where it does not take we are no worse off. */
static int gd_enter_hpm(struct gd_nor *gd)
{
	int tries, ret;

	/* The first may have been lost. */
	for (tries = 0; tries < 2; tries++) {
		ret = gd_send_hpm(gd);
		if (ret || gd->status.live & gd->layout.hpf)
			return ret;
	}

	dev_warn(gd->nor->dev, "no high performance mode; lower spi-max-frequency to %u MHz\n",
		 gd->part.io_mhz);
	gd->chip.needs &= ~gd->layout.hpf;
	return 0;
}

/* Makes the chip ready from wherever our own commands, or a dip of its supply, have left it. */
int gd_chip_recover(struct gd_nor *gd)
{
	u32 needs = gd->chip.needs, qe = needs & gd->layout.qe;
	int ret;

	gd->chip.state = GD_UNKNOWN;
	gd_addr_forget(gd);
	ret = gd_job_finish_leftover(gd);
	if (ret)
		return ret;

	/* Without 50h, QE has to be stored, as the core does it. */
	ret = gd_status_set(gd, needs | gd->layout.dummy, needs);
	if (ret == -EOPNOTSUPP && qe & ~gd->status.live)
		ret = gd_status_store(gd, qe, qe, qe);
	if (!ret && needs & gd->layout.hpf & ~gd->status.live)
		ret = gd_enter_hpm(gd);
	if (!ret)
		ret = gd_addr_restore(gd);
	if (!ret)
		gd->chip.state = GD_READY;

	return ret;
}

/* From now on, a ready chip has the status bits in @needs set. */
int gd_chip_set_needs(struct gd_nor *gd, u32 needs)
{
	gd->chip.needs = needs;
	return gd_chip_recover(gd);
}

/* Ends the modes that someone else can have left, and that no register shows. */
static int gd_end_foreign_modes(struct gd_nor *gd)
{
	static const u8 no_wrap = 0xff;
	int ret = 0;

	if (gd->part.flags & GD_HAS_RYBY) {
		ret = gd_cmd(gd, GD_OP_DISABLE_RYBY);
		if (gd_unless_refused(ret))
			return ret;
	}

	/*
	 * 77h takes 24 dummy bits and W7-W0 on four lines, which is eight clocks
	 * with W4 on IO0. One byte of ones on a single line is the same to the chip.
	 */
	if (gd->part.flags & GD_HAS_WRAP)
		ret = gd_send(gd, GD_OP_SET_WRAP, &no_wrap, 1);

	return ret;
}

/* As gd_chip_set_needs(), for a chip that someone else has had. */
int gd_chip_adopt(struct gd_nor *gd, u32 needs)
{
	int ret;

	/* Its supply may have only just come up, and until tPUW it ignores 06h. */
	if (gd->part.flags & GD_HAS_TPUW)
		fsleep(GD_TPUW_US);

	ret = gd_chip_set_needs(gd, needs);
	if (ret)
		return ret;

	ret = gd_end_foreign_modes(gd);
	return gd_unless_refused(ret);
}

static int gd_try_to_wake(struct gd_nor *gd)
{
	struct spi_nor *nor = gd->nor;
	ktime_t start = ktime_get();
	u8 id[SPI_NOR_MAX_ID_LEN];
	int ret;

	ret = spi_nor_read_id(nor, 0, 0, nor->bouncebuf, nor->reg_proto);
	if (!ret && !memcmp(nor->bouncebuf, gd->part.id, sizeof(gd->part.id)))
		return 0;

	gd_wake(nor, id);
	if (!memcmp(id, gd->part.id, sizeof(gd->part.id)))
		return 0;

	/* A chip that gd_wake() has waited for in vain is not waited for again. */
	return gd_us_since(start) > GD_CORE_WAIT_US ? -ETIMEDOUT : -ENODEV;
}

/* Gets the chip out of any mode in which it does not decode commands. */
int gd_chip_check_id(struct gd_nor *gd)
{
	int ret, tries = 0;

	do {
		ret = gd_try_to_wake(gd);
	} while (gd_try_again(&ret, &tries));

	return ret;
}

/*
 * A dip of the chip's supply resets the volatile bits, and nobody tells us. Looks
 * once at those in @mask and at those that our commands need.
 * Returns 0 if they are as expected, 1 if it had to recover, or -errno.
 */
int gd_chip_check_status(struct gd_nor *gd, u32 mask)
{
	/* HPF is never stored, so it speaks for the others. */
	u32 needs = gd->chip.needs & gd->layout.hpf ?: gd->chip.needs;
	int ret;

	ret = gd_status_peek(gd, mask | needs);
	if (ret < 0)
		return ret;
	if (ret == ((gd->status.live & mask) | needs))
		return 0;

	ret = gd_chip_recover(gd);
	return ret ?: 1;
}

/* Resets the chip, gives it the volatile status @live, and makes it ready. */
int gd_chip_reset(struct gd_nor *gd, u32 live)
{
	int ret, err;

	ret = gd_status_reset(gd, live);
	err = gd_chip_recover(gd);
	return err ?: ret;
}

/* Makes the chip ready for a shutdown, from whatever another master has left it in. */
int gd_chip_reclaim(struct gd_nor *gd)
{
	int ret;

	ret = gd_chip_check_id(gd);
	if (!ret)
		ret = gd_chip_recover(gd);
	if (ret)
		return ret;

	/* Where the controller refuses our commands, only the core's way is left. */
	ret = gd_end_foreign_modes(gd);
	if (ret == -EOPNOTSUPP && gd->core_resets)
		ret = gd_chip_reset(gd, gd->status.live);

	return gd_unless_refused(ret);
}

#ifdef CONFIG_PM
static int gd_release(struct gd_nor *gd)
{
	int ret;

	ret = gd_cmd(gd, GD_OP_RELEASE);
	gd_delay(GD_RELEASE_US);
	return ret;
}

/* A chip that the controller could not wake must never sleep. */
int gd_chip_allow_power_down(struct gd_nor *gd, enum gd_dpd dpd)
{
	int ret;

	ret = dpd == GD_DPD_NEVER ? 0 : gd_release(gd);
	if (!ret)
		gd->chip.dpd = dpd;

	return gd_unless_refused(ret);
}

/* Takes the chip to @state, which is GD_ASLEEP or GD_PARKED, even if it does not answer. */
int gd_chip_power_down(struct gd_nor *gd, enum gd_state state)
{
	bool is_ready = gd->chip.state == GD_READY;
	int ret;

	if (gd->chip.state == GD_PARKED)
		return 0;

	/* If the chip is silent, our last read is old, and must not be a reason to unprotect. */
	gd->chip.state = state;
	gd->chip.parked_live = gd->status.live;
	gd->chip.parked_stored = is_ready ? gd_status_stored(gd) : gd->status.live;
	if (!is_ready || gd->chip.dpd == GD_DPD_NEVER)
		return 0;

	ret = gd_cmd(gd, GD_OP_POWER_DOWN);
	gd_delay(GD_POWER_DOWN_US);
	return gd_unless_refused(ret);
}

/*
 * The status to go back to after system sleep. That takes protection away only to repeat
 * our own volatile unlock after a loss of power. What anyone else has locked stays locked.
 */
static u32 gd_status_after_sleep(const struct gd_nor *gd)
{
	u32 bits = gd_protection_bits(&gd->part), now = gd->status.live;
	u32 status = gd->chip.parked_live;

	if (!((now ^ gd->chip.parked_stored) & bits))
		return status;
	if (!gd_range_contains(gd_bp_decode(&gd->part, status), gd_bp_decode(&gd->part, now)))
		return gd_merge(status, bits, now);

	return status | (now & GD_SRP0);
}

/* ABh can be lost like any command, so the chip has to show that it is awake. */
static int gd_wake_up(struct gd_nor *gd)
{
	if (gd->chip.dpd != GD_DPD_NEVER)
		gd_release(gd);

	return gd_chip_check_id(gd);
}

/* In system sleep the chip may have lost power, and a boot ROM may have used it. */
static int gd_unpark(struct gd_nor *gd)
{
	int ret;

	fsleep(GD_POWER_UP_US);
	ret = gd_wake_up(gd);
	if (!ret)
		ret = gd_chip_adopt(gd, gd->chip.needs);
	if (ret)
		return ret;

	/* If the register is locked or 50h refused, the stored protection has to do. */
	ret = gd_status_restore(gd, gd_status_after_sleep(gd));
	if (ret != -EACCES)
		return gd_unless_refused(ret);

	gd_status_explain_refusal(gd);
	return 0;
}

static int gd_power_up(struct gd_nor *gd)
{
	enum gd_state state = gd->chip.state;
	int ret;

	if (state == GD_PARKED)
		ret = gd_unpark(gd);
	else if (state == GD_ASLEEP)
		ret = gd_wake_up(gd);
	else
		return 0;

	/* The next request will finish the resume, and must not take protection away. */
	if (ret == -ETIMEDOUT)
		gd->chip.parked_stored = gd->chip.parked_live;

	gd->chip.state = ret ? state : GD_UNKNOWN;
	return ret;
}
#else
static int gd_power_up(struct gd_nor *gd)
{
	return 0;
}
#endif

int gd_chip_make_ready(struct gd_nor *gd)
{
	int ret;

	ret = gd_power_up(gd);
	if (ret || gd->chip.state == GD_READY)
		return ret;

	return gd_chip_recover(gd);
}

/* Leaves the chip as a boot ROM expects it. Once a command has @failed, that assumes nothing. */
int gd_chip_make_bootable(struct gd_nor *gd, bool failed)
{
	if (gd->chip.state == GD_READY && (failed || gd_addr_restore(gd)))
		gd->chip.state = GD_UNKNOWN;

	return gd_chip_make_ready(gd);
}
