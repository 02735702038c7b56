# SPDX-License-Identifier: GPL-2.0-only
"""Trying descriptions through the real driver, and going back."""

from __future__ import annotations

import re
from contextlib import suppress
from typing import Callable

from PIL import Image

from .. import borrow
from ..description import Description
from ..errors import Error, Refused
from ..panel import Panel
from .buses import Device, likely_chip
from .catalogue import shared
from .talk import call

Picture = Callable[[tuple[int, int]], Image.Image]
# The last card must stay in sight.
_NOT_KEPT = ("brightness", "bl_power", "console", "scroll", "fade")


def attach(device: Device, description: object) -> None:
    done = call("sh", shared("attach.sh"), device.name, description)
    if done.returncode and done.stderr:
        raise Error(f"{done.stderr.strip()}; run 'sudo ssd131x-doctor'")
    if done.returncode:
        reasons = re.findall(rf" {device.name}: error -\w+: (.*)",
                             call("dmesg").stdout)
        raise Refused(f"the driver refuses {device.name}: "
                      + (reasons[-1] if reasons else "dmesg says why"))


def release(device: Device, description: str = "", delete: bool = False
            ) -> None:
    """Give a device back its former description, or delete it."""
    borrow.release(device.folder, description, delete)


class Trial:
    """Making one changes nothing yet."""

    def __init__(self, device: Device) -> None:
        self.device = device
        self._loan: borrow.Loan | None = None

    def begin(self) -> None:
        """Keep all others off the device, the status page among them."""
        self._loan = borrow.lend(self.device.name)

    def likely_chip(self) -> str:
        if self.device.bus == "spi":
            return ""
        if self._loan:
            self._loan.unbind()
        return likely_chip(self.device)

    def show(self, description: Description, picture: Picture,
             scroll: str = "off") -> None:
        attach(self.device, description)
        with Panel(self.device.name, is_lender=True) as panel:
            borrow.dismiss_console(panel)
            panel.draw(picture(panel.size))
            if panel.file("scroll").exists():
                panel.ensure("scroll", scroll)

    def end(self, keep: bool) -> None:
        """Put the device back, or keep its description and the last card."""
        with suppress(Error, OSError):
            if self._loan and keep:
                self._loan.keep(but=_NOT_KEPT)
            elif self._loan:
                self._loan.end()
