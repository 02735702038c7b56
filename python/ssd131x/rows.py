# SPDX-License-Identifier: GPL-2.0-only
"""The rows of a page: text, with readings in braces."""

from __future__ import annotations

import re
from typing import Collection, NamedTuple, Union

READINGS = ("host", "ip", "time", "uptime", "load", "cpu", "memory", "disk",
            "temperature", "fan", "traffic", "run")
WORDS = READINGS[:4]  # are no numbers
_TAKE_AN_ARGUMENT = ("ip", "time", "disk", "temperature", "fan", "traffic",
                     "run")
_FORMS = ("bar", "chart", "list", "glide")
_AMOUNTS = ("used", "free", "size")


class Reading(NamedTuple):
    name: str
    argument: str = ""
    amount: str = ""  # one of _AMOUNTS, in place of a percentage


class Field(NamedTuple):
    form: str  # "text", or one of _FORMS
    reading: Reading


Part = Union[str, Field]


class Row(NamedTuple):
    left: list[Part]
    right: list[Part]

    def fields(self) -> list[Field]:
        return [part for part in self.left + self.right
                if isinstance(part, Field)]


def _prefix(text: str, choice: Collection[str]) -> tuple[str, str]:
    """Return the word before the colon if it is one of these, and the rest."""
    word, colon, rest = text.partition(":")
    word = word.strip().lower()
    return (word, rest) if colon and word in choice else ("", text)


def field(text: str, commands: Collection[str]) -> Field:
    """Parse what stands between two braces."""
    form, rest = _prefix(re.sub(r"\s", " ", text), _FORMS)
    amount, rest = _prefix(rest, _AMOUNTS)
    name, _, argument = (word.strip() for word in rest.partition(":"))
    name = name.lower()
    argument = argument.lower() if name == "run" else argument
    if name in _FORMS + _AMOUNTS:
        raise ValueError(f"{name} is out of place; write it as in "
                         "{bar:disk} or {bar:free:disk}")
    if name not in READINGS:
        raise ValueError(f"there is no reading {name!r}; there are "
                         + ", ".join(READINGS))
    if argument and name not in _TAKE_AN_ARGUMENT:
        raise ValueError(f"{name} takes nothing after a colon")
    if form in ("bar", "chart") and name in WORDS:
        raise ValueError(f"{name} is no number, so it has no {form}")
    if form == "list" and name != "run":
        raise ValueError(f"only run gives a list, and {name} does not")
    if amount and name not in ("disk", "memory"):
        raise ValueError(f"{amount} goes before disk or memory, not {name}")
    if name == "run" and argument not in commands:
        raise ValueError(f"[commands] has no {argument!r}")
    return Field(form or "text", Reading(name, argument, amount))


def parse(text: str, commands: Collection[str]) -> Row:
    """Raise ValueError, with a sentence for the user, at a mistake."""
    row = Row([""], [])
    for doubled, inside, sign, words in re.findall(
            r"(\{\{|\}\}|\|\|)|(\{[^{}]*\})|([{}|])|([^{}|]+)", text.strip()):
        parts = row.right or row.left
        if inside:
            parts += [field(inside[1:-1], commands), ""]
        elif sign == "|" and not row.right:
            row.right.append("")
        elif sign:
            raise ValueError(f"there is a stray {sign}; write {sign}{sign} "
                             "to show one")
        else:
            shown = doubled[0] if doubled else re.sub(r"\s+", " ", words)
            parts[-1] = f"{parts[-1]}{shown}"
    for form in "chart", "list":
        if [each.form for each in row.fields()].count(form) > 1:
            raise ValueError(f"a row has room for one {form}")
    return row


def without_comment(text: str) -> tuple[str, bool]:
    """Also return whether what is left may have been meant as a comment.

    Rows such as "Room #3" and "Track # {run:n}" are text, so a comment must
    be set off on both sides, and have no reading.
    """
    is_doubtful = False
    for found in re.finditer(r"\{[^{}]*\}|(^\s*|\s+)[#;](?=(\s|$)|\D)", text):
        if (gap := found[1]) is None:
            continue
        is_apart = found.start() == 0 or len(gap) > 1 or gap == "\t"
        is_prose = found[2] is not None and not re.search(
            r"\{.*\}|\|", text[found.end():])
        if is_apart and is_prose:
            return text[:found.start()], is_doubtful
        is_doubtful |= is_apart or is_prose
    return text, is_doubtful
