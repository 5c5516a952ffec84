#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# libubootenv's fw_setenv, which unlocks, writes and locks, and ignores errors from the locks.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

# inside_a_protected_area PART OFFSET
inside_a_protected_area() {
	local stored

	board "$1"
	gdnor protect --bottom 1M
	stored=$(<"$SIM/stored_status")
	env_config "$MTD" "$2" $((0x2000))
	set_env serial 1
	set_env serial 2
	is "$SIM/stored_status" "$stored"
	is "$GD/protected_range" "0x0 0x100000"
	is "$GD/guarded_ranges" ""
}

grounded_wp() {
	local size=$((0x10000))

	board "$1" wp_pin=0 tx_width=1 rx_width=1
	[[ ${EXPECTED[$1,codes]} == 32 ]] || size=$((0x2000))
	env_config "$MTD" $((SIZE - size)) "$size"
	set_env serial 1
	logged "protecting without SRP0"
	power_cycle
	set_env serial 2
	is "$GD/status_protection" none
	forgive_refusals 2
}

# Its unlock, erase, write and lock each wait for one block of 300 ms.
beside_a_long_erase() {
	local eraser start

	board GD25LQ128D
	partition firmware $((0x400000)) $((0xc00000))
	flash_erase -q "$PARTITION" 0 0 &
	eraser=$!
	sleep 1

	partition env $((0x30000)) $((0x1000))
	env_config "$PARTITION" 0 $((0x1000))
	start=${EPOCHREALTIME/./}
	set_env serial 1
	# Read, unlock, erase, write, lock and read. Each may wait for two blocks of 0.3 s.
	((${EPOCHREALTIME/./} - start < 6 * 2 * 300000))
	wait "$eraser"
}

holes_are_shown() {
	board GD25Q128E
	partition env $((0x30000)) $((0x10000))
	gdnor protect --bottom 1M
	flash_unlock "$PARTITION"
	is "$GD/protected_range" "0x0 0x8000"
	is "$GD/guarded_ranges" $'0x8000 0x28000\n0x40000 0xc0000'
	same "$(gdnor info --json | jq -c '[.guarded[].start, .partitions[].protection]')" \
		'[32768,262144,"partial","none"]'
	contains "$(gdnor info)" "only the driver guards"

	gdnor protect --partition env
	is "$GD/protected_range" "0x0 0x100000"
	is "$GD/guarded_ranges" ""
}

boot_loaders_volatile_lock_gets_stored() {
	board GD25LQ128D stored_status=200 status=2ac
	is "$SIM/status_writes" 0
	contains "$(gdnor protect --bottom 1M)" persistent
	power_cycle
	is "$GD/protected_range" "0x0 0x100000"
}

for part in GD25LQ128D GD25Q256E GD25Q128E; do
	check inside_a_protected_area "$part" $((0x30000))
	check inside_a_protected_area "$part" $((0xfe000))
done
each_part grounded_wp
check beside_a_long_erase
check holes_are_shown
check boot_loaders_volatile_lock_gets_stored
finish
