# SPDX-License-Identifier: GPL-2.0-only
"""`make demo`: its pictures, and its live view in a terminal of tmux's."""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from support import TOP, wait_until


class Terminal:
    def __init__(self, socket):
        self.socket = socket

    def tmux(self, *words):
        return subprocess.check_output(
            ["tmux", "-u", "-S", self.socket, "-f", "/dev/null", *words],
            encoding="utf-8")

    def screen(self):
        return self.tmux("capture-pane", "-p")

    def type(self, line):
        self.tmux("send-keys", "-l", line + "\r")

    def expect(self, pattern):
        wait_until(lambda: re.search(pattern, self.screen(), re.M),
                   lambda: f"{pattern} in:\n{self.screen()}")


@pytest.fixture
def terminal():
    folder = tempfile.mkdtemp()
    opened = Terminal(f"{folder}/tmux")
    yield opened
    opened.tmux("kill-server")
    shutil.rmtree(folder)


def test_the_demo_writes_the_scenes_pictures_and_no_others():
    said = subprocess.check_output(["make", "-sC", TOP, "demo"], text=True,
                                   stdin=subprocess.DEVNULL)
    folder = Path(said.splitlines()[-1].strip()).parent
    assert sorted(path.name for path in folder.iterdir()) == [
        "1-console.png", "2-drawing.png", "3-ticker-a.png", "3-ticker-b.png",
        "4-blink-a.png", "4-blink-b.png", "bus.log"]


def test_the_demo_is_live_survives_a_resize_and_its_hints_work(terminal):
    terminal.tmux("new-session", "-d", "-x", "200", "-y", "50", "sh", "-c",
                  'make -sC "$0" demo MODULE=128x32 BUS=spi; echo "gave $?"; '
                  "sleep 1000", TOP)
    terminal.expect(r"^guest#")
    hints = re.findall(r"^  ([^(│\n]*)", terminal.screen(), re.M)
    hints = [hint.strip() for hint in hints if hint.strip()]
    assert len(hints) == 4, hints
    for number, hint in enumerate(hints):
        terminal.type(f"{hint}; echo {number} gave $?")
        terminal.expect(rf"^{number} gave \d")
        assert f"{number} gave 0" in terminal.screen()

    # A shell and then a menu on the panel's console, worked from the keyboard.
    # A login would run the host's profile, which may take minutes here.
    terminal.type(
        r"clear; echo off >scroll; printf '\033c' >/dev/tty1; "
        "(setsid -w agetty -in -l /bin/sh tty1 linux &); "
        "until grep -qa '#' /dev/vcs1; do sleep 0.3; done; echo in''side; "
        "until grep -qsx whiptail /proc/*/comm; do sleep 0.3; done; "
        "ssd131x-sim save /run/a.png; echo men''u; "
        "until [ -s /run/said ]; do sleep 0.3; done; cat /run/said")
    terminal.expect("^inside")
    terminal.tmux("send-keys", "C-]")
    terminal.type("whiptail --nocancel --menu '' 7 16 1 A: a B_ b 2>/run/said"
                  "; exit")
    terminal.expect("^menu")
    terminal.tmux("send-keys", "Down", "Enter", "C-]")
    terminal.expect("^B_guest#")

    terminal.type(r"clear; tr '\0' '\377' </dev/zero | head -c 16384 "
                  ">/dev/fb0; stty size")
    terminal.expect(r"^50 71 [\s\S]*█{128}")
    terminal.tmux("resize-window", "-x", "80", "-y", "24")
    terminal.expect("^⣿{64}")
    terminal.type("while sleep 0.2; do stty size; done")
    terminal.expect("^14 80")
    terminal.tmux("send-keys", "C-c")
    terminal.expect(r"\^C\s+guest#")
    terminal.type("echo $((6 * 7)); exit")
    terminal.expect(r"^42\n[\s\S]*^⣿{64}[\s\S]*^gave 0")
