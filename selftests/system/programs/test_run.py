# SPDX-License-Identifier: GPL-2.0-only
"""`ssd131x run`: a program gives the same glass with and without the driver.

Python starts slowly in this guest, so one run often serves several checks.
"""

import os
import platform
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from guest import CODE, run, wait_until
from panel import STUB, Panel
from pictures import card, dark
from pytest_tap import name_of

TOP = Path(os.environ["TOP"])
sys.path.append(str(TOP / "selftests/rig/lib"))
from known_modules import MODULES, Module  # noqa: E402

WAYS = TOP / "selftests/system/programs/i2c_ways.c"
HARDSHIPS = WAYS.with_name("i2c_hardships.c")
LIT = dark().point(lambda _: 255)
LIGHT = "i2ctransfer -y 1 w9@0x3c 0 0x8d 0x14 0xa1 0xc8 0xa5 0xaf 0x81 9"


class Described(Panel):
    """Any module, which is on the bus before the driver is."""

    def __init__(self, label, module, board=1):
        super().__init__(label, board)
        self.module = module

    def plug(self):
        self.judged = False

    def unplug(self):
        (self.board / "reset").write_text("1")

    def bind(self, bus="i2c"):
        self.restart()
        self.judged = True
        chip, node = self.module
        suffix = "" if chip in ("ssd1315", "ssd1317", "spd0301") else "-oled"
        os.environ["SSD131X_NODE"] = words = " ".join(
            f"{name}={value}" for name, value in node.items())
        (self.board / "declare").write_text(f"{bus} {chip}{suffix} {words}")
        (STUB / "settle").write_text("1")

    def _model(self, *options):
        return super()._model(*self.module.options(), *options)

    def look(self):
        """Its brightness and its pixels. To the eye, off is only dark."""
        if not self.glass().getbbox():
            return "dark"
        return self._model("--text").decode()

    def expect_look(self, wanted):
        try:
            wait_until(lambda: self.look() == wanted, "the picture")
        except AssertionError:
            pytest.fail(f"directly:\n{wanted}\nunder run:\n{self.look()}")


@pytest.fixture(scope="module", autouse=True)
def i2c_dev(virtual_bus, monitor):
    run("modprobe i2c-dev")
    run(f"gcc -O2 -D_FORTIFY_SOURCE=2 -pthread -o ways {WAYS}")


@pytest.fixture
def plug(request):
    def plugged(module=MODULES["128x64"], board=1):
        panel = Described(name_of(request.node), module, board).__enter__()
        request.addfinalizer(lambda: panel.__exit__(None, None, None))
        return panel
    return plugged


@pytest.fixture
def panel(plug):
    panel = plug()
    panel.bind()
    return panel


def step(program, line):
    print(line, file=program.stdin, flush=True)
    assert program.stdout.readline() == "ready\n", program.communicate()


def finish(program):
    assert (program.communicate()[0], program.returncode) == ("", 0)


def both_ways(panel, command, steps, launcher="ssd131x run"):
    direct, looks = panel.spawn(command), []
    for line in steps:
        step(direct, line)
        looks.append(panel.look())
    finish(direct)
    last = panel.glass()
    assert all(map(str.__ne__, looks, looks[1:])), "a step changed nothing"

    panel.bind()
    program = panel.spawn(f"{launcher} {command}")
    for line, look in zip(steps, looks):
        step(program, line)
        panel.expect_look(look)
    finish(program)
    panel.expect(last)


def start_up(module):
    """Nearly what suits the module, but mirrored and a little to one side."""
    chip, node = module
    lines = node["solomon,width" if chip == "sh1107" else "solomon,height"]
    pins = "02" if "solomon,com-seq" in node else "12"
    return (f"00 a8 {lines - 1:02x} d3 {node.get('solomon,com-offset', 1):02x}"
            f" da {pins} a0 c8 8d 14 81 40 af")


def attempt(command, status=0, **options):
    done = subprocess.run(command, shell=True, text=True, timeout=120,
                          capture_output=True, **options)
    assert done.returncode == status, done
    return done.stdout + done.stderr


@pytest.mark.parametrize("name, driver", [
    ("adafruit-bonnet-128x64", "ssd1306"), ("sh1106-128x64", "sh1106")])
def test_luma_both_ways(plug, name, driver):
    panel = plug(MODULES[name])
    both_ways(panel, f"python3 {CODE}/luma_steps.py 1 {driver}", [
        "device.display(card(1))", "device.contrast(5)", "device.hide()",
        "device.display(card(2)), device.show()"])
    # luma switched the panel off at its exit, which must not hide later work.
    assert panel.state().startswith("on")


def test_c_both_ways_in_every_mode(plug):
    noise = "40 " + card().tobytes()[100:300].hex(" ")
    module = MODULES["128x64"]
    both_ways(plug(module), "./ways /dev/i2c-1", [
        start_up(module), "00 c0", "00 53", "00 a7", "00 81 ff",
        "80 20 80 00 80 21 80 09 80 40 80 22 80 01 80 ff " + noise,
        "80 a1 80 20 80 01 " + noise, "80 b2 80 03 80 14 " + noise,
        "00 a5", "00 ae", "00 a4 af"])


@pytest.mark.parametrize("name, rotation", [
    ("64x32", 180), ("adafruit-pioled", 270), ("ssd1309-128x64", 0),
    ("spd0301-128x64", 0), ("ssd1317-96x96", 0), ("waveshare-2in23-hat", 0),
    ("waveshare-1in3-hat", 0), ("sh1107-64x128", 90)])
def test_c_both_ways(plug, name, rotation):
    chip, node = MODULES[name]
    module = Module(chip, {**node, "rotation": rotation})
    both_ways(plug(module), "./ways /dev/i2c-1", [start_up(module), "00 c0"])


@pytest.mark.skipif(platform.machine() != "x86_64",
                    reason="the guest cannot run programs for i686")
def test_32_bits_with_64_bit_time(plug):
    compiler, libc = "i686-linux-gnu-gcc", "/usr/i686-linux-gnu/lib"
    assert "__ioctl_time64" in run(
        f"{compiler} -D_TIME_BITS=64 -D_FILE_OFFSET_BITS=64 -pthread {WAYS}"
        f" -Wl,-rpath={libc},-I{libc}/ld-linux.so.2 -o ways32; nm -D ways32")
    module = MODULES["128x64"]
    both_ways(plug(module), "./ways32 /dev/i2c-1", [start_up(module)],
              f"env CC={compiler} ssd131x run")
    assert "is a 32-bit program; set CC" in attempt(
        "ssd131x run ./ways32 /dev/i2c-1 </dev/null", 1)


def test_other_addresses_reach_the_bus(panel):
    (panel.board / "i2c_other_address").write_text("0x48")
    assert " UU " in run("i2cdetect -y 1")
    printed = run(f"""ssd131x run sh -ec '
        i2cdetect -y 1; i2cdetect -y -r 1; i2cget -y 1 0x3c; {LIGHT}
        i2cset -y 1 0x48 0x12 0x34
        i2ctransfer -y 1 w1@0x48 0x56 r1 w1@0x3c 0 r1 w1@0x48 0x78
        ! i2cset -y 1 0x3d 0 0'""")
    assert (printed.count(" 3c "), printed.count(" 48 ")) == (2, 2), printed
    assert "\n0x44\n0xff\n0x04\n" in printed and "UU" not in printed
    log = [line.split() for line in (panel.board / "log").open()]
    assert [line[-1] for line in log if line[1] == "i2c" and line[4] == "48"
            and line[-1] != "-"] == ["1234", "56", "78"]
    assert panel.state() == "on, brightness 9"


def test_two_panels_at_once(plug):
    panels = [plug(board=1), plug(board=2)]
    for panel in panels:
        panel.bind()
    other = LIGHT.replace("-y 1", "-y 2").replace("0x81 9", "0x81 7")
    run(f"ssd131x run sh -ec '{LIGHT}; {other}'")
    assert [panel.state() for panel in panels] == [
        "on, brightness 9", "on, brightness 7"]


def test_a_fault_heals_and_a_rebind_is_survived(panel):
    program = panel.spawn(
        f"ssd131x run python3 {CODE}/luma_steps.py 1 ssd1306")
    step(program, "device.display(card(1))")
    panel.expect_soon(card(1))

    (panel.board / "connected").write_text("0")
    step(program, "device.display(card(2))")
    wait_until(lambda: int((panel.sysfs / "bus_errors").read_text()), "errors")
    panel.expect(card(1))
    (panel.board / "connected").write_text("1")
    panel.expect_soon(card(2))

    (panel.sysfs / "driver/unbind").write_text(panel.name)
    assert "the panel 1-003c is gone" in program.stdout.readline()
    step(program, "device.display(card(3))")
    (panel.sysfs / "subsystem/drivers/ssd131x-i2c/bind").write_text(panel.name)
    panel.expect_soon(card(3))
    finish(program)


def bar(width):
    picture = dark()
    picture.paste(255, (0, 0, width, 8))
    return picture


@pytest.mark.parametrize("hardship, picture", [
    ("calls", bar(9)), ("handler", LIT), ("descriptors", LIT)],
    ids=["calls", "handler", "descriptors"])
def test_a_program_in_hardship(panel, hardship, picture):
    symbols = run(f"gcc -O2 -D_FORTIFY_SOURCE=2 -o hard {HARDSHIPS}; nm hard")
    assert symbols.count("_chk@") >= 3
    assert attempt(f"ssd131x run ./hard {hardship}") == ""
    panel.expect(picture)


def test_the_copy_lasts_until_a_rebind_and_its_ram_through_a_set_up(panel):
    set_up = "ssd131x run i2cset -y 1 0x3c 0 0xa1 0xc8 0x8d 0x14 0xaf i"
    draw = "ssd131x run i2cset -y 1 0x3c 0x40 255 255 255 i"
    assert attempt(f"{set_up}; {draw}; {draw}") == ""
    panel.expect(bar(6))
    assert attempt(set_up) == ""
    panel.expect(bar(6))
    # The set-up has put the address back to the start.
    assert attempt(draw.replace("255 255 255", "255 255 255 0 0 0")) == ""
    panel.expect(bar(3))

    kept = Path("/tmp/ssd131x-copies-0/1-003c.json")
    assert kept.parent.stat().st_mode & 0o777 == 0o700
    good = kept.read_text()
    kept.write_text(good.replace('"ram": "', '"ram": "0'))
    assert "never lit" in attempt(draw)
    kept.write_text(good)
    panel.bind()
    assert "never lit" in attempt(draw)


def test_a_reset_behind_the_drivers_back_is_mended_at_once(panel):
    card().save("card.png")
    run("ssd131x image card.png")
    before = (panel.board / "log").read_text()
    run(f"ssd131x run {LIGHT}")
    time = int(before.splitlines()[-1].split()[0]) + 10_000_000
    pulse = f"{time} pin res 0\n{time + 1_000_000} pin res 1\n"
    after = (panel.board / "log").read_text()[len(before):]
    for log, state in (before + pulse, "off"), (before + pulse + after, "on"):
        assert f"end: {state}" in run(
            f"{CODE}/ssd131x-model --wired res --text || true", input=log)


def test_a_missing_pump_is_told_at_once(panel):
    program = panel.spawn("ssd131x run sh -c 'i2cset -y 1 0x3c 0 0xaf; cat'")
    assert "on without its charge pump" in program.stdout.readline()
    finish(program)


def test_scrolling_fading_and_what_is_ignored(panel):
    program = panel.spawn("ssd131x run ./ways /dev/i2c-1")
    step(program, start_up(panel.module) + " 27 00 00 00 07 00 7f")
    step(program, "00 23 31")
    wait_until(lambda: "2331" in (panel.board / "log").read_text(), "the fade")
    assert (panel.sysfs / "fade").read_text() == "off\n"
    step(program, "00 23 00 2f")
    seen = set()
    wait_until(lambda: seen.add(panel.glass().tobytes()) or len(seen) > 3,
               "the picture to move")
    printed = program.communicate("00 d9 11\n00 d9 12\n")[0]
    assert printed.count("command D9h (precharge) is ignored") == 1
    assert "scrolling and fading end with the program" in printed


def test_the_status_and_a_child_in_the_background(panel):
    folder = attempt(f"""ssd131x run sh -c 'printf %s $SSD131X_RUN
        (sleep 1; {LIGHT}) >/dev/null 2>&1 & exit 7'""", 7)
    assert panel.state() == "on, brightness 9"
    assert folder.startswith("/tmp/") and not Path(folder).exists()


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_lets_the_program_say_goodbye(panel, number):
    Path("goodbye").write_text(f"""
        trap '{LIGHT}; trap - {number:d}; kill -{number:d} $$' {number:d}
        echo ready; while sleep 0.1; do :; done""")
    program = panel.spawn("env --default-signal ssd131x run sh goodbye")
    step(program, "")
    program.send_signal(number)
    assert program.wait(60) == 128 + number
    assert panel.state() == "on, brightness 9"


def test_a_go_program_is_explained(panel):
    printed = attempt(f"ssd131x run {CODE}/line-go", 1)
    assert "is written in Go" in printed
    assert f"sudo ssd131x run --direct {CODE}/line-go" in printed


def test_a_static_program_is_explained(panel):
    run("echo 'int main(void) { return 0; }' | gcc -static -xc -o static -")
    printed = attempt("ssd131x run ./static", 1)
    assert "./static is linked statically" in printed
    assert "caught nothing for 0x3c on /dev/i2c-1" in printed
    assert printed.count("sudo ssd131x run --direct ./static") == 2
    assert panel.state() == "off"


def test_what_an_uncaught_program_did_is_mended_at_its_end(panel):
    panel.judged = False
    card().save("card.png")
    run("ssd131x image card.png")
    printed = attempt(f"""ssd131x run sh -c '
        env -u LD_PRELOAD {LIGHT.replace("-y", "-f -y")}'""")
    assert "caught nothing" in printed
    panel.expect(card())


def test_a_program_that_lights_nothing_is_explained(panel):
    assert "never lit 1-003c" in attempt(
        "ssd131x run i2cset -y 1 0x3c 0x40 0xff")
    panel.expect(dark())


def test_a_user_needs_only_the_groups(udev_and_user, panel):
    run("udevadm settle; chown root:dialout /dev/i2c-1; chmod 660 /dev/i2c-1")
    maker = dict(user="maker", group="users")
    printed = attempt("ssd131x run sudo true", 1, extra_groups=["video"],
                      **maker)
    assert "write 'sudo ssd131x run'" in printed
    assert "no permission to use /dev/i2c-1" in printed
    assert not attempt(f"ssd131x run {LIGHT}",
                       extra_groups=["video", "dialout"], **maker)
    assert panel.state() == "on, brightness 9"


def test_a_command_that_cannot_run_is_explained(panel):
    Path("script.py").write_text("print(1)\n")
    assert "command not found" in attempt("ssd131x run script.py", 127)
    assert "such as python3" in attempt("ssd131x run ./script.py", 126)
    Path("script.py").chmod(0o755)
    assert "needs a first line" in attempt("ssd131x run ./script.py", 126)
