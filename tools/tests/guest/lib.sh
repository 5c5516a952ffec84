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

each_part() {
	local part

	for part in "${PARTS[@]}"; do
		check "$1" "$part"
	done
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

clean_up() {
	[[ $(</proc/mounts) != *" $MOUNT "* ]] || umount "$MOUNT"
	[[ ! -e /dev/ubi0 ]] || ubidetach -d 0
	remove_boards
	if [[ -e /run/other-driver ]]; then
		rm /run/other-driver
		load_driver
	fi
	put "$PARAMETERS/gd_addressing" opcodes
	put "$PARAMETERS/gd_deep_power_down" never
}
