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
	cmp "$TOP/$NOR/gd/probe.c" "$TREE/$NOR/gd/probe.c"
	[[ $1 == y ]] || diff -r {original,"$TREE"}/drivers/spi
	cp -a "$TREE" installed
	contains "$(project install KDIR="$PWD/$TREE" SIM="$1")" "Nothing to do"
	diff -r installed "$TREE"

	touch "$TREE/$NOR/gd/"{probe.o,.probe.o.cmd}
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

# What mainline did in 7.2 and 7.4 to the lines and the members that we use.
as_linux_7_4_has() {
	sed -i 's/spi_nor_spimem_check_op/spi_nor_spimem_check_read_pp_op/' "$1/$NOR/core.c"
	sed -i -e '/SNOR_F_SWP_IS_VOLATILE))$/{N;s/))\n\(.*\)/)) {\n\1\n\t}/}' \
		-e 's/^\tnor->info = info;$/&\n\tnor->partname = info->name;/' "$1/$NOR/core.c"
	sed -i 's/\bnor->flags/nor->params->flags/g; s/SPI_NOR_SKIP_SFDP\|SNOR_F_NO_READ_CR/0/' "$1/$NOR"/*.c
	sed -i -e '/SPI_NOR_SKIP_SFDP\|SNOR_F_NO_READ_CR/d' \
		-e 's/^\tu8\t*rdsr_dummy;$/&\n\tu32 flags;\n\tstruct { u8 read_sr2; } opcodes;/' "$1/$NOR/core.h"
	sed 's/^\tu32\t*flags;$/\tconst char *partname;/' "$SOURCE/include/linux/mtd/spi-nor.h" >spi-nor.h
}

builds_with_the_edits_of_linux_7_4() {
	! grep -q 'nor->partname' "$SOURCE/$NOR/core.c" || skip "this kernel has them"
	copy_stock "$SOURCE" linux
	as_linux_7_4_has linux
	# Its own guard keeps the kernel's header out.
	KDIR=$PWD/linux "$TOP/tools/kernel/modules.sh" "$KERNEL/build" modules ARCH=um \
		KCFLAGS="-Werror=implicit-function-declaration -include $PWD/spi-nor.h" spi-nor/gd/core-api.o \
		spi-nor/{core,extension}.o spi-nor/gd/{probe,setup,protect/mtd}.o
	grep 'nor->partname = name' modules/spi-nor/gd/core-api.c
	same "$(grep -rl 'nor->flags\|SKIP_SFDP\|NO_READ_CR' modules/spi-nor/gd --include='*.[ch]' || true)" ""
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
	git -C "$TOP" cat-file -e "$1" 2>/dev/null || skip "that release is not in this checkout"
	two_copies
	mkdir release
	git -C "$TOP" archive "$1" | tar -x -C release
	if ! make -s -C release install KDIR="$PWD/$TREE" SIM=y 2>errors; then
		# Every release was made for 6.12.
		[[ $(kernel_version "$SOURCE") != 6.12 ]] || fail "$(<errors)"
		grep -E 'does not apply|supported' errors >/dev/null || fail "$(<errors)"
		skip "that release refuses this kernel"
	fi
	project install KDIR="$PWD/$TREE"
	[[ -e $TREE/$NOR/gd/chip/job.c && ! -e $TREE/$NOR/gd/turn.c ]]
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
	echo "/* mine */" | tee -a {original,"$TREE"}/"$NOR/sfdp.c" >>"$TREE/$NOR/gd/otp/mtd.c"
	fails_with "were edited" project uninstall KDIR="$PWD/$TREE"
	grep -q mine "$TREE/$NOR/gd/otp/mtd.c"
	sed -i '$d' "$TREE/$NOR/gd/otp/mtd.c"
	project uninstall KDIR="$PWD/$TREE"
	untouched
}

on_by_default() {
	grep -v MTD_SPI_NOR_GD "$KERNEL/build/.config" |
		sed "s/^CONFIG_MTD_SPI_NOR=.*/CONFIG_MTD_SPI_NOR=$1/" >.config
	make -s -C "$KERNEL/tree" O="$PWD" ARCH=um olddefconfig
	grep -x "CONFIG_MTD_SPI_NOR=$1" .config
	grep -x CONFIG_MTD_SPI_NOR_GD=y .config
	grep -x "# CONFIG_MTD_SPI_NOR_GD_ERASE_SUSPEND is not set" .config
	grep -x "# CONFIG_MTD_SPI_NOR_GD_VERIFY is not set" .config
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
check builds_with_the_edits_of_linux_7_4
check patches_mtd_where_it_can
check upgrades_release 015355b
check upgrades_release 000f844
check refuses_what_it_cannot_do_whole
check keeps_the_users_edits
check on_by_default y
check on_by_default m
check series_equals_install
finish
