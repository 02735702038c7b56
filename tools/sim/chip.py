# SPDX-License-Identifier: GPL-2.0-only
"""A panel's chip while the guest runs: its log, and its answers to reads."""

import subprocess
from contextlib import ExitStack, suppress
from pathlib import Path

from .panels import Panel


def log_of(panel: Panel, work: Path) -> Path:
    return work / f"{panel.name}.log"


class Chip:
    def __init__(self, panel: Panel, work: Path, stack: ExitStack) -> None:
        self.panel = panel
        self.path = log_of(panel, work)
        self.log = stack.enter_context(open(self.path, "wb", 0))
        self.unfinished = b""
        self.stack = stack
        self.model: subprocess.Popen[bytes] | None = None
        self.heard = 0  # bytes of the log that self.model has had

    def is_ours(self, line: bytes) -> bool:
        words = line.split(b" ", 5)
        return not (words[4:] and words[1].startswith(b"i2c")) or \
            int(words[4], 16) == self.panel.address

    def take(self, data: bytes) -> bytes | None:
        """Keep a piece of the board's log. Return the answer to a read in it.

        The bus waits for that answer, so a piece holds one read at most.
        """
        # A guest that is cut short must not leave half a line in the log.
        *lines, self.unfinished = (self.unfinished + data).split(b"\n")
        lines = list(filter(self.is_ours, lines))
        self.log.write(b"".join(line + b"\n" for line in lines))
        if any(line.split(b" ", 2)[1:2] == [b"i2c-read"]
               and not line.endswith(b" 0") for line in lines):
            return self.answer()
        return None

    def answer(self) -> bytes:
        """The model starts at the first read, since most runs have none."""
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
                if line.split(b" ", 2)[1:2] == [b"i2c-read"]:
                    reply = self.model.stdout.readline()
        return bytes.fromhex(reply.decode()) or b"\xff"
