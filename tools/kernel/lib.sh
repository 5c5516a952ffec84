# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What the scripts need to know about kernel source trees.

# shellcheck source=../lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../lib.sh"

NOR=drivers/mtd/spi-nor
# In drivers/mtd: the files that our optional patches change.
MTD_FILES=(mtdblock.c mtdchar.c)
OLDEST=6.1
NEWEST=7.3
# Debian's linux-source package that stands in for KDIR.
DEBIAN_LINUX=${GD_LINUX:-6.12}

# wants VARIABLE: for the switches that are y unless the user says n.
wants() {
	[[ ${!1:-y} =~ ^[yn]$ ]] || die "$1 is y or n, not '${!1}'"
	[[ ${!1:-y} == y ]]
}

# Prints VERSION.PATCHLEVEL of a source tree.
kernel_version() {
	sed -n -e 's/^VERSION = \([0-9]*\)$/\1/p' -e 's/^PATCHLEVEL = \([0-9]*\)$/\1/p' \
		"$1/Makefile" | paste -sd.
}

# version_is_within VERSION LOWEST HIGHEST
version_is_within() {
	printf '%s\n' "$2" "$1" "$3" | sort -CV
}

check_kernel() {
	local version

	[[ -f $1/Makefile && -f $1/$NOR/core.c ]] ||
		die "'$1' is not a kernel source tree: it has no $NOR/core.c"
	version=$(kernel_version "$1")
	version_is_within "$version" "$OLDEST" 999 ||
		die "'$1' is Linux ${version:-of unknown version}; the oldest supported is $OLDEST"
}

warn_of_untried_kernel() {
	local version

	version=$(kernel_version "$1")
	[[ $version == 6.[16] ]] || version_is_within "$version" 6.12 "$NEWEST" ||
		say "Warning: the extension has not been tried on Linux $version; going on if its hooks apply"
}

# Prints the source tree to work from: KDIR, or Debian's, unpacked in the cache.
kernel_source() {
	local tarball=/usr/src/linux-source-$DEBIAN_LINUX.tar.xz dir

	if [[ ${KDIR:-} ]]; then
		check_kernel "$KDIR"
		realpath "$KDIR"
		return
	fi
	need_packages "linux-source-$DEBIAN_LINUX" xz-utils
	[[ -f $tarball ]] || die "$tarball is missing; name a source tree with KDIR="
	dir=$CACHE/source-$(stat -c %Y-%s "$tarball")
	mkdir -p "$CACHE"
	{
		flock 9
		if [[ ! -d $dir ]]; then
			mkdir -p "$dir.part"
			step "Unpacking $tarball" "$CACHE/unpack.log" \
				tar -xf "$tarball" -C "$dir.part" --strip-components=1
			mv "$dir.part" "$dir"
		fi
	} 9>"$CACHE/source.lock"
	echo "$dir"
}

# copy_touched SOURCE DEST: the few files of a tree that an install reads or changes.
copy_touched() {
	local file

	mkdir -p "$2/drivers/mtd" "$2/drivers/spi"
	cp "$1/Makefile" "$2/"
	cp -RL "$1/$NOR" "$2/drivers/mtd/"
	for file in mtdcore.c "${MTD_FILES[@]}"; do
		[[ ! -f $1/drivers/mtd/$file ]] || cp "$1/drivers/mtd/$file" "$2/drivers/mtd/"
	done
	cp "$1"/drivers/spi/{Kconfig,Makefile} "$2/drivers/spi/"
	[[ ! -d $1/drivers/spi/gd-sim ]] || cp -RL "$1/drivers/spi/gd-sim" "$2/drivers/spi/"
	chmod -R u+w "$2"
	remove_build_products "$2"
}

remove_build_products() {
	find "$@" -type f \( -name '*.o' -o -name '*.ko' -o -name '.*.cmd' -o -name '*.mod' \
		-o -name '*.mod.c' -o -name built-in.a -o -name modules.order \) -delete
}

# copy_stock SOURCE DEST: the same, without the extension if SOURCE has it.
copy_stock() {
	copy_touched "$1" "$2"
	"$TOP/tools/kernel/install.sh" uninstall "$2" >/dev/null
}

# copy_extended SOURCE DEST: the same, with the extension, simulator and tests.
copy_extended() {
	copy_touched "$1" "$2"
	SIM=y EXTRAS=y MTD_PATCHES=y "$TOP/tools/kernel/install.sh" install "$2" >/dev/null
}

# Builds KERNEL's image once more, as KERNEL/no-master/linux, without MTD_PARTITIONED_MASTER. It
# starts from a copy of the objects, so it compiles little. The same modules fit.
build_without_master() {
	local dir=$KERNEL/no-master

	{
		flock 9
		[[ $KERNEL/build/linux -nt $dir/linux ]] || return 0
		rm -f "$dir/linux"
		rsync -a --delete --exclude=/linux "$KERNEL/build/" "$dir/"
		"$KERNEL/tree/scripts/config" --file "$dir/.config" --disable MTD_PARTITIONED_MASTER
		step "Building Linux without MTD_PARTITIONED_MASTER" "$dir.log" \
			"$KERNEL/make" O="$dir" linux
	} 9>"$KERNEL/lock"
}

# build_variant NAME [VARIABLE OF modules.sh]...: another spi-nor.ko for KERNEL, for load_driver.
build_variant() {
	local target

	read -ra target <"$KERNEL/target"
	step "Building spi-nor.ko: $1" "$KERNEL/variants/$1.log" \
		flock "$KERNEL/$1.lock" env EXTRAS=y "${@:2}" \
		"$TOP/tools/kernel/modules.sh" "$KERNEL/build" "$KERNEL/variants/$1" "${target[@]}"
}
