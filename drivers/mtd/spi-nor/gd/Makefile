# SPDX-License-Identifier: GPL-2.0
# spi-nor's own Makefile includes this one. The objects are linked into spi-nor itself,
# because they use the core's private interface.
#
# A file may call only the files that are listed before it, and the functions
# that extras.h declares.

gd-y += gd/range.o
gd-y += gd/options.o
gd-y += gd/parts/table.o
gd-y += gd/parts/identify.o
gd-y += gd/parts/bp.o
gd-y += gd/chip/bus.o
gd-y += gd/chip/wait.o
gd-y += gd/chip/regs.o
gd-y += gd/chip/addr.o
gd-y += gd/chip/job.o
gd-y += gd/chip/change.o
gd-y += gd/chip/status.o
gd-y += gd/chip/state.o
gd-$(CONFIG_PM) += gd/chip/sleep.o
gd-y += gd/chip/trial.o
gd-y += gd/chip/modes.o
gd-y += gd/protect/srp.o
gd-y += gd/protect/protect.o
gd-y += gd/protect/reboot.o
gd-y += gd/request.o
gd-y += gd/access.o
gd-y += gd/protect/ops.o
gd-y += gd/otp/security.o
gd-y += gd/otp/uid.o
gd-y += gd/otp/nvmem.o
gd-y += gd/otp/ops.o
gd-y += gd/sysfs.o
gd-y += gd/system.o
gd-y += gd/setup.o
gd-y += gd/fixups.o

ifeq ($(CONFIG_MTD_SPI_NOR_GD_EXTRAS),y)
include $(src)/gd/extras/Makefile
else
gd-y += gd/protect/one-range.o
gd-y += gd/no-extras.o
endif

spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += $(gd-y)

# Optimise for size. This code mostly waits for the flash, so faster code would gain nothing.
$(foreach object,$(gd-y),$(eval CFLAGS_$(object) += -Os))
