#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# build.sh uml|arm|boards|arm64|mips
#
# Builds a kernel with the extension installed, and prints the directory that
# holds its source (tree/) and its objects (build/). The source is a farm of
# links, so the tree named by KDIR stays as it is.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

flavour=${1:-}
case $flavour in
uml) arch=um triplet='' targets=(all) ;;
arm) arch=arm triplet=arm-linux-gnueabihf targets=(zImage) ;;
boards) arch=arm triplet=arm-linux-gnueabihf targets=(zImage modules) ;;
arm64) arch=arm64 triplet=aarch64-linux-gnu targets=(prepare) ;;
mips) arch=mips triplet=mips-linux-gnu targets=(prepare) ;;
*) die "usage: $0 uml|arm|boards|arm64|mips" ;;
esac

# KASAN's watch over the kernel's own debugging aids would take half of a test run's time.
flags=()
if [[ $flavour == uml ]]; then
	for object in lockdep extable stacktrace tree_lookup; do
		flags+=("KASAN_SANITIZE_$object.o=n" "CFLAGS_$object.o=-O2")
	done
fi

# link_except DIRECTORY NAME...
link_except() {
	local dir=$1 entry
	shift

	mkdir -p "$work/tree/$dir"
	for entry in "$source/$dir"/*; do
		[[ " $* " == *" ${entry##*/} "* || -L $work/tree/$dir/${entry##*/} ]] ||
			ln -s "$entry" "$work/tree/$dir/"
	done
}

install_extension() {
	link_except . drivers
	link_except drivers mtd spi
	link_except drivers/mtd spi-nor mtdcore.c "${MTD_FILES[@]}"
	link_except drivers/spi Kconfig Makefile gd-sim

	make_scratch
	copy_extended "$source" "$SCRATCH"
	sync_tree --delete "$SCRATCH"/drivers/mtd/* "$work/tree/drivers/mtd/"
	sync_tree --delete "$SCRATCH"/drivers/spi/* "$work/tree/drivers/spi/"
}

configure() {
	cat "$TOP"/tools/kernel/configs/{common,"$flavour"}.config >"$SCRATCH/config"
	cmp -s "$SCRATCH/config" "$work/config" && return
	step "Configuring Linux for $flavour" "$work/config.log" \
		"$work/make" KCONFIG_ALLCONFIG="$SCRATCH/config" allnoconfig
	cp "$SCRATCH/config" "$work/config"
}

need_packages make gcc libc6-dev flex bison bc patch rsync perl libelf-dev \
	${triplet:+"gcc-$triplet"}
source=$(kernel_source)
[[ ! -f $source/.config ]] ||
	die "'$source' was built in place; use a clean tree or run make mrproper there"
work=$CACHE/$flavour-$(kernel_version "$source")-$(cksum <<<"$source" | cut -d' ' -f1)
mkdir -p "$work"
exec 9>"$work/lock"
flock 9

# The way to call kbuild for this tree, for the other scripts too.
echo "ARCH=$arch CROSS_COMPILE=${triplet:+$triplet-}" >"$work/target"
printf '#!/bin/bash\nexec make -j%d -C %q O=%q %s "$@"\n' \
	"$JOBS" "$work/tree" "$work/build" "$(<"$work/target") ${flags[*]}" >"$work/make"
chmod +x "$work/make"

install_extension
configure
step "Building Linux $(kernel_version "$source") for $flavour (minutes the first time)" \
	"$work/build.log" "$work/make" "${targets[@]}"
echo "$work"
