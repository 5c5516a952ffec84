# SPDX-License-Identifier: GPL-2.0

obj-$(CONFIG_SPI_GD_SIM) += gd-sim.o

gd-sim-y += models.o
gd-sim-y += protection.o
gd-sim-y += sfdp.o
gd-sim-y += wire.o
gd-sim-y += chip.o
gd-sim-y += states.o
gd-sim-y += cells.o
gd-sim-y += commands.o
gd-sim-y += decode.o
gd-sim-y += controller.o
gd-sim-y += debugfs.o
gd-sim-y += configfs.o
