# SPDX-License-Identifier: GPL-2.0-only
"""Keys, checks in mid-run, two panels and bare modules."""

import re
import shlex
from pathlib import Path

from PIL import Image, ImageChops, ImageDraw

from support import TOP, finish, noise, pixels, start

GAVE = 'gave() { "$@" 2>&1 && echo "gave 0" || echo "gave $?"; }\n'
BARE_SCRIPT = r"""
import fcntl, os, sys, PIL.Image, luma.oled.device

def read(address, message, count):
    bus = os.open("/dev/i2c-1", os.O_RDWR)
    fcntl.ioctl(bus, 0x703, address)
    os.write(bus, bytes.fromhex(message))
    print(os.read(bus, count).hex())

for address, chip in (0x3c, "sh1106"), (0x3d, "ssd1306"):
    read(address, "00", 1)
    read(address, "80b0 8010 8005 40 a55a", 0)
    read(address, "80 05 c0", 3)
    device = getattr(luma.oled.device, chip)(
        luma.core.interface.serial.i2c(address=address))
    device.persist = True
    device.display(PIL.Image.open(f"{chip}.png"))
    read(address, "00", 1)
"""


def test_the_manuals_menu_is_saved_and_expected():
    page = (TOP / "Documentation/simulator.md").read_text()
    menu, test, commands = re.findall(
        r"```\w+\n(.*?)```", page.partition("## Testing a menu")[2], re.S)
    Path("menu.py").write_text(menu)
    Path("test-menu.sh").write_text(test)
    for command in commands.splitlines():
        status, _, errors = finish(start(*shlex.split(command)[1:]))
        assert status == 0, errors

    for name, rows in (("first", ["> Tea", "  Coffee", "  Cocoa"]),
                       ("second", ["  Tea", "> Coffee", "  Cocoa"]),
                       ("chosen", ["Coffee is coming"])):
        picture = Image.new("1", (128, 64))
        for row, text in enumerate(rows):
            ImageDraw.Draw(picture).text((0, 16 * row), text, fill="white")
        assert pixels(f"{name}.png") == (picture.size, picture.tobytes()), name


def test_two_panels_are_checked_in_mid_run_on_a_board():
    noise("a", (32, 128))
    ImageChops.invert(noise("b", (102, 64))).save("inverse.png")
    Image.new("1", (102, 64)).save("dark.png")
    status, output, errors = finish(start(
        "--module", "128x32,rotate=90,i2c3,address=0x3d", "--module",
        "128x64,width=102,col_offset=13,spi0-1", "--expect", "a.png",
        "--", "sh", "-ec", GAVE + """
        cat a.raw >/dev/ssd131x/3-003d; cat b.raw >/dev/fb1
        ssd131x-sim save a.pbm
        ssd131x-sim expect --panel spi0.0 b.png
        echo 1 >/sys/bus/spi/devices/spi0.0/invert
        ssd131x-sim expect --panel spi0.0 inverse.png
        echo 4 >/sys/class/graphics/fb1/blank
        ssd131x-sim expect --panel spi0.0 dark.png
        ssd131x-sim save --panel spi0.0 off.png
        gave ssd131x-sim expect --panel spi0.0 b.png
        for words in 'expect b.png' 'expect a.raw' 'expect none' \\
            'save a.jpg' 'save no/a.png' 'save --panel 1-003c x.png' \\
            'save --wait x x.png' 'press up sideways' 'press fn' press; do
            gave ssd131x-sim $words
        done
        exec 3</dev/input/by-path/platform-ssd131x-keys-event \\
            4</dev/input/by-path/platform-ssd131x-keyboard-event-kbd
        ssd131x-sim press esc KEY_F1; ssd131x-sim press --keyboard a
        head -c 192 <&3 >buttons; head -c 96 <&4 >keyboard
        echo $(hostname) $(hostname -i) $(hostname -I) >network
        readlink /sys/class/net/* >>network
        tail -n +2 /proc/net/route | cut -f 1,2,8 >>network"""))
    assert status == 0, errors
    assert pixels("a.pbm") == pixels("a.png")
    assert Image.open("off.png").info["Description"] == "off"

    *said, _ = re.split(r"(?<=gave \d)\n", output.decode())
    lit = sum(Image.open("b.png").histogram()[1:])
    assert f"b.png in {lit} of" in said[0] and said[0].endswith("gave 1")
    assert {colour for _, colour in Image.open("b.diff.png").getcolors()} == {
        (0, 0, 0), (255, 64, 64)}
    phrases = ["the panel is 32x128", "not a picture", "cannot read none",
               "FILE.png or FILE.pbm", "cannot write no/a.png",
               "3-003d spi0.0", "takes seconds", "'sideways'", "lacks the key",
               "Usage"]
    assert len(said) == 1 + len(phrases)
    for text, phrase in zip(said[1:], phrases):
        assert phrase in text and text.endswith("gave 2"), text

    def keys(name):
        data = Path(name).read_bytes()
        return [(data[at + 18], data[at + 20])
                for at in range(0, len(data), 24) if data[at + 16] == 1]

    assert keys("buttons") == [(1, 1), (1, 0), (59, 1), (59, 0)]
    assert keys("keyboard") == [(30, 1), (30, 0)]
    # There is no real interface, and no route but that to its own subnet.
    assert Path("network").read_text().splitlines() == [
        "simulator 192.0.2.10 192.0.2.10", "../../devices/virtual/net/eth0",
        "../../devices/virtual/net/lo", "eth0\t000200C0\t00FFFFFF"]


def test_bare_chips_answer_and_forgive_luma():
    noise("sh1106")
    noise("ssd1306")
    noise("a")
    Path("bare.py").write_text(BARE_SCRIPT)
    status, output, errors = finish(start(
        "--bare", "--module", "sh1106-128x64", "--module",
        "128x64,address=0x3d", "--expect", "sh1106.png", "--", "sh", "-ec", """
        test ! -e /dev/fb0 -a ! -e /sys/bus/i2c/devices/1-003c
        for address in 0x3c 0x3d; do
            if i2cget -y 0 $address; then exit 1; fi
        done
        /usr/bin/python3 bare.py
        ssd131x-sim expect --panel 1-003d ssd1306.png
        echo ssd1315 0x3d >/sys/bus/i2c/devices/i2c-1/new_device
        udevadm wait /dev/ssd131x/1-003d; udevadm settle
        cat a.raw >/dev/fb0
        ssd131x-sim expect --panel 1-003d a.png
        # The driver polls the chip, and so mends a display that went off.
        i2cset -f -y 1 0x3d 0 0xae
        ssd131x-sim expect --wait 10 --panel 1-003d a.png"""))
    assert status == 0, errors
    assert output.decode().split() == ["40", "00a55a", "00",
                                       "40", "404040", "00"]
    assert re.search("warning: .* 1-003c .*\n(V.*\n)*V01", errors), errors
    assert re.search("warning: .* 1-003d .*\n(V.*\n)*V27", errors), errors


def test_the_driver_is_not_forgiven_and_a_bare_spi_module_has_spidev():
    status, output, errors = finish(start(
        "--bare", "--module", "sh1106-128x64", "--module", "ssd131x-spi",
        "--waive", "V32", "--", "sh", "-ec", """
        if i2cget -y 0 0x3c; then exit 1; fi
        echo 0x50 >/sys/kernel/debug/ssd131x-stub/0/i2c_other_address
        test "$(i2cget -y 0 0x50)" = 0xff
        printf '\\377' >/dev/spidev0.0
        echo ssd1315 0x3c >/sys/bus/i2c/devices/i2c-1/new_device
        udevadm wait /dev/ssd131x/1-003c
        echo ran"""))
    assert (status, output) == (1, b"ran\n"), errors
    assert re.search("1-003c broke the chip's rules:\n(V.*\n)*V01", errors)
    assert re.search("warning: .* spi0.0 .*\nV01.*\n$", errors), errors


def test_a_bad_parameter_gets_the_drivers_reason():
    status, output, errors = finish(start(
        "--module", "128x64,col_offset=13", "--", "echo", "ran"))
    assert (status, output) == (125, b""), errors
    assert errors.endswith(
        "1-003c: solomon,col-offset is 13 (0xd); the SSD1315 allows 0 to 0 "
        "with this solomon,width\n"), errors
