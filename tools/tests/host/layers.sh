#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The rules of Documentation/architecture.rst that a machine can check.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

# calls_only_upwards DIRECTORY MAKEFILE: each object needs only those listed before it.
# The base's last objects stand in for the extras, and are in no build with them.
calls_only_upwards() {
	local object symbol later=() i
	local -A defined_in

	mapfile -t later < <(sed -n 's,^.*+= \(gd/\)\?\([a-z/-]*\.o\)$,\2,p' "$2" |
		grep -vE 'gd-sim|one-range|no-extras')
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

# symbols OPTION MAKEFILE: ours, in the objects of that Makefile of gd/.
symbols() {
	objects "$KERNEL/build/$NOR" "$TOP/$NOR/gd/$2" |
		xargs -d '\n' nm -g "$1" --format=just-symbols | grep '^gd_' | sort -u
}

# The base names the extras' symbol and calls their functions only through extras.h.
base_knows_the_extras_in_one_place() {
	local symbol

	cd "$TOP/$NOR/gd"
	same "$(grep -rlE '^#\s*if.*EXTRAS|#include.*extras/' --exclude-dir=extras .)" ./extras.h
	for symbol in $(comm -12 <(symbols --defined-only extras/Makefile) <(symbols -u Makefile)); do
		grep -w "$symbol" extras.h
	done
}

# The core's own methods move the base's data.
base_leaves_the_data_path_alone() {
	same "$(cd "$TOP/$NOR/gd" && grep -rlE '[.>]_(read|write|erase) =' .)" ./extras/init.c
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
		"$NOR/gd/extras/times.c $NOR/gd/parts/table.c drivers/spi/gd-sim/models.c kunit/parts.def"
}

check calls_only_upwards "$KERNEL/build/$NOR/gd" "$TOP/$NOR/gd/Makefile"
check calls_only_upwards "$KERNEL/build/$NOR/gd" "$TOP/$NOR/gd/extras/Makefile"
check calls_only_upwards "$KERNEL/build/drivers/spi/gd-sim" "$TOP/drivers/spi/gd-sim/Makefile"
check is_written_only_in chip 'chip/(state|sleep).c'
check is_written_only_in '(status|addr|bus)' 'chip/.*'
check is_written_only_in job 'chip/job.c|access.c'
check is_written_only_in otp 'otp/.*|fixups.c'
check is_written_only_in protect 'protect/.*|sysfs.c'
check is_written_only_in system system.c
check base_knows_the_extras_in_one_place
check base_leaves_the_data_path_alone
check no_call_is_chained
check a_part_is_named_in_few_places
finish
