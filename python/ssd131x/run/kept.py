# SPDX-License-Identifier: GPL-2.0-only
"""The copy between two runs, as a real chip would keep its state.

The file holds the commands that are in force and the RAM. Loading it only
plays those into a new copy, so no content can do more than a program could.
"""

from __future__ import annotations

import json
import os
from pathlib import Path

from ..panel import Panel
from .chip import Chip
from .folders import own_folder


def _file(panel: Panel) -> Path:
    return own_folder() / f"{panel.name}.json"


def _binding(panel: Panel) -> str:
    boot = Path("/proc/sys/kernel/random/boot_id").read_text().strip()
    return f"{boot} {panel.binding}"


def load(panel: Panel, chip: Chip) -> bool:
    """Return whether there was a copy. If not, the chip is as it was."""
    try:
        with _file(panel).open() as file:
            kept = json.loads(file.read(1 << 16))
        commands, ram = (bytes.fromhex(kept[key])
                         for key in ("commands", "ram"))
        column, page = int(kept["column"]), int(kept["page"])
        if (kept["binding"], len(ram)) != (
                _binding(panel), len(b"".join(chip.ram.pages))):
            return False
    except (OSError, ValueError, LookupError, TypeError, OverflowError,
            RecursionError):
        return False
    chip.replay(commands)
    for number, row in enumerate(chip.ram.pages):
        row[:] = ram[number * len(row):(number + 1) * len(row)]
    chip.ram.column = column & chip.ram.column_mask
    chip.ram.page = page & chip.ram.page_mask
    return True


def save(panel: Panel, chip: Chip) -> None:
    file = _file(panel)
    new = file.with_suffix(f".{os.getpid()}")
    new.write_text(json.dumps({
        "binding": _binding(panel), "commands": chip.in_force().hex(),
        "ram": b"".join(chip.ram.pages).hex(),
        "column": chip.ram.column, "page": chip.ram.page}))
    new.replace(file)
