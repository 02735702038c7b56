# SPDX-License-Identifier: GPL-2.0-only
"""The pictures that the questions are about. They need no font."""

from __future__ import annotations

import math

from PIL import Image, ImageDraw

from ..description import Description
from .catalogue import chips, size_of

# Three by five pixels: an octal digit for each row.
_GLYPHS = dict(zip("0123456789x", "75557 26227 71747 71717 55711 74717 74757 "
                   "71111 75757 75717 05250".split()))
# The left end and the row of each dash. Glass of each shape shows a number of
# them that no other shows: see dashes_on().
_DASHES = ((40, 2), (114, 3), (74, 18), (40, 26), (74, 26), (3, 35), (40, 36),
           (74, 44), (74, 60))
_DASH = 12
_BOX = 12  # with the gap to the next


def _label(text: str, scale: int = 1) -> Image.Image:
    label = Image.new("1", (4 * len(text) - 1, 5))
    for place, character in enumerate(text):
        for y, row in enumerate(_GLYPHS[character]):
            for x in range(3):
                label.putpixel((4 * place + x, y), 255 * (int(row) << x & 4))
    return label.resize((scale * label.width, scale * 5),
                        Image.Resampling.NEAREST)


def card(size: tuple[int, int]) -> Image.Image:
    """A border, a solid top left corner, and the size in figures."""
    width, height = size
    text = f"{width}x{height}"
    picture = Image.new("1", size)
    label = _label(text, max(1, min((width - 16) // (4 * len(text)),
                                    (height - 6) // 5)))
    picture.paste(label, ((width - label.width) // 2,
                          (height - label.height) // 2))
    draw = ImageDraw.Draw(picture)
    draw.rectangle((0, 0, width - 1, height - 1), outline=255)
    draw.polygon((0, 0, 6, 0, 0, 6), fill=255)
    return picture


def dashes(size: tuple[int, int]) -> Image.Image:
    """Their count is the same upside down, in a mirror and with rows lost."""
    picture = Image.new("1", size)
    for x, y in _DASHES:
        picture.paste(255, (x, y, x + _DASH, y + 1))
    return picture


def dashes_on(glass: Description) -> int:
    """Count those that it shows while it is driven as the common module."""
    (width, height), left = size_of(glass), glass.get("col-offset")
    offset, rows = glass.get("com-offset"), set()
    for y in range(height):
        pin = (y + offset if glass.get("com-invdir") else y - offset) \
            % chips()[glass.chip].size[1]
        # The common module takes its lines from two banks of pins in turn.
        rows.add(63 - (pin % 32 * 2 + pin // 32 if glass.get("com-seq")
                       else pin))
    return sum(y in rows and left - _DASH < x < left + width
               for x, y in _DASHES)


def ruler(size: tuple[int, int], axis: int, places: range, rotation: int
          ) -> tuple[Image.Image, list[int]]:
    """Mark some of the places along an axis, each by a box that begins there.

    Also return those places; box 1 is at the first. Each box is turned as the
    driver would turn it. The axis is a ring, as a chip's rows are.
    """
    lanes, length = max(1, size[1 - axis] // _BOX), size[axis]
    if len(places) > _BOX:
        wanted = places[::-math.ceil(_BOX / lanes)]
    else:
        step = math.ceil(len(places) / (lanes + 1))
        wanted = places[-1 - step::-step]
    lane_of: dict[int, int] = {}
    for index, place in enumerate(wanted):
        if all(_BOX <= (other - place) % length <= length - _BOX
               for other, lane in lane_of.items() if lane == index % lanes):
            lane_of[place] = index % lanes
    picture = Image.new("1", size)
    for number, place in enumerate(sorted(lane_of), 1):
        box, label = Image.new("1", (_BOX - 1, _BOX - 1)), _label(str(number))
        box.paste(label, ((box.width - label.width) // 2, 3))
        ImageDraw.Draw(box).rectangle((0, 0, _BOX - 2, _BOX - 2), outline=255)
        for along in place, place - length:
            across = _BOX * lane_of[place]
            picture.paste(box.rotate(-rotation),
                          (across, along) if axis else (along, across))
    return picture, sorted(lane_of)
