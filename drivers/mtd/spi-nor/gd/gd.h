/* SPDX-License-Identifier: GPL-2.0 */
/* "Lock" means flash protection throughout. */
#ifndef __SPI_NOR_GD_H
#define __SPI_NOR_GD_H

#include <linux/bitmap.h>
#include <linux/delay.h>
#include <linux/ktime.h>
#include <linux/mtd/spi-nor.h>
#include <linux/rtmutex.h>
#include <linux/spi/spi-mem.h>
#include <linux/wait.h>

#include "../core.h"
#include "../extension.h"
#include "options.h"
#include "parts/parts.h"

#define GD_OP_VOLATILE_WREN	0x50
#define GD_OP_ENTER_OTP		0x3a
#define GD_OP_RELEASE		0xab

/* The longest tRES1 among the parts. */
#define GD_RELEASE_US		50

/* How long the core waits for a page, an erasesize or a status write. */
#define GD_CORE_WAIT_US		(40 * USEC_PER_SEC)

#define GD_UID_LEN		16
#define GD_BLOCK_LOCKS		286

/**
 * enum gd_state - what the chip is doing
 * @GD_UNKNOWN:		anything that our commands or a boot loader can have left
 * @GD_READY:		awake, out of OTP mode, and idle but for gd->jobs.running
 * @GD_ASLEEP:		in deep power-down
 * @GD_PARKED:		left for system sleep, in which it may lose power
 *
 * A function gd_A_to_B() leads from state A to state B::
 *
 *    probe, any error
 *           |
 *           v
 *        UNKNOWN ----> READY
 *         ^   ^        |   |
 *         |   +-ASLEEP-+   |
 *         +-----PARKED-----+
 *
 * A boot ROM can read the chip when it is ready and gd_addr_restore() has run.
 * That is how every request leaves it, unless the user has opted in to sleep.
 */
enum gd_state {
	GD_UNKNOWN,
	GD_READY,
	GD_ASLEEP,
	GD_PARKED,
};

/* What the system is doing, which decides how a request leaves the chip. */
enum gd_system { GD_RUNNING, GD_SLEEPING, GD_SHUT_DOWN };

/* How long a change of protection is to last. */
enum gd_durability {
	GD_PERSISTENT,
	GD_VOLATILE,
	GD_PERSISTENT_IF_CHANGED,	/* for what the core does at each boot */
};

/* For ADS and EAR. */
#define GD_NOT_KNOWN	0xff

struct gd_nor;

/* A call that changes or locks @range. Those that overlap run in order of arrival. */
struct gd_request {
	struct gd_range range;
	struct list_head node;
};

struct gd_sharing {
	spinlock_t spinlock;		/* protects @requests */
	struct list_head requests;	/* the oldest first */
	wait_queue_head_t wait;		/* woken when one ends */
	ktime_t next_yield;		/* until then, a write keeps the bus */
};

/**
 * struct gd_job - one program, erase or status write
 * @op:			its kind
 * @send:		sends its command; may lower @len to what was sent
 * @opcode:		for @send
 * @naddr:		for @send: the number of address bytes
 * @addr:		for @send
 * @len:		the bytes to program
 * @buf:		for @send
 * @block:		for an erase that reads may suspend: the bytes being erased
 * @is_volatile:	needs no write enable
 * @confirm_later:	one poll may end it. That saves a bus operation, since the
 *			next job's write enable confirms it; else gd_job_confirm() does.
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
	int (*send)(struct gd_nor *gd, struct gd_job *job);
	u8 opcode, naddr;
	u32 addr, len;
	const u8 *buf;
	struct gd_range block;
	bool is_volatile, confirm_later;

	bool ignored, suspended, ignores_suspend;
	ktime_t sent, start, suspended_at, resumed_by, next_suspend;
};

#define GD_HISTORY_LEN	8

/* For how long each of the last jobs of one kind was seen running. */
struct gd_history {
	u32 busy_us[GD_HISTORY_LEN];
	unsigned int next;
};

struct gd_jobs {
	struct gd_job *running;
	bool unconfirmed;	/* the last one had confirm_later */
	u8 ear;			/* the bank of an erase that has been suspended */
	ktime_t busy_until;	/* after an error, how long one may still run; else 0 */
	unsigned int suspends;
	struct gd_history history[GD_NUM_OPS];
};

/**
 * struct gd_nor - the state of one flash
 * @nor:		the flash
 * @part:		its row, less what this controller or this chip cannot do
 * @layout:		likewise; @part points here
 * @proven:		SFDP has confirmed the part, not the ID alone
 * @core_locks:		the core has locking for this ID
 * @no_wp:		WP# is not wired
 * @addressing:		how addresses are sent
 * @dpd:		when deep power-down is used
 * @hz:			the bus clock
 * @needs:		status bits that the chosen commands depend on
 * @ear_is_kept_in:	the @boot_ads with which a 4-byte address was seen to leave EAR alone
 * @otp_read_max:	the longest OTP read that the controller gets right
 * @uid:		the unique ID
 * @core_resume:	the core's method, which ours calls
 * @read_piece:		the most that a read takes before others get the bus
 * @change_mutex:	held by all but reads, for an erase block or 64 KiB of a write
 * @bus_mutex:		taken after it. Protects the bounce buffer and all below.
 * @sharing:		who else wants the chip
 * @state:		of the chip
 * @system:		the state of the system
 * @jobs:		what the chip is busy with
 * @writable_at:	when tPUW is over, or 0 once it is
 * @last_read:		when the array was last read, where a pause can spoil reads
 * @status:		as last read in full
 * @known:		bits that we have stored since the probe
 * @shadow:		bits whose volatile copy we have made differ
 * @stored:		the non-volatile values of those
 * @srp1_works:		SRP1 has been seen to refuse a write
 * @short_write_tried:	we know what a one-byte 01h does to QE
 * @ads:		the address mode
 * @ear:		the extended address register
 * @boot_ads:		the address mode that a boot ROM expects
 * @saved:		in GD_PARKED, @status from before
 * @saved_locks:	likewise the block locks
 * @split_blocks:	blocks that were unlocked in parts, and may be locked in parts
 * @durability:		of the user's changes to the protection
 * @intent:		what the user means to have protected
 * @in_chip:		the range that the chip had when @intent last changed
 * @change_failed:	a change since then may have left another
 * @reported:		the opcodes whose refusal is in the log
 */
struct gd_nor {
	struct spi_nor *nor;
	struct gd_part part;
	struct gd_layout layout;
	bool proven, core_locks, no_wp;
	enum gd_addressing addressing;
	enum gd_dpd dpd;
	u32 hz;
	u32 needs;
	u8 ear_is_kept_in;
	u32 otp_read_max;
	u8 uid[GD_UID_LEN];
	void (*core_resume)(struct mtd_info *mtd);
	size_t read_piece;

	struct rt_mutex change_mutex, bus_mutex;
	struct gd_sharing sharing;

	enum gd_state state;
	enum gd_system system;
	struct gd_jobs jobs;
	ktime_t writable_at, last_read;

	u32 status, known, shadow, stored;
	bool srp1_works, short_write_tried;
	u8 ads, ear, boot_ads;
	u32 saved;
	DECLARE_BITMAP(saved_locks, GD_BLOCK_LOCKS);

	DECLARE_BITMAP(split_blocks, GD_BLOCK_LOCKS);
	enum gd_durability durability;
	struct gd_range in_chip;
	bool change_failed;
	DECLARE_BITMAP(reported, 256);
	struct gd_intent intent;
};

static_assert(IS_ENABLED(CONFIG_DEBUG_LOCK_ALLOC) || sizeof(struct gd_nor) <= 2048);

#define GD_TRIAL_LEN	32

/* Bytes of the array to try reads on. @addr is 0 if it has none. */
struct gd_sample {
	bool was_sought;
	u32 addr;
	u8 bytes[GD_TRIAL_LEN];
};

static inline u32 gd_dummy_clocks(const struct spi_nor_read_command *read)
{
	return read->num_mode_clocks + read->num_wait_states;
}

static inline struct gd_nor *nor_to_gd(struct spi_nor *nor)
{
	return nor->params->ops_data;
}

static inline struct gd_nor *mtd_to_gd(struct mtd_info *mtd)
{
	return nor_to_gd(mtd_to_spi_nor(mtd));
}

static inline struct gd_range gd_whole_chip(const struct gd_nor *gd)
{
	return (struct gd_range){ 0, gd->part.size };
}

static inline u32 gd_merge(u32 old, u32 mask, u32 value)
{
	return (old & ~mask) | (value & mask);
}

/* Each file calls only those above it. */

/* core-api.c */
const u8 *gd_jedec_id(const struct spi_nor *nor);
void gd_set_jedec_id(struct spi_nor *nor, const u8 *id);
unsigned int gd_entry_id_len(const struct flash_info *info);
struct flash_info *gd_entry_new(struct device *dev, const struct gd_part *part);
struct nvmem_config;
void gd_nvmem_take_cells(struct nvmem_config *config, struct device_node *np);

/* poll.c */
void gd_wait_until(ktime_t when);
u32 gd_us_since(ktime_t start);
u32 gd_poll_pause(u32 us);
u32 gd_poll_first(const struct gd_history *history);
u32 gd_poll_next(enum gd_op op, u32 typ_us, u32 first_us, u32 us);
void gd_poll_record(struct gd_history *history, u32 first_us, u32 busy_us);

/* bus.c */
void gd_op_init(struct spi_mem_op *op, u8 opcode, u8 naddr, u32 addr);
void gd_op_data(struct spi_mem_op *op, struct spi_nor *nor, enum spi_mem_data_dir dir, u32 len);
bool gd_can_send(struct gd_nor *gd, u8 opcode, u8 naddr);
int gd_exec(struct gd_nor *gd, struct spi_mem_op *op);
int gd_cmd(struct gd_nor *gd, u8 opcode);
int gd_cmd_at(struct gd_nor *gd, u8 opcode, u8 naddr, u32 addr);
int gd_send(struct gd_nor *gd, u8 opcode, const u8 *data, u32 len);
int gd_read_byte(struct gd_nor *gd, u8 opcode, u8 naddr, u32 addr, u8 *value);
int gd_read_confirmed(struct gd_nor *gd, u8 opcode, u8 naddr, u32 addr, u8 *value);

/* recover.c */
void gd_recover(struct spi_nor *nor, u8 *id);

/* regs.c */
int gd_status_peek(struct gd_nor *gd, u32 mask, u32 *bits);
int gd_status_read(struct gd_nor *gd, u32 mask, u32 *bits);
int gd_status_refresh(struct gd_nor *gd);
int gd_status_has_changed(struct gd_nor *gd, u32 mask, bool *changed);
void gd_wait_until_writable(struct gd_nor *gd);
int gd_write_enable(struct gd_nor *gd);
int gd_wait_idle(struct gd_nor *gd, u32 timeout_us);

/* addr.c */
int gd_addr_choose(struct gd_nor *gd);
bool gd_addr_needs_state(const struct gd_nor *gd);
void gd_addr_forget(struct gd_nor *gd);
int gd_addr_select(struct gd_nor *gd, u32 *addr, size_t *len);
int gd_addr_select_otp(struct gd_nor *gd, u8 *naddr);
int gd_addr_restore(struct gd_nor *gd);
bool gd_addr_is_restored(const struct gd_nor *gd);
int gd_ear_get(struct gd_nor *gd, u8 *bank);
int gd_ear_set(struct gd_nor *gd, u8 bank);
u8 gd_addr_opcode(const struct gd_nor *gd, u8 opcode);

/* suspend.c */
int gd_suspend_erase(struct gd_nor *gd, struct gd_range range);
int gd_send_resume(struct gd_nor *gd);
int gd_resume_erase(struct gd_nor *gd);

/* job.c */
int gd_job_send_command(struct gd_nor *gd, struct gd_job *job);
int gd_job_run(struct gd_nor *gd, struct gd_job *job);
int gd_job_confirm(struct gd_nor *gd);
void gd_job_wait_anew(struct gd_nor *gd);
int gd_job_finish_leftover(struct gd_nor *gd);

/* status.c */
u32 gd_status_stored(const struct gd_nor *gd);
int gd_status_set(struct gd_nor *gd, u32 mask, u32 value);
int gd_status_store(struct gd_nor *gd, u32 mask, u32 value);
int gd_status_store_apart(struct gd_nor *gd, u32 mask, u32 stored, u32 live);
int gd_status_change(struct gd_nor *gd, u32 mask, u32 value, enum gd_durability durability);
int gd_status_set_srp1(struct gd_nor *gd, bool on);
int gd_status_try_srp(struct gd_nor *gd);
int gd_status_reset(struct gd_nor *gd);
int gd_status_enable_quad(struct gd_nor *gd, u32 found);
void gd_status_explain_refusal(struct gd_nor *gd);

/* blocks.c */
bool gd_uses_block_locks(const struct gd_nor *gd);
int gd_blocks_survey(struct gd_nor *gd, struct gd_range range, struct gd_range *hit, bool *all);
int gd_blocks_next_run(struct gd_nor *gd, struct gd_range *run);
int gd_blocks_lock(struct gd_nor *gd, struct gd_range range);
int gd_blocks_unlock(struct gd_nor *gd, struct gd_range range);
int gd_blocks_set(struct gd_nor *gd, struct gd_range range);
int gd_blocks_save(struct gd_nor *gd);
int gd_blocks_restore(struct gd_nor *gd);

/* chip.c */
int gd_unknown_to_ready(struct gd_nor *gd);
int gd_inherited_to_ready(struct gd_nor *gd);
int gd_check_id(struct gd_nor *gd);
int gd_any_to_ready(struct gd_nor *gd);
int gd_reset_modes(struct gd_nor *gd);
int gd_ready_to_asleep(struct gd_nor *gd);
int gd_ready_to_parked(struct gd_nor *gd);

/* srp.c */
int gd_lock_wants_srp0(struct gd_nor *gd, struct gd_range range, bool *wanted);
int gd_check_status_lock(struct gd_nor *gd);
int gd_lock_down(struct gd_nor *gd);

/* protect.c */
int gd_protect_sync(struct gd_nor *gd);
int gd_protect_check(struct gd_nor *gd, struct gd_range range);
int gd_protect_is_locked(struct gd_nor *gd, struct gd_range range);
int gd_protect_lock(struct gd_nor *gd, struct gd_range range);
int gd_protect_unlock(struct gd_nor *gd, struct gd_range range, enum gd_durability durability);
int gd_protect_set(struct gd_nor *gd, struct gd_range range);
int gd_protect_set_bits(struct gd_nor *gd, u32 mask, u32 value);
int gd_protect_set_one_way(struct gd_nor *gd, u32 bit);
int gd_protect_open_holes(struct gd_nor *gd, bool open);

/* request.c */
void gd_sharing_init(struct gd_nor *gd);
void gd_request_begin(struct gd_nor *gd, struct gd_request *req);
void gd_request_end(struct gd_nor *gd, struct gd_request *req);
int gd_get_bus(struct gd_nor *gd);
int gd_put_bus(struct gd_nor *gd, int ret);
int gd_get_chip(struct gd_nor *gd);
int gd_get_chip_and_status(struct gd_nor *gd);
int gd_put_chip(struct gd_nor *gd, int ret);
int gd_yield_chip(struct gd_nor *gd);
int gd_yield_bus(struct gd_nor *gd);

/* lock.c */
extern const struct spi_nor_locking_ops gd_locking_ops;
int gd_mtd_unlock(struct mtd_info *mtd, loff_t ofs, u64 len);

/* read.c, verify.c, write.c, erase.c */
void gd_read_init(struct gd_nor *gd);
int gd_read_array(struct gd_nor *gd, u32 from, size_t len, u8 *buf);
int gd_read(struct mtd_info *mtd, loff_t from, size_t len, size_t *retlen, u_char *buf);
int gd_verify(struct gd_nor *gd, struct gd_range range, const u8 *data, u32 *fail_addr);
int gd_write(struct mtd_info *mtd, loff_t to, size_t len, size_t *retlen, const u_char *buf);
int gd_erase(struct mtd_info *mtd, struct erase_info *instr);

/* security.c */
int gd_security_check(struct gd_nor *gd);
int gd_security_read(struct gd_nor *gd, u32 offset, size_t len, u8 *buf);
int gd_security_write(struct gd_nor *gd, u32 offset, size_t len, const u8 *buf);
int gd_security_erase(struct gd_nor *gd, unsigned int region);
int gd_uid_fetch(struct gd_nor *gd);
size_t gd_uid_len(const struct gd_nor *gd);

/* trial.c */
void gd_trial_op(struct gd_nor *gd, const struct spi_nor_read_command *read, u32 addr,
		 struct spi_mem_op *op);
int gd_trial_read(struct gd_nor *gd, const struct spi_nor_read_command *read, u32 addr, u8 *buf);
int gd_trial_prove(struct gd_nor *gd, const struct spi_nor_read_command *single,
		   const struct spi_nor_read_command *wide, struct gd_sample *sample, bool *works);
int gd_trial_ear(struct gd_nor *gd, const struct spi_nor_read_command *read);

/* nvmem.c, otp.c, pm.c, sysfs.c, debugfs.c, modes.c */
bool gd_mtd_is_registering(struct mtd_info *mtd);
void gd_nvmem_add(struct gd_nor *gd);
void gd_otp_init(struct gd_nor *gd);
int gd_pm_init(struct gd_nor *gd);
int gd_runtime_suspend(struct spi_nor *nor);
int gd_runtime_resume(struct spi_nor *nor);
void gd_shutdown(struct spi_nor *nor);
int gd_sysfs_init(struct gd_nor *gd);
int gd_show_registers(struct spi_nor *nor, struct seq_file *s);
int gd_modes_choose(struct gd_nor *gd, struct spi_nor_flash_parameter *params);

#endif
