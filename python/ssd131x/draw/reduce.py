# SPDX-License-Identifier: GPL-2.0-only
"""Reducing grey frames to a panel's size, and to one bit a pixel."""

from __future__ import annotations

from operator import add

from PIL import Image, ImageChops, ImageFilter

_BAYER = bytes(16 * level + 8 for level in (
    0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5))
# Less than this between the darkest and the lightest grey is only noise.
_LEAST_CONTRAST = 24


class _Histogram:
    """How many pixels have each grey."""

    def __init__(self) -> None:
        self._counts = [0] * 256

    def add(self, grey: Image.Image) -> None:
        self._counts = list(map(add, self._counts, grey.histogram()))

    def levels(self) -> list[int]:
        return [level for level, count in enumerate(self._counts) if count]

    def range(self) -> tuple[int, int]:
        low, high = self.levels()[0], self.levels()[-1]
        return (low, high) if high - low >= _LEAST_CONTRAST else (0, 255)

    def has_background(self) -> bool:
        return 3 * max(self._counts) >= sum(self._counts)

    def tones(self) -> tuple[int, int, int]:
        """Return how many pixels are dark, in between, and light."""
        low, high = self.range()
        dark, light = low + (high - low) // 4, high - (high - low) // 4
        return (sum(self._counts[:dark]), sum(self._counts[dark:light]),
                sum(self._counts[light:]))


def _threshold(grey: Image.Image, level: int) -> Image.Image:
    return grey.point([0] * level + [255] * (256 - level), "1")


class Reducer:
    """Treats all frames of an animation alike, so that none stands out."""

    def __init__(self, size: tuple[int, int]) -> None:
        self._size = size
        self._greys: list[Image.Image] = []
        self._original = _Histogram()
        self._shrunk = _Histogram()

    def _fitted(self, grey: Image.Image) -> Image.Image:
        scale = min(self._size[0] / grey.width, self._size[1] / grey.height)
        size = (max(1, round(grey.width * scale)),
                max(1, round(grey.height * scale)))
        # Averaging adds no halo, so art that was enlarged comes back exactly.
        return grey.resize(size, Image.Resampling.BOX if scale < 1
                           else Image.Resampling.BICUBIC)

    def add(self, grey: Image.Image) -> None:
        """Take the next frame. Only a small copy is kept."""
        self._original.add(grey)
        if grey.width > self._size[0] or grey.height > self._size[1]:
            grey = self._fitted(grey)
        self._shrunk.add(grey)
        self._greys.append(grey)

    def _is_drawing(self) -> bool:
        """Whether the greys are mere edges, which dithering would fray."""
        dark, between, light = self._original.tones()
        # A large picture that was dithered already turns grey as it shrinks.
        shrunk = self._shrunk.tones()
        return (self._original.has_background() and between < min(dark, light)
                and 2 * shrunk[1] < sum(shrunk))

    def _dithered(self, greys: list[Image.Image]) -> list[Image.Image]:
        # Stray dots in shadows and highlights look like dirt, so the ends of
        # the range are cut off. Sharpening keeps detail from drowning in dots.
        low, high = self._shrunk.range()
        margin = (high - low) // 12
        curve = [
            min(max((level - low - margin) * 255
                    // (high - low - 2 * margin), 0), 255)
            for level in range(256)]
        sharpen = ImageFilter.UnsharpMask(radius=2, percent=120, threshold=0)
        greys = [grey.filter(sharpen).point(curve) for grey in greys]
        if len(greys) == 1:
            return [greys[0].convert("1")]
        # Diffused dots would move all over the picture with every frame,
        # which flickers and fills the bus. A fixed pattern keeps still.
        width, height = self._size
        pattern = Image.frombytes("L", self._size, bytes(
            _BAYER[y % 4 * 4 + x % 4]
            for y in range(height) for x in range(width)))
        return [_threshold(ImageChops.subtract(grey, pattern), 1)
                for grey in greys]

    def _one_bit(self) -> list[Image.Image]:
        levels = self._shrunk.levels()
        if len(levels) == 2 or levels in ([0], [255]):
            return [_threshold(grey, levels[-1] or 1) for grey in self._greys]
        greys = [self._fitted(grey) for grey in self._greys]
        if not self._is_drawing():
            return self._dithered(greys)
        # Lean towards the ink, whose thin lines fade as they shrink.
        low, high = self._shrunk.range()
        dark, _, light = self._original.tones()
        level = low + (high - low) * (2 if light < dark else 3) // 5
        return [_threshold(grey, level) for grey in greys]

    def frames(self) -> list[Image.Image]:
        """Return the frames, each centred on a page of the panel's size."""
        pages = []
        for frame in self._one_bit():
            pages.append(Image.new("1", self._size))
            pages[-1].paste(frame, ((self._size[0] - frame.width) // 2,
                                    (self._size[1] - frame.height) // 2))
        return pages
