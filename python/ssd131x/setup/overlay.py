# SPDX-License-Identifier: GPL-2.0-only
"""Reading and writing the parameters of the Raspberry Pi's overlays."""

from __future__ import annotations

import re
from dataclasses import dataclass
from textwrap import fill
from typing import Callable

from ..description import Description
from ..errors import Error
from .catalogue import chips, is_hat, modules, parameters, settings

OVERLAYS = {"i2c": "ssd131x", "spi": "ssd131x-spi"}
DEFAULT = Description("ssd1315", {"com-invdir": True})
FLAG_VALUES = {**dict.fromkeys(("", "on", "yes", "y", "true", "1"), True),
               **dict.fromkeys(("off", "no", "n", "false", "0"), False)}
Words = dict[str, str]


def words_of(items: list[str]) -> Words:
    """Read NAME=VALUE, or NAME alone, whose value is empty."""
    words = {}
    for item in items:
        name, _, value = item.partition("=")
        words[name] = value
    return words


def describing() -> set[str]:
    """Return the parameters for the chip and glass, and not for the wires."""
    return {"module", "chip", *(setting.name for setting in settings())}


def choose(what: str, name: str, names: list[str]) -> str:
    if name not in names:
        raise Error(f"no {what} is named '{name}'; there are:\n"
                    + fill(" ".join(names), 80, break_on_hyphens=False))
    return name


@dataclass
class Line:
    module: str  # empty for the overlay's default
    bus: str  # i2c, spi or spi3
    given: dict[str, str]

    def flag(self, name: str) -> bool:
        value = self.given.get(name, "off")
        if value not in FLAG_VALUES:
            raise Error(f"{name} takes on or off, not '{value}'")
        return FLAG_VALUES[value]

    def number(self, name: str, default: int = 0) -> int:
        value = self.given.get(name, str(default))
        if re.fullmatch("0x[0-9a-fA-F]{1,8}|0|[1-9][0-9]{0,8}", value):
            return int(value, 0)
        raise Error(f"{name} takes a number, not '{value}'")

    def _bytes(self, name: str) -> int:
        if re.fullmatch("[0-9a-fA-F]{8}", value := self.given[name]):
            return int(value, 16)
        raise Error(f"{name} takes four bytes in hex, not '{value}'")

    def settings(self) -> dict[str, int]:
        """The properties that the parameters set; False takes a flag away."""
        readers: dict[str, Callable[[str], int]] = {
            "flag": self.flag, "bytes": self._bytes, "number": self.number}
        return {target: readers[kind](name)
                for name, target, kind in settings() if name in self.given}

    def description(self) -> Description:
        chip, properties = modules().get(self.module, DEFAULT)
        chip = choose("chip", self.given.get("chip", chip), list(chips()))
        return Description(chip, properties).but(self.settings())

    def wires(self) -> dict[str, str]:
        """Return the parameters for the bus, the pins and the supplies."""
        wires = {name: value for name, value in self.given.items()
                 if name not in describing()}
        for name, value in wires.items():
            if re.fullmatch("address|speed|fps|debug|.*_pin", name):
                self.number(name)
            elif name != "i2c-path":
                self.flag(name)
            elif not re.fullmatch(r"[\w@/.-]{1,80}", value, re.ASCII):
                raise Error(f"{name} takes a path in the tree, not '{value}'")
        return wires


def parse(text: str, bus: str | None) -> Line:
    """Read NAME[,PARAMETER]..., where NAME is a module or an overlay."""
    words = text.removeprefix("dtoverlay=").split(",")
    for kind, overlay in OVERLAYS.items():
        if words[:1] == [overlay]:
            bus = bus if bus and bus.startswith(kind) else kind
            del words[0]
            break
    else:
        if "=" not in words[0]:
            words[0] = f"module={words[0]}"
    given = words_of(words)
    if "module" in given:
        choose("module", given["module"], list(modules()))

    if bus is None:
        only_spi = {*parameters("spi")} - {*parameters("i2c")}
        bus = "spi" if given.keys() & only_spi else "i2c"
    known = parameters(choose("bus", bus, ["i2c", "spi", "spi3"]).rstrip("3"))
    for name in given:
        if name not in known and name in parameters("i2c") + parameters("spi"):
            raise Error(f"{name} is no parameter for a module on {bus}")
        choose("parameter", name, sorted(known))
    line = Line(given.get("module", ""), bus, given)
    if line.flag("three_wire"):
        line.bus = "spi3"
    return line


def _changes(module: str, wanted: Description) -> list[str] | None:
    """Return what turns a module into `wanted`. No number can be unset."""
    start = modules().get(module, DEFAULT)
    words = [f"module={module}"] if module else []
    if wanted.chip != start.chip:
        words.append(f"chip={wanted.chip}")
    for name, target, kind in settings():
        value = wanted.properties.get(target)
        if value == start.properties.get(target):
            continue
        if kind == "flag":
            words.append(name if value else f"{name}=off")
        elif value is None:
            return None
        elif kind == "bytes":
            words.append(f"{name}={value:08x}")
        else:
            words.append(f"{name}={value:d}")
    return words


def spell(wanted: Description, hat: str = "") -> list[str]:
    """Return the fewest parameters that say it, with no HAT but this one."""
    if words := is_hat(hat) and _changes(hat, wanted):
        return words
    ways = (_changes(name, wanted) for name in [*modules(), ""]
            if not is_hat(name))
    return min((way for way in ways if way is not None), key=len)
