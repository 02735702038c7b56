# SPDX-License-Identifier: GPL-2.0-only
"""One panel's copy of its chip, and showing that through the driver."""

from __future__ import annotations

import math
from contextlib import suppress
from copy import deepcopy
from typing import Callable

from .. import borrow
from ..errors import NoPanel, NoPermission
from ..panel import UNBLANK, Fade, Panel
from . import kept
from .chip import Chip
from .description import describe

# A picture comes in pieces. Show it at a pause this long, or this soon anyway.
PAUSE, _LATEST = 0.004, 0.025
# Programs start by switching the display off, which is not worth a blink.
_START_UP = 0.5
_LOOK_SECS = 1
_FADES = {2: Fade.OUT, 3: Fade.BLINK}


class Copy:
    def __init__(self, panel: Panel, tell: Callable[[str], None]) -> None:
        self.panel, self._tell = panel, tell
        self.heard = False
        self._glass = describe(panel.sysfs, panel.size)
        self._chip = Chip(self._glass.kind, tell)
        self._was_lit = self._is_gone = self._is_taken = False
        self._fade = 0
        # What was last asked of the driver; the user may have changed it since
        self._settings: dict[str, int] = {}
        # A program that sets the chip up itself counts on reset registers, and
        # no reset clears the RAM. Until a set-up is seen, both the kept chip
        # and such a one hear its messages.
        self._reset: Chip | None = None
        if kept.load(panel, self._chip):
            self._reset = Chip(self._glass.kind, lambda _: None)
            self._reset.ram.pages = deepcopy(self._chip.ram.pages)
            if self._glass.is_lit(self._chip):
                self._settings.update(brightness=self._chip.contrast,
                                      bl_power=UNBLANK)
        self._start_ups = 0
        self._due = self._latest = self._moves = math.inf

    def write(self, message: bytes, start: bool, now: float) -> None:
        self._chip.write(message, start)
        if reset := self._reset:
            reset.write(message, start)
            if reset.start_ups and self._glass.is_lit(reset):
                self._chip, self._reset = reset, None
                reset.complain = self._tell
                self._settings.clear()
        # Less than that is only a probe.
        if len(message) > (1 if start else 0):
            self.heard = True
            if self._was_lit or self._glass.is_lit(self._chip):
                self._latest = min(self._latest, now + _LATEST)
                self._due = min(self._latest, now + PAUSE)
            else:
                self._due = min(self._due, now + _START_UP)

    def read(self, count: int) -> bytes:
        return self._chip.read(count)

    def step(self, now: float, elapsed: float) -> float:
        """Show what is due, and return when to be called again."""
        self._chip.wait(elapsed)
        if now >= min(self._due, self._moves):
            is_new = now >= self._due or self._chip.wait(0) < math.inf
            self._due = self._latest = math.inf
            try:
                if self._follow_driver() or is_new:
                    self._show()
            except NoPanel:
                self._note_gone()
            self._moves = now + min(max(self._chip.wait(0), PAUSE), _LOOK_SECS)
        return min(self._due, self._moves)

    def _note_gone(self) -> None:
        self._is_gone = True
        self._tell(f"the panel {self.panel.name} is gone; the program goes "
                   "on, and is shown again when it is back")

    def _follow_driver(self) -> bool:
        """Return whether the driver has been bound again."""
        if not self._is_gone and self.panel.is_current():
            return False
        try:
            panel = Panel(self.panel.name)
        except NoPermission as problem:
            # udev grants the rights a moment after the panel has appeared.
            raise NoPanel from problem
        self.panel.close()
        self.panel, self._glass = panel, describe(panel.sysfs, panel.size)
        if self._glass.kind != self._chip.kind:
            self._chip, self._reset = Chip(self._glass.kind, self._tell), None
        self._is_gone, self._fade = False, 0
        # The end of a loan has brought back the settings that the user chose.
        if not borrow.last_return(panel):
            self._was_lit = self._is_taken = False
            self._settings.clear()
        elif self._is_taken:
            borrow.share(panel)
        return True

    def _set(self, name: str, value: int) -> None:
        if self._settings.get(name) != value:
            self._settings[name] = value
            try:
                self.panel.ensure(name, value)
            except NoPermission as problem:
                self._tell(str(problem))

    def _take(self) -> None:
        if not self._is_taken:
            borrow.take(self.panel)
            self._is_taken = True

    def refresh(self) -> None:
        """Mend what the program did to the real chip."""
        with suppress(NoPanel, NoPermission):
            self.panel.set("refresh", 1)

    def _show(self) -> None:
        chip = self._chip
        self._take()
        if not self._glass.is_lit(chip):
            if chip.on:
                self._tell(
                    f"the program switched {self.panel.name} on without its "
                    "charge pump (8Dh 14h, or ADh 8Bh on an SH110x), so it "
                    "stays dark; is the program set for this chip?")
            # A dark picture is as good as off, and hides no later one.
            self.panel.draw(self._glass.picture(chip), wait=False)
            return

        # Before it sets the chip up, a program may pulse the real reset line.
        if chip.start_ups != self._start_ups:
            self._start_ups = chip.start_ups
            self.refresh()
        self._set("brightness", chip.contrast)
        # The driver drops the frames that the bus has no time for.
        self.panel.draw(self._glass.picture(chip), wait=not self._was_lit)
        if chip.fade != self._fade:
            self._fade = chip.fade
            borrow.fade(self.panel, _FADES.get(chip.fade >> 4, Fade.AS_SET),
                        8 * (1 + chip.fade % 16))
        self._set("bl_power", UNBLANK)
        if not self._was_lit:
            self.panel.unblank()
            self._was_lit = True

    def leave(self) -> None:
        """Leave the last picture, and keep the copy for the next run."""
        self._follow_driver()
        chip = self._chip
        if self._glass.is_lit(chip) or chip.on or self._reset:
            self._show()
        elif not self._was_lit:
            self._tell(f"the program never lit {self.panel.name}; a tool that "
                       "is called once for each step must first set it up")
        if chip.scrolling or chip.fade >> 4 in _FADES:
            self._tell("scrolling and fading end with the program; "
                       "'ssd131x set' has effects that last")
        self._take()
        self.panel.draw(self._glass.picture(chip))
        try:
            kept.save(self.panel, chip)
        except OSError as cause:
            self._tell("cannot keep the copy of the chip for the next run: "
                       f"{cause.strerror}")
