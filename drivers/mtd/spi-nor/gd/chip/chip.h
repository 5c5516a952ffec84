/* SPDX-License-Identifier: GPL-2.0 */
/* The chip's commands, registers and states. All of this needs nor->lock. */
#ifndef __SPI_NOR_GD_CHIP_H
#define __SPI_NOR_GD_CHIP_H

#include <linux/bitmap.h>
#include <linux/ktime.h>
#include <linux/spi/spi-mem.h>

#include "../options.h"
#include "../parts/parts.h"

#define GD_OP_ENTER_OTP		0x3a
#define GD_OP_RELEASE		0xab
#define GD_OP_ONES		0xff

/* The longest among the parts: tRES1 and tVSL. */
#define GD_RELEASE_US		50
#define GD_POWER_UP_US		5000

/* How long the core waits for a page, an erasesize or a status write. */
#define GD_CORE_WAIT_US		(40 * USEC_PER_SEC)

/* How long a silent chip is asked again. That outlasts a dip of the supply, with tPUW. */
#define GD_SILENCE_US		(250 * USEC_PER_MSEC)

struct gd_nor;
struct spi_nor;
struct spi_nor_read_command;

/* bus.c: each returns -EOPNOTSUPP for a command that the controller refuses. */

struct gd_bus {
	DECLARE_BITMAP(reported, 256);	/* the opcodes whose refusal is in the log */
};

void gd_op_init(struct spi_mem_op *op, u8 opcode, u8 naddr, u32 addr);
void gd_op_init_read(struct spi_mem_op *op, u8 opcode, u8 naddr, u32 addr);
void gd_op_data(struct spi_mem_op *op, struct spi_nor *nor, enum spi_mem_data_dir dir, u32 len);
bool gd_can_send(struct gd_nor *gd, u8 opcode, u8 naddr);
int gd_cmd(struct gd_nor *gd, u8 opcode);
int gd_cmd_at(struct gd_nor *gd, u8 opcode, u8 naddr, u32 addr);
int gd_transfer(struct gd_nor *gd, struct spi_mem_op *op, enum spi_mem_data_dir dir, u32 len);
int gd_fetch(struct gd_nor *gd, struct spi_mem_op *op, u32 len, void *buf);
int gd_send(struct gd_nor *gd, u8 opcode, const u8 *data, u32 len);
int gd_read_byte(struct gd_nor *gd, u8 opcode, u8 naddr, u32 addr);

/* wait.c */

/* A shorter sleep would cost more CPU time than it saves. */
#define GD_MIN_SLEEP_US		50

/* A pause that is still long enough for a sleep by the time that it begins. */
#define GD_SURE_SLEEP_US	75

ktime_t gd_in_us(u32 us);
u32 gd_us_since(ktime_t start);
void gd_wait_until(ktime_t when);
void gd_delay(u32 us);
u32 gd_poll_pause(u32 us);

/* regs.c reads the status registers, change.c writes them, and status.c says what. */

struct gd_status {
	u32 live;		/* as of the last trusted read */
	u32 shadowed;		/* the bits whose volatile copy we have made differ */
	u32 stored;		/* the non-volatile values of those */
	u32 written;		/* the bits that we have stored since the probe */
	bool short_write_tried;	/* we know what a one-byte 01h does to QE */
	bool srp1_works;	/* SRP1 has been seen to refuse a write */
};

enum gd_durability {
	GD_PERSISTENT,
	GD_VOLATILE,
	GD_PERSISTENT_IF_CHANGED,	/* for what is done at each boot */
};

/**
 * struct gd_change - the goal of one change of the status registers
 * @live_mask:		the bits that are to read as in @live afterwards
 * @live:		their values
 * @stored_mask:	the bits that are to be stored as in @stored
 * @stored:		their values
 * @unsure:		of @stored_mask: those that need a write, whatever they read as
 * @old_live:		the status before the change
 * @old_stored:		what was stored then
 * @has_written:	result: a write has been sent
 * @has_stored:		result: a stored write has worked
 */
struct gd_change {
	u32 live_mask, live;
	u32 stored_mask, stored, unsure;
	u32 old_live, old_stored;
	bool has_written, has_stored;
};

bool gd_try_again(int *ret, int *tries);
int gd_check_answers(struct gd_nor *gd);
int gd_check_wel(struct gd_nor *gd);
int gd_cmd_surely(struct gd_nor *gd, u8 opcode);
int gd_status_peek(struct gd_nor *gd, u32 mask);
int gd_read_trusted(struct gd_nor *gd, u8 opcode, u8 naddr, u32 addr);
int gd_sr2_trusted(struct gd_nor *gd, u32 mask);
int gd_status_refresh(struct gd_nor *gd);
int gd_write_enable(struct gd_nor *gd);
int gd_volatile_write_enable(struct gd_nor *gd);
int gd_wait_idle(struct gd_nor *gd, u32 timeout_us);

u32 gd_status_stored(const struct gd_nor *gd);
void gd_status_unshadow(struct gd_nor *gd, u32 bits);
int gd_change_pursue(struct gd_nor *gd, struct gd_change *change);

void gd_status_explain_refusal(struct gd_nor *gd);
void gd_status_report_loss(struct gd_nor *gd, int error, u32 old, u32 new);
int gd_status_set(struct gd_nor *gd, u32 mask, u32 value);
int gd_status_store(struct gd_nor *gd, u32 mask, u32 stored, u32 live);
int gd_status_change(struct gd_nor *gd, u32 mask, u32 value, enum gd_durability durability);
int gd_status_set_srp1(struct gd_nor *gd, bool on);
int gd_status_try_srp(struct gd_nor *gd);
int gd_status_restore(struct gd_nor *gd, u32 live);
int gd_status_reset(struct gd_nor *gd, u32 live);
int gd_status_store_qe(struct gd_nor *gd);

/* addr.c */

#define GD_NOT_KNOWN	-1

struct gd_addr {
	enum gd_addressing method;
	int ads, ear;		/* the address mode and the bank, or GD_NOT_KNOWN */
	bool found_ads;		/* at probe */
	int ear_is_kept_in;	/* the address mode in which a 4-byte address leaves EAR alone */
};

int gd_addr_init(struct gd_nor *gd);
int gd_addr_choose(struct gd_nor *gd);
int gd_addr_note_ear(struct gd_nor *gd);
void gd_addr_forget(struct gd_nor *gd);
int gd_ear_get(struct gd_nor *gd);
int gd_ear_set(struct gd_nor *gd, int bank);
int gd_set_4byte_addr_mode(struct spi_nor *nor, bool enable);
int gd_addr_select(struct gd_nor *gd, u32 addr);
int gd_addr_select_otp(struct gd_nor *gd);
int gd_addr_check(struct gd_nor *gd);
int gd_check_otp_mode(struct gd_nor *gd);
int gd_addr_restore(struct gd_nor *gd);
bool gd_addr_is_restored(const struct gd_nor *gd);

/* job.c */

enum gd_job_kind {
	GD_JOB_PAGE,		/* of the array */
	GD_JOB_OTP_PAGE,
	GD_JOB_ERASE,
	GD_JOB_STORE,		/* a status write */
	GD_JOB_VOLATILE,	/* a status write after 50h */
};

/**
 * struct gd_job - the program, erase or status write that is running, or ran last
 * @kind:	what it is
 * @flag:	the status bit by which the chip reports its failure, or 0
 * @addr:	its address in the array, for the log
 * @bank:	what EAR has to be when it is resumed, or GD_NOT_KNOWN
 * @seen_busy:	a poll has shown WIP
 * @ignored:	the chip has not carried out the command
 * @was_quick:	the last job that has ended was over at its first poll
 * @unconfirmed: it has ended by the word of a single poll; see gd_job_confirm()
 * @start:	when it began
 * @busy_until:	until when it may be running; 0 once it is known to have ended
 */
struct gd_job {
	enum gd_job_kind kind;
	u32 flag, addr;
	int bank;
	bool seen_busy, ignored, was_quick, unconfirmed;
	ktime_t start, busy_until;
};

int gd_job_begin(struct gd_nor *gd, enum gd_job_kind kind);
int gd_job_enable(struct gd_nor *gd, enum gd_job_kind kind);
int gd_job_poll(struct gd_nor *gd);
int gd_ready(struct spi_nor *nor);
int gd_job_wait(struct gd_nor *gd);
int gd_job_confirm(struct gd_nor *gd);
void gd_job_is_not_over(struct gd_nor *gd);
int gd_job_note_bank(struct gd_nor *gd);
int gd_job_resume(struct gd_nor *gd);
int gd_job_finish_leftover(struct gd_nor *gd);

/* state.c and sleep.c */

enum gd_state {
	GD_UNKNOWN,	/* as an error or a boot loader may have left it */
	GD_READY,	/* awake, idle and out of OTP mode */
	GD_PARKED,	/* left for system sleep, in which it may lose power */
};

struct gd_chip {
	enum gd_state state;
	u32 needs;		/* the status bits that our commands depend on */
	u32 parked_live;	/* the status before system sleep */
	u32 parked_stored;	/* what a loss of power would make of that */
};

void gd_chip_forget(struct gd_nor *gd);
int gd_chip_recover(struct gd_nor *gd);
int gd_chip_set_needs(struct gd_nor *gd, u32 needs);
int gd_chip_adopt(struct gd_nor *gd, u32 needs);
int gd_chip_release(struct gd_nor *gd);
int gd_chip_check_id(struct gd_nor *gd);
int gd_chip_check_status(struct gd_nor *gd, u32 mask);
int gd_chip_reset(struct gd_nor *gd, u32 live);
int gd_chip_reclaim(struct gd_nor *gd);

int gd_chip_park(struct gd_nor *gd);
int gd_chip_unpark(struct gd_nor *gd);

/* trial.c and modes.c: a set of "caps" is a mask of SNOR_HWCAPS_*. */

#define GD_SINGLE_CAPS	(SNOR_HWCAPS_READ | SNOR_HWCAPS_READ_FAST)

u32 gd_best_read(u32 caps);
struct spi_nor_read_command *gd_read_for(struct gd_nor *gd, u32 caps);
u32 gd_dummy_clocks(const struct spi_nor_read_command *read);
bool gd_read_is_supported(struct gd_nor *gd, const struct spi_nor_read_command *read);
int gd_read_with(struct gd_nor *gd, u32 caps, u32 addr, u32 len, u8 *buf);
int gd_read_on_one_line(struct gd_nor *gd, u32 addr, u32 len, u8 *buf);
int gd_try_reads(struct gd_nor *gd, u32 trusted, u32 *caps);

int gd_modes_choose(struct gd_nor *gd);

#endif
