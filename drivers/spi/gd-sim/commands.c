// SPDX-License-Identifier: GPL-2.0
/*
 * The table of every command in the datasheets, with its format and the parts that have it.
 * The handlers for IDs, modes, power-down, reset and suspend are here too. Those that work
 * on the cells are in cells.c, and those for the status registers in registers.c.
 */
#include <linux/kernel.h>
#include <linux/sizes.h>
#include <linux/string.h>
#include <linux/time64.h>

#include "command.h"

/* Returns the time @us microseconds after the end of the command. */
static s64 after_us(const struct gdsim_cycle *cy, u32 us)
{
	return cy->end + (s64)us * NSEC_PER_USEC;
}

/* Identification */

static void read_id(struct gdsim_cycle *cy)
{
	u32 id = cy->chip->jedec_id, len = cy->chip->jedec_id_len;
	u8 bytes[] = { id >> 24, id >> 16, id >> 8, id };

	send_ring(cy, bytes + sizeof(bytes) - len, len, 0);
}

/*
 * Sends the manufacturer's ID and the device ID in turn. An odd address starts with the
 * latter.
 */
static void read_device_id(struct gdsim_cycle *cy)
{
	const struct gdsim_chip *chip = cy->chip;
	u8 bytes[] = { chip->jedec_id >> (8 * (chip->jedec_id_len - 1)), chip->model->device_id };

	send_ring(cy, bytes, sizeof(bytes), cy->addr & 1);
}

/* cmd->arg is the length of the ID. An ID of less than 16 bytes is padded with FFh. */
static void read_unique_id(struct gdsim_cycle *cy)
{
	u8 bytes[sizeof(cy->chip->unique_id)];

	/*
	 * Most parts take an address of 0 and one dummy byte. GD25Q16C and GD25Q127C take
	 * four dummy bytes instead, so any "address" will do for them.
	 */
	if (cy->addr % SZ_16M && !(cy->chip->model->commands & (SET_Q16C | SET_Q127C))) {
		gdsim_refuse(cy, "the address must be 0");
		return;
	}

	memset(bytes, 0xff, sizeof(bytes));
	memcpy(bytes, cy->chip->unique_id, cy->cmd->arg);
	send_ring(cy, bytes, sizeof(bytes), 0);
}

/* GM25VQ64C has no command for its unique ID, and keeps it at 80h in the SFDP area. */
static void read_sfdp(struct gdsim_cycle *cy)
{
	struct gdsim_chip *chip = cy->chip;

	if (is_gm(cy->chip))
		memcpy(chip->sfdp + 0x80, chip->unique_id, 12);
	send_ring(cy, chip->sfdp, sizeof(chip->sfdp), cy->addr);
}

/* Modes */

/* cmd->arg for set_mode() and clear_mode(), in the order of the array in mode_of() */
enum { WEL, QPI, OTP_MODE, READY_BUSY_PIN, FOUR_BYTE };

static bool *mode_of(struct gdsim_cycle *cy)
{
	struct gdsim_modes *m = &cy->chip->modes;
	bool *modes[] = {
		&m->wel, &m->qpi, &m->otp_mode, &m->ready_busy_pin, &m->four_byte,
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

/* A3h enters high performance mode. */
static void enter_hpm(struct gdsim_cycle *cy)
{
	cy->chip->modes.hpm = true;
	cy->chip->modes.busy_until = after_us(cy, cy->chip->readings.volatile_write_us);
}

/*
 * 50h and 66h do nothing by themselves. They change the meaning of the command right after
 * them, whose handler finds them in previous_opcode.
 */
static void arm_next(struct gdsim_cycle *cy)
{
}

/* 04h is also the way out of GM25VQ64C's OTP mode. */
static void write_disable(struct gdsim_cycle *cy)
{
	cy->chip->modes.wel = false;
	cy->chip->modes.otp_mode = false;
}

/*
 * FFh ends continuous read if the chip is in it, and QPI otherwise. So a chip that is in
 * both needs two FFh commands. The command may be eight clocks long as well as two
 * (GM25VQ64C, table 5A, note 2), so clocks after the opcode are no violation.
 */
static void leave_qpi(struct gdsim_cycle *cy)
{
	struct gdsim_modes *modes = &cy->chip->modes;

	if (modes->continuous)
		modes->continuous = NULL;
	else
		modes->qpi = false;
}

/*
 * 77h takes six dummy clocks and then one byte, W7-W0, on four lines. W4 = 0 turns wrapping
 * on, and W6-W5 give the size of the window. W4 travels on IO0, so a host with a single
 * line can still turn wrapping off. That is why the command is LOOSE.
 */
static void set_wrap(struct gdsim_cycle *cy)
{
	u8 bits;

	if (!has_one_byte(cy))
		return;

	bits = receive_byte(cy);
	cy->chip->modes.wrap = !(bits & BIT(4));
	cy->chip->modes.wrap_code = bits >> 5 & 3;
}

/* In QPI, C0h sets the dummy clocks of reads and the size of the wrap window. */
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

/* This leaves WEL set, since the datasheet does not list C5h among the commands that clear it. */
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
	modes->deaf_until = after_us(cy, gdsim_chip_limits(cy->chip)->power_down_us);
}

/*
 * ABh ends deep power-down and high performance mode. If the host goes on for three dummy
 * bytes, the chip then sends its device ID.
 */
static void release(struct gdsim_cycle *cy)
{
	struct gdsim_modes *modes = &cy->chip->modes;

	if (modes->asleep)
		modes->deaf_until = after_us(cy, gdsim_chip_limits(cy->chip)->release_us);
	modes->asleep = false;
	modes->hpm = false;

	if (gdsim_wire_skip(cy->wire, 24 / cy->width))
		send_ring(cy, &cy->chip->model->device_id, 1, 0);
}

static void reset(struct gdsim_cycle *cy)
{
	struct gdsim_chip *chip = cy->chip;
	const struct gdsim_limits *limits = gdsim_chip_limits(chip);
	const struct gdsim_job *job = chip->running.valid ? &chip->running : &chip->suspended;
	bool slow = job->valid && (job->kind != GDSIM_PROGRAM || is_gm(cy->chip));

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
		/*
		 * The job may have ended just after the host last saw WIP set. No host can
		 * avoid that race, so it is a violation only if a status read has shown the
		 * end.
		 */
		if (!chip->modes.ended_unseen)
			gdsim_refuse(cy, "no program or erase is running");
	} else if (job->kind > GDSIM_ERASE_64K || job->in_otp) {
		gdsim_refuse(cy, "this operation cannot be suspended");
	} else if (chip->now < chip->modes.next_suspend) {
		gdsim_refuse(cy, "too soon after a resume");
	} else {
		gdsim_job_suspend(chip);
		chip->stats.suspends++;
		chip->modes.busy_until = after_us(cy, gdsim_chip_limits(chip)->suspend_us);
	}
}

static void resume(struct gdsim_cycle *cy)
{
	if (!cy->chip->suspended.valid) {
		gdsim_refuse(cy, "nothing is suspended");
		return;
	}

	gdsim_job_resume(cy->chip);
	if (cy->chip->readings.resume_delay_us)
		cy->chip->modes.resuming_until = after_us(cy, cy->chip->readings.resume_delay_us);
	cy->chip->modes.next_suspend = after_us(cy, gdsim_chip_limits(cy->chip)->resume_us);
}

/*
 * Groups of parts for the table. GD is every GD25 part except the GD25LD siblings. MODERN
 * is those with software reset, volatile status writes and a command for SFDP. Q_C is the C
 * generation from GD25Q32C to GD25Q128C.
 */
#define GD	(SETS_TWO_REGISTERS | SETS_THREE_REGISTERS)
#define QUAD	(GD | SET_GM)
#define ALL	(QUAD | SET_LD)
#define MODERN	(QUAD & ~(SET_Q32B | SET_Q512))
#define GD_QPI	(SET_LQ | SET_Q128C)
#define QPIS	(GD_QPI | SET_GM)
#define Q_C	(SET_Q32C | SET_Q64C | SET_Q127C | SET_Q128C)
#define WITH_OTP (GD & ~SET_Q512)
#define WITH_UID (WITH_OTP & ~(SET_VQ | SET_Q32B | SET_Q32C | SET_Q128C))
#define WITH_E7H (SET_VQ | SET_LQ | SET_Q16C | SET_Q32B | SET_Q512 | Q_C)
#define WITH_FFH (SET_GM | SET_Q16C | SET_Q32B | SET_Q512)

/*
 * Common combinations of flags. OUTPUT_IO is a read with its address on two or four lines,
 * and RDSR is a status read.
 */
#define BOTH	(IN_SPI | IN_QPI)
#define OUTPUT	(IN_SPI | SENDS)
#define OUTPUT_IO (OUTPUT | MODE_BITS | DUMMY_VARIES)
#define QPI_OUTPUT (IN_QPI | SENDS | ADDR_3)
#define RDSR	(BOTH | SENDS | WHILE_BUSY | STATUS)
#define PROGRAM	(IN_SPI | RECEIVES | NEEDS_WEL)
#define ERASE	(BOTH | NEEDS_WEL)
#define ALWAYS	(BOTH | WHILE_BUSY | WHILE_ASLEEP)

/*
 * The columns are: opcode, command sets, flags, address lines, data lines, dummy clocks,
 * the handler's argument, and the handler. An opcode has several rows if it differs between
 * parts, or between SPI mode and QPI. Documentation/commands.rst gives the commands' names.
 */
static const struct gdsim_command commands[] = {
	/* IDs and SFDP */
	{ 0x9f, ALL, BOTH | SENDS | IDENTIFIES, 1, 1, 0, 0, read_id },
	{ 0x90, ALL, BOTH | SENDS | ADDR_3 | IDENTIFIES, 1, 1, 0, 0, read_device_id },
	{ 0x92, SET_LE | SET_LQ | Q_C, OUTPUT | ADDR_3, 2, 2, 4, 0, read_device_id },
	{ 0x94, SET_LE | SET_LQ | Q_C, OUTPUT | ADDR_3 | NEEDS_QE, 4, 4, 6, 0, read_device_id },
	{ 0x4b, WITH_UID, OUTPUT | ADDR, 1, 1, 8, 16, read_unique_id },
	/*
	 * Neither of these two datasheets has 4Bh. A real GD25Q32C answers it with 8 bytes,
	 * and ufprog's table lists the command for GD25Q128C.
	 */
	{ 0x4b, SET_Q32C | SET_Q128C, OUTPUT | ADDR, 1, 1, 8, 8, read_unique_id },
	{ 0x5a, MODERN, OUTPUT | ADDR_3, 1, 1, 8, 0, read_sfdp },
	{ 0x5a, QPIS, QPI_OUTPUT | DUMMY_VARIES, 4, 4, 0, 0, read_sfdp },

	/* Status registers */
	{ 0x05, ALL, RDSR, 1, 1, 0, 0, gdsim_read_status },
	{ 0x35, GD, RDSR, 1, 1, 0, 1, gdsim_read_status },
	{ 0x15, SETS_THREE_REGISTERS, RDSR, 1, 1, 0, 2, gdsim_read_status },
	{ 0x15, SET_LQ, RDSR & ~IN_SPI, 4, 4, 0, 0, gdsim_read_wip_wel },
	{ 0x09, SET_GM, RDSR, 1, 1, 0, 1, gdsim_read_status },
	{ 0x95, SET_GM, RDSR, 1, 1, 0, 2, gdsim_read_status },
	{ 0x01, ALL, BOTH | RECEIVES, 1, 1, 0, 0, gdsim_write_status },
	{ 0x31, SETS_THREE_REGISTERS, BOTH | RECEIVES, 1, 1, 0, 1, gdsim_write_status },
	{ 0x11, SETS_THREE_REGISTERS, BOTH | RECEIVES, 1, 1, 0, 2, gdsim_write_status },
	{ 0xc0, SET_GM, BOTH | RECEIVES, 1, 1, 0, 0, gdsim_write_gm_status3 },
	/* GD25Q256E's datasheet lacks this command to clear the flags; see enum gdsim_errors. */
	{ 0x30, SET_Q256, IN_SPI | WHILE_BUSY, 1, 1, 0, 0, gdsim_clear_errors },

	/* Block locks */
	{ 0x36, SET_Q128C, BOTH | ADDR_3, 1, 1, 0, LOCK, gdsim_set_block_lock },
	{ 0x39, SET_Q128C, BOTH | ADDR_3, 1, 1, 0, UNLOCK, gdsim_set_block_lock },
	{ 0x7e, SET_Q128C, BOTH, 1, 1, 0, LOCK, gdsim_set_block_lock },
	{ 0x98, SET_Q128C, BOTH, 1, 1, 0, UNLOCK, gdsim_set_block_lock },
	{ 0x3d, SET_Q128C, BOTH | SENDS | ADDR_3 | STATUS, 1, 1, 0, 0, gdsim_read_block_lock },

	/* Write enable, modes, deep power-down, reset and suspend */
	{ 0x06, ALL, BOTH, 1, 1, 0, WEL, set_mode },
	{ 0x04, ALL, BOTH, 1, 1, 0, 0, write_disable },
	{ 0x50, MODERN, BOTH, 1, 1, 0, 0, arm_next },
	{ 0x38, QPIS, IN_SPI | NEEDS_QE, 1, 1, 0, QPI, set_mode },
	{ 0xff, GD_QPI, IN_QPI | LOOSE, 4, 4, 0, 0, leave_qpi },
	{ 0xff, WITH_FFH, BOTH | LOOSE, 1, 1, 0, 0, leave_qpi },
	{ 0x3a, SET_GM, BOTH, 1, 1, 0, OTP_MODE, set_mode },
	{ 0xa3, SETS_HPM, IN_SPI, 1, 1, 24, 0, enter_hpm },
	{ 0x70, SET_LE, IN_SPI, 1, 1, 0, READY_BUSY_PIN, set_mode },
	{ 0x80, SET_LE, IN_SPI, 1, 1, 0, READY_BUSY_PIN, clear_mode },
	{ 0xb7, SET_Q256, IN_SPI, 1, 1, 0, FOUR_BYTE, set_mode },
	{ 0xe9, SET_Q256, IN_SPI, 1, 1, 0, FOUR_BYTE, clear_mode },
	{ 0xc8, SET_Q256, OUTPUT | STATUS, 1, 1, 0, 0, read_ear },
	{ 0xc5, SET_Q256, IN_SPI | RECEIVES | NEEDS_WEL, 1, 1, 0, 0, write_ear },
	{ 0x77, GD & ~(SET_Q16C | SET_Q32B | SET_Q512), IN_SPI | LOOSE, 4, 4, 6, 0, set_wrap },
	{ 0xc0, GD_QPI, IN_QPI | RECEIVES, 4, 4, 0, 0, set_read_parameters },
	{ 0xb9, ALL, BOTH, 1, 1, 0, 0, power_down },
	{ 0xab, ALL, BOTH | SENDS | WHILE_ASLEEP, 1, 1, 0, 0, release },
	{ 0x66, MODERN, ALWAYS, 1, 1, 0, 0, arm_next },
	{ 0x99, MODERN, ALWAYS, 1, 1, 0, 0, reset },
	{ 0x75, GD, BOTH | WHILE_BUSY, 1, 1, 0, 0, suspend },
	{ 0x7a, GD, BOTH, 1, 1, 0, 0, resume },
	{ 0xb0, SET_GM, BOTH | WHILE_BUSY, 1, 1, 0, 0, suspend },
	{ 0x30, SET_GM, BOTH, 1, 1, 0, 0, resume },

	/* Array reads */
	{ 0x03, ALL, OUTPUT | ADDR | SLOW, 1, 1, 0, LINEAR, gdsim_read_array },
	{ 0x0b, ALL, OUTPUT | ADDR, 1, 1, 8, LINEAR, gdsim_read_array },
	{ 0x3b, ALL, OUTPUT | ADDR, 1, 2, 8, LINEAR, gdsim_read_array },
	{ 0x6b, QUAD, OUTPUT | ADDR | NEEDS_QE, 1, 4, 8, LINEAR, gdsim_read_array },
	{ 0xbb, GD, OUTPUT_IO | ADDR, 2, 2, 4, LINEAR, gdsim_read_array },
	{ 0xbb, SET_GM, OUTPUT | ADDR, 2, 2, 4, LINEAR, gdsim_read_array },
	{ 0xeb, QUAD, OUTPUT_IO | IN_QPI | ADDR | NEEDS_QE, 4, 4, 6, WRAPS, gdsim_read_array },
	{ 0xe7, WITH_E7H, OUTPUT_IO | ADDR | NEEDS_QE, 4, 4, 4, WRAPS_WORD, gdsim_read_array },
	{ 0x0b, QPIS, QPI_OUTPUT | DUMMY_VARIES, 4, 4, 0, LINEAR, gdsim_read_array },
	{ 0x0c, GD_QPI, QPI_OUTPUT | DUMMY_VARIES, 4, 4, 0, BURST, gdsim_read_array },
	{ 0x13, SET_Q256, OUTPUT | ADDR_4 | SLOW, 1, 1, 0, LINEAR, gdsim_read_array },
	{ 0x0c, SET_Q256, OUTPUT | ADDR_4, 1, 1, 8, LINEAR, gdsim_read_array },
	{ 0x3c, SET_Q256, OUTPUT | ADDR_4, 1, 2, 8, LINEAR, gdsim_read_array },
	{ 0x6c, SET_Q256, OUTPUT | ADDR_4 | NEEDS_QE, 1, 4, 8, LINEAR, gdsim_read_array },
	{ 0xbc, SET_Q256, OUTPUT_IO | ADDR_4, 2, 2, 4, LINEAR, gdsim_read_array },
	{ 0xec, SET_Q256, OUTPUT_IO | ADDR_4 | NEEDS_QE, 4, 4, 6, WRAPS, gdsim_read_array },

	/* Page programs */
	{ 0x02, ALL, PROGRAM | IN_QPI | ADDR, 1, 1, 0, ARRAY, gdsim_program },
	{ 0x32, QUAD & ~SET_Q512, PROGRAM | ADDR | NEEDS_QE, 1, 4, 0, ARRAY, gdsim_program },
	{ 0xf2, SET_Q32C | SET_Q64C, PROGRAM | ADDR, 1, 1, 0, ARRAY, gdsim_program },
	{ 0x12, SET_Q256, PROGRAM | ADDR_4, 1, 1, 0, ARRAY, gdsim_program },
	{ 0x34, SET_Q256, PROGRAM | ADDR_4 | NEEDS_QE, 1, 4, 0, ARRAY, gdsim_program },

	/* Erases */
	{ 0x20, ALL, ERASE | ADDR, 1, 1, 0, GDSIM_ERASE_4K, gdsim_erase },
	{ 0x52, ALL, ERASE | ADDR, 1, 1, 0, GDSIM_ERASE_32K, gdsim_erase },
	{ 0xd8, ALL & ~SET_Q512, ERASE | ADDR, 1, 1, 0, GDSIM_ERASE_64K, gdsim_erase },
	{ 0x21, SET_Q256, ERASE | ADDR_4, 1, 1, 0, GDSIM_ERASE_4K, gdsim_erase },
	{ 0x5c, SET_Q256, ERASE | ADDR_4, 1, 1, 0, GDSIM_ERASE_32K, gdsim_erase },
	{ 0xdc, SET_Q256, ERASE | ADDR_4, 1, 1, 0, GDSIM_ERASE_64K, gdsim_erase },
	{ 0x60, ALL, ERASE, 1, 1, 0, GDSIM_ERASE_CHIP, gdsim_erase },
	{ 0xc7, ALL, ERASE, 1, 1, 0, GDSIM_ERASE_CHIP, gdsim_erase },

	/* OTP */
	{ 0x48, WITH_OTP, OUTPUT | ADDR, 1, 1, 8, 0, gdsim_read_security },
	{ 0x42, WITH_OTP, PROGRAM | ADDR, 1, 1, 0, SECURITY, gdsim_program },
	{ 0x44, WITH_OTP, IN_SPI | NEEDS_WEL | ADDR, 1, 1, 0, 0, gdsim_erase_security },
};

/*
 * Makes @chip a new, blank chip of the part @model, as if one had been fitted to the board.
 * Returns 0, or -ENOMEM with the chip unchanged.
 */
int gdsim_chip_fit(struct gdsim_chip *chip, const struct gdsim_model *model)
{
	const struct gdsim_command *cmd;
	int ret;

	ret = gdsim_chip_init(chip, model);
	if (ret)
		return ret;

	memset(chip->commands, 0, sizeof(chip->commands));
	for (cmd = commands; cmd < commands + ARRAY_SIZE(commands); cmd++) {
		if (!(cmd->sets & chip->model->commands))
			continue;
		if (cmd->flags & IN_SPI)
			chip->commands[0][cmd->opcode] = cmd;
		if (cmd->flags & IN_QPI)
			chip->commands[1][cmd->opcode] = cmd;
	}

	return 0;
}
