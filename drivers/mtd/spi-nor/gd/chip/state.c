// SPDX-License-Identifier: GPL-2.0
/* The ways into GD_READY. */
#include "../gd.h"

#define GD_OP_SET_WRAP		0x77
#define GD_OP_DISABLE_RYBY	0x80
#define GD_OP_HPM		0xa3

/* The longest tPUW among the parts. */
#define GD_TPUW_US		10000

/* The next request is to assume nothing of the chip, and to make it ready from scratch. */
void gd_chip_forget(struct gd_nor *gd)
{
	if (gd->chip.state == GD_READY)
		gd->chip.state = GD_UNKNOWN;
}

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

/* Ends deep power-down. It ends high performance mode too. */
int gd_chip_release(struct gd_nor *gd)
{
	int ret;

	ret = gd_cmd(gd, GD_OP_RELEASE);
	gd_delay(GD_RELEASE_US);
	return ret;
}

static bool gd_gives_id(struct gd_nor *gd)
{
	struct spi_nor *nor = gd->nor;

	return !spi_nor_read_id(nor, 0, 0, nor->bouncebuf, nor->reg_proto) &&
	       !memcmp(nor->bouncebuf, gd->part.id, sizeof(gd->part.id));
}

/* None of these commands changes data, so each is just a try whose result does not matter. */
static int gd_try_to_wake(struct gd_nor *gd)
{
	static const u8 ones[] = { 0xff, 0xff };

	if (gd_gives_id(gd))
		return 0;

	/* Ones in the mode bits, which come after 8 to 20 clocks, end continuous read and QPI. */
	gd_cmd(gd, GD_OP_ONES);
	gd_send(gd, GD_OP_ONES, ones, 1);
	gd_send(gd, GD_OP_ONES, ones, 2);
	gd_chip_release(gd);
	if (gd_gives_id(gd))
		return 0;

	return gd_extras_wake(gd);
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
	/* Every dip clears HPF. If HPF is still set, the other bits need no check. */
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
