#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# cpu.sh on|off: on the QEMU board, where computing and waking take time, in a kernel
# with or without high-resolution timers. Fails if a target is missed.

set -euo pipefail
shopt -s inherit_errexit
# shellcheck source=../guest/driver.sh
. "$(dirname "$0")/../guest/driver.sh"
# shellcheck source=table.sh
. "$(dirname "$0")/table.sh"

declare -A NS

# figure LABEL NANOSECONDS PERCENT: stock comes first, and the others may take so much of its time.
figure() {
	note "$1" "$(ms "$2")"
	NS[$1,$COLUMN]=$2
	[[ $COLUMN != stock ]] || return 0
	COLUMN=$COLUMN/stock note "$1" "$(quotient "$2" "${NS[$1,stock]}")"
	judge "$1" "$2" "${NS[$1,stock]}" "$3"
}

# alone LABEL KIND KIB PERCENT CPU_PERCENT
alone() {
	local figures

	figures=$(measure "$2" /dev/mtd0 $(($3 * 1024)))
	figure "$1" "${figures% *}" "$4"
	figure "  CPU time of $1" "${figures#* }" "$5"
}

# realtime KIND KIB
realtime() {
	local worst

	worst=$(measure "realtime-$1" /dev/mtd0 $(($2 * 1024)))
	figure "worst real-time read beside $1 and a busy CPU" "$worst" 300
}

# The budget of make compare. Its two bus operations of 2 us add 1.5% to a page, rounded up.
BUDGET=105 WRITE_BUDGET=107

# cpu_bounds on|off: sets the percent of stock's CPU time that the erases of COLUMN may take.
# Without high-resolution timers, a pause under a tick is spun. In the base, all pauses of a
# sector erase are that short. The extras sleep once they have timed eight erases of a kind.
cpu_bounds() {
	case $1,$COLUMN in
	on,*) FIRST_CPU=10 BLOCK_CPU=10 SECTOR_CPU=10 ;;
	off,ours) FIRST_CPU=$BUDGET BLOCK_CPU=10 SECTOR_CPU=35 ;;
	*) FIRST_CPU=$BUDGET BLOCK_CPU=$BUDGET SECTOR_CPU=$BUDGET ;;
	esac
}

for COLUMN in stock base ours; do
	load_driver "$COLUMN"
	cpu_bounds "$1"
	alone "the first 8 blocks erased" erase 512 "$BUDGET" "$FIRST_CPU"
	alone "the next 8 blocks" erase 512 "$BUDGET" "$BLOCK_CPU"
	alone "the first 8 sectors erased" sectors 32 "$BUDGET" "$FIRST_CPU"
	alone "the next 32 sectors" sectors 128 "$BUDGET" "$SECTOR_CPU"
	alone "write 256 KiB" write 256 "$WRITE_BUDGET" "$WRITE_BUDGET"
	alone "read 4 MiB" read 4096 "$BUDGET" "$BUDGET"
	realtime erase 16
	realtime write 16
done

echo Y >/sys/module/spi_nor/parameters/gd_erase_suspend
worst=$(measure realtime-erase /dev/mtd0 16384)
note "worst real-time read beside erase, with gd_erase_suspend" "$(ms "$worst")"
print_table "GD25Q256E on the AST2500, highres=$1" stock base ours {base,ours}{/stock," target"}
((!MISSED))
