#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# JFFS2 and UBIFS, with seeded power cuts while they write and collect garbage.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

add_partition() {
	partition data $((SIZE / 2 - LENGTH / 2)) "$LENGTH"
}

mount_jffs2() {
	busybox mount -t jffs2 "${PARTITION#/dev/}" "$MOUNT"
}

mount_ubifs() {
	ubiattach -p "$PARTITION" -d 0 >/dev/null
	[[ -e /dev/ubi0_0 ]] || ubimkvol /dev/ubi0 -N data -m >/dev/null
	busybox mount -t ubifs ubi0:data "$MOUNT"
}

# survives_cuts FILESYSTEM CUTS FILE_SIZE
survives_cuts() {
	local cut status

	RANDOM=$SIZE
	"mount_$1"
	churn write "$MOUNT" "$3" journal $((LENGTH / $3 + 10))
	for ((cut = 0; cut < $2; cut++)); do
		# By time, most cuts fall in an erase; by operations, in a program.
		if ((cut % 2)); then
			put "$SIM/cut_op" $((1 + RANDOM % 3000))
		else
			put "$SIM/cut_after_us" $((1 + RANDOM * 20))
		fi
		status=0
		churn write "$MOUNT" "$3" journal 100000 2>/dev/null || status=$?
		same "$status" 3
		is "$SIM/power" cut
		busybox umount "$MOUNT"
		[[ $1 == jffs2 ]] || ubidetach -d 0

		power_cycle
		add_partition
		"mount_$1"
		churn check "$MOUNT" "$3" journal
	done

	busybox umount "$MOUNT"
	[[ $1 == jffs2 ]] || ubidetach -d 0
}

jffs2() {
	board "$1" seed=1
	LENGTH=$((SIZE < 0x20000 ? SIZE : 0x20000))
	add_partition
	flash_erase -q -j "$PARTITION" 0 0
	survives_cuts jffs2 10 3000
}

# UBIFS needs blocks of 64 KiB and about 1.5 MiB, which the small parts lack.
ubifs() {
	use_driver 64k
	board "$1" seed=1
	LENGTH=$((0x180000))
	add_partition
	ubiformat -q -y "$PARTITION"
	survives_cuts ubifs 16 40000
}

each_part jffs2
check ubifs GD25Q256E
if [[ ${EVERY_PART:-n} == y ]]; then
	check ubifs GD25LQ128D
	check ubifs GM25VQ64C
	check ubifs GD25Q128E
fi
finish
