# SPDX-License-Identifier: GPL-2.0-only
"""Which installed font has a character, or else which package."""

from __future__ import annotations

import os
import re
from functools import lru_cache

_PACKAGES = {
    "fonts-wqy-microhei":
        "[\u3000-\u30ff\u4e00-\u9fff\uac00-\ud7af\uff00-\uffef]",
    "fonts-noto-cjk": "[\u2e80-\u4dbf\uf900-\ufaff\U00020000-\U0003ffff]",
    "fonts-noto-color-emoji": "[\U0001f6d3-\U0001faff]",
    "fonts-symbola": "[\u2000-\u2bff\U0001d000-\U0001f6d2]",
    "fonts-font-awesome": "[\uf000-\uf2ff]",
    "fonts-noto-core": ".",
}


@lru_cache(maxsize=None)
def _installed() -> list[list[str]]:
    """Return each font's path, index and characters, the best first."""
    import subprocess  # most texts need no second font
    try:
        listing = subprocess.run(
            ["fc-match", "--all", "DejaVu Sans", "--format",
             r"%{color}\t%{outline}\t%{file}\t%{index}\t%{charset}\n"],
            capture_output=True).stdout
    except FileNotFoundError:
        return []
    fonts = [line.split("\t") for line in os.fsdecode(listing).splitlines()]
    # What has to be scaled, or reduced from colours, is less crisp.
    fonts.sort(key=lambda font: font[:2] != ["False", "True"])
    return [font[2:] for font in fonts]


@lru_cache(maxsize=None)
def _ranges(charset: str) -> list[range]:
    ends = (span.split("-") for span in charset.split())
    return [range(int(end[0], 16), int(end[-1], 16) + 1) for end in ends]


def font_with(char: str) -> tuple[str, int] | None:
    """Return a font's path, and its index within that file."""
    code = ord(char)
    return next(((path, int(index)) for path, index, charset in _installed()
                 if any(code in span for span in _ranges(charset))), None)


def advice(missing: list[str]) -> str:
    """Return a sentence about characters that no font has."""
    package = next(name for name, pattern in _PACKAGES.items()
                   if re.match(pattern, missing[0]))
    more = f" and {len(missing) - 1} more" if missing[1:] else ""
    return (f"found no font for {missing[0]} (U+{ord(missing[0]):04X}){more}; "
            + (f"try the package {package}" if _installed() else
               f"try the packages fontconfig and {package}"))
