# SPDX-License-Identifier: GPL-2.0-only
"""Reading /etc/ssd131x.conf. configparser would forget a value's line."""

from __future__ import annotations

import os
import re
from typing import Callable

from . import rows
from .errors import warn

PATH = "/etc/ssd131x.conf"
_LONGEST = 65536  # characters
_TIME = r"([01]?\d|2[0-3]):([0-5]\d)"
NIGHT = re.compile(rf"{_TIME} *- *{_TIME}", re.ASCII)
_SECTION = re.compile("(panel( .+)?|page .+|commands)$")
# What each setting of [panel] takes, and the words for that
_PANEL = {
    "band": (r"\d{1,3}", "a number of rows, such as 16"),
    "page_secs": (r"(?!0*$)\d{1,5}", "a whole number of seconds from 1 on"),
    "sleep_secs": (r"\d{1,7}", "a whole number of seconds, or 0 for never"),
    "night": (f"{NIGHT.pattern}|", "two times, such as 22:00-07:00"),
    "pages": (".*", ""),
}
# What follows the "=", and the lines indented below it, with their numbers
Value = list[tuple[int, str]]


class Config:
    """The settings, by section: "panel", "panel 1-003d", "page stock".

    Names are in lower case. A mistake is left out, and `tell` hears of it.
    Without a path it reads the system's file, which need not exist.
    """

    def __init__(self, path: str | None = None,
                 tell: Callable[[str], None] = warn) -> None:
        self.path, self._tell = PATH if path is None else path, tell
        self.sections: dict[str, dict[str, Value]] = {}
        self.pages: dict[str, list[rows.Row]] = {}
        self.mistakes: list[str] = []  # each without the file's name
        self.is_private = False  # no other user can write the file
        try:
            with open(self.path, encoding="utf-8-sig",
                      errors="replace") as file:
                text, about = file.read(_LONGEST + 1), os.fstat(file.fileno())
        except OSError as problem:
            if path is not None or not isinstance(problem, FileNotFoundError):
                self.blame(0, str(problem.strerror))
            return
        self.is_private = not about.st_mode & 0o022 and str(about.st_uid) in (
            "0", str(os.geteuid()), os.environ.get("SUDO_UID"))
        if len(text) > _LONGEST or "\0" in text:
            self.blame(0, f"not UTF-8 text of up to {_LONGEST:,} letters")
        else:
            self._parse(text)
            self._read_pages()

    def blame(self, number: int, sentence: str) -> None:
        place = f"line {number}: " * bool(number)
        self.mistakes.append(place + sentence)
        self._tell(f"{self.path}{', ' if number else ': '}{place}{sentence}")

    def _parse(self, text: str) -> None:
        name, depth, value = "", 0, Value()
        for number, raw in enumerate(text.split("\n"), 1):
            line = raw.strip() if name == "commands" else " ".join(raw.split())
            indent = len(raw[:len(raw) - len(raw.lstrip())].expandtabs())
            if panel := name.partition(" ")[0] == "panel":
                line = re.sub(r" [#;].*", "", line)
            heading = re.fullmatch(r"\[([^]]+)\]\s*([#;].*)?", line)
            setting = re.fullmatch(r"([\w.-]+)\s*[=:]\s*(.*)", line)
            if line[:1] in "#;":
                continue
            if "\ufffd" in line:
                self.blame(number, "this is not UTF-8; save the file so")
            section = " ".join(heading[1].lower().split()) if heading else ""
            if value and indent > depth and not (
                    panel and (setting or heading) or _SECTION.match(section)):
                value.append((number, line))
                continue
            value, depth = [], indent
            if heading:
                name = section or "?"
                self.sections.setdefault(name, {})
                if not _SECTION.match(name):
                    self.blame(number, f"unknown section {line!r}")
            elif not (setting and name):
                self.blame(number, "expected a section, such as [panel]"
                           if not name else "expected NAME = VALUE"
                           + "; indent each row" * name.startswith("page "))
            else:
                value = [(number, setting[2])]
                if self._allows(name, setting[1].lower(), *value[0]):
                    self.sections[name][setting[1].lower()] = value

    def _allows(self, section: str, key: str, number: int, text: str) -> bool:
        kind, before = section.partition(" ")[0], len(self.mistakes)
        if kind == "page" and key != "rows":
            self.blame(number, f"a page has rows, and no {key!r}; indent each "
                       "row below 'rows ='")
        elif kind == "page" and key in self.sections[section]:
            self.blame(number, f"[{section}] has its rows already")
        elif kind == "panel" and key not in _PANEL:
            self.blame(number, f"[panel] has no setting {key!r}")
        elif kind == "panel" and not re.fullmatch(_PANEL[key][0], text,
                                                  re.ASCII):
            self.blame(number, f"{key} takes {_PANEL[key][1]}, not {text!r}")
        return len(self.mistakes) == before

    def _read_pages(self) -> None:
        for section, values in self.sections.items():
            if section.startswith("page "):
                page = self.pages[section[len("page "):]] = []
                for number, text in values.get("rows", []):
                    try:
                        page += [rows.parse(text, self.commands)] * bool(text)
                    except ValueError as mistake:
                        self.blame(number, str(mistake))
        for section, values in self.sections.items():
            for number, name in self._names(values):
                if section.startswith("panel") and name not in self.pages:
                    self.blame(number, f"there is no [page {name}]")

    @property
    def commands(self) -> dict[str, str]:
        return {name: "\n".join(line for _, line in value) for name, value
                in self.sections.get("commands", {}).items()}

    def of_panel(self, panel: str) -> dict[str, Value]:
        """Return [panel], with what the named panel's own section changes."""
        return {**self.sections.get("panel", {}),
                **self.sections.get(f"panel {panel}", {})}

    def setting(self, panel: str, key: str, default: str = "") -> str:
        return self.of_panel(panel).get(key, [(0, default)])[0][1]

    def band(self, panel: str) -> int:
        """Return how many of a panel's top rows have another colour, or 0."""
        return int(self.setting(panel, "band", "0"))

    def pages_of(self, panel: str) -> list[str]:
        return [name for _, name in self._names(self.of_panel(panel))
                ] or list(self.pages)

    def _names(self, values: dict[str, Value]) -> Value:
        """Return the pages that are listed, with commas or with spaces."""
        items = [(number, item.strip().lower()) for number, line
                 in values.get("pages", []) for item in line.split(",")]
        return [(number, name) for number, item in items
                for name in ([item] if item in self.pages else item.split())]
