# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Test cases in shell. A file defines them as functions and then calls:
#
#   check FUNCTION [ARGUMENT]...
#
# Each runs in a directory of its own and stops at the first failing command.

set +e -u
set -o pipefail

SKIPPED=77

fail() {
	echo "$*" >&2
	exit 1
}

skip() {
	echo "$*"
	exit "$SKIPPED"
}

# same ACTUAL EXPECTED
same() {
	[[ $1 == "$2" ]] || fail "line ${BASH_LINENO[0]}: got '$1', expected '$2'"
}

# contains TEXT PIECE
contains() {
	[[ $1 == *"$2"* ]] || fail "line ${BASH_LINENO[0]}: no '$2' in: $1"
}

# fails_with MESSAGE COMMAND...
fails_with() {
	local output

	if output=$("${@:2}" 2>&1); then
		fail "line ${BASH_LINENO[0]}: should have failed: ${*:2}"
	fi
	[[ $output == *"$1"* ]] || fail "line ${BASH_LINENO[0]}: no '$1' in: $output"
}

# Sets SHARED to the datasheets and SFDP dumps, which are not part of the project.
need_shared() {
	SHARED=$TOP/../shared
	[[ -d $SHARED/$1 ]] || skip "../shared/$1 is absent"
}

# Linux 6.1 has none, so its stock driver turns away an ID that it does not list.
has_generic_driver() {
	grep -q spi_nor_generic_flash "$KERNEL/tree/drivers/mtd/spi-nor/core.c"
}

# A file can replace these: the first is part of each case, the second always runs.
after_case() { :; }
clean_up() { :; }

check() {
	local dir status

	dir=$(mktemp -d)
	(
		set -eE
		trap 'echo "line $LINENO failed: $BASH_COMMAND" >&2' ERR
		cd "$dir"
		"$@"
		after_case
	) >"$dir/.log" 2>&1 </dev/null
	status=$?

	case $status in
	0) echo "ok $*" ;;
	"$SKIPPED") echo "skip $*: $(tail -n 1 "$dir/.log")" ;;
	*)
		echo "not ok $*"
		tail -n 40 "$dir/.log" | sed 's/^/    /'
		;;
	esac
	clean_up
	rm -rf "$dir"
}

# The runner takes a file that does not get here as failed.
finish() {
	echo "done"
}
