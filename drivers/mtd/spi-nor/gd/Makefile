# SPDX-License-Identifier: GPL-2.0
# Included by spi-nor's own Makefile. Each file calls only those above it.

spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/parts/table.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/parts/identify.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/protect/codes.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/range.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/protect/holes.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/data/plan.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/chip/poll.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/options.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/core-api.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/chip/bus.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/chip/recover.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/chip/regs.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/chip/addr.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/chip/suspend.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/chip/job.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/chip/status.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/protect/blocks.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/chip/state.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/protect/srp.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/protect/protect.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/request.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/protect/mtd.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/data/read.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/data/verify.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/data/write.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/data/erase.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/otp/security.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/otp/nvmem.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/otp/mtd.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/pm.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/user/sysfs.o
ifdef CONFIG_DEBUG_FS
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/user/debugfs.o
endif
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/data/trial.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/data/modes.o
spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += gd/probe.o

# This code spends its time waiting for the flash, so speed buys it nothing.
$(foreach object,$(filter gd/%,$(spi-nor-y)),$(eval CFLAGS_$(object) += -Os))
