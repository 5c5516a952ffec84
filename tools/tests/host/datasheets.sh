#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The tables that everything else trusts, against their sources.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

SIMULATOR=$TOP/drivers/spi/gd-sim

# Prints the bits, first address and KiB of each row of a simulator table.
simulator_rows() {
	local table

	for table; do
		sed -n "/^const .*gdsim_${table}_rows/,/^}/s/.*\"\(.*\)\", \(0x.*\), \([0-9]*\) .*/\1 \2 \3/p" \
			"$SIMULATOR"/protection*.c |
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

# The same from the text of a PDF, where only spaces part the columns.
family_rows() {
	tr -s ' ' <"$1" | sed 's/ *[-–] */-/' |
		sed -nE 's/^ ?([01X]) ([01X]) ([01X]) ([01X]) ([01X]) .*(NONE|[0-9A-F]{6}H-[0-9A-F]{6}H) ([0-9]+[KM]B?|NONE|ALL) .*/\1\t\2\t\3\t\4\t\5\t-\t\6\t\7\t/p' |
		sed -E 's/([0-9]M)\t/\1B\t/' >rows
	datasheet_rows rows
}

# Prints the tables of all parts in a datasheet, in its order.
tables_of() {
	local part

	for part in "${PARTS[@]}"; do
		[[ ${EXPECTED[$part,datasheet]} != "$1" ]] || echo "${EXPECTED[$part,table]}"
	done
}

# protection_rows_match DATASHEET TABLE...
protection_rows_match() {
	need_shared datasheets
	if [[ $1 == family/* ]]; then
		family_rows "$SHARED/datasheets/$1.txt" >expected
	else
		datasheet_rows "$SHARED/datasheets/$1.txt" >expected
	fi
	(($(wc -l <expected) > 20))
	simulator_rows "${@:2}" | diff expected -
}

# Its table is the last of four in the datasheet.
gd25q512_rows_match() {
	need_shared datasheets
	sed -n '/GD25Q512 Protected area size/,$p' "$SHARED/datasheets/family/GD25Q40-20-10-512.txt" >table
	family_rows table >expected
	same "$(wc -l <expected)" 15
	simulator_rows q512 | diff expected -
}

# Section titles and running text name a command as in "Write Enable (06H)".
commands_are_covered() {
	local opcode

	need_shared datasheets
	grep -aohE '\([0-9A-F]{2}[Hh]\)' "$SHARED"/datasheets/{,family/}*.txt |
		grep -v '(00H)' | cut -c 2-3 | sort -u >opcodes
	(($(wc -l <opcodes) > 40))
	while read -r opcode; do
		grep -q "^   [^|]*${opcode}h" "$TOP/Documentation/commands.rst" || fail "the manual lacks ${opcode}h"
		grep -qi "{ 0x$opcode," "$SIMULATOR/commands.c" || fail "the simulator lacks ${opcode}h"
	done <opcodes
}

check commands_are_covered
check protection_rows_match family/GD25Q32B q32
check gd25q512_rows_match
for datasheet in $(for part in "${PARTS[@]}"; do echo "${EXPECTED[$part,datasheet]}"; done | uniq); do
	mapfile -t tables < <(tables_of "$datasheet")
	[[ $datasheet == - ]] || check protection_rows_match "$datasheet" "${tables[@]}"
done
finish
