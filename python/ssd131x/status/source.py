# SPDX-License-Identifier: GPL-2.0-only
"""Following the file as it changes: the pages that it gives one panel."""

from __future__ import annotations

import os
from contextlib import suppress

from .. import config
from ..config import Config, Page
from ..errors import Error
from ..panel import panels
from ..rows import Row
from .readings import Meter


class Source:
    """:param only: The one page to show, whatever its condition."""

    def __init__(self, panel: str, path: str | None, only: str | None) -> None:
        self._panel, self._path = panel, path
        self._only = only and " ".join(only.lower().split())
        self._stamp: object = "not read"
        self.good = Config(os.devnull)  # the last with no mistake
        self.pages: list[tuple[str, Page]] = []
        self.mistake: Page | None = None

    def reload(self, meter: Meter) -> bool:
        """Return whether the file has changed. A bad one changes no page."""
        stamp = None
        with suppress(OSError):
            about = os.stat(self._path or config.PATH)
            stamp = about.st_ino, about.st_ctime_ns, about.st_size
        if stamp == self._stamp:
            return False
        self._stamp, new = stamp, Config(self._path)
        self._check(new, meter)
        self.mistake = None
        if new.mistakes:
            sentence = new.mistakes[0].partition(";")[0][:120]
            self.mistake = Page([Row([os.path.basename(new.path)], []),
                                 Row([sentence], [])], [])
        else:
            self.good = new
        pages = self.good.pages
        if self._only:
            self.pages = [(name, Page(pages[name].rows, []))
                          for name in pages if name == self._only]
        else:
            self.pages = [(name, pages[name])
                          for name in self.good.pages_of(self._panel)]
        return True

    def _check(self, new: Config, meter: Meter) -> None:
        """Report what the file's own text does not show to be wrong."""
        if new.commands and not new.is_private:
            new.blame(next(iter(new.sections["commands"].values()))[0][0],
                      "commands are refused, since other users can write this "
                      "file; use chmod go-w, and chown root")
        if self._only and self._only not in new.pages:
            absent = (f"there is no [page {self._only}]; the pages are: "
                      + (", ".join(new.pages) or "none"))
            if not (self.pages or self.mistake or new.mistakes):
                raise Error(f"{new.path}: {absent}")
            new.blame(0, absent)
        present = [name.lower() for name in (self._panel, *panels())]
        for name, number in new.panels.items():
            if name not in present:
                new.doubt(number, f"no panel is named {name} at present; "
                          f"this one is {self._panel}")
        for reading, number in new.readings.items():
            with suppress(OSError):
                if not new.has_said_enough and (
                        complaint := meter.complaint(reading)):
                    new.doubt(number, complaint)

    def setting(self, key: str, default: str = "") -> str:
        return self.good.setting(self._panel, key, default)
