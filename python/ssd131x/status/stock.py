# SPDX-License-Identifier: GPL-2.0-only
"""The rows of the built-in page. On small glass, some are shown in turn."""

from __future__ import annotations

from functools import lru_cache
from typing import Sequence, TypeVar

from .. import rows
from ..draw.wrap import wrap
from ..rows import Field, Reading
from . import compose, layout
from .lines import Face, Line, Style, fits
from .readings import Meter, Value

TURN_SECS = 4
CHARTED = Reading("cpu")

_T = TypeVar("_T")
_SMALL = Face(9)
_TITLE = (Face(11, True), Face(10, True), Face(9, True), _SMALL)
_ADDRESS = tuple(map(Face, (14, 13, 12, 11, 10, 9, 7)))
_PLAIN = Style(9, (_SMALL, Face(7)))
_SHARES = [("CPU", "cpu"), ("RAM", "memory"), ("DISK", "disk")]


class _Template:
    """A row, which is filled in anew only when its readings change."""

    def __init__(self, text: str, style: Style) -> None:
        self._row, self._style = rows.parse(text, []), style
        self._readings = [field.reading for field in self._row.fields()]
        self._values: list[Value] | None = None
        self._line = Line()

    def line(self, meter: Meter) -> Line:
        values = [meter.read(reading) for reading in self._readings]
        if values != self._values:
            filled = compose.line(self._row, meter)
            self._values, self._line = values, filled._replace(
                style=self._style)
        return self._line


_template = lru_cache(maxsize=None)(_Template)


class _Page:
    def __init__(self, meter: Meter, size: tuple[int, int], turn: int) -> None:
        self._meter, self._turn = meter, turn
        self.width, self.height = layout.text_width(size), size[1]
        self.host = meter.read(Reading("host")).text
        self.has_heat = meter.read(Reading("temperature")).is_known
        self.gauges = list(_SHARES)
        if self.has_heat:
            self.gauges.append(("TEMP", "temperature"))

    def row(self, text: str, style: Style = _PLAIN) -> Line:
        return _template(text, style).line(self._meter)

    def chart(self) -> Line:
        return compose.chart(Field("chart", CHARTED), self._meter)

    def in_turn(self, items: Sequence[_T], places: int = 1) -> Sequence[_T]:
        if len(items) <= places:
            return items
        first = self._turn * places
        return [items[(first + n) % len(items)] for n in range(places)]

    def title(self, style: Style) -> Line:
        return self.row("{host} | {temperature}" if self.has_heat
                        else "{host}", style)

    def gauge(self, label: str, name: str) -> Line:
        if name == "temperature":
            return self.row(f"{label} | {{{name}}}")
        return self.row(f"{label} {{bar:{name}}} {{{name}}}")

    def fits(self, text: str, face: Face, beside: Line = Line()) -> bool:
        return fits(Line((text,), beside.right, style=_PLAIN), face,
                    self.width)

    def wrapped(self, text: str, beside: Line = Line()) -> list[str]:
        return list(wrap(text, lambda row: self.fits(row, _SMALL, beside),
                         lambda _: False))

    def addresses(self, places: int, style: Style,
                  beside: Line = Line()) -> list[Line]:
        """An address that is too long is broken after its colons or dots."""
        texts = []
        for address in self._meter.addresses() or ["no network"]:
            if ":" not in address and self.fits(address, style.faces[-1],
                                                beside):
                texts.append(address)
            else:
                texts += self.wrapped(address, beside)
        # All get one size.
        face = next((face for face in style.faces if all(
            self.fits(text, face, beside) for text in texts)), style.faces[-1])
        return [Line((text,), style=Style(style.height, (face,)))
                for text in self.in_turn(texts, places)]


def _strip(page: _Page) -> list[Line]:
    """Two rows, such as 96x16: one reading at a time, beside the names."""
    (label, name), = page.in_turn(page.gauges)
    widest = Line((), ("TEMP",))
    address, = page.addresses(1, Style(8, _ADDRESS[-2:]), widest)
    # There is no room for letters that reach above or below the capitals.
    host = page.host.upper()
    is_bold = page.fits(host, _TITLE[2], widest)
    return [Line((host,), (label,),
                 style=Style(8, _TITLE[2:] if is_bold else _TITLE[3:])),
            address._replace(right=page.row(f"{{{name}}}").left)]


def _column(page: _Page) -> list[Line]:
    """A small module on its side, such as 32x128: figures under labels."""
    names = page.wrapped(page.host)
    if len(names) > 3:
        names[2:] = ["".join(names[2:])]
    lines = [Line((name,), style=Style(9, (_SMALL,))) for name in names]
    lines += page.addresses(4, Style(9, _ADDRESS[-2:]))
    places = max((page.height - 2 - 9 * len(lines)) // 19, 1)
    for label, name in page.in_turn(page.gauges, places):
        lines += [page.row(label), page.row(f"| {{{name}}}")]
    return lines


def _narrow(page: _Page) -> list[Line]:
    """Such as 64x32 or 72x40: each row holds one thing."""
    lines = [page.row("{host}", Style(10, _TITLE[1:])),
             *page.addresses(1, Style(10, _ADDRESS[-3:]))]
    places = min(max((page.height - 20) // 9, 1), len(page.gauges))
    if page.height - 9 * places >= 50:
        lines.append(page.chart())
    # The last row is shared by the readings that have none of their own.
    own, others = page.gauges[:places - 1], page.gauges[places - 1:]
    return lines + [page.gauge(*each)
                    for each in (*own, *page.in_turn(others))]


def _wide(page: _Page) -> list[Line]:
    """Such as 128x32: the shares stand side by side."""
    for space in " ", "":
        shares = Line(tuple(page.row(f"{label}{space}{{{name}}}").left[0]
                            for label, name in _SHARES),
                      style=_PLAIN._replace(height=8))
        if fits(shares, _SMALL, page.width):
            break
    return [page.title(Style(11, _TITLE[1:])),
            *page.addresses(1, Style(11, _ADDRESS[3:])), shares]


def _full(page: _Page) -> list[Line]:
    """Such as 128x64, and with more to tell on a taller panel."""
    # Two-colour modules have 16 yellow rows, which the title has to itself.
    title, address = page.title(Style(12, _TITLE)), Style(15, _ADDRESS)
    gauges = [page.gauge(*each) for each in _SHARES]
    if page.height < 90:
        return [title, *page.addresses(1, address), *gauges]
    roomy = _PLAIN._replace(height=10)
    return [title, *page.addresses(2, address), page.chart(),
            *(gauge._replace(style=roomy) for gauge in gauges),
            page.row("up {uptime} | load {load}", _PLAIN._replace(height=13))]


def lines(meter: Meter, size: tuple[int, int], seconds: int) -> list[Line]:
    """Return the page as it is after so many seconds."""
    page = _Page(meter, size, seconds // TURN_SECS)
    width, height = size
    if height < 28:
        return _strip(page)
    if width < 60:
        return _column(page)
    if width >= 90 and height >= 62:
        return _full(page)
    return _wide(page) if width >= 120 else _narrow(page)
