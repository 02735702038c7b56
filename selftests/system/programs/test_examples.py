# SPDX-License-Identifier: GPL-2.0-only
"""The programs in Documentation/examples/, built as their comments say."""

import os
import re
import shutil
from pathlib import Path

import pytest
from PIL import ImageDraw

from guest import recipe, run, wait_until
from panel import Panel
from pictures import as_text, dark, same

EXAMPLES = Path(os.environ["TOP"], "Documentation/examples")
AS_MAKER = "setpriv --reuid maker --regid users --groups video"
# As in the simulator: Mesa's AVX2 code crashes under QEMU's emulation.
MESA = "env GALLIUM_OVERRIDE_CPU_CAPS=sse4.1"

pytestmark = pytest.mark.usefixtures("monitor", "udev_and_user")


@pytest.fixture
def first_panel():
    """It has card0, which SDL would take if left to itself."""
    with Panel("first_panel", board=2) as plugged:
        yield plugged


def build(name):
    """Return the commands that follow the compiler's in the first comment."""
    shutil.copy(EXAMPLES / name, name)
    compiler, *others = re.findall(r"(?m)^ \*\t(.*)", Path(name).read_text())
    run(compiler)
    return others


def expect_from(program, panel, picture):
    wait_until(lambda: program.poll() is not None
               or same(panel.glass(), picture), "the picture")
    assert program.poll() is None, program.stdout.read()


def test_kms(panel):
    [command] = build("kms.c")
    program = panel.spawn(f"{AS_MAKER} {command}")
    picture = dark()
    for x in range(128):
        picture.putpixel((x, x // 2), 255)
    expect_from(program, panel, picture)

    print(file=program.stdin, flush=True)
    for x in range(128):
        picture.putpixel((x, 63 - x // 2), 255)
    expect_from(program, panel, picture)

    output, _ = program.communicate("\n")
    assert program.returncode == 0, output


def test_lvgl(panel):
    if not os.environ["LVGL"]:
        pytest.skip("Debian does not package LVGL; set LVGL to a folder "
                    "that holds lvgl/, lv_conf.h and liblvgl.a")
    [command] = build("lvgl.c")
    panel.spawn(f"{AS_MAKER} {command}")
    wait_until(lambda: panel.glass().getbbox() and panel.is_quiet(),
               "the picture")
    glass = panel.glass()

    def lit(*box):
        pixels = list(glass.crop(box).getdata())
        return sum(map(bool, pixels)) / len(pixels)

    seen = as_text(glass)
    assert lit(0, 0, 128, 64) < 0.15, seen
    assert lit(0, 0, 128, 22) > 0, f"there is no label:\n{seen}"
    # The slider is filled to 60%, and the rest of its track is an outline.
    assert lit(20, 28, 60, 36) == 1, seen
    assert lit(90, 27, 110, 28) == lit(90, 36, 110, 37) == 1, seen
    assert lit(90, 28, 110, 36) == 0, seen


def expect_game(panel):
    assert Path("/dev/ssd131x/1-003c-card").resolve().name == "card1"
    Path("recipe.sh").write_text(recipe("sdl"))
    panel.callback(run, "while pkill -KILL -U maker; do sleep 0.2; done")
    program = panel.spawn(f"{MESA} {AS_MAKER} sh -e recipe.sh")
    picture = dark()
    ImageDraw.Draw(picture).rectangle((0, 0, 127, 63), outline=255)
    picture.paste(255, (14, 27, 74, 37))
    expect_from(program, panel, picture)


def test_sdl(first_panel, panel):
    build("sdl.c")
    expect_game(panel)


def test_pygame(first_panel, panel):
    shutil.copy(EXAMPLES / "game.py", "game")
    expect_game(panel)
