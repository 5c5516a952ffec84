# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The start of the prompt on a QEMU board.

# driver NAME [PARAMETER=VALUE]...: loads /NAME.ko in place of the present spi-nor.
driver() {
	[[ ! -d /sys/module/spi_nor ]] || rmmod spi_nor
	insmod "/$1.ko" "${@:2}"
}

driver ours
GD=$(echo /sys/bus/spi/devices/*/gigadevice)
export GD
cd /root || return
PS1="board# "
cat <<END
The simulated flash is /dev/mtd0. Try "gdnor info" or the mtd-utils; \$GD holds
the driver's files. "driver stock" swaps in the stock driver, and "driver ours"
this one. "reboot -f" resets the board and leaves the flash powered.
END
