# SPDX-License-Identifier: GPL-2.0-only
"""How far the gliding texts of the screen on the glass have moved."""

from __future__ import annotations

import math
import re
import time

from PIL import Image

from .layout import Screen

_SPEED = 30  # pixels a second, as a marquee has
_CPU_SHARE = 0.06  # A slow board keeps to this by larger steps.
_REST_SECS = 1  # for reading the beginning, and the end


class Motion:
    def __init__(self, screen: Screen) -> None:
        self.screen = screen
        self._start = time.monotonic() + _REST_SECS
        self._cost = 0.0  # of a frame, in seconds of the processor

    def go_on_with(self, screen: Screen) -> None:
        """New words start afresh, but a figure that counts up does not."""
        old, new = ([re.sub(r"\d+", "", window.text) for window
                     in each.windows] for each in (self.screen, screen))
        if old != new:
            self._start = time.monotonic() + _REST_SECS
        self.screen = screen

    def _step(self) -> int:
        return max(int((time.monotonic() - self._start) * _SPEED), 0)

    def picture(self) -> Image.Image:
        return self.screen.picture(self._step())

    def note_cost(self, secs: float) -> None:
        self._cost += (secs - self._cost) / 8

    def next_frame_at(self) -> float:
        if not self.screen.windows:
            return math.inf
        stride = max(math.ceil(self._cost / _CPU_SHARE * _SPEED), 1)
        return self._start + (self._step() + stride + 0.01) / _SPEED

    def read_at(self) -> float:
        """Return when the end of each text will have been seen."""
        hidden: int = max(window.ink.image.width - window.width
                          for window in self.screen.windows)
        return self._start + hidden / _SPEED + _REST_SECS
