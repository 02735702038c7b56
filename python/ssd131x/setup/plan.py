# SPDX-License-Identifier: GPL-2.0-only
"""What setup will write, and writing it once the user agrees."""

from __future__ import annotations

import os
import re
from argparse import Namespace

from .. import config
from ..description import Description
from ..errors import Error
from ..panel import panels
from ..signals import uninterrupted
from . import rules
from .bootfile import BootFile, Words
from .buses import Device
from .edits import Changes, Edit
from .talk import agrees, call, say


class Plan:
    def __init__(self, options: Namespace) -> None:
        self._options = options
        self.boot, self.changes = BootFile(), Changes()
        self.is_done = False

    def agreed(self, question: str) -> bool:
        return bool(self._options.yes) or agrees(question)

    def edits(self, device: Device, glass: Description, hat: str, wires: Words
              ) -> list[Edit]:
        """Use the overlay's line for all that it can say, and else udev."""
        edits, complete = list[Edit](), False
        if self.boot.reaches(device):
            edits, complete = self.boot.edits(device, glass, hat, wires)
        for name in wires:
            if not (self.boot.is_pi and complete
                    or re.fullmatch(r"address|i2c\d", name)):
                raise Error(f"only a Raspberry Pi's overlay can set {name}")
        if (device.adapter if device.bus == "i2c" else device.folder).exists():
            edits += rules.edits(device, None if complete else glass)
        return edits

    def add_panel(self, device: Device, glass: Description, hat: str,
                  wires: Words) -> None:
        self.changes.make(self.edits(device, glass, hat, wires))
        self.changes.panels.append(str(glass))

    def add_band(self, device: Device, band: int) -> None:
        path = os.path.abspath(self._options.config or config.PATH)
        now = config.Config(path, lambda _: None)
        if now.band(device.name) != band:
            # The plain section outlives a change of the bus's number.
            own = len(panels()) > 1 or f"panel {device.name}" in now.sections
            self.changes.make([Edit(path, 0, [
                f"[panel {device.name}]" if own else "[panel]",
                f"band = {band}"])])

    def carry_out(self) -> bool:
        """Show the changes, and return whether they were made."""
        remake = self.changes.touches(self.boot.generated)
        say("These lines change:" if self.changes.report
            else "No file needs to change.")
        for line in self.changes.report:
            print(line)
        if remake:
            print("'dpkg-reconfigure raspi-firmware' then makes config.txt.")
        if self._options.dry_run or (self.changes.report
                                     and not self.agreed("Write that?")):
            say("Nothing has changed.")
            return False
        with uninterrupted():
            self.changes.write()
            self.is_done = True
            call("udevadm", "control", "--reload")
            if remake and call("dpkg-reconfigure",
                               "raspi-firmware").returncode:
                say("That failed; run 'sudo dpkg-reconfigure raspi-firmware'.")
        return True
