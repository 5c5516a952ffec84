// SPDX-License-Identifier: GPL-2.0
/*
 * The changes of the status registers that the rest of the driver can ask for. chip.h
 * explains live and stored bits.
 *
 * Each function here describes its goal in a struct gd_change, and change.c makes the
 * writes. If a change fails halfway, the old bits are put back, since half a change of BP
 * and CMP may protect a range that nobody has asked for. Where even that fails, the log
 * says so.
 *
 * The registers can be locked: by SRP0 while WP# is low, or by SRP1. A change then fails
 * with -EACCES.
 */
#include <linux/sched.h>

#include "../gd.h"

/*
 * The longest tRST among the parts: after a reset, an idle chip takes no command for this
 * long.
 */
#define GD_RESET_US		60

/* After a change has failed with -EACCES, logs how long the registers will stay locked. */
void gd_status_explain_refusal(struct gd_nor *gd)
{
	const char *how_long = "while WP# is low";

	if (gd->status.live & gd->layout.srp1)
		how_long = gd->status.live & GD_SRP0 ? "for good" : "until a reset or power cycle";

	dev_warn(gd->nor->dev, "the status register is locked %s\n", how_long);
}

/*
 * Logs that a change from the status @old to @new could be neither finished nor taken
 * back, so that the driver does not know what the chip protects.
 */
void gd_status_report_loss(struct gd_nor *gd, int error, u32 old, u32 new)
{
	struct gd_range from = gd_bp_decode(&gd->part, old), to = gd_bp_decode(&gd->part, new);

	dev_err(gd->nor->dev,
		"a status change has stopped halfway (%d): the flash may now protect 0x%x+0x%x, 0x%x+0x%x or another range; check with gdnor info\n",
		error, from.start, from.len, to.start, to.len);
}

/*
 * Stored protection outlasts a power cycle, so log it with the program that has asked for
 * it.
 */
static void gd_report_stored(struct gd_nor *gd)
{
	u32 stored = gd_status_stored(gd);
	struct gd_range range = gd_bp_decode(&gd->part, stored);
	char program[TASK_COMM_LEN];

	get_task_comm(program, current);
	dev_info(gd->nor->dev, "stored protection is now 0x%x+0x%x%s, as asked by %*pE\n",
		 range.start, range.len, stored & GD_SRP0 ? " with SRP0" : "",
		 (int)strlen(program), program);
}

/*
 * Makes a trusted read of the status, and sets up @change to give the live bits in @mask
 * their @value. The change stores nothing unless gd_plan_store() adds to it.
 */
static int gd_change_begin(struct gd_nor *gd, struct gd_change *change, u32 mask, u32 value)
{
	u32 live;
	int ret;

	ret = gd_status_refresh(gd);
	live = gd->status.live;

	/* On some chips a write of SR1 clears QE. So if QE is set, keeping it is a goal too. */
	*change = (struct gd_change){
		.live_mask = mask | (live & gd->layout.qe),
		.live = gd_merge(live, mask, value),
		.old_live = live,
		.old_stored = gd_status_stored(gd),
	};
	return ret;
}

/*
 * If @change has failed with the error @ret, puts the old bits back, apart from one-way
 * bits. Does nothing if @ret is 0 or if nothing was written. Returns the result that the
 * caller is to report.
 */
static int gd_change_undo(struct gd_nor *gd, const struct gd_change *change, int ret)
{
	struct gd_change undo = {
		.live_mask = change->live_mask,
		.live = change->old_live,
		.stored_mask = change->stored_mask & gd->layout.config,
		.stored = change->old_stored,
	};

	if (!ret || !change->has_written)
		return ret;

	if (ret == -ETIMEDOUT || gd_change_apply(gd, &undo)) {
		gd_status_report_loss(gd, ret, change->old_live, change->live);
		return ret;
	}

	/* The register has just accepted the old bits, so it is not locked after all. */
	if (ret == -EACCES && undo.has_written) {
		dev_err(gd->nor->dev, "the status register took only a part of the write\n");
		return -EIO;
	}

	return ret;
}

/* As gd_status_set(), but does not filter @mask, which may therefore include SRP1. */
static int gd_set_volatile(struct gd_nor *gd, u32 mask, u32 value)
{
	struct gd_change change;
	int ret;

	ret = gd_change_begin(gd, &change, mask, value);
	if (!ret)
		ret = gd_change_apply(gd, &change);

	return gd_change_undo(gd, &change, ret);
}

/*
 * Returns the bits that gd_status_set() may change: the ordinary settings, and those
 * one-way bits of GM25VQ64C that have a volatile copy. SRP1 is left out, so that no caller
 * locks the registers by accident.
 */
static u32 gd_settable(const struct gd_nor *gd)
{
	return gd->layout.config | gd->layout.one_way_live;
}

/*
 * Makes a volatile change: gives the live bits in @mask their @value until the next reset
 * or power cycle. Bits that are not gd_settable() are ignored. If the bits read as wanted
 * already, nothing is written. In any case gd->status.live is refreshed.
 */
int gd_status_set(struct gd_nor *gd, u32 mask, u32 value)
{
	return gd_set_volatile(gd, mask & gd_settable(gd), value);
}

/*
 * Adds to @change that the bits in @mask are to be stored as @value.
 *
 * A bit that reads as wanted is not always stored so. For example, a boot loader may have
 * protected a range with a volatile write. If a lock of the same range then wrote nothing,
 * the protection would be gone after the next power cycle. With @force, such a bit is
 * written anyway, unless the driver itself has stored it since the probe.
 */
static void gd_plan_store(struct gd_nor *gd, struct gd_change *change, u32 mask, u32 value,
			  bool force)
{
	const struct gd_layout *l = &gd->layout;
	u32 stored = gd_merge(change->old_stored, mask, value), qe = gd->status.live & l->qe;
	u32 changed;

	mask &= (l->config & ~l->never_stored) | l->one_way;
	changed = (stored ^ change->old_stored) & mask;

	/*
	 * Some one-way bits of GM25VQ64C have a volatile copy, which a boot loader may
	 * have set. So a request to set one of them is always written, even if it reads as
	 * 1.
	 */
	change->must_store = mask & value & l->one_way_live;

	/*
	 * The OTP lock bits share SR2 with CMP, so locking OTP also stores CMP. A CMP of 1
	 * may be a boot loader's volatile one, and with the BP bits that are really stored
	 * it would protect another range: with BP = 0, the whole chip. So store the BP
	 * bits that go with it.
	 */
	if (changed & l->one_way && stored & l->cmp)
		mask |= gd_bp_bits(&gd->part);

	/*
	 * If SRP0 were stored while QE was only volatile, the next power cycle would turn
	 * WP# back on. With WP# low, QE could then not be set again. So make sure that QE
	 * is stored too.
	 */
	if (mask & value & GD_SRP0)
		mask |= qe;
	if (force)
		change->must_store |= mask & l->config & ~gd->status.written;
	if (!changed && !change->must_store)
		return;

	/*
	 * A QE that is set is always stored along. Otherwise the stored write could clear
	 * it.
	 */
	change->stored_mask = mask | qe;
	change->stored = stored | qe;

	/*
	 * A stored write also replaces the live bits of its register. Those that differ
	 * from the stored bits, or may do so, have to be set again afterwards.
	 */
	change->live_mask |= (gd->status.shadowed | l->one_way_live) & gd_settable(gd);
}

/*
 * After a locked register has refused @change, returns whether the bits in @mask are as
 * the caller wants them anyway. If so, it warns of what could not be done.
 */
static bool gd_is_as_asked(struct gd_nor *gd, const struct gd_change *change, u32 mask)
{
	if ((gd_status_stored(gd) ^ change->stored) & change->stored_mask & mask ||
	    (gd->status.live ^ change->live) & mask)
		return false;

	/*
	 * A stored write also overwrites the live bits, so it brings back a stored SRP0
	 * that a volatile write had cleared. With WP# low, our own write has then locked
	 * the register, and the volatile bits cannot be restored.
	 */
	dev_warn(gd->nor->dev, "%s\n", change->has_stored ?
		 "WP# is low, so the stored protection is in force until it rises" :
		 "the status register is locked, so what it reads may not be stored");
	return true;
}

/*
 * Stores the bits in @mask as @stored, and leaves their live copies as @live. See
 * gd_plan_store() for @force.
 */
static int gd_store(struct gd_nor *gd, u32 mask, u32 stored, u32 live, bool force)
{
	const struct gd_layout *l = &gd->layout;
	struct gd_change change;
	int ret;

	ret = gd_change_begin(gd, &change, mask & gd_settable(gd), live);
	if (ret)
		return ret;

	gd_plan_store(gd, &change, mask, stored, force);
	ret = gd_change_apply(gd, &change);

	/* As on a stock kernel, it is no error to ask a locked register for what it has. */
	if (ret == -EACCES && gd_is_as_asked(gd, &change, mask))
		ret = 0;
	if (ret || !change.has_stored)
		return gd_change_undo(gd, &change, ret);

	if (mask & gd_protection_bits(&gd->part))
		gd_report_stored(gd);
	if (change.stored & change.stored_mask & l->cmp && !l->two_byte_01h)
		dev_warn(gd->nor->dev,
			 "CMP is stored: a boot loader that clears only SR1, as U-Boot does with SPI_FLASH_UNLOCK_ALL, will leave the whole flash protected\n");

	return 0;
}

/**
 * gd_status_store() - change status bits so that they outlast a power cycle
 * @gd:		the flash
 * @mask:	the bits to change. A one-way bit in @mask that is 1 in @stored is set for ever.
 * @stored:	the values that the bits are to have after a power cycle
 * @live:	the values that they are to have until then
 *
 * A bit that already reads as wanted may be a boot loader's volatile setting. So it is
 * written anyway, unless the driver itself has stored it since the probe. Bits outside
 * @mask that gd_status_set() has changed stay volatile, except that a QE which is set
 * is stored along.
 *
 * Return: 0, -EACCES if the registers are locked, or another -errno.
 */
int gd_status_store(struct gd_nor *gd, u32 mask, u32 stored, u32 live)
{
	return gd_store(gd, mask, stored, live, true);
}

/* Gives the bits in @mask their @value, for as long as @durability says. */
int gd_status_change(struct gd_nor *gd, u32 mask, u32 value, enum gd_durability durability)
{
	if (durability == GD_VOLATILE)
		return gd_status_set(gd, mask, value);

	return gd_store(gd, mask, value, value, durability == GD_PERSISTENT);
}

/*
 * Sets or clears SRP1 with a volatile write. SRP0 is cleared first, because the datasheets
 * define both bits together as a lock for ever.
 */
int gd_status_set_srp1(struct gd_nor *gd, bool on)
{
	int ret;

	ret = gd_status_set(gd, GD_SRP0, 0);
	if (ret)
		return ret;

	return gd_set_volatile(gd, gd->layout.srp1, on ? U32_MAX : 0);
}

/*
 * Finds out whether the SRP bits that are set really lock the registers. No read shows
 * that: it depends on the level of WP#, and on whether this chip implements SRP1. So the
 * bits are cleared with a volatile write. If that works they lock nothing, and it is safe
 * to set them again. Returns 0 in that case, -EACCES if the registers are locked, or
 * another -errno.
 */
int gd_status_try_srp(struct gd_nor *gd)
{
	u32 srp = gd->status.live & (GD_SRP0 | gd->layout.srp1);
	int ret;

	ret = gd_set_volatile(gd, srp, 0);
	if (ret)
		return ret;

	return gd_set_volatile(gd, srp, srp);
}

/*
 * Gives the chip the live status @live again, after a reset or a loss of power has
 * replaced it with the stored one. SRP1 comes last, since it may block further writes.
 */
int gd_status_restore(struct gd_nor *gd, u32 live)
{
	int ret;

	ret = gd_status_set(gd, U32_MAX, live);
	if (!ret && live & ~gd->status.live & gd->layout.srp1)
		ret = gd_status_set_srp1(gd, true);

	return ret;
}

/*
 * Sends a software reset (66h, 99h), and checks that it has arrived. For that check, WEL
 * is set first: a reset clears WEL, so a chip that still shows it has missed the reset.
 */
static int gd_send_reset(struct gd_nor *gd)
{
	int ret;

	ret = gd_write_enable(gd);
	if (!ret)
		ret = gd_cmd(gd, SPINOR_OP_SRSTEN);
	if (ret)
		return ret;

	ret = gd_cmd(gd, SPINOR_OP_SRST);
	gd_delay(GD_RESET_US);
	if (!ret)
		ret = gd_check_answers(gd);
	if (!ret)
		ret = gd_status_peek(gd, GD_WIP | GD_WEL);

	return ret > 0 ? -EIO : ret;
}

/*
 * Resets the chip, and then gives it the live status @live. In between, the chip shows the
 * bits that it really stores, so gd_status_stored() is exact afterwards.
 *
 * The reset also ends high performance mode and changes the address mode and EAR to their
 * power-on values, so the caller has to call gd_chip_recover() next.
 */
int gd_status_reset(struct gd_nor *gd, u32 live)
{
	u32 stored = gd_status_stored(gd);
	int ret, tries = 0;

	do {
		ret = gd_send_reset(gd);
	} while (gd_try_again(&ret, &tries));

	if (!ret) {
		gd_status_unshadow(gd, U32_MAX);
		ret = gd_status_restore(gd, live);
	}
	if (gd_ignore_refusal(ret))
		gd_status_report_loss(gd, ret, live, stored);

	return ret;
}

/*
 * Stores QE, which a volatile write has just set. The protection keeps both its stored and
 * its live value, unless the controller refuses the reset below. This may reset the chip,
 * so the caller has to call gd_chip_recover() next.
 */
int gd_status_store_qe(struct gd_nor *gd)
{
	const struct gd_layout *l = &gd->layout;
	int ret;

	/*
	 * The write that stores QE also stores CMP, which is in the same register, and
	 * where 01h takes two bytes it stores BP too. The values that those bits read as
	 * may be a boot loader's volatile protection, which must not become permanent.
	 * Only a reset shows the stored values.
	 *
	 * The reset cannot be a way round a lock on the registers: the volatile write of
	 * QE has worked, so there is no such lock. With GD25Q128C's block locks (WPS)
	 * there is no reset, because CMP has no effect then and a reset would lock every
	 * block.
	 */
	if (l->cmp && !gd_uses_block_locks(gd)) {
		ret = gd_status_reset(gd, gd->status.live & ~l->srp1);

		/* If the controller refuses the reset, store the bits as read, like the core. */
		if (gd_ignore_refusal(ret))
			return ret;
	}

	return gd_status_change(gd, l->qe, l->qe, GD_PERSISTENT_IF_CHANGED);
}
