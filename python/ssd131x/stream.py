# SPDX-License-Identifier: GPL-2.0-only
"""The text on standard input: all of it, or its end as it comes."""

import codecs
import os
import re
import time
from select import select
from typing import Iterator

from .draw import LONGEST
from .errors import warn

_MOST_BYTES = 256 << 10
_PATIENCE_SECS = 3


def whole() -> str:
    """Read to the end, or as far as a limit."""
    data, more = b"", b"?"
    hint_at = time.monotonic() + _PATIENCE_SECS
    if hinted := os.isatty(0):
        warn("type the text, and end it with Ctrl-D")
    while more and len(data) < _MOST_BYTES:
        patience = hint_at - time.monotonic()
        if not hinted and (patience < 0 or not select([0], [], [],
                                                      patience)[0]):
            warn("the input is still open; --follow shows lines as they come")
            hinted = True
        data += (more := os.read(0, _MOST_BYTES - len(data)))
    if more:
        warn(f"only the input's first {_MOST_BYTES >> 10} KiB are read")
    return codecs.getincrementaldecoder("utf-8")().decode(data, not more)


def newest() -> Iterator[str]:
    """Yield the end of what has come, passing over most of a flood."""
    tail, more = b"", b"?"
    while more:
        select([0], [], [])
        until = time.monotonic() + 0.05
        tail += (more := os.read(0, 1 << 16))
        while more and time.monotonic() < until and select([0], [], [], 0)[0]:
            tail = tail[-LONGEST:] + (more := os.read(0, 1 << 16))
        if len(tail) > LONGEST:
            tail = re.sub(rb"\A[^\r\n]{0,999}[\r\n]", b"", tail[-LONGEST:])
        # One bad byte should not end a log that runs for months.
        yield codecs.getincrementaldecoder("utf-8")("replace").decode(tail)
