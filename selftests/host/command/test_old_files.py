# SPDX-License-Identifier: GPL-2.0-only
"""A file that an earlier release read without a mistake keeps its meaning."""

import importlib
import random
import re
import subprocess
from operator import attrgetter

import pytest

from common import TOP
from ssd131x import config

RELEASE = "4656c28"
SETTINGS = ["band = 16", "band: 8 # yellow", "  page_secs=9 ; long", "night =",
            "sleep_secs\t=\t600", "    sleep_secs 600", "NIGHT = 22:00 - 7:00",
            "pages = a, file  server", "pages =\n  b\n  a", "# band = 1", ""]
ROWS = ["{host} | {time:%H:%M}", "Room #3", "Track # {run:x}", "a ; b", "C#",
        "{ip} # {host}", "Queue  #{run:x}", "{{a}}  ||\tb", "[band] = 3",
        "when = now", "urgent: yes", "free: {disk}", "list: {run:night}",
        "{ BAR : disk : /mnt/My Disk } {disk:/a #b}", "{disk:/a\u00a0b}",
        "{time:%H  # %M}", "# hidden", "; hidden", "| {chart:run:X}", "",
        "Users  # | 3", "{disk:/used:x}"]
COMMANDS = [
    "echo 'a  b' # c", "echo a\\\n      b", "echo a\n  y = 1 2>&1\n  echo b",
    "if true; then\n      cat <<EOF\n        x\n      EOF\n  fi",
    'python3 -c "\n      import os\n        print(1)\n  "',
    'true &&\n  python3 -c "\n      a = 1\n      print(a)"',
    "echo Title:\n    echo next", "case a in a) echo b\n   ;;\n   esac",
    "echo a\n  ;; note\n  # note\n\n  echo b"]


@pytest.fixture(scope="module")
def old(tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    (folder / "released").mkdir()
    for name in "config.py", "rows.py", "errors.py":
        shown = subprocess.run(
            ["git", "-C", TOP, "show", f"{RELEASE}:python/ssd131x/{name}"],
            capture_output=True)
        if shown.returncode:
            pytest.skip(f"this clone lacks the release, commit {RELEASE}")
        (folder / "released" / name).write_bytes(shown.stdout)
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        return importlib.import_module("released.config")


def meaning(settings, rows_of):
    def part(each):
        if isinstance(each, str):
            return each
        name, argument = each.reading[:2]
        # A row shows any number of spaces as one.
        return each.form, name, (" ".join(argument.split()) if name == "time"
                                 else argument)
    return ({name: [[list(map(part, side)) for side in row]
                    for row in rows_of(page)]
             for name, page in settings.pages.items()}, settings.commands,
            [(settings.pages_of(panel), [
                settings.setting(panel, key) for key
                in ("band", "page_secs", "sleep_secs", "night")])
             for panel in ("1-003c", "1-003d")])


def any_file(choose):
    def some(lines, indent=""):
        return "".join(f"{indent}{choose(lines)}\n"
                       for _ in range(choose(range(5))))
    text = "".join(f"[{name}]\n{some(SETTINGS)}" for name in (
        "panel", choose(["panel 1-003d", "Panel 0x3c", "panel"])))
    for name in "a", "B", "file server":
        text += (f"[page {name}] # note\nrows = {choose(ROWS[:6])}\n"
                 + some(ROWS, choose([" ", "\t", "    "])))
    text += "[commands]\nx = true\nnight = date +%H\nx = echo 'a  b' # c\n"
    return text.replace("\n", choose(["\n", "\r\n", " \n"]))


def test_settings_and_rows(old, tmp_path):
    path, choose = tmp_path / "a.conf", random.Random(1).choice
    shipped = subprocess.check_output(
        ["git", "-C", TOP, "show", f"{RELEASE}:packaging/ssd131x.conf"])
    files = [re.sub(r"(?m)^#(?! \S)", "", shipped.decode())]
    good = 0
    for text in files + [any_file(choose) for _ in range(300)]:
        path.write_text(text)
        before, now = (each.Config(str(path), len) for each in (old, config))
        if not before.mistakes:
            good += 1
            assert not now.mistakes, text
            assert meaning(before, list) == meaning(now, attrgetter("rows"))
    assert good > 200


@pytest.mark.parametrize("command", COMMANDS, ids=range(len(COMMANDS)))
def test_commands(old, tmp_path, command):
    (tmp_path / "a").write_text(f"[commands]\nx = {command}\n")
    before, now = (subprocess.run(
        each.Config(str(tmp_path / "a")).commands["x"], shell=True,
        capture_output=True).stdout for each in (old, config))
    assert before and now == before
