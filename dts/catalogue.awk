# SPDX-License-Identifier: (GPL-2.0-only OR MIT)
#
# Makes the table from which "ssd131x setup" knows the overlays. It reads what
# "dtc -O dts" prints, whose layout does not depend on that of the sources.
# "part" says whether the next file is the overlay for i2c or spi, or the modules.
#
#	parameter BUS NAME
#	setting NAME PROPERTY number|flag|bytes
#	reset HAT GPIO
#	module NAME PROPERTY [VALUE]

function short(property) {
	sub(/^solomon,/, "", property)
	return property
}

function print_reset_pins(	hats, count, i) {
	match($0, /reset-gpios:4[{][^}]*/)
	count = split(substr($0, RSTART + 14, RLENGTH - 14), hats, ",")
	for (i = 1; i <= count; i++)
		if (sub(/=/, " ", hats[i]) && hats[i] !~ /^ /)
			print "reset", hats[i]
}

# Setup keeps boot_on and no_ack with the pins, as they say nothing of the glass.
function print_setting(name,	quoted, kind) {
	split($0, quoted, "\"")
	if (quoted[2] !~ /^(solomon,[a-z0-9-]+|rotation|default-brightness|(width|height)-mm)(:0|[?[])$/ ||
	    name == "boot_on" || name == "no_ack")
		return
	kind = sub(/[?]$/, "", quoted[2]) ? "flag" : sub(/[[]$/, "", quoted[2]) ? "bytes" : "number"
	sub(/:0$/, "", quoted[2])
	print "setting", name, short(quoted[2]), kind
}

{
	sub(/;$/, "")
}

/^\t[^\t].* [{]$/ {
	node = $1
	next
}

!/^\t\t[^\t]/ {
	next
}

part == "modules" {
	value = substr($0, index($0 "=", "=") + 1)
	gsub(/[]["<> ]|0x|\/bits\/ 8/, "", value)
	print "module", node, short($1), value
}

part != "modules" && node == "__overrides__" {
	print "parameter", part, $1
	if (part == "i2c" && $1 == "module")
		print_reset_pins()
	else if (part == "i2c")
		print_setting($1)
}
