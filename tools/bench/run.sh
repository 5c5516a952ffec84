#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# make bench: the host side.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

part=$(choose_parts '')
export EXTRAS=y
prepare_guest
build_base
build_variant stock STOCK=y
build_variant stock-64k STOCK=y OPTIONS=-USE_4K_SECTORS
build_variant base-64k EXTRAS=n OPTIONS="-USE_4K_SECTORS -SWP_DISABLE_ON_VOLATILE +SWP_KEEP"
build_variant 64k OPTIONS="-USE_4K_SECTORS -SWP_DISABLE_ON_VOLATILE +SWP_KEEP"
need_packages squashfs-tools
mksquashfs - "$KERNEL/rootfs.squashfs" -noappend -quiet -no-progress -b 4096 -cpiostyle \
	-p "/ d 755 0 0" -p "data f 444 0 0 head -c 1048576 /dev/urandom" </dev/null
say "Measuring; a stock kernel's polling takes minutes to simulate"
echo "Simulated chips on virtual time: 80 MHz, four lines, 2 us for each bus operation."
echo "'base' is MTD_SPI_NOR_GD_EXTRAS=n, and 'ours' has the extras."
echo "'x' is a multiple of the limit; '64k' is MTD_SPI_NOR_USE_4K_SECTORS=n;"
echo "'quad' is spi_nor.gd_quad_program=1; 'suspend' is spi_nor.gd_erase_suspend=1."
[[ ! $part ]] || PARTS=("$part")
bench_requests "stock stock-64k base ours ours-suspend ours-quad" "${PARTS[@]}" || missed=y
(watch_guest "$TOP/tools/bench/guest.sh")
for timers in on off; do
	bench_waiting "$timers" "${PARTS[@]}" || missed=y
done

make_scratch
prepare_boards "$SCRATCH"
for timers in on off; do
	bench_cpu "$timers" || missed=y
done
[[ ! ${missed:-} ]] || die "a target is missed, or its guest has failed"
