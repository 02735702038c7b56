# SPDX-License-Identifier: GPL-2.0-only
"""Finding the module that the user means, or asking how it is wired."""

from __future__ import annotations

import re
from argparse import Namespace
from contextlib import ExitStack

from ..errors import Error
from . import buses, overlay
from .bootfile import ask_doctor, device_of
from .buses import Device
from .catalogue import hat_reset_pins, parameters
from .overlay import Line
from .plan import Plan
from .talk import agrees, ask, call, say

AGAIN = "Reboot, and run 'sudo ssd131x setup' again."
# Unlike I2C2, this bus is off until an overlay switches it on.
_BEAGLE_I2C1 = Device("i2c", 1, 0x3c)


def _choose(devices: list[Device]) -> Device:
    choices = {}
    for number, device in enumerate(devices, 1):
        use = ", which is in use" if device.is_bound else ""
        choices[str(number)] = f"The one at {device}{use}"
    answer = ask("Which module do you want to set up?", "", choices)
    return devices[int(answer) - 1]


def _no_answer(has_overlays: bool) -> Error:
    text = ("no module answers on I2C. Check its power, that SDA and SCL are "
            "not swapped, and that a RES pin is tied to 3.3 V. The buses of "
            "monitors and mainboards are tried only with --bus")
    if not has_overlays:
        text += ". A module on SPI first needs a node in the device tree"
    return Error(text)


class Search:
    """:param line: What --module says."""

    def __init__(self, options: Namespace, line: Line | None,
                 plan: Plan) -> None:
        self._options, self._line, self._plan = options, line, plan
        self._bus, self._address = options.bus, options.address
        self._may_be_i2c = not line or line.bus == "i2c"
        self._wires = wires = line.wires() if line else {}
        if self._bus is None and wires.keys() & {f"i2c{n}" for n in range(7)}:
            self._bus = device_of("i2c", wires).number
        if line and "address" in wires and not self._address:
            self._address = line.number("address")
            if self._address not in buses.ADDRESSES:
                raise Error("the chips answer at 0x3c or 0x3d, not "
                            f"{self._address:#x}")

    def _is_meant(self, device: Device) -> bool:
        chosen = [name for name in self._wires if re.match(r"spi\d-", name)]
        return (self._bus in (None, device.number)
                and self._address in (None, device.address)
                and self._options.panel in (None, device.name)
                and (self._may_be_i2c if device.bus == "i2c" else not chosen
                     or device == device_of("spi", self._wires)))

    def has_other_pins(self, device: Device) -> bool:
        """Whether --module gives pins without which it cannot be lit."""
        old = self._plan.boot.line_for(device)
        return bool(old and device.bus == "spi" and any(
            old.words.get(name) != value for name, value in self._wires.items()
            if re.search("_pin|reset|three_wire", name)))

    def _look(self) -> list[Device]:
        places = [*filter(self._is_meant, buses.places(self._bus))]
        found = []
        for device in places:
            if device.is_bound:
                found.append(device)
            elif device.bus == "spi":
                continue
            elif device.folder.exists() and not device.is_ours:
                say(f"The device at {device} is left alone, since it is for "
                    f"{device.driver or 'another driver'}.")
            elif buses.answers(device):
                found.append(device)
        # One whose description is bad may answer once its pins are driven.
        return found or [device for device in places if device.is_ours and (
            device.bus == "spi" or not self._plan.boot.board or any(
                file.name.endswith(("-gpios", "-supply"))
                for file in device.folder.glob("of_node/*")))]

    def _switch_i2c_on(self, stack: ExitStack) -> None:
        """Our overlay will keep it on, so no file need change for that."""
        plan = self._plan
        if self._options.dry_run:
            say("I2C is switched off, and a dry run leaves it so.")
        elif not plan.agreed("I2C is switched off. A module with four pins "
                             "needs it. Switch it on?"):
            return
        elif call("dtparam", "i2c_arm=on").returncode:
            plan.add_boot_line("dtparam=i2c_arm=on")
            if plan.carry_out():
                say(AGAIN)
            raise SystemExit
        else:
            stack.callback(self._switch_i2c_off_again)
            call("udevadm", "settle")

    def _switch_i2c_off_again(self) -> None:
        if not self._plan.is_done:
            call("dtparam", "-r")

    def _may_be_on_i2c1(self) -> bool:
        """Whether the module may be on a BeagleBone's bus that is off."""
        return (self._plan.boot.board == "beaglebone" and self._may_be_i2c
                and self._bus in (None, _BEAGLE_I2C1.number)
                and not _BEAGLE_I2C1.adapter.exists())

    def find(self, stack: ExitStack) -> Device | None:
        """Return a module that can be lit now."""
        found, boot = self._look(), self._plan.boot
        wanted = Device("i2c", 1 if self._bus is None else self._bus, 0)
        if not found and self._may_be_i2c and not wanted.adapter.exists():
            if boot.is_pi and wanted.number == 1:
                if not any(line.translation for line in boot.lines):
                    self._switch_i2c_on(stack)
                    found = self._look()
            elif self._bus is not None and not self._may_be_on_i2c1():
                raise Error(f"there is no I2C bus {self._bus}")
        if found and self._options.yes and self._options.bus is None:
            if not (ours := [device for device in found if device.is_ours]):
                raise Error(f"something answers at {found[0]}, but it may be "
                            f"no panel; if it is, add --bus {found[0].number}")
            found = ours
        if len(found) < 2:
            return found[0] if found else None
        if self._options.yes:
            raise Error("choose with --bus and --address, or --panel, among "
                        + ", ".join(device.name for device in found))
        return _choose(found)

    def after_reboot(self) -> tuple[Device, Line]:
        """Return a module that only its overlay can bring to our driver."""
        line, boot = self._line, self._plan.boot
        for old in boot.lines:
            if old.translation and self._is_meant(old.device):
                say(f"Line {old.number} of {old.path} gives a panel to "
                    "another driver.")
                return old.device, line or overlay.parse(
                    old.translation if boot.is_pi else "128x64", None)
        if self._may_be_on_i2c1() and (self._bus or self._is_on_i2c1()):
            say("I2C1 is switched off. The overlay switches it on.")
            return _BEAGLE_I2C1, line or overlay.parse("128x64", "i2c")
        hats = hat_reset_pins() if boot.is_pi else {}
        if not (line and boot.board and (
                line.bus != "i2c" or line.module in hats
                or any(name.endswith("_pin") for name in line.given))):
            line = self._ask_for_wires([*hats])
        # The HATs whose reset pin is the SPI overlay's own are sold for SPI.
        on_spi = line.bus != "i2c" or hats.get(line.module) == 25 and not (
            line.given.keys() - parameters("spi"))
        device = device_of("spi" if on_spi else "i2c", line.wires())
        if not on_spi:
            device = Device("i2c", device.number if self._bus is None
                            else self._bus, self._address or device.address)
        return device, line

    def _is_on_i2c1(self) -> bool:
        if self._options.yes:
            raise Error("no module answers on I2C2. If it is wired to I2C1, "
                        "which is switched off, add --bus 1")
        return agrees("No module answers. Are its SDA and SCL wired to P9.18 "
                      "and P9.17, or on a PocketBeagle to P1.12 and P1.06?")

    def _ask_for_wires(self, hats: list[str]) -> Line:
        boot, answer = self._plan.boot, "1"
        if boot.board and not self._options.yes:
            answer = ask("No module answers. Which kind do you have?", "", {
                "1": "It has four or five pins, and none is named DC.",
                "2": "It has a pin named DC, so it is for SPI.",
                **{str(number): f"It is the HAT {name}."
                   for number, name in enumerate(hats, 3)}})
        if answer == "1":
            print(ask_doctor("no_ack_advice"), end="", flush=True)
            raise _no_answer(has_overlays=bool(boot.board))
        if answer != "2":
            return overlay.parse(hats[int(answer) - 3], None)
        text = self._options.module or "128x64"
        if not boot.is_pi:
            say("Wire it to SPI0, with DC on P8.12 and RES on P8.16. On a "
                "PocketBeagle those are P2.24 and P2.22.")
            return overlay.parse(text, "spi")
        pin = r"|1?\d|2[0-7]"
        dc = ask("Which GPIO is DC wired to? Enter alone means GPIO 24, which "
                 "is pin 18.", pin)
        reset = ask("Which GPIO is RES wired to? Enter alone means GPIO 25, "
                    "which is pin 22.", pin, {"n": "It has no RES pin."})
        select = ask("Is CS wired to CE0 or CE1? Enter alone means CE0, which "
                     "is pin 24.", "|(ce)?[01]")
        text += f",dc_pin={dc or 24}"
        if "1" in select:
            text += ",spi0-1"
        text += ",no_reset" if reset == "n" else f",reset_pin={reset or 25}"
        return overlay.parse(text, "spi")
