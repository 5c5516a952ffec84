# SPDX-License-Identifier: GPL-2.0
# The extras, which the Makefile one directory up includes. A file may call
# the base, and the files that are listed before it.

gd-y += gd/extras/wake.o
gd-$(CONFIG_PM) += gd/extras/power.o
gd-y += gd/extras/blocks.o
gd-y += gd/extras/suspend.o
gd-y += gd/extras/verify.o
gd-$(CONFIG_DEBUG_FS) += gd/extras/debugfs.o
gd-y += gd/extras/init.o
