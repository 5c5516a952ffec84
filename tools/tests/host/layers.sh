#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The rules of Documentation/architecture.rst that a machine can check.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

# calls_only_upwards DIRECTORY MAKEFILE: each object needs only those listed before it.
calls_only_upwards() {
	local object symbol later=() i
	local -A defined_in

	mapfile -t later < <(sed -n 's,^.*+= \(gd/\)\?\([a-z/-]*\.o\)$,\2,p' "$2" | grep -v gd-sim.o)
	((${#later[@]} > 10))
	for i in "${!later[@]}"; do
		for symbol in $(nm -g --defined-only --format=just-symbols "$1/${later[i]}"); do
			defined_in[$symbol]=$i
		done
	done

	for i in "${!later[@]}"; do
		for symbol in $(nm -u --format=just-symbols "$1/${later[i]}"); do
			object=${defined_in[$symbol]:-0}
			((object <= i)) || fail "${later[i]} uses $symbol of ${later[object]}"
		done
	done
}

# is_written_only_in MEMBER FILES: both are patterns.
is_written_only_in() {
	local field="gd->$1\\b[][a-z_.>0-9-]*"

	cd "$TOP/$NOR/gd"
	grep -rlE --include='*.[ch]' "$field( [-+|&]?= |\+\+|--)|(WRITE_ONCE|memcpy|memset)\(&?$field|= &$field;" . |
		cut -c 3- >"$OLDPWD/writers"
	[[ -s $OLDPWD/writers ]]
	same "$(grep -vxE "$2" "$OLDPWD/writers" || true)" ""
}

no_call_is_chained() {
	cd "$TOP"
	if grep -rnE --include='*.c' '\?: *$|\?:.*\?:|\?: gd(sim)?_[a-z_]*\(' drivers tools; then
		fail "?: is for default values"
	fi
}

a_part_is_named_in_few_places() {
	cd "$TOP"
	same "$(grep -rl 'GD25LE2[0]C' drivers kunit tools Kconfig | sort | paste -sd ' ')" \
		"drivers/mtd/spi-nor/gd/parts/table.c drivers/spi/gd-sim/models.c kunit/parts.def"
}

check calls_only_upwards "$KERNEL/build/$NOR/gd" "$TOP/$NOR/gd/Makefile"
check calls_only_upwards "$KERNEL/build/drivers/spi/gd-sim" "$TOP/drivers/spi/gd-sim/Makefile"
check is_written_only_in chip chip/state.c
check is_written_only_in '(status|addr|jobs|bus)' 'chip/.*'
check is_written_only_in reads data/read.c
check is_written_only_in security 'otp/.*'
check is_written_only_in '(blocks|protect)' 'protect/.*'
check is_written_only_in sharing sharing.c
check no_call_is_chained
check a_part_is_named_in_few_places
finish
