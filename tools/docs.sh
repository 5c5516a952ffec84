#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# docs.sh OUTPUT: builds the manual. A warning is an error.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

need_packages python3-sphinx
make_scratch
sphinx-build -q -W -n -C -d "$SCRATCH" -D project="GigaDevice SPI NOR" \
	-D highlight_language=none -D html_show_copyright=0 "$TOP/Documentation" "$1"
echo "$1/index.html"
