#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The targets of make bench for single requests, slow buses, odd chips and crowds.

# shellcheck source=../../bench/lib.sh
. "$(dirname "$0")/../../bench/lib.sh"
# shellcheck source=../harness.sh
. "$TOP/tools/tests/harness.sh"

meets_targets_for_requests() {
	bench_requests "ours ours-suspend" "${PARTS[@]}"
}

check meets_targets_for_requests

# The parts with the quickest page and with the longest tRS, and one with no error flag.
[[ ${EVERY_PART:-n} == y ]] || PARTS=(GD25Q256E GM25VQ64C GD25Q64E)

meets_targets_with_highres() {
	bench_waiting "$1" "${PARTS[@]}"
}

check meets_targets_with_highres on
check meets_targets_with_highres off
finish
