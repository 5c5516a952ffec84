#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# run.sh demo|shell: boots a guest with the chip named by PART.

# shellcheck source=uml.sh
. "$(dirname "$0")/uml.sh"

part=$(choose_parts GD25Q256E)
prepare_guest
say "Booting with a simulated $part"

if [[ $1 == demo ]]; then
	watch_guest "$TOP/tools/guest/demo.sh" "$part"
	exit
fi

# On real time, since someone is typing.
make_scratch
write_init "$SCRATCH" env PART="$part" bash --rcfile "$TOP/tools/guest/shellrc.sh" -i
terminal=$(stty -g 2>/dev/null) || true
run_uml "$SCRATCH" con0=fd:0,fd:1 || true
[[ ! $terminal ]] || stty "$terminal"
[[ -f $SCRATCH/status ]] || die "the guest stopped without powering off"
