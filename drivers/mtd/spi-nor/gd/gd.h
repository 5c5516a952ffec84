/* SPDX-License-Identifier: GPL-2.0 */
/* The state of one flash. Start reading at fixups.c. "Lock" means flash protection. */
#ifndef __SPI_NOR_GD_H
#define __SPI_NOR_GD_H

#include <linux/delay.h>
#include <linux/sizes.h>
#include <linux/string.h>
#include <linux/units.h>

#include "core-api.h"
#include "chip/chip.h"
#include "otp/otp.h"
#include "protect/protect.h"

/* What the system is doing, which decides how a request leaves the chip. */
enum gd_system { GD_RUNNING, GD_SLEEPING, GD_SHUT_DOWN };

enum gd_answer { GD_NOT_FOUND_OUT, GD_YES, GD_NO };

/* What ends an error flag. */
enum gd_flags_end { GD_NO_FLAG_SEEN, GD_FLAGS_CLEAR, GD_FLAGS_STAY, GD_FLAGS_HOLD_WIP };

/* What this chip has shown where its datasheet is silent. It is only reported, in sysfs. */
struct gd_findings {
	enum gd_answer short_write_keeps_qe, address_keeps_ear;
	enum gd_flags_end error_flags;
};

/*
 * nor->lock guards all of this. From @status on, each member belongs to one feature,
 * and only that feature writes it.
 */
struct gd_nor {
	struct spi_nor *nor;
	struct gd_part part;		/* its row of the table */
	struct gd_layout layout;	/* less what this controller cannot reach */
	bool proven;			/* SFDP has confirmed the part, not the ID alone */
	bool core_resets;		/* a stock kernel sends 66h/99h at unbind and shutdown */
	u32 hz;
	struct gd_findings found;

	struct gd_status status;
	struct gd_protect protect;
	struct gd_job job;
	struct gd_chip chip;
	struct gd_addr addr;
	enum gd_system system;
	ktime_t last_read;
	struct gd_otp otp;
	struct gd_bus bus;
};

static inline struct gd_nor *nor_to_gd(struct spi_nor *nor)
{
	return nor->params->priv;
}

static inline struct gd_nor *mtd_to_gd(struct mtd_info *mtd)
{
	return nor_to_gd(mtd_to_spi_nor(mtd));
}

static inline struct gd_range gd_whole_chip(const struct gd_nor *gd)
{
	return (struct gd_range){ 0, gd->part.size };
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

/* Whether what an array address means depends on the address mode or on EAR. */
static inline bool gd_addr_needs_state(const struct gd_nor *gd)
{
	return gd->addr.method == GD_ADDR_MODE || gd->addr.method == GD_ADDR_EAR;
}

/* For a command that we can do without. */
static inline int gd_unless_refused(int ret)
{
	return ret == -EOPNOTSUPP ? 0 : ret;
}

/* request.c */
int gd_make_ready(struct gd_nor *gd);
bool gd_reads_have_paused(const struct gd_nor *gd);
int gd_open_to_read(struct gd_nor *gd, bool paused);
int gd_close_read(struct gd_nor *gd, int ret);
int gd_begin_after(struct gd_nor *gd, struct gd_range to_lock);
int gd_begin(struct gd_nor *gd);
int gd_begin_with_status(struct gd_nor *gd);
int gd_begin_to_lock(struct gd_nor *gd, struct gd_range range);
int gd_end(struct gd_nor *gd, int ret);
int gd_get(struct gd_nor *gd);
int gd_put(struct gd_nor *gd, int ret);

/* access.c */
void gd_report_failure(struct gd_nor *gd, enum spi_nor_access type, u32 addr, int error);
int gd_erase_at(struct gd_nor *gd, u8 opcode, u32 addr);
int gd_clear_old_error(struct gd_nor *gd, enum spi_nor_access type, u32 addr);
int gd_begin_to_change(struct gd_nor *gd, struct gd_range range);
int gd_access_begin(struct spi_nor *nor, enum spi_nor_access type, u32 addr, u32 len);
int gd_access_prepare(struct spi_nor *nor, enum spi_nor_access type, u32 addr, size_t *len);
int gd_access_end(struct spi_nor *nor, enum spi_nor_access type, int ret);

/* sysfs.c */

/* The parts that have a file. */
enum gd_needs {
	GD_ANY_PART, GD_NEEDS_CMP, GD_NEEDS_ADP, GD_NEEDS_DRIVE, GD_NEEDS_BOOT_LOCK,
	GD_NEEDS_31H, GD_NEEDS_EAR, GD_NEEDS_30H,
};

/**
 * struct gd_attribute - a file in gigadevice/
 * @dev_attr:	the file
 * @show:	runs with nor->lock held and a fresh status, unless the file is @cached
 * @store:	likewise, and after the running writes and erases if the file @locks
 * @cached:	@show does not need the chip
 * @locks:	@store may lock bytes
 * @needs:	an enum gd_needs
 */
struct gd_attribute {
	struct device_attribute dev_attr;
	int (*show)(struct gd_nor *gd, char *buf);
	int (*store)(struct gd_nor *gd, const char *buf);
	bool cached, locks;
	u8 needs;
};

#define GD_ATTR(_name, _mode, _store, ...)				\
	static struct gd_attribute gd_attr_##_name = {			\
		.dev_attr = __ATTR(_name, _mode, gd_attr_show, _store),	\
		__VA_ARGS__						\
	}

#define GD_ATTR_RO(_name, ...)	GD_ATTR(_name, 0444, NULL, .show = _name##_show, __VA_ARGS__)

#define GD_SYSFS_GROUP	"gigadevice"

ssize_t gd_attr_show(struct device *dev, struct device_attribute *dev_attr, char *buf);
ssize_t gd_lock_range_store(struct device *dev, struct device_attribute *dev_attr,
			    const char *buf, size_t count);
int gd_sysfs_init(struct gd_nor *gd);

/* system.c */
void gd_shutdown(struct spi_nor *nor);
int gd_system_init(struct gd_nor *gd);

/* setup.c */
int gd_quad_enable(struct spi_nor *nor);
struct gd_nor *gd_set_up(struct spi_nor *nor);

#include "extras.h"

#endif
