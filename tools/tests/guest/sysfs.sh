#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The driver's files in sysfs and debugfs, and its module parameters.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

sets_each_range_on_offer() {
	local range

	board "$1"
	while read -r range; do
		put "$GD/protected_range" "$range"
		is "$GD/protected_range" "$range"
	done <<<"$(<"$GD/available_ranges")"
	is "$GD/protected_range" "$(printf '0x0 0x%x' "$SIZE")"
	put "$GD/protected_range" "0 0"
	is "$GD/protected_range" "0x0 0x0"
}

bad_values_change_nothing() {
	local value file

	board GD25Q256E
	put "$GD/protected_range" "0 65536"
	for value in "" 0 "0 4096" "0 0x10000 7" "-1 1" "0 0x100010000" "0x2000000 0x10000" "a b"; do
		fails_with "Invalid argument" put "$GD/protected_range" "$value"
	done
	for file in status_protection power_on_address_mode drive_strength; do
		fails_with "Invalid argument" put "$GD/$file" permanent
	done
	fails_with "Invalid argument" put "$GD/drive_strength" 67
	fails_with "Invalid argument" put "$PARAMETERS/gd_addressing" 3-byte
	is "$SIM/stored_status" 0x00200244
	same "$(find "$GD" -type f -perm /022)" ""
}

volatile_locks_end_with_power() {
	board "$1"
	put "$GD/change_protection" "0 $SIZE add volatile"
	# A stored change in between must not take the volatile ones along.
	flash_otp_lock -u "$MTD" 0 "$2" <<<y
	contains "$(flash_lock -i "$MTD")" ": locked"
	power_cycle
	is "$GD/protected_range" "0x0 0x0"

	put "$GD/change_protection" "0 $SIZE add volatile"
	flash_lock "$MTD"
	put "$GD/change_protection" "0 $SIZE lift volatile"
	power_cycle
	contains "$(flash_lock -i "$MTD")" ": locked"
}

status_protection() {
	board "$1" tx_width=1 rx_width=1
	is "$GD/wp_pin" enabled
	flash_lock "$MTD"
	put "$GD/status_protection" wp-pin
	put "$SIM/wp_pin" 0
	fails_with "Permission denied" put "$GD/status_protection" none
	forgive
	put "$SIM/wp_pin" 1

	put "$GD/status_protection" power-cycle
	is "$GD/status_protection" power-cycle
	fails_with "Permission denied" flash_unlock "$MTD"
	fails_with "Permission denied" put "$GD/status_protection" wp-pin
	flash_lock "$MTD"
	forgive
	power_cycle
	is "$GD/status_protection" wp-pin
	flash_unlock "$MTD"
	is "$GD/status_protection" none
}

# lock_down_that_does_not_work PART READING ERROR
lock_down_that_does_not_work() {
	local status

	board "$1" srp1="$2"
	flash_lock "$MTD"
	put "$GD/status_protection" wp-pin
	status=$(<"$SIM/status")
	fails_with "$3" put "$GD/status_protection" power-cycle
	is "$SIM/status" "$status"
	is "$GD/status_protection" wp-pin
}

block_locks() {
	local dry_run

	needs_extras
	board GD25Q128C
	[[ ! -e $GD/locked_blocks ]]
	remove_boards

	board GD25Q128C stored_status=40000
	is "$GD/locked_blocks" "0x0 0x1000000"
	flash_unlock "$MTD" $((0x100000)) 16
	is "$GD/locked_blocks" $'0x0 0x100000\n0x110000 0xef0000'
	is "$GD/protected_range" "0x110000 0xef0000"
	gdnor unprotect
	is "$GD/locked_blocks" ""

	partition env $((0x30000)) $((0x10000))
	gdnor protect --partition env
	gdnor protect --top 4K
	is "$GD/locked_blocks" $'0x30000 0x10000\n0xfff000 0x1000'
	same "$(gdnor info --json | jq -c '[.partitions[].protection]')" '["partial","full"]'
	fails_with "whole blocks" gdnor protect --bottom 100K

	partition a $((0x100000)) $((0x20000))
	partition b $((0x200000)) $((0x10000))
	for dry_run in --dry-run ""; do
		exits 0 protect --partition b --partition a $dry_run
		result '[.protected.start, .locked_blocks[].start]' \
			"[$((0x100000)),$((0x30000)),$((0x100000)),$((0x200000)),$((0xfff000))]"
	done
	is "$GD/locked_blocks" $'0x30000 0x10000\n0x100000 0x20000\n0x200000 0x10000\n0xfff000 0x1000'
	same "$(($(<"$SIM/stored_status") & 0x40000))" $((0x40000))
}

address_mode_and_drive() {
	board GD25Q256E
	is "$GD/drive_strength" 75
	put "$GD/drive_strength" 25
	put "$GD/power_on_address_mode" 4-byte
	is "$SIM/stored_status" 0x00700200
	is "$SIM/state" ready
	power_cycle
	is "$GD/power_on_address_mode" 4-byte
	! has_extras || grep -q '^ADS  *1$' "/sys/kernel/debug/spi-nor/${DEVICE##*/}/registers"
	put "$GD/power_on_address_mode" 3-byte
	[[ ! -e $GD/boot_lock ]]
}

one_way_bits_need_their_word() {
	board GM25VQ64C
	put "$GD/drive_strength" 33
	is "$SIM/status" 0x000c0000
	fails_with "not supported" put "$GD/status_protection" power-cycle
	fails_with "Invalid argument" put "$GD/protected_side" bottom
	fails_with "Invalid argument" put "$GD/boot_lock_size" sector
	fails_with "Invalid argument" flash_lock "$MTD" 0 16

	put "$GD/boot_lock" 1
	fails_with "Invalid argument" put "$GD/boot_lock" 0x1
	is "$GD/protected_range" "0x7f0000 0x10000"
	fails_with "busy" put "$GD/protected_side" bottom-irreversibly
	is "$SIM/stored_status" 0x00000040
	put "$GD/boot_lock" 0

	put "$GD/protected_side" bottom-irreversibly
	is "$SIM/stored_status" 0x08000000
	put "$GD/boot_lock_size" sector-irreversibly
	put "$GD/boot_lock" 1
	power_cycle
	is "$GD/protected_range" "0x0 0x1000"
	fails_with "Invalid argument" put "$GD/protected_side" top
}

# one_line_data_is_the_array ADDRESSING: across the 16 MiB boundary, beside dead quad lines.
one_line_data_is_the_array() {
	put "$PARAMETERS/gd_addressing" "$1"
	board GD25Q256E two_wires=1
	random_file data 1000
	dd if=data of="$CELLS/array" oflag=seek_bytes seek=$((0xffff00 - 3)) conv=notrunc status=none
	dd if="$GD/one_line_data" iflag=skip_bytes,fullblock skip=$((0xffff00 - 3)) bs=1000 count=1 status=none |
		cmp - data
	same "$(dd if="$GD/one_line_data" iflag=skip_bytes skip=$((SIZE - 5)) status=none | wc -c)" 5
	same "$(stat -c %a "$GD/one_line_data")" 400
}

lift_is_a_hole_and_never_stored() {
	local order

	board GD25LQ128D stored_status=2ac
	for order in "lift persistent" "lift volatile none" lift; do
		fails_with "Invalid argument" put "$GD/change_protection" "0x80000 0x80000 $order"
	done

	put "$GD/change_protection" "0x80000 0x80000 lift volatile"
	is "$SIM/protection" "0x0 0x80000"
	put "$GD/change_protection" "0x80000 0x80000 add volatile"
	is "$SIM/status" 0x000002ac
	is "$SIM/status_writes" 0
}

each_part sets_each_range_on_offer
check bad_values_change_nothing
check volatile_locks_end_with_power GD25LE40C 512
check volatile_locks_end_with_power GD25Q256E 2048
check volatile_locks_end_with_power GM25VQ64C 512
check status_protection GD25VQ20C
check status_protection GD25Q256E
check status_protection GD25Q128E
for part in GD25LE40C GD25Q256E; do
	check lock_down_that_does_not_work "$part" dropped "Input/output error"
	check lock_down_that_does_not_work "$part" inert "not supported"
done
check block_locks
check address_mode_and_drive
check one_way_bits_need_their_word
for addressing in opcodes mode ear; do
	check one_line_data_is_the_array "$addressing"
done
check lift_is_a_hole_and_never_stored
finish
