// SPDX-License-Identifier: GPL-2.0
/* Takes a command off the wire and decides whether the chip would run it. */
#include <linux/sizes.h>
#include <linux/units.h>

#include "command.h"

/* Returns those of @cmd in the chip's present state, with the mode bits' clocks. */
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

/* Likewise. */
unsigned int gdsim_address_bytes(const struct gdsim_chip *chip, const struct gdsim_command *cmd)
{
	if (cmd->flags & ADDR_4 || (cmd->flags & ADDR && chip->modes.four_byte))
		return 4;

	return cmd->flags & (ADDR_3 | ADDR) ? 3 : 0;
}

/* Whether the command is limited to io_mhz, in the chip's present state. */
static bool has_lower_limit(const struct gdsim_cycle *cy)
{
	const struct gdsim_chip *chip = cy->chip;
	const struct gdsim_command *cmd = cy->cmd;
	bool dc = chip->status & chip->model->regs->dc0;
	u16 set = chip->model->commands;

	if (set & SET_QE)
		return !dc;
	if (set & SET_Q256)
		return !dc && cmd->flags & MODE_BITS;
	if (set & (SET_Q127C | SET_Q128C))
		return cmd->flags & SENDS && cmd->data_width > (set & SET_Q128C ? 2 : 1);
	if (!(set & SETS_HPM) || chip->modes.hpm)
		return false;
	if (chip->readings.every_read_needs_hpm && cmd->flags & ADDR && cmd->flags & SENDS)
		return true;

	return cmd->flags & MODE_BITS || cmd->opcode == 0x6b;
}

/* GD25Q16C's hotter grades lower fR for 03h alone. */
static bool has_hot_read_limit(const struct gdsim_cycle *cy)
{
	const struct gdsim_chip *chip = cy->chip;

	if (!chip->readings.hot || !gdsim_chip_limits(chip)->hot_read_mhz)
		return false;

	return cy->cmd->flags & SLOW || !(chip->model->commands & SET_Q16C);
}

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

static bool stays_continuous(const struct gdsim_chip *chip, u8 mode)
{
	if (is_gm(chip))
		return ((mode >> 4) ^ (mode & 0xf)) == 0xf;
	if (chip->model->commands & (SET_VQ | SET_Q16C | SET_Q32B | SET_Q512))
		return (mode & 0xf0) == 0xa0;

	return (mode & 0x30) == 0x20;
}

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

/* Address, mode bits and dummy clocks. Returns false if CS# rises early. */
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

	/* Whatever does not send takes effect as CS# rises. */
	if (!(flags & SENDS))
		gdsim_chip_advance(chip, cy->end);
	chip->modes.previous_opcode = cy->cmd->opcode;
	cy->cmd->run(cy);

	if (wire->mismatch && !(flags & LOOSE))
		gdsim_refuse(cy, "wrong bus width, address length or dummy clocks");
}

/* GM25VQ64C takes FFh, 66h and 99h, two clocks long, even in continuous read. */
static bool is_short_escape(const struct gdsim_chip *chip, const struct gdsim_wire *wire)
{
	return is_gm(chip) && wire->left == 2;
}

static bool reset_pin_is_pulled(const struct gdsim_chip *chip, const struct gdsim_wire *wire)
{
	const struct gdsim_registers *regs = chip->model->regs;
	u32 pin_is_data = is_gm(chip) ? GM_WXDIS : regs->qe;

	if (!(chip->status & regs->reset_pin) || chip->status & pin_is_data || chip->modes.qpi)
		return false;

	/* GM25VQ64C's quad reads take the pin over; only an opcode on it is a pulse. */
	return wire->phases[0].width == 4 && gdsim_wire_pulls_io3_low(wire);
}

/* Runs one assertion of CS#, which rises at @end. Returns whether it was a status read. */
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
