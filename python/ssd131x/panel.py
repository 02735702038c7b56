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
_FBIOGET_CON2FBMAP = 0x460f
_FBIOBLANK = 0x4611
UNBLANK = 0
POWERDOWN = 4
# Also means off, but marks a bl_power that only a living `run` may keep.
OFF_FOR_RUN = 3
# Of its fields: xres, yres, yoffset, bits_per_pixel
_VAR_SCREENINFO = struct.Struct("2I 12x 2I 132x")
# The bytes of the framebuffer that programs lock. All who draw share USE, but
# the status page draws only if it can have that byte to itself.
USE, ALERT = 0, 1
_FLOCK = struct.Struct("hhqqi4x")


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


def _read(path: str | Path) -> str:
    """The status page polls sysfs, and a file object costs far more."""
    file = os.open(path, os.O_RDONLY)
    try:
        return os.read(file, 4096).decode().strip()
    finally:
        os.close(file)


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
        self._name_file = graphics / "name"
        with _explained(self.path):
            self._fb = open(self.path, "r+b", buffering=0)
            width, height, _, _ = self._mode()
            # It differs each time that the driver is bound.
            self.binding = self._name_file.stat().st_ino
        self.size = (width, height)
        self.last_drawn: Image.Image | None = None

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

    def is_current(self) -> bool:
        """Whether the driver has kept the panel since it was opened."""
        with suppress(OSError):
            return self._name_file.stat().st_ino == self.binding
        return False

    def _mode(self) -> tuple[int, ...]:
        var = bytearray(_VAR_SCREENINFO.size)
        fcntl.ioctl(self._fb, _FBIOGET_VSCREENINFO, var)
        return _VAR_SCREENINFO.unpack(var)

    def draw(self, image: Image.Image, wait: bool = True) -> None:
        """Show a 1-bit image of the panel's size; wait until it is sent."""
        self.last_drawn = image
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

    def memory(self) -> bytes:
        """Return all of the framebuffer, once what it holds has been sent."""
        with _explained(self.path):
            os.fsync(self._fb)
            return os.pread(self._fb.fileno(), 1 << 20, 0)

    def holds_last_drawn(self) -> bool:
        return bool(self.last_drawn and _pack(
            self.last_drawn, self._mode()[3]) in self.memory())

    def restore_memory(self, data: bytes) -> None:
        with _explained(self.path):
            os.pwrite(self._fb.fileno(), data, 0)
            os.fsync(self._fb)

    def picture(self) -> Image.Image:
        """Return what was last drawn on the panel, by any program."""
        from PIL import Image
        path = self._newer_file("picture")
        with _explained(path, "read"):
            return Image.open(io.BytesIO(path.read_bytes()))

    def blank(self, how: int = POWERDOWN) -> None:
        """Blank the framebuffer, which is not the same as `bl_power`."""
        with _explained(self.path):
            fcntl.ioctl(self._fb, _FBIOBLANK, how)
            os.fsync(self._fb)

    def unblank(self) -> None:
        self.blank(UNBLANK)

    def is_blanked(self) -> bool:
        """A panel on which nothing has been drawn yet is only dark."""
        return any((folder / "enabled").read_text() == "enabled\n"
                   and (folder / "dpms").read_text() != "On\n"
                   for folder in self.sysfs.glob("drm/card*/card*-*"))

    def terminal(self) -> str | None:
        """Return the terminal in front, if its console is on this panel."""
        with suppress(OSError):
            name = _read("/sys/class/tty/tty0/active")
            pair = fcntl.ioctl(self._fb, _FBIOGET_CON2FBMAP,
                               struct.pack("2I", int(name[3:]), 0))
            if self.path == "/dev/fb%d" % struct.unpack("2I", pair)[1]:
                return f"/dev/{name}"
        return None

    def file(self, name: str) -> Path:
        """Return where a setting is. Not every chip has every setting."""
        if name in _BACKLIGHT_FILES:
            return _BACKLIGHTS / self.name / name
        return self.sysfs / name

    def get(self, name: str) -> str:
        """Read a setting, such as "brightness" or "invert"."""
        path = self.file(name)
        with _explained(path, "read"):
            return _read(path)

    def set(self, name: str, value: object) -> None:
        """Write a setting."""
        path = self.file(name)
        try:
            with _explained(path):
                # Without O_CREAT, for which a missing file gives EACCES
                with open(os.open(path, os.O_WRONLY), "wb",
                          buffering=0) as file:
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

    def lock(self, byte: int, kind: int = fcntl.F_WRLCK,
             wait: bool = False) -> bool:
        """Return whether the lock was got. Closing the panel ends it."""
        with suppress(BlockingIOError):
            fcntl.fcntl(self._fb,
                        fcntl.F_OFD_SETLKW if wait else fcntl.F_OFD_SETLK,
                        _FLOCK.pack(kind, os.SEEK_SET, byte, 1, 0))
            return True
        return False

    def wait_for_alert(self) -> None:
        self.lock(ALERT, fcntl.F_RDLCK, wait=True)
        self.lock(ALERT, fcntl.F_UNLCK)

    def _notice_rivals(self) -> None:
        try:
            fcntl.flock(self._fb, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            warn(f"another ssd131x command is drawing on {self.name}")

    def end_stale_darkness(self) -> None:
        """Call with USE locked alone, which shows that no `run` is left."""
        with suppress(Error):
            if self.get("bl_power") == str(OFF_FOR_RUN):
                self.set("bl_power", UNBLANK)

    def take(self, quietly: bool = False) -> None:
        """Keep the status page away until closing, and the console off."""
        if not quietly:
            self._notice_rivals()
        if self.lock(USE):
            self.end_stale_darkness()
        self.lock(USE, fcntl.F_RDLCK, wait=True)
        # pip may have brought a newer package than the driver that is loaded.
        if self.file("console").exists():
            self.ensure("console", 0)

    def give_back(self) -> None:
        """Let the kernel's console have the panel again."""
        self.wait_for_alert()
        self._notice_rivals()
        self._newer_file("console")
        self.lock(USE, fcntl.F_RDLCK, wait=True)
        self.set("console", 1)
        # This tells the status page that it was not its own loan for typing.
        os.utime(self._fb.fileno())
