# SPDX-License-Identifier: GPL-2.0-only
"""Building the preloaded library, and seeing when a program would miss it."""

from __future__ import annotations

import hashlib
import os
import stat
import struct
import subprocess
from contextlib import suppress
from pathlib import Path
from tempfile import NamedTemporaryFile

from ..errors import Error
from .folders import cache_folder, is_safe

_SOURCES = sorted(Path(__file__).parent.glob("*.[ch]"))
_PT_INTERP = 3


def _build(compiler: list[str], target: Path) -> None:
    try:
        subprocess.run(
            [*compiler, "-shared", "-fPIC", "-O1", "-o", target,
             *(file for file in _SOURCES if file.suffix == ".c"), "-ldl"],
            stdin=subprocess.DEVNULL, check=True,
            # Another user may own the folder that $TMPDIR names.
            env=dict(os.environ, TMPDIR=str(target.parent)))
    except (OSError, subprocess.CalledProcessError) as cause:
        raise Error(
            f"cannot build the library for 'run' with {compiler[0]}; on "
            "Debian, install gcc and libc6-dev") from cause


def provide(folder: Path) -> Path:
    """Return the library, from the user's cache or else built in folder.

    Building it here keeps the package the same for every machine, and a
    machine that has built the driver has a compiler.
    """
    compiler = os.environ.get("CC", "").split() or ["cc"]
    key = hashlib.sha256(
        repr(([file.read_bytes() for file in _SOURCES], compiler,
              os.uname().machine, struct.calcsize("P"))).encode()
    ).hexdigest()[:16]
    name, cache = f"preload-{key}.so", cache_folder()
    if cache and is_safe(cache / name):
        return cache / name

    _build(compiler, folder / name)
    if cache:
        with suppress(OSError):
            with NamedTemporaryFile(dir=cache, delete=False) as new:
                new.write((folder / name).read_bytes())
                new.flush()
                os.fsync(new)
            os.replace(new.name, cache / name)
            return cache / name
    return folder / name


def _is_static(elf: bytes) -> bool:
    order = "<" if elf[5] == 1 else ">"
    table, size, count = struct.unpack_from(
        order + ("28xI10xHH" if elf[4] == 1 else "32xQ14xHH"), elf)
    return all(
        struct.unpack_from(order + "I", elf, table + size * n)[0] != _PT_INTERP
        for n in range(count))


def obstacle(program: str, library: Path) -> str | None:
    """Say why a program will not load the library, if that can be seen."""
    with suppress(OSError, IndexError, struct.error):
        status = os.stat(program)
        if status.st_mode & stat.S_ISUID and status.st_uid != os.getuid():
            return ("changes user, which drops the preloaded library; write "
                    "'sudo ssd131x run', not 'ssd131x run sudo'")
        with open(program, "rb") as file:
            head = file.read(8192)
        if not head.startswith(b"\x7fELF"):
            return None
        if b"\x04\0\0\0Go\0\0" in head:
            return "is written in Go, whose messages cannot be caught"
        if _is_static(head):
            return "is linked statically, so its own messages cannot be caught"
        if head[4] != library.read_bytes()[4]:
            return (f"is a {32 * head[4]}-bit program; set CC to a compiler "
                    "that makes such programs")
    return None
