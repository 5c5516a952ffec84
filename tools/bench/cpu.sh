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

# figure LABEL NANOSECONDS PERCENT: ours comes second, and may take so much of stock's.
figure() {
	note "$1" "$(ms "$2")"
	NS[$1,$COLUMN]=$2
	[[ $COLUMN == ours ]] || return 0
	COLUMN=ours/stock note "$1" "$(quotient "$2" "${NS[$1,stock]}")"
	judge "$1" "$2" "${NS[$1,stock]}" "$3"
}

# alone LABEL KIND KIB CPU_PERCENT
alone() {
	local figures

	figures=$(measure "$2" /dev/mtd0 $(($3 * 1024)))
	figure "$1" "${figures% *}" 105
	figure "  CPU time of $1" "${figures#* }" "$4"
}

# realtime KIND KIB
realtime() {
	local worst

	worst=$(measure "realtime-$1" /dev/mtd0 $(($2 * 1024)))
	figure "worst real-time read beside $1 and a busy CPU" "$worst" 300
}

for COLUMN in stock ours; do
	load_driver "$COLUMN"
	alone "the first erase of 512 KiB" erase 512 "$([[ $1 == on ]] && echo 10 || echo 105)"
	alone "erase 512 KiB" erase 512 10
	alone "write 256 KiB" write 256 105
	alone "read 1 MiB" read 1024 105
	realtime erase 16
	realtime write 16
	realtime read 1024
done
print_table "GD25Q256E on the AST2500, highres=$1" stock ours ours/stock target
((!MISSED))
