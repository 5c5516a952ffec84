# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Simulated boards, for scripts and prompts inside a guest.

# shellcheck source=../parts.sh
. "$TOP/tools/parts.sh"

BOARDS=/sys/kernel/config/gd-sim

# board PART [FILE=VALUE]...: makes a board in $SIM and attaches it.
board() {
	detached_board "$@" && attach
}

detached_board() {
	local setting

	SIM=$BOARDS/${BOARD_NAME:-board}
	CELLS=/sys/kernel/debug/gd-sim/${SIM##*/}
	export SIM CELLS
	mkdir "$SIM" || return
	for setting in "part=$1" "${@:2}"; do
		# The shell would write each line on its own.
		setting=${setting//$'\n'/ }
		echo "${setting#*=}" >"$SIM/${setting%%=*}" || return
	done
}

# Sets DEVICE (in sysfs), GD (the extension's files), and MTD and SIZE if it probed.
attach() {
	local dir

	echo 1 >"$SIM/live" || return
	read -r dir <"$SIM/device"
	DEVICE=/sys/bus/spi/devices/$dir
	GD=$DEVICE/gigadevice
	MTD='' SIZE=0
	for dir in "$DEVICE"/mtd/mtd*[0-9]; do
		[[ -d $dir ]] || continue
		MTD=/dev/${dir##*/}
		read -r SIZE <"$dir/size"
	done
	export DEVICE GD MTD SIZE
}

power_cycle() {
	echo 0 >"$SIM/live"
	echo cycle >"$SIM/power"
	attach
}

# partition NAME START SIZE: sets PARTITION to its device.
partition() {
	local node name

	mtdpart add "$MTD" "$@" || return
	while read -r node _ _ name; do
		[[ $name != "\"$1\"" ]] || export PARTITION=/dev/${node%:}
	done </proc/mtd
}

# load_driver [VARIANT]: replaces spi-nor.ko.
load_driver() {
	rmmod spi-nor
	if (($#)); then
		insmod "$KERNEL/variants/$1/spi-nor/spi-nor.ko"
	else
		insmod "$KERNEL/build/drivers/mtd/spi-nor/spi-nor.ko"
	fi
}
