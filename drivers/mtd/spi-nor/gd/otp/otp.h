/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The one-time programmable memory (OTP) and the unique ID.
 *
 * A chip has up to three small OTP regions beside its array, which the datasheets call
 * security registers. Despite the name OTP, a region can be erased and written again, until
 * its lock bit in the status registers is set. That bit can never be cleared.
 *
 * An "offset" here counts through the regions without gaps, as MTD's offsets do. For
 * example, GD25LQ128D has regions of 1024 bytes at the chip addresses 0x1000, 0x2000 and
 * 0x3000, and their offsets are 0, 0x400 and 0x800.
 */
#ifndef __SPI_NOR_GD_OTP_H
#define __SPI_NOR_GD_OTP_H

#include "../core-api.h"

/* The longest unique ID, in bytes. */
#define GD_UID_LEN	16

struct gd_nor;

/**
 * struct gd_otp - the OTP and the unique ID of one flash
 * @org:		the regions, as the core is told of them. It has none if the driver
 *			offers no OTP.
 * @size:		the size of all those regions together, in bytes
 * @read_max:		the longest read of OTP that this controller gets right
 * @naddr:		the number of address bytes in an OTP command; set by gd_security_open()
 * @size_is_proven:	the two halves of a region have been seen to differ, so the regions have
 *			their full size; see gd_security_check_size()
 * @uid_len:		the length of the unique ID, or 0 if the driver offers none
 * @uid:		the unique ID, as it was read at probe
 * @core_info:		the core's _get_user_prot_info method, which our wrapper calls
 * @core_write:		likewise, the core's _write_user_prot_reg
 * @core_erase:		likewise, the core's _erase_user_prot_reg
 */
struct gd_otp {
	struct spi_nor_otp_organization org;
	u32 size;
	u32 read_max;
	u8 naddr;
	bool size_is_proven;
	u8 uid_len;
	u8 uid[GD_UID_LEN];

	/* The core's MTD methods. */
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
