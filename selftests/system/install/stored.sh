#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: stored.sh release|upgrade|return
#
# Runs in the Debian guest: each step in a boot of its own. An earlier release sets a
# module up and shows the user's page, and this one must go on from what that stored.
# shellcheck disable=SC2317 # the last line calls them
set -eu
# shellcheck source=selftests/system/install/system.sh
. ./system.sh
# shellcheck source=selftests/system/install/panel.sh
. ./panel.sh

CONFIG=/etc/ssd131x.conf
RULE=/etc/udev/rules.d/71-ssd131x-setup.rules
JOURNAL=/var/lib/ssd131x/setup.json

own_page() {
	cat <<-'EOF'
		[page mine]
		rows =
		    Room #3 | {run:door}
		    Root {bar:disk}
		[commands]
		door = logger -t page ran; echo shut
	EOF
}

page_runs() {
	status_page_appears
	for _ in $(seq 60); do journalctl -b -qt page | grep -q . && return; sleep 1; done
	echo "the page's command has not run"
}

step_release() {
	add_user
	run as pi "sudo apt install -y $(echo "$SHARE"/release/*.deb)"
	gave 'stored: the release installs' 0
	stub_at_boot i2c_buses=3
}

step_upgrade() {
	{ cat $CONFIG && own_page; } >"$SHARE/users-own.conf"
	run as pi 'printf "y\n2\n1\ny\n" | sudo ssd131x setup --module 128x64,rotate=180'
	gave "stored: the release's setup writes a rule and a band" 0 "In $RULE" '+ band = 16'
	own_page >>$CONFIG
	find_panel
	systemctl -q enable --now ssd131x-status
	silent "stored: the release shows the user's page" page_runs
	sha256sum $CONFIG $RULE $JOURNAL >"$SHARE/sums"

	run as pi "sudo apt install -y $(echo "$SHARE"/*.deb) </dev/null"
	gave 'stored: the upgrade asks nothing' 0
	run as pi 'ssd131x text Hello'
	gave 'stored: until a reboot, the command says why it cannot draw' 1 'is older' reboot
	stub_at_boot i2c_buses=7
}

step_return() {
	silent "stored: the pages, the rule and the journal are unchanged" sha256sum --quiet -c sums
	find_panel
	run cat "$device/described"
	gave 'stored: the old rule describes the module, on another bus' 0 ssd1315: rotation=180
	silent "stored: the service shows the user's page" page_runs
	save_page mine
	run journalctl -b -u ssd131x-status
	gave 'stored: it finds nothing wrong in the file' 0 Started "!$CONFIG"

	run as pi 'sudo ssd131x setup --undo --yes; ! ssd131x list'
	gave "stored: the release's setup can be undone" 0 'no ssd131x panel found'
	silent "stored: that takes out the band, and keeps the user's page" diff users-own.conf $CONFIG
	same 'stored: the rule, the journal and the copies are gone' \
		"$(find /etc /var/lib -name "${RULE##*/}*" -o -name '*.ssd131x-*' -o -path ${JOURNAL%/*})" ''
}

"step_$1"
