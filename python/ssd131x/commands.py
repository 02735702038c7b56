# SPDX-License-Identifier: GPL-2.0-only
"""What each command does with its arguments and the panel."""

from __future__ import annotations

import io
import itertools
import os
import sys
import time
from argparse import Namespace
from pathlib import Path
from typing import IO

from PIL import Image

from . import settings
from .draw import pictures, text
from .errors import Error, warn
from .panel import Panel, describe

MOST_PIPED_BYTES = 64 << 20


def list_panels(options: Namespace) -> None:
    for fields in describe(options.panel):
        print(*fields, sep="  ")


def _words(arguments: list[str]) -> str:
    try:
        if arguments not in ([], ["-"]):
            return os.fsencode(" ".join(arguments)).decode()
        with open(0, encoding="utf-8", closefd=False) as source:
            if source.isatty():
                warn("type the text, and end it with Ctrl-D")
            return source.read(text.LONGEST)
    except UnicodeDecodeError:
        raise Error("the text is not UTF-8; iconv can convert it") from None


def show_text(options: Namespace) -> None:
    with Panel(options.panel) as panel:
        page = text.render(
            _words(options.text), panel.size, options.font, options.size)
        panel.take()
        panel.draw(page)


def _seekable(file: IO[bytes]) -> IO[bytes]:
    if file.seekable():
        return file
    data = file.read(MOST_PIPED_BYTES + 1)
    if len(data) > MOST_PIPED_BYTES:
        raise Error("a picture from a pipe may have at most "
                    f"{MOST_PIPED_BYTES >> 20} MiB")
    return io.BytesIO(data)


def show_image(options: Namespace) -> None:
    piped = options.file == "-"
    name = "standard input" if piped else options.file
    with Panel(options.panel) as panel:
        with open(0 if piped else name, "rb", closefd=not piped) as file:
            film = pictures.load(_seekable(file), name, panel.size)
        if not any(frame.getbbox() for frame in film.frames):
            warn(f"{name} is all dark; what is transparent counts as black")
        panel.take()
        plays = 1 if options.once else film.plays
        due = time.monotonic()
        for _ in range(plays) if plays else itertools.count():
            for frame, seconds in zip(film.frames, film.seconds):
                time.sleep(max(due - time.monotonic(), 0))
                # On a slow bus the driver drops frames, and so keeps time.
                panel.draw(frame, wait=False)
                due = max(due + seconds, time.monotonic())
        panel.draw(film.frames[-1])


def show_status(options: Namespace) -> None:
    # The other commands start sooner without psutil, and work without it.
    try:
        from . import status
    except ModuleNotFoundError as missing:
        raise Error(f"the status page needs psutil ({missing}); install the "
                    "package python3-psutil") from None
    status.show(options.panel, options.once, options.wait)


def clear(options: Namespace) -> None:
    with Panel(options.panel) as panel:
        panel.take()
        panel.draw(Image.new("1", panel.size))


def console(options: Namespace) -> None:
    with Panel(options.panel) as panel:
        panel.give_back()


def screenshot(options: Namespace) -> None:
    path = Path(options.file)
    suffix = ".png" if options.file == "-" else path.suffix.lower()
    with Panel(options.panel) as panel:
        picture = panel.picture()
    # An existing file is touched only once there is something to put in it.
    data = io.BytesIO()
    try:
        picture.save(data, Image.registered_extensions()[suffix])
    except (KeyError, OSError, ValueError):
        raise Error(f"{path}: cannot write this kind of file; end the name "
                    "with .png, .pbm, .bmp or .gif") from None
    if options.file == "-":
        sys.stdout.buffer.write(data.getvalue())
    else:
        path.write_bytes(data.getvalue())


def set_settings(options: Namespace) -> None:
    with Panel(options.panel) as panel:
        if options.changes:
            settings.change(panel, options.changes)
        else:
            for name, value in settings.current(panel).items():
                print(f"{name}={value}")


def run(options: Namespace) -> int:
    # The other commands start sooner without it.
    from .run import run as run_program
    command = options.command
    return run_program(options.panel, command[command[0] == "--":])
