# SPDX-License-Identifier: GPL-2.0-only
"""The chips and the named modules, from the files that the overlays use."""

from __future__ import annotations

import os
import re
import sys
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ..description import Description, chip_of
from ..errors import Error


class Chip(NamedTuple):
    compatible: str
    spi_hz: int
    size: tuple[int, int]
    has_pump: bool


@cache
def shared(name: str) -> Path:
    """Find a file that is installed beside the doctor's, or in a checkout."""
    checkout = Path(__file__).resolve().parents[3]
    programs = [os.path.dirname(sys.argv[0]), *os.get_exec_path()]
    for folder in (checkout, checkout / "tools/doctor", checkout / "packaging",
                   *(Path(place, "../share/ssd131x") for place in programs)):
        if (folder / name).exists():
            return (folder / name).resolve()
    raise Error(f"cannot find share/ssd131x/{name}; install the driver with "
                "'sudo make install', or its package")


@cache
def chips() -> dict[str, Chip]:
    rows = map(str.split, shared("chips.txt").read_text().splitlines())
    return {row[0]: Chip(row[1], int(row[2]), (int(row[3]), int(row[4])),
                         row[5] == "pump") for row in rows if row[0] != "#"}


@cache
def modules() -> dict[str, Description]:
    found = {}
    for file in sorted(shared("dts/modules").glob("*.dtsi")):
        text, properties = file.read_text(), {}
        for name, cells in re.findall(
                r"(?m)^(?:solomon,)?([\w-]+)(?: = [^<\n]*<(.*)>)?;", text):
            numbers = [int(cell, 0) for cell in cells.split()] or [True]
            properties[name] = (int.from_bytes(bytes(numbers), "big")
                                if numbers[1:] else numbers[0])
        compatible = re.findall('(?m)^compatible = "(.*)"', text)[0]
        found[file.stem] = Description(chip_of(compatible, chips()),
                                       properties)
    return found


def is_hat(name: str) -> bool:
    """Other modules are named by their size, or by their chip and size."""
    return name in modules() and not re.fullmatch(r"(\w+-)?\d+x\d+", name)


def size_of(glass: Description) -> tuple[int, int]:
    """Return its width and height before any rotation."""
    columns, rows = chips()[glass.chip].size
    return glass.get("width", columns), glass.get("height", rows)
