# SPDX-License-Identifier: GPL-2.0-only
"""`ssd131x run`, for programs that drive the chip themselves.

program -> preload.c -> channel -> relay -> chip -> glass -> the driver
"""

from __future__ import annotations

import fcntl
import functools
import os
import shlex
import shutil
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Sequence

from ..errors import Error, warn
from ..panel import Panel, describe, selection
from . import library
from .channel import Channel
from .copies import Copy
from .direct import Borrowers
from .family import Family, outlast, withdraw
from .relay import Relay

# The statuses that a shell gives
_CANNOT_RUN, _NOT_FOUND = 126, 127


@functools.cache
def _tell(sentence: str) -> None:
    """Say something once, however often the program gives cause."""
    warn(sentence)


def _hint(command: Sequence[str]) -> str:
    return ("to lend it the real chip, run: sudo ssd131x run --direct "
            + shlex.join(command))


def _make_folder(stack: ExitStack) -> Path:
    # $TMPDIR may be too long for the library, or break LD_PRELOAD by a space.
    folder = stack.enter_context(
        TemporaryDirectory(prefix="ssd131x-", dir="/tmp"))
    # A status script runs for months, and systemd spares only locked folders.
    lock = os.open(folder, os.O_RDONLY)
    stack.callback(os.close, lock)
    fcntl.flock(lock, fcntl.LOCK_EX)
    return Path(folder)


def _explain_silence(name: str, command: Sequence[str]) -> None:
    bus = Path("/dev/i2c-" + name.partition("-")[0])
    if not bus.exists():
        _tell(f"there is no {bus}; run 'sudo modprobe i2c-dev'")
    elif not os.access(bus, os.R_OK | os.W_OK):
        _tell(f"no permission to use {bus}; join the 'i2c' group")
    else:
        _tell(f"caught nothing for 0x{name[-2:]} on {bus}. If the program "
              "drew, it went round the C library, behind the driver's back; "
              + _hint(command))


def _users(folder: Path) -> list[int]:
    """Return the processes that have the library of this run."""
    found = []
    for maps in Path("/proc").glob("[0-9]*/maps"):
        with suppress(OSError):
            if bytes(folder / "shared") in maps.read_bytes():
                found.append(int(maps.parent.name))
    return found


def _start(family: Family, program: str, command: Sequence[str],
           **variables: str) -> bool:
    try:
        family.start(program, command, dict(os.environ, **variables))
    except OSError as cause:
        _tell(f"cannot run {command[0]}: {cause.strerror}; a script "
              "needs a first line such as #!/usr/bin/python3")
        return False
    return True


def _run_direct(wanted: str | None, program: str, command: Sequence[str],
                detach: bool) -> int:
    family = Borrowers([name for name, _, _ in describe(wanted)])
    status = _CANNOT_RUN
    if _start(family, program, command):
        status = family.wait(for_all=not detach)
        if detach and family.members():
            return status
    return status if family.give_back() else status or 1


def _run_copied(wanted: str | None, program: str, command: Sequence[str],
                detach: bool, stack: ExitStack) -> int:
    opened = [stack.enter_context(Panel(name)) for name in selection(wanted)]
    copies = [Copy(panel, _tell) for panel in opened
              if (panel.sysfs / "subsystem").resolve().name == "i2c"]
    if not copies:
        raise Error(f"{opened[0].name} is on SPI, where 'run' cannot catch a "
                    f"program; {_hint(command)}")
    names, folder = [copy.panel.name for copy in copies], _make_folder(stack)
    preload = folder / "preload.so"
    preload.symlink_to(library.provide(folder))
    if obstacle := library.obstacle(program, preload):
        hint = "" if "sudo" in obstacle else f"; {_hint(command)}"
        _tell(f"{command[0]} {obstacle}{hint}")

    channel = Channel(folder, names, stack)
    family, relay = Family(), Relay(channel, copies, _tell)
    preloads = f"{os.environ.get('LD_PRELOAD', '')} {preload}".strip()
    if not _start(family, program, command, SSD131X_RUN=str(folder),
                  LD_PRELOAD=preloads):
        return _CANNOT_RUN
    relay.start()
    status = family.wait(for_all=not detach)
    relay.stop()
    if detach and (daemons := family.members(recursive=True)):
        if server := os.fork():
            channel.served_by(server)
            # All that is open now belongs to the other process.
            os._exit(status)
        withdraw()
        relay.start()
        while daemons:
            outlast(daemons)
            daemons = _users(folder)
        relay.stop()
    relay.leave()
    for copy in copies:
        if obstacle or not copy.heard:
            copy.refresh()

    if not any(copy.heard for copy in copies):
        for name in names:
            _explain_silence(name, command)
        return status or int(bool(obstacle))
    return status or int(relay.failed)


def run(wanted: str | None, command: Sequence[str], direct: bool = False,
        detach: bool = False) -> int:
    """Run a command with a copy in each chip's place; return its status."""
    program = shutil.which(command[0])
    if not program:
        if "/" in command[0] and os.path.exists(command[0]):
            _tell(f"{command[0]} is not executable; put its interpreter, "
                  "such as python3, before it")
            return _CANNOT_RUN
        hint = ("; for the file of that name here, put ./ or its interpreter, "
                "such as python3, before it")
        _tell(f"{command[0]}: command not found"
              + (hint if os.path.isfile(command[0]) else ""))
        return _NOT_FOUND
    if direct:
        return _run_direct(wanted, program, command, detach)
    with ExitStack() as stack:
        status = _run_copied(wanted, program, command, detach, stack)
    return status
