/* SPDX-License-Identifier: GPL-2.0 */
/* The security registers and the unique ID. An offset counts through the registers, as MTD's do. */
#ifndef __SPI_NOR_GD_OTP_H
#define __SPI_NOR_GD_OTP_H

#include <linux/mtd/mtd.h>

#define GD_UID_LEN	16

struct gd_nor;

struct gd_security {
	u32 size;		/* of all registers; 0 if they are not on offer */
	u32 read_max;		/* the longest read of them that the controller gets right */
	u8 naddr;		/* the address bytes, after gd_security_open() */
	bool size_is_proven;	/* the halves of a region have been seen to differ */
	u8 uid_len;		/* 0 if it is not on offer */
	u8 uid[GD_UID_LEN];
};

/* security.c */
int gd_security_open(struct gd_nor *gd);
int gd_security_close(struct gd_nor *gd, int ret);
int gd_security_read(struct gd_nor *gd, u32 offset, u32 len, u8 *buf);
int gd_security_write(struct gd_nor *gd, u32 offset, u32 len, const u8 *buf);
int gd_security_erase(struct gd_nor *gd, u32 offset);
int gd_security_probe(struct gd_nor *gd);

/* uid.c, nvmem.c, mtd.c */
int gd_uid_probe(struct gd_nor *gd);
bool gd_mtd_is_registering(struct mtd_info *mtd);
void gd_nvmem_add(struct gd_nor *gd);
void gd_otp_init(struct gd_nor *gd);

#endif
