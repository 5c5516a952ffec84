# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The logs of a test run, in RESULTS: taking them up after an interruption, and their sum.

# Prints a hash of all that decides the outcome of the jobs named.
fingerprint() {
	{
		echo "$*"
		cksum <"$KERNEL/build/linux"
		cd "$TOP" || exit
		find "${TOP_LEVEL[@]}" -type f -exec sha256sum {} + | sort
	} | sha256sum
}

# open_results JOB...: starts afresh, unless the same run on the same sources was cut short.
open_results() {
	local now

	now=$(fingerprint "$@")
	if [[ -f $RESULTS/unfinished && $(<"$RESULTS/unfinished") == "$now" ]]; then
		say "Going on with an interrupted run; remove $RESULTS to start over"
		return
	fi
	rm -rf "$RESULTS"
	mkdir -p "$RESULTS"
	echo "$now" >"$RESULTS/unfinished"
}

# record_job NAME COMMAND...: runs a job that has not passed yet, and prints its report.
record_job() {
	local dir=$RESULTS/${1//\//-}
	local log=$dir.log

	if [[ -f $log.report ]] && ! grep -qa '^not ok ' "$log"; then
		sed '1s/$/, before the interruption/' "$log.report"
		return
	fi

	rm -rf "$dir" "$log.report"
	timeout --foreground "${JOB_SECONDS:-3600}" "${@:2}" >"$log" 2>&1 </dev/null || true
	grep -qx "done" "$log" || echo "not ok $1 ran to its end" >>"$log"
	{
		printf '%-30s %3d passed %3d failed %4d s\n' "$1" "$(grep -ac '^ok ' "$log")" \
			"$(grep -ac '^not ok ' "$log")" "$SECONDS"
		grep -avE '^(ok |skip |done$)' "$log" | sed 's/^/    /' || true
	} >"$log.part"
	mv "$log.part" "$log.report"
	cat "$log.report"
}

count_results() {
	cat "$RESULTS"/*.log | grep -ac "^$1 " || true
}

# KUnit's skips are parts that a case is not for, so they go by reason and not one by one.
list_skips() {
	local log name

	for log in "$RESULTS"/*.log; do
		name=$(basename "$log" .log)
		name=${name/#base-/base/}
		sed -n "s,^skip ,${name/-//} ,p" "$log"
	done
	find "$RESULTS" -path '*kunit-*/console' -exec sed -n 's/\r//; s/.* # SKIP \(.\)/\1/p' {} + |
		sort | uniq -c | sed -E 's/^ *([0-9]+)/kunit, \1 cases:/'
}

# Prints the sum, and fails unless all is well.
close_results() {
	local passed failed

	rm "$RESULTS/unfinished"
	list_skips | sed -e 's/^/    /' -e '1i Skipped:'
	passed=$(count_results ok)
	failed=$(count_results "not ok")
	echo "$passed passed, $failed failed"
	((passed && !failed))
}
