# SPDX-License-Identifier: GPL-2.0-only
"""What the readings say: numbers, disks, amounts, fans and commands."""

import os
import re
from types import SimpleNamespace

import psutil
import pytest

from ssd131x import figures
from ssd131x.status import disks

ROOT = "1 0 0:1 / / rw - ext4 /dev/root rw\n"


@pytest.mark.parametrize("text, number", {
    ".75": 0.75, "0,75": 0.75, ",5": 0.5, "−5": -5, "-.5": -0.5, "+5": 5,
    "0,750": 0.75, "12,5 %": 12.5, "1234,567": 1234.567, "1.234": 1.234,
    "1,234,567": 1234567, "1,234.5": 1234.5, "1.234,5": 1234.5,
    "1.234.567": 1234567, "1\u202f234,5": 1234.5, "1'234": 1234,
    "1\u00a0234": 1234, "1 234": 1, "1.5e-3": 0.0015, "2E+2": 200, "3e5f": 3,
    "temp=48.3'C": 48.3, "t=-4": -4, "0x1f": 31, "25 of 100": 25, "7.": 7,
    "0.52, 0.58": 0.52, "0,52, 0,58": 0.52, "disk-2": 2, "No.5": 5,
    "wait...75": 75, "none": None, "": None}.items(), ids=range(33))
def test_a_number(text, number):
    assert figures.first(text) == number


@pytest.mark.parametrize("text", [
    "1,234", "-12,345 W", "1.2.3", "1,2,3", "1,23.4", "1e999", "9" * 400,
    "0x" + "f" * 400], ids=range(8))
def test_an_ambiguous_number(text):
    with pytest.raises(ValueError):
        figures.first(text)


def test_a_command_shows_its_output_whatever_its_status(display):
    commands = {"echo inactive; exit 3": "inactive",
                "grep -c x /dev/null": "0 [0]", "echo .75": ".75 [0.0075]",
                "echo 1,234": "1,234 ?", "echo ' '; exit 4": "(failed: 4)",
                "echo 50; kill $$": "50 [0.5]"}
    for command, shown in commands.items():
        display.start("[page a]\nrows = {run:a} {bar:run:a}\n[commands]\n"
                      f"a = {command}\n")
        assert display.run() == [shown]


@pytest.fixture
def system(tmp_path, monkeypatch):
    """A machine whose tables are files, and whose every disk is 25% full."""
    for name in "MOUNTINFO", "FSTAB", "BLOCK_DEVICES":
        monkeypatch.setattr(disks, f"_{name}", str(tmp_path / name.lower()))
    monkeypatch.setattr(disks, "_UNITS", [str(tmp_path)])
    monkeypatch.setattr(psutil, "disk_usage", lambda path: os.stat(path) and (
        SimpleNamespace(total=2 << 40, used=500 << 30, free=3.2 * 2 ** 30,
                        percent=25)))
    (tmp_path / "block_devices/8:1").mkdir(parents=True)
    (tmp_path / "My Disk/photos").mkdir(parents=True)
    (tmp_path / "link").symlink_to("My Disk")

    def write(**files):
        files["mountinfo"] = ROOT + files.get("mountinfo", "")
        for name, text in files.items():
            (tmp_path / name.replace("_", ".")).write_text(
                text.replace("TOP", str(tmp_path)))
    write()
    return write


FSTAB = "# x /\n\nLABEL=a\tTOP/My\\040Disk/ ext4 nofail\n/swap none swap sw\n"
MOUNT = "2 1 8:1 / TOP/My\\040Disk rw shared:1 - ext4 /dev/sda1 rw\n"


@pytest.mark.parametrize("files, path, shown", [
    ({}, "My Disk", "25%"), ({}, "absent", "?"),
    ({"fstab": FSTAB}, "My Disk", "not mounted"),
    ({"fstab": FSTAB}, "My Disk/photos", "not mounted"),
    ({"fstab": FSTAB}, "My Disk/absent", "not mounted"),
    ({"fstab": FSTAB}, "link/", "not mounted"),
    ({"fstab": "a TOP/link"}, "link", "not mounted"),
    ({"fstab": "a TOP/link", "mountinfo": MOUNT}, "link", "25%"),
    ({"fstab": FSTAB}, "", "25%"), ({"fstab": "a TOP/My"}, "My Disk", "25%"),
    ({"fstab": "#a TOP"}, "My Disk", "25%"),
    ({"fstab": FSTAB, "mountinfo": MOUNT}, "My Disk/photos", "25%"),
    ({"fstab": "a TOP", "mountinfo": MOUNT}, "My Disk", "25%"),
    ({"a_mount": "[Mount]\nWhere = TOP/My Disk\n"}, "link", "not mounted"),
    ({"mountinfo": MOUNT.replace("8:1", "8:17")}, "My Disk", "not mounted"),
    ({"fstab": FSTAB, "mountinfo": MOUNT.replace("ext4", "autofs")},
     "My Disk", "not mounted"),
    ({"fstab": "a TOP", "mountinfo": "2 1 0:1 TOP TOP ro - ext4 /dev/root ro"},
     "My Disk", "not mounted"),
], ids=["folder", "absent", "fstab", "below", "absent_below", "link",
        "named_link", "mounted_link", "above", "prefix", "comment", "mounted",
        "mounted_within", "unit", "pulled_out", "automount", "sandbox"])
def test_a_disk(display, system, tmp_path, files, path, shown):
    system(**files)
    display.start(f"[page a]\nrows = {{disk:{tmp_path}/{path}}}")
    assert display.run() == [shown]


def test_a_disk_that_goes_says_so_once_in_each_row(display, system, tmp_path):
    system(mountinfo=MOUNT)
    text = ("[page a]\nrows =\n Data {bar:D} {D}\n {free:D} of {size:D} left\n"
            " Used | {used:D} now\n {disk} | {D}\n {bar:used:D}\n").replace(
                "D}", f"disk:{tmp_path}/My Disk}}")
    healthy = ("Data [0.25] 25%\n3.2G of 2.0T left\nUsed | 500G now\n"
               "25% | 25%\n[0.244]")
    assert display.start(text).run() == [healthy]
    system()
    display.write(text + "\n")
    assert display.run(9)[-1] == ("Data not mounted\nnot mounted\nUsed | not "
                                  "mounted\n25% | not mounted\nnot mounted")
    system(mountinfo=MOUNT)
    assert display.run(9) == [healthy]


def test_the_real_tables_can_be_read():
    assert disks.Disks().usage("/proc/self").size == 0
    assert disks._mounted()["/proc"]


@pytest.fixture
def sensors(monkeypatch):
    def sensor(current, label=""):
        return SimpleNamespace(current=current, label=label)
    monkeypatch.setattr(psutil, "sensors_temperatures", lambda: {
        "cpu_thermal": [sensor(50)], "nvme": [sensor(30, "Composite")]})
    monkeypatch.setattr(psutil, "sensors_fans", lambda: {
        "pwmfan": [sensor(3188)], "it87": [sensor(0, "Case")]})


def test_amounts_fans_and_fahrenheit(display, sensors, monkeypatch):
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(
        total=1000 << 20, available=250 << 20, percent=75))
    text = ("[page a]\nrows =\n {used:memory} {free:memory} {size:memory}\n"
            " {fan} {fan:CASE} {fan:it} {bar:fan}\n"
            " {temperature} {temperature:composite} {bar:temperature}\n")
    rest = "750M 250M 1.0G\n3188 rpm 0 rpm 0 rpm [1]\n"
    assert display.start(text).run() == [rest + "50°C 30°C [0.5]"]
    display.write(text + "[panel]\nfahrenheit = Yes\n")
    assert display.run() == [rest + "122°F 86°F [0.5]"]


def test_an_argument_that_matches_nothing_is_logged_once(display, sensors,
                                                         capsys):
    display.start("[page a]\nrows =\n {temperature:F}\n {fan:gpu}\n"
                  " {ip:eth9}\n {traffic:eth9}\n {disk:/absent}\n"
                  " {time:HH:MM}\n {ip:lo} {fan:pwm} {time:%H} {disk:/dev}\n"
                  "[panel 7-003d]\n[panel 1-003c]\n")
    assert display.run(20)[0].startswith("?\n?\nno network\n?\n?\nHH:MM\n")
    log = capsys.readouterr().err
    assert sorted(map(int, re.findall(r"line (\d+)", log))) == [
        3, 4, 5, 6, 7, 8, 10]
    assert "no sensor matches 'F'; this machine has cpu_thermal, nvme" in log
