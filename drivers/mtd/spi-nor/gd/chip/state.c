// SPDX-License-Identifier: GPL-2.0
/*
 * Making the chip ready (GD_READY): awake, idle, in its power-on address mode, and with
 * the status bits set that the driver's commands depend on.
 *
 * The chips have many modes that outlast a reboot, and a dip of the supply resets all
 * volatile state without notice. How much has to be done depends on what has happened:
 *
 *   gd_chip_recover()    after the driver's own commands, an error or a dip
 *   gd_chip_adopt()      after a boot loader or firmware has used the chip
 *   gd_chip_check_id()   when the chip may not even decode commands
 *   gd_chip_reclaim()    at shutdown, when another master may have used the chip
 */
#include "../gd.h"

#define GD_OP_SET_WRAP		0x77
#define GD_OP_DISABLE_RYBY	0x80
#define GD_OP_HPM		0xa3

/* The longest tPUW among the parts: the time after power-up in which a chip takes no write. */
#define GD_TPUW_US		10000

/*
 * Makes the next request assume nothing about the chip, and recover it from scratch. A
 * parked chip stays parked, since it still has to get its volatile bits back.
 */
void gd_chip_forget(struct gd_nor *gd)
{
	if (gd->chip.state == GD_READY)
		gd->chip.state = GD_UNKNOWN;
}

/* Sends the command for high performance mode (A3h), and reads the status again. */
static int gd_send_hpm(struct gd_nor *gd)
{
	int ret;

	/* A3h takes three dummy bytes. They go as an address, which any controller can send. */
	ret = gd_cmd_at(gd, GD_OP_HPM, 3, 0);
	if (gd_ignore_refusal(ret))
		return ret;

	/* The datasheets ask for no wait after A3h, but ESP-IDF waits on real chips. */
	gd_delay(GD_RELEASE_US);
	ret = gd_wait_idle(gd, GD_CORE_WAIT_US);
	if (ret)
		return ret;

	return gd_status_refresh(gd);
}

/*
 * Enters high performance mode, which some older parts need for reads at a high clock
 * (GD25VQ20C datasheet, 7.24). The status bit HPF shows whether that has worked. If it has
 * not, there is only a warning: a stock kernel never sends A3h, so the board is no worse
 * off than with that kernel.
 */
static int gd_enter_hpm(struct gd_nor *gd)
{
	int tries, ret;

	/* Try twice, since a silent chip may have missed the first command. */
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

/*
 * Makes the chip ready, from any state that the driver's own commands or a dip can have
 * left it in. This also refreshes gd->status.live.
 */
int gd_chip_recover(struct gd_nor *gd)
{
	u32 needs = gd->chip.needs, qe = needs & gd->layout.qe;
	int ret;

	gd->chip.state = GD_UNKNOWN;
	gd_addr_forget(gd);
	ret = gd_job_finish_leftover(gd);
	if (ret)
		return ret;

	/*
	 * Set the needed bits, and put GM25VQ64C's dummy clocks back to their power-on
	 * setting. If the controller refuses volatile writes (50h), the only way to set QE
	 * is to store it, as the core does.
	 */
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

/*
 * Makes the chip ready with the status bits in @needs set. Every later recovery sets them
 * again. A bit that is no longer needed is not cleared.
 */
int gd_chip_set_needs(struct gd_nor *gd, u32 needs)
{
	gd->chip.needs = needs;
	return gd_chip_recover(gd);
}

/*
 * Ends two modes that the driver never enters, but that a boot loader or another master
 * may have: the ready/busy signal on the SO pin, and wrap. No register shows either mode,
 * so the commands are sent to every part that has them.
 */
static int gd_end_foreign_modes(struct gd_nor *gd)
{
	static const u8 no_wrap = 0xff;
	int ret = 0;

	if (gd->part.flags & GD_HAS_RYBY) {
		ret = gd_cmd(gd, GD_OP_DISABLE_RYBY);
		if (gd_ignore_refusal(ret))
			return ret;
	}

	/*
	 * Set Burst with Wrap (77h) takes 24 dummy bits and the wrap bits W7-W0 on four
	 * lines, which makes eight clocks. W4 = 1 turns wrap off, and W4 travels on IO0.
	 * So one byte of ones on a single line has the same effect, and needs no quad bus.
	 */
	if (gd->part.flags & GD_HAS_WRAP)
		ret = gd_send(gd, GD_OP_SET_WRAP, &no_wrap, 1);

	return ret;
}

/*
 * As gd_chip_set_needs(), for a chip that a boot loader or firmware has used: at probe,
 * and after system sleep.
 */
int gd_chip_adopt(struct gd_nor *gd, u32 needs)
{
	int ret;

	/*
	 * The supply may have only just come up. Until tPUW is over such a chip ignores
	 * Write Enable, which even a trusted status read needs.
	 */
	if (gd->part.flags & GD_HAS_TPUW)
		fsleep(GD_TPUW_US);

	ret = gd_chip_set_needs(gd, needs);
	if (ret)
		return ret;

	ret = gd_end_foreign_modes(gd);
	return gd_ignore_refusal(ret);
}

/* Wakes the chip from deep power-down. The same command ends high performance mode. */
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

/*
 * Makes one attempt to get the chip to answer Read ID. The chip's mode is unknown, so this
 * sends the way out of each mode in turn. None of the commands changes data, and their
 * errors are ignored: all that counts is whether the ID comes back.
 */
static int gd_try_to_wake(struct gd_nor *gd)
{
	static const u8 ones[] = { 0xff, 0xff };

	if (gd_gives_id(gd))
		return 0;

	/*
	 * In continuous read, the chip takes the first clocks of a command for an address,
	 * and leaves the mode if the mode bits after that address are ones. Those bits
	 * come after 8 to 20 clocks, depending on the read, so send one, two and three
	 * bytes of ones. To a chip in QPI, FFh is the command to leave QPI.
	 */
	gd_cmd(gd, GD_OP_ONES);
	gd_send(gd, GD_OP_ONES, ones, 1);
	gd_send(gd, GD_OP_ONES, ones, 2);
	gd_chip_release(gd);
	if (gd_gives_id(gd))
		return 0;

	return gd_extras_wake(gd);
}

/*
 * Checks that the chip gives its JEDEC ID. If it does not, gets it out of the modes in
 * which it decodes no ordinary command: deep power-down, continuous read and QPI. Returns
 * 0, or -ETIMEDOUT if the ID does not come.
 */
int gd_chip_check_id(struct gd_nor *gd)
{
	int ret, tries = 0;

	do {
		ret = gd_try_to_wake(gd);
	} while (gd_try_again(&ret, &tries));

	return ret;
}

/*
 * A cheap check for a dip, which resets the volatile bits without notice. It reads the
 * bits in @mask, and those that the driver's commands need, just once. If any of them is
 * not as expected, it recovers the chip, which includes a trusted read.
 *
 * Returns 0 if the bits were as expected, 1 if the chip has been recovered, or -errno.
 */
int gd_chip_check_status(struct gd_nor *gd, u32 mask)
{
	/*
	 * HPF cannot be stored, so no dip leaves it set. Where HPF is one of the needed
	 * bits, reading it alone therefore shows whether the others have survived.
	 */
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

/* Resets the chip, gives it the live status @live, and makes it ready. */
int gd_chip_reset(struct gd_nor *gd, u32 live)
{
	int ret, err;

	ret = gd_status_reset(gd, live);
	err = gd_chip_recover(gd);
	return err ?: ret;
}

/* Makes the chip ready at shutdown, from any state that another master has left it in. */
int gd_chip_reclaim(struct gd_nor *gd)
{
	int ret;

	ret = gd_chip_check_id(gd);
	if (!ret)
		ret = gd_chip_recover(gd);
	if (ret)
		return ret;

	/*
	 * If the controller refuses the command that ends wrap, only a reset can end it.
	 * Send one if a stock kernel would.
	 */
	ret = gd_end_foreign_modes(gd);
	if (ret == -EOPNOTSUPP && gd->core_resets)
		ret = gd_chip_reset(gd, gd->status.live);

	return gd_ignore_refusal(ret);
}
