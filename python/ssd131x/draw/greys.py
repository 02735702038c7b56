# SPDX-License-Identifier: GPL-2.0-only
"""A decoded frame in 256 greys, a strip at a time so as to need no copy."""

from __future__ import annotations

from functools import cached_property
from typing import Iterator, cast

from PIL import Image, ImageChops

_STRIP_PIXELS = 1 << 18


class Frame:
    """What is transparent is dark.

    :param depth: A PNG file's bits for each sample. Pillow scales the pixels
        to 8 bits, but not the colour that stands for transparency.
    :param negative: Whether to light the dark parts of what is opaque.
    """

    def __init__(self, image: Image.Image, depth: int, negative: bool) -> None:
        self._image, self.negative = image, negative
        self.size = self.width, self.height = image.size
        self._key = key = image.info.get("transparency")
        if key is not None and image.mode in ("1", "L") and depth < 8:
            self._key = key % 2**depth * 255 // (2**depth - 1)
        elif key is not None and image.mode == "RGB" and depth == 16:
            self._key = tuple(sample >> 8 for sample in key)
        self._opaque = key is None and image.mode not in (
            "RGBA", "LA", "PA", "P")

    def _crops(self, overlap: int = 0) -> Iterator[tuple[int, Image.Image]]:
        rows = _STRIP_PIXELS // self.width or 1
        for top in range(0, self.height, rows):
            yield top, self._image.crop(
                (0, top, self.width, min(top + rows + overlap, self.height)))

    @cached_property
    def _peak(self) -> float:
        return max(cast(float, crop.convert("F").getextrema()[1])
                   for _, crop in self._crops()) or 1

    def _split(self, part: Image.Image) -> tuple[Image.Image, Image.Image]:
        """Return the greys and the opacity."""
        alpha = Image.new("L", part.size, 255)
        if part.mode[0] in "IF":
            if self._key is not None:
                table = [255] * 65536
                table[self._key] = 0
                alpha = part.convert("I").point(table, "L")
            # Pillow would clip deeper greys to 8 bits, not scale them.
            scale = 255 / self._peak
            part = part.convert("F").point(lambda level: level * scale + 0.5)
        elif part.mode == "LAB":
            part = part.getchannel("L")
        elif not self._opaque:
            part = part.convert("L") if part.mode == "1" else part
            if self._key is not None:
                part.info["transparency"] = self._key
            part, alpha = part.convert("RGBA").convert("LA").split()
        return part.convert("L"), alpha

    def _grey(self, part: Image.Image) -> Image.Image:
        grey, alpha = self._split(part)
        if self.negative:
            grey = ImageChops.invert(grey)
        return grey if self._opaque else ImageChops.multiply(grey, alpha)

    def strips(self, overlap: int = 0) -> Iterator[tuple[int, Image.Image]]:
        """Yield each strip's top row, and the strip."""
        return ((top, self._grey(crop)) for top, crop in self._crops(overlap))

    def sample(self, size: tuple[int, int],
               box: tuple[int, int, int, int] | None = None) -> Image.Image:
        """Return the middle pixel of each cell of a grid."""
        return self._grey(
            self._image.resize(size, Image.Resampling.NEAREST, box))

    def is_dark_icon(self) -> bool:
        """Whether it is mostly dark, and stands on a transparent ground."""
        if self._opaque:
            return False
        seen = light = 0
        for _, crop in self._crops():
            grey, alpha = self._split(crop)
            counts = grey.histogram(alpha.point([0] * 64 + [255] * 192))
            seen, light = seen + sum(counts), light + sum(counts[96:])
        pixels = self.width * self.height
        # A night photograph with rounded corners is no icon.
        return (seen < pixels and not light
                or 8 * seen < 7 * pixels and 4 * light < seen)
