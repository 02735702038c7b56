# SPDX-License-Identifier: GPL-2.0-only
"""`--for`: showing something for a while, and putting back what was there."""

from __future__ import annotations

import signal
from contextlib import ExitStack, contextmanager, suppress
from typing import Iterator

from .panel import ALERT, UNBLANK, Panel
from .signals import ENDINGS


class _TimeIsUp(Exception):
    pass


def _end(number: int, _: object) -> None:
    # No second signal may cut the putting back short.
    for ending in ENDINGS:
        signal.signal(ending, signal.SIG_IGN)
    raise _TimeIsUp if number == signal.SIGALRM else KeyboardInterrupt


def _put_back(panel: Panel, memory: bytes) -> None:
    """What another program has drawn meanwhile is newer, and stays."""
    if panel.holds_last_drawn():
        panel.restore_memory(memory)


@contextmanager
def alert(panel: Panel, seconds: float) -> Iterator[None]:
    """Wait for any other alert. The body draws, and is ended on time."""
    panel.lock(ALERT, wait=True)
    for ending in ENDINGS:
        signal.signal(ending, _end)
    with suppress(_TimeIsUp), ExitStack() as undo:
        was_blanked = panel.is_blanked()
        if panel.get("console") == "1":
            undo.callback(panel.ensure, "console", 1)
        panel.take(quietly=True)
        # The picture goes back after the darkness, so that it does not flash.
        undo.callback(_put_back, panel, panel.memory())
        for name, plain in (("bl_power", UNBLANK), ("fade", "off"),
                            ("scroll", "off")):
            if panel.file(name).exists():
                undo.callback(panel.ensure, name, panel.get(name))
                panel.ensure(name, plain)
        if was_blanked:
            undo.callback(panel.blank)
        panel.unblank()
        signal.setitimer(signal.ITIMER_REAL, seconds)
        yield
        while True:
            signal.pause()
