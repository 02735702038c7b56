# SPDX-License-Identifier: GPL-2.0-only
"""The ssd131x command on the driver. host/command/ judges its layouts."""

import signal
import sys
import time
from pathlib import Path
from unittest import mock

import pytest
from PIL import Image, ImageOps

import console
import ssd131x
from guest import as_maker, run, wait_until
from panel import Panel
from pictures import SIZE, card, dark, same, xrgb
from ssd131x import cli
from ssd131x.draw.text import Layout

pytestmark = pytest.mark.usefixtures("monitor", "udev_and_user")


@pytest.fixture
def command(capsys):
    """Run it in this process, since Python takes seconds to start here."""
    def call(*arguments, status=0):
        # It closes its standard output, which must not be pytest's.
        with mock.patch.multiple(sys, argv=["ssd131x", *arguments],
                                 stdout=open("stdout", "w")):
            ended = cli.main()
        err = capsys.readouterr().err
        assert ended == status, err
        return Path("stdout").read_text() + err
    return call


def test_takes_the_panel_from_the_console_and_gives_it_back(panel):
    console.move_to(panel)
    panel.expect_soon(console.show())
    assert as_maker("printf 'Grüße\\r\\n' | ssd131x text") == ""
    console.show("more", console.SHOW_CURSOR)
    assert panel.is_quiet()
    panel.expect(Layout(SIZE).fit("Grüße"))
    expected = console.show("later")
    as_maker("ssd131x console")
    panel.expect_soon(expected)


@pytest.mark.parametrize("depth", [32, 16, 1])
def test_image_screenshot_and_clear(panel, command, depth):
    panel.set_depth(depth)
    card().save("card.png")
    command("image", "card.png")
    panel.expect(card())
    for name in "shot.PNG", "shot.pbm", "shot.bmp", "shot.gif":
        command("screenshot", name)
        assert same(Image.open(name).convert("1"), card())
    command("clear")
    panel.expect(dark())


def test_pipes_and_settings_need_only_the_video_group(panel):
    card().save("card.png")
    as_maker("cat card.png | ssd131x image -; ssd131x screenshot - >piped.png;"
             "ssd131x set brightness=9 invert=1")
    assert same(Image.open("piped.png"), card())
    assert panel.state() == "on, brightness 9"
    panel.expect(ImageOps.invert(card()))


def test_others_may_only_list(panel):
    listed, refusal = run("ssd131x list; ! ssd131x clear",
                          user="nobody").splitlines()
    assert listed.split() == [panel.name, panel.fb, "128x64"]
    assert refusal.startswith(f"ssd131x: no permission to write {panel.fb};")


def test_drawing_changes_only_the_picture(panel, command):
    command("set", "brightness=20")
    command("text", "one", "two")
    before = panel.bytes_sent()
    command("text", "one two")
    assert panel.bytes_sent() == before
    command("set", "bl_power=4")
    command("text", "night")
    assert panel.state() == "off"
    command("set", "bl_power=0")
    assert panel.state() == "on, brightness 20"
    panel.expect(Layout(SIZE).fit("night"))


def test_an_animation_keeps_its_time_and_leaves_its_end(panel, command):
    frames = [card(seed).convert("L") for seed in range(3)]
    frames[0].save("film.gif", save_all=True, append_images=frames[1:],
                   duration=500, loop=0)
    start = time.monotonic()
    command("image", "--once", "film.gif")
    assert time.monotonic() - start >= 1
    panel.expect(card(2))

    player = panel.spawn("ssd131x image film.gif")
    for seed in 0, 1, 2, 0:
        panel.expect_soon(card(seed))
    assert "another ssd131x command is drawing" in command("text", "rival")
    player.send_signal(signal.SIGINT)
    assert (player.communicate()[0], player.returncode) == ("", 130)


def test_outlasts_changes_of_depth(panel):
    changer = panel.spawn(f"xargs -n1 fbset -fb {panel.fb} -depth")
    changer.stdin.write("1 32 16 " * 20)
    changer.stdin.close()
    device, picture = ssd131x.Device(persist=True), card()
    while changer.poll() is None:
        device.display(picture)
    assert changer.returncode == 0
    device.display(picture)
    device.cleanup()
    panel.expect(picture)


def test_set_changes_all_or_nothing(panel, command):
    command("set", "dither=luma", "scroll_frames=32")
    before = command("set")
    assert {"dither=luma", "scroll_frames=32"} < set(before.split())
    for wrong, words in (("brightness=256", "brightness takes 0 to 255"),
                         ("idle_secs=" + "9" * 30, "refuses idle_secs"),
                         ("fade=", "takes off, out or blink"),
                         ("../name=1", "has no setting '../name'")):
        assert words in command("set", "invert=1", wrong, status=1)
        assert command("set") == before


def test_bad_input_leaves_the_panel_and_files_alone(panel, command):
    panel.draw(xrgb(card()))
    Path("notes.txt").write_text("mine")
    for arguments, words in (
            (["image", "notes.txt"], "notes.txt: not a picture"),
            (["image", "absent.png"], "absent.png: No such file"),
            (["image", "/dev/zero"], "not a picture"),
            (["image", "."], "Is a directory"),
            (["text", "caf\udce9"], "not UTF-8"),
            (["screenshot", "notes.txt"], "cannot write this kind"),
            (["screenshot", "absent/a.png"], "No such file")):
        answer = command(*arguments, status=1)
        assert words in answer and answer.count("\n") == 1
    panel.expect(card())
    assert Path("notes.txt").read_text() == "mine"
    assert "console=1" in command("set")


def test_chooses_among_two_panels(panel, command):
    other = panel.enter_context(Panel("second-command-panel", board=2))
    assert len(command("list").splitlines()) == 2
    assert "several panels" in command("clear", status=1)
    command("--panel", panel.name, "text", "1")
    command("text", "2", "--panel", other.fb)
    panel.expect(Layout(SIZE).fit("1"))
    other.expect(Layout(SIZE).fit("2"))


def test_status_waits_for_the_panel_and_outlasts_it(panel, command):
    def comes_back():
        assert "waiting: " in status.stdout.readline()
        panel.restart()
        panel.plug()
        wait_until(lambda: panel.glass().getbbox(), "the status page")

    panel.unplug()
    assert "no ssd131x panel" in command("status", status=1)
    status = panel.spawn("ssd131x status --wait")
    comes_back()
    panel.unplug()
    comes_back()


def test_a_persistent_device_neither_clears_nor_lights(panel, command):
    panel.draw(xrgb(card()))
    command("set", "bl_power=4")
    before = panel.bytes_sent()
    ssd131x.Device(persist=True).cleanup()
    assert (panel.bytes_sent(), panel.state()) == (before, "off")
    command("set", "bl_power=0")
    panel.expect(card())
