// SPDX-License-Identifier: GPL-2.0
/*
 * A reset of the board does not reach the flash, so the chip stays in whatever state the
 * last software left it in. This file puts the chip straight into such a state, as a boot
 * loader might leave it for the driver. It also tells whether the state that the driver has
 * left would stop a boot ROM from reading the chip.
 */
#include <linux/errno.h>
#include <linux/sizes.h>
#include <linux/string.h>

#include "chip.h"

/* Enters continuous read, as if the read @opcode had asked for it. A quad read implies QE. */
static int enter_continuous(struct gdsim_chip *chip, u8 opcode, bool quad)
{
	const struct gdsim_command *cmd = chip->commands[chip->modes.qpi][opcode];

	/* GM25VQ64C's dual read, BBh, has no mode bits and so no continuous read. */
	if (!cmd || (!quad && is_gm(chip)))
		return -EOPNOTSUPP;
	if (quad)
		chip->status |= chip->model->regs->qe;

	/* A sleeping chip ignores the read, so whoever has sent it has woken the chip first. */
	chip->modes.asleep = false;
	chip->modes.continuous = cmd;
	return 0;
}

/* Starts a job on the last @len bytes of the array. A program writes zeros to all of them. */
static int enter_job(struct gdsim_chip *chip, enum gdsim_work kind, u32 len, bool suspend)
{
	u32 addr = chip->model->size - len;

	if (chip->running.valid || chip->suspended.valid || chip->modes.asleep)
		return -EBUSY;
	if (gdsim_chip_protects(chip, addr, len))
		return -EROFS;

	gdsim_job_start(chip, kind, chip->array + addr, len, len);
	chip->modes.wel = true;
	if (suspend)
		gdsim_job_suspend(chip);

	return 0;
}

/* Sets @mode, provided that the part has the command @opcode, which enters that mode. */
static int enter_mode(struct gdsim_chip *chip, u8 opcode, bool *mode)
{
	if (!chip->commands[0][opcode])
		return -EOPNOTSUPP;

	*mode = true;
	return 0;
}

/* A chip that is busy or in continuous read does not take B9h. */
static int enter_power_down(struct gdsim_chip *chip)
{
	if (gdsim_chip_busy(chip) || chip->modes.continuous)
		return -EBUSY;

	return enter_mode(chip, 0xb9, &chip->modes.asleep);
}

/* Changes the number of dummy clocks from the default, in whichever way the part can. */
static int enter_other_dummy(struct gdsim_chip *chip)
{
	const struct gdsim_registers *regs = chip->model->regs;

	if (is_gm(chip)) {
		chip->status |= GM_DUMMY;
	} else if (regs->dc0 & regs->writable) {
		chip->stored |= regs->dc0;
		chip->status |= regs->dc0;
	} else if (chip->model->commands & (SET_LQ | SET_Q128C)) {
		chip->modes.qpi_dummy_code = 2;
	} else {
		return -EOPNOTSUPP;
	}

	return 0;
}

/* Raises both error flags, as a failed program and a failed erase would. */
static int enter_failed(struct gdsim_chip *chip)
{
	const struct gdsim_registers *regs = chip->model->regs;

	if (!regs->program_error)
		return -EOPNOTSUPP;

	chip->modes.errors = regs->program_error | regs->erase_error;
	return 0;
}

/*
 * Adds the named @state to the chip's present state. Returns 0, or:
 *
 *   -EINVAL      if there is no such state
 *   -EOPNOTSUPP  if this part does not have it
 *   -EBUSY       if a job, deep power-down or continuous read is in the way
 *   -EROFS       if the state is a job, and its bytes are protected
 */
int gdsim_chip_enter(struct gdsim_chip *chip, const char *state)
{
	struct gdsim_modes *modes = &chip->modes;

	if (!strcmp(state, "deep-power-down"))
		return enter_power_down(chip);
	if (!strcmp(state, "write-enabled"))
		return enter_mode(chip, 0x06, &modes->wel);
	if (!strcmp(state, "wrap"))
		return enter_mode(chip, 0x77, &modes->wrap);
	if (!strcmp(state, "otp-mode"))
		return enter_mode(chip, 0x3a, &modes->otp_mode);
	if (!strcmp(state, "4-byte"))
		return enter_mode(chip, 0xb7, &modes->four_byte);
	if (!strcmp(state, "ear"))
		return enter_mode(chip, 0xc5, &modes->ear);
	if (!strcmp(state, "ready-busy-pin"))
		return enter_mode(chip, 0x70, &modes->ready_busy_pin);
	if (!strcmp(state, "other-dummy"))
		return enter_other_dummy(chip);
	if (!strcmp(state, "continuous-dual"))
		return enter_continuous(chip, 0xbb, false);
	if (!strcmp(state, "continuous-quad"))
		return enter_continuous(chip, 0xeb, true);
	if (!strcmp(state, "continuous-word"))
		return enter_continuous(chip, 0xe7, true);
	if (!strcmp(state, "erasing"))
		return enter_job(chip, GDSIM_ERASE_4K, SZ_4K, false);
	if (!strcmp(state, "chip-erasing"))
		return enter_job(chip, GDSIM_ERASE_CHIP, chip->model->size, false);
	if (!strcmp(state, "erase-suspended"))
		return enter_job(chip, GDSIM_ERASE_4K, SZ_4K, true);
	if (!strcmp(state, "program-suspended"))
		return enter_job(chip, GDSIM_PROGRAM, GDSIM_PAGE, true);
	if (!strcmp(state, "failed"))
		return enter_failed(chip);
	if (strcmp(state, "qpi"))
		return -EINVAL;

	if (chip->commands[0][0x38])
		chip->status |= chip->model->regs->qe;
	return enter_mode(chip, 0x38, &modes->qpi);
}

/*
 * A boot ROM expects the chip as it is after power-on. Returns the name of the first
 * difference that would spoil its reads, or NULL if there is none.
 */
const char *gdsim_chip_boot_obstacle(const struct gdsim_chip *chip)
{
	const struct gdsim_registers *regs = chip->model->regs;
	const struct gdsim_modes *modes = &chip->modes;
	u32 dummy = is_gm(chip) ? GM_DUMMY : regs->dc0;

	if (!chip->powered)
		return "off";
	if (gdsim_chip_busy(chip))
		return "busy";
	if (chip->suspended.valid)
		return "suspended";
	if (modes->asleep)
		return "deep-power-down";
	if (modes->qpi)
		return "qpi";
	if (modes->continuous)
		return "continuous-read";
	if (modes->otp_mode)
		return "otp-mode";
	if (modes->four_byte != !!(chip->stored & regs->adp))
		return "address-mode";
	if (modes->ear)
		return "ear";
	if (modes->wrap)
		return "wrap";
	if (modes->ready_busy_pin)
		return "ready-busy-pin";
	if ((chip->status ^ chip->stored) & dummy)
		return "other-dummy";

	return NULL;
}
