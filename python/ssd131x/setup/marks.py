# SPDX-License-Identifier: GPL-2.0-only
"""A file of the user's, in which a comment marks each change of ours.

    # ssd131x setup wrote 1 line [ccae3c78] in place of: dtoverlay=ssd1306
    dtoverlay=ssd131x,module=128x32

The mark holds all that is needed to take the change back. The lines below it
are ours only while they have its checksum, and are otherwise the user's.
"""

from __future__ import annotations

import re
import zlib
from dataclasses import dataclass
from typing import Iterator

from ..errors import Error

_BOM = "\ufeff"
_MARK = re.compile(
    r"# ssd131x setup (?:wrote (?P<count>\d{1,3}) lines? "
    r"\[(?P<sum>[0-9a-f]{8})(?:\+(?P<padding>\d))?\]|wrote nothing)"
    r"(?: in place of: (?P<original>.*)|\s*)", re.DOTALL)


@dataclass
class Row:
    text: str  # with its line end
    number: int = 0  # on the disk, if it is there


@dataclass
class Change:
    rows: list[Row]
    original: str = ""  # the user's line, with its line end
    padding: int = 0  # line ends that were added to what had been the last


def is_heading(text: str) -> bool:
    return text.lstrip().startswith("[")


def _checksum(rows: list[Row]) -> str:
    """An editor may change the line ends, or blanks around a line."""
    text = "\n".join(row.text.strip() for row in rows)
    return f"{zlib.crc32(text.encode(errors='surrogateescape')):08x}"


def _parse(rows: list[Row]) -> Iterator[Row | Change]:
    index = 0
    while index < len(rows):
        row = rows[index]
        index += 1
        mark = _MARK.fullmatch(row.text)
        count = int(mark["count"] or 0) if mark else 0
        ours = rows[index:index + count]
        if mark and mark["sum"] in (None, _checksum(ours)):
            yield Change(ours, mark["original"] or "",
                         int(mark["padding"] or 0))
            index += len(ours)
        else:
            yield row


class Document:
    """Its text gives the file's very bytes, until it is changed."""

    def __init__(self, path: str, text: str) -> None:
        self.path = path
        self._start = _BOM if text.startswith(_BOM) else ""
        # U-Boot would take a carriage return as part of the value.
        self._end = "\r\n" if "\r\n" in text and "uEnv" not in path else "\n"
        self._is_plain = not re.search(r"\0|\r[^\r\n]", text)
        lines = re.findall(r".*\n|.+", text.removeprefix(_BOM))
        self.items = list(_parse([Row(line, number) for number, line
                                  in enumerate(lines, 1)]))
        self.has_marks = any(map(_MARK.fullmatch, lines))

    def _mark(self, change: Change) -> str:
        count, what = len(change.rows), "nothing"
        if count:
            padding = f"+{change.padding}" if change.padding else ""
            what = (f"{count} {'line' if count == 1 else 'lines'} "
                    f"[{_checksum(change.rows)}{padding}]")
        if change.original:
            return (f"# ssd131x setup wrote {what} in place of: "
                    + change.original)
        return f"# ssd131x setup wrote {what}{self._end}" if count else ""

    def __str__(self) -> str:
        return self._start + "".join(
            item.text if isinstance(item, Row) else
            self._mark(item) + "".join(row.text for row in item.rows)
            for item in self.items)

    def _rows(self, lines: list[str]) -> list[Row]:
        if not self._is_plain:
            raise Error(f"{self.path} is not plain text; save it as UTF-8, "
                        "with Unix line ends")
        return [Row(line + self._end) for line in lines]

    def _pad(self) -> int:
        """Keep the last line from running on into one that is added."""
        text, padding = str(self).removeprefix(_BOM), 0
        if text and not text.endswith("\n"):
            last = self.items[-1]
            if isinstance(last, Row):
                last.text += self._end
            elif last.rows:
                last.rows[-1].text += self._end
            else:
                last.original += self._end
            padding += 1
        if re.search(r"\\\r?\n?\Z", text):
            self.items.append(Row(self._end))
            padding += 1
        return padding

    def append(self, lines: list[str]) -> None:
        rows = self._rows(lines)
        self.items.append(Change(rows, padding=self._pad()))

    def keep_as_comment(self, line: str) -> None:
        rows = self._rows([f"# {line}"])
        self._pad()
        self.items += rows

    def replace(self, number: int, lines: list[str]) -> None:
        """Put these in place of the line that has that number on the disk."""
        for index, item in enumerate(self.items):
            rows = [item] if isinstance(item, Row) else item.rows
            for place, row in enumerate(rows):
                if row.number != number:
                    continue
                if lines == [row.text.rstrip("\r\n")]:
                    return
                if isinstance(item, Change):
                    item.rows[place:place + 1] = self._rows(lines)
                else:
                    self.items[index] = self._take_over(row, lines)
                return
        raise Error(f"{self.path} has changed meanwhile; run setup again")

    def _take_over(self, row: Row, lines: list[str]) -> Change:
        if row.text.rstrip("\r\n").endswith("\\"):
            raise Error(f"line {row.number} of {self.path} ends in a "
                        "backslash; remove that, and run setup again")
        if lines and not row.text.endswith("\n"):
            return Change(self._rows(lines), row.text + self._end, padding=1)
        return Change(self._rows(lines), row.text)

    def undo(self) -> list[str]:
        """Take every mark out, and return a sentence on each that was stale.

        It goes upwards, so that `below` is what will really follow.
        """
        below: list[Row] = []
        notes, padding = [], 0
        for item in reversed(self.items):
            if isinstance(item, Change):
                if not below:
                    padding = item.padding
                below[:0] = _left_of(item, below)
            elif not (mark := _MARK.fullmatch(item.text)):
                below.insert(0, item)
            else:
                notes.append(f"what setup wrote below line {item.number} of "
                             f"{self.path} has been changed, and is left so")
                # Both would claim the panel, so the older stays a comment.
                if mark["original"]:
                    below.insert(0, Row(f"# {mark['original']}"))
        for _ in range(padding):
            if below:
                below[-1].text = re.sub(r"\r?\n\Z", "", below[-1].text)
                if not below[-1].text:
                    below.pop()
        self.items = [*below]
        return notes


def _left_of(change: Change, below: list[Row]) -> list[Row]:
    """A heading stays if the user has put settings of their own under it."""
    if change.original:
        return [Row(change.original)]
    statements = [row.text.strip() for row in below
                  if row.text.strip()[:1] not in "#;"]
    if not (statements and change.rows and is_heading(change.rows[0].text)):
        return []
    if not is_heading(statements[0]):
        return change.rows[:1]
    # The filters of config.txt add up, so [all] bears on the next one too.
    if change.rows[0].text.strip() == "[all]" and statements[0] != "[all]":
        return change.rows[:1]
    return []
