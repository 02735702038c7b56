# SPDX-License-Identifier: GPL-2.0-only
"""Talking to the user, and to other programs."""

from __future__ import annotations

import os
import re
import subprocess
import sys
from textwrap import fill

from ..errors import Error


def say(text: str) -> None:
    print(f"\n{fill(text, 79, break_on_hyphens=False)}", flush=True)


def ask(question: str, pattern: str, choices: dict[str, str] = {}) -> str:
    """Return an answer that fits the pattern, or the key of a choice."""
    say(question)
    for key, words in choices.items():
        print(f"  {key}  {words}")
    while True:
        print("> ", end="", flush=True)
        if not (line := sys.stdin.buffer.readline(1000)):
            raise Error("no answer came, so nothing has changed; with --yes, "
                        "setup asks nothing")
        answer = "".join(line.decode(errors="replace").lower().split())
        if answer in choices or re.fullmatch(pattern or "(?!)", answer,
                                             re.ASCII):
            return answer
        print("That is not one of the answers. Ctrl-C ends setup.")


def agrees(question: str) -> bool:
    return ask(f"{question} (y or n)", "y|yes|n|no")[0] == "y"


def call(*command: object) -> subprocess.CompletedProcess[str]:
    """Run a program. The shell gives one that is missing the status 127."""
    return subprocess.run(
        ["sh", "-c", 'PATH=$PATH:/usr/sbin:/sbin; exec "$@"', "sh",
         *map(str, command)], stdin=subprocess.DEVNULL, capture_output=True,
        errors="surrogateescape", env={**os.environ, "LC_ALL": "C"})
