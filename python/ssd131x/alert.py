# SPDX-License-Identifier: GPL-2.0-only
"""`--for`: ending an alert on time, or at a signal."""

from __future__ import annotations

import signal
import time
from contextlib import contextmanager, suppress
from typing import Iterator

from .borrow import Alert
from .panel import Panel
from .signals import ENDINGS

_LOOK_SECS = 0.5


class _TimeIsUp(Exception):
    pass


def _end(number: int, _: object) -> None:
    for ending in ENDINGS:
        signal.signal(ending, signal.SIG_IGN)
    raise _TimeIsUp if number == signal.SIGALRM else KeyboardInterrupt


@contextmanager
def alert(panel: Panel, seconds: float) -> Iterator[Alert]:
    """Wait for any other alert. The body draws, and is ended on time."""
    shown = Alert(panel)
    shown.check()
    for ending in ENDINGS:
        signal.signal(ending, _end)
    with suppress(_TimeIsUp):
        signal.setitimer(signal.ITIMER_REAL, seconds)
        try:
            yield shown
            while True:
                shown.check()
                time.sleep(_LOOK_SECS)
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
