#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The project as a new user gets it. The kernel comes from the shared cache.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

demo_runs() {
	make -s -C "$1" demo PART="$2" | tee output
	contains "$(<output)" "Violations logged by the simulator: 0"
}

demo_from_dist() {
	mkdir "else where"
	tar -C "else where" --strip-components=1 -xf "$(project dist OUT="$PWD")"
	demo_runs "else where" gm25vq64c
}

demo_from_a_clone() {
	[[ -e $TOP/.git ]] || skip "this is not a git checkout"
	[[ ! $(git -C "$TOP" status --porcelain -- drivers kunit Kconfig tools) ]] ||
		skip "there are uncommitted changes, which a clone would lack"
	git clone -q "file://$TOP" clone
	demo_runs clone GD25Q128E
}

package_has_the_tools_version() {
	project tool OUT="$PWD" STATIC=n
	same "$(project dist OUT="$PWD")" "$PWD/gd-spi-nor-$(./gdnor --version | cut -d ' ' -f 2).tar.gz"
}

tool_for_small_systems() {
	project tool OUT="$PWD" STATIC=n
	contains "$(readelf -d gdnor)" libc.so
	(($(stat -c %s gdnor) <= 64 * 1024))

	project install-tool OUT="$PWD" DESTDIR="$PWD/a root" PREFIX=/opt
	cmp gdnor "a root/opt/sbin/gdnor"
	cmp "$TOP/tools/gdnor/gdnor.8" "a root/opt/share/man/man8/gdnor.8"
	fails_with "STATIC is y or n" project tool OUT="$PWD" STATIC=maybe
}

installs_the_tool_that_is_asked_for() {
	project tool OUT="$PWD" CFLAGS="-Os -DQUOTED='a b' -Wl,--defsym=from_cflags=0" LDFLAGS= STATIC=y
	project install-tool OUT="$PWD" DESTDIR="$PWD/static"
	same "$(readelf -d static/usr/sbin/gdnor | grep -c libc.so)" 0

	# The other settings stay, as CROSS_COMPILE has to.
	project install-tool OUT="$PWD" DESTDIR="$PWD/shared" STATIC=n
	contains "$(readelf -d shared/usr/sbin/gdnor)" libc.so
	contains "$(nm shared/usr/sbin/gdnor)" from_cflags
}

tool_with_musl() {
	musl_headers "$PWD/include"
	project tool OUT="$PWD" STATIC=n CC=musl-gcc CFLAGS="-Os -Werror -isystem $PWD/include" \
		LDFLAGS=-Wl,--defsym=from_ldflags=0
	contains "$(readelf -l gdnor)" ld-musl
	contains "$(nm gdnor)" from_ldflags
	fails_with "not an MTD" ./gdnor info -d /dev/null
}

unknown_part() {
	fails_with "there is no part 'W25Q128'; choose from: GD25VQ20C" project demo PART=W25Q128
}

wait_for_output() {
	local tries

	for ((tries = 0; tries < 600; tries++)); do
		grep -q "$1" output && break
		sleep 0.2
	done
}

# script gives it a terminal; each answer is typed once its prompt is there.
readme_works_in_the_shell() {
	local partition commands

	partition=$(grep -o 'partition u-boot 0 [0-9a-fx]*' "$TOP/README.md")
	commands=$(sed -n 's/^\(gdnor [^#]*\).*/; \1/p' "$TOP/README.md" | tr -d '\n')
	touch output
	{
		wait_for_output 'GD25LQ128D# '
		echo "$partition$commands; power_cycle; $partition; gdnor info; exit"
		wait_for_output 'Type yes'
		echo yes
	} | timeout 180 script -qefc "make -s -C $(printf %q "$TOP") shell PART=GD25LQ128D" output
	contains "$(<output)" "jedec id: c86018"
	contains "$(<output)" 534e2d30303432

	# The last gdnor info has to print each line that the README shows of it.
	sed -n '/^# gdnor info$/,/^$/{/^[a-z ]/p}' "$TOP/README.md" >shown
	(($(wc -l <shown) >= 5))
	same "$(tail -n 35 output | tr -d '\r' | grep -vxFf - shown)" ""
}

check demo_from_dist
check demo_from_a_clone
check package_has_the_tools_version
check tool_for_small_systems
check installs_the_tool_that_is_asked_for
check tool_with_musl
check unknown_part
check readme_works_in_the_shell
finish
