#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# make modules for Debian's own kernel image, booted in QEMU and left by kexec.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=../../guest/qemu.sh
. "$TOP/tools/guest/qemu.sh"

CONSOLE=$RESULTS/debian-console

# Whichever point release the headers' meta package stands for today.
release=$(dpkg-query -W -f '${Depends}' "linux-headers-$OLDEST-amd64" | sed 's/^linux-headers-\([^ ]*\).*/\1/')

fingerprint() {
	find -L "/usr/src/linux-headers-$release" "$(KDIR='' kernel_source)/$NOR" -type f \
		-printf '%p %s %T@\n' | sort | cksum
}

boots() {
	local image=$CACHE/debian-$release before module

	before=$(fingerprint)
	project modules KDIR= HEADERS="/usr/src/linux-headers-$release" OUT="$PWD"
	same "$(fingerprint)" "$before"

	if [[ ! -d $image ]]; then
		apt-get -q download "linux-image-$release"
		dpkg-deb -x linux-image-*.deb "$image.part"
		mv "$image.part" "$image"
	fi

	make_root amd64 "$PWD/root" "" kexec-tools
	cp modules/{spi-nor/spi-nor,gd-sim/gd-sim}.ko "$image/boot/vmlinuz-$release" root/
	for module in mtd configfs; do
		find "$image" -name "$module.ko.xz" -exec xz -dc {} + >"root/$module.ko"
	done
	cat >root/run-tests <<-'END'
		#!/bin/bash
		for module in mtd configfs spi-nor gd-sim; do
			insmod "/$module.ko"
		done
		mount -t configfs config /sys/kernel/config
		"$TOP/tools/tests/guest/mtd-utils.sh"
		# With no root file system, the next kernel ends QEMU.
		kexec -l /vmlinuz-* --append="console=ttyS0 panic=-1"
		sleep 1
		"$TOP/tools/tests/guest/reboot.sh" kexec -e
	END
	pack_root root initrd
	boot_qemu "$CONSOLE" qemu-system-x86_64 -m 1024 -kernel "$image/boot/vmlinuz-$release" \
		-initrd initrd -append "console=ttyS0 loglevel=5 panic=-1"
}

readable_after_kexec() {
	grep -a 'state at shutdown' "$CONSOLE" | tee states
	same "$(grep -c ready states)" 4
	grep -aq 'Starting new kernel' "$CONSOLE"
}

check boots
relay "$CONSOLE" 1
check readable_after_kexec
finish
