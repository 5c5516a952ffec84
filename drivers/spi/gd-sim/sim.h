/* SPDX-License-Identifier: GPL-2.0 */
/* A simulated board: one SPI controller, one chip, and what can go wrong. */
#ifndef GDSIM_SIM_H
#define GDSIM_SIM_H

#include <linux/bitmap.h>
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
	u32 max_dummy_bytes;	/* 0: unlimited */
	u32 op_cost_ns;
	u32 two_wires;		/* IO2 and IO3 do not reach the chip */
	u32 pull_up;		/* on IO0 and IO1; IO2 and IO3 always have one */
	u32 bus_keeper;		/* undriven lines keep their last level instead */
	u32 bus_stuck;		/* every byte reads as stuck_value */
	u32 stuck_value;
	struct device_node *flash_node;
};

/* Where real controllers do something else than they were asked. */
struct gdsim_habits {
	u32 program_on_one_line;
	u32 opcode_on_one_line;
	u32 read_window;
	u32 unaligned_on_one_line;
	u32 split_reads;	/* into commands of this many bytes, if not 0 */
	u32 misread_opcode;	/* the data of this read is sampled on one line, if not 0 */
	u32 calibration_ms;	/* how long the probe's calibration takes, if it has one */
	u32 refuses_late;	/* supports_op() says yes to the refused opcodes */
	DECLARE_BITMAP(refused, 256);
};

/* The counters run down; the fault strikes as one reaches zero. */
struct gdsim_faults {
	u32 fail_op;
	u32 fail_late;		/* the failing operation does reach the chip */
	u32 fail_errno;		/* its error; 0 for EIO */
	u32 glitch_read;	/* counts status reads */
	u32 glitch_value;
	u32 burst;		/* fail_op and glitch_read strike so many times in a row */
	u32 away;		/* cut off from the bus, the chip keeps its power and state */
	u32 away_op;		/* the same, for spell_us */
	u32 dip_op;		/* the chip alone loses its supply, for spell_us */
	u32 spell_us;
	u32 cut_op;
	s64 cut_time;
	u32 sleep_cuts_power;
};

struct gdsim {
	struct mutex lock;	/* protects chip, and all from faults to dip_ends */
	struct gdsim_chip chip;
	struct gdsim_board board;
	struct gdsim_habits habits;
	struct gdsim_faults faults;
	struct gdsim_wire wire;
	u8 last_levels;		/* of IO3..IO0 */
	u32 last_op;		/* its hash */
	u32 fold_polls;		/* see folded_polls_ns() */
	bool cut;		/* the board has lost power: every operation fails */
	s64 away_ends;		/* of the last spell from away_op */
	s64 dip_ends;		/* of the running spell from dip_op, or 0 */
	bool calibrating, miscalibrated;	/* see gdsim_dirmap_create() */

	struct platform_device *pdev;
	struct spi_device *spi;
	struct dentry *debugfs;
};

struct spi_mem_op;

/* faults.c */
void gdsim_catch_up(struct gdsim *sim, s64 now);
bool gdsim_burst_strikes(struct gdsim_faults *faults, u32 *countdown);
bool gdsim_silence_strikes(struct gdsim *sim);

/* bus.c */
void gdsim_lock(struct gdsim *sim);
void gdsim_unlock(struct gdsim *sim);
void gdsim_switch_power(struct gdsim *sim, bool on);
void gdsim_power(struct gdsim *sim, bool on);
int gdsim_enter(struct gdsim *sim, const char *state);
const char *gdsim_boot_obstacle(struct gdsim *sim);
struct gdsim_wire *gdsim_select(struct gdsim *sim);
int gdsim_deselect(struct gdsim *sim, u32 hz);

/* habits.c */
int gdsim_run_op(struct gdsim *sim, const struct spi_mem_op *op, u32 hz);

/* debugfs.c */
extern struct dentry *gdsim_debugfs_root;
void gdsim_debugfs_add(struct gdsim *sim);

/* board.c */
struct gdsim *gdsim_new(const char *name, const char *part);
void gdsim_free(struct gdsim *sim);
int gdsim_attach(struct gdsim *sim);
void gdsim_detach(struct gdsim *sim);
int gdsim_shut_down(struct gdsim *sim);

/* controller.c */
extern struct platform_driver gdsim_driver;

#endif
