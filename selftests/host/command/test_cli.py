# SPDX-License-Identifier: GPL-2.0-only
"""The command's arguments and streams, with plain files for a panel."""

import errno
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from PIL import Image

from common import TOP, render
from ssd131x import panel, show
from ssd131x.draw.text import Layout

SIZE = (64, 32)
COMMAND = [sys.executable, "-B", str(Path(__file__).with_name("no_panel.py")),
           "64", "32", "1", "--config", os.devnull]
ENV = {"PYTHONPATH": TOP / "python", "LC_ALL": "C", "PATH": os.defpath}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def shell(words, before=""):
    """Run the command, with arguments as a shell reads them."""
    return subprocess.run(
        ["sh", "-c", f'{before} "$@" {words}'.encode(), "sh", *COMMAND],
        capture_output=True, text=True, env=ENV, timeout=120)


@pytest.fixture
def start():
    started = []

    def call(*arguments):
        started.append(subprocess.Popen(
            [*COMMAND, *arguments], stdin=subprocess.PIPE, bufsize=0,
            stderr=subprocess.PIPE, env=ENV))
        return started[0]
    yield call
    with started[0]:
        started[0].kill()


def shows(page):
    pixels = Path("pixels")
    return pixels.exists() and pixels.read_bytes() == page.tobytes(
        "raw", "1;R")


def soon_shows(*pages):
    end = time.monotonic() + 30
    while not any(map(shows, pages)):
        assert time.monotonic() < end
        time.sleep(0.01)


@pytest.mark.parametrize("words, shown", [
    ("text -5°C", "-5°C"),
    ("text -.5V now", "-.5V now"),
    ("text <&-", ""),
    ("text \u0378 2>&-", "\u0378"),
    ("text \u0378 2>/dev/full", "\u0378"),
], ids=["below_zero", "fraction", "no_input", "no_errors", "errors_are_full"])
def test_draws(words, shown):
    done = shell(words)
    assert done.stdout + done.stderr == ""
    assert shows(render(shown, SIZE))


@pytest.mark.parametrize("words, status, said", [
    ("screenshot - >&-", 0, ""),
    ("screenshot - >/dev/full", 1, "No space left on device"),
    ("list >/dev/full", 1, "No space left on device"),
    (r"""text --font "$(printf '\377.ttf')" a""", 1, "must be UTF-8"),
    ("run pixels", 127, "put ./ or its interpreter"),
    ("text --follow a", 1, "give it no text"),
    ("text </dev/zero", 0, "first 256 KiB"),
    ("text --marquee short", 0, ""),
    ("--config absent text a", 0, "absent: No such file"),
], ids=["no_output", "picture_is_lost", "list_is_lost", "font", "bare_script",
        "follow_what", "endless", "nothing_to_glide", "no_config"])
def test_says_one_line_at_most(words, status, said):
    done = shell(words)
    assert done.returncode == status and said in done.stderr
    assert len(done.stderr.splitlines()) == bool(said)


def test_tells_a_driver_without_sysfs_from_a_panel_that_is_gone():
    shell("list")
    Path("1-003c/console").unlink()
    assert "the panel is gone" in shell("text a").stderr
    Path("1-003c/driver").mkdir()
    assert "CONFIG_DRM_SSD131X_SYSFS" in shell("text a").stderr


def test_passes_over_a_framebuffer_that_is_going(tmp_path):
    shell("list")
    (tmp_path / "graphics/fb0").symlink_to(tmp_path / "1-003c")
    assert shell("list").stdout == "1-003c  /dev/fb1  64x32\n"


@pytest.mark.parametrize("words, unneeded", [
    ("list", ["PIL"]), ("set", ["PIL"]), ("--version", ["PIL"]),
    ("clear", ["PIL.ImageFont", "ssd131x.config"]),
    ("text a", ["subprocess", "psutil", "ssd131x.draw.pictures"]),
    ("image 1-003c/picture", ["PIL.ImageFont", "psutil"]),
], ids=["list", "set", "version", "clear", "text", "image"])
def test_imports_only_what_it_needs(words, unneeded):
    done = shell(words, "PYTHONPROFILEIMPORTTIME=1")
    assert done.returncode == 0 and "ssd131x.panel" in done.stderr.split()
    assert not set(unneeded) & set(done.stderr.split())


def test_draws_with_the_band_despite_a_mistake():
    Path("ssd131x.conf").write_text("[panel]\nband = 12\nbnad = 1\n")
    Path("other").write_text("[panel 1-003c]\nband = 20\n")
    assert shell("--config ssd131x.conf text Hg").stderr == (
        "ssd131x: ssd131x.conf, line 3: [panel] has no setting 'bnad'\n")
    assert shows(render("Hg", SIZE, band=12))
    assert shell("text Hg --config other").stderr == ""
    assert shows(render("Hg", SIZE, band=20))


def test_shows_the_end_of_a_long_progress_bar():
    assert shell("text", r"seq 9999 | tr '\n' '\r' |").stderr == ""
    assert shows(render("9999", SIZE))


def test_a_pipe_that_stays_open_gets_a_hint(start):
    command = start("text")
    command.stdin.write(b"late")
    assert b"--follow" in command.stderr.readline()
    assert command.communicate()[1] == b"" and shows(render("late", SIZE))


def test_follows_a_pipe(start):
    command, log = start("text", "--follow"), Layout(SIZE).log
    for data, shown in ((b"one\n", "one"), (b"10%\xc2", "one\n10%"),
                        (b"\xb0\x1b[3", "one\n10%°"),
                        (b"1m\r20\n\xff\n", "one\n20%°\n\ufffd")):
        command.stdin.write(data)
        soon_shows(log(shown))
    assert (command.communicate()[1], command.returncode) == (b"", 0)


@pytest.mark.parametrize("flood", ["yes", "cat /dev/zero"], ids=["y", "nul"])
def test_follows_a_flood_that_is_larger_than_its_memory(flood):
    done = shell("text --follow", f"ulimit -v 150000; "
                 f"({flood} | head -c 200M; echo; seq 9) |")
    assert done.stderr == "" and shows(Layout(SIZE).log("6\n7\n8\n9"))


def test_a_marquee_glides_until_it_is_interrupted(start):
    words = "Bohemian Rhapsody"
    command = start("text", "--marquee", words)
    soon_shows(*Layout(SIZE).glide(words, range(10, 40)))
    command.send_signal(signal.SIGINT)
    assert (command.communicate()[1], command.returncode) == (b"", 130)


@pytest.mark.parametrize("drawing, stride", [(0.01, 1), (0.09, 3)])
def test_a_marquee_keeps_its_rate_on_a_slow_bus(drawing, stride, monkeypatch):
    waits = []
    monkeypatch.setattr(time, "monotonic", lambda: sum(waits))
    monkeypatch.setattr(time, "sleep", waits.append)
    steps = []
    for step in show._steps():
        if step > 60:
            break
        if step > 0:
            steps.append(step)
        waits.append(drawing)
    assert steps == list(range(stride, 61, stride))


@pytest.mark.parametrize("refusal", [0, errno.EFBIG, errno.ENOSPC])
def test_draws_again_when_the_depth_changes(refusal, monkeypatch):
    modes, writes = [(*SIZE, 32, 32)], []

    def write(fd, data, offset):
        writes.append((offset, len(data)))
        modes.append((*SIZE, 32, 1))
        if refusal and not writes[1:]:
            raise OSError(refusal, "")

    target = panel.Panel.__new__(panel.Panel)
    target.path, target._mode = "fb", lambda: modes[-1]
    monkeypatch.setattr(os, "pwrite", write)
    with open(os.devnull) as target._fb:
        target.draw(Image.new("1", SIZE), wait=False)
    assert writes == [(8192, 8192), (256, 256)]


@pytest.mark.parametrize("name, mode, options, said", [
    ("a.png", "RGBA", dict(compress_level=1), ""),
    ("a.jpg", "RGB", dict(progressive=True, subsampling=0),
     "ssd131x: a.jpg: not enough memory to decode it\n"),
], ids=["fits", "does_not"])
def test_memory_for_one_decoded_copy(name, mode, options, said):
    Image.new(mode, (6000, 4000), "white").save(name, **options)
    assert shell(f"image {name}", "ulimit -d 125000;").stderr == said


def test_an_animation_needs_a_bit_a_pixel():
    # At a byte a pixel these frames would need 33 MB.
    two = [Image.new("L", (8, 8), level) for level in (0, 255)]
    two[0].save("a.gif", save_all=True, append_images=two[::-1] * 1000)
    done = subprocess.run(
        ["sh", "-c", 'ulimit -d 35000; "$0" -Bc "$1"', sys.executable,
         "from ssd131x.draw.pictures import load;"
         "print(len(load(open('a.gif', 'rb'), '', (128, 128)).frames))"],
        env=ENV, capture_output=True)
    assert done.stdout + done.stderr == b"2001\n"
