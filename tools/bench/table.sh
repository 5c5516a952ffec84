# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The tables of make bench. MISSED counts the figures that are beyond their target.

declare -A FIGURES
LABELS=()
COLUMN=''
MISSED=0

# note LABEL VALUE: for the current column.
note() {
	[[ ${FIGURES[$1]:-} ]] || LABELS+=("$1")
	FIGURES[$1]=1
	FIGURES[$1,$COLUMN]=$2
}

# print_table TITLE COLUMN...
print_table() {
	local label column

	printf '\n%-50s' "$1"
	printf '%13s' "${@:2}"
	for label in "${LABELS[@]}"; do
		printf '\n  %-48s' "$label"
		for column in "${@:2}"; do
			printf '%13s' "${FIGURES[$label,$column]:--}"
		done
	done
	echo
	FIGURES=() LABELS=()
}

# quotient A B: with three decimals
quotient() {
	local thousandths=$((($1 * 1000 + $2 / 2) / $2))

	printf '%d.%03d' $((thousandths / 1000)) $((thousandths % 1000))
}

ms() {
	echo "$(quotient "$1" 1000000) ms"
}

# judge LABEL FIGURE STOCK PERCENT: notes the current column's target, so much of stock at most.
judge() {
	local mark=''

	if (($2 * 100 > $3 * $4)); then
		MISSED=$((MISSED + 1))
		mark='MISSED '
	fi
	COLUMN="$COLUMN target" note "$1" "$mark$(quotient "$4" 100)"
}
