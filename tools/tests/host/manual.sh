#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The manual and the man page against what they describe.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=../recipe.sh
. "$TOP/tools/tests/recipe.sh"

GDNOR=$TOP/tools/gdnor

# Prints the long options that standard input names.
options_in() {
	grep -oE -- '--[a-z][a-z0-9-]*' | sort -u
}

help_and_man_page_have_every_option() {
	sed -n 's/^\t{ "\([a-z0-9-]*\)", .*/--\1/p' "$GDNOR/options.c" | sort >known
	(($(wc -l <known) > 20))
	"$KERNEL/bin/gdnor" --help | options_in | diff known -
	sed 's/\\-/-/g' "$GDNOR/gdnor.8" | options_in | diff known -
}

man_page_has_every_command_and_exit_code() {
	sed -n 's/^\t{ "\([a-z-]*\)", .*/\1/p' "$GDNOR/main.c" >commands
	sed -n 's/\\-/-/g; s/^\.SS \([a-z-]*\).*/\1/p' "$GDNOR/gdnor.8" | uniq | diff commands -
	sed -n '/^enum status/,/^}/s/.* = \([0-9]\),/\1/p' "$GDNOR/gdnor.h" >codes
	sed -n '/^\.SH EXIT/,$s/^\.B \([0-9]\)$/\1/p' "$GDNOR/gdnor.8" | diff codes -
}

every_sysfs_file_is_described() {
	sed -nE 's/^(\tGD_ATTR[A-Z_]*|static (BIN|DEVICE)_ATTR_[A-Z_]*)\(([a-z_]*).*/\3/p' \
		"$TOP/$NOR"/gd/{sysfs,extras/init}.c | grep -vx name | sort >files
	sed -n 's,^What:.*/,,p' "$TOP"/Documentation/ABI/testing/* | sort | diff files -
}

every_recipe_is_run() {
	local name

	sed -n 's/^   :name: //p' "$TOP/Documentation/recipes.rst" >names
	[[ -s names ]]
	while read -r name; do
		grep -rqE "recipe[a-z_]* $name\b" "$TOP/tools/tests" || fail "no test runs $name"
	done <names
}

every_job_is_described() {
	"$TOP/tools/tests/run.sh" list | sed 's,^base/,,' | sort -u >known
	(($(wc -l <known) > 60))
	sed -nE 's,^..((kunit|guest|host|board)/[a-z0-9-]+).. +[^ ].*,\1,p' \
		"$TOP/Documentation/testing.rst" | sort -u | diff known -
}

# ids.tsv has wildcards too, such as GD25L*40.
every_chip_with_our_ids_is_listed() {
	local name

	need_shared datasheets
	grep -E '^c8(401[0-35-9]|4212|601[0-36-8])' "$SHARED/datasheets/family/ids.tsv" | cut -f 3 |
		tr ' ' '\n' | grep -vF '*' >names
	(($(wc -l <names) > 80))
	while read -r name; do
		grep -qw "$name" "$TOP/Documentation/parts.rst" || echo "$name"
	done <names >missing
	same "$(<missing)" ""
}

# The base tree has just the two labels of the Raspberry Pi's kernel that the overlay needs.
pi_overlay_applies() {
	ln -s "$TOP/tools" .
	recipe pi-overlay 2>warnings
	same "$(<warnings)" ""

	dtc -q -@ -o base.dtb <<-END
		/dts-v1/;
		/ { spi0: spi { status = "disabled"; spidev0: spidev@0 { reg = <0>; }; }; };
	END
	fdtoverlay -i base.dtb -o board.dtb gd-flash.dtbo
	same "$(fdtget board.dtb /spi status /spi/spidev@0 status /spi/flash@0 compatible | xargs)" \
		"okay disabled jedec,spi-nor"
}

check help_and_man_page_have_every_option
check man_page_has_every_command_and_exit_code
check every_sysfs_file_is_described
check every_recipe_is_run
check every_job_is_described
check every_chip_with_our_ids_is_listed
check pi_overlay_applies
finish
