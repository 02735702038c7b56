# SPDX-License-Identifier: GPL-2.0-only
"""One run of the command: the host's end of the talk with agent.c.

A message is a letter, a length and that many bytes.

     To the guest                       From the guest
  a  one more word of the command
  v  a variable, as NAME=VALUE
  r  run it; three flags say which      ready
     streams are on the terminal
  i  standard input                     send more of it
  c  close the stream of this number
  t  keys                               what the terminal shows
  w  the terminal's size
  k  send this signal
  p  press or release a key
  o, e                                  standard output and error
  0, 1  the answer to an I2C read       that board's log
  q  the reply                          a request of control.c
  x                                     the exit status
"""

import os
import select
import signal
import socket
import struct
import time
from contextlib import suppress

from . import checks, keys
from .chip import Board, Chip
from .live import LiveView
from .panels import BOARDS

HEADER = struct.Struct("II")
PIECE = 32768
CTRL_C = b"\x03"
GRACE_SECS = 3  # for the command to end by itself after a signal
ENDING = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


class Session:
    def __init__(self, agent: socket.socket, chips: list[Chip]) -> None:
        self.agent = agent
        self.chips = chips
        self.boards = [
            Board([chip for chip in chips if chip.panel.board == board])
            for board in BOARDS]
        self.status: int | None = None
        self.signal = 0  # that which asked for the end
        self.deadline = float("inf")
        self.wants_input = False
        self.size = b""

    def send(self, kind: str, data: bytes = b"") -> None:
        with suppress(ConnectionError):
            self.agent.sendall(HEADER.pack(ord(kind), len(data)) + data)

    def read(self, length: int) -> bytes:
        data = b""
        while len(data) < length:
            try:
                more = self.agent.recv(length - len(data))
            except ConnectionError:
                more = b""
            if not more:
                raise EOFError
            data += more
        return data

    def receive(self) -> tuple[str, bytes]:
        kind, length = HEADER.unpack(self.read(HEADER.size))
        return chr(kind), self.read(length)

    def write(self, fd: int, data: bytes) -> None:
        """Pass output on, in pieces that cannot block past the deadline."""
        try:
            while data and time.monotonic() < self.deadline:
                if select.select([], [fd], [], 0.1)[1]:
                    data = data[os.write(fd, data[:select.PIPE_BUF]):]
        except OSError:
            if fd <= 2:
                self.send("c", bytes([fd]))

    def obey(self, view: LiveView | None) -> None:
        kind, data = self.receive()
        if kind.isdigit():
            if answer := self.boards[int(kind)].take(data):
                self.send(kind, answer)
        elif kind == "q":
            self.send("q", checks.serve(self.chips, data))
        elif kind == "i":
            self.wants_input = True
        elif kind == "x":
            self.status = data[0]
        elif kind == "t" and view:
            self.write(view.terminal, data)
        else:
            self.write(1 if kind == "o" else 2, data)

    def pass_input(self) -> None:
        try:
            data = os.read(0, PIECE)
        except OSError:
            data = b""
        if data:
            self.send("i", data)
        else:
            self.send("c", b"\0")
        self.wants_input = False

    def pass_keys(self, view: LiveView, pane: int, is_shell: bool) -> None:
        typed = view.read_keys(pane)
        if not typed:
            self.end(signal.SIGHUP)
        elif CTRL_C in typed and not is_shell:
            self.end(signal.SIGINT)
        elif pane == view.terminal:
            self.send("t", typed)
        else:
            for message in keys.translate(typed):
                self.send("p", message)

    def pass_size(self, view: LiveView) -> None:
        size = view.size()
        if size != self.size:
            self.size = size
            self.send("w", size)

    def end(self, number: int, _frame: object = None) -> None:
        if not self.signal:
            self.signal = number
            self.deadline = time.monotonic() + GRACE_SECS

    def run(self, command: list[str], environment: dict[str, str],
            view: LiveView | None, is_shell: bool) -> None:
        """Return when the command has ended, or has had its time to."""
        for number in ENDING:
            if signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, self.end)
        # A job in the background then finds no input, and is not stopped.
        signal.signal(signal.SIGTTIN, signal.SIG_IGN)

        for word in command:
            self.send("a", os.fsencode(word))
        for name, value in environment.items():
            self.send("v", os.fsencode(f"{name}={value}"))
        if view:
            self.pass_size(view)
        self.send("r", bytes(bool(view) and os.isatty(fd) for fd in range(3)))

        signalled = False
        while self.status is None and time.monotonic() < self.deadline:
            if self.signal and not signalled:
                self.send("k", bytes([self.signal]))
                signalled = True
            sources = [self.agent.fileno()]
            if self.wants_input:
                sources.append(0)
            if view and not self.signal:
                self.pass_size(view)
                sources += [view.terminal, view.buttons]
            ready = select.select(sources, [], [], 0.1)[0]
            if self.agent.fileno() in ready:
                self.obey(view)
            if 0 in ready:
                self.pass_input()
            if view:
                for pane in {view.terminal, view.buttons}.intersection(ready):
                    self.pass_keys(view, pane, is_shell)
