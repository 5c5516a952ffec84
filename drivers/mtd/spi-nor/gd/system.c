// SPDX-License-Identifier: GPL-2.0
/*
 * System sleep, shutdown and unbind. The flash may lose its power during sleep, and with it
 * the live status bits. In a reboot it keeps its power, and so stays just as we leave it.
 */
#include "gd.h"

#define GD_OP_SET_WRAP		0x77

/*
 * Sets the chip up for the read that the core has chosen. Stock does without this, so an error
 * leaves the board no worse off, and is only logged.
 */
static void gd_prepare_read(struct gd_nor *gd)
{
	static const struct gd_op no_wrap = { GD_OP_SET_WRAP, .proto = SNOR_PROTO_1_1_4 };
	struct spi_nor *nor = gd->nor;
	bool is_fast = nor->read_proto != SNOR_PROTO_1_1_1 && nor->read_proto != SNOR_PROTO_1_1_2;
	int ret;

	ret = gd_enter(gd);

	/* The older parts need high performance mode for BBh, 6Bh and EBh at a high clock. */
	if (!ret && is_fast && gd->hz > gd->part->io_mhz * HZ_PER_MHZ &&
	    gd->layout->hpf & ~gd->status.live)
		ret = gd_enter_hpm(gd);

	/* A boot loader may have made EBh wrap around in a small window. Four FFh end that. */
	if (!ret && gd->part->flags & GD_HAS_WRAP && nor->read_proto == SNOR_PROTO_1_4_4) {
		memset(nor->bouncebuf, 0xff, 4);
		gd_transfer(nor, &no_wrap, SPI_MEM_DATA_OUT, 4);
	}

	gd->phase = GD_RUNNING;
	ret = gd_leave(gd, ret);
	if (ret)
		dev_warn(nor->dev, "cannot set the flash up for its read command: %d\n", ret);
}

/* Moves on to @phase, once no write or erase is under way. gd_end() does the rest. */
static int gd_enter_phase(struct gd_nor *gd, enum gd_phase phase)
{
	int ret;

	spi_nor_prep_and_lock(gd->nor);
	if (GD_HAS_EXTRAS)
		gd_extras_drain(gd);

	ret = gd_begin_with_status(gd);
	gd->phase = phase;
	return gd_leave(gd, ret);
}

/* Never fails. As on stock, a silent flash does not keep the system awake. */
static int gd_suspend(struct mtd_info *mtd)
{
	gd_enter_phase(mtd_to_gd(mtd), GD_SUSPENDED);
	return 0;
}

/* The core's resume sets QE, and unlocks the chip under MTD_SPI_NOR_SWP_DISABLE. */
static void gd_resume(struct mtd_info *mtd)
{
	struct gd_nor *gd = mtd_to_gd(mtd);

	gd_enter_phase(gd, GD_STARTING);
	gd->core_resume(mtd);
	gd_prepare_read(gd);
}

void gd_system_init(struct gd_nor *gd)
{
	struct mtd_info *mtd = &gd->nor->mtd;

	gd->core_resume = mtd->_resume;
	mtd->_suspend = gd_suspend;
	mtd->_resume = gd_resume;
	gd_prepare_read(gd);
}

/* Returns the live bits, with the stored protection in place of our volatile changes. */
static u32 gd_live_for_reboot(const struct gd_nor *gd)
{
	u32 bits = gd->has_volatile ? gd_bp_bits(gd->part) | GD_SRP0 : 0;

	return gd_merge(gd->status.live, bits, gd->status.stored);
}

static int gd_put_back(struct gd_nor *gd)
{
	int ret;

	if (gd_uses_block_locks(gd))
		return gd_blocks_put_back(gd);

	/* Only a reset, such as the core's, ends SRP1. Setting SRP0 beside it would be for good. */
	if (gd->status.live & gd->layout->srp1)
		return 0;

	ret = gd_status_write_live(gd, gd_live_for_reboot(gd));
	if (!ret)
		gd_locks_init(gd->part, &gd->locks, gd->status);

	return ret;
}

/*
 * The core calls this at shutdown and unbind, before its own reset. A controller whose driver
 * is being removed may have stopped its clocks, so send nothing unless there is something to undo.
 */
void gd_hand_over(struct spi_nor *nor)
{
	struct gd_nor *gd = nor_to_gd(nor);
	int ret;

	if (GD_HAS_EXTRAS)
		gd_extras_drain(gd);

	gd->phase = GD_SHUT_DOWN;
	if (!gd->is_unsure && gd_live_for_reboot(gd) == gd->status.live &&
	    !(gd_uses_block_locks(gd) && gd->has_volatile))
		return;

	ret = gd_begin_with_status(gd);
	if (!ret)
		ret = gd_put_back(gd);

	ret = gd_end(gd, ret);
	if (ret)
		dev_err(nor->dev, "cannot prepare the flash for the next boot: %d\n", ret);
}
