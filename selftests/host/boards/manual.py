# SPDX-License-Identifier: GPL-2.0-only
"""Reads the tables and examples of the manual."""

import re
from collections import namedtuple

from common import TOP

Chip = namedtuple("Chip", "compatible columns rows fastest_spi has_pump")


def page(name):
    return (TOP / "Documentation" / name).read_text()


def pages():
    paths = [*TOP.glob("README.md"), *TOP.glob("Documentation/**/*.md")]
    return {str(path.relative_to(TOP)): path.read_text() for path in paths}


def code(cell):
    return re.findall(r"`([^`]+)`", cell)


def table(name, heading):
    """The rows of the tables between a heading and the next, as cells."""
    section = page(name).split(f"# {heading}\n")[1].split("\n#")[0]
    rows = [[cell.strip() for cell in line.strip("|").split("|")]
            for line in section.splitlines() if line.startswith("| `")]
    assert rows, f"{name} has no table under '{heading}'"
    return rows


def chips():
    """Map the name of each chip to what the manual says of it."""
    return {
        code(name)[0]: Chip(code(compatible)[0], *map(int, size.split("x")),
                            int(spi.removesuffix(" MHz")) * 10**6,
                            voltage == "pump")
        for compatible, name, size, voltage, spi in (
            row for row in table("device-tree.md", "Chip and bus")[1:]
            if len(row) == 5)}


def spi_clock(compatible):
    """What the overlays should use: the chip's limit, and at most 8 MHz."""
    limit, = [chip.fastest_spi for chip in chips().values()
              if chip.compatible == compatible]
    return min(limit, 8000000)
