#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A short run of "make compare", and that it finds, shrinks and repeats what is there.

# shellcheck source=../../guest/uml.sh
. "$(dirname "$0")/../../guest/uml.sh"
# shellcheck source=../compare/search.sh
. "$TOP/tools/tests/compare/search.sh"
# shellcheck source=../harness.sh
. "$TOP/tools/tests/harness.sh"

# Sets cases, compared, harms, slow, timed and faults.
run() {
	rm -rf guest
	search "$PWD/guest" "$@" || return
	read -r cases compared harms slow timed faults <guest/totals
	cat guest/report
}

# The last line is the least that the search has to cover for a clean result to mean something.
seeds_are_clean() {
	local runs=140

	# A stock driver that knows fewer parts needs more seeds to cover as much.
	has_generic_driver || runs=180
	run 1 "$runs" 1 4 y
	same "$cases $harms $slow" "$runs 0 0"
	((compared > 560 && faults > 140 && timed > 17))
}

# A case in which the two drivers had nothing to compare shows nothing.
compared_enough() {
	((compared)) || has_generic_driver ||
		skip "ours does no harm, but this kernel's stock driver does not know the part"
	((compared > 2))
}

case_is_clean() {
	run "$*"
	same "$harms $slow" "0 0"
	compared_enough
}

# use_modules SPI_NOR_DIRECTORY MTDBLOCK: these stand for ours in the rest of the case.
use_modules() {
	local mtd=kernel/build/drivers/mtd

	mkdir -p "$mtd"
	ln -s "$KERNEL"/{bin,variants,uml.dtb} kernel/
	ln -s "$KERNEL/build/linux" kernel/build/
	ln -s "$KERNEL/build/drivers/spi" kernel/build/drivers/
	ln -s "$KERNEL/build/drivers/mtd/mtd_blkdevs.ko" "$1" "$2" "$mtd/"
	KERNEL=$PWD/kernel
}

# Our spi-nor beside an mtdblock that lacks our patch, as after "make modules".
use_unpatched_mtdblock() {
	use_modules "$KERNEL/build/$NOR" "$KERNEL/variants/stock/mtdblock.ko"
}

# plant FILE SED_SCRIPT: in the sources of the variant "planted".
plant() {
	local file=$KERNEL/variants/planted/spi-nor/gd/$1

	sed -i.sound "$2" "$file"
	! cmp -s "$file" "$file.sound" || fail "$2 no longer fits $1"
}

# It wastes 30 ms on each erase, never selects the bank again, undoes no unlock at a reboot,
# and wastes 2 ms on each request.
builds_a_driver_with_planted_faults() {
	build_variant planted
	plant access.c 's/^\treturn gd_job_begin(gd, gd->layout->erase_error/\tfsleep(30000);\n&/'
	plant addr.c 's/^\tfor (tries = 0; tries < 2; tries++) {/\tif (keep_wel \&\& now.bank == bank) return 0;\n&/'
	plant system.c 's/u32 bits = gd->has_volatile ?/u32 bits = !gd ?/'
	plant request.c '/^int gd_begin(/,/^}/s/^\tint ret = 0;/&\n\tif (gd->phase == GD_RUNNING) fsleep(2000);/'
	"$KERNEL/make" M="$KERNEL/variants/planted" CONFIG_MTD_SPI_NOR=m CONFIG_MTD_SPI_NOR_GD=y \
		CONFIG_MTD_SPI_NOR_GD_EXTRAS=y CONFIG_SPI_GD_SIM=m
}

# finds_what_is_planted FINDING CASE...: and nothing in the same case without the plant.
finds_what_is_planted() {
	run "${*:2}"
	same "$harms $slow" "0 0"

	use_modules "$KERNEL/variants/planted/spi-nor" "$KERNEL/build/drivers/mtd/mtdblock.ko"
	run "${*:2}"
	contains "$(<guest/report)" "$1"
}

# The seed has to be one that writes through mtdblock from a protected block on.
finds_shrinks_and_repeats() {
	local text

	use_unpatched_mtdblock
	run "$1" 1 1 1 n
	contains "$(<guest/report)" "Seed $1: with the extension, step 1, mtdblock, gives a wrong result"
	text=$(sed -n "s/^  make compare CASE='\(.*\)'$/\1/p" guest/report)
	(($(wc -w <<<"$text") <= 4))

	run "$text"
	same "$harms" 1
}

refuses() {
	fails_with "$1" run "$2"
}

refuses_variable() {
	fails_with "${1%=*}" make -s -C "$TOP" compare "$1"
}

check seeds_are_clean
check case_is_clean GD25LQ128D {1,2}:is-locked,len=4096,repeat=15,mapped=1
check case_is_clean GD25LE40C jffs2,len=3900,which=3,kill_us=200000 jffs2,len=300
# Luck that the judge has to allow for: the order of processes, a stall, a timer's slack.
check case_is_clean GD25Q32B time_percent=5 write,at=0x1e0000,len=4096,repeat=15,mapped=1 \
	2:write,len=4096,repeat=15,mapped=1 lock,len=65536
check case_is_clean GD25LE05C write,at=0x6000,len=1024,repeat=3 2:write,len=1 \
	2:erase,at=0xc000,len=4096,stall_ms=10
check case_is_clean GD25LB128 write,len=1,kill_us=500
check case_is_clean GD25Q128E long_wrsr=works volatile_write_us=2000 lock,len=262144
check case_is_clean GD25B256E spi_mem=0 refused_opcodes=66 read,len=1
# A long read beside a stream of erases, and small requests beside a real-time reader.
LONG_READ=(GD25Q64E long_wrsr=works clock_hz=50000000 "erase,len=4096,repeat=31"
	"2:read,at=0x200000,len=1048576")
check case_is_clean "${LONG_READ[@]}"
BLOCK_READS=(GD25Q128E tx_width=1 rx_width=1 clock_hz=25000000 op_cost_ns=10000
	"2:mtdblock-read,at=0x400000,len=524288")
check case_is_clean "${BLOCK_READS[@]}" erase,len=4096,repeat=255
# Another master has woken the chip, and left it in continuous read.
check case_is_clean GD25LE40C pull_up=0 gd_deep_power_down=idle reboot,which=3 read,len=1
check case_is_clean GD25LE40C pull_up=0 gd_deep_power_down=idle shut-down,which=3 erase,len=4096
check case_is_clean GD25Q256E refused_opcodes=15 qer=4 state=4-byte reboot read,len=1
# The driver guards a hole that a volatile lock has closed in part.
check case_is_clean GD25LE40C lock,len=4096 unlock,len=4096 lock,len=1,which=1 read,len=1
check case_is_clean GD25LE05C stored_status=224 unlock,len=1 read,len=1
for verb in read write erase; do
	check case_is_clean GD25Q64E long_wrsr=works "$verb,len=4096,repeat=3" \
		2:spin,at=0x200000,len=65536,realtime=1
done

# The rest tests the search itself, so one configuration is enough.
wants EXTRAS || { finish && exit; }
check finds_shrinks_and_repeats 594
check builds_a_driver_with_planted_faults
check finds_what_is_planted "the workload takes" GD25Q64E long_wrsr=works timing=spread \
	erase,len=4096,repeat=3 2:erase,at=0x10000,len=4096,repeat=3
check finds_what_is_planted "the sector at 0x1000 changes" GD25Q256E gd_addressing=ear \
	op_cost_ns=6000000 write,at=0x1001000,len=1024,dip_op={10..20}
check finds_what_is_planted "leaves a part of the stored range unlocked" GD25Q64C \
	long_wrsr=works stored_status=24 unlock,len=8388608,which=1
check finds_what_is_planted "reads through mtdblock take" "${BLOCK_READS[@]}" \
	erase,len=4096,repeat=31
check refuses "starts with a part" "W25Q128 read,len=1"
check refuses "'peek' is no verb" "GD25LE40C peek,len=1"
check refuses "refuses one of its settings" "GD25LE40C tx_width=3 read,len=1"
for variable in SEED=-1 RUNS=0 PROCESSES=5 SPEED=fast; do
	check refuses_variable "$variable"
done
finish
