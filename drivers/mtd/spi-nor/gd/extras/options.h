/* SPDX-License-Identifier: GPL-2.0 */
#ifndef __SPI_NOR_GD_EXTRAS_OPTIONS_H
#define __SPI_NOR_GD_EXTRAS_OPTIONS_H

#include <linux/types.h>

/* When to use deep power-down. Each includes the one before. */
enum gd_dpd { GD_DPD_NEVER, GD_DPD_SUSPEND, GD_DPD_IDLE };

/* The module parameters of the extras. The first two are read at probe. */
struct gd_extra_options {
	unsigned int dpd;
	bool quad_program;
	bool erase_suspend;
	bool verify;
};

extern struct gd_extra_options gd_extra_options;

#endif
