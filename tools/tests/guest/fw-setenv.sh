#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# libubootenv's fw_setenv, which unlocks, writes and locks, and ignores errors from the locks.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

# environment PLACE COPIES SECTOR: writes the configuration for copies that follow each other.
environment() {
	local start=$1 copy

	[[ $start != top ]] || start=$((SIZE - $2 * $3))
	for ((copy = 0; copy < $2; copy++)); do
		printf '%s 0x%x 0x%x 0x%x\n' "$MTD" $((start + copy * $3)) "$3" "$3"
	done >config
	echo "bootdelay=3" >defaults
}

save_four_times() {
	local value

	for value in 1 2 3 4; do
		set_env serial "$value"
	done
}

# use_sectors SIZE: a kernel without MTD_SPI_NOR_USE_4K_SECTORS has sectors of 64 KiB.
use_sectors() {
	[[ $1 == 4096 ]] || ! has_extras || use_driver 64k
}

# on_a_free_chip PART PLACE COPIES SECTOR: U-Boot has to be able to save there afterwards.
on_a_free_chip() {
	use_sectors "$4"
	board "$1" tx_width=1 rx_width=1 wp_pin=0
	environment "${@:2}"
	save_four_times
	is "$SIM/protection" "0x0 0x0"
	is "$SIM/status_writes" 0
}

# in_a_protected_range PART BYTES PLACE COPIES SECTOR: the bottom BYTES are protected.
in_a_protected_range() {
	use_sectors "$5"
	board "$1"
	gdnor protect --bottom "$2" --srp0
	cat "$SIM"/{status,stored_status} >before
	environment "${@:3}"
	save_four_times
	cat "$SIM"/{status,stored_status} | diff before -
	is "$GD/guarded_ranges" ""
}

# As an i.MX8MP module has it: each copy takes 16 sectors.
copies_of_many_sectors() {
	board GD25Q128E
	printf "$MTD %s 0x10000 0x1000\n" 0xfe0000 0xff0000 >config
	echo "bootdelay=3" >defaults
	save_four_times
	is "$SIM/protection" "0x0 0x0"
	is "$SIM/stored_protection" "0x0 0x0"
}

# A user's own lock does not follow an unlock in the same process.
lock_after_another_programs_unlock() {
	board GD25LQ128D
	flash_unlock "$MTD" $((SIZE - 4096)) 1
	flash_lock "$MTD" $((SIZE - 4096)) 1
	is "$SIM/stored_protection" "0xfff000 0x1000"
}

# Its unlock, erase, write and lock each wait for one block of 300 ms.
beside_a_long_erase() {
	local eraser start

	needs_extras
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

for copies in 1 2; do
	for sector in 4096 65536; do
		for place in 0 top; do
			for part in GD25LE40C GD25LQ128D GD25Q128E GD25Q256E GM25VQ64C; do
				check on_a_free_chip "$part" "$place" "$copies" "$sector"
			done
		done
		# At the outer end, in the middle and at the inner end.
		for place in 0 $((0x10000)) $((0x40000 - copies * sector)); do
			for part in GD25LE40C GD25Q128E GD25Q256E; do
				check in_a_protected_range "$part" 256K "$place" "$copies" "$sector"
			done
		done
	done
done
check copies_of_many_sectors
check lock_after_another_programs_unlock
check beside_a_long_erase
check holes_are_shown
check boot_loaders_volatile_lock_gets_stored
finish
