# SPDX-License-Identifier: GPL-2.0-only
"""Programs that use the framebuffer, with the panel as fb1."""

import os
import signal
from contextlib import ExitStack
from pathlib import Path

import pytest
from PIL import Image, ImageDraw, ImageFont

import console
from guest import CODE, PHOTOGRAPH, run, wait_until
from panel import STUB
from pictures import (SIZE, as_text, card, dark, same, ssd1307fb_bytes,
                      unlikeness, xrgb)

TERMINUS = "/usr/share/fonts/opentype/terminus/terminus-normal.otb"

pytestmark = pytest.mark.usefixtures("monitor")


def fill(panel, picture, depth):
    panel.set_depth(depth)
    rgb565 = b"".join(b"\xff\xff" if lit else b"\0\0"
                      for lit in picture.getdata())
    panel.draw({32: xrgb(picture), 16: rgb565,
                1: ssd1307fb_bytes(picture)}[depth])


def stop(name):
    """End a program that openvt started, which is no child of ours."""
    for comm in Path("/proc").glob("[0-9]*/comm"):
        try:
            if comm.read_text().strip() != name:
                continue
            os.kill(int(comm.parent.name), signal.SIGTERM)
            wait_until(lambda: not os.readlink(comm.parent / "exe"), name)
        except (FileNotFoundError, ProcessLookupError):
            pass


def test_cat_lights_the_panel(panel):
    Path("picture").write_bytes(xrgb(card()))
    run(f"cat picture >{panel.fb}")
    panel.expect_soon(card())


@pytest.mark.parametrize("depth, stride", [(32, 512), (16, 256), (1, 16)])
def test_fbset_changes_the_layout(panel, depth, stride):
    fill(panel, card(), depth)
    panel.expect(card())
    report = " ".join(run(f"fbset -fb {panel.fb} -i").split())
    for fact in (f"geometry 128 64 128 64 {depth} ", "Name : ssd131x ",
                 f"LineLength : {stride} ",
                 "MONO10" if depth == 1 else "TRUECOLOR"):
        assert fact in report, f"expected '{fact}' in: {report}"


@pytest.mark.parametrize("setting, value",
                         [("xres", 256), ("yres", 65), ("depth", 64)])
def test_fbset_is_refused(panel, setting, value):
    panel.draw(xrgb(card()))
    answer = run(f"! fbset -fb {panel.fb} -{setting} {value}")
    assert "Invalid argument" in answer, answer
    panel.expect(card())


@pytest.mark.parametrize("depth", [32, 16, 1])
def test_con2fbmap_brings_the_console(panel, depth):
    console.move_to(panel)
    panel.set_depth(depth)
    panel.expect_soon(console.show())


@pytest.mark.parametrize("depth", [32, 16, 1])
def test_fbcat_captures_the_glass(panel, depth):
    fill(panel, card(), depth)
    run(f"fbcat {panel.fb} >capture.ppm")
    panel.expect(Image.open("capture.ppm").convert("1", dither=Image.NONE))
    panel.expect(card())


@pytest.mark.parametrize("depth", [32, 16])
@pytest.mark.parametrize("viewer", ["fbi", "fim"])
def test_viewer_shows_a_file(panel, viewer, depth):
    console.move_to(panel)
    panel.set_depth(depth)
    card().convert("RGB").save("card.png")
    panel.callback(stop, viewer)
    quiet = {"fbi": "--noverbose", "fim": "--quiet"}[viewer]
    run(f"openvt -f -c 1 -- {viewer} -d {panel.fb} {quiet} card.png")
    panel.expect_soon(card())
    stop(viewer)
    panel.expect_soon(console.show())


@pytest.mark.parametrize("depth", [32, 16])
def test_fbterm_shows_text(panel, depth):
    console.move_to(panel)
    panel.set_depth(depth)
    Path("text").write_text(console.HIDE_CURSOR + console.CLEAR + console.TEXT)
    panel.callback(stop, "fbterm")
    run(f"FRAMEBUFFER={panel.fb} openvt -f -c 1 -- fbterm -n Terminus -s 12 "
        "-- sh -c 'cat text; exec sleep 1000'")
    expected = dark()
    font = ImageFont.truetype(TERMINUS, 12)
    for row, line in enumerate(console.TEXT.split("\n")):
        ImageDraw.Draw(expected).text((0, 12 * row), line, 255, font)
    panel.expect_soon(expected)


@pytest.mark.parametrize("depth, pixel_format",
                         [(32, "bgra"), (16, "rgb565le")])
def test_ffmpeg_leaves_its_last_frame(panel, depth, pixel_format):
    panel.set_depth(depth)
    for frame in range(5):
        card(frame).convert("RGB").save(f"frame{frame}.png")
    run(f"ffmpeg -i frame%d.png -pix_fmt {pixel_format} -f fbdev {panel.fb}")
    panel.expect_soon(card(4))


def test_pillow_status_page_sends_only_the_change(panel):
    def page(clock):
        image = Image.new("RGB", SIZE, "#202020")
        draw = ImageDraw.Draw(image)
        draw.text((0, 0), "IP 192.0.2.7", "white")
        draw.text((0, 16), "CPU 71 C", "red")
        draw.text((0, 32), clock, "blue")
        draw.rectangle((0, 52, 90, 60), "lime")
        return image

    costs = []
    for clock in ("12:00:00", "12:00:01"):
        before = panel.bytes_sent()
        panel.draw(xrgb(page(clock)))
        costs.append(panel.bytes_sent() - before)
        ink = [0 if p == (32, 32, 32) else 255 for p in page(clock).getdata()]
        panel.expect(Image.frombytes("L", SIZE, bytes(ink)).convert("1"))
    assert costs[1] < 32, f"one digit cost {costs[1]} bytes"


@pytest.mark.parametrize("subject", ["photograph", "ramp"])
def test_ordered_dither_keeps_the_greys(panel, subject):
    original = {
        "photograph": Image.open(PHOTOGRAPH).crop((0, 90, 512, 346)),
        "ramp": Image.linear_gradient("L").rotate(90),
    }[subject].resize(SIZE)
    panel.draw(xrgb(original))
    plain = unlikeness(panel.glass(), original)
    (panel.sysfs / "dither").write_text("ordered")
    glass = panel.glass()
    dithered = unlikeness(glass, original)
    print(f"# {subject}: off by {dithered:.1f} of 255; {plain:.1f} undithered")
    assert dithered < 8 and plain > 30, f"seen:\n{as_text(glass)}"

    before = panel.bytes_sent()
    panel.draw(xrgb(original))
    assert panel.bytes_sent() - before == 0


def test_linuxs_i2c_stub_takes_a_picture():
    """It keeps no picture, so the model plays the driver's log."""
    with ExitStack() as stack:
        stack.callback(run, "echo 0 >/sys/module/drm/parameters/debug;"
                       "modprobe -r i2c-stub")
        run("dmesg -C; echo 2 >/sys/module/drm/parameters/debug;"
            "modprobe i2c-stub chip_addr=0x3c")
        bus, = (name.parent for name in
                Path("/sys/bus/i2c/devices").glob("*/name")
                if name.read_text() == "SMBus stub driver\n")
        (bus / "new_device").write_text("ssd1315 0x3c")
        (STUB / "settle").write_text("1")
        fb, = bus.glob("*-003c/graphics/fb*")
        with open(f"/dev/{fb.name}", "wb", buffering=0) as device:
            device.write(xrgb(card(1)))
            os.fsync(device)
        assert (fb.parent.parent / "bus_errors").read_text() == "0\n"
        run(f"dmesg >/tmp/dmesg; {CODE}/ssd131x-model --dmesg --device "
            f"{fb.parent.parent.name} --pbm /tmp/stub.pbm /tmp/dmesg")
    # In a PBM file 1 is black, and from the model it is lit.
    seen = Image.open("/tmp/stub.pbm").convert("L")
    assert same(seen.point(lambda value: 255 - value, "1"), card(1))
