# SPDX-License-Identifier: GPL-2.0-only
"""One line of a page, with its readings filled in: its width and its look."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple, Union

from PIL import Image, ImageDraw

from ..draw import SMALLEST, glide, wrap
from ..draw.fonts import BOLD, REGULAR, Font, Ink, is_right_to_left, merge

LARGEST = 14  # of the letters that are set as a pixel font's are
_LEAST_BAR, _LEAST_GLIDE, _GAP = 14, 40, 3
# The font's own sign is a blot at small sizes.
_PERCENT = Ink(Image.frombytes("1", (5, 7), bytes(
    (0xc0, 0xc8, 0x10, 0x20, 0x40, 0x98, 0x18))), 0, -7)


class Bar(NamedTuple):
    share: float


class Glide(NamedTuple):
    text: str


class Chart(NamedTuple):
    shares: tuple[float | None, ...]  # the newest is last


Piece = Union[str, Bar, Glide]


class Face(NamedTuple):
    size: int
    is_bold: bool = False  # only a line's left side ever is


class Style(NamedTuple):
    """Fixes a line's height. It gets the first face that fits, or is cut."""

    height: int
    faces: tuple[Face, ...]


class Line(NamedTuple):
    left: tuple[Piece, ...] = ()
    right: tuple[Piece, ...] = ()
    chart: Chart | None = None
    style: Style | None = None  # none leaves the size to the page
    is_listed: bool = False  # it is one of a command's lines

    @property
    def pieces(self) -> tuple[Piece, ...]:
        return self.left + self.right

    @property
    def has_label(self) -> bool:
        return [*map(type, self.left[:2])] == [str, Bar]

    @property
    def is_lone(self) -> bool:
        """Whether it is one text and nothing else, and no part of a list."""
        return (len(self.left) == 1 and not (self.right or self.is_listed)
                and not isinstance(self.left[0], Bar))


class Window(NamedTuple):
    """A part of the picture through which a text glides."""

    text: str
    ink: Ink  # as it stands at first, seen from the window's corner
    is_backwards: bool
    x: int
    y: int
    width: int

    def moved(self, x: int, y: int) -> Window:
        return self._replace(x=self.x + x, y=self.y + y)

    def draw(self, image: Image.Image, step: int) -> None:
        view = Image.new("1", (self.width, self.ink.image.height))
        lap = glide.lap(self.ink.image.width, self.width)
        for ink in glide.moved(self.ink, step, lap, self.is_backwards):
            ink.stamp(view, 0, 0)
        image.paste(255, (self.x, self.y), view)


@lru_cache(maxsize=256)
def ink_of(text: str, face: Face) -> Ink:
    if face.size == SMALLEST:
        return Font(None, SMALLEST).line(text)
    if face.size > LARGEST:
        return Font(REGULAR, face.size).line(text)
    if text.endswith("%"):
        figure = ink_of(text[:-1], face)
        return merge([figure, _PERCENT.moved(figure.right + 1)])
    return Font(BOLD if face.is_bold else REGULAR, face.size,
                "tight").line(text)


@lru_cache(maxsize=4096)
def _width(text: str, face: Face) -> int:
    return ink_of(text, face).right


def room(piece: Piece, face: Face) -> int:
    """The width that it needs, which holds still as its figures change."""
    if isinstance(piece, Bar):
        return _LEAST_BAR
    if isinstance(piece, Glide):
        return min(_width(piece.text, face), _LEAST_GLIDE)
    widest = re.sub(r"(?<![\d.])\d(?=%)", "88", piece)
    return _width(re.sub(r"\d", "8", widest), face)


def _faces(line: Line, face: Face) -> list[Face]:
    return [face for _ in line.left] + [Face(face.size) for _ in line.right]


@lru_cache(maxsize=64)
def fits(line: Line, face: Face, width: int) -> bool:
    # Refuse what is hopeless before measuring it, which is slow.
    if any(isinstance(piece, str) and len(piece) > width
           for piece in line.pieces):
        return False
    # Where the height is fixed, the last pixel counts for more than calm.
    needs = [_width(piece, its) if line.style and isinstance(piece, str)
             else room(piece, its)
             for piece, its in zip(line.pieces, _faces(line, face))]
    return sum(needs) + _GAP * (len(needs) - 1) <= width


def styled(line: Line, style: Style, width: int) -> tuple[Line, Face]:
    """Return the line, cut short if it must be, and its face."""
    for face in style.faces:
        if fits(line, face, width):
            return line, face
    if not line.left or not isinstance(line.left[0], str):
        return line, face

    def beginning_with(text: str) -> Line:
        return line._replace(left=(text, *line.left[1:]))
    return beginning_with(wrap.shorten(line.left[0], lambda text: fits(
        beginning_with(text), face, width))), face


def draw_chart(image: Image.Image, chart: Chart, top: int, height: int
               ) -> None:
    draw, bottom = ImageDraw.Draw(image), top + height - 1
    draw.point([(x, bottom) for x in range(0, image.width, 2)], 255)
    runs: list[list[tuple[int, int]]] = [[]]
    for x, share in zip(range(image.width - 1, -1, -1), chart.shares[::-1]):
        if share is None:
            runs.append([])
        else:
            runs[-1].append((x, bottom - round(share * (height - 2))))
    for points in filter(None, runs):
        draw.line([points[0], *points], 255)


def _draw_bar(image: Image.Image, bar: Bar, x: int, y: int, width: int
              ) -> None:
    """A solid bar on a dotted track, which lights few pixels."""
    draw = ImageDraw.Draw(image)
    draw.point([(at, y) for at in range(x, x + width, 2)], 255)
    if (length := round(width * bar.share)) > 0:
        draw.rectangle((x, y - 2, x + length - 1, y + 2), 255)


def _capital(face: Face) -> int:
    return -ink_of("H", face).top


def _baseline(line: Line, inks: list[Ink], face: Face, height: int) -> int:
    capital = _capital(face)
    baseline = (height + capital) // 2
    if face.size <= LARGEST and not line.style:
        baseline -= 1  # room for the tails of any text
    # Tall and deep letters stay within the line too, if they can.
    baseline = min([baseline, *(height - ink.bottom for ink in inks)])
    return max([baseline, capital, *(-ink.top for ink in inks)])


def _widths(line: Line, face: Face, width: int, label: int) -> list[int]:
    """Bars and gliding texts share what the others leave."""
    pairs = list(zip(line.pieces, _faces(line, face)))
    elastic = sum(not isinstance(piece, str) for piece in line.pieces)
    # Beside those a figure gets its full room, so that they hold still.
    widths = [0 for _ in pairs]
    for number, (piece, its) in enumerate(pairs):
        if isinstance(piece, str):
            widths[number] = (room(piece, its) if elastic
                              else _width(piece, its))
    spare = width - sum(widths) - _GAP * (len(widths) - 1)
    if line.has_label and spare - (label - widths[0]) >= elastic * _LEAST_BAR:
        # Bars start below each other.
        spare, widths[0] = spare - (label - widths[0]), label
    return [fixed if isinstance(piece, str) else max(spare // elastic, 1)
            for piece, fixed in zip(line.pieces, widths)]


def _draw(image: Image.Image, line: Line, face: Face, height: int,
          is_centred: bool, label: int) -> list[Window]:
    inks = {number: ink_of(piece if isinstance(piece, str) else piece.text,
                           its) for number, (piece, its)
            in enumerate(zip(line.pieces, _faces(line, face)))
            if not isinstance(piece, Bar)}
    baseline = _baseline(line, list(inks.values()), face, height)
    widths = _widths(line, face, image.width, label)
    gaps = len(widths) - 1
    spare = image.width - sum(widths) - _GAP * gaps
    windows = []
    for number, (piece, width) in enumerate(zip(line.pieces, widths)):
        x = sum(widths[:number]) + _GAP * number
        # The spare width goes evenly between the pieces.
        if gaps:
            x += spare * number // gaps
        elif line.right:
            x += spare
        elif is_centred:
            x += spare // 2
        if isinstance(piece, Bar):
            middle = baseline - 1 - _capital(face) // 2
            _draw_bar(image, piece, x, middle if gaps else 2, width)
            continue
        ink = inks[number]
        if isinstance(piece, Glide) and ink.right > width:
            backwards = is_right_to_left(piece.text)
            start = width - ink.right if backwards else 0
            windows.append(Window(piece.text, ink.moved(start, -ink.top),
                                  backwards, x, baseline + ink.top, width))
        elif is_centred:
            ink.stamp(image, x + (width - ink.right) // 2, baseline)
        elif number >= len(line.left) or (number and isinstance(piece, str)):
            ink.stamp(image, x + width - ink.right, baseline)
        else:
            ink.stamp(image, x, baseline)
    return windows


@lru_cache(maxsize=32)
def look(line: Line, face: Face, size: tuple[int, int], is_centred: bool,
         label: int) -> tuple[Ink, list[Window]]:
    """Return what stands still and what glides, seen from the line's corner.

    :param label: The width of the page's widest text before a bar.
    """
    # Deep letters may reach into the next line.
    image = Image.new("1", (size[0], size[1] + face.size))
    windows = _draw(image, line, face, size[1], is_centred, label)
    return Ink(image, 0, 0), windows
