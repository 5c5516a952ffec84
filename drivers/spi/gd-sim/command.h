/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How a command is described, and what the function that runs it is given. commands.c has
 * the table of commands. decode.c checks what the host has sent against that table, and
 * then calls the command's handler, which is in commands.c, registers.c or cells.c.
 */
#ifndef GDSIM_COMMAND_H
#define GDSIM_COMMAND_H

#include "chip.h"

/* Flags: the modes in which the command exists */
#define IN_SPI		BIT(0)		/* the usual mode, with the opcode on one line */
#define IN_QPI		BIT(1)		/* QPI, with everything on four lines */
/* Flags: what follows the opcode */
#define ADDR_3		BIT(2)		/* always three address bytes */
#define ADDR_4		BIT(3)		/* always four address bytes */
#define ADDR		BIT(4)		/* three address bytes, or four in 4-byte mode */
#define MODE_BITS	BIT(5)		/* the first dummy byte can select continuous read */
#define DUMMY_VARIES	BIT(6)		/* a setting changes the number of dummy clocks */
#define RECEIVES	BIT(7)		/* data from the host to the chip */
#define SENDS		BIT(8)		/* data from the chip to the host */
#define LOOSE		BIT(9)		/* decode.c checks neither data length nor widths */
/* Flags: the state that the chip must be in, or may be in */
#define NEEDS_WEL	BIT(10)		/* ignored without a write enable */
#define NEEDS_QE	BIT(11)		/* ignored while QE is 0, if the part has QE */
#define WHILE_BUSY	BIT(12)		/* also works while the chip is busy */
#define WHILE_ASLEEP	BIT(13)		/* also works in deep power-down */
/* Flags: kinds of read that can have a lower clock limit; see struct gdsim_limits */
#define SLOW		BIT(14)		/* an array read without dummy clocks */
#define STATUS		BIT(15)		/* a register read, which glitch_read can also strike */
#define IDENTIFIES	BIT(16)		/* an ID read */

/**
 * struct gdsim_cycle - one command as the chip is running it
 * @chip: the chip
 * @wire: the bus. When the handler is called, the data phase comes next.
 * @cmd: the command's row in the table
 * @previous_opcode: the opcode of the command just before, or 0 if the chip did not run
 *	that
 * @width: the number of lines for the data
 * @addr: the address, including the bank that EAR selects; 0 if the command has none
 * @len: the number of whole data bytes before CS# rises
 * @end: the time at which CS# rises
 */
struct gdsim_cycle {
	struct gdsim_chip *chip;
	struct gdsim_wire *wire;
	const struct gdsim_command *cmd;
	u8 previous_opcode;
	u8 width;
	u32 addr;
	u32 len;
	s64 end;
};

/**
 * struct gdsim_command - a row of the table of commands
 * @opcode: the command's first byte
 * @sets: the SET_* command sets that have this row
 * @flags: the flags above
 * @addr_width: the number of lines for the address and the dummy clocks. In QPI it is
 *	always 4.
 * @data_width: the number of lines for the data. In QPI it is always 4.
 * @dummy: the number of dummy clocks, including those that carry the mode bits
 * @arg: a value for the handler, so that several commands can share one
 * @run: the handler
 */
struct gdsim_command {
	u8 opcode;
	u16 sets;
	u32 flags;
	u8 addr_width;
	u8 data_width;
	u8 dummy;
	u8 arg;
	void (*run)(struct gdsim_cycle *cy);
};

/* Sends @buf from @offset on. At its end, starts again from its first byte, until CS# rises. */
static inline void send_ring(struct gdsim_cycle *cy, const u8 *buf, u32 size, u32 offset)
{
	for (offset %= size; cy->wire->left; offset = 0)
		gdsim_wire_send(cy->wire, cy->width, buf + offset, size - offset);
}

/* Returns the next data byte, or FFh if CS# rises first. */
static inline u8 receive_byte(struct gdsim_cycle *cy)
{
	u8 byte = 0xff;

	gdsim_wire_receive(cy->wire, cy->width, &byte, 1);
	return byte;
}

/*
 * Logs a violation that says why the chip ignores or garbles the command. It only logs: the
 * caller decides what becomes of the command.
 */
#define gdsim_refuse(cy, fmt, ...) ({							\
	const struct gdsim_cycle *__cy = (cy);						\
											\
	gdsim_violation(__cy->chip, "%02Xh: " fmt, __cy->cmd->opcode, ##__VA_ARGS__);	\
})

/* Returns whether the host sends exactly one data byte, and logs a violation if not. */
static inline bool has_one_byte(struct gdsim_cycle *cy)
{
	if (cy->len != 1)
		gdsim_refuse(cy, "takes one data byte, not %u", cy->len);

	return cy->len == 1;
}

/* registers.c. For the first two handlers, cmd->arg is the register: 0 for SR1, up to 2. */
void gdsim_read_status(struct gdsim_cycle *cy);
void gdsim_write_status(struct gdsim_cycle *cy);
void gdsim_read_wip_wel(struct gdsim_cycle *cy);
void gdsim_write_gm_status3(struct gdsim_cycle *cy);
void gdsim_clear_errors(struct gdsim_cycle *cy);

/* cmd->arg for gdsim_set_block_lock() */
enum { LOCK, UNLOCK };

void gdsim_set_block_lock(struct gdsim_cycle *cy);
void gdsim_read_block_lock(struct gdsim_cycle *cy);

/* cells.c. cmd->arg for gdsim_program() says whether it programs the array or OTP. */
enum { ARRAY, SECURITY };
/*
 * cmd->arg for gdsim_read_array():
 *
 *   LINEAR      never wraps in a small window
 *   WRAPS       wraps if 77h has turned that on, except in QPI
 *   WRAPS_WORD  does the same, and needs an even address
 *   BURST       always wraps
 */
enum { LINEAR, WRAPS, WRAPS_WORD, BURST };

void gdsim_read_array(struct gdsim_cycle *cy);
void gdsim_read_security(struct gdsim_cycle *cy);
void gdsim_program(struct gdsim_cycle *cy);
void gdsim_erase(struct gdsim_cycle *cy);
void gdsim_erase_security(struct gdsim_cycle *cy);

#endif
