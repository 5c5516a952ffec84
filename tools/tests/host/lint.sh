#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The linters, on all code.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

# checkpatch_on DIRECTORY [OPTION]...
checkpatch_on() {
	local files

	mapfile -t files < <(find "$TOP/$1" -name '*.[ch]')
	((${#files[@]}))
	checkpatch "${@:2}" --file "${files[@]}"
}

shell_scripts() {
	cd "$TOP"
	find tools -name '*.sh' -exec shellcheck .ci/run {} +
}

manual() {
	project docs OUT="$PWD"
}

man_page() {
	same "$(groff -man -ww -z "$TOP/tools/gdnor/gdnor.8" 2>&1)" ""
}

# We only recognise ENOTSUPP, which the SPI core returns.
check checkpatch_on drivers/mtd --ignore ENOTSUPP
# Newer versions ask for kzalloc_obj(), which 6.12 lacks.
check checkpatch_on drivers/spi --ignore ALLOC_WITH_SIZEOF
check checkpatch_on kunit
# These ask for kernel functions and macros that user space does not have.
check checkpatch_on tools --ignore STRCPY,ARRAY_SIZE,PREFER_DEFINED_ATTRIBUTE_MACRO
check shell_scripts
check manual
check man_page
finish
