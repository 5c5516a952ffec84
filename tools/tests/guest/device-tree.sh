#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The two flashes of guest/arm.dts. Both are unbound at the end, so that the
# other tests find only their own.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

DRIVER=/sys/bus/spi/drivers/spi-nor

# Sets MTD and DEVICE from the name of an MTD.
find_mtd() {
	MTD=$(node_of "$1")
	DEVICE=$(realpath "/sys/class/mtd/${MTD##*/}")
	DEVICE=${DEVICE%/mtd/mtd*}
}

# At 133 MHz stock's 1-4-4 is too fast.
partitions_and_properties() {
	find_mtd firmware
	is "$DEVICE/gigadevice/read_mode" 1-1-4
	random_file image 70000
	flashcp image "$MTD"
	holds image /sys/kernel/debug/gd-sim/spi-sim/array $((0x100000))
	holds image "$MTD"

	gdnor protect --partition u-boot --srp0
	is "$DEVICE/gigadevice/protected_range" "0x0 0x100000"
	flash_lock "$MTD" 0 256
	is "$DEVICE/gigadevice/protected_range" "0x0 0x200000"
	is "$DEVICE/gigadevice/status_protection" none
}

nvmem_cell_in_otp() {
	find_mtd firmware
	printf '\x02\x11\x22\x33\x44\x55' >mac
	gdnor otp mac --region 1 --offset 16 --lock --yes
	cmp mac "$DEVICE"/user-otp*/cells/mac*
	is /sys/kernel/debug/gd-sim/spi-sim/log ""
}

qemus_own_flash_is_left_alone() {
	find_mtd qemu
	is "$DEVICE/spi-nor/partname" gd25q64
	is "/sys/class/mtd/${MTD##*/}/size" 8388608
	[[ ! -e $DEVICE/gigadevice ]]
	random_file image 70000
	flashcp image "$MTD"
	holds image "$MTD"
	fails_with "not supported" flash_otp_info -u "$MTD"
}

check partitions_and_properties
check nvmem_cell_in_otp
check qemus_own_flash_is_left_alone
for device in "$DRIVER"/spi*; do
	put "$DRIVER/unbind" "${device##*/}"
done
finish
