#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# modules.sh HEADERS OUTPUT [KBUILD ARGUMENT]...
#
# Builds spi-nor.ko and gd-sim.ko in OUTPUT, against a kernel's headers or
# build directory and from the matching source in KDIR. Changes neither.
#
# EXTRAS=n builds the base alone.
#
# For the tests: KUNIT=y adds the KUnit modules, STOCK=y builds spi-nor.ko and mtdblock.ko
# without our changes, and OPTIONS="+NAME -NAME" overrides the kernel's MTD_SPI_NOR_NAME options.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

(($# >= 2)) || die "usage: $0 HEADERS OUTPUT [KBUILD ARGUMENT]..."
headers=$1
output=$(realpath -m "$2")
shift 2

conf=$headers/include/config/auto.conf
[[ -f $conf ]] || die "'$headers' holds no configured kernel headers; name them with HEADERS="
! grep -qx CONFIG_MTD_SPI_NOR=y "$conf" ||
	die "spi-nor is built into this kernel and cannot be replaced; use make install"
for symbol in MODULES MTD SPI_MEM; do
	grep -q "^CONFIG_$symbol=" "$conf" || die "this kernel lacks CONFIG_$symbol; use make install"
done

need_packages make gcc patch rsync
source=$(kernel_source)
code=$(sed -n 's/^#define LINUX_VERSION_CODE //p' "$headers/include/generated/uapi/linux/version.h")
version=$((code >> 16)).$((code >> 8 & 255))
[[ $version == "$(kernel_version "$source")" ]] ||
	die "the headers are of Linux $version, the source is of $(kernel_version "$source")"

make_scratch
mkdir "$SCRATCH/out"
copy_stock "$source" "$SCRATCH/tree"
if [[ ${STOCK:-n} == y ]]; then
	options=(-GD -GD_EXTRAS)
	symbols=()
	! grep -qx CONFIG_MTD_BLOCK=m "$conf" || cp "$SCRATCH/tree/drivers/mtd/mtdblock.c" "$SCRATCH/out/"
else
	EXTRAS=y "$TOP/tools/kernel/install.sh" install "$SCRATCH/tree" >/dev/null
	options=(+GD +GD_EXTRAS -GD_ERASE_SUSPEND -GD_VERIFY)
	symbols=(CONFIG_MTD_SPI_NOR_GD=y "CONFIG_MTD_SPI_NOR_GD_EXTRAS=${EXTRAS:-y}")
	wants EXTRAS || options+=(-GD_EXTRAS)
	if [[ ${KUNIT:-n} == y ]]; then
		cp -R "$TOP/kunit" "$SCRATCH/out/"
	else
		options+=(-GD_KUNIT_TEST_MODULE)
	fi
	if grep -q '^CONFIG_CONFIGFS_FS=' "$conf"; then
		cp -R "$TOP/drivers/spi/gd-sim" "$SCRATCH/out/"
		symbols+=(CONFIG_SPI_GD_SIM=m)
	else
		say "No simulator: this kernel lacks CONFIG_CONFIGFS_FS"
	fi
fi
read -ra overrides <<<"${OPTIONS:-}"

cp -R "$SCRATCH/tree/$NOR" "$SCRATCH/out/"
sed -i '/controllers\/$/d' "$SCRATCH/out/spi-nor/Makefile"
for option in "${options[@]}" "${overrides[@]}"; do
	echo "#undef CONFIG_MTD_SPI_NOR_${option:1}"
	[[ $option == -* ]] || echo "#define CONFIG_MTD_SPI_NOR_${option:1} 1"
done >"$SCRATCH/out/options.h"
{
	echo "subdir-ccflags-y += -include \$(src)/options.h"
	echo "obj-m += spi-nor/"
	[[ ! -d $SCRATCH/out/gd-sim ]] || echo "obj-m += gd-sim/"
	[[ ! -d $SCRATCH/out/kunit ]] || echo "obj-m += kunit/"
	[[ ! -f $SCRATCH/out/mtdblock.c ]] || echo "obj-m += mtdblock.o"
} >"$SCRATCH/out/Kbuild"

mkdir -p "$output"
sync_tree "$SCRATCH/out/" "$output/"
make -j"$JOBS" -C "$headers" M="$output" CONFIG_MTD_SPI_NOR=m "${symbols[@]}" "$@"
