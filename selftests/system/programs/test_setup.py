# SPDX-License-Identifier: GPL-2.0-only
"""`ssd131x setup`, with a user who sees only the model's glass."""

import fcntl
import os
import re
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
from PIL import Image, ImageChops

from guest import CODE, as_maker, run, wait_until
from panel import STUB, Panel
from pictures import card, same, xrgb
from pytest_tap import name_of
from user import User, is_card

TOP = Path(os.environ["TOP"])
GLASS = dict(re.findall(r"(?m)^(\w\S*)\t+(.*)",
                        (TOP / "selftests/rig/model/modules.txt").read_text()))
RULES = Path("/etc/udev/rules.d/71-ssd131x-setup.rules")
CONFIG_TXT = Path("/boot/firmware/config.txt")
PARAMETER = Path("/sys/module/ssd131x/parameters/describe")
WRITTEN = RULES, Path("/etc/ssd131x.conf"), Path("/var/lib/ssd131x/setup.json")
COMMON = "ssd1315 solomon,com-invdir"
SH1106 = "sh1106-oled solomon,width=128 solomon,col-offset=2"
SPI = "dc-gpios reset-gpios spi-max-frequency=4000000"

SWEEP = [(name, turn, start) for name in GLASS for turn in (0, 180)
         for start in ("bare", "wrong", "spi")]
SAMPLE = [("128x64", 180, "bare"), ("sh1106-128x64", 0, "wrong"),
          ("128x32", 0, "wrong"), ("72x40", 180, "bare"),
          ("ssd1309-128x64", 0, "spi"), ("sh1107-64x128", 180, "bare"),
          ("sh1107-128x128", 180, "spi"), ("ssd1317-96x96", 0, "bare"),
          ("adafruit-bonnet-128x32", 180, "wrong"),
          ("adafruit-bonnet-128x64", 180, "bare")]


class Module(Panel):
    """One that is only wired. The model answers the reads of its chip."""

    def __init__(self, label, glass, bus="i2c", address=0x3c, board=1):
        super().__init__(label, board)
        self.bus, self.address, self.judged = bus, address, False
        self.options = [*glass.split(), *(
            ["--address", f"{address:x}"] if bus == "i2c"
            else ["--bus", "spi4", "--wired", "res"])]

    def restart(self):
        self.number = int((self.board / f"{self.bus}_bus").read_text())
        self.name = (f"{self.number}-{self.address:04x}" if self.bus == "i2c"
                     else f"spi{self.number}.0")
        self.sysfs = Path(f"/sys/bus/{self.bus}/devices/{self.name}")
        self.adapter = Path(f"/sys/bus/i2c/devices/i2c-{self.number}")
        self.unplug()
        self.power_cycle()

    def power_cycle(self):
        (self.board / "reset").write_text("1")
        (self.board / "i2c_address").write_text(
            str(self.address if self.bus == "i2c" else 0))

    def plug(self):
        reader = subprocess.Popen(["cat", self.board / "log_pipe"],
                                  stdout=subprocess.PIPE)
        model = subprocess.Popen(
            [CODE / "ssd131x-model", *self.options, "--answers"],
            stdin=reader.stdout, stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL)
        with open(self.board / "answer", "wb") as answer:
            writer = subprocess.Popen(
                ["perl", "-nle", 'syswrite STDOUT, pack "H*", $_ || "ff"'],
                stdin=model.stdout, stdout=answer)
        for process in reader, model, writer:
            self.callback(process.wait)
            self.callback(process.kill)

    def unplug(self):
        if self.sysfs.exists() and not (self.sysfs / "software_node").exists():
            (self.adapter / "delete_device").write_text(hex(self.address))
        (self.board / "reset").write_text("1")
        PARAMETER.write_text("\n")

    def declare(self, words):
        self.declared = words
        wires = SPI if self.bus == "spi" else ""
        (self.board / "declare").write_text(f"{self.bus} {words} {wires}")
        settle()

    def _model(self, *options):
        return super()._model(*self.options, *options)

    def look(self, *when):
        return self.glass(*when), "no reference" in self.state()

    def log(self):
        return (self.board / "log").read_text()

    def described(self):
        return (self.sysfs / "described").read_text().strip()

    def draws_right(self):
        """The second picture lets the driver use the chip's own shift."""
        self.fb = f"/dev/{next(self.sysfs.glob('graphics/fb*')).name}"
        picture = card(1, self.glass().size)
        for picture in picture, ImageChops.offset(picture, -1, 0):
            self.draw(xrgb(picture))
            self.expect(picture)
        assert not self.look()[1], "the picture is very dim"

    def comes_back(self):
        """As at a boot, with a chip that has had no guess, and every rule."""
        declared = (self.sysfs / "software_node").exists()
        self.unplug()
        self.power_cycle()
        if declared:
            self.declare(self.declared)
            # The old description has had its turn, which a boot prevents.
            run(f"echo {self.name} >{self.sysfs}/driver/unbind")
        run("udevadm trigger --settle --action=add "
            f"{self.adapter if self.bus == 'i2c' else self.sysfs}")
        settle()
        self.judged = not declared
        self.draws_right()


def settle():
    (STUB / "settle").write_text("1")
    run("udevadm settle")


@pytest.fixture(scope="module", autouse=True)
def machine(virtual_bus, monitor, udev_and_user):
    for board in "0", "1", "2":
        (STUB / board / "i2c_address").write_text("0")
    run("modprobe ssd131x-spi; rm /etc/ssd131x.conf")


@pytest.fixture
def wire(request):
    def wired(glass=GLASS["128x64"], **how):
        module = Module(name_of(request.node), glass, **how).__enter__()
        request.addfinalizer(
            lambda: (module.board / "i2c_address").write_text("0"))
        request.addfinalizer(lambda: module.__exit__(None, None, None))
        return module
    yield wired
    for path in WRITTEN:
        path.unlink(missing_ok=True)
    shutil.rmtree(CONFIG_TXT.parent, ignore_errors=True)
    run("udevadm control --reload")


@pytest.fixture
def pi(wire):
    CONFIG_TXT.parent.mkdir(parents=True)
    CONFIG_TXT.write_text("dtparam=audio=on\n")


def converse(answer, options="", status=0):
    """Return all that setup said. A signal for an answer is sent to it."""
    setup = subprocess.Popen(
        ["env", "--default-signal=INT", "ssd131x", "setup", *options.split()],
        stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0,
        stderr=subprocess.STDOUT)
    said = text = ""
    try:
        while piece := setup.stdout.read(4096).decode():
            if (text := text + piece).endswith("\n> "):
                reply = answer(text)
                said, text = f"{said}{text}{reply}\n", ""
                assert said.count("\n> ") < 25, said
                if isinstance(reply, signal.Signals):
                    setup.send_signal(reply)
                else:
                    setup.stdin.write(f"{reply}\n".encode())
        assert setup.wait() == status, said + text
    finally:
        setup.kill()
        print(said + text)
    assert "Traceback" not in text
    return said + text


def says(*answers):
    left = list(answers)
    return lambda text: left.pop(0)


def unmarked(file):
    return re.sub("# ssd131x setup wrote .*\n", "", file.read_text())


def is_untouched():
    return not any(map(Path.exists, WRITTEN)) and not PARAMETER.read_text(
        ).strip()


@pytest.mark.parametrize(
    "name, turn, start", SWEEP if os.environ.get("EVERY_MODULE") else SAMPLE)
def test_a_named_module_takes_five_questions(name, turn, start, wire):
    glass, _, own = GLASS[name].partition(" --rotation ")
    module = wire(f"{glass} --rotation {int(own or 0) + turn}",
                  bus="spi" if start == "spi" else "i2c")
    if start != "bare":
        module.declare(SH1106 if "ssd1315 --size 128x64" in glass else COMMON)
    user = User(module.look)
    converse(user.answer)
    with open(Path(os.environ["RESULTS"], "questions.txt"), "a") as tally:
        print(name, turn, start, user.questions, module.described(),
              file=tally)
    assert user.questions <= 5
    assert is_card(module.glass())
    assert not re.search("microvolt=(8|9)", module.described())
    assert "iref" not in module.described() or name == "72x40"
    for chip in "ssd1306", "ssd1315":
        assert (chip in glass) == module.described().startswith(chip)
    module.comes_back()


@pytest.mark.parametrize("glass", [
    "--chip ssd1315 --size 102x64 --col-offset 13",
    "--chip ssd1315 --size 88x48 --col-offset 33 --seg A1 --rotation 180",
    "--chip ssd1315 --size 128x64 --seg A0 --rotation 90",
    "--chip sh1106 --size 128x64 --col-offset 4",
    "--chip sh1107 --size 128x128 --seg A0 --com C0 --com-offset 32"],
    ids=["centred", "off_centre", "mirrored", "sh1106", "sh1107"])
def test_unlisted_glass_is_reached(glass, wire):
    module = wire(glass)
    user = User(module.look)
    converse(user.answer)
    assert is_card(module.glass())
    module.comes_back()


@pytest.mark.parametrize("glass", [
    "--chip ssd1315 --size 102x64 --col-offset 13",
    "--chip ssd1315 --size 88x48 --col-offset 33 --rotation 180",
    "--chip ssd1315 --size 90x30 --col-offset 7 --pins 02 --seg A0",
    "--chip sh1107 --size 80x128 --seg A0 --com C0 --com-offset 104"],
    ids=["centred", "off_centre", "sequential", "sh1107"])
def test_glass_of_unknown_size_is_measured(glass, wire):
    module = wire(glass)
    converse(User(module.look, knows_size=False).answer)
    assert is_card(module.glass())
    module.comes_back()


def test_glass_that_lights_is_not_said_to_lack_power(wire):
    wire()
    first = ["y", "8"]
    said = converse(lambda text: first.pop(0) if first else "0", status=1)
    assert "the glass lights up" in said and "power" not in said


def test_a_72x40_gets_its_reference_once_it_is_confirmed(wire):
    module = wire(GLASS["72x40"])
    user = User(lambda *when: (module.look(*when)[0], False))

    def answer(text):
        if user.questions < 2:
            assert "ad30" not in module.log()
        return user.answer(text)
    converse(answer)
    assert "internal-iref-microamp=30" in module.described()
    module.comes_back()


@pytest.mark.parametrize("sequence, glass, chip", [
    ("AE D5 80 A8 27 8D 14 20 00 A1 C8 DA 02 D9 F1 DB 40 AF",
     "--chip ssd1306 --size 96x40 --pins 02", ""),
    ("AE 8D 14 20 00 A1 C8 DB 40 AF", GLASS["sh1106-128x64"], ""),
    ("AE A8 3F D3 20 20 00 A1 C8 DB 40 AF", "--chip ssd1305 --size 128x32 "
     "--rows 64 --com-offset 32 --col-offset 4", "ssd1305")],
    ids=["ssd1306", "sh1106", "ssd1305"])
def test_a_sequence_leads_to_the_picture(sequence, glass, chip, wire):
    module = wire(glass)
    converse(User(module.look, chip=chip).answer,
             f"--sequence {sequence.replace(' ', ',')}")
    assert module.described().startswith(glass.split()[1])
    assert is_card(module.glass())
    module.comes_back()


def test_a_sequence_on_standard_input_needs_no_question(wire):
    module = wire("--chip ssd1315 --size 102x64 --col-offset 13 --seg A0 "
                  "--com C0 --no-iref-resistor")
    said = as_maker(
        r"printf '\357\273\277{0x8D, 0x95, 0xAD, 0x30, // on\r\n"
        "0xDB, 0x40, 0x21, 0x0D, 0x72}' | "
        "sudo ssd131x setup --yes --bus 1 --sequence -")
    assert "SSD1315" in said and "col_offset=13" in said
    module.comes_back()
    assert "db40" in module.log() and "8d95" in module.log()
    assert "byte 2 of the sequence" in converse(None, "--sequence ae,f7", 1)


def test_an_answer_can_be_taken_back_and_nonsense_is_asked_again(wire):
    module = wire(address=0x3d)
    user = User(module.look, two_colours=True)
    slips = ["Y ", "many", "2", "b", "9", "0", "3", "b"]
    said = converse(lambda text: slips.pop(0) if slips else user.answer(text))
    assert "not one of the answers" in said
    assert user.questions == 3 and "rotation" not in module.described()
    assert unmarked(WRITTEN[1]) == "[panel]\nband = 16\n"
    module.comes_back()


def test_a_pi_gets_its_line_and_undo_spares_the_owners(wire, pi):
    CONFIG_TXT.write_text("dtoverlay=ssd131x,speed=400000,i2c-path=i2c9\n"
                          "dtoverlay=ssd131x,speed=400000,rotate=90\n[pi4]\n")
    before = CONFIG_TXT.read_text()
    module = wire(GLASS["sh1106-128x64"], address=0x3d)
    assert module.number == 1
    converse(User(module.look).answer)
    assert unmarked(CONFIG_TXT) == before.replace(
        "rotate=90", "address=0x3d,module=sh1106-128x64,pump_uv=7400000")
    assert not RULES.exists()
    module.draws_right()
    assert "sh1106:width=128" in run("ssd131x-doctor")

    CONFIG_TXT.write_text(CONFIG_TXT.read_text() + "arm_boost=1\n")
    as_maker("sudo ssd131x setup --undo --yes")
    assert CONFIG_TXT.read_text() == before + "arm_boost=1\n"
    assert os.listdir(CONFIG_TXT.parent) == ["config.txt"]
    assert is_untouched() and not module.sysfs.exists()


def test_a_boot_file_may_change_during_any_question(wire, pi):
    CONFIG_TXT.write_text(before := "kernel=mine.img\ndtoverlay=ssd131x\n")
    module, added = wire(), []
    user = User(module.look)

    def answer(text):
        if "changed meanwhile" not in text:
            added.insert(0, f"x{len(added)}=1\n")
            CONFIG_TXT.write_text("".join(added) + before)
        return user.answer(text)
    assert converse(answer).count("Write that?") == 2
    assert unmarked(CONFIG_TXT) == "".join(added) + before.replace(
        "ssd131x", "ssd131x,module=128x64")


def test_undo_waits_for_the_lock_of_attach(wire):
    module = wire()
    converse(None, "--yes --bus 1")
    with PARAMETER.open() as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        undo = module.spawn("ssd131x setup --undo --yes")
        wait_until(lambda: re.search(f"-> FLOCK .* {undo.pid} ",
                                     Path("/proc/locks").read_text()),
                   "undo to wait")
        PARAMETER.write_text(f"{PARAMETER.read_text().strip()},9-003c:sh1106")
    assert undo.wait() == 0
    assert PARAMETER.read_text().strip() == "9-003c:sh1106"


def test_no_data_byte_is_sent_without_leave(wire):
    module = wire()
    converse(says("n"))
    assert '"ssd1315:width=128' in converse(None, "--dry-run")
    assert "add --bus 1" in converse(None, "--yes", 1)
    converse(None, "--yes --bus 1 --dry-run --module 128x32")
    assert " i2c-read " in module.log() and " i2c " not in module.log()
    assert is_untouched() and not module.sysfs.exists()


def test_another_drivers_device_is_left_alone(wire):
    module = wire()
    (module.adapter / "new_device").write_text("ov5640 0x3c")
    said = converse(None, "--yes --bus 1", 1)
    assert "is left alone" in said and " 3c " not in module.log()
    (module.adapter / "delete_device").write_text("0x3c")
    assert "Something answers" in converse(says("n"))


@pytest.mark.parametrize("name, described", [
    ("128x64", "ssd1315:width=128:height=64"),
    ("sh1106-128x64", "sh1106:.*microvolt=7400000"),
    ("sh1107-128x128", "sh1107:.*microvolt=0")])
def test_yes_takes_the_likeliest(name, described, wire):
    module = wire(GLASS[name])
    said = converse(None, "--yes --bus 1")
    assert re.match(described, module.described())
    assert ("If it is dark" in " ".join(said.split())) == ("1107" in name)


def test_yes_takes_a_module_that_run_then_goes_by(wire):
    module = wire("--chip ssd1315 --size 96x32 --col-offset 16 --pins 02")
    as_maker("sudo ssd131x setup --yes --bus 1 "
             "--module 128x32,width=96,col_offset=16")
    module.comes_back()
    run("ssd131x run i2ctransfer -y 1 w5@0x3c 0 0x8d 0x14 0xa5 0xaf")
    module.expect(Image.new("1", (96, 32), 255))
    said = converse(None, "--yes --module 128x64,col_offset=5", 1)
    assert "solomon,col-offset is 5" in said
    module.expect(Image.new("1", (96, 32), 255))


@pytest.mark.parametrize("end", [signal.SIGINT, signal.SIGHUP, "n"], ids=str)
def test_an_early_end_leaves_a_panel_as_it_was(end, wire):
    module = wire()
    module.declare(COMMON)
    run("ssd131x text Before; ssd131x set brightness=9 invert=1")
    before = module.glass()
    converse(says("9", "0", "3", "1", "1", end),
             status=0 if end == "n" else 130)
    wait_until(lambda: same(module.glass(), before), "the old picture")
    assert module.state() == "on, brightness 9"
    assert is_untouched() and not module.described()


def test_with_no_picture_the_bus_is_left_bare(wire):
    module = wire()
    said = converse(lambda text: "y" if "y or n" in text else "0", status=1)
    assert "no guess gave a picture" in said
    assert is_untouched() and not module.sysfs.exists()
    assert module.state() == "off"


def test_no_guess_starts_a_pump_that_is_switched_off(wire, pi):
    CONFIG_TXT.write_text("dtoverlay=ssd131x,module=128x32,pump_uv=0\n")
    module = wire(GLASS["128x64"] + " --external-vcc")
    converse(User(module.look).answer)
    assert b"V15" not in subprocess.run(
        [CODE / "ssd131x-model", *module.options, module.board / "log"],
        capture_output=True).stderr
    assert unmarked(CONFIG_TXT) == \
        "dtoverlay=ssd131x,module=128x64,pump_uv=0\n"


def test_an_sh1107_is_first_tried_with_its_converter_off(wire):
    module = wire(GLASS["sh1107-64x128"])
    converse(User(module.look).answer)
    assert "ad80" in module.log() and "ad81" not in module.log()


def test_the_64x32_glass_is_not_offered_the_internal_reference(wire):
    said = converse(User(wire(GLASS["64x32"]).look).answer)
    assert "very dim.\n" not in said and "iref" not in said


@pytest.mark.parametrize("answers, line", [
    (["2", "17", "n", "ce1"], "-spi,dc_pin=17,spi0-1,no_reset,module=128x64"),
    (["4"], "-spi,module=waveshare-1in3-hat"),
    (["3"], ",module=adafruit-bonnet-128x32")], ids=["pins", "spi", "i2c"])
def test_a_module_that_does_not_answer_gets_a_line(answers, line, pi):
    assert "Reboot, and run" in converse(says(*answers, "y"))
    assert unmarked(CONFIG_TXT) == \
        f"dtparam=audio=on\ndtoverlay=ssd131x{line}\n"


def test_a_line_whose_module_is_silent_leads_to_the_hats(wire, pi):
    CONFIG_TXT.write_text("dtoverlay=ssd131x\n")
    module = wire()
    module.declare(COMMON)
    run(f"echo {module.name} >{module.sysfs}/driver/unbind")
    (module.board / "i2c_address").write_text("0")
    assert "Reboot, and run" in converse(says("3", "y"))
    assert unmarked(CONFIG_TXT) == \
        "dtoverlay=ssd131x,module=adafruit-bonnet-128x32\n"


def test_other_spi_pins_are_written_without_a_trial(wire, pi):
    module = wire(bus="spi")
    module.declare(COMMON)
    line = f"dtoverlay=ssd131x-spi,spi{module.number}-0"
    CONFIG_TXT.write_text(f"{line}\n")
    assert "Reboot, and run" in converse(says("y"), "--module dc_pin=23")
    assert unmarked(CONFIG_TXT) == f"{line},dc_pin=23\n"


def test_a_full_disk_loses_nothing(wire, pi):
    module = wire()
    run(f"mount -t tmpfs -o size=8k boot {CONFIG_TXT.parent}")
    try:
        CONFIG_TXT.write_text("dtparam=audio=on\n")
        said = converse(None, "--yes --bus 1", 1)
        assert "cannot write /boot/firmware/config.txt" in said
        assert "No space left" in said
        assert CONFIG_TXT.read_text() == "dtparam=audio=on\n"
        assert os.listdir(CONFIG_TXT.parent) == ["config.txt"]
    finally:
        run(f"umount {CONFIG_TXT.parent}")
    assert is_untouched() and not module.sysfs.exists()


def test_only_root_may_and_a_closed_input_is_no_answer(wire):
    wire()
    assert "needs root" in as_maker("! ssd131x setup")
    assert "no answer came" in run("! ssd131x setup </dev/null")
