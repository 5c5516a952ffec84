#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Device trees give the same partitions and nvmem cells as on a stock kernel.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

TREES=(bare partitions layout old-cells old-partitions whole bad-otp-cell)

describe() {
	detached_board "$1" flash_node="/$2/flash" stored_status="${EXPECTED[$1,qe]}" tx_width=1
	attach_with_mac
	[[ $MTD ]]
	cut -d ' ' -f 2- /proc/mtd
	# Each further nvmem device would change the names of those that probe later.
	ls /sys/bus/nvmem/devices
	[[ ! -d /sys/firmware/devicetree/base/$2/consumer ]] || consume "$2"
}

# Up to Linux 6.6, the MTD core gives its nvmem device a node only with "nvmem-cells".
array_is_named_by_its_node() {
	! grep -q no_of_node "$KERNEL/tree/drivers/mtd/mtdcore.c"
}

same_as_stock() {
	local tree

	for tree in "${TREES[@]}"; do
		describe "$1" "$tree" >"ours-$tree"
		flash_otp_write -u "$MTD" 256 <<<abc
		contains "$(flash_otp_dump -u "$MTD")" "0x0100: 61 62 63 0a"
		remove_boards
	done
	! array_is_named_by_its_node || contains "$(<ours-whole)" ffffffffffff

	use_driver stock
	if ! has_generic_driver; then
		board "$1" tx_width=1 rx_width=1
		[[ $MTD ]] || skip "ours works, but this kernel's stock driver does not know the part"
		remove_boards
	fi
	for tree in "${TREES[@]}"; do
		describe "$1" "$tree" | diff "ours-$tree" -
		remove_boards
	done

	! array_is_named_by_its_node || same "$(cat ours-{partitions,layout} | grep -c 021122334455)" 2
	contains "$(<ours-old-cells)" 021122334455
}

whole_device_is_the_array() {
	array_is_named_by_its_node || skip "this kernel's MTD core does not give its node to nvmem"
	board GD25LE40C flash_node=/whole/flash
	printf abcdef >"$MTD"
	same "$(consume whole)" 616263646566
}

cell_in_otp() {
	board GD25Q128E flash_node=/otp-cells/flash
	flash_otp_write -u "$MTD" 256 <<<abcdef
	same "$(consume otp-cells)" 616263646566
	cmp "$CELLS/otp" "$DEVICE"/user-otp*/nvmem
}

no_wp_leaves_srp0_clear() {
	board "$1" flash_node=/no-wp/flash tx_width=1 rx_width=1
	flash_lock "$MTD"
	is "$GD/status_protection" none
	is "$GD/wp_pin" not-wired
}

# Nothing removes a platform device below a partition, which then outlives its flash.
partition_with_a_layout_goes_away() {
	local settings=(flash_node=/enabled-layout/flash tx_width=1 rx_width=1)

	use_driver stock
	board GD25Q128E "${settings[@]}"
	grep pinned /proc/mtd
	! compgen -G '/sys/bus/platform/devices/*pinned*nvmem-layout' ||
		skip "with the stock driver too, this kernel pins such a partition by a platform device"

	use_driver
	board GD25Q128E "${settings[@]}"
	grep pinned /proc/mtd
	remove_boards
	same "$(grep -c ^mtd /proc/mtd)" 0
}

check same_as_stock GD25LE40C
check same_as_stock GD25Q128E
check whole_device_is_the_array
check cell_in_otp
each_part no_wp_leaves_srp0_clear

# Removing a board with a pinned partition would leave the kernel with freed memory.
clean_up() { :; }
check partition_with_a_layout_goes_away
finish
