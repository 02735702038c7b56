# SPDX-License-Identifier: GPL-2.0-only
"""What a verb borrows ends with it, whatever is killed or overlaps."""

import os
import signal
import time
from pathlib import Path

import pytest

import console
import ssd131x
import verbs
from guest import as_maker, run, wait_until
from pictures import card, dark, xrgb
from ssd131x import Device, panel as panel_module
from verbs import Fork, settings, sign, verb

pytestmark = pytest.mark.usefixtures("monitor", "udev_and_user", "i2c_dev")
LIGHT = "i2cset -y 1 0x3c 0 0x8d 0x14 0xa5 0xaf i"
LIT = dark().point(lambda _: 255)


@pytest.fixture(scope="module")
def i2c_dev(virtual_bus):
    run("modprobe i2c-dev")


@pytest.fixture
def start(panel):
    def started(*arguments):
        process = verbs.start(*arguments)
        panel.callback(process.kill, with_descendants=True)
        return process
    return started


def is_bound(panel):
    return (panel.sysfs / "driver").exists()


def test_a_killed_alert_leaves_the_picture_and_the_settings(panel, start):
    panel.draw(xrgb(card()))
    verb("set", "bl_power=4", "fade=out", "scroll=left")
    before = settings()
    alert = start("text", "--for", 600, "Door")
    panel.expect_soon(sign("Door"))
    assert settings() == before
    alert.kill()
    assert (settings(), panel.state()) == (before, "off")
    verb("set", "bl_power=0", "fade=off", "scroll=off")
    panel.expect(card())


def test_what_is_set_during_an_alert_stays(panel, start):
    alert = start("text", "--for", 600, "Door")
    panel.expect_soon(sign("Door"))
    verb("set", "bl_power=4", "console=0", "fade=blink")
    verb("set", "console=1", "invert=2", status=1)
    panel.expect(sign("Door"))
    os.kill(alert.pid, signal.SIGTERM)
    assert (alert.wait(), panel.state()) == (130, "off")
    assert settings().items() > {"bl_power": "4", "console": "0",
                                 "fade": "blink"}.items()


def test_an_alert_under_a_kms_program_says_so(panel, start):
    alert = start("text", "--for", 600, "Door")
    panel.expect_soon(sign("Door"))
    link = Path(f"/dev/ssd131x/{panel.name}-card").resolve()
    connector = next(panel.sysfs.glob("drm/card*/card*-*/connector_id"))
    program = panel.spawn(f"modetest -D {link} -M ssd131x -s "
                          f"{connector.read_text().strip()}:128x64")
    words = ("ssd131x: the alert cannot be seen, because a KMS program has "
             f"{panel.name}\n")
    assert (alert.wait(), alert.said()) == (1, words)
    assert verb("text", "--for", 600, "Again", status=1) == words
    program.communicate("\n")
    assert verb("text", "--for", 0.1, "Again") == ""


def test_a_loan_waits_for_an_alert_and_does_not_keep_it(panel, start):
    panel.judged = False
    panel.draw(xrgb(card()))
    alert = start("text", "--for", 2, "Door")
    panel.expect_soon(sign("Door"))
    verb("run", "--direct", "true")
    assert (alert.wait(), settings()["console"]) == (0, "1")
    panel.expect(card())


def test_the_console_stays_off_until_the_last_device_closes(panel):
    console.move_to(panel)
    first, second = Device(), Device()
    first.cleanup()
    assert "the console returns when" in verb("console")
    console.expect_kept_off(panel)
    shown = console.show()
    second.cleanup()
    panel.expect_soon(shown)


def test_a_killed_device_leaves_no_darkness_and_the_console(panel):
    def hide_and_die():
        Device().hide()
        os.kill(os.getpid(), signal.SIGKILL)

    console.move_to(panel)
    shown, before = console.show(), settings()
    assert Fork(hide_and_die).wait() == -signal.SIGKILL
    panel.expect_soon(shown)
    assert settings() == before


@pytest.mark.parametrize("persist", [False, True])
def test_a_devices_end_undoes_no_setting(panel, persist):
    console.move_to(panel)
    device = Device(persist=persist)
    chosen = {"bl_power": "4", "console": str(int(persist))}
    verb("set", *map("=".join, chosen.items()))
    device.cleanup()
    assert settings().items() > chosen.items()


def test_a_persistent_device_hides_its_picture_for_the_next(panel):
    panel.draw(xrgb(card()))
    device = Device(persist=True)
    device.hide()
    device.cleanup()
    assert panel.state() == "off"
    device = Device(persist=True)
    device.show()
    device.cleanup()
    panel.expect(card())


@pytest.mark.parametrize("last", ["0xae", "0x23 0x20"], ids=["off", "fade"])
def test_a_killed_run_hides_no_later_picture(panel, start, last):
    before = settings()
    program = start("run", "sh", "-c", f"{LIGHT}; until [ -e {last[:4]} ]; "
                    f"do sleep 0.1; done; i2cset -y 1 0x3c 0 {last} i; cat")
    panel.expect_soon(LIT)
    Path(last[:4]).touch()
    wait_until(lambda: not panel.glass("--at", "+999f").getbbox(), "darkness")
    program.kill(with_descendants=True)
    panel.draw(xrgb(card()))
    assert panel.glass("--at", "+999f") == panel.glass()
    panel.expect(card())
    assert settings() == {**before, "console": "0"}


def test_the_end_of_a_run_or_of_a_loan_undoes_no_setting(panel, start):
    panel.judged = False
    program = start("run", "sh", "-c", f"{LIGHT}; cat")
    panel.expect_soon(LIT)
    verb("set", "bl_power=4", "brightness=3", "fade=blink", "console=1")
    chosen = settings()
    verb("run", "--direct", "true")
    os.kill(program.pid, signal.SIGTERM)
    assert program.wait() == 128 + signal.SIGTERM, program.said()
    assert settings() == chosen
    verb("run", "i2cset", "-y", "1", "0x3c", "0x40", "1")
    assert settings() == {**chosen, "console": "0"}


@pytest.mark.parametrize("lender", [
    ["run", "--direct", "sh", "-c", f"{LIGHT}; echo '> '; cat"],
    ["setup", "--bus", 1, "--module", "128x32"]], ids=["direct", "setup"])
def test_roots_next_verb_takes_back_what_was_lent(panel, start, lender):
    panel.judged = False
    panel.draw(xrgb(card()))
    verb("set", "brightness=200", "idle_secs=900")
    before = settings()
    program = start(*lender)
    wait_until(lambda: program.said().rstrip().endswith(">"), "the loan")
    assert f"the panel {panel.name} is lent" in verb("clear", status=1)
    program.kill(with_descendants=True)
    assert "run 'sudo ssd131x list'" in as_maker("! ssd131x clear")
    assert verb("list").split() == [panel.name, panel.fb, "128x64"]
    assert settings() == before
    assert (panel.sysfs / "described").read_text() == "\n"
    panel.expect(card())


def test_a_loan_lasts_until_the_last_descendant_ends(panel):
    panel.judged = False
    os.mkfifo("go")
    # The second daemon comes when run has gone, and has none of its files.
    verb("run", "--direct", "--detach", "setsid", "-f", "sh", "-c",
         "cat go; env -i setsid -f sh -c 'sleep 2; touch late; cat go'")
    Path("go").write_text("")
    wait_until(Path("late").exists, "the second daemon")
    time.sleep(1)
    assert "is lent" in verb("clear", status=1) and not is_bound(panel)
    Path("go").write_text("")
    wait_until(lambda: is_bound(panel), "the panel's return")
    verb("text", "Back")
    panel.expect(sign("Back"))


def test_a_lent_panel_that_was_removed_is_forgotten(panel, start):
    panel.judged = False
    program = start("run", "--direct", "sh", "-c", "echo ready; cat")
    wait_until(program.said, "the loan")
    program.kill(with_descendants=True)
    panel.unplug()
    assert "no ssd131x panel found" in verb("list", status=1)
    panel.plug()
    assert list(ssd131x.panels()) == [panel.name] == verb("list").split()[:1]


def test_a_page_that_is_killed_takes_back_its_invitation(panel, start):
    console.move_to(panel)
    shown = console.show()
    service = start("status")
    wait_until(lambda: panel.glass() not in (shown, dark()), "the page")
    # This is all that the page sees of a key.
    run("touch -a -d 2001-01-01 /dev/tty1")
    panel.expect_soon(shown)
    assert settings()["console"] == "0"
    service.kill()
    console.expect_kept_off(panel)


def test_an_older_driver_is_told_of_once(panel, start, monkeypatch):
    # The driver answers a request that it lacks as an older one does ours.
    monkeypatch.setattr(panel_module, "_HOLD", 0x46bf)
    said = verb("text", "Hello", status=1)
    assert said.count("\n") == 1 and "older" in said and "reboot" in said
    service = start("status", "--wait")
    wait_until(service.said, "the service")
    time.sleep(3)
    assert service.said() == said.replace(": ", ": waiting: ", 1)
