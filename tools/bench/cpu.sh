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

# The budget of make compare. Its three bus operations of 2 us add 2.2% to a page, rounded up.
BUDGET=105 WRITE_BUDGET=108

# The percent of stock's CPU time that an erase may take. Without high-resolution timers, the
# pauses between its polls are shorter than a tick, and so are spun.
ERASE_CPU=10
[[ $1 == on ]] || ERASE_CPU=$BUDGET

for COLUMN in stock base ours; do
	load_driver "$COLUMN"
	alone "8 blocks erased" erase 512 "$BUDGET" "$ERASE_CPU"
	alone "32 sectors erased" sectors 128 "$BUDGET" "$ERASE_CPU"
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
