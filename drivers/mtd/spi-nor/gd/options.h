/* SPDX-License-Identifier: GPL-2.0 */
/* The base's module parameters, and a helper for parameters that take one of several words. */
#ifndef __SPI_NOR_GD_OPTIONS_H
#define __SPI_NOR_GD_OPTIONS_H

#include <linux/moduleparam.h>
#include <linux/types.h>

/**
 * enum gd_addressing - how the driver reaches addresses beyond 16 MiB
 * @GD_ADDR_OPCODES:	with the opcodes that always take four address bytes
 * @GD_ADDR_MODE:	with the ordinary opcodes, after entering 4-byte mode for the request
 * @GD_ADDR_EAR:	with three address bytes, after choosing a 16 MiB bank in the extended
 *			address register
 * @GD_ADDR_3BYTE:	not at all, since the chip has at most 16 MiB. The user cannot choose
 *			this.
 *
 * The order matters: the methods from GD_ADDR_EAR on send three address bytes.
 */
enum gd_addressing { GD_ADDR_OPCODES, GD_ADDR_MODE, GD_ADDR_EAR, GD_ADDR_3BYTE };

/**
 * struct gd_options - the module parameters, which take effect at the next probe
 * @addressing:	gd_addressing, as an enum gd_addressing
 * @enable:	gd_enable. If false, every flash is left to the core.
 */
struct gd_options {
	unsigned int addressing;
	bool enable;
};

/**
 * struct gd_choice - the argument of a module parameter that uses gd_choice_ops
 * @value:	where the index of the chosen word is kept
 * @names:	the words that the parameter accepts
 * @count:	how many of @names it accepts
 */
struct gd_choice {
	unsigned int *value;
	const char * const *names;
	unsigned int count;
};

extern struct gd_options gd_options;
extern const char * const gd_addressing_names[];
extern const struct kernel_param_ops gd_choice_ops;

#endif
