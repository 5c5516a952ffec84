# SPDX-License-Identifier: GPL-2.0

obj-$(CONFIG_SPI_GD_SIM) += gd-sim.o

# Each file calls only the files above it, which tools/tests/host/layers.sh checks.
#
# First the chip, which needs no kernel and is also built into QEMU.
# tools/board/build-qemu.sh takes its files from here down to the next blank line.
gd-sim-y += protection.o
gd-sim-y += protection-q.o
gd-sim-y += sfdp.o
gd-sim-y += models-q.o
gd-sim-y += models.o
gd-sim-y += wire.o
gd-sim-y += chip.o
gd-sim-y += states.o
gd-sim-y += cells.o
gd-sim-y += registers.o
gd-sim-y += commands.o
gd-sim-y += decode.o

# Then the board around the chip: its bus, its controller and its user interface.
gd-sim-y += faults.o
gd-sim-y += bus.o
gd-sim-y += habits.o
gd-sim-y += debugfs.o
gd-sim-y += board.o
gd-sim-y += controller.o
gd-sim-y += settings.o
gd-sim-y += configfs.o
