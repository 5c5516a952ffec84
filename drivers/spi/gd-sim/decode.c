// SPDX-License-Identifier: GPL-2.0
/*
 * Takes one command off the wire and decides whether a real chip would run it. The chip
 * must have the opcode and be in a state to accept it, the clock must be within the
 * command's limit, and the address, dummy clocks and data must have the right lengths. If
 * so, the command's handler runs. Anything else is logged as a violation.
 */
#include <linux/sizes.h>
#include <linux/units.h>

#include "command.h"

/*
 * Returns the number of dummy clocks that @cmd has in the chip's present state, including
 * the clocks that carry the mode bits.
 */
unsigned int gdsim_dummy_clocks(const struct gdsim_chip *chip, const struct gdsim_command *cmd)
{
	static const u8 gm_clocks[] = { 6, 4, 8, 10 }, lq_clocks[] = { 4, 6, 8, 8 };

	if (!(cmd->flags & DUMMY_VARIES))
		return cmd->dummy;
	if (is_gm(chip))
		return gm_clocks[(chip->status & GM_DUMMY) >> 20];
	if (chip->modes.qpi)
		return lq_clocks[chip->modes.qpi_dummy_code];

	return cmd->dummy + (chip->status & chip->model->regs->dc0 ? 4 : 0);
}

/* Returns the number of address bytes that @cmd has in the chip's present state. */
unsigned int gdsim_address_bytes(const struct gdsim_chip *chip, const struct gdsim_command *cmd)
{
	if (cmd->flags & ADDR_4 || (cmd->flags & ADDR && chip->modes.four_byte))
		return 4;

	return cmd->flags & (ADDR_3 | ADDR) ? 3 : 0;
}

/*
 * Whether the command is limited to io_mhz in the chip's present state. That limit applies
 * to:
 *
 *   GD25Q32E to GD25Q128E  every command, unless DC is set
 *   GD25Q256E              the dual and quad I/O reads, unless DC is set
 *   GD25Q127C              all dual and quad reads
 *   GD25Q128C              all quad reads
 *   parts with A3h         the I/O reads and 6Bh, unless in high performance mode
 *
 * An I/O read is one that also has its address on two or four lines.
 */
static bool has_lower_limit(const struct gdsim_cycle *cy)
{
	const struct gdsim_chip *chip = cy->chip;
	const struct gdsim_command *cmd = cy->cmd;
	bool dc = chip->status & chip->model->regs->dc0;
	u16 set = chip->model->commands;

	if (set & SET_Q_E)
		return !dc;
	if (set & SET_Q256)
		return !dc && cmd->flags & MODE_BITS;
	if (set & (SET_Q127C | SET_Q128C))
		return cmd->flags & SENDS && cmd->data_width > (set & SET_Q128C ? 2 : 1);
	if (!(set & SETS_HPM) || chip->modes.hpm)
		return false;

	return cmd->flags & MODE_BITS || cmd->opcode == 0x6b;
}

/*
 * Whether hot_read_mhz replaces read_mhz for this command. GD25Q16C's datasheet gives the
 * lower fR of its hotter grades for 03h alone, and not for the ID and status reads.
 */
static bool has_hot_read_limit(const struct gdsim_cycle *cy)
{
	const struct gdsim_chip *chip = cy->chip;

	if (!chip->readings.hot || !gdsim_chip_limits(chip)->hot_read_mhz)
		return false;

	return cy->cmd->flags & SLOW || !(chip->model->commands & SET_Q16C);
}

/* Returns the highest clock for the command, in the chip's present state. */
static u32 max_mhz(const struct gdsim_cycle *cy)
{
	const struct gdsim_chip *chip = cy->chip;
	const struct gdsim_limits *limits = gdsim_chip_limits(chip);
	u32 flags = cy->cmd->flags;

	if (flags & SLOW || (flags & IDENTIFIES && limits->slow_id) ||
	    (flags & STATUS && limits->slow_status))
		return has_hot_read_limit(cy) ? limits->hot_read_mhz : limits->read_mhz;
	if (chip->modes.qpi && flags & DUMMY_VARIES && !is_gm(chip))
		return limits->qpi_mhz[chip->modes.qpi_dummy_code];
	if (has_lower_limit(cy))
		return limits->io_mhz;
	if (chip->readings.hot && limits->hot_mhz)
		return limits->hot_mhz;

	return limits->mhz;
}

/*
 * The byte after the address of an I/O read holds the mode bits, M7-M0. Returns whether
 * @mode asks for continuous read, in which the next command is the same read without its
 * opcode. GM25VQ64C wants the two halves of the byte to be complements, such as A5h. Older
 * parts want Axh, and the rest M5-M4 = 10.
 */
static bool stays_continuous(const struct gdsim_chip *chip, u8 mode)
{
	if (is_gm(chip))
		return ((mode >> 4) ^ (mode & 0xf)) == 0xf;
	if (chip->model->commands & (SET_VQ | SET_Q16C | SET_Q32B | SET_Q512))
		return (mode & 0xf0) == 0xa0;

	return (mode & 0x30) == 0x20;
}

/* Returns why the chip ignores the command in its present state, or NULL if it does not. */
static const char *state_forbids(const struct gdsim_cycle *cy)
{
	const struct gdsim_chip *chip = cy->chip;
	u32 flags = cy->cmd->flags, qe = chip->model->regs->qe;

	if (chip->now < chip->modes.deaf_until)
		return "too soon after power-on, reset, B9h or ABh";
	if (chip->now < chip->modes.read_only_until &&
	    (cy->cmd->opcode == 0x06 || cy->cmd->opcode == 0x50))
		return "too soon after power-on for a write";
	if (chip->modes.asleep && !(flags & WHILE_ASLEEP))
		return "in deep power-down";
	if (gdsim_chip_busy(chip) && !(flags & WHILE_BUSY))
		return "busy";
	if (flags & NEEDS_QE && (chip->status & qe) != qe)
		return "QE is 0";
	if (flags & NEEDS_WEL && !chip->modes.wel)
		return "WEL is 0";

	return NULL;
}

/*
 * Takes what lies between the opcode and the data: the address, the mode bits and the dummy
 * clocks. Returns false if CS# rises before their end.
 */
static bool take_preamble(struct gdsim_cycle *cy)
{
	struct gdsim_chip *chip = cy->chip;
	u32 flags = cy->cmd->flags, dummy = gdsim_dummy_clocks(chip, cy->cmd);
	u8 width = chip->modes.qpi ? 4 : cy->cmd->addr_width;
	u8 bytes[4], mode;
	int i, count = gdsim_address_bytes(chip, cy->cmd);

	if (!gdsim_wire_receive(cy->wire, width, bytes, count))
		return false;

	for (i = 0; i < count; i++)
		cy->addr = cy->addr << 8 | bytes[i];
	if (flags & ADDR && count == 3 && chip->modes.ear)
		cy->addr += SZ_16M;
	if (count == 4 && chip->readings.address_sets_ear)
		chip->modes.ear = cy->addr & SZ_16M;

	if (flags & MODE_BITS) {
		if (!gdsim_wire_receive(cy->wire, width, &mode, 1))
			return false;
		chip->modes.continuous = stays_continuous(chip, mode) ? cy->cmd : NULL;
		dummy -= 8 / width;
	}

	return gdsim_wire_skip(cy->wire, dummy);
}

/*
 * Returns why the rest of the command has the wrong length, or NULL if it is right. A read
 * may stop at any clock. Other commands must end exactly after their last byte.
 */
static const char *format_forbids(const struct gdsim_cycle *cy)
{
	u32 flags = cy->cmd->flags;

	if (flags & (SENDS | LOOSE))
		return NULL;
	if (!(flags & RECEIVES))
		return cy->wire->left ? "CS# must rise after the last byte" : NULL;
	if (!cy->len || cy->wire->left != (u64)cy->len * (8 / cy->width))
		return "needs whole data bytes";

	return NULL;
}

static void run_command(struct gdsim_cycle *cy)
{
	struct gdsim_chip *chip = cy->chip;
	struct gdsim_wire *wire = cy->wire;
	const char *reason = state_forbids(cy);
	u32 mhz = max_mhz(cy), flags = cy->cmd->flags;

	if (reason) {
		gdsim_refuse(cy, "%s", reason);
		return;
	}
	/* At too fast a clock, a read gives wrong data and any other command is ignored. */
	if (wire->hz > mhz * HZ_PER_MHZ) {
		wire->garbled = true;
		gdsim_refuse(cy, "%u Hz is above the limit of %u MHz", wire->hz, mhz);
		if (!(flags & SENDS))
			return;
	}
	if (!take_preamble(cy)) {
		gdsim_refuse(cy, "CS# rose within the address or dummy clocks");
		return;
	}

	cy->width = chip->modes.qpi ? 4 : cy->cmd->data_width;
	cy->len = wire->left * cy->width / 8;
	reason = format_forbids(cy);
	if (reason) {
		gdsim_refuse(cy, "%s", reason);
		return;
	}

	/* A command that is not a read takes effect when CS# rises, so move on to that time. */
	if (!(flags & SENDS))
		gdsim_chip_advance(chip, cy->end);
	chip->modes.previous_opcode = cy->cmd->opcode;
	cy->cmd->run(cy);

	if (wire->mismatch && !(flags & LOOSE))
		gdsim_refuse(cy, "wrong bus width, address length or dummy clocks");
}

/*
 * In continuous read, the chip takes the first clocks for an address. GM25VQ64C makes an
 * exception for a command of just two clocks, which is one byte on four lines: it still
 * obeys FFh, 66h and 99h.
 */
static bool is_short_escape(const struct gdsim_chip *chip, const struct gdsim_wire *wire)
{
	return is_gm(chip) && wire->left == 2;
}

/*
 * On some parts a status bit makes the IO3 pin RESET#, unless the pin is set to be a data
 * line. Returns whether this command resets such a chip by driving IO3 low.
 */
static bool reset_pin_is_pulled(const struct gdsim_chip *chip, const struct gdsim_wire *wire)
{
	const struct gdsim_registers *regs = chip->model->regs;
	u32 pin_is_data = is_gm(chip) ? GM_WXDIS : regs->qe;

	if (!(chip->status & regs->reset_pin) || chip->status & pin_is_data || chip->modes.qpi)
		return false;

	/*
	 * GM25VQ64C has no QE, and uses the pin for data during a quad read even while it
	 * is RESET#. So only a command that starts on four lines counts as a reset pulse.
	 */
	return wire->phases[0].width == 4 && gdsim_wire_pulls_io3_low(wire);
}

/*
 * Runs the command on @wire, and fills the host's buffers with what the host would read.
 * CS# falls at chip->now and rises at @end. Returns whether the command was a status read,
 * even one that the chip refused, so that the caller can inject glitches and fold polls.
 */
bool gdsim_chip_transfer(struct gdsim_chip *chip, struct gdsim_wire *wire, s64 end)
{
	struct gdsim_modes *modes = &chip->modes;
	struct gdsim_cycle cy = {
		.chip = chip,
		.wire = wire,
		.cmd = modes->continuous,
		.previous_opcode = modes->previous_opcode,
		.end = end,
	};
	bool quad = modes->qpi || cy.cmd;
	u8 opcode;

	gdsim_wire_float(wire);
	if (modes->ready_busy_pin)
		gdsim_wire_fill(wire, gdsim_chip_busy(chip) ? 0 : 0xff);
	if (!chip->powered)
		return false;
	if (reset_pin_is_pulled(chip, wire)) {
		gdsim_violation(chip, "IO3 went low while it is RESET#");
		gdsim_chip_reset(chip);
		return false;
	}

	modes->previous_opcode = 0;
	if (!cy.cmd || is_short_escape(chip, wire)) {
		if (!gdsim_wire_receive(wire, quad ? 4 : 1, &opcode, 1)) {
			gdsim_violation(chip, "CS# rose within the opcode");
			return false;
		}

		chip->stats.opcodes[opcode]++;
		cy.cmd = chip->commands[quad][opcode];
		if (modes->continuous && opcode != 0xff && opcode != 0x66 && opcode != 0x99) {
			gdsim_violation(chip, "%02Xh: in continuous read", opcode);
			return false;
		}
		if (!cy.cmd) {
			gdsim_violation(chip, "%02Xh: no such command%s", opcode,
					quad ? " in QPI" : "");
			return false;
		}
	}

	run_command(&cy);
	return cy.cmd->flags & STATUS;
}
