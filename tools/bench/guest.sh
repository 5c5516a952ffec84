#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# guest.sh: tools and file systems, on virtual time.

set -euo pipefail
shopt -s inherit_errexit
# shellcheck source=drivers.sh
. "$(dirname "$0")/drivers.sh"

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
