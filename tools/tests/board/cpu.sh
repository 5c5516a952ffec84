#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The targets of make bench for time and CPU time on the QEMU board.

# shellcheck source=../../bench/lib.sh
. "$(dirname "$0")/../../bench/lib.sh"
make_scratch
prepare_boards "$SCRATCH" >&2
# shellcheck source=../harness.sh
. "$TOP/tools/tests/harness.sh"

check bench_cpu on
check bench_cpu off
finish
