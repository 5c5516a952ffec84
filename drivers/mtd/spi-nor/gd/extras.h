/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The only interface from the base to the extras, the optional layer in extras/. The extras
 * replace the core's read, write and erase, and add erase suspend, verification, holes in a
 * locked range, block locks and deep power-down. extras/internal.h says which file does
 * what.
 *
 * The first half of this file declares the functions that the base calls. The second half
 * has the stubs for a kernel without the extras. Include gd.h, not this file.
 */
#ifndef __SPI_NOR_GD_EXTRAS_H
#define __SPI_NOR_GD_EXTRAS_H

#define GD_HAS_EXTRAS	IS_ENABLED(CONFIG_MTD_SPI_NOR_GD_EXTRAS)

/* The end of a log message that tells the user why a feature is missing. */
#define GD_NEEDS_EXTRAS	" needs CONFIG_MTD_SPI_NOR_GD_EXTRAS"

#ifdef CONFIG_MTD_SPI_NOR_GD_EXTRAS

/* Allocates a zeroed struct gd_nor, as a part of the extras' own larger state. */
struct gd_nor *gd_extras_alloc(struct device *dev);

/* Whether the user has opted in to programming on four lines where stock would not. */
bool gd_extras_want_quad_program(void);

/* Replaces the MTD's read, write and erase. Adds the extras' files and power management. */
int gd_extras_init_mtd(struct gd_nor *gd);

/*
 * The extras let other requests in while a write or erase is under way. So each request
 * calls gd_extras_enter() first, which waits for a running erase job and for the writes and
 * erases that overlap @to_lock, and wakes the chip. It may drop nor->lock while it waits.
 * gd_extras_leave() follows even after an error, and lets the chip sleep again.
 */
int gd_extras_enter(struct gd_nor *gd, struct gd_range to_lock);
void gd_extras_leave(struct gd_nor *gd);

/* Tries more ways to wake a chip that gives no ID. Returns 0 once it does, or -errno. */
int gd_extras_wake(struct gd_nor *gd);

/*
 * Before system sleep, saves the block locks and may enter deep power-down. After system
 * sleep, gd_extras_resume() restores the block locks.
 */
int gd_extras_suspend(struct gd_nor *gd);
int gd_extras_resume(struct gd_nor *gd);

/* Returns the scheme that keeps track of what is locked on this flash. */
const struct gd_scheme *gd_scheme(const struct gd_nor *gd);

#else

static inline struct gd_nor *gd_extras_alloc(struct device *dev)
{
	return devm_kzalloc(dev, sizeof(struct gd_nor), GFP_KERNEL);
}

static inline bool gd_extras_want_quad_program(void)
{
	return false;
}

static inline int gd_extras_init_mtd(struct gd_nor *gd)
{
	return 0;
}

static inline int gd_extras_enter(struct gd_nor *gd, struct gd_range to_lock)
{
	return 0;
}

static inline void gd_extras_leave(struct gd_nor *gd)
{
}

static inline int gd_extras_wake(struct gd_nor *gd)
{
	return -ENODEV;
}

static inline int gd_extras_suspend(struct gd_nor *gd)
{
	return 0;
}

static inline int gd_extras_resume(struct gd_nor *gd)
{
	return 0;
}

static inline const struct gd_scheme *gd_scheme(const struct gd_nor *gd)
{
	return &gd_one_range;
}

#endif

#endif
