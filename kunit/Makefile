# SPDX-License-Identifier: GPL-2.0

ccflags-y += -I$(srctree)/drivers/mtd/spi-nor -I$(srctree)/drivers/spi

obj-$(CONFIG_MTD_SPI_NOR_GD_KUNIT_TEST) += gd-tests.o
obj-$(CONFIG_MTD_SPI_NOR_GD_KUNIT_TEST) += gd-concat.o
ifdef CONFIG_OF
obj-$(CONFIG_MTD_SPI_NOR_GD_KUNIT_TEST) += gd-consumer.o
endif

gd-tests-y += rig.o
gd-tests-y += background.o
gd-tests-y += logic.o
gd-tests-y += simulator.o
gd-tests-y += data.o
gd-tests-y += otp.o
gd-tests-y += lock.o
gd-tests-y += holes.o
gd-tests-y += stored-bits.o
gd-tests-y += boot.o
gd-tests-y += controllers.o
gd-tests-y += datasheet-gaps.o
gd-tests-y += shared-ids.o
gd-tests-y += faults.o
gd-tests-y += failing-chips.o
gd-tests-y += supply-dips.o
gd-tests-y += shutdown.o
gd-tests-y += power-cuts.o
gd-tests-y += speed.o
gd-tests-y += stress.o

gd-tests-$(CONFIG_MTD_SPI_NOR_GD_EXTRAS) += block-locks.o
gd-tests-$(CONFIG_MTD_SPI_NOR_GD_EXTRAS) += verify.o
gd-tests-$(CONFIG_MTD_SPI_NOR_GD_EXTRAS) += sharing.o
