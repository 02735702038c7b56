# SPDX-License-Identifier: GPL-2.0-only
"""Finding where the glass lies in the chip's RAM, with numbered boxes."""

from __future__ import annotations

from ..description import Description
from . import cards, geometry
from .cards import BOX
from .catalogue import chips, size_of
from .geometry import JUMBLED, MIRRORED, ON_ITS_SIDE, UPSIDE_DOWN
from .interview import Interview
from .trial import Picture

_EDGES = "left", "top", "right", "bottom"


def _edge(glass: Description, axis: int, is_far: bool) -> str:
    """Return the viewer's name for the near or the far end of an axis."""
    quarters = axis - glass.get("rotation") // 90 + (2 if is_far else 0)
    return _EDGES[quarters % 4]


def _ask_box(interview: Interview, glass: Description, picture: Picture,
             question: str, numbers: list[int]) -> int:
    return int(interview.ask(
        glass.but({"rotation": False}), picture,
        f"{question} Give its number.", {"0": "No box has four sides."},
        "|".join(map(str, numbers))))


def _outermost(interview: Interview, glass: Description, axis: int,
               places: range, across: range) -> int | None:
    """Return the first of the places at which a whole box shows.

    They lead inwards from beyond an edge, and the last is taken to show.
    """
    edge = _edge(glass, axis, is_far=places.step < 0)
    question = ("Of the boxes whose four sides all show, which is nearest to "
                f"the {edge} edge of the glass?")
    while len(places) > 1:
        picture, marked = cards.ruler(size_of(glass), axis, places, across,
                                      glass.get("rotation"))
        number = _ask_box(interview, glass, lambda size: picture, question,
                          [*range(1, len(marked) + 1)]) or len(marked) + 1
        bounds = [-1, *marked, len(places) - 1]
        places = places[bounds[number - 1] + 1:bounds[number] + 1]
        question = (f"The boxes have moved, to decide among {len(places)} "
                    f"pixels. Which whole one is now nearest to the {edge} "
                    "edge?")
    return places[0] if places else None


def align(interview: Interview, glass: Description, axis: int) -> Description:
    """Find where glass of a known size begins along one axis."""
    length, full = size_of(glass)[axis], chips()[glass.chip].size[axis]
    # The scan goes round, so glass can begin anywhere in it.
    last = full - 1 if axis == geometry.scanned_axis(glass) else full - length
    first = _outermost(interview, geometry.widened(glass, axis), axis,
                       range(last + 1), range(size_of(glass)[1 - axis]))
    if first is None:
        return glass
    return geometry.placed(glass, axis, first, length)


def _make_legible(interview: Interview, whole: Description
                  ) -> Description | None:
    choices = {"1": "They are upright, and can be read.",
               UPSIDE_DOWN: "They are upside down.",
               ON_ITS_SIDE: "They lie on their sides.",
               MIRRORED: "They are mirrored."}
    if whole.chip != "sh1107":
        choices[JUMBLED] = "Lines are out of order, or every other is missing."
    question = ("Setup now fills all that the chip can drive with numbered "
                "boxes, to find the edges. How do the numbers look?")
    while True:
        answer = interview.ask(whole.but({"rotation": False}), cards.grid(
            whole.get("rotation")), question, choices)
        if answer in "01":
            return whole if answer == "1" else None
        whole, deed = geometry.corrected(whole, answer)
        question = f"Setup has {deed}. How do the numbers look now?"


def _ask_corner(interview: Interview, whole: Description, is_far: bool
                ) -> tuple[int, int] | None:
    """Return the column and the row of the grid's box in that corner."""
    boxes = cards.grid_boxes(size_of(whole))
    edges = sorted((_edge(whole, axis, is_far) for axis in (0, 1)),
                   key=lambda edge: edge in ("left", "right"))
    return boxes.get(_ask_box(
        interview, whole, cards.grid(whole.get("rotation")),
        "Of the boxes whose four sides all show, which is nearest to the "
        f"{' '.join(edges)} corner?", [*boxes]))


def measure(interview: Interview, glass: Description) -> Description | None:
    """Find all four edges of glass whose size is not known."""
    whole = _make_legible(
        interview, geometry.widened(geometry.widened(glass, 0), 1))
    if not (whole and (near := _ask_corner(interview, whole, False))
            and (far := _ask_corner(interview, whole, True))):
        return None
    size, glass = size_of(whole), whole
    # Each edge lies between a box of the grid that shows, and the next.
    outer, inner = [], []
    for axis, full in enumerate(size):
        grid = cards.grid_places(full)
        if axis == geometry.scanned_axis(whole):
            grid = [grid[-1] - full, *grid, full]
        elif near[axis] <= far[axis]:
            grid = [-1, *grid, grid[-1] + 1]
        else:
            return None
        outer.append((grid[near[axis]], grid[far[axis] + 2]))
        inner.append((grid[near[axis] + 1], grid[far[axis] + 1]))

    for axis, full in enumerate(size):
        start, end = inner[1 - axis]
        across = range(start, start + (end - start) % size[1 - axis] + BOX + 1)
        first = _outermost(interview, whole, axis, range(
            outer[axis][0] + 1, inner[axis][0] + 1), across)
        last = _outermost(interview, whole, axis, range(
            outer[axis][1] - 1, inner[axis][1] - 1, -1), across)
        if first is None or last is None:
            return None
        length = min((last - first) % full + BOX, full)
        glass = geometry.placed(glass, axis, first, length)
    return glass
