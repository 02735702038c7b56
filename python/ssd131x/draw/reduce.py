# SPDX-License-Identifier: GPL-2.0-only
"""Reducing grey frames to a panel's size, and to one bit a pixel."""

from __future__ import annotations

from math import gcd
from operator import add
from typing import Callable, Iterator

from PIL import Image, ImageChops, ImageFilter, ImageOps

from . import blocks
from .blocks import threshold
from .greys import Frame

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


class Reducer:
    """Treats all frames of an animation alike, so that none stands out.

    It keeps no frame, and calls `frames` for each pass over them.
    """

    def __init__(self, frames: Callable[[], Iterator[Frame]],
                 size: tuple[int, int], tell: Callable[[str], None]) -> None:
        self._frames, self._size, self._tell = frames, size, tell
        self._original = _Histogram()
        self._shrunk = _Histogram()
        self._count, self._too_large = 0, False
        for frame in frames():
            self._small = self._shrink(frame, self._original)
            self._shrunk.add(self._small)
            self._count += 1
            self._too_large |= self._small.size != frame.size

    def _fit(self, width: int, height: int) -> tuple[int, int]:
        scale = min(self._size[0] / width, self._size[1] / height)
        return max(1, round(width * scale)), max(1, round(height * scale))

    def _shrink(self, frame: Frame,
                histogram: _Histogram | None = None) -> Image.Image:
        width, height = map(min, zip(self._fit(*frame.size), frame.size))
        narrow = Image.new("L", (width, frame.height))
        # Averaging adds no halo.
        for top, strip in frame.strips():
            if histogram:
                histogram.add(strip)
            narrow.paste(strip.resize((width, strip.height),
                                      Image.Resampling.BOX), (0, top))
        return narrow.resize((width, height), Image.Resampling.BOX)

    def _greys(self, enlarged: bool) -> Iterator[Image.Image]:
        for grey in ([self._small] if self._count == 1
                     else map(self._shrink, self._frames())):
            yield grey.resize(self._fit(*grey.size) if enlarged else grey.size,
                              Image.Resampling.BICUBIC)

    def _is_drawing(self) -> bool:
        """Whether the greys are mere edges, which dithering would fray."""
        dark, between, light = self._original.tones()
        # A large picture that was dithered already turns grey as it shrinks.
        shrunk = self._shrunk.tones()
        return (self._original.has_background() and between < min(dark, light)
                and 2 * shrunk[1] < sum(shrunk))

    def _dithered(self) -> Iterator[Image.Image]:
        # Stray dots in shadows and highlights look like dirt, so the ends of
        # the range are cut off. Sharpening keeps detail from drowning in dots.
        low, high = self._shrunk.range()
        margin = (high - low) // 12
        curve = [
            min(max((level - low - margin) * 255
                    // (high - low - 2 * margin), 0), 255)
            for level in range(256)]
        sharpen = ImageFilter.UnsharpMask(radius=2, percent=120, threshold=0)
        greys = (grey.filter(sharpen).point(curve)
                 for grey in self._greys(True))
        if self._count == 1:
            return (grey.convert("1") for grey in greys)
        # Diffused dots would move all over the picture with every frame,
        # which flickers and fills the bus. A fixed pattern keeps still.
        width, height = self._size
        pattern = Image.frombytes("L", self._size, bytes(
            _BAYER[y % 4 * 4 + x % 4]
            for y in range(height) for x in range(width)))
        return (threshold(ImageChops.subtract(grey, pattern), 1)
                for grey in greys)

    def _qr_code(self) -> Image.Image | None:
        dark, between, light = self._original.tones()
        if self._count > 1 or between >= min(dark, light):
            return None
        frame, = self._frames()
        found = blocks.qr_modules(frame, sum(self._original.range()) // 2)
        if not found:
            return None
        modules, has_margin = found
        if frame.negative:
            # Not every scanner reads lit modules on a dark ground.
            modules = ImageOps.invert(modules)
        elif has_margin and not self._too_large and not between:
            return None  # it is right as it is
        return blocks.qr_code(modules, self._size)

    def _blocks(self, level: int) -> Iterator[Image.Image] | None:
        side = width = height = 0
        for frame in self._frames():
            xs, ys = blocks.edges(frame, level)
            side = gcd(side, *xs, *ys, *frame.size)
            width, height = max(width, frame.width), max(height, frame.height)
            if side == 1:
                return None
        across, down = width // side, height // side
        times = min(self._size[0] // across, self._size[1] // down)
        if not times:
            self._tell(f"its {across}x{down} blocks do not fit the panel, so "
                       "some are lost")
            return None
        return (blocks.enlarged(threshold(frame.sample(
            (frame.width // side, frame.height // side)), level), times)
            for frame in self._frames())

    def one_bit(self) -> Iterator[Image.Image]:
        """Yield the frames. Only a QR code's margin may overhang the panel."""
        if code := self._qr_code():
            return iter([code])
        levels = self._original.levels()
        if self._too_large and len(levels) == 2:
            if exact := self._blocks(levels[1]):
                return exact
        levels = self._shrunk.levels()
        if len(levels) == 2 or levels in ([0], [255]):
            return (threshold(grey, levels[-1] or 1)
                    for grey in self._greys(False))
        if not self._is_drawing():
            return self._dithered()
        # Lean towards the ink, whose thin lines fade as they shrink.
        low, high = self._shrunk.range()
        dark, _, light = self._original.tones()
        level = low + (high - low) * (2 if light < dark else 3) // 5
        return (threshold(grey, level) for grey in self._greys(True))
