# SPDX-License-Identifier: GPL-2.0-only
"""Finding a panel, drawing on it, and its files in sysfs."""

from __future__ import annotations

import errno
import fcntl
import io
import os
import re
import struct
from contextlib import ExitStack, contextmanager, suppress
from enum import IntEnum
from pathlib import Path
from typing import TYPE_CHECKING, Iterator, NamedTuple

from .errors import NoPanel, NoPermission, OldDriver, Refused

if TYPE_CHECKING:
    from PIL import Image

_FRAMEBUFFERS = Path("/sys/class/graphics")
_BACKLIGHTS = Path("/sys/class/backlight")
_BACKLIGHT_FILES = ("brightness", "bl_power")
# It has a file for each panel that is lent. borrow.py keeps them.
LOANS = Path("/run/ssd131x/lent")

# From <linux/fb.h>
_FBIOGET_VSCREENINFO = 0x4600
_FBIOGET_CON2FBMAP, _FBIOPUT_CON2FBMAP = 0x460f, 0x4610
_CON2FBMAP = struct.Struct("2I")
_TERMINALS = range(1, 64)
_FBIOBLANK = 0x4611
UNBLANK = 0
POWERDOWN = 4
# Of its fields: xres, yres, yoffset, bits_per_pixel
_VAR_SCREENINFO = struct.Struct("2I 12x 2I 132x")
_FLOCK = struct.Struct("hhqqi4x")

# From the driver's fbdev/uapi.h
_HOLD, _HOLD_SET, _HOLD_GET = 0x46b0, 0x401046b1, 0x801846b2
_HOLD_ARGS, _HOLD_STATE = struct.Struct("4I"), struct.Struct("I 12x 2I")


class Console(IntEnum):
    """What a hold does. INVITED ends when the setting is next written."""

    AS_SET, BARRED, INVITED = range(3)


class Fade(IntEnum):
    AS_SET, OUT, BLINK = range(3)


class Held(NamedTuple):
    console: Console
    console_setting: int  # the file "console" tells only what is in force
    is_hidden: bool  # by a KMS program


def panels() -> dict[str, str]:
    """Return the panels by name, such as {"1-003c": "/dev/fb1"}."""
    found = {}
    for fb in sorted(_FRAMEBUFFERS.glob("fb[0-9]*")):
        # Any may go meanwhile, as the firmware's does during the boot.
        with suppress(NoPanel), _explained(fb, "read"):
            if (fb / "name").read_text().strip() == "ssd131x":
                found[(fb / "device").resolve().name] = f"/dev/{fb.name}"
    return found


def lent_panels() -> list[str]:
    with suppress(OSError):
        return sorted(os.listdir(LOANS))
    return []


def _free_panels() -> dict[str, str]:
    lent = lent_panels()
    return {name: path for name, path in panels().items() if name not in lent}


def _lent(name: str) -> NoPanel:
    return NoPanel(
        f"the panel {name} is lent to 'run --direct' or to setup; if that "
        "was killed, run 'sudo ssd131x list' to take it back")


def _choose(wanted: str | None, is_lender: bool = False) -> tuple[str, str]:
    found = panels() if is_lender else _free_panels()
    matches = [
        (name, path) for name, path in found.items()
        if wanted in (None, name) or os.path.realpath(wanted or "") == path
    ]
    if len(matches) == 1:
        return matches[0]
    for name in lent_panels():
        if not is_lender and (not found or name == Path(wanted or "").name):
            raise _lent(name)
    if not found:
        raise NoPanel("no ssd131x panel found; run 'sudo ssd131x setup' to "
                      "add one, or ssd131x-doctor to see why")
    choices = ", ".join(f"{name} ({path})" for name, path in found.items())
    problem = ("there are several panels" if wanted is None
               else f"{wanted!r} is not an ssd131x panel")
    raise NoPanel(f"{problem}; name one of: {choices}")


def selection(wanted: str | None) -> list[str | None]:
    """Return the wanted name, or all. With no panel, opening it says so."""
    return [wanted] if wanted else [*_free_panels()] or [wanted]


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
        if Path(path).with_name("driver").exists():
            raise NoPanel(f"{path} is missing; the command needs a driver "
                          "that has CONFIG_DRM_SSD131X_SYSFS") from cause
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
    :param is_lender: Whether to open it even though it is lent.
    """

    def __init__(self, wanted: str | None = None,
                 is_lender: bool = False) -> None:
        self.name, self.path = _choose(wanted, is_lender)
        self._is_lender = is_lender
        graphics = _FRAMEBUFFERS / Path(self.path).name
        self.sysfs = (graphics / "device").resolve()
        self._name_file = graphics / "name"
        with _explained(self.path), ExitStack() as undo:
            self._fb = undo.enter_context(open(self.path, "r+b", buffering=0))
            width, height, _, _ = self._mode()
            # It differs each time that the driver is bound.
            self.binding = self._name_file.stat().st_ino
            self._hold = self._open_hold()
            undo.pop_all()
        self.size = (width, height)
        self.last_drawn: Image.Image | None = None
        self._has_held = False

    def _open_hold(self) -> io.FileIO:
        try:
            return io.FileIO(fcntl.ioctl(self._fb, _HOLD, 0), "r+")
        except OSError as cause:
            if cause.errno != errno.ENOTTY:
                raise
            raise OldDriver from None

    def __enter__(self) -> Panel:
        return self

    def __exit__(self, *details: object) -> None:
        self.close()

    def close(self) -> None:
        """Let go of the panel. What was drawn stays, and the hold ends."""
        if self.closed:
            return
        with self._fb:
            self._hold.close()
            if self._has_held:
                with suppress(NoPanel):
                    self.wait()

    @property
    def closed(self) -> bool:
        return self._fb.closed

    def is_current(self) -> bool:
        """Whether the driver has kept the panel since it was opened."""
        with suppress(OSError):
            return self._name_file.stat().st_ino == self.binding
        return False

    def check(self) -> None:
        """Raise NoPanel if it has been lent or unbound since it was opened."""
        if not self._is_lender and os.access(LOANS / self.name, os.F_OK):
            raise _lent(self.name)
        if not self.is_current():
            raise NoPanel(f"the panel is gone: {self.path}")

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
            self.wait()

    def wait(self) -> None:
        """Return once all that was drawn has been sent."""
        with _explained(self.path):
            os.fsync(self._fb)

    def picture(self) -> Image.Image:
        """Return what was last drawn on the panel, by any program."""
        from PIL import Image
        path = self.file("picture")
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

    def _has_terminal(self, number: int) -> bool:
        with suppress(OSError):
            _, fb = _CON2FBMAP.unpack(fcntl.ioctl(
                self._fb, _FBIOGET_CON2FBMAP, _CON2FBMAP.pack(number, 0)))
            return self.path == f"/dev/fb{fb}"
        return False

    def terminal(self) -> str | None:
        """Return the terminal in front, if its console is on this panel."""
        with suppress(OSError):
            name = _read("/sys/class/tty/tty0/active")
            if self._has_terminal(int(name.removeprefix("tty"))):
                return f"/dev/{name}"
        return None

    def terminals(self) -> list[int]:
        """Return the numbers of all whose console is on this panel."""
        return list(filter(self._has_terminal, _TERMINALS))

    def take_terminal(self, number: int) -> None:
        """Do as con2fbmap does."""
        if not self._has_terminal(number):
            fb = int(self.path.removeprefix("/dev/fb"))
            fcntl.ioctl(self._fb, _FBIOPUT_CON2FBMAP,
                        _CON2FBMAP.pack(number, fb))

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
        # A loan that has begun meanwhile would bring the old value back.
        self.check()

    def ensure(self, name: str, value: object) -> None:
        """Write a setting if it differs; otherwise no right is needed."""
        if self.get(name) != str(value):
            self.set(name, value)

    def hold(self, console: Console = Console.AS_SET, wake: bool = False,
             fade: Fade = Fade.AS_SET, fade_frames: int = 0) -> None:
        """Ask for this, in place of the last request, until closing."""
        self._has_held = True
        with _explained(self.path):
            fcntl.ioctl(self._hold, _HOLD_SET,
                        _HOLD_ARGS.pack(console, wake, fade, fade_frames))

    def held(self) -> Held:
        with _explained(self.path):
            console, setting, is_hidden = _HOLD_STATE.unpack(fcntl.ioctl(
                self._hold, _HOLD_GET, bytes(_HOLD_STATE.size)))
        return Held(Console(console), setting, bool(is_hidden))

    def cover(self, image: Image.Image) -> None:
        """Show a 1-bit image until closing, or until a program draws."""
        self._has_held = True
        with _explained(self.path):
            self._hold.write(_pack(image, 1))

    def lock(self, byte: int, kind: int = fcntl.F_WRLCK,
             wait: bool = False) -> bool:
        """Return whether the lock was got. Closing the panel ends it."""
        with suppress(BlockingIOError):
            fcntl.fcntl(self._fb,
                        fcntl.F_OFD_SETLKW if wait else fcntl.F_OFD_SETLK,
                        _FLOCK.pack(kind, os.SEEK_SET, byte, 1, 0))
            return True
        return False

    def lock_whole(self) -> bool:
        """Likewise for a lock that is apart from those of the bytes."""
        with suppress(BlockingIOError):
            fcntl.flock(self._fb, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return True
        return False
