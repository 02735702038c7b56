# SPDX-License-Identifier: GPL-2.0-only
"""`ssd131x setup` loses no line of the user's, whatever happens in between."""

import json
import os
import re

import pytest

from planning import (AT_3C, CONF, CONFIG, OURS, RULES, SMALL, SPI, UENV,
                      adapter, files, plans, read, read_whole)

STOCK = "dtoverlay=ssd1306,inverted,height=32 # my panel"
SEED = int(os.environ.get("SEED") or 1)


def change(system, name, old, new):
    """As an editor would, at the last place."""
    system.write(name, new.join(read_whole(system, name).rsplit(old, 1)))


@pytest.mark.parametrize("board", ["pi", "after_0_3", "spi", "debian",
                                   "beaglebone"])
def test_a_storm_of_setups_edits_undos_failures_and_kills(system, board):
    if board == "beaglebone":
        system.beaglebone()
    else:
        system.pi()
    adapter(system, 1)
    adapter(system, 2, "platform/soc/805000.i2c")
    seed = 2 * SEED + (1 if system.top.name == "busybox" else 0)
    said = plans(system, "storm", board, seed)
    assert int(re.search(r"Killed=(\d+)", said)[1]) > 10


def test_a_replaced_line_stays_in_its_mark(system):
    system.write(CONFIG, f"a=1\n{STOCK}\nb=2\n")
    assert f"  - {STOCK}\n" in plans(system, *AT_3C, "128x32")
    assert re.fullmatch(
        r"a=1\n# ssd131x setup wrote 1 line \[\w{8}\] in place of: "
        f"{STOCK}\n{SMALL}\nb=2\n", read_whole(system, CONFIG))


def test_undo_goes_back_through_two_runs_and_spares_what_was_added(system):
    system.pi()
    system.write(CONFIG, "[pi5]\na=1")
    plans(system, *AT_3C, "128x32")
    plans(system, *AT_3C, "64x48")
    plans(system, *SPI, "96x16")
    change(system, CONFIG, "96x16\n", "72x40\nb=2\n")
    assert "has been changed, and is left so" in plans(system, "undo")
    assert read_whole(system, CONFIG) == \
        f"[pi5]\na=1\n[all]\n{OURS}-spi,module=72x40\nb=2\n"


def test_an_equal_line_of_the_users_stays(system):
    system.pi()
    system.write(CONFIG, before := f"[pi5]\n{SMALL}\n[all]\n")
    plans(system, *AT_3C, "128x32")
    change(system, CONFIG, SMALL, f"{SMALL},rotate=180")
    plans(system, "undo")
    assert read_whole(system, CONFIG) == f"{before}{SMALL},rotate=180\n"


def test_setup_an_edit_setup_and_undo_keep_the_first_line(system):
    system.write(CONFIG, f"{STOCK}\n")
    plans(system, *AT_3C, "128x32")
    change(system, CONFIG, SMALL, f"{SMALL},speed=400000")
    plans(system, *AT_3C, "64x48")
    plans(system, "undo")
    assert files(system) == {
        CONFIG[1:]: f"# {STOCK}\n{SMALL},speed=400000\n".encode()}


def test_a_heading_stays_for_the_settings_below_it(system):
    system.write(CONF, before := "[commands]\nu = who\n")
    plans(system, "band")
    system.write(CONF, read_whole(system, CONF) + "night = 22:00-07:00\n")
    plans(system, "undo")
    assert read_whole(system, CONF) == \
        f"{before}[panel]\nnight = 22:00-07:00\n"


def test_a_heading_goes_if_only_another_section_follows(system):
    system.write(CONF, before := "[commands]\nu = who\n")
    plans(system, "band")
    system.write(CONF, read_whole(system, CONF) + "[page a]\n")
    plans(system, "undo")
    assert read_whole(system, CONF) == f"{before}[page a]\n"


def test_all_stays_above_a_filter_that_would_add_to_the_last(system):
    system.pi()
    system.write(CONFIG, "[pi5]\na=1\n")
    plans(system, *AT_3C, "128x32")
    system.write(CONFIG, read_whole(system, CONFIG) + "[gpio4=1]\nb=2\n")
    plans(system, "undo")
    assert read_whole(system, CONFIG) == "[pi5]\na=1\n[all]\n[gpio4=1]\nb=2\n"


def test_no_band_is_added_to_a_file_in_utf_16(system):
    system.write(CONF, "[panel]\n".encode("utf-16"))
    before = files(system)
    assert "save it as UTF-8" in plans(system, "band")
    assert files(system) == before


def test_a_last_backslash_does_not_swallow_our_line(system):
    system.beaglebone()
    system.write(UENV, before := "enable_uboot_overlays=1\ncmdline=quiet \\\n")
    plans(system, *AT_3C, "128x32")
    assert read_whole(system, UENV).startswith(f"{before}\n# ssd131x")
    assert "No file needs to change" in plans(system, *AT_3C, "128x32")
    plans(system, "undo")
    assert read_whole(system, UENV) == before


def test_undo_needs_no_journal_and_a_damaged_one_is_named(system):
    system.write(CONFIG, f"{STOCK}\n")
    before = files(system)
    plans(system, *AT_3C, "128x32")
    system.write("/var/lib/ssd131x/setup.json", '{"files": 1, "panels": []}')
    assert "setup.json is damaged" in plans(system, "undo", status=1)
    system.remove("/var")
    plans(system, "undo")
    assert files(system) == before


def as_0_3_wrote(system, name, before, now, *edits):
    """Each edit is a line's number, the old, the new, and what went above."""
    system.write(name, now)
    if before is not None:
        system.write(f"{name}.ssd131x-old", before)
    system.write("/var/lib/ssd131x/setup.json", json.dumps({
        "panels": ["ssd1315"], "edits": [
            {"path": name, "made": before is None,
             **dict(zip(("number", "old", "new", "above"), edit))}
            for edit in edits]}))


HEADING = "# Written by 'ssd131x setup', whose --undo takes it back.\n"
LARGE = f"{OURS},module=64x48"
OLD_CASES = {
    "replaced": (CONFIG, f"a=1\r\n{STOCK}\r\n", f"b=2\r\na=1\r\n{SMALL}\r\n",
                 [(2, STOCK, SMALL, "")], f"b=2\r\na=1\r\n{STOCK}\r\n"),
    "under_a_filter": (CONFIG, f"[pi4]\n{STOCK}\n", f"b=2\n[pi4]\n{SMALL}\n",
                       [(2, STOCK, SMALL, "")], f"b=2\n[pi4]\n{STOCK}\n"),
    "added": (CONFIG, "[pi5]\na=1", f"[pi5]\na=1\n[all]\n{SMALL}\n",
              [(4, "", SMALL, "\n[all]\n")], "[pi5]\na=1"),
    "two_runs": (CONFIG, f"{SMALL}\n", f"{LARGE}\n",
                 [(1, STOCK, SMALL, ""), (1, SMALL, LARGE, "")], f"{STOCK}\n"),
    "continued": (CONFIG, f"{OURS}\ndtparam=rotate=90\n",
                  f"{SMALL}\n# dtparam=rotate=90\n",
                  [(2, "dtparam=rotate=90", "# dtparam=rotate=90", ""),
                   (1, OURS, SMALL, "")], f"{OURS}\ndtparam=rotate=90\n"),
    "equal_line": (CONFIG, f"[pi5]\n{SMALL}\n[all]\n",
                   f"[pi5]\n{SMALL}\n[all]\n{SMALL},x\n", [(4, "", SMALL, "")],
                   f"[pi5]\n{SMALL}\n[all]\n{SMALL},x\n"),
    "changed": (CONFIG, f"{STOCK}\n", f"{SMALL},x\n", [(1, STOCK, SMALL, "")],
                f"{SMALL},x\n# {STOCK}\n"),
    "heading": (CONF, "[commands]\n",
                "[commands]\n[panel]\nband = 16\nnight =\n",
                [(2, "", "[panel]\nband = 16", "")],
                "[commands]\n[panel]\nnight =\n"),
    "rules": (RULES, None, f"{HEADING}A\nB\n",
              [(2, "", "A", HEADING), (3, "", "B", "")], None),
}


@pytest.mark.parametrize("again", [False, True], ids=["undo", "setup_first"])
@pytest.mark.parametrize("case", OLD_CASES)
def test_what_release_0_3_wrote_is_undone(system, case, again):
    name, before, now, edits, wanted = OLD_CASES[case]
    system.pi()
    system.write(CONFIG)
    as_0_3_wrote(system, name, before, now, *edits)
    if again:
        plans(system, *AT_3C, "96x16")
        assert read(system, CONFIG).count("module=96x16") == 1
    plans(system, "undo")
    left = {} if wanted is None else {name[1:]: wanted.encode()}
    assert files(system) == {CONFIG[1:]: b"", **left}
