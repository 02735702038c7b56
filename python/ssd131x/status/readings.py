# SPDX-License-Identifier: GPL-2.0-only
"""What the status page tells about the system."""

from __future__ import annotations

import ipaddress
import os
import re
import socket
import time
from collections import defaultdict, deque
from contextlib import suppress
from threading import Thread
from typing import NamedTuple

import psutil

from ..rows import Reading
from ..signals import uninterrupted
from .jobs import Jobs

# The inner networks of containers and virtual machines
_PRIVATE_INTERFACE = re.compile("docker|br-|veth|virbr|lx[cd]br|cni|podman")
_CPU_SENSOR = re.compile("cpu|soc|coretemp|k10temp", re.IGNORECASE)
# Addresses, sensors and disks cost the most to read, and change the least.
_SLOW_SECS = 5.5
_HISTORY = 132  # a sample for each column of the widest glass


class Value(NamedTuple):
    text: str
    number: float | None = None
    full: float | None = None  # of a bar; None for the highest so far


class Readings(NamedTuple):
    """What the built-in page shows."""

    host: str
    addresses: list[str]
    celsius: float | None
    cpu: list[float]  # per cent, as memory and disk are; the newest is last
    memory: float
    disk: float
    load: float
    uptime: float  # seconds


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


def celsius(wanted: str = "") -> float | None:
    """Return the processor's temperature, or else the highest of any."""
    sensors = psutil.sensors_temperatures()
    names = [name for name in sensors if wanted.lower() in name.lower()]
    if not wanted:
        names = list(filter(_CPU_SENSOR.search, sensors)) or names
    return max((float(sensor.current) for name in names
                for sensor in sensors[name]), default=None)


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
    digits = unit != "k" and bytes_a_second < 9.95
    return f"{bytes_a_second:.{digits:d}f}{unit}"


class Meter:
    """Takes each reading at most once between two calls of tick()."""

    def __init__(self, jobs: Jobs) -> None:
        self._jobs = jobs
        self._values: dict[Reading, tuple[float, Value]] = {}
        self._totals: dict[str, tuple[float, int, int]] = {}
        self._disks: dict[str, Thread] = {}
        self._addresses: tuple[float, list[str]] = (0, [])
        self.history: dict[Reading, deque[float | None]] = defaultdict(
            lambda: deque(maxlen=_HISTORY))

    def tick(self) -> None:
        now = time.monotonic()
        self._values = {
            reading: kept for reading, kept in self._values.items()
            if reading.name in ("ip", "disk", "temperature")
            and now < kept[0] + _SLOW_SECS}

    def restart(self, readings: set[Reading]) -> None:
        """After a pause, rates need a fresh start and a moment."""
        self._totals.clear()
        for reading in readings:
            if reading.name in ("cpu", "traffic"):
                self._take(*reading)
        time.sleep(0.25)
        self._values.clear()

    def read(self, reading: Reading) -> Value:
        if reading.name in ("run", "time"):
            return self._take(*reading)
        if reading not in self._values:
            self._values[reading] = time.monotonic(), self._take(*reading)
        return self._values[reading][1]

    def sample(self, reading: Reading) -> None:
        self.history[reading].append(self.read(reading).number)

    def _take(self, name: str, argument: str) -> Value:
        with suppress(OSError, ValueError):
            value: Value = getattr(self, f"_{name}")(argument)
            return value
        return Value("?")

    def _host(self, _: str) -> Value:
        return Value(socket.gethostname().partition(".")[0])

    def _ip(self, interface: str) -> Value:
        return Value(next(iter(addresses(interface)), "no network"))

    def _time(self, form: str) -> Value:
        return Value(time.strftime(form or "%H:%M"))

    def _uptime(self, _: str) -> Value:
        return Value(duration(time.clock_gettime(time.CLOCK_BOOTTIME)))

    def _load(self, _: str) -> Value:
        load = os.getloadavg()[0]
        return Value(f"{load:.2f}", load, os.cpu_count())

    def _cpu(self, _: str) -> Value:
        return _percent(psutil.cpu_percent())

    def _memory(self, _: str) -> Value:
        return _percent(psutil.virtual_memory().percent)

    def _disk(self, path: str) -> Value:
        """A network disk may never answer, so a thread asks."""
        if path in ("", "/"):  # If that one hangs, so does everything.
            return _percent(psutil.disk_usage("/").percent)
        answer = [Value("?")]

        def ask() -> None:
            with suppress(OSError, ValueError):
                answer[0] = _percent(psutil.disk_usage(path).percent)

        if not (path in self._disks and self._disks[path].is_alive()):
            self._disks[path] = Thread(target=ask, daemon=True)
            # Signals are for the main thread, and a thread inherits the mask.
            with uninterrupted():
                self._disks[path].start()
            self._disks[path].join(1)
        return answer[0]

    def _temperature(self, sensor: str) -> Value:
        degrees = celsius(sensor)
        return Value("?" if degrees is None else f"{round(degrees)}°C",
                     degrees, 100)

    def _traffic(self, interface: str) -> Value:
        links = [link for name, link in psutil.net_io_counters(True).items()
                 if _counts(name, interface)]
        if not links:
            return Value("?")
        now = (time.monotonic(), sum(link.bytes_recv for link in links),
               sum(link.bytes_sent for link in links))
        then, self._totals[interface] = self._totals.get(interface, now), now
        down, up = (max(now[i] - then[i], 0) / (now[0] - then[0] or 1)
                    for i in (1, 2))
        return Value(f"↓{_rate(down)} ↑{_rate(up)}", down + up)

    def _run(self, name: str) -> Value:
        text, is_output = self._jobs.results.get(name, ("…", False))
        figure = re.search(r"-?[0-9]{1,15}(\.[0-9]+)?", text * is_output)
        return Value(text, float(figure[0]) if figure else None, 100)

    def stock(self) -> Readings:
        if time.monotonic() >= self._addresses[0]:
            self._addresses = time.monotonic() + _SLOW_SECS, addresses()
        host, heat, cpu, memory, disk, load = (
            self.read(Reading(name)) for name
            in ("host", "temperature", "cpu", "memory", "disk", "load"))
        past = [each or 0 for each in self.history[Reading("cpu")]]
        return Readings(
            host.text, self._addresses[1], heat.number,
            [*past[:-1], cpu.number or 0], memory.number or 0,
            disk.number or 0, load.number or 0,
            time.clock_gettime(time.CLOCK_BOOTTIME))
