# SPDX-License-Identifier: GPL-2.0-only
"""The built-in page. If the panel is too small, readings are shown in turn."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple, Sequence, TypeVar

from PIL import Image, ImageDraw

from ..draw.fonts import BOLD, REGULAR, Font, Ink, merge
from ..draw.wrap import wrap
from .readings import Readings, duration

TICK_SECS = 2
TURN_TICKS = 2
DRIFT_TICKS = 30

_T = TypeVar("_T")
_Style = tuple[str, int]
_SMALL = (REGULAR, 9)
# For the host's name and its address, the first style that fits is used.
_TITLE = [(BOLD, 11), (BOLD, 10), (BOLD, 9), _SMALL]
_ADDRESS = [(REGULAR, size) for size in (14, 13, 12, 11, 10, 9, 7)]
# The font's own sign is a blot at this size.
_PERCENT = Ink(Image.frombytes("1", (5, 7), bytes(
    (0xc0, 0xc8, 0x10, 0x20, 0x40, 0x98, 0x18))), 0, -7)


class _Meter(NamedTuple):
    label: str
    percent: float
    value: str


@lru_cache(maxsize=512)
def ink_of(text: str, style: _Style = _SMALL) -> Ink:
    if text.endswith("%"):
        figure = ink_of(text[:-1], style)
        return merge([figure, _PERCENT.moved(figure.right + 1)])
    return Font(*style, "tight").line(text)


def _largest(text: str, styles: list[_Style], width: int) -> Ink:
    """Set text in the first style that fits, or cut it short in the last."""
    for style in styles:
        if ink_of(text, style).right <= width:
            return ink_of(text, style)
    while text and ink_of(text + "…", styles[-1]).right > width:
        text = text[:-1]
    return ink_of(text + "…", styles[-1])


def _pieces(address: str, width: int) -> list[str]:
    """Break an address that is too long after its colons or dots."""
    if ":" not in address and ink_of(address, _ADDRESS[-1]).right <= width:
        return [address]
    pieces = [""]
    for group in re.findall("[^:.]*[:.]+|[^:.]+", address):
        if pieces[-1] and ink_of(pieces[-1] + group).right > width:
            pieces.append("")
        pieces[-1] += group
    return pieces


class _Page:
    """The parts of a layout. A part's `y` is its baseline."""

    def __init__(self, readings: Readings, size: tuple[int, int],
                 turn: int) -> None:
        self.image = Image.new("1", size)
        self.width, self.height = size
        self._draw = ImageDraw.Draw(self.image)
        self._turn = turn
        self.readings = readings
        self.meters = [
            _Meter(label, percent, f"{percent:.0f}%") for label, percent in (
                ("CPU", readings.cpu[-1]), ("RAM", readings.memory),
                ("DISK", readings.disk))]
        self.heat = [] if readings.celsius is None else [
            _Meter("TEMP", readings.celsius, f"{round(readings.celsius)}°C")]

    def in_turn(self, items: Sequence[_T], places: int = 1) -> Sequence[_T]:
        if len(items) <= places:
            return items
        first = self._turn * places
        return [items[(first + n) % len(items)] for n in range(places)]

    def left(self, ink: Ink, y: int, x: int = 0) -> None:
        ink.stamp(self.image, x, y)

    def right(self, ink: Ink, y: int) -> None:
        ink.stamp(self.image, self.width - ink.right, y)

    def host(self, y: int, styles: list[_Style], width: int) -> None:
        self.left(_largest(self.readings.host, styles, width), y)

    def title(self, y: int, styles: list[_Style]) -> None:
        """The host's name, and the temperature at the right."""
        width = self.width
        for heat in self.heat:
            ink = ink_of(heat.value, (REGULAR, styles[0][1]))
            self.right(ink, y)
            width -= ink.right + 5
        self.host(y, styles, width)

    def addresses(self, ys: Sequence[int], styles: list[_Style],
                  width: int) -> int:
        """Fill as many of the rows as are needed, and return the last."""
        rows = [piece for address in self.readings.addresses
                for piece in _pieces(address, width)] or ["no network"]
        widest = max(rows, key=lambda row: ink_of(row).right)
        styles = [style for style in styles
                  if ink_of(widest, style).right <= width] or styles[-1:]
        for y, row in zip(ys, self.in_turn(rows, len(ys))):
            self.left(_largest(row, styles, width), y)
        return ys[:len(rows)][-1]

    def bar(self, percent: float, left: int, right: int, y: int) -> None:
        """A solid bar on a dotted track, which lights few pixels."""
        self._draw.point([(x, y - 4) for x in range(left, right, 2)], 255)
        length = round((right - left) * min(percent, 100) / 100)
        if length > 0:
            self._draw.rectangle((left, y - 6, left + length - 1, y - 2), 255)

    def meter(self, meter: _Meter, y: int) -> None:
        """A row with a label, a bar if there is room, and a figure."""
        self.left(ink_of(meter.label), y)
        self.right(ink_of(meter.value), y)
        gap = 3 if self.width < 90 else 4
        left = max(ink_of(m.label).right for m in self.meters) + gap
        figure = max(ink_of("88%").right, ink_of(meter.value).right)
        if meter not in self.heat:
            self.bar(meter.percent, left, self.width - figure - gap, y)

    def chart(self, top: int, bottom: int) -> None:
        """The processor's use over the last minutes, the newest at right."""
        self._draw.point([(x, y) for x in range(0, self.width, 4)
                          for y in (top, bottom)], 255)
        points = [
            (self.width - 1 - age, bottom - round(cpu * (bottom - top) / 100))
            for age, cpu in enumerate(reversed(self.readings.cpu))]
        self._draw.line(points[:1] + points, 255)


def _strip(page: _Page) -> None:
    """Two rows, such as 96x16: one meter at a time, beside the names."""
    meter, = page.in_turn(page.meters + page.heat)
    width = page.width - ink_of("TEMP").right - 4
    # There is no room for letters that reach above or below the capitals.
    page.left(_largest(page.readings.host.upper(), _TITLE[2:], width), 7)
    page.addresses([16], _ADDRESS[-2:], width)
    page.right(ink_of(meter.label), 7)
    page.right(ink_of(meter.value), 16)


def _narrow(page: _Page) -> None:
    """Such as 64x32 or 72x40: each row holds one thing."""
    meters = page.meters + page.heat
    count = min(max((page.height - 19) // 9, 1), len(meters))
    pitch = min((page.height - 19) // count, 12)
    page.host(8, _TITLE[1:], page.width)
    page.addresses([19], _ADDRESS[-3:], page.width)
    # The last row is shared by the meters that have none of their own.
    shown = [*meters[:count - 1], *page.in_turn(meters[count - 1:])]
    bottom = page.height - (pitch > 10) * 2
    for row, meter in enumerate(reversed(shown)):
        page.meter(meter, bottom - row * pitch)
    if bottom - count * pitch >= 44:
        page.chart(24, bottom - count * pitch - 1)


def _column(page: _Page) -> None:
    """A small module on its side, such as 32x128: figures under labels."""
    def fits(text: str) -> bool:
        return ink_of(text).right <= page.width

    names = list(wrap(page.readings.host, fits, lambda _: False))
    if len(names) > 3:
        names[2:] = ["".join(names[2:])]
    for row, name in enumerate(names):
        page.left(_largest(name, [_SMALL], page.width), 8 + 10 * row)
    first = 9 + 10 * len(names)
    top = page.addresses(range(first, first + 36, 9), _ADDRESS[-2:],
                         page.width) + 3
    places = max((page.height - top) // 21, 1)
    for row, meter in enumerate(page.in_turn(page.meters + page.heat, places)):
        page.left(ink_of(meter.label), top + 21 * row + 10)
        page.right(ink_of(meter.value), top + 21 * row + 20)


def _wide(page: _Page) -> None:
    """Such as 128x32: the meters stand side by side."""
    page.title(8, _TITLE[1:])
    page.addresses([20], _ADDRESS[3:], page.width)
    for sign, gap in ("%", 4), ("%", 2), ("", 2):
        inks = [merge([label, ink_of(f"{meter.percent:.0f}{sign}").moved(
            label.right + gap)]) for meter in page.meters
            for label in [ink_of(meter.label)]]
        spare = page.width - sum(ink.right for ink in inks)
        if spare >= 2 * gap + 2:
            break
    page.left(inks[0], page.height)
    page.left(inks[1], page.height, inks[0].right + spare // 2)
    page.right(inks[2], page.height)


def _full(page: _Page) -> None:
    """Such as 128x64, and with more to tell on a taller panel."""
    # Two-colour modules have 16 yellow rows, which the title has to itself.
    page.title(9, _TITLE)
    tall = page.height >= 90
    top = page.addresses([27, 42] if tall else [27], _ADDRESS, page.width) + 5
    bottom = page.height
    if tall:
        page.left(ink_of(f"up {duration(page.readings.uptime)}"), bottom - 2)
        page.right(ink_of(f"load {page.readings.load:.1f}"), bottom - 2)
        bottom -= 15
    for row, meter in enumerate(reversed(page.meters)):
        page.meter(meter, bottom - 11 * row)
    if bottom - 35 - top >= 10:
        page.chart(top, bottom - 35)


def to_and_fro(step: int, reach: int) -> int:
    return reach - abs(step % (2 * reach) - reach) if reach else 0


def render(readings: Readings, size: tuple[int, int],
           tick: int) -> Image.Image:
    """Return the page as it looks after so many ticks."""
    width, height = size
    if height < 28:
        layout, slack = _strip, (3, 0)
    elif width < 60:
        layout, slack = _column, (1, 2)
    elif width < 90:
        layout, slack = _narrow, (1, 1)
    else:
        layout, slack = _wide if height < 62 else _full, (3, 2)
    page = _Page(readings, (max(width - slack[0], 1), height - slack[1]),
                 tick // TURN_TICKS)
    layout(page)
    # Against burn-in, the page wanders over the room that it left free.
    step = tick // DRIFT_TICKS
    whole = Image.new("1", size)
    whole.paste(page.image, (to_and_fro(step + 1, slack[0]),
                             to_and_fro(step // 3 + 1, slack[1])))
    return whole
