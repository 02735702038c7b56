# SPDX-License-Identifier: GPL-2.0-only
"""Finding a panel, drawing on it, and its files in sysfs."""

from __future__ import annotations

import errno
import fcntl
import io
import os
import re
import struct
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Iterator

from .errors import Error, NoPanel, NoPermission, Refused, warn

if TYPE_CHECKING:
    from PIL import Image

_FRAMEBUFFERS = Path("/sys/class/graphics")
_BACKLIGHTS = Path("/sys/class/backlight")
_BACKLIGHT_FILES = ("brightness", "bl_power")

# From <linux/fb.h>
_FBIOGET_VSCREENINFO = 0x4600
_FBIOBLANK = 0x4611
UNBLANK = 0
POWERDOWN = 4
# Of its fields: xres, yres, yoffset, bits_per_pixel
_VAR_SCREENINFO = struct.Struct("2I 12x 2I 132x")


def panels() -> dict[str, str]:
    """Return the panels by name, such as {"1-003c": "/dev/fb1"}."""
    found = {}
    for fb in sorted(_FRAMEBUFFERS.glob("fb[0-9]*")):
        # Any may go meanwhile, as the firmware's does during the boot.
        with suppress(NoPanel), _explained(fb, "read"):
            if (fb / "name").read_text().strip() == "ssd131x":
                found[(fb / "device").resolve().name] = f"/dev/{fb.name}"
    return found


def _choose(wanted: str | None) -> tuple[str, str]:
    found = panels()
    if not found:
        raise NoPanel("no ssd131x panel found; run 'sudo ssd131x setup' to "
                      "add one, or ssd131x-doctor to see why")
    matches = [
        (name, path) for name, path in found.items()
        if wanted in (None, name) or os.path.realpath(wanted or "") == path
    ]
    if len(matches) == 1:
        return matches[0]
    choices = ", ".join(f"{name} ({path})" for name, path in found.items())
    problem = ("there are several panels" if wanted is None
               else f"{wanted!r} is not an ssd131x panel")
    raise NoPanel(f"{problem}; name one of: {choices}")


def selection(wanted: str | None) -> list[str | None]:
    """Return the wanted name, or all. With no panel, opening it says so."""
    return [wanted] if wanted else [*panels()] or [wanted]


def describe(wanted: str | None) -> Iterator[tuple[str, str, str]]:
    """Yield each panel's name, framebuffer and size. This needs no rights."""
    for choice in selection(wanted):
        name, path = _choose(choice)
        modes = (_FRAMEBUFFERS / Path(path).name / "modes").read_text()
        yield name, path, re.findall(r"\d+x\d+", modes)[0]


@contextmanager
def _explained(path: str | Path, verb: str = "write") -> Iterator[None]:
    try:
        yield
    except PermissionError as cause:
        raise NoPermission(
            f"no permission to {verb} {path}; join the 'video' group, and "
            "check that the driver's udev rule is installed") from cause
    except OSError as cause:
        if cause.errno not in (errno.ENOENT, errno.ENODEV):
            raise
        raise NoPanel(
            f"the panel is gone: {path}: {cause.strerror}") from cause


def _pack(image: Image.Image, depth: int) -> bytes:
    """Lay a 1-bit image out as the framebuffer holds it, with no padding."""
    from PIL import Image
    if depth == 1:
        return bytes(image.tobytes("raw", "1;R"))
    # Black and white have all their bytes alike, at 16 bits and at 32.
    size = (image.width * depth // 8, image.height)
    widened = image.convert("L").resize(size, Image.Resampling.NEAREST)
    return bytes(widened.tobytes())


class Panel:
    """One panel, with its framebuffer open. Opening it changes nothing.

    :param wanted: Which one, if there are several: a name such as "1-003c"
        or "spi0.0", or the path of its framebuffer.
    """

    def __init__(self, wanted: str | None = None) -> None:
        self.name, self.path = _choose(wanted)
        graphics = _FRAMEBUFFERS / Path(self.path).name
        self.sysfs = (graphics / "device").resolve()
        with _explained(self.path):
            self._fb = open(self.path, "r+b", buffering=0)
            width, height, _, _ = self._mode()
        self.size = (width, height)

    def __enter__(self) -> Panel:
        return self

    def __exit__(self, *details: object) -> None:
        self.close()

    def close(self) -> None:
        """Let go of the panel. Its picture stays."""
        self._fb.close()

    @property
    def closed(self) -> bool:
        return self._fb.closed

    def _mode(self) -> tuple[int, ...]:
        var = bytearray(_VAR_SCREENINFO.size)
        fcntl.ioctl(self._fb, _FBIOGET_VSCREENINFO, var)
        return _VAR_SCREENINFO.unpack(var)

    def draw(self, image: Image.Image, wait: bool = True) -> None:
        """Show a 1-bit image of the panel's size; wait until it is sent."""
        with _explained(self.path):
            # Another program may change the depth or pan at any time, which
            # wipes the picture, or leaves it beyond the end. Then draw again.
            drawn = None
            while (mode := self._mode()) != drawn:
                _, height, top, depth = drawn = mode
                data = _pack(image, depth)
                try:
                    os.pwrite(self._fb.fileno(), data,
                              top * len(data) // height)
                except OSError as cause:
                    if cause.errno not in (errno.EFBIG, errno.ENOSPC):
                        raise
            if wait:
                os.fsync(self._fb)

    def picture(self) -> Image.Image:
        """Return what was last drawn on the panel, by any program."""
        from PIL import Image
        path = self._newer_file("picture")
        with _explained(path, "read"):
            return Image.open(io.BytesIO(path.read_bytes()))

    def unblank(self) -> None:
        """End a blank of the framebuffer, which is not the backlight's."""
        with _explained(self.path):
            fcntl.ioctl(self._fb, _FBIOBLANK, UNBLANK)
            os.fsync(self._fb)

    def file(self, name: str) -> Path:
        """Return where a setting is. Not every chip has every setting."""
        backlight = _BACKLIGHTS / self.name
        return (backlight if name in _BACKLIGHT_FILES else self.sysfs) / name

    def get(self, name: str) -> str:
        """Read a setting, such as "brightness" or "invert"."""
        with _explained(self.file(name), "read"):
            return self.file(name).read_text().strip()

    def set(self, name: str, value: object) -> None:
        """Write a setting."""
        try:
            with _explained(self.file(name)):
                # Without O_CREAT, for which a missing file gives EACCES
                with self.file(name).open("r+b", buffering=0) as file:
                    file.write(os.fsencode(f"{value}\n"))
        except OSError as cause:
            if cause.errno not in (errno.EINVAL, errno.ERANGE):
                raise
            raise Refused(f"{self.name} refuses {name}={value}") from cause

    def ensure(self, name: str, value: object) -> None:
        """Write a setting if it differs; otherwise no right is needed."""
        if self.get(name) != str(value):
            self.set(name, value)

    def _newer_file(self, name: str) -> Path:
        if self.sysfs.exists() and not self.file(name).exists():
            raise Error(f"the loaded driver has no file {name!r}; upgrade it, "
                        "and reboot")
        return self.file(name)

    def _notice_rivals(self) -> None:
        try:
            fcntl.flock(self._fb, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            warn(f"another ssd131x command is drawing on {self.name}; if it "
                 "is the service, run 'sudo systemctl stop ssd131x-status'")

    def take(self) -> None:
        """Keep the kernel's console off the panel, before drawing on it."""
        self._notice_rivals()
        # pip may have brought a newer package than the driver that is loaded.
        if self.file("console").exists():
            self.ensure("console", 0)

    def give_back(self) -> None:
        """Let the kernel's console have the panel again."""
        self._notice_rivals()
        self._newer_file("console")
        self.set("console", 1)
