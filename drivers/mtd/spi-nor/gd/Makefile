# SPDX-License-Identifier: GPL-2.0
# Included by spi-nor's own Makefile. Each file calls only those above it.

spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/parts.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/identify.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/range.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/set.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/intent.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/plan.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/poll.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/options.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/core-api.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/bus.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/recover.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/regs.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/addr.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/suspend.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/job.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/status.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/blocks.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/chip.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/srp.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/protect.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/request.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/lock.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/read.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/verify.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/write.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/erase.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/security.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/nvmem.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/otp.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/pm.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/sysfs.o
ifdef CONFIG_DEBUG_FS
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/debugfs.o
endif
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/trial.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/modes.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/probe.o

# This code spends its time waiting for the flash, so speed buys it nothing.
$(foreach object,$(filter gd/%,$(spi-nor-y)),$(eval CFLAGS_$(object) += -Os))
