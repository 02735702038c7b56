# SPDX-License-Identifier: GPL-2.0-only
"""What a line of config.txt says, by the overlays' own sources."""

import re
from dataclasses import dataclass
from pathlib import Path
from textwrap import fill

from . import Failure

DTS = Path(__file__).parents[2] / "dts"
OVERLAYS = {"i2c": "ssd131x", "spi": "ssd131x-spi"}
FLAG_VALUES = {**dict.fromkeys(("", "on", "yes", "y", "true", "1"), True),
               **dict.fromkeys(("off", "no", "n", "false", "0"), False)}

# A property's value is a number, bytes in hex, or True for a flag.
Node = dict[str, int | str]


def _source(name: str) -> str:
    text = (DTS / "raspberrypi" / name).read_text()
    return text[text.index("__overrides__"):]


def _names(source: str) -> set[str]:
    return set(re.findall(r"^\t\t([\w-]+)(?: =|;)", source, re.MULTILINE))


def choose(what: str, name: str, names: list[str]) -> str:
    if name not in names:
        raise Failure(f"no {what} is named '{name}'; there are:\n"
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
            raise Failure(f"{name} takes on or off, not '{value}'")
        return FLAG_VALUES[value]

    def number(self, name: str, default: int = 0) -> int:
        value = self.given.get(name, str(default))
        if re.fullmatch("0x[0-9a-fA-F]{1,8}|0|[1-9][0-9]{0,8}", value):
            return int(value, 0)
        raise Failure(f"{name} takes a number, not '{value}'")

    def settings(self) -> Node:
        """The properties that the parameters set; False takes a flag away."""
        found: Node = {}
        for name, target, kind in re.findall(
                r'(\w+) = (?:SETTING|FLAG)\("([\w,-]+)([:?[])',
                _source("ssd131x-common.dtsi")):
            if name not in self.given:
                continue
            value = self.given[name]
            if kind == "?":
                found[target] = self.flag(name)
            elif kind == ":":
                found[target] = self.number(name)
            elif re.fullmatch("([0-9a-fA-F]{2}){1,16}", value):
                found[target] = f"[{value}]"
            else:
                raise Failure(f"{name} takes bytes in hex, not '{value}'")
        return found

    def module_node(self) -> tuple[str, Node]:
        """Return the module's compatible, and its other properties."""
        if not self.module:
            return "solomon,ssd1315", {"solomon,com-invdir": True}
        text = (DTS / f"modules/{self.module}.dtsi").read_text()
        node: Node = {}
        for name, bits, cells in re.findall(
                r"^([\w,-]+)(?: = (/bits/ 8 )?<(.*)>)?;", text, re.MULTILINE):
            numbers = [int(cell, 0) for cell in cells.split()] or [True]
            node[name] = f"[{bytes(numbers).hex()}]" if bits else numbers[0]
        return re.findall('^compatible = "(.*)"', text, re.MULTILINE)[0], node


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
    given = dict(word.partition("=")[::2] for word in words)
    if "module" in given:
        choose("module", given["module"],
               sorted(path.stem for path in DTS.glob("modules/*.dtsi")))

    own = {kind: _names(_source(f"{overlay}-overlay.dts"))
           for kind, overlay in OVERLAYS.items()}
    if bus is None:
        bus = "spi" if given.keys() & own["spi"] - own["i2c"] else "i2c"
    kind = choose("bus", bus, ["i2c", "spi", "spi3"]).rstrip("3")
    known = _names(_source("ssd131x-common.dtsi")) | own[kind]
    for name in given:
        if name not in known and name in own["i2c"] | own["spi"]:
            raise Failure(f"{name} is no parameter for a module on {bus}")
        choose("parameter", name, sorted(known))
    line = Line(given.get("module", ""), bus, given)
    if line.flag("three_wire"):
        line.bus = "spi3"
    return line
