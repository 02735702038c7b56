# SPDX-License-Identifier: GPL-2.0-only
"""The panel's own buttons, which the overlays make with gpio-keys."""

from __future__ import annotations

import fcntl
import os
import struct
import time
from contextlib import suppress
from pathlib import Path

_NAME = "ssd131x-keys"
_LOOK_SECS = 10
# From <linux/input.h>
_EVIOCGRAB, _EV_KEY, _KEY_UP, _KEY_LEFT = 0x40044590, 1, 103, 105
_EVENT = struct.Struct("llHHi")


class Buttons:
    def __init__(self) -> None:
        self.files: dict[int, str] = {}
        self._look_at = 0.0

    def grab(self) -> None:
        """Keep their keys from the console, also those that come later."""
        if time.monotonic() < self._look_at:
            return
        self._look_at = time.monotonic() + _LOOK_SECS
        for event in Path("/sys/class/input").glob("event*"):
            with suppress(OSError):
                if (event.name not in self.files.values() and _NAME
                        == (event / "device/name").read_text().strip()):
                    self._open(event.name)

    def _open(self, name: str) -> None:
        file = os.open(f"/dev/input/{name}", os.O_RDONLY | os.O_NONBLOCK)
        self.files[file] = name
        try:
            fcntl.ioctl(file, _EVIOCGRAB, 1)
        except OSError:
            self._close(file)

    def _close(self, file: int) -> None:
        del self.files[file]
        os.close(file)

    def release(self) -> None:
        self._look_at = 0
        for file in list(self.files):
            self._close(file)

    def presses(self) -> list[int]:
        """Return -1 for each press of up or left, and 1 for any other."""
        steps = []
        for file in list(self.files):
            try:
                events = _EVENT.iter_unpack(os.read(file, 64 * _EVENT.size))
                steps += [-1 if code in (_KEY_UP, _KEY_LEFT) else 1
                          for _, _, kind, code, value in events
                          if (kind, value) == (_EV_KEY, 1)]
            except BlockingIOError:
                pass
            except OSError:
                self._close(file)
        return steps
