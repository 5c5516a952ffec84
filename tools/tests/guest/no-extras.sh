#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What a driver without the extras says when it is asked for one, and what the two share.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

NEEDS="needs CONFIG_MTD_SPI_NOR_GD_EXTRAS"

parameters_are_missing() {
	use_driver base
	same "$(cd "$PARAMETERS" && echo *)" "gd_addressing gd_enable"
}

block_locks_are_left_to_the_core() {
	use_driver base
	board GD25Q128C stored_status=40000 tx_width=1 rx_width=1
	contains "$(dmesg | tail -n 20)" "with WPS set, it $NEEDS"
	[[ $MTD && ! -e $GD ]]
	is "$SIM/stored_status" 0x00040000
}

qualify_names_what_it_leaves_out() {
	use_driver base
	board GD25LE40C
	exits 0 qualify -d "$MTD" --scratch 8K:16K --allow-write
	contains "$(jq -r .registers result)" "$NEEDS"
	contains "$(jq -r '.checks[] | select(.result == "skipped").reason' result)" "$NEEDS"
}

stored_state() {
	flash_otp_dump -u "$MTD"
	flash_otp_info -u "$MTD"
	((${EXPECTED[$1,uid_len]} == 0)) || flash_otp_dump -f "$MTD"
	cat "$GD"/{protected_range,stored_ranges,status_protection}
}

swap_driver() {
	put "$SIM/live" 0
	load_driver "$@"
	touch /run/other-driver
	attach
}

# Each of the two drivers adds to the OTP and the locks, and the other reads the same.
stored_state_reads_the_same() {
	board "$1"
	is "$GD/extras" 1
	echo first | flash_otp_write -u "$MTD" 3
	gdnor protect --top $((SIZE / 4))
	stored_state "$1" >written
	swap_driver base
	stored_state "$1" | diff written -

	echo second | flash_otp_write -u "$MTD" 254
	flash_otp_lock -u "$MTD" 0 "${EXPECTED[$1,otp_len]}" <<<y
	gdnor protect --top $((SIZE / 2))
	stored_state "$1" >written
	swap_driver
	stored_state "$1" | diff written -
}

demo_runs() {
	use_driver base
	contains "$("$TOP/tools/guest/demo.sh" GD25Q256E 2>&1)" "Violations logged by the simulator: 0"
}

check parameters_are_missing
check block_locks_are_left_to_the_core
check qualify_names_what_it_leaves_out
each_part stored_state_reads_the_same otp_len
check demo_runs
finish
