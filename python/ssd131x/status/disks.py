# SPDX-License-Identifier: GPL-2.0-only
"""How full a disk is, and whether it is there at all."""

from __future__ import annotations

import os
import re
from contextlib import suppress
from glob import glob
from pathlib import Path, PurePath
from threading import Thread
from typing import NamedTuple

import psutil

from ..signals import uninterrupted

_MOUNTINFO, _FSTAB = "/proc/self/mountinfo", "/etc/fstab"
_BLOCK_DEVICES = "/sys/dev/block"
# The owner's own units, and those that were enabled. The system has others,
# for folders that it seldom mounts.
_UNITS = ("/etc/systemd/system", "/etc/systemd/system/*.wants",
          "/etc/systemd/system/*.requires", "/run/systemd/system",
          "/usr/local/lib/systemd/system")
_PATIENCE_SECS = 1


class Usage(NamedTuple):
    size: int
    used: int
    free: int
    percent: float


class NotMounted(Exception):
    pass


def _text(path: str) -> str:
    with suppress(OSError):
        return os.fsdecode(Path(path).read_bytes())
    return ""


def _table(path: str) -> list[list[str]]:
    """In these files, a space within a name is written in octal."""
    return [[re.sub(r"\\([0-3][0-7]{2})", lambda code: chr(int(code[1], 8)),
                    word) for word in re.findall(r"\S+", line, re.ASCII)]
            for line in _text(path).split("\n")
            if line.strip() and not line.lstrip().startswith("#")]


def _named() -> set[str]:
    """Return the folders on which the system is meant to mount something."""
    points = [words[1] for words in _table(_FSTAB)
              if len(words) > 1 and words[0] != words[1]]
    for folder in _UNITS:
        for unit in glob(f"{folder}/*.mount"):
            points += re.findall(r"(?m)^\s*Where\s*=\s*(.*\S)", _text(unit))
    return {os.path.normpath(point) for point in points}


def _mounted() -> dict[str, bool]:
    """Return the mount points, and whether each still has its device."""
    table = _table(_MOUNTINFO)
    top = next((words[2:4] for words in table if words[4] == "/"), ["", ""])
    points = {}
    for _, _, device, root, point, *rest in table:
        kind, source = rest[rest.index("-") + 1:][:2]
        # systemd mounts /home on itself to protect it from the service.
        is_a_guard = point != "/" and [device, root] == [
            top[0], top[1].rstrip("/") + point]
        if kind == "autofs" or is_a_guard:
            continue
        # A disk that was pulled out stays mounted, and keeps its figures.
        is_gone = (source.startswith("/dev/") and not device.startswith("0:")
                   and os.path.isdir(_BLOCK_DEVICES)
                   and not os.path.exists(f"{_BLOCK_DEVICES}/{device}"))
        points[point] = point == "/" or not is_gone
    return points


def _upwards(path: str) -> list[str]:
    return [path, *map(str, PurePath(path).parents)]


def _usage(path: str) -> Usage:
    usage = psutil.disk_usage(path)
    return Usage(usage.total, usage.used, usage.free, usage.percent)


class Disks:
    def __init__(self) -> None:
        self._threads: dict[str, Thread] = {}
        self._seen: set[str] = set()  # mount points that once held a path

    def _check_mounted(self, path: str) -> None:
        mounted, named = _mounted(), _named()
        # Only the path's own links are followed, as another disk may hang.
        expected = self._seen | named | {
            os.path.realpath(folder) for folder
            in _upwards(os.path.abspath(path)) if folder in named}
        for folder in _upwards(os.path.realpath(path))[:-1]:
            if mounted.get(folder):
                self._seen.add(folder)
                return
            if folder in mounted or folder in expected:
                raise NotMounted

    def _ask(self, path: str) -> Usage:
        try:
            # This comes first, since it sets off an automount.
            return _usage(path)
        finally:
            self._check_mounted(path)

    def usage(self, path: str) -> Usage:
        """Raise NotMounted or OSError if there is no answer."""
        if path in ("", "/"):  # If that one hangs, so does everything.
            return _usage("/")
        answers: list[Usage | Exception] = [TimeoutError()]

        def ask() -> None:
            try:
                answers.append(self._ask(path))
            except (NotMounted, OSError, ValueError) as problem:
                answers.append(problem)

        # A network disk may never answer, so a thread asks.
        if not (path in self._threads and self._threads[path].is_alive()):
            self._threads[path] = Thread(target=ask, daemon=True)
            # Signals are for the main thread, and a thread inherits the mask.
            with uninterrupted():
                self._threads[path].start()
            self._threads[path].join(_PATIENCE_SECS)
        if isinstance(answer := answers[-1], Exception):
            raise answer
        return answer
