# SPDX-License-Identifier: GPL-2.0-only
"""Steps that must not be cut short."""

import signal
from contextlib import contextmanager
from typing import Iterator

ENDINGS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGALRM)


@contextmanager
def uninterrupted() -> Iterator[None]:
    """A signal that comes meanwhile acts afterwards."""
    before = signal.pthread_sigmask(signal.SIG_BLOCK, ENDINGS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
