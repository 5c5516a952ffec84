#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A 32-bit ARM kernel with everything built in, booted in QEMU with a device tree.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=../../guest/qemu.sh
. "$TOP/tools/guest/qemu.sh"

CONSOLE=$RESULTS/arm-console

boots() {
	local work

	work=$("$TOP/tools/kernel/build.sh" arm)
	cpp -nostdinc -undef -x assembler-with-cpp -I "$SOURCE/include" \
		-I "$SOURCE/arch/arm/boot/dts/aspeed" "$TOP/tools/guest/arm.dts" | dtc -q -o board.dtb

	make_root armhf "$PWD/root" arm-linux-gnueabihf-
	cat >root/run-tests <<-'END'
		#!/bin/bash
		mount -t configfs config /sys/kernel/config
		for file in device-tree mtd-utils sysfs gdnor; do
			"$TOP/tools/tests/guest/$file.sh"
		done
	END
	pack_root root initrd
	boot_qemu "$CONSOLE" qemu-system-arm -M ast2600-evb,fmc-model=gd25q64 \
		-kernel "$work/build/arch/arm/boot/zImage" -dtb board.dtb -initrd initrd \
		-append "console=ttyS4 loglevel=5 panic=-1"
}

text_and_data() {
	arm-linux-gnueabihf-size -t "$@" | awk 'END { print $1 + $2 }'
}

fits_in_24_kib() {
	local work ours object objects=() added

	work=$("$TOP/tools/kernel/build.sh" arm)
	ours=$work/build/$NOR
	copy_stock "$SOURCE" stock
	for object in "$ours"/*.o; do
		objects+=("${object##*/}")
	done
	echo "obj-y := ${objects[*]}" >"stock/$NOR/Kbuild"
	"$work/make" M="$PWD/stock/$NOR" "${objects[@]}"

	added=$(($(text_and_data "$ours"/*.o "$ours"/gd/*.o) - $(text_and_data "stock/$NOR"/*.o)))
	echo "$added" >"$RESULTS/arm-bytes"
	((added > 0 && added <= 24 * 1024))
}

check boots
relay "$CONSOLE" 4
check fits_in_24_kib
echo "added text and data on ARM: $(<"$RESULTS/arm-bytes") bytes"
finish
