#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Process 1 of a User-Mode Linux guest: runs a command and powers off.

export PATH=$KERNEL/bin:/usr/sbin:/usr/bin:/sbin:/bin LC_ALL=C TMPDIR=/run HOME=/run

# shellcheck source=driver.sh
. "$TOP/tools/guest/driver.sh"

mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t devtmpfs dev /dev
mount -t tmpfs tmp /run
mount -t configfs config /sys/kernel/config
mount -t debugfs debug /sys/kernel/debug
ln -s /proc/self/fd /dev/fd
mkdir /run/out
mount -t hostfs -o "$OUT" out /run/out
export OUT=/run/out
cd /run || exit

insmod "$KERNEL/build/drivers/mtd/mtd_blkdevs.ko"
insmod "$KERNEL/build/drivers/mtd/mtdblock.ko"
# shellcheck disable=SC2119 # no variant
load_driver
insmod "$KERNEL/build/drivers/spi/gd-sim/gd-sim.ko"

if [[ -f $OUT/output ]]; then
	"$@" >>"$OUT/output" 2>&1
else
	setsid --ctty --wait "$@" <>/dev/tty0 >&0 2>&0
fi
echo $? >"$OUT/status"
sync
exec busybox poweroff -f
