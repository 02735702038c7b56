# SPDX-License-Identifier: GPL-2.0-only
#
# Prints the test card for a framebuffer of the given width, height, depth and
# stride: a line for each row, as escapes for the shell's printf, since not
# every awk can print a zero byte. "lit" has an entry, y * 256 + x, for each
# lit pixel.

function fill(left, top, columns, rows,    x, y) {
	for (y = top; y < top + rows; y++)
		for (x = left; x < left + columns; x++)
			lit[y * 256 + x] = 1
}

function text_width(text) {
	return 4 * length(text) - 1
}

# A label that would touch the border is left out: half a number misleads.
function label(left, top, text,    i, row, column, glyph) {
	if (left < 2 || top < 2 || left + text_width(text) > width - 2 || top + 5 > height - 2)
		return
	for (i = 0; i < length(text); i++) {
		glyph = font[index("0123456789x", substr(text, i + 1, 1))]
		for (row = 0; row < 5; row++)
			for (column = 0; column < 3; column++)
				if (int(substr(glyph, row + 1, 1) / substr("421", column + 1, 1)) % 2)
					lit[(top + row) * 256 + left + 4 * i + column] = 1
	}
}

function draw(    x, y, size) {
	fill(0, 0, width, 1)
	fill(0, height - 1, width, 1)
	fill(0, 0, 1, height)
	fill(width - 1, 0, 1, height)
	for (y = 0; y < 6; y++)
		fill(0, y, 6 - y, 1)
	for (x = 16; x < width; x += 16) {
		fill(x, 1, 1, 2)
		label(x - int(text_width(x) / 2), 4, x)
	}
	for (y = 8; y < height; y += 8) {
		fill(1, y, 2, 1)
		label(4, y - 2, y)
	}
	size = width "x" height
	x = width - 3 - text_width(size)
	if (x > 16 && height > 18)
		label(x, height - 8, size)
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
