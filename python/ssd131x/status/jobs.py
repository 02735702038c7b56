# SPDX-License-Identifier: GPL-2.0-only
"""The user's commands, which run beside the page and never hold it up."""

from __future__ import annotations

import os
import signal
import subprocess
import time
from contextlib import suppress
from typing import Any

import psutil

from ..draw import terminal

PATIENCE_SECS = 10
_MOST_BYTES = 4096
_NOBODY = 65534
_PR_SET_CHILD_SUBREAPER = 36
_PIDFD_OPEN = 434  # conda's Python lacks os.pidfd_open()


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

    def result(self) -> tuple[str, bool] | None:
        """Return what its row shows, and whether that is its output."""
        status = self.process.poll()
        if not self.pipe.closed:
            if (more := self.pipe.read(_MOST_BYTES + 1)) == b"":
                self.pipe.close()
            self.output += more or b""
        if len(self.output) > _MOST_BYTES:
            return "(too much output)", False
        if status is None:
            late = time.monotonic() >= self.deadline
            return ("(timed out)", False) if late else None
        if status:
            return f"(failed: {status if status > 0 else 128 - status})", False
        lines = terminal.lines(self.output.decode(errors="replace")) or [""]
        return " ".join(lines[0].split())[:200], True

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
        self.results: dict[str, tuple[str, bool]] = {}
        self._running: dict[str, _Job] = {}
        self._adopts = False

    def start(self, name: str, command: str) -> None:
        self._adopts = True
        if name not in self._running:
            try:
                self._running[name] = _Job(command)
            except OSError as problem:
                self.results[name] = f"({problem.strerror})", False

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
            self.stop(list(ended))
        return list(ended)

    def stop(self, names: list[str] | None = None) -> None:
        for name in list(self._running) if names is None else names:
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
