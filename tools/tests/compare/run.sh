#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# make compare: the host side. Each CPU gets a share of the seeds.

# shellcheck source=../../guest/uml.sh
. "$(dirname "$0")/../../guest/uml.sh"
# shellcheck source=search.sh
. "$(dirname "$0")/search.sh"

seed=${SEED:-1} runs=${RUNS:-200} processes=${PROCESSES:-4} speed=${SPEED:-y}
[[ $seed =~ ^(0|[1-9][0-9]{0,8})$ && $runs =~ ^[1-9][0-9]{0,8}$ ]] ||
	die "SEED and RUNS are decimal numbers of up to nine digits, and RUNS is not 0"
[[ $processes == [1-4] ]] || die "PROCESSES is 1 to 4"
[[ $speed == [yn] ]] || die "SPEED is y or n"
[[ ! ${CASE:-} ]] || runs=1

prepare_guest
build_variant stock STOCK=y
make_scratch
say "Comparing on the simulator, with EXTRAS=${EXTRAS:-y}"

workers=$((runs < JOBS ? runs : JOBS)) pids=() tails=()
for ((SLOT = 0; SLOT < workers; SLOT++)); do
	arguments=($((seed + SLOT)) $(((runs - SLOT - 1) / workers + 1)) "$workers" "$processes" "$speed")
	[[ ! ${CASE:-} ]] || arguments=("$CASE")
	mkdir "$SCRATCH/$SLOT"
	touch "$SCRATCH/$SLOT/report"
	search "$SCRATCH/$SLOT" "${arguments[@]}" &
	pids+=($!)
	tail -n +1 -s 0.2 -f --pid=$! "$SCRATCH/$SLOT/report" &
	tails+=($!)
done
trap 'kill "${pids[@]}"; wait; exit 130' INT TERM

for pid in "${pids[@]}"; do
	wait "$pid" || failed=y
done
wait "${tails[@]}"
[[ ! ${failed:-} ]] || die "the search could not go on"

read -r cases compared harms slow timed faults < <(awk '{ for (i = 1; i <= 6; i++) sum[i] += $i }
	END { print sum[1], sum[2], sum[3], sum[4], sum[5], sum[6] }' "$SCRATCH"/*/totals)
echo "$faults faults struck, and $timed cases were timed"
echo "$cases cases, $compared results that stock gets right: $harms with harm, $slow too slow"
((!harms)) && [[ $speed == n || $slow == 0 ]]
