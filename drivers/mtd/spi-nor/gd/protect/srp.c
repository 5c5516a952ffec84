// SPDX-License-Identifier: GPL-2.0
/* What locks the status register itself. No read shows whether it works; only a write does. */
#include "../gd.h"

/*
 * Sets SRP0, which is clear, as volatile and clears it again. Returns 1 if that shows
 * WP# to be high, 0 if it is low or the controller lacks the commands, or -errno.
 */
static int gd_wp_is_high(struct gd_nor *gd)
{
	u32 before = gd->status.live;
	int ret;

	/* With WP# low, only a reset undoes the trial. 66h alone is harmless, so try that too. */
	if (!gd_can_send(gd, SPINOR_OP_SRSTEN, 0) || !gd_can_send(gd, SPINOR_OP_SRST, 0))
		return 0;

	ret = gd_cmd(gd, SPINOR_OP_SRSTEN);
	if (!ret)
		ret = gd_status_set(gd, GD_SRP0, GD_SRP0);
	if (ret)
		return gd_unless_refused(ret);

	ret = gd_status_set(gd, GD_SRP0, 0);
	if (ret != -EACCES)
		return ret ?: 1;

	return gd_chip_reset(gd, before);
}

/*
 * As in the core, SRP0 is set along with a lock of @len bytes. But updaters lock
 * what they have written, and where that fails on a stock kernel, a grounded
 * WP# must not now shut them out. Returns 1 to set it, 0 not to, or -errno.
 */
static int gd_lock_wants_srp0(struct gd_nor *gd, u32 len)
{
	bool core_locks = gd->nor->info->flags & SPI_NOR_HAS_LOCK;
	bool core_would = core_locks && len >= max_t(u32, SZ_64K, gd->part.size / 64);
	bool has_it = (gd->status.live | gd_status_stored(gd)) & GD_SRP0;
	int ret;

	if (gd->protect.no_wp || gd->status.live & gd->layout.srp1)
		return 0;
	if (core_would || has_it || gd_wp_is_disabled(gd))
		return 1;

	ret = gd_wp_is_high(gd);
	if (!ret)
		dev_info(gd->nor->dev, "WP# may be low, so protecting without SRP0\n");

	return ret;
}

/* Adds SRP0 to the @bits of a lock that protects more than before, where that is safe. */
int gd_add_srp0(struct gd_nor *gd, struct gd_bits *bits, bool persistent)
{
	bool alike = !((bits->live ^ bits->stored) & gd_bp_bits(&gd->part));
	int ret;

	ret = gd_lock_wants_srp0(gd, gd_bp_decode(&gd->part, bits->live).len);
	if (ret <= 0)
		return ret;

	/*
	 * A stored write replaces the live bits too. If they are to differ, a new SRP0
	 * with WP# low would keep us from putting them right, so it stays volatile.
	 */
	if (persistent && (alike || gd->status.live & GD_SRP0))
		bits->stored |= GD_SRP0;

	bits->live |= GD_SRP0;
	return 0;
}

/* Fails with -EACCES if the register is locked, and with -EOPNOTSUPP without 50h. */
int gd_check_status_lock(struct gd_nor *gd)
{
	int ret;

	if (gd->status.live & gd_locking_bits(gd))
		return gd_status_try_srp(gd);

	/* Some controllers refuse a command only when it is sent. The next one cancels it. */
	ret = gd_volatile_write_enable(gd);
	if (ret)
		return ret;

	return gd_cmd(gd, SPINOR_OP_WRDI);
}

/*
 * Locks the status register until a reset or power cycle. All datasheets have
 * that on special order, so SRP1 may not stick, or may lock nothing. After an
 * error the protection is as before.
 */
int gd_lock_down(struct gd_nor *gd)
{
	u32 srp0 = gd->status.live & GD_SRP0;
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
