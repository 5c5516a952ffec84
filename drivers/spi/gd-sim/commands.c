// SPDX-License-Identifier: GPL-2.0
/* The table of every command in the five datasheets, and those that touch no cells. */
#include <linux/array_size.h>
#include <linux/sizes.h>
#include <linux/string.h>
#include <linux/time64.h>

#include "command.h"

static s64 after_us(const struct gdsim_cycle *cy, u32 us)
{
	return cy->end + (s64)us * NSEC_PER_USEC;
}

static u8 receive_byte(struct gdsim_cycle *cy)
{
	u8 byte = 0xff;

	gdsim_wire_receive(cy->wire, cy->width, &byte, 1);
	return byte;
}

static bool has_one_byte(struct gdsim_cycle *cy)
{
	if (cy->len != 1)
		gdsim_refuse(cy, "takes one data byte, not %u", cy->len);

	return cy->len == 1;
}

/* Identification */

static void read_id(struct gdsim_cycle *cy)
{
	u32 id = cy->chip->jedec_id;

	send_ring(cy, (u8[]){ id >> 16, id >> 8, id }, 3, 0);
}

static void read_device_id(struct gdsim_cycle *cy)
{
	send_ring(cy, (u8[]){ cy->chip->jedec_id >> 16, cy->chip->model->device_id }, 2,
		  cy->addr & 1);
}

static void read_unique_id(struct gdsim_cycle *cy)
{
	if (cy->addr % SZ_16M) {
		gdsim_refuse(cy, "the address must be 0");
		return;
	}

	send_ring(cy, cy->chip->unique_id, sizeof(cy->chip->unique_id), 0);
}

static void read_sfdp(struct gdsim_cycle *cy)
{
	struct gdsim_chip *chip = cy->chip;

	if (is_gm(cy))
		memcpy(chip->sfdp + 0x80, chip->unique_id, 12);
	send_ring(cy, chip->sfdp, sizeof(chip->sfdp), cy->addr);
}

/* Status */

/* The command's argument counts registers; OTP mode swaps the first. */
static unsigned int register_shift(const struct gdsim_cycle *cy)
{
	return !cy->cmd->arg && cy->chip->modes.otp_mode ? 24 : 8 * cy->cmd->arg;
}

static void read_status(struct gdsim_cycle *cy)
{
	u8 value = gdsim_chip_status(cy->chip) >> register_shift(cy);

	cy->chip->modes.ended_unseen = false;
	send_ring(cy, &value, 1, 0);
}

static void read_wip_wel(struct gdsim_cycle *cy)
{
	send_ring(cy, (u8[]){ gdsim_chip_status(cy->chip) & 3 }, 1, 0);
}

static const char *status_locked(const struct gdsim_chip *chip)
{
	const struct gdsim_registers *regs = chip->model->regs;
	u32 wp_disabled = chip->model->commands & SET_GM ? GM_WXDIS : regs->qe;

	if (chip->suspended.valid)
		return "not allowed while suspended";
	if (chip->status & regs->srp1)
		return "the status register is locked by SRP1";
	if (chip->status & S(7) && !chip->wp_pin && !(chip->status & wp_disabled) &&
	    !chip->modes.qpi)
		return "the status register is locked by SRP0 and WP#";

	return NULL;
}

/* Returns the bits that the command writes, or 0 if its length is wrong. */
static u32 receive_status(struct gdsim_cycle *cy, u32 *value)
{
	const struct gdsim_chip *chip = cy->chip;
	const struct gdsim_registers *regs = chip->model->regs;
	bool q256 = chip->model->commands & SET_Q256;
	bool takes_two = chip->model->commands & (SET_VQ | SET_LE | SET_LQ) ||
			 (q256 && !cy->cmd->arg && chip->long_wrsr != GDSIM_WRSR_IGNORED);
	u32 mask = 0xffU << register_shift(cy);

	*value = (u32)receive_byte(cy) << register_shift(cy);
	if (cy->len == 2 && takes_two) {
		*value |= receive_byte(cy) << 8;
		return q256 && chip->long_wrsr == GDSIM_WRSR_DROPS ? 0xff : 0xffff;
	}
	if (!has_one_byte(cy))
		return 0;
	if (q256 && !cy->cmd->arg && chip->long_wrsr == GDSIM_WRSR_EXPECTED)
		return mask | regs->qe;

	return mask | (regs->short_write_clears & ~(chip->modes.qpi ? regs->qe : 0));
}

static void write_status(struct gdsim_cycle *cy)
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
	if (!mask)
		return;

	if (is_volatile) {
		/* Of the one-way bits, only four of GM25VQ64C's have a volatile copy. */
		mask &= ~(is_gm(cy) ? GM_OTP_LOCK : regs->one_way);
		chip->status = (chip->status & ~mask) | (value & mask) |
			       (chip->stored & (regs->one_way | regs->always_set));
		return;
	}

	job = gdsim_job_start(chip, GDSIM_WRITE_STATUS, NULL, 0, 0);
	job->status = value;
	job->status_mask = mask;
	chip->stats.status_writes++;
}

static void write_gm_status3(struct gdsim_cycle *cy)
{
	u32 mask = cy->chip->model->regs->never_stored;

	if (has_one_byte(cy))
		cy->chip->status = (cy->chip->status & ~mask) | (receive_byte(cy) << 16 & mask);
}

/* Modes */

enum { WEL, QPI, OTP_MODE, HPM, READY_BUSY_PIN, FOUR_BYTE };

static bool *mode_of(struct gdsim_cycle *cy)
{
	struct gdsim_modes *m = &cy->chip->modes;
	bool *modes[] = {
		&m->wel, &m->qpi, &m->otp_mode, &m->hpm, &m->ready_busy_pin, &m->four_byte,
	};

	return modes[cy->cmd->arg];
}

static void set_mode(struct gdsim_cycle *cy)
{
	*mode_of(cy) = true;
}

static void clear_mode(struct gdsim_cycle *cy)
{
	*mode_of(cy) = false;
}

/* 50h and 66h count only as the command before the next one. */
static void arm_next(struct gdsim_cycle *cy)
{
}

static void write_disable(struct gdsim_cycle *cy)
{
	cy->chip->modes.wel = false;
	cy->chip->modes.otp_mode = false;
}

/* More clocks with all lines high are more FFh; GM25VQ64C, table 5A, note 2. */
static void leave_qpi(struct gdsim_cycle *cy)
{
	struct gdsim_modes *modes = &cy->chip->modes;

	if (modes->continuous)
		modes->continuous = NULL;
	else
		modes->qpi = false;
}

/* Six dummy clocks and W7-W0 on four lines. W4 is on IO0, so one line will do. */
static void set_wrap(struct gdsim_cycle *cy)
{
	u8 bits;

	if (!has_one_byte(cy))
		return;

	bits = receive_byte(cy);
	cy->chip->modes.wrap = !(bits & BIT(4));
	cy->chip->modes.wrap_code = bits >> 5 & 3;
}

static void set_read_parameters(struct gdsim_cycle *cy)
{
	u8 bits;

	if (!has_one_byte(cy))
		return;

	bits = receive_byte(cy);
	cy->chip->modes.qpi_dummy_code = bits >> 4 & 3;
	cy->chip->modes.wrap_code = bits & 3;
}

static void read_ear(struct gdsim_cycle *cy)
{
	send_ring(cy, (u8[]){ cy->chip->modes.ear }, 1, 0);
}

/* The datasheet does not list C5h among the commands that clear WEL. */
static void write_ear(struct gdsim_cycle *cy)
{
	if (has_one_byte(cy))
		cy->chip->modes.ear = receive_byte(cy) & 1;
}

static void power_down(struct gdsim_cycle *cy)
{
	struct gdsim_modes *modes = &cy->chip->modes;

	modes->asleep = true;
	modes->hpm = false;
	modes->deaf_until = after_us(cy, cy->chip->model->limits->power_down_us);
}

static void release(struct gdsim_cycle *cy)
{
	struct gdsim_modes *modes = &cy->chip->modes;

	if (modes->asleep)
		modes->deaf_until = after_us(cy, cy->chip->model->limits->release_us);
	modes->asleep = false;
	modes->hpm = false;

	if (gdsim_wire_skip(cy->wire, 24 / cy->width))
		send_ring(cy, &cy->chip->model->device_id, 1, 0);
}

static void reset(struct gdsim_cycle *cy)
{
	struct gdsim_chip *chip = cy->chip;
	const struct gdsim_limits *limits = chip->model->limits;
	const struct gdsim_job *job = chip->running.valid ? &chip->running : &chip->suspended;
	bool slow = job->valid && (job->kind != GDSIM_PROGRAM || is_gm(cy));

	if (cy->previous_opcode != 0x66) {
		gdsim_refuse(cy, "must follow 66h");
		return;
	}
	if (job->valid)
		gdsim_refuse(cy, "corrupts the program or erase that it aborts");

	gdsim_chip_reset(chip);
	chip->modes.deaf_until = after_us(cy, slow ? limits->reset_erase_us : limits->reset_us);
}

static void suspend(struct gdsim_cycle *cy)
{
	struct gdsim_chip *chip = cy->chip;
	const struct gdsim_job *job = &chip->running;

	if (chip->suspended.valid) {
		gdsim_refuse(cy, "already suspended");
	} else if (!job->valid) {
		/* No host can avoid the race with the end of the job. */
		if (!chip->modes.ended_unseen)
			gdsim_refuse(cy, "no program or erase is running");
	} else if (job->kind > GDSIM_ERASE_64K || job->in_otp) {
		gdsim_refuse(cy, "this operation cannot be suspended");
	} else if (chip->now < chip->modes.next_suspend) {
		gdsim_refuse(cy, "too soon after a resume");
	} else {
		gdsim_job_suspend(chip);
		chip->modes.suspending_until = after_us(cy, chip->model->limits->suspend_us);
	}
}

static void resume(struct gdsim_cycle *cy)
{
	if (!cy->chip->suspended.valid) {
		gdsim_refuse(cy, "nothing is suspended");
		return;
	}

	gdsim_job_resume(cy->chip);
	cy->chip->modes.next_suspend = after_us(cy, cy->chip->model->limits->resume_us);
}

#define GD	(SET_VQ | SET_LE | SET_LQ | SET_Q256)
#define QPIS	(SET_LQ | SET_GM)
#define FIVE	(GD | SET_GM)
#define ALL	(FIVE | SET_LD)

#define BOTH	(IN_SPI | IN_QPI)
#define OUTPUT	(IN_SPI | SENDS)
#define OUTPUT_IO (OUTPUT | MODE_BITS | DUMMY_VARIES)
#define QPI_OUTPUT (IN_QPI | SENDS | ADDR_3)
#define RDSR	(BOTH | SENDS | WHILE_BUSY | STATUS)
#define PROGRAM	(IN_SPI | RECEIVES | NEEDS_WEL)
#define ERASE	(BOTH | NEEDS_WEL)
#define ALWAYS	(BOTH | WHILE_BUSY | WHILE_ASLEEP)

/* opcode, sets, flags, address and data lines, dummy clocks, argument, handler */
static const struct gdsim_command commands[] = {
	{ 0x9f, ALL, BOTH | SENDS, 1, 1, 0, 0, read_id },
	{ 0x90, ALL, BOTH | SENDS | ADDR_3, 1, 1, 0, 0, read_device_id },
	{ 0x92, SET_LE | SET_LQ, OUTPUT | ADDR_3, 2, 2, 4, 0, read_device_id },
	{ 0x94, SET_LE | SET_LQ, OUTPUT | ADDR_3 | NEEDS_QE, 4, 4, 6, 0, read_device_id },
	{ 0x4b, GD & ~SET_VQ, OUTPUT | ADDR, 1, 1, 8, 0, read_unique_id },
	{ 0x5a, FIVE, OUTPUT | ADDR_3, 1, 1, 8, 0, read_sfdp },
	{ 0x5a, QPIS, QPI_OUTPUT | DUMMY_VARIES, 4, 4, 0, 0, read_sfdp },

	{ 0x05, ALL, RDSR, 1, 1, 0, 0, read_status },
	{ 0x35, GD, RDSR, 1, 1, 0, 1, read_status },
	{ 0x15, SET_Q256, RDSR, 1, 1, 0, 2, read_status },
	{ 0x15, SET_LQ, RDSR & ~IN_SPI, 4, 4, 0, 0, read_wip_wel },
	{ 0x09, SET_GM, RDSR, 1, 1, 0, 1, read_status },
	{ 0x95, SET_GM, RDSR, 1, 1, 0, 2, read_status },
	{ 0x01, ALL, BOTH | RECEIVES, 1, 1, 0, 0, write_status },
	{ 0x31, SET_Q256, IN_SPI | RECEIVES, 1, 1, 0, 1, write_status },
	{ 0x11, SET_Q256, IN_SPI | RECEIVES, 1, 1, 0, 2, write_status },
	{ 0xc0, SET_GM, BOTH | RECEIVES, 1, 1, 0, 0, write_gm_status3 },

	{ 0x06, ALL, BOTH, 1, 1, 0, WEL, set_mode },
	{ 0x04, ALL, BOTH, 1, 1, 0, 0, write_disable },
	{ 0x50, FIVE, BOTH, 1, 1, 0, 0, arm_next },
	{ 0x38, QPIS, IN_SPI | NEEDS_QE, 1, 1, 0, QPI, set_mode },
	{ 0xff, SET_LQ, IN_QPI | LOOSE, 4, 4, 0, 0, leave_qpi },
	{ 0xff, SET_GM, BOTH | LOOSE, 1, 1, 0, 0, leave_qpi },
	{ 0x3a, SET_GM, BOTH, 1, 1, 0, OTP_MODE, set_mode },
	{ 0xa3, SET_VQ, IN_SPI, 1, 1, 24, HPM, set_mode },
	{ 0x70, SET_LE, IN_SPI, 1, 1, 0, READY_BUSY_PIN, set_mode },
	{ 0x80, SET_LE, IN_SPI, 1, 1, 0, READY_BUSY_PIN, clear_mode },
	{ 0xb7, SET_Q256, IN_SPI, 1, 1, 0, FOUR_BYTE, set_mode },
	{ 0xe9, SET_Q256, IN_SPI, 1, 1, 0, FOUR_BYTE, clear_mode },
	{ 0xc8, SET_Q256, OUTPUT | STATUS, 1, 1, 0, 0, read_ear },
	{ 0xc5, SET_Q256, IN_SPI | RECEIVES | NEEDS_WEL, 1, 1, 0, 0, write_ear },
	{ 0x77, GD, IN_SPI | LOOSE, 4, 4, 6, 0, set_wrap },
	{ 0xc0, SET_LQ, IN_QPI | RECEIVES, 4, 4, 0, 0, set_read_parameters },
	{ 0xb9, ALL, BOTH, 1, 1, 0, 0, power_down },
	{ 0xab, ALL, BOTH | SENDS | WHILE_ASLEEP, 1, 1, 0, 0, release },
	{ 0x66, FIVE, ALWAYS, 1, 1, 0, 0, arm_next },
	{ 0x99, FIVE, ALWAYS, 1, 1, 0, 0, reset },
	{ 0x75, GD, BOTH | WHILE_BUSY, 1, 1, 0, 0, suspend },
	{ 0x7a, GD, BOTH, 1, 1, 0, 0, resume },
	{ 0xb0, SET_GM, BOTH | WHILE_BUSY, 1, 1, 0, 0, suspend },
	{ 0x30, SET_GM, BOTH, 1, 1, 0, 0, resume },

	{ 0x03, ALL, OUTPUT | ADDR | SLOW, 1, 1, 0, LINEAR, gdsim_read_array },
	{ 0x0b, ALL, OUTPUT | ADDR, 1, 1, 8, LINEAR, gdsim_read_array },
	{ 0x3b, ALL, OUTPUT | ADDR, 1, 2, 8, LINEAR, gdsim_read_array },
	{ 0x6b, FIVE, OUTPUT | ADDR | NEEDS_QE, 1, 4, 8, LINEAR, gdsim_read_array },
	{ 0xbb, GD, OUTPUT_IO | ADDR, 2, 2, 4, LINEAR, gdsim_read_array },
	{ 0xbb, SET_GM, OUTPUT | ADDR, 2, 2, 4, LINEAR, gdsim_read_array },
	{ 0xeb, FIVE, OUTPUT_IO | IN_QPI | ADDR | NEEDS_QE, 4, 4, 6, WRAPS, gdsim_read_array },
	{ 0xe7, SET_VQ | SET_LQ, OUTPUT_IO | ADDR | NEEDS_QE, 4, 4, 4, WRAPS_WORD,
	  gdsim_read_array },
	{ 0x0b, QPIS, QPI_OUTPUT | DUMMY_VARIES, 4, 4, 0, LINEAR, gdsim_read_array },
	{ 0x0c, SET_LQ, QPI_OUTPUT | DUMMY_VARIES, 4, 4, 0, BURST, gdsim_read_array },
	{ 0x13, SET_Q256, OUTPUT | ADDR_4 | SLOW, 1, 1, 0, LINEAR, gdsim_read_array },
	{ 0x0c, SET_Q256, OUTPUT | ADDR_4, 1, 1, 8, LINEAR, gdsim_read_array },
	{ 0x3c, SET_Q256, OUTPUT | ADDR_4, 1, 2, 8, LINEAR, gdsim_read_array },
	{ 0x6c, SET_Q256, OUTPUT | ADDR_4 | NEEDS_QE, 1, 4, 8, LINEAR, gdsim_read_array },
	{ 0xbc, SET_Q256, OUTPUT_IO | ADDR_4, 2, 2, 4, LINEAR, gdsim_read_array },
	{ 0xec, SET_Q256, OUTPUT_IO | ADDR_4 | NEEDS_QE, 4, 4, 6, WRAPS, gdsim_read_array },

	{ 0x02, ALL, PROGRAM | IN_QPI | ADDR, 1, 1, 0, ARRAY, gdsim_program },
	{ 0x32, FIVE, PROGRAM | ADDR | NEEDS_QE, 1, 4, 0, ARRAY, gdsim_program },
	{ 0x12, SET_Q256, PROGRAM | ADDR_4, 1, 1, 0, ARRAY, gdsim_program },
	{ 0x34, SET_Q256, PROGRAM | ADDR_4 | NEEDS_QE, 1, 4, 0, ARRAY, gdsim_program },

	{ 0x20, ALL, ERASE | ADDR, 1, 1, 0, GDSIM_ERASE_4K, gdsim_erase },
	{ 0x52, ALL, ERASE | ADDR, 1, 1, 0, GDSIM_ERASE_32K, gdsim_erase },
	{ 0xd8, ALL, ERASE | ADDR, 1, 1, 0, GDSIM_ERASE_64K, gdsim_erase },
	{ 0x21, SET_Q256, ERASE | ADDR_4, 1, 1, 0, GDSIM_ERASE_4K, gdsim_erase },
	{ 0x5c, SET_Q256, ERASE | ADDR_4, 1, 1, 0, GDSIM_ERASE_32K, gdsim_erase },
	{ 0xdc, SET_Q256, ERASE | ADDR_4, 1, 1, 0, GDSIM_ERASE_64K, gdsim_erase },
	{ 0x60, ALL, ERASE, 1, 1, 0, GDSIM_ERASE_CHIP, gdsim_erase },
	{ 0xc7, ALL, ERASE, 1, 1, 0, GDSIM_ERASE_CHIP, gdsim_erase },

	{ 0x48, GD, OUTPUT | ADDR, 1, 1, 8, 0, gdsim_read_security },
	{ 0x42, GD, PROGRAM | ADDR, 1, 1, 0, SECURITY, gdsim_program },
	{ 0x44, GD, IN_SPI | NEEDS_WEL | ADDR, 1, 1, 0, 0, gdsim_erase_security },
};

void gdsim_index_commands(struct gdsim_chip *chip)
{
	const struct gdsim_command *cmd;

	memset(chip->commands, 0, sizeof(chip->commands));
	for (cmd = commands; cmd < commands + ARRAY_SIZE(commands); cmd++) {
		if (!(cmd->sets & chip->model->commands))
			continue;
		if (cmd->flags & IN_SPI)
			chip->commands[0][cmd->opcode] = cmd;
		if (cmd->flags & IN_QPI)
			chip->commands[1][cmd->opcode] = cmd;
	}
}
