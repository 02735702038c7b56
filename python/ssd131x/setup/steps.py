# SPDX-License-Identifier: GPL-2.0-only
"""The steps of setup: find a module, learn what it is, and make that last."""

from __future__ import annotations

import os
import signal
from argparse import Namespace
from contextlib import ExitStack, suppress

from ..description import PUMP, in_force
from ..errors import Error
from . import cards, overlay
from .buses import Device, places, text_of
from .catalogue import chips, is_hat, modules
from .dialogue import Dialogue, without_pump
from .plan import Plan
from .search import AGAIN, Search
from .talk import say
from .trial import Trial, attach, release


def _set_up(device: Device, options: Namespace, plan: Plan,
            stack: ExitStack) -> None:
    old, node = plan.boot.line_for(device), device.folder / "of_node"
    words = old.words if old else {}
    pump_off = ("vcc_pin" in words or words.get("pump_uv") == "0"
                or text_of(node / f"solomon,{PUMP}") == "\0" * 4)
    current = in_force(device.folder, chips()) if device.is_bound else None
    given, hat, wires = None, "", {}
    if options.module:
        line = overlay.parse(options.module, device.bus)
        given, hat, wires = line.description(), line.module, line.wires()
        if pump_off and "pump_uv" not in line.given:
            given = without_pump(given)
    glass = given or current or modules()["128x64"]
    # A boot file that cannot take the result must not cost the user's answers.
    plan.edits(device, glass, hat, wires)

    if options.dry_run:
        say(f"Found a device at {device}. A dry run does not light it.")
        plan.add_panel(device, glass, hat, wires)
        plan.carry_out()
        return
    if device.is_ours:
        say(f"Found the panel at {device}.")
    elif not plan.agreed(
            f"Something answers at {device}. Setup will send it pictures, "
            "which could upset a camera or a relay board. Is it your OLED "
            "module?"):
        say("Nothing has changed.")
        return

    trial = Trial(device)
    stack.callback(lambda: trial.end(keep=plan.is_done))
    trial.begin()
    dialogue = Dialogue(trial, current, pump_off)
    chip = "" if given else trial.likely_chip()
    if options.yes:
        glass = given or dialogue.likeliest(chip)
    else:
        named = current if is_hat(words.get("module", "")) else None
        glass = dialogue.run(chip, given or named)
    trial.show(glass, cards.card)
    plan.add_panel(device, glass, hat, wires)
    if dialogue.band:
        plan.add_band(device, dialogue.band)
    if not plan.carry_out():
        return
    if options.yes and chip == "sh1107" and not (pump_off
                                                 or glass.get(PUMP, 1)):
        say(f"The panel {device.name} is set up with its converter off. If "
            "it is dark, run setup without --yes, or with --module.")
    else:
        say(f"The panel {device.name} works now, and after each reboot. "
            "Try: ssd131x text Hello")


def _undo(plan: Plan) -> None:
    described = [device for device in places(None) if device.is_bound and
                 text_of(device.folder / "described") in plan.changes.panels]
    plan.changes.undo()
    if not plan.carry_out():
        return
    for device in described:
        # Only a device that the firmware declares has a node.
        declared = any(device.folder.glob("*_node"))
        release(device, delete=not declared)
        if declared:
            with suppress(Error):
                attach(device, "")
    if any(plan.changes.touches(line.path) for line in plan.boot.lines):
        say("The boot file takes effect at the next reboot.")


def run(options: Namespace) -> None:
    line = None
    if options.module is not None:
        line = overlay.parse(options.module, None)
        line.description()
    if os.geteuid():
        raise Error("setup needs root; run 'sudo ssd131x setup'")
    for number in signal.SIGTERM, signal.SIGHUP:
        signal.signal(number, signal.default_int_handler)
    plan = Plan(options)
    if options.undo:
        _undo(plan)
        return
    search = Search(options, line, plan)
    with ExitStack() as stack:
        device = search.find(stack)
        if device and not (line and search.has_other_pins(device)):
            _set_up(device, options, plan, stack)
            return
        if not (device and line):
            device, line = search.after_reboot()
        else:
            line = overlay.parse(options.module, device.bus)
        plan.add_panel(device, line.description(), line.module, line.wires())
        if plan.carry_out():
            say(AGAIN)
