#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Builds U-Boot for the AST2500 EVB, and prints the path of u-boot.bin.

# shellcheck source=../lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=sources.sh
. "$(dirname "$0")/sources.sh"

need_packages make gcc flex bison bc libssl-dev gcc-arm-linux-gnueabi
mkdir -p "$CACHE"
exec 9>"$CACHE/u-boot.lock"
flock 9
source=$(debian_source u-boot)
build=$CACHE/u-boot
make=(make -j"$JOBS" -C "$source" O="$build" CROSS_COMPILE=arm-linux-gnueabi-)

# Debian 12's U-Boot has no entry for GD25Q256. This one has the flags of its siblings.
edit_once "$source/drivers/mtd/spi/spi-nor-ids.c" 0xc84019 '/^#ifdef CONFIG_SPI_FLASH_GIGADEVICE/a \
	{ INFO("gd25q256", 0xc84019, 0, 64 * 1024, 512, SECT_4K | SPI_NOR_DUAL_READ |\
	       SPI_NOR_4B_OPCODES | SPI_NOR_HAS_LOCK | SPI_NOR_HAS_TB) },'

if ! cmp -s "$TOP/tools/board/u-boot.config" "$build/ours.config"; then
	mkdir -p "$build"
	cat "$source/configs/evb-ast2500_defconfig" "$TOP/tools/board/u-boot.config" >"$build/.config"
	step "Configuring U-Boot" "$CACHE/u-boot-config.log" "${make[@]}" olddefconfig
	cp "$TOP/tools/board/u-boot.config" "$build/ours.config"
fi
step "Building U-Boot" "$CACHE/u-boot-build.log" "${make[@]}" u-boot.bin
echo "$build/u-boot.bin"
