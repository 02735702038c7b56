# SPDX-License-Identifier: GPL-2.0-only
"""The BeagleBone overlays and their build options."""

import os
import re
import subprocess

import pytest

import manual
from common import (DTBS, TOP, WORK, board_blob, description, expect_valid,
                    fdtoverlay, modules, panel, panels)
from tree import Node

BOARDS = ["am335x-boneblack", "am335x-pocketbeagle"]
I2C, SPI = "BB-SSD131X-I2C2", "BB-SSD131X-SPI0"
I2C1 = "BB-SSD131X-I2C1"

# Pad offset: register value. From the AM335x's pin tables.
PADS = {0x178: 0x33, 0x17c: 0x33, 0x150: 0x28, 0x154: 0x28, 0x158: 0x28,
        0x15c: 0x28, 0x030: 0x0f, 0x038: 0x17}

# What BeagleBoard.org's trees have and mainline's lack.
VENDOR = """
&am33xx_pinmux { #pinctrl-cells = <1>; };
&ocp { P9_17_pinmux { status = "okay"; }; P2_24_pinmux { status = "okay"; }; };
&ocp { cape-universal { status = "okay"; }; };
&spi0 { channel@0 { reg = <0>; }; channel@1 { reg = <1>; }; };
"""


def pads(device):
    """The pads that a device claims, read as pinctrl-single reads them."""
    found = {}
    nodes = device.phandles()
    for group in map(nodes.get, device.cells("pinctrl-0")):
        owner = group.parent
        if "#pinctrl-cells" not in owner.props:
            owner = owner.parent
        size = owner.cells("#pinctrl-cells")[0] + 1
        words = group.cells("pinctrl-single,pins")
        for at in range(0, len(words), size):
            found[words[at]] = words[at + 1] | words[at + size - 1]
    return found


def our_devices(tree):
    return [tree.label("i2c2"), tree.label("spi0"),
            tree.label("ssd131x_spi0_panel")]


def our_pads(tree):
    return {pad: value for device in our_devices(tree)
            for pad, value in pads(device).items()}


def make(*options):
    environment = {k: v for k, v in os.environ.items() if k != "MAKEFLAGS"}
    return subprocess.run(
        ["make", "-C", TOP, "dtbs", f"BUILD={WORK}/options", *options],
        capture_output=True, text=True, env=environment)


def built(name, *options):
    result = make(*options)
    assert (result.returncode, result.stderr) == (0, ""), f"make {options}"
    return fdtoverlay(board_blob(BOARDS[0]), name,
                      folder=WORK / "options/dtbs")


def test_overlays_describe_the_common_module_on_both_boards():
    trees = {b: fdtoverlay(board_blob(b), I2C, SPI) for b in BOARDS}
    for board, tree in trees.items():
        assert {node.path: (node.enabled, description(node))
                for node in panels(tree)} == \
            dict.fromkeys([tree.label("i2c2").path + "/display@3c",
                           tree.label("spi0").path + "/display@0"],
                          (True, modules()["128x64"])), board
        before = Node.load(board_blob(board)).label("i2c2")
        assert tree.label("i2c2").cells("clock-frequency") == \
            before.cells("clock-frequency"), board
    expect_valid(trees)


@pytest.mark.parametrize("board", BOARDS)
def test_pads_are_muxed_and_no_other_device_claims_them(board):
    tree = fdtoverlay(board_blob(board), I2C, SPI)
    assert our_pads(tree) == PADS
    others = [node for node in tree.walk() if "pinctrl-0" in node.props
              and node.enabled and node not in our_devices(tree)]
    assert others, "no other device has pins"
    for node in others:
        assert not PADS.keys() & pads(node), f"{node.path} shares pads"


@pytest.mark.parametrize("board", BOARDS)
def test_i2c1_has_the_pads_and_clock_of_the_stock_overlay(board):
    tree = fdtoverlay(board_blob(board, VENDOR), I2C1)
    bus = panel(tree).parent
    assert (bus, bus.enabled) == (tree.label("i2c1"), True)
    assert pads(bus) == {0x158: 0x32, 0x15c: 0x32}
    assert bus.cells("clock-frequency") == [400000]
    assert not tree.label("ocp").child("P9_17_pinmux").enabled
    tree = fdtoverlay(board_blob(board), I2C1, I2C)
    assert [node for node in tree.walk() if "pinctrl-0" in node.props
            and node.enabled and 0x158 in pads(node)] == [tree.label("i2c1")]
    expect_valid({board: tree})


def test_gpios_are_the_header_pins_of_the_manual():
    rows = [[cell.strip() for cell in line.split("|")[1:]]
            for line in manual.page("beaglebone.md").splitlines()]
    for column, board in enumerate(BOARDS, 1):
        node = panel(fdtoverlay(board_blob(board), SPI))
        for pin, prop, flags in ("DC", "dc-gpios", 0), \
                ("RES", "reset-gpios", 1):
            header, = [row[column] for row in rows if row[:1] == [pin]]
            names = node.follow(prop).text("gpio-line-names").split("\0")
            _, line, seen = node.cells(prop)
            assert (names[line][:5].replace("_", "."), seen) == \
                (header, flags), f"{board}: {prop}"


def test_overlays_fit_a_tree_with_the_other_pin_format_and_helpers():
    tree = fdtoverlay(board_blob(BOARDS[1], VENDOR), I2C, SPI)
    assert our_pads(tree) == PADS
    assert [node.name for node in tree.walk() if node.enabled and
            re.match(r"P\d_\d+_pinmux|cape-|channel@", node.name)] == \
        ["channel@1"]


def test_each_module_has_overlays_with_the_values_of_the_manual():
    for name, expected in modules().items():
        tree = fdtoverlay(board_blob(BOARDS[0]), f"{I2C}-{name}",
                          f"{SPI}-{name}")
        assert [description(node) for node in panels(tree)] == \
            [expected] * 2, name
        other = fdtoverlay(board_blob(BOARDS[0]), f"{I2C1}-{name}")
        assert description(panel(other)) == expected, name
        assert tree.label("ssd131x_spi0_panel").cells("spi-max-frequency") == \
            [manual.spi_clock(expected["compatible"])], name


def test_spi_speed_suits_the_module_that_is_built_in():
    node = panel(built(SPI, "BB_MODULE=sh1106-128x64"))
    assert node.cells("spi-max-frequency") == [4000000]


def test_build_options_shape_the_overlays_each_time():
    options = ("BB_MODULE=72x40", "BB_ADDRESS=0x3d", "BB_I2C_SPEED=400000",
               "BB_SPI_SPEED=1000000",
               "BB_PROPERTIES=rotation = <180>; solomon,height = <39>;")
    expected = {**modules()["72x40"], "rotation": 180,
                "solomon,height": 39}
    i2c, spi = panel(built(I2C, *options)), panel(built(SPI, *options))
    assert [description(i2c), description(spi)] == [expected] * 2
    assert (i2c.name, i2c.cells("reg")) == ("display@3d", [0x3d])
    assert i2c.parent.cells("clock-frequency") == [400000]
    assert spi.cells("spi-max-frequency") == [1000000]
    slow = panel(built(I2C1, "BB_I2C_SPEED=100000"))
    assert slow.parent.cells("clock-frequency") == [100000]
    assert description(panel(built(I2C))) == modules()["128x64"]


def test_properties_that_the_manual_suggests_take_effect():
    def contents(tree):
        return panel(tree).props

    snippets = re.findall(r"\| `([^`]*;)` \|", manual.page("beaglebone.md"))
    assert snippets, "beaglebone.md suggests no properties"
    trees = {}
    for source in snippets:
        name = SPI if "dc-gpios" in source else I2C
        trees[source] = built(name, f"BB_PROPERTIES={source}")
        assert contents(trees[source]) != contents(
            fdtoverlay(board_blob(BOARDS[0]), name)), f"{source}: no effect"
    expect_valid(trees)


@pytest.mark.parametrize("option, hint", [("BB_MODULE=64x33", "64x32"),
                                          ("BB_ADDRESS=0x78", "0x3c")])
def test_bad_build_option_is_refused_by_name(option, hint):
    result = make(option)
    assert result.returncode
    assert option.split("=")[0] in result.stderr and hint in result.stderr


def test_manual_names_only_overlays_that_exist():
    names = {name for content in manual.pages().values() for name in
             re.findall(r"uboot_overlay_addr\d=(?:\S*/)?([\w.-]+)", content)}
    assert names, "the manual has no uEnv.txt line"
    assert not {n for n in names if not (DTBS / n).exists()}
