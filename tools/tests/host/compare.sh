#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A short run of "make compare", and that it finds, shrinks and repeats what is there.

# shellcheck source=../../guest/uml.sh
. "$(dirname "$0")/../../guest/uml.sh"
# shellcheck source=../compare/search.sh
. "$TOP/tools/tests/compare/search.sh"
# shellcheck source=../harness.sh
. "$TOP/tools/tests/harness.sh"

RUNS=120

# Sets cases, compared, harms and slow.
run() {
	rm -rf guest
	search "$PWD/guest" "$@" || return
	read -r cases compared harms slow <guest/totals
	cat guest/report
}

seeds_are_clean() {
	run 1 "$RUNS" 1 4 y
	same "$cases $harms $slow" "$RUNS 0 0"
	((compared > 4 * RUNS))
}

case_is_clean() {
	run "$*"
	same "$harms $slow" "0 0"
	((compared)) || has_generic_driver ||
		skip "ours does no harm, but this kernel's stock driver does not know the part"
	((compared > 2))
}

# Our spi-nor beside an mtdblock that lacks our patch, as after "make modules".
use_unpatched_mtdblock() {
	local mtd=kernel/build/drivers/mtd

	mkdir -p "$mtd"
	ln -s "$KERNEL"/{bin,variants,uml.dtb} kernel/
	ln -s "$KERNEL/build/linux" kernel/build/
	ln -s "$KERNEL/build/drivers/spi" kernel/build/drivers/
	ln -s "$KERNEL"/build/drivers/mtd/{spi-nor,mtd_blkdevs.ko} "$mtd/"
	ln -s "$KERNEL/variants/stock/mtdblock.ko" "$mtd/"
	KERNEL=$PWD/kernel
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
check finds_shrinks_and_repeats 594
check refuses "starts with a part" "W25Q128 read,len=1"
check refuses "'peek' is no verb" "GD25LE40C peek,len=1"
check refuses "refuses one of its settings" "GD25LE40C tx_width=3 read,len=1"
for variable in SEED=-1 RUNS=0 PROCESSES=5 SPEED=fast; do
	check refuses_variable "$variable"
done
finish
