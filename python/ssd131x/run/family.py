# SPDX-License-Identifier: GPL-2.0-only
"""Running a command until it and all of its descendants have ended."""

from __future__ import annotations

import ctypes
import math
import os
import re
import signal
import time
from contextlib import suppress
from pathlib import Path
from subprocess import DEVNULL, PIPE, Popen
from typing import Mapping, Sequence

import psutil

_PR_SET_CHILD_SUBREAPER = 36
_ENDINGS = {signal.SIGHUP, signal.SIGINT, signal.SIGQUIT, signal.SIGTERM}
_SIGNALS = {signal.SIGCHLD, signal.SIGUSR1, signal.SIGUSR2, *_ENDINGS}
# systemd signals a unit's processes one by one, and us first.
_SENDER_SECS = 0.2
_ORPHAN_SECS = 10


class _Witness:
    """An idle process, whose pending signals tell who else was sent one."""

    def __init__(self, in_group: bool) -> None:
        self._in_group, self._seen = in_group, 0
        self._start()

    def _start(self) -> None:
        # It inherits our blocked signals. Its input ends it if we are killed.
        self._process = Popen(
            ["ssd131x-witness", "-c", "read _"], executable="/bin/sh",
            env=dict[str, str](), stdin=PIPE, stdout=DEVNULL, stderr=DEVNULL,
            start_new_session=not self._in_group)
        self.pid = self._process.pid

    def got(self, number: int) -> bool:
        with suppress(OSError):
            status = Path(f"/proc/{self.pid}/status").read_text()
            if pending := int(re.findall(r"ShdPnd:\s*(\w+)", status)[0], 16):
                self._seen |= pending
                self.end()
                self._start()
        bit = self._seen & 1 << number - 1
        self._seen ^= bit
        return bool(bit)

    def end(self) -> None:
        self._process.kill()
        self._process.communicate()


class Family:
    """Make this before any thread, so that signals come to wait() alone."""

    def __init__(self) -> None:
        self._mask = signal.pthread_sigmask(signal.SIG_BLOCK, _SIGNALS)
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        adopt_orphans()
        self._status: int | None = None  # the command's; negative is a signal
        self._ending = 0  # the last signal that asks for that
        self._told: set[int] = set()  # those who have had it

    def _spawn(self, program: str, command: Sequence[str],
               environment: Mapping[str, str]) -> int:
        return os.posix_spawn(
            program, list(command), environment, setsigmask=self._mask,
            # Python ignores these two, and a child would inherit that.
            setsigdef=(signal.SIGPIPE, signal.SIGXFSZ))

    def start(self, program: str, command: Sequence[str],
              environment: Mapping[str, str]) -> None:
        self._first = self._spawn(program, command, environment)
        self._group, self._unit = _Witness(True), _Witness(False)

    def members(self, recursive: bool = False) -> list[int]:
        return [child.pid for child in psutil.Process().children(recursive)
                if child.pid not in (self._group.pid, self._unit.pid)]

    def _reap(self) -> None:
        with suppress(ChildProcessError):
            while (ended := os.waitpid(-1, os.WNOHANG))[0]:
                if ended[0] == self._first and self._status is None:
                    self._status = os.waitstatus_to_exitcode(ended[1])

    def wait(self, for_all: bool) -> int:
        """Pass signals on. Return the command's status, as a shell would."""
        deadline = math.inf
        while True:
            self._reap()
            if (status := self._status) is not None:
                orphans = self.members()
                if self._ending:
                    self._send(self._ending, set(orphans) - self._told)
                    deadline = min(deadline, time.monotonic() + _ORPHAN_SECS)
                if not (for_all and orphans) or time.monotonic() > deadline:
                    self._group.end()
                    self._unit.end()
                    return status if status >= 0 else 128 - status
            info = (signal.sigwaitinfo(_SIGNALS) if deadline == math.inf
                    else signal.sigtimedwait(_SIGNALS, _SENDER_SECS))
            if info and info.si_signo != signal.SIGCHLD:
                self._pass_on(info.si_signo)

    def _pass_on(self, number: int) -> None:
        everyone, children = self.members(recursive=True), self.members()
        time.sleep(_SENDER_SECS)
        to_group, to_unit = self._group.got(number), self._unit.got(number)
        told = set()
        for pid in everyone:
            with suppress(OSError):
                if to_unit or to_group and os.getpgid(pid) == os.getpgrp():
                    told.add(pid)
        if number in _ENDINGS:
            self._ending, self._told = number, set(told)
        self._send(number, set(children) - told)

    def _send(self, number: int, pids: set[int]) -> None:
        for pid in pids:
            with suppress(OSError):
                os.kill(pid, number)
        if number == self._ending:
            self._told |= pids


def adopt_orphans() -> None:
    """A script that goes into the background still needs its chip."""
    ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, ctypes.c_ulong(1))


def outlast(pids: Sequence[int]) -> None:
    """Wait for processes that need not be our children."""
    for pid in pids:
        with suppress(psutil.Error):
            process = psutil.Process(pid)
            while process.is_running() and process.status() != "zombie":
                time.sleep(0.5)


def withdraw() -> None:
    """Let go of the terminal and the caller's streams, as a daemon does."""
    os.setsid()
    os.chdir("/")
    null = os.open(os.devnull, os.O_RDWR)
    for stream in 0, 1, 2:
        os.dup2(null, stream)
    os.close(null)
