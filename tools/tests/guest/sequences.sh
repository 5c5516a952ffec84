#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A short run of "make sequences" on each register layout.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

# The board that the program sequences makes, and leaves behind.
SIM=$BOARDS/search

# Writes to a locked register are violations, and part of the sequences.
keeps_the_rules() {
	sequences "$1" 1 250
	forgive
}

# With MTD_SPI_NOR_SWP_DISABLE each probe clears what is stored, which the rules do not allow.
finding_is_shrunk_and_can_be_typed() {
	local commands

	use_driver legacy
	sequences GD25Q64C 1 1 >found && fail "no finding"
	contains "$(<found)" "breaks the rule: a boot stores nothing but QE"
	# Those of that finding, since others may follow.
	commands=$(sed -n '/a boot stores nothing but QE/,/^[^ ]/{/^  /p}' found)
	[[ $commands =~ stored_status=([0-9a-f]+)\ tx_width=1\ rx_width=1$ ]] || fail "$commands"

	local stored=$((16#${BASH_REMATCH[1]}))

	same $((stored & (stored - 1))) 0
	eval "$commands"
	is "$SIM/stored_status" 0x00000000
}

for part in $(sequences); do
	check keeps_the_rules "$part"
done
! has_extras || check finding_is_shrunk_and_can_be_typed
finish
