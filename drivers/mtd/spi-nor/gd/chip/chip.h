/* SPDX-License-Identifier: GPL-2.0 */
/* The chip's commands, registers and states. All of this needs gd->bus_mutex. */
#ifndef __SPI_NOR_GD_CHIP_H
#define __SPI_NOR_GD_CHIP_H

#include <linux/bitmap.h>
#include <linux/ktime.h>
#include <linux/spi/spi-mem.h>

#include "../options.h"
#include "../parts/parts.h"

#define GD_OP_ENTER_OTP		0x3a
#define GD_OP_RELEASE		0xab

/* The longest tRES1 among the parts. */
#define GD_RELEASE_US		50

/* How long the core waits for a page, an erasesize or a status write. */
#define GD_CORE_WAIT_US		(40 * USEC_PER_SEC)

/* How long a silent chip is asked again. That outlasts a dip of the supply, with tPUW. */
#define GD_SILENCE_US		(250 * USEC_PER_MSEC)

struct gd_nor;
struct spi_nor;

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

/* poll.c */

#define GD_HISTORY_LEN	8

/* For how long each of the last jobs of one kind was seen running. */
struct gd_history {
	u32 busy_us[GD_HISTORY_LEN];
	unsigned int next;
};

void gd_wait_until(ktime_t when);
u32 gd_us_since(ktime_t start);
void gd_delay(u32 us);
u32 gd_poll_pause(u32 us);
u32 gd_poll_first(const struct gd_history *history);
u32 gd_poll_next(enum gd_op op, u32 typ_us, u32 first_us, u32 us);
void gd_poll_record(struct gd_history *history, u32 first_us, u32 busy_us);

/* wake.c */
void gd_wake(struct spi_nor *nor, u8 *id);

/* regs.c reads the status registers, change.c writes them, and status.c says what. */

struct gd_status {
	u32 live;		/* as of the last trusted read */
	u32 shadowed;		/* the bits whose volatile copy we have made differ */
	u32 stored;		/* the non-volatile values of those */
	u32 written;		/* the bits that we have stored since the probe */
	bool wide_write;	/* 01h has to write SR1 and SR2 together */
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
int gd_status_enable_quad(struct gd_nor *gd);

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
bool gd_addr_needs_state(const struct gd_nor *gd);
void gd_addr_forget(struct gd_nor *gd);
int gd_ear_get(struct gd_nor *gd);
int gd_ear_set(struct gd_nor *gd, int bank);
int gd_addr_select(struct gd_nor *gd, u32 *addr);
int gd_addr_select_otp(struct gd_nor *gd);
int gd_addr_check(struct gd_nor *gd);
int gd_check_otp_mode(struct gd_nor *gd);
int gd_addr_restore(struct gd_nor *gd);
bool gd_addr_is_restored(const struct gd_nor *gd);

/* job.c and suspend.c */

/**
 * struct gd_job - one program, erase or status write
 * @op:			its kind
 * @send:		sends its command, and returns the bytes of data that went along
 * @opcode:		for @send
 * @naddr:		for @send: the number of address bytes
 * @addr:		for @send
 * @buf:		for @send
 * @len:		the bytes to program; is lowered to what was sent
 * @block:		for an erase that reads may suspend: the bytes being erased
 * @is_volatile:	needs no write enable
 * @confirm_later:	one poll may end it. That saves a bus operation, since the
 *			next job's write enable confirms it; else gd_job_confirm() does.
 * @seen_busy:		a poll has shown WIP
 * @ignored:		result: the chip did not run the command
 * @suspended:		a suspend was sent, and no resume since
 * @ignores_suspend:	it did not react to one
 * @sent:		when the command was sent
 * @start:		the same, plus the time for which it was suspended
 * @suspended_at:	when the last suspend was sent
 * @resumed_by:		when the last resume has surely raised WIP, or 0
 * @next_suspend:	the earliest time for the next suspend
 */
struct gd_job {
	enum gd_op op;
	int (*send)(struct gd_nor *gd, const struct gd_job *job);
	u8 opcode, naddr;
	u32 addr;
	const u8 *buf;
	u32 len;
	struct gd_range block;
	bool is_volatile, confirm_later;

	bool seen_busy, ignored, suspended, ignores_suspend;
	ktime_t sent, start, suspended_at, resumed_by, next_suspend;
};

struct gd_jobs {
	struct gd_job *running;
	bool unconfirmed;	/* the last one had confirm_later */
	bool was_quick;		/* the last one was over at its first poll */
	bool was_suspended;	/* and then @ear is its bank */
	u8 ear;
	unsigned int suspends;	/* since the probe */
	ktime_t busy_until;	/* after an error, how long one may still run; else 0 */
	struct gd_history history[GD_NUM_OPS];
};

int gd_suspend_erase(struct gd_nor *gd, struct gd_range range);
int gd_send_resume(struct gd_nor *gd);
int gd_resume_erase(struct gd_nor *gd);

int gd_job_run(struct gd_nor *gd, struct gd_job *job);
int gd_job_confirm(struct gd_nor *gd);
void gd_job_wait_anew(struct gd_nor *gd);
int gd_job_finish_leftover(struct gd_nor *gd);

/* state.c */

enum gd_state {
	GD_UNKNOWN,	/* as an error or a boot loader may have left it */
	GD_READY,	/* awake, out of OTP mode, and idle but for gd->jobs.running */
	GD_ASLEEP,	/* in deep power-down */
	GD_PARKED,	/* left for system sleep, in which it may lose power */
};

struct gd_chip {
	enum gd_state state;
	enum gd_dpd dpd;
	u32 needs;		/* the status bits that our commands depend on */
	u32 parked_live;	/* the status before system sleep */
	u32 parked_stored;	/* what a loss of power would make of that */
};

int gd_chip_recover(struct gd_nor *gd);
int gd_chip_set_needs(struct gd_nor *gd, u32 needs);
int gd_chip_adopt(struct gd_nor *gd, u32 needs);
int gd_chip_check_id(struct gd_nor *gd);
int gd_chip_reclaim(struct gd_nor *gd);
int gd_chip_check_status(struct gd_nor *gd, u32 mask);
int gd_chip_make_ready(struct gd_nor *gd);
int gd_chip_make_bootable(struct gd_nor *gd, bool failed);
int gd_chip_reset(struct gd_nor *gd, u32 live);
int gd_chip_allow_power_down(struct gd_nor *gd, enum gd_dpd dpd);
int gd_chip_power_down(struct gd_nor *gd, enum gd_state state);

#endif
