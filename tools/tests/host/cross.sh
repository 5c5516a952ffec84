#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Other architectures, and every step of the patch series, compile without warnings.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

compiles_for() {
	local work

	work=$("$TOP/tools/kernel/build.sh" "$1")
	grep -x "$2" "$work/build/.config"
	"$work/make" W=1 KCFLAGS=-Werror "$NOR/" drivers/spi/gd-sim/
	[[ -s $work/build/$NOR/gd/fixups.o && -s $work/build/drivers/spi/gd-sim/cells.o ]]

	# The kernel has no 64-bit division for 32-bit CPUs, and -Os uses it even for constants.
	same "$(nm -Au "$work/build"/{"$NOR"/gd{,/*},drivers/spi/gd-sim}/*.o | grep -E '(div|mod)di3' || true)" ""
}

# symbols WORK OPTION: ours, in the objects that the kernel would link.
symbols() {
	nm "$2" --format=just-symbols "$1/build/$NOR/built-in.a" | grep '^gd_' | sort -u
}

leaves_out_pm_and_debugfs() {
	local work

	work=$("$TOP/tools/kernel/build.sh" mips)
	same "$(grep -E '^CONFIG_(PM|DEBUG_FS)=' "$work/build/.config" || true)" ""
	symbols "$work" --defined-only >defined
	grep -x gd_verify defined
	same "$(grep -E 'pm_|runtime|power_down|registers_show' defined || true)" ""
	same "$(symbols "$work" --undefined-only | comm -23 - defined)" ""
}

# As a module, so that an undefined symbol is an error too.
each_patch_builds() {
	local patch options

	project patches OUT="$PWD"
	copy_stock "$SOURCE" tree
	printf '#undef CONFIG_MTD_SPI_NOR_GD_%s\n' EXTRAS KUNIT_TEST_MODULE >base.h
	for patch in patches/*.patch; do
		patch -s -p1 -d tree <"$patch"

		# The kernel's configuration has the extras, and this tree may lack their symbol yet.
		options=(KCFLAGS=-Werror)
		grep -qs MTD_SPI_NOR_GD_EXTRAS "tree/$NOR/gd/Kconfig" ||
			options=(KCFLAGS="-Werror -include $PWD/base.h" CONFIG_MTD_SPI_NOR_GD_EXTRAS=n)
		"$KERNEL/make" M="$PWD/tree/$NOR" W=1 "${options[@]}" modules
		[[ $patch != *add-the-fixups* ]] || nm "tree/$NOR/spi-nor.ko" | grep ' gd_locking_ops$'
	done
	nm "tree/$NOR/spi-nor.ko" | grep ' gd_erase_ready$'
}

builds_with_the_switch_off() {
	copy_extended "$SOURCE" tree
	printf '#undef CONFIG_MTD_SPI_NOR_GD%s\n' '' _EXTRAS >off.h
	"$KERNEL/make" M="$PWD/tree/$NOR" W=1 KCFLAGS="-Werror -include $PWD/off.h" \
		CONFIG_MTD_SPI_NOR_GD=n CONFIG_MTD_SPI_NOR_GD_KUNIT_TEST=n modules
	same "$(nm "tree/$NOR/spi-nor.ko" | grep -c ' gd_' || true)" 0
}

check compiles_for arm64 CONFIG_ARM64=y
check compiles_for mips CONFIG_CPU_BIG_ENDIAN=y
check leaves_out_pm_and_debugfs
check each_patch_builds
check builds_with_the_switch_off
finish
