# SPDX-License-Identifier: GPL-2.0-only
"""Text that is too long for its place, and glides through it in laps."""

from __future__ import annotations

from .fonts import Ink


def lap(length: int, room: int) -> int:
    """Return the pixels after which text of this length comes round again."""
    return length + room // 3


def moved(ink: Ink, step: int, lap: int, backwards: bool) -> list[Ink]:
    """Return the text after so many pixels, and the copy that follows it."""
    way = 1 if backwards else -1
    return [ink.moved(way * (step % lap - back)) for back in (0, lap)]
