# SPDX-License-Identifier: GPL-2.0-only
"""Laying out a page of lines, on glass of any size."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple, Sequence

from PIL import Image

from ..draw.wrap import wrap
from .lines import (Bar, Chart, Face, Glide, Line, Piece, Window, draw_chart,
                    fits, ink_of, look, room, styled)

_SIZES = (13, 12, 11, 10, 9, 8)
_GOOD_SIZES = _SIZES[:4]
_LEAST_CHART, _CHART_GAP = 10, 2
_LARGEST_SIGN = 60
_MOST_DRIFT = 2  # pixel rows


class Screen(NamedTuple):
    """As much of a page as the glass holds."""

    still: Image.Image
    windows: list[Window]
    total: int  # of the page's screens

    def picture(self, step: int = 0) -> Image.Image:
        """Return it with the gliding texts moved by so many pixels."""
        image = self.still.copy()
        for window in self.windows:
            window.draw(image, step)
        return image


def to_and_fro(step: int, reach: int) -> int:
    return reach - abs(step % (2 * reach) - reach) if reach else 0


def text_width(size: tuple[int, int]) -> int:
    """Against burn-in, a page leaves some of the glass to wander over."""
    return max(size[0] - (3 if size[0] >= 90 else 1), 1)


def fits_well(line: Line, size: tuple[int, int]) -> bool:
    """Whether the line stays whole in letters that are easy to read."""
    return fits(line, Face(_GOOD_SIZES[-1]), text_width(size))


def _fits(line: Line, size: int, width: int) -> bool:
    return bool(line.style) or fits(line, Face(size), width)


def _wrapped(pieces: Sequence[Piece], size: int, width: int) -> list[Piece]:
    """Return the texts as rows. One that glides gets a row to itself."""
    words = " ".join(piece for piece in pieces if isinstance(piece, str))
    rows: list[Piece] = []
    if words:
        rows += wrap(words, lambda row: _fits(Line((row,)), size, width),
                     lambda _: False)
    return rows + [piece for piece in pieces if isinstance(piece, Glide)]


def _broken(line: Line, size: int, width: int) -> list[Line]:
    """Return the lines that a row needs."""
    if _fits(line, size, width):
        return [line]
    bars = [Line((piece,)) for piece in line.pieces if isinstance(piece, Bar)]
    if not bars:
        return ([Line((row,)) for row in _wrapped(line.left, size, width)] + [
            Line((), (row,)) for row in _wrapped(line.right, size, width)])
    left, right = ([piece for piece in side if not isinstance(piece, Bar)]
                   for side in (line.left, line.right))
    # The figure after a bar stays at the right, above it.
    if not right and len(left) > 1:
        right.append(left.pop())
    if not (left or right):
        return bars
    return _broken(Line(tuple(left), tuple(right)), size, width) + bars


def _height(line: Line, size: int) -> int:
    if line.style:
        return line.style.height
    if line.chart:
        return _LEAST_CHART
    if all(isinstance(piece, Bar) for piece in line.pieces):
        return 6
    return size + 1 if size > 9 else size


def _tops(heights: list[int], band: int) -> list[int]:
    """Stack them, with none across the band's edge. The last is the end."""
    tops, y = [], 0
    for height in heights:
        tops.append(band if y < band < y + height else y)
        y = tops[-1] + height
    return [*tops, y]


def _screens(rows: Sequence[Line], size: int, area: tuple[int, int], band: int
             ) -> list[list[Line]]:
    def is_room_for(lines: list[Line]) -> bool:
        heights = [_height(line, size) for line in lines]
        return _tops(heights, band)[-1] <= area[1]

    screens: list[list[Line]] = [[]]
    for row in rows:
        lines = _broken(row, size, area[0])
        # A row that a screen can hold is not shared between two.
        groups = [lines] if is_room_for(lines) else [[line] for line in lines]
        for group in groups:
            if screens[-1] and not is_room_for(screens[-1] + group):
                screens.append([])
            screens[-1] += group
    return screens


@lru_cache(maxsize=16)
def _choose(rows: tuple[Line, ...], area: tuple[int, int], band: int
            ) -> tuple[int, bool]:
    """Take the largest letters that need no more screens, and break least.

    Also return True if the rows are known to fill one screen as they are.
    """
    def flaws(size: int) -> tuple[int, int, int]:
        screens = _screens(rows, size, area, band)
        words = sum(len(piece.split()) for screen in screens for line in screen
                    for piece in line.pieces if isinstance(piece, str))
        # A short row should stay whole, and a sentence may wrap.
        return len(screens), words, sum(
            not _fits(row, size, area[0]) for row in rows
            if not row.is_lone or len(str(row.left[0])) < 20)

    for size in _GOOD_SIZES:
        if (all(_fits(row, size, area[0]) for row in rows)
                and len(_screens(rows, size, area, band)) == 1):
            return size, True
    return min(_SIZES, key=flaws), False


@lru_cache(maxsize=64)
def _shape(line: Line) -> Line:
    """Return the line without what changes often and moves nothing."""
    def blank(piece: Piece) -> Piece:
        if isinstance(piece, str):
            return re.sub(r"\d", "8", piece)
        return Bar(0) if isinstance(piece, Bar) else piece

    if line.style:
        return Line(style=line.style)
    return line._replace(left=tuple(map(blank, line.left)),
                         right=tuple(map(blank, line.right)),
                         chart=line.chart and Chart(()))


def _sign_size(line: Line, least: int, width: int, height: int) -> int:
    text = re.sub(r"\d", "8", str(line.left[0]))
    span = room(text, Face(_SIZES[0])) or 1
    largest = min(height * 6 // 5 - 3, 15 * width // span, _LARGEST_SIGN)
    for size in range(largest, least, -1):
        if (_fits(line, size, width)
                and ink_of(text, Face(size)).image.height <= height - 2):
            return size
    return least


@lru_cache(maxsize=16)
def _heights(lines: tuple[Line, ...], letters: int, area: tuple[int, int],
             band: int, is_sign: bool) -> tuple[list[int], list[int]]:
    """Return each line's height and size. A sign's first line is enlarged."""
    sizes = [letters for _ in lines]
    heights = [_height(line, size) for line, size in zip(lines, sizes)]

    def grow(numbers: list[int], most: int) -> None:
        for _ in range(most):
            before = sum(heights)
            for number in numbers:
                heights[number] += 1
                if _tops(heights, band)[-1] > area[1] or (
                        number == 0 and heights[0] - 1 == band):
                    heights[number] -= 1
            if sum(heights) == before:
                return

    first = 0
    if is_sign and 0 < band < area[1] // 2 and len(lines) > 1:
        grow([0], band)
        first = 1
    if is_sign and isinstance(lines[first].left[0], str):
        grow([first], area[1])
        sizes[first] = _sign_size(lines[first], sizes[first], area[0],
                                  heights[first])
        heights[first] = min(heights[first], sizes[first] + 2)
    charts = [number for number, line in enumerate(lines) if line.chart]
    grow([number for number in range(len(lines)) if number not in charts],
         1 if charts else 4)
    grow(charts, area[1])
    return heights, sizes


def _draw(lines: list[Line], letters: int, area: tuple[int, int], band: int,
          is_sign: bool, is_centred: bool
          ) -> tuple[Image.Image, list[Window]]:
    if is_sign and 0 < band < area[1] // 2:
        # The band is too low for large figures, so it gets the last line.
        if len(lines) > 1:
            lines = [lines[-1], *lines[:-1]]
        else:
            lines = [Line(("",)), *lines]
    heights, sizes = _heights(tuple(map(_shape, lines)), letters, area, band,
                              is_sign)
    faced = [styled(line, line.style, area[0]) if line.style
             else (line, Face(size)) for line, size in zip(lines, sizes)]
    label = max((room(line.left[0], face) for line, face in faced
                 if line.has_label), default=0)
    *tops, end = _tops(heights, band)
    image, windows = Image.new("1", area), []
    for (line, face), top, height in zip(faced, tops, heights):
        if top >= band:
            top += (area[1] - end) // 2
        if line.chart:
            gap = 0 if line is lines[-1] else _CHART_GAP
            draw_chart(image, line.chart, top, height - gap)
        else:
            ink, moving = look(line, face, (area[0], height), is_centred,
                               label)
            ink.stamp(image, 0, top)
            windows += [window.moved(0, top) for window in moving]
    return image, windows


@lru_cache(maxsize=4)
def _render(rows: tuple[Line, ...], size: tuple[int, int], band: int,
            screen: int, minute: int) -> Screen:
    if band >= size[1]:
        band = 0
    width, height = text_width(size), size[1]
    if height >= 48 and not band:
        height -= 1
    letters, is_whole = _choose(tuple(map(_shape, rows)), (width, height),
                                band)
    screens = ([list(rows)] if is_whole
               else _screens(rows, letters, (width, height), band))
    lines = screens[screen % len(screens)]
    is_centred = len(rows) <= 3 and all(row.is_lone and not row.style
                                        for row in rows)
    is_sign = is_centred and lines == list(rows)
    if not (band or is_sign):
        needed = sum(_height(line, letters) for line in lines)
        height = min(max(needed, size[1] - _MOST_DRIFT, 1), height)
    image, windows = _draw(lines, letters, (width, height), band, is_sign,
                           is_centred)
    x = to_and_fro(minute, size[0] - width)
    y = to_and_fro(minute // 3, size[1] - height)
    whole = Image.new("1", size)
    whole.paste(image, (x, y))
    return Screen(whole, [window.moved(x, y) for window in windows],
                  len(screens))


def render(rows: Sequence[Line], size: tuple[int, int], band: int,
           screen: int, minute: int) -> Screen:
    """Return one screen of the page, where it has wandered by that minute."""
    return _render(tuple(rows), size, band, screen, minute)
