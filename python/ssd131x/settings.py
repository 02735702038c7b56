# SPDX-License-Identifier: GPL-2.0-only
"""The panel's settings, as `ssd131x set` shows and changes them."""

from __future__ import annotations

from contextlib import ExitStack

from .errors import Error, Refused
from .panel import Panel

# The driver judges the values. These words only explain a refusal.
VALUES = {
    "brightness": "0 to 255",
    "bl_power": "0 for on, or 4 for off",
    "console": "0 or 1",
    "dim": "0 or 1",
    "dither": "none, ordered or luma",
    "fade": "off, out or blink",
    "fade_frames": "1 or more",
    "idle_secs": "seconds, or 0 for never",
    "invert": "0 or 1",
    "keep_lit": "0 or 1",
    "orbit_secs": "seconds, or 0 for never",
    "scroll": "off, or a direction that the chip has, such as left or up-left",
    "scroll_frames": "1 or more",
}


def current(panel: Panel) -> dict[str, str]:
    """Return the settings that this panel has, with their values."""
    values = {name: panel.get(name) for name in VALUES
              if panel.file(name).exists()}
    if "console" in values:
        values["console"] = str(panel.held().console_setting)
    return values


def change(panel: Panel, changes: list[tuple[str, str]]) -> None:
    """Make all of the changes, or none."""
    before = current(panel)
    for name, _ in changes:
        if name not in before:
            raise Error(f"{panel.name} has no setting {name!r}; it has "
                        + ", ".join(before))
    # A write to console moves the status page, which no undoing reverses.
    in_order = sorted(changes, key=lambda change: change[0] == "console")
    with ExitStack() as undo:
        for name, value in in_order:
            try:
                panel.set(name, value)
            except Refused as refusal:
                raise Error(
                    f"{refusal}; {name} takes {VALUES[name]}") from None
            undo.callback(panel.set, name, before[name])
        undo.pop_all()
