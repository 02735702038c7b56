# SPDX-License-Identifier: GPL-2.0-only
#
# Prints the test card of the doctor and of "ssd131x setup" for a framebuffer of
# the given width, height, depth and stride: a line for each row, as escapes for
# the shell's printf, since not every awk can print a zero byte. "lit" has an
# entry, y * 256 + x, for each lit pixel.

function fill(left, top, columns, rows,    x, y) {
	for (y = top; y < top + rows; y++)
		for (x = left; x < left + columns; x++)
			lit[y * 256 + x] = 1
}

# As large as fits inside the border, and clear of the solid corner.
function label(text,    scale, left, top, i, row, column, glyph) {
	scale = int((width - 16) / (4 * length(text)))
	if (scale > int((height - 6) / 5))
		scale = int((height - 6) / 5)
	if (scale < 1)
		scale = 1
	left = int((width - scale * (4 * length(text) - 1)) / 2)
	top = int((height - scale * 5) / 2)
	if (left < 0 || top < 0)
		return
	for (i = 0; i < length(text); i++) {
		glyph = font[index("0123456789x", substr(text, i + 1, 1))]
		for (row = 0; row < 5; row++)
			for (column = 0; column < 3; column++)
				if (int(substr(glyph, row + 1, 1) / substr("421", column + 1, 1)) % 2)
					fill(left + scale * (4 * i + column), top + scale * row, scale, scale)
	}
}

function draw(    y) {
	fill(0, 0, width, 1)
	fill(0, height - 1, width, 1)
	fill(0, 0, 1, height)
	fill(width - 1, 0, 1, height)
	for (y = 0; y < 7; y++)
		fill(0, y, 7 - y, 1)
	label(width "x" height)
}

# At one bit a pixel, the leftmost is bit 0.
function print_bits(y,    offset, bit, value) {
	for (offset = 0; offset < stride; offset++) {
		value = 0
		for (bit = 7; bit >= 0; bit--)
			value = 2 * value + ((y * 256 + 8 * offset + bit) in lit)
		printf "\\0%o", value
	}
}

function print_pixels(y,    x, count) {
	count = stride * 8 / depth
	for (x = 0; x < count; x++)
		printf "%s", ((y * 256 + x) in lit) ? white : black
}

BEGIN {
	# Three by five pixels: an octal digit for each row.
	split("75557 26227 71747 71717 55711 74717 74757 71111 75757 75717 05250", font)
	draw()
	for (bits = 0; bits < depth; bits += 8) {
		white = white "\\0377"
		black = black "\\00"
	}
	for (y = 0; y < height; y++) {
		if (depth == 1)
			print_bits(y)
		else
			print_pixels(y)
		print ""
	}
}
