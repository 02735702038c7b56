# SPDX-License-Identifier: GPL-2.0-only
#
# Reads config.txt as a Raspberry Pi's firmware does, and uEnv.txt as
# BeagleBoard.org's U-Boot does. The advice-*.awk files speak from the result.
#
# Lines are numbered from 1 to "lines" in the order of reading, across files:
#
#	file, number, text	where the line is, and what it says
#	overlay, path		the overlay that it names, and the file if it gives one
#	commented		set if a '#' is all that keeps it from doing so
#	mended			how to write it, if it is not written so
#	excluded, depends	a [filter] that does not match, or that we cannot judge
#	key			the variable that it sets
#	params			how many parameters its overlay gets; param[LINE, N] is
#				one of them, and param_line[LINE, N] the line that gave it
#
# setting[KEY] is a variable's last value, and set_by[KEY] the line that gave it.
# unreadable and misread are advice on a whole file, or on how it was saved.

function quoted(word,	parts, count, i, result) {
	count = split(word, parts, "'")
	for (i = 1; i <= count; i++)
		result = result (i > 1 ? "\\'" : "") "'" parts[i] "'"
	return result
}

function exists(name) {
	return !system("test -f " quoted(name))
}

function trimmed(s) {
	sub(/^[ \t]+/, "", s)
	sub(/[ \t\r]+$/, "", s)
	return s
}

# Fills row with the file's lines, and returns how many there are.
function load(name, row,	command, count, s) {
	# No two awks agree on what a NUL is.
	command = "test ! -f " quoted(name) " || tr '\\000' '\\001' <" quoted(name)
	while ((command | getline s) > 0) {
		if (!count && index(s, "\357\273\277") == 1) {
			s = substr(s, 4)
			if (trimmed(s) !~ /^(#|$)/)
				misread = name " starts with a byte-order mark, which can spoil its first\n" \
					"line. Save it as ASCII, or as UTF-8 with no mark."
		}
		if (index(s, "\001"))
			unreadable = name " is not plain text; an editor may have saved it as UTF-16.\n" \
				"Save it as ASCII or UTF-8"
		else if (s ~ /\r[^\r]/)
			unreadable = name " has lines that end in a carriage return alone.\n" \
				"Save it with Unix line ends"
		row[++count] = s
	}
	close(command)
	return count
}

# Starts a line, and sets key and value from it. Returns whether it is a comment.
function add_line(name, row_number, s,	comment, at) {
	file[++lines] = name
	number[lines] = row_number
	text[lines] = s = trimmed(s)
	comment = sub(/^#[# \t]*/, "", s)
	at = index(s "=", "=")
	key[lines] = tolower(trimmed(substr(s, 1, at - 1)))
	value = substr(s, at + 1)
	statement = s
	return comment
}

# The value less what other languages allow: a comment, quotes and spaces.
function bare(s) {
	sub(/#.*/, "", s)
	gsub(/["']/, "", s)
	return trimmed(s)
}

# config.txt

function define_models() {
	models["pi1"] = "Pi (Model|Compute Module( Rev| IO|$))"
	models["cm1"] = "Module( Rev| IO|$)"
	models["pi2"] = "Pi 2"
	models["pi3"] = "(Pi|Module) 3"
	models["pi3+"] = "(Pi|Module) 3.*(Plus|[+])"
	models["cm3"] = "Module 3"
	models["cm3+"] = "Module 3.*(Plus|[+])"
	models["pi4"] = "(Pi|Module) 4"
	models["pi400"] = "Pi 400"
	models["cm4"] = "Module 4( |$)"
	models["cm4s"] = "Module 4S"
	models["pi5"] = "(Pi|Module) 5"
	models["pi500"] = "Pi 500"
	models["cm5"] = "Module 5"
	models["pi0"] = "Zero|Module 0"
	models["pi0w"] = "Zero [2W]|Module 0"
	models["pi02"] = "Zero 2|Module 0"
	models["cm0"] = "Module 0"
}

# A filter replaces the last of its own kind, and adds to the others.
function set_filter(written,	name, kind, verdict) {
	name = kind = tolower(substr(written, 2, length(written) - 2))
	verdict = "maybe"
	if (name in models) {
		kind = "model"
		if (model ~ /^Raspberry Pi/)
			verdict = model ~ models[name] ? "yes" : "no"
	} else if (name ~ /^0x[0-9a-f]+$/) {
		kind = "serial"
		if (serial != "")
			verdict = (serial ~ (substr(name, 3) "$")) ? "yes" : "no"
	} else if (name == "none" || name == "tryboot") {
		verdict = "no"
	} else if (name ~ /^hdmi:/) {
		# It only chooses a port for the hdmi_ settings.
		return
	}
	sub(/[0-9]*[=&<>].*/, "", kind)
	filter[kind] = written
	matches[kind] = verdict
	if (name == "all")
		split("", filter)
}

# A filter in force, whose verdict fits the pattern.
function filter_that(verdict,	kind) {
	for (kind in filter)
		if (matches[kind] ~ verdict)
			return filter[kind]
}

# A list of parameters as the firmware wants it: commas only, and lower case.
function tidy_list(s,	item, count, i, at, result) {
	s = bare(s)
	gsub(/[ \t]*=[ \t]*/, "=", s)
	count = split(s, item, /[ \t,]+/)
	for (i = 1; i <= count; i++) {
		at = length(item[i])
		if (tolower(item[i]) ~ /^(i2c-path|lookup_table)=|=0x/)
			at = index(item[i], "=")
		result = result (i > 1 ? "," : "") tolower(substr(item[i], 1, at)) substr(item[i], at + 1)
	}
	return result
}

function add_params(owner, list,	item, count, i) {
	count = split(list, item, ",")
	for (i = 1; i <= count; i++) {
		if (item[i] == "")
			continue
		param[owner, ++params[owner]] = item[i]
		param_line[owner, params[owner]] = lines
	}
}

# The name ends at a comma or a colon. One that ends in .dtbo is a path.
function read_dtoverlay(	list, name) {
	name = list = tidy_list(value)
	sub(/[,:].*/, "", name)
	list = substr(list, length(name) + 1)
	if (name ~ /\.dtbo?$/ && exists(boot_dir "/" name))
		path[lines] = boot_dir "/" name
	overlay[lines] = name
	gsub(/^.*\/|\.dtbo?$/, "", overlay[lines])
	if (!path[lines])
		name = overlay[lines]
	if (statement != key[lines] "=" name list)
		mended[lines] = key[lines] "=" name list
	add_params(lines, substr(list, 2))
}

# "outer" is a filter that kept the file from being included.
function read_config_line(outer,	included) {
	excluded[lines] = outer ? outer : filter_that("no")
	depends[lines] = filter_that("maybe")
	if (match(statement, /^\[[^]]*\]/)) {
		if (!outer)
			set_filter(substr(statement, 1, RLENGTH))
	} else if (tolower(statement) ~ /^include[ \t]/) {
		key[lines] = "include"
		included = trimmed(substr(statement, 8))
		sub(/^\/*/, boot_dir "/", included)
		# Volumio rewrites its other files at each update.
		if (included ~ /\/userconfig\.txt$/ && !excluded[lines])
			user_file = included
		read_config(included, excluded[lines])
	} else if (key[lines] ~ /^(dt|device_tree_)overlay$/) {
		read_dtoverlay()
		# Its parameters may go on until the next overlay, or an empty name.
		if (!excluded[lines])
			scope = lines
	} else if (key[lines] ~ /^(dt|device_tree_)params?$/) {
		if (statement != key[lines] "=" tidy_list(value))
			mended[lines] = key[lines] "=" tidy_list(value)
		if (!excluded[lines])
			add_params(scope, tidy_list(value))
	} else {
		ever[key[lines], value] = 1
		if (!excluded[lines] && !depends[lines])
			setting[key[lines]] = value
	}
}

# An included file is read as if it stood in place of that line.
function read_config(name, outer,	row, count, i) {
	if (reading[name])
		return
	reading[name] = 1
	count = load(name, row)
	for (i = 1; i <= count; i++) {
		if (name == boot_file && (row[i] in copied))
			continue
		if (!add_line(name, i, row[i])) {
			sub(/[ \t\r]+$/, "", row[i])
			too_long[lines] = length(row[i]) > 98
			read_config_line(outer)
		} else if (statement ~ /^(dt|device_tree_)overlay=[^ \t]+$/) {
			commented[lines] = 1
			excluded[lines] = outer ? outer : filter_that("no|maybe")
			read_dtoverlay()
		}
	}
	ends_under[name] = filter_that(".")
	reading[name] = 0
}

# Debian makes config.txt anew at each update, and ends it with user_file.
function read_config_txt(	row, i) {
	define_models()
	boot_dir = boot_file
	sub(/\/[^\/]*$/, "", boot_dir)
	if (generated) {
		user_file = generated
		for (i = load(user_file, row); i > 0; i--)
			copied[row[i]] = 1
	}
	read_config(boot_file)
	if (generated) {
		split("", filter)
		read_config(user_file)
	}
}

# The start of an overlay's path. The firmware heeds os_prefix only for a README.
function overlay_start(os, folder) {
	return boot_dir "/" (exists(boot_dir "/" os folder "README") ? os : "") folder
}

function overlay_start_now(	os) {
	os = setting["upstream_kernel"] == 1 ? "upstream/" : ""
	return overlay_start("os_prefix" in setting ? setting["os_prefix"] : os,
			     "overlay_prefix" in setting ? setting["overlay_prefix"] : "overlays/")
}

# uEnv.txt

function is_slot(name) {
	return name ~ /^(uboot_overlay_(addr[0-7]|pru|pru_add)|dtb_overlay)$/
}

function read_slot(	name) {
	name = bare(value)
	sub(/[ \t].*/, "", name)
	path[lines] = overlay[lines] = name
	gsub(/^.*\/|\.dtbo$/, "", overlay[lines])
}

# This is "env import -t": a later line replaces an earlier one, an empty value
# deletes, a backslash joins lines, and everything else is part of the value.
function read_uenv_txt(	row, count, i, first, s, comment) {
	count = load(boot_file, row)
	for (i = 1; i <= count; i++) {
		first = i
		for (s = row[i]; s ~ /\\$/ && s !~ /^[ \t]*#/ && i < count;)
			s = s "\n" row[++i]
		comment = add_line(boot_file, first, s)
		if (is_slot(key[lines]) && (!comment || value ~ /^[^ \t]+$/)) {
			commented[lines] = comment
			read_slot()
		}
		if (comment || statement == "")
			continue
		if (s ~ /\r$/)
			misread = boot_file " has Windows line ends, which U-Boot takes as part of\n" \
				"each value. Save it with Unix line ends."
		if (index(statement "=", key[lines] "=") == 1) {
			setting[key[lines]] = trimmed(value)
			set_by[key[lines]] = lines
		}
	}
}
