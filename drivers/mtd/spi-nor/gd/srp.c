// SPDX-License-Identifier: GPL-2.0
/* What locks the status register itself. No read shows whether it works; only a write does. */
#include "gd.h"

/* A reset is the only way out of a volatile SRP0 while WP# is low. */
static int gd_undo_srp0(struct gd_nor *gd, u32 before)
{
	int ret;

	ret = gd_wait_idle(gd, gd->part.time[GD_WRITE_STATUS].max_us);
	if (ret)
		return ret;

	ret = gd_status_reset(gd);
	if (ret)
		return ret;

	ret = gd_status_set(gd, U32_MAX, before);
	if (ret)
		return ret;

	return gd_unknown_to_ready(gd);
}

/*
 * Sets *low if SRP0, which is clear, would lock the register now, or if the
 * controller lacks the commands to find out.
 * Context: the turn, ready. Return: 0 or -errno.
 */
int gd_wp_is_low(struct gd_nor *gd, bool *low)
{
	u32 before = gd->status;
	int ret, err;

	*low = false;
	if (before & (gd->layout.qe | gd->layout.wxdis))
		return 0;

	*low = true;
	if (!gd_can_send(gd, SPINOR_OP_SRSTEN) || !gd_can_send(gd, SPINOR_OP_SRST))
		return 0;

	/* With WP# high or low, this shows a late refusal while it can do no harm. */
	ret = gd_cmd(gd, SPINOR_OP_SRSTEN);
	if (!ret)
		ret = gd_status_set(gd, GD_SRP0, GD_SRP0);
	if (ret == -EOPNOTSUPP)
		return 0;
	if (!ret)
		ret = gd_status_set(gd, GD_SRP0, 0);
	if (!ret) {
		*low = false;
		return 0;
	}

	err = gd_undo_srp0(gd, before);
	return ret == -EACCES ? err : ret;
}

/*
 * Locks the status register until a reset or power cycle. All datasheets have
 * that on special order, so SRP1 may not stick, or may lock nothing.
 * Context: the turn, ready. Return: 0, or -errno with the protection as before.
 */
int gd_lock_down(struct gd_nor *gd)
{
	u32 srp0 = gd->status & GD_SRP0;
	int ret;

	if (!gd->layout.srp1)
		return -EOPNOTSUPP;

	ret = gd_status_set_srp1(gd, true);
	if (!ret) {
		ret = gd_status_set_srp1(gd, false);
		if (ret == -EACCES)
			return 0;
	}
	if (!ret) {
		dev_warn(gd->nor->dev, "SRP1 locks nothing on this chip\n");
		ret = -EOPNOTSUPP;
	}

	gd_status_set(gd, GD_SRP0, srp0);
	return ret;
}
