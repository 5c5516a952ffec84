#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Every part through /dev/mtdN with the stock mtd-utils.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

image_survives_a_power_cycle() {
	board "$1" fifo_size=64
	random_file image 40001
	flashcp image "$MTD"
	power_cycle
	holds image "$MTD"
	holds image "$CELLS/array"

	flash_erase -q "$MTD" 4096 1
	head -c 4096 /dev/zero | tr '\0' '\377' >blank
	holds blank "$MTD" 4096
}

locks_a_partition() {
	local half

	board "$1"
	half=$((SIZE / 2))
	partition low 0 "$half"
	local low=$PARTITION
	partition high "$half" "$half"
	random_file image 5000
	flashcp image "$PARTITION"

	flash_lock "$PARTITION"
	contains "$(flash_lock -i "$PARTITION")" "Lock status: locked"
	contains "$(flash_lock -i "$low")" "Lock status: unlocked"
	fails_with "Read-only file system" dd if=/dev/zero of="$PARTITION" bs=1 count=1
	fails_with "Read-only file system" mtd_debug erase "$PARTITION" 0 4096
	flashcp image "$low"

	fails_with "Invalid argument" flash_lock "$low" 0 1
	logged "no range fits a lock of 0x0+0x1000"
	power_cycle
	contains "$(flash_lock -i "$MTD" "$half" $((half / 4096)))" "Lock status: locked"
	holds image "$MTD" "$half"
	flash_unlock "$MTD"
	is "$GD/protected_range" "0x0 0x0"
}

provisions_otp() {
	local regions=${EXPECTED[$1,otp_regions]} length=${EXPECTED[$1,otp_len]} last
	local uid=${EXPECTED[$1,uid_len]}

	last=$(((regions - 1) * length))
	board "$1"
	same "$(flash_otp_info -u "$MTD" | grep -c "size = $length bytes.*unlocked")" "$regions"

	random_file secret 300
	flash_otp_write -u "$MTD" $((last + 100)) <secret
	holds secret "$CELLS/otp" $((last + 100))
	flash_otp_erase -u "$MTD" "$last" "$length"
	flash_otp_write -u "$MTD" "$last" <<<"ABC"
	contains "$(flash_otp_dump -u "$MTD")" "$(printf '0x%04x: 41 42 43 0a ff' "$last")"

	flash_otp_lock -u "$MTD" "$last" "$length" <<<y
	same "$(flash_otp_info -u "$MTD" | grep -c '\[locked')" 1
	fails_with "Read-only file system" flash_otp_erase -u "$MTD" "$last" "$length"
	fails_with "Read-only file system" flash_otp_write -u "$MTD" $((last + 8)) <secret

	if ((uid)); then
		contains "$(flash_otp_info -f "$MTD")" "$(printf 'size = %2d bytes' "$uid")"
		same "$(flash_otp_dump -f "$MTD" | sed -n 's/^0x0000://p' | tr -d ' \n')" \
			"$(head -c $((2 * uid)) "$SIM/unique_id")"
	else
		fails_with "not supported" flash_otp_info -f "$MTD"
	fi
}

crosses_16_mib() {
	put "$PARAMETERS/gd_addressing" "$1"
	board GD25Q256E "${@:3}"
	is "$GD/addressing" "$2"
	partition middle $((0xff8000)) 65536
	random_file image 65536
	flashcp image "$PARTITION"
	holds image "$CELLS/array" $((0xff8000))
}

each_part image_survives_a_power_cycle
each_part locks_a_partition
each_part provisions_otp otp_regions
check crosses_16_mib opcodes opcodes
check crosses_16_mib mode mode
check crosses_16_mib ear ear stored_status=100000
check crosses_16_mib opcodes ear max_addr_bytes=3
finish
