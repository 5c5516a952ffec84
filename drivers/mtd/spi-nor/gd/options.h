/* SPDX-License-Identifier: GPL-2.0 */
#ifndef __SPI_NOR_GD_OPTIONS_H
#define __SPI_NOR_GD_OPTIONS_H

#include <linux/moduleparam.h>
#include <linux/types.h>

/* How to reach beyond 16 MiB. */
enum gd_addressing { GD_ADDR_OPCODES, GD_ADDR_MODE, GD_ADDR_EAR, GD_ADDR_3BYTE };

/* The module parameters, which are read at probe. */
struct gd_options {
	unsigned int addressing;
	bool enable;
};

/* The argument of a parameter with gd_choice_ops: it takes one of @count @names. */
struct gd_choice {
	unsigned int *value;
	const char * const *names;
	unsigned int count;
};

extern struct gd_options gd_options;
extern const char * const gd_addressing_names[];
extern const struct kernel_param_ops gd_choice_ops;

#endif
