#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What a driver without the extras says when it is asked for one, and what the two share.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

NEEDS="needs CONFIG_MTD_SPI_NOR_GD_EXTRAS"

# parameter_stays_off NAME VALUE WHAT_IT_READS
parameter_stays_off() {
	dmesg -C
	use_driver base "$1=$3"
	same "$(dmesg | grep -c "$NEEDS" || true)" 0

	use_driver base "$1=$2"
	logged "$1 stays off, since it $NEEDS"
	dmesg -C
	put "$PARAMETERS/$1" "$2"
	logged "$1 stays off, since it $NEEDS"
	is "$PARAMETERS/$1" "$3"
}

hole_is_refused() {
	local status

	use_driver base
	board GD25LQ128D
	is "$GD/extras" 0
	gdnor protect --bottom 1M
	status=$(<"$SIM/status")
	fails_with "Invalid argument" flash_unlock "$MTD" $((0x30000)) 16
	logged "a hole in the protected range $NEEDS"
	is "$SIM/status" "$status"
	is "$SIM/stored_status" "$status"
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

check parameter_stays_off gd_deep_power_down idle never
for name in gd_erase_suspend gd_quad_program gd_verify; do
	check parameter_stays_off "$name" 1 N
done
check hole_is_refused
check block_locks_are_left_to_the_core
check qualify_names_what_it_leaves_out
each_part stored_state_reads_the_same otp_len
check demo_runs
finish
