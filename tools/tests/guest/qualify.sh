#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# gdnor qualify on bad boards and odd chips: it destroys nothing, and says what is wrong.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

SCRATCH=(--scratch 8K:16K --allow-write)
ONE_LINE=(tx_width=1 rx_width=1)
SLOW_LINE=("${ONE_LINE[@]}" clock_hz=5000000 flash_node=/slow/flash)

# board_with_data PART [FILE=VALUE]...: the first 64 KiB are the file "image".
board_with_data() {
	detached_board "$@" fold_polls=1
	random_file image 65536
	dd if=image of="$CELLS/array" conv=notrunc status=none
	attach
}

# choose_driver ours|stock|off
choose_driver() {
	[[ $1 != stock ]] || use_driver stock
	[[ $1 != off ]] || put "$PARAMETERS/gd_enable" N
}

# failed FILTER VALUE: of the checks that have failed.
failed() {
	result "[.proofs[], .checks[] | select(.result == \"FAILED\") | $1]" "$2"
}

# writes_nothing CODE [ARGUMENT]...: with permission to write.
writes_nothing() {
	local busy

	busy=$(<"$SIM/busy_ns")
	exits "$1" qualify -d "$MTD" "${SCRATCH[@]}" "${@:2}"
	is "$SIM/busy_ns" "$busy"
	[[ $(<result) != *restore* ]]
}

dead_lines_are_found_first() {
	local expected

	board_with_data "$1" two_wires=1
	exits 7 qualify
	writes_nothing 7
	failed .check '["reads are right"]'
	expected=$(od -An -tu1 -N 1 -j "$(jq '.proofs[1].address' result)" image)
	result '.proofs[1] | [.expected, .expected != .found]' "[$((expected)),true]"
	contains "$(<errors)" "Nothing was written"

	head -c 65536 "$MTD" >dump
	writes_nothing 7 --image dump
	forgive
}

# Nothing can be lost there, and only a write can show the fault.
dead_lines_on_a_blank_flash() {
	board GD25LE40C two_wires=1
	exits 0 qualify
	result '.proofs[1].result' '"skipped"'
	remove_boards

	board GD25Q128E two_wires=1
	exits 7 qualify -d "$MTD" "${SCRATCH[@]}"
	failed .check '["program"]'
	same "$(head -c 65536 "$CELLS/array" | tr -d '\377' | wc -c)" 0
	forgive
}

# The ID is right, but the clock garbles the read, and each time alike.
one_line_is_not_enough() {
	choose_driver "$1"
	board_with_data "${@:2}" "${ONE_LINE[@]}" clock_hz=104000000
	writes_nothing 5
	writes_nothing 7 --image image
	forgive
}

# wrong_stock_read_writes_nothing DRIVER PART [FILE=VALUE]...
wrong_stock_read_writes_nothing() {
	local busy

	choose_driver "$1"
	board_with_data "${@:2}"
	cmp -s -n 65536 image "$MTD" && fail "the read is right"
	busy=$(<"$SIM/busy_ns")
	gdnor qualify -d "$MTD" "${SCRATCH[@]}" && fail "it has passed"
	is "$SIM/busy_ns" "$busy"
	writes_nothing 7 --image image
	forgive
}

stock_read_shows_a_dead_line() {
	use_driver stock
	board_with_data GD25Q128E tx_width=1 two_wires=1 stored_status=200
	exits 7 qualify
	contains "$(<errors)" "is IO2 connected?"
}

# silent_flash_is_an_error DRIVER [FILE=VALUE]...
silent_flash_is_an_error() {
	local command

	choose_driver "$1"
	board_with_data GD25Q128E long_wrsr=works "${@:2}"
	put "$SIM/away" 1
	fails_with "does not answer" gdnor qualify
	fails_with "does not answer" gdnor qualify -d "$MTD" "${SCRATCH[@]}"
	for command in info otp-read; do
		[[ $1 != ours ]] || fails_with "does not answer" gdnor "$command"
	done
	put "$SIM/away" 0
	holds image "$CELLS/array"
	forgive
}

# The flash goes away at one bus operation after another, and stays away.
restore_is_never_claimed_falsely() {
	local op status seen=''

	choose_driver "$1"
	for ((op = 30; ; op = op * 2 + 7)); do
		detached_board GD25LE05C "${SLOW_LINE[@]}" pull_up="$2" fold_polls=1 op_cost_ns=200000
		head -c 8192 /dev/urandom | dd of="$CELLS/array" conv=notrunc status=none
		head -c 8192 /dev/zero | dd of="$CELLS/array" bs=8192 seek=1 conv=notrunc status=none
		attach
		cp "$CELLS/array" before
		put "$SIM/spell_us" 4000000000
		put "$SIM/away_op" "$op"
		status=0
		gdnor qualify -d "$MTD" --scratch 8K:8K --allow-write --json >result 2>errors || status=$?
		if [[ $(<errors) == *"NOT restored"* ]]; then
			head -c 8192 /dev/zero | cmp - "$(jq -r .saved_data result)"
			rm "$(jq -r .saved_data result)"
			seen=y
		else
			cmp before "$CELLS/array"
		fi
		remove_boards
		((status)) || break
	done
	[[ $seen ]]
}

# smaller_board BOARD_FUNCTION: a 4 MiB chip with the ID and the SFDP of a 16 MiB one.
smaller_board() {
	local sfdp

	board GD25Q128E driver=none
	sfdp=$(head -c 512 "$SIM/sfdp")
	remove_boards
	"$1" GD25Q32E sfdp="$sfdp" jedec_id=c84018 tx_width=1 rx_width=1 fold_polls=1
}

wrap_is_found_before_writing() {
	choose_driver "$1"
	smaller_board board_with_data
	same "$SIZE" $((16 << 20))
	[[ $1 != ours ]] || is "$GD/part" GD25Q128E
	exits 7 qualify
	failed .wraps_at "[$((4 << 20))]"
	contains "$(<errors)" "addresses wrap at 4MiB"

	# This is the boot loader, by another address.
	SCRATCH=(--scratch 12M:16K --allow-write)
	writes_nothing 7
}

wrap_is_found_on_a_blank_flash() {
	smaller_board board
	exits 7 qualify -d "$MTD" --scratch 12M:16K --allow-write
	failed '[.check, .wraps_at]' "[[\"program\",$((4 << 20))]]"
	contains "$(<errors)" "The scratch range is restored"
}

# Without the whole flash's MTD, the scratch range's twin in the upper half is out of reach.
wrap_is_found_through_partitions() {
	smaller_board board_with_data
	partition boot 0 $((0x400000))
	partition rest $((0x400000)) $((0x800000))
	mv "$MTD" "$MTD.hidden"
	trap 'mv "$MTD.hidden" "$MTD"' EXIT
	exits 7 qualify -d "$PARTITION" "${SCRATCH[@]}"
	failed '[.check, .wraps_at]' "[[\"addresses do not wrap\",$((4 << 20))]]"
}

# As in a container. The lock check must not end the run with the range erased.
with_sysfs_read_only() {
	board_with_data GD25LE40C
	mount --bind -o ro "$GD" "$GD"
	trap 'umount "$GD"' EXIT
	exits 0 qualify -d "$MTD" "${SCRATCH[@]}" --check-locks
	contains "$(jq -c .left_out result)" "sysfs cannot be written"
	holds image "$CELLS/array"
}

two_images_are_no_wrap() {
	board_with_data GD25LE40C
	printf x | cat image - | dd of="$CELLS/array" bs=256k seek=1 conv=notrunc status=none
	exits 0 qualify
	result '[.proofs[].result] | unique' '["passed"]'
}

# A worn cell keeps its low bit at 0, so the first erase fails at the first of them.
worn_cells_are_named() {
	local saved

	board_with_data GD25LE40C
	printf '\x55' | dd of=image bs=1 seek=$((0x3123)) conv=notrunc status=none
	flashcp image "$MTD"
	put "$SIM/worn_start" $((0x3123))
	put "$SIM/worn_len" 3
	exits 7 qualify -d "$MTD" "${SCRATCH[@]}"
	failed '[.check, .address, .expected, .found]' \
		"[[\"erase\",$((0x3123)),255,254],[\"restore\",$((0x3123)),85,84]]"
	contains "$(<errors)" "the byte at 0x3123 reads fe instead of ff. The scratch range is NOT restored"

	saved=$(jq -r .saved_data result)
	cmp -i 8192:0 -n 16384 image "$saved"
	rm "$saved"
}

# reports_on_other_flashes DRIVER WHY PART [FILE=VALUE]...
reports_on_other_flashes() {
	choose_driver "$1"
	board_with_data "${@:3}"
	[[ $MTD ]] || has_generic_driver || skip "this kernel's stock driver does not know the ID"
	exits 0 qualify
	contains "$(jq -r .stock_driver result)" "$2"
	result .jedec_id "\"$(<"$DEVICE/spi-nor/jedec_id")\""
	result '[.params, .capabilities | test("^missing")]' "[false,false]"
	[[ ! -e $DEVICE/spi-nor/sfdp ]] ||
		result .sfdp_sha256 "\"$(sha256sum <"$DEVICE/spi-nor/sfdp" | cut -c 1-64)\""
	contains "$(jq -r '.left_out[].what' result)" "erase, program"

	if [[ $* == *slow* && -e $DEVICE/spi-nor/sfdp ]]; then
		exits 0 qualify -d "$MTD" "${SCRATCH[@]}"
	else
		writes_nothing 5
		contains "$(<errors)" "cannot prove that reads are right"
		exits 0 qualify -d "$MTD" "${SCRATCH[@]}" --image image
	fi
	result '[.checks[] | select(.result != "passed").check]' '["erase suspend","volatile locks"]'
	contains "$(jq -r '.left_out[].what' result)" "volatile locks"
	holds image "$CELLS/array"
	forgive
}

# Without locking, a stock kernel has no way to show that a blank flash is there.
blank_flash_of_another_maker() {
	board GD25Q512 tx_width=1 rx_width=1
	exits 0 qualify
	contains "$(<errors)" "warning: cannot prove that the flash answers"
	writes_nothing 5
	contains "$(<errors)" "cannot prove that the flash answers"
	remove_boards

	board GD25Q32B tx_width=1 rx_width=1 fold_polls=1
	exits 0 qualify -d "$MTD" "${SCRATCH[@]}"
	forgive
}

image_is_checked() {
	board_with_data GD25LE40C
	head -c 20000 image >short
	writes_nothing 2 --image short
	writes_nothing 2 --image missing
	writes_nothing 2 --image "$MTD"
	exits 2 qualify --image image
	random_file other 65536
	writes_nothing 7 --image other
	remove_boards

	# A read that the chip ignores gives FFh too.
	board GD25Q16E
	head -c 65536 "$CELLS/array" >blank
	writes_nothing 5 --image blank
}

stock_kernels_lock_is_respected() {
	use_driver stock
	board_with_data GD25LQ128D tx_width=1 rx_width=1 stored_status=34
	writes_nothing 5
	contains "$(<errors)" "is protected"
}

# GM25VQ64C gets a vendor's table in SFDP that reaches over its unique ID.
report_has_no_secrets() {
	local sfdp

	detached_board "$1"
	sfdp=$(head -c 512 "$SIM/sfdp")
	[[ $1 != GM25VQ64C ]] || put "$SIM/sfdp" "${sfdp:0:12}01${sfdp:14:18}20000104800000ff${sfdp:48}"
	attach
	gdnor otp --text TOP-SECRET
	[[ $1 != GM25VQ64C ]] || contains "$(od -An -v -tx1 "$DEVICE/spi-nor/sfdp" | tr -d ' \n')" "$(<"$SIM/unique_id")"
	gdnor qualify -d "$MTD" "${SCRATCH[@]}" | tr -d ' \n' >report
	contains "$(<report)" checkrestore
	same "$(grep -ci -e TOP-SECRET -e 544f502d -e "$(head -c 12 "$SIM/unique_id")" report || true)" 0
}

check dead_lines_are_found_first GD25Q128E
check dead_lines_are_found_first GD25Q256E
check dead_lines_on_a_blank_flash
check one_line_is_not_enough ours GD25LQ128D refused_opcodes=0b
check one_line_is_not_enough stock GD25LQ128D flash_node=/bare/flash
check wrong_stock_read_writes_nothing stock GD25LQ128D two_wires=1
check wrong_stock_read_writes_nothing off GD25LQ128D misread_opcode=0xeb
# Its SFDP asks for too many dummy clocks, which shifts all data alike.
check wrong_stock_read_writes_nothing stock GM25VQ64C
check stock_read_shows_a_dead_line
for driver in ours stock; do
	check silent_flash_is_an_error "$driver" pull_up=0
	check silent_flash_is_an_error "$driver" pull_up=0 tx_width=1 rx_width=1
	check silent_flash_is_an_error "$driver" pull_up=1
	check silent_flash_is_an_error "$driver" bus_keeper=1
	check wrap_is_found_before_writing "$driver"
done
check restore_is_never_claimed_falsely ours 0
check restore_is_never_claimed_falsely off 0
check wrap_is_found_on_a_blank_flash
check wrap_is_found_through_partitions
check with_sysfs_read_only
check two_images_are_no_wrap
check worn_cells_are_named
check reports_on_other_flashes ours "a reason in the kernel log" GD25Q16E
check reports_on_other_flashes ours "is unknown to" GD25LQ128D jedec_id=c86019 "${SLOW_LINE[@]}"
check reports_on_other_flashes ours "is unknown to" GD25Q512 "${SLOW_LINE[@]}"
check reports_on_other_flashes off "gd_enable is off" GD25LQ128D
check reports_on_other_flashes stock "lacks the GigaDevice extension" GD25LQ128D "${SLOW_LINE[@]}"
check blank_flash_of_another_maker
check image_is_checked
check stock_kernels_lock_is_respected
check report_has_no_secrets GD25LE40C
check report_has_no_secrets GM25VQ64C
finish
