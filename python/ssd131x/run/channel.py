# SPDX-License-Identifier: GPL-2.0-only
"""Our end of the way from the preloaded library. channel.c describes it."""

from __future__ import annotations

import os
import struct
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Iterator

_HEAD = struct.Struct("=BBH")
_WORD = struct.Struct("=I")
_PANELS, _SLOTS, _SLOT_BYTES = 61, 8, 4 + 8192
_ANSWERS = 4 * (3 + _PANELS)
_WRITE, _READ, _DATA = ord("w"), ord("r"), 0x40


class Channel:
    """:param names: The panels, such as "1-003c", in the order of number."""

    def __init__(self, folder: Path, names: list[str],
                 stack: ExitStack) -> None:
        os.mkfifo(folder / "messages", 0o600)
        self.pipe = os.open(folder / "messages", os.O_RDWR | os.O_NONBLOCK)
        self._shared = os.open(folder / "shared", os.O_RDWR | os.O_CREAT,
                               0o600)
        stack.callback(os.close, self.pipe)
        stack.callback(os.close, self._shared)
        places = [int(bus) << 16 | int(address, 16) for bus, _, address
                  in (name.partition("-") for name in names[:_PANELS])]
        os.write(self._shared, b"".join(map(_WORD.pack, (
            0, 0, len(places), *places))).ljust(
                _ANSWERS + _SLOTS * _SLOT_BYTES, b"\0"))
        self.served_by(os.getpid())
        stack.callback(self.served_by, 0)

    def served_by(self, process: int) -> None:
        os.pwrite(self._shared, _WORD.pack(process), 0)

    def answer(self, ticket: bytes, data: bytes) -> None:
        slot = _ANSWERS + _WORD.unpack(ticket)[0] % _SLOTS * _SLOT_BYTES
        os.pwrite(self._shared, data, slot + _WORD.size)
        os.pwrite(self._shared, ticket, slot)

    def messages(self) -> Iterator[tuple[int, str, int, bytes]]:
        """Yield the panel, kind, length and bytes of all that has come.

        Messages of plain data in a row become one, since some programs send
        each byte alone.
        """
        data = b""
        # The pipe holds less than this, and only whole records.
        with suppress(BlockingIOError):
            data = os.read(self.pipe, 1 << 20)
        at, end, unpack = 0, len(data) - _HEAD.size, _HEAD.unpack_from
        while at <= end:
            kind, panel, length = unpack(data, at)
            head, start = data[at:at + 2], at + _HEAD.size
            at = start + (_WORD.size if kind == _READ else length)
            parts = [data[start:at]]
            if kind == _WRITE and length and data[start] == _DATA:
                while at < end and data[at + 4] == _DATA \
                        and data.startswith(head, at) \
                        and (length := unpack(data, at)[2]):
                    parts.append(data[at + 5:at + 4 + length])
                    at += 4 + length
            yield panel, chr(kind), length, b"".join(parts)
