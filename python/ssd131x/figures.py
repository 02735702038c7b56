# SPDX-License-Identifier: GPL-2.0-only
"""Numbers as programs print them, in whatever locale."""

from __future__ import annotations

import re

# Locales part thousands with these, and no program parts two numbers so.
_SPACERS = "['’\u00a0\u2009\u202f]"
# A dash or a point that is joined to a word belongs to the word.
_NUMBER = re.compile(rf"""
    (?P<minus> (?<![\w-]) [-−–] )?
    (?: 0x (?P<hex> [0-9a-f]+ )
      | (?P<digits> (?: (?<![\w.,]) [.,] )? \d+
                    (?: [.,] \d+ | {_SPACERS} \d{{3}} (?!\d) )* )
        (?P<exponent> e [-+]? \d+ \b )? )
    """, re.VERBOSE | re.IGNORECASE | re.ASCII)


def _plain(digits: str) -> str | None:
    """Return the digits as float() takes them, if they have one meaning."""
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        return None
    if re.fullmatch(r"\d*[.,]?\d+", digits := re.sub(_SPACERS, "", digits)):
        return digits.replace(",", ".")
    for group, point in (",", "."), (".", ","):
        if re.fullmatch(rf"[1-9]\d{{0,2}}([{group}]\d{{3}})+([{point}]\d+)?",
                        digits):
            return digits.replace(group, "").replace(point, ".")
    return None


def first(text: str) -> float | None:
    """Return the first number, if any. Raise ValueError for one like 1,234."""
    if not (found := _NUMBER.search(text)):
        return None
    if found["hex"]:
        number: float = int(found["hex"], 16)
    elif plain := _plain(found["digits"]):
        number = float(plain + (found["exponent"] or ""))
    else:
        raise ValueError(f"{found[0]} can be read in more than one way")
    if number > 1e30:
        raise ValueError("the number is too large")
    return -number if found["minus"] else number
