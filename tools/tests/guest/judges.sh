#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Programs and kernel tests that we did not write, on top of the driver.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

flashrom_through_mtd() {
	local programmer half

	board "$1"
	half=$((SIZE / 2))
	# flashrom compares the whole device several times, so keep that small.
	partition window $((half - 0x8000)) 65536
	programmer=linux_mtd:dev=${PARTITION#/dev/mtd}
	random_file old 65536
	random_file image 65536
	flashcp old "$PARTITION"
	flashrom -p "$programmer" -r back
	cmp back old
	flashrom -p "$programmer" -n -w image
	flashrom -p "$programmer" -v image
	holds image "$CELLS/array" $((half - 0x8000))

	programmer=linux_mtd:dev=${MTD#/dev/mtd}
	flashrom -p "$programmer" --wp-range="$half,$half" --wp-enable
	is "$GD/protected_range" "$(printf '0x%x 0x%x' "$half" "$half")"
	contains "$(flashrom -p "$programmer" --wp-status)" \
		"$(printf 'start=0x%08x length=0x%08x' "$half" "$half")"
}

# The other modules in drivers/mtd/tests need NAND.
kernel_mtd_tests() {
	local tests=$KERNEL/build/drivers/mtd/tests test log

	board "$1"
	partition window $((SIZE / 2 - 0x8000)) 65536
	[[ ! -f $tests/mtd_test.ko || -d /sys/module/mtd_test ]] || insmod "$tests/mtd_test.ko"
	for test in readtest speedtest "stresstest count=300" "torturetest eb=1 ebcnt=2 cycles_count=4"; do
		dmesg -C
		# shellcheck disable=SC2086 # the module's parameters
		set -- $test
		insmod "$tests/mtd_$1.ko" dev="${PARTITION#/dev/mtd}" "${@:2}"
		rmmod "mtd_$1"
		log=$(dmesg)
		contains "$log" "finished"
		[[ $log != *error* ]] || fail "$log"
	done
}

u_boot_environment() {
	board "$1"
	partition env $((SIZE / 2 - 0x2000)) $((0x4000))
	printf '%s 0x0 0x2000 0x1000\n%s 0x2000 0x2000 0x1000\n' "$PARTITION" "$PARTITION" >config
	echo "bootdelay=3" >defaults
	fw_setenv -c config -f defaults serial 42
	fw_setenv -c config -f defaults bootcmd "run a; run b"
	same "$(fw_printenv -c config -n serial)" 42
	same "$(fw_printenv -c config -n bootcmd)" "run a; run b"
	gdnor unprotect
}

each_part flashrom_through_mtd
each_part kernel_mtd_tests
each_part u_boot_environment
finish
