# SPDX-License-Identifier: GPL-2.0-only
"""What the driver is told of a panel's chip and glass."""

from __future__ import annotations

import os
import re
from contextlib import suppress
from enum import Enum
from pathlib import Path
from typing import Container, NamedTuple

from .errors import Error, OldDriver

# Only a device tree shows its properties in sysfs. Elsewhere this has them.
VARIABLE = "SSD131X_NODE"
PUMP = "charge-pump-microvolt"
_UNPREFIXED = ("rotation", "default-brightness", "width-mm", "height-mm")


class Pump(Enum):
    """What the driver does with a chip's charge pump."""

    ON = "on"
    # The chip has none, or its description switches it off.
    OFF = "off"
    # The firmware gives the glass its own supply, so no guess may start it.
    KEPT_OFF = "kept-off"


class Description(NamedTuple):
    """The properties lack their "solomon,". A flag is True, or is absent."""

    chip: str
    properties: dict[str, int]

    def __str__(self) -> str:
        """As the module parameter `describe` takes it."""
        return ":".join([self.chip, *(
            name if value is True else f"{name}={value}"
            for name, value in self.properties.items())])

    def get(self, name: str, default: int = 0) -> int:
        return self.properties.get(name, default)

    def but(self, changes: dict[str, int]) -> Description:
        """Return a changed copy. False takes a property away."""
        return Description(self.chip, {
            name: value for name, value in {**self.properties,
                                            **changes}.items()
            if value is not False})

    def node(self) -> dict[str, int]:
        """Return the properties by their names in the binding."""
        return {name if name in _UNPREFIXED else f"solomon,{name}": value
                for name, value in self.properties.items()}


def _number(text: str) -> int:
    """As the kernel reads it, for which a leading 0 means octal."""
    return int(re.sub(r"^\+?0(?=\d)", "0o", text), 0) if text else True


def _from_words(words: list[str]) -> dict[str, int]:
    pairs = (word.partition("=") for word in words if "=[" not in word)
    return {name.removeprefix("solomon,"): _number(value)
            for name, _, value in pairs}


def chip_of(names: str, known: Container[str]) -> str:
    """Return the first known chip in a name, a compatible or a description."""
    words = (word.removesuffix("-oled")
             for word in re.split(r"[\0\n:,]", names.lower()))
    return next((word for word in words if word in known), "")


def in_force(device: Path, known: Container[str]) -> Description:
    """Read the description of the bound device with this folder in sysfs."""
    if (device / "driver").exists() and not (device / "described").exists():
        raise OldDriver
    if text := (device / "described").read_text().strip():
        chip, *words = text.split(":")
        return Description(chip_of(chip, known), _from_words(words))
    node = device / "of_node"
    if node.exists():
        values = {file.name.removeprefix("solomon,"): file.read_bytes()
                  for file in sorted(node.iterdir())
                  if file.name.startswith("solomon,")
                  or file.name in _UNPREFIXED}
        values.pop("boot-on", None)
        return Description(chip_of((node / "compatible").read_text(), known), {
            name: int.from_bytes(data, "big") if data else True
            for name, data in values.items()})
    # The driver takes a device that nothing describes for the common one.
    text = os.environ.get(VARIABLE, "solomon,com-invdir")
    name = device / ("name" if (device / "name").exists() else "modalias")
    try:
        return Description(chip_of(name.read_text(), known),
                           _from_words(text.split()))
    except ValueError:
        raise Error(f"{VARIABLE} must hold words such as solomon,width=128 "
                    f"and solomon,com-invdir, not {text!r}") from None


def charge_pump(device: Path) -> Pump:
    """Ask the driver about the device with this folder.

    One that is not bound counts as having the usual answer. That is safe, as
    the driver keeps a pump off for the firmware whatever it is told.
    """
    with suppress(FileNotFoundError):
        return Pump((device / "charge_pump").read_text().strip())
    return Pump.ON
