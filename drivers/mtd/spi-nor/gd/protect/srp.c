// SPDX-License-Identifier: GPL-2.0
/* What locks the status register itself. No read shows whether it works; only a write does. */
#include <linux/sizes.h>

#include "../gd.h"

static bool gd_wp_is_disabled(const struct gd_nor *gd)
{
	return gd->status & (gd->layout.qe | gd->layout.wxdis);
}

/* A reset is the only way out of a volatile SRP0 while WP# is low. */
static int gd_undo_srp0(struct gd_nor *gd, u32 before)
{
	int ret;

	ret = gd_wait_idle(gd, GD_CORE_WAIT_US);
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
 */
static int gd_wp_is_low(struct gd_nor *gd, bool *low)
{
	u32 before = gd->status;
	int ret, err;

	*low = true;
	if (!gd_can_send(gd, SPINOR_OP_SRSTEN, 0) || !gd_can_send(gd, SPINOR_OP_SRST, 0))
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
 * As in the core, SRP0 is set along with a lock of @range. But updaters lock
 * what they have written, and where that fails on a stock kernel, a grounded
 * WP# must not now shut them out.
 */
int gd_lock_wants_srp0(struct gd_nor *gd, struct gd_range range, bool *wanted)
{
	bool core_would = gd->core_locks && range.len >= max_t(u32, SZ_64K, gd->part.size / 64);
	bool has_it = (gd->status | gd_status_stored(gd)) & GD_SRP0;
	bool low;
	int ret;

	*wanted = !gd->no_wp && !(gd->status & gd->layout.srp1);
	if (!*wanted || core_would || has_it || gd_wp_is_disabled(gd))
		return 0;

	ret = gd_wp_is_low(gd, &low);
	if (ret || !low)
		return ret;

	dev_info(gd->nor->dev, "WP# may be low, so protecting without SRP0\n");
	*wanted = false;
	return 0;
}

/* Return: 0, -EACCES if the register is locked, -EOPNOTSUPP without 50h, or -errno. */
int gd_check_status_lock(struct gd_nor *gd)
{
	u32 may_lock = gd->layout.srp1 | (gd_wp_is_disabled(gd) ? 0 : GD_SRP0);
	int ret;

	if (gd->status & may_lock)
		return gd_status_try_srp(gd);

	/* Some controllers refuse a command only when it is sent. The next one cancels it. */
	gd_wait_until_writable(gd);
	ret = gd_cmd(gd, GD_OP_VOLATILE_WREN);
	if (ret)
		return ret;

	return gd_cmd(gd, SPINOR_OP_WRDI);
}

/*
 * Locks the status register until a reset or power cycle. All datasheets have
 * that on special order, so SRP1 may not stick, or may lock nothing.
 * Return: 0, or -errno with the protection as before.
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
