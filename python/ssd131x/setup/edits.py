# SPDX-License-Identifier: GPL-2.0-only
"""Changing lines of the system's files safely, and changing them back."""

from __future__ import annotations

import json
import os
import re
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import Error, warn

JOURNAL = "/var/lib/ssd131x/setup.json"
_MARK = "\ufeff"


class Edit(NamedTuple):
    path: str
    number: int  # of the line that is replaced, or 0 to add at the end
    lines: list[str]
    # It goes above added lines, and is taken back only if nothing follows.
    heading: str = ""


def read(path: str) -> str:
    """Return text from which the same bytes can be made, or "" if missing."""
    with suppress(FileNotFoundError):
        return Path(path).read_bytes().decode(errors="surrogateescape")
    return ""


def line_of(path: str, number: int) -> str:
    return read(path).split("\n")[number - 1].lstrip(_MARK).rstrip("\r")


def _remove(path: Path) -> None:
    # On a read-only disk, unlink() fails even for a file that is not there.
    if path.exists():
        path.unlink()


def _stage(path: Path, text: str, like: Path, stack: ExitStack) -> Path:
    staged = path.with_name(f"{path.name}.ssd131x-new")
    stack.callback(_remove, staged)
    path.parent.mkdir(mode=0o755, parents=True, exist_ok=True)
    with staged.open("wb") as file:
        # FAT has neither owners nor modes.
        with suppress(PermissionError):
            os.fchmod(file.fileno(), 0o644)
            if like.exists():
                os.fchown(file.fileno(), like.stat().st_uid,
                          like.stat().st_gid)
                os.fchmod(file.fileno(), like.stat().st_mode)
        file.write(text.encode(errors="surrogateescape"))
        file.flush()
        os.fsync(file)
    return staged


class Changes:
    """New texts for some files. Each change is kept in a journal."""

    def __init__(self) -> None:
        self._texts: dict[str, str | None] = {}
        self._before: dict[str, str] = {}
        self.report: list[str] = []
        try:
            journal = json.loads(read(JOURNAL) or '{"edits":[],"panels":[]}')
            self.edits: list[dict[str, Any]] = [
                {key: edit[key] for key
                 in "path number old new above made".split()}
                for edit in journal["edits"]]
            self.panels: list[str] = list(journal["panels"])
        except (ValueError, LookupError, TypeError):
            raise Error(f"{JOURNAL} is damaged; remove it, after which --undo "
                        "no longer knows of earlier changes") from None

    def _text(self, path: str) -> str:
        return self._texts.get(
            path, self._before.setdefault(path, read(path))) or ""

    def _tell(self, path: str, old: str, new: str) -> None:
        if f"In {path}:" not in self.report:
            self.report.append(f"In {path}:")
        self.report += [
            f"  {sign} " + line.encode(errors="replace").decode()
            for sign, text in (("-", old), ("+", new))
            for line in text.splitlines() if line]

    def make(self, edits: list[Edit]) -> None:
        # From the bottom up, so that the numbers hold.
        for path, number, lines, heading in sorted(
                edits, key=lambda edit: (edit.path, -edit.number)):
            text = self._text(path)
            # U-Boot would take a carriage return as part of the value.
            end = "\r\n" if "\r\n" in text and "uEnv" not in path else "\n"
            old, new, above = "", end.join(lines), ""
            if number:
                rows = text.split("\n")
                old = rows[number - 1].lstrip(_MARK).rstrip("\r")
                rows[number - 1] = rows[number - 1].replace(old, new, 1)
                text = "\n".join(rows)
            else:
                above = end * (text.lstrip(_MARK)[-1:] not in "\n")
                above += heading and heading + end
                text += above + new + end
            if old != new:
                self._texts[path] = text
                self._tell(path, old, above + new)
                self.edits.append({
                    "path": path, "old": old, "new": new, "above": above,
                    "made": not os.path.exists(path),
                    "number": number or text.count("\n") - len(lines) + 1})

    def undo(self) -> None:
        """Take back each change that still stands as it was made."""
        while self.edits:
            edit = self.edits.pop()
            path, text = edit["path"], self._text(edit["path"])
            lines = r"\r?\n".join(map(re.escape, edit["new"].splitlines()))
            found = [*re.finditer(
                rf"(?m)(?:^|(?<={_MARK})){lines}(?=\r?$)", text)]
            if not found:
                warn(f"{path} no longer has {edit['new']!r}, and is left so")
                continue
            ours = min(found, key=lambda match: abs(
                text.count("\n", 0, match.start()) + 1 - int(edit["number"])))
            above, below = text[:ours.start()], text[ours.end():]
            if not edit["old"] and not (below := below.partition("\n")[2]):
                above = above.removesuffix(edit["above"])
            text = above + edit["old"] + below
            self._texts[path] = text if text or not edit["made"] else None
            self._tell(path, edit["new"], edit["old"])
        self.panels.clear()

    def touches(self, path: str) -> bool:
        return path in self._texts

    def write(self) -> None:
        """Rename nothing until all is on the disk, with a copy of the old."""
        if not self._before:
            return
        texts = {JOURNAL: json.dumps({"edits": self.edits,
                                      "panels": self.panels}, indent=1)
                 if self.edits else None, **self._texts}
        with ExitStack() as stack:
            moves: list[tuple[Path | None, Path]] = []
            for name, text in texts.items():
                path = Path(name).resolve()
                copy = path.with_name(f"{path.name}.ssd131x-old")
                if self._before.get(name, read(name)) != read(name):
                    raise Error(f"{name} has changed meanwhile; run setup "
                                "again")
                try:
                    if not self.edits:
                        moves.append((None, copy))
                    elif name != JOURNAL and path.exists():
                        moves.append(
                            (_stage(copy, read(name), path, stack), copy))
                    moves.append((None if text is None else
                                  _stage(path, text, path, stack), path))
                except OSError as problem:
                    raise Error(f"cannot write {name}, so nothing has changed:"
                                f" {problem.strerror}") from None
            for staged, path in moves:
                if staged:
                    staged.replace(path)
                else:
                    _remove(path)
        with suppress(OSError):
            Path(JOURNAL).parent.rmdir()
        os.sync()
