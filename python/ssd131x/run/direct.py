# SPDX-License-Identifier: GPL-2.0-only
"""`run --direct`: lending a program the real chip, and taking it back."""

from __future__ import annotations

import fcntl
import os
import signal
import subprocess
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path

from ..errors import Error, warn
from ..panel import Panel
from ..settings import Saved
from .family import outlast, withdraw
from .pins import release, reset_lines

# From <linux/spi/spidev.h>: reading the mode, and the bits in a word
_SPI_SETTINGS = (0x80046b05, 4), (0x80016b03, 1)
_READ_TO_WRITE = 0xc0000000


def _borrow(name: str, undo: ExitStack) -> None:
    with Panel(name) as panel:
        saved, folder = Saved(panel), panel.sysfs
    bus, ours = (folder / "subsystem").resolve(), (folder / "driver").resolve()
    module = "spidev" if bus.name == "spi" else "i2c-dev"
    if subprocess.run(["sh", "-c", "PATH=$PATH:/usr/sbin:/sbin modprobe -q $0",
                       module]).returncode and not Path(
                           "/sys/module", module.replace("-", "_")).exists():
        raise Error(f"--direct needs the kernel's module {module}")
    # A high line would feed a chip whose supply the driver switches off.
    held = set() if any(folder.glob("supplier:regulator*")) else {
        *reset_lines()}
    (ours / "unbind").write_text(name)
    undo.callback(saved.restore)
    undo.callback((ours / "bind").write_text, name)
    for line in held.difference(reset_lines()):
        release(*line)
    if bus.name != "spi":
        return
    (folder / "driver_override").write_text("spidev")
    undo.callback((folder / "driver_override").write_text, "\n")
    (bus / "drivers/spidev/bind").write_text(name)
    undo.callback((bus / "drivers/spidev/unbind").write_text, name)
    # What a program sets there would stay with the device.
    node = undo.enter_context(open(f"/dev/spidev{name[3:]}", "rb"))
    for request, size in _SPI_SETTINGS:
        undo.callback(partial(fcntl.ioctl, node, request ^ _READ_TO_WRITE,
                              fcntl.ioctl(node, request, bytes(size))))


class Loan:
    """A process of its own makes the loan, so that it outlives even a kill.

    It takes the panels back once we have closed our pipe to it, by whatever
    end, and the processes that we named there have ended.
    """

    def __init__(self, names: list[str]) -> None:
        if os.geteuid():
            raise Error("--direct needs root; put sudo before ssd131x")
        (orders, self._orders), (self._news, news) = os.pipe(), os.pipe()
        self.pid = os.fork()
        if not self.pid:
            try:
                os.close(self._orders)
                self._guard(names, orders, news)
            finally:
                os._exit(0)
        os.close(orders)
        os.close(news)
        if (problem := os.read(self._news, 4096)) != b"\n":
            raise Error(os.fsdecode(problem) or "cannot lend the panel")

    @staticmethod
    def _guard(names: list[str], orders: int, news: int) -> None:
        signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
        withdraw()
        try:
            with ExitStack() as undo:
                for name in names:
                    _borrow(name, undo)
                os.write(news, b"\n")
                with open(orders) as pids:
                    outlast([*map(int, pids)])
        except (Error, OSError) as problem:
            os.write(news, os.fsencode(f"{', '.join(names)}: {problem}"))

    def lasts_for(self, pids: list[int]) -> None:
        with suppress(OSError):
            os.write(self._orders, b"".join(b"%d\n" % pid for pid in pids))

    def end(self) -> bool:
        """Return whether the driver has the panels back."""
        os.close(self._orders)
        if problem := os.read(self._news, 4096):
            warn(f"cannot take the panel back: {os.fsdecode(problem)}")
        return not problem
