# SPDX-License-Identifier: GPL-2.0-only
"""The host's part of "ssd131x-sim expect" and "save"; see control.c."""

import io
import os
from pathlib import Path

from PIL.PngImagePlugin import PngInfo
from ssd131x.setup.overlay import choose

from . import Failure, pictures
from .chip import Chip

FORMATS = {".png": "PNG", ".pbm": "PPM"}
WRONG, REFUSED = 1, 2


def _serve(chips: list[Chip], verb: str, name: str, path: Path,
           content: bytes) -> tuple[int, str, Path, bytes]:
    named = {chip.panel.name: chip for chip in chips}
    chip = chips[0]
    if name:
        chip = named[choose("panel", name, list(named))]
    seen = pictures.glass(chip.panel.model, chip.path)[0]
    file = io.BytesIO()
    if verb == "save":
        if path.suffix.lower() not in FORMATS:
            raise Failure(f"save takes FILE.png or FILE.pbm, not '{path}'")
        info = PngInfo()
        info.add_text("Description", seen.info["state"])
        seen.save(file, FORMATS[path.suffix.lower()], pnginfo=info)
        return 0, "", path, file.getvalue()
    expected = pictures.load(path, seen.size, io.BytesIO(content))
    complaint = pictures.compare(seen, expected, path, file)
    return (WRONG if complaint else 0, complaint,
            pictures.difference_of(path), file.getvalue())


def serve(chips: list[Chip], request: bytes) -> bytes:
    *words, content = request.split(b"\0", 3)
    try:
        verb, name, file = map(os.fsdecode, words)
        status, text, path, data = _serve(chips, verb, name, Path(file),
                                          content)
    except (Failure, ValueError) as failure:
        status, text, path, data = REFUSED, str(failure), Path(), b""
    return b"\0".join([b"%d" % status, os.fsencode(text), bytes(path), data])
