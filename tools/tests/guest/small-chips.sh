#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The IDs c84010 to c84013, which the extension drives for data alone.
#
# The simulator has GD25Q512. The GD25LD models stand in for the GD25D parts, which also have
# one status register and no quad reads, and the GD25LE models for the later chips with SFDP.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

# The core asks for SFDP once, which these chips ignore.
forgive_sfdp() {
	is "$CELLS/log" "5Ah: no such command"
	forgive
}

erase_size() {
	cat "/sys/class/mtd/${MTD##*/}/erasesize"
}

# works KIB ERASE_SIZE PART [FILE=VALUE]...
works() {
	board "${@:3}"
	forgive_sfdp
	same "$SIZE $(erase_size)" "$(($1 * 1024)) $2"
	[[ ! -e $GD ]]

	random_file image "$SIZE"
	flashcp image "$MTD"
	holds image "$CELLS/array"

	mtd_debug erase "$MTD" $((SIZE - $2)) "$2"
	truncate -s $((SIZE - $2)) image
	head -c "$2" /dev/zero | tr '\0' '\377' >>image
	holds image "$CELLS/array"
	holds image "$MTD"

	fails_with "not supported" flash_lock "$MTD"
	is "$SIM/status_writes" 0
}

works_without_4k_sectors() {
	use_driver 64k
	works "$@"
}

# Prints the size, the erase size, and the commands that the core has chosen and could choose.
describe() {
	board "$@"
	echo "$SIZE $(erase_size)"
	sed -n '/^size/,$p' "/sys/kernel/debug/spi-nor/${DEVICE##*/}/params"
	cat "/sys/kernel/debug/spi-nor/${DEVICE##*/}/capabilities"
	remove_boards
}

sfdp_wins() {
	has_generic_driver || skip "this kernel's stock driver does not know the ID"
	describe "$@" >ours
	use_driver stock
	describe "$@" | diff ours -
}

sfdp_gives_gd25q512s_id_its_64k_erase() {
	use_driver 64k
	board GD25LE05C jedec_id=c84010
	same "$(erase_size)" 65536
}

stock_does_not_probe() {
	use_driver stock
	board GD25Q512
	same "$MTD" ""
	forgive
}

check works 64 4096 GD25Q512
check works 64 4096 GD25Q512 tx_width=1 rx_width=1
check works_without_4k_sectors 64 32768 GD25Q512
for chip in "64 GD25LD05 c84010" "128 GD25LD10 c84011" "256 GD25LD20 c84012" "512 GD25LD40 c84013"; do
	read -r kib part id <<<"$chip"
	check works "$kib" 4096 "$part" jedec_id="$id"
	check sfdp_wins "${part/LD/LE}C" jedec_id="$id"
done
check works_without_4k_sectors 512 65536 GD25LD40 jedec_id=c84013
check sfdp_wins GD25LE40C jedec_id=c84010
check sfdp_wins GD25Q32E jedec_id=c84013 long_wrsr=works
check sfdp_gives_gd25q512s_id_its_64k_erase
check stock_does_not_probe
finish
