# SPDX-License-Identifier: GPL-2.0-only
"""Fonts, and lines of text that are crisp at one bit a pixel."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache
from itertools import chain, groupby
from typing import NamedTuple

from PIL import Image, ImageDraw, ImageFont

from ..errors import Error
from . import SMALLEST, coverage
from .terminal import cells

# DejaVu is hinted for screens without greys, and has many scripts.
REGULAR = "DejaVuSans.ttf"
BOLD = "DejaVuSans-Bold.ttf"
MONO = "DejaVuSansMono.ttf"
# At the smallest size it is a smudge. These are used there if installed:
# fonts-spleen has the first, and xfonts-base the second, with more letters.
_BITMAPS = ("/usr/share/fonts/X11/misc/spleen-5x8.pcf.gz",
            "/usr/share/fonts/X11/misc/5x8.pcf.gz")
_DIRECTIONS = {"L": "L", "R": "R", "AL": "R", "EN": "1", "AN": "1"}


class Ink(NamedTuple):
    """Lit pixels, and their corner as seen from the start of the baseline."""

    image: Image.Image
    left: int
    top: int

    @property
    def right(self) -> int:
        return self.left + int(self.image.width)

    @property
    def bottom(self) -> int:
        return self.top + int(self.image.height)

    def stamp(self, page: Image.Image, x: int, baseline: int) -> None:
        page.paste(255, (x + self.left, baseline + self.top), self.image)

    def moved(self, x: int, y: int = 0) -> Ink:
        return Ink(self.image, self.left + x, self.top + y)


def merge(inks: list[Ink]) -> Ink:
    """Return the union of some inks."""
    inks = [ink for ink in inks if ink.image.width]
    if not inks:
        return Ink(Image.new("1", (0, 0)), 0, 0)
    left, top = min(i.left for i in inks), min(i.top for i in inks)
    image = Image.new("1", (max(i.right for i in inks) - left,
                            max(i.bottom for i in inks) - top))
    for ink in inks:
        ink.stamp(image, -left, -top)
    return Ink(image, left, top)


class _File(NamedTuple):
    path: str
    number: int  # of the font within a collection
    sizes: tuple[int, ...]  # those of a bitmap font; none for outlines


@lru_cache(maxsize=None)
def _find(name: str, number: int = 0,
          tries: range = range(1, 129)) -> _File | None:
    """Pillow looks in the system's font folders too."""
    sizes = []
    for size in tries:
        try:
            name = str(ImageFont.truetype(name, size, number).path)
        except UnicodeEncodeError:
            raise Error(f"{name}: a font's path must be UTF-8") from None
        except OSError as problem:
            if "size" not in str(problem):
                break
        else:
            if size == 1:
                return _File(name, number, ())
            sizes.append(size)
    return _File(name, number, tuple(sizes)) if sizes else None


def _named(name: str | None) -> _File:
    name = REGULAR if name is None else name
    if file := _find(name):
        return file
    if name in (REGULAR, BOLD, MONO):
        raise Error(f"the font {name} is missing; install the package "
                    "fonts-dejavu-core")
    raise Error(f"{name}: no such font, or not a font file")


def sizes(name: str | None, largest: int) -> list[int]:
    """Return the sizes that a font can be used at, the smallest first."""
    held = _named(name).sizes
    found = [size for size in range(SMALLEST, largest + 1)
             if size in held or not held]
    if not found:
        raise Error(f"{name} has no size from {SMALLEST} to {largest} pixels")
    return found


# Each size maps the font's file anew, which takes a quarter of a megabyte.
@lru_cache(maxsize=8)
def _face(file: _File, size: int, shaped: bool) -> ImageFont.FreeTypeFont:
    # Pillow's shaper puts letters between pixels, so avoid it if possible.
    engine = None if shaped else ImageFont.Layout.BASIC
    return ImageFont.truetype(file.path, size, file.number,
                              layout_engine=engine)


@lru_cache(maxsize=1024)
def _render(file: _File, size: int, text: str,
            direction: str | None = None) -> tuple[Ink, int]:
    """Return the ink and the advance. Text with a direction is shaped."""
    held = min(file.sizes or [size], key=lambda other: abs(other - size))
    face = _face(file, held, bool(direction))
    mode = "1" if held == size else "RGBA"
    left, top, right, bottom = map(
        int, face.getbbox(text, mode, direction, anchor="ls"))
    image = Image.new("1" if held == size else "RGB",
                      (right - left, bottom - top))
    ImageDraw.Draw(image).text(
        (-left, -top), text, "white", face, "ls", direction=direction,
        embedded_color=held != size)
    scale = size / held
    if held != size and image.width and image.height:
        # Colour emoji are such bitmaps. Their darker parts become gaps.
        grey = image.convert("L").resize(
            (round(image.width * scale) or 1,
             round(image.height * scale) or 1), Image.Resampling.BOX)
        bright = grey.getextrema()[1] * 0.6
        image = grey.point(lambda level: 255 if level > bright else 0, "1")
    box = image.getbbox() or (0, 0, 0, 0)
    return (Ink(image.crop(box), round(left * scale) + box[0],
                round(top * scale) + box[1]),
            round(face.getlength(text, mode, direction) * scale))


@lru_cache(maxsize=4096)
def _source(main: _File, char: str, small: bool = False) -> _File | None:
    """Return the best font that has a character."""
    bitmaps = (_find(path, 0, range(SMALLEST, SMALLEST + 1))
               for path in _BITMAPS if small)
    for file in chain(filter(None, bitmaps), [main]):
        # A font shows what it lacks as it does a code that is no character.
        size = file.sizes[0] if file.sizes else 16
        if char == " " or (_render(file, size, char)
                           != _render(file, size, "\U0010ffff")):
            return file
    other = coverage.font_with(char)
    return _find(*other) if other else None


def _is_blank(char: str) -> bool:
    return char.isspace() or unicodedata.category(char) == "Cf"


def _directions(text: str) -> str:
    return "".join(_DIRECTIONS.get(unicodedata.bidirectional(char), " ")
                   for char in text)


def is_right_to_left(text: str) -> bool:
    """The first letter decides."""
    return _directions(text).lstrip(" 1").startswith("R")


def needs_shaping(text: str) -> bool:
    """Whether letters join, run from right to left, or carry marks."""
    return not text.isascii() and ("R" in _directions(text) or any(
        unicodedata.category(char).startswith("M") for char in text))


@lru_cache(maxsize=None)
def can_shape() -> bool:
    from PIL import features
    return bool(features.check("raqm"))


class Font:
    """A font at one size, filled up from all other installed fonts.

    :param name: None for the default, which is a bitmap font where small.
    :param spacing: "own" for the font's, "grid" for a terminal's cells, or
        "tight" for even gaps between letters, as pixel fonts have.
    """

    def __init__(self, name: str | None, size: int,
                 spacing: str = "own") -> None:
        self.size, self.spacing = size, spacing
        self._small = name is None and size == SMALLEST
        self._main = _named(MONO if name is None and spacing == "grid"
                            else name)

    @property
    def is_small_bitmap(self) -> bool:
        return _source(self._main, "W", self._small) != self._main

    def lacks(self, text: str) -> list[str]:
        """Return the characters that no installed font has."""
        return [char for char in dict.fromkeys(text)
                if not (_is_blank(char) or _source(self._main, char))]

    @property
    def cell(self) -> int:
        return self._glyph("W")[1]

    def _glyph(self, char: str) -> tuple[Ink, int]:
        file = _source(self._main, char, self._small)
        shown = char if file or not _is_blank(char) else " " * len(cells(char))
        return _render(file or self._main, self.size, shown)

    def _pieces(self, text: str) -> list[tuple[str, Ink, int]]:
        """Return letters or shaped runs from left to right, as _glyph does."""
        if not (needs_shaping(text) and can_shape()):
            return [(char, *self._glyph(char)) for char in text]
        backwards = is_right_to_left(text)
        against = "(L[^R]*[L1]|L)" if backwards else "(R[^L]*[R1]|R)"
        pieces: list[tuple[str, Ink, int]] = []
        for number, kinds in enumerate(re.split(against, _directions(text))):
            part, text = text[:len(kinds)], text[len(kinds):]
            rtl = backwards != bool(number % 2)
            new = []
            for file, group in groupby(cells(part), lambda cell: _source(
                    self._main, cell[:1] or " ") or self._main):
                run = "".join(group)
                if rtl or needs_shaping(run):
                    way = "rtl" if rtl else "ltr"
                    new.append((run, *_render(file, self.size, run, way)))
                else:
                    new += self._pieces(run)
            new = new[::-1] if rtl else new
            pieces = new + pieces if backwards else pieces + new
        return pieces

    def _inks(self, text: str) -> list[Ink]:
        inks: list[Ink] = []
        # Hinting can widen a small letter until it touches the next.
        crowded = self.size < 16 and self._glyph("i")[1] != self.cell
        pen, before = 0, " "
        for piece, ink, advance in self._pieces(text):
            x = pen
            if self.spacing == "grid":
                room = self.cell * len(cells(piece))
                x, advance = pen + (room - advance) // 2, room
            elif self.spacing == "tight":
                gap = 1 if self.size < 14 else 2
                # Where there is room, an address reads better with open dots.
                air = 1 if piece == "." and 9 < self.size < 14 else 0
                x = pen + air - ink.left
                advance = (ink.image.width or advance - 1) + gap + 2 * air
            elif inks and crowded and piece.isalnum():
                gap = 3 if before == " " else int(before.isalnum())
                x = pen = max(pen, inks[-1].right + gap - ink.left)
            if ink.image.width:
                inks.append(ink.moved(x))
            pen, before = pen + advance, piece
        return inks

    def width(self, text: str, indent: bool = False) -> int:
        """Measure a line's ink; with `indent`, from where the line starts."""
        inks = self._inks(text)
        lefts = [ink.left for ink in inks]
        if indent or not inks:
            lefts.append(0)
        return max((ink.right for ink in inks), default=0) - min(lefts)

    def line(self, text: str) -> Ink:
        return merge(self._inks(text))
