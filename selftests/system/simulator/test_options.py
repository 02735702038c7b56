# SPDX-License-Identifier: GPL-2.0-only
"""What is decided with no guest."""

import os
import subprocess
from pathlib import Path

import pytest
from PIL import Image

from support import TOP, finish, noise, pixels, start

REFUSALS = {
    "module": (["--module", "128x65"], "'128x65'", "sh1106-128x64"),
    "no_module": (["--module", ""], "no module is named ''"),
    "bus": (["--bus", "usb"], "'usb'", "i2c spi spi3"),
    "pair": (["--module", "waveshare-2in23-hat", "--bus", "spi3"],
             "cannot be on spi3"),
    "parameter": (["--module", "128x64,rotation=90"], "'rotation'", "rotate"),
    "number": (["--module", "128x64,width=1 x"], "width takes a number"),
    "flag": (["--module", "128x64,normal=maybe"], "normal takes on or off"),
    "bytes": (["--module", "128x64,lookup_table=3"], "bytes in hex"),
    "chip": (["--module", "chip=ssd1322"], "'ssd1322'", "sh1106"),
    "address": (["--module", "128x64,address=0x78"], "0x3c or 0x3d"),
    "speed": (["--module", "128x64,speed=0"], "speed takes 1000"),
    "other_bus": (["--module", "128x64,address=0x3d", "--bus", "spi"],
                  "address is no parameter for a module on spi"),
    "same_place": (["--module", "128x64"] * 2, "both panels would be 1-003c"),
    "three": (["--module", "128x64"] * 3, "twice at most"),
    "rule": (["--waive", "V99"], 'no rule "V99"'),
    "turned": (["--module", "128x32,rotate=90", "--expect", "a.png"],
               "the panel is 32x128"),
    "format": (["--out", "a.jpg"], "FILE.png or FILE.gif"),
    "folder": (["--out", "none/a.png"], "no folder none"),
    "missing": (["--expect", "none.png"], "none.png: No such file"),
    "text": (["--expect", "a.raw"], "a.raw is not a picture"),
    "cut": (["--expect", "cut.png"], "cannot read cut.png"),
    "size": (["--module", "64x32", "--expect", "a.png"],
             "is 128x64, and the panel is 64x32"),
    "overwrite": (["--out", "./a.png", "--expect", "a.png"], "both"),
}


@pytest.mark.parametrize("name", REFUSALS)
def test_refuses(name):
    words, *phrases = REFUSALS[name]
    noise("a")
    Path("cut.png").write_bytes(Path("a.png").read_bytes()[:200])
    status, output, errors = finish(start(*words, "--", "echo", "ran"))
    assert (status, output) == (125, b""), errors
    assert all(phrase in errors for phrase in phrases), errors
    assert "Traceback" not in errors


def test_refuses_to_share_the_whole_host():
    status, _, errors = finish(start("--", "true", cwd="/"))
    assert status == 125 and "another folder" in errors, errors


def test_a_build_folder_with_a_space_is_refused_with_the_cure(folder):
    build = folder.parent / "my build"
    done = subprocess.run(["make", "-C", TOP, f"BUILD={build}"], text=True,
                          capture_output=True)
    assert done.returncode and "make BUILD=/" in done.stderr, done.stderr
    status, _, errors = finish(start(
        "--", "true", env={**os.environ, "SSD131X_BUILD": build}))
    assert status == 125 and "SSD131X_BUILD" in errors, errors


def tinted(picture, mode, dark, lit):
    result = Image.new(mode, picture.size, dark)
    result.paste(lit, mask=picture)
    return result


FORMS = {
    "a.pbm": lambda picture: picture,
    "a.gif": lambda picture: picture,
    "a.jpg": lambda picture: picture.convert("L"),
    "blue.bmp": lambda picture: tinted(picture, "RGB", "#202020", (0, 0, 255)),
    "clear.png": lambda picture: tinted(
        picture, "RGBA", (255, 255, 255, 0), (255, 255, 255, 255)),
    "deep.png": lambda picture: tinted(picture, "I", 9000, 60000),
}


@pytest.mark.parametrize("name", FORMS)
def test_light_is_lit_in(name):
    FORMS[name](noise("a")).save(name)
    subprocess.run(
        ["/usr/bin/python3", "-Bc", "from sim.pictures import load;"
         f"load({name!r}, (128, 64)).save('read.png')"],
        env={"PYTHONPATH": f"{TOP}/tools:{TOP}/python"}, check=True)
    assert pixels("read.png") == pixels("a.png")
