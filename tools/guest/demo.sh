#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# demo.sh PART: the guest side of "make demo".

set -euo pipefail
# shellcheck source=board.sh
. "$(dirname "$0")/board.sh"

title() {
	printf '\n--- %s\n' "$*"
}

run() {
	echo "# $*"
	"$@"
}

refused() {
	if run "$@"; then
		echo "That should have been refused."
		exit 1
	fi
	echo "(refused, as it should be)"
}

# A boot loader at address 0 needs GM25VQ64C's TB, which is set once for all.
if [[ $1 == GM25VQ64C ]]; then
	board "$1" stored_status=08000000
else
	board "$1"
fi
boot=$((SIZE > 0x80000 ? 0x40000 : 0x8000))
partition data "$boot" $((SIZE - boot))
partition env $((boot / 2)) $((0x2000))
env=$PARTITION
partition boot 0 "$boot"
echo "Linux $(uname -r) with a simulated $1; no real chip is involved."
run cat /proc/mtd

title "Write and verify an image"
head -c $((boot - 1000)) /dev/urandom >boot.img
run flashcp boot.img "$PARTITION"
run cmp -n $((boot - 1000)) boot.img "$PARTITION"

title "Lock the boot area"
run flash_lock "$PARTITION"
run flash_lock -i "$PARTITION"

title "Try to write there"
refused mtd_debug write "$PARTITION" 0 16 /dev/zero
run cmp -n $((boot - 1000)) boot.img "$PARTITION"

title "Change U-Boot's environment, in the middle of the locked area"
echo "$env 0x0 0x2000 0x1000" >fw_env.config
echo "bootdelay=3" >defaults
run fw_setenv -c fw_env.config -f defaults serial GD-000042
run fw_printenv -c fw_env.config serial
run flash_lock -i "$PARTITION"
[[ $(<"$GD/protected_range") == "$(printf '0x0 0x%x' "$boot")" ]]

title "Write, read and lock an OTP region"
length=${EXPECTED[$1,otp_len]}
if ((length)); then
	echo "serial=GD-000042" >serial
	run flash_otp_write -u "$MTD" 0 <serial
	run flash_otp_dump -u "$MTD" | sed -n 1,4p
	run flash_otp_lock -u "$MTD" 0 "$length" <<<y
	echo
	run flash_otp_info -u "$MTD"
	refused flash_otp_write -u "$MTD" 32 <serial
else
	echo "We have no datasheet for $1, so it gets no OTP."
fi

title "Read the unique ID"
if ((${EXPECTED[$1,uid_len]})); then
	run flash_otp_dump -f "$MTD"
else
	echo "No datasheet of ours documents one for $1."
fi

title "All of it at a glance"
run gdnor info

title "Violations logged by the simulator: $(<"$SIM/violations")"
cat "$CELLS/log"
[[ $(<"$SIM/violations") == 0 ]]
