// SPDX-License-Identifier: GPL-2.0
/*
 * Taking the chip into system sleep ("parking" it) and out again.
 *
 * During the sleep the chip may lose its power, and with it all volatile status bits. A
 * boot ROM or firmware may also use the chip, and leave it in another mode or with other
 * protection. So the status is noted before the sleep, and restored afterwards as far as
 * that does not undo someone else's lock.
 */
#include "../gd.h"

/* Notes the status and takes the chip to GD_PARKED, even if the chip does not answer. */
int gd_chip_park(struct gd_nor *gd)
{
	bool is_ready = gd->chip.state == GD_READY;

	if (gd->chip.state == GD_PARKED)
		return 0;

	/*
	 * If the chip is not ready, the last status read may be out of date, and must not
	 * be a reason to unprotect anything at resume. Noting the same value as live and
	 * as stored tells gd_status_after_sleep() that there is no volatile unlock to
	 * repeat.
	 */
	gd->chip.state = GD_PARKED;
	gd->chip.parked_live = gd->status.live;
	gd->chip.parked_stored = is_ready ? gd_status_stored(gd) : gd->status.live;

	return is_ready ? gd_extras_suspend(gd) : 0;
}

/*
 * Returns the status that the chip is to have after system sleep. That is the status from
 * before the sleep, except that whatever someone else has locked meanwhile stays locked.
 * Protection is taken away only to repeat the driver's own volatile unlock after a loss of
 * power.
 *
 * For example, the bottom 4 MiB are stored as protected, and the user has lifted that with
 * a volatile unlock. If the chip wakes up with those 4 MiB protected, it has lost power,
 * and the unlock is repeated. If it wakes up with 8 MiB protected, someone else has locked
 * them, and they stay locked.
 */
static u32 gd_status_after_sleep(const struct gd_nor *gd)
{
	u32 bits = gd_protection_bits(&gd->part), now = gd->status.live;
	u32 status = gd->chip.parked_live;

	/* If the chip shows just its stored protection, nobody else has locked anything. */
	if (!((now ^ gd->chip.parked_stored) & bits))
		return status;

	/* If going back to the old range would unprotect bytes, keep the present range. */
	if (!gd_range_contains(gd_bp_decode(&gd->part, status), gd_bp_decode(&gd->part, now)))
		return gd_merge(status, bits, now);

	/* The old range covers the present one. An SRP0 that is set now stays set. */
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

	/*
	 * If the status register is locked, or the controller refuses volatile writes
	 * (50h), the resume goes on with the protection that the chip has.
	 */
	ret = gd_status_restore(gd, gd_status_after_sleep(gd));
	if (ret == -EACCES)
		gd_status_explain_refusal(gd);
	else if (gd_ignore_refusal(ret))
		return ret;

	return gd_extras_resume(gd);
}

/*
 * Wakes the chip after system sleep, gives it its volatile bits back, and takes it to
 * GD_UNKNOWN. After an error the chip stays parked, so the next request tries again.
 */
int gd_chip_unpark(struct gd_nor *gd)
{
	int ret;

	ret = gd_chip_restore(gd);

	/*
	 * The chip is out of reach, so some later request will finish the resume. That may
	 * be a mere read, which must not take protection away. So forget the volatile
	 * unlock.
	 */
	if (ret == -ETIMEDOUT)
		gd->chip.parked_stored = gd->chip.parked_live;

	gd->chip.state = ret ? GD_PARKED : GD_UNKNOWN;
	return ret;
}
