#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""The installed command `ssd131x`. The driver installs without its needs."""

import runpy
import sys

try:
    runpy.run_module("ssd131x", run_name="__main__")
except ModuleNotFoundError as problem:
    sys.exit(f"ssd131x: Python has no module {problem.name}. On Debian, run:\n"
             "    sudo apt install python3-pil python3-psutil "
             "fontconfig fonts-dejavu-core fonts-spleen")
except ImportError as problem:
    sys.exit(f"ssd131x: {problem}. If you installed with PYTHONDIR, add that "
             "folder to PYTHONPATH.")
