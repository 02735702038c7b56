# SPDX-License-Identifier: GPL-2.0-only
"""The status page's layouts, and its choice of addresses and sensors."""

import socket
import sys
from collections import namedtuple
from itertools import product
from types import SimpleNamespace

import psutil
import pytest
from PIL import Image, ImageChops

from common import SIZES, every_size, lit, same
from ssd131x.draw.fonts import Ink
from ssd131x.status import layout, lines, readings, stock
from ssd131x.status.readings import UNKNOWN, Value

State = namedtuple("State", "host addresses celsius cpu memory disk load up")
USUAL = State("raspberry-fg", ["192.168.1.42"], 48, [10, 30, 24], 41, 67,
              "0.42", "3d 11h")
WIDEST = State("w" * 63, ["200.200.200.200", "10.0.0.2"], 100, [100] * 128,
               100, 100, "12.40", "99d 23h")
BARE = State("", [], None, [0], 0, 0, "0.00", "0h 0m")
IPV6 = USUAL._replace(addresses=["2001:db8:85a3:8d3:1319:8a2e:370:7348"])
TURNS = range(8)


def render(state, size, turn=0, minute=0, band=0):
    values = {name: Value(f"{number}%", number, 100) for name, number in (
        ("cpu", state.cpu[-1]), ("memory", state.memory),
        ("disk", state.disk))}
    values.update(host=Value(state.host), load=Value(state.load),
                  uptime=Value(state.up), temperature=UNKNOWN
                  if state.celsius is None else Value(f"{state.celsius}°C"))
    meter = SimpleNamespace(read=lambda reading: values[reading.name],
                            addresses=lambda: state.addresses,
                            history={stock.CHARTED: state.cpu})
    screen = layout.render(stock.lines(meter, size, turn * stock.TURN_SECS),
                           size, band, 0, minute)
    assert screen.total == 1 or size not in SIZES
    return screen.picture()


def pages(state, size):
    return [render(state, size, turn) for turn in TURNS]


@every_size
def test_every_reading_is_shown(size):
    changes = dict(host="other", addresses=["192.168.1.43"], celsius=61,
                   cpu=[10, 30, 90], memory=90, disk=10)
    before = pages(USUAL, size)
    for name, value in changes.items():
        after = pages(USUAL._replace(**{name: value}), size)
        assert not all(map(same, before, after)), name


@every_size
def test_the_end_of_every_address_is_shown(size):
    for state in WIDEST, IPV6:
        for address in state.addresses:
            changed = [a[:-1] + "5" if a == address else a
                       for a in state.addresses]
            after = pages(state._replace(addresses=changed), size)
            assert not all(map(same, pages(state, size), after)), address


@every_size
def test_no_text_is_cut_or_touches_anything(size, monkeypatch):
    stamped = []
    texts = []  # of the line that is being drawn

    def stamp(ink, image, x, y, real=Ink.stamp):
        caller = sys._getframe(1).f_globals["__name__"]
        if caller == lines.__name__:
            texts.append(ink.moved(x, y))
        elif caller == layout.__name__:
            stamped.extend(text.moved(x, y) for text in texts)
            texts.clear()
            for text in stamped:
                assert 0 <= text.left and text.right <= image.width
                assert 0 <= text.top and text.bottom <= image.height
        real(ink, image, x, y)

    monkeypatch.setattr(layout, "look", lines.look.__wrapped__)
    monkeypatch.setattr(layout, "_render", layout._render.__wrapped__)
    monkeypatch.setattr(Ink, "stamp", stamp)
    for state in USUAL, WIDEST, BARE, IPV6:
        for turn in TURNS:
            stamped.clear()
            picture = render(state, size, turn)
            assert len(stamped) >= (4 if state.host else 3)
            for ink in stamped:
                x, y = ink.left, ink.top
                around = picture.crop((x - 1, y, x + ink.image.width + 1,
                                       y + ink.image.height))
                assert lit(around) == lit(ink.image), (state, x, y)


@every_size
def test_drifts_without_losing_a_pixel(size):
    minutes = [render(USUAL, size, 0, minute) for minute in range(12)]
    assert len({picture.getbbox()[:2] for picture in minutes}) >= 4
    always = Image.new("1", size, 255)
    for picture in minutes:
        assert lit(picture) == lit(minutes[0])
        always = ImageChops.logical_and(always, picture)
    assert lit(always) < lit(minutes[0]) / 4


def test_the_title_has_the_yellow_rows_to_itself():
    for minute, band in product(range(12), (0, 16)):
        one, other = (
            render(state, (128, 64), 0, minute, band)
            for state in (USUAL, USUAL._replace(addresses=["8.8.8.8"])))
        assert ImageChops.logical_xor(one, other).getbbox()[1] >= 16


def test_copes_with_any_panel():
    for size in [size[::-1] for size in SIZES] + [(1, 1), (8, 8), (132, 1)]:
        for state in USUAL, WIDEST, BARE, IPV6:
            assert render(state, size, 0).size == size


@pytest.mark.parametrize("links, wanted", [
    ({}, []),
    ({"lo": ["127.0.0.1", "::1"], "eth0": ["fe80::1%eth0"]}, []),
    ({"eth0": ["10.0.0.2", "2001:db8::2"], "wlan0": ["10.0.1.2"],
      "docker0": ["172.17.0.1"], "down0": ["10.9.9.9"],
      "usb0": ["169.254.1.1"]}, ["10.0.0.2", "10.0.1.2"]),
    ({"eth0": ["169.254.1.1", "2001:db8::2"]}, ["2001:db8::2"]),
    ({"eth0": ["169.254.1.1"]}, ["169.254.1.1"]),
    ({"eth0:1": ["10.0.0.3"], "eth0": []}, ["10.0.0.3"]),
], ids=["none", "unconnected", "ipv4", "ipv6", "link_local", "alias"])
def test_addresses(links, wanted, monkeypatch):
    monkeypatch.setattr(psutil, "net_if_stats", lambda: {
        name: SimpleNamespace(isup=name != "down0")
        for name in links if ":" not in name})
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: {
        name: [SimpleNamespace(
            address=a, family=socket.AF_INET6 if ":" in a else socket.AF_INET)
            for a in addresses] for name, addresses in links.items()})
    assert readings.addresses() == wanted


@pytest.mark.parametrize("sensors, wanted", [
    ({}, None), ({"nvme": [70], "cpu_thermal": [45, 48]}, 48),
    ({"acpitz": [30], "nvme": [40]}, 40),
], ids=["none", "processor", "highest"])
def test_temperature(sensors, wanted, monkeypatch):
    monkeypatch.setattr(psutil, "sensors_temperatures", lambda: {
        name: [SimpleNamespace(current=value) for value in values]
        for name, values in sensors.items()})
    assert readings.celsius() == wanted


def test_128x32_tells_0_from_9_per_cent():
    idle, busy = (render(USUAL._replace(cpu=[cpu]), (128, 32), 0)
                  for cpu in (0, 9))
    assert lit(ImageChops.logical_xor(idle, busy)) > 3


def test_32x128_shows_the_whole_name():
    one, other = (render(USUAL._replace(host=host), (32, 128), 0)
                  for host in ("raspberrypi", "raspberrypa"))
    assert not same(one, other)
