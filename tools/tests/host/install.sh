#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# make install, uninstall and patches, on copies of the part of a tree they touch.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

TREE="a tree's \$name"

two_copies() {
	copy_stock "$SOURCE" original
	cp -a original "$TREE"
}

untouched() {
	diff -r original "$TREE"
}

round_trip() {
	two_copies
	project install KDIR="$PWD/$TREE" SIM="$1"
	has_our_sources "$TREE"
	[[ $1 == y ]] || diff -r {original,"$TREE"}/drivers/spi
	cp -a "$TREE" installed
	contains "$(project install KDIR="$PWD/$TREE" SIM="$1")" "Nothing to do"
	diff -r installed "$TREE"

	touch "$TREE/$NOR/gd/"{fixups.o,.fixups.o.cmd}
	project uninstall KDIR="$PWD/$TREE"
	untouched
	project uninstall KDIR="$PWD/$TREE"
	untouched
}

set_version() {
	sed -i "s/^VERSION = .*/VERSION = ${1%.*}/; s/^PATCHLEVEL = .*/PATCHLEVEL = ${1#*.}/" \
		{original,"$TREE"}/Makefile
}

refuses_an_old_kernel() {
	two_copies
	set_version 5.15
	fails_with "is Linux 5.15; the oldest supported is 6.1" project install KDIR="$PWD/$TREE"
	untouched
}

tries_a_new_kernel() {
	two_copies
	cp -a original expected
	project install KDIR="$PWD/expected"
	set_version 8.0
	contains "$(project install KDIR="$PWD/$TREE" 2>&1)" "has not been tried on Linux 8.0"
	diff -r expected/drivers "$TREE/drivers"
}

# A manufacturer more, an ID of ours, and a line on one side of each hook.
as_a_vendor_would() {
	sed -i -e 's/^\t&spi_nor_xmc,$/&\n\t\&spi_nor_xtx,/' \
		-e 's/^\tinfo = spi_nor_match_id(nor, id);$/\tvendor_quirk(nor);\n&/' \
		-e 's/^\tspi_nor_debugfs_register(nor);$/&\n\tvendor_calibrate(nor);/' \
		-e 's/^#include "core.h"$/&\n#include "vendor.h"/' \
		-e 's/^\t\t\t.of_match_table = spi_nor_of_table,$/&\n\t\t\t.vendor = 1,/' "$1/$NOR/core.c"
	sed -i 's/^spi-nor-objs.*xmc.o$/&\nspi-nor-objs += xtx.o/' "$1/$NOR/Makefile"
	sed -i 's/^\tconst struct spi_nor_locking_ops \*locking_ops;$/\tint vendor;\n&/' "$1/$NOR/core.h"
	sed -i 's/(from + len) >/from + len >/' "$1/$NOR/otp.c"
}

# The hooks have to land where they do in the plain tree.
survives_a_vendor() {
	local patch

	two_copies
	cp -a original expected
	project install KDIR="$PWD/expected"
	cp original/"$NOR/otp.c" "expected/$NOR/"
	for patch in original "$TREE" expected; do
		as_a_vendor_would "$patch"
	done

	contains "$(project install KDIR="$PWD/$TREE" 2>&1)" "Leaving $NOR/otp.c as it is"
	diff <(grep -v vendor "expected/$NOR/core.c") <(grep -v vendor "$TREE/$NOR/core.c")
	diff -r -x .gd-installed -x core.c expected "$TREE"

	project patches KDIR="$PWD/original" OUT="$PWD"
	cp -a original by-patch
	for patch in patches/*.patch; do
		patch -s -p1 -F0 -d by-patch <"$patch"
	done
	diff -r -x .gd-installed by-patch/drivers "$TREE/drivers"

	project uninstall KDIR="$PWD/$TREE"
	untouched
}

# The first releases of Linux 6.1 register the OTP as nvmem after the MTD's devices.
refuses_the_old_order_of_nvmem() {
	two_copies
	sed -i '/^int mtd_device_parse_register/,/^}/s/^\tret = mtd_otp_nvmem_add/\tadd_mtd_device(mtd);\n&/' \
		{original,"$TREE"}/drivers/mtd/mtdcore.c
	fails_with "apply upstream commit e0489f6e221f" project install KDIR="$PWD/$TREE"
	fails_with "apply upstream commit e0489f6e221f" project patches KDIR="$PWD/$TREE" OUT="$PWD"
	untouched
}

keeps_a_vendors_fixups() {
	two_copies
	sed -i 's/^\t.parts = gigadevice_nor_parts,$/&\n\t.fixups = \&vendor_fixups,/' \
		{original,"$TREE"}/"$NOR/gigadevice.c"
	fails_with "has fixups already" project install KDIR="$PWD/$TREE"
	untouched
}

# leaves_out VARIABLE=n...: also in a tree that has had everything.
leaves_out() {
	two_copies
	project install KDIR="$PWD/$TREE"
	project install KDIR="$PWD/$TREE" "$@"
	if [[ $* == *EXTRAS* ]]; then
		[[ ! -e $TREE/$NOR/gd/extras ]]
		same "$(grep -l EXTRAS "$TREE/$NOR"/{core.[ch],gd/Kconfig} || true)" ""
	fi
	[[ $* != *MTD_PATCHES* ]] || diff -r -x spi-nor {original,"$TREE"}/drivers/mtd

	project patches OUT="$PWD" "$@"
	cp -a original by-patch
	cat patches/*.patch | patch -s -p1 -F0 -d by-patch
	diff -r -x .gd-installed by-patch/drivers "$TREE/drivers"
	project uninstall KDIR="$PWD/$TREE"
	untouched
}

the_base_comes_first() {
	local patch

	project patches OUT="$PWD/all"
	project patches OUT="$PWD/base" EXTRAS=n MTD_PATCHES=n
	(($(find base/patches -type f | wc -l) <= 6))
	for patch in base/patches/*; do
		diff <(sed -n '/^diff /,$p' "$patch") <(sed -n '/^diff /,$p' "all/${patch#base/}")
	done
	fails_with "EXTRAS is y or n, not 'no'" project patches OUT="$PWD" EXTRAS=no
}

kunit_has_its_headers_without_the_extras() {
	local header

	two_copies
	project install KDIR="$PWD/$TREE" EXTRAS=n SIM=y
	while read -r header; do
		[[ -f $TREE/$NOR/$header ]] || fail "$header is missing"
	done < <(sed -n 's,^#include "\(gd/.*\)"$,\1,p' "$TOP"/kunit/*.[ch])
	project uninstall KDIR="$PWD/$TREE"
	untouched
}

patches_mtd_where_it_can() {
	two_copies
	sed -i 's/write_cached_data/write_back/; s/mtdblock_flush/mtdblock_sync/' \
		{original,"$TREE"}/drivers/mtd/mtdblock.c
	contains "$(project install KDIR="$PWD/$TREE" 2>&1)" "Leaving drivers/mtd/mtdblock.c as it is"
	cmp {original,"$TREE"}/drivers/mtd/mtdblock.c
	grep -q 'This can take minutes' "$TREE/drivers/mtd/mtdchar.c"
	project uninstall KDIR="$PWD/$TREE"
	untouched
}

# What an earlier release put into a tree, this one takes out again.
upgrades_release() {
	local tree

	git -C "$TOP" cat-file -e "$1" 2>/dev/null || skip "that release is not in this checkout"
	two_copies
	# Earlier releases look at this header.
	for tree in original "$TREE"; do
		install -D -m 644 -t "$tree/include/linux" "$SOURCE/include/linux/nvmem-provider.h"
	done
	mkdir release
	git -C "$TOP" archive "$1" | tar -x -C release
	if ! make -s -C release install KDIR="$PWD/$TREE" SIM=y 2>errors; then
		# Every release was made for 6.12.
		[[ $(kernel_version "$SOURCE") != 6.12 ]] || fail "$(<errors)"
		grep -E 'does not apply|supported' errors >/dev/null || fail "$(<errors)"
		skip "that release refuses this kernel"
	fi
	project install KDIR="$PWD/$TREE"
	[[ -e $TREE/$NOR/gd/job.c && ! -e $TREE/$NOR/gd/turn.c && ! -e $TREE/$NOR/gd/chip ]]
	project uninstall KDIR="$PWD/$TREE"
	untouched
}

refuses_what_it_cannot_do_whole() {
	fails_with "name the kernel source" project install KDIR=
	fails_with "not a kernel source tree" project install KDIR="$PWD"

	two_copies
	sed -i 's/size > SZ_16M/size > SZ_32M/' {original,"$TREE"}/"$NOR/core.c"
	fails_with "does not apply to $NOR/core.c" project install KDIR="$PWD/$TREE"
	fails_with "does not apply to $NOR/core.c" project patches KDIR="$PWD/$TREE" OUT="$PWD"
	[[ ! -e patches ]]
	untouched
}

keeps_the_users_edits() {
	two_copies
	project install KDIR="$PWD/$TREE"
	echo "/* mine */" | tee -a {original,"$TREE"}/"$NOR/sfdp.c" >>"$TREE/$NOR/gd/otp.c"
	fails_with "were edited" project uninstall KDIR="$PWD/$TREE"
	grep -q mine "$TREE/$NOR/gd/otp.c"
	sed -i '$d' "$TREE/$NOR/gd/otp.c"
	project uninstall KDIR="$PWD/$TREE"
	untouched
}

on_by_default() {
	grep -v MTD_SPI_NOR_GD "$KERNEL/build/.config" |
		sed "s/^CONFIG_MTD_SPI_NOR=.*/CONFIG_MTD_SPI_NOR=$1/" >.config
	make -s -C "$KERNEL/tree" O="$PWD" ARCH=um olddefconfig
	grep -x "CONFIG_MTD_SPI_NOR=$1" .config
	grep -x CONFIG_MTD_SPI_NOR_GD=y .config
	grep -x CONFIG_MTD_SPI_NOR_GD_EXTRAS=y .config
	grep -x "# CONFIG_MTD_SPI_NOR_GD_ERASE_SUSPEND is not set" .config
	grep -x "# CONFIG_MTD_SPI_NOR_GD_VERIFY is not set" .config
}

# So that a configuration which asks for one never silently goes without.
option_selects_the_extras() {
	grep -v 'MTD_SPI_NOR_GD_' "$KERNEL/build/.config" >.config
	printf '%s\n' CONFIG_MTD_SPI_NOR_GD_{EXTRAS=n,"$1=y"} >>.config
	make -s -C "$KERNEL/tree" O="$PWD" ARCH=um olddefconfig
	grep -x CONFIG_MTD_SPI_NOR_GD_EXTRAS=y .config
}

series_equals_install() {
	local patch

	two_copies
	project patches OUT="$PWD"
	same "$(grep -l LINUX_VERSION patches/* || true)" ""
	# A submitter signs off, and adds the MAINTAINERS entry.
	checkpatch --no-signoff --ignore FILE_PATH_CHANGES,ENOTSUPP patches/*.patch

	cp -a original by-patch
	for patch in patches/*.patch; do
		patch -s -p1 -F0 -d by-patch <"$patch"
	done

	cp -a original by-git
	local git=(git -C by-git -c user.name=test -c user.email=test@example.invalid)
	"${git[@]}" init -q
	"${git[@]}" add -f .
	"${git[@]}" commit -qm base
	"${git[@]}" am -q --whitespace=error "$PWD"/patches/*.patch
	diff -r -x .git by-git by-patch

	project install KDIR="$PWD/$TREE"
	diff -r -x .gd-installed by-patch/drivers "$TREE/drivers"
}

check round_trip n
check round_trip y
check refuses_an_old_kernel
check tries_a_new_kernel
check survives_a_vendor
check refuses_the_old_order_of_nvmem
check keeps_a_vendors_fixups
check leaves_out EXTRAS=n
check leaves_out MTD_PATCHES=n
check kunit_has_its_headers_without_the_extras
check the_base_comes_first
check patches_mtd_where_it_can
check upgrades_release 015355b
check upgrades_release 000f844
check upgrades_release f613c71
check upgrades_release 4aaecd5
check refuses_what_it_cannot_do_whole
check keeps_the_users_edits
check on_by_default y
check on_by_default m
check option_selects_the_extras VERIFY
check option_selects_the_extras ERASE_SUSPEND
check series_equals_install
finish
