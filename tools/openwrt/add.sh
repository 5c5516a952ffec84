#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# add.sh OPENWRT: adds the feed, selects gdnor, puts the kernel patches at the end of the
# configured target's queue, and has each build check its kernel. A feed alone cannot.
#
# EXTRAS=n and MTD_PATCHES=n leave those patches out, as for make patches.

# shellcheck source=../kernel/lib.sh
. "$(dirname "$0")/../kernel/lib.sh"

PREFIX=999-z-gd

target_value() {
	make -s --no-print-directory -C target/linux TOPDIR="$PWD" "val.$1"
}

find_queue() {
	local platform version

	platform=$(target_value PLATFORM_DIR)
	version=$(target_value KERNEL_PATCHVER)
	if [[ -d $platform/patches && ! -d $platform/patches-$version ]]; then
		echo "$platform/patches"
	else
		echo "$platform/patches-$version"
	fi
}

prepare_kernel() {
	make target/linux/clean
	make target/linux/prepare V=s
}

# The series is made for the kernel as the rest of the queue leaves it.
make_series() {
	local linux

	linux=$(target_value LINUX_DIR)
	prepare_kernel
	KDIR=$linux "$TOP/tools/kernel/patches.sh" "$SCRATCH/new"
}

add_patches() {
	local queue patch

	queue=$(find_queue)
	mkdir -p "$queue" "$SCRATCH/old"
	find "$queue" -name "$PREFIX-*.patch" -exec mv -t "$SCRATCH/old" {} +
	# shellcheck disable=SC2064 # a failure puts the old series back
	trap "cp -R ${SCRATCH@Q}/old/. ${queue@Q}; rm -rf ${SCRATCH@Q}" EXIT
	step "Preparing the kernel and the series" "$CACHE/openwrt.log" make_series

	rm -f "$SCRATCH"/old/*
	for patch in "$SCRATCH"/new/*.patch; do
		cp "$patch" "$queue/$PREFIX-${patch##*/}"
	done
	say "The patches are in $queue"
}

setting() {
	sed -n "s/^CONFIG_$1=\"\(.*\)\"$/\1/p" .config
}

# OpenWrt applies no patches to an external or a git tree, so those must have the extension.
add_source() {
	local external git

	external=$(setting EXTERNAL_KERNEL_TREE)
	git=$(setting KERNEL_GIT_CLONE_URI)
	if [[ $external ]]; then
		[[ -f $external/$NOR/gd/Kconfig ]] ||
			die "OpenWrt does not patch an external kernel; first run: make -C ${TOP@Q} install KDIR=${external@Q}"
	elif [[ $git ]]; then
		step "Preparing the kernel" "$CACHE/openwrt.log" prepare_kernel
		[[ -f $(target_value LINUX_DIR)/$NOR/gd/Kconfig ]] ||
			die "OpenWrt does not patch a kernel from git; first commit the series of make patches to $git"
	else
		add_patches
	fi
}

# Copies, so that the tree and an image builder made from it do not depend on our place.
add_check() {
	local line="include \$(INCLUDE_DIR)/gd-spi-nor.mk" config

	cp "$TOP/tools/openwrt/gd-spi-nor.mk" include/
	cp "$TOP/tools/kernel/check-config.sh" scripts/gd-spi-nor-check.sh
	grep -qxF "$line" include/kernel-build.mk || printf '\n%s\n' "$line" >>include/kernel-build.mk

	# Earlier releases put these defaults there, where they change the kernel's version hash.
	config=$(target_value GENERIC_LINUX_CONFIG)
	sed -i -E '/^CONFIG_MTD_SPI_NOR_GD(_ERASE_SUSPEND)?=y$/d' "$config"
}

add_feed() {
	[[ -f feeds.conf ]] || cp feeds.conf.default feeds.conf
	sed -i '/^src-link gd_spi_nor /d' feeds.conf
	[[ ! $(tail -c 1 feeds.conf) ]] || echo >>feeds.conf
	echo "src-link gd_spi_nor $TOP/tools/openwrt/feed" >>feeds.conf
	scripts/feeds update gd_spi_nor
	scripts/feeds install -p gd_spi_nor -d y gdnor
}

[[ -f ${1:-}/include/kernel-build.mk ]] || die "usage: $0 OPENWRT, the top of an OpenWrt tree"
[[ $TOP != *[[:space:]]* ]] || die "OpenWrt cannot use a feed whose path has spaces"
cd "$1"
[[ -f .config ]] || die "choose a target first, with make menuconfig"

make_scratch
add_source
add_check
step "Adding the feed" "$CACHE/openwrt.log" add_feed
