# SPDX-License-Identifier: GPL-2.0-only
"""Who has the panel. Whatever a process borrows here ends with that process.

Nobody saves a setting to put it back later. Locks on the framebuffer say whose
turn it is, and the driver's hold lies over the settings; the kernel ends both
when the panel is closed. Only the chip itself cannot be held so, since the
driver has to let go of it. That takes a Loan, whose record any later command
can act on.
"""

from __future__ import annotations

import errno
import fcntl
import os
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Iterator, NamedTuple

from . import settings
from .errors import Error, NoPermission, warn
from .panel import LOANS, Console, Fade, Panel, lent_panels
from .signals import uninterrupted

if TYPE_CHECKING:
    from PIL import Image

# The bytes of the framebuffer that are locked. All who draw share _USE, and
# the status page draws only if it can have that byte to itself.
_USE, _ALERT = 0, 1
_PARAMETER = Path("/sys/module/ssd131x/parameters/describe")
# From <linux/spi/spidev.h>: reading the mode, and the bits in a word
_SPI_SETTINGS = {"spi_mode": (0x80046b05, 4), "spi_bits": (0x80016b03, 1)}
_READ_TO_WRITE = 0xc0000000


@contextmanager
def _between_alerts(panel: Panel) -> Iterator[None]:
    panel.lock(_ALERT, fcntl.F_RDLCK, wait=True)
    try:
        yield
    finally:
        panel.lock(_ALERT, fcntl.F_UNLCK)


def wait_for_alert(panel: Panel) -> None:
    with _between_alerts(panel):
        pass


def _notice_rivals(panel: Panel) -> None:
    if not panel.lock_whole():
        warn(f"another ssd131x command is drawing on {panel.name}")


def share(panel: Panel) -> None:
    """Keep the status page away until the panel is closed."""
    panel.lock(_USE, fcntl.F_RDLCK, wait=True)


def occupy(panel: Panel) -> None:
    """Keep the status page and the console away until the panel is closed."""
    share(panel)
    panel.hold(Console.BARRED)


def dismiss_console(panel: Panel) -> None:
    """Keep the console off for good, for a picture that is meant to stay."""
    try:
        panel.set("console", 0)
    except NoPermission:
        if panel.held().console_setting:
            raise


def take(panel: Panel) -> None:
    """Do what a command does before it draws a picture that stays."""
    _notice_rivals(panel)
    share(panel)
    dismiss_console(panel)


def draw(panel: Panel, image: Image.Image, wait: bool = True) -> None:
    """Draw as a command does: after any alert, and with the panel taken."""
    with _between_alerts(panel):
        if not panel.last_drawn:
            take(panel)
        with uninterrupted():
            panel.draw(image, wait=False)
    if wait:
        panel.wait()


def give_to_console(panel: Panel) -> None:
    with _between_alerts(panel):
        _notice_rivals(panel)
        share(panel)
        panel.set("console", 1)
        if panel.get("console") == "0":
            warn("the console returns when the program that has "
                 f"{panel.name} ends")


def fade(panel: Panel, how: Fade, frames: int) -> None:
    """Fade the picture until the panel is closed."""
    panel.hold(fade=how, fade_frames=frames)


class Alert:
    """Pictures that cover the framebuffer's, until the panel is closed.

    Making one waits for any other.
    """

    def __init__(self, panel: Panel) -> None:
        self._panel, self._is_awake = panel, False
        panel.lock(_ALERT, wait=True)
        share(panel)

    def check(self) -> None:
        if self._panel.held().is_hidden:
            raise Error("the alert cannot be seen, because a KMS program has "
                        + self._panel.name)

    def draw(self, image: Image.Image, wait: bool = True) -> None:
        self.check()
        self._panel.cover(image)
        if not self._is_awake:
            # The picture goes first, or the old one would flash up.
            self._panel.wait()
            self._panel.hold(Console.BARRED, wake=True)
            self._is_awake = True
        if wait:
            self._panel.wait()


class Background:
    """The status page's claim, which yields to every other."""

    _taken: set[str] = set()  # by this process, under any binding

    def __init__(self, panel: Panel) -> None:
        self._panel = panel

    @contextmanager
    def turn(self) -> Iterator[bool]:
        """Yield whether nobody else has the panel; if so, they must wait."""
        try:
            yield self._panel.lock(_USE)
        finally:
            self._panel.lock(_USE, fcntl.F_UNLCK)

    def keep_alerts_off(self, patience: float) -> None:
        """Wait that many seconds at most for one that is being shown."""
        deadline = time.monotonic() + patience
        while not self._panel.lock(_ALERT) and time.monotonic() < deadline:
            time.sleep(0.1)

    def dismiss_console(self) -> None:
        """Do as any command that draws, unless a loan only came between."""
        panel = self._panel
        if panel.name not in self._taken or not last_return(panel):
            dismiss_console(panel)
        self._taken.add(panel.name)

    def invite_console(self, invite: bool) -> None:
        """An invitation also ends when somebody writes the setting."""
        self._panel.hold(Console.INVITED if invite else Console.AS_SET)

    @property
    def has_invited_console(self) -> bool:
        return self._panel.held().console is Console.INVITED


def _parameter_entries() -> list[tuple[str, str]]:
    """Return what the module parameter says of each device."""
    pairs = (entry.partition(":") for entry
             in _PARAMETER.read_text().strip().split(","))
    return [(name.strip(), words) for name, _, words in pairs if words]


def release(device: Path, description: str = "", delete: bool = False) -> None:
    """Unbind a device. Say how to describe it from now on, or delete it."""
    if (device / "driver").resolve().name.startswith("ssd131x-"):
        (device / "driver/unbind").write_text(device.name)
    if delete and device.exists():
        bus, _, address = device.name.partition("-")
        (device.parent / f"i2c-{bus}/delete_device").write_text(f"0x{address}")
    if not _PARAMETER.exists():
        return
    with _PARAMETER.open() as lock:
        # attach.sh takes it too, and udev may run that for another panel.
        fcntl.flock(lock, fcntl.LOCK_EX)
        entries = [f"{name}:{words}" for name, words in _parameter_entries()
                   if name != device.name]
        if description:
            entries.append(f"{device.name}:{description}")
        _PARAMETER.write_text(",".join(entries) + "\n")


def _private(path: str, flags: int) -> int:
    return os.open(path, flags, 0o600)


@contextmanager
def _lending() -> Iterator[None]:
    """Only one process at a time begins or ends a loan."""
    if not LOANS.exists():
        LOANS.mkdir(parents=True, exist_ok=True)
        # Everyone must see what is lent, whatever root's umask is.
        for folder in LOANS.parent, LOANS:
            folder.chmod(0o755)
    with open(LOANS.with_name("lock"), "a", opener=_private) as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


class Loan:
    """Root's record of how a device was before somebody took it over.

    The lender has the record open and locked, and so has a fork of it. Until
    the loan ends, only a Panel that is opened as the lender's can be used.
    """

    def __init__(self, name: str) -> None:
        """Open the record. Use lend() to make one."""
        self.name = name
        self._bus = Path("/sys/bus/spi" if name.startswith("spi")
                         else "/sys/bus/i2c")
        self.device = self._bus / "devices" / name
        self._driver = self._bus / f"drivers/ssd131x-{self._bus.name}"
        self.file = open(LOANS / name, "a+", opener=_private)

    def _lock(self) -> bool:
        """Return whether no lender is alive. If so, it is ours now."""
        with suppress(BlockingIOError):
            fcntl.flock(self.file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return True
        self.file.close()
        return False

    def _note(self, **facts: object) -> None:
        print(*(f"{key}={value}" for key, value in facts.items()), sep="\t",
              file=self.file, flush=True)

    def _facts(self) -> dict[str, str]:
        """A line that a kill cut short tells of a step that was not taken."""
        self.file.seek(0)
        pairs = (fact.partition("=") for line in self.file
                 if line.endswith("\n") for fact in line[:-1].split("\t"))
        return {key: value for key, _, value in pairs}

    def _save(self, panel: Panel | None) -> None:
        facts: dict[str, object] = {"is_new": not self.device.exists()}
        if _PARAMETER.exists():
            words = dict(_parameter_entries()).get(self.name, "")
            facts["description"] = "".join(words.split())
        if panel:
            facts.update(settings.current(panel),
                         is_blanked=panel.is_blanked(),
                         terminals=" ".join(map(str, panel.terminals())),
                         picture=panel.picture().tobytes().hex())
        self._note(**facts)

    def unbind(self) -> None:
        if (self._driver / self.name).exists():
            (self._driver / "unbind").write_text(self.name)

    def give_to_spidev(self) -> None:
        (self.device / "driver_override").write_text("spidev")
        (self._bus / "drivers/spidev/bind").write_text(self.name)
        # What a program sets there would stay with the device.
        with open(f"/dev/spidev{self.name[3:]}", "rb") as node:
            self._note(**{
                key: fcntl.ioctl(node, request, bytes(size)).hex()
                for key, (request, size) in _SPI_SETTINGS.items()})

    def _take_from_spidev(self, facts: dict[str, str]) -> None:
        if (self._bus / "drivers/spidev" / self.name).exists():
            with open(f"/dev/spidev{self.name[3:]}", "rb") as node:
                for key in _SPI_SETTINGS.keys() & facts.keys():
                    fcntl.ioctl(node, _SPI_SETTINGS[key][0] ^ _READ_TO_WRITE,
                                bytes.fromhex(facts[key]))
            (self._bus / "drivers/spidev/unbind").write_text(self.name)
        (self.device / "driver_override").write_text("\n")

    def _put_back(self, facts: dict[str, str]) -> None:
        was_bound = "picture" in facts and self.device.exists()
        if was_bound and self._bus.name == "spi":
            self._take_from_spidev(facts)
        release(self.device, facts.get("description", ""),
                delete=facts["is_new"] == "True")
        if not was_bound:
            return
        (self._driver / "bind").write_text(self.name)

        from PIL import Image
        with Panel(self.name, is_lender=True) as panel:
            picture = Image.frombytes("1", panel.size,
                                      bytes.fromhex(facts["picture"]))
            if picture.getbbox() or facts["console"] == "0":
                panel.set("console", 0)
                if facts["is_blanked"] == "True":
                    panel.blank()
                panel.ensure("bl_power", facts["bl_power"])
                panel.draw(picture)
            _restore(panel, facts)

    def _close(self) -> None:
        os.unlink(self.file.name)
        self.file.close()

    def _end(self) -> None:
        if not os.fstat(self.file.fileno()).st_nlink:
            return
        try:
            if facts := self._facts():
                self._put_back(facts)
        except (Error, OSError) as cause:
            # Only a pin that the program still has is worth another try.
            if getattr(cause, "errno", 0) != errno.EBUSY:
                self._close()
            raise Error(f"cannot take {self.name} back: {cause}") from cause
        self._close()

    @uninterrupted()
    def end(self) -> None:
        """Put all back as it was, unless a fork has done so."""
        with _lending():
            self._end()

    @uninterrupted()
    def keep(self, but: tuple[str, ...]) -> None:
        """End it with the device as it is now, and its other old settings."""
        with _lending():
            try:
                with Panel(self.name, is_lender=True) as panel:
                    _restore(panel, {key: value for key, value
                                     in self._facts().items()
                                     if key not in but})
            finally:
                self._close()


def lend(name: str) -> Loan:
    """Wait for any alert, and note how a device is. It need not exist."""
    panel = None
    if any(Path("/sys/bus").glob(f"*/drivers/ssd131x-*/{name}")):
        panel = Panel(name)
        panel.lock(_ALERT, wait=True)
    try:
        with _lending():
            if name in lent_panels():
                raise Error(f"the panel {name} is lent to another program")
            loan = Loan(name)
            loan._lock()
            try:
                loan._save(panel)
            except BaseException:
                loan._close()
                raise
            return loan
    finally:
        if panel:
            panel.close()


def reclaim() -> None:
    """As root, end each loan whose lenders have all been killed."""
    if os.geteuid() or not lent_panels():
        return
    with _lending():
        for name in lent_panels():
            loan = Loan(name)
            try:
                if loan._lock():
                    with uninterrupted():
                        loan._end()
            except Error as problem:
                loan.file.close()
                warn(problem)


class Return(NamedTuple):
    """The moment at which a loan ended, and the driver's count of drawings."""

    at: float
    drawings: str


def _return_file(panel: Panel) -> Path:
    return LOANS.with_name(f"returned-{panel.name}")


def _restore(panel: Panel, facts: dict[str, str]) -> None:
    for name in sorted(settings.VALUES.keys() & facts.keys(), reverse=True):
        # Another chip may lack the setting, or the value.
        with suppress(Error):
            panel.ensure(name, facts[name])
    # The kernel has moved them to another display, if there is one.
    for number in facts.get("terminals", "").split():
        panel.take_terminal(int(number))
    panel.wait()
    _return_file(panel).write_text(
        f"{panel.binding} {time.monotonic()} {panel.get('drawings')}")
    _return_file(panel).chmod(0o644)


def last_return(panel: Panel) -> Return | None:
    """Tell if a loan's end bound the driver, and so kept the settings."""
    with suppress(OSError, ValueError):
        binding, at, drawings = _return_file(panel).read_text().split()
        if int(binding) == panel.binding:
            return Return(float(at), drawings)
    return None
