# SPDX-License-Identifier: GPL-2.0
# Included by the base's Makefile. A file may call only the base and the files that are
# listed before it.

gd-y += gd/extras/options.o
gd-y += gd/extras/set.o
gd-y += gd/extras/times.o
gd-y += gd/extras/plan.o
gd-y += gd/extras/wake.o
gd-y += gd/extras/locks.o
gd-y += gd/extras/holes.o
gd-y += gd/extras/blocks.o
gd-$(CONFIG_PM) += gd/extras/power.o
gd-y += gd/extras/suspend.o
gd-y += gd/extras/poll.o
gd-y += gd/extras/sharing.o
gd-y += gd/extras/read.o
gd-y += gd/extras/verify.o
gd-y += gd/extras/write.o
gd-y += gd/extras/erase.o
gd-$(CONFIG_DEBUG_FS) += gd/extras/debugfs.o
gd-y += gd/extras/init.o
