# SPDX-License-Identifier: GPL-2.0-only
"""Fonts, and lines of text that are crisp at one bit a pixel."""

from __future__ import annotations

import unicodedata
from functools import lru_cache
from typing import NamedTuple

from PIL import Image, ImageDraw, ImageFont

from ..errors import Error

# DejaVu is hinted for screens without greys, and has many scripts.
REGULAR = "DejaVuSans.ttf"
BOLD = "DejaVuSans-Bold.ttf"

# The type stubs in Debian 12 are older than its Pillow, and lack this name.
_UNSHAPED = getattr(ImageFont, "Layout").BASIC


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


@lru_cache(maxsize=None)
def _find(name: str) -> str:
    """Return a font's path. Pillow looks in the system's font folders too."""
    # A bitmap font opens only at the sizes that it holds.
    for size in range(1, 129):
        try:
            return str(ImageFont.truetype(name, size).path)
        except UnicodeEncodeError:
            raise Error(f"{name}: a font's path must be UTF-8") from None
        except OSError as problem:
            if "size" not in str(problem):
                break
    if name in (REGULAR, BOLD):
        raise Error(f"the font {name} is missing; install the package "
                    "fonts-dejavu-core")
    raise Error(f"{name}: no such font, or not a font file")


def needs_shaping(text: str) -> bool:
    """Whether letters join, run from right to left, or carry marks."""
    return any(unicodedata.bidirectional(c) in ("R", "AL")
               or unicodedata.category(c).startswith("M") for c in text)


class Font:
    """A font at one size. Raises OSError if it lacks that size."""

    def __init__(self, name: str, size: int, shaped: bool = False) -> None:
        self.size = size
        self._shaped = shaped
        self._glyphs: dict[str, tuple[Ink, int]] = {}
        # Pillow's shaper puts letters between pixels, so avoid it if possible.
        self._face = ImageFont.truetype(
            _find(name), size, layout_engine=None if shaped else _UNSHAPED)

    def _render(self, text: str) -> Ink:
        left, top, right, bottom = map(
            int, self._face.getbbox(text, mode="1", anchor="ls"))
        image = Image.new("1", (right - left, bottom - top))
        ImageDraw.Draw(image).text((-left, -top), text, 255, self._face, "ls")
        box = image.getbbox() or (0, 0, 0, 0)
        return Ink(image.crop(box), left + box[0], top + box[1])

    def _glyph(self, char: str) -> tuple[Ink, int]:
        if char not in self._glyphs:
            advance = round(self._face.getlength(char, mode="1"))
            self._glyphs[char] = self._render(char), advance
        return self._glyphs[char]

    def has(self, char: str) -> bool:
        """Whether a character looks different from one that no font has."""
        return bool(self._glyph(char) != self._glyph("\U0010ffff"))

    def line(self, text: str) -> Ink:
        """Set a line with the font's own spacing."""
        if self._shaped:
            return self._render(text)
        monospaced = self._glyph("i")[1] == self._glyph("W")[1]
        inks: list[Ink] = []
        pen = 0
        for before, char in zip(" " + text, text):
            ink, advance = self._glyph(char)
            # Hinting can widen a small letter until it touches the next.
            if inks and self.size < 16 and not monospaced and char.isalnum():
                gap = 3 if before == " " else int(before.isalnum())
                pen = max(pen, inks[-1].right + gap - ink.left)
            if ink.image.width:
                inks.append(ink.moved(pen))
            pen += advance
        return merge(inks)

    def tight_line(self, text: str) -> Ink:
        """Set a line with even gaps between letters, as pixel fonts do."""
        gap = 1 if self.size < 14 else 2
        inks = []
        pen = 0
        for char in text:
            ink, advance = self._glyph(char)
            # Where there is room, an address reads better with open dots.
            air = char == "." and 9 < self.size < 14
            inks.append(ink.moved(pen + air - ink.left))
            pen += (ink.image.width or advance - 1) + gap + 2 * air
        return merge(inks)
