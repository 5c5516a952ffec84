#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# gdnor beside file systems, UBI and other writers: nothing outside the request is disturbed.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

SCRATCH=(--scratch 0:8K --allow-write)

# partitioned_board [FILE=VALUE]...
# A slow bus, so that each step of gdnor is long enough for a writer to run into.
partitioned_board() {
	board GD25Q16C op_cost_ns=30000 fold_polls=1 "$@"
	partition boot 0 $((0x40000))
	BOOT=$PARTITION
	partition spare $((0x40000)) $((0x10000))
	SPARE=$PARTITION
	partition data $((0x100000)) $((0x100000))
	DATA=$PARTITION
}

mount_jffs2() {
	mount -t jffs2 "${1#/dev/}" "$MOUNT"
}

attach_ubi() {
	ubiattach -p "$1" -d 0
	ubimkvol /dev/ubi0 -N data -s 16KiB
}

write_jffs2() {
	echo "$1" >>"$MOUNT/log"
}

write_ubi() {
	ubiupdatevol /dev/ubi0_0 --size=8 - <<<"$(printf %07d "$1")"
}

# qualify_beside SET_UP WRITE: the writer runs every 10 ms, and ends at its first error.
qualify_beside() {
	local count=0

	partitioned_board
	put "$SIM/time_percent" 5
	"$1" "$DATA"
	"$2" 0
	while [[ ! -e stop ]]; do
		"$2" $((++count))
		echo "$count" >written
		sleep 0.01
	done &
	trap 'touch stop; wait' EXIT

	exits 0 qualify -d "$SPARE" "${SCRATCH[@]}"
	result '[.checks[] | select(.result == "passed").check] | length' 6
	contains "$(jq -c .left_out result)" --check-locks
	exits 5 qualify -d "$SPARE" "${SCRATCH[@]}" --check-locks
	contains "$(<errors)" "'data' ($DATA)"

	touch stop
	wait $!
	(($(<written) > 5))
	[[ $2 != write_jffs2 ]] || seq 0 "$(<written)" | cmp - "$MOUNT/log"
	[[ $2 != write_ubi ]] || is /sys/class/ubi/ubi0/ro_mode 0
	stop_file_systems
}

# The very page that qualify compares keeps changing. That is no fault of the reads, and no
# reason to leave them unchecked.
changing_data_fails_no_proof() {
	local round

	partitioned_board
	put "$SIM/time_percent" 1
	exec 7>"$BOOT"
	while [[ ! -e stop ]]; do
		mtd_debug erase "$BOOT" 0 4096
		mtd_debug write "$BOOT" 0 256 /dev/urandom
		sleep 0.0005
	done >/dev/null 2>&1 &
	trap 'touch stop; wait' EXIT

	for round in {11..22}; do
		sleep "0.00$round"
		exits 0 qualify
		result '.checks[0] | [.check, .result]' '["reads agree","passed"]'
	done
	touch stop
	wait $!
}

# The controller gets unaligned reads wrong. qualify shows that on data that no one is writing,
# and on a writer's data only if there is no other.
wrong_reads_are_found_beside_a_writer() {
	use_driver stock
	partitioned_board unaligned_on_one_line=1
	exec 7>"$BOOT"
	random_file bytes 4096
	flashcp bytes "$BOOT"
	exits 7 qualify
	result '.checks[0] | [.result, .address < 4096]' '["FAILED",true]'

	flashcp bytes "$SPARE"
	exits 7 qualify
	result '.checks[0] | [.result, .address - .address % 4096]' "[\"FAILED\",$((0x40000))]"
	forgive
}

# A wrong copy of the scratch range must not pass for a writer's work. qualify opens its image
# right after it has saved the range, so the cell changes just then.
wrong_copy_is_found_beside_a_writer() {
	partitioned_board
	mount_jffs2 "$DATA"
	random_file data 8192
	printf a | dd of=data conv=notrunc status=none
	flashcp data "$SPARE"
	mkfifo image
	{
		printf b | dd of="$CELLS/array" bs=1 seek=$((0x40000)) conv=notrunc status=none
		cat data
	} >image &
	exits 7 qualify -d "$SPARE" "${SCRATCH[@]}" --image image
	contains "$(<errors)" "Nothing was written"
	stop_file_systems
}

# otp must not hold the lock while it waits for its input.
input_from_another_gdnor() {
	board GD25LE40C
	(sleep 1 && gdnor protect --all --dry-run) | timeout 30 gdnor otp -
	same "$(gdnor otp-read - --length 9)" protected
}

# under_a_concat BELOW_FLASH SET_UP: the joined MTD does not say what it is made of.
under_a_concat() {
	partitioned_board
	concatenate "$SPARE" "$DATA" "$1"
	exits 0 qualify -d "$SPARE" "${SCRATCH[@]}" --dry-run

	"$2" "$(node_of firmware)"
	exits 5 qualify -d "$SPARE" "${SCRATCH[@]}"
	contains "$(<errors)" "'firmware' ($(node_of firmware)), which mtd-concat"
	exits 5 qualify -d "$BOOT" "${SCRATCH[@]}" --check-locks
	exits 0 qualify -d "$BOOT" "${SCRATCH[@]}" --yes
	exits 5 protect --partition data
	is "$SIM/protection" "0x0 0x0"
	stop_file_systems
}

open_for_writing() {
	exec 7<>"$1"
}

# protect_spares SET_UP REMEDY
protect_spares() {
	partitioned_board
	"$1" "$DATA"
	exits 5 protect --all --dry-run
	exits 5 protect --top 4K --volatile
	exits 5 protect --all
	contains "$(<errors)" "'data' ($DATA) "
	contains "$(<errors)" "$2"
	is "$SIM/protection" "0x0 0x0"

	exits 0 protect --partition boot
	exits 0 protect --all --yes
	is "$SIM/protection" "0x0 0x200000"

	# Protecting it once more takes nothing away.
	exits 0 protect --all
	gdnor unprotect
	stop_file_systems
}

# Protection cannot disturb a reader, but the loss of the scratch range's data would.
read_only_users() {
	partitioned_board
	mount -t jffs2 -o ro "${DATA#/dev/}" "$MOUNT"
	exec 7<"$BOOT"
	exits 5 qualify -d "$DATA" "${SCRATCH[@]}"
	exits 5 qualify -d "$SPARE" "${SCRATCH[@]}" --check-locks
	exits 0 protect --all
}

# Without the lock, the second would save the first one's test pattern, and restore that.
# two_qualifies_take_turns Y|N: with or without the extension.
two_qualifies_take_turns() {
	put "$PARAMETERS/gd_enable" "$1"
	board GD25LQ128D tx_width=1 rx_width=1 clock_hz=5000000 flash_node=/slow/flash fold_polls=1
	random_file image 8192
	flashcp image "$MTD"
	gdnor qualify -d "$MTD" "${SCRATCH[@]}" >first &
	sleep 0.3
	exits 0 qualify -d "$MTD" "${SCRATCH[@]}"
	wait $!
	holds image "$CELLS/array"
}

# refusal_names TEXT COMMANDS: the commands put something in the way.
refusal_names() {
	board GD25LQ128D
	bash -ec "$2"
	exits 5 protect --bottom 1M
	contains "$(<errors)" "$1"
	contains "$(<errors)" "gdnor unprotect"
	gdnor unprotect
	exits 0 protect --bottom 1M
}

check qualify_beside mount_jffs2 write_jffs2
check qualify_beside attach_ubi write_ubi
check changing_data_fails_no_proof
check wrong_reads_are_found_beside_a_writer
check wrong_copy_is_found_beside_a_writer
check input_from_another_gdnor
check under_a_concat n mount_jffs2
check under_a_concat y mount_jffs2
check under_a_concat n attach_ubi
check protect_spares mount_jffs2 "run umount $MOUNT"
check protect_spares attach_ubi "run ubidetach -m"
check protect_spares open_for_writing "is open for writing"
check read_only_users
check two_qualifies_take_turns Y
check two_qualifies_take_turns N
check refusal_names "0xfff000+0x1000, which is protected," "gdnor protect --top 4K"
check refusal_names "0xfff000+0x1000, which is stored," "gdnor protect --top 4K; gdnor unprotect --volatile"
# shellcheck disable=SC2016 # for the inner shell
check refusal_names "a hole at 0x200000" 'gdnor protect --bottom 4M; flash_unlock $MTD 0x200000 1'
finish
