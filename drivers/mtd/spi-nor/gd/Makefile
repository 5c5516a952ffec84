# SPDX-License-Identifier: GPL-2.0
# Included by spi-nor's own Makefile. Each file calls only those above it.

gd-y += gd/range.o
gd-y += gd/options.o
gd-y += gd/parts/table.o
gd-y += gd/parts/identify.o
gd-y += gd/parts/bp.o
gd-y += gd/parts/erase.o
gd-y += gd/core-api.o
gd-y += gd/chip/bus.o
gd-y += gd/chip/poll.o
gd-y += gd/chip/wake.o
gd-y += gd/chip/regs.o
gd-y += gd/chip/addr.o
gd-y += gd/chip/suspend.o
gd-y += gd/chip/job.o
gd-y += gd/chip/change.o
gd-y += gd/chip/status.o
gd-y += gd/chip/state.o
gd-y += gd/protect/holes.o
gd-y += gd/protect/blocks.o
gd-y += gd/protect/srp.o
gd-y += gd/protect/protect.o
gd-y += gd/protect/reboot.o
gd-y += gd/sharing.o
gd-y += gd/protect/mtd.o
gd-y += gd/data/read.o
gd-y += gd/data/verify.o
gd-y += gd/data/write.o
gd-y += gd/data/erase.o
gd-y += gd/data/trial.o
gd-y += gd/data/modes.o
gd-y += gd/otp/security.o
gd-y += gd/otp/uid.o
gd-y += gd/otp/nvmem.o
gd-y += gd/otp/mtd.o
gd-y += gd/user/sysfs.o
gd-$(CONFIG_DEBUG_FS) += gd/user/debugfs.o
gd-$(CONFIG_PM) += gd/pm.o
gd-y += gd/setup.o
gd-y += gd/probe.o

spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += $(gd-y)

# This code spends its time waiting for the flash, so speed buys it nothing.
$(foreach object,$(gd-y),$(eval CFLAGS_$(object) += -Os))
