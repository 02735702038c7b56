# SPDX-License-Identifier: GPL-2.0-only
"""`run --direct`: lending a program the real chip, and taking it back."""

from __future__ import annotations

import os
import signal
import socket
import subprocess
from contextlib import suppress
from pathlib import Path
from typing import Mapping, Sequence

import psutil

from .. import borrow
from ..errors import Error, warn
from ..panel import Panel
from .family import Family, adopt_orphans, withdraw
from .pins import release, reset_lines


def _load(module: str) -> None:
    if subprocess.run(["sh", "-c", "PATH=$PATH:/usr/sbin:/sbin modprobe -q $0",
                       module]).returncode and not Path(
                           "/sys/module", module.replace("-", "_")).exists():
        raise Error(f"--direct needs the kernel's module {module}")


def _hand_over(loan: borrow.Loan) -> None:
    # A high line would feed a chip whose supply the driver switches off.
    is_switched = any(loan.device.glob("supplier:regulator*"))
    held = set() if is_switched else {*reset_lines()}
    loan.unbind()
    for line in held.difference(reset_lines()):
        release(*line)
    if loan.name.startswith("spi"):
        loan.give_to_spidev()


class Borrowers(Family):
    """A family that has the real chips.

    A keeper stands between us and the command. Every orphan goes to it, so it
    knows when the last descendant has ended, even if we have gone by then. It
    then ends the loans, unless we have.
    """

    def __init__(self, names: list[str]) -> None:
        if os.geteuid():
            raise Error("--direct needs root; put sudo before ssd131x")
        for name in names:
            _load("spidev" if name.startswith("spi") else "i2c-dev")
            # Now, while Ctrl-C still acts
            with Panel(name) as panel:
                borrow.wait_for_alert(panel)
        super().__init__()
        self._loans: list[borrow.Loan] = []
        self._keeper = 0
        try:
            for name in names:
                self._loans.append(borrow.lend(name))
                _hand_over(self._loans[-1])
        except BaseException:
            self.give_back()
            raise

    def give_back(self) -> bool:
        """Return whether the driver has all of the panels again."""
        is_back = True
        for loan in self._loans:
            try:
                loan.end()
            except Error as problem:
                warn(problem)
                is_back = False
        return is_back

    def _spawn(self, program: str, command: Sequence[str],
               environment: Mapping[str, str]) -> int:
        self._line, far_end = socket.socketpair(type=socket.SOCK_SEQPACKET)
        parent = os.getpid()
        with far_end:
            self._keeper = os.fork()
            if not self._keeper:
                try:
                    self._line.close()
                    signal.pthread_sigmask(signal.SIG_BLOCK,
                                           signal.valid_signals())
                    adopt_orphans()
                    first = super()._spawn(program, command, environment)
                    self._keep(first, parent, far_end)
                except OSError as cause:
                    far_end.send(b"-%d" % (cause.errno or 0))
                finally:
                    os._exit(0)
        answer = int(self._line.recv(16) or 0)
        if answer <= 0:
            raise OSError(-answer, os.strerror(-answer))
        self._line.setblocking(False)
        return answer

    def _keep(self, first: int, parent: int, line: socket.socket) -> None:
        """Send the command's number, and later its status."""
        def tell(number: int) -> None:
            with suppress(OSError):
                line.send(b"%d" % number)

        withdraw()
        tell(first)
        with suppress(ChildProcessError):
            # If we are killed before telling, the zombie tells instead.
            while ended := os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOWAIT):
                if ended.si_pid == first:
                    has_exited = ended.si_code == os.CLD_EXITED
                    tell(ended.si_status if has_exited else -ended.si_status)
                    first = 0
                os.waitpid(ended.si_pid, 0)
                if os.getppid() == parent:
                    with suppress(ProcessLookupError):
                        os.kill(parent, signal.SIGCHLD)
        # While the parent lives, it does this, and can report a failure.
        with suppress(OSError):
            line.recv(1)
        self.give_back()

    def _reap(self) -> None:
        super()._reap()
        with suppress(BlockingIOError):
            if status := self._line.recv(16):
                self._status = int(status)

    def members(self, recursive: bool = False) -> list[int]:
        found = set(super().members(recursive))
        if self._keeper in found:
            with suppress(psutil.Error):
                found.update(child.pid for child
                             in psutil.Process(self._keeper).children())
        # The keeper may not have reaped it yet.
        if self._status is not None:
            found.discard(self._first)
        return [*found - {self._keeper}]
