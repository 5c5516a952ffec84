#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# gdnor qualify under each of the simulator's other readings of the datasheets. The report has
# to tell apart those that Documentation/limits.rst says it does, and to pass under all.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

# qualify_on PART [FILE=VALUE]...
qualify_on() {
	remove_boards
	board "$@"
	exits 0 qualify -d "$MTD" --scratch 64K:16K --allow-write --check-locks
}

# check_value NAME KEY: prints that key of the check with the NAME.
check_value() {
	jq ".checks[] | select(.check == \"$1\").$2" result
}

# finds KEY VALUE PART [FILE=VALUE]...
finds() {
	qualify_on "${@:3}"
	result ".$1" "\"$2\""
}

failed_job_is_found() {
	board GD25Q256E error_flags="$1" fail_job=1
	exits 7 qualify -d "$MTD" --scratch 64K:16K --allow-write
	contains "$(<errors)" "The scratch range is restored"

	# A chip whose flags clear by themselves has no 30h.
	[[ $1 != clear ]] || forgive
}

volatile_writes_are_timed() {
	qualify_on GD25LE40C
	(($(check_value "volatile locks" least_change_us) < 1000))
	qualify_on GD25LE40C volatile_write_us=2000
	(($(check_value "volatile locks" least_change_us) > 2000))
}

# Each resume costs the erase 100 us, of which at least half has to show.
resume_is_timed() {
	local plain

	needs_extras
	put "$PARAMETERS/gd_erase_suspend" Y
	qualify_on GD25LE40C
	plain=$(check_value "erase suspend" erase_us)
	qualify_on GD25LE40C resume_cost_us=100
	(($(check_value "erase suspend" erase_us) - plain > 50 * $(check_value "erase suspend" suspends)))
}

# takes SIZE MICROSECONDS: the report's times for that size, which include the bus and a poll.
takes() {
	local least most

	read -r least most < <(jq -r ".times[] | select(.size == $1) | \"\(.least_us) \(.most_us)\"" result)
	((least >= $2 && most <= $2 * 11 / 10 + 100)) || fail "$1 bytes take $least to $most us, not $2"
}

# GD25LE40C's typical tPP, tSE, tBE1 and tBE2, at so many percent.
times_are_the_chips() {
	board GD25LE40C time_percent="$1"
	exits 0 qualify -d "$MTD" --scratch 64K:64K --allow-write
	takes 256 $((7 * $1))
	takes 4096 $((400 * $1))
	if has_extras; then
		takes 32768 $((1500 * $1))
		takes 65536 $((1800 * $1))
	else
		contains "$(jq -r '.left_out[].what' result)" "the time of a 64 KiB erase"
	fi
	contains "$(jq -r '.left_out[].what' result)" "the time of a chip erase"
}

# The report claims nothing about these, but must not blame the chip.
passes_under() {
	! has_extras || put "$PARAMETERS/gd_erase_suspend" Y
	qualify_on "$@"
}

check finds address_keeps_ear yes GD25Q256E
check finds address_keeps_ear no GD25Q256E address_sets_ear=1
check finds address_keeps_ear unknown GD25Q256E max_addr_bytes=3
for reading in clear stay hold-wip; do
	check failed_job_is_found "$reading"
done
check volatile_writes_are_timed
check resume_is_timed
check times_are_the_chips 100
check times_are_the_chips 300
check passes_under GD25Q128E long_wrsr=expected
check passes_under GD25Q256E resume_uses_ear=1
check passes_under GD25LE40C resume_delay_us=80
check passes_under GD25LE40C srp1=dropped
check passes_under GD25LE40C srp1=inert
check passes_under GD25VQ20C clock_hz=104000000
check passes_under GD25LQ128C otp_wraps=1
check passes_under GD25Q64C hot=1 clock_hz=60000000
check passes_under GD25Q128C block_locks_need_wel=1
finish
