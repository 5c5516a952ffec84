// SPDX-License-Identifier: GPL-2.0
/*
 * Undoes volatile unlocks at a reboot or unbind.
 *
 * The flash keeps its power through a reboot, so a volatile unlock would stay in force. The
 * next kernel cannot read the stored bits, and takes the live bits for them. Its first lock
 * would then store those bits, and the temporary unlock would have become permanent.
 *
 * For example, the bottom 256 KiB are stored as protected, and an update unlocks them as
 * volatile. The shutdown hook protects them again, with another volatile write.
 *
 * File systems may still write after the shutdown hook. So each late write or erase repeats
 * the unlocks at its beginning, and undoes them again at its end.
 */
#include "../gd.h"

/*
 * Returns the status to leave for the next kernel. It joins three ranges: what the chip
 * protects now, what the user wants after a reboot, and what is stored. Where a gap keeps
 * two of them from being joined, the later one in this list wins.
 */
static u32 gd_status_for_reboot(const struct gd_nor *gd)
{
	u32 status = gd_bp_join(&gd->part, gd->status.live, gd->protect.bits.next_boot);

	return gd_bp_join(&gd->part, status, gd_status_stored(gd));
}

/*
 * Whether the chip's protection may differ from that of @status because of an unlock. After
 * a failed change the chip's bits are not known, so the answer is then yes.
 */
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

/*
 * Protects again what volatile unlocks have freed. If the status registers are locked, this
 * warns but does not fail, since the next power cycle ends the unlocks anyway.
 */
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
	if (ret == -EACCES && !gd_range_contains(before, after))
		dev_warn_ratelimited(gd->nor->dev,
				     "the status register is locked, so 0x%x+0x%x stays partly unprotected\n",
				     after.start, after.len);
	else if (!ret && !gd_range_contains(after, before))
		dev_warn_ratelimited(gd->nor->dev,
				     "the volatile lock of 0x%x+0x%x gives way to the stored range\n",
				     before.start, before.len);

	return ret == -EACCES ? 0 : ret;
}

/*
 * Repeats the volatile unlocks, before a write or erase that comes after the shutdown hook.
 * If the status registers are locked, the bytes stay protected, and the write then gets
 * -EROFS.
 */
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
