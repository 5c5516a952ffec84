#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Mainline's controller drivers on QEMU's models of their hardware, with our chip behind.
# Every case takes BOARD PART, and finds that board running.

# shellcheck source=console.sh
. "$(dirname "$0")/console.sh"

gd_file() {
	linux "cat \$GD/$1"
}

boots() {
	new_chip
	power_on "$1" "$2" direct
	await_linux
	same "$(gd_file part)" "$2"
}

data() {
	local size

	size=$(part_bytes "$2")
	write_sample 0
	write_sample $((size - 0x20000))
	linux "flash_erase -q /dev/mtd0 0x1000 1"
	same "$(in_array 0x1000 0x1000 | tr -d '\377' | wc -c)" 0

	# Odd lengths at odd addresses, which controllers send another way.
	linux "mtd_debug write /dev/mtd0 $((0x10f3)) 301 $SAMPLE"
	linux "mtd_debug read /dev/mtd0 $((0x10f3)) 301 /run/back && cmp -n 301 /run/back $SAMPLE"
	write_sample 0
}

locks() {
	local length

	length=$(($(part_bytes "$2") / 2))
	linux "flash_lock /dev/mtd0 $length $((length / 4096))"
	fails_with "Read-only" linux "mtd_debug erase /dev/mtd0 $((2 * length - 0x20000)) 4096"

	power_off
	power_on "$1" "$2" direct
	await_linux
	same "$(gd_file protected_range)" "$(printf '0x%x 0x%x' "$length" "$length")"
	reads_sample $((2 * length - 0x20000))
	linux "flash_unlock /dev/mtd0"
	same "$(gd_file protected_range)" "0x0 0x0"
}

otp_and_nvmem() {
	linux "gdnor otp --hex 02:11:22:33:44:55 --offset 16 --lock --yes"
	same "$(linux "od -An -tx1 \$GD/../user-otp*/cells/mac*")" " 02 11 22 33 44 55"
	same "$(od -An -tx1 -j 16 -N 6 "$CHIP/otp")" " 02 11 22 33 44 55"
	fails_with "locked" linux "gdnor otp --hex 00 --offset 32"
}

unique_id() {
	same "$(linux "gdnor info --json | jq -Mr .unique_id")" \
		"$(head -c $((2 * ${EXPECTED[$2,uid_len]})) "$CHIP/unique_id")"
}

reads_during_an_erase() {
	linux "echo Y >/sys/module/spi_nor/parameters/gd_erase_suspend"
	linux "mtd_debug erase /dev/mtd0 $((0x20000)) $((0x20000)) & while kill -0 \$! 2>&-; do" \
		"cmp -n 4096 /dev/mtd0 $SAMPLE || echo wrong; done >/run/said; wait \$!"
	same "$(linux "cat /run/said")" ""
	same "$(in_array 0x20000 0x20000 | tr -d '\377' | wc -c)" 0
	(($(gd_file erase_suspends) > 0))
}

# addressing BOARD PART METHOD
addressing() {
	linux "driver ours gd_addressing=$3"
	same "$(gd_file addressing)" "$3"
	write_sample 0xff8000
	write_sample 0x1800000
	reads_sample 0
}

read_protocol() {
	linux "grep -A 3 ^protocols /sys/kernel/debug/spi-nor/*/params" | sed -n 's/^ read.*\([0-9]\)S$/\1/p'
}

# Each driver reads what the other wrote, and ours on no fewer lines.
beside_stock() {
	local lines

	linux "driver ours"
	lines=$(read_protocol)
	same "$(violations)" ""

	linux "driver stock"
	(($(read_protocol) <= lines))
	reads_sample 0
	write_sample 0x20000
	violations

	linux "driver ours"
	reads_sample 0x20000
}

try_board() {
	local case method

	for case in boots data locks otp_and_nvmem; do
		check "$case" "$@"
	done
	[[ ${EXPECTED[$2,uid_len]} == 0 ]] || check unique_id "$@"
	[[ ${EXPECTED[$2,resume_us]} == 0 ]] || check reads_during_an_erase "$@"
	if [[ $2 == GD25Q256E ]]; then
		for method in opcodes mode ear; do
			check addressing "$@" "$method"
		done
	fi
	check beside_stock "$@"
}

for board in npcm zynq imx; do
	try_board "$board" GD25Q256E
done
for part in "${PARTS[@]}"; do
	[[ ${EXPECTED[$part,slow]} == 0 ]] || try_board "$(aspeed_for "$part")" "$part"
done
finish
