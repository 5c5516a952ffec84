/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The layer that talks to the chip: commands, status registers, address modes, jobs and
 * states. Whatever here touches the chip or struct gd_nor needs nor->lock.
 *
 * Two things shape most of this code.
 *
 * The chip has two copies of its status bits. The "stored" bits are non-volatile. The
 * "live" bits are the ones that the chip acts on, and it loads them from the stored bits
 * at power-on and at a reset. A status write after Write Enable (06h) changes both copies.
 * A "volatile" write, after 50h, changes only the live copy. A read shows only the live
 * copy. Some bits, such as the OTP locks, are "one-way": once stored as 1, they can never
 * be cleared.
 *
 * The chip can stop answering without any error from the controller. That happens during
 * a "dip", a short loss of the chip's own supply, and while another master has the chip.
 * Such a "silent" chip misses commands and reads as 00h or FFh. A dip also resets all
 * volatile state. regs.c explains how a read can be trusted in spite of that.
 */
#ifndef __SPI_NOR_GD_CHIP_H
#define __SPI_NOR_GD_CHIP_H

#include <linux/bitmap.h>
#include <linux/ktime.h>
#include <linux/spi/spi-mem.h>

#include "../options.h"
#include "../parts/parts.h"

#define GD_OP_ENTER_OTP		0x3a	/* GM25VQ64C only; Write Disable leaves the mode */
#define GD_OP_RELEASE		0xab	/* ends deep power-down */
#define GD_OP_ONES		0xff	/* ends continuous read and QPI */

/*
 * How long a chip takes no command after it is woken from deep power-down (tRES1), and
 * after its supply has come up (tVSL). Each is the longest among the parts.
 */
#define GD_RELEASE_US		50
#define GD_POWER_UP_US		5000

/* The core's time limit for a page program, an erase of one erasesize or a status write. */
#define GD_CORE_WAIT_US		(40 * USEC_PER_SEC)

/*
 * How long the driver keeps trying to reach a silent chip. This outlasts a dip, together
 * with the time after it in which the chip takes no write (tPUW).
 */
#define GD_SILENCE_US		(250 * USEC_PER_MSEC)

struct gd_nor;
struct spi_nor;
struct spi_nor_read_command;

/* bus.c: single commands. One that the controller refuses fails with -EOPNOTSUPP. */

/**
 * struct gd_bus - what has been logged about the controller
 * @reported:	a bit for each opcode whose refusal has been logged, so that it is logged once
 */
struct gd_bus {
	DECLARE_BITMAP(reported, 256);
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

/* wait.c: pauses and delays. */

/* Shorter waits spin, since a sleep would cost more CPU time than it saves. */
#define GD_MIN_SLEEP_US		50

/*
 * A pause that gd_wait_until() will not find too short for a sleep. It is GD_MIN_SLEEP_US
 * with a margin for the time that passes between working out the end of the pause and
 * starting to wait.
 */
#define GD_SURE_SLEEP_US	75

ktime_t gd_in_us(u32 us);
u32 gd_us_since(ktime_t start);
void gd_wait_until(ktime_t when);
void gd_delay(u32 us);
u32 gd_poll_pause(u32 us);

/*
 * regs.c reads the status registers, status.c sets up changes to them, and change.c makes
 * the writes. Every status and mask is one 32-bit word for all registers; see enum gd_reg.
 */

/**
 * struct gd_status - what the driver knows about the status registers
 * @live:	the live bits, as of the last trusted read, gd_status_refresh()
 * @shadowed:	the bits whose stored value no read shows, because the driver has changed
 *		their live value with a volatile write
 * @stored:	the stored values of the bits in @shadowed. Its other bits mean nothing, so
 *		use gd_status_stored() to get the whole stored status.
 * @written:	the bits that the driver itself has stored since the probe. Any other bit
 *		may be a boot loader's volatile setting that only seems to be stored.
 * @short_write_tried: the trial of whether a one-byte 01h clears QE is over; see
 *		gd_try_short_write()
 * @srp1_works:	this chip has refused a write while SRP1 was set. Not every chip
 *		implements that lock.
 *
 * For example, SR1 is stored as 34h, which on GD25Q128E protects the bottom 4 MiB. After a
 * volatile unlock, SR1 is 00h in @live, @shadowed has all the bits that choose the range,
 * and @stored remembers the 34h.
 */
struct gd_status {
	u32 live;
	u32 shadowed;
	u32 stored;
	u32 written;
	bool short_write_tried;
	bool srp1_works;
};

/**
 * enum gd_durability - how long a change of status bits is to last
 * @GD_PERSISTENT:	across power cycles. A bit that already reads as wanted is stored
 *			anyway, unless the driver has stored it since the probe.
 * @GD_VOLATILE:	until the next reset or power cycle
 * @GD_PERSISTENT_IF_CHANGED: across power cycles, but nothing is stored if the bits seem
 *			to be stored as wanted. This is for changes that are made at every
 *			boot, which would otherwise wear the register.
 */
enum gd_durability {
	GD_PERSISTENT,
	GD_VOLATILE,
	GD_PERSISTENT_IF_CHANGED,
};

/**
 * struct gd_change - the goal of one change of the status registers, and its progress
 * @live_mask:		the bits whose live values the change is to set
 * @live:		the live values wanted for the bits in @live_mask
 * @stored_mask:	the bits whose stored values the change is to set
 * @stored:		the stored values wanted for the bits in @stored_mask
 * @must_store:		the bits of @stored_mask that still need a stored write even if they
 *			read as wanted, because their stored value is in doubt
 * @old_live:		the live status before the change, for undoing it
 * @old_stored:		the stored status before the change, for undoing it
 * @has_written:	result: a write has been tried, so the chip may have changed
 * @has_stored:		result: at least one stored write has worked
 */
struct gd_change {
	u32 live_mask, live;
	u32 stored_mask, stored, must_store;
	u32 old_live, old_stored;
	bool has_written, has_stored;
};

bool gd_try_again(int *ret, int *tries);
int gd_check_answers(struct gd_nor *gd);
int gd_check_wel(struct gd_nor *gd);
int gd_cmd_twice(struct gd_nor *gd, u8 opcode);
int gd_status_peek(struct gd_nor *gd, u32 mask);
int gd_read_trusted(struct gd_nor *gd, u8 opcode, u8 naddr, u32 addr);
int gd_sr2_trusted(struct gd_nor *gd, u32 mask);
int gd_status_refresh(struct gd_nor *gd);
int gd_write_enable(struct gd_nor *gd);
int gd_volatile_write_enable(struct gd_nor *gd);
int gd_wait_idle(struct gd_nor *gd, u32 timeout_us);

u32 gd_status_stored(const struct gd_nor *gd);
void gd_status_unshadow(struct gd_nor *gd, u32 bits);
int gd_change_apply(struct gd_nor *gd, struct gd_change *change);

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

/* addr.c: addresses beyond 16 MiB. */

#define GD_NOT_KNOWN	-1

/**
 * struct gd_addr - how addresses are sent, and the chip's state that they depend on
 * @method:	how the driver reaches beyond 16 MiB, or GD_ADDR_3BYTE on a smaller part
 * @ads:	the cached status bit ADS: 1 in 4-byte mode, 0 in 3-byte mode, or
 *		GD_NOT_KNOWN if it has to be read
 * @ear:	the cached extended address register: the 16 MiB bank that a three-byte
 *		address refers to, or GD_NOT_KNOWN if it has to be read
 * @found_ads:	the probe found the chip in 4-byte mode
 * @ear_is_kept_in: the power-on address mode, coded as in @ads, in which the probe has
 *		seen a 4-byte address leave EAR alone, or else GD_NOT_KNOWN. In any other
 *		mode, EAR is read again after an access to another bank.
 */
struct gd_addr {
	enum gd_addressing method;
	int ads, ear;
	bool found_ads;
	int ear_is_kept_in;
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

/* job.c: a job is one program, erase or status write, during which the chip is busy. */

enum gd_job_kind {
	GD_JOB_PAGE,		/* a page program in the array */
	GD_JOB_OTP_PAGE,	/* a page program in an OTP region */
	GD_JOB_ERASE,		/* an erase, in the array or of an OTP region */
	GD_JOB_STORE,		/* a stored status write */
	GD_JOB_VOLATILE,	/* a volatile status write */
};

/**
 * struct gd_job - the program, erase or status write that is running, or ran last
 * @kind:	what kind of job it is
 * @flag:	the status bit by which the chip would report that the job has failed, or 0
 *		if there is none
 * @addr:	the address of the latest access to the array. access.c keeps it, for error
 *		messages and to notice a change of bank.
 * @bank:	the bank that EAR has to select when the suspended job is resumed, or
 *		GD_NOT_KNOWN to leave EAR alone
 * @seen_busy:	a poll has shown WIP, so the chip did start the job
 * @ignored:	the chip is idle with WEL still set, so it has not carried out the command
 * @was_quick:	the last job that ended was over by its first poll, as is normal on a slow
 *		bus. This carries over to the next job.
 * @unconfirmed: only one poll says that this page has ended, and a silent chip could have
 *		given the same answer. The next job's check of WEL, or gd_job_confirm(),
 *		settles it.
 * @start:	when the job began, which sets the pauses between polls
 * @busy_until:	when waiting for the job times out, or 0 once it has been seen to end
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
void gd_job_restart_timeout(struct gd_nor *gd);
int gd_job_note_bank(struct gd_nor *gd);
int gd_job_resume(struct gd_nor *gd);
int gd_job_finish_leftover(struct gd_nor *gd);

/* state.c makes the chip ready, and sleep.c takes it through system sleep. */

/**
 * enum gd_state - what the driver may assume about the chip
 * @GD_UNKNOWN:	nothing. An error or a boot loader may have left the chip busy or in another
 *		mode, so it has to be recovered before it is used.
 * @GD_READY:	the chip is awake, idle and out of OTP mode, and has the status bits that
 *		the driver's commands need
 * @GD_PARKED:	the chip has been left for system sleep, in which it may lose its power.
 *		gd_chip_unpark() has to restore its volatile bits before it is used.
 */
enum gd_state {
	GD_UNKNOWN,
	GD_READY,
	GD_PARKED,
};

/**
 * struct gd_chip - the chip's state, and what it takes to restore that state
 * @state:	what the driver may assume about the chip
 * @needs:	the status bits that have to be set for the chosen commands and the bus
 *		clock, out of QE, WXDIS, DC and HPF. A dip may clear them, so every recovery
 *		sets them again.
 * @parked_live: the live status before system sleep, which the resume restores
 * @parked_stored: the status that the chip will show if it loses power during the sleep.
 *		It is made equal to @parked_live where the resume must not repeat a
 *		volatile unlock.
 */
struct gd_chip {
	enum gd_state state;
	u32 needs;
	u32 parked_live;
	u32 parked_stored;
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

/*
 * modes.c chooses the read and program commands, and trial.c tries reads out. "caps" is
 * always a mask of the core's SNOR_HWCAPS_* bits, each of which stands for one command.
 */

/* The reads on one line: 03h and 0Bh. */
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
