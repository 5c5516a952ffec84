#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# dist.sh OUTPUT: packs the sources as they are, from a checkout or a package.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

name=gd-spi-nor-$(project_version)

mkdir -p "$1"
tar -C "$TOP" --sort=name --owner=0 --group=0 --numeric-owner --transform="s,^,$name/," \
	--exclude='*.o' --exclude=tools/gdnor/gdnor --exclude=gdnor.settings \
	-czf "$1/$name.tar.gz" "${TOP_LEVEL[@]}"
echo "$1/$name.tar.gz"
