# SPDX-License-Identifier: GPL-2.0-only
"""Commands in the simulator. A boot is dear, so each case checks much."""

import os
import random
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

from PIL import Image, ImageSequence

from support import TOP, finish, noise, pixels, start, wait_until
from sim.panels import wire
from ssd131x.setup.overlay import parse

SCRIPT = """
import sys, PIL.Image, ssd131x
assert sys.prefix.endswith("venv"), sys.prefix
device = ssd131x.Device()
device.persist = True
device.display(PIL.Image.open(sys.argv[1]))
"""
LUMA_SCRIPT = """
import PIL.Image, luma.oled.device
device = luma.oled.device.ssd1306(height=32)
device.persist = True
device.display(PIL.Image.open("a.png"))
"""
PROGRAM = """
#include <stdio.h>
int main(void)
{
    FILE *from = fopen("c.raw", "r"), *to = fopen("/dev/ssd131x/spi0.0", "w");
    for (int c; (c = getc(from)) != EOF; )
        putc(c, to);
    return fclose(to);
}
"""


def guests_in(folder):
    """The processes of QEMU that share this folder."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if (process / "comm").read_text().startswith("qemu") and \
                    (process / "cwd").samefile(folder):
                found.append(process)
    return found


def test_python_and_c_at_once_and_a_wrong_picture(folder):
    venv = folder.parent / "venv"
    subprocess.run(["/usr/bin/python3", "-m", "venv", "--without-pip",
                    "--system-site-packages", venv], check=True)
    Path("draw.py").write_text(SCRIPT)
    noise("python", (64, 32)).convert("RGB").save("python.bmp")
    python = start(
        "--module", "64x32", "--expect", "python.bmp", "--out", "seen.png",
        "--", "python3", "draw.py", "python.png",
        env={**os.environ, "PATH": f"{venv}/bin:{os.environ['PATH']}"})

    subprocess.run(["gcc", "-xc", "-o", "draw", "-"], input=PROGRAM.encode(),
                   check=True)
    assert b"libc.so" in Path("draw").read_bytes()
    wrong = noise("c")
    was_lit = wrong.getpixel((5, 9))
    wrong.putpixel((5, 9), 0 if was_lit else 255)
    wrong.save("wrong.png")
    c = start("--module", "sh1107-64x128", "--bus", "spi", "--expect",
              "wrong.png", "--out", "c-seen.png", "--", "./draw")

    status, _, errors = finish(python)
    assert status == 0, errors
    assert pixels("seen.png") == pixels("python.png")
    assert not Path("python.diff.png").exists()

    status, _, errors = finish(c)
    assert status == 1 and "wrong.png in 1 of its pixels" in errors, errors
    assert pixels("c-seen.png") == pixels("c.png")
    marked = Image.open("wrong.diff.png").getpixel((4 * 5, 4 * 9))
    assert marked == ((64, 255, 64) if was_lit else (255, 64, 64))


def test_streams_arguments_files_and_timing(folder):
    data = random.Random(1).randbytes(300_000)
    words = ["two words", "", "it's \"$HOME\"; `x`\n\\", "--out", "é*"]
    outside = folder.parent / "outside"
    outside.write_text("as it was")
    noise("a")
    noise("b")
    status, output, errors = finish(start(
        "--out", "film.gif", "--", "sh", "-ec", """
        cat >/dev/stdout
        printf '%s\\0' "$@" "$BUILD" >words
        echo changed >../outside
        ln -s ../outside link && echo changed >link
        test -c /dev/i2c-1 -a -c /dev/ssd131x/1-003c
        sudo ssd131x-doctor >doctor
        cat a.raw >/dev/fb0; sleep 1.5; cat b.raw >/dev/fb0
        sleep 1000 &
        printf 'the end' >&2
        exit 7""", "sh", *words, env={**os.environ, "BUILD": "mine"}), data)

    assert (status, errors.splitlines()[-1]) == (7, "the end"), errors
    assert output == data
    assert Path("words").read_text().split("\0") == [*words, "mine", ""]
    assert Path("words").stat().st_uid == os.getuid()
    assert outside.read_text() == "as it was"
    assert not Path("mine").exists()

    def shows(frame, name):
        glass = frame.convert("L").crop((7, 7, 519, 263))
        glass = glass.resize((128, 64), Image.NEAREST)
        lit = glass.point(lambda value: 255 * (value > 100), "1")
        return lit.tobytes() == pixels(name)[1]

    film = Image.open("film.gif")
    lengths = [frame.info["duration"] for frame in ImageSequence.Iterator(film)
               if shows(frame, "a.png")]
    assert len(lengths) == 1 and lengths[0] >= 1400, lengths
    film.seek(film.n_frames - 1)
    assert shows(film, "b.png")


def test_a_luma_script_with_no_variables_and_no_input():
    noise("a", (128, 32))
    Path("old.py").write_text(LUMA_SCRIPT)
    status, _, errors = finish(start(
        "--module", "128x32", "--expect", "a.png", "--",
        "ssd131x", "run", "python3", "old.py",
        env={"SSD131X_BUILD": os.environ["SSD131X_BUILD"]},
        stdin=subprocess.DEVNULL, preexec_fn=lambda: os.close(0)), None)
    assert status == 0, errors


def test_ctrl_c_ends_a_deaf_command_and_keeps_the_picture(folder):
    noise("a")
    sim = start("--out", "seen.png", "--", "sh", "-c", """
        trap 'echo heard' INT
        cat a.raw >/dev/fb0; touch drawn
        while :; do sleep 0.1; done""", start_new_session=True)
    wait_until(lambda: Path("drawn").exists() or sim.poll() is not None,
               lambda: "the drawing")
    assert guests_in(folder)
    os.killpg(sim.pid, signal.SIGINT)
    status, output, errors = finish(sim)
    assert (status, output) == (130, b"heard\n"), errors
    assert pixels("seen.png") == pixels("a.png")
    assert not guests_in(folder)


def test_no_guest_outlives_a_killed_simulator(folder):
    sim = start("--", "sleep", "1000", env={**os.environ, "TMPDIR": folder})
    wait_until(lambda: guests_in(folder), lambda: "the guest")
    sim.kill()
    finish(sim)
    wait_until(lambda: not guests_in(folder), lambda: "the guest to end")


def test_a_broken_rule_that_no_chip_forgives_fails():
    status, _, errors = finish(start("--", "sh", "-ec", """
        echo 1-003c >/sys/bus/i2c/drivers/ssd131x-i2c/unbind
        perl -e 'open BUS, "+<", "/dev/i2c-1"; ioctl BUS, 0x703, 0x3c;
                 syswrite BUS, "\\0\\x20\\x03" or die $!'"""))
    assert status == 1 and "V03 addressing-mode" in errors, errors


def test_a_kernel_warning_fails_and_a_closed_pipe_ends_the_command():
    sim = start("--", "sh", "-c", "echo WARNING: planted >/dev/kmsg; yes; :")
    assert sim.stdout.readline() == b"y\n"
    sim.stdout.close()
    status, _, errors = finish(sim)
    assert status == 1 and "WARNING: planted" in errors, errors


LINES = [
    "128x32,rotate=90", "128x64,width=102,col_offset=13,rotate=180",
    "128x64,normal,inverted=off,remapped,speed=100000",
    "128x32,sequential=off,offset=1,multiplex=48,com_offset=3",
    "sh1107-64x128,rotate=0,pump_uv=0", "72x40,chip=ssd1306",
    "128x64,pump_uv=0,iref_ua=19,brightness=3", "chip=sh1106,rotate=270",
    "dtoverlay=ssd131x,module=64x48,address=0x3d,reset_pin=4,boot_on",
    "ssd131x-spi,chip=ssd1305,lookup_table=3f3f3f3f,low_power,no_reset",
    "ssd1317-96x96,three_wire,internal_iref,speed=1000000"]


def test_every_module_shows_its_picture_on_every_bus():
    """Board 0 is free when the simulator's own panel is on I2C."""
    script = ["udevadm control --exit; stub=/sys/kernel/debug/ssd131x-stub"]
    command = subprocess.check_output(
        [TOP / "selftests/rig/model/build.sh"], text=True).strip()
    lines = {f"{dtsi.stem}-{bus}": parse(dtsi.stem, bus)
             for dtsi in sorted(TOP.glob("dts/modules/*.dtsi"))
             for bus in ("i2c", "spi", "spi3")}
    lines.update((line, parse(line, None)) for line in LINES)
    models, refused = {}, []
    for name, line in lines.items():
        [panel] = wire([line], command)
        model = [*panel.model, "--pbm", "-"]
        done = subprocess.run([*model, os.devnull], capture_output=True)
        if done.returncode:
            refused.append(name)
            continue
        models[name] = model
        noise(name, tuple(map(int, done.stdout.split()[1:3])))
        files = {"reset": 1, **panel.controls, "declare": panel.declaration}
        script += [f"echo '{value}' >$stub/0/{file}"
                   for file, value in files.items()]
        script.append(f"echo 1 >$stub/settle; cat {name}.raw >/dev/fb1"
                      f"; cat $stub/0/log >{name}.log")
    assert refused == ["adafruit-bonnet-128x32-spi3",
                       "waveshare-2in23-hat-spi3"]

    status, _, errors = finish(start("--", "sh", "-ec", "\n".join(script)))
    assert status == 0, errors
    for name, model in models.items():
        glass = subprocess.check_output([*model, f"{name}.log"]).split()[3:]
        drawn = Image.open(f"{name}.png").getdata()
        assert list(b"".join(glass)) == [b"01"[bool(p)] for p in drawn], name
