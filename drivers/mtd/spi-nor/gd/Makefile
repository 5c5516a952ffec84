# SPDX-License-Identifier: GPL-2.0
# Included by spi-nor's own Makefile.

spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/parts.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/range.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/plan.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/bus.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/status.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/wait.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/addr.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/recover.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/chip.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/lock.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/options.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/erase.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/data.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/otp.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/pm.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/sysfs.o
ifdef CONFIG_DEBUG_FS
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/debugfs.o
endif
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/probe.o

# This code spends its time waiting for the flash, so speed buys it nothing.
$(foreach object,$(filter gd/%,$(spi-nor-y)),$(eval CFLAGS_$(object) += -Os))
