# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# For test cases that run on the host. KERNEL is the guest's build directory.

# shellcheck source=../../kernel/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../../kernel/lib.sh"
SOURCE=$(kernel_source)
export SOURCE
# shellcheck source=../../parts.sh
. "$TOP/tools/parts.sh"
# shellcheck source=../harness.sh
. "$TOP/tools/tests/harness.sh"

project() {
	make -s -C "$TOP" "$@"
}

# objects DIRECTORY MAKEFILE: those that it lists and that are built. A cache may have older ones.
objects() {
	local object

	grep -o 'gd/.*\.o$' "$2" | while read -r object; do
		[[ ! -f $1/$object ]] || echo "$1/$object"
	done
}

checkpatch() {
	"$SOURCE/scripts/checkpatch.pl" --no-tree --strict --quiet --show-types --terse --no-summary "$@"
}

# relay CONSOLE_LOG FILES: passes on the results of a QEMU guest that ran FILES test files.
relay() {
	sed -n '/^guest: done$/d; s/^guest: //p' "$1"
	check guest_ended_cleanly "$@"
}

guest_ended_cleanly() {
	tail -n 20 "$1"
	same "$(grep -c '^guest: done$' "$1")" "$2"
	same "$(grep -aE 'BUG:|WARNING:|Oops' "$1" || true)" ""
}

# has_our_sources TREE: judged by range.c, which no compat patch edits for any kernel.
has_our_sources() {
	cmp "$TOP/$NOR/gd/range.c" "$1/$NOR/gd/range.c"
}
