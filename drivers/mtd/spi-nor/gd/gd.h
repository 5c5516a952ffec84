/* SPDX-License-Identifier: GPL-2.0 */
/* One flash, and how its users share it. "Lock" means flash protection throughout. */
#ifndef __SPI_NOR_GD_H
#define __SPI_NOR_GD_H

#include <linux/delay.h>
#include <linux/mtd/spi-nor.h>
#include <linux/rtmutex.h>
#include <linux/sizes.h>
#include <linux/string.h>
#include <linux/units.h>
#include <linux/wait.h>

#include "../core.h"
#include "../extension.h"
#include "chip/chip.h"
#include "data/data.h"
#include "otp/otp.h"
#include "protect/protect.h"
#include "user/user.h"

/* A call that changes or locks @range. Those that overlap run in order of arrival. */
struct gd_request {
	struct gd_range range;
	struct list_head node;
};

/* What the system is doing, which decides how the chip is left after use. */
enum gd_system { GD_RUNNING, GD_SLEEPING, GD_SHUT_DOWN };

struct gd_sharing {
	enum gd_system system;
	ktime_t next_yield;		/* until then, a write keeps the bus */
	spinlock_t spinlock;		/* protects @requests */
	struct list_head requests;	/* the oldest first */
	wait_queue_head_t wait;		/* woken when one ends */
};

/* From @status on, each member belongs to one feature, and only that writes it. */
struct gd_nor {
	struct spi_nor *nor;
	struct gd_part part;		/* its row, with this chip's times */
	struct gd_layout layout;	/* less what this controller cannot reach */
	bool proven;			/* SFDP has confirmed the part, not the ID alone */
	bool core_resets;		/* a stock kernel sends 66h/99h at unbind and shutdown */
	u32 hz;

	struct rt_mutex change_mutex;	/* for all but reads: up to a block or 64 KiB */
	struct rt_mutex bus_mutex;	/* inside that: for commands, and all below */

	struct gd_status status;
	struct gd_chip chip;
	struct gd_addr addr;
	struct gd_jobs jobs;
	struct gd_bus bus;
	struct gd_reads reads;
	struct gd_security security;
	struct gd_sharing sharing;
	struct gd_blocks blocks;
	struct gd_protect protect;
};

static_assert(IS_ENABLED(CONFIG_DEBUG_LOCK_ALLOC) || sizeof(struct gd_nor) <= 2048);

static inline struct gd_nor *nor_to_gd(struct spi_nor *nor)
{
	return nor->params->ops_data;
}

static inline struct gd_nor *mtd_to_gd(struct mtd_info *mtd)
{
	return nor_to_gd(mtd_to_spi_nor(mtd));
}

static inline bool gd_has_wide_write(const struct gd_nor *gd)
{
	return gd->layout.wide_write || gd->status.wide_write;
}

/* With WPS set, GD25Q128C ignores BP and has a lock for each block. */
static inline bool gd_uses_block_locks(const struct gd_nor *gd)
{
	return gd->status.live & gd->layout.wps;
}

static inline bool gd_wp_is_disabled(const struct gd_nor *gd)
{
	return gd->status.live & (gd->layout.qe | gd->layout.wxdis);
}

/* The bits that may lock the status registers if they are set. */
static inline u32 gd_locking_bits(const struct gd_nor *gd)
{
	return gd->layout.srp1 | (gd_wp_is_disabled(gd) ? 0 : GD_SRP0);
}

/* For a command that we can do without. */
static inline int gd_unless_refused(int ret)
{
	return ret == -EOPNOTSUPP ? 0 : ret;
}

/* core-api.c */
const u8 *gd_jedec_id(const struct spi_nor *nor);
void gd_set_jedec_id(struct spi_nor *nor, const u8 *id);
unsigned int gd_entry_id_len(const struct flash_info *info);
struct flash_info *gd_entry_new(struct device *dev, const struct gd_part *part);
void gd_rename(struct spi_nor *nor, char *name);
u32 *gd_core_flags(struct spi_nor *nor);
void gd_core_forget_sr2(struct spi_nor *nor);
bool gd_core_skipped_sfdp(const struct spi_nor *nor);
struct nvmem_config;
void gd_nvmem_take_cells(struct nvmem_config *config, struct device_node *np);

/* sharing.c */
void gd_sharing_init(struct gd_nor *gd);
void gd_request_begin(struct gd_nor *gd, struct gd_request *req);
void gd_request_end(struct gd_nor *gd, struct gd_request *req);
int gd_get_bus(struct gd_nor *gd);
int gd_put_bus(struct gd_nor *gd, int ret);
int gd_get_chip(struct gd_nor *gd);
int gd_get_chip_and_status(struct gd_nor *gd);
int gd_get_chip_to_change(struct gd_nor *gd, struct gd_range range);
int gd_put_chip(struct gd_nor *gd, int ret);
int gd_yield_chip(struct gd_nor *gd);
int gd_yield_bus(struct gd_nor *gd);
int gd_set_system_state(struct gd_nor *gd, enum gd_system system);

/* pm.c */
int gd_pm_init(struct gd_nor *gd);
int gd_runtime_suspend(struct spi_nor *nor);
int gd_runtime_resume(struct spi_nor *nor);

/* setup.c */
int gd_set_up(struct gd_nor *gd, const struct gd_part *part, const struct gd_sfdp *sfdp);

#endif
