// SPDX-License-Identifier: GPL-2.0
/* The ways into and out of GD_READY, but for jobs. See enum gd_state. */
#include <linux/string.h>

#include "../gd.h"

#define GD_OP_SET_WRAP		0x77
#define GD_OP_DISABLE_RYBY	0x80
#define GD_OP_HPM		0xa3
#define GD_OP_POWER_DOWN	0xb9

/* The longest among the parts: tVSL and tDP. */
#define GD_POWER_UP_US		5000
#define GD_POWER_DOWN_US	50

#define GD_TPUW_US		10000

/* For a command that we can do without. */
static int gd_unless_refused(int ret)
{
	return ret == -EOPNOTSUPP ? 0 : ret;
}

/* The core never sends A3h, so where it does not take we are no worse off. */
static int gd_enter_hpm(struct gd_nor *gd)
{
	int ret;

	if (!(gd->needs & ~gd->status & gd->layout.hpf))
		return 0;

	/* The three dummy bytes go as an address, which any controller can send. */
	ret = gd_cmd_at(gd, GD_OP_HPM, 3, 0);
	if (gd_unless_refused(ret))
		return ret;

	/* The datasheets give it no time, but ESP-IDF, which runs on silicon, waits. */
	udelay(GD_RELEASE_US);
	ret = gd_wait_idle(gd, GD_CORE_WAIT_US);
	if (ret)
		return ret;

	ret = gd_status_refresh(gd);
	if (ret || gd->status & gd->layout.hpf)
		return ret;

	dev_warn(gd->nor->dev, "no high performance mode; lower spi-max-frequency to %u MHz\n",
		 gd->part.io_mhz);
	gd->needs &= ~gd->layout.hpf;
	return 0;
}

/* Gives the chip the status bits that our commands need. */
static int gd_meet_needs(struct gd_nor *gd)
{
	u32 qe = gd->needs & gd->layout.qe;
	int ret;

	/* Without 50h, QE has to be stored, as the core does it. */
	ret = gd_status_set(gd, gd->needs | gd->layout.dummy, gd->needs);
	if (ret == -EOPNOTSUPP && qe & ~gd->status)
		ret = gd_status_store(gd, qe, qe);
	if (ret)
		return ret;

	return gd_enter_hpm(gd);
}

/*
 * From wherever our own commands can have left the chip.
 * Return: 0, or -errno with the state GD_UNKNOWN.
 */
int gd_unknown_to_ready(struct gd_nor *gd)
{
	int ret;

	gd->state = GD_UNKNOWN;
	gd_addr_forget(gd);

	ret = gd_job_finish_leftover(gd);
	if (ret)
		return ret;

	ret = gd_meet_needs(gd);
	if (!ret)
		ret = gd_addr_restore(gd);
	if (ret) {
		gd->state = GD_UNKNOWN;
		return ret;
	}

	gd->state = GD_READY;
	return 0;
}

/*
 * As gd_unknown_to_ready(), for a chip that answers its ID after someone else
 * has had it. That can have left modes which we never use.
 */
int gd_inherited_to_ready(struct gd_nor *gd)
{
	static const u8 no_wrap = 0xff;
	int ret;

	/* Its supply may have only just come up. */
	if (gd->part.flags & GD_HAS_TPUW)
		gd->writable_at = ktime_add_us(ktime_get(), GD_TPUW_US);

	ret = gd_unknown_to_ready(gd);
	if (ret)
		return ret;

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

	return gd_unless_refused(ret);
}

static int gd_send_power_down(struct gd_nor *gd)
{
	int ret;

	ret = gd_cmd(gd, GD_OP_POWER_DOWN);
	udelay(GD_POWER_DOWN_US);
	return gd_unless_refused(ret);
}

static int gd_send_release(struct gd_nor *gd)
{
	int ret;

	ret = gd_cmd(gd, GD_OP_RELEASE);
	udelay(GD_RELEASE_US);
	return ret;
}

/* Return: 0 or -errno; the state is GD_ASLEEP either way. */
int gd_ready_to_asleep(struct gd_nor *gd)
{
	gd->state = GD_ASLEEP;
	return gd_send_power_down(gd);
}

static int gd_asleep_to_unknown(struct gd_nor *gd)
{
	int ret;

	ret = gd_send_release(gd);
	if (!ret)
		gd->state = GD_UNKNOWN;

	return ret;
}

/* Return: 0, or -errno with the chip parked or GD_UNKNOWN. */
int gd_ready_to_parked(struct gd_nor *gd)
{
	int ret;

	if (gd_uses_block_locks(gd)) {
		ret = gd_blocks_save(gd);
		if (ret) {
			gd->state = GD_UNKNOWN;
			return ret;
		}
	}

	gd->saved = gd->status;
	gd->state = GD_PARKED;
	return gd->dpd == GD_DPD_NEVER ? 0 : gd_send_power_down(gd);
}

/*
 * Gets the chip out of any mode in which it does not decode commands.
 * Return: 0, -ENODEV if it still gives another ID, or -errno.
 */
int gd_check_id(struct gd_nor *gd)
{
	struct spi_nor *nor = gd->nor;
	u8 id[SPI_NOR_MAX_ID_LEN];
	int ret;

	ret = spi_nor_read_id(nor, 0, 0, nor->bouncebuf, nor->reg_proto);
	if (ret)
		return ret;

	memcpy(id, nor->bouncebuf, sizeof(id));
	if (memcmp(id, gd->part.id, sizeof(gd->part.id)))
		gd_recover(nor, id);

	return memcmp(id, gd->part.id, sizeof(gd->part.id)) ? -ENODEV : 0;
}

/* Brings back what a loss of power has taken. */
static int gd_restore_volatile_state(struct gd_nor *gd)
{
	int ret;

	ret = gd_status_set(gd, U32_MAX, gd->saved);
	if (!ret && gd->saved & ~gd->status & gd->layout.srp1)
		ret = gd_status_set_srp1(gd, true);

	/* If the register is locked or 50h refused, the stored protection has to do. */
	if (ret == -EACCES)
		gd_status_explain_refusal(gd);
	else if (gd_unless_refused(ret))
		return ret;

	if (!gd_uses_block_locks(gd))
		return 0;

	ret = gd_blocks_restore(gd);
	return gd_unless_refused(ret);
}

/* Resets the chip, and gives it back its volatile status bits. */
int gd_reset_modes(struct gd_nor *gd)
{
	int ret;

	ret = gd_status_refresh(gd);
	if (ret)
		return ret;

	gd->saved = gd->status;
	ret = gd_status_reset(gd);
	if (!ret)
		ret = gd_restore_volatile_state(gd);
	if (gd_unless_refused(ret))
		return ret;

	return gd_unknown_to_ready(gd);
}

static int gd_revive(struct gd_nor *gd)
{
	int ret;

	fsleep(GD_POWER_UP_US);
	if (gd->dpd != GD_DPD_NEVER) {
		ret = gd_send_release(gd);
		if (ret)
			return ret;
	}

	ret = gd_check_id(gd);
	if (ret)
		return ret;

	ret = gd_inherited_to_ready(gd);
	if (ret)
		return ret;

	return gd_restore_volatile_state(gd);
}

/* In system sleep the chip may have lost power, and a boot ROM may have used it. */
static int gd_parked_to_unknown(struct gd_nor *gd)
{
	int ret;

	ret = gd_revive(gd);
	gd->state = ret ? GD_PARKED : GD_UNKNOWN;
	return ret;
}

/* Leaves a running job alone: only a read gets the turn then, and deals with it. */
int gd_any_to_ready(struct gd_nor *gd)
{
	int ret = 0;

	if (gd->state == GD_PARKED)
		ret = gd_parked_to_unknown(gd);
	else if (gd->state == GD_ASLEEP)
		ret = gd_asleep_to_unknown(gd);
	if (ret)
		return ret;

	return gd->state == GD_UNKNOWN ? gd_unknown_to_ready(gd) : 0;
}
