# SPDX-License-Identifier: GPL-2.0-only
"""Finding the grid of art that is made of blocks, and of QR codes."""

from __future__ import annotations

from PIL import Image, ImageChops, ImageOps

from ..errors import Error
from .greys import Frame

# The first seven modules of a QR code's first rows; 1 is ink.
_FINDER = bytes((0xfe, 0x82, 0xba, 0xba, 0xba, 0x82, 0xfe))
_QUIET_ZONE = 4  # modules


def threshold(grey: Image.Image, level: int) -> Image.Image:
    return grey.point([0] * level + [255] * (256 - level), "1")


def edges(frame: Frame, level: int) -> tuple[set[int], set[int]]:
    """Return the columns and the rows that differ from the one before."""
    xs: set[int] = set()
    ys: set[int] = set()
    for top, grey in frame.strips(overlap=1):
        bits = threshold(grey, level)
        across, down = (
            ImageChops.logical_xor(bits, ImageChops.offset(bits, *step))
            .getprojection() for step in ((1, 0), (0, 1)))
        xs.update(x for x, on in enumerate(across[0]) if on and x)
        ys.update(top + y for y, on in enumerate(down[1]) if on and y)
    return xs, ys


def qr_modules(frame: Frame, level: int) -> tuple[Image.Image, bool] | None:
    """Return a code at a pixel a module, and whether it had a margin."""
    xs, ys = edges(frame, level)
    if len(xs) < 12 or len(ys) < 12:
        return None
    for box in ((min(xs), min(ys), max(xs), max(ys)),
                (0, 0, frame.width, frame.height)):
        width, height = box[2] - box[0], box[3] - box[1]
        for count in range(21, min(width, height, 177) + 1, 4):
            code = threshold(frame.sample((count, count), box), level)
            ink = code if code.getpixel((0, 0)) else ImageOps.invert(code)
            # The seventh row and column alternate from corner to corner.
            timing = b"\xff" * 7 + b"\0\xff" * (count // 2 - 7) + b"\0" \
                + b"\xff" * 7
            if ink.crop((0, 0, 7, 7)).tobytes() == _FINDER and all(
                    ink.crop(line).convert("L").tobytes() == timing
                    for line in ((0, 6, count, 7), (6, 0, 7, count))):
                return code, box[0] > 0
    return None


def enlarged(art: Image.Image, times: int) -> Image.Image:
    return art.resize((art.width * times, art.height * times),
                      Image.Resampling.NEAREST)


def qr_code(modules: Image.Image, size: tuple[int, int]) -> Image.Image:
    """Return a code as large as leaves it a margin, which may overhang."""
    count = modules.width
    if count > min(size):
        raise Error(f"the QR code has {count}x{count} modules, and the panel "
                    f"has room for {min(size)}x{min(size)}; encode less text")
    paper = 0 if modules.getpixel((0, 0)) else 255
    return enlarged(ImageOps.expand(modules, _QUIET_ZONE, paper),
                    min(size) // (count + 2) or 1)
