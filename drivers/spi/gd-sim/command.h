/* SPDX-License-Identifier: GPL-2.0 */
/* The format of a command: what commands.c lists and decode.c enforces. */
#ifndef GDSIM_COMMAND_H
#define GDSIM_COMMAND_H

#include "chip.h"

/* Where it exists */
#define IN_SPI		BIT(0)
#define IN_QPI		BIT(1)
/* What follows the opcode */
#define ADDR_3		BIT(2)
#define ADDR_4		BIT(3)
#define ADDR		BIT(4)		/* three or four bytes, by ADS */
#define MODE_BITS	BIT(5)		/* the first dummy byte is M7-M0 */
#define DUMMY_VARIES	BIT(6)
#define RECEIVES	BIT(7)
#define SENDS		BIT(8)
#define LOOSE		BIT(9)		/* the handler judges the rest */
/* What it needs or tolerates */
#define NEEDS_WEL	BIT(10)
#define NEEDS_QE	BIT(11)
#define WHILE_BUSY	BIT(12)
#define WHILE_ASLEEP	BIT(13)
#define SLOW		BIT(14)		/* limited to fR */
#define STATUS		BIT(15)
#define IDENTIFIES	BIT(16)

struct gdsim_cycle {
	struct gdsim_chip *chip;
	struct gdsim_wire *wire;
	const struct gdsim_command *cmd;
	u8 previous_opcode;
	u8 width;		/* of the data */
	u32 addr;
	u32 len;		/* whole bytes left for the data */
	s64 end;		/* when CS# rises */
};

struct gdsim_command {
	u8 opcode;
	u16 sets;
	u32 flags;
	u8 addr_width;		/* outside QPI, as is the next */
	u8 data_width;
	u8 dummy;		/* clocks, with those of the mode bits */
	u8 arg;
	void (*run)(struct gdsim_cycle *cy);
};

/* Sends @buf from @offset on, round and round until CS# rises. */
static inline void send_ring(struct gdsim_cycle *cy, const u8 *buf, u32 size, u32 offset)
{
	for (offset %= size; cy->wire->left; offset = 0)
		gdsim_wire_send(cy->wire, cy->width, buf + offset, size - offset);
}

static inline u8 receive_byte(struct gdsim_cycle *cy)
{
	u8 byte = 0xff;

	gdsim_wire_receive(cy->wire, cy->width, &byte, 1);
	return byte;
}

/* Logs why the chip ignores or garbles the command. */
#define gdsim_refuse(cy, fmt, ...) ({							\
	const struct gdsim_cycle *__cy = (cy);						\
											\
	gdsim_violation(__cy->chip, "%02Xh: " fmt, __cy->cmd->opcode, ##__VA_ARGS__);	\
})

static inline bool has_one_byte(struct gdsim_cycle *cy)
{
	if (cy->len != 1)
		gdsim_refuse(cy, "takes one data byte, not %u", cy->len);

	return cy->len == 1;
}

/* registers.c. The argument of the first two counts registers. */
void gdsim_read_status(struct gdsim_cycle *cy);
void gdsim_write_status(struct gdsim_cycle *cy);
void gdsim_read_wip_wel(struct gdsim_cycle *cy);
void gdsim_write_gm_status3(struct gdsim_cycle *cy);
void gdsim_clear_errors(struct gdsim_cycle *cy);

enum { LOCK, UNLOCK };

void gdsim_set_block_lock(struct gdsim_cycle *cy);
void gdsim_read_block_lock(struct gdsim_cycle *cy);

/* cells.c, and the arguments that its handlers take */
enum { ARRAY, SECURITY };
enum { LINEAR, WRAPS, WRAPS_WORD, BURST };

void gdsim_read_array(struct gdsim_cycle *cy);
void gdsim_read_security(struct gdsim_cycle *cy);
void gdsim_program(struct gdsim_cycle *cy);
void gdsim_erase(struct gdsim_cycle *cy);
void gdsim_erase_security(struct gdsim_cycle *cy);

#endif
