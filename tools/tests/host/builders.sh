#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Our part of Buildroot, OpenWrt and Yocto, called as they call it but without them.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

LAYER=$TOP/tools/yocto/meta-gd-spi-nor
NOT_PATCHED="its source is not patched"

# configure FILE LINE...: what Kconfig makes of those lines, in a patched tree.
configure() {
	printf '%s\n' CONFIG_{64BIT,MTD,SPI,VIRTIO_UML,UML_PCI_OVER_VIRTIO}=y \
		CONFIG_UML_PCI_OVER_VIRTIO_DEVICE_ID=1 "${@:2}" >"$CONFIGS/wanted"
	kconfig "${MODE:-alldefconfig}" KCONFIG_ALLCONFIG="$CONFIGS/wanted"
	cp "$CONFIGS/build/.config" "$CONFIGS/$1"
}

kconfig() {
	make -s -C "$KERNEL/tree" O="$CONFIGS/build" ARCH=um "$@" >/dev/null
}

make_configs() {
	configure good CONFIG_MTD_SPI_NOR=y
	configure no-spi-nor
	configure off CONFIG_MTD_SPI_NOR=y CONFIG_MTD_SPI_NOR_GD=n
	configure unlocks CONFIG_MTD_SPI_NOR=y CONFIG_MTD_SPI_NOR_SWP_DISABLE=y
	grep -v MTD_SPI_NOR_GD "$CONFIGS/good" >"$CONFIGS/stock"
}

# judges_the_configuration FILE REMEDY LEAVE_OUT COMMAND...: COMMAND checks the kernel's FILE.
judges_the_configuration() {
	cp "$CONFIGS/good" "$1"
	same "$("${@:4}" 2>&1)" ""
	cp "$CONFIGS/unlocks" "$1"
	"${@:4}" >said 2>&1
	contains "$(<said)" "each boot undoes gdnor protect"
	cp "$CONFIGS/no-spi-nor" "$1"
	fails_with "CONFIG_MTD_SPI_NOR is off" "${@:4}"
	cp "$CONFIGS/off" "$1"
	fails_with "CONFIG_MTD_SPI_NOR_GD is off" "${@:4}"
	cp "$CONFIGS/stock" "$1"
	fails_with "$NOT_PATCHED; $2" "${@:4}"
	fails_with "$3" "${@:4}"
}

old_kernel() {
	copy_stock "$SOURCE" "$1"
	sed -i 's/^VERSION = .*/VERSION = 5/' "$1/Makefile"
}

# buildroot HOOKS [VARIABLE=VALUE]...: runs the kernel's hooks of that name.
buildroot() {
	make -s -f - BR2_EXTERNAL_GD_SPI_NOR_PATH="$TOP/tools/buildroot" INSTALL=install \
		BR2_LINUX_KERNEL_EXT_GD_SPI_NOR=y LINUX_DIR="$PWD/linux" \
		LINUX_REDIST_SOURCES_DIR="$PWD/legal" "${@:2}" <<-EOF
		define sep


		endef
		include \$(BR2_EXTERNAL_GD_SPI_NOR_PATH)/linux/linux-ext-gd-spi-nor.mk
		all: ; @:\$(sep)\$(foreach hook,\$(LINUX_$1_HOOKS),\$(call \$(hook))\$(sep))
	EOF
}

buildroot_saves_what_it_patched() {
	copy_stock "$SOURCE" linux
	cp -a linux rebuilt
	buildroot POST_PATCH
	buildroot POST_LEGAL_INFO
	patch -s -p1 -F0 -d rebuilt <"legal/$(<legal/series)"
	diff -r -x .gd-installed linux rebuilt
	has_our_sources rebuilt
	(cd "$TOP" && sed -n 's/^sha256  //p' tools/buildroot/package/gdnor/gdnor.hash | sha256sum -c)
}

buildroot_stops() {
	local hooks leave_out=BR2_LINUX_KERNEL_EXT_GD_SPI_NOR=n

	old_kernel linux
	fails_with "the oldest supported is 6.1" buildroot POST_PATCH
	fails_with "$leave_out" buildroot POST_PATCH
	for hooks in PRE_BUILD TARGET_FINALIZE; do
		judges_the_configuration linux/.config "run make linux-dirclean" "$leave_out" buildroot "$hooks"
	done
	fails_with "run make install KDIR=/mine" buildroot PRE_BUILD LINUX_OVERRIDE_SRCDIR=/mine
	for hooks in POST_PATCH PRE_BUILD TARGET_FINALIZE POST_LEGAL_INFO; do
		same "$(buildroot "$hooks" BR2_LINUX_KERNEL_EXT_GD_SPI_NOR= 2>&1)" ""
	done
}

# yocto TASK: runs the shell function that the class puts before or after it, as bitbake does.
yocto() {
	local class=$LAYER/classes/gd-spi-nor.bbclass name leave_out

	name=$(sed -n "s/^do_$1\[p.*funcs\] += \"\(.*\)\"/\1/p" "$class")
	leave_out=$(sed -n "s/^GD_SPI_NOR_LEAVE_OUT = '\(.*\)'/\1/p" "$class")
	{
		echo 'bbfatal() { echo "$*"; exit 1; }; bbwarn() { echo "$*"; }; bbnote() { :; }'
		sed -n "/^$name() {/,/^}/p" "$class"
		echo "$name"
	} | sed -e "s,\${GD_SPI_NOR_LEAVE_OUT},$leave_out," -e "s,\${MACHINE},my-board," |
		GD_SPI_NOR_TOP=$TOP S=$PWD/linux B=$PWD WORKDIR=$PWD PATCH_GIT_USER_NAME=test \
			PATCH_GIT_USER_EMAIL=test@example.invalid sh -e
}

yocto_patches_and_commits() {
	copy_stock "$SOURCE" linux
	git -C linux init -q
	git -C linux add -f .
	git -C linux -c user.name=test -c user.email=test@example.invalid commit -qm base
	yocto patch
	has_our_sources linux
	same "$(git -C linux status --porcelain)" ""
}

yocto_stops() {
	local leave_out='GD_SPI_NOR:my-board = "0"'

	old_kernel linux
	fails_with "the oldest supported is 6.1" yocto patch
	fails_with "$leave_out" yocto patch
	judges_the_configuration .config "run make install KDIR=$PWD/linux" "$leave_out" yocto compile
}

yocto_survives_allnoconfig() {
	MODE=allnoconfig configure bare CONFIG_MTD_SPI_NOR=y
	grep -x "# CONFIG_MTD_SPI_NOR_GD is not set" "$CONFIGS/bare"
	MODE=allnoconfig configure merged CONFIG_MTD_SPI_NOR=y "$(cat "$LAYER"/files/*.cfg)"
	grep -x CONFIG_MTD_SPI_NOR_GD=y "$CONFIGS/merged"
	grep -x CONFIG_MTD_SPI_NOR_GD_EXTRAS=y "$CONFIGS/merged"
}

yocto_layer_is_whole() {
	local word

	for word in maintainer patch @; do
		grep -i "$word" "$LAYER/README.md"
	done
	[[ -s $LAYER/SECURITY.md ]]
	grep "COPYING;md5=$(md5sum <"$TOP/COPYING" | cut -c 1-32)" "$LAYER/recipes-devtools/gdnor/gdnor.bb"
}

# An OpenWrt tree of a few lines, with a kernel that is already unpacked.
mock_openwrt() {
	mkdir -p include scripts target/linux/{generic,board/patches}
	copy_stock "$SOURCE" linux
	touch .config feeds.conf.default include/kernel-build.mk target/linux/{generic,board}/config
	printf '#!/bin/sh\n' >scripts/feeds
	chmod +x scripts/feeds
	printf '%%:;\n' >Makefile
	cat >target/linux/Makefile <<-EOF
		PLATFORM_DIR = $PWD/target/linux/board
		GENERIC_LINUX_CONFIG = $PWD/target/linux/generic/config
		LINUX_DIR = $PWD/linux
		val.%: ; @echo \$(\$*)
	EOF
}

add_to_openwrt() {
	GD_CACHE=$PWD/cache "$TOP/tools/openwrt/add.sh" .
}

# openwrt_build [KERNEL_MAKE]: up to the kernel's modules, from linux/.config.
openwrt_build() {
	make -s -f - TOPDIR="$PWD" LINUX_DIR="$PWD/linux" INCLUDE_DIR=include SCRIPT_DIR=scripts \
		LINUX_KCONFIG_LIST="generic/config board/config" KERNEL_MAKE="${1:-:}" "$PWD/linux/.modules" <<-'EOF'
		ERROR_MESSAGE = echo "$(1)"
		include include/kernel-build.mk
		$(LINUX_DIR)/.modules: ; @:
	EOF
}

openwrt_gets_a_series() {
	local patch

	mock_openwrt
	printf '%s\n' CONFIG_MTD_SPI_NOR_GD{,_ERASE_SUSPEND,_VERIFY}=y >target/linux/generic/config
	add_to_openwrt
	add_to_openwrt
	same "$(grep -c gd-spi-nor.mk include/kernel-build.mk)" 1
	same "$(grep -c gd_spi_nor feeds.conf)" 1
	# What is in these files goes into the version hash, so only the user's own choice stays.
	same "$(cat target/linux/*/config)" CONFIG_MTD_SPI_NOR_GD_VERIFY=y

	for patch in target/linux/board/patches/999-z-gd-*; do
		patch -s -p1 -F0 -d linux <"$patch"
	done
	has_our_sources linux
}

openwrt_cannot_patch() {
	mock_openwrt
	echo "CONFIG_$1=\"$PWD/linux\"" >.config
	fails_with "OpenWrt does not patch $2" add_to_openwrt
	[[ ! -e feeds.conf && ! -s include/kernel-build.mk ]]

	project install KDIR="$PWD/linux"
	add_to_openwrt
	same "$(ls target/linux/board/patches)" ""
	[[ -s include/kernel-build.mk ]]
}

# Here Kconfig's part is played by putting the file "final" in place.
openwrt_stops() {
	local off="# CONFIG_MTD_SPI_NOR_GD is not set"

	mock_openwrt
	project install KDIR="$PWD/linux"
	echo "CONFIG_EXTERNAL_KERNEL_TREE=\"$PWD/linux\"" >.config
	add_to_openwrt

	echo "# CONFIG_MTD_SPI_NOR_GD_VERIFY is not set" | tee linux/.config.set >linux/.config
	openwrt_build || true
	same "$(grep -c MTD_SPI_NOR_GD linux/.config) $(grep '=y' linux/.config | paste -sd ' ')" \
		"4 CONFIG_MTD_SPI_NOR_GD=y CONFIG_MTD_SPI_NOR_GD_EXTRAS=y"

	echo "# CONFIG_MTD_SPI_NOR_GD_EXTRAS is not set" >linux/.config
	openwrt_build || true
	same "$(grep '=y' linux/.config)" CONFIG_MTD_SPI_NOR_GD=y

	judges_the_configuration final "run the extension's tools/openwrt/add.sh" \
		"add the line '$off' to board/config" openwrt_build "cp final linux/.config; :"
	echo "$off" >linux/.config.set
	openwrt_build "cp final linux/.config; :"
}

# has_only EXTRAS MTD_PATCHES: each is y or n, for what the tree "linux" should have got.
has_only() {
	local extras=n patches=n

	has_our_sources linux
	! grep -q 'config MTD_SPI_NOR_GD_EXTRAS' "linux/$NOR/gd/Kconfig" || extras=y
	cmp -s {"$SOURCE",linux}/drivers/mtd/mtdchar.c || patches=y
	same "$extras $patches" "$*"
}

buildroot_leaves_out() {
	copy_stock "$SOURCE" linux
	buildroot POST_PATCH "BR2_LINUX_KERNEL_EXT_GD_SPI_NOR_$1=y"
	has_only "${@:2}"
	grep -x "config BR2_LINUX_KERNEL_EXT_GD_SPI_NOR_$1" "$TOP/tools/buildroot/linux/Config.ext.in"
}

yocto_leaves_out() {
	copy_stock "$SOURCE" linux
	GD_SPI_NOR_WITH_EXTRAS=$1 GD_SPI_NOR_WITH_MTD_PATCHES=$2 yocto patch
	has_only "$@"
}

openwrt_leaves_out() {
	mock_openwrt
	add_to_openwrt
	EXTRAS=$1 MTD_PATCHES=$2 add_to_openwrt
	cat target/linux/board/patches/999-z-gd-* | patch -s -p1 -F0 -d linux
	has_only "$@"
}

make_scratch
CONFIGS=$SCRATCH
make_configs

check buildroot_saves_what_it_patched
check buildroot_stops
check yocto_patches_and_commits
check yocto_stops
check yocto_survives_allnoconfig
check yocto_layer_is_whole
check openwrt_gets_a_series
check openwrt_cannot_patch EXTERNAL_KERNEL_TREE "an external kernel"
check openwrt_cannot_patch KERNEL_GIT_CLONE_URI "a kernel from git"
check openwrt_stops
check buildroot_leaves_out NO_EXTRAS n y
check buildroot_leaves_out NO_MTD_PATCHES y n
for builder in yocto openwrt; do
	check "${builder}_leaves_out" n y
	check "${builder}_leaves_out" y n
done
finish
