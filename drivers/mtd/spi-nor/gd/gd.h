/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The state of one flash, and the functions of the files in this directory. fixups.c has
 * the overview, and parts/parts.h explains the status bits. Opcodes are written as in the
 * datasheets, so 06h is Write Enable. "Stock" is a kernel without this driver.
 */
#ifndef __SPI_NOR_GD_H
#define __SPI_NOR_GD_H

#include <linux/delay.h>
#include <linux/of.h>
#include <linux/sizes.h>
#include <linux/units.h>

#include "core-api.h"
#include "locks.h"

#define GD_OP_ENTER_OTP		0x3a	/* GM25VQ64C only; Write Disable leaves the mode */
#define GD_OP_VOLATILE_WREN	0x50	/* the next command is a volatile status write */
#define GD_OP_RELEASE		0xab	/* ends deep power-down and high performance mode */

#define GD_UID_LEN		16

/* gd_pause() spins through a shorter time, since a sleep would cost more than it saves. */
#define GD_MIN_SLEEP_US		50U

/* After power-on, a part with GD_HAS_TPUW takes no write for this long. */
#define GD_TPUW_US		10000

/* Ways to reach beyond 16 MiB; see addr.c. A smaller chip has GD_ADDR_3BYTE. */
enum gd_addressing { GD_ADDR_OPCODES, GD_ADDR_MODE, GD_ADDR_EAR, GD_ADDR_3BYTE };

/* The module parameters gd_addressing and gd_enable. They take effect at the next probe. */
struct gd_options {
	unsigned int addressing;
	bool enable;
};

/* What the system is doing. GD_STARTING lasts while the core probes or resumes the flash. */
enum gd_phase { GD_STARTING, GD_RUNNING, GD_SUSPENDED, GD_SHUT_DOWN };

/**
 * struct gd_job - the latest program, erase or status write, during which the chip is busy
 * @start:	when it began
 * @erase_len:	how many bytes it erases, or 0
 * @flag:	the status bit that would show its failure, or 0
 * @may_run:	the chip may still be at it, and the driver has not given up waiting
 */
struct gd_job {
	ktime_t start;
	u32 erase_len;
	u32 flag;
	bool may_run;
};

/**
 * struct gd_addr - how addresses are sent, and the chip's state that they depend on
 * @method:	how the driver reaches beyond 16 MiB
 * @four:	the chip is in 4-byte mode
 * @bank:	the extended address register (EAR): the 16 MiB that three address bytes refer to
 * @sets_ear:	on this chip, a 4-byte address overwrites EAR
 */
struct gd_addr {
	enum gd_addressing method;
	bool four;
	u8 bank;
	bool sets_ear;
};

/**
 * struct gd_otp - the OTP regions and the unique ID
 * @org:	the regions, as the core is told of them. It has none if we offer no OTP.
 * @is_whole:	the regions have been seen to have their full size
 * @uid_len:	the length of the unique ID, or 0 if we offer none
 * @uid:	the unique ID, as it was read at probe
 * @core_info:	the core's MTD method, which ours wraps
 * @core_write:	likewise
 */
struct gd_otp {
	struct spi_nor_otp_organization org;
	bool is_whole;
	u8 uid_len;
	u8 uid[GD_UID_LEN];
	int (*core_info)(struct mtd_info *mtd, size_t len, size_t *retlen, struct otp_info *info);
	int (*core_write)(struct mtd_info *mtd, loff_t to, size_t len, size_t *retlen,
			  const u8 *buf);
};

/* A process's latest MEMUNLOCK. The range is empty if that call has found protected bytes. */
struct gd_idle_unlock {
	pid_t tgid;
	struct gd_range range;
};

/**
 * struct gd_nor - the state of one flash, which nor->lock guards
 * @nor:		the core's state of the same flash
 * @part:		the chip's row in parts/table.c
 * @layout:		that part's status registers
 * @hz:			the bus clock, or the part's limit if the SPI device gives none
 * @is_genuine:		SFDP confirms the part and its maker. Clones differ in their OTP.
 * @phase:		what the system is doing
 * @is_unsure:		an error or a sleep may have left the chip in any state
 * @status:		the live bits as last read, and the stored bits as far as known
 * @knows_stored:	a reset has shown the stored bits. Otherwise they are a guess.
 * @has_volatile:	we have changed the live protection, so a reboot may have to undo that
 * @must_restore:	a reset or a sleep may have replaced the live bits, which should be @kept
 * @kept:		see @must_restore
 * @long_write:		01h takes two bytes
 * @job:		the latest job
 * @addr:		the address mode and the bank
 * @otp:		the OTP regions and the unique ID
 * @core_resume:	the core's MTD method, which ours wraps
 * @next_unlock:	the slot of @unlocks to reuse next
 * @unlocks:		the latest unlocks of a few processes; see gd_lock()
 * @locks:		what the user has locked
 */
struct gd_nor {
	struct spi_nor *nor;
	const struct gd_part *part;
	const struct gd_layout *layout;
	u32 hz;
	bool is_genuine;
	enum gd_phase phase;
	bool is_unsure;

	struct gd_status status;
	bool knows_stored, has_volatile, must_restore, long_write;
	u32 kept;

	struct gd_job job;
	struct gd_addr addr;
	struct gd_otp otp;
	void (*core_resume)(struct mtd_info *mtd);

	unsigned int next_unlock;
	struct gd_idle_unlock unlocks[8];
	struct gd_locks locks;
};

static inline struct gd_nor *nor_to_gd(struct spi_nor *nor)
{
	return nor->params->priv;
}

static inline struct gd_nor *dev_to_gd(struct device *dev)
{
	return nor_to_gd(spi_mem_get_drvdata(dev_get_drvdata(dev)));
}

static inline struct gd_nor *mtd_to_gd(struct mtd_info *mtd)
{
	return nor_to_gd(mtd_to_spi_nor(mtd));
}

/* Whether the device tree says that the WP# pin is not wired. */
static inline bool gd_has_no_wp(const struct gd_nor *gd)
{
	return of_property_read_bool(spi_nor_get_flash_node(gd->nor), "no-wp");
}

/* options.c */

/* The argument of a module parameter with gd_choice_ops: @value is an index into @names. */
struct gd_choice {
	unsigned int *value;
	const char * const *names;
	unsigned int count;
};

extern struct gd_options gd_options;
extern const char * const gd_addressing_names[];
extern const struct kernel_param_ops gd_choice_ops;

/* bus.c */

/* A command with @naddr address bytes and @ndummy dummy bytes. @proto is 1-1-1 unless set. */
struct gd_op {
	u8 opcode, naddr, ndummy;
	u32 addr;
	enum spi_nor_protocol proto;
};

int gd_transfer(struct spi_nor *nor, const struct gd_op *op, enum spi_mem_data_dir dir, u32 len);
int gd_fetch(struct gd_nor *gd, const struct gd_op *op, u32 len, u8 *buf);
int gd_cmd(struct gd_nor *gd, u8 opcode);
int gd_read_byte(struct gd_nor *gd, u8 opcode, u8 *value);
int gd_check_id(struct gd_nor *gd);
int gd_cmd_twice(struct gd_nor *gd, u8 opcode);
int gd_read_regs(struct gd_nor *gd, u32 mask, u32 *status);

/* job.c */
int gd_job_begin(struct gd_nor *gd, u32 flag, u32 erase_len);
void gd_job_note(struct gd_nor *gd, u32 flag, u32 erase_len);
int gd_job_poll(struct gd_nor *gd);
u32 gd_job_pause_us(const struct gd_job *job);
void gd_pause(u32 us);
int gd_ready(struct spi_nor *nor);
int gd_job_finish(struct gd_nor *gd);

/* status.c */
int gd_status_sync(struct gd_nor *gd);
int gd_status_check(struct gd_nor *gd);
int gd_status_write(struct gd_nor *gd, struct gd_status goal);
int gd_status_write_live(struct gd_nor *gd, u32 live);
int gd_enter_hpm(struct gd_nor *gd);
void gd_status_keep(struct gd_nor *gd);
int gd_status_restore(struct gd_nor *gd);
int gd_status_learn(struct gd_nor *gd);

/* addr.c */
int gd_addr_select(struct gd_nor *gd, bool four, u8 bank, bool keep_wel);
int gd_set_4byte_addr_mode(struct spi_nor *nor, bool enable);
int gd_addr_prepare(struct gd_nor *gd, u32 *addr, size_t *len, bool keep_wel);
int gd_addr_restore(struct gd_nor *gd, bool check);
int gd_addr_probe(struct gd_nor *gd, enum gd_addressing method);
u8 gd_addr_opcode(const struct gd_nor *gd, u8 opcode);

/* request.c */
int gd_begin(struct gd_nor *gd);
int gd_begin_with_status(struct gd_nor *gd);
int gd_end(struct gd_nor *gd, int ret);
int gd_enter(struct gd_nor *gd);
int gd_leave(struct gd_nor *gd, int ret);

/* access.c */
extern const struct spi_nor_access_ops gd_access_ops;

/* protect.c */
extern const struct spi_nor_locking_ops gd_locking_ops;
int gd_change(struct gd_nor *gd, const struct gd_change *change);
int gd_store_bits(struct gd_nor *gd, u32 mask, u32 value);
int gd_check_status_lock(struct gd_nor *gd);
int gd_lock_down(struct gd_nor *gd);

/* otp.c and uid.c */
void gd_otp_probe(struct gd_nor *gd);
int gd_otp_select(struct gd_nor *gd, bool keep_wel);
bool gd_otp_is_hidden(struct mtd_info *mtd, const char *compatible);
void gd_otp_init_mtd(struct gd_nor *gd);
void gd_uid_init_mtd(struct gd_nor *gd);

/* sysfs.c */
#define GD_SYSFS_GROUP	"gigadevice"

int gd_show_set(char *buf, const struct gd_set *set);
int gd_lock_range_store(struct gd_nor *gd, const char *buf);
int gd_sysfs_init(struct gd_nor *gd);

/* system.c */
void gd_system_init(struct gd_nor *gd);
void gd_hand_over(struct spi_nor *nor);

/* setup.c */
int gd_quad_enable(struct spi_nor *nor);
void gd_choose_commands(struct gd_nor *gd);
struct gd_nor *gd_set_up(struct spi_nor *nor);

/*
 * The optional extras; see extras/internal.h. Each call stands under a test of
 * GD_HAS_EXTRAS or gd_uses_block_locks(), so the compiler drops it where they are missing.
 */
#define GD_HAS_EXTRAS	IS_ENABLED(CONFIG_MTD_SPI_NOR_GD_EXTRAS)

/* With its WPS bit set, GD25Q128C ignores the BP bits and has a lock for each block instead. */
static inline bool gd_uses_block_locks(const struct gd_nor *gd)
{
	return GD_HAS_EXTRAS && gd->status.live & gd->layout->wps;
}

struct gd_nor *gd_extras_alloc(struct device *dev);
void gd_extras_late_init(struct gd_nor *gd);
int gd_extras_init_mtd(struct gd_nor *gd);
void gd_extras_drain(struct gd_nor *gd);
int gd_power_get(struct gd_nor *gd);
void gd_power_put(struct gd_nor *gd);
int gd_blocks_follow(struct gd_nor *gd, struct gd_range range);
int gd_blocks_change(struct gd_nor *gd, const struct gd_change *change);
int gd_blocks_restore(struct gd_nor *gd);
int gd_blocks_put_back(struct gd_nor *gd);
void gd_blocks_in_chip(struct gd_nor *gd, struct gd_set *set);

#endif
