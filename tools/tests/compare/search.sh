# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Keeps one search going through as many guests as it needs. See journal.c.

# A guest that has not finished a run for so many real seconds is taken for hung.
STALL_SECONDS=300

progress() {
	stat -c %s "$1/journal"
}

# wait_for_guest DIRECTORY PID: ends one that asks for a restart, or makes no progress.
wait_for_guest() {
	local seen=-1 now since

	# shellcheck disable=SC2064 # for this guest
	trap "kill $2; exit 130" INT TERM
	while kill -0 "$2" 2>/dev/null; do
		now=$(progress "$1")
		((now == seen)) || seen=$now since=$SECONDS
		if [[ -f $1/restart ]] || ((SECONDS - since > STALL_SECONDS)); then
			kill "$2"
			break
		fi
		sleep 0.2
	done
	wait "$2" || true
	trap - INT TERM
}

# search DIRECTORY ARGUMENT...: leaves the files "report" and "totals" there.
search() {
	local dir=$1 timers=highres=on before

	mkdir -p "$dir"
	touch "$dir/journal"
	while :; do
		before="$timers $(progress "$dir")"
		GUEST_ARGS="time-travel=inf-cpu $timers" boot_guest "$dir" compare "${@:2}" &
		wait_for_guest "$dir" $!
		[[ ! -f $dir/totals ]] || return 0
		[[ ! -f $dir/status ]] || break

		[[ ! -f $dir/restart ]] || timers=$(<"$dir/restart")
		rm -f "$dir/restart"
		[[ $before != "$timers $(progress "$dir")" ]] || break
	done

	[[ -f $dir/status ]] || tail -n 30 "$dir/console" >&2
	cat "$dir/output" >&2
	return 2
}
