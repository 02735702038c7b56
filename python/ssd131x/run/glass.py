# SPDX-License-Identifier: GPL-2.0-only
"""What a module's glass would show, if the copy of its chip drove it.

The description says under which registers the picture is upright, and so
which pin each line of the glass hangs on. The program's registers then say
which line of the RAM drives that pin.
"""

from __future__ import annotations

from dataclasses import astuple
from typing import Mapping

from PIL import Image

from .chip import Chip, Scan
from .chips import Kind

# For each bit of a page, what turns the page into that row's pixels
_ROWS = [bytes(255 * (byte >> bit & 1) for byte in range(256))
         for bit in range(8)]
_INVERSE = bytes(reversed(range(256)))


def _pin(line: int, count: int, layout: int) -> int:
    """Apply DAh, which may alternate the two banks of pins and swap them."""
    if layout & 0x10:
        line = line // 2 + line % 2 * count // 2
    return (line + count // 2) % count if layout & 0x20 else line


def _com_pins(kind: Kind, scan: Scan) -> list[int]:
    """Return the pin of each line that is scanned, in the RAM's order."""
    layout = 0 if kind.seg_pins else scan.pins & kind.pin_bits
    steps = [line - scan.offset for line in range(scan.lines)]
    return [_pin((scan.lines - 1 - step if scan.com_reverse else step)
                 % kind.rows, kind.rows, layout) for step in steps]


def _seg_pins(kind: Kind, scan: Scan, mirrored: bool) -> list[int]:
    layout = scan.pins if kind.seg_pins else 0
    pins = [_pin(seg, kind.columns, layout) for seg in range(kind.columns)]
    return pins[::-1] if mirrored else pins


class Glass:
    """A module's glass, from its chip and its device-tree properties.

    A flag has any value, and the defaults are those of the binding.
    """

    def __init__(self, kind: Kind, node: Mapping[str, int]) -> None:
        self.kind = kind
        width = node.get("solomon,width", kind.columns)
        height = node.get("solomon,height", kind.rows)
        left = node.get("solomon,col-offset", 0)
        top = 8 * node.get("solomon,page-offset", 0) % kind.rows
        columns, rows = slice(left, left + width), slice(top, top + height)
        pins = 0x00 if "solomon,com-seq" in node else 0x10
        if "solomon,com-lrremap" in node:
            pins |= 0x20
        upright = Scan(
            lines=node.get("solomon,multiplex-ratio",
                           columns.stop if kind.turned
                           else max(rows.stop, 16)),
            offset=node.get("solomon,com-offset", 0),
            seg_remap="solomon,segment-no-remap" not in node,
            com_reverse="solomon,com-invdir" in node, pins=pins)

        self._coms = _com_pins(kind, upright)[columns if kind.turned else rows]
        self._segs = _seg_pins(kind, upright, upright.seg_remap)[
            rows if kind.turned else columns]
        self._rotation = node.get("rotation", 0)
        self.size = ((height, width) if self._rotation % 180
                     else (width, height))
        self._needs_pump = ((0x8D in kind.opcodes or kind.sino_wealth)
                            and node.get("solomon,charge-pump-microvolt", 1))
        self._sources: tuple[list[int | None], list[int | None]] = ([], [])
        self._sources_for: object = None

    def is_lit(self, chip: Chip) -> bool:
        return chip.on and (chip.pump or not self._needs_pump)

    def _trace(self, chip: Chip) -> tuple[list[int | None], list[int | None]]:
        """Find the RAM's row for each row of glass, and likewise columns."""
        kind, scan, area = self.kind, chip.scan, chip.area
        coms = {}
        for step, pin in enumerate(_com_pins(kind, scan)):
            line = step // 2 if scan.zoom else step
            line = (line + scan.start) % kind.rows
            if line in area:
                line = area[(line - area.start + chip.risen) % len(area)]
            coms[pin] = line % kind.rows
        segs = {pin: line for line, pin in enumerate(
            _seg_pins(kind, scan, scan.seg_remap and kind.sino_wealth))}

        by_com = [coms.get(pin) for pin in self._coms]
        by_seg = [segs.get(pin) for pin in self._segs]
        return (by_seg, by_com) if kind.turned else (by_com, by_seg)

    def picture(self, chip: Chip) -> Image.Image:
        """Return what to draw, so that the driver lights the same pixels."""
        registers = astuple(chip.scan), chip.area, chip.risen
        if registers != self._sources_for:
            self._sources, self._sources_for = self._trace(chip), registers
        rows, columns = self._sources

        def pixels(row: int | None) -> bytes:
            if row is None or not self.is_lit(chip):
                return bytes(self.kind.columns)
            if chip.all_lit:
                return b"\xff" * self.kind.columns
            lit = bytes(chip.ram.pages[row // 8]).translate(_ROWS[row % 8])
            return lit.translate(_INVERSE) if chip.inverse else lit

        wide = b"".join(map(pixels, rows))
        by_column = b"".join(
            bytes(len(rows)) if column is None
            else wide[column::self.kind.columns] for column in columns)
        return (Image.frombytes("L", (len(rows), len(columns)), by_column)
                .transpose(Image.Transpose.TRANSPOSE)
                .rotate(self._rotation, expand=True)
                .convert("1", dither=Image.Dither.NONE))
