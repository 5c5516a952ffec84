// SPDX-License-Identifier: GPL-2.0
/*
 * The status register protect bits, which make the chip refuse status writes, and so keep
 * the protected range from being changed:
 *
 *   SRP1  SRP0   status writes are refused
 *    0     0     never
 *    0     1     while the WP# pin is low, unless QE or WXDIS has turned the pin off
 *    1     0     until the next power cycle or reset
 *    1     1     for good; the driver never asks for this
 *
 * No register shows the level of WP#, and only chips made to special order are sure to obey
 * SRP1. So the only way to learn whether the registers are locked is to try a write.
 */
#include "../gd.h"

/*
 * Finds out the level of WP#. The caller has seen that SRP0 is clear. This sets SRP0 as
 * volatile and tries to clear it again, which the chip allows only while WP# is high.
 *
 * Returns 1 if WP# is high, 0 if it is low or the controller lacks the commands for the
 * trial, or -errno.
 */
static int gd_wp_is_high(struct gd_nor *gd)
{
	u32 before = gd->status.live;
	int ret;

	/*
	 * If WP# is low, only a reset (66h, 99h) can clear SRP0 again, so do not begin
	 * without those commands. Some controllers refuse a command only when it is sent.
	 * 66h alone is harmless, so send it as a test.
	 */
	if (!gd_can_send(gd, SPINOR_OP_SRSTEN, 0) || !gd_can_send(gd, SPINOR_OP_SRST, 0))
		return 0;

	ret = gd_cmd(gd, SPINOR_OP_SRSTEN);
	if (!ret)
		ret = gd_status_set(gd, GD_SRP0, GD_SRP0);
	if (ret)
		return gd_ignore_refusal(ret);

	ret = gd_status_set(gd, GD_SRP0, 0);
	if (ret != -EACCES)
		return ret ?: 1;

	return gd_chip_reset(gd, before);
}

/*
 * Decides whether a lock that leaves @len bytes protected should set SRP0. Returns 1 to set
 * it, 0 not to, or -errno.
 *
 * Unless the device tree has "no-wp", the core sets SRP0 with every lock. On a board with
 * WP# tied low, nobody can then undo the lock. Some updaters lock whatever they have
 * written. That is harmless where a stock kernel cannot lock so small a range, or cannot
 * lock this chip at all. But this driver can, and SRP0 would then shut out the next update.
 * So a lock that the core could not have made sets SRP0 only if the bit is set already, or
 * if WP# is turned off or is seen to be high.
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

/* For a lock that protects more than before: adds SRP0 to @bits, where that is safe. */
int gd_add_srp0(struct gd_nor *gd, struct gd_wanted *bits, bool persistent)
{
	bool alike = !((bits->live ^ bits->stored) & gd_bp_bits(&gd->part));
	int ret;

	ret = gd_lock_wants_srp0(gd, gd_bp_decode(&gd->part, bits->live).len);
	if (ret <= 0)
		return ret;

	/*
	 * A stored write replaces the live bits too. If the live range is to differ from
	 * the stored one, a volatile write has to follow. With WP# low, a newly stored SRP0
	 * would make the chip refuse that second write. So in that case SRP0 is set only in
	 * the live bits.
	 */
	if (persistent && (alike || gd->status.live & GD_SRP0))
		bits->stored |= GD_SRP0;

	bits->live |= GD_SRP0;
	return 0;
}

/*
 * Finds out whether the status registers can be written, and leaves them as they are.
 * Returns 0 if they can, -EACCES if they are locked, -EOPNOTSUPP if the controller refuses
 * the write enable for volatile writes (50h), or another -errno.
 */
int gd_check_status_lock(struct gd_nor *gd)
{
	int ret;

	if (gd->status.live & gd_locking_bits(gd))
		return gd_status_try_srp(gd);

	/*
	 * No SRP bit is in force, so only the controller is in doubt. Some controllers
	 * refuse a command only when it is sent, so send 50h. The command after it cancels
	 * it.
	 */
	ret = gd_volatile_write_enable(gd);
	if (ret)
		return ret;

	return gd_cmd(gd, SPINOR_OP_WRDI);
}

/*
 * Sets SRP1 as volatile, which locks the status registers until a reset or power cycle.
 *
 * The datasheets offer this only on special order, so on an ordinary chip SRP1 may not
 * stick, or may lock nothing. To find out, try to clear SRP1 again: the lock works if the
 * chip refuses. After an error, the protection is as before.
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

	/* gd_status_set_srp1() has cleared SRP0, so put it back. */
	gd_status_set(gd, GD_SRP0, srp0);
	return ret;
}
