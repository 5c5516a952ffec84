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

refuses_a_version() {
	two_copies
	sed -i "s/^VERSION = .*/VERSION = ${1%.*}/; s/^PATCHLEVEL = .*/PATCHLEVEL = ${1#*.}/" \
		{original,"$TREE"}/Makefile
	fails_with "is Linux $1; supported are 6.12 to 7.1" project install KDIR="$PWD/$TREE"
	untouched
}

refuses_what_it_cannot_do_whole() {
	fails_with "name the kernel source" project install KDIR=
	fails_with "not a kernel source tree" project install KDIR="$PWD"

	two_copies
	sed -i 's/ARRAY_SIZE(xmc_nor_parts)/2/' {original,"$TREE"}/"$NOR/xmc.c"
	fails_with "does not apply" project install KDIR="$PWD/$TREE"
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
	grep -x CONFIG_MTD_SPI_NOR_GD_ERASE_SUSPEND=y .config
}

series_equals_install() {
	local patch

	two_copies
	project patches OUT="$PWD"
	# A submitter signs off, and adds the MAINTAINERS entry.
	checkpatch --no-signoff --ignore FILE_PATH_CHANGES patches/*.patch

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
check refuses_a_version 6.6
check refuses_a_version 7.4
check refuses_what_it_cannot_do_whole
check keeps_the_users_edits
check on_by_default y
check on_by_default m
check series_equals_install
finish
