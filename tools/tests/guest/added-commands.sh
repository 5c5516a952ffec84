#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# On a board that neither locks nor writes OTP, the extension sends nothing that changes the
# chip, beyond what a stock kernel sends and what the data path needs.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

# Status registers, IDs, SFDP, OTP, the unique ID, EAR, block locks, and the array.
READS="05 35 15 09 95 9f 5a 48 4b c8 3d 03 0b 3b bb 6b eb 13 0c 3c bc 6c ec"

# Prints "OPCODE COUNT" for each command that the chip has received, other than reads.
other_commands() {
	grep -vE "^(${READS// /|}) " "$CELLS/commands" || true
}

# The same commands in their form for three address bytes, with erases of any size as one.
by_effect() {
	sed -E 's/^(12|32|34) /02 /; s/^(21|52|5c|d8|dc) /20 /' |
		awk '{ sum[$1] += $2 } END { for (opcode in sum) print opcode, sum[opcode] }' | sort
}

# life PART [FILE=VALUE]...: a probe, some work at both ends, a system sleep and a shutdown.
life() {
	local offset

	board "$@" fold_polls=1
	[[ $MTD ]] || return 0
	for offset in 0 $((SIZE - 4096)); do
		mtd_debug erase "$MTD" "$offset" 4096
		mtd_debug write "$MTD" "$offset" 1000 image
		mtd_debug read "$MTD" "$offset" 1000 copy
	done >/dev/null
	put /sys/power/pm_test devices
	put /sys/power/state mem
	put "$SIM/shutdown" 1
}

# adds_only PART EXPECTED_OPCODES [FILE=VALUE]...: those that we send more often than stock.
adds_only() {
	local added opcode

	random_file image 1000
	life "$1" "${@:3}"
	[[ -d $GD ]]
	other_commands | by_effect >ours
	is "$SIM/violations" 0

	use_driver stock
	life "$1" "${@:3}"
	[[ $MTD ]] || skip "this kernel's stock driver does not know the part"
	other_commands | by_effect >stock
	forgive

	added=$(join -a 1 -e 0 -o 1.1,1.2,2.2 ours stock | awk '$2 > $3 { print $1 }' | xargs)
	for opcode in $added; do
		[[ " $2 " == *" $opcode "* ]] || fail "adds ${opcode}h: $(paste ours stock)"
	done
	remove_boards
}

# GM25VQ64C's fourth status register is reached by 3Ah, and left by 04h.
way_to_the_registers() {
	[[ $1 != GM25VQ64C ]] || echo 3a 04
}

on_one_line() {
	adds_only "$1" "$(way_to_the_registers "$1")" tx_width=1 rx_width=1
}

# 77h ends wrapping reads. A3h enters high performance mode, and ABh ends it for the sleep.
on_four_lines() {
	adds_only "$1" "$(way_to_the_registers "$1") 77 a3 ab" stored_status="${EXPECTED[$1,qe]#0x}"
}

# The first boot stores QE. A reset shows the stored bits, which that write has to keep.
first_boot_on_four_lines() {
	board "$1"
	is "$SIM/status_writes" $((${EXPECTED[$1,qe]} ? 1 : 0))
	other_commands | cut -d ' ' -f 1 >sent
	same "$(grep -vE '^(01|31|04|06|50|66|99|77|a3|3a)$' sent || true)" ""
}

# with_addressing METHOD OPCODES
with_addressing() {
	put "$PARAMETERS/gd_addressing" "$1"
	adds_only GD25Q256E "$2" tx_width=1 rx_width=1
}

sysfs_only_reads() {
	local file ignored=""

	[[ $1 != GM25VQ64C ]] || ignored='/^(3a|04) /d'
	board "$1"
	other_commands | sed -E "$ignored" >before
	for file in "$GD"/*; do
		[[ $(stat -c %A "$file") != -r* ]] || head -c 4096 "$file" >/dev/null
	done
	other_commands | sed -E "$ignored" | diff before -
}

for part in "${PARTS[@]}"; do
	check on_one_line "$part"
	check on_four_lines "$part"
	check first_boot_on_four_lines "$part"
	check sysfs_only_reads "$part"
done
check with_addressing mode "b7 e9"
check with_addressing ear "c5 06 04"
finish
