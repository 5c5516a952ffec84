/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The extras: optional features on the base's hooks. The core still moves all data. Each of
 * these does nothing until the user turns it on or its chip is met:
 *
 *   wake.c      wakes a chip that gives no ID
 *   power.c     deep power-down
 *   blocks.c    GD25Q128C's lock for each block
 *   suspend.c   lets a read suspend an erase
 *   verify.c    reads each write and erase back
 *   debugfs.c   shows the status registers
 *
 * init.c attaches them. It also opts in to two features of the core: erasing with the largest
 * block that fits, and letting waiting requests in between pages and blocks.
 */
#ifndef __SPI_NOR_GD_EXTRAS_INTERNAL_H
#define __SPI_NOR_GD_EXTRAS_INTERNAL_H

#include "../gd.h"

/* The longest time that a part takes to enter or leave deep power-down (tDP and tRES1). */
#define GD_POWER_US	50

/* GD25Q128C has 254 locks for 64 KiB each, and 16 for the sectors of each outer block. */
#define GD_BLOCK_LOCKS	(254 + 2 * 16)

/* When the chip is put into deep power-down. GD_DPD_IDLE includes system sleep. */
enum gd_dpd { GD_DPD_NEVER, GD_DPD_SUSPEND, GD_DPD_IDLE };

/* The module parameters, whose names are these with "gd_" in front. */
struct gd_extra_options {
	unsigned int dpd;
	bool erase_suspend, quad_program, verify;
};

/**
 * struct gd_erase - the running erase, if reads may suspend it
 * @block:		the bytes that it erases. The range is empty if there is no such erase.
 * @bank:		the value of EAR when it began
 * @is_suspended:	a read has sent the suspend command, and not yet the resume
 * @ignores_suspend:	the chip has stayed busy after a suspend, so no read tries again
 * @suspended_at:	when it was last suspended, or 0 if it never was
 * @resumed_by:		when WIP is sure to show the erase again, after the last resume
 * @next_suspend:	how long it has to run now, in order to make progress
 */
struct gd_erase {
	struct gd_range block;
	u8 bank;
	bool is_suspended, ignores_suspend;
	ktime_t suspended_at, resumed_by, next_suspend;
};

/**
 * struct gd_extras - the state of one flash in a kernel with the extras
 * @gd:		the base's state
 * @dpd:	gd_deep_power_down, as it was at probe
 * @is_asleep:	the chip may be in deep power-down
 * @has_let_read_in:	a read has come in since the last page or block
 * @erase:	the running erase
 * @suspends:	how often an erase has been suspended, for sysfs
 * @lifted:	the block locks that we have cleared, and that a reboot has to set again
 * @split:	those of them whose block the user has unlocked only in part
 */
struct gd_extras {
	struct gd_nor gd;
	enum gd_dpd dpd;
	bool is_asleep, has_let_read_in;
	struct gd_erase erase;
	unsigned int suspends;
	DECLARE_BITMAP(lifted, GD_BLOCK_LOCKS);
	DECLARE_BITMAP(split, GD_BLOCK_LOCKS);
};

static inline struct gd_extras *to_extras(struct gd_nor *gd)
{
	return container_of(gd, struct gd_extras, gd);
}

extern struct gd_extra_options gd_extra_options;

bool gd_id_looks_real(const u8 *id);
void gd_wake(struct spi_nor *nor, u8 *id);
int gd_power_init(struct gd_nor *gd, enum gd_dpd dpd);
bool gd_can_suspend(struct gd_nor *gd);
int gd_erase_ready(struct gd_nor *gd);
int gd_suspend_erase(struct gd_nor *gd, struct gd_range range);
int gd_resume_erase(struct gd_nor *gd);
int gd_verify(struct gd_nor *gd, const struct spi_nor_access *access);
void gd_debugfs_init(struct gd_nor *gd);

#endif
