# SPDX-License-Identifier: GPL-2.0-only
"""Usage: no_panel.py WIDTH HEIGHT DEPTH ARGUMENT...

Run the command with the file "pixels" for a panel, and "graphics" for sysfs.
"""

import os
import sys
from pathlib import Path

from ssd131x import cli, panel

width, height, depth = map(int, sys.argv[1:4])
del sys.argv[1:4]
fb = Path("graphics/fb1")
if not fb.exists():
    fb.mkdir(parents=True)
    Path("1-003c").mkdir()
    (fb / "device").symlink_to("../../1-003c")
    (fb / "name").write_text("ssd131x\n")
    (fb / "modes").write_text(f"U:{width}x{height}p-0\n")
    (fb / "device/picture").write_text("P1 1 1 0\n")
    (fb / "device/console").write_text("1\n")
    Path("pixels").write_bytes(b"\xff" * (width * height * depth // 8))

panel._FRAMEBUFFERS = fb.parent.resolve()
panel.open = lambda path, *rest, **more: open("pixels", *rest, **more)
panel.Panel._mode = lambda self: (width, height, 0, depth)
panel.Panel._open_hold = lambda self: open(os.devnull)
panel.Panel.held = lambda self: panel.Held(panel.Console.AS_SET, 1, False)
sys.exit(cli.main())
