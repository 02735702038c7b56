# SPDX-License-Identifier: GPL-2.0-only
"""The doctor's advice on a Raspberry Pi's config.txt."""

import re
from pathlib import Path

import pytest

BOOT = "/boot/firmware"
FILE = f"{BOOT}/config.txt"
LINE = "dtoverlay=ssd131x,speed=400000"
RIGHT, ADD = "looks right", f"to the end of {FILE}"
MANUAL = Path(__file__).parents[3] / "Documentation/moving.md"


@pytest.fixture
def pi(system):
    system.pi()
    system.overlay("ssd131x", f"{BOOT}/overlays/")
    return system


def advice(system, content):
    system.write(FILE, content)
    return system.doctor()


def mended(line):
    return ["Write it like this", f"    {line}\n", "!" + RIGHT]


CASES = {
    "no_line": ("dtparam=audio=on\n", ADD, f"    {LINE}\n", "![all]"),
    "right_line": (f"[pi5]\n[all]\n{LINE}", f"Line 3 of {FILE} {RIGHT}"),
    "long_name": ("device_tree_overlay=ssd131x:height=32\n", RIGHT, "!ignor"),
    "path": ("device_tree_overlay=overlays/ssd131x.dtbo\n", RIGHT),
    "file_is_missing": ("dtoverlay=ssd131x-spi\n",
                        f"not there: {BOOT}/overlays/ssd131x-spi.dtbo"),
    "line_is_a_comment": (f"a=1\n# {LINE}\n", f"Line 2 of {FILE} is a comm"),
    "own_comment": ("# ssd131x OLED display\n", ADD, "!'#'"),
    "comment_that_quotes": ("# dtoverlay=ssd131x is for it\n", ADD, "!'#'"),
    "comment_under_filter": (f"[cm4]\n#{LINE}\n[all]\n", ADD, "!'#'"),
    "chip_for_a_name": ("dtoverlay=ssd1315\n", "does not load", ADD,
                        "!its parameters"),
    "wrong_name_has_parameters": ("dtoverlay=ssd131x-i2c,height=32\n",
                                  "Give its parameters to the right line"),
    "two_stock_lines": ("dtoverlay=ssd1306,inverted\n"
                        "dtoverlay=ssd1306,inverted,address=0x3d\n",
                        "    dtoverlay=ssd131x\n", "=ssd131x,address=0x3d\n"),
    "misspelt_directive": ("dtoverly=ssd131x\n", "does not load", ADD),
    "chip_in_other_lines": ("include ssd131x.txt\nos_prefix=ssd131x/\n", ADD,
                            "!does not load"),
    "misspelt_parameter": (f"{LINE},heigth=32,i2c_arm=on,width=64\n",
                           "'heigth'", "!'i2c_arm'", "!'width'"),
    "ends_under_filter": ("[cm5]\ndtoverlay=dwc2\n", f"    [all]\n    {LINE}"),
    "ends_under_own_model": ("[pi4]\n", f"    [all]\n    {LINE}"),
    "right_line_after_filtered": (f"[cm4]\n{LINE}\n[all]\n{LINE}\n",
                                  f"Line 4 of {FILE} {RIGHT}", "!cm4"),
    "other_model": (f"[cm4]\n{LINE}\n", "under [cm4], which does not apply",
                    "below a new line [all]"),
    "model_replaces_model": (f"[cm4]\n[pi4]\n{LINE}\n", RIGHT),
    "kinds_combine": (f"[cm4]\n[gpio4=1]\n{LINE}\n", "under [cm4]"),
    "unknown_filter": (f"[gpio4=1]\n[pi4]\n{LINE}\n",
                       "under [gpio4=1], so it applies only where"),
    "none": (f"[none]\n{LINE}\n", "under [none]"),
    "tryboot": (f"[tryboot]\n{LINE}\n", "under [tryboot]"),
    "own_serial": (f"[0xCAFE1234]\n{LINE}\n", RIGHT),
    "other_serial": (f"[0x12345678]\n{LINE}\n", "does not apply"),
    "hdmi_port": (f"[HDMI:1]\n{LINE}\n", RIGHT),
    "line_of_98": (f"{LINE},width={64:061}\r\n", RIGHT),
    "line_of_99": (f"{LINE},width={64:062}\n", "98 characters", "!" + RIGHT),
    "includes_itself": ("include config.txt\ninclude overlays\n", ADD),
    "text_stays_text": (f"include a';: >'/boot/x\n{LINE},'$(rm)\n", "Line 2"),
    "crlf": (f"[all]\r\n{LINE}\r\n", RIGHT),
    "tabs": (f"\t[all]\t\n\t{LINE}\t\n", RIGHT),
    "mark_on_a_comment": (f"\ufeff# Mine\n{LINE}\n", RIGHT, "!mark"),
    "mark_on_the_line": (f"\ufeff{LINE}\n", "byte-order mark"),
    "utf16": (LINE.encode("utf-16"), "UTF-16", "!" + ADD),
    "utf16_with_no_mark": (LINE.encode("utf-16-le"), "UTF-16"),
    "latin1": (f"# \xe9cran\n{LINE}\n".encode("latin-1"), RIGHT),
    "bare_returns": (f"#\r{LINE}\r", "carriage return", "!" + ADD),
    "capital_filter": (f"[CM4]\n[ALL]\n{LINE}\n", RIGHT),
    "capitals": (LINE.upper(), *mended(LINE)),
    "capital_hexadecimal": (f"{LINE},address=0x3D\n", RIGHT),
    "spaces": ("dtoverlay = ssd131x, speed = 400000\n", *mended(LINE)),
    "space_for_comma": ("dtoverlay=ssd131x\tspeed=400000\n", *mended(LINE)),
    "quotes": ('dtoverlay="ssd131x,speed=400000"\n', *mended(LINE)),
    "comment_after_name": ("dtoverlay=ssd131x # OLED\n",
                           *mended("dtoverlay=ssd131x")),
    "suffix": ("dtoverlay=ssd131x.dtbo\n", *mended("dtoverlay=ssd131x")),
}


@pytest.mark.parametrize("case", CASES)
def test_advice(pi, case):
    content, *texts = CASES[case]
    advice(pi, content).has("WRONG  overlay", *texts)
    assert not (pi.top / "boot/x").exists()


@pytest.mark.parametrize("model, filters", [
    ("Model B Plus", "pi1"), ("Compute Module", "pi1 cm1"),
    ("Zero W", "pi0 pi0w"), ("Zero 2 W", "pi0 pi0w pi02"),
    ("3 Model B Plus", "pi3 pi3+"), ("400", "pi4 pi400"),
    ("Compute Module 4S", "pi4 cm4s"), ("Compute Module 5 Lite", "pi5 cm5"),
], ids=lambda value: value.replace(" ", "_"))
def test_model_reads_its_sections(pi, model, filters):
    every = """pi0 pi0w pi02 pi1 pi2 pi3 pi3+ pi4 pi400 pi5 pi500 cm0 cm1 cm3
               cm3+ cm4 cm4s cm5""".split()
    pi.pi(model)
    pi.silent_panel()
    said = advice(pi, "".join(f"[{x}]\n{LINE},unknown\n" for x in every))
    seen = [every[int(number) // 2 - 1]
            for number in re.findall(r"Line (\d+)", said)]
    assert seen == filters.split()


def test_model_filter_is_not_judged_off_the_board(pi):
    pi.write("/run/chroot")
    advice(pi, f"[pi4]\n{LINE}\n").has("applies only where that matches")


def test_included_files_are_read_in_place(pi):
    pi.write(f"{BOOT}/a.txt", "include\tsub/b.txt\r\n")
    pi.write(f"{BOOT}/sub/b.txt", f"[all]\n{LINE}\n[cm4]\n")
    advice(pi, "include a.txt\n").has(f"Line 2 of {BOOT}/sub/b.txt {RIGHT}")
    advice(pi, "[pi5]\ninclude a.txt\n").has("b.txt stands under [pi5]")
    pi.write(f"{BOOT}/sub/b.txt", "[cm4]\n")
    advice(pi, f"include a.txt\n{LINE}\n").has("stands under [cm4]")


def test_line_in_the_old_place_is_noticed(pi):
    pi.write("/boot/config.txt", f"The file has moved to {FILE}\n{LINE}\n")
    advice(pi, "").has("which this system does not read", ADD)


def stock_lines():
    """The manual's table: the stock line, its driver, and our line."""
    rows = re.findall(r"^\| `(dtoverlay=s\S+)`(?:, under `(\S+)`)? \| "
                      r"`(dtoverlay=ssd131x\S*)` \|$", MANUAL.read_text(),
                      re.MULTILINE)
    assert len(rows) >= 10
    return rows


def test_stock_line_becomes_that_of_the_manual(pi):
    for stock, driver, ours in stock_lines():
        pi.remove("/sys/bus")
        if driver:
            pi.link("/sys/bus/spi/devices/spi0.0/driver", f"../{driver}")
        assert advice(pi, stock).lines == [stock, ours]


def test_stock_parameters_are_gathered_from_every_line(pi):
    said = advice(pi, "dtoverlay=ssd1306:height=32\ndtparam=audio=on\n"
                  "device_tree_param=sequential,inverted,offset=1\n"
                  "dtoverlay=\ndtparam=normal\n")
    assert said.lines[1] == "dtoverlay=ssd131x,height=32,sequential"
    said.has("Take 'offset=1' off line 3")


def test_stock_spi_line_with_no_driver_gets_both_lines(pi):
    assert advice(pi, "dtoverlay=ssd1306-spi,height=32\n").lines[1:] == [
        "dtoverlay=ssd131x-spi,height=32,sequential",
        "dtoverlay=ssd131x-spi,height=32,inverted=off"]


def test_long_translation_goes_on_in_a_dtparam_line(pi):
    said = advice(pi, "dtoverlay=ssd1306,address=0x3d,width=128,height=32\n"
                  "dtparam=normal=on,sequential=on,remapped=on\n")
    assert said.lines[1:] == [
        "dtoverlay=ssd131x,address=0x3d,width=128,height=32,normal=on,"
        "sequential=on,remapped=on", "dtparam=inverted=off"]


def test_overlay_of_the_users_own_is_not_called_misspelt(pi):
    pi.write(f"{BOOT}/overlays/my-ssd1309.dtbo")
    advice(pi, "dtoverlay=my-ssd1309\n").has("another driver's overlay", ADD)


def test_chip_in_a_remark_does_not_count(pi):
    pi.write(f"{BOOT}/overlays/i2c-gpio.dtbo")
    advice(pi, "dtoverlay=i2c-gpio,bus=3 # for the SSD1306\n"
           "gpio=25=op,dh # ssd131x reset\n").has(ADD, "!Line")
    said = advice(pi, "dtoverlay=ssd1306,inverted # not the sh1106\n")
    assert said.lines[1] == "dtoverlay=ssd131x"


@pytest.mark.parametrize("name", [BOOT, FILE], ids=["folder", "file"])
def test_what_only_root_may_read_is_not_judged(pi, name):
    pi.write(FILE, LINE)
    (pi.top / name[1:]).chmod(0)
    said = pi.doctor(obey_modes=True)
    (pi.top / name[1:]).chmod(0o755)
    said.has(f"Only root may read {name}:", "!" + ADD, "!new_device")


MOVED = ("moves the panel to i2c0", "    dtoverlay=\n", "First see to")
QUIET = "!note   boot file"
NOTES = {
    "none": (f"dtparam=i2c0=on\n{LINE}\ndtparam=i2c_arm=on,i2c1=on\n", QUIET),
    "later_dtparam": (f"{LINE}\ndtparam=i2c0=on\n", "Line 2", *MOVED,
                      "!baudrate"),
    "later_dtparam_off": (f"{LINE}\n[pi4]\ndtparam=spi,i2c0=off\n", *MOVED),
    "scope_is_ended": (f"{LINE}\ndtoverlay=\ndtparam=i2c0=on\n", QUIET),
    "scope_is_taken": (f"{LINE}\ndtoverlay=dwc2\ndtparam=i2c0=on\n", QUIET),
    "scope_outlasts_a_filtered_overlay": (
        f"{LINE}\n[cm5]\ndtoverlay=dwc2\n[all]\ndtparam=i2c0=on\n", *MOVED),
    "dtparam_is_filtered": (f"{LINE}\n[cm4]\ndtparam=i2c0=on\n", QUIET),
    "dtparam_has_spaces": (f"{LINE}\ndtparam=height = 32\n",
                           "    dtparam=height=32\n"),
    "speed_behind_mux": (
        f"dtoverlay=i2c-mux,pca9548\n{LINE},i2c-path=i2c1/mux@70/i2c@1\n",
        "nothing behind a", "dtparam=i2c_arm_baudrate=400000", "!First see"),
    "speed_on_i2c0": (f"{LINE},i2c0\n", "dtparam=i2c_vc_baudrate=400000"),
    "mux_with_no_speed": ("dtoverlay=ssd131x,i2c-path=i2c1/mux@70/i2c@1\n",
                          QUIET),
    "stock_line_too": (f"dtoverlay=ssd1306\n{LINE}\n", "another driver's"),
}


@pytest.mark.parametrize("case", NOTES)
def test_note_on_a_panel_that_is_described(pi, case):
    content, *texts = NOTES[case]
    pi.silent_panel()
    said = advice(pi, content)
    type(said)(re.sub(r"\n    (?! )", "\n", said)).has("ok     overl", *texts)


def test_notes_are_also_given_before_the_reboot(pi):
    advice(pi, f"{LINE}\ndtparam=i2c0=on\n").has(*MOVED[:2], "Apart from that")
