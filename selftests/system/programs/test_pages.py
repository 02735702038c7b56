# SPDX-License-Identifier: GPL-2.0-only
"""What the status display says, on the glass. One service serves all cases.

Files and scripts stand in for sensors, RAID, SMART, Docker and a player.
"""

import os
import re
import time
from pathlib import Path

import pytest

from guest import as_maker, recipe, run, wait_until
from pages import ENTER, configure, page, press, screen, start_status
from panel import Panel
from pictures import SIZE, dark, same
from ssd131x.draw.text import Layout
from ssd131x.status.lines import Bar, Glide, Line

PLAIN = "[panel]\npage_secs = 1\n[page plain]\nrows = Plain\n"
TITLE = "The Quick Brown Fox - Jumps"
LOG = Path("/run/pages.log")


@pytest.fixture(scope="module")
def panel(monitor, buttons):
    with Panel("pages") as plugged, LOG.open("w") as log:
        service = start_status(PLAIN, log=log)
        plugged.callback(service.wait)
        plugged.callback(service.terminate)
        plugged.expect_soon(page("Plain"))
        yield plugged


def beside(left, right):
    return Line((left,), (right,))


def listed(*texts):
    return [Line((text,), is_listed=True) for text in texts]


def stand_in(name, script):
    path = Path("/usr/local/bin", name)
    path.unlink(missing_ok=True)
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)


def logged_lines(before):
    return sorted(map(int, re.findall(r"line (\d+)",
                                      LOG.read_text()[len(before):])))


def test_output_and_numbers(panel):
    configure("""\
[page a]
rows =
    Web | {run:web}
    Errors | {run:errors}
    A {bar:run:point}
    B {bar:run:comma}
    C {bar:run:minus}
    D {bar:run:unclear}
[commands]
web = echo inactive; exit 3
errors = grep -c error /dev/null
point = echo .75
comma = echo 50,5
minus = echo −5
unclear = echo 1,234
""")
    panel.expect_soon(page(
        beside("Web", "inactive"), beside("Errors", "0"),
        Line(("A", Bar(0.0075))), Line(("B", Bar(0.505))), Line(("C", Bar(0))),
        "D ?"))


def test_disks_that_are_not_mounted(panel):
    run("mkdir -p /run/named /run/unit /run/disk /run/systemd/system;"
        "echo 'LABEL=a /run/named ext4 nofail' >/etc/fstab;"
        "printf '[Mount]\\nWhere=/run/unit' >/run/systemd/system/a.mount;"
        "mount -t tmpfs -o size=8M disk /run/disk;"
        "head -c 2M /dev/zero >/run/disk/file")
    configure("[page a]\nrows =\n A | {disk:/run/named}\n B | {disk:/run/unit}"
              "\n {used:disk:/run/disk} of {size:disk:/run/disk}, "
              "{free:disk:/run/disk}\n")
    gone = beside("A", "not mounted"), beside("B", "not mounted")
    panel.expect_soon(page(*gone, "2.0M of 8.0M, 6.0M"))
    run("umount /run/disk")
    panel.expect_soon(page(*gone, "not mounted"))


def test_forms_that_were_misread_and_sensors(panel):
    run("mkdir '/run/My  Disk'; mount -t tmpfs disk '/run/My  Disk';"
        "mount -t tmpfs sensors /sys/class/hwmon; cd /sys/class/hwmon;"
        "mkdir hwmon0; cd hwmon0; echo cpu_thermal >name;"
        "echo 50000 >temp1_input; echo 1200 >fan1_input")
    before = LOG.read_text()
    configure("""\
[panel]
fahrenheit = yes
  sleep_secs 600
[panel 0x3c]
[page a]
rows =   # one a line
    {temperature}   # of the processor
    {temperature:F} | {fan}
    {disk:/run/My  Disk}
    {list:run:count}
[commands]
count = python3 -Sc "
  for i in 1, 2:
      print(i)"
night = 22:00-07:00
""")
    panel.expect_soon(page("122°F", beside("?", "1200 rpm"), "0%",
                           *listed("1", "2")))
    assert logged_lines(before) == [3, 4, 8, 15]


def test_fresh_output_and_an_interval(panel):
    run("touch often seldom; chmod a+w often seldom")
    configure("[panel]\npage_secs = 600\n[page a]\nrows = {run:a} {run:b}\n"
              "[page plain]\nrows = Plain\n[intervals]\nb = 600\n[commands]\n"
              + "".join(f"{name} = read n <{path}; echo $((n + 1)) >{path};"
                        " echo $((n + 1))\n"
                        for name, path in (("a", Path("often").absolute()),
                                           ("b", Path("seldom").absolute()))))
    panel.expect_soon(page("1 1"))

    def drawings_until(text):
        before = int((panel.sysfs / "drawings").read_text())
        press(ENTER)
        panel.expect_soon(page(text))
        return int((panel.sysfs / "drawings").read_text()) - before

    # On a busy host the command may miss a turn, which then shows old output.
    for turn in range(2, 12):
        assert drawings_until("Plain") == 1
        if drawings_until(f"{turn} 1") == 1:
            return
    raise AssertionError("every turn began with the output of the last")


def test_limits(panel):
    before = LOG.read_text()
    configure("[panel]\npage_secs = 600\n[page a]\nrows =\n" + " x\n" * 10_000)
    panel.expect_soon(page(*["x"] * 100))
    assert logged_lines(before) == [105]


def test_a_degraded_raid_speaks_up_at_night_but_yields(panel):
    mdstat, hour = Path("mdstat").absolute(), time.localtime().tm_hour
    mdstat.write_text("md0 : active raid1 sdb1[1]\n  9 blocks [2/2] [UU]\n")
    configure(recipe("raid.conf").replace("/proc/mdstat", str(mdstat)) + PLAIN
              + f"[panel]\nnight = {(hour - 1) % 24}:00-{(hour + 2) % 24}:00")
    panel.expect_soon(dark())
    run("echo 4 >/sys/class/backlight/1-003c/bl_power")
    mdstat.write_text("md0 : active raid1 sdb1[1]\n  9 blocks [2/1] [_U]\n")
    warning = page("⚠ RAID degraded")
    wait_until(lambda: (panel.sysfs / "picture").read_bytes().endswith(
        warning.tobytes("raw", "1;I")), "the warning to be drawn")
    assert panel.state() == "off"
    run("echo 0 >/sys/class/backlight/1-003c/bl_power")
    panel.expect_soon(warning)

    alert = panel.spawn("ssd131x text --for 600 Door")
    panel.expect_soon(Layout(SIZE).fit("Door"))
    time.sleep(2.5)
    panel.expect(Layout(SIZE).fit("Door"))
    alert.terminate()
    panel.expect_soon(warning)

    def is_put_off():
        press(ENTER)  # The service takes the buttons back a moment later.
        return same(panel.glass(), page("Plain"))
    wait_until(is_put_off, "the press")


def test_smart(panel):
    verdict = "echo SMART overall-health self-assessment test result:"
    stand_in("smart", recipe("smart"))
    stand_in("smartctl", f"{verdict} FAILED!; exit 8")
    as_maker("sudo /usr/local/bin/smart")
    configure(recipe("smart.conf") + PLAIN)
    panel.expect_soon(page("SMART FAILED"))
    stand_in("smartctl", f"{verdict} PASSED")
    as_maker("sudo /usr/local/bin/smart")
    panel.expect_soon(page("Plain"))


def test_containers(panel):
    stand_in("docker", "[ \"$4\" = '{{.Names}} {{.State}}' ] && "
             "echo web running && echo db exited")
    configure(recipe("containers.conf"))
    panel.expect_soon(page(*listed("web running", "db exited")))


def test_a_title_glides_while_it_plays(panel):
    stand_in("mpc", f"echo {TITLE}")
    configure(recipe("music.conf") + PLAIN)
    gliding = screen(Line(("♫", Glide(TITLE))))
    steps = {gliding.picture(step).tobytes(): step for step in range(100)}
    seen = set()

    def has_glided():
        seen.add(steps.get(panel.glass().tobytes()))
        return len(seen - {None}) >= 3
    wait_until(has_glided, "three places of the title")
    stand_in("mpc", "true")
    panel.expect_soon(page("Plain"))
    wait_until(panel.is_quiet, "the title to stay away")


def test_the_shutdown_button_takes_no_pin_of_a_panel():
    """The overlay is Raspberry Pi's own, so only the pin can be judged."""
    pin = re.fullmatch(r"dtoverlay=gpio-shutdown,gpio_pin=(\d+)\n",
                       recipe("shutdown-button"))[1]
    overlay = Path(os.environ["TOP"], "dts/raspberrypi/ssd131x-common.dtsi")
    assert int(pin) not in (2, 3, 7, 8, 9, 10, 11, 24, 25)
    assert f"BUTTON({pin}," not in overlay.read_text()
