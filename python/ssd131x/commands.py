# SPDX-License-Identifier: GPL-2.0-only
"""What each command does with its arguments and the panel.

Each imports what only it needs, since Pillow alone takes a small board long.
"""

from __future__ import annotations

import io
import sys
from argparse import Namespace
from pathlib import Path

from . import borrow, settings
from .errors import Error
from .panel import Panel, describe


def setup(options: Namespace) -> None:
    from .setup import steps
    steps.run(options)


def list_panels(options: Namespace) -> None:
    for fields in describe(options.panel):
        print(*fields, sep="  ")


def show(options: Namespace) -> None:
    from .show import image, text
    (text if "text" in options else image)(options)


def show_status(options: Namespace) -> None:
    from . import status
    status.show(options)


def clear(options: Namespace) -> None:
    from PIL import Image
    with Panel(options.panel) as panel:
        borrow.draw(panel, Image.new("1", panel.size))


def console(options: Namespace) -> None:
    with Panel(options.panel) as panel:
        borrow.give_to_console(panel)


def screenshot(options: Namespace) -> None:
    from PIL import Image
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
    from .run import run as run_program
    command = options.command
    if command[0] == "--":
        command = command[1:]
    return run_program(options.panel, command, options.direct, options.detach)
