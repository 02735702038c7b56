# SPDX-License-Identifier: GPL-2.0-only
"""Usage: in_chroot.py ROOT BUS NUMBER ADDRESS MODULE | ROOT undo | ROOT places

The part of `ssd131x setup` that needs no panel, in a laid-out system.
"""

import os
import sys
from argparse import Namespace

from ssd131x.errors import Error
from ssd131x.setup import buses, catalogue, overlay
from ssd131x.setup.plan import Plan

os.chroot(sys.argv[1])
os.chdir("/")
catalogue.__file__ = "/usr/lib/python3/dist-packages/ssd131x/setup/x.py"
try:
    plan = Plan(Namespace(yes=True, dry_run=False))
    if sys.argv[2] == "places":
        print(*sorted({device.number for device in buses.places(None)}))
        sys.exit()
    elif sys.argv[2] == "undo":
        plan.changes.undo()
    else:
        device = buses.Device(sys.argv[2], *map(int, sys.argv[3:5]))
        line = overlay.parse(sys.argv[5], device.bus)
        plan.add_panel(device, line.description(), line.module, line.wires())
    plan.carry_out()
except Error as problem:
    sys.exit(str(problem))
