# SPDX-License-Identifier: (GPL-2.0-only OR MIT)
#
# Usage: awk -f names.awk tools/doctor/chips.txt dts/modules/*.dtsi
#
# Prints the part of ssd131x-common.dtsi that names each chip and module: a
# fragment for each module, and the lists that the parameters need. The
# preprocessor cannot include a file from a macro, and dtc cannot join strings.

function add(list, separator, item) {
	return (list == "" ? "" : list separator) item
}

NR == FNR && /^[a-z]/ {
	clock[$2] = $3
	compatibles = add(compatibles, ",", $1 "='" $2 "'")
	clocks = add(clocks, ",", $1 "=" $3)
}

NR > FNR && /^compatible/ {
	split($0, quoted, "\"")
	name = FILENAME
	gsub(/^.*\/|\.dtsi$/, "", name)
	label = "module" ++count

	printf "fragment@%d {\n\ttarget = <&panel>;\n", 1000 + count
	printf "\t%s: __dormant__ {\n#include \"../modules/%s.dtsi\"\n", label, name
	printf "\t\tSPI_CLOCK(%d)\n\t};\n};\n", clock[quoted[2]]

	names = add(names, ",", name "=0")
	every = add(every, ", ", "<&" label ">, change")
	wake = add(wake, ", ", "<&" label ">, \"name{" name "=__overlay__,=__dormant__}\"")
}

END {
	print "#define CHIP_COMPATIBLE \"compatible{" compatibles "}\""
	print "#define CHIP_SPI_CLOCK \"spi-max-frequency:0{" clocks "}\""
	print "#define CLEAR_COM_INVDIR \"solomon,com-invdir?{" names "}\""
	print "#define EVERY_MODULE(change) " every
	print "#define WAKE_MODULE " wake
}
