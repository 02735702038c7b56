# SPDX-License-Identifier: GPL-2.0-only
"""What the status page tells about the system."""

from __future__ import annotations

import ipaddress
import os
import re
import socket
import time
from collections import defaultdict, deque
from typing import Any, Iterable, Mapping, NamedTuple, Sequence

import psutil

from .. import figures
from ..rows import Reading
from .disks import Disks, NotMounted, Usage
from .jobs import Jobs

# The inner networks of containers and virtual machines
_PRIVATE_INTERFACE = re.compile("docker|br-|veth|virbr|lx[cd]br|cni|podman")
_CPU_SENSOR = re.compile("cpu|soc|coretemp|k10temp", re.IGNORECASE)
# Addresses, sensors and disks cost the most to read, and change the least.
_SLOW, _SLOW_SECS = ("ip", "disk", "temperature", "fan"), 5.5
_HISTORY = 132  # a sample for each column of the widest glass
_LONGEST_LINE = 200  # characters of a command's output


class Value(NamedTuple):
    text: str
    number: float | None = None
    full: float | None = None  # of a bar; None for the highest so far
    empty: float = 0
    is_known: bool = True  # if not, the text says why
    # Only for a command:
    lines: tuple[str, ...] = ()
    has_failed: bool = False
    is_pending: bool = False
    is_ambiguous: bool = False  # its number is


UNKNOWN = Value("?", is_known=False)
NOT_MOUNTED = Value("not mounted", is_known=False)
_PENDING = Value("…", is_known=False, lines=("…",), is_pending=True)


def _counts(name: str, wanted: str) -> bool:
    return name == wanted if wanted else not (
        name == "lo" or _PRIVATE_INTERFACE.match(name))


def addresses(interface: str = "") -> list[str]:
    """Return the addresses of the best kind that this machine has."""
    down = [name for name, link in psutil.net_if_stats().items()
            if not link.isup]
    found = [
        ipaddress.ip_address(entry.address.partition("%")[0])
        for name, entries in psutil.net_if_addrs().items()
        if name not in down and _counts(name, interface)
        for entry in entries
        if entry.family in (socket.AF_INET, socket.AF_INET6)]
    for kind in (4, False), (6, False), (4, True):
        best = [str(address) for address in found if not address.is_loopback
                and (address.version, address.is_link_local) == kind]
        if best:
            return best
    return []


def _matching(sensors: Mapping[str, Sequence[Any]], wanted: str
              ) -> list[float]:
    """Return the figures of the chips, or else the inputs, with that name."""
    wanted = wanted.lower()
    return [float(sensor.current) for name in sensors
            if wanted in name.lower() for sensor in sensors[name]] or [
        float(sensor.current) for name in sensors for sensor in sensors[name]
        if wanted in sensor.label.lower()]


def celsius(wanted: str = "") -> float | None:
    """Return the processor's temperature, or else the highest of any."""
    sensors = psutil.sensors_temperatures()
    if not wanted:
        sensors = {name: sensors[name] for name in sensors
                   if _CPU_SENSOR.search(name)} or sensors
    return max(_matching(sensors, wanted), default=None)


def fahrenheit(degrees: float) -> float:
    return degrees * 9 / 5 + 32


def duration(seconds: float) -> str:
    hours, minutes = divmod(int(seconds) // 60, 60)
    days, hours = divmod(hours, 24)
    return f"{days}d {hours}h" if days else f"{hours}h {minutes}m"


def _percent(number: float) -> Value:
    return Value(f"{number:.0f}%", number, 100)


def _rate(bytes_a_second: float) -> str:
    for unit in "kMG":
        if (bytes_a_second := bytes_a_second / 1000) < 999.5:
            break
    if unit != "k" and bytes_a_second < 9.95:
        return f"{bytes_a_second:.1f}{unit}"
    return f"{bytes_a_second:.0f}{unit}"


def _amount(count: float) -> str:
    """As df -h writes it"""
    for unit in "KMGTP":
        if (count := count / 1024) < 999.5:
            break
    return f"{count:.1f}{unit}" if 0 < count < 9.95 else f"{count:.0f}{unit}"


def _share(usage: Usage, amount: str) -> Value:
    if not amount:
        return _percent(usage.percent)
    count = getattr(usage, amount)
    return Value(_amount(count), count, usage.size)


def _nothing_like(wanted: str, kind: str, names: Iterable[str]) -> str:
    return (f"no {kind} matches {wanted!r}; this machine has "
            + (", ".join(sorted(names)) or "none"))


class Meter:
    """Takes each reading at most once between two calls of tick()."""

    def __init__(self, jobs: Jobs) -> None:
        self._jobs, self._disks = jobs, Disks()
        self.in_fahrenheit = False
        self._values: dict[Reading, tuple[float, Value]] = {}
        self._totals: dict[str, tuple[float, int, int]] = {}
        self._addresses: tuple[float, list[str]] = (0, [])
        self.history: dict[Reading, deque[float | None]] = defaultdict(
            lambda: deque(maxlen=_HISTORY))

    def tick(self) -> None:
        now = time.monotonic()
        self._values = {
            reading: kept for reading, kept in self._values.items()
            if reading.name in _SLOW and now < kept[0] + _SLOW_SECS}

    def restart(self, readings: set[Reading]) -> None:
        """After a pause, rates need a fresh start and a moment."""
        self._totals.clear()
        rates = [each for each in readings if each.name in ("cpu", "traffic")]
        for reading in rates:
            self._take(reading)
        if rates:
            time.sleep(0.25)
        self._values.clear()

    def read(self, reading: Reading) -> Value:
        if reading.name in ("run", "time"):
            return self._take(reading)
        if reading not in self._values:
            self._values[reading] = time.monotonic(), self._take(reading)
        return self._values[reading][1]

    def sample(self, reading: Reading) -> None:
        self.history[reading].append(self.read(reading).number)

    def addresses(self) -> list[str]:
        if time.monotonic() >= self._addresses[0]:
            found = addresses()
            # Whoever waits for an address is in more of a hurry.
            secs = 2 * _SLOW_SECS if found else _SLOW_SECS
            self._addresses = time.monotonic() + secs, found
        return self._addresses[1]

    def complaint(self, reading: Reading) -> str | None:
        """Return a sentence if the reading's argument matches nothing."""
        name, wanted, _ = reading
        if name == "run" or not wanted:
            return None
        if name == "time":
            return None if "%" in wanted else (
                f"{wanted!r} is no format for the time; %H:%M is one")
        if name in ("ip", "traffic"):
            links = psutil.net_if_addrs().keys() | psutil.net_if_stats()
            return None if wanted in links else _nothing_like(
                wanted, "interface", links)
        if self.read(reading) != UNKNOWN:
            return None
        if name == "disk":
            return f"{wanted!r} is no path that can be read"
        if name == "fan":
            return _nothing_like(wanted, "fan", psutil.sensors_fans())
        return _nothing_like(wanted, "sensor", psutil.sensors_temperatures())

    def _take(self, reading: Reading) -> Value:
        try:
            value: Value = getattr(self, f"_{reading.name}")(reading)
        except NotMounted:
            return NOT_MOUNTED
        except (OSError, ValueError):
            return UNKNOWN
        return value

    def _host(self, _: Reading) -> Value:
        return Value(socket.gethostname().partition(".")[0])

    def _ip(self, reading: Reading) -> Value:
        found = addresses(reading.argument)
        return Value(found[0] if found else "no network", is_known=bool(found))

    def _time(self, reading: Reading) -> Value:
        return Value(time.strftime(reading.argument or "%H:%M"))

    def _uptime(self, _: Reading) -> Value:
        return Value(duration(time.clock_gettime(time.CLOCK_BOOTTIME)))

    def _load(self, _: Reading) -> Value:
        load = os.getloadavg()[0]
        return Value(f"{load:.2f}", load, os.cpu_count())

    def _cpu(self, _: Reading) -> Value:
        return _percent(psutil.cpu_percent())

    def _memory(self, reading: Reading) -> Value:
        memory = psutil.virtual_memory()
        return _share(Usage(memory.total, memory.total - memory.available,
                            memory.available, memory.percent), reading.amount)

    def _disk(self, reading: Reading) -> Value:
        return _share(self._disks.usage(reading.argument), reading.amount)

    def _temperature(self, reading: Reading) -> Value:
        if (degrees := celsius(reading.argument)) is None:
            return UNKNOWN
        if self.in_fahrenheit:
            degrees = fahrenheit(degrees)
            return Value(f"{round(degrees)}°F", degrees, 212, 32)
        return Value(f"{round(degrees)}°C", degrees, 100)

    def _fan(self, reading: Reading) -> Value:
        if speeds := _matching(psutil.sensors_fans(), reading.argument):
            return Value(f"{max(speeds):.0f} rpm", max(speeds))
        return UNKNOWN

    def _traffic(self, reading: Reading) -> Value:
        interface = reading.argument
        links = [link for name, link in psutil.net_io_counters(True).items()
                 if _counts(name, interface)]
        if not links:
            return UNKNOWN
        now = (time.monotonic(), sum(link.bytes_recv for link in links),
               sum(link.bytes_sent for link in links))
        then, self._totals[interface] = self._totals.get(interface, now), now
        down, up = (max(now[i] - then[i], 0) / (now[0] - then[0] or 1)
                    for i in (1, 2))
        return Value(f"↓{_rate(down)} ↑{_rate(up)}", down + up)

    def _run(self, reading: Reading) -> Value:
        if not (result := self._jobs.results.get(reading.argument)):
            return _PENDING
        lines = tuple(" ".join(line.split())[:_LONGEST_LINE]
                      for line in (*result.lines, result.trouble) if line)
        if result.trouble:
            return Value(result.trouble, is_known=False, lines=lines)
        value = Value(lines[0] if lines else "", None, 100, lines=lines,
                      has_failed=result.has_failed)
        try:
            return value._replace(number=figures.first(
                result.lines[0] if lines else ""))
        except ValueError:
            return value._replace(is_ambiguous=True)
