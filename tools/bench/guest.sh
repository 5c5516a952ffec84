#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# guest.sh [PART]: single operations, tools and file systems, on virtual time.

set -euo pipefail
shopt -s inherit_errexit
# shellcheck source=../guest/board.sh
. "$(dirname "$0")/../guest/board.sh"
# shellcheck source=table.sh
. "$(dirname "$0")/table.sh"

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

use() {
	COLUMN=$1
	[[ ! -d ${SIM:-} ]] || rmdir "$SIM"
	case $1 in
	ours) load_driver ;;
	ours-quad)
		load_driver
		echo Y >/sys/module/spi_nor/parameters/gd_quad_program
		;;
	ours-suspend)
		load_driver
		echo Y >/sys/module/spi_nor/parameters/gd_erase_suspend
		;;
	ours-64k) load_driver 64k ;;
	64k-suspend) load_driver 64k gd_erase_suspend=1 ;;
	*) load_driver "$1" ;;
	esac
	# A stock kernel cannot set QE where 01h takes only one byte, and would not probe.
	board "$2" seed=1 stored_status="${EXPECTED[$2,qe]#0x}"
}

# The limits count 06h, the opcode, the address and the data on the wire.
measure_part() {
	local part=$1 len pages header page_wire erase_limit took worst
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
		note "  bus operations for each 64 KiB" $((OPS * 65536 / len))
		took=$(measure read-erase "$MTD" $((len < 65536 ? len : 65536)))
		read -r took worst _ <<<"$took"
		note "worst 256-byte read beside an erase" "$(ms "$worst")"
		note "  that erase, under the endless reader" \
			"$(quotient "$took" $((len < 65536 ? half * 1000 : block * 1000))) x"
	fi
	[[ $COLUMN != @(stock-64k|ours-suspend) ]] || return 0

	sample write $((pages * 256))
	note "program $((pages / 4)) KiB" "$(ms "$NS")"
	note "  over the limit on its lines" "$(quotient "$NS" $((pages * (pp * 1000 + page_wire)))) x"
	note "  bus operations a page" "$(quotient "$OPS" "$pages")"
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
	note "  that write, less the reads' time on the wire" \
		"$(quotient $((took - count * $(wire_ns 532))) $((len * ($2 * 1000 + $4) / 256))) x"

	(($1 >= 0x20000)) || return 0
	read -r took worst count <<<"$(measure write-erase "$MTD" "$1")"
	note "worst write beside an erase, over a block" "$(quotient "$worst" $(($3 * 1000))) x"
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

# job LABEL COMMAND...
job() {
	local start=${EPOCHREALTIME/./}

	"${@:2}" >/dev/null
	note "$1" "$(quotient $((${EPOCHREALTIME/./} - start)) 1000000) s"
}

# note_latency LABEL NAME MEDIAN P99 WORST
note_latency() {
	note "$1, median" "$(ms "$3")"
	note "  $2 p99" "$(ms "$4")"
	note "  $2 worst" "$(ms "$5")"
}

# read_latency FILESYSTEM SOURCE WRITES: while rewriting a volume that has been filled once.
read_latency() {
	local figures

	busybox mount -t "$1" "$2" mnt
	head -c 131072 /dev/urandom >mnt/static
	sync
	rm -f journal
	churn write mnt 16384 journal "$3"
	read -ra figures <<<"$(measure file mnt/static churn write mnt 16384 journal 60)"
	busybox umount mnt
	note_latency "$1 read during garbage collection" "$1" "${figures[@]}"
}

# A firmware update under a running system.
measure_update() {
	local firmware reads saves

	partition firmware $((0x400000)) $((0x400000))
	firmware=$PARTITION
	partition rootfs 0 $((0x200000))
	dd if="$KERNEL/rootfs.squashfs" of="$CELLS/array" bs=64k conv=notrunc status=none
	busybox mount -t squashfs -o ro "/dev/mtdblock${PARTITION#/dev/mtd}" root
	partition settings $((0x200000)) $((0x80000))
	flash_erase -q -j "$PARTITION" 0 0
	busybox mount -t jffs2 "${PARTITION#/dev/}" mnt

	job "flashcp 4 MiB beside both" measure_both "$firmware"
	read -ra saves <<<"$(sed -n 1p figures)"
	read -ra reads <<<"$(sed -n 2p figures)"
	note_latency "4 KiB read from squashfs" read "${reads[@]}"
	note_latency "512 bytes saved to JFFS2" save "${saves[@]}"
	busybox umount mnt root
}

measure_setenv() {
	local eraser

	partition env $((0x3f0000)) $((0x10000))
	echo "$PARTITION 0x0 0x2000 0x10000" >config
	echo "bootdelay=3" >defaults
	partition large $((0x400000)) $((0xc00000))
	flash_erase -q "$PARTITION" 0 0 &
	eraser=$!
	sleep 0.1
	job "fw_setenv beside an erase of 12 MiB" fw_setenv -c config -f defaults serial 1 2>/dev/null
	wait "$eraser"
}

measure_both() {
	measure file root/data measure save mnt/settings flashcp update "$1" >figures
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
	[[ $COLUMN == *64k* ]] || return 0
	ubiattach -p "$PARTITION" -d 0 >/dev/null
	ubimkvol /dev/ubi0 -N data -m >/dev/null
	read_latency ubifs ubi0:data 90
	ubidetach -d 0
}

echo "Simulated chips on virtual time: 80 MHz, four lines, 2 us for each bus operation."
echo "'base' is MTD_SPI_NOR_GD_EXTRAS=n, and 'ours' has the extras."
echo "'x' is a multiple of the limit; '64k' is MTD_SPI_NOR_USE_4K_SECTORS=n;"
echo "'quad' is spi_nor.gd_quad_program=1; 'suspend' is spi_nor.gd_erase_suspend=1."
(($# == 0)) || PARTS=("$@")
for part in "${PARTS[@]}"; do
	for driver in stock stock-64k base ours ours-suspend ours-quad; do
		use "$driver" "$part"
		measure_part "$part"
		note "commands that the chip ignored or garbled" "$(<"$SIM/violations")"
	done
	print_table "$part" limit stock stock-64k base ours ours-suspend ours-quad
done

mkdir mnt root
{
	head -c 262144 /dev/urandom
	head -c 262144 /dev/zero | tr '\0' '\377'
} >firmware
for driver in stock base ours ours-suspend stock-64k base-64k ours-64k 64k-suspend; do
	use "$driver" GD25Q256E
	measure_jobs
done
print_table "Tools and file systems on GD25Q256E" stock base ours ours-suspend stock-64k base-64k ours-64k 64k-suspend

head -c $((0x400000)) /dev/urandom >update
for driver in stock-64k base-64k ours-64k 64k-suspend; do
	use "$driver" GD25LQ128D
	measure_update
	measure_setenv
done
print_table "An update on GD25LQ128D" stock-64k base-64k ours-64k 64k-suspend
