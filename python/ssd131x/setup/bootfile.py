# SPDX-License-Identifier: GPL-2.0-only
"""The overlay's line on a Raspberry Pi or BeagleBone. The doctor reads it."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path

from ..description import Description
from ..errors import Error, warn
from . import overlay
from .buses import SYS, Device, text_of, usb_device
from .catalogue import hat_reset_pins, is_hat, modules, parameters, shared
from .edits import Edit
from .files import read
from .overlay import Words, words_of
from .talk import call

_TREE = SYS / "firmware/devicetree/base"
_LONGEST = 98  # characters of a line that the Pi's firmware reads
# A parameter that is given anew ends the others of its kind.
_RIVALS = "reset_pin|no_reset", "dc_pin|three_wire"


def ask_doctor(commands: str) -> str:
    """Return what shell commands print that use the doctor's board.sh."""
    return call("sh", "-c",
                f'lib=$0; . "$lib/board.sh"; find_board; {commands}',
                shared("board.sh").parent).stdout


def _bus_at(path: str) -> int:
    """Return the number of the bus with this path or alias, or else -1."""
    node = _TREE / (text_of(_TREE / "aliases" / path.strip("/")).rstrip("\0")
                    or path).strip("/")
    names = [link.parent.name for link in SYS.glob("bus/i2c/*/i2c-*/of_node")
             if link.resolve() == node]
    found = re.fullmatch(r"i2c-?(\d+)", names[0] if names else path)
    return int(found[1]) if found else -1


def _bus_word(bus: str, words: Words) -> str:
    choices = r"spi\d-\d" if bus == "spi" else r"i2c(\d|-path)"
    return [word for word in ("spi0-0", "i2c1", *words)
            if re.fullmatch(choices, word)][-1]


def device_of(bus: str, words: Words) -> Device:
    last = _bus_word(bus, words)
    if bus == "spi":
        return Device(bus, int(last[3]), int(last[-1]))
    other = words.get("address", "").lower() in ("0x3d", "61")
    number = _bus_at(words[last]) if last == "i2c-path" else int(last[3])
    return Device(bus, number, 0x3d if other else 0x3c)


@dataclass
class Found:
    """A line that loads one of our overlays, or a stock one for such chips."""

    path: str
    number: int
    key: str
    name: str
    lasts: bool  # through an update of the system
    translation: str  # of a stock line into ours
    filter: str  # one above it that only the firmware can judge
    # Each with its file and line, which may be a dtparam= further down
    parameters: list[tuple[str, int, str]] = field(default_factory=list)

    @property
    def words(self) -> Words:
        return words_of(self.translation.split(",")[1:] if self.translation
                        else [item for _, _, item in self.parameters])

    @property
    def device(self) -> Device:
        name = (self.translation or self.name).partition(",")[0].lower()
        return device_of("spi" if "-spi" in name else "i2c", {
            **words_of(re.findall(r"ssd131x-(i2c\d)", name)), **self.words})


class BootFile:
    """What the doctor finds. `board` is empty on any other machine."""

    def __init__(self) -> None:
        # Before setup makes any, they show which lines the firmware heeded.
        self._devices = {path.name for bus in ("i2c", "spi")
                         for path in SYS.glob(f"bus/{bus}/devices/*")}
        # For a module whose line has a wrong address, the device that it names
        self.meant: dict[Device, Device] = {}
        self.read()
        if self._doubt:
            warn(self._doubt)

    def read(self) -> None:
        self.lines: list[Found] = []
        self.files: list[str] = []
        self._software_buses: list[str] = []
        self.home = self.generated = self._fault = self._doubt = ""
        self.board, *facts = ask_doctor(
            'echo "$board"; boot_files facts').split("\n")
        self.is_pi = self.board == "raspberrypi"
        for kind, *fields in (fact.split("\t") for fact in facts):
            if kind == "faults":
                self._fault, self._doubt = fields
            elif kind == "file":
                self.files += fields
            elif kind == "software_bus":
                self._software_buses += fields
            elif kind == "home":
                (self.home, self._key, self._heading, self._switch,
                 self.generated) = fields
                self.files.append(self.home)
            elif kind == "line":
                path, number, key, name, lasts, translation, above = fields
                self.lines.append(Found(path, int(number), key, name,
                                        lasts == "1", translation, above))
            elif kind == "parameter":
                self.lines[-1].parameters.append(
                    (fields[0], int(fields[1]), fields[2]))

    def _is_namesake(self, device: Device) -> bool:
        """Whether its bus has the number of a controller that it is not."""
        if device.bus == "spi" or not self.is_pi:
            return False
        if not (path := _node_of(device)):
            return str(device.number) in self._software_buses
        return path not in (
            text_of(_TREE / names / f"i2c{device.number}").rstrip("\0")
            for names in ("aliases", "__symbols__"))

    def _lines_on_bus(self, device: Device) -> list[Found]:
        return [line for line in self.lines if line.device[:2] == device[:2]
                and (not line.filter or line.device.name in self._devices)
                and (_bus_word("i2c", line.words) == "i2c-path"
                     or not self._is_namesake(device))]

    def line_for(self, device: Device) -> Found | None:
        return next((line for line in self._lines_on_bus(device)
                     if line.device == self.meant.get(device, device)), None)

    def strays(self, device: Device) -> list[Found]:
        """Return the lines that may have missed it by the address alone."""
        if device.bus == "i2c" and device.name in self._devices:
            return []
        return [line for line in self._lines_on_bus(device)
                if not line.device.driver]

    def reaches(self, device: Device) -> bool:
        """Whether an overlay of ours can make that device, and no other."""
        if not self.board or (device.bus == "i2c"
                              and usb_device(device.adapter)):
            return False
        if self.board == "beaglebone" and device not in (
                ("i2c", 1, 0x3c), ("i2c", 2, 0x3c), ("spi", 0, 0)):
            return False
        if self._is_namesake(device) and not _node_of(device):
            return False
        return bool(self.line_for(device)) or not (
            device.folder / "of_node").exists()

    def add(self, lines: list[str]) -> Edit:
        heading = [self._heading] if self._heading else []
        return Edit(self.home, 0, heading + lines)

    def edits(self, device: Device, glass: Description, hat: str, wires: Words
              ) -> tuple[list[Edit], bool]:
        """Also return whether they say all of the description."""
        if self._fault:
            raise Error(f"{self._fault}, and run setup again")
        old = self.line_for(device)
        if self.board == "beaglebone":
            return self._beaglebone(device, old, overlay.spell(glass, hat))
        return self._raspberry_pi(device, old, glass, hat, wires), True

    def _beaglebone(self, device: Device, old: Found | None, words: list[str]
                    ) -> tuple[list[Edit], bool]:
        edits = [self.add([self._switch])] if self._switch else []
        if old and _is_custom(old):
            return edits, False
        module = words_of(words).get("module", "128x64")
        # A U-Boot from before July 2020 does not search for a bare name.
        name = (f"/lib/firmware/BB-SSD131X-{device.bus.upper()}{device.number}"
                f"-{module}.dtbo")
        if old:
            edits.append(Edit(old.path, old.number, [f"{old.key}={name}"]))
        elif self._key:
            edits.append(self.add([f"{self._key}={name}"]))
        else:
            raise Error(f"every overlay slot in {self.home} is taken; free "
                        "one, and run setup again")
        return edits, words in ([], [f"module={module}"])

    def _raspberry_pi(self, device: Device, old: Found | None,
                      glass: Description, hat: str, wires: Words
                      ) -> list[Edit]:
        known = set(parameters(device.bus))
        before = old.words if old else self._bus_words(device)
        kept = {name: value for name, value in before.items()
                if name in known - overlay.describing()
                and not any(re.fullmatch(rivals, name) and any(
                    re.fullmatch(rivals, new) for new in wires.keys() - {name})
                    for rivals in _RIVALS)}
        if old:
            # The firmware hands the board what the overlay does not know.
            kept |= words_of([
                item for *place, item in old.parameters
                if place == [old.path, old.number]
                and item.partition("=")[0] not in known
                and (item.startswith("i2c") or not old.translation)])
        if is_hat(was := before.get("module", "")) and not hat:
            hat = was if modules()[was].chip == glass.chip else ""
        words = words_of(overlay.spell(glass, hat))
        # The name of a HAT has also stood for its reset pin.
        if (device.bus == "i2c" and was != words.get("module")
                and was in hat_reset_pins()):
            kept.setdefault("reset_pin", str(hat_reset_pins()[was]))
        kept |= wires
        if device.bus == "spi" and device_of("spi", kept) != device:
            kept = {name: value for name, value in kept.items()
                    if not re.fullmatch(r"spi\d-\d", name)}
            kept[f"spi{device.number}-{device.address}"] = ""
        if device.bus == "i2c" and (device.address != 0x3c
                                    or "address" in kept):
            kept["address"] = hex(device.address)

        lines = [f"dtoverlay={overlay.OVERLAYS[device.bus]}"]
        for name, value in (kept | words).items():
            word = f"{name}={value}" if value else name
            if len(f"{lines[-1]},{word}") > _LONGEST:
                lines.append(f"dtparam={word}")
            else:
                lines[-1] += f",{word}"
        if not old:
            return [self.add(lines)]
        there = read(old.path).split("\n")[old.number - 1:][:len(lines)]
        if old.lasts and len(lines) > 1 and [*map(str.strip, there)] == lines:
            return []
        edits = [Edit(old.path, old.number, lines)] if old.lasts else [
            self.add(lines), Edit(old.path, old.number, [])]
        return edits + _strip_continuations(old, known)

    def _bus_words(self, device: Device) -> Words:
        if device.bus == "spi":
            return {}
        alias, path = f"i2c{device.number}", _node_of(device)
        if self._is_namesake(device):
            return {"i2c-path": path}
        if device.number == 1:
            return {}
        # The overlay finds the others by an alias, which Debian's trees lack.
        if path and not (_TREE / "aliases" / alias).exists():
            return {"i2c-path": path}
        return {alias: ""} if device.number <= 6 else {"i2c-path": alias}


def _node_of(device: Device) -> str:
    """Return the path of its bus in the tree, if it has one."""
    node = device.adapter / "of_node"
    if not node.exists():
        return ""
    return "/" + str(node.resolve()).removeprefix(f"{_TREE}/")


def _strip_continuations(old: Found, known: set[str]) -> list[Edit]:
    """Leave to the dtparam= lines below only what is meant for the board."""
    below: dict[tuple[str, int], list[str]] = {}
    for path, number, item in old.parameters:
        if (path, number) != (old.path, old.number):
            below.setdefault((path, number), []).append(item)
    edits = []
    taken = {*old.words, "offset", "inverted"} if old.translation else known
    for place, items in below.items():
        rest = [item for item in items if item.partition("=")[0] not in taken]
        # Our overlay would take what the stock one has left to the board.
        end = ["dtoverlay="] if known & words_of(rest).keys() else []
        if not rest:
            edits.append(Edit(*place, []))
        elif rest != items or end:
            edits.append(Edit(*place, [*end, "dtparam=" + ",".join(rest)]))
    return edits


def _is_custom(old: Found) -> bool:
    """Whether it was built to order, perhaps with pins or a speed."""
    file = Path("/lib/firmware", old.name)
    return not old.translation and file.is_file() and all(
        file.read_bytes() != named.read_bytes()
        for named in shared("overlays").glob("BB-SSD131X-*-*.dtbo"))
