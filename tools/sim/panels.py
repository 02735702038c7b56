# SPDX-License-Identifier: GPL-2.0-only
"""Each module as the driver is told of it, and as the model has it."""

import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

from ssd131x.setup.catalogue import chips
from ssd131x.setup.overlay import Line

from . import Failure

TOP = Path(__file__).parents[2]
BOARDS = (0, 1)
NUMBERS = {"col-offset": "--col-offset", "rotation": "--rotation",
           "page-offset": "--page-offset", "com-offset": "--com-offset",
           "multiplex-ratio": "--rows"}
# The argument of DAh, by whether the rows are sequential, and swapped
COM_PINS = {(True, False): "02", (False, False): "12",
            (True, True): "22", (False, True): "32"}


@dataclass
class Panel:
    name: str  # in the guest
    board: int  # of the virtual bus
    address: int  # 0 on SPI
    declaration: str  # for the board's file "declare"
    controls: dict[str, int]  # the board's other files
    model: list[str]  # the model's command


def _whole_size(chip: str, model: str) -> list[str]:
    """The width and height of glass that shows all of the chip's RAM."""
    pbm = subprocess.run([model, "--chip", chip, "--pbm", "-", "/dev/null"],
                         text=True, capture_output=True).stdout
    return pbm.split()[1:3]


def _glass(line: Line, chip: str, model: str) -> list[str]:
    """The module's row of modules.txt, changed as the parameters say."""
    table = (TOP / "selftests/rig/model/modules.txt").read_text()
    row = re.findall(rf"(?m)^{line.module}\t+(.*)", table)
    options = dict(re.findall(r"(--[\w-]+)(?: (\w+))?", "".join(row)))
    if "chip" in line.given or not row:
        options["--chip"] = chip
    said = line.settings()
    options.update((NUMBERS[name], str(value))
                   for name, value in said.items() if name in NUMBERS)

    if row:
        size = options.get("--size", "").split("x")
    else:
        size = _whole_size(chip, model)
    options["--size"] = (f"{said.get('width', size[0])}x"
                         f"{said.get('height', size[1])}")
    if "segment-no-remap" in said:
        options["--seg"] = "A0" if said["segment-no-remap"] else "A1"
    if "com-invdir" in said:
        options["--com"] = "C8" if said["com-invdir"] else "C0"
    pins = options.get("--pins", "12")
    sequential = said.get("com-seq", pins in ("02", "22"))
    swapped = said.get("com-lrremap", pins in ("22", "32"))
    options["--pins"] = COM_PINS[bool(sequential), bool(swapped)]

    if said.get("charge-pump-microvolt"):
        options.pop("--external-vcc", None)
    elif "charge-pump-microvolt" in said:
        options["--external-vcc"] = ""
    if said.get("internal-iref-microamp") or said.get("internal-iref"):
        options["--no-iref-resistor"] = ""
    # Only the SSD1306B has that reference, and the model's nearest is this.
    if "--no-iref-resistor" in options and options["--chip"] == "ssd1306":
        options["--chip"] = "ssd1315"
    return [model, *(word for pair in options.items() for word in pair
                     if word)]


def _words(node: dict[str, int]) -> list[str]:
    words = []
    for name, value in node.items():
        if value is True:
            words.append(name)
        elif name == "solomon,lookup-table":
            words.append(f"{name}=[{value:08x}]")
        else:
            words.append(f"{name}={value}")
    return words


def _speed(line: Line, default: int, most: int) -> int:
    speed = line.number("speed", default)
    if not 1000 <= speed <= most:
        raise Failure(f"speed takes 1000 to {most} Hz, not {speed}")
    return speed


def _i2c_bus(line: Line) -> int:
    bus = 1
    for name in line.given:
        if re.fullmatch(r"i2c\d", name):
            bus = int(name.removeprefix("i2c"))
    return bus


def _panel(line: Line, model: str, first: Panel | None) -> Panel:
    description = line.description()
    chip = chips()[description.chip]
    device = chip.compatible.partition(",")[2]
    words = _words(description.node())
    command = _glass(line, description.chip, model)

    if line.bus != "i2c":
        # As they are sold: a module for SPI has a reset pin, one for I2C none.
        if not line.flag("no_reset"):
            words.append("reset-gpios")
            command += ["--wired", "res"]
        if line.bus == "spi":
            words.append("dc-gpios")
        hz = _speed(line, chip.spi_hz, 125_000_000)
        board = 1 - first.board if first else 0
        return Panel(f"spi{board}.0", board, 0, " ".join(
            ["spi", device, f"spi-max-frequency={hz}", *words]), {},
            [*command, "--bus", "spi4" if line.bus == "spi" else "spi3"])

    address, bus = line.number("address", 0x3c), _i2c_bus(line)
    if address not in (0x3c, 0x3d):
        raise Failure(f"the chips answer at 0x3c or 0x3d, not {address:#x}")
    name = f"{bus}-{address:04x}"
    if first and first.name == name:
        raise Failure(f"both panels would be {name}; give one address=0x3d "
                      "and the other address=0x3c, or another bus")
    other = bool(first and first.name.startswith(f"{bus}-"))
    controls = {"i2c_other_address" if other else "i2c_address": address}
    if "speed" in line.given:
        controls["i2c_hz"] = _speed(line, 0, 5_000_000)
    board = 0 if first and first.address and not other else 1
    declaration = " ".join(["i2c", device, *words])
    if other:
        declaration = f"other {declaration}"
    return Panel(name, board, address, declaration, controls,
                 [*command, "--address", f"{address:x}"])


def wire(lines: list[Line], model: str) -> list[Panel]:
    if len(lines) > 2:
        raise Failure("--module may be given twice at most")
    first = _panel(lines[0], model, None)
    return [first, *(_panel(line, model, first) for line in lines[1:])]


def board_words(panels: list[Panel], bare: bool) -> list[str]:
    """The arguments of board.sh that follow CONSOLE."""
    buses = {panel.board: panel.name[0] for panel in panels if panel.address}
    empty = [board for board in BOARDS if board not in buses]
    buses.setdefault(1, "1")
    buses.setdefault(0, "1" if buses[1] == "0" else "0")
    words = [f"{buses[0]},{buses[1]}", str(0 if bare else len(panels))]
    # Unless it is told otherwise, each board has a module at 3Ch.
    words += [f"{board}/i2c_address=0" for board in empty]
    for panel in panels:
        files: dict[str, int | str] = {
            "realtime": 1, "log_senders": 1, **panel.controls}
        if not bare:
            files["declare"] = panel.declaration
        elif not panel.address:
            # spidev takes a device only under the name of some product.
            files["declare"] = "spi dh2228fv spi-max-frequency=4000000"
        words += [f"{panel.board}/{file}={value}"
                  for file, value in files.items()]
    return words
