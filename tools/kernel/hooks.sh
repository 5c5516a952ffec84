# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Applies our patches to the core, also where someone has changed the lines
# around them. patch(1)'s fuzz would put a hunk wherever a "return ret;" fits.
# Here a hunk keeps to its function, to a line that names something, and to the
# only place that has it. The lines between two changes of one hunk must be as they were.

PATCHES=$TOP/$NOR/patches

# Sets FIRST and LAST to the part of TEXT in which the hunk with header $1 may lie.
find_scope() {
	local name i

	FIRST=0 LAST=${#TEXT[@]}
	[[ $1 =~ @@\ [^@]*[\ *]([a-z0-9_]+)\( ]] || return 0
	name=${BASH_REMATCH[1]}

	for ((FIRST = LAST - 1; FIRST >= 0; FIRST--)); do
		[[ ${TEXT[FIRST]} == [a-z]*[\ *]"$name("* ]] && break
	done
	((FIRST >= 0)) || return 1

	# Up to the body of the next function.
	for ((i = FIRST; i < LAST; i++)); do
		[[ ${TEXT[i]} == "}" ]] && break
	done
	for (( ; i < LAST; i++)); do
		[[ ${TEXT[i]} == "{" ]] && LAST=$i
	done
	return 0
}

# Sets AT to the only place within the scope that has the lines given.
find_only() {
	local lines=("$@") i k count=0

	[[ $* =~ [A-Za-z_]{7} ]] || return 1
	for ((i = FIRST; i + $# <= LAST; i++)); do
		for ((k = 0; k < $#; k++)); do
			[[ ${TEXT[i + k]} == "${lines[k]}" ]] || continue 2
		done
		AT=$i
		count=$((count + 1))
	done
	((count == 1))
}

# Replaces OLD with NEW in TEXT, keeping to as much of BEFORE and AFTER as it can. If a vendor
# has added lines at the very place, ours follow them. Our manufacturer so stays the last in
# the core's list, and a vendor's own entry for one of our IDs still wins.
place_hunk() {
	local context b a least=0

	if ! find_scope "$1"; then
		# The function has another name, so only all of the context will do.
		FIRST=0
		least=$((${#BEFORE[@]} + ${#AFTER[@]}))
	fi
	for ((context = ${#BEFORE[@]} + ${#AFTER[@]}; context >= least; context--)); do
		for ((b = 0; b <= ${#BEFORE[@]}; b++)); do
			a=$((context - b))
			((a >= 0 && a <= ${#AFTER[@]})) || continue
			find_only "${BEFORE[@]:${#BEFORE[@]}-b}" "${OLD[@]}" "${AFTER[@]:0:a}" || continue
			TEXT=("${TEXT[@]:0:AT+b}" "${NEW[@]}" "${TEXT[@]:AT+b+${#OLD[@]}}")
			return 0
		done
	done
	return 1
}

# apply_hunk FILE HEADER LINE...
apply_hunk() {
	local file=$1 header=$2 line TEXT=() BEFORE=() OLD=() NEW=() AFTER=() FIRST LAST AT

	for line in "${@:3}"; do
		if [[ $line == [-+]* ]]; then
			OLD+=("${AFTER[@]}") NEW+=("${AFTER[@]}") AFTER=()
		fi
		case $line in
		-*) OLD+=("${line:1}") ;;
		+*) NEW+=("${line:1}") ;;
		*) if ((${#OLD[@]} + ${#NEW[@]})); then AFTER+=("${line:1}"); else BEFORE+=("${line:1}"); fi ;;
		esac
	done

	[[ -f $file ]] || return
	mapfile -t TEXT <"$file"
	place_hunk "$header" || return
	printf '%s\n' "${TEXT[@]}" >"$file"
}

# apply_hook PATCH TREE: on a conflict, prints the file and fails, with TREE half done.
apply_hook() {
	local line file='' hunk=()

	if patch -d "$2" -p1 --force --silent --fuzz=0 --dry-run <"$1" >/dev/null; then
		patch -d "$2" -p1 --force --silent --fuzz=0 --no-backup-if-mismatch <"$1"
		return
	fi

	while IFS= read -r line; do
		if [[ $line == "diff "* || $line == @@* ]] && ((${#hunk[@]})); then
			apply_hunk "$2/$file" "${hunk[@]}" || { echo "$file" && return 1; }
			hunk=()
		fi
		case $line in
		"diff "*) file=${line##* b/} ;;
		@@*) hunk=("$line") ;;
		*) ((${#hunk[@]} == 0)) || hunk+=("$line") ;;
		esac
	done < <(cat "$1" && echo "diff at the end")
}

# add_optional PATCH TREE: for a patch to one file. Fails, with no change, if it does not fit.
add_optional() {
	local file backup

	file=$(sed -n 's,^+++ b/,,p' "$1")
	if [[ -f $2/$file ]]; then
		backup=$(cat "$2/$file" && echo .)
		apply_hook "$1" "$2" >/dev/null && return
		printf %s "${backup%.}" >"$2/$file"
	fi
	say "Leaving $file as it is: it differs, and the extension does not need it"
	return 1
}

# is_needed FILE TREE: whether that file of patches/compat/ is for TREE. Its line "If: FILE TEXT"
# or "Unless: FILE TEXT" decides by what the tree has, since vendors backport across versions.
is_needed() {
	local condition file text

	read -r condition file text < <(sed -n 's/^\(# \)\?\(\(If\|Unless\): \)/\2/p' "$1")
	if grep -qF -- "$text" "$2/$file"; then
		[[ $condition == If: ]]
	else
		[[ $condition == Unless: ]]
	fi
}

# adapt_hook PATCH TREE: prints the patch, with the context that its hunks have in TREE.
adapt_hook() {
	local script options=(-e '')

	for script in "$PATCHES"/compat/*.sed; do
		! is_needed "$script" "$2" || options+=(-f "$script")
	done
	sed "${options[@]}" "$1"
}

# add_hook PATCH TREE NAME: TREE is a scratch copy of the user's tree NAME. Only optional
# patches return a failure. The first is one too: a newer kernel may have its fix.
add_hook() {
	local file

	if [[ ${1##*/} == 0001-* || $1 == "$PATCHES"/optional/* ]]; then
		add_optional "$1" "$2"
		return
	fi

	adapt_hook "$1" "$2" >"$SCRATCH/hook"
	file=$(apply_hook "$SCRATCH/hook" "$2") ||
		die "${1##*/} does not apply to $file in '$3'; nothing was changed"
}

# adapt_sources TREE NAME: fits the base, which is in TREE by now, to an older kernel.
adapt_sources() {
	local patch

	for patch in "$PATCHES"/compat/*.patch; do
		! is_needed "$patch" "$1" || add_hook "$patch" "$@"
	done
}

# check_hookable TREE NAME: fails for a tree in which our hooks would apply and then do harm.
check_hookable() {
	local core=$1/drivers/mtd/mtdcore.c maker first

	# A manufacturer has one set of fixups, so ours would silently replace the vendor's.
	for maker in gigadevice xmc; do
		! grep -qzP '(?s)struct spi_nor_manufacturer [^}]*\.fixups' "$1/$NOR/$maker.c" ||
			die "the manufacturer in $NOR/$maker.c of '$2' has fixups already; nothing was changed"
	done

	[[ -f $core ]] || return 0
	first=$(sed -n '/^int mtd_device_parse_register/,/^}/p' "$core" |
		grep -oE 'mtd_otp_nvmem_add|add_mtd_device' | sed -n 1p) || true
	[[ $first != add_mtd_device ]] ||
		die "'$2' registers a flash's OTP as nvmem after its partitions, where the extension cannot keep it from taking the array's cells. Take a later release of Linux 6.1, or apply upstream commit e0489f6e221f; nothing was changed"
}

# Prints the Kconfig without the extras and their options, which come last.
base_kconfig() {
	sed '/^config MTD_SPI_NOR_GD_EXTRAS$/,$d' "$TOP/Kconfig" | sed '$d'
}
