# SPDX-License-Identifier: GPL-2.0-only
"""Breaking lines that are too long, and tables that are too wide."""

import re
from typing import Callable, Iterator

from .terminal import cells

_CJK = "\u2e80-\u9fff\uff00-\uffef"


def _pieces(text: str, depth: int) -> list[str]:
    """Split into words, then after punctuation, and last into letters."""
    # Chinese and Japanese break anywhere, by a pattern that is slow to make.
    word = (" *[^ ]+" if text.isascii()
            else f" *(?:[{_CJK}][、。，！？]?|[^ {_CJK}]+)")
    return cells(text) if depth == 2 else re.findall(
        r"[^.:/,_-]*[.:/,_-]+|.+" if depth else word, text)


def wrap(line: str, fits: Callable[[str], bool],
         stays_whole: Callable[[str], bool], depth: int = 0) -> Iterator[str]:
    """Yield rows. One is too long only if it has what must stay whole."""
    row = ""
    for piece in _pieces(line, depth):
        if fits(row + piece):
            row += piece
            continue
        if row:
            yield row
        row = piece.lstrip(" ")
        if depth < 2 and not fits(row) and not stays_whole(row):
            *full, row = wrap(row, fits, stays_whole, depth + 1)
            yield from full
    yield row


def shorten(row: str, fits: Callable[[str], bool], mark: str = "…") -> str:
    """Return the row with a mark, less the words or letters that must go."""
    while row and not fits(row + mark):
        row = row.rpartition(" ")[0] or row[:-1]
    return row + mark


def _gutters(rows: list[list[str]]) -> list[int]:
    used = {x for row in rows for x, cell in enumerate(row) if cell != " "}
    return [x for x in range(max(used, default=0)) if x not in used]


def is_table(lines: list[str]) -> bool:
    """Whether lines have been padded, other than between sentences."""
    padded = [line for line in lines if re.search(r"[^ .!?]  ", line)]
    return len(lines) > 1 and len(padded) > len(lines) // 4


def has_columns(lines: list[str]) -> bool:
    rows = [cells(line) for line in lines if line]
    return len(rows) > 1 and (
        any("  " in " " + line for line in lines)
        or any(x < min(map(len, rows)) for x in _gutters(rows)))


def fold(lines: list[str], room: int) -> Iterator[str]:
    """Yield a table with its columns closed up, and the surplus ones below."""
    from textwrap import dedent
    rows = [cells(line) for line in lines]
    blank = {-1, *_gutters(rows)}
    rows = [[cell for x, cell in enumerate(row) if not {x - 1, x} <= blank]
            for row in rows]
    while any(rows):
        edge = max((x for x in _gutters(rows) if room // 3 < x <= room
                    < max(map(len, rows))), default=room)
        tails = []
        for row in rows:
            ends = [x for x, cell in enumerate([*row, " "]) if cell == " "]
            end = max((x for x in ends if x <= edge), default=ends[0])
            yield from "".join(row[:end]).rstrip().splitlines()
            tails.append(" " * end + "".join(row[end:]))
        rows = [cells(tail) for tail in dedent("\n".join(tails)).splitlines()]
