# SPDX-License-Identifier: GPL-2.0-only
"""`ssd131x text` and `ssd131x image`: their input, and their timing."""

from __future__ import annotations

import io
import itertools
import os
import time
from argparse import Namespace
from contextlib import ExitStack
from functools import partial
from typing import Callable, Iterable, Iterator

from PIL import Image

from . import borrow, stream
from .config import Config
from .errors import Error
from .panel import Panel

MOST_PIPED_BYTES = 64 << 20
_GLIDE = 30  # pixels a second; I2C can carry as many whole frames


def _steps() -> Iterable[int]:
    """Count a marquee's pixels by the clock, after a second's rest."""
    start = time.monotonic() + 1
    while True:
        yield max(round((time.monotonic() - start) * _GLIDE), 0)
        time.sleep((start - time.monotonic()) % (1 / _GLIDE))


def _pages(options: Namespace, panel: Panel) -> Iterable[Image.Image]:
    from .draw.text import Layout
    layout = Layout(panel.size, options.font, options.size,
                    Config(options.config).band(panel.name))
    piped = options.text in ([], ["-"])
    if options.follow:
        if not piped:
            raise Error("--follow reads standard input, so give it no text")
        return map(layout.log, stream.newest())
    try:
        words = (stream.whole() if piped
                 else os.fsencode(" ".join(options.text)).decode())
    except UnicodeDecodeError:
        raise Error("the text is not UTF-8; iconv can convert it") from None
    return (layout.glide(words, _steps()) if options.marquee
            else [layout.fit(words)])


def _play(pages: Iterable[Image.Image], panel: Panel,
          seconds: float | None, wait: bool = True) -> None:
    """Nothing changes before there is a first page."""
    with ExitStack() as stack:
        draw: Callable[[Image.Image, bool], None] = partial(borrow.draw, panel)
        for number, page in enumerate(pages):
            if number == 0 and seconds:
                from .alert import alert
                draw = stack.enter_context(alert(panel, seconds)).draw
            draw(page, wait)
        panel.wait()


def text(options: Namespace) -> None:
    with Panel(options.panel) as panel:
        _play(_pages(options, panel), panel, options.seconds)


def image(options: Namespace) -> None:
    from .draw.pictures import load
    piped = options.file == "-"
    name = "standard input" if piped else options.file

    def frames() -> Iterator[Image.Image]:
        plays, due = 1 if options.once else film.plays, 0.0
        for _ in range(plays) if plays else itertools.count():
            for number, seconds in enumerate(film.seconds):
                time.sleep(max(due - time.monotonic(), 0))
                yield film.page(number)
                due = max((due or time.monotonic()) + seconds,
                          time.monotonic())

    with Panel(options.panel) as panel:
        Config(options.config)  # for its warnings
        with open(0 if piped else name, "rb", closefd=not piped) as file:
            data = b"" if file.seekable() else file.read(MOST_PIPED_BYTES + 1)
            if len(data) > MOST_PIPED_BYTES:
                raise Error("a picture from a pipe may have at most "
                            f"{MOST_PIPED_BYTES >> 20} MiB")
            film = load(file if file.seekable() else io.BytesIO(data), name,
                        panel.size, options.invert)
        del data
        # On a slow bus the driver drops frames, and so keeps time.
        _play(frames(), panel, options.seconds, wait=False)
