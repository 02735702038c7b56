# SPDX-License-Identifier: GPL-2.0-only
"""The udev rule that describes a panel whenever its bus appears."""

from __future__ import annotations

import re

from ..description import Description
from .buses import Device, text_of, usb_device
from .edits import Edit, read

# Its number puts it before 72-ssd131x.rules, which acts on its variables.
PATH = "/etc/udev/rules.d/71-ssd131x-setup.rules"
_HEADING = "# Written by 'ssd131x setup', whose --undo takes it back."


def _pattern(text: str) -> str:
    """Match the text, whatever the numbers are that Linux hands out."""
    text = re.sub(r"[^\w ().,:@-]", "?", text, flags=re.ASCII)
    return re.sub(r"(bus |device |hidraw|\bi2c-)\d+|(\.)\d+(?=\.auto)",
                  r"\1\2*", text)


def _start(device: Device) -> str:
    """Return the device's rule up to its description."""
    if device.bus == "spi":
        child, variable = device.folder, "ON_SPI"
        keys = ['SUBSYSTEM=="spi"', f'KERNEL=="spi*.{device.address}"']
    else:
        child, variable = device.adapter, f"AT_{device.address:X}"
        keys = ['SUBSYSTEM=="i2c"', 'KERNEL=="i2c-*"',
                'ATTR{name}=="%s"' % _pattern(text_of(child / "name"))]
    if usb := usb_device(child):
        keys += ['ATTRS{%s}=="%s"' % (name, _pattern(text_of(usb / name)))
                 for name in ("idVendor", "idProduct", "serial")
                 if text_of(usb / name)]
    else:
        keys += [f'KERNELS=="{_pattern(folder.name)}"'
                 for folder in child.resolve().parents
                 if (folder / "subsystem").exists() and not re.fullmatch(
                     r"i2c-\d+|\d+-00..|spi\d+", folder.name)][:1]
    return ", ".join([*keys, 'ENV{SSD131X_%s}="' % variable])


def edits(device: Device, glass: Description | None) -> list[Edit]:
    """With no description, put the device's earlier rule out of use."""
    start = _start(device)
    for number, line in enumerate(read(PATH).split("\n"), 1):
        if line.startswith(start):
            return [Edit(PATH, number,
                         [f'{start}{glass}"' if glass else f"# {line}"])]
    heading = "" if read(PATH) else _HEADING
    return [Edit(PATH, 0, [f'{start}{glass}"'], heading)] if glass else []
