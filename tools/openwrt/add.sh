#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# add.sh OPENWRT: adds the feed, selects gdnor, and puts the kernel patches at the end
# of the configured target's queue. A feed alone cannot patch the kernel.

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

# The series is made for the kernel as the rest of the queue leaves it.
make_series() {
	local linux

	linux=$(target_value LINUX_DIR)
	make target/linux/clean
	make target/linux/prepare V=s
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

# OpenWrt stops at a symbol that its files do not mention.
add_symbols() {
	local config symbol

	config=$(target_value GENERIC_LINUX_CONFIG)
	for symbol in CONFIG_MTD_SPI_NOR_GD{,_ERASE_SUSPEND}; do
		grep -qw "$symbol" "$config" || echo "$symbol=y" >>"$config"
	done
	symbol=CONFIG_MTD_SPI_NOR_GD_VERIFY
	grep -qw "$symbol" "$config" || echo "# $symbol is not set" >>"$config"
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
add_patches
add_symbols
step "Adding the feed" "$CACHE/openwrt.log" add_feed
