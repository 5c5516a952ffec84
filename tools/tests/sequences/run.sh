#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# make sequences: the host side.

# shellcheck source=../../guest/uml.sh
. "$(dirname "$0")/../../guest/uml.sh"

seed=${SEED:-1} steps=${STEPS:-10000}
[[ $seed =~ ^[0-9]{1,9}$ && $steps =~ ^[1-9][0-9]{0,8}$ ]] ||
	die "SEED and STEPS are decimal numbers of up to nine digits"

part=$(choose_parts '')
prepare_guest
watch_guest "$TOP/tools/tests/sequences/guest.sh" "$seed" "$steps" ${part:+"$part"}
