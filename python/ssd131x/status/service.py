# SPDX-License-Identifier: GPL-2.0-only
"""When the page is drawn, turned, and put to sleep."""

from __future__ import annotations

import math
import select
import time

from PIL import Image

from ..config import NIGHT
from ..panel import Panel
from .buttons import Buttons
from .pages import Pages
from .sharing import Share
from .stock import TICK_SECS

_NIGHT_WAKE_SECS = 60


def _is_night(hours: str) -> bool:
    if not (times := NIGHT.fullmatch(hours)):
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
        self._is_due = True

    def _is_sleepy(self, now: float) -> bool:
        secs = int(self._pages.setting("sleep_secs", "0"))
        if _is_night(self._pages.setting("night")):
            return now >= self._pressed_at + min(secs or math.inf,
                                                 _NIGHT_WAKE_SECS)
        return bool(secs) and now >= self._busy_at + secs

    def _rest(self, state: str) -> None:
        if self._state == "awake":
            self._pages.jobs.stop()
        if state == "away":
            self.buttons.release()
        self._state = state

    def _show(self, steps: list[int], is_due: bool) -> None:
        pages, now = self._pages, time.monotonic()
        if self._state != "awake":
            # The press that wakes the page does not turn it.
            pages.wake()
            self._state, steps, self._tick_at = "awake", [0], 0
        if not steps and pages.takes_turns and now >= self._turn_at:
            steps = [1]
        for step in steps:
            pages.turn(step)
            self._turn_at = now + int(pages.setting("page_secs", "5"))
        if now >= self._tick_at:
            pages.tick()
            self._tick_at = now + 0.75 * TICK_SECS
        if (pages.collect() or steps or is_due) and not self.share.offer(
                pages.picture()):
            self._rest("away")

    def step(self) -> None:
        """Do what is due, and wait until there may be more to do."""
        pages, now = self._pages, time.monotonic()
        if steps := self.buttons.presses():
            self._pressed_at = self._busy_at = now
        if pages.reload():
            self._busy_at = now
            self._rest("away")
        if self._state != "awake" and not self.share.offer():
            self._rest("away")
        elif not self._is_sleepy(now):
            self._show(steps, self._is_due)
        elif self._state != "asleep":
            dark = Image.new("1", self._panel.size)
            self._rest("asleep" if self.share.offer(dark) else "away")
        if self._state != "away":
            self.buttons.grab()

        # Keeping to the clock's beat shows each new minute on time.
        awake = self._state == "awake"
        beat = 1 if awake and pages.shows_seconds else TICK_SECS
        wait = beat - time.time() % beat + 0.01
        if awake and pages.takes_turns:
            wait = max(min(wait, self._turn_at - time.monotonic()), 0)
        self._is_due = not select.select(
            [*self.buttons.files, *pages.jobs.files()], [], [], wait)[0]
