#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The tables that everything else trusts, against their sources.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

TABLES=$TOP/drivers/spi/gd-sim/protection.c

# Prints the bits, first address and KiB of each row of a simulator table.
simulator_rows() {
	local table

	for table; do
		sed -n "/^const .*gdsim_${table}_rows/,/^}/s/.*\"\(.*\)\", \(0x.*\), \([0-9]*\) .*/\1 \2 \3/p" "$TABLES" |
			while read -r bits start kib; do
				echo "${bits: -5} $((start)) $kib"
			done
	done
}

# The same from the OCR text, whose end addresses have stray digits.
datasheet_rows() {
	local bits addresses density start

	sed 's/Х/X/g; s/ *| */\t/g; s/^\t//' "$1" | grep -P '^([01X]\t){5}[^\t]+\t[^\t]+\t[^\t]+\t' |
		sed 's/\t//;s/\t//;s/\t//;s/\t//' | cut -f 1,3,4 |
		while IFS=$'\t' read -r bits addresses density; do
			start=0
			[[ ${density^^} == NONE ]] || start=$((16#${addresses%%[Hh]*}))
			case ${density^^} in
			NONE) echo "$bits 0 0" ;;
			ALL) echo "$bits 0 $((16#$(tr -d Hh <<<"${addresses#*-}") / 1024 + 1))" ;;
			*MB) echo "$bits $start $((${density%MB} * 1024))" ;;
			*) echo "$bits $start ${density%KB}" ;;
			esac
		done | uniq
}

protection_rows_match() {
	need_shared datasheets
	datasheet_rows "$SHARED/datasheets/$1.txt" >expected
	(($(wc -l <expected) > 20))
	simulator_rows "${@:2}" | diff expected -
}

# Section titles and running text name a command as in "Write Enable (06H)".
commands_are_covered() {
	local opcode

	need_shared datasheets
	grep -ohE '\([0-9A-F]{2}[Hh]\)' "$SHARED"/datasheets/*.txt | cut -c 2-3 | sort -u >opcodes
	(($(wc -l <opcodes) > 40))
	while read -r opcode; do
		grep -q "^   [^|]*${opcode}h" "$TOP/Documentation/commands.rst" || fail "the manual lacks ${opcode}h"
		grep -qi "{ 0x$opcode," "$TOP/drivers/spi/gd-sim/commands.c" || fail "the simulator lacks ${opcode}h"
	done <opcodes
}

check commands_are_covered
check protection_rows_match GD25VQ20C vq20c
check protection_rows_match GD25LE40C-20C-10C-05C le40c le20c le10c le05c
check protection_rows_match GD25LQ128D lq128d
check protection_rows_match GD25Q256E q256e
check protection_rows_match GM25VQ64C gm64c
finish
