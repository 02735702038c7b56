# SPDX-License-Identifier: GPL-2.0-only
"""The command's arguments and streams, with plain files for a panel."""

import subprocess
import sys

import pytest
from PIL import Image

from common import TOP
from ssd131x.draw import text

SIZE = (64, 32)
COMMAND = f"""
import pathlib, sys
from ssd131x import cli, panel
panel._FRAMEBUFFERS = pathlib.Path("graphics").resolve()
panel.open = lambda path, *rest, **more: open("pixels", *rest, **more)
panel.Panel._mode = lambda self: (*{SIZE}, 0, 1)
sys.exit(cli.main())
"""


@pytest.fixture
def shell(tmp_path, monkeypatch):
    """Run the command, with arguments as a shell reads them."""
    monkeypatch.chdir(tmp_path)
    fb = tmp_path / "graphics/fb1"
    fb.mkdir(parents=True)
    (tmp_path / "1-003c").mkdir()
    (fb / "device").symlink_to(tmp_path / "1-003c")
    (fb / "name").write_text("ssd131x\n")
    (fb / "modes").write_text("U:64x32p-0\n")
    (fb / "stride").write_text("8\n")
    Image.new("1", SIZE).save(fb / "device/picture", "PPM")
    (tmp_path / "pixels").write_bytes(b"\xff" * 256)
    return lambda words: subprocess.run(
        ["sh", "-c", f'"$0" -Bc "$1" {words}'.encode(), sys.executable,
         COMMAND], capture_output=True, text=True,
        env={"PYTHONPATH": TOP / "python", "LC_ALL": "C"})


@pytest.mark.parametrize("words, shown", [
    ("text -5°C", "-5°C"),
    ("text -.5V now", "-.5V now"),
    ("text <&-", ""),
    ("text 中 2>&-", "中"),
    ("text 中 2>/dev/full", "中"),
], ids=["below_zero", "fraction", "no_input", "no_errors", "errors_are_full"])
def test_draws(shell, tmp_path, words, shown):
    done = shell(words)
    assert done.stdout + done.stderr == ""
    wanted = text.render(shown, SIZE).tobytes("raw", "1;R")
    assert (tmp_path / "pixels").read_bytes() == wanted


@pytest.mark.parametrize("words, status, said", [
    ("screenshot - >&-", 0, ""),
    ("screenshot - >/dev/full", 1, "No space left on device"),
    ("list >/dev/full", 1, "No space left on device"),
    (r"""text --font "$(printf '\377.ttf')" a""", 1, "must be UTF-8"),
    ("run pixels", 127, "put ./ or its interpreter"),
], ids=["no_output", "picture_is_lost", "list_is_lost", "font", "bare_script"])
def test_says_one_line_at_most(shell, words, status, said):
    done = shell(words)
    assert done.returncode == status and said in done.stderr
    assert len(done.stderr.splitlines()) == bool(said)


def test_passes_over_a_framebuffer_that_is_going(shell, tmp_path):
    (tmp_path / "graphics/fb0").symlink_to(tmp_path / "1-003c")
    assert shell("list").stdout == "1-003c  /dev/fb1  64x32\n"
