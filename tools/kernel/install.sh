#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# install.sh install|uninstall KERNEL_SOURCE
#
# Works out the wanted state in a scratch copy and only then changes the tree,
# so a failure leaves it untouched. An install is recorded in the tree as a
# patch, which any later release can reverse.
#
# EXTRAS=n leaves out the extras, and MTD_PATCHES=n the changes to mtdchar.c and mtdblock.c.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=hooks.sh
. "$(dirname "$0")/hooks.sh"

RECORD=$NOR/.gd-installed

# Prints the patch from one scratch copy to another, free of time stamps.
difference() {
	(cd "$SCRATCH" && { diff -Nur "$1" "$2" || (($? == 1)); }) |
		sed -E 's/^((---|\+\+\+) [^\t]*)\t[0-9]{4}-.*/\1/'
}

apply() {
	patch -d "$1" -p1 --force --silent --fuzz=0 --remove-empty-files \
		--no-backup-if-mismatch "${@:2}"
}

add_extension() {
	local dest=$1 hook hooks=("$PATCHES"/*.patch)

	! wants EXTRAS || hooks+=("$PATCHES"/extras/*.patch)
	! wants MTD_PATCHES || hooks+=("$PATCHES"/optional/*.patch)
	check_hookable "$dest" "$tree"
	for hook in "${hooks[@]}"; do
		add_hook "$hook" "$dest" "$tree" || continue
	done
	cp -R "$TOP/$NOR/gd" "$dest/$NOR/"
	adapt_sources "$dest" "$tree"

	if wants EXTRAS; then
		cp "$TOP/Kconfig" "$dest/$NOR/gd/"
		return
	fi
	say "Leaving out MTD_SPI_NOR_GD_EXTRAS, and its options for erase suspend and verification"
	rm -r "$dest/$NOR/gd/extras"
	base_kconfig >"$dest/$NOR/gd/Kconfig"
}

add_simulator() {
	local dest=$1

	cp -R "$TOP/drivers/spi/gd-sim" "$dest/drivers/spi/"
	sed -i '/^endif # SPI_MASTER$/i source "drivers/spi/gd-sim/Kconfig"\n' \
		"$dest/drivers/spi/Kconfig"
	echo "obj-\$(CONFIG_SPI_GD_SIM) += gd-sim/" >>"$dest/drivers/spi/Makefile"

	# The tests name the options of the extras in both configurations.
	install -D -m 644 {"$TOP","$dest"}/"$NOR/gd/extras/internal.h"
	cp -R "$TOP/kunit" "$dest/$NOR/gd/"
	printf '\nsource "%s"\n' "$NOR/gd/kunit/Kconfig" >>"$dest/$NOR/gd/Kconfig"
	echo "obj-\$(CONFIG_MTD_SPI_NOR_GD_KUNIT_TEST) += gd/kunit/" >>"$dest/$NOR/gd/Makefile"
}

action=${1:-}
tree=${2:-}
[[ $action =~ ^(un)?install$ ]] || die "usage: $0 install|uninstall KERNEL_SOURCE"
[[ $tree ]] || die "name the kernel source: make $action KDIR=<directory>"
[[ ${SIM:-n} =~ ^[yn]$ ]] || die "SIM is y or n, not '$SIM'"
[[ $action == uninstall && -f $tree/$RECORD ]] || check_kernel "$tree"

make_scratch
copy_touched "$tree" "$SCRATCH/now"
cp -R "$SCRATCH/now" "$SCRATCH/stock"
if [[ -f $tree/$RECORD ]]; then
	if ! apply "$SCRATCH/stock" --reverse <"$tree/$RECORD" ||
		[[ -e $SCRATCH/stock/$NOR/gd || -e $SCRATCH/stock/drivers/spi/gd-sim ]]; then
		die "the installed files in '$tree' were edited; undo that first. Nothing was changed"
	fi
	rm "$SCRATCH/stock/$RECORD"
fi

cp -R "$SCRATCH/stock" "$SCRATCH/wanted"
if [[ $action == install ]]; then
	warn_of_untried_kernel "$tree"
	add_extension "$SCRATCH/wanted"
	[[ ${SIM:-n} == n ]] || add_simulator "$SCRATCH/wanted"
	difference stock wanted >"$SCRATCH/record"
	mv "$SCRATCH/record" "$SCRATCH/wanted/$RECORD"
fi

difference now wanted >"$SCRATCH/change"
if [[ ! -s $SCRATCH/change ]]; then
	echo "Nothing to do in $tree"
	exit
fi
[[ -w $tree/$NOR && -w $tree/drivers/mtd && -w $tree/drivers/spi ]] || die "'$tree' is not writable"
apply "$tree" <"$SCRATCH/change"

for dir in "$NOR/gd/extras" "$NOR/gd" drivers/spi/gd-sim; do
	[[ -d $tree/$dir && ! -d $SCRATCH/wanted/$dir ]] || continue
	remove_build_products "$tree/$dir"
	find "$tree/$dir" -type d -empty -delete
done
echo "${action^}ed in $tree"
