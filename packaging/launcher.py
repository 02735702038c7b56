#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""The installed command `ssd131x`."""

import runpy
import sys

try:
    runpy.run_module("ssd131x", run_name="__main__")
except ImportError as problem:
    sys.exit(f"ssd131x: {problem}. If you installed with PYTHONDIR, add that "
             "folder to PYTHONPATH.")
