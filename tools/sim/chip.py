# SPDX-License-Identifier: GPL-2.0-only
"""The boards while the guest runs: their chips' logs, and answers to reads."""

import subprocess
from contextlib import ExitStack, suppress
from pathlib import Path

from .panels import Panel

NOBODY = b"\xff"


def log_of(panel: Panel, work: Path) -> Path:
    return work / f"{panel.name}.log"


def _is_read(line: bytes) -> bool:
    return line.split(b" ", 2)[1:2] == [b"i2c-read"]


def _awaits_answer(line: bytes) -> bool:
    return _is_read(line) and not line.endswith(b" 0")


class Chip:
    def __init__(self, panel: Panel, work: Path, stack: ExitStack) -> None:
        self.panel = panel
        self.path = log_of(panel, work)
        self.log = stack.enter_context(open(self.path, "wb", 0))
        self.stack = stack
        self.model: subprocess.Popen[bytes] | None = None
        self.heard = 0  # bytes of the log that self.model has had

    def is_ours(self, line: bytes) -> bool:
        words = line.split(b" ", 5)
        if len(words) < 5 or not words[1].startswith(b"i2c"):
            return True
        return int(words[4], 16) == self.panel.address

    def take(self, lines: list[bytes]) -> None:
        self.log.write(b"".join(
            line + b"\n" for line in lines if self.is_ours(line)))

    def answer(self) -> bytes:
        """Return the bytes for the last read in the log."""
        if not self.model:
            self.model = self.stack.enter_context(subprocess.Popen(
                [*self.panel.model, "--answers"], bufsize=0,
                stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL, start_new_session=True))
        assert self.model.stdin and self.model.stdout
        with open(self.path, "rb") as log:
            log.seek(self.heard)
            lines = log.readlines()
            self.heard = log.tell()
        reply = b""
        # If the model has given up, the verdict will say why.
        with suppress(BrokenPipeError):
            for line in lines:
                self.model.stdin.write(line)
                if _is_read(line):
                    reply = self.model.stdout.readline()
        return bytes.fromhex(reply.decode()) or NOBODY


class Board:
    def __init__(self, chips: list[Chip]) -> None:
        self.chips = chips
        self.unfinished = b""

    def take(self, data: bytes) -> bytes | None:
        """Keep a piece of the log. Return the answer that the bus waits for.

        Only the last read can be waiting, since it holds up the bus.
        """
        # A guest that is cut short must not leave half a line in the log.
        *lines, self.unfinished = (self.unfinished + data).split(b"\n")
        for chip in self.chips:
            chip.take(lines)
        reads = list(filter(_awaits_answer, lines))
        if not reads:
            return None
        for chip in self.chips:
            if chip.is_ours(reads[-1]):
                return chip.answer()
        # The command has put a device of its own on the virtual bus.
        return NOBODY
