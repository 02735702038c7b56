# SPDX-License-Identifier: GPL-2.0-only
"""The status service on a clock of its own, with real commands."""

import select
import time
from types import SimpleNamespace

from ssd131x.status import layout, service
from ssd131x.status.lines import Bar, Glide
from ssd131x.status.pages import Pages


def words(line):
    """Such as "Load [0.75]" or "Song | <gliding>"."""
    def word(piece):
        if isinstance(piece, Bar):
            return f"[{piece.share:.3g}]"
        return f"<{piece.text}>" if isinstance(piece, Glide) else piece
    left, right = (" ".join(map(word, side)) for side in line[:2])
    return f"{left} | {right}" if right else left


class Display:
    """`shown` gains the page's words whenever they change; "" is darkness.

    A command takes no time, unless `is_slow` is set.
    """

    def __init__(self, folder, monkeypatch):
        self.folder, self.file = folder, folder / "a.conf"
        self.now, self.is_free, self.is_slow = 1000.0, True, False
        self.shown, self.times, self.pictures = [], [], []
        self._presses, self._words = [], ""
        self.service = None
        self.spent = self.cost = 0  # the processor's time; that of a drawing
        for name, value in (
                ("select", SimpleNamespace(select=self._select)),
                ("Share", lambda _: SimpleNamespace(offer=self._offer)),
                ("Buttons", lambda: SimpleNamespace(
                    files={}, grab=list, release=list, presses=self._pressed)),
                ("time", SimpleNamespace(
                    monotonic=lambda: self.now, time=lambda: self.now,
                    process_time=lambda: self.spent,
                    localtime=lambda: time.gmtime(self.now)))):
            monkeypatch.setattr(service, name, value)
        monkeypatch.setattr(time, "monotonic", lambda: self.now)
        monkeypatch.setattr(time, "sleep", lambda _: None)
        self._render = layout.render
        monkeypatch.setattr(layout, "render", self._note_words)

    def _note_words(self, lines, *rest):
        self._words = ("built-in" if lines[0].style
                       else "\n".join(map(words, lines)))
        return self._render(lines, *rest)

    def _select(self, files, _, __, secs):
        ready = select.select(files, [], [], 20 if files and not self.is_slow
                              else 0)
        if not ready[0]:
            self.now += secs
        return ready

    def _pressed(self):
        presses, self._presses = self._presses, []
        return presses

    def _offer(self, picture=None):
        if picture and self.is_free:
            self.pictures.append(picture)
            self.spent += self.cost
            text = self._words if picture.getbbox() else ""
            if self.shown[-1:] != [text]:
                self.shown.append(text)
                self.times.append(self.now)
        return self.is_free

    def write(self, text):
        """In the text, DIR is a folder that the commands can write to."""
        self.file.write_text(text.replace("DIR", str(self.folder)))
        self.file.chmod(0o644)

    def start(self, text, only=None, size=(128, 64)):
        self.write(text)
        self.pages = Pages(SimpleNamespace(name="1-003c", size=size),
                           str(self.file), only)
        self.service = service.Service(SimpleNamespace(size=size), self.pages)
        return self

    def run(self, secs=0.001):
        """Return what has newly appeared, after at least so many seconds."""
        before, until = len(self.shown), self.now + secs
        while self.now < until:
            self.service.step()
        return self.shown[before:]

    def press(self, step=1):
        self._presses.append(step)
        return self.run()

    def put(self, name, text):
        (self.folder / name).write_text(text)
        (self.folder / name).chmod(0o666)

    def count(self, name):
        """Of the lines in a file that a command adds to"""
        path = self.folder / name
        return path.read_text().count("\n") if path.exists() else 0
