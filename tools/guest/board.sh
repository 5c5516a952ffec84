# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Simulated boards, for scripts and prompts inside a guest.

# shellcheck source=../parts.sh
. "$TOP/tools/parts.sh"
# shellcheck source=driver.sh
. "$TOP/tools/guest/driver.sh"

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

# The driver shuts down and starts over. The flash keeps its power.
warm_reboot() {
	echo 0 >"$SIM/live"
	attach
}

# The same, but the driver has no chance to change the volatile status bits.
watchdog_reset() {
	local status

	status=$(<"$SIM/status")
	echo 0 >"$SIM/live"
	echo "$status" >"$SIM/status"
	attach
}

# A reboot through U-Boot with SPI_FLASH_UNLOCK_ALL: 06h, then 01h with one zero byte.
u_boot_clears_sr1() {
	local device

	echo 0 >"$SIM/live"
	echo spidev >"$SIM/driver"
	echo 1 >"$SIM/live"
	device=$(<"$SIM/device")
	printf '\6' >"/dev/spidev${device#spi}"
	printf '\1\0' >"/dev/spidev${device#spi}"
	sleep 0.1
	echo 0 >"$SIM/live"
	echo spi-nor >"$SIM/driver"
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
