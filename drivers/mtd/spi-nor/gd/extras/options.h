/* SPDX-License-Identifier: GPL-2.0 */
/* The module parameters of the extras. */
#ifndef __SPI_NOR_GD_EXTRAS_OPTIONS_H
#define __SPI_NOR_GD_EXTRAS_OPTIONS_H

#include <linux/types.h>

/*
 * When to put the chip into deep power-down: never, during system sleep, or both during
 * system sleep and whenever the chip is idle.
 */
enum gd_dpd { GD_DPD_NEVER, GD_DPD_SUSPEND, GD_DPD_IDLE };

/**
 * struct gd_extra_options - the module parameters of the extras
 * @dpd:	gd_deep_power_down, an enum gd_dpd; read at probe
 * @quad_program: gd_quad_program: program on four lines even where a stock kernel would
 *		not; read at probe
 * @erase_suspend: gd_erase_suspend: let reads suspend an erase; read for each block
 * @verify:	gd_verify: read back every write and erase; read for each request
 */
struct gd_extra_options {
	unsigned int dpd;
	bool quad_program;
	bool erase_suspend;
	bool verify;
};

extern struct gd_extra_options gd_extra_options;

#endif
