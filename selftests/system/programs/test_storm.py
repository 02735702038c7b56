# SPDX-License-Identifier: GPL-2.0-only
"""All of the verbs at once, with kills, beside the service under systemd.

SEED chooses the storm, and ROUNDS its length.
"""

import ctypes
import os
import random
import signal
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

import console
import verbs
from guest import run, wait_until
from pictures import card, dark
from ssd131x import Device, run as _run, show, status  # noqa: F401
from ssd131x.setup import steps  # noqa: F401
from systemd import Service
from verbs import Fork, is_alive, kill_together, settings, sign, verb

SEED = int(os.environ.get("SEED") or 1)
ROUNDS = int(os.environ.get("ROUNDS") or 4)
PR_SET_CHILD_SUBREAPER = 36
CHOICES = {
    "bl_power": [0, 4], "brightness": range(1, 99), "dim": [0, 1],
    "dither": ["none", "luma"], "fade": ["off", "out", "blink"],
    "fade_frames": [8, 24], "idle_secs": [0, 900], "invert": [0, 1],
    "keep_lit": [0, 1], "orbit_secs": [0, 900], "scroll": ["off", "left"],
    "scroll_frames": [2, 4],
}
PLAIN = "bl_power=0 dim=0 fade=off invert=0 scroll=off".split()
SEND = "i2cset -y 1 0x3c 0"
LIGHT = f"{SEND} 0x8d 0x14 0xa5 0x81 200 0xaf i"
FLICKER = (f"{LIGHT}; while sleep 0.5; do {SEND} 0x23 0x20 0xae i; sleep 0.5; "
           f"{SEND} 0xaf; done")
# These change no setting.
LENDERS = [
    ["run", "--direct", "sh", "-c", f"{LIGHT}; sleep 1"],
    ["run", "--direct", "--detach", "setsid", "-f", "sleep", "2"],
    ["setup", "--bus", 1, "--module", "128x32"],
]
BORROWERS = [
    ["text", "--for", 1, "Alert"], ["image", "--for", 2, "card.png"],
    ["text", "--for", 1, "--marquee", "A long alert " * 3],
    ["screenshot", "shot.png"], ["list"], *LENDERS,
]
# These set console=0, as the manual says.
DRAWERS = [["text", "Text"], ["text", "--marquee", "A long line " * 3],
           ["image", "card.png"], ["clear"], ["status", "--once"]]


@pytest.fixture
def service(monitor, udev_and_user, panel):
    run("modprobe i2c-dev")
    panel.judged = False
    console.move_to(panel)
    console.show()
    with Service() as started:
        yield started
        assert "Traceback" not in started.log.read_text()


def blinking_device():
    device = Device()
    print("ready", flush=True)
    # A loan takes its panel away.
    with suppress(Exception):
        while True:
            device.hide()
            time.sleep(0.5)
            device.display(card())


class Round:
    def __init__(self, number, panel, service):
        self.dice = random.Random(f"{SEED} {number}")
        self.panel, self.service = panel, service
        self.draws, self.kills_all = number % 2, number % 4 in (0, 3)
        self.forks = []
        self.allowed = {}  # a setting whose writing failed may have either

    def processes(self):
        # In this order, a service that starts meanwhile is spared too.
        everyone = psutil.Process().children(recursive=True)
        spared = {self.service.launcher,
                  *self.service.launcher.children(recursive=True)}
        return [process for process in everyone
                if process not in spared and is_alive(process)]

    def choose(self, names):
        chosen = {name: str(self.dice.choice(CHOICES[name])) for name in names}
        chosen["console"] = "0" if self.draws else "1"
        has_failed = verbs.start("set", *map("=".join, chosen.items())).wait()
        for name, value in chosen.items():
            old = self.allowed[name] if has_failed else set()
            self.allowed[name] = old | {value}

    def begin(self):
        """These light the panel as they start, so the user comes later."""
        verb("console")
        self.forks.append(Fork(blinking_device))
        wait_until(self.forks[0].said, "the Device")
        verb("set", "brightness=1", "bl_power=4")
        options = self.dice.choice([[], ["--detach", "setsid", "-f"]])
        self.forks.append(verbs.start("run", *options, "sh", "-c", FLICKER))
        wait_until(lambda: self.panel.state() == "on, brightness 200", "run")
        self.choose(CHOICES)

    def rage(self):
        cast = BORROWERS + DRAWERS if self.draws else BORROWERS
        cast = self.dice.sample(cast, len(cast))
        # A loan that comes early turns the others away.
        if self.dice.random() < 0.7:
            cast.sort(key=LENDERS.__contains__)
        for arguments in cast:
            self.forks.append(verbs.start(*arguments))
            time.sleep(self.dice.uniform(0, 0.4))
            if self.dice.random() < 0.3:
                self.choose(self.dice.sample(sorted(CHOICES), 3))
        time.sleep(self.dice.uniform(0, 3))

    def end(self):
        everyone = [*self.processes(), self.service.process()]
        # A service that starts sets console=0, so that waits for the verdict.
        if not self.draws:
            self.service.manager().suspend()
        if self.kills_all:
            kill_together(everyone)
        else:
            kill_together([self.dice.choice(everyone)])
        told = set()

        def is_over():
            for process in (left := set(self.processes())) - told:
                with suppress(psutil.NoSuchProcess):
                    process.send_signal(signal.SIGKILL if self.kills_all
                                        else signal.SIGTERM)
            told.update(left)
            return not left

        wait_until(is_over, "the storm to end")
        for fork in self.forks:
            fork.wait()
            assert "Traceback" not in fork.said(), fork.said()

    def draw(self, text):
        self.service.manager().resume()
        self.service.settle()
        assert verb("text", text) == ""

    def judge(self, text):
        # Text sets console=0, so in every other round it does not come first.
        if self.draws:
            self.draw(text)
        found = settings()
        assert not {name: (value, self.allowed[name]) for name, value
                    in found.items() if value not in self.allowed[name]}
        if not self.draws:
            self.draw(text)
        if found["bl_power"] == "4":
            assert self.panel.state() == "off"
        verb("set", *PLAIN)
        # By then the service has looked again.
        time.sleep(2.5)
        self.panel.expect(sign(text))
        assert self.panel.glass("--at", "+999f") == self.panel.glass()


def test_a_loan_neither_ends_the_page_nor_undoes_console(panel, service):
    shown = console.show()
    wait_until(lambda: panel.glass() not in (shown, dark()), "the page")
    assert service.process().uids().real != 0
    verb("run", "--direct", "true")
    wait_until(lambda: not panel.is_quiet(), "the page to go on")
    verb("console")
    verb("run", "--direct", "true")
    drawings = (panel.sysfs / "drawings").read_text()
    time.sleep(5)
    assert settings()["console"] == "1"
    assert (panel.sysfs / "drawings").read_text() == drawings


def test_after_each_round_text_shows_and_the_settings_are_the_users(
        panel, service):
    ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, ctypes.c_ulong(1))
    card().save("card.png")
    for number in range(ROUNDS):
        print(f"SEED={SEED}, round {number}")
        storm = Round(number, panel, service)
        try:
            storm.begin()
            storm.rage()
            storm.end()
            print("lent:", *Path("/run/ssd131x").glob("lent/*"))
            storm.judge(f"Round {number}")
        finally:
            print(*(fork.said() for fork in storm.forks), sep="")
            kill_together(storm.processes())
    service.systemctl("stop")
    assert service.systemctl("show -P Result") == "success\n"
    panel.expect(sign(f"Round {number}"))
