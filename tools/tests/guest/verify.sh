#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# gd_verify, and what it does for JFFS2 and UBI on cells that fail without a flag.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

# wear START LENGTH LEVEL
wear() {
	put "$SIM/worn_start" "$1"
	put "$SIM/worn_len" "$2"
	put "$SIM/worn_level" "$3"
}

# Wears the cells that the next file will get, a little way behind a marker.
wear_ahead() {
	local marker

	echo marks-the-spot | dd of="$MOUNT/marker" conv=fsync status=none
	marker=$(head -c "$(<"/sys/class/mtd/${PARTITION#/dev/}/size")" "$CELLS/array" |
		grep -abo marks-the-spot)
	wear $((${marker%%:*} + 0x200)) 64 1
}

failure_is_logged_with_its_address() {
	board GD25Q128E
	put "$PARAMETERS/gd_verify" Y
	wear $((0x12345)) 1 1
	fails_with "Input/output error" dd if=/dev/zero of="$MTD" bs=4096 seek=$((0x12)) count=1
	logged "program did not take at 0x12345, which reads 01"
	wear $((0x12345)) 1 0
	fails_with "Input/output error" mtd_debug erase "$MTD" $((0x10000)) $((0x10000))
	logged "erase did not take at 0x12345, which reads fe"
}

gdnor_shows_the_setting() {
	board GD25LE40C
	exits 0 info
	result .verify false
	put "$PARAMETERS/gd_verify" Y
	exits 0 info
	result .verify true
	gdnor info | grep -iE '^ *verify:? +yes$'
}

# Stores 8 files, boots again, and prints how many were stored and are lost.
jffs2_losses() {
	local name stored=() lost=0

	partition data 0 $((0x20000))
	flash_erase -q -j "$PARTITION" 0 0
	busybox mount -t jffs2 "${PARTITION#/dev/}" "$MOUNT"
	wear_ahead
	for name in {1..8}; do
		random_file "$name" 1000
		! dd if="$name" of="$MOUNT/$name" bs=1000 conv=fsync status=none || stored+=("$name")
	done
	busybox umount "$MOUNT"

	power_cycle
	partition data 0 $((0x20000))
	busybox mount -t jffs2 "${PARTITION#/dev/}" "$MOUNT"
	for name in "${stored[@]}"; do
		cmp -s "$name" "$MOUNT/$name" || lost=$((lost + 1))
	done
	busybox umount "$MOUNT"
	echo "${#stored[@]} stored, $lost lost"
}

# JFFS2 writes the node again elsewhere.
jffs2_keeps_its_data() {
	board "$1"
	same "$(jffs2_losses)" "8 stored, 1 lost"
	remove_boards

	put "$PARAMETERS/gd_verify" Y
	board "$1"
	dmesg -C
	same "$(jffs2_losses)" "8 stored, 0 lost"
	contains "$(dmesg)" "program did not take at"
}

jffs2_passes_over_a_sector_that_does_not_erase() {
	put "$PARAMETERS/gd_verify" Y
	board GD25LE40C
	partition data 0 $((0x10000))
	wear $((0x8400)) 1 0
	dmesg -C
	busybox mount -t jffs2 "${PARTITION#/dev/}" "$MOUNT"
	churn write "$MOUNT" 3000 journal 60
	busybox umount "$MOUNT"
	contains "$(dmesg)" "erase did not take at 0x8400"

	busybox mount -t jffs2 "${PARTITION#/dev/}" "$MOUNT"
	same "$(churn check "$MOUNT" 3000 journal)" 60
	busybox umount "$MOUNT"
}

mount_ubifs() {
	partition data 0 $((0x180000))
	ubiattach -p "$PARTITION" -d 0 >/dev/null
	[[ -e /dev/ubi0_0 ]] || ubimkvol /dev/ubi0 -N data -m >/dev/null
	busybox mount -t ubifs ubi0:data "$MOUNT"
}

unmount_ubifs() {
	busybox umount "$MOUNT"
	ubidetach -d 0
}

# Replaces files, one of them on worn cells. Then boots again, and checks what was synced.
wear_out_ubifs() {
	use_driver 64k
	put "$PARAMETERS/gd_verify" "$1"
	board GD25LQ32D
	mount_ubifs
	churn write "$MOUNT" 5000 journal 4
	wear_ahead
	churn write "$MOUNT" 5000 journal 3 2>errors || true
	unmount_ubifs

	power_cycle
	mount_ubifs && churn check "$MOUNT" 5000 journal
}

# On NOR flash, UBI answers a failed write by turning read-only.
ubi_keeps_its_data() {
	wear_out_ubifs Y
	contains "$(<errors)" generation
	unmount_ubifs
}

ubi_loses_data_without() {
	fails_with "" wear_out_ubifs N
	same "$(<errors)" ""
	! mountpoint -q "$MOUNT" || busybox umount "$MOUNT"
	ubidetach -d 0
}

check failure_is_logged_with_its_address
check gdnor_shows_the_setting
check jffs2_keeps_its_data GD25LE40C
check jffs2_keeps_its_data GD25Q256E
check jffs2_passes_over_a_sector_that_does_not_erase
check ubi_keeps_its_data
check ubi_loses_data_without
finish
