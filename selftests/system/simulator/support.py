# SPDX-License-Identifier: GPL-2.0-only
"""Starting the simulator, and pictures to draw in it."""

import random
import subprocess
import sys
import time
from pathlib import Path

from PIL import Image

TOP = Path(__file__).resolve().parents[3]
SIM = TOP / "tools/ssd131x-sim"
PATIENCE = 120  # seconds
sys.path[:0] = str(TOP / "tools"), str(TOP / "python")


def start(*words, **options):
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    # The tests run as a background job, which ignores Ctrl-C.
    return subprocess.Popen(["env", "--default-signal=INT", SIM, *words],
                            **{**streams, **options})


def finish(process, data=b""):
    """Return its status, its output, and its errors as text."""
    try:
        output, errors = process.communicate(data, timeout=PATIENCE)
    finally:
        process.terminate()
    return process.returncode, output, errors.decode()


def wait_until(condition, what):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, f"waited in vain for {what()}"
        time.sleep(0.1)


def noise(name, size=(128, 64)):
    """Save a picture as NAME.png, and as NAME.raw for the framebuffer."""
    data = random.Random(name).randbytes((size[0] + 7) // 8 * size[1])
    picture = Image.frombytes("1", size, data)
    picture.save(f"{name}.png")
    Path(f"{name}.raw").write_bytes(
        picture.convert("RGB").tobytes("raw", "BGRX"))
    return picture


def pixels(path):
    picture = Image.open(path)
    return picture.size, picture.convert("1").tobytes()
