# SPDX-License-Identifier: GPL-2.0

ccflags-y += -I$(srctree)/drivers/mtd/spi-nor -I$(srctree)/drivers/spi

obj-$(CONFIG_MTD_SPI_NOR_GD_KUNIT_TEST) += gd-tests.o

gd-tests-y += rig.o
gd-tests-y += logic.o
gd-tests-y += simulator.o
gd-tests-y += data.o
gd-tests-y += otp.o
gd-tests-y += lock.o
gd-tests-y += boot.o
gd-tests-y += siblings.o
gd-tests-y += faults.o
gd-tests-y += power.o
gd-tests-y += speed.o
gd-tests-y += stress.o
