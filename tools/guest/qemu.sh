# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Device trees and root file systems for QEMU guests. Needs ../kernel/lib.sh.

# compile_tree SOURCE OUTPUT [CPP OPTION]
compile_tree() {
	local linux

	linux=$(kernel_source)
	cpp -nostdinc -undef -x assembler-with-cpp -I "$linux/include" -I "$linux/arch/arm/boot/dts" \
		"${@:3}" "$1" | dtc -q -o "$2"
}

# unpack_packages ARCHITECTURE ROOT PACKAGE...
unpack_packages() {
	local state=$CACHE/apt-$1 root=$2 apt deb

	apt=(private_apt "$state" -o "APT::Architecture=$1" -o "APT::Architectures=$1")
	mkdir -p "$root"
	if [[ ! -f $state/packages || $(<"$state/packages") != "${*:3}" ]]; then
		rm -f "$state"/archives/*.deb
		"${apt[@]}" update || say "Some package lists are stale"
		"${apt[@]}" install -y --download-only --no-install-recommends "${@:3}"
		echo "${*:3}" >"$state/packages"
	fi
	for deb in "$state"/archives/*.deb; do
		dpkg-deb -x "$deb" "$root"
	done
	rm -rf "${root:?}"/usr/share
}

# make_root ARCHITECTURE ROOT CROSS_COMPILE [PACKAGE]...
make_root() {
	unpack_packages "$1" "$2" bash busybox coreutils dash jq mtd-utils "${@:4}"
	mkdir -p "$2"/{dev,proc,sys,run,root,gd,applets}
	cp -R "$TOP"/{tools,kunit} "$2/gd/"
	make -s -C "$TOP" tool OUT="$2/usr/bin" CROSS_COMPILE="$3"
	cp "$TOP/tools/guest/qemu-init.sh" "$2/init"
}

# pack_root ROOT FILE: /run-tests in ROOT is what the guest runs.
pack_root() {
	(cd "$1" && find . | cpio --quiet -o -H newc -R 0:0) >"$2"
}

# boot_qemu CONSOLE_LOG QEMU...
boot_qemu() {
	timeout --foreground 1500 "${@:2}" -nographic -no-reboot -nic none -monitor none </dev/null |
		tr -d '\r' >"$1"
}
