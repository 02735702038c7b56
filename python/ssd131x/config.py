# SPDX-License-Identifier: GPL-2.0-only
"""What /etc/ssd131x.conf says, and what is wrong with it."""

from __future__ import annotations

import os
import re
from typing import TYPE_CHECKING, Callable, NamedTuple

from . import ini, rows
from .errors import warn
from .ini import Value

if TYPE_CHECKING:
    from .conditions import Condition

PATH = "/etc/ssd131x.conf"
MOST = 100  # pages, commands, and rows or conditions of one page
_LONGEST, _LONGEST_ROW = 1_000_000, 1000  # characters
_MOST_REPORTS = 20
_TIME = r"([01]?\d|2[0-3]):([0-5]\d)"
NIGHT = rf"{_TIME} *- *{_TIME}"
_YES = ("yes", "true", "on", "1")
# What a setting takes, and the words for that
_ANY = (".*", "")
_FLAG = (f"(?i){'|'.join(_YES)}|no|false|off|0", "yes or no")
_SECONDS = (r"(?!0*$)\d{1,5}", "a whole number of seconds from 1 on")
_PANEL = {
    "band": (r"\d{1,3}", "a number of rows, such as 16"),
    "page_secs": _SECONDS,
    "sleep_secs": (r"\d{1,7}", "a whole number of seconds, or 0 for never"),
    "night": (f"{NIGHT}|", "two times, such as 22:00-07:00"),
    "fahrenheit": _FLAG,
    "pages": _ANY,
}
_PAGE = {"rows": _ANY, "when": _ANY, "urgent": _FLAG}
_PANEL_NAME = r"\d+-[0-9a-f]{4}|spi\d+\.\d+|(i2c|spi)-.+"


class Page(NamedTuple):
    rows: list[rows.Row]  # none for the built-in page
    when: list[Condition]  # any of them will do
    is_urgent: bool = False


def _home(key: str) -> str | None:
    """Return the kind of section that has such a setting."""
    if key in _PANEL:
        return "[panel]"
    return "a page" if key in _PAGE else None


class Config:
    """The settings, by section: "panel", "panel 1-003d", "page stock".

    Names are in lower case. `tell` hears of each mistake, which is left out,
    and of each doubt, which does not make the file a bad one.
    Without a path it reads the system's file, which need not exist.
    """

    def __init__(self, path: str | None = None,
                 tell: Callable[[str], None] = warn) -> None:
        self.path, self._tell = PATH if path is None else path, tell
        self.sections: dict[str, dict[str, Value]] = {}
        # These three hold the line at which each first appears.
        self._headings: dict[str, int] = {}
        self.panels: dict[str, int] = {}
        self.readings: dict[rows.Reading, int] = {}
        self.pages: dict[str, Page] = {}
        self.commands: dict[str, str] = {}
        self.intervals: dict[str, int] = {}
        self.mistakes: list[str] = []  # each without the file's name
        self.is_private = False  # no other user can write the file
        self._reports = 0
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
            return
        for entry in ini.entries(text, self.blame):
            self._take(*entry)
        self._read_pages()
        self._read_commands()
        self._check_lists()

    @property
    def has_said_enough(self) -> bool:
        return self._reports > _MOST_REPORTS

    def doubt(self, number: int, sentence: str) -> None:
        place = f"{self.path}, line {number}" if number else self.path
        if self._reports < _MOST_REPORTS:
            self._tell(f"{place}: {sentence}")
        elif self._reports == _MOST_REPORTS:
            self._tell(f"{self.path}: there is more; mend those lines first")
        self._reports += 1

    def blame(self, number: int, sentence: str) -> None:
        self.mistakes.append(f"line {number}: {sentence}" if number
                             else sentence)
        self.doubt(number, sentence)

    def _take(self, section: str, key: str, value: Value) -> None:
        settings = self.sections.setdefault(section, {})
        kind, _, name = section.partition(" ")
        number = value[0][0]
        if not key:
            self._headings.setdefault(section, number)
            if kind == "panel" and re.fullmatch(_PANEL_NAME, name):
                self.panels.setdefault(name, number)
            elif kind == "panel" and name:
                self.doubt(number, f"[{section}] applies to no panel; use a "
                           "name from 'ssd131x list', such as 1-003c")
        elif kind == "page" and key not in _PAGE:
            self.blame(number, "a page has rows, when and urgent, and no "
                       f"{key!r}; indent each row below 'rows ='")
        elif kind == "page" and key == "rows" and key in settings:
            self.blame(number, f"[{section}] has its rows already")
        elif kind == "page" and key == "when":
            settings.setdefault(key, []).extend(value)
        elif kind == "panel" and key not in _PANEL:
            self.blame(number, f"[panel] has no setting {key!r}")
        elif kind == "commands" or key in ("rows", "pages"):
            if kind == "commands" and key in settings:
                self.doubt(number, f"this replaces an earlier {key!r}")
            settings[key] = value
        elif kind in ("panel", "page", "intervals"):
            takes = (_SECONDS if kind == "intervals"
                     else {**_PANEL, **_PAGE}[key])
            if text := self._one_line(key, value, *takes):
                settings[key] = text

    def _one_line(self, key: str, value: Value, pattern: str,
                  words: str) -> Value | None:
        number, text = value[0][0], " ".join(value[0][1].split())
        for surplus, _ in value[1:]:
            self.doubt(surplus, "this line is left out; expected NAME = VALUE")
        if re.fullmatch(pattern, text, re.ASCII):
            return [(number, text)]
        self.blame(number, f"{key} takes {words}, not {text!r}")
        return None

    def _limited(self, lines: Value, what: str) -> Value:
        lines = [line for line in lines if line[1].strip()]
        if len(lines) > MOST:
            self.doubt(lines[MOST][0], f"the limit is {MOST} {what}, so "
                       f"{len(lines) - MOST:,} are left out from here on")
        return lines[:MOST]

    def _read_pages(self) -> None:
        for _, section in self._limited(
                [(line, section) for section, line in self._headings.items()
                 if section.startswith("page ")], "pages"):
            values = self.sections[section]
            page = Page(self._rows(values.get("rows", [])),
                        self._conditions(values.get("when", [])))
            number, urgent = values.get("urgent", [(0, "no")])[0]
            if urgent.lower() in _YES and "when" not in values:
                self.blame(number, "an urgent page needs a 'when'")
            self.pages[section.removeprefix("page ")] = page._replace(
                is_urgent=urgent.lower() in _YES)

    def _rows(self, value: Value) -> list[rows.Row]:
        found = []
        for number, text in self._limited(value, "rows on a page"):
            if len(text.strip()) > _LONGEST_ROW:
                self.doubt(number, f"the limit is {_LONGEST_ROW:,} letters in "
                           "a row, so this one is left out")
                continue
            text, is_doubtful = rows.without_comment(text.rstrip())
            if is_doubtful:
                self.doubt(number, "all of this row is shown; a comment has "
                           "two spaces, '# ', and no reading")
            setting = re.match(r"\s*(\w+)\s*=", text)
            if setting and (home := _home(setting[1].lower())):
                self.doubt(number, "this is shown as a row; as a setting of "
                           f"{home}, it must not be indented below 'rows'")
            if not text.strip():
                continue
            try:
                found.append(rows.parse(text, self._command_names))
            except ValueError as mistake:
                self.blame(number, str(mistake))
            else:
                for field in found[-1].fields():
                    self.readings.setdefault(field.reading, number)
        return found

    def _conditions(self, value: Value) -> list[Condition]:
        if not value:
            return []
        from . import conditions  # `text` reads the file too, and is in haste
        found = []
        for number, text in self._limited(value, "conditions") or value[:1]:
            try:
                found.append(conditions.parse(text, self._command_names))
            except ValueError as mistake:
                self.blame(number, str(mistake))
            else:
                self.readings.setdefault(found[-1].reading, number)
        return found

    @property
    def _command_names(self) -> dict[str, Value]:
        return self.sections.get("commands", {})

    def _read_commands(self) -> None:
        written = self._command_names
        for number, name in self._limited(
                [(value[0][0], name) for name, value in written.items()],
                "commands"):
            self.commands[name] = ini.script(written[name])
            if "\u00a0" in self.commands[name]:
                self.doubt(number, "this command has a no-break space, as "
                           "from a web page; sh takes it for a letter")
            if _home(name) and rows.Reading("run", name) not in self.readings:
                self.doubt(number, f"here {name} is a command that no page "
                           f"runs; as a setting, it belongs in {_home(name)}")
        for name, value in self.sections.get("intervals", {}).items():
            if name in written:
                self.intervals[name] = int(value[0][1])
            else:
                self.blame(value[0][0], f"[commands] has no {name!r}")

    def _check_lists(self) -> None:
        listed = [item for section, values in self.sections.items()
                  if section.startswith("panel")
                  for item in self._names(values)]
        for number, name in listed:
            if f"page {name}" not in self.sections:
                self.blame(number, f"there is no [page {name}]")
        if self._names(self.sections.get("panel", {})):
            for name, page in self.pages.items():
                if page.is_urgent and all(name != each for _, each in listed):
                    self.doubt(self._headings[f"page {name}"], "this urgent "
                               "page is never shown; add it to 'pages'")

    def of_panel(self, panel: str) -> dict[str, Value]:
        """Return [panel], with what the named panel's own section changes."""
        return {**self.sections.get("panel", {}),
                **self.sections.get(f"panel {panel.lower()}", {})}

    def setting(self, panel: str, key: str, default: str = "") -> str:
        return self.of_panel(panel).get(key, [(0, default)])[0][1]

    def is_set(self, panel: str, key: str) -> bool:
        return self.setting(panel, key).lower() in _YES

    def band(self, panel: str) -> int:
        """Return how many of a panel's top rows have another colour, or 0."""
        return int(self.setting(panel, "band", "0"))

    def pages_of(self, panel: str) -> list[str]:
        names = [name for _, name in self._names(self.of_panel(panel))
                 if name in self.pages]
        return names or list(self.pages)

    def _names(self, values: dict[str, Value]) -> Value:
        """Return the pages that are listed, with commas or with spaces."""
        items = [(number, " ".join(item.lower().split())) for number, line
                 in values.get("pages", []) for item in line.split(",")]
        return [(number, name) for number, item in items for name in (
            [item] if f"page {item}" in self.sections else item.split())]
