#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A kill ends no read, write or erase, and a long erase does not look hung.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

# As on a stock kernel, those who wait for it are in uninterruptible sleep.
chip_erase_does_not_look_hung() {
	board GD25LQ128D timing=slowest
	put /proc/sys/kernel/hung_task_timeout_secs 2
	mtd_debug erase "$MTD" 0 "$SIZE"
	put /proc/sys/kernel/hung_task_timeout_secs 120
	same "$(dmesg | grep 'blocked for' || true)" ""
}

killed_erase_runs_to_its_end() {
	local eraser

	board GD25Q256E
	random_file image 5000
	dd if=image of="$MTD" bs=5000 seek=$((0x10f0000)) oflag=seek_bytes
	mtd_debug erase "$MTD" $((0x1000000)) $((0x100000)) &
	eraser=$!
	sleep 1
	kill -KILL "$eraser"
	wait "$eraser" || true
	head -c 5000 /dev/zero | tr '\0' '\377' >blank
	holds blank "$CELLS/array" $((0x10f0000))
}

# UBI and JFFS2 would take the error for a failing flash. The writer has the MTD open too.
file_system_is_not_interrupted() {
	local eraser writer

	board GD25LQ128D
	partition data 0 $((0x40000))
	busybox mount -t jffs2 "${PARTITION#/dev/}" "$MOUNT"
	sleep 10
	mtd_debug erase "$MTD" $((0x100000)) $((0x100000)) &
	eraser=$!
	dd if=/dev/urandom of="$MOUNT/file" bs=4096 count=20 conv=fsync 2>/dev/null 3<"$MTD" &
	writer=$!
	sleep 1
	dmesg -C
	kill -KILL "$writer"
	wait "$writer" || true
	wait "$eraser"
	same "$(dmesg | grep -i jffs2 || true)" ""
}

check chip_erase_does_not_look_hung
check killed_erase_runs_to_its_end
check file_system_is_not_interrupted
finish
