#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# dd to /dev/mtdblockN over a protected block, and on into free ones.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

# use_mtdblock DIRECTORY
use_mtdblock() {
	rmmod mtdblock
	insmod "$KERNEL/$1/mtdblock.ko"
}

# write_across CONVERSION: status 24h protects the first 64 KiB. This writes their last
# 8 KiB, and 16 KiB more.
write_across() {
	random_file image $((0x6000))
	tail -c $((0x4000)) image >free
	dd if=image of="${MTD/mtd/mtdblock}" bs=4096 seek=14 status=none conv="$1"
}

free_blocks_are_written() {
	board GD25LE40C stored_status=24
	write_across notrunc
	holds free "$CELLS/array" $((0x10000))
	same "$(head -c $((0x10000)) "$CELLS/array" | tr -d '\377')" ""
}

sync_reports_the_protected_ones_once() {
	board GD25LE40C stored_status=24
	fails_with "Input/output error" write_across fsync
	holds free "$CELLS/array" $((0x10000))
	dd if=free of="${MTD/mtd/mtdblock}" bs=4096 seek=32 conv=fsync status=none
}

# What the manual says of a kernel without our patch.
unpatched_mtdblock_writes_nothing_more() {
	use_mtdblock variants/stock
	board GD25LE40C stored_status=24
	write_across notrunc
	same "$(tr -d '\377' <"$CELLS/array")" ""
	use_mtdblock build/drivers/mtd
}

check free_blocks_are_written
check sync_reports_the_protected_ones_once
check unpatched_mtdblock_writes_nothing_more
finish
