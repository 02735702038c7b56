# SPDX-License-Identifier: GPL-2.0-only
"""What setup will write, and writing it once the user agrees."""

from __future__ import annotations

import os
import re
from argparse import Namespace
from typing import Callable

from .. import config
from ..description import Description
from ..errors import Error, warn
from ..panel import panels
from ..signals import uninterrupted
from . import files, rules
from .bootfile import BootFile
from .buses import Device
from .edits import Changes, Edit
from .overlay import Words
from .talk import agrees, call, say

_DRAFTS = 5


class Plan:
    """It keeps what is wanted, and not the lines, since files may change."""

    def __init__(self, options: Namespace) -> None:
        self._options = options
        self._config = os.path.abspath(options.config or config.PATH)
        self._wishes: list[Callable[[], None]] = []
        self.boot, self.changes = BootFile(), Changes()
        self.is_done = self.touched_boot_file = False

    def agreed(self, question: str) -> bool:
        return bool(self._options.yes) or agrees(question)

    def ask_about_stray_line(self, device: Device) -> None:
        """Only the user knows a wrong address from a second panel's."""
        if (self._options.yes or self._options.dry_run
                or self.boot.line_for(device)):
            return
        for line in self.boot.strays(device):
            if agrees(f"Line {line.number} of {line.path} is for a panel at "
                      f"{line.device}, which is not in use. Was it meant for "
                      "this module? Say n if you have two."):
                self.boot.meant[device] = line.device
                return

    def _edits(self, device: Device, glass: Description, hat: str, wires: Words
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

    def check(self, device: Device, glass: Description, hat: str, wires: Words
              ) -> None:
        """Raise the error that add_panel() would lead to."""
        Changes().make(self._edits(device, glass, hat, wires))

    def add_panel(self, device: Device, glass: Description, hat: str,
                  wires: Words) -> None:
        def wish() -> None:
            self.changes.make(self._edits(device, glass, hat, wires))
            self.changes.panels.append(str(glass))
        self._wishes.append(wish)

    def add_boot_line(self, line: str) -> None:
        self._wishes.append(lambda: self.changes.make([self.boot.add([line])]))

    def add_band(self, device: Device, band: int) -> None:
        def wish() -> None:
            now = config.Config(self._config, lambda _: None)
            if now.band(device.name) == band:
                return
            # The plain section outlives a change of the bus's number.
            own = len(panels()) > 1 or f"panel {device.name}" in now.sections
            lines = [f"[panel {device.name}]" if own else "[panel]",
                     f"band = {band}"]
            try:
                self.changes.make([Edit(self._config, 0, lines)])
            except Error as problem:
                self.changes.notes.append(
                    f"{problem}. Then add '{lines[1]}' below {lines[0]}")
        self._wishes.append(wish)

    def undo(self) -> None:
        self._wishes.append(lambda: self.changes.undo(
            [*self.boot.files, rules.PATH, self._config]))

    def _draft(self) -> list[files.Version]:
        self.boot.read()
        self.changes = Changes()
        for wish in self._wishes:
            wish()
        return self.changes.versions()

    def _is_approved(self) -> bool:
        report = self.changes.report()
        say("These lines change:" if report else "No file needs to change.")
        for line in report:
            print(line, flush=True)
        if self._remakes_config_txt():
            print("'dpkg-reconfigure raspi-firmware' then makes config.txt.")
        for note in self.changes.notes:
            warn(note)
        return not self._options.dry_run and (not report
                                              or self.agreed("Write that?"))

    def _remakes_config_txt(self) -> bool:
        return self.changes.touches(self.boot.generated)

    def carry_out(self) -> bool:
        """Show the changes, and return whether they were made.

        They are worked out again after the answer. If both drafts saw the same
        files, then the doctor's line numbers were read from those too.
        """
        shown = self._draft()
        for _ in range(_DRAFTS):
            if not self._is_approved():
                say("Nothing has changed.")
                return False
            with files.locked():
                if (draft := self._draft()) == shown:
                    self._write()
                    return True
            say("A file has changed meanwhile.")
            shown = draft
        raise Error("another program keeps changing these files, so setup has "
                    "left them alone")

    @uninterrupted()
    def _write(self) -> None:
        remake = self._remakes_config_txt()
        self.touched_boot_file = any(map(self.changes.touches,
                                         self.boot.files))
        self.changes.write()
        self.is_done = True
        call("udevadm", "control", "--reload")
        if remake and call("dpkg-reconfigure", "raspi-firmware").returncode:
            say("That failed; run 'sudo dpkg-reconfigure raspi-firmware'.")
