# SPDX-License-Identifier: GPL-2.0
# spi-nor's own Makefile includes this one. The objects are linked into spi-nor itself,
# because they use the core's private interface.
#
# A file may call only the files that are listed before it, and those functions
# of the extras that gd.h declares.

gd-y += gd/range.o
gd-y += gd/parts/table.o
gd-y += gd/parts/identify.o
gd-y += gd/parts/bp.o
gd-y += gd/locks.o
gd-y += gd/options.o
gd-y += gd/bus.o
gd-y += gd/job.o
gd-y += gd/status.o
gd-y += gd/addr.o
gd-y += gd/request.o
gd-y += gd/access.o
gd-y += gd/protect.o
gd-y += gd/otp.o
gd-y += gd/uid.o
gd-y += gd/sysfs.o
gd-y += gd/system.o
gd-y += gd/setup.o
gd-y += gd/fixups.o

ifeq ($(CONFIG_MTD_SPI_NOR_GD_EXTRAS),y)
include $(src)/gd/extras/Makefile
endif

spi-nor-$(CONFIG_MTD_SPI_NOR_GD) += $(gd-y)

# Optimise for size. This code mostly waits for the flash, so faster code would gain nothing.
$(foreach object,$(gd-y),$(eval CFLAGS_$(object) += -Os))
