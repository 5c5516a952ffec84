/* SPDX-License-Identifier: GPL-2.0 */
/* A simulated board: one SPI controller, one chip, and what can go wrong. */
#ifndef GDSIM_SIM_H
#define GDSIM_SIM_H

#include <linux/mutex.h>

#include "chip.h"

enum gdsim_driver { GDSIM_SPI_NOR, GDSIM_SPIDEV, GDSIM_NO_DRIVER };

/* Fixed while the controller is attached. */
struct gdsim_board {
	u32 driver;
	u32 tx_width, rx_width;
	u32 clock_hz;
	u32 spi_mem;		/* 0: plain SPI transfers only */
	u32 fifo_size;		/* 0: unlimited */
	u32 max_addr_bytes;
	u32 op_cost_ns;
	u32 pull_up;
};

/* The counters run down; the fault strikes as one reaches zero. */
struct gdsim_faults {
	u32 fail_op;
	u32 fail_late;		/* the failing operation does reach the chip */
	u32 glitch_read;	/* counts status reads */
	u32 glitch_value;
	u32 cut_op;
	s64 cut_time;
	u32 sleep_cuts_power;
};

struct gdsim {
	struct mutex lock;	/* protects chip, faults, wire and cut */
	struct gdsim_chip chip;
	struct gdsim_board board;
	struct gdsim_faults faults;
	struct gdsim_wire wire;
	u32 last_op;		/* its hash */
	bool cut;		/* the board has lost power: every operation fails */

	struct platform_device *pdev;
	struct spi_device *spi;
	struct dentry *debugfs;
};

struct gdsim *gdsim_new(const char *name, const char *part);
void gdsim_free(struct gdsim *sim);
int gdsim_attach(struct gdsim *sim);
void gdsim_detach(struct gdsim *sim);

/* gdsim_lock() also brings the chip up to the present. */
void gdsim_lock(struct gdsim *sim);
void gdsim_unlock(struct gdsim *sim);
void gdsim_power(struct gdsim *sim, bool on);
int gdsim_enter(struct gdsim *sim, const char *state);
const char *gdsim_boot_obstacle(struct gdsim *sim);

extern struct platform_driver gdsim_driver;
extern struct dentry *gdsim_debugfs_root;
void gdsim_debugfs_add(struct gdsim *sim);

#endif
