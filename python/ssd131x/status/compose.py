# SPDX-License-Identifier: GPL-2.0-only
"""Filling a page's rows in with readings, which makes lines of them."""

from __future__ import annotations

from itertools import groupby

from ..config import MOST
from ..rows import Field, Part, Row
from . import layout
from .lines import Bar, Chart, Glide, Line, Piece
from .readings import NOT_MOUNTED, Meter

_MOST_LINES, _MOST_LETTERS = 2 * MOST, 10_000  # of one page


def _shares(field: Field, meter: Meter) -> tuple[float | None, ...]:
    """Return the history and then the present, from 0 to 1."""
    value = meter.read(field.reading)
    numbers = [value.number]
    if field.form == "chart" or not value.full:
        numbers[:0] = meter.history.get(field.reading, ())
    known = [number for number in numbers if number is not None] or [0]
    low, high = min(value.empty, *known), value.full or max(known)
    if field.form == "chart" and not ("%" in value.text
                                      or field.reading.amount):
        high = max(known)
    return tuple(None if number is None else min(max(
        (number - low) / (high - low or 1), 0), 1) for number in numbers)


def _piece(part: Part, meter: Meter, in_words: list[Field],
           may_glide: bool) -> Piece:
    if isinstance(part, str):
        return part
    value = meter.read(part.reading)
    if part.form == "glide" and may_glide and value.text:
        return Glide(value.text)
    if part.form not in ("bar", "chart"):
        return value.text
    if value.number is not None:
        return Bar(_shares(part, meter)[-1] or 0) if part.form == "bar" else ""
    if value.is_ambiguous:
        return "?"
    # Why there is no bar is said once.
    return "" if Field("text", part.reading) in in_words else value.text


def line(row: Row, meter: Meter, may_glide: bool = False) -> Line:
    fields = row.fields()
    sides = []
    for parts in row:
        pieces: list[Piece] = []
        for kind, group in groupby((_piece(part, meter, fields, may_glide)
                                    for part in parts), type):
            if kind is not str:
                pieces += group
            elif text := " ".join("".join(map(str, group)).split()):
                pieces.append(text)
        sides.append(tuple(pieces))
    return Line(sides[0], sides[1])


def chart(field: Field, meter: Meter) -> Line:
    return Line(chart=Chart(_shares(field, meter)[:-1]))


def _if_disk_is_gone(row: Row, meter: Meter) -> Row:
    """Words such as "of" and "left" make no sense then, but a label does."""
    fields = row.fields()
    if len({(name, path) for _, (name, path, _) in fields}) != 1 or (
            meter.read(fields[0].reading) != NOT_MOUNTED):
        return row
    if fields[0] in row.left:
        return Row([row.left[0], " ", NOT_MOUNTED.text], [])
    return Row(row.left, [row.right[0], " ", NOT_MOUNTED.text])


def _listed(row: Row, meter: Meter) -> list[Row]:
    """Return the row once for each line of its list, if it has one."""
    for field in row.fields():
        if field.form == "list":
            return [Row(*([text if part == field else part for part in side]
                          for side in row))
                    for text in meter.read(field.reading).lines]
    return [row]


def _lines(row: Row, meter: Meter, size: tuple[int, int]) -> list[Line]:
    """The rest of a chart's row stands above the chart."""
    row = _if_disk_is_gone(row, meter)
    lines = []
    for each in _listed(row, meter):
        filled = line(each, meter)
        if (any(field.form == "glide" for field in each.fields())
                and not layout.fits_well(filled, size)):
            filled = line(each, meter, may_glide=True)
        if filled.pieces:
            lines.append(filled._replace(is_listed=each is not row))
    return lines + [chart(field, meter) for field in row.fields()
                    if field.form == "chart"]


def page(rows: list[Row], meter: Meter, size: tuple[int, int]) -> list[Line]:
    """Commands can print more than could be laid out in good time."""
    lines: list[Line] = []
    letters = 0
    for row in rows:
        for each in _lines(row, meter, size):
            letters += sum(len(str(piece)) for piece in each.pieces)
            if len(lines) == _MOST_LINES or letters > _MOST_LETTERS:
                return [*lines, Line(("(too much to show)",))]
            lines.append(each)
    return lines or [Line(("",))]
