/* SPDX-License-Identifier: GPL-2.0 */
#ifndef __SPI_NOR_GD_OPTIONS_H
#define __SPI_NOR_GD_OPTIONS_H

#include <linux/types.h>

/* How to reach beyond 16 MiB. */
enum gd_addressing { GD_ADDR_OPCODES, GD_ADDR_MODE, GD_ADDR_EAR, GD_ADDR_3BYTE };

/* When to use deep power-down. Each includes the one before. */
enum gd_dpd { GD_DPD_NEVER, GD_DPD_SUSPEND, GD_DPD_IDLE };

/* The module parameters. All but the last two are read at probe. */
struct gd_options {
	unsigned int addressing;
	unsigned int dpd;
	bool enable;
	bool quad_program;
	bool erase_suspend;
	bool verify;
};

extern struct gd_options gd_options;
extern const char * const gd_addressing_names[];

#endif
