#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Builds QEMU with the simulator's chip as the device "gd-sim", and prints its path.

# shellcheck source=../lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=sources.sh
. "$(dirname "$0")/sources.sh"

SIMULATOR=$TOP/drivers/spi/gd-sim

# The chip's sources are compiled where they are, through links.
add_device() {
	local dir=$source/hw/block/gd-sim file header files=(device.c image.c shadow.c)

	mkdir -p "$dir"
	mapfile -t -O 3 files < <(sed -n '/First the chip/,/^$/s/^gd-sim-y += \(.*\)\.o/\1.c/p' \
		"$SIMULATOR/Makefile")
	ln -sf "$SIMULATOR"/*.[ch] "$TOP"/tools/board/qemu/*.[ch] "$dir/"

	# Rebuild if another checkout had the links before.
	if [[ ! -f $dir/top || $(<"$dir/top") != "$TOP" ]]; then
		rm -rf "$source/build/hw/block/gd-sim/libgd-sim.a.p"/*.o
		echo "$TOP" >"$dir/top"
	fi

	{
		printf "gd_sim = static_library('gd-sim', genh, files("
		printf "'%s', " "${files[@]}"
		echo "), dependencies: glib,"
		echo "c_args: ['-include', '$dir/kernel.h', '-idirafter', '$dir/shim'])"
		echo "softmmu_ss.add(when: 'CONFIG_SSI_M25P80', if_true: declare_dependency(link_whole: gd_sim))"
	} >"$SCRATCH/meson.build"

	mkdir -p "$SCRATCH/shim/linux"
	for file in "${files[@]:3}" chip.h model.h wire.h; do
		sed -n 's,^#include <\(linux/.*\)>,\1,p' "$SIMULATOR/$file"
	done | sort -u | while read -r header; do
		: >"$SCRATCH/shim/$header"
	done
	sync_tree "$SCRATCH"/{meson.build,shim} "$dir/"
	edit_once "$source/hw/block/meson.build" gd-sim "\$a subdir('gd-sim')"
}

# Aspeed's boards take any flash type as an option; the others name theirs.
fit_boards() {
	local arm=$source/hw/arm

	edit_once "$arm/npcm7xx_boards.c" gd-sim 's/"w25q256"/"gd-sim"/'
	edit_once "$arm/sabrelite.c" gd-sim 's/"sst25vf016b"/"gd-sim"/'
	edit_once "$arm/xilinx_zynq.c" gd-sim 's/"n25q128"/is_qspi \&\& !i \&\& !j ? "gd-sim" : &/'

	# Zynq's model guesses each command's dummy clocks, as a Micron chip has them.
	edit_once "$source/hw/ssi/xilinx_spips.c" gd-sim \
		's,= xilinx_spips_num_dummies(q\, tx);,= xilinx_spips_num_dummies(NULL\, tx); /* gd-sim */,'

	# Linux takes i.MX's serial input for noise unless the start bit is reported.
	edit_once "$source/hw/char/imx_serial.c" "USR2_RDR | USR2_WAKE" \
		's/usr2 |= USR2_RDR;/usr2 |= USR2_RDR | USR2_WAKE;/'

	# Linux starts an Aspeed timer before it gives it a period, which under -icount stops time.
	edit_once "$source/hw/timer/aspeed_timer.c" "next && t->reload" \
		's/if (next) {/if (next \&\& t->reload) {/'
}

configure() {
	local boards=(ASPEED_SOC NPCM7XX ZYNQ SABRELITE)
	# These boards use the rest without selecting it.
	local more=(SEMIHOSTING ARM_COMPATIBLE_SEMIHOSTING ARM_V7M MEM_DEVICE USB_OHCI SPLIT_IRQ A15MPCORE)

	printf 'CONFIG_%s=y\n' "${boards[@]}" "${more[@]}" >"$source/configs/devices/arm-softmmu/gd.mak"
	mkdir -p "$source/build"
	cd "$source/build"
	../configure --target-list=arm-softmmu --without-default-features --without-default-devices \
		--with-devices-arm=gd --enable-tcg --enable-fdt=system --disable-werror --disable-debug-info \
		--with-git-submodules=ignore --disable-install-blobs --meson=meson
}

need_packages gcc make rsync meson ninja-build pkg-config libglib2.0-dev libpixman-1-dev libfdt-dev \
	zlib1g-dev
mkdir -p "$CACHE"
exec 9>"$CACHE/qemu.lock"
flock 9
source=$(debian_source qemu)
make_scratch
add_device
fit_boards
[[ -f $source/build/build.ninja ]] || step "Configuring QEMU" "$CACHE/qemu-config.log" configure
step "Building QEMU (minutes the first time)" "$CACHE/qemu-build.log" \
	ninja -j"$JOBS" -C "$source/build" qemu-system-arm
echo "$source/build/qemu-system-arm"
