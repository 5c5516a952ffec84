// SPDX-License-Identifier: GPL-2.0
/* System sleep, in which the chip may lose its power, and a boot ROM may use it. */
#include "../gd.h"

/* Takes the chip to GD_PARKED, even if it does not answer. */
int gd_chip_park(struct gd_nor *gd)
{
	bool is_ready = gd->chip.state == GD_READY;

	if (gd->chip.state == GD_PARKED)
		return 0;

	/* If the chip is silent, our last read is old, and must not be a reason to unprotect. */
	gd->chip.state = GD_PARKED;
	gd->chip.parked_live = gd->status.live;
	gd->chip.parked_stored = is_ready ? gd_status_stored(gd) : gd->status.live;

	return is_ready ? gd_extras_suspend(gd) : 0;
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

static int gd_chip_restore(struct gd_nor *gd)
{
	int ret;

	fsleep(GD_POWER_UP_US);
	ret = gd_chip_check_id(gd);
	if (!ret)
		ret = gd_chip_adopt(gd, gd->chip.needs);
	if (ret)
		return ret;

	/* If the register is locked or 50h refused, the stored protection has to do. */
	ret = gd_status_restore(gd, gd_status_after_sleep(gd));
	if (ret == -EACCES)
		gd_status_explain_refusal(gd);
	else if (gd_unless_refused(ret))
		return ret;

	return gd_extras_resume(gd);
}

/* Takes the chip to GD_UNKNOWN, with its volatile bits back. After an error it is still parked. */
int gd_chip_unpark(struct gd_nor *gd)
{
	int ret;

	ret = gd_chip_restore(gd);

	/* The next request will finish the resume, and must not take protection away. */
	if (ret == -ETIMEDOUT)
		gd->chip.parked_stored = gd->chip.parked_live;

	gd->chip.state = ret ? GD_PARKED : GD_UNKNOWN;
	return ret;
}
