# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# A QEMU board's serial console, for test cases on the host. The board outlives a
# case, so all state is in files under RUN, with its chip in CHIP.

# shellcheck source=../host/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../host/lib.sh"
# shellcheck source=../../board/lib.sh
. "$TOP/tools/board/lib.sh"

RUN=$RESULTS/board-$(basename "$0" .sh)
CHIP=$RUN/chip
CONSOLE_TIMEOUT=${CONSOLE_TIMEOUT:-240}

trap 'power_off; rm -rf "$RUN/files" "$CHIP"' EXIT

new_chip() {
	power_off
	rm -rf "$CHIP"
	mkdir -p "$CHIP"
}

# power_on BOARD PART flash|direct
power_on() {
	board_command "$1" "$2" "$CHIP" "$3"
	rm -f "$RUN/keys"
	mkfifo "$RUN/keys"
	touch "$RUN/console"
	stat -c %s "$RUN/console" >"$RUN/seen"
	"${COMMAND[@]}" -monitor none -serial stdio <>"$RUN/keys" >>"$RUN/console" 2>&1 &
	echo $! >"$RUN/pid"
}

is_on() {
	[[ -f $RUN/pid && -e /proc/$(<"$RUN/pid")/exe ]]
}

power_off() {
	! is_on || kill "$(<"$RUN/pid")"
	while is_on; do
		sleep 0.1
	done
	rm -f "$RUN/pid"
}

unseen() {
	tail -c +$(($(<"$RUN/seen") + 1)) "$RUN/console"
}

# await TEXT [SECONDS]: prints what the console has shown since the last call, up to TEXT.
await() {
	local end=$((SECONDS + ${2:-$CONSOLE_TIMEOUT})) match

	until match=$(grep -a -b -o -m 1 -F -- "$1" <(unseen)); do
		if ((SECONDS > end)) || ! is_on; then
			unseen | tail -n 20 >&2
			echo "the console did not show '$1'" >&2
			return 1
		fi
		sleep 0.1
	done
	head -c "${match%%:*}" <(unseen) | tr -d '\r\0'
	echo $(($(<"$RUN/seen") + ${match%%:*} + ${#1})) >"$RUN/seen"
}

type_line() {
	printf '%s\n' "$*" 1<>"$RUN/keys"
}

await_linux() {
	await "board# " >/dev/null
	type_line "dmesg -n 1; set +o emacs; stty -echo; PS1='ready''> '"
	await "ready> " >/dev/null
}

# linux COMMAND_LINE: prints its output and returns its status.
linux() {
	local output

	type_line "$*; echo \"status=\$?\""
	if ! output=$(await "ready> "); then
		# Or each later case would wait as long again.
		power_off
		return 1
	fi
	printf '%s' "${output%status=*}"
	return "${output##*status=}"
}

stop_in_u_boot() {
	await "Hit any key" >/dev/null
	type_line ""
	await "=> " >/dev/null
}

# u_boot COMMAND_LINE: prints its output.
u_boot() {
	type_line "$*"
	await "=> " | tail -n +2
}

# in_array OFFSET LENGTH: prints the cells, from the file.
in_array() {
	dd if="$CHIP/array" bs=64k iflag=skip_bytes,count_bytes skip=$(($1)) count=$(($2)) status=none
}

# Any file will do as data, as long as both sides have it.
SAMPLE=/usr/bin/gdnor
SAMPLE_LEN=70000

# write_sample OFFSET: through Linux, which also reads it back.
write_sample() {
	linux "flash_erase -q /dev/mtd0 $(($1)) 32 && mtd_debug write /dev/mtd0 $(($1)) $SAMPLE_LEN $SAMPLE"
	reads_sample "$1"
}

# reads_sample OFFSET: both Linux and the array's file have it there.
reads_sample() {
	linux "mtd_debug read /dev/mtd0 $(($1)) $SAMPLE_LEN /run/back && cmp -n $SAMPLE_LEN /run/back $SAMPLE"
	in_array "$1" "$SAMPLE_LEN" | cmp -n "$SAMPLE_LEN" - "$BOARD_FILES/root$SAMPLE"
}

# Prints the violations since the last call.
violations() {
	cat "$CHIP/log"
	: >"$CHIP/log"
}

after_case() {
	same "$(violations)" ""
	same "$(grep -aE 'BUG:|WARNING:|Oops' "$RUN/console" || true)" ""
}

set -e
rm -rf "$RUN"
prepare_boards "$RUN/files" >&2
set +e
