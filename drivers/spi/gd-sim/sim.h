/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A simulated board: one SPI controller, one chip, the wiring between them, and the faults
 * that can be injected. Most members of the settings here are files of the same name in
 * configfs, so their names are part of the user interface; see files.def and
 * Documentation/simulator.rst.
 */
#ifndef GDSIM_SIM_H
#define GDSIM_SIM_H

#include <linux/bitmap.h>
#include <linux/mutex.h>

#include "chip.h"

/* The driver that is bound to the flash. */
enum gdsim_driver { GDSIM_SPI_NOR, GDSIM_SPIDEV, GDSIM_NO_DRIVER };

/**
 * struct gdsim_board - the controller and the wiring, fixed while the controller is
 * attached
 * @driver: an enum gdsim_driver
 * @tx_width: the most lines on which the controller sends: 1, 2 or 4
 * @rx_width: the most lines on which it receives
 * @clock_hz: the bus clock
 * @spi_mem: 1 if the controller has spi-mem operations, 0 if it has only plain transfers
 * @fifo_size: the longest transfer in bytes, or 0 for no limit
 * @max_addr_bytes: the longest address in a spi-mem operation, 3 or 4
 * @max_dummy_bytes: the most dummy bytes in a spi-mem operation, or 0 for no limit
 * @op_cost_ns: the time that the controller adds to each operation
 * @two_wires: IO2 and IO3 are not connected to the chip
 * @pull_up: IO0 and IO1 read as 1 while nothing drives them, and otherwise as 0. IO2 and
 *	IO3 always have a pull-up.
 * @bus_keeper: an undriven line keeps its last level, whatever @pull_up says
 * @bus_stuck: the host reads @stuck_value in every byte, whatever the chip sends
 * @stuck_value: the byte for @bus_stuck
 * @flash_node: the device tree node to give to the flash, or NULL. The board holds a
 *	reference.
 */
struct gdsim_board {
	u32 driver;
	u32 tx_width, rx_width;
	u32 clock_hz;
	u32 spi_mem;
	u32 fifo_size;
	u32 max_addr_bytes;
	u32 max_dummy_bytes;
	u32 op_cost_ns;
	u32 two_wires;
	u32 pull_up;
	u32 bus_keeper;
	u32 bus_stuck;
	u32 stuck_value;
	struct device_node *flash_node;
};

/**
 * struct gdsim_habits - quirks of real controllers, which do something else than they were
 * asked
 * @program_on_one_line: send all data on one line, even that of a quad program
 * @opcode_on_one_line: send every opcode on one line
 * @drops_register_data: send register writes without their data, except for 01h
 * @read_window: send aligned reads through a memory window, which uses an opcode of its own
 * @unaligned_on_one_line: sample the reads that would not fit such a window on one line
 * @split_reads: if not 0, split each read into commands of this many bytes
 * @misread_opcode: if not 0, sample the data of the read with this opcode on one line
 * @calibration_ms: if not 0, calibrate for this long during the probe; see
 *	gdsim_dirmap_create()
 * @refuses_late: supports_op() accepts the @refused opcodes, so they fail only when sent
 * @refused: the opcodes that the controller cannot send
 *
 * Like the wiring, these are fixed while the controller is attached.
 */
struct gdsim_habits {
	u32 program_on_one_line;
	u32 opcode_on_one_line;
	u32 drops_register_data;
	u32 read_window;
	u32 unaligned_on_one_line;
	u32 split_reads;
	u32 misread_opcode;
	u32 calibration_ms;
	u32 refuses_late;
	DECLARE_BITMAP(refused, 256);
};

/**
 * struct gdsim_faults - the faults that are waiting to strike
 * @fail_op: countdown of bus operations to one for which the controller returns -EIO
 * @fail_late: that operation still reaches the chip
 * @glitch_read: countdown of status reads to one that returns @glitch_value
 * @glitch_value: the byte for @glitch_read
 * @away: the chip is cut off from the bus, as by a multiplexer, but keeps its power and
 *	state
 * @away_op: countdown of bus operations to the start of a spell in which the chip is away
 * @dip_op: countdown of bus operations to a spell in which the chip alone has no supply
 * @spell_us: the length of either spell. With 0, a spell covers one operation.
 * @cut_op: countdown of bus operations to a power cut of the whole board
 * @cut_time: the time of such a power cut, or 0 for none
 * @sleep_cuts_power: the chip has no supply during system suspend
 *
 * A countdown of 0 is off. Otherwise each event takes 1 from it, and the fault strikes the
 * event that takes it to 0. So 1 means the next event. The faults of the chip itself, such
 * as a failing program, are in struct gdsim_chip.
 */
struct gdsim_faults {
	u32 fail_op;
	u32 fail_late;
	u32 glitch_read;
	u32 glitch_value;
	u32 away;
	u32 away_op;
	u32 dip_op;
	u32 spell_us;
	u32 cut_op;
	s64 cut_time;
	u32 sleep_cuts_power;
};

/**
 * struct gdsim - one board
 * @lock: protects @chip, and the members from @faults to @dip_ends. It is held for the
 *	whole of each bus operation. Take it with gdsim_lock().
 * @chip: the flash
 * @board: the controller and the wiring
 * @habits: the controller's quirks
 * @faults: the faults to inject
 * @wire: the bus operation in progress
 * @last_levels: the levels of IO3..IO0 at the end of the last operation, for a bus keeper
 * @last_op: the hash of the last operation; see hash_traffic()
 * @fold_polls: let one status read stand for many; see folded_polls_ns()
 * @cut: the board has lost power, so every operation fails
 * @away_ends: when the latest spell from faults.away_op ends or has ended
 * @dip_ends: when the supply returns after faults.dip_op, or 0 if there is no dip
 * @calibrating: the controller is calibrating; see gdsim_dirmap_create()
 * @miscalibrated: a command disturbed the calibration, so all reads are garbled
 * @pdev: the controller's device while gdsim_attach() has it attached, otherwise NULL
 * @spi: the flash's device during the same time
 * @debugfs: the board's directory in debugfs
 */
struct gdsim {
	struct mutex lock;		/* see above for what it protects */
	struct gdsim_chip chip;
	struct gdsim_board board;
	struct gdsim_habits habits;
	struct gdsim_faults faults;
	struct gdsim_wire wire;
	u8 last_levels;
	u32 last_op;
	u32 fold_polls;
	bool cut;
	s64 away_ends;
	s64 dip_ends;
	bool calibrating, miscalibrated;

	struct platform_device *pdev;
	struct spi_device *spi;
	struct dentry *debugfs;
};

struct spi_mem_op;

/* faults.c */
void gdsim_catch_up(struct gdsim *sim, s64 now);
bool gdsim_strikes(u32 *countdown);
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
