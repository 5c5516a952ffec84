#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The rules of Documentation/architecture.rst that a machine can check.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

# in_order DIRECTORY OBJECT...: each object needs only those listed before it.
in_order() {
	local object symbol later=("${@:2}") i
	local -A defined_in

	((${#later[@]} > 5))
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

# calls_only_upwards DIRECTORY MAKEFILE
calls_only_upwards() {
	local objects

	mapfile -t objects < <(sed -n 's,^.*+= \(gd/\)\?\([a-z/-]*\.o\)$,\2,p' "$2" | grep -v gd-sim)
	in_order "$1" "${objects[@]}"
}

gdnor_calls_only_upwards() {
	local objects

	mapfile -t objects < <(sed -n '/^SOURCES/,/^$/p' "$TOP/tools/gdnor/Makefile" |
		grep -oE '[a-z-]+\.c' | sed 's/c$/o/')
	gcc -c -D_GNU_SOURCE "$TOP"/tools/gdnor/*.c
	in_order . "${objects[@]}"
}

# The compiler drops the base's calls to the extras, so that it sees both sides of each.
base_has_no_ifdef_for_the_extras() {
	cd "$TOP/$NOR/gd"
	same "$(grep -rlE '^#\s*if.*EXTRAS|#include.*extras/' --exclude-dir=extras . || true)" ""
}

only_the_core_moves_data() {
	same "$(grep -rlE '[.>]_(read|write|erase) =' "$TOP/$NOR/gd" || true)" ""
}

one_function_writes_the_status() {
	cd "$TOP/$NOR/gd"
	same "$(grep -rlE 'write_op\[[a-z]|SPINOR_OP_WRSR' --include='*.c' .)" ./status.c
	same "$(grep -c 'gd_transfer(.*write_op' status.c)" 1
}

# has_at_most LINES DIRECTORY...: with comments and headers.
has_at_most() {
	local lines

	cd "$TOP"
	lines=$(find "${@:2}" -maxdepth 1 -name '*.[ch]' -exec cat {} + | wc -l)
	((lines > 0 && lines <= $1)) || fail "$lines lines"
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
		"$NOR/gd/parts/table.c drivers/spi/gd-sim/models.c kunit/parts.def"
}

check calls_only_upwards "$KERNEL/build/$NOR/gd" "$TOP/$NOR/gd/Makefile"
check calls_only_upwards "$KERNEL/build/$NOR/gd" "$TOP/$NOR/gd/extras/Makefile"
check calls_only_upwards "$KERNEL/build/drivers/spi/gd-sim" "$TOP/drivers/spi/gd-sim/Makefile"
check gdnor_calls_only_upwards
check base_has_no_ifdef_for_the_extras
check only_the_core_moves_data
check one_function_writes_the_status
check has_at_most 4465 "$NOR"/gd{,/parts}
check has_at_most 1500 "$NOR/gd/extras"
check has_at_most 4200 tools/gdnor
check no_call_is_chained
check a_part_is_named_in_few_places
finish
