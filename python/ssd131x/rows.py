# SPDX-License-Identifier: GPL-2.0-only
"""The rows of a page: text, with readings in braces."""

from __future__ import annotations

import re
from typing import Collection, NamedTuple, Union

READINGS = ("host", "ip", "time", "uptime", "load", "cpu", "memory", "disk",
            "temperature", "traffic", "run")
_WORDS = READINGS[:4]  # are no numbers
_TAKE_AN_ARGUMENT = ("ip", "time", "disk", "temperature", "traffic", "run")


class Reading(NamedTuple):
    name: str
    argument: str = ""


class Field(NamedTuple):
    form: str  # "text", "bar" or "chart"
    reading: Reading


Part = Union[str, Field]


class Row(NamedTuple):
    left: list[Part]
    right: list[Part]

    def fields(self) -> list[Field]:
        return [part for part in self.left + self.right
                if isinstance(part, Field)]


def _field(text: str, commands: Collection[str]) -> Field:
    form, rest = "text", text
    if shape := re.match(r"(?i)\s*(bar|chart)\s*:", text):
        form, rest = shape[1].lower(), text[shape.end():]
    name, _, argument = (word.strip() for word in rest.partition(":"))
    name = name.lower()
    argument = argument.lower() if name == "run" else argument
    if name not in READINGS:
        raise ValueError(f"there is no reading {name!r}; there are "
                         + ", ".join(READINGS))
    if argument and name not in _TAKE_AN_ARGUMENT:
        raise ValueError(f"{name} takes nothing after a colon")
    if form != "text" and name in _WORDS:
        raise ValueError(f"{name} is no number, so it has no {form}")
    if name == "run" and argument not in commands:
        raise ValueError(f"[commands] has no {argument!r}")
    return Field(form, Reading(name, argument))


def parse(text: str, commands: Collection[str]) -> Row:
    """Raise ValueError, with a sentence for the user, at a mistake."""
    sides: list[list[Part]] = [[""]]
    for doubled, inside, other in re.findall(
            r"(\{\{|\}\}|\|\|)|(\{[^{}]*\})|(.)", text):
        parts = sides[-1]
        if inside:
            parts += [_field(inside[1:-1], commands), ""]
        elif other == "|" and len(sides) == 1:
            sides.append([""])
        elif other and other in "{}|":
            raise ValueError(f"there is a stray {other}; write {other * 2} "
                             "to show one")
        else:
            parts[-1] = f"{parts[-1]}{other or doubled[0]}"
    row = Row(sides[0], sides[1] if sides[1:] else [])
    if [field.form for field in row.fields()].count("chart") > 1:
        raise ValueError("a row has room for one chart")
    return row
