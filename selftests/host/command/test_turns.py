# SPDX-License-Identifier: GPL-2.0-only
"""Which page is shown when: conditions, warnings, fresh output, gliding."""

import time
from types import SimpleNamespace

import psutil
import pytest
from PIL import ImageChops

from common import every_size, lit, rows

A, B = "[page a]\nrows = A\n", "[page b]\nrows = B\n"
FULL = ("[page full]\nwhen = {run:use} > 90\nurgent = yes\nrows = Full\n"
        "[commands]\nuse = echo >>DIR/checks; cat DIR/use\n")
TITLE = "The Quick Brown Fox and the Lazy Dog, Live at the Old Town Hall"


@pytest.mark.parametrize("when, command, plain, urgent", [
    ("{run:x}", "echo a", True, True), ("{run:x}", "echo", False, False),
    ("{run:x}", "echo a; false", False, False),
    ("{run:x} > 90", "echo 90.5%", True, True),
    ("{run:x}>90%", "echo 90", False, False),
    ("{run:x} < 1", "echo 0; false", True, True),
    ("{run:x} < -4,5", "echo −5", True, True),
    ("{run:x} > 0", "echo throttled=0x50005", True, True),
    ("{run:x} > 90", "false", False, True),
    ("{run:x} > 90", "echo none", False, True),
    ("{run:x} > 90", "echo 1,234", False, True),
    ("{run:x} != active", "echo inactive; exit 3", True, True),
    ("{run:x} != active  # web", "echo active", False, False),
    ("{run:x} != active", "exit 3", False, True),
    ("{run:x} = 'a  b'", "echo 'a b'", True, True),
    ("{run:x} = a", "echo A", False, False), ("{run:x} =", "true", True, True),
    ("{disk:/absent} > 90", "", False, True),
    ("{disk:/absent}", "", False, False), ("{ip:eth9}", "", False, False),
    ("{disk} > 100", "", False, False), ("{bar:disk} < 101", "", True, True),
    ("{size:memory} > 10M", "", True, True),
    ("{size:memory} > 900 TB", "", False, False),
    ("{size:disk} > 99%", "", True, True),
    ("{size:disk} > 101%", "", False, False),
    ("{disk} > 100\n  {run:x}", "echo a", True, True),
    ("{run:x}\nwhen = {disk} > 100", "echo a", True, True),
    ("\n  {disk} > 100\n  {run:x}", "", False, False),
], ids=range(29))
def test_a_condition(display, when, command, plain, urgent):
    for flag, holds in ("no", plain), ("yes", urgent):
        display.start(f"[page x]\nwhen = {when}\n  urgent = {flag}\nrows = X\n"
                      f"{A}[commands]\nx = {command}\n").run()
        assert display.shown[-1] == ("X" if holds else "A"), flag


@pytest.mark.parametrize("fahrenheit, limit, holds", [
    ("no", "70", False), ("yes", "70", True), ("yes", "70°C", False),
    ("yes", "49 C", True), ("no", "121F", True), ("no", "123°F", False)])
def test_a_limit_of_heat_has_a_unit(display, monkeypatch, fahrenheit, limit,
                                    holds):
    monkeypatch.setattr(psutil, "sensors_temperatures", lambda: {
        "cpu": [SimpleNamespace(current=50)]})
    display.start(f"[panel]\nfahrenheit = {fahrenheit}\n[page x]\n"
                  f"when = {{temperature}} > {limit}\nrows = X\n{A}")
    assert display.run() == ["X" if holds else "A"]


def test_a_page_takes_its_turn_only_while_it_has_something_to_say(display):
    display.start(f"{A}[page song]\nwhen = {{run:s}}\nrows = {{run:s}}\n{B}"
                  "[commands]\ns = cat DIR/song\n")
    assert display.run(19) == ["A", "B", "A", "B"]
    display.put("song", "Song")
    assert display.run(15) == ["A", "Song", "B"]
    assert display.press(-1) == ["Song"]
    display.put("song", "")
    assert display.run(5) == ["B"]
    assert display.press(-1) == ["A"]


def test_the_built_in_page_stands_in_and_one_page_can_be_picked(display):
    text = "[page x]\nwhen = {run:x}\nrows = X\n[commands]\nx = cat DIR/x\n"
    assert display.start(text).run(20) == ["built-in"]
    display.put("x", "1")
    assert display.run(20) == ["X"]
    display.put("x", "")
    assert display.run(20) == ["built-in"]
    assert display.start(text, only="x").run(20) == ["X"]


def test_urgent_pages_cut_a_turn_short_and_are_alone(display):
    display.put("use", "50")
    display.start(f"[panel]\npage_secs = 60\n{A}{B}[page too]\nurgent = yes\n"
                  f"when = {{run:use}} > 95\nrows = Too\n{FULL}")
    assert display.run(10) == ["A"]
    display.put("use", "91")
    assert display.run(6) == ["Full"] and display.run(200) == []
    display.put("use", "99")
    assert display.run(125) == ["Too", "Full"]
    display.put("use", "50")
    assert display.run(6) == ["A"]


@pytest.mark.parametrize("setting", ["sleep_secs = 3", "night = 0:00-7:00"])
def test_sleep_checks_only_what_is_urgent(display, monkeypatch, setting):
    display.put("use", "50")
    display.start(f"[panel]\n{setting}\n[page a]\nwhen = {{run:a}}\nrows = "
                  f"{{run:a}} {{chart:memory}}\n{FULL}"
                  "a = echo A | tee -a DIR/others\n")
    assert display.run(10)[-1] == ""
    others, checks = display.count("others"), display.count("checks")
    with monkeypatch.context() as patch:
        patch.delattr(psutil, "virtual_memory")
        assert display.run(50) == []
    assert display.count("others") == others
    assert display.count("checks") - checks == 10
    display.put("use", "91")
    assert display.run(6) == ["Full"] and display.run(100) == []
    display.put("use", "50")
    assert display.run(6) == [""]


def test_a_hot_processor_wakes_the_display(display, monkeypatch):
    sensor = SimpleNamespace(current=50)
    monkeypatch.setattr(psutil, "sensors_temperatures",
                        lambda: {"cpu": [sensor]})
    display.start("[panel]\nnight = 0:00-7:00\n[page hot]\nurgent = yes\n"
                  "when = {temperature} > 80\nrows = {temperature}\n")
    assert display.run(30) == [""]
    sensor.current = 85
    assert display.run(9) == ["85°C"]


def test_a_press_puts_a_warning_off_for_an_hour(display):
    display.put("use", "91")
    text = f"{A}{FULL}[intervals]\nuse = 600\n"
    assert display.start(text).run(10) == ["Full"]
    assert display.press() == ["A"]
    display.write(text + "\n")
    assert display.run(3590) == [] and display.run(15) == ["Full"]


def test_a_warning_gives_way_to_a_program(display):
    display.put("use", "91")
    display.is_free = False
    assert display.start(FULL).run(30) == [] and not display.count("checks")
    display.is_free = True
    assert display.run(3) == ["Full"]


COUNTER = ("[page n]\nrows = {run:n}\n[commands]\n"
           "n = echo >>DIR/runs; wc -l <DIR/runs\n")


def test_a_page_comes_round_with_fresh_output(display):
    assert display.start(A + COUNTER).run(29) == ["A", "1", "A", "2", "A", "3"]
    assert display.press() + display.press() == ["A", "4"]


def test_a_slow_command_holds_its_page_back_for_a_second_at_most(display):
    display.is_slow = True
    display.start(f"{A}[page b]\nrows = {{run:b}}\n[commands]\nb = sleep 60")
    assert display.run(9) == ["A", "…"]
    assert display.times[1] - display.times[0] == pytest.approx(6, abs=0.1)


def test_output_from_before_a_long_sleep_is_not_shown(display):
    display.start("[panel]\nsleep_secs = 3\n[page a]\nrows = {run:a}\n"
                  "[commands]\na = mkdir DIR/x && echo Old || sleep 60")
    assert display.run(100) == ["Old", ""]
    display.is_slow = True
    assert display.press() + display.run(1) == ["…"]


def test_a_command_of_a_condition_and_a_row_runs_once_a_turn(display):
    display.start(COUNTER.replace("rows", "when = {run:n}\nrows")).run(49)
    assert display.count("runs") == 10


@pytest.mark.parametrize("interval, others, runs", [
    (60, "", 2), (60, A, 2), (1, "", 100)])
def test_an_interval_replaces_the_turn(display, interval, others, runs):
    display.start(f"{COUNTER}[intervals]\nn = {interval}\n{others}").run(99.5)
    assert display.count("runs") == runs and "…" not in display.shown


def test_a_list_has_a_row_for_each_line(display):
    display.start("[page a]\nrows =\n Boxes\n > {list:run:a} | ok\n"
                  " {list:run:none}\n {list:run:fails}\n[commands]\n"
                  "a = printf 'web  up\\n\\n{db} | down\\n'; false\n"
                  "none = true\nfails = exit 2\n")
    assert display.run() == [
        "Boxes\n> web up | ok\n> {db} | down | ok\n(failed: 2)"]


def test_a_short_list_is_no_sign(display):
    display.start("[page a]\nrows = {list:run:a}\n[commands]\n"
                  "a = echo H; echo H").run()
    first, second = rows(display.pictures[-1])
    assert first == second and first.getbbox()[0] == 0


@pytest.mark.parametrize("command, count, last", [
    ("seq 1000", 201, "(too much to show)"),
    ("seq -f %099g 100", 41, "(too much output)")])
def test_a_long_list_says_that_it_is_cut(display, command, count, last):
    display.start(f"[page a]\nrows = {{list:run:a}}\n[commands]\na={command}")
    lines = display.run()[0].split("\n")
    assert (len(lines), int(lines[0]), lines[-1]) == (count, 1, last)


def song(title, row="{glide:run:s}"):
    return (f"[page s]\nrows =\n Now\n {row}\n End | 1\n"
            f"[commands]\ns = echo {title}\n")


def test_a_short_title_stands_still(display):
    assert display.start(song("Help", '"{glide:run:s}"')).run(9) == [
        'Now\n"Help"\nEnd | 1']
    assert len({picture.tobytes() for picture in display.pictures}) == 1


@pytest.mark.parametrize("title, way", [(TITLE, -1), ("שלום עולם " * 6, 1)],
                         ids=["latin", "hebrew"])
def test_a_long_title_glides_within_its_row(display, title, way):
    display.start(song(title, "A {glide:run:s} | Z")).run(4)
    frames = list({each.tobytes(): each for each in display.pictures}.values())
    assert len(frames) >= 88
    for one, other in zip(frames, frames[1:]):
        left, top, right, bottom = ImageChops.logical_xor(one, other).getbbox()
        assert left > 8 and right < 120 and bottom - top <= 14
        box = (left + 2, top, right - 2, bottom)
        assert ImageChops.offset(one, way, 0).crop(box) == other.crop(box)


@pytest.mark.parametrize("cost", [0.003, 0.01, 0.05])
def test_a_slow_board_glides_in_larger_steps(display, cost):
    display.cost = cost
    display.start(song(TITLE)).run(60)
    assert 0.04 < display.spent / 60 < 0.1


@every_size
def test_the_turn_lasts_until_the_end_of_the_title_is_seen(display, size):
    def frames(title):
        display.pictures.clear()
        display.start(f"[page s]\nrows = {{glide:run:s}}\n{A}[commands]\n"
                      f"s = echo {title}\n", size=size)
        while "A" not in display.run():
            pass
        return [lit(picture) for picture in display.pictures]
    assert frames(TITLE + " O") != frames(TITLE + " Q")


def test_what_is_beyond_the_limits_is_reported_at_once(display, capsys):
    began = time.process_time()
    display.start("[page a]\nrows =\n {run:c100}\n"
                  + "".join(f" Row {n}\n" for n in range(10_000))
                  + "[commands]\n"
                  + "".join(f"c{n} = true\n" for n in range(500))
                  + "".join(f"[page p{n}]\n" for n in range(500)))
    lines = display.run()[0].split("\n")
    assert (lines[0], lines[-1]) == ("(too many commands)", "Row 98")
    assert time.process_time() - began < 2
    log = capsys.readouterr().err
    assert "line 103: the limit is 100 rows on a page, so 9,901 are" in log
    assert "100 commands, so 400" in log and "100 pages, so 401" in log
