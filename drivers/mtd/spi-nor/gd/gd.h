/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Between gd_begin() and gd_end() the caller owns the chip. It finds it awake,
 * idle, with nothing suspended and in its power-on modes, and gd_end() leaves
 * it that way, so that a boot ROM can read it after a watchdog reset. Any error
 * marks the chip as unsettled, and the state is then restored from scratch.
 *
 * The one exception is a read, which takes gd->bus without nor->lock. An erase
 * keeps nor->lock but lets go of gd->bus while it sleeps, so only readers ever
 * meet a busy or suspended chip, and gd->job.open tells them.
 */
#ifndef __SPI_NOR_GD_H
#define __SPI_NOR_GD_H

#include <linux/ktime.h>
#include <linux/mtd/spi-nor.h>
#include <linux/mutex.h>
#include <linux/spi/spi-mem.h>
#include <linux/wait.h>

#include "../core.h"
#include "options.h"
#include "part.h"

#define GD_OP_VOLATILE_WREN	0x50
#define GD_OP_ENTER_OTP		0x3a
#define GD_OP_READ_UID		0x4b
#define GD_OP_SET_WRAP		0x77
#define GD_OP_DISABLE_RYBY	0x80
#define GD_OP_HPM		0xa3
#define GD_OP_RELEASE		0xab
#define GD_OP_POWER_DOWN	0xb9
#define GD_OP_WRITE_EAR		0xc5
#define GD_OP_READ_EAR		0xc8
#define GD_OP_LEAVE_QPI		0xff

/* The longest among the parts: tVSL, tDP, tRES1, tRST, tSUS and tCE. */
#define GD_POWER_UP_US		2500
#define GD_POWER_DOWN_US	20
#define GD_RELEASE_US		30
#define GD_RESET_US		30
#define GD_SUSPEND_US		20
#define GD_LONGEST_US		(400 * USEC_PER_SEC)

#define GD_UID_LEN		16

/**
 * struct gd_job - the program, erase or status write in progress
 * @op:			its kind
 * @start:		when it began, plus the time that it has been suspended
 * @open:		the block being erased, while readers are let in
 * @suspended_at:	when the suspend command was sent, or 0
 * @next_suspend:	the earliest time for the next one
 * @refuses_suspend:	it did not react to one
 * @ended:		counts the open jobs that have ended
 */
struct gd_job {
	enum gd_op op;
	ktime_t start;
	struct gd_range open;
	ktime_t suspended_at;
	ktime_t next_suspend;
	bool refuses_suspend;
	unsigned int ended;
};

/**
 * struct gd_nor - the state of one flash, in params->priv
 * @nor:	the flash
 * @part:	its description
 * @proven:	SFDP has confirmed the part, not the ID alone
 * @addressing:	how addresses are sent
 * @dpd:	when deep power-down is used
 * @hz:		the bus clock
 * @needs:	status bits that the chosen commands depend on
 * @needs_hpm:	they depend on high performance mode
 * @uid:	the unique ID
 * @job_ended:	readers wait here for @job.ended to change
 * @bus:	protects all that follows, nor->bouncebuf and the chip
 * @status:	as last read in full
 * @shadow:	bits that we have written as volatile
 * @stored:	the non-volatile values of those
 * @saved:	@status before system sleep
 * @ads:	the address mode, or -1 if unknown
 * @ear:	the extended address register, or -1 if unknown
 * @unsettled:	the chip's state is unknown
 * @busy_us:	how long it may then stay busy
 * @asleep:	it may be in deep power-down
 * @suspended:	the system is suspended
 * @slept:	the chip may have lost power since @saved was taken
 * @gone:	it has been handed over for good
 * @volatile_locks: protection changes are not stored
 * @suspends:	counts erase suspends
 * @job:	the operation in progress
 */
struct gd_nor {
	struct spi_nor *nor;
	const struct gd_part *part;
	bool proven;
	enum gd_addressing addressing;
	enum gd_dpd dpd;
	u32 hz;
	u32 needs;
	bool needs_hpm;
	u8 uid[GD_UID_LEN];
	wait_queue_head_t job_ended;

	struct mutex bus; /* see above */
	u32 status, shadow, stored, saved;
	s8 ads, ear;
	bool unsettled;
	u32 busy_us;
	bool asleep, suspended, slept, gone;
	bool volatile_locks;
	unsigned int suspends;
	struct gd_job job;
};

static_assert(sizeof(struct gd_nor) <= 1024);

static inline struct gd_nor *nor_to_gd(struct spi_nor *nor)
{
	return nor->params->priv;
}

static inline struct gd_nor *mtd_to_gd(struct mtd_info *mtd)
{
	return nor_to_gd(mtd_to_spi_nor(mtd));
}

/* bus.c */
void gd_op_init(struct spi_mem_op *op, u8 opcode, u8 naddr, u32 addr);
void gd_op_data(struct spi_mem_op *op, struct spi_nor *nor, enum spi_mem_data_dir dir, u32 len);
int gd_cmd(struct spi_nor *nor, u8 opcode);
int gd_cmd_at(struct spi_nor *nor, u8 opcode, u8 naddr, u32 addr);
int gd_send(struct spi_nor *nor, u8 opcode, u16 data, u32 len);
int gd_read_byte(struct spi_nor *nor, u8 opcode);
void gd_sleep_until(ktime_t when);
void gd_sleep_us(u32 us);

/* status.c */
int gd_status_peek(struct gd_nor *gd, u32 mask, u32 *bits);
int gd_status_read(struct gd_nor *gd, u32 mask, u32 *bits);
int gd_status_refresh(struct gd_nor *gd);
int gd_status_set(struct gd_nor *gd, u32 mask, u32 value);
int gd_status_store(struct gd_nor *gd, u32 mask, u32 value);
int gd_status_lock_down(struct gd_nor *gd);
int gd_status_restore(struct gd_nor *gd, u32 saved);
int gd_status_enable_quad(struct gd_nor *gd);
int gd_write_enable(struct gd_nor *gd);

/* wait.c */
int gd_job_prepare(struct gd_nor *gd, enum gd_op op);
int gd_job_wait(struct gd_nor *gd, u32 len);
void gd_job_failed(struct gd_nor *gd, const char *what, u32 addr, int err);
int gd_job_suspend(struct gd_nor *gd);
int gd_job_resume(struct gd_nor *gd);
int gd_wait_idle(struct gd_nor *gd, u32 timeout_us);

/* addr.c */
int gd_addr_select(struct gd_nor *gd, u32 *addr, size_t *len);
int gd_addr_select_otp(struct gd_nor *gd);
int gd_addr_idle(struct gd_nor *gd);
u8 gd_addr_opcode(const struct gd_nor *gd, u8 opcode);

/* recover.c */
int gd_recover(struct spi_nor *nor, const u8 *id);

/* chip.c */
int gd_take_over(struct gd_nor *gd);
int gd_settle(struct gd_nor *gd);
int gd_make_ready(struct gd_nor *gd);
int gd_park(struct gd_nor *gd, bool power_down);
int gd_begin(struct gd_nor *gd);
int gd_end(struct gd_nor *gd, int ret);
int gd_lock(struct gd_nor *gd);
int gd_unlock(struct gd_nor *gd, int ret);

/* lock.c */
extern const struct spi_nor_locking_ops gd_locking_ops;
int gd_protect_check(struct gd_nor *gd, struct gd_range range);
int gd_protect_encode(struct gd_nor *gd, struct gd_range range, u32 *status);
int gd_protect_write(struct gd_nor *gd, u32 mask, u32 value);

/* erase.c, data.c */
int gd_erase(struct mtd_info *mtd, struct erase_info *instr);
u8 gd_erase_opcode(const struct gd_nor *gd, enum gd_op op);
int gd_read(struct mtd_info *mtd, loff_t from, size_t len, size_t *retlen, u_char *buf);
int gd_write(struct mtd_info *mtd, loff_t to, size_t len, size_t *retlen, const u_char *buf);

/* otp.c, pm.c, debugfs.c */
int gd_otp_init(struct gd_nor *gd);
extern const struct spi_nor_pm_ops gd_pm_ops;
int gd_pm_init(struct gd_nor *gd);
int gd_show_registers(struct spi_nor *nor, struct seq_file *s);

#endif
