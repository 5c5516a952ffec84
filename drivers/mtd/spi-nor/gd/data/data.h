/* SPDX-License-Identifier: GPL-2.0 */
/* Reading, programming and erasing the array, and choosing the commands for that. */
#ifndef __SPI_NOR_GD_DATA_H
#define __SPI_NOR_GD_DATA_H

#include <linux/ktime.h>
#include <linux/mtd/mtd.h>

#include "../range.h"

struct gd_nor;
struct spi_nor_read_command;

/* read.c */

struct gd_reads {
	size_t piece;		/* the most that a read takes before others get the bus */
	ktime_t last;		/* when the array was last read */
};

int gd_read_array(struct gd_nor *gd, u32 from, size_t len, u8 *buf);
int gd_read(struct mtd_info *mtd, loff_t from, size_t len, size_t *retlen, u_char *buf);
void gd_read_init(struct gd_nor *gd);

/* verify.c, write.c, erase.c */
int gd_verify(struct gd_nor *gd, struct gd_range range, const u8 *data, u32 *addr);
int gd_write(struct mtd_info *mtd, loff_t to, size_t len, size_t *retlen, const u_char *buf);
int gd_erase(struct mtd_info *mtd, struct erase_info *instr);

/* trial.c */

#define GD_TRIAL_LEN	32

bool gd_trial_is_supported(struct gd_nor *gd, const struct spi_nor_read_command *read);
int gd_trial_read(struct gd_nor *gd, const struct spi_nor_read_command *read, u32 addr, u8 *buf);
int gd_trial_find_sample(struct gd_nor *gd, const struct spi_nor_read_command *single, u8 *sample);
int gd_trial_compare(struct gd_nor *gd, const struct spi_nor_read_command *wide, u32 addr,
		     const u8 *sample);

/* modes.c */
int gd_modes_choose(struct gd_nor *gd);

#endif
