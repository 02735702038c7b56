# SPDX-License-Identifier: GPL-2.0-only
"""The configured pages: which one has its turn, and what it shows."""

from __future__ import annotations

import math
import time

from ..config import Page
from ..panel import Panel
from ..rows import Field, Reading
from . import compose, layout, stock, verdicts
from .jobs import Jobs
from .readings import Meter
from .source import Source

_CHECK_SECS = 5  # between two runs of a condition's command, at most
_PUT_OFF_SECS = 3600
_BUILT_IN = Page([], [])


def _fields(page: Page) -> list[Field]:
    return [field for row in page.rows for field in row.fields()]


def _commands(readings: set[Reading]) -> set[str]:
    return {each.argument for each in readings if each.name == "run"}


class Pages:
    """A turn begins with turn(), and its page is settled by screen().

    Between the two, update() follows the conditions as their commands end.
    """

    def __init__(self, panel: Panel, path: str | None,
                 only: str | None) -> None:
        self._panel = panel
        self.source, self.jobs = Source(panel.name, path, only), Jobs()
        self._meter = Meter(self.jobs)
        self._began = time.monotonic()
        self._pages: list[tuple[str, Page]] = []
        self._charted: set[Reading] = set()
        self._put_off: dict[str, float] = {}  # until when, by name
        self._due: list[int] = []  # the pages that may be shown now
        self._page = self._screen = 0
        self._screens = 1
        # From where, and which way, an unsettled turn looks for its page
        self._search: tuple[int, int] | None = None
        self._turned_at = self._checked_at = -math.inf
        self._wanted: set[str] = set()  # the commands whose output is needed
        self.reload()

    def reload(self) -> bool:
        """Return whether the file has changed."""
        source, meter = self.source, self._meter
        if not source.reload(meter):
            return False
        if not source.mistake:
            self.jobs.configure(source.good.commands, source.good.intervals)
        in_fahrenheit = source.good.is_set(self._panel.name, "fahrenheit")
        if in_fahrenheit != meter.in_fahrenheit:
            meter.history.clear()
        meter.in_fahrenheit = in_fahrenheit
        self._pages = list(source.pages)
        if all(page.when for _, page in self._pages):
            self._pages.append(("", _BUILT_IN))
        if source.mistake:
            self._pages.insert(0, ("", source.mistake))
        self._page, self._screen, self._screens, self._due = 0, 0, 1, []
        self._search = None
        # A bar that is full at the recent peak needs a history too.
        self._charted = {
            reading for _, page in self._pages
            for form, reading in _fields(page) if form == "chart"
            or (form == "bar" and reading.name in ("traffic", "fan"))}
        if not all(page.rows for _, page in self._pages):
            self._charted.add(stock.CHARTED)
        for reading in meter.history.keys() - self._charted:
            del meter.history[reading]
        return True

    @property
    def _current(self) -> Page:
        return self._pages[self._page][1]

    @property
    def takes_turns(self) -> bool:
        return (len(self._pages) > 1 or self._screens > 1
                or bool(self.source.good.commands))

    @property
    def has_others(self) -> bool:
        """Whether the next turn shows something else."""
        return len(self._due) > 1 or self._screens > 1

    @property
    def shows_seconds(self) -> bool:
        return any(reading.name == "time" and any(
            f"%{code}" in reading.argument for code in "STXcrs")
            for _, reading in _fields(self._current))

    @property
    def is_urgent(self) -> bool:
        return any(self._pages[page][1].is_urgent for page in self._due)

    @property
    def is_out_of_turn(self) -> bool:
        """Whether the page must go before its time."""
        return self._page not in self._due

    @property
    def is_waiting(self) -> bool:
        """Whether a command that bears on this turn is still running."""
        shown = {reading for _, reading in _fields(self._current)}
        return self.jobs.are_running(
            _commands(shown | self._watched(is_asleep=False)))

    def _watched(self, is_asleep: bool) -> set[Reading]:
        return {condition.reading for _, page in self._pages
                if page.is_urgent or not is_asleep for condition in page.when}

    def restart(self, is_asleep: bool) -> None:
        """Call after a time in which these readings were not taken."""
        readings = self._watched(is_asleep)
        if not is_asleep:
            readings |= self._charted | {field.reading for _, page
                                         in self._pages
                                         for field in _fields(page)}
        self._meter.restart(readings)

    def tick(self, is_asleep: bool = False) -> None:
        self._meter.tick()
        if not is_asleep:
            for reading in self._charted:
                if reading.name != "run":
                    self._meter.sample(reading)

    def collect(self) -> bool:
        """Return whether a command has ended."""
        ended = {Reading("run", name) for name in self.jobs.collect()}
        for reading in ended & self._charted:
            self._meter.sample(reading)
        return bool(ended)

    def put_off(self) -> bool:
        """Return whether the page is an urgent one, which then goes."""
        name, page = self._pages[self._page]
        if page.is_urgent:
            self._put_off[name] = time.monotonic() + _PUT_OFF_SECS
        return page.is_urgent

    def turn(self, step: int) -> None:
        """Go on by so many screens."""
        self._turned_at = self._checked_at = time.monotonic()
        start = self._page
        self._screen += step
        if not 0 <= self._screen < self._screens:
            start, self._screen = start + step, 0
        self._search = start, -1 if step < 0 else 1
        self.update()

    def _find_due(self, is_asleep: bool) -> list[int]:
        now = time.monotonic()
        due = [number for number, (name, page) in enumerate(self._pages)
               if (page.is_urgent or not is_asleep)
               and not (page.is_urgent and now < self._put_off.get(name, 0))
               and verdicts.holds(page, self._meter)]
        urgent = [number for number in due if self._pages[number][1].is_urgent]
        # The built-in page stands in only while no other has anything to say.
        own = [number for number in due
               if self._pages[number][1] is not _BUILT_IN]
        return urgent or (own if any(self._pages[n][0] for n in own) else due)

    def update(self, is_asleep: bool = False) -> None:
        """Start the commands that are due, and judge the conditions."""
        if time.monotonic() >= self._checked_at + self._check_secs:
            self._checked_at = time.monotonic()
        self._wanted = _commands(self._watched(is_asleep))
        self.jobs.ask(self._wanted, self._checked_at)
        self._due = self._find_due(is_asleep)
        if is_asleep:
            return
        if self._search:
            start, way = self._search
            page = min(self._due, key=lambda number:
                       (number - start) * way % len(self._pages))
            if page != self._page:
                self._page, self._screen, self._screens = page, 0, 1
        shown = _commands(self._charted | {
            reading for _, reading in _fields(self._current)})
        self.jobs.ask(shown, self._turned_at)
        self._wanted |= shown

    @property
    def turn_secs(self) -> int:
        return int(self.source.setting("page_secs", "5"))

    @property
    def _check_secs(self) -> int:
        return min(self.turn_secs, _CHECK_SECS)

    def update_at(self, is_asleep: bool) -> float:
        """Return when update() will next have a command to start."""
        when = self.jobs.due_at(self._wanted)
        if _commands(self._watched(is_asleep)):
            when = min(when, self._checked_at + self._check_secs)
        return when

    @property
    def place(self) -> tuple[int, int]:
        """The numbers of the page and of its screen"""
        return self._page, self._screen

    def screen(self) -> layout.Screen:
        self._search = None
        size, rows = self._panel.size, self._current.rows
        seconds = int(time.monotonic() - self._began)
        lines = (compose.page(rows, self._meter, size) if rows
                 else stock.lines(self._meter, size, seconds))
        screen = layout.render(lines, size,
                               self.source.good.band(self._panel.name),
                               self._screen, seconds // 60)
        self._screens = screen.total
        return screen
