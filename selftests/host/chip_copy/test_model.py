# SPDX-License-Identifier: GPL-2.0-only
"""The copy and the model share nothing, and must show the same glass."""

import os
import random
import re
import subprocess

import pytest
from known_modules import MODULES, Module
from luma.oled.device import sh1106, ssd1306
from luma_wires import Wires, connect
from PIL import Image

from ssd131x.run.chip import Chip
from ssd131x.run.chips import KINDS
from ssd131x.run.glass import Glass

ROUNDS = int(os.environ.get("ROUNDS", 4))
SCROLLING = ["ssd1305", "ssd1306", "ssd1309", "ssd1315", "ssd1317", "spd0301"]


def commands(*bytes_):
    return bytes([0, *bytes_])


def fill(chip, dice):
    """Replace the model's noise, and light the chip."""
    kind = KINDS[chip]
    for page in range(kind.rows // 8):
        yield commands(0xB0 + page, 0, 0x10)
        yield b"\x40" + dice.randbytes(kind.columns)
    if chip == "ssd1305":
        yield commands(0xAB, 0, 20, 0)  # The dim mode has no reset value.
    yield commands(0x8D, 0x14, 0x10, 0xAF)


def any_module(chip, dice):
    kind = KINDS[chip]
    width, height = dice.randint(32, kind.columns), dice.randint(16, kind.rows)
    left = dice.randint(0, kind.columns - width)
    page = dice.randint(0, (kind.rows - height) // 8)
    flags = ["segment-no-remap", "com-invdir", "com-seq", "com-lrremap"]
    node = {
        "width": width, "height": height, "col-offset": left,
        "page-offset": page, "com-offset": dice.randrange(kind.rows),
        "multiplex-ratio": dice.randint(
            left + width if kind.turned else 8 * page + height, kind.rows),
        **{flag: 1 for flag in flags[:{"sh1106": 3, "sh1107": 2}.get(chip)]
           if dice.random() < 0.5}}
    return Module(chip, {f"solomon,{name}": node[name] for name in node})


def any_command(dice):
    """Mostly what programs send, to whichever chip, and sometimes any byte."""
    def byte(usual):
        return dice.randrange(usual if dice.random() < 0.9 else 256)

    def ordered(usual):
        return sorted([byte(usual), byte(usual)], reverse=dice.random() < 0.1)

    return dice.choice([
        [byte(16)], [0x10 + dice.randrange(16)], [0xB0 + dice.randrange(16)],
        [0x20, byte(4)], [0x21, *ordered(132)], [0x22, *ordered(8)],
        [0x40 + dice.randrange(64)], [0xA2, byte(96)], [0xDC, byte(128)],
        [0xA8, 63 - byte(64) & 255], [0xA8, 127], [0xD3, byte(64)],
        [0xDA, 2 + 16 * dice.randrange(4)], [0xD6, byte(2)], [0x81, byte(256)],
        [dice.choice([0xA0, 0xA1, 0xC0, 0xC8, 0xA6, 0xA7])],
        [dice.choice([0xA4, 0xA4, 0xA4, 0xA5, 0xAF, 0xAF, 0xAF, 0xAE])],
        [0xFD, dice.choice([0x12] * 9 + [0x16])], [0x8D, 0x14], [0xAD, 0x8B],
        [byte(256)], [byte(256), byte(256)]])


def any_message(dice):
    data = dice.randbytes(dice.choice([0, 1, 7, 16, 130, 600]))
    # The model leaves out read-modify-write, which E0h starts.
    sent = [byte for _ in range(dice.randrange(4))
            for byte in any_command(dice) if byte != 0xE0]
    singly = bytes(half for byte in sent for half in (0x80, byte))
    return dice.choice([
        commands(*sent), commands(*sent), commands(*sent), b"\x40" + data,
        singly, singly + b"\x40" + data, b"\xc0\x55" + singly,
        commands(*sent[:-1])])


def model(module, log, *options):
    done = subprocess.run(
        [os.environ["MODEL_COMMAND"], *module.options(), *options],
        input="".join(log), text=True, capture_output=True)
    assert done.returncode in (0, 1), done.stderr
    return done.stdout


def logged(message):
    return f"0 i2c 0 400000 3c {message.hex() or '-'}\n"


def pixels(module, glass, chip):
    """As the model writes them, which knows of no rotation."""
    picture = glass.picture(chip).rotate(
        -module.node.get("rotation", 0), expand=True)
    return picture.convert("L").tobytes().translate(b"0" + 255 * b"1").decode()


def read_pixels(path):
    return "".join(path.read_text().split()[3:])


def compare(module, start, messages, folder):
    """Look at the glass after each of the messages; count the pictures."""
    log = [*map(logged, start)]
    for number, message in enumerate(messages):
        log += [logged(message), f"0 mark {number}\n"]
    states = dict(re.findall(r"^(\d+): (o.*)", model(
        module, log, "--marks", "--text", "--pbm", f"{folder}/%s"), re.M))

    kind = KINDS[module.chip]
    chip, glass = Chip(kind, [].append), Glass(kind, module.node)
    for message in start:
        chip.write(message)
    seen = set()
    for number, message in enumerate(messages):
        chip.write(message)
        copy = pixels(module, glass, chip)
        same = copy == read_pixels(folder / str(number))
        assert same, f"{module} differs after message {number}:\n" + "\n".join(
            each[:24].hex(" ") for each in messages[:number + 1])
        if glass.is_lit(chip):
            assert re.search(rf"brightness {chip.contrast}\b",
                             states[str(number)]), states[str(number)]
        seen.add(copy)
    return len(seen)


@pytest.mark.parametrize("chip", KINDS)
def test_random_traffic_on_random_modules(chip, tmp_path):
    pictures = 0
    for seed in range(ROUNDS):
        dice = random.Random(f"{chip} {seed}")
        pictures += compare(
            any_module(chip, dice), [*fill(chip, dice)],
            [any_message(dice) for _ in range(120)], tmp_path)
    assert pictures > 10 * ROUNDS, "the glass was mostly dark"


@pytest.mark.parametrize("name", MODULES)
def test_luma_on_known_modules(name, tmp_path):
    """Also with the wrong class, which users try."""
    module, dice = MODULES[name], random.Random(name)
    pictures = 0
    for driver, size in (ssd1306, (128, 32)), (sh1106, (128, 64)):
        wires = Wires()
        device = driver(connect(wires, "i2c"), *size)
        device.display(Image.frombytes("1", size, dice.randbytes(1024)))
        device.contrast(9)
        device.cleanup()
        pictures += compare(
            module, [*fill(module.chip, dice)],
            [bytes.fromhex(line.split()[-1]) for line in wires.lines],
            tmp_path)
    assert pictures > 4


@pytest.mark.parametrize("chip", SCROLLING)
def test_scrolling_and_shifting(chip, tmp_path):
    kind, moved = KINDS[chip], 0
    for seed in range(5 * ROUNDS):
        dice = random.Random(f"{chip} {seed}")
        opcode = dice.choice([each for each in kind.opcodes if each in (
            0x26, 0x27, 0x29, 0x2A, 0x2C, 0x2D)])
        count, speed = kind.opcodes[opcode], dice.randrange(7)
        first, last = sorted(dice.choices(range(8), k=2))
        step, rows = dice.randrange(2), dice.randrange(16)
        if opcode not in (0x29, 0x2A):
            rows = 0
        setup = [step, first, speed, last, rows][:count]
        if count > 5:
            setup[count - 2:] = sorted(dice.sample(range(128), 2))
        top = dice.randrange(16)
        messages = [*fill(chip, dice), commands(
            dice.choice([0xA0, 0xA1]), 0xD5, dice.randrange(3), 0xD9, 0xF1,
            0xA3, top, dice.randint(20, 64 - top), 0x40 + dice.randrange(20),
            opcode, *setup, 0x2F)]

        module = Module(chip, {"solomon,width": 128, "solomon,height": 64,
                               "solomon,multiplex-ratio": kind.rows})
        copy, glass = Chip(kind, [].append), Glass(kind, module.node)
        for message in messages[:-1]:
            copy.write(message)
        still = pixels(module, glass, copy)
        copy.write(messages[-1])
        seconds = ((dice.randrange(200) + 0.5) * kind.scroll_frames[speed]
                   * copy.frame_seconds)
        copy.wait(seconds / 3)
        copy.wait(seconds * 2 / 3)

        model(module, map(logged, messages), f"--at=+{seconds * 1e3:.0f}ms",
              "--pbm", f"{tmp_path}/glass")
        seen = pixels(module, glass, copy)
        same = seen == read_pixels(tmp_path / "glass")
        assert same, messages[-1].hex(" ")
        moved += seen != still
    assert moved
