# SPDX-License-Identifier: GPL-2.0-only
"""When the page is drawn, turned, and put to sleep."""

from __future__ import annotations

import math
import re
import select
import time

from PIL import Image

from ..config import NIGHT
from ..panel import Panel
from .buttons import Buttons
from .motion import Motion
from .pages import Pages
from .sharing import Share

TICK_SECS = 2
# How long a new page waits for its commands; less if a button called for it
FRESH_SECS, _PRESSED_FRESH_SECS = 1.0, 0.3
_NIGHT_WAKE_SECS = 60


def _is_night(hours: str) -> bool:
    if not (times := re.fullmatch(NIGHT, hours)):
        return False
    start, end = (60 * int(times[at]) + int(times[at + 1]) for at in (1, 3))
    now = time.localtime()
    minute = 60 * now.tm_hour + now.tm_min
    return (minute - start) % 1440 < (end - start) % 1440


class Service:
    def __init__(self, panel: Panel, pages: Pages) -> None:
        self._panel, self._pages = panel, pages
        self.share, self.buttons = Share(panel), Buttons()
        self._state = "away"  # or "asleep", or "awake"
        self._pressed_at, self._busy_at = -math.inf, time.monotonic()
        self._turn_at = self._tick_at = 0.0
        self._fresh_by = 0.0  # until when the turn's page may be held back
        self._is_due = True  # the picture may have changed
        # What is on the glass, and whether its turn has time for its gliding
        self._place: tuple[int, int] | None = None
        self._motion: Motion | None = None
        self._is_prolonged = False

    def _is_sleepy(self, now: float) -> bool:
        secs = int(self._pages.source.setting("sleep_secs", "0"))
        if _is_night(self._pages.source.setting("night")):
            return now >= self._pressed_at + min(secs or math.inf,
                                                 _NIGHT_WAKE_SECS)
        return bool(secs) and now >= self._busy_at + secs

    def _rest(self, state: str) -> None:
        if self._state == "awake" or state == "away":
            self._pages.jobs.stop()
        if state == "away":
            self.buttons.release()
        self._state, self._place, self._motion = state, None, None

    def _offer(self, picture: Image.Image) -> bool:
        if not (is_shown := self.share.offer(picture)):
            self._rest("away")
        return is_shown

    def _turn(self, step: int, patience: float) -> None:
        now, secs = time.monotonic(), self._pages.turn_secs
        self._pages.turn(step)
        self._turn_at, self._is_due = now + secs, True
        self._fresh_by = now + min(patience, secs / 2)

    def _wake(self) -> None:
        self._pages.restart(is_asleep=False)
        self._state, self._tick_at = "awake", 0
        self._turn(0, FRESH_SECS)

    def _look(self, is_asleep: bool) -> None:
        """Take the readings. In sleep, only urgent pages' conditions are."""
        pages, now = self._pages, time.monotonic()
        if now >= self._tick_at:
            pages.tick(is_asleep)
            self._tick_at = now + 0.75 * TICK_SECS
        self._is_due |= pages.collect()
        pages.update(is_asleep)

    def _choose(self, steps: list[int]) -> None:
        pages = self._pages
        for step in steps:
            # Nobody puts off a warning that they have not yet seen.
            if pages.place == self._place and pages.put_off():
                step = 0
            self._turn(step, _PRESSED_FRESH_SECS)
        if pages.is_out_of_turn:
            self._turn(0, FRESH_SECS)
        elif pages.takes_turns and time.monotonic() >= self._turn_at:
            self._turn(1, FRESH_SECS)

    def _draw(self) -> None:
        pages = self._pages
        is_new = pages.place != self._place
        if is_new and time.monotonic() < self._fresh_by and pages.is_waiting:
            return
        screen = pages.screen()
        if is_new or not self._motion:
            self._motion, self._is_prolonged = Motion(screen), False
        self._motion.go_on_with(screen)
        if screen.windows and pages.has_others and not self._is_prolonged:
            self._turn_at = max(self._turn_at, self._motion.read_at())
            self._is_prolonged = True
        self._place, self._is_due, self._fresh_by = pages.place, False, 0
        self._offer(self._motion.picture())

    def _attend(self, steps: list[int]) -> None:
        pages, is_sleepy = self._pages, self._is_sleepy(time.monotonic())
        if self._state != "awake" and is_sleepy:
            if self._state == "away":
                pages.restart(is_asleep=True)
            self._look(is_asleep=True)
        if self._state != "awake" and (pages.is_urgent or not is_sleepy):
            # The press that wakes the page does not turn it.
            self._wake()
            steps = []
        if self._state == "awake":
            self._look(is_asleep=is_sleepy and not pages.is_urgent)
        if pages.is_urgent or not is_sleepy:
            self._choose(steps)
            if self._is_due:
                self._draw()
        elif self._state != "asleep":
            if self._offer(Image.new("1", self._panel.size)):
                self._rest("asleep")

    def _next_work_at(self) -> float:
        pages, now = self._pages, time.monotonic()
        is_awake = self._state == "awake"
        # Keeping to the clock's beat shows each new minute on time.
        beat = 1 if is_awake and pages.shows_seconds else TICK_SECS
        times = [now + beat - time.time() % beat + 0.01]
        if self._state != "away":
            times.append(pages.update_at(is_asleep=not is_awake))
        if is_awake and pages.takes_turns:
            times.append(self._turn_at)
        if is_awake and self._fresh_by:
            times.append(self._fresh_by)
        return min(times)

    def _wait(self) -> None:
        """Meanwhile, gliding texts move."""
        files = [*self.buttons.files, *self._pages.jobs.files()]
        until = self._next_work_at()
        while True:
            motion, spent = self._motion, time.process_time()
            frame = motion.next_frame_at() if motion else math.inf
            secs = max(min(until, frame) - time.monotonic(), 0)
            if select.select(files, [], [], secs)[0]:
                return
            self._is_due = True
            if until <= frame or not (motion
                                      and self._offer(motion.picture())):
                return
            motion.note_cost(time.process_time() - spent)

    def step(self) -> None:
        """Do what is due, and wait until there may be more to do."""
        now = time.monotonic()
        if steps := self.buttons.presses():
            self._pressed_at = self._busy_at = now
        if self._pages.reload():
            self._busy_at = now
            self._rest("away")
        if self._state != "awake" and not self.share.offer():
            self._rest("away")
        else:
            self._attend(steps)
        if self._state != "away":
            self.buttons.grab()
        self._wait()
