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
	compile_tree "$TOP/tools/guest/arm.dts" board.dtb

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
		-append "console=ttyS4 vmalloc=512M loglevel=5 panic=-1"
}

# bytes TREE [KBUILD ARGUMENT]...: all of spi-nor that a kernel image would hold.
bytes() {
	local work

	work=$("$TOP/tools/kernel/build.sh" arm)
	remove_build_products "$1"
	sed -i '/controllers\/$/d' "$1/$NOR/Makefile"
	"$work/make" M="$PWD/$1/$NOR" "${@:2}" built-in.a >&2
	find "$1" -name '*.o' -exec arm-linux-gnueabihf-size -A {} + |
		awk '/^\.(text|rodata|data|ARM\.ex|init|exit)|^__/ { sum += $2 } END { print sum }'
}

# fits_in KIB base|all: what the extension adds, in a kernel with debugfs and power management.
fits_in() {
	local options=() added

	copy_stock "$SOURCE" stock
	copy_extended "$SOURCE" ours
	if [[ $2 == base ]]; then
		echo '#undef CONFIG_MTD_SPI_NOR_GD_EXTRAS' >base.h
		options=(KCFLAGS="-include $PWD/base.h" CONFIG_MTD_SPI_NOR_GD_EXTRAS=n)
	fi
	added=$(($(bytes ours "${options[@]}") - $(bytes stock)))
	echo "$added" >"$RESULTS/arm-bytes-$2"
	((added > 0 && added <= $1 * 1024))
}

check boots
relay "$CONSOLE" 4
check fits_in 32 base
check fits_in 42 all
echo "added text and data on ARM: $(<"$RESULTS/arm-bytes-base") bytes for the base," \
	"$(<"$RESULTS/arm-bytes-all") with the extras"
finish
