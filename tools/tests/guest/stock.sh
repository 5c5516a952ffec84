#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The extension beside a stock spi-nor.ko, and under other kernel options.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

# Prints what a user can tell about the flash.
describe() {
	[[ $MTD ]] || { echo "no probe" && return; }
	cat "$DEVICE"/spi-nor/{partname,jedec_id} "/sys/class/mtd/${MTD##*/}"/{size,erasesize}
	cat "$DEVICE/spi-nor/manufacturer" 2>/dev/null || echo "no manufacturer"
}

# Prints all that the chip saw of a probe, some work and an unbind.
exercise() {
	board "$@" op_cost_ns=50000
	describe
	if [[ $MTD ]]; then
		[[ ! -e $GD ]]
		flashcp image "$MTD"
		flash_lock "$MTD" 2>&1 || true
		flash_unlock "$MTD" 2>&1 || true
		flash_otp_info -u "$MTD" 2>&1 || true
	fi
	put "$SIM/live" 0
	cat "$SIM"/{traffic,stored_status}
	remove_boards
}

same_traffic() {
	random_file image 5000
	exercise "$@" >ours
	use_driver stock
	exercise "$@" >stock
	diff ours stock
}

same_traffic_with_dump() {
	need_shared sfdp
	same_traffic "$1" long_wrsr=works jedec_id="$2" sfdp="$(<"$SHARED/sfdp/$2.hex")"
	same "$(head -n 2 ours | tail -n 1 | cut -c 1-6)" "$2"
}

# The probe stops at a different point, so only the outcome compares.
still_unknown() {
	board "$1"
	same "$MTD" ""
	is "$SIM/status_writes" 0
	use_driver stock
	board "$1"
	same "$MTD" ""
	forgive
}

keeps_its_names() {
	board "$1"
	describe >ours
	use_driver stock
	board "$1" tx_width=1 rx_width=1
	describe | diff ours -
	forgive
}

real_gd25q256_sfdp() {
	need_shared sfdp
	board GD25Q256D sfdp="$(<"$SHARED/sfdp/c84019.hex")"
	is "$GD/read_mode" 1-4-4
	flash_lock "$MTD"
	is "$GD/protected_range" "0x0 0x2000000"
}

# GD25LE40C's table 1a: CMP with BP0 protects the lower 7/8.
protection_at_boot() {
	[[ $1 == default ]] || use_driver "$1"
	board GD25LE40C stored_status=4084
	is "$GD/protected_range" "$2"
}

erase_suspend_defaults() {
	is "$PARAMETERS/gd_erase_suspend" Y
	use_driver legacy
	is "$PARAMETERS/gd_erase_suspend" N
}

check same_traffic GD25Q256C
check same_traffic GD25LQ128E
check same_traffic GD25LQ128D jedec_id=ef4018
check same_traffic GD25LD40 jedec_id=5e4013
check same_traffic_with_dump GD25LQ128D c84016
check same_traffic_with_dump GD25Q256D c86019
for part in GD25LD40 GD25LD20 GD25LD10 GD25LD05 GD25VQ21B; do
	check still_unknown "$part"
done
for part in GD25LQ128D GD25Q256E GM25VQ64C; do
	check keeps_its_names "$part"
done
check real_gd25q256_sfdp
check protection_at_boot default "0x0 0x70000"
check protection_at_boot 64k "0x0 0x70000"
check protection_at_boot legacy "0x0 0x0"
check erase_suspend_defaults
finish
