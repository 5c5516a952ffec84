// SPDX-License-Identifier: GPL-2.0
/*
 * The handlers of the commands that read and write the status registers, and GD25Q128C's
 * block locks.
 *
 * A status write after Write Enable (06h) is stored: it is a job, and changes both the
 * non-volatile and the live bits. A status write right after 50h is volatile, and changes
 * only the live bits.
 */
#include <linux/sizes.h>
#include <linux/string.h>
#include <linux/time64.h>

#include "command.h"

/*
 * Returns the position in the status word of the register that cmd->arg names. In
 * GM25VQ64C's OTP mode, the commands for SR1 reach S24 to S31 instead.
 */
static unsigned int register_shift(const struct gdsim_cycle *cy)
{
	return !cy->cmd->arg && cy->chip->modes.otp_mode ? 24 : 8 * cy->cmd->arg;
}

void gdsim_read_status(struct gdsim_cycle *cy)
{
	u8 value = gdsim_chip_status(cy->chip) >> register_shift(cy);

	cy->chip->modes.ended_unseen = false;
	send_ring(cy, &value, 1, 0);
}

/* On the GD25LQ parts, 15h exists only in QPI and gives just WIP and WEL. */
void gdsim_read_wip_wel(struct gdsim_cycle *cy)
{
	u8 value = gdsim_chip_status(cy->chip) & 3;

	send_ring(cy, &value, 1, 0);
}

/*
 * Returns why the chip refuses status writes, or NULL if it takes them. WP# has no effect
 * while its pin is a data line.
 */
static const char *status_locked(const struct gdsim_chip *chip)
{
	const struct gdsim_registers *regs = chip->model->regs;
	u32 wp_disabled = is_gm(chip) ? GM_WXDIS : regs->qe;

	if (chip->suspended.valid)
		return "not allowed while suspended";
	if (chip->status & regs->srp1 && chip->readings.srp1 == GDSIM_SRP1_LOCKS)
		return "the status register is locked by SRP1";
	if (chip->status & S(7) && !chip->wp_pin && !(chip->status & wp_disabled) &&
	    !chip->modes.qpi)
		return "the status register is locked by SRP0 and WP#";

	return NULL;
}

/*
 * Takes the data of a status write into @value. Returns the mask of the bits that the
 * command writes, or 0 if it has the wrong length. The mask can have more bits than the
 * host sent: on some parts a one-byte 01h also clears bits of SR2, such as QE and CMP.
 */
static u32 receive_status(struct gdsim_cycle *cy, u32 *value)
{
	const struct gdsim_chip *chip = cy->chip;
	const struct gdsim_registers *regs = chip->model->regs;
	enum gdsim_long_wrsr long_wrsr = GDSIM_WRSR_IGNORED;
	u32 mask = 0xffU << register_shift(cy);

	if (chip->model->commands & SETS_TWO_REGISTERS)
		long_wrsr = GDSIM_WRSR_WORKS;
	else if (chip->model->commands & SETS_THREE_REGISTERS && !cy->cmd->arg)
		long_wrsr = chip->readings.long_wrsr;

	*value = (u32)receive_byte(cy) << register_shift(cy);
	if (cy->len == 2 && long_wrsr != GDSIM_WRSR_IGNORED) {
		*value |= receive_byte(cy) << 8;
		return long_wrsr == GDSIM_WRSR_DROPS ? 0xff : 0xffff;
	}
	if (!has_one_byte(cy))
		return 0;
	if (long_wrsr == GDSIM_WRSR_EXPECTED)
		return mask | regs->qe;
	if (chip->modes.qpi)
		return mask | (regs->short_write_clears & ~regs->qe);

	return mask | regs->short_write_clears;
}

static void write_volatile(struct gdsim_chip *chip, u32 mask, u32 value)
{
	const struct gdsim_registers *regs = chip->model->regs;
	u32 us = chip->readings.volatile_write_us;
	u32 status;

	/*
	 * A volatile write leaves the one-way bits alone, except for four of GM25VQ64C's
	 * that have a volatile copy: WXDIS, HRSW, TB and the size of the boot lock. Even
	 * those stay set once stored.
	 */
	mask &= ~(is_gm(chip) ? GM_OTP_LOCK : regs->one_way);
	status = (chip->status & ~mask) | (value & mask);
	status |= chip->stored & (regs->one_way | regs->always_set);
	if (!us) {
		chip->status = status;
		return;
	}

	chip->running = (struct gdsim_job){
		.valid = true,
		.is_volatile = true,
		.kind = GDSIM_WRITE_STATUS,
		.status = status,
		.ends = chip->now + (s64)us * NSEC_PER_USEC,
	};
}

void gdsim_write_status(struct gdsim_cycle *cy)
{
	struct gdsim_chip *chip = cy->chip;
	const struct gdsim_registers *regs = chip->model->regs;
	bool is_volatile = cy->previous_opcode == 0x50;
	const char *reason = status_locked(chip);
	struct gdsim_job *job;
	u32 value, mask;

	if (!is_volatile && !chip->modes.wel)
		reason = "WEL is 0";
	if (reason) {
		gdsim_refuse(cy, "%s", reason);
		return;
	}

	mask = receive_status(cy, &value) & regs->writable;
	if (chip->readings.srp1 == GDSIM_SRP1_DROPPED)
		mask &= ~regs->srp1;
	if (!mask)
		return;

	if (is_volatile) {
		write_volatile(chip, mask, value);
		return;
	}

	job = gdsim_job_start(chip, GDSIM_WRITE_STATUS, NULL, 0, 0);
	job->status = value;
	job->status_mask = mask;
	chip->stats.status_writes++;
}

/* C0h writes GM25VQ64C's SR3. Its bits are all volatile, and it needs no write enable. */
void gdsim_write_gm_status3(struct gdsim_cycle *cy)
{
	u32 mask = cy->chip->model->regs->never_stored;

	if (has_one_byte(cy))
		cy->chip->status = (cy->chip->status & ~mask) | (receive_byte(cy) << 16 & mask);
}

/* 30h exists only under the readings in which the error flags do not clear by themselves. */
void gdsim_clear_errors(struct gdsim_cycle *cy)
{
	if (cy->chip->readings.error_flags == GDSIM_ERRORS_CLEAR)
		gdsim_refuse(cy, "no such command");
	else
		cy->chip->modes.errors = 0;
}

/*
 * GD25Q128C has a lock for each 4 KiB sector of its first and last 64 KiB block, and one
 * for each block between (table 5.3). 36h and 39h change the lock at their address. 7Eh and
 * 98h have no address, and change all locks.
 */
void gdsim_set_block_lock(struct gdsim_cycle *cy)
{
	struct gdsim_chip *chip = cy->chip;
	u32 size = chip->model->size;

	if (chip->readings.block_locks_need_wel && !chip->modes.wel) {
		gdsim_refuse(cy, "WEL is 0");
		return;
	}

	if (cy->cmd->flags & ADDR_3)
		size = cy->addr < SZ_64K || cy->addr >= size - SZ_64K ? SZ_4K : SZ_64K;
	memset(chip->modes.sector_unlocked + (cy->addr - cy->addr % size) / SZ_4K,
	       cy->cmd->arg == UNLOCK, size / SZ_4K);
}

void gdsim_read_block_lock(struct gdsim_cycle *cy)
{
	u8 locked = !cy->chip->modes.sector_unlocked[cy->addr / SZ_4K];

	send_ring(cy, &locked, 1, 0);
}
