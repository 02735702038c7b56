# SPDX-License-Identifier: GPL-2.0-only
#
# Turns a line for one of Raspberry Pi's own overlays into ours, by the rules of
# Documentation/moving.md.

function is_stock(line) {
	return overlay[line] ~ /^(ssd1306|ssd1306-spi|sh1106-spi)$/ ||
		overlay[line] == "fbtft" && mentions(line, "[,:](ssd1306|sh1106)(,|$)")
}

function is_on(name) {
	return (name in given) && given[name] !~ /^(off|no|n|false|0)$/
}

# Our line for the same picture. "fbtft" tells which kind of driver draws it now.
function translation(line, fbtft,	n, item, list, count, out, above) {
	out = "dtoverlay=ssd131x" (overlay[line] == "ssd1306" ? "" : "-spi")
	if (mentions(line, "sh1106"))
		list[++count] = "module=sh1106-128x64"
	for (n = 1; n <= params[line]; n++) {
		item = param[line, n]
		if (item ~ /^(address|width|height|normal|sequential|remapped|speed|dc_pin|reset_pin)(=|$)/ ||
		    item ~ /^spi[0-2]-[0-2]$/ || fbtft && item ~ /^rotate=/)
			list[++count] = item
	}
	if (!fbtft && !is_on("inverted"))
		list[++count] = "inverted=off"
	if (fbtft && given["height"] == 32 && !mentions(line, "sh1106"))
		list[++count] = "sequential"
	for (n = 1; n <= count; n++) {
		if (length(out "," list[n]) > 98) {
			above = above "    " out "\n"
			out = "dtparam=" list[n]
		} else {
			out = out "," list[n]
		}
	}
	return above "    " out
}

function drawn_by_fbtft(line) {
	return overlay[line] == "ssd1306-spi" ? spi_driver !~ /^ssd130x/ : overlay[line] != "ssd1306"
}

function explain_stock(line,	n, from) {
	if (!is_stock(line))
		return 0
	collect(line)
	print place(line) " loads another driver's overlay:"
	print "    " text[line]
	print "Put this in its place, " then ":"
	print translation(line, drawn_by_fbtft(line))
	if (overlay[line] == "ssd1306-spi" && spi_driver == "" &&
	    translation(line, 0) != translation(line, 1)) {
		print "That is for a picture which was right under fb_ssd1306. Under ssd130x-spi, use:"
		print translation(line, 0)
	}
	for (n = 1; n <= params[line]; n++) {
		from = param_line[line, n]
		if (from != line && param[line, n] ~ /^(offset|inverted)(=|$)/)
			print "Take '" param[line, n] "' off line " number[from] " of " file[from] "."
	}
	note_lifetime(line)
	return 1
}
