#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# waiting.sh on|off PART...: slow buses, odd chips and crowds, on virtual time, in a
# kernel with or without high-resolution timers. Fails if a target is missed.

set -euo pipefail
shopt -s inherit_errexit
# shellcheck source=../guest/board.sh
. "$(dirname "$0")/../guest/board.sh"
# shellcheck source=table.sh
. "$(dirname "$0")/table.sh"

ONE_LINE="tx_width=1 rx_width=1"
SLOW_BUS="clock_hz=25000000 op_cost_ns=100000"

# Each page clears the flag of the last, so on these a page has one more operation.
FLAGGED="GD25Q256E|GM25VQ64C"

# The parts with room for 4 MiB of firmware beside a root file system.
LARGE="GD25Q64?|GD25Q12*|GD25Q256E|GD25LQ64?|GD25LQ128?|GM25VQ64C"
BLOCK_BUS="$ONE_LINE clock_hz=25000000 op_cost_ns=10000"

# Where the base has a target of its own, that target comes first.
#
# Label | target in percent of stock's time | what to measure | KiB | the board [| the parts]
WITH_TIMERS=(
	"16 sector erases beside two endless readers|300|crowded|64|"
	"16 sector erases in 30% of the typical time|105|sectors|64|time_percent=30"
	"2 MiB read beside a stream of erases|150|stream-erase|2048|clock_hz=50000000"
	"  beside a stream of writes|150|stream-write|2048|clock_hz=50000000"
	"512 KiB through mtdblock beside flashcp|200|beside_flashcp|512|$BLOCK_BUS|@($LARGE)"
	"  beside flash_erase, a sector a call|200|beside_sectors|512|$BLOCK_BUS|@($LARGE)"
	"  beside flash_erase in one call|200|beside_one_erase|512|$BLOCK_BUS|@($LARGE)"
	"worst small read beside a real-time reader|300|urgent-read|64|"
	"  small write|300|urgent-write|64|"
	"  sector erase|300|urgent-erase|64|"
	"a sector among 20 writers and 20 readers|140/200|throng|160||!(GD25LE[012]?C|GD25VQ20C)"
	"read at 80 MHz, 20 us an operation|105|read|256|op_cost_ns=20000"
	"read at 80 MHz, 100 us an operation|105|read|256|op_cost_ns=100000"
	"read at 80 MHz, 1 ms an operation|105|read|256|op_cost_ns=1000000"
	"read at 2 MHz, 1 ms an operation|105|read|256|$ONE_LINE clock_hz=2000000 op_cost_ns=1000000"
	"write at 25 MHz, 100 us an operation|125|write|256|$SLOW_BUS|!($FLAGGED)"
	"  on a part with a program error flag|140|write|256|$SLOW_BUS|@($FLAGGED)"
)
WITHOUT_TIMERS=(
	"16 sector erases beside two endless readers|300|crowded|64|"
	"16 sector erases in 30% of the typical time|105|sectors|64|time_percent=30"
	"write to the slowest chip|115|write|256|timing=slowest"
	"write with spread times|115|write|256|timing=spread"
)

declare -A TOOK

# block_reads BYTES COMMAND...: prints how long mtdblock takes to read so much beside the
# command, which gets a partition of 4 MiB. mtdblock reads 512 bytes at a time.
block_reads() {
	local root start worker

	partition root 0 "$1"
	root=/dev/mtdblock${PARTITION#/dev/mtd}
	partition firmware $((0x400000)) $((0x400000))
	"${@:2}" >/dev/null &
	worker=$!
	sleep 0.1
	start=${EPOCHREALTIME/./}
	dd if="$root" of=/dev/null bs=4096 status=none
	echo $((${EPOCHREALTIME/./} - start))
	kill "$worker" 2>/dev/null || true
	wait "$worker" || true
}

# The second partition that block_reads adds to mtd0.
FIRMWARE=/dev/mtd2

beside_flashcp() {
	[[ -s firmware ]] || head -c $((0x400000)) /dev/urandom >firmware
	block_reads "$1" flashcp -v firmware "$FIRMWARE"
}

beside_sectors() {
	block_reads "$1" flash_erase -q "$FIRMWARE" 0 300
}

beside_one_erase() {
	block_reads "$1" flash_erase -q "$FIRMWARE" 0 0
}

# measure_row DRIVER PART ROW: on half of a chip that is too small.
measure_row() {
	local what kib words parts settings len

	IFS='|' read -r _ _ what kib words parts <<<"$3"
	# shellcheck disable=SC2053 # a pattern
	[[ $2 == ${parts:-*} ]] || return 0
	read -ra settings <<<"$words"
	board "$2" seed=1 stored_status="${EXPECTED[$2,qe]#0x}" "${settings[@]}"
	[[ $1 != stock ]] || echo 1 >"$SIM/fold_polls"
	# GD25Q128C takes no write for tPUW after power-up.
	sleep 0.01
	len=$((kib * 2048 > SIZE ? SIZE / 2 : kib * 1024))
	if [[ $what == beside_* ]]; then
		len=$("$what" "$len")
	else
		len=$(measure "$what" "$MTD" "$len")
	fi
	TOOK[$1,$2,$3]=${len%% *}
	rmdir "$SIM"
}

# note_row DRIVER ROW PART...
note_row() {
	local driver=$1 entry=$2 label percent part best='' worst=''
	local -A share

	IFS='|' read -r label percent _ <<<"$entry"
	[[ $driver == ours ]] || percent=${percent%/*}
	percent=${percent#*/}
	for part in "${@:3}"; do
		[[ ${TOOK[$driver,$part,$entry]:-} ]] || continue
		share[$part]=$((${TOOK[$driver,$part,$entry]} * 1000 / ${TOOK[stock,$part,$entry]}))
		((${share[$part]} >= ${share[${best:=$part}]})) || best=$part
		((${share[$part]} <= ${share[${worst:=$part}]})) || worst=$part
	done
	[[ $worst ]] || return 0
	COLUMN="$driver best" note "$label" "$(quotient "${share[$best]}" 1000)"
	COLUMN="$driver worst" note "$label" "$(quotient "${share[$worst]}" 1000)"
	COLUMN="$driver on" note "$label" "$worst"
	COLUMN=$driver judge "$label" "${share[$worst]}" 1000 "$percent"
}

rows=("${WITH_TIMERS[@]}")
[[ $1 == on ]] || rows=("${WITHOUT_TIMERS[@]}")
for driver in ours base stock; do
	[[ $driver == ours ]] || load_driver "$driver"
	for part in "${@:2}"; do
		for entry in "${rows[@]}"; do
			measure_row "$driver" "$part" "$entry"
		done
	done
done

for entry in "${rows[@]}"; do
	note_row base "$entry" "${@:2}"
	note_row ours "$entry" "${@:2}"
done
print_table "Our time over stock's, highres=$1" {"base ","ours "}{best,worst,on,target}
((!MISSED))
