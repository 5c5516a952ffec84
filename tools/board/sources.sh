# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Debian's source packages, without a change to this machine's apt. Needs ../lib.sh.

# Prints this machine's Debian archives as deb-src lines. Mirrors of the security
# archive often lack the sources, and an emulated board does not need its fixes.
source_list() {
	# shellcheck disable=SC2016 # these are apt's fields
	apt-get indextargets --format 'deb-src $(REPO_URI) $(RELEASE) $(COMPONENT)' \
		'Created-By: Packages' 'Label: Debian' 'Component: main' | sort -u
}

download_source() {
	local state=$CACHE/apt-source apt

	mkdir -p "$state/none" "$2"
	[[ $(source_list) ]] || apt-get -qq update
	source_list >"$state/sources.list"
	apt=(private_apt "$state" -o "Dir::Etc::SourceList=$state/sources.list" -o "Dir::Etc::SourceParts=$state/none")
	"${apt[@]}" update
	cd "$2" || return
	"${apt[@]}" source --only-source "$1"
}

# debian_source PACKAGE: prints where it is unpacked, with Debian's patches applied.
debian_source() {
	local dir=$CACHE/src-$1

	if [[ ! -d $dir ]]; then
		need_packages dpkg-dev
		rm -rf "$dir.part"
		step "Fetching the source of $1" "$dir.log" download_source "$1" "$dir.part"
		mv "$dir.part/$1"-*/ "$dir"
		rm -rf "$dir.part"
	fi
	echo "$dir"
}

# edit_once FILE MARK SED_SCRIPT: the script has to leave MARK in the file.
edit_once() {
	grep -qF -- "$2" "$1" || sed -i "$3" "$1"
	grep -qF -- "$2" "$1" || die "$1 is not as expected; this needs the packages of Debian 12"
}
