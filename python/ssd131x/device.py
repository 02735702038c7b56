# SPDX-License-Identifier: GPL-2.0-only
"""A panel as a luma.core device."""

from __future__ import annotations

import os
from contextlib import contextmanager, suppress
from typing import Iterator, NoReturn

from PIL import Image

from . import borrow
from .errors import NoPanel, NoPermission
from .panel import POWERDOWN, UNBLANK, Panel

try:
    import luma.core.device
    from luma.core import error
    from luma.core.interface.serial import noop
except ModuleNotFoundError as missing:
    raise ModuleNotFoundError(
        f"ssd131x.Device needs luma.core ({missing}); run 'sudo apt install "
        "python3-luma.core', or 'pip install luma.core' in a virtual "
        "environment", name=missing.name) from None


@contextmanager
def _luma_errors() -> Iterator[None]:
    try:
        yield
    except NoPermission as cause:
        raise error.DevicePermissionError(str(cause)) from cause.__cause__
    except NoPanel as cause:
        raise error.DeviceNotFoundError(str(cause)) from cause.__cause__


class Device(luma.core.device.device):  # type: ignore[misc]
    """A panel, in the place of luma.oled's ssd1306 and its like.

    Making it clears and lights the panel. When the program ends, the panel
    is cleared, unless `persist` was set to True. Meanwhile the console and
    the status page keep off it.

    :param panel: Which one, if there are several: a name such as "1-003c"
        or "spi0.0", or the path of its framebuffer.
    :param width, height: If given, the size that the script needs, before
        `rotate`. A panel of another size is refused.
    :param rotate: Quarter turns clockwise, 0 to 3.
    :param persist: If True, the panel is left as it is at the start too:
        neither cleared nor lit. This suits a script that runs from cron.
    """

    def __init__(self, panel: str | os.PathLike[str] | None = None,
                 width: int | None = None, height: int | None = None,
                 rotate: int = 0, *, persist: bool = False) -> None:
        if not isinstance(panel, (str, os.PathLike, type(None))):
            raise TypeError(
                f"panel must be a name or a path, not {type(panel).__name__};"
                " the kernel driver owns the bus, so pass no serial interface")
        if rotate not in range(4):
            raise ValueError(f"rotate must be 0, 1, 2 or 3, not {rotate!r}")
        self._hidden: Image.Image | None = None  # what show() brings back
        with _luma_errors():
            borrow.reclaim()
            self._panel = Panel(None if panel is None else os.fspath(panel))
        self.name, self.path = self._panel.name, self._panel.path

        columns, rows = self._panel.size
        if width not in (None, columns) or height not in (None, rows):
            self._panel.close()
            raise error.DeviceDisplayModeError(
                f"panel {self.name} is {columns}x{rows}, "
                f"not {width or columns}x{height or rows}")
        self.capabilities(columns, rows, rotate)
        super().__init__(serial_interface=noop())
        with _luma_errors():
            borrow.occupy(self._panel)
        self.persist = persist
        if not persist:
            self.clear()
            self.show()

    @property
    def persist(self) -> bool:
        """Whether the picture stays when the program ends."""
        return self._persist

    @persist.setter
    def persist(self, value: bool) -> None:
        self._persist = value
        # The console would paint over a picture that is meant to stay.
        if value and not self._panel.closed and self._panel.terminal():
            with suppress(NoPanel, NoPermission):
                borrow.dismiss_console(self._panel)

    def display(self, image: Image.Image) -> None:
        """Show an image, and return once it has been sent.

        An image that is not 1-bit is dithered.
        """
        if image.size != self.size:
            raise ValueError(
                f"the image is {image.width}x{image.height}, "
                f"and the device {self.width}x{self.height}")
        picture = self.preprocess(image.convert("1"))
        with _luma_errors():
            if self._hidden:
                self._panel.check()
                self._hidden = picture
            else:
                self._panel.draw(picture)

    def contrast(self, level: int) -> None:
        """Set the brightness: 0 is the dimmest, not off, and 255 the most."""
        if level not in range(256):
            raise ValueError(f"contrast must be 0 to 255, not {level!r}")
        with _luma_errors():
            self._panel.ensure("brightness", int(level))

    def hide(self) -> None:
        """Make the panel dark. It keeps its picture, and can be drawn on."""
        with _luma_errors():
            panel = self._panel
            picture = self._hidden or panel.last_drawn or panel.picture()
            panel.draw(Image.new("1", panel.size))
            self._hidden = picture

    def show(self) -> None:
        """Light the panel, whether it was hidden, switched off or blanked."""
        with _luma_errors():
            if self._hidden:
                self._panel.draw(self._hidden)
                self._hidden = None
            self._panel.ensure("bl_power", UNBLANK)
            self._panel.unblank()

    def cleanup(self) -> None:
        """Let go of the panel. This runs by itself when the program ends."""
        if self._panel.closed:
            return
        with self._panel, _luma_errors():
            if not self.persist:
                # luma.oled switches the panel off as well. Here that would
                # keep it dark for the console and for the next program.
                self.clear()
            elif self._hidden:
                # A later script's show() must find the picture.
                self._panel.ensure("bl_power", POWERDOWN)
                self._panel.draw(self._hidden)

    def command(self, *cmd: int) -> NoReturn:
        """Refuse: the driver's record of the chip would no longer be true."""
        raise NotImplementedError(
            "the kernel driver owns the bus; for inversion, scrolling and "
            f"fading, write to the files in {self._panel.sysfs}")

    def data(self, data: list[int]) -> NoReturn:
        """Refuse, as command() does."""
        raise NotImplementedError(
            "the kernel driver owns the bus; use display() to draw")
