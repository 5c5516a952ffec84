#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# patches.sh OUTPUT: the extension as a series against the kernel in KDIR.
# Applying it gives the same sources as install.sh, plus the sysfs ABI page.
# The base comes first, then the extras, then the changes to mtdchar.c and mtdblock.c.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=hooks.sh
. "$(dirname "$0")/hooks.sh"

output=$(realpath -m "${1:?usage: $0 OUTPUT}")
need_packages git patch
source=$(kernel_source)
warn_of_untried_kernel "$source"
make_scratch
copy_stock "$source" "$SCRATCH/tree"
cd "$SCRATCH/tree"

# The user's git settings must not shape the patches.
export GIT_CONFIG_GLOBAL=/dev/null GIT_CONFIG_NOSYSTEM=1
export GIT_{AUTHOR,COMMITTER}_NAME="gd-spi-nor maintainers"
export GIT_{AUTHOR,COMMITTER}_EMAIL=gd-spi-nor@example.invalid
unset GIT_DIR GIT_WORK_TREE GIT_INDEX_FILE
git init -q -b base .
git add -f .
git commit -qm base
git checkout -qb series

# write_makefile FILE: that Makefile of gd/, without the objects that are yet to come.
write_makefile() {
	local line

	while IFS= read -r line; do
		[[ $line =~ (gd/.*)\.o$ && ! -f $NOR/${BASH_REMATCH[1]}.c ]] || echo "$line"
	done <"$TOP/$NOR/gd/$1" >"$NOR/gd/$1"
}

add_files() {
	local file

	for file; do
		install -D -m 644 "$TOP/$NOR/gd/$file" "$NOR/gd/$file"
	done

	# The last file of the base and that of the extras each complete their half.
	case ${*: -1} in
	fixups.c)
		adapt_sources . "$source"
		install -D -m 644 -t Documentation/ABI/testing \
			"$TOP"/Documentation/ABI/testing/sysfs-bus-spi-devices-gigadevice
		;;
	extras/init.c) cp "$TOP/Kconfig" "$NOR/gd/" ;;
	esac

	[[ -f $NOR/gd/Kconfig ]] || base_kconfig >"$NOR/gd/Kconfig"
	write_makefile Makefile
	[[ ! -d $NOR/gd/extras ]] || write_makefile extras/Makefile
}

# commit_hook PATCH [FILE]...: as it lands in this tree, so that the series needs no fuzz there.
commit_hook() {
	add_hook "$1" . "$source" || return 0
	(($# == 1)) || add_files "${@:2}"
	git add -f .
	git mailinfo "$SCRATCH/body" /dev/null <"$1" | sed -n 's/^Subject: \(.*\)/\1\n/p' |
		cat - "$SCRATCH/body" | git commit -q -F -
}

# commit_topics DIRECTORY: the commits that its file "topics" lists.
commit_topics() {
	local topic words

	rm -f "$SCRATCH"/topic*
	sed '/^#/d' "$1/topics" | csplit -s -f "$SCRATCH/topic" - '/^\(files\|patch\):/' '{*}'
	rm "$SCRATCH/topic00"
	for topic in "$SCRATCH"/topic*; do
		read -r -a words <"$topic"
		if [[ ${words[0]} == patch: ]]; then
			commit_hook "$1/${words[1]}"-*.patch "${words[@]:2}"
		else
			add_files "${words[@]:1}"
			git add -f .
			tail -n +2 "$topic" | git commit -q -F -
		fi
	done
}

check_hookable . "$source"
commit_topics "$PATCHES"
! wants EXTRAS || commit_topics "$PATCHES/extras"
if wants MTD_PATCHES; then
	for hook in "$PATCHES"/optional/*.patch; do
		commit_hook "$hook"
	done
fi

mkdir -p "$output"
rm -f "$output"/[0-9][0-9][0-9][0-9]-{mtd-spi-nor,mtdblock,mtdchar}-*.patch
git format-patch --zero-commit --no-signature -o "$output" base
