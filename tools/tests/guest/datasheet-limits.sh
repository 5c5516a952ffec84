#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What the driver does and logs at the limits of the datasheets.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

# The core allows 40 s for each 2 MiB, and GD25Q256E's datasheet 400 s in all.
slow_chip_erase_is_waited_for() {
	board GD25Q256E timing=slowest time_percent=155
	printf x >"$MTD"
	mtd_debug erase "$MTD" 0 "$SIZE"
	same "$(od -An -tx1 -N 1 "$CELLS/array")" " ff"
}

# That chip garbles every command at this clock, so GD25Q256E stands in for one with a margin.
clock_beyond_dc() {
	local sfdp

	detached_board GD25Q128E
	sfdp=$(head -c 512 "$SIM/sfdp")
	remove_boards
	dmesg -C
	board GD25Q256E jedec_id=c84018 sfdp="$sfdp" clock_hz="$1" tx_width=1 rx_width=1
	is "$GD/part" GD25Q128E
	same "$(dmesg | grep -c "rated for 104 MHz with DC = 0")" "$2"
}

dc_allows_133_mhz() {
	dmesg -C
	board GD25Q128E stored_status=10000 clock_hz=133000000
	same "$(dmesg | grep -c "rated for")" 0
}

# Without "m25p,fast-read" the core picks 03h, which the hotter grades limit to 60 MHz.
plain_read_keeps_to_the_hottest_grade() {
	local mhz

	for mhz in 60:03 61:0b; do
		board "$1" flash_node=/bare/flash tx_width=1 rx_width=1 clock_hz="${mhz%:*}000000"
		contains "$(grep -A 1 ' read' "/sys/kernel/debug/spi-nor/${DEVICE##*/}/params")" \
			"0x${mhz#*:}"
		remove_boards
	done
}

hot_chip_reads_true() {
	board GD25Q16C flash_node=/bare/flash tx_width=1 rx_width=1 hot=1
	random_file image 5000
	flashcp image "$MTD"
	holds image "$MTD"
}

check slow_chip_erase_is_waited_for
check clock_beyond_dc 104000000 0
check clock_beyond_dc 105000000 1
check dc_allows_133_mhz
for part in GD25Q16C GD25Q64C GD25Q127C; do
	check plain_read_keeps_to_the_hottest_grade "$part"
done
check hot_chip_reads_true
finish
