# SPDX-License-Identifier: GPL-2.0-only
"""From a panel's description to the glass of the copy."""

from __future__ import annotations

from pathlib import Path

from ..description import PUMP, VARIABLE, Description, in_force
from ..errors import Error
from .chips import KINDS
from .glass import Glass


def _has_pump_off(node: Path, description: Description) -> bool:
    """The firmware's supplies hold beside any description."""
    stated = node / f"solomon,{PUMP}"
    if stated.exists() and not any(stated.read_bytes()):
        return True
    has_vcc = (node / "vcc-supply").exists() or description.get("vcc-supply")
    return bool(has_vcc) and PUMP not in description.properties


def describe(device: Path, size: tuple[int, int]) -> Glass:
    """Return the glass of the I2C device with this folder and picture size."""
    description = in_force(device, KINDS)
    if not description.chip:
        raise Error(f"cannot tell which chip {device.name} has")
    if _has_pump_off(device / "of_node", description):
        description = description.but({PUMP: 0})
    glass = Glass(KINDS[description.chip], description.node())
    if glass.size != size:
        raise Error(f"cannot tell how the glass of {device.name} is wired; run"
                    f" 'ssd131x setup', or put its properties in {VARIABLE}")
    return glass
