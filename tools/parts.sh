# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The parts and what is expected of them, from kunit/parts.def.

PARTS=()
SLOW_PARTS=()
declare -A EXPECTED

read_parts() {
	local columns=(kib mhz codes ranges otp_regions otp_len uid_len qe one_way resume_us page_us
		half_block_us block_us chip_us slow datasheet table flashrom)
	local line row i

	while read -r line; do
		[[ $line == PART\(* ]] || continue
		line=${line:5:-1}
		read -ra row <<<"${line//[\",]/}"
		PARTS+=("${row[0]}")
		for i in "${!columns[@]}"; do
			EXPECTED[${row[0]},${columns[i]}]=${row[i + 1]}
		done
		[[ ${EXPECTED[${row[0]},slow]} == 0 && ${EVERY_PART:-n} == n ]] || SLOW_PARTS+=("${row[0]}")
	done <"$TOP/kunit/parts.def"
}

# choose_parts DEFAULT...: prints PART, or the default if it is not set.
choose_parts() {
	local part

	[[ ${PART:-} ]] || { echo "$*" && return; }
	for part in "${PARTS[@]}"; do
		[[ ${PART^^} != "$part" ]] || { echo "$part" && return; }
	done
	die "there is no part '$PART'; choose from: ${PARTS[*]}"
}

read_parts
