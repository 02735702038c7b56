# SPDX-License-Identifier: GPL-2.0-only
"""The lines that a terminal would show for a program's output."""

import re
import unicodedata

from . import LONGEST

# pyte does not fit: it drops the text after a joiner or an Indic vowel sign.
# These are titles and links, a byte-order mark, and the colours of emoji.
_UNSEEN = re.compile(r"\x1b[]PX^_][^\a\x1b\n]*"
                     "|[\ufe0e\ufe0f\ufeff\U0001f3fb-\U0001f3ff]")
_CLEAR = re.compile(r"\x1b\[2J|\x1b\[H\x1b\[J|\x1bc")
_TOKEN = re.compile(r"([^\0-\x1f\x7f-\x9f]+)|\x1b\[(\d{0,4})([CDGK])"
                    r"|(\x1b\[[ -?]*.?|\x1b[ -/]*.?|.)")


def cells(line: str) -> list[str]:
    """Split a line by column. A wide character's second cell is empty."""
    found: list[str] = []
    for char in line:
        if unicodedata.category(char) not in ("Mn", "Me", "Cf"):
            base = len(found)
            found.append(char)
            if unicodedata.east_asian_width(char) in "WF":
                found.append("")
        # No language piles up more marks, and thousands take minutes to draw.
        elif found and len(found[base]) < 5:
            found[base] += char
    return found


def _erase(row: list[str], x: int, side: int) -> None:
    """Side 0 is to the right of the cursor, 1 to its left, and 2 is both."""
    if side == 0:
        del row[x:]
    elif side == 1:
        row[:x + 1] = " " * (x + 1)
    else:
        row[:] = " " * (x + 1)


def _line(output: str) -> str:
    row: list[str] = []
    x = 0
    for words, digits, verb, control in _TOKEN.findall(output):
        new, count = cells(words), int(digits or 0)
        if verb == "K":
            _erase(row, x, count)
        row += " " * (x - len(row))
        row[x:x + len(new)] = new
        step = count or 1
        x = {"\r": 0, "\b": x - 1, "\t": x // 8 * 8 + 8, "G": step - 1,
             "C": x + step, "D": x - step}.get(verb or control, x + len(new))
        x = min(max(x, 0), LONGEST)
    return "".join(row).rstrip()


def lines(output: str) -> list[str]:
    """Return at most LONGEST characters, with no blank line at either end."""
    output = _UNSEEN.sub("", _CLEAR.split(output)[-1])
    text = ""
    for line in re.split("[\n\v\f]", unicodedata.normalize("NFC", output)):
        if len(text) < LONGEST:
            text = (text + _line(line) + "\n").lstrip("\n")
    return text[:LONGEST].rstrip().splitlines()
