# SPDX-License-Identifier: GPL-2.0-only
"""Whether the page may have the panel. It is the background, and gives way."""

from __future__ import annotations

import fcntl
import math
import os
import time
from contextlib import suppress

from PIL import Image

from ..errors import NoPanel
from ..panel import ALERT, USE, Panel
from ..signals import uninterrupted

RETURN_SECS = 60  # after another program's last drawing
TYPING_SECS = 300  # after the last key on the console
_ALERT_SECS = 10  # for which stopping waits


class Share:
    def __init__(self, panel: Panel) -> None:
        self._panel = panel
        self._is_counted = panel.file("drawings").exists()
        self._ours: bytes | None = None  # what it drew; None at the start
        self._drawings = ""  # the driver's count, as we last knew it
        self._drawn_at = -math.inf  # by another, whose picture is still there
        self._typed_at = -math.inf
        self._key_times: dict[str, float] = {}
        # While the console is on loan: a time that `ssd131x console` changes
        self._loan: int | None = None

    def _count(self) -> str:
        if self._is_counted:
            return self._panel.get("drawings")
        # A driver from before the upgrade is still loaded.
        return str(hash(self._panel.picture().tobytes()))

    def _note_typing(self, now: float) -> None:
        """A terminal's access time is that of the last key, to 8 seconds.

        While another program draws, keys are for it, and count as long ago.
        """
        if terminal := self._panel.terminal():
            with suppress(OSError):
                seen = os.stat(terminal).st_atime
                if self._key_times.setdefault(terminal, seen) != seen:
                    self._key_times[terminal], self._typed_at = seen, now

    def _is_free(self) -> bool:
        panel, now = self._panel, time.monotonic()
        self._note_typing(now if now >= self._drawn_at + RETURN_SECS
                          else -math.inf)
        typing = now < self._typed_at + TYPING_SECS
        if self._ours is None:
            return True
        if panel.get("console") == "1":
            if self._loan != os.stat(panel.path).st_mtime_ns or typing:
                return False
            self._loan, self._ours, self._drawn_at = None, None, -math.inf
            return True
        self._loan = None
        if (count := self._count()) != self._drawings:
            self._drawings = count
            is_ours = panel.picture().tobytes() == self._ours
            self._drawn_at = -math.inf if is_ours else now
        if now < self._drawn_at + RETURN_SECS:
            return False
        if typing:
            self._loan = os.stat(panel.path).st_mtime_ns
            panel.set("console", 1)
        return not typing

    @uninterrupted()
    def offer(self, picture: Image.Image | None = None) -> bool:
        """Return whether the page has the panel, and if so draw it."""
        panel = self._panel
        # Its files in sysfs may by now be those of a successor.
        if not panel.is_current():
            raise NoPanel(f"the panel is gone: {panel.path}")
        if not panel.lock(USE):
            if self._loan is None:
                self._note_typing(-math.inf)
            return False
        try:
            if not self._is_free():
                return False
            if picture is None:
                return True
            pixels = picture.tobytes()
            if pixels != self._ours or self._drawn_at > -math.inf:
                if self._ours is None:
                    panel.ensure("console", 0)
                    self._drawings = self._count()
                if self._drawn_at > -math.inf or self._ours is None:
                    panel.end_stale_darkness()
                panel.draw(picture)
                # If another slips in between, the count is not this one.
                self._drawings = str(int(self._drawings) + 1)
                self._ours, self._drawn_at = pixels, -math.inf
            return True
        finally:
            panel.lock(USE, fcntl.F_UNLCK)

    def leave(self) -> None:
        """A page that has stopped would mislead, and burn in."""
        panel, deadline = self._panel, time.monotonic() + _ALERT_SECS
        # An alert would put it back.
        while not panel.lock(ALERT) and time.monotonic() < deadline:
            time.sleep(0.1)
        if panel.picture().tobytes() == self._ours and panel.lock(USE):
            panel.draw(Image.new("1", panel.size))
