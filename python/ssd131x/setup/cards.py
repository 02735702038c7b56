# SPDX-License-Identifier: GPL-2.0-only
"""The pictures that the questions are about. They need no font."""

from __future__ import annotations

import math
from typing import Callable

from PIL import Image, ImageDraw

from ..description import Description
from .catalogue import chips, shared, size_of
from .talk import call

# Three by five pixels: an octal digit for each row.
_GLYPHS = dict(zip("0123456789x", "75557 26227 71747 71717 55711 74717 74757 "
                   "71111 75757 75717 05250".split()))
# The left end and the row of each dash. Glass of each shape shows a number of
# them that no other shows: see dashes_on().
_DASHES = ((40, 2), (114, 3), (74, 18), (40, 26), (74, 26), (3, 35), (40, 36),
           (74, 44), (74, 60))
_DASH = 12
BOX = 11
_PITCH = BOX + 1
_GRID_BOXES = 9  # along an axis, so that a box's number has two digits


def _label(text: str) -> Image.Image:
    label = Image.new("1", (4 * len(text) - 1, 5))
    for place, character in enumerate(text):
        for y, row in enumerate(_GLYPHS[character]):
            for x in range(3):
                if int(row) << x & 4:
                    label.putpixel((4 * place + x, y), 255)
    return label


def card(size: tuple[int, int]) -> Image.Image:
    """The doctor's: a border, a solid top left corner, and the size."""
    width, height = size
    escapes = call("awk", "-v", f"width={width}", "-v", f"height={height}",
                   "-v", "depth=8", "-v", f"stride={width}",
                   "-f", shared("testcard.awk")).stdout
    pixels = bytes(int(octal, 8) for octal in escapes.split("\\")[1:])
    return Image.frombytes("L", size, pixels).convert("1")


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


def _put_box(picture: Image.Image, x: int, y: int, number: int, rotation: int
             ) -> None:
    """Turn it as the driver would. It wraps round, as a chip's scan does."""
    box, label = Image.new("1", (BOX, BOX)), _label(str(number))
    box.paste(label, ((BOX - label.width) // 2, 3))
    ImageDraw.Draw(box).rectangle((0, 0, BOX - 1, BOX - 1), outline=255)
    for left in x % picture.width, x % picture.width - picture.width:
        for top in y % picture.height, y % picture.height - picture.height:
            picture.paste(box.rotate(-rotation), (left, top))


def grid_places(length: int) -> list[int]:
    """Return where the grid's boxes begin. They reach both ends."""
    gaps = min(_GRID_BOXES, length // _PITCH) - 1
    return [step * (length - BOX) // gaps for step in range(gaps + 1)]


def grid_boxes(size: tuple[int, int]) -> dict[int, tuple[int, int]]:
    """Return the column and the row of each box, by its number."""
    columns, rows = (len(grid_places(length)) for length in size)
    return {10 * (row + 1) + column + 1: (column, row)
            for row in range(rows) for column in range(columns)}


def grid(rotation: int) -> Callable[[tuple[int, int]], Image.Image]:
    def draw(size: tuple[int, int]) -> Image.Image:
        picture = Image.new("1", size)
        lefts, tops = map(grid_places, size)
        for number, (column, row) in grid_boxes(size).items():
            _put_box(picture, lefts[column], tops[row], number, rotation)
        return picture
    return draw


def ruler(size: tuple[int, int], axis: int, places: range, across: range,
          rotation: int) -> tuple[Image.Image, list[int]]:
    """Mark some of the places along an axis, each by a box that begins there.

    Also return their indices in `places`; box 1 is at the first. The boxes
    stand in lanes, which lie within `across` on the other axis.
    """
    lanes, indices = max(1, len(across) // _PITCH), range(len(places))
    if len(places) > _PITCH:
        wanted = indices[::-math.ceil(_PITCH / lanes)]
    else:
        step = math.ceil(len(places) / (lanes + 1))
        wanted = indices[-1 - step::-step]
    lane_of: dict[int, int] = {}
    for turn, index in enumerate(wanted):
        if all(_PITCH <= other - index <= size[axis] - _PITCH
               for other, lane in lane_of.items() if lane == turn % lanes):
            lane_of[index] = turn % lanes
    picture = Image.new("1", size)
    for number, index in enumerate(sorted(lane_of), 1):
        along, beside = places[index], across[_PITCH * lane_of[index]]
        x, y = (beside, along) if axis else (along, beside)
        _put_box(picture, x, y, number, rotation)
    return picture, sorted(lane_of)
