# SPDX-License-Identifier: GPL-2.0-only
"""Reading /etc/ssd131x.conf. configparser would forget a value's line."""

from __future__ import annotations

import re
from typing import Callable

from .errors import warn

PATH = "/etc/ssd131x.conf"
_LONGEST = 65536  # characters
_PANEL_KEYS = ("band", "night", "page_secs", "pages", "sleep_secs")
# What follows the "=", and the lines indented below it, with their numbers
Value = list[tuple[int, str]]


class Config:
    """The settings, by section: "panel", "panel 1-003d", "page stock".

    Names are in lower case. A mistake is left out, and `tell` hears of it.
    Without a path it reads the system's file, which need not exist.
    """

    def __init__(self, path: str | None = None,
                 tell: Callable[[str], None] = warn) -> None:
        self._path, self._tell = PATH if path is None else path, tell
        self.sections: dict[str, dict[str, Value]] = {}
        try:
            with open(self._path, encoding="utf-8-sig",
                      errors="replace") as file:
                text = file.read(_LONGEST + 1)
        except OSError as problem:
            if path is not None or not isinstance(problem, FileNotFoundError):
                tell(f"{self._path}: {problem.strerror}")
            return
        if len(text) > _LONGEST or "\0" in text:
            tell(f"{self._path}: not UTF-8 text of up to {_LONGEST:,} letters")
        else:
            self._parse(text.replace("\t", " " * 8))

    def blame(self, number: int, sentence: str) -> None:
        self._tell(f"{self._path}, line {number}: {sentence}")

    def _parse(self, text: str) -> None:
        name, depth, value = "", 0, Value()
        for number, raw in enumerate(text.split("\n"), 1):
            line, indent = raw.strip(), len(raw) - len(raw.lstrip())
            if panel := name.partition(" ")[0] == "panel":
                line = re.sub(r"\s+[#;].*", "", line)
            heading = re.fullmatch(r"\[([^]]+)\]\s*([#;].*)?", line)
            setting = re.fullmatch(r"([\w.-]+)\s*[=:]\s*(.*)", line)
            if line[:1] in "#;":
                continue
            if value and indent > depth and not (
                    panel and (setting or heading)):
                value.append((number, line))
                continue
            value, depth = [], indent
            if heading:
                name = " ".join(heading[1].lower().split()) or "?"
                self.sections.setdefault(name, {})
                if not re.fullmatch("panel( .+)?|page .+|commands", name):
                    self.blame(number, f"unknown section {line!r}")
            elif not (setting and name):
                self.blame(number, "expected NAME = VALUE" if name else
                           "expected a section, such as [panel]")
            elif (key := setting[1].lower()) not in _PANEL_KEYS and panel:
                self.blame(number, f"[panel] has no setting {key!r}")
            elif panel and key == "band" and not re.fullmatch(
                    r"\d{1,3}", setting[2]):
                self.blame(number, "band takes a number of rows, such as 16, "
                           f"not {setting[2]!r}")
            else:
                value = self.sections[name][key] = [(number, setting[2])]

    def of_panel(self, panel: str) -> dict[str, Value]:
        """Return [panel], with what the named panel's own section changes."""
        return {**self.sections.get("panel", {}),
                **self.sections.get(f"panel {panel}", {})}

    def band(self, panel: str) -> int:
        """Return how many of a panel's top rows have another colour, or 0."""
        return int(self.of_panel(panel).get("band", [(0, "0")])[0][1])
