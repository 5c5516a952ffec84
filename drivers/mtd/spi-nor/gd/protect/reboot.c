// SPDX-License-Identifier: GPL-2.0
/*
 * Undoing volatile unlocks at a reboot or unbind. The flash keeps its power then, and the
 * next kernel takes the bits that it reads for the stored ones. Its first lock would
 * store them, and so make a temporary unlock last for good.
 *
 * File systems may still write after the shutdown hook, so the unlocks come back for the
 * time of each write or erase.
 */
#include "../gd.h"

/* What the chip protects now, together with what the user wants for the next boot. */
static u32 gd_status_for_reboot(const struct gd_nor *gd)
{
	u32 status = gd_bp_join(&gd->part, gd->status.live, gd->protect.bits.next_boot);

	return gd_bp_join(&gd->part, status, gd_status_stored(gd));
}

/* Whether our unlocks may have left the chip with other protection than @status. */
static bool gd_may_differ(const struct gd_nor *gd, u32 status)
{
	if (!gd->protect.has_unlocked)
		return false;

	return gd->protect.change_failed ||
	       (status ^ gd->status.live) & gd_protection_bits(&gd->part);
}

/* Whether gd_protect_put_back() has anything to do. This does not use the bus. */
bool gd_protect_is_lifted(struct gd_nor *gd)
{
	return gd_may_differ(gd, gd_status_for_reboot(gd));
}

/* A locked status register is no error here: the next power cycle ends the unlocks. */
int gd_protect_put_back(struct gd_nor *gd)
{
	struct gd_range before, after;
	u32 status;
	int ret;

	if (!gd_protect_is_lifted(gd))
		return 0;

	ret = gd_protect_sync(gd);
	status = gd_status_for_reboot(gd);
	if (ret) {
		gd_status_report_loss(gd, ret, gd->status.live, status);
		return ret;
	}

	before = gd->protect.in_chip;
	after = gd_range_of(gd, status);
	ret = gd_protect_set_live(gd, status);
	if (ret == -EACCES)
		dev_warn_ratelimited(gd->nor->dev,
				     "the status register is locked, so 0x%x+0x%x stays partly unprotected\n",
				     after.start, after.len);
	else if (!ret && !gd_range_contains(after, before))
		dev_warn_ratelimited(gd->nor->dev,
				     "the volatile lock of 0x%x+0x%x gives way to the stored range\n",
				     before.start, before.len);

	return ret == -EACCES ? 0 : ret;
}

/* Before a write or erase after the shutdown. If the register is locked, the bytes stay so. */
int gd_protect_lift_again(struct gd_nor *gd)
{
	int ret;

	if (!gd_may_differ(gd, gd->protect.bits.live))
		return 0;

	ret = gd_protect_sync(gd);
	if (!ret)
		ret = gd_protect_set_live(gd, gd->protect.bits.live);

	return ret == -EACCES ? 0 : ret;
}
