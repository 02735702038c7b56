# SPDX-License-Identifier: GPL-2.0-only
"""The steps of setup: find a module, learn what it is, and make that last."""

from __future__ import annotations

import os
import signal
from argparse import Namespace
from contextlib import ExitStack, suppress

from ..description import PUMP, Pump, charge_pump, in_force
from ..errors import Error
from . import cards, overlay, rules
from .buses import Device, places, text_of
from .catalogue import chips, is_hat
from .dialogue import Dialogue, Start, without_pump
from .overlay import Words
from .plan import Plan
from .search import AGAIN, Search
from .talk import say
from .trial import Trial, attach, release
from .wish import Wish


def _will_keep_pump_off(words: Words) -> bool:
    """The driver cannot tell of a line that has not been through a boot."""
    return "vcc_pin" in words or words.get("pump_uv") == "0"


def _may_light(device: Device, plan: Plan) -> bool:
    if device.is_ours:
        say(f"Found the panel at {device}.")
        return True
    return plan.agreed(
        f"Something answers at {device}. Setup will send it pictures, which "
        "could upset a camera or a relay board. Is it your OLED module?")


def _set_up(device: Device, options: Namespace, wish: Wish, plan: Plan,
            stack: ExitStack) -> None:
    current = in_force(device.folder, chips()) if device.is_bound else None
    pump_off = charge_pump(device.folder) is Pump.KEPT_OFF
    line = overlay.parse(options.module or "ssd131x", device.bus)
    hat, wires = line.module, line.wires()
    # A boot file that cannot take the result must not cost the user's answers.
    plan.check(device, line.description(), hat, wires)

    trial, chip = Trial(device), ""
    if options.dry_run:
        say(f"Found a device at {device}. A dry run does not light it.")
    elif _may_light(device, plan):
        plan.ask_about_stray_line(device)
        stack.callback(lambda: trial.end(keep=plan.is_done))
        trial.begin()
        if wish.has_sequence or not wish.line:
            chip = trial.likely_chip()
    else:
        say("Nothing has changed.")
        return

    old = plan.boot.line_for(device)
    words = old.words if old else {}
    pump_off, start = pump_off or _will_keep_pump_off(words), None
    if wish.line or wish.has_sequence:
        start = wish.start(line, chip)
        if pump_off and "pump_uv" not in line.given:
            start = start._replace(glass=without_pump(start.glass))
    elif current and is_hat(words.get("module", "")) and not options.yes:
        start = Start(current)

    dialogue = Dialogue(trial, current, pump_off)
    if options.yes or options.dry_run:
        glass = start.glass if start else dialogue.likeliest(chip)
    else:
        glass = dialogue.run(chip, start)
    if not options.dry_run:
        trial.show(glass, cards.card)
    plan.add_panel(device, glass, hat, wires)
    if dialogue.band:
        plan.add_band(device, dialogue.band)
    if not plan.carry_out():
        return
    if options.yes and chip == "sh1107" and not (start or pump_off
                                                 or glass.get(PUMP, 1)):
        say(f"The panel {device.name} is set up with its converter off. If "
            "it is dark, run setup without --yes, or with --module.")
    else:
        say(f"The panel {device.name} works now, and after each reboot. "
            "Try: ssd131x text Hello")
    if rules.is_known_by_port(device):
        say("Its USB adapter has no serial number, so keep it in this port.")


def _undo(plan: Plan) -> None:
    described = [device for device in places(None) if device.is_bound and
                 text_of(device.folder / "described") in plan.changes.panels]
    plan.undo()
    if not plan.carry_out():
        return
    for device in described:
        # Only a device that the firmware declares has a node.
        declared = any(device.folder.glob("*_node"))
        release(device, delete=not declared)
        if declared:
            with suppress(Error):
                attach(device, "")
    if plan.touched_boot_file:
        say("The boot file takes effect at the next reboot.")


def run(options: Namespace) -> None:
    wish = Wish(options)
    if os.geteuid():
        raise Error("setup needs root; run 'sudo ssd131x setup'")
    for number in signal.SIGTERM, signal.SIGHUP:
        signal.signal(number, signal.default_int_handler)
    plan = Plan(options)
    if options.undo:
        _undo(plan)
        return
    search = Search(options, wish.line, plan)
    with ExitStack() as stack:
        device = search.find(stack)
        if device and not (wish.line and search.has_other_pins(device)):
            _set_up(device, options, wish, plan, stack)
            return
        if device:
            line = overlay.parse(options.module, device.bus)
        else:
            device, line = search.after_reboot()
            plan.ask_about_stray_line(device)
        plan.add_panel(device, wish.start(line).glass, line.module,
                       line.wires())
        if plan.carry_out():
            say(AGAIN)
