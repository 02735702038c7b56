# SPDX-License-Identifier: GPL-2.0-only
"""The Python module. luma.core's own dummy device says what to expect."""

from contextlib import contextmanager
from pathlib import Path

import pytest
from luma.core import error
from luma.core.device import dummy
from luma.core.interface.serial import noop
from luma.core.render import canvas
from luma.core.virtual import terminal, viewport
from PIL import Image

import ssd131x
from guest import run
from panel import Panel
from pictures import SIZE, card, dark, xrgb

pytestmark = pytest.mark.usefixtures("monitor")


def open_device(panel, *arguments, **options):
    device = ssd131x.Device(*arguments, **options)
    panel.callback(device.cleanup)
    return device


@contextmanager
def refused(kind, *phrases):
    with pytest.raises(kind) as seen:
        yield
    for phrase in phrases:
        assert phrase in str(seen.value)


def expect_like_dummy(panel, scene, rotate=0):
    """Play a scene, which yields at each step, on both devices."""
    reference = dummy(*SIZE, rotate=rotate, mode="1")
    steps = zip(scene(open_device(panel, rotate=rotate)), scene(reference))
    for _ in steps:
        assert reference.image.getbbox(), "the scene drew nothing"
        panel.expect(reference.image)


@pytest.mark.parametrize("depth", [32, 16, 1])
def test_canvas(panel, depth):
    def scene(device):
        with canvas(device) as draw:
            draw.ellipse((3, 5, 70, 60), outline="white")
            draw.text((60, 2), "Hello", fill=1)
        yield
        with canvas(device, dither=True) as draw:
            draw.rectangle((10, 10, 90, 40), fill="red")
        yield

    panel.set_depth(depth)
    expect_like_dummy(panel, scene)


def test_terminal(panel):
    def scene(device):
        screen = terminal(device, animate=False)
        for line in range(8):
            screen.println(f"line {line}\tof text")
            screen.flush()
            yield

    expect_like_dummy(panel, scene)


def test_viewport(panel):
    def scene(device):
        window = viewport(device, 256, 128)
        window.display(card(size=(256, 128)))
        for position in (0, 0), (1, 0), (1, 1), (128, 64):
            window.set_position(position)
            yield

    expect_like_dummy(panel, scene)


@pytest.mark.parametrize("turns", [1, 2, 3])
def test_rotate(panel, turns):
    def scene(device):
        device.display(card(size=device.size))
        yield

    expect_like_dummy(panel, scene, turns)


def test_follows_a_change_of_depth(panel):
    device = open_device(panel)
    for depth in 1, 16, 32:
        panel.set_depth(depth)
        device.display(card(depth))
        panel.expect(card(depth))


def test_draws_on_the_screen_that_is_in_view(panel):
    run(f"fbset -fb {panel.fb} -vyres 128")
    next(panel.sysfs.glob("graphics/*/pan")).write_text("0,64")
    open_device(panel).display(card())
    panel.expect(card())


def test_dithers_a_grey_image(panel):
    grey = Image.linear_gradient("L").resize(SIZE)
    open_device(panel).display(grey)
    panel.expect(grey.convert("1"))


def test_contrast(panel):
    device = open_device(panel)
    for level in 255, 40, 1:
        device.contrast(level)
        assert panel.state() == f"on, brightness {level}"


def test_hide_show_and_clear(panel):
    device = open_device(panel)
    device.display(card(2))
    device.hide()
    panel.expect(dark())
    device.show()
    panel.expect(card(2))
    device.hide()
    device.display(card())
    panel.expect(dark())
    device.show()
    panel.expect(card())
    device.clear()
    panel.expect(dark())


@pytest.mark.parametrize("switch", ["bl_power", "blank"])
def test_starts_clear_and_lit(panel, switch):
    panel.draw(xrgb(card()))
    next(panel.sysfs.glob(f"[bg]*/*/{switch}")).write_text("4")
    open_device(panel)
    assert panel.state() == "on, brightness 127"
    panel.expect(dark())


@pytest.mark.parametrize("persist", [False, True])
def test_exit_with_persist(panel, persist):
    card().save("card.png")
    run("python3 -c 'import ssd131x, PIL.Image; d = ssd131x.Device();"
        f"d.persist = {persist}; d.display(PIL.Image.open(\"card.png\"))'")
    if persist:
        panel.expect(card())
    else:
        panel.expect(dark())


@pytest.mark.parametrize("last", ["pass", "d.hide()"])
def test_exit_leaves_the_panel_to_the_next_program(panel, last):
    run(f"python3 -c 'import ssd131x; d = ssd131x.Device(); {last}'")
    Path(panel.fb).write_bytes(xrgb(card()))
    panel.expect(card())


def test_chooses_among_two_panels(panel):
    other = panel.enter_context(Panel("second-panel", board=2))
    assert ssd131x.panels() == {panel.name: panel.fb, other.name: other.fb}
    with refused(error.DeviceNotFoundError, "several", panel.name, other.fb):
        ssd131x.Device()
    Path("link").symlink_to(other.fb)
    first = open_device(panel, panel.name)
    first.display(card(1))
    for seed, name in enumerate((other.name, other.fb, Path("link")), 2):
        open_device(panel, name).display(card(seed))
        other.expect(card(seed))
    panel.expect(card(1))
    first.hide()
    other.expect(card(seed))


def test_takes_the_size_from_the_panel(panel):
    panel.judged = False
    panel.restart()
    panel.plug("ssd1317")
    assert open_device(panel, rotate=1).size == (96, 128)


def test_names_what_is_wrong(panel):
    with refused(error.DeviceNotFoundError, "'/dev/fb0' is not", panel.name):
        ssd131x.Device("/dev/fb0")
    with refused(error.DeviceDisplayModeError, "is 128x64, not 128x32"):
        ssd131x.Device(height=32)
    with refused(TypeError, "serial interface"):
        ssd131x.Device(noop())
    with refused(ValueError, "rotate", "90"):
        ssd131x.Device(rotate=90)
    device = open_device(panel, width=128, height=64)
    with refused(ValueError, "0 to 255", "256"):
        device.contrast(256)
    with refused(ValueError, "64x128", "128x64"):
        device.display(card(size=(64, 128)))
    with refused(NotImplementedError, "owns the bus"):
        device.command(0xA7)


def test_reports_a_missing_panel(panel):
    device = open_device(panel)
    device.persist = True
    panel.unplug()
    with refused(error.DeviceNotFoundError, "gone", panel.fb):
        device.clear()
    with refused(error.DeviceNotFoundError, "gone"):
        device.hide()
    with refused(error.DeviceNotFoundError, "no ssd131x panel"):
        ssd131x.Device()


def test_reports_missing_permission(panel):
    def as_nobody(code):
        return run(f"! python3 -c 'import ssd131x, PIL.Image; {code}'",
                   user="nobody").splitlines()[-1]

    denied = "DevicePermissionError: no permission to write"
    answer = as_nobody("ssd131x.Device()")
    assert f"{denied} {panel.fb}; join the 'video' group" in answer, answer

    # Drawing needs the framebuffer alone.
    Path(panel.fb).chmod(0o666)
    card().save("card.png")
    answer = as_nobody("d = ssd131x.Device(); d.persist = True;"
                       'd.display(PIL.Image.open("card.png")); d.contrast(9)')
    assert f"{denied} /sys/class/backlight/" in answer, answer
    panel.expect(card())
