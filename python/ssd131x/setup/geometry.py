# SPDX-License-Identifier: GPL-2.0-only
"""Changing a description's shape. Axis 0 is the RAM's columns, 1 its rows."""

from __future__ import annotations

from ..description import Description
from .catalogue import chips, size_of

LENGTH = "width", "height"
RATIO = "multiplex-ratio"
# Faults, as the user's answers name them
UPSIDE_DOWN, ON_ITS_SIDE, MIRRORED, JUMBLED = "3", "4", "5", "6"
_PAGE_ROWS = 8
_LEAST_ROWS = 16


def scanned_axis(glass: Description) -> int:
    return 0 if glass.chip == "sh1107" else 1


def _start(glass: Description, axis: int) -> int:
    if axis == 0:
        return glass.get("col-offset")
    return _PAGE_ROWS * glass.get("page-offset")


def least_ratio(glass: Description) -> int:
    """Return how many lines the driver scans unless it is told."""
    axis = scanned_axis(glass)
    end = _start(glass, axis) + size_of(glass)[axis]
    return end if axis == 0 else max(end, _LEAST_ROWS)


def with_ratio(glass: Description, ratio: int) -> Description:
    return glass.but({RATIO: ratio if ratio > least_ratio(glass) else False})


def turned(glass: Description, degrees: int) -> Description:
    rotation = (glass.get("rotation") + degrees) % 360
    return glass.but({"rotation": rotation or False})


def mirrored(glass: Description) -> Description:
    changes: dict[str, int] = {
        "segment-no-remap": not glass.get("segment-no-remap")}
    if scanned_axis(glass) == 1:
        spare = chips()[glass.chip].size[0] - size_of(glass)[0]
        changes["col-offset"] = spare - glass.get("col-offset") or False
    return glass.but(changes)


def rewired(glass: Description) -> Description:
    """Return the next of the ways in which lines can hang on the pins."""
    was_sequential = bool(glass.get("com-seq"))
    is_swapped = bool(glass.get("com-lrremap")) != was_sequential
    return glass.but({"com-seq": not was_sequential,
                      "com-lrremap": is_swapped and glass.chip != "sh1106"})


def placed(glass: Description, axis: int, first: int, length: int
           ) -> Description:
    """`first` is the RAM's line at the glass's edge while all are driven."""
    if axis == scanned_axis(glass):
        if glass.get("com-invdir"):
            first += length
        offset = -first % chips()[glass.chip].size[axis]
        margin = "col-offset" if axis == 0 else "page-offset"
        return glass.but({LENGTH[axis]: length, "com-offset": offset or False,
                          RATIO: False, margin: False})
    if axis == 0:
        return glass.but({"width": length, "col-offset": first or False})
    # The driver can only begin at a page.
    lost = -first % _PAGE_ROWS
    return glass.but({"height": length - lost,
                      "page-offset": (first + lost) // _PAGE_ROWS or False})


def widened(glass: Description, axis: int) -> Description:
    """Return what drives all of that axis."""
    return placed(glass, axis, 0, chips()[glass.chip].size[axis])


def centred(glass: Description, size: tuple[int, int]) -> Description:
    """Most glass takes the middle SEG pins, and begins at the first COM."""
    margin = (chips()[glass.chip].size[0] - size[0]) // 2
    return placed(glass, 0, margin, size[0]).but(
        {"height": size[1], RATIO: False})


def corrected(glass: Description, fault: str) -> tuple[Description, str]:
    """Mend one of the four faults, and say what was done."""
    if fault == UPSIDE_DOWN:
        return turned(glass, 180), "turned the picture round"
    if fault == ON_ITS_SIDE:
        return turned(glass, 90), "given the picture a quarter turn"
    if fault == MIRRORED:
        return mirrored(glass), "mirrored the picture"
    return rewired(glass), "put the lines in another order"
