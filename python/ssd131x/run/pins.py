# SPDX-License-Identifier: GPL-2.0-only
"""Letting a chip out of reset, in which the driver leaves it at an unbind."""

from __future__ import annotations

import fcntl
import os
import struct
from pathlib import Path
from typing import Iterator

# From <linux/gpio.h>, in its second version
_CHIP_INFO, _LINE_INFO, _GET_LINE = 0x8044b401, 0xc100b405, 0xc250b407
_ACTIVE_LOW, _OUTPUT = 2, 8


def reset_lines() -> Iterator[tuple[Path, int, int]]:
    """The controller, number and polarity of each that any driver holds."""
    for path in Path("/dev").glob("gpiochip*"):
        with open(path, "rb") as chip:
            count, = struct.unpack(
                "64xI", fcntl.ioctl(chip, _CHIP_INFO, bytes(68)))
            for line in range(count):
                user, flags = struct.unpack("32x32s8xQ176x", fcntl.ioctl(
                    chip, _LINE_INFO, struct.pack("64xI188x", line)))
                if user.rstrip(b"\0") == b"reset":
                    yield path, line, flags & _ACTIVE_LOW


def release(path: Path, line: int, polarity: int) -> None:
    """Make the line inactive, and leave it free for the program."""
    with open(path, "rb") as chip:
        os.close(*struct.unpack("588xi", fcntl.ioctl(
            chip, _GET_LINE,
            struct.pack("I284xQ264xI28x", line, polarity | _OUTPUT, 1))))
