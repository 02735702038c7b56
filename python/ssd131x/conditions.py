# SPDX-License-Identifier: GPL-2.0-only
"""The lines of a page's `when`."""

from __future__ import annotations

import re
from typing import Collection, NamedTuple

from . import figures, rows
from .rows import Reading

# What may follow a number, in lower case. Amounts go by 1024, as in df -h.
BYTES = {"k": 1 << 10, "m": 1 << 20, "g": 1 << 30, "t": 1 << 40}
RATES = {"k": 1e3, "m": 1e6, "g": 1e9}
_UNITS = {"load": [""], "fan": ["", "rpm"], "traffic": ["", *RATES],
          "temperature": ["", "c", "f"]}


class Condition(NamedTuple):
    reading: Reading
    sign: str = ""  # "<", ">", "=" or "!="; none for a reading alone
    text: str = ""  # for = and !=
    number: float = 0  # for < and >
    unit: str = ""


def _limit(reading: Reading, text: str) -> tuple[float, str]:
    """Return the number that a reading is compared with, and its unit."""
    if reading.name in rows.WORDS:
        raise ValueError(f"{reading.name} is no number; use = or !=")
    parts = re.fullmatch(r"([-+−]?[\d.,]*\d) ?°?([a-z%]*)", text.lower())
    if not parts or (number := figures.first(parts[1])) is None:
        raise ValueError(f"< and > take a number, not {text!r}")
    unit = parts[2]
    if reading.amount:
        unit = re.sub("i?b$", "", unit)
        if unit not in ("%", *BYTES):
            raise ValueError("an amount needs a unit, as in 10G or 10%")
    elif unit not in _UNITS.get(reading.name, ["", "%"]):
        raise ValueError(f"{reading.name} is not counted in {unit!r}")
    return number, unit


def parse(text: str, commands: Collection[str]) -> Condition:
    """Raise ValueError, with a sentence for the user, at a mistake."""
    parts = re.fullmatch(r"\{([^{}]*)\}\s*(?:(!=|[<>=])([^{}=][^{}]*|))?",
                         text.strip())
    if not parts:
        raise ValueError("expected a condition such as {disk} > 90; it has "
                         "one reading, alone or before >, <, = or !=")
    reading = rows.field(parts[1], commands).reading
    sign, other = parts[2] or "", " ".join((parts[3] or "").split())
    if sign in ("<", ">"):
        return Condition(reading, sign, "", *_limit(reading, other))
    if quoted := re.fullmatch(r"""(["'])(.*)\1""", other):
        other = quoted[2]
    return Condition(reading, sign, other)
