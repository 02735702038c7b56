# SPDX-License-Identifier: GPL-2.0-only
"""The syntax of /etc/ssd131x.conf. configparser would forget the lines."""

from __future__ import annotations

import re
from typing import Callable, Iterator, NamedTuple

_SECTION = re.compile("(panel( .+)?|page .+|commands|intervals)$")
SETTING = re.compile(r"\s*([\w.-]+)\s*[=:](.*)")
# What follows the "=", and the lines indented below it, with their numbers
Value = list[tuple[int, str]]


class Entry(NamedTuple):
    """A setting, or with no key a section's heading. Names are lower case."""

    section: str
    key: str
    value: Value


def _indent(line: str) -> int:
    return len(line[:len(line) - len(line.lstrip())].expandtabs())


def _is_verbatim(section: str, key: str) -> bool:
    """Rows and commands may hold anything, even a "#" or an "="."""
    return section == "commands" or (section.startswith("page ")
                                     and key == "rows")


def _heading(line: str) -> str | None:
    found = re.fullmatch(r"\s*\[([^]]+)\]\s*([#;].*)?", line)
    return (" ".join(found[1].lower().split()) or "?") if found else None


def _continues(entry: Entry, line: str) -> bool:
    """Whether a line that is indented below a setting is a part of it."""
    heading = _heading(line)
    if _is_verbatim(entry.section, entry.key):
        return not (heading and _SECTION.match(heading))
    return not (heading or SETTING.match(line))


def _add(entry: Entry, number: int, text: str) -> None:
    if not _is_verbatim(entry.section, entry.key):
        text = re.sub(r"(\{[^{}]*\})|\s[#;].*", r"\1", text).strip()
    entry.value.append((number, text))


def entries(text: str, blame: Callable[[int, str], None]) -> Iterator[Entry]:
    """Yield each entry once it is whole. `blame` hears of other lines."""
    section, depth = "", 0
    entry = None
    for number, line in enumerate(text.split("\n"), 1):
        bare = line.strip()
        # In a script, ";;" ends a case.
        is_code = entry and (section, bare) == ("commands", ";;") and (
            _indent(line) > depth)
        if not bare or (bare[0] in "#;" and not is_code):
            continue
        if "\ufffd" in line:
            blame(number, "this is not UTF-8; save the file so")
        if entry and _indent(line) > depth and _continues(entry, line):
            _add(entry, number, line)
            continue
        if entry:
            yield entry
        entry, depth = None, _indent(line)
        if heading := _heading(line):
            section = heading
            yield Entry(section, "", [(number, "")])
            if not _SECTION.match(section):
                blame(number, f"unknown section {bare!r}")
        elif not section:
            blame(number, "expected a section, such as [panel]")
        elif setting := SETTING.match(line):
            entry = Entry(section, setting[1].lower(), [])
            _add(entry, number, setting[2])
        elif section.startswith("page "):
            blame(number, "expected NAME = VALUE; indent each row")
        else:
            blame(number, "expected NAME = VALUE")
    if entry:
        yield entry


def script(value: Value) -> str:
    """Return a command with no indentation, but for the blocks of Python.

    A block is what is indented below a line that ends in a colon. Elsewhere
    indentation only does harm, as before the end of a here-document.
    """
    lines = []
    margin = None  # of the line that began the outermost block
    for place, (_, line) in enumerate(value):
        indent = _indent(line) if place else 0
        if margin is not None and indent > margin:
            lines.append(" " * (indent - margin) + line.strip())
        else:
            lines.append(line.strip())
            margin = indent if re.search(r":\s*(\s#.*)?$", line) else None
    return "\n".join(lines)
