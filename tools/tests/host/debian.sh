#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# make modules for Debian's own kernel image, booted in QEMU and left by kexec. rauc and
# swupdate run there too.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=../../guest/qemu.sh
. "$TOP/tools/guest/qemu.sh"

CONSOLE=$RESULTS/debian-console

# Unpacks today's point release into the cache. Installing the headers would
# install the kernel too, and change how this machine boots.
fetch_kernel() {
	local deb

	RELEASE=$(apt-cache depends "linux-headers-$DEBIAN_LINUX-amd64" | sed -n 's/.*Depends: linux-headers-//p')
	[[ $RELEASE ]] || fail "apt does not know linux-headers-$DEBIAN_LINUX-amd64; run apt-get update"
	DEBIAN=$CACHE/debian-$RELEASE
	[[ ! -d $DEBIAN ]] || return 0

	apt-get -q download linux-{image,headers}-"$RELEASE" "linux-headers-${RELEASE%-*}-common" \
		"linux-kbuild-${RELEASE%-*}"
	for deb in *.deb; do
		dpkg-deb -x "$deb" "$DEBIAN.part"
	done
	sed -i "s,/usr/src,$DEBIAN&," "$DEBIAN.part/usr/src/linux-headers-$RELEASE/Makefile"
	mv "$DEBIAN.part" "$DEBIAN"
}

fingerprint() {
	find "$DEBIAN/usr" "$(KDIR='' kernel_source)/$NOR" -printf '%p %s %T@\n' | sort | cksum
}

boots() {
	local before module

	fetch_kernel
	before=$(fingerprint)
	project modules KDIR= HEADERS="$DEBIAN/usr/src/linux-headers-$RELEASE" OUT="$PWD"
	project modules KDIR= HEADERS="$DEBIAN/usr/src/linux-headers-$RELEASE" OUT="$PWD/base" EXTRAS=n
	same "$(fingerprint)" "$before"

	make_root amd64 "$PWD/root" "" kexec-tools rauc swupdate dbus-daemon squashfs-tools openssl cpio \
		libubootenv-tool
	mkdir -p root/{tmp,var/lock,gd/Documentation}
	echo root:x:0:0::/root:/bin/bash >root/etc/passwd
	cp "$TOP/Documentation/recipes.rst" root/gd/Documentation/
	cp base/modules/spi-nor/spi-nor.ko root/spi-nor-base.ko
	cp modules/{spi-nor/spi-nor,gd-sim/gd-sim}.ko "$DEBIAN/boot/vmlinuz-$RELEASE" root/
	for module in mtd configfs loop squashfs; do
		find "$DEBIAN" -name "$module.ko.xz" -exec xz -dc {} + >"root/$module.ko"
	done
	cat >root/run-tests <<-'END'
		#!/bin/bash
		for module in mtd configfs loop squashfs spi-nor-base gd-sim; do
			insmod "/$module.ko"
		done
		mount -t configfs config /sys/kernel/config
		EXTRAS=n "$TOP/tools/tests/guest/rauc-swupdate.sh"
		rmmod spi_nor
		insmod /spi-nor.ko
		"$TOP/tools/tests/guest/rauc-swupdate.sh"
		"$TOP/tools/tests/guest/mtd-utils.sh"
		# With no root file system, the next kernel ends QEMU.
		kexec -l /vmlinuz-* --append="console=ttyS0 panic=-1"
		sleep 1
		"$TOP/tools/tests/guest/reboot.sh" kexec -e
	END
	pack_root root initrd
	boot_qemu "$CONSOLE" qemu-system-x86_64 -m 1024 -smp 2 -kernel "$DEBIAN/boot/vmlinuz-$RELEASE" \
		-initrd initrd -append "console=ttyS0 loglevel=5 panic=-1"
}

readable_after_kexec() {
	grep -a 'state at shutdown' "$CONSOLE" | tee states
	same "$(grep -c ready states)" 4
	grep -aq 'Starting new kernel' "$CONSOLE"
}

check boots
relay "$CONSOLE" 3
check readable_after_kexec
finish
