/* SPDX-License-Identifier: GPL-2.0 */
/* The user's files in sysfs and debugfs. They have no state of their own. */
#ifndef __SPI_NOR_GD_USER_H
#define __SPI_NOR_GD_USER_H

struct gd_nor;
struct seq_file;
struct spi_nor;

int gd_sysfs_init(struct gd_nor *gd);
int gd_show_registers(struct spi_nor *nor, struct seq_file *s);

#endif
