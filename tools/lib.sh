# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Shared by the scripts that run on the host.

set -euo pipefail
shopt -s inherit_errexit
export LC_ALL=C

# Our own make must not steer the kernel's.
unset MAKEFLAGS MFLAGS MAKELEVEL MAKEOVERRIDES

TOP=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# shellcheck disable=SC2034 # for the scripts that source this
TOP_LEVEL=(.ci .gitignore .shellcheckrc COPYING Documentation Kconfig Makefile README.md
	drivers kunit tools)
CACHE=${GD_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/gd-spi-nor}
CACHE=$(realpath -m "$CACHE")
JOBS=$(nproc)
export TOP CACHE JOBS

say() {
	printf '==> %s\n' "$*" >&2
}

die() {
	printf 'error: %s\n' "$*" >&2
	exit 1
}

project_version() {
	sed -n 's/^#define GDNOR_VERSION "\(.*\)"$/\1/p' "$TOP/tools/gdnor/version.h"
}

# Sets SCRATCH to a directory that goes away with the calling shell.
make_scratch() {
	SCRATCH=$(mktemp -d)
	trap 'rm -rf "$SCRATCH"' EXIT
}

# step TITLE LOG COMMAND...: a long command, with a sign of life every 15 s.
step() {
	local title=$1 log=$2 start=$SECONDS shown=$SECONDS pid
	shift 2

	say "$title"
	mkdir -p "$(dirname "$log")"
	"$@" >"$log" 2>&1 </dev/null &
	pid=$!
	while kill -0 "$pid" 2>/dev/null; do
		sleep 0.1
		((SECONDS - shown >= 15)) || continue
		shown=$SECONDS
		printf '    %3d s  %.66s\n' $((SECONDS - start)) "$(tail -n 1 "$log")" >&2
	done
	wait "$pid" && return
	tail -n 40 "$log" >&2
	die "$title: failed, see $log"
}

need_packages() {
	local package missing=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get)

	if ! command -v dpkg-query >/dev/null; then
		say "Not Debian; assuming that you have the equivalents of: $*"
		return
	fi
	for package; do
		[[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
			missing+=("$package")
	done
	((${#missing[@]})) || return 0

	if ((EUID)); then
		sudo -v || die "please install: ${missing[*]}"
		apt=(sudo "${apt[@]}")
	fi
	# One unreachable third-party source must not stop us.
	say "Updating the package lists"
	"${apt[@]}" -qq update >&2 || say "Some package lists are stale"
	step "Installing ${missing[*]}" "$CACHE/apt.log" \
		"${apt[@]}" -o DPkg::Lock::Timeout=900 install -y --no-install-recommends "${missing[@]}"
}

# private_apt DIRECTORY ARGUMENT...: apt-get with all its state there, and nothing installed.
private_apt() {
	mkdir -p "$1"/{lists,archives}/partial
	: >"$1/status"
	apt-get -q -o Debug::NoLocking=1 -o "Dir::State=$1" -o "Dir::State::status=$1/status" \
		-o "Dir::Cache=$1" "${@:2}"
}

# musl_headers DIRECTORY: Debian's musl comes without the kernel's, so this links them there.
musl_headers() {
	mkdir -p "$1"
	ln -sf /usr/include/{linux,mtd,asm-generic} "/usr/include/$(gcc -print-multiarch)/asm" "$1/"
}

# Copies by content, so that make rebuilds only what changed.
sync_tree() {
	rsync -rlpc "$@"
}
