# SPDX-License-Identifier: GPL-2.0-only
"""A copy of a controller, which obeys a program's I2C messages.

Like real chips it is forgiving. It takes addressing commands in any mode,
keeps the bits that a register has, and skips an opcode that it lacks, whose
arguments then run as commands.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Callable

from .chips import Kind
from .ram import PAGE, VERTICAL, Ram, field

_ONE_BYTE, _DATA = 0x80, 0x40  # the bits of a control byte
_SET_UP = (0x8D, 0xA8, 0xAD, 0xD5, 0xDA)

# These suit the glass or the board, so the module's description decides them.
_IGNORED = {
    **dict.fromkeys([*range(0x30, 0x34), 0x8D], "pump voltage"),
    0x82: "bank brightness", 0x91: "pulse widths", 0x92: "bank colours",
    0x93: "bank colours", 0xAD: "reference current", 0xD5: "clock",
    0xD8: "colour mode", 0xD9: "precharge", 0xDB: "VCOMH level",
    0xDC: "GPIO pin",
}


@dataclass
class Scan:
    """The registers that say which line of the RAM drives which pin."""

    lines: int
    offset: int = 0
    start: int = 0
    seg_remap: bool = False
    com_reverse: bool = False
    pins: int = 0x12
    zoom: bool = False


@dataclass
class Scroll:
    """What moves in one step, and how many frames that takes."""

    pages: range
    columns: range
    right: int
    up: int
    frames: int


class Chip:
    """A controller just after its reset.

    :param complain: Is given a sentence when a command has no effect here,
        but would have a visible one on a real chip.
    """

    def __init__(self, kind: Kind, complain: Callable[[str], None]) -> None:
        self.kind = kind
        self.ram = Ram(kind.columns, kind.rows // 8)
        self.scan = Scan(kind.rows)
        self.on = self.inverse = self.all_lit = self.scrolling = False
        self.pump = kind.sino_wealth
        self.fade = 0
        # Vertical scrolling: the rows that move, and how far they have
        self.area, self.risen = range(kind.rows), 0
        self.complain = complain
        self._contrast = self._dim_contrast = kind.contrast
        self._dimmed = self._locked = False
        self._drive = {0x8D: b"\x00", 0xD5: b"\x80", 0xD9: b"\x22"}
        self._scroll: Scroll | None = None
        self._frames = 0.0
        self._command = bytearray()
        self._control = 0
        self._expects_control = True
        self._latch = 0
        self._modifying_at: int | None = None
        # How often it was switched on after a command that only a set-up has
        self.start_ups, self._is_set_up = 0, False
        self._obeyed: dict[int, bytes] = {}  # by opcode, the newest last

    @property
    def contrast(self) -> int:
        return self._dim_contrast if self._dimmed else self._contrast

    def write(self, message: bytes, start: bool = True) -> None:
        """Take a message, or with start false, more of the last one."""
        self._expects_control |= start
        at = 0
        while at < len(message):
            if self._expects_control:
                self._control, self._expects_control = message[at], False
                at += 1
                continue
            self._expects_control = bool(self._control & _ONE_BYTE)
            end = at + 1 if self._expects_control else len(message)
            part = message[at:end]
            at += len(part)
            if not self._control & _DATA:
                for byte in part:
                    self._take(byte)
            elif not self._locked:
                self.ram.write(part, self.kind.turned)

    def in_force(self) -> bytes:
        """Return commands that bring a reset chip's registers to this state.

        Scrolling and fading are left out, and half a command is not.
        """
        commands = [command for opcode, command in self._obeyed.items()
                    if opcode not in (0x23, 0x2F)]
        if self._locked:
            commands.append(b"\xfd\x16")
        return b"".join(commands) + self._command

    def replay(self, commands: bytes) -> None:
        complain, self.complain = self.complain, lambda _: None
        self.write(b"\0" + commands)
        self.complain, self.start_ups, self._is_set_up = complain, 0, False

    def read(self, count: int) -> bytes:
        """Return the status byte, or RAM after an SH110x was asked for it."""
        if not (self.kind.sino_wealth and self._control & _DATA):
            off = 0 if self.on else 0x40
            return bytes([off | self.kind.signature] * count)
        answer = bytearray()
        for _ in range(count):
            # The RAM is a byte behind, hence the datasheets' dummy read.
            answer.append(self._latch)
            self._latch = self.ram.peek()
            if self._modifying_at is None:
                self.ram.write(bytes([self._latch]), self.kind.turned)
        return bytes(answer)

    @property
    def frame_seconds(self) -> float:
        """The time of a scan, with the oscillator at its usual frequency."""
        code, phases = self._drive[0xD5][0] & 15, self._drive[0xD9][0]
        divider = 1 << code if self.kind.binary_divider else code + 1
        row = self.kind.row_clocks + (phases >> 4) + (phases & 15)
        return divider * row * self.scan.lines / self.kind.oscillator_hz

    def wait(self, seconds: float) -> float:
        """Let time pass. Return how long it is until the picture moves."""
        scroll = self._scroll
        if not (scroll and self.scrolling and self.on):
            return math.inf
        steps, self._frames = divmod(
            self._frames + seconds / self.frame_seconds, scroll.frames)
        self._move(scroll, int(steps))
        return (scroll.frames - self._frames) * self.frame_seconds

    def _move(self, scroll: Scroll, steps: int) -> None:
        self.ram.rotate(scroll.pages, scroll.columns, scroll.right * steps)
        self.risen += scroll.up * steps

    def _take(self, byte: int) -> None:
        self._command.append(byte)
        opcode, arguments = self._command[0], bytes(self._command[1:])
        if len(arguments) < self.kind.opcodes.get(opcode, 0):
            return
        self._command.clear()
        if opcode == 0xFD and arguments:
            self._locked = bool(arguments[0] & 4)
        elif opcode in self.kind.opcodes and not self._locked:
            value = arguments[0] if arguments else 0
            self._obeyed.pop(opcode, None)
            self._obeyed[opcode] = bytes([opcode]) + arguments
            if not (self._address(opcode, arguments)
                    or self._arrange(opcode, value)
                    or self._light(opcode, arguments)
                    or self._animate(opcode, arguments)):
                self._ignore(opcode, arguments)
            self._is_set_up |= opcode in _SET_UP
            if self._is_set_up and self.on and opcode in (0x8D, 0xAF):
                self.start_ups += 1
                self._is_set_up = False

    # Each of the next four tells whether the command was one of its own.

    def _address(self, opcode: int, arguments: bytes) -> bool:
        ram = self.ram
        if opcode < 0x10:
            ram.column = ram.column & 0xF0 | opcode
        elif opcode < 0x20:
            ram.column = (opcode << 4 | ram.column & 15) & ram.column_mask
        elif opcode >> 4 == 0xB:
            ram.page = opcode & ram.page_mask
        elif opcode in (0x20, 0x21) and self.kind.turned:
            ram.mode = VERTICAL if opcode & 1 else PAGE
        elif opcode == 0x20:
            if arguments[0] & 3 <= PAGE:
                ram.mode = arguments[0] & 3
        elif opcode == 0x21:
            ram.set_columns(*arguments)
        elif opcode == 0x22:
            ram.set_pages(*arguments)
        elif opcode == 0xE0:
            self._modifying_at = ram.column
        elif opcode == 0xEE:
            if self._modifying_at is not None:
                ram.column, self._modifying_at = self._modifying_at, None
        else:
            return False
        return True

    def _arrange(self, opcode: int, value: int) -> bool:
        scan, line = self.scan, value & field(self.kind.rows)
        exists = line < self.kind.rows
        if 0x40 <= opcode < 0x80:
            scan.start = opcode - 0x40
        elif opcode == 0xA2 or opcode == 0xDC and self.kind.turned:
            scan.start = line if exists else scan.start
        elif opcode == 0xA8:
            scan.lines = line + 1 if exists else scan.lines
        elif opcode == 0xD3:
            scan.offset = line if exists else scan.offset
        elif opcode in (0xA0, 0xA1):
            scan.seg_remap = opcode == 0xA1
            self.ram.mirrored = scan.seg_remap and not self.kind.sino_wealth
        elif opcode >> 4 == 0xC:
            scan.com_reverse = bool(opcode & 8)
        elif opcode == 0xDA:
            scan.pins = value
        elif opcode == 0xD6:
            scan.zoom = bool(value & 1)
        else:
            return False
        return True

    def _light(self, opcode: int, arguments: bytes) -> bool:
        if opcode in (0xAC, 0xAE, 0xAF):
            self.on, self._dimmed = opcode != 0xAE, opcode == 0xAC
        elif opcode in (0xA4, 0xA5):
            self.all_lit = opcode == 0xA5
        elif opcode in (0xA6, 0xA7):
            self.inverse = opcode == 0xA7
        elif opcode == 0x81:
            self._contrast = arguments[0]
        elif opcode == 0xAB:
            self._dim_contrast = arguments[1]
        elif opcode == 0x8D:
            self.pump = bool(arguments[0] & 4)
            self._ignore(opcode, bytes([arguments[0] & 0x81]))
        elif opcode == 0xAD and self.kind.sino_wealth:
            self.pump = bool(arguments[0] & 1)
        elif opcode == 0x23:
            self.fade = arguments[0] & 0x3F
        else:
            return False
        return True

    def _animate(self, opcode: int, arguments: bytes) -> bool:
        if opcode in (0x26, 0x27, 0x29, 0x2A):
            if not self.scrolling:
                self._scroll = self._setup(opcode, arguments) or self._scroll
        elif opcode in (0x2C, 0x2D):
            if shift := self._setup(opcode, arguments):
                self._move(shift, 1)
        elif opcode == 0x2E:
            self.scrolling, self.risen, self._frames = False, 0, 0
        elif opcode == 0x2F:
            self.scrolling = self._scroll is not None
        elif opcode == 0xA3:
            top = arguments[0] & field(self.kind.rows)
            self.area = range(top, top + (arguments[1] & 0x7F))
        else:
            return False
        return True

    def _setup(self, opcode: int, arguments: bytes) -> Scroll | None:
        """Read any of the commands that move the RAM, or refuse it."""
        kind, ram = self.kind, self.ram
        sideways, first, speed, last = arguments[:4]
        diagonal = opcode in (0x29, 0x2A)
        pages = range(first & ram.page_mask, (last & ram.page_mask) + 1)
        columns = range(kind.columns)
        if len(arguments) > 5:
            left, right = (each & ram.column_mask for each in arguments[-2:])
            columns = range(left, right + 1)

        if kind.opcodes[0x26] == 4:
            # The short form has a count of columns where the others have none.
            step = sideways & 7
        else:
            step = sideways & 1 if diagonal and len(arguments) > 5 else 1
        scroll = Scroll(
            pages, columns, step if opcode in (0x26, 0x29, 0x2C) else -step,
            arguments[4] & kind.scroll_row_bits if diagonal else 0,
            kind.scroll_frames[speed & 7])
        return scroll if pages and columns and scroll.frames else None

    def _ignore(self, opcode: int, arguments: bytes) -> None:
        # Every program sets these at its start. A change on lit glass is meant
        # to be seen, mostly as dimming.
        key = opcode if arguments else 0x30
        value = arguments or bytes([opcode])
        if self.on and self._drive.get(key) != value:
            self.complain(
                f"command {opcode:02X}h ({_IGNORED[opcode]}) is ignored; the "
                "module's description in the device tree sets that")
        self._drive[key] = value
