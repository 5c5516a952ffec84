#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# requests.sh COLUMNS PART...: single requests, alone and beside another, on virtual time.
# Fails if the extras miss a target.

set -euo pipefail
shopt -s inherit_errexit
# shellcheck source=drivers.sh
. "$(dirname "$0")/drivers.sh"

CLOCKS_PER_US=80

wire_ns() {
	echo $(($1 * 1000 / CLOCKS_PER_US))
}

# Sets NS, OPS and BUSY: the time, bus operations and chip time of a measurement.
sample() {
	OPS=$(<"$SIM/ops") BUSY=$(<"$SIM/busy_ns")
	read -r NS _ <<<"$(measure "$1" "$MTD" "$2")"
	OPS=$(($(<"$SIM/ops") - OPS)) BUSY=$(($(<"$SIM/busy_ns") - BUSY))
}

# against LABEL LIMIT_NS
against() {
	COLUMN=limit note "$1" "$(ms "$2")"
	note "$1" "$(quotient "$NS" "$2") x"
}

# target LABEL FIGURE UNIT PERCENT: with the extras, FIGURE is at most so much of UNIT.
target() {
	[[ $COLUMN != ours ]] || judge "$@"
}

# judge_suspend LABEL NANOSECONDS PART: 0.15 ms, or 1.1 ms on a part whose tRS is 1 ms.
judge_suspend() {
	local resume_us=${EXPECTED[$3,resume_us]}

	[[ $COLUMN == ours-suspend && $resume_us != 0 ]] || return 0
	COLUMN=ours judge "$1" "$2" 1000000 $((resume_us < 1000 ? 15 : 110))
}

# The limits count 06h, the opcode, the address and the data on the wire.
measure_part() {
	local part=$1 len pages header page_wire erase_limit took worst ops
	local pp=${EXPECTED[$1,page_us]} half=${EXPECTED[$1,half_block_us]}
	local block=${EXPECTED[$1,block_us]} chip=${EXPECTED[$1,chip_us]}

	header=$((SIZE > 0x1000000 ? 48 : 40))
	# Less than the whole chip, for which a stock kernel uses chip erase.
	len=$((SIZE > 0x80000 ? 0x40000 : SIZE / 2))
	erase_limit=$((len < 65536 ? half * 1000 : (len >> 16) * (block * 1000 + $(wire_ns "$header"))))
	pages=$((len < 65536 ? len / 256 : 256))
	page_wire=2048
	[[ $(<"/sys/kernel/debug/spi-nor/${DEVICE##*/}/params") != *'write	'*1S-1S-4S* ]] || page_wire=512
	page_wire=$(wire_ns $((header + page_wire)))

	if [[ $COLUMN == @(stock|base|ours|ours-suspend) || ($COLUMN == stock-64k && $len -ge 65536) ]]; then
		sample erase "$len"
		against "erase $((len / 1024)) KiB in one call" "$erase_limit"
		target "erase $((len / 1024)) KiB in one call" "$NS" "$erase_limit" 102
		ops=$((len < 65536 ? OPS : OPS * 65536 / len))
		note "  bus operations for each block" "$ops"
		target "  bus operations for each block" "$ops" 1 35000
		took=$(measure read-erase "$MTD" $((len < 65536 ? len : 65536)))
		read -r took worst _ <<<"$took"
		note "worst 256-byte read beside an erase" "$(ms "$worst")"
		judge_suspend "worst 256-byte read beside an erase" "$worst" "$part"
		note "  that erase, under the endless reader" \
			"$(quotient "$took" $((len < 65536 ? half * 1000 : block * 1000))) x"
	fi
	[[ $COLUMN != @(stock-64k|ours-suspend) ]] || return 0

	sample write $((pages * 256))
	note "program $((pages / 4)) KiB" "$(ms "$NS")"
	note "  over the limit on its lines" "$(quotient "$NS" $((pages * (pp * 1000 + page_wire)))) x"
	target "  over the limit on its lines" "$NS" $((pages * (pp * 1000 + page_wire))) 106
	note "  bus operations a page" "$(quotient "$OPS" "$pages")"
	target "  bus operations a page" "$OPS" "$pages" 6000
	[[ $COLUMN != ours-quad ]] || return 0
	sample read $((2 * len))
	against "read $((len / 512)) KiB" "$(wire_ns $((4 * len)))"
	measure_sharing "$len" "$pp" "$block" "$page_wire"
	[[ $COLUMN == ours ]] || return 0

	sample erase "$SIZE"
	against "erase the whole chip" $((1000 * (chip < (SIZE >> 16) * block ? chip : (SIZE >> 16) * block)))
	measure_spread "$len" "$pages" "$page_wire"
	measure_scaling
}

# measure_sharing LENGTH PAGE_US BLOCK_US PAGE_WIRE_NS
measure_sharing() {
	local took worst count len=$(($1 < 65536 ? $1 : 65536))

	read -r took worst count <<<"$(measure read-write "$MTD" "$len")"
	note "worst read beside a write, over a page program" "$(quotient "$worst" $(($2 * 1000))) x"
	target "worst read beside a write, over a page program" "$worst" $(($2 * 1000)) 300
	note "  that write, less the reads' time on the wire" \
		"$(quotient $((took - count * $(wire_ns 532))) $((len * ($2 * 1000 + $4) / 256))) x"

	(($1 >= 0x20000)) || return 0
	read -r took worst count <<<"$(measure write-erase "$MTD" "$1")"
	note "worst write beside an erase, over a block" "$(quotient "$worst" $(($3 * 1000))) x"
	target "worst write beside an erase, over a block" "$worst" $(($3 * 1000)) 200
	note "  that erase, less the writes' chip time" \
		"$(quotient $((took - count * ($2 * 1000 + $4))) $((($1 >> 16) * $3 * 1000))) x"

	read -r took worst count <<<"$(measure read-read "$MTD" $((SIZE > 0x100000 ? 0x100000 : $1)))"
	note "worst short read beside a long one" "$(ms "$worst")"
}

# Each operation takes between half and twice its typical time.
measure_spread() {
	local round ns=0 ops=0 busy=0 rounds=20

	echo spread >"$SIM/timing"
	for ((round = 0; round < rounds; round++)); do
		sample erase "$1"
		((ns += NS, ops += OPS, busy += BUSY))
	done
	note "spread: erase, over the chip's own time" "$(quotient "$ns" "$busy") x"
	note "  bus operations for each 64 KiB " $((ops * 65536 / rounds / $1))
	sample write $(($2 * 256))
	note "spread: program, over chip and wire time" "$(quotient "$NS" $((BUSY + $2 * $3))) x"
	note "  bus operations a page " "$(quotient "$OPS" "$2")"
	echo typical >"$SIM/timing"
}

measure_scaling() {
	local what short

	((SIZE > 0x100000)) || return 0
	for what in erase write read; do
		sample "$what" 65536
		short=$NS
		sample "$what" 655360
		note "$what 640 KiB, over 64 KiB" "$(quotient "$NS" "$short") x"
	done
}

read -ra columns <<<"$1"
for part in "${@:2}"; do
	for driver in "${columns[@]}"; do
		use "$driver" "$part"
		measure_part "$part"
		note "commands that the chip ignored or garbled" "$(<"$SIM/violations")"
	done
	print_table "$part" limit "${columns[@]}" "ours target"
done
((!MISSED))
