# SPDX-License-Identifier: GPL-2.0-only
"""The user's own pages: their rows, readings and layout."""

import gc
import os
import random
import re
import select
import time
import tracemalloc
from types import SimpleNamespace

import psutil
import pytest

from common import TOP, every_size, lit, same
from ssd131x import config, rows
from ssd131x.rows import Field, Reading
from ssd131x.status import layout, service
from ssd131x.status.jobs import Jobs
from ssd131x.status.lines import Bar, Chart, Glide, Line
from ssd131x.status.pages import Pages
from ssd131x.status.readings import Meter

EXAMPLES = re.sub(r"(?m)^#(?! \S)", "",
                  (TOP / "packaging/ssd131x.conf").read_text())
NAMES = ["stock", "server", "clock", "network", "full"]
SERVER = [Line(("nas",), ("48°C",)), Line(("192.168.178.123",)),
          Line(("Root", Bar(0.4), "41%")), Line(("Data", Bar(0.87), "87%")),
          Line(chart=Chart((0.1, None, 0.9))), Line(("Users",), ("2",))]


@pytest.fixture
def pages(tmp_path):
    def make(text, only=None, size=(128, 64)):
        (tmp_path / "a.conf").write_text(text)
        (tmp_path / "a.conf").chmod(0o644)
        return Pages(SimpleNamespace(name="1-003c", size=size),
                     str(tmp_path / "a.conf"), only)
    return make


def test_a_row_has_two_sides_and_doubled_signs_stand_for_themselves():
    assert rows.parse("{{a}} || {BAR: Disk:/Mnt} | {time:%H:%M}", []) == (
        ["{a} | ", Field("bar", Reading("disk", "/Mnt")), " "],
        [" ", Field("text", Reading("time", "%H:%M")), ""])


@pytest.mark.parametrize("line, words", [
    ("rows = {hots}", "no reading 'hots'"), ("rows = {cpu", "stray {"),
    ("rows = a | b | c", "stray |"), ("rows = {bar:host}", "is no number"),
    ("rows = {cpu:1}", "takes nothing"), ("rows = {run:x}", "has no 'x'"),
    ("rows = {chart:cpu}{chart:load}", "one chart"),
    ("{host}", "indent each row"), ("row = a", "no 'row'"),
    ("[panel]\npage_secs = 0", "from 1 on"),
    ("[panel]\nnight = 22-7", "two times"),
    ("[panel]\nsleep_secs = ²", "whole number"),
    ("[panel 1-003d]\npages = a, b", "no [page b]"),
    ("rows = {list:disk}", "only run"), ("rows = {free:cpu}", "goes before"),
    ("rows = {free:bar:disk}", "out of place"), ("urgent = yes", "needs a"),
    ("urgent = very", "yes or no"), ("when =", "expected a condition"),
    ("when = disk > 90", "expected a condition"),
    ("when = {disk} >= 90", "expected a condition"),
    ("when = {cpu} > 9 and {disk} > 9", "expected a condition"),
    ("when = {disk} > full", "take a number"),
    ("when = {host} > 1", "is no number"),
    ("when = {load} > 1,234", "more than one way"),
    ("when = {disk} < 10G", "not counted in 'g'"),
    ("when = {free:disk} < 10", "needs a unit"),
    ("[intervals]\nx = 5", "has no 'x'"), ("[intervals]\nx = 1m", "seconds"),
    ("[panel]\nfahrenheit = F", "yes or no")], ids=range(30))
def test_a_mistake_names_its_line(line, words, tmp_path):
    (tmp_path / "a.conf").write_text(f"[page a]\n{line}\n")
    mistake, = config.Config(str(tmp_path / "a.conf"), print).mistakes
    assert mistake.startswith(f"line {2 + line.count(chr(10))}: ")
    assert words in mistake


def test_the_shipped_file_is_empty_and_its_examples_are_right(pages, capsys):
    assert not config.Config(str(TOP / "packaging/ssd131x.conf")).sections
    for name in NAMES:
        one = pages(EXAMPLES, name)
        one.tick()
        assert lit(one.screen().picture())
    assert capsys.readouterr().err == ""


def test_a_panel_may_list_its_pages(tmp_path):
    (tmp_path / "a").write_text(
        f"{EXAMPLES}[panel 1-003d]\npages = Clock server")
    settings = config.Config(str(tmp_path / "a"))
    assert settings.pages_of("1-003d") == ["clock", "server"]
    assert settings.pages_of("c") == NAMES


def test_readings_follow_their_arguments(monkeypatch):
    clock, count = [0], [0]
    monkeypatch.setattr(time, "monotonic", lambda: clock[0])
    monkeypatch.setattr(psutil, "sensors_temperatures", lambda: {
        name: [SimpleNamespace(current=value, label="")]
        for name, value in (("nvme", 70), ("cpu_thermal", 45))})
    monkeypatch.setattr(psutil, "net_io_counters", lambda _: {
        name: SimpleNamespace(bytes_recv=600 * count[0], bytes_sent=count[0])
        for name in ("lo", "eth0", "wlan0")})
    meter = Meter(None)

    def text(*reading):
        return meter.read(Reading(*reading)).text

    assert [text("temperature", name) for name in ("", "NVMe", "gpu")] == [
        "45°C", "70°C", "?"]
    assert text("disk", "/nonexistent") == text("traffic", "eth9") == "?"
    assert text("disk", "/") == f"{psutil.disk_usage('/').percent:.0f}%"
    assert text("time", "%Y") == str(time.localtime().tm_year)
    assert text("ip", "eth9") == "no network"
    assert text("traffic") == text("traffic", "eth0") == "↓0k ↑0k"
    clock[0], count[0] = 2, 4000
    meter.tick()
    assert (text("traffic"), text("traffic", "eth0")) == (
        "↓2.4M ↑4k", "↓1.2M ↑2k")


def screens(lines, size, band=0):
    count = layout.render(lines, size, band, 0, 0).total
    return [layout.render(lines, size, band, n, 0).picture()
            for n in range(count)]


@every_size
def test_every_row_is_shown_in_some_turn(size):
    before = screens(SERVER, size)
    for number, other in enumerate([
            Line(("nas",), ("49°C",)), Line(("192.168.178.124",)),
            Line(("Root", Bar(0.9), "41%")), Line(("Data", Bar(0.87), "81%")),
            Line(chart=Chart((0.9, None, 0.1))), Line(("Users",), ("3",))]):
        after = screens([*SERVER[:number], other, *SERVER[number + 1:]], size)
        assert not all(map(same, before, after)), other


@every_size
def test_the_drift_loses_no_pixel(size):
    minutes = [layout.render(SERVER, size, 0, 0, n).still for n in range(8)]
    assert len({lit(picture) for picture in minutes}) == 1
    assert len({picture.tobytes() for picture in minutes}) > 1


@pytest.mark.parametrize("band", [16, 48])
def test_no_row_crosses_the_edge_of_the_band(band):
    """Rows may touch there, so they take turns at the left and the right."""
    rows = [Line(("Hgj|",)), Line((), ("Hgj|",))] * 4
    for count in range(4, 9):
        for picture in screens(rows[:count], (128, 64), band):
            for left in 0, 64:
                edge = picture.crop((left, band - 1, left + 64, band + 1))
                assert not all(edge.getprojection()[1]), count
    for count in range(1, 4):
        for picture in screens(rows[:1] * count, (128, 64), band):
            assert not all(picture.getprojection()[1][band - 1:band + 1])


def test_copes_with_any_rows_on_any_panel():
    choose = random.Random(1).choice
    pieces = ["W" * 200, "1", "a b " * 30, "日本語", Bar(0), Bar(1),
              Glide("a"), Glide("W" * 200)]
    for _ in range(100):
        lines = [choose([Line(chart=Chart(())), Line((choose(pieces),)), Line(
            (choose(pieces), choose(pieces)), (choose(pieces),))])
            for _ in range(choose([1, 2, 7]))]
        size = choose([(1, 1), (8, 8), (132, 1), (16, 96), (128, 64)])
        screen = layout.render(lines, size, choose([0, 3, 16]), 5, 5)
        assert screen.picture(7).size == size


def test_a_command_runs_on_a_python_without_pidfd_open(monkeypatch):
    monkeypatch.delattr(os, "pidfd_open", raising=False)
    jobs = Jobs()
    jobs.configure({"a": "echo 42"}, {})
    jobs.ask(["a"], 0)
    while files := jobs.files():
        select.select(files, [], [], 1)
        jobs.collect()
    assert jobs.results["a"].lines == ("42",)


def test_a_week_leaves_nothing_behind(pages, monkeypatch):
    """Each step is ten minutes, and each turn runs its commands for real."""
    clock, real = [0.0], select.select

    def wait(files, *rest):
        if not files:
            clock[0] += 600
        return real(files, [], [], 5 if files else 0)

    one = pages(re.sub("sleep_secs.*|night.*", "", EXAMPLES)
                .replace("who | wc -l", "echo $$"))
    monkeypatch.setattr(service, "select", SimpleNamespace(select=wait))
    monkeypatch.setattr(time, "monotonic", lambda: clock[0])
    monkeypatch.setattr(time, "strftime", lambda form, real=time.strftime:
                        real(form, time.gmtime(clock[0] * 1.1)))
    monkeypatch.setattr(service, "Share", lambda _: SimpleNamespace(
        offer=lambda picture=None: True))
    loop = service.Service(None, one)

    def after(days):
        while clock[0] < days * 86400 or one.jobs.files():
            loop.step()
        gc.collect()
        return (tracemalloc.get_traced_memory()[0],
                len(os.listdir("/proc/self/fd")))

    tracemalloc.start()
    try:
        (early, files), (late, files_later) = after(3.5), after(7)
    finally:
        tracemalloc.stop()
    assert late - early < 150_000 and files_later == files
    assert not psutil.Process().children()
