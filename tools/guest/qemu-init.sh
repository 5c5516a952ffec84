#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Process 1 of a QEMU guest: runs /run-tests and reboots, which ends QEMU.
# Without that file, it gives a prompt.

export PATH=/usr/sbin:/usr/bin:/sbin:/bin:/applets LC_ALL=C TMPDIR=/run TOP=/gd KERNEL=/gd

/bin/busybox --install -s /applets
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t devtmpfs dev /dev
mount -t tmpfs tmp /run
mount -t debugfs debug /sys/kernel/debug
mkdir -p /run/lock
ln -s /proc/self/fd /dev/fd

while [[ ! -e /run-tests ]]; do
	setsid cttyhack bash --rcfile "$TOP/tools/board/shellrc.sh" -i
done

bash /run-tests 2>&1 | sed 's/^/guest: /'
reboot -f
