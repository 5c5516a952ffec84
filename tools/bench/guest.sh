#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# guest.sh [PART]: the measurements of make bench, on virtual time.

set -euo pipefail
shopt -s inherit_errexit
# shellcheck source=../guest/board.sh
. "$(dirname "$0")/../guest/board.sh"

# The datasheets' typical tPP, tBE1, tBE2 and tCE in microseconds.
declare -A TYPICAL=(
	[GD25VQ20C]="700 150000 250000 1250000" [GD25LE40C]="700 150000 180000 1250000"
	[GD25LE20C]="700 150000 180000 800000" [GD25LE10C]="700 150000 180000 400000"
	[GD25LE05C]="700 150000 180000 200000" [GD25LQ128D]="500 160000 300000 50000000"
	[GD25Q256E]="250 120000 150000 70000000" [GM25VQ64C]="500 200000 300000 30000000"
)
declare -A FIGURES
LABELS=()
CLOCKS_PER_US=80

# note LABEL VALUE: for the current column.
note() {
	[[ ${FIGURES[$1]:-} ]] || LABELS+=("$1")
	FIGURES[$1]=1
	FIGURES[$1,$COLUMN]=$2
}

# print_table TITLE COLUMN...
print_table() {
	local label column

	printf '\n%-46s' "$1"
	printf '%13s' "${@:2}"
	for label in "${LABELS[@]}"; do
		printf '\n  %-44s' "$label"
		for column in "${@:2}"; do
			printf '%13s' "${FIGURES[$label,$column]:--}"
		done
	done
	echo
	FIGURES=() LABELS=()
}

# quotient A B: with three decimals
quotient() {
	local thousandths=$((($1 * 1000 + $2 / 2) / $2))

	printf '%d.%03d' $((thousandths / 1000)) $((thousandths % 1000))
}

ms() {
	echo "$(quotient "$1" 1000000) ms"
}

wire_ns() {
	echo $(($1 * 1000 / CLOCKS_PER_US))
}

# Sets NS, OPS and BUSY: the time, bus operations and chip time of a measurement.
sample() {
	OPS=$(<"$SIM/ops") BUSY=$(<"$SIM/busy_ns")
	NS=$(measure "$1" "$MTD" "$2")
	OPS=$(($(<"$SIM/ops") - OPS)) BUSY=$(($(<"$SIM/busy_ns") - BUSY))
}

# against LABEL LIMIT_NS
against() {
	COLUMN=limit note "$1" "$(ms "$2")"
	note "$1" "$(quotient "$NS" "$2") x"
}

use() {
	COLUMN=$1
	[[ ! -d ${SIM:-} ]] || rmdir "$SIM"
	case $1 in
	ours) load_driver ;;
	ours-64k) load_driver 64k ;;
	*) load_driver "$1" ;;
	esac
	# A stock kernel cannot set this part's QE, and would not probe it.
	board "$2" seed=1 stored_status="$([[ $2 == GD25Q256E ]] && echo 200200 || echo 0)"
}

# The limits count 06h, the opcode, the address and the data on the wire.
measure_part() {
	local part=$1 pp half block chip len pages header page_wire erase_limit took worst

	read -r pp half block chip <<<"${TYPICAL[$part]}"
	header=$((SIZE > 0x1000000 ? 48 : 40))
	# Less than the whole chip, for which a stock kernel uses chip erase.
	len=$((SIZE > 0x80000 ? 0x40000 : SIZE / 2))
	erase_limit=$((len < 65536 ? half * 1000 : (len >> 16) * (block * 1000 + $(wire_ns "$header"))))
	pages=$((len < 65536 ? len / 256 : 256))
	# Without its one-way WXDIS bit, GM25VQ64C programs on one line.
	[[ $part == GM25VQ64C ]] && page_wire=2048 || page_wire=512
	page_wire=$(wire_ns $((header + page_wire)))

	if [[ $COLUMN != stock-64k ]] || ((len >= 65536)); then
		sample erase "$len"
		against "erase $((len / 1024)) KiB in one call" "$erase_limit"
		note "  bus operations for each 64 KiB" $((OPS * 65536 / len))
		took=$(measure beside "$MTD" $((len < 65536 ? len : 65536)))
		read -r took worst <<<"$took"
		note "worst 256-byte read beside an erase" "$(ms "$worst")"
		note "  that erase, under the endless reader" \
			"$(quotient "$took" $((len < 65536 ? half * 1000 : block * 1000))) x"
	fi
	[[ $COLUMN != stock-64k ]] || return 0

	sample write $((pages * 256))
	against "program $((pages / 4)) KiB" $((pages * (pp * 1000 + page_wire)))
	note "  bus operations a page" "$(quotient "$OPS" "$pages")"
	sample read $((2 * len))
	against "read $((len / 512)) KiB" "$(wire_ns $((4 * len)))"
	[[ $COLUMN == ours ]] || return 0

	sample erase "$SIZE"
	against "erase the whole chip" $((1000 * (chip < (SIZE >> 16) * block ? chip : (SIZE >> 16) * block)))
	measure_spread "$len" "$pages" "$page_wire"
	measure_scaling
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

# job LABEL COMMAND...
job() {
	local start=${EPOCHREALTIME/./}

	"${@:2}" >/dev/null
	note "$1" "$(quotient $((${EPOCHREALTIME/./} - start)) 1000000) s"
}

# read_latency FILESYSTEM SOURCE WRITES: while rewriting a volume that has been filled once.
read_latency() {
	local median p99 worst

	busybox mount -t "$1" "$2" mnt
	head -c 131072 /dev/urandom >mnt/static
	sync
	rm -f journal
	churn write mnt 16384 journal "$3"
	median=$(measure file mnt/static churn write mnt 16384 journal 60)
	read -r median p99 worst _ <<<"$median"
	busybox umount mnt
	note "$1 read during garbage collection, median" "$(ms "$median")"
	note "  $1 p99" "$(ms "$p99")"
	note "  $1 worst" "$(ms "$worst")"
}

measure_jobs() {
	partition firmware 0 $((0x80000))
	job "flashcp 512 KiB, half of it padding" flashcp firmware "$PARTITION"
	job "flash_erase of that partition" flash_erase -q "$PARTITION" 0 0
	job "flash_erase of 448 KiB, a block a call" flash_erase -q "$PARTITION" 0 \
		$((0x70000 / $(<"/sys/class/mtd/${PARTITION##*/}/erasesize")))

	# JFFS2 holds back five erase blocks.
	partition jffs2 $((0x300000)) $((0xc0000))
	read_latency jffs2 "${PARTITION#/dev/}" 45

	partition ubi $((0x100000)) $((0x180000))
	job "ubiformat 1.5 MiB" ubiformat -q -y "$PARTITION"
	[[ $COLUMN == *64k ]] || return 0
	ubiattach -p "$PARTITION" -d 0 >/dev/null
	ubimkvol /dev/ubi0 -N data -m >/dev/null
	read_latency ubifs ubi0:data 90
	ubidetach -d 0
}

echo "Simulated chips on virtual time: 80 MHz, four lines, 2 us for each bus operation."
echo "'x' is a multiple of the limit; '64k' is MTD_SPI_NOR_USE_4K_SECTORS=n."
(($# == 0)) || PARTS=("$@")
for part in "${PARTS[@]}"; do
	for driver in stock stock-64k ours; do
		use "$driver" "$part"
		measure_part "$part"
		note "commands that the chip ignored or garbled" "$(<"$SIM/violations")"
	done
	print_table "$part" limit stock stock-64k ours
done

mkdir mnt
{
	head -c 262144 /dev/urandom
	head -c 262144 /dev/zero | tr '\0' '\377'
} >firmware
for driver in stock ours stock-64k ours-64k; do
	use "$driver" GD25Q256E
	measure_jobs
done
print_table "Whole jobs on GD25Q256E" stock ours stock-64k ours-64k
