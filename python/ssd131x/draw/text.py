# SPDX-License-Identifier: GPL-2.0-only
"""Laying text out as large as fits."""

from __future__ import annotations

import re
import unicodedata
from itertools import groupby, islice
from typing import Iterable, Iterator

from PIL import Image, features

from ..errors import Error, warn
from . import LONGEST, SMALLEST
from .fonts import REGULAR, Font, Ink, merge, needs_shaping

_TERMINAL_CODE = re.compile(r"\x1b(\[[0-?]*[ -/]*[@-~]|\(.)")
_CONTROL = re.compile("[\0-\x08\x0e-\x1f\x7f-\x9f\ufe0e\ufe0f\ufeff]")
# The pieces that a line is never broken within, from the best to the worst.
# Chinese and Japanese have no spaces, and break after any character.
_CJK = "\u2e80-\u9fff\uff00-\uffef"
_LINES = re.compile(".+")
_WORDS = re.compile(f" *(?:[{_CJK}][、。，！？]?|[^ {_CJK}]+)")
_LETTERS = re.compile(" *[^ ]")


def _has_no_width(char: str) -> bool:
    return unicodedata.category(char) in ("Mn", "Me", "Cf")


def _clean(text: str) -> list[str]:
    """Return the lines, without what only a terminal would understand."""
    text = _CONTROL.sub("", _TERMINAL_CODE.sub("", text))
    text = unicodedata.normalize("NFC", text).expandtabs(4)
    # No language piles up more marks, and thousands take minutes to draw.
    text = "".join("".join(islice(run, 4 if marks else None))
                   for marks, run in groupby(text, _has_no_width))
    text = re.sub(" {40,}", " " * 40, text)  # wider than any panel
    lines = "\n".join(line.rstrip() for line in text.splitlines())
    return lines.strip("\n").splitlines()


def _wrap(lines: list[str], pieces: re.Pattern[str], font: Font,
          width: int) -> Iterator[str]:
    for line in lines:
        row = ""
        for piece in pieces.findall(line):
            if row and (len(row + piece) > width
                        or font.line(row + piece).image.width > width):
                yield row
                row, piece = "", piece.lstrip(" ")
            row += piece
        yield row


def _block(rows: Iterable[str], font: Font, size: tuple[int, int],
           align: float) -> Ink | None:
    """Stack rows, with `align` from 0 (left) to 1; None if they do not fit."""
    width, height = size
    inks: list[Ink] = []
    for row in rows:
        # Refuse what is hopeless before drawing it, which is slow.
        if len(inks) * font.size > height or len(row) > width:
            return None
        inks.append(font.line(row))
        if inks[-1].image.width > width:
            return None
    tallest = max(i.bottom for i in inks) - min(i.top for i in inks)
    pitch = max(tallest, font.size + 1) + font.size // 11
    if height == 2 * font.size == 2 * SMALLEST:
        # The lowest panels have room for two rows but for the tip of a "g".
        pitch, height = font.size, height + 1
    block = merge([
        ink.moved(-ink.left - int(ink.image.width * align) if align else 0,
                  number * pitch) for number, ink in enumerate(inks)])
    fits = block.image.width <= width and block.image.height <= height
    return block if fits else None


def _side(lines: list[str]) -> int:
    """Return 1 if the text's first letter runs from right to left, or 0."""
    kinds = map(unicodedata.bidirectional, "".join(lines))
    return next((kind != "L" for kind in kinds if kind in ("L", "R", "AL")), 0)


def _beginning(lines: list[str], font: Font, size: tuple[int, int]) -> Ink:
    """Return as much of the text as fits, with a mark at its end."""
    width, height = size
    rows = list(islice(
        (row for words in _wrap(lines, _WORDS, font, width)
         for row in _wrap([words], _LETTERS, font, width)),
        height // font.size + 1))
    while rows:
        block = _block(rows[:-1] + [rows[-1] + "…"], font, size, _side(lines))
        if block:
            return block
        rows[-1:] = [rows[-1][:-1]] if rows[-1] else []
    raise Error(f"the font is too large for a panel of {width}x{height}")


def _fonts(name: str, largest: int, shaped: bool) -> list[Font]:
    fonts = []
    for size in range(largest, SMALLEST - 1, -1):
        try:
            fonts.append(Font(name, size, shaped))
        except OSError:
            continue  # a bitmap font has only a few sizes
    if not fonts:
        raise Error(f"{name} has no size from {SMALLEST} to {largest} pixels")
    return fonts


def _fit(lines: list[str], fonts: list[Font], size: tuple[int, int]) -> Ink:
    # Text that comes in lines is a list or a table, and a sentence is a sign.
    sign = len(lines) == 1
    for pieces in (_LINES, _WORDS, _LETTERS)[sign:]:
        for font in fonts:
            rows = _wrap(lines, pieces, font, size[0])
            block = _block(rows, font, size, 0.5 if sign else _side(lines))
            if block:
                return block
    warn("the text does not fit; only its beginning is shown")
    return _beginning(lines, fonts[-1], size)


def render(text: str, size: tuple[int, int], font: str = REGULAR,
           largest: int | None = None) -> Image.Image:
    """Return a page with the text on it, and warn of what is left out."""
    width, height = size
    page = Image.new("1", size)
    lines = _clean(text[:LONGEST])
    # Capitals and digits take up about three quarters of a font's size.
    limit = max(height * 4 // 3, SMALLEST)
    shaped = needs_shaping("".join(lines))
    if shaped and not features.check("raqm"):
        warn("this Pillow cannot join or reorder letters; if it came from "
             "pip, install the package libfribidi0")
    fonts = _fonts(font, min(limit, largest or limit), shaped)
    if not lines:
        return page
    missing = [char for char in dict.fromkeys("".join(lines))
               if not char.isspace() and not fonts[-1].has(char)]
    if missing:
        warn(f"{font} lacks {' '.join(missing[:5])}; name another font with "
             "--font")
    block = _fit(lines, fonts, size).image
    page.paste(block, ((width - block.width) // 2,
                       max(height - block.height, 0) // 2))
    return page
