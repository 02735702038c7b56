# SPDX-License-Identifier: GPL-2.0-only
"""The status display on the glass: pages, sharing, sleep and buttons."""

import os
import re
import signal
import time
from pathlib import Path

import psutil
import pytest

import console
import ssd131x
from guest import as_maker, run, wait_until
from pages import CONFIG, ENTER, LEFT, configure, page, press, start_status
from pictures import SIZE, card, dark, xrgb
from ssd131x.draw.text import Layout
from ssd131x.status.lines import Bar, Line
from systemd import Service

pytestmark = pytest.mark.usefixtures("monitor", "udev_and_user", "buttons")
ONE = "[page one]\nrows = One\n"
TWO = f"{ONE}[page two]\nrows = Two\n"


def sign(text):
    return Layout(SIZE).fit(text)


def stays(panel, picture, seconds=3):
    time.sleep(seconds)
    panel.expect(picture)


@pytest.fixture
def serve(panel):
    def start(text=ONE, *options, first="One", root=False):
        service = start_status(text, *options, root=root)
        panel.callback(service.wait)
        panel.callback(service.terminate)
        if first:
            panel.expect_soon(page(first))
        return service
    yield start
    CONFIG.write_text("")


def test_pages_take_turns_and_one_can_be_picked(panel, serve):
    service = serve(f"[panel]\npage_secs = 2\n{TWO}")
    for name in "Two", "One":
        panel.expect_soon(page(name))
    service.terminate()
    assert service.communicate()[1] == "" and service.returncode == 0
    panel.expect(dark())
    as_maker("ssd131x status --once --page TWO")
    panel.expect(page("Two"))
    assert "the pages are: one, two" in as_maker(
        "! ssd131x status --page three")


def test_a_mistake_is_shown_and_the_last_good_pages_go_on(panel, serve):
    service = serve(f"[panel]\npage_secs = 2\n{ONE}")
    CONFIG.write_text("[page one]\nrows =\n  {hots}\n")
    assert "conf, line 3: there is no reading" in service.stderr.readline()
    panel.expect_soon(page("ssd131x.conf",
                           "line 3: there is no reading 'hots'"))
    panel.expect_soon(page("One"))
    CONFIG.write_bytes(b"\xef\xbb\xbf[PAGE One]\r\nRows\t=\r\n\tMended\r\n")
    panel.expect_soon(page("Mended"))
    CONFIG.write_text("[page one]\nrows = {\n")
    assert "line 2: there is a stray {" in as_maker("ssd131x text Drawn")
    panel.expect(sign("Drawn"))


def test_commands_hold_up_nothing_and_leave_nothing(panel, serve):
    service = serve("""\
[panel]
page_secs = 600
[page one]
rows =
  {run:hangs}
  {run:fails}
  {run:floods}
  {run:me} | {bar:run:number}
[commands]
hangs = setsid sleep 1001 & sleep 1002
fails = exit 3
floods = yes
me = (setsid sleep 1003 &); echo "{host} $(id -u)"
number = echo 25 of 100
""", first=None, root=True)
    rest = ("(failed: 3)", "(too much output)",
            Line(("{host} 65534",), (Bar(0.25),)))
    panel.expect_soon(page("…", *rest))
    panel.expect_soon(page("(timed out)", *rest))
    assert not psutil.Process(service.pid).children()
    assert not [process for process in psutil.process_iter()
                if process.name() in ("sleep", "yes")]


def test_commands_run_once_a_turn_from_a_private_file(panel, serve):
    runs = Path("runs").absolute()
    service = serve("[panel]\npage_secs = 600\n[page one]\nrows = {run:a}"
                    f"{{run:a}}\n[commands]\na = echo >>{runs}; echo x\n",
                    first="xx")
    stays(panel, page("xx"), 5)
    assert runs.read_text() == "\n"
    service.terminate()
    CONFIG.chmod(0o664)
    assert "commands are refused" in as_maker("ssd131x status --once")
    assert runs.read_text() == "\n"


def test_the_unit_lets_a_command_open_only_the_firmware(panel):
    """The consoles' devices stand for those that vcgencmd opens."""
    names = ["vcio_gencmd", "vcio", "vchiq", "other"]
    for name, minor in zip(names, (0, 1, 128, 129)):
        run(f"mknod -m 660 /dev/{name} c 7 {minor}; chgrp video /dev/{name}")
        panel.callback(os.unlink, f"/dev/{name}")
    configure("[page a]\nrows = {run:a}\n[commands]\na = echo $(for name in "
              f"{' '.join(names)}; do true </dev/$name; echo $?; done)\n")
    panel.callback(configure, "")
    with Service():
        panel.expect_soon(page("0 0 0 2"))


def test_gives_way_to_a_drawing_until_the_last_one(panel, serve):
    serve()
    for _ in range(5):
        panel.draw(xrgb(card()))
        stays(panel, card(), 2)
    panel.expect_soon(page("One"))
    as_maker("ssd131x text Hi")
    stays(panel, sign("Hi"))
    panel.expect_soon(page("One"))


def test_gives_way_to_a_kms_program(panel, serve):
    serve("[page one]\nrows = {time:%S}\n", first=None)
    wait_until(lambda: panel.glass().getbbox(), "the clock")
    link = Path(f"/dev/ssd131x/{panel.name}-card").resolve()
    connector = next(panel.sysfs.glob("drm/card*/card*-*/connector_id"))
    program = panel.spawn(f"modetest -D {link} -M ssd131x -s "
                          f"{connector.read_text().strip()}:128x64")
    wait_until(lambda: panel.glass().histogram()[0] < 5000, "its pattern")
    stays(panel, panel.glass(), 8)
    program.communicate("\n")
    wait_until(lambda: not panel.is_quiet()
               and panel.glass().histogram()[0] > 5000, "the clock again")


def test_a_device_keeps_the_page_and_the_console_off(panel, serve):
    console.move_to(panel)
    shown = console.show()
    device = ssd131x.Device()
    console.expect_kept_off(panel)
    service = serve(first=None)
    stays(panel, card(), 10)
    service.terminate()
    service.wait()
    panel.expect(card())
    console.show()
    device.cleanup()
    panel.expect_soon(shown)


def test_a_device_needs_no_right_to_the_console(panel):
    os.chmod(panel.sysfs / "console", 0o644)
    assert as_maker("python3 -c 'import ssd131x; ssd131x.Device()'") == ""


def test_run_keeps_the_page_off_while_it_lasts(panel, serve):
    serve()
    run("modprobe i2c-dev")
    program = panel.spawn(
        f"ssd131x run sh -c 'i2ctransfer -y {panel.name[0]} "
        "w5@0x3c 0 0x8d 0x14 0xa5 0xaf; cat'")
    lit = dark().point(lambda _: 255)
    panel.expect_soon(lit)
    stays(panel, lit, 10)
    program.communicate("")
    panel.expect_soon(page("One"))


@pytest.mark.parametrize("away", [False, True], ids=["shown", "away"])
def test_finds_a_panel_that_was_replaced_between_two_looks(panel, serve, away):
    service = serve()
    if away:
        as_maker("ssd131x console")
        wait_until(lambda: not grabbed(service), "the page to give way")
    service.send_signal(signal.SIGSTOP)
    panel.callback(service.send_signal, signal.SIGCONT)
    panel.restart()
    panel.plug()
    service.send_signal(signal.SIGCONT)
    panel.expect_soon(page("One"))


def test_stopping_spares_another_programs_picture(panel, serve):
    service = serve()
    panel.draw(xrgb(card()))
    service.terminate()
    service.wait()
    panel.expect(card())


def test_alerts_wait_for_each_other_and_put_the_page_back(panel, serve):
    serve()
    first = panel.spawn("ssd131x text --for 600 First")
    panel.expect_soon(sign("First"))
    card().save("card.png")
    second = panel.spawn("ssd131x image --for 2 card.png")
    stays(panel, sign("First"), 8)
    first.terminate()
    panel.expect_soon(card())
    assert (second.wait(), first.wait()) == (0, 130)
    panel.expect(page("One"))


@pytest.mark.parametrize("darken", [
    "ssd131x set bl_power=4", "echo 4 >/sys/class/graphics/{}/blank"],
    ids=["bl_power", "blank"])
def test_an_alert_wakes_a_dark_panel(panel, darken):
    panel.draw(xrgb(card()))
    run(darken.format(panel.fb[len("/dev/"):]))
    alert = panel.spawn("ssd131x text --for 600 --marquee " + "Wake " * 9)
    wait_until(lambda: panel.state() != "off" and not panel.is_quiet(), "it")
    alert.send_signal(signal.SIGHUP)
    assert alert.communicate()[0] == "" and panel.state() == "off"
    run(darken.format(panel.fb[len("/dev/"):]).replace("4", "0", 1))
    panel.expect_soon(card())


def test_stopping_waits_for_an_alert_that_would_put_the_page_back(panel,
                                                                  serve):
    service = serve()
    alert = panel.spawn("ssd131x text --for 4 Door")
    panel.expect_soon(sign("Door"))
    service.terminate()
    assert (service.wait(), alert.wait()) == (0, 0)
    panel.expect(dark())


def test_an_alert_puts_the_console_back(panel):
    console.move_to(panel)
    shown = console.show()
    alert = panel.spawn("ssd131x text --for 3 Door")
    panel.expect_soon(sign("Door"))
    assert alert.wait() == 0
    panel.expect_soon(shown)


def test_typing_brings_the_console_and_the_verb_holds_it(panel, serve):
    console.move_to(panel)
    shown = console.show()
    # The terminal forgets its settings at its last close.
    panel.enter_context(open("/dev/tty1"))
    run("stty -F /dev/tty1 -echo -icanon; touch -a -d 2001-01-01 /dev/tty1")
    panel.spawn("cat /dev/tty1")
    service = serve()
    assert not [file for file in Path(f"/proc/{service.pid}/fd").iterdir()
                if "tty" in os.readlink(file)]
    press(30, "keyboard")
    panel.expect_soon(shown)
    panel.expect_soon(page("One"))

    press(30, "keyboard")
    panel.expect_soon(shown)
    as_maker("ssd131x console")
    stays(panel, shown, 15)
    as_maker("ssd131x clear")
    panel.expect_soon(page("One"))


def grabbed(service):
    return [os.readlink(file) for file
            in Path(f"/proc/{service.pid}/fd").iterdir()
            if "input" in os.readlink(file)]


def test_sleeps_wakes_and_turns_by_the_buttons(panel, serve):
    runs = Path("naps").absolute()
    service = serve(f"[panel]\nsleep_secs = 8\npage_secs = 600\n{TWO}"
                    "[page three]\nrows = Three{run:a}\n"
                    f"[commands]\na = echo >>{runs}\n")
    for key, name in (ENTER, "Two"), (LEFT, "One"), (LEFT, "Three"):
        press(key)
        panel.expect_soon(page(name))
    assert grabbed(service) == [os.path.realpath(
        "/dev/input/by-path/platform-ssd131x-keys-event")]
    panel.expect_soon(dark())
    assert panel.is_quiet() and runs.read_text() == "\n"
    press(ENTER)
    panel.expect_soon(page("Three"))
    panel.draw(xrgb(card()))
    wait_until(lambda: not grabbed(service), "the buttons to be let go")
    as_maker("! cat /dev/input/by-path/platform-ssd131x-keyboard-event*")


def test_the_night_is_dark_until_a_button_is_pressed(panel, serve):
    panel.draw(xrgb(card()))
    hour = time.localtime().tm_hour
    service = serve(f"[panel]\nnight = {(hour - 1) % 24}:00-{(hour + 2) % 24}"
                    f":00\n{ONE}", first=None)
    panel.expect_soon(dark())
    wait_until(lambda: grabbed(service), "the buttons")
    press(ENTER)
    panel.expect_soon(page("One"))


def test_the_shipped_examples_stay_under_30_mb(panel, serve):
    shipped = Path(os.environ["TOP"], "packaging/ssd131x.conf").read_text()
    service = serve(re.sub(r"(?m)^#(?=\S|  )(?!night)", "", shipped).replace(
        "page_secs = 5", "page_secs = 1"), first=None)
    seen = set()
    wait_until(lambda: seen.add(panel.glass().tobytes()) or len(seen) > 8,
               "the pages")
    assert psutil.Process(service.pid).memory_info().rss < 30e6
