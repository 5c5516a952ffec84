# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The start of the prompt on a QEMU board.

# shellcheck source=../guest/driver.sh
. "$TOP/tools/guest/driver.sh"

driver() {
	load_driver "$@"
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
