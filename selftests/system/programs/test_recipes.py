# SPDX-License-Identifier: GPL-2.0-only
"""The blocks of recipes.md and moving.md, run by an ordinary user."""

from pathlib import Path

import pytest
from PIL import Image, ImageDraw

import console
from guest import CODE, PHOTOGRAPH, as_maker, recipe, run, wait_until
from pictures import (SIZE, as_text, card, dark, ssd1307fb_bytes, unlikeness,
                      xrgb)

pytestmark = pytest.mark.usefixtures("monitor", "udev_and_user")


def follow(name):
    as_maker(recipe(name))


def run_python(source):
    Path("script.py").write_text(source)
    as_maker("python3 script.py")


def test_each_block_has_a_case():
    tests = "".join(path.read_text() for path in CODE.glob("test_*.py"))
    unused = [block.name for block in (CODE / "recipes").iterdir()
              if f'("{block.name}")' not in tests]
    assert unused == []


def test_real_name(panel):
    card().convert("RGB").save("card.png")
    Path("script.py").write_text(
        "from luma.core.device import linux_framebuffer\n"
        "from PIL import Image\n"
        "device = linux_framebuffer()\n"
        "device.persist = True\n"
        "device.display(Image.open('card.png'))")
    with pytest.raises(AssertionError, match="unsupported framebuffer"):
        as_maker("FRAMEBUFFER=/dev/ssd131x/1-003c python3 script.py")
    follow("real-name")
    panel.expect_soon(card())


def test_console_on(panel):
    panel.callback(run, "con2fbmap 1 0")
    follow("console-on")
    panel.expect_soon(console.show())


@pytest.mark.parametrize("command, cell, size", [
    (recipe("font"), (6, 12), "5 21\n"),
    (recipe("small-font"), (5, 8), "8 25\n")], ids=["terminus", "spleen"])
def test_font(panel, command, cell, size):
    console.move_to(panel)
    panel.callback(run, "setfont -C /dev/tty1 -R")
    as_maker(command)
    assert console.read_font()[0] == cell
    assert run("stty -F /dev/tty1 size") == size
    panel.expect_soon(console.show())


def test_cursor(panel):
    console.move_to(panel)
    text = console.show(cursor=console.SHOW_CURSOR)
    assert not panel.is_quiet(), "the cursor did not blink to begin with"
    follow("cursor")
    wait_until(panel.is_quiet, "the bus to go quiet")
    panel.expect(text)


def test_rotate(panel):
    console.move_to(panel)
    panel.callback(Path("/sys/class/graphics/fbcon/rotate").write_text, "0")
    follow("rotate")
    panel.expect_soon(console.show().rotate(180))


def test_picture(panel):
    run(f"cp {PHOTOGRAPH} photo.jpg")
    follow("picture")
    wait_until(panel.is_quiet, "the picture")
    expected = Image.new("RGB", SIZE)
    expected.paste(Image.open("photo.jpg").resize((55, 64)), (36, 0))
    glass = panel.glass()
    assert unlikeness(glass, expected) < 8, f"seen:\n{as_text(glass)}"


def test_picture_wider_than_the_panel(panel):
    Image.new("RGB", (1280, 200), "white").save("wide.jpg")
    run("mv wide.jpg photo.jpg")
    follow("picture")
    expected = dark()
    expected.paste(255, (0, 22, 128, 42))
    wait_until(panel.is_quiet, "the picture")
    assert unlikeness(panel.glass(), expected) < 8


def test_screenshot(panel):
    panel.draw(xrgb(card(3)))
    follow("screenshot")
    panel.expect(Image.open("screenshot.pbm"))
    panel.expect(card(3))


def test_video(panel):
    for frame in range(3):
        blocks = card(frame, (16, 8)).resize(SIZE)
        blocks.convert("RGB").resize((256, 128), Image.NEAREST).save(
            f"frame{frame}.png")
    run("ffmpeg -y -i frame%d.png video.mp4")
    follow("video")
    panel.expect_soon(blocks)


@pytest.mark.parametrize("source, command", [
    (recipe("line.c"), "cc -xc source && ./a.out"),
    (recipe("line.js"), "node source"),
    # run.sh has compiled these two.
    (recipe("line.go"), f"{CODE}/line-go"),
    (recipe("line.rs"), f"{CODE}/line-rust")],
    ids=["c", "node", "go", "rust"])
def test_line(panel, source, command):
    Path("source").write_text(source)
    as_maker(command)
    line = dark()
    for x in range(128):
        line.putpixel((x, x // 2), 255)
    panel.expect_soon(line)


def test_python(panel):
    run_python(recipe("hello.py"))
    expected = dark()
    draw = ImageDraw.Draw(expected)
    draw.rectangle((0, 0, 127, 63), outline=255)
    draw.text((10, 26), "Hello", 255)
    panel.expect(expected)


def test_dim_and_blank(panel):
    panel.draw(xrgb(card(1)))
    follow("dim")
    assert panel.state() == "on, brightness 20"
    follow("blank")
    panel.draw(xrgb(card(2)))
    assert panel.state() == "off"
    follow("unblank")
    assert panel.state() == "on, brightness 20"
    panel.expect(card(2))


def test_from_ssd1307fb(panel):
    follow("depth")
    panel.draw(ssd1307fb_bytes(card()))
    panel.expect(card())


def test_from_fbtft(panel):
    as_maker(recipe("depth").replace("-depth 1", "-depth 16"))
    panel.draw(b"".join(b"\xff\xff" if pixel else b"\0\0"
                        for pixel in card().getdata()))
    panel.expect(card())


def test_from_ssd1307fb_at_boot(panel):
    reload = "modprobe -r ssd131x-i2c; modprobe ssd131x-i2c"
    follow("depth-at-boot")
    panel.callback(run, f"rm /etc/modprobe.d/ssd131x.conf; {reload}")
    panel.restart()
    run(reload)
    panel.plug()
    panel.draw(ssd1307fb_bytes(card()))
    panel.expect(card())


def test_from_luma_oled(panel):
    """The script runs before and after the change, on the same glass."""
    def script(side):
        lines = recipe("luma.diff").splitlines()
        return "\n".join([line[1:] for line in lines if line[0] == side] + [
            "import PIL.Image", "device.persist = True",
            "device.display(PIL.Image.open('card.png'))"])

    upright = card(size=(64, 128))
    upright.save("card.png")
    run_python(script("+"))
    panel.expect(upright.rotate(-90, expand=True))
    ours = panel.glass()

    panel.restart()
    panel.judged = False
    run("modprobe i2c-dev; udevadm settle; chmod a+rw /dev/i2c-1")
    run_python(script("-"))
    panel.expect(ours)
    assert panel.state() == "on, brightness 207"


def test_from_adafruit(panel):
    run_python(recipe("adafruit.py"))
    expected = dark()
    ImageDraw.Draw(expected).text((0, 0), "Hello", 255)
    panel.expect(expected)
    assert panel.state() == "on, brightness 200"


def test_console_off(panel):
    console.move_to(panel)
    panel.expect_soon(console.show())
    follow("console-off")
    console.expect_kept_off(panel)
