#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# reboot.sh COMMAND...: ends the kernel while chips are erasing or asleep. The
# simulator then logs the state that the next boot would find each one in.

set -e
# shellcheck source=../../guest/board.sh
. "$TOP/tools/guest/board.sh"

dmesg -n 7
for method in opcodes mode ear; do
	echo "$method" >/sys/module/spi_nor/parameters/gd_addressing
	BOARD_NAME=$method board GD25Q256E
	mtd_debug erase "$MTD" $((0x1000000)) $((0x100000)) >/dev/null &
	erasing=$SIM
done
[[ ${EXTRAS:-y} == n ]] || echo idle >/sys/module/spi_nor/parameters/gd_deep_power_down
BOARD_NAME=asleep board GM25VQ64C
sleep 0.5
[[ ${EXTRAS:-y} == n || $(<"$SIM/state") == deep-power-down ]]
[[ $(<"$erasing/state") != ready ]]
exec "$@"
