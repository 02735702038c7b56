# SPDX-License-Identifier: GPL-2.0-only
"""The configured pages: which one has its turn, and what it shows."""

from __future__ import annotations

import os
import time
from contextlib import suppress
from itertools import groupby

from PIL import Image

from .. import config
from ..config import Config
from ..errors import Error
from ..panel import Panel
from ..rows import Field, Part, Reading, Row
from . import layout, stock
from .jobs import Jobs
from .layout import Bar, Chart, Line, Piece
from .readings import Meter

_CPU = Reading("cpu")


class Pages:
    """:param only: The name of the one page to show."""

    def __init__(self, panel: Panel, path: str | None,
                 only: str | None) -> None:
        self._panel, self._path = panel, path
        self._only = only and " ".join(only.lower().split())
        self.jobs = Jobs()
        self._meter = Meter(self.jobs)
        self._began = time.monotonic()
        self._stamp: object = "not read"
        self._good = Config(os.devnull)
        self._pages: list[list[Row]] = []
        self._page = self._screen = 0
        self._screens = 1
        self.reload()

    def reload(self) -> bool:
        """Return whether the file has changed. A bad one changes no page."""
        stamp = None
        with suppress(OSError):
            about = os.stat(self._path or config.PATH)
            stamp = about.st_ino, about.st_ctime_ns, about.st_size
        if stamp == self._stamp:
            return False
        self._stamp, new = stamp, Config(self._path)
        if new.commands and not new.is_private:
            new.blame(next(iter(new.sections["commands"].values()))[0][0],
                      "commands are refused, since other users can write this "
                      "file; use chmod go-w, and chown root")
        if self._only and self._only not in new.pages:
            absent = (f"there is no [page {self._only}]; the pages are: "
                      + (", ".join(new.pages) or "none"))
            if not (self._pages or new.mistakes):
                raise Error(f"{new.path}: {absent}")
            new.blame(0, absent)
        if not new.mistakes:
            self._good = new
            self.jobs.stop()
            self.jobs.results.clear()
        good = self._good
        names = [self._only] if self._only else good.pages_of(self._panel.name)
        self._pages = [good.pages.get(name, []) for name in names] or [[]]
        if new.mistakes:
            self._pages.insert(0, [
                Row([os.path.basename(new.path)], []),
                Row([new.mistakes[0].partition(";")[0][:120]], [])])
        self._page = self._screen = 0
        for reading in self._meter.history.keys() - self._charted():
            del self._meter.history[reading]
        return True

    def setting(self, key: str, default: str = "") -> str:
        return self._good.setting(self._panel.name, key, default)

    def _fields(self, page: int | None = None) -> list[Field]:
        pages = self._pages if page is None else [self._pages[page]]
        return [field for rows in pages for row in rows
                for field in row.fields()]

    def _charted(self) -> set[Reading]:
        """A bar of traffic needs a history too, for its scale."""
        return {reading for form, reading in self._fields() if form == "chart"
                or (form, reading.name) == ("bar", "traffic")} | (
                    set() if all(self._pages) else {_CPU})

    @property
    def takes_turns(self) -> bool:
        return bool(self._pages[1:] or self._screens > 1
                    or self._good.commands)

    @property
    def shows_seconds(self) -> bool:
        return any(reading.name == "time" and any(
            f"%{code}" in reading.argument for code in "STXcrs")
            for _, reading in self._fields(self._page))

    def wake(self) -> None:
        self._meter.restart({_CPU, *(field[1] for field in self._fields())})

    def turn(self, step: int) -> None:
        """Go on by so many screens, and start the commands for that turn."""
        self._screen += step
        if not 0 <= self._screen < self._screens:
            self._page = (self._page + step) % len(self._pages)
            self._screen = 0
        for name, command in self._charted() | {
                reading for _, reading in self._fields(self._page)}:
            if name == "run":
                self.jobs.start(command, self._good.commands[command])

    def collect(self) -> bool:
        """Return whether a command has ended."""
        ended = {Reading("run", name) for name in self.jobs.collect()}
        for reading in ended and ended & self._charted():
            self._meter.sample(reading)
        return bool(ended)

    def tick(self) -> None:
        self._meter.tick()
        for reading in self._charted():
            if reading.name != "run":
                self._meter.sample(reading)

    def _shares(self, field: Field) -> tuple[float | None, ...]:
        """Return the history and then the present, from 0 to 1."""
        value = self._meter.read(field.reading)
        numbers = [*self._meter.history.get(field.reading, ()), value.number]
        known = [number for number in numbers if number is not None] or [0]
        low, high = min(0, *known), value.full or max(known)
        if field.form == "chart" and "%" not in value.text:
            high = max(known)
        return tuple(None if number is None else min(max(
            (number - low) / (high - low or 1), 0), 1) for number in numbers)

    def _piece(self, part: Part) -> Piece:
        if isinstance(part, str):
            return part
        value = self._meter.read(part.reading)
        if part.form == "text" or value.number is None:
            return value.text
        return Bar(self._shares(part)[-1] or 0) if part.form == "bar" else ""

    def _pieces(self, parts: list[Part]) -> tuple[Piece, ...]:
        pieces: list[Piece] = []
        for kind, group in groupby(map(self._piece, parts), type):
            pieces += group if kind is Bar else [
                " ".join("".join(map(str, group)).split())]
        return tuple(piece for piece in pieces if piece != "")

    def _lines(self, row: Row) -> list[Line]:
        """The rest of a chart's row stands above the chart."""
        line = Line(self._pieces(row.left), self._pieces(row.right))
        charts = [Line(chart=Chart(self._shares(field)[:-1]))
                  for field in row.fields() if field.form == "chart"]
        return [line] * bool(line.pieces) + charts

    def picture(self) -> Image.Image:
        size, rows = self._panel.size, self._pages[self._page]
        seconds = int(time.monotonic() - self._began)
        if not rows:
            self._screens = 1
            return stock.render(self._meter.stock(), size,
                                seconds // stock.TICK_SECS)
        lines = [line for row in rows for line in self._lines(row)]
        picture, self._screens = layout.render(
            lines or [Line(("",))], size, self._good.band(self._panel.name),
            self._screen, seconds // 60)
        return picture
