/* SPDX-License-Identifier: GPL-2.0 */
/*
 * All that the base knows of the extras: the functions that it calls, and what it does
 * in their place in a kernel without them. gd.h includes this.
 */
#ifndef __SPI_NOR_GD_EXTRAS_H
#define __SPI_NOR_GD_EXTRAS_H

#define GD_HAS_EXTRAS	IS_ENABLED(CONFIG_MTD_SPI_NOR_GD_EXTRAS)

/* Ends the message that answers a request for an extra. */
#define GD_NEEDS_EXTRAS	" needs CONFIG_MTD_SPI_NOR_GD_EXTRAS"

#ifdef CONFIG_MTD_SPI_NOR_GD_EXTRAS

struct gd_nor *gd_extras_alloc(struct device *dev);
bool gd_extras_want_quad_program(void);
int gd_extras_init_mtd(struct gd_nor *gd);
int gd_extras_enter(struct gd_nor *gd, struct gd_range to_lock);
void gd_extras_leave(struct gd_nor *gd);
int gd_extras_wake(struct gd_nor *gd);
int gd_extras_suspend(struct gd_nor *gd);
int gd_extras_resume(struct gd_nor *gd);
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
