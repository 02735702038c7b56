# SPDX-License-Identifier: GPL-2.0-only
"""Tests of the command ssd131x-model."""

import fcntl
import os
import pty
import re
import select
import signal
import struct
import subprocess
import termios
import time
from pathlib import Path

import pytest
from PIL import Image

COMMAND = os.environ["MODEL_COMMAND"]


def i2c(ms, data):
    return f"{ms * 10**6} i2c {ms * 10**6} 400000 3c {data.replace(' ', '')}\n"


def lit_up(ram=b"\x01" + bytes(1023)):
    return (i2c(1, "00 a1 c8 20 00 21 00 7f 22 00 07")
            + i2c(2, "40" + ram.hex()) + i2c(3, "00 8d 14 af"))


SCROLL = i2c(10, "00 26 00 00 07 07 00 7f 2f")


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(log, arguments, status=0):
    result = subprocess.run([COMMAND, *arguments.split()], input=log,
                            text=True, capture_output=True, timeout=60)
    assert result.returncode == status, f"expected {status}, seen {result}"
    return result


def lit(path):
    rows = Path(path).read_text().splitlines()[2:]
    return [(x, y) for y, row in enumerate(rows)
            for x, pixel in enumerate(row) if pixel == "1"]


def test_png_decodes_to_the_picture_at_any_scale():
    ram = bytes((i * i // 7) % 256 if i % 400 < 99 else 0 for i in range(1024))
    for scale in (1, 2, 3, 4, 12):
        run(lit_up(ram), f"--png a.png --scale {scale}")
        with Image.open("a.png") as image:
            image.verify()
        image = Image.open("a.png").convert("L")
        assert image.size == (132 * scale, 68 * scale)
        for y in range(64):
            row = [image.getpixel(((x + 2) * scale, (y + 2) * scale)) > 128
                   for x in range(128)]
            assert row == [bool(ram[y // 8 * 128 + x] >> y % 8 & 1)
                           for x in range(128)]


def test_pictures_are_taken_at_marks_and_stay_in_their_folder():
    log = (lit_up() + "3000000 mark one dot\n" + i2c(4, "4002")
           + "5000000 mark ../two")
    run(log, "--marks --pbm %s.pbm")
    assert sorted(os.listdir()) == ["-.-two.pbm", "one-dot.pbm"]
    assert lit("one-dot.pbm") == [(0, 0)]
    assert lit("-.-two.pbm") == [(0, 1)]


def test_pictures_are_taken_at_times_and_frames():
    run(lit_up() + SCROLL, "--at 2.5ms,5ms,0.05s,+20f,+1s --pbm %s")
    seen = [lit(name) for name in ("2.5ms", "5ms", "0.05s", "+20f", "+1s")]
    assert seen == [[], [(0, 0)], [(2, 0)], [(10, 0)], [(52, 0)]]


def test_options_describe_the_glass():
    for options, pixel in (("--seg A0", (127, 0)), ("--com c0", (0, 63)),
                           ("--pins 32", (0, 1)), ("--com-offset 5", (0, 5)),
                           ("--size 8x8 --rows 64", (0, 0)),
                           ("--size 8x56 --page-offset 1 --whole-glass",
                            (0, 0))):
        run(lit_up(), f"{options} --pbm a")
        assert lit("a") == [pixel]
    assert run(lit_up(), "--size 3x2 --rows 64 --text").stdout == (
        "end: on, brightness 127\n|▀  |\n")


def test_a_log_is_decoded_and_counted():
    Path("log").write_text(lit_up() + SCROLL)
    out = run("", "--decode --counts log").stdout
    assert "21 00 7F                column window 0 to 127\n" in out
    assert ".. RAM, 1024 bytes from page 0, column 0\n" in out
    assert "right, pages 0 to 7, columns 0 to 127, every 2 frames\n" in out
    assert "clocks 9485\nmessages 4\nlongest 1025\n" in out


def test_the_status_tells_of_broken_rules():
    assert run(i2c(1, "008100"), "", 1).stderr == (
        "V09 contrast-zero, line 1, 0.001000 s: "
        "81 00 (contrast): the least contrast is 01\n")
    run(i2c(1, "0081002f"), "--waive V09,scroll-without-setup")
    cut = "0 i2c 0 1 3c 00da failed\n" + i2c(1, "00e3")
    assert "(after a failed transfer)" in run(cut, "").stderr
    assert "V20" in run(lit_up() + SCROLL + i2c(20, "002e"), "", 1).stderr


def scanned(options):
    """The frames' starts in ms, and their lit pixels, around a start line."""
    log = lit_up(b"\x02" + bytes(1023)) + i2c(100, "0041")
    run(log, f"--pbm %s.pbm {options}")
    frames = sorted((int(path.stem) // 10**6, lit(path))
                    for path in Path().glob("*.pbm"))
    for path in Path().glob("*.pbm"):
        path.unlink()
    return frames[-2:]


def test_the_scan_gives_each_frame_that_differs():
    # A frame takes 9.58 ms, or 11.05 at the slowest and 8.72 at the fastest.
    assert scanned("--scan first") == [(9, [(0, 1)]), (105, [(0, 0)])]
    assert scanned("--scan second")[-1] == (114, [(0, 0)])
    assert scanned("--scan first --phase 50")[-1] == (100, [(0, 0)])
    assert scanned("--scan first --oscillator slowest")[-1][0] == 110
    assert scanned("--scan first --oscillator fastest")[-1][0] == 104
    assert scanned("--scan first --rotation 180")[-1][1] == [(127, 63)]
    for options in ("--scan first", "--phase 5 --text", "--scan third --text",
                    "--scan first --png one.png",
                    "--scan first --text --changes"):
        run("", options, 2)


def read(ms, count, address="3c"):
    return f"{ms * 10**6} i2c-read {ms * 10**6} 400000 {address} {count}\n"


def answers(chip, *steps):
    """A number is a read of so many bytes, and text is a write."""
    log = "".join((read if isinstance(step, int) else i2c)(ms, step)
                  for ms, step in enumerate(steps))
    return run(log, f"--chip {chip} --answers --forgive").stdout.split()


def test_the_status_byte_follows_the_display():
    for chip, pump, expected in (("sh1106", "", ["40", "0000"]),
                                 ("sh1107", "", ["47", "0707"]),
                                 ("ssd1306", "8d14", ["40", "0000"])):
        assert answers(chip, 1, f"00 {pump} af", 2) == expected


def test_a_poll_breaks_no_rule_on_any_kind_of_module():
    poll = i2c(1, "00") + read(2, 1)
    for kind, answer in (("answered", "40"), ("refused", ""), ("00", "00"),
                         ("ff", "ff")):
        assert run(poll, f"--reads {kind} --answers").stdout == answer + "\n"
    assert "polls 1\npoll_clocks 40\n" in run(poll, "--counts").stdout
    assert "answered|refused|00|FF" in run(poll, "--reads 40", 2).stderr


def test_only_an_sh110x_gives_its_ram_after_a_dummy_byte():
    fill = ["00 b1 03 10", "40 11 22 33", "00 03"]
    for chip in "sh1106", "sh1107":
        assert answers(chip, *fill, "c0", 3, 1, "80 04 c0", 2) == [
            "001122", "33", "0022"]
        # Between E0h and EEh only a write moves the pointer.
        assert answers(chip, *fill, "80 e0 40", 3, "40 44", 2, "80 ee 40",
                       2) == ["001111", "0022", "0044"]
    assert answers("ssd1315", *fill, "c0", 3) == ["404040"]
    assert run(read(1, 2, "3d") + read(2, 1),
               "--chip sh1106 --answers").stdout == "\n40\n"


def test_only_a_program_is_forgiven_and_only_a_few_rules():
    unknown = i2c(1, "00ff") + i2c(1, "00ff")
    [warning] = run(unknown, "--forgive").stderr.splitlines()
    assert warning.startswith("V01") and warning.endswith("(forgiven)")
    run(unknown, "", 1)
    run(i2c(1, "008100"), "--forgive", 1)
    run(unknown + "1000000 mark sender: driver\n" + unknown, "--forgive", 1)
    run("0 mark sender: driver\n0 mark sender: program\n" + unknown,
        "--forgive")


def test_the_widest_glass_can_be_turned():
    assert run("", "--chip sh1106 --rotation 90 --pbm -").stdout.startswith(
        "P1\n64 132\n")


def test_mistakes_are_named():
    for options, message in (
            ("--chip ssd1322", "takes ssd1315|ssd1317|spd0301|"),
            ("--size 128x96", "more rows than the chip"),
            ("--size 64", "WIDTHxHEIGHT"), ("--scale 0", "from 1 to 12"),
            ("--at 3 --text", "such as 1.5s"), ("--waive V99", "no rule"),
            ("--marks --png a.png", "put %s"), ("--marks", "need --png"),
            ("--png no/a.png", "cannot write no/a.png"),
            ("--pbm /dev/full", "No space"), ("none", "cannot open none"),
            ("--address 3d", "check --bus and --address")):
        assert message in run(lit_up(), options, 2).stderr
    assert "input: line 4: the time" in run(lit_up() + "9 pin", "", 2).stderr
    assert "--wired lacks" in run("0 pin res 0\n" + lit_up(), "").stderr
    assert "no transfer" in run("", "").stderr


def await_screen(terminal, pattern):
    seen = b""
    deadline = time.monotonic() + 60
    while not re.search(pattern.encode(), seen):
        assert time.monotonic() < deadline, f"no {pattern!r} in {seen[-999:]}"
        if select.select([terminal], [], [], 1)[0]:
            seen += os.read(terminal, 65536)


def test_live_view_follows_animates_and_fits():
    terminal, slave = pty.openpty()

    def resize(columns, rows):
        fcntl.ioctl(slave, termios.TIOCSWINSZ,
                    struct.pack("4H", rows, columns, 0, 0))

    resize(130, 40)
    with open("log", "w", buffering=1) as log:
        view = subprocess.Popen([COMMAND, "--live", "log"], stdout=slave)
        try:
            await_screen(terminal, r"\[33;1Hoff")
            log.write(lit_up())
            await_screen(terminal, "m▀ {127}\033")
            resize(80, 24)
            await_screen(terminal, "m⠁(⠀){63}\033")
            resize(40, 12)
            await_screen(terminal, "m⠁(⠀){31}\033")
            resize(130, 40)
            log.write(SCROLL)
            await_screen(terminal, "m {9,}▀")
            view.send_signal(signal.SIGINT)
            await_screen(terminal, r"\[\?25h")
            assert view.wait(60) == 0
        finally:
            view.kill()
    assert "on, brightness 127" in run(lit_up(), "--live").stdout
