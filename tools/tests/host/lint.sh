#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The linters, on all code.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

# checkpatch_on DIRECTORY [OPTION]...
checkpatch_on() {
	local files

	mapfile -t files < <(find "$TOP/$1" -name '*.[ch]' ! -name older.h ! -path '*/qemu/*')
	((${#files[@]}))
	checkpatch "${@:2}" --file "${files[@]}"
}

# These follow other kernels' and QEMU's interfaces.
checkpatch_on_adapters() {
	checkpatch --ignore MACRO_ARG_PRECEDENCE,SPACING --file "$TOP/kunit/older.h"
	checkpatch --ignore CAMELCASE --file "$TOP"/tools/board/qemu/*.[ch]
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
# Newer versions ask for kzalloc_obj(), which 6.12 lacks. Some macros are parts of lists.
check checkpatch_on drivers/spi --ignore ALLOC_WITH_SIZEOF,COMPLEX_MACRO
check checkpatch_on kunit --ignore COMPLEX_MACRO
# These ask for kernel functions and macros that user space does not have. One macro
# takes some columns of parts.def.
check checkpatch_on tools --ignore STRCPY,ARRAY_SIZE,PREFER_DEFINED_ATTRIBUTE_MACRO,MACRO_ARG_UNUSED
check checkpatch_on_adapters
check shell_scripts
check manual
check man_page
finish
