# SPDX-License-Identifier: GPL-2.0-only
"""Laying out a page of rows, on glass of any size."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple, Sequence, Union

from PIL import Image, ImageDraw

from ..draw.fonts import REGULAR, Font, Ink
from ..draw.wrap import wrap
from .stock import ink_of, to_and_fro

_SIZES = (13, 12, 11, 10, 9, 8)
_LEAST_BAR, _LEAST_CHART, _GAP = 14, 10, 3


class Bar(NamedTuple):
    share: float


class Chart(NamedTuple):
    shares: tuple[float | None, ...]  # the newest is last


Piece = Union[str, Bar]


class Line(NamedTuple):
    left: tuple[Piece, ...] = ()
    right: tuple[Piece, ...] = ()
    chart: Chart | None = None

    @property
    def pieces(self) -> tuple[Piece, ...]:
        return self.left + self.right

    @property
    def has_label(self) -> bool:
        return [*map(type, self.left[:2])] == [str, Bar]

    @property
    def is_lone(self) -> bool:
        """Whether it is one text and nothing else."""
        return not self.right and [*map(type, self.left)] == [str]


@lru_cache(maxsize=256)
def _ink(text: str, size: int) -> Ink:
    if size == _SIZES[-1]:
        return Font(None, size).line(text)
    if size > _SIZES[0]:
        return Font(REGULAR, size).line(text)
    return ink_of(text, (REGULAR, size))


def _room(piece: Piece, size: int) -> int:
    """The width that it needs, which holds still as its figures change."""
    if isinstance(piece, Bar):
        return _LEAST_BAR
    widest = re.sub(r"(?<![\d.])\d(?=%)", "88", piece)
    return _ink(re.sub(r"\d", "8", widest), size).right


def _fits(line: Line, size: int, width: int) -> bool:
    return sum(_room(piece, size) + _GAP
               for piece in line.pieces) - _GAP <= width


def _broken(line: Line, size: int, width: int) -> list[Line]:
    """Return the lines that a row needs."""
    if _fits(line, size, width):
        return [line]
    texts = [piece for piece in line.left if isinstance(piece, str)]
    bars = [Line((piece,)) for piece in line.pieces if isinstance(piece, Bar)]
    ends = tuple(piece for piece in line.right if isinstance(piece, str))
    if bars:
        # The figure after a bar stays at the right, above it.
        if not ends and len(texts) > 1:
            ends = (texts.pop(),)
        above = Line(tuple(texts), ends)
        return _broken(above, size, width) * bool(above.pieces) + bars

    def rows(pieces: Sequence[str]) -> list[str]:
        return list(wrap(
            " ".join(pieces), lambda row: _room(row, size) <= width,
            lambda _: False)) if pieces else []
    return ([Line((row,)) for row in rows(texts)]
            + [Line((), (row,)) for row in rows(ends)])


def _height(line: Line, size: int) -> int:
    if line.chart:
        return _LEAST_CHART
    if not any(isinstance(piece, str) for piece in line.pieces):
        return 6
    return size + (size > 9)


def _tops(heights: list[int], band: int) -> list[int]:
    """Stack them, with none across the band's edge. The last is the end."""
    tops, y = [], 0
    for height in heights:
        tops.append(band if y < band < y + height else y)
        y = tops[-1] + height
    return [*tops, y]


def _screens(rows: Sequence[Line], size: int, room: tuple[int, int], band: int
             ) -> list[list[Line]]:
    screens: list[list[Line]] = [[]]
    for row in rows:
        lines = _broken(row, size, room[0])
        for number, line in enumerate(lines):
            # A row that a screen can hold is not shared between two.
            for group in [lines] * (number == 0) + [[line]]:
                alone, after = (
                    _tops([_height(each, size) for each in some], band)[-1]
                    <= room[1] for some in (group, screens[-1] + group))
                if screens[-1] and not after and (alone or len(group) == 1):
                    screens.append([])
            screens[-1].append(line)
    return screens


def _choose(rows: Sequence[Line], room: tuple[int, int], band: int
            ) -> tuple[int, list[list[Line]]]:
    """Take the largest letters that need no more screens, and break least."""
    def flaws(way: tuple[int, list[list[Line]]]) -> tuple[int, int, int]:
        lines = [line for screen in way[1] for line in screen]
        words = sum(len(piece.split()) for line in lines
                    for piece in line.pieces if isinstance(piece, str))
        # A short row should stay whole, and a sentence may wrap.
        return len(way[1]), words, sum(
            not _fits(row, way[0], room[0]) for row in rows
            if not row.is_lone or len(str(row.left[0])) < 20)

    for size in _SIZES[:-2]:
        if all(_fits(row, size, room[0]) for row in rows):
            if len(screens := _screens(rows, size, room, band)) == 1:
                return size, screens
    return min(((size, _screens(rows, size, room, band)) for size in _SIZES),
               key=flaws)


def _draw_chart(draw: ImageDraw.ImageDraw, chart: Chart, width: int, top: int,
                bottom: int) -> None:
    draw.point([(x, bottom) for x in range(0, width, 2)], 255)
    before = None
    for x, share in zip(range(width - 1, -1, -1), reversed(chart.shares)):
        point = None if share is None else (
            x, bottom - round(share * (bottom - top)))
        if point:
            draw.line([before or point, point], 255)
        before = point


def _draw_line(image: Image.Image, line: Line, size: int, top: int,
               height: int, centred: bool, label: int) -> None:
    capital = -_ink("H", size).top
    baseline = top + (height + capital) // 2 - (size <= _SIZES[0])
    # Tall and deep letters stay within the line too, if they can.
    inks = [_ink(piece, size) for piece in line.pieces
            if isinstance(piece, str)]
    baseline = min([baseline, *(top + height - ink.bottom for ink in inks)])
    baseline = max([baseline, top + capital, *(top - ink.top for ink in inks)])
    bars = sum(isinstance(piece, Bar) for piece in line.pieces)
    # Beside a bar a figure gets its full room, so that the bar holds still.
    widths = [0 if isinstance(piece, Bar) else _room(piece, size) if bars
              else _ink(piece, size).right for piece in line.pieces]
    spare = image.width - sum(widths) - _GAP * (len(widths) - 1)
    if line.has_label and spare - (label - widths[0]) >= bars * _LEAST_BAR:
        # Bars start below each other.
        spare, widths[0] = spare - (label - widths[0]), label
    draw, x = ImageDraw.Draw(image), spare // 2 * centred
    for number, (piece, width) in enumerate(zip(line.pieces, widths)):
        if number == len(line.left) and not bars:
            x += spare
        if isinstance(piece, str):
            ink = _ink(piece, size)
            ink.stamp(image, x + (width - ink.right) * bool(number), baseline)
        else:
            width = spare // bars
            y = baseline - 1 - capital // 2 if widths[1:] else top + 2
            draw.point([(at, y) for at in range(x, x + width, 2)], 255)
            if length := round(width * piece.share):
                draw.rectangle((x, y - 2, x + length - 1, y + 2), 255)
        x += width + _GAP


def _heights(lines: list[Line], sizes: list[int], room: tuple[int, int],
             band: int, is_sign: bool) -> list[int]:
    """Share out the spare height, and enlarge a sign's first line with it."""
    heights = [_height(line, size) for line, size in zip(lines, sizes)]

    def grow(numbers: list[int], most: int) -> None:
        for _ in range(most):
            for number in numbers:
                heights[number] += 1
                if _tops(heights, band)[-1] > room[1] or (
                        number == 0 and heights[0] - 1 == band):
                    heights[number] -= 1

    charts = [number for number, line in enumerate(lines) if line.chart]
    if is_sign:
        first = int(0 < band < room[1] // 2 and len(lines) > 1)
        grow([0] * first, band)
        grow([first], room[1])
        text = re.sub(r"\d", "8", str(lines[first].left[0]))
        span = _room(text, _SIZES[0]) or 1
        sizes[first] = next((size for size in range(
            min(heights[first] * 6 // 5 - 3, 15 * room[0] // span, 60),
            sizes[first], -1) if _fits(lines[first], size, room[0])
            and _ink(text, size).image.height <= heights[first] - 2),
            sizes[first])
        heights[first] = min(heights[first], sizes[first] + 2)
    grow([number for number in range(len(lines)) if number not in charts],
         1 if charts else 4)
    grow(charts, room[1])
    return heights


def render(rows: Sequence[Line], size: tuple[int, int], band: int,
           screen: int, minute: int) -> tuple[Image.Image, int]:
    """Return one screen of the page, and how many it has."""
    band *= band < size[1]
    # Against burn-in, the page wanders over the room that it leaves free.
    slack = (min(size[0] // 48, 2), int(size[1] >= 48 and not band))
    room = (size[0] - slack[0], size[1] - slack[1])
    letters, screens = _choose(rows, room, band)
    lines = screens[screen % len(screens)]
    is_sign = len(rows) <= 3 and all(row.is_lone for row in rows)
    is_whole = lines == list(rows)
    if is_sign and is_whole and 0 < band < room[1] // 2:
        # The band is too low for large figures, so it gets the last line.
        lines = lines[-1:] + lines[:-1] if lines[1:] else [Line(("",)), *lines]
    sizes = [letters] * len(lines)
    heights = _heights(lines, sizes, room, band, is_sign and is_whole)
    label = max((_room(line.left[0], letters) for line in lines
                 if line.has_label), default=0)
    *tops, end = _tops(heights, band)
    image = Image.new("1", room)
    for line, letters, top, height in zip(lines, sizes, tops, heights):
        top += (room[1] - end) // 2 * (top >= band)
        if line.chart:
            _draw_chart(ImageDraw.Draw(image), line.chart, room[0], top + 1,
                        top + height - 1)
        else:
            _draw_line(image, line, letters, top, height, is_sign, label)
    whole = Image.new("1", size)
    whole.paste(image, (to_and_fro(minute, slack[0]),
                        to_and_fro(minute // 3, slack[1])))
    return whole, len(screens)
