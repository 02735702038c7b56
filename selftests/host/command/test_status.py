# SPDX-License-Identifier: GPL-2.0-only
"""The status page's layouts, and its choice of addresses and sensors."""

import socket
from types import SimpleNamespace

import psutil
import pytest
from PIL import Image, ImageChops

from common import SIZES, every_size, lit, same
from ssd131x.draw.fonts import Ink
from ssd131x.status import readings, stock as page

USUAL = readings.Readings("raspberry-fg", ["192.168.1.42"], 48.3,
                          [10, 30, 24], 41, 67, 0.42, 300_000)
WIDEST = readings.Readings("w" * 63, ["200.200.200.200", "10.0.0.2"], 100,
                           [100] * 128, 100, 100, 12.4, 86_400 * 99.99)
BARE = readings.Readings("", [], None, [0], 0, 0, 0, 0)
IPV6 = USUAL._replace(addresses=["2001:db8:85a3:8d3:1319:8a2e:370:7348"])
TURNS = range(0, 8 * page.TURN_TICKS, page.TURN_TICKS)


def pages(state, size):
    return [page.render(state, size, tick) for tick in TURNS]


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

    def stamp(ink, image, x, y, real=Ink.stamp):
        if image.width >= size[0] - 3 and image.height >= size[1] - 2:
            stamped.append(ink.moved(x, y))
            assert 0 <= x + ink.left and x + ink.right <= image.width
            assert 0 <= y + ink.top and y + ink.bottom <= image.height
        real(ink, image, x, y)

    monkeypatch.setattr(Ink, "stamp", stamp)
    for state in USUAL, WIDEST, BARE, IPV6:
        for tick in TURNS:
            stamped.clear()
            picture = page.render(state, size, tick)
            assert len(stamped) >= 4
            for ink in stamped:
                # The first place of the drift is one pixel right and down.
                x, y = ink.left + 1, ink.top + (size[1] > 16)
                around = picture.crop((x - 1, y, x + ink.image.width + 1,
                                       y + ink.image.height))
                assert lit(around) == lit(ink.image), (state, x, y)


@every_size
def test_drifts_without_losing_a_pixel(size, monkeypatch):
    monkeypatch.setattr(page, "TURN_TICKS", 10**6)
    minutes = [page.render(USUAL, size, minute * page.DRIFT_TICKS)
               for minute in range(12)]
    assert len({picture.getbbox()[:2] for picture in minutes}) >= 4
    always = Image.new("1", size, 255)
    for picture in minutes:
        assert lit(picture) == lit(minutes[0])
        always = ImageChops.logical_and(always, picture)
    assert lit(always) < lit(minutes[0]) / 4


def test_the_title_has_the_yellow_rows_to_itself():
    for tick in range(0, 12 * page.DRIFT_TICKS, page.DRIFT_TICKS):
        one, other = (
            page.render(state, (128, 64), tick)
            for state in (USUAL, USUAL._replace(addresses=["8.8.8.8"])))
        assert ImageChops.logical_xor(one, other).getbbox()[1] >= 16


def test_copes_with_any_panel():
    for size in [size[::-1] for size in SIZES] + [(1, 1), (8, 8), (132, 1)]:
        for state in USUAL, WIDEST, BARE, IPV6:
            assert page.render(state, size, 0).size == size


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
    idle, busy = (page.render(USUAL._replace(cpu=[cpu]), (128, 32), 0)
                  for cpu in (0, 9))
    assert lit(ImageChops.logical_xor(idle, busy)) > 3


def test_32x128_shows_the_whole_name():
    one, other = (page.render(USUAL._replace(host=host), (32, 128), 0)
                  for host in ("raspberrypi", "raspberrypa"))
    assert not same(one, other)
