#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: instructions.sh
#
# Print a table of the instructions that the ssd131x command takes on the host,
# from Python's start to its exit, as Valgrind counts them. A plain file stands
# for a panel with 32 bits a pixel, and the package is compiled, as when installed.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"

need_packages valgrind python3-pil fonts-dejavu-core fonts-spleen
need_tools valgrind
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -r "$TOP/python/ssd131x" "$TOP/selftests/host/command/no_panel.py" "$work"
/usr/bin/python3 -m compileall -q "$work"

# count LABEL ARGUMENT...: of Python
count() {
	cd "$(mktemp -dp "$work")"
	logged "$work/log" env -i PATH="$PATH" PYTHONHASHSEED=0 valgrind --tool=cachegrind \
		--cache-sim=no --cachegrind-out-file=counts /usr/bin/python3 "${@:2}"
	awk -v label="$1" '/^summary:/ { printf "| %s | %.0f |\n", label, $2 / 1e6 }' counts
}

# verb WIDTH HEIGHT ARGUMENT...
verb() {
	count "\`ssd131x $3${4:+ ${4@Q}}\` on $1x$2" "$work/no_panel.py" "$1" "$2" 32 "${@:3}"
}

printf '| Job | Million instructions |\n|---|---|\n'
count "Pillow alone, drawing the same words once" -c '
from PIL import Image, ImageDraw, ImageFont
font = ImageFont.truetype("DejaVuSans.ttf", 20)
ImageDraw.Draw(Image.new("1", (128, 64))).text((0, 0), "Hello, world!", 255, font)'
verb 128 64 text 'Hello, world!'
verb 128 128 text 'Hello, world!'
verb 128 64 clear
verb 128 64 list
