# SPDX-License-Identifier: GPL-2.0-only
"""The recipes for players, toolkits and a product's day."""

import re
from pathlib import Path

import pytest
from PIL import Image

from guest import as_maker, recipe, run, wait_until
from pictures import SIZE, as_text, card, same, xrgb

pytestmark = pytest.mark.usefixtures("monitor", "udev_and_user")

BLOCKS = card(1, (16, 8)).resize(SIZE)
QT_PLAYER = """#!/usr/bin/python3
from PyQt5.QtWidgets import QApplication, QProgressBar, QVBoxLayout, QWidget
application = QApplication([])
window = QWidget()
QVBoxLayout(window).addWidget(QProgressBar(value=60, textVisible=False))
window.showFullScreen()
application.exec()
"""


def make_video(name):
    BLOCKS.convert("RGB").resize((256, 128), Image.NEAREST).save("frame.png")
    run(f"ffmpeg -y -r 1 -i frame.png {name}")


def start(panel, command):
    """As an ordinary user, until the case ends."""
    Path("recipe.sh").write_text(command)
    panel.callback(run, "while pkill -U maker; do sleep 0.2; done")
    panel.spawn("setpriv --reuid maker --regid users --groups video "
                "sh -e recipe.sh")


def expect_bar_on_white(panel):
    """A blue bar that is filled to 60% must be mostly dark that far."""
    def shows():
        glass = panel.glass()
        row = [bool(glass.getpixel((x, 32))) for x in range(glass.width)]
        return all(row[:5] + row[90:110]) and sum(row[20:60]) < 15

    try:
        wait_until(shows, "the widget")
    except AssertionError:
        pytest.fail(f"seen:\n{as_text(panel.glass())}")


def test_mpv(panel):
    make_video("video.mp4")
    start(panel, recipe("mpv").strip() + " --keep-open")
    panel.expect_soon(BLOCKS)


def test_gstreamer(panel):
    make_video("-c:v libvpx video.webm")
    # Looking through every plugin once takes minutes in this guest.
    run("mkdir plugins; for it in coreelements playback typefindfunctions "
        "matroska vpx videoconvertscale fbdevsink; do "
        "ln -s /usr/lib/*/gstreamer-1.0/libgst$it.so plugins; done")
    as_maker("export GST_PLUGIN_SYSTEM_PATH=plugins GST_REGISTRY=registry\n"
             + recipe("gstreamer"))
    panel.expect_soon(BLOCKS)


def test_qt(panel):
    Path("player").write_text(QT_PLAYER)
    Path("player").chmod(0o755)
    start(panel, recipe("qt"))
    expect_bar_on_white(panel)


def test_night(panel):
    panel.draw(xrgb(card()))
    _, evening, morning = recipe("night").splitlines()
    for line, state, dim in ((evening, "on, brightness 1", "1\n"),
                             (morning, "on, brightness 127", "0\n")):
        as_maker(line.split(maxsplit=5)[5])
        assert panel.state() == state
        assert (panel.sysfs / "dim").read_text() == dim
    panel.expect(card())


def test_logo(panel):
    """make test T='boot_on shutdown' covers the kernel's share of this."""
    card().save("/etc/logo.png")
    run(re.search("ExecStart=(.*)", recipe("oled-logo.service"))[1])
    panel.expect(card())

    Path("hook").write_text(recipe("oled-shutdown"))
    run("sh -e hook poweroff")
    assert panel.glass().getbbox() and not same(panel.glass(), card())
    assert (panel.sysfs / "keep_lit").read_text() == "1\n"
    run("sh -e hook reboot")
    panel.expect(card())
