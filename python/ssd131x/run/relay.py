# SPDX-License-Identifier: GPL-2.0-only
"""A thread that plays the programs' messages into the copies."""

from __future__ import annotations

import math
import os
import select
import time
from threading import Thread
from typing import Callable

from ..errors import Error
from .channel import Channel
from .copies import PAUSE, Copy


class Relay:
    def __init__(self, channel: Channel, copies: list[Copy],
                 tell: Callable[[str], None]) -> None:
        self._channel, self._copies, self._tell = channel, copies, tell
        self.failed = False

    def start(self) -> None:
        self._stop_asked, self._ask_stop = os.pipe()
        self._thread = Thread(target=self._guarded, args=[self._serve],
                              daemon=True)
        self._thread.start()

    def stop(self) -> None:
        """Return when all that was sent has been played."""
        os.write(self._ask_stop, b".")
        self._thread.join()
        os.close(self._ask_stop)
        os.close(self._stop_asked)

    def leave(self) -> None:
        for copy in self._copies:
            if copy.heard and not self.failed:
                self._guarded(copy.leave)

    def _guarded(self, action: Callable[[], None]) -> None:
        try:
            action()
        except (Error, OSError) as problem:
            # The program then finds the chip unplugged.
            self._channel.served_by(0)
            self.failed = True
            self._tell(str(problem))

    def _play(self, now: float) -> str:
        """Return the kind of the last message, if there was one."""
        kind = ""
        for panel, kind, length, data in self._channel.messages():
            if kind == "r":
                self._channel.answer(data, self._copies[panel].read(length))
            else:
                self._copies[panel].write(data, kind == "w", now)
        return kind

    def _serve(self) -> None:
        now, last, due = time.monotonic(), "", math.inf
        while True:
            wait = max(min(due - time.monotonic(), 3600), 0)
            # Waking for each message of a picture would cost more than it.
            files = [self._stop_asked]
            if last in ("w", "c"):
                wait = min(wait, PAUSE)
            else:
                files.append(self._channel.pipe)
            ready = select.select(files, [], [], wait)[0]
            before, now = now, time.monotonic()
            last = self._play(now)
            if self._stop_asked in ready:
                return
            due = min(copy.step(now, now - before) for copy in self._copies)
