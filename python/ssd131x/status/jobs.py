# SPDX-License-Identifier: GPL-2.0-only
"""The user's commands, which run beside the page and never hold it up."""

from __future__ import annotations

import math
import os
import signal
import subprocess
import time
from contextlib import suppress
from typing import Any, Iterable, NamedTuple

import psutil

from ..draw import terminal

PATIENCE_SECS = 10
_MOST_BYTES = 4096
_STALE_SECS = 60
_NOBODY = 65534
_PR_SET_CHILD_SUBREAPER = 36
_PIDFD_OPEN = 434  # conda's Python lacks os.pidfd_open()


class Result(NamedTuple):
    lines: tuple[str, ...] = ()
    has_failed: bool = False
    trouble: str = ""  # what its row shows in place of output


def _lines(output: bytes) -> tuple[str, ...]:
    return tuple(terminal.lines(output.decode(errors="replace")))


class _Job:
    def __init__(self, command: str) -> None:
        import ctypes  # most pages have no command
        libc = ctypes.CDLL(None, use_errno=True)
        # What a command leaves behind then becomes our child.
        libc.prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
        rights: dict[str, Any] = {} if os.geteuid() else {
            "user": _NOBODY, "group": _NOBODY, "extra_groups": []}
        self.process = subprocess.Popen(
            ["/bin/sh", "-c", command], stdin=subprocess.DEVNULL, bufsize=0,
            stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, cwd="/",
            start_new_session=True, **rights)
        assert self.process.stdout
        self.pipe, self.output = self.process.stdout, b""
        os.set_blocking(self.pipe.fileno(), False)
        self.exit: int = libc.syscall(_PIDFD_OPEN, self.process.pid, 0)
        if self.exit < 0:
            raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
        self.deadline = time.monotonic() + PATIENCE_SECS

    def result(self) -> Result | None:
        status = self.process.poll()
        if not self.pipe.closed:
            if (more := self.pipe.read(_MOST_BYTES + 1)) == b"":
                self.pipe.close()
            self.output += more or b""
        if len(self.output) > _MOST_BYTES:
            whole = self.output[:_MOST_BYTES].rpartition(b"\n")[0]
            return Result(_lines(whole), True, "(too much output)")
        if status is None:
            is_late = time.monotonic() >= self.deadline
            return Result((), True, "(timed out)") if is_late else None
        lines = _lines(self.output)
        if status and not lines:
            code = status if status > 0 else 128 - status
            return Result((), True, f"(failed: {code})")
        return Result(lines, status != 0)

    def end(self) -> None:
        with suppress(OSError):
            os.killpg(self.process.pid, signal.SIGKILL)
        # One that is stuck on a dead disk is collected later.
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(0.1)
        self.pipe.close()
        os.close(self.exit)


class Jobs:
    def __init__(self) -> None:
        self.results: dict[str, Result] = {}
        self.repeats = True  # if not, no command runs twice
        self._commands: dict[str, str] = {}
        self._intervals: dict[str, int] = {}
        self._started: dict[str, float] = {}
        self._asked: dict[str, float] = {}
        self._running: dict[str, _Job] = {}
        self._adopts = False

    def configure(self, commands: dict[str, str],
                  intervals: dict[str, int]) -> None:
        self.stop()
        self.results.clear()
        self._started.clear()
        self._asked.clear()
        self._commands, self._intervals = commands, intervals

    def ask(self, names: Iterable[str], since: float) -> None:
        """Run each once after that time, or else whenever its interval is up.

        Until it ends, its last result stands, unless that has lain long.
        """
        now = time.monotonic()
        for name in names:
            asked, self._asked[name] = self._asked.get(name, -math.inf), now
            is_due = (now >= self.due_at([name]) if name in self._intervals
                      else asked < since)
            if is_due and name not in self._running and (
                    self.repeats or name not in self._started):
                if now >= asked + _STALE_SECS:
                    self.results.pop(name, None)
                self._start(name)

    def due_at(self, names: Iterable[str]) -> float:
        """Return when the first of their intervals is over."""
        return min((self._started.get(name, -math.inf) + self._intervals[name]
                    for name in names if name in self._intervals
                    and name not in self._running), default=math.inf)

    def are_running(self, names: Iterable[str]) -> bool:
        return not self._running.keys().isdisjoint(names)

    def _start(self, name: str) -> None:
        self._adopts = True
        self._started[name] = time.monotonic()
        if name not in self._commands:
            self.results[name] = Result((), True, "(too many commands)")
            return
        try:
            self._running[name] = _Job(self._commands[name])
        except OSError as problem:
            self.results[name] = Result((), True, f"({problem.strerror})")

    def files(self) -> list[int]:
        """Return what select() should watch."""
        return [file for job in self._running.values() for file in (
            [job.exit] if job.pipe.closed else [job.exit, job.pipe.fileno()])]

    def collect(self) -> list[str]:
        """Return the names of those that have just ended."""
        ended = {name: result for name, job in self._running.items()
                 if (result := job.result())}
        self.results.update(ended)
        if ended:
            self._end(list(ended))
        return list(ended)

    def stop(self) -> None:
        """One that is cut short is due again, whatever its interval."""
        for name in self._running:
            del self._started[name], self._asked[name]
        self._end(list(self._running))

    def _end(self, names: list[str]) -> None:
        for name in names:
            self._running.pop(name).end()
        if not self._adopts:
            return
        sessions = [os.getsid(0),
                    *(job.process.pid for job in self._running.values())]
        with suppress(ChildProcessError):
            # This raises if there is no child, and spares the dear search.
            os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
            strays = []
            for child in psutil.Process().children():
                with suppress(OSError, psutil.Error):
                    if os.getsid(child.pid) not in sessions:
                        strays += [child, *child.children(recursive=True)]
            for stray in strays:
                with suppress(psutil.Error):
                    stray.kill()
            psutil.wait_procs(strays, 0.1)
