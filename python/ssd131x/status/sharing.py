# SPDX-License-Identifier: GPL-2.0-only
"""Whether the page may have the panel. It is the background, and gives way."""

from __future__ import annotations

import math
import os
import time
from contextlib import suppress

from PIL import Image

from .. import borrow
from ..panel import Panel
from ..signals import uninterrupted

RETURN_SECS = 60  # after another program's last drawing
TYPING_SECS = 300  # after the last key on the console
_ALERT_SECS = 10  # for which stopping waits


class Share:
    def __init__(self, panel: Panel) -> None:
        self._panel, self._claim = panel, borrow.Background(panel)
        self._has_begun = False
        self._ours: bytes | None = None  # what it drew, if that still counts
        # The driver's count, as we last knew it
        self._drawings = panel.get("drawings")
        back = borrow.last_return(panel)
        if back and time.monotonic() < back.at + RETURN_SECS:
            self._drawings = back.drawings
        self._drawn_at = -math.inf  # by another, whose picture is still there
        self._typed_at = -math.inf
        self._key_times: dict[str, float] = {}

    def _note_typing(self, now: float) -> None:
        """A terminal's access time is that of the last key, to 8 seconds.

        While another program draws, keys are for it, and count as long ago.
        """
        if terminal := self._panel.terminal():
            with suppress(OSError):
                seen = os.stat(terminal).st_atime
                if self._key_times.setdefault(terminal, seen) != seen:
                    self._key_times[terminal], self._typed_at = seen, now

    def _forget(self) -> None:
        """Whatever is on the panel now counts for nothing."""
        self._panel.wait()
        self._drawings = self._panel.get("drawings")
        self._ours, self._drawn_at = None, -math.inf

    def _begin(self, now: float) -> None:
        """A command that was quicker to draw keeps the panel."""
        is_taken = (self._drawings != self._panel.get("drawings")
                    and not self._panel.held().console_setting)
        self._claim.dismiss_console()
        self._forget()
        if is_taken:
            self._drawn_at = now
        self._has_begun = True

    def _is_free(self) -> bool:
        panel, now = self._panel, time.monotonic()
        self._note_typing(now if now >= self._drawn_at + RETURN_SECS
                          else -math.inf)
        typing = now < self._typed_at + TYPING_SECS
        if not self._has_begun:
            self._begin(now)
        if self._claim.has_invited_console:
            if typing:
                return False
            self._claim.invite_console(False)
            self._forget()
        if panel.get("console") == "1":
            return False
        if (count := panel.get("drawings")) != self._drawings:
            self._drawings = count
            is_ours = panel.picture().tobytes() == self._ours
            self._drawn_at = -math.inf if is_ours else now
        if now < self._drawn_at + RETURN_SECS:
            return False
        if typing:
            self._claim.invite_console(True)
        return not typing

    def _draw(self, picture: Image.Image) -> None:
        pixels = picture.tobytes()
        if pixels != self._ours or self._drawn_at > -math.inf:
            self._panel.draw(picture)
            # If another slips in between, the count is not this one.
            self._drawings = str(int(self._drawings) + 1)
            self._ours, self._drawn_at = pixels, -math.inf

    @uninterrupted()
    def offer(self, picture: Image.Image | None = None) -> bool:
        """Return whether the page has the panel, and if so draw it."""
        # Its files in sysfs may by now be those of a successor.
        self._panel.check()
        with self._claim.turn() as is_alone:
            if not is_alone:
                if not self._claim.has_invited_console:
                    self._note_typing(-math.inf)
                return False
            is_free = self._is_free()
            if is_free and picture:
                self._draw(picture)
            return is_free

    def leave(self) -> None:
        """A page that has stopped would mislead, and burn in."""
        panel = self._panel
        # The page would be there again after an alert.
        self._claim.keep_alerts_off(_ALERT_SECS)
        with self._claim.turn() as is_alone:
            if is_alone and panel.picture().tobytes() == self._ours:
                panel.draw(Image.new("1", panel.size))
