# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh disable=SC2154 # ssd131x-doctor sets them
#
# The doctor's --card.

draw_card() {
	if [ ! -w "/dev/$fb" ]; then
		echo "Cannot write to /dev/$fb: use sudo, or join the group video." >&2
		return 1
	fi
	blank=/sys/class/graphics/$fb/blank
	[ ! -w "$blank" ] || echo 0 >"$blank"
	# The first row that is shown
	IFS=, read -r _ top <"/sys/class/graphics/$fb/pan"
	read -r stride <"/sys/class/graphics/$fb/stride"
	# fsync returns once the rows are on the glass.
	awk -v width="$width" -v height="$height" -v depth="$depth" -v stride="$stride" \
		-f "$lib/testcard.awk" | while read -r row; do printf %b "$row"; done |
		dd of="/dev/$fb" obs="$stride" seek="$top" conv=notrunc,fsync 2>/dev/null || {
		echo "Could not draw on /dev/$fb. Run ssd131x-doctor to see why." >&2
		return 1
	}
	echo "The test card is on $name (/dev/$fb, ${width}x$height)."
	if user=$(card_user); then
		echo "It may be hidden until $user ends."
	fi
}

show_cards() {
	panels='' drawn=''
	for device in $devices; do
		name=${device##*/}
		find_fb || continue
		panels="$panels $name"
		case ${1:-$name} in
		"$name" | "$fb" | "/dev/$fb" | "/dev/ssd131x/$name")
			draw_card || return
			drawn=1
			;;
		esac
	done
	if [ -n "$drawn" ]; then
		echo "Expect an unbroken border, a solid corner at the top left, and the size in"
		echo "upright figures. If not, run 'sudo ssd131x setup'."
		return 0
	elif [ -n "$panels" ]; then
		echo "'$1' is not a working panel. These are:$panels" >&2
	else
		echo "No panel is working. Run ssd131x-doctor to see why." >&2
	fi
	return 1
}
