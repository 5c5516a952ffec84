/* SPDX-License-Identifier: GPL-2.0 */
/* The security registers and the unique ID. An offset counts through the registers, as MTD's do. */
#ifndef __SPI_NOR_GD_OTP_H
#define __SPI_NOR_GD_OTP_H

#include "../core-api.h"

#define GD_UID_LEN	16

struct gd_nor;

struct gd_otp {
	struct spi_nor_otp_organization org;	/* no regions if they are not on offer */
	u32 size;		/* of all regions on offer */
	u32 read_max;		/* the longest read of them that the controller gets right */
	u8 naddr;		/* the address bytes, after gd_security_open() */
	bool size_is_proven;	/* the halves of a region have been seen to differ */
	u8 uid_len;		/* 0 if it is not on offer */
	u8 uid[GD_UID_LEN];

	/* The core's MTD methods, which ours call. */
	int (*core_info)(struct mtd_info *mtd, size_t len, size_t *retlen, struct otp_info *info);
	int (*core_write)(struct mtd_info *mtd, loff_t to, size_t len, size_t *retlen,
			  const u8 *buf);
	int (*core_erase)(struct mtd_info *mtd, loff_t from, size_t len);
};

/* security.c */
int gd_security_open(struct gd_nor *gd);
int gd_security_close(struct gd_nor *gd, int ret);
int gd_security_read(struct gd_nor *gd, u32 offset, u32 len, u8 *buf);
int gd_security_compare(struct gd_nor *gd, u32 offset, u32 len, const u8 *buf, bool exact);
int gd_security_write(struct gd_nor *gd, u32 offset, u32 len, const u8 *buf);
int gd_security_erase(struct gd_nor *gd, u32 offset);
int gd_security_probe(struct gd_nor *gd);

/* uid.c */
int gd_uid_probe(struct gd_nor *gd);

/* nvmem.c */
bool gd_mtd_is_registering(struct mtd_info *mtd);
void gd_nvmem_add(struct gd_nor *gd);

/* ops.c */
int gd_otp_read(struct spi_nor *nor, loff_t offset, size_t len, u8 *buf);
int gd_otp_write(struct spi_nor *nor, loff_t offset, size_t len, const u8 *buf);
int gd_otp_erase(struct spi_nor *nor, loff_t offset);
int gd_otp_lock(struct spi_nor *nor, unsigned int region);
int gd_otp_is_locked(struct spi_nor *nor, unsigned int region);
void gd_otp_probe(struct gd_nor *gd);
void gd_otp_init_mtd(struct gd_nor *gd);

#endif
