# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# For test cases that run in a guest.

# shellcheck source=../harness.sh
. "$TOP/tools/tests/harness.sh"
# shellcheck source=../../guest/board.sh
. "$TOP/tools/guest/board.sh"

PARAMETERS=/sys/module/spi_nor/parameters
MOUNT=/run/mnt
mkdir -p "$MOUNT"

# each_part CASE [COLUMN]: on one part of each layout, or all of them in make test-all.
# With a column of parts.def, only on those for which that is not 0.
each_part() {
	local part

	for part in "${SLOW_PARTS[@]}"; do
		[[ ${EXPECTED[$part,${2:-kib}]} == 0 ]] || check "$1" "$part"
	done
}

has_extras() {
	[[ ${EXTRAS:-y} == y ]]
}

needs_extras() {
	has_extras || skip "needs the extras"
}

# is FILE VALUE
is() {
	local value

	value=$(<"$1")
	[[ $value == "$2" ]] || fail "line ${BASH_LINENO[0]}: $1 is '$value', expected '$2'"
}

put() {
	echo "$2" >"$1"
}

random_file() {
	head -c "$2" /dev/urandom >"$1"
}

# holds FILE DEVICE [OFFSET]
holds() {
	[[ -s $1 ]]
	dd if="$2" bs=64k iflag=skip_bytes,count_bytes skip="${3:-0}" count="$(stat -c %s "$1")" \
		2>/dev/null | cmp - "$1"
}

logged() {
	contains "$(dmesg | tail -n 5)" "$1"
}

# For a case that has provoked violations on purpose.
forgive() {
	put "$SIM/violations" 0
}

# For one that has made a locked status register refuse so many writes. Each is tried twice.
forgive_refusals() {
	is "$SIM/violations" $((2 * $1))
	forgive
}

# consume BOARD: prints what the consumer in that node of uml.dts reads, or an error number.
consume() {
	local file=/sys/module/gd_consumer/parameters/read

	[[ -e $file ]] || insmod "$KERNEL/build/drivers/mtd/spi-nor/gd/kunit/gd-consumer.ko"
	printf '/%s/consumer' "$1" >"$file"
	printf '%s\n' "$(<"$file")"
}

# Puts a MAC address at 0x100 of a detached board's array, and attaches it.
attach_with_mac() {
	printf '\x02\x11\x22\x33\x44\x55' |
		dd of="$CELLS/array" bs=6 seek=256 oflag=seek_bytes conv=notrunc status=none
	attach
}

# env_config DEVICE OFFSET SIZE: in one sector. Writes the files that set_env needs.
env_config() {
	printf '%s 0x%x 0x%x 0x%x\n' "$@" "$3" >config
	echo "bootdelay=3" >defaults
}

set_env() {
	fw_setenv -c config -f defaults "$@"
	same "$(fw_printenv -c config -n "$1")" "$2"
}

# exits CODE ARGUMENT...: runs gdnor with --json, which must give one object.
exits() {
	local status=0

	gdnor "${@:2}" --json >result 2>errors || status=$?
	[[ $status == "$1" && $(<result) == "{"*"\"status\": $1}" ]] ||
		fail "line ${BASH_LINENO[0]}: exit code $status: $(<result)"
}

# result FILTER VALUE
result() {
	local value

	value=$(jq -c "$1" result)
	[[ $value == "$2" ]] || fail "line ${BASH_LINENO[0]}: $1 is '$value', expected '$2'"
}

# one_line PART [FILE=VALUE]...: a board whose bus does not need QE.
one_line() {
	board "$1" tx_width=1 rx_width=1 "${@:2}"
}

# concatenate DEVICE DEVICE [BELOW_FLASH]: joins two MTDs. The result has the partition "firmware".
concatenate() {
	insmod "$KERNEL/build/drivers/mtd/spi-nor/gd/kunit/gd-concat.ko" \
		parts="${1#/dev/mtd},${2#/dev/mtd}" below_flash="${3:-n}"
}

# Prints the device of the MTD that has this name.
node_of() {
	sed -n "s,^\\(mtd[0-9]*\\):.* \"$1\"\$,/dev/\\1,p" /proc/mtd
}

# Swaps spi-nor.ko for the rest of the case.
use_driver() {
	remove_boards
	load_driver "$@"
	touch /run/other-driver
}

remove_boards() {
	local dir

	for dir in "$BOARDS"/*/; do
		[[ ! -d $dir ]] || rmdir "$dir"
	done
}

after_case() {
	local dir

	for dir in "$BOARDS"/*/; do
		[[ -d $dir ]] || continue
		dir=${dir%/}
		[[ $(<"$dir/violations") == 0 ]] ||
			fail "violations: $(<"/sys/kernel/debug/gd-sim/${dir##*/}/log")"
		is "$dir/state" ready
	done
}

# JFFS2 and UBI erase in the background, and the chip has to be idle when a case ends.
stop_file_systems() {
	[[ $(</proc/mounts) != *" $MOUNT "* ]] || umount "$MOUNT"
	[[ ! -e /dev/ubi0 ]] || ubidetach -d 0
}

clean_up() {
	stop_file_systems
	[[ ! -d /sys/module/gd_concat ]] || rmmod gd-concat
	remove_boards
	if [[ -e /run/other-driver ]]; then
		rm /run/other-driver
		load_driver
	fi
	put "$PARAMETERS/gd_addressing" opcodes
	put "$PARAMETERS/gd_enable" Y
	has_extras || return 0

	put "$PARAMETERS/gd_deep_power_down" never
	put "$PARAMETERS/gd_erase_suspend" N
	put "$PARAMETERS/gd_quad_program" N
	put "$PARAMETERS/gd_verify" N
}
