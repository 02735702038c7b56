# SPDX-License-Identifier: GPL-2.0-only
"""The overlays under a running kernel."""

import re

from common import KERNEL, TOP, WORK, board_blob, configure, run
from test_beaglebone import PADS
from tree import Node

CONSOLE = ["Raspberry Pi 3", "", "0123456789abcdef", "  i2c-bcm2835", "", "",
           "", "last row      ok"]
HZ = 400000


def kernel_font():
    """Map each glyph of the kernel's 8x8 font to its character."""
    image = (KERNEL / "Image").read_bytes()
    blank_and_smiley = bytes(8) + bytes.fromhex("7e81a581bd99817e")
    start = image.index(blank_and_smiley)
    return {image[start + 8 * code:][:8]: chr(code) for code in range(32, 127)}


def read_text(rows):
    font = kernel_font()
    return ["".join(font.get(bytes(int(row[x:x + 8], 2)
                                   for row in rows[y:y + 8]), "?")
                    for x in range(0, len(rows[0]), 8)).rstrip()
            for y in range(0, len(rows), 8)]


def bus_log(trace):
    """Turn QEMU's trace into the log that the model reads."""
    lines, start, data, reads = [], None, "", 0
    for time, event, address, byte in re.findall(
            r"(\d+\.\d+):i2c_\w+ (\w+)\(addr:0x(\w+)\)(?: data:0x(\w+))?",
            trace):
        now = int(time.replace(".", "")) * 1000
        if event == "send":
            data += byte
            continue
        if event == "recv":
            reads += 1
            continue
        # The trace calls the start of a read "start_async".
        assert event in ("start", "start_async", "finish"), \
            f"unexpected I2C event: {event}"
        if reads:
            lines.append(f"{start} i2c-read {now} {HZ} {address} {reads}\n")
        elif start is not None:
            lines.append(f"{start} i2c {now} {HZ} {address} {data or '-'}\n")
        start, data, reads = None if event == "finish" else now, "", 0
    return lines


def test_pi_3_shows_its_console_through_the_real_i2c_driver():
    folder = WORK / "pi3"
    folder.mkdir(exist_ok=True)
    tree = configure(f"ssd131x,speed={HZ}",
                     tree=Node.load(board_blob("bcm2837-rpi-3-b")))
    (folder / "board.dtb").write_bytes(tree.blob())
    # The panel goes dark at the halt, so a write to a second device marks the
    # moment to look at it. Kernel notices would scroll the text away.
    screen = r"\033[2J\033[H" + r"\r\n".join(CONSOLE)
    run(TOP / "selftests/host/boards/boot-pi3.sh",
        folder / "board.dtb", folder,
        "timeout 60 sh -c 'until grep -qx 1 /sys/class/vtconsole/vtcon1/bind;"
        " do sleep 1; done' && modprobe i2c-dev && dmesg -n 5 && "
        f"printf '{screen}' >/dev/tty1 && "
        "dd if=/dev/null of=/dev/fb0 conv=notrunc,fsync && "
        "i2cset -y 1 0x50 0")

    console = (folder / "console.log").read_text(errors="replace")
    assert re.findall("WARNING:.*|BUG:.*", console) == []
    log = bus_log((folder / "i2c.trace").read_text())
    marks = [n for n, line in enumerate(log) if line.split()[4] == "50"]
    assert len(marks) == 1
    log[marks[0]] = f"{log[marks[0]].split()[0]} mark console\n"
    (folder / "bus.log").write_text("".join(log))

    # The model fails if any rule of the datasheet was broken.
    model = run(TOP / "selftests/rig/model/build.sh").stdout.decode().strip()
    run(model, "--marks", "--pbm", folder / "%s.pbm", "--png",
        folder / "%s.png", folder / "bus.log")
    rows = (folder / "console.pbm").read_text().splitlines()[2:]
    assert read_text(rows) == CONSOLE, \
        "\n".join(rows).translate({48: ".", 49: "#"})
    run(model, "--pbm", folder / "halted.pbm", folder / "bus.log")
    rows = (folder / "halted.pbm").read_text().splitlines()[2:]
    assert "".join(rows).count("1") == 0


# No emulator has an AM335x, but its pin controller is only registers, which
# RAM can stand in for. Any device that binds a driver has its pins applied.
FAKE_AM335X = """
/ {
    reserved-memory {
        #address-cells = <2>;
        #size-cells = <2>;
        ranges;
        pads@60000000 { reg = <0 0x60000000 0 0x200000>; no-map; };
    };
    am33xx_pinmux: pinmux@60000000 {
        compatible = "pinctrl-single";
        reg = <0 0x60000000 0 0x238>;
        #pinctrl-cells = <2>;
        pinctrl-single,register-width = <32>;
        pinctrl-single,function-mask = <0x7f>;
    };
    ocp: ocp { };
    i2c2: i2c2 { compatible = "regulator-fixed"; regulator-name = "i2c2"; };
};
#define MODULE_DTSI "../modules/128x64.dtsi"
#define ADDRESS 0x3c
#define UNIT_ADDRESS 3c
#define PROPERTIES
"""


def test_kernel_reads_our_two_cell_pins_in_a_three_cell_tree():
    folder = TOP / "dts/beaglebone"
    source = (folder / "BB-SSD131X-I2C2.dts").read_text()
    source = re.sub("/dts-v1/;|/plugin/;", "", source)
    source = source.replace('#include "', f'#include "{folder}/')
    # The overlay's root compatible must not rename the machine.
    (WORK / "pins.dtsi").write_text(
        FAKE_AM335X + source + '/ { compatible = "linux,dummy-virt"; };')
    pins = run(TOP / "scripts/guest.sh", "--no-peers", "--no-driver",
               "--out", WORK / "pins", "--dtsi", WORK / "pins.dtsi",
               "cat /sys/kernel/debug/pinctrl/60000000.*/pins").stdout.decode()
    pads = {int(offset, 16): int(value, 16) for offset, value in
            re.findall(r"60000([0-9a-f]{3}) ([0-9a-f]{8})", pins)}
    assert {pad: value for pad, value in pads.items() if value} == \
        {pad: PADS[pad] for pad in (0x178, 0x17c)}
