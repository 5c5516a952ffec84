#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Programs and kernel tests that we did not write, on top of the driver.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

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
}

each_part kernel_mtd_tests
each_part u_boot_environment
finish
