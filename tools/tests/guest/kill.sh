#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A task that waits for the chip can be killed, and is never taken for hung.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

# dies_at_once COMMAND...: it has to be waiting still when the kill comes.
dies_at_once() {
	local pid start status=0

	"$@" >/dev/null 2>&1 &
	pid=$!
	sleep 3
	start=${EPOCHREALTIME/./}
	kill -KILL "$pid"
	wait "$pid" || status=$?
	same "$status" 137
	((${EPOCHREALTIME/./} - start < 400000))
}

beside_a_chip_erase() {
	local eraser

	board GD25LQ128D timing=slowest
	put /proc/sys/kernel/hung_task_timeout_secs 2
	mtd_debug erase "$MTD" 0 "$SIZE" &
	eraser=$!
	sleep 1
	dies_at_once dd if="$MTD" bs=16 count=1
	dies_at_once dd if=/dev/zero of="$MTD" bs=16 count=1
	dies_at_once mtd_debug erase "$MTD" 0 4096
	dies_at_once flash_lock "$MTD"
	dies_at_once flash_otp_dump -u "$MTD"
	dies_at_once cat "$GD/protected_range"
	wait "$eraser"
	is "$GD/protected_range" "0x0 0x0"
}

the_eraser_itself() {
	board GD25Q256E
	random_file image 5000
	flashcp image "$MTD"
	dies_at_once mtd_debug erase "$MTD" 0 "$SIZE"

	# The chip goes on alone, and the next request waits for it.
	dies_at_once dd if="$MTD" bs=16 count=1
	flashcp image "$MTD"
	holds image "$CELLS/array"
	dies_at_once mtd_debug erase "$MTD" $((0x1000000)) $((0x800000))
}

# UBI and JFFS2 would take the error for a failing flash.
file_system_is_not_interrupted() {
	local eraser writer

	board GD25LQ128D
	partition data 0 $((0x40000))
	busybox mount -t jffs2 "${PARTITION#/dev/}" "$MOUNT"
	sleep 10
	mtd_debug erase "$MTD" $((0x100000)) $((0x100000)) &
	eraser=$!
	dd if=/dev/urandom of="$MOUNT/file" bs=4096 count=20 conv=fsync 2>/dev/null &
	writer=$!
	sleep 1
	dmesg -C
	kill -KILL "$writer"
	wait "$writer" || true
	wait "$eraser"
	same "$(dmesg | grep -i jffs2 || true)" ""
}

check beside_a_chip_erase
check the_eraser_itself
check file_system_is_not_interrupted
finish
