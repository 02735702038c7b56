# SPDX-License-Identifier: GPL-2.0-only
"""Laying text out: as large as fits, as a log, or gliding."""

from __future__ import annotations

from functools import partial
from itertools import islice
from typing import Callable, Iterable, Iterator

from PIL import Image

from ..errors import Error, warn
from . import LONGEST, SMALLEST, coverage, fonts, glide, terminal, wrap
from .fonts import Font, Ink

_GLIDING_SIZE = 16
_TOO_MUCH = "the text does not fit; only its beginning is shown"


def _largest(choice: list[Font],
             attempt: Callable[[Font], list[Ink]]) -> list[Ink]:
    """Bisect for the last font with which the attempt gives any rows."""
    if not choice:
        return []
    middle = len(choice) // 2
    if rows := attempt(choice[middle]):
        return _largest(choice[middle + 1:], attempt) or rows
    return _largest(choice[:middle], attempt)


def _stacked(inks: list[Ink], font: Font, top: int, height: int) -> list[Ink]:
    """Centre rows within some pixel rows; return none if they do not fit."""
    tallest = max(i.bottom for i in inks) - min(i.top for i in inks)
    pitch = max(tallest, font.size + 1) + font.size // 11
    if font.is_small_bitmap:
        pitch = max(tallest - 1, SMALLEST)  # its cell has the gap
    elif height == 2 * font.size == 2 * SMALLEST and not top:
        # The lowest panels have room for two rows but for the tip of a "g".
        pitch, height = font.size, height + 1
    inks = [ink.moved(0, number * pitch) for number, ink in enumerate(inks)]
    block = fonts.merge(inks)
    spare = height - block.image.height
    return [ink.moved(0, top - block.top + spare // 2) for ink in inks
            if spare >= 0]


class Layout:
    """Makes pages of one size from text, which may have a terminal's codes.

    :param band: No line crosses the edge below this many pixel rows.
    :param tell: Hears of what is left out, once for each kind of loss.
    """

    def __init__(self, size: tuple[int, int], font: str | None = None,
                 largest: int | None = None, band: int = 0,
                 tell: Callable[[str], None] = warn) -> None:
        self._width, self._height = size
        self._name, self._largest, self._tell = font, largest, tell
        self._band = band if band < self._height else 0
        self._told: set[str] = set()
        self._no_room = "the font is too large for a panel of %dx%d" % size

    def _once(self, sentence: str, kind: str = "") -> None:
        if (kind or sentence) not in self._told:
            self._told.add(kind or sentence)
            self._tell(sentence)

    def _fonts(self, text: str, largest: int | None, grid: bool) -> list[Font]:
        """Return the fonts to choose from, the smallest first."""
        # Capitals and digits take up about three quarters of a font's size.
        limit = max(self._height * 4 // 3, SMALLEST)
        spacing = "grid" if grid and self._name is None else "own"
        choice = [Font(self._name, size, spacing) for size
                  in fonts.sizes(self._name, min(limit, largest or limit))]
        if fonts.needs_shaping(text) and not fonts.can_shape():
            self._once("this Pillow cannot join or reorder letters; if it "
                       "came from pip, install the package libfribidi0")
        if missing := choice[-1].lacks(text):
            self._once(coverage.advice(missing), "missing")
        if self._name is None and not grid:
            choice.insert(0, Font(None, SMALLEST, "tight"))
        return choice

    def _fits(self, font: Font, row: str, centred: bool = False) -> bool:
        # Refuse what is hopeless before measuring it, which is slow.
        return (len(row) <= self._width
                and font.width(row, indent=not centred) <= self._width)

    def _wrapped(self, lines: list[str], font: Font, smallest: Font,
                 centred: bool = False) -> Iterator[str]:
        """Break only those words that are too long even in `smallest`."""
        for line in lines:
            yield from wrap.wrap(
                line, partial(self._fits, font, centred=centred),
                partial(self._fits, smallest, centred=centred))

    def _placed(self, rows: Iterable[str], font: Font, centred: bool = False,
                any_width: bool = False) -> list[Ink]:
        """Return each row where it is on the page, or none if any is not."""
        most = self._height // font.size + 1
        rows = list(islice(rows, most + 1))
        if len(rows) > most or not all(
                any_width or self._fits(font, row, centred) for row in rows):
            return []
        backwards = fonts.is_right_to_left("".join(rows))

        def aligned(ink: Ink) -> Ink:
            if centred:
                margin = (self._width - ink.image.width) // 2
                return ink.moved(margin - ink.left)
            # A list keeps to the edge, and so stays put as its figures grow.
            if backwards:
                return ink.moved(self._width - ink.right)
            return ink.moved(max(-ink.left, 0))

        inks = [aligned(font.line(row)) for row in rows]
        # How many rows go into the band; it is best used for a heading.
        counts = (1, 0, *range(2, most + 1)) if inks[1:] else (0, 1)
        for count in counts if self._band else [0]:
            placed = [ink for part, top, bottom in (
                (inks[:count], 0, self._band),
                (inks[count:], self._band, self._height)) if part
                for ink in _stacked(part, font, top, bottom - top)]
            if len(placed) == len(inks):
                return placed
        return []

    def _beginning(self, rows: Iterable[str], font: Font,
                   any_width: bool = False) -> list[Ink]:
        """Return as many rows as fit, with a mark at the end."""
        self._once(_TOO_MUCH)
        kept = list(islice(rows, self._height // font.size + 1))
        mark = "..." if font.is_small_bitmap else "…"
        while kept:
            last = wrap.shorten(
                kept.pop(), lambda row: any_width or self._fits(font, row),
                mark)
            if placed := self._placed([*kept, last], font,
                                      any_width=any_width):
                return placed
        raise Error(self._no_room)

    def _page(self, rows: Iterable[Ink]) -> Image.Image:
        page = Image.new("1", (self._width, self._height))
        for row in rows:
            row.stamp(page, 0, 0)
        return page

    def fit(self, text: str) -> Image.Image:
        """Return a page with the text as large as fits."""
        lines = terminal.lines(text) or [""]
        fonts_for = partial(self._fonts, "".join(lines), self._largest)
        choice = fonts_for(wrap.has_columns(lines))
        # Text that comes in lines is a list, and a sentence is a sign.
        sign = len(lines) == 1
        if rows := not sign and _largest(choice, partial(self._placed, lines)):
            return self._page(rows)
        if choice[0].spacing == "grid" and wrap.is_table(lines):
            choice, room = choice[:1], self._width // choice[0].cell
            lines = list(islice(wrap.fold(lines, room), self._height))
        elif not sign:
            choice = fonts_for(False)
        least = choice[0]
        return self._page(_largest(choice, lambda font: self._placed(
            self._wrapped(lines, font, least, sign), font, sign))
            or self._beginning(self._wrapped(lines, least, least), least))

    def log(self, text: str) -> Image.Image:
        """Return a page with the last lines, in one size and fixed rows."""
        lines = terminal.lines("\n".join(
            text.rstrip().split("\n")[-self._height // SMALLEST:]))
        font = self._fonts("".join(lines), self._largest, grid=True)[
            -1 if self._largest else 0]
        cell = font.line("Hgl(")
        leading = 0 if font.is_small_bitmap else 1
        pitch = max(cell.image.height + leading, font.size)
        tops = [*range(0, self._band - pitch + 1, pitch),
                *range(self._band, self._height - pitch + 1, pitch)]
        if not tops:
            raise Error(self._no_room)
        rows = list(self._wrapped(lines, font, font))[-len(tops):]
        # A line with tall accents is lowered, and cropped if it must be.
        return self._page(
            Ink(ink.image.crop((0, 0, ink.image.width, pitch)), ink.left,
                top + max(min(ink.top - cell.top, pitch - ink.image.height),
                          0)) for top, ink in zip(tops, map(font.line, rows)))

    def glide(self, text: str, steps: Iterable[int]) -> Iterable[Image.Image]:
        """Return a page for each step, or one if no line is too long."""
        lines = terminal.lines(text) or [""]
        choice = self._fonts("".join(lines), self._largest or _GLIDING_SIZE,
                             wrap.has_columns(lines))
        rows = (_largest(choice, partial(self._placed, lines, any_width=True))
                or self._beginning(lines, choice[0], any_width=True))
        long = [row for row in rows if row.image.width > self._width]
        if not long:
            return [self.fit(text)]
        if len("\n".join(lines)) >= LONGEST - 1:
            self._once(_TOO_MUCH)
        still = [row for row in rows if row not in long]
        backwards = fonts.is_right_to_left("".join(lines))
        lap = glide.lap(max(row.image.width for row in long), self._width)
        return (self._page(still + [ink for row in long for ink
                                    in glide.moved(row, step, lap, backwards)])
                for step in steps)
