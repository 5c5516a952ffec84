# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Starts the guests whose figures have targets, for make bench and for the tests.

# shellcheck source=../guest/uml.sh
. "$(dirname "${BASH_SOURCE[0]}")/../guest/uml.sh"
# shellcheck source=../board/lib.sh
. "$TOP/tools/board/lib.sh"

# bench_requests COLUMNS PART...: needs prepare_guest, and the variants of those columns.
bench_requests() (
	watch_guest "$TOP/tools/bench/requests.sh" "$@"
)

# bench_waiting on|off PART...: needs prepare_guest and the variants stock and base.
bench_waiting() (
	GUEST_ARGS="time-travel=inf-cpu highres=$1" watch_guest "$TOP/tools/bench/waiting.sh" "$@"
)

# bench_cpu on|off: needs prepare_boards. Each instruction takes 4 ns.
bench_cpu() (
	make_scratch
	arm-linux-gnueabi-gcc -O2 -D_GNU_SOURCE "$TOP/tools/bench/measure.c" -o "$BOARD_FILES/root/usr/bin/measure"
	echo "/gd/tools/bench/cpu.sh $1 && echo done" >"$BOARD_FILES/root/run-tests"
	pack_root "$BOARD_FILES/root" "$BOARD_FILES/initrd"

	BOARD_ARGS=highres=$1 board_command ast2500 GD25Q256E "$SCRATCH" direct
	boot_qemu "$SCRATCH/console" "${COMMAND[@]}" -icount shift=2,sleep=off
	sed -n '/^guest: done$/d; s/^guest: //p' "$SCRATCH/console"
	grep -qx 'guest: done' "$SCRATCH/console"
)
