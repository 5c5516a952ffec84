#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# patches.sh OUTPUT: the extension as a series against the kernel in KDIR.
# Applying it gives the same sources as install.sh, plus the sysfs ABI page.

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

# Adds files of gd/, with the lines of its Makefile that apply so far.
add_files() {
	local file line

	mkdir -p "$NOR/gd"
	cp "$TOP/Kconfig" "$NOR/gd/"
	for file; do
		install -D -m 644 "$TOP/$NOR/gd/$file" "$NOR/gd/$file"
		[[ $file != core-api.c ]] || adapt_core_api .
		[[ $file == user/sysfs.c ]] || continue
		install -D -m 644 -t Documentation/ABI/testing \
			"$TOP"/Documentation/ABI/testing/sysfs-bus-spi-devices-gigadevice
	done
	while IFS= read -r line; do
		[[ $line =~ (gd/.*)\.o$ && ! -f $NOR/${BASH_REMATCH[1]}.c ]] || echo "$line"
	done <"$TOP/$NOR/gd/Makefile" >"$NOR/gd/Makefile"
	git add -f .
}

# Commits a hook as it lands in this tree, so that the series needs no fuzz there.
commit_hook() {
	add_hook "$1" . "$source" || return 0
	git add -f .
	git mailinfo "$SCRATCH/body" /dev/null <"$1" | sed -n 's/^Subject: \(.*\)/\1\n/p' |
		cat - "$SCRATCH/body" | git commit -q -F -
}

hooks=("$TOP/$NOR"/patches/*.patch)
for hook in "${hooks[@]:0:${#hooks[@]}-2}"; do
	commit_hook "$hook"
done
hooks=("${hooks[@]: -2}")

sed '/^#/d' "$TOP/$NOR/patches/topics" | csplit -s -f "$SCRATCH/topic" - '/^files:/' '{*}'
rm "$SCRATCH/topic00"
for topic in "$SCRATCH"/topic*; do
	read -r -a files <"$topic"
	if (($(grep -c . "$topic") > 1)); then
		add_files "${files[@]:1}"
		tail -n +2 "$topic" | git commit -q -F -
	else
		commit_hook "${hooks[0]}"
		hooks=("${hooks[@]:1}")
		add_files "${files[@]:1}"
		git commit -q --amend --no-edit
	fi
done

for hook in "$TOP/$NOR"/patches/optional/*.patch; do
	commit_hook "$hook"
done

mkdir -p "$output"
rm -f "$output"/[0-9][0-9][0-9][0-9]-{mtd-spi-nor,mtdblock,mtdchar}-*.patch
git format-patch --zero-commit --no-signature -o "$output" base
