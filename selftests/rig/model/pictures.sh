#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Renders the pictures of Documentation/troubleshooting.md from the logs of the
# test that proves its cures, and checks that the page names those cures.
set -euo pipefail
here=$(dirname "$(realpath "$0")")
# shellcheck source=scripts/lib.sh
. "$here/../../../scripts/lib.sh"

manual=$TOP/Documentation
results=$BUILD/model/pictures

# check_cure PICTURE PROPERTY
check_cure() {
	local row parameter
	row=$(grep -F "$1" "$manual/troubleshooting.md") || die "the page lacks $1"
	# shellcheck disable=SC2016 # Markdown's backticks
	parameter=$(cut -d'|' -f4 <<<"$row" | grep -oP '`\K\w+' | head -n 1)
	# The polarity is a cell of reset-gpios, with a parameter of its own.
	[ "$parameter $2" = "reset_active_high reset-gpios" ] ||
		grep -qE "^\| [^|]*\`$parameter\`[^|]*\| [^|]*\`$2\`" "$manual/raspberry-pi.md" ||
		die "beside $1, the parameter $parameter does not set $2"
}

model=$("$here/build.sh")
"$TOP/scripts/test/run.sh" --kernel 6.12 troubleshooting

# Once more, with the doctor's test card in place of random pixels.
rm -rf "$results"
mkdir -p "$BUILD/model/cards" "$results"
for size in 128x64 128x32 72x40 64x48; do
	awk -v width="${size%x*}" -v height="${size#*x}" -v depth=8 -v stride="${size%x*}" \
		-f "$TOP/tools/doctor/testcard.awk" |
		while read -r row; do printf %b "$row"; done >"$BUILD/model/cards/$size"
done
logged "$BUILD/model/pictures.log" "$TOP/scripts/guest.sh" --kernel 6.12 --out "$results" \
	--add "$BUILD/model/cards:/cards" --add "$BUILD/selftests/arm64/troubleshooting" \
	troubleshooting

mkdir -p "$manual/images"
for file in "$results"/*.options; do
	name=$(basename "$file" .options)
	picture=images/card-${name//_/-}.png
	read -ra options <"$file"
	# The test has judged the log. Status 1 only says that a fault breaks a rule.
	"$model" "${options[@]}" --scale 2 --png "$manual/$picture" "$results/$name.log" \
		>"$results/$name.rules" 2>&1 || [ $? = 1 ] || die "$(<"$results/$name.rules")"
	[ "$name" = right ] || check_cure "$picture" "$(grep -o '^[^ ;]*' "$results/$name.cure")"
done
say "The pictures are in $manual/images"
