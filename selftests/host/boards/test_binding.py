# SPDX-License-Identifier: GPL-2.0-only
"""The schema against the limits that the driver enforces."""

import re

import manual
from common import (PROPERTIES, TOP, board_blob, compile_dts, complaints,
                    expect_valid)
from tree import Node

CHIPS = manual.chips()
VCOMH = {"ssd1305": range(0, 0x40, 4), "ssd1306": [0, 0x20, 0x30, 0x40],
         "ssd1309": range(0, 0x40, 4), "ssd1315": range(0, 0x50, 0x10),
         "ssd1317": range(0, 0x40, 8), "spd0301": range(0, 0x40, 4),
         "sh1106": range(0x100), "sh1107": range(0x100)}
PUMPS = {"ssd1306": [0, 7500000, 8500000, 9000000],
         "ssd1315": [0, 7500000, 8500000, 9000000],
         "sh1106": [0, 6400000, 7400000, 8000000, 9000000], "sh1107": [0]}
PUMP = "solomon,charge-pump-microvolt"
VCC, VBAT = "vcc-supply = <&rail>;", "vbat-supply = <&rail>;"
DC = "dc-gpios = <&gpio 1 0>;"


def board(nodes, bus="i2c"):
    return Node.load(compile_dts(f"""/dts-v1/;
        / {{
            gpio: gpio {{ gpio-controller; #gpio-cells = <2>; }};
            rail: regulator {{ }};
            {bus} {{
                #address-cells = <1>;
                #size-cells = <0>;
                {nodes}
            }};
        }};""", TOP / "dts/examples"))


def check(cases, bus="i2c", reg="0x3c"):
    """Each case is (chip, source, the property to blame or None)."""
    tree = board("".join(
        f'case{index}@0 {{ compatible = "{CHIPS[chip].compatible}";'
        f" reg = <{reg}>; {source} }};\n"
        for index, (chip, source, _) in enumerate(cases)), bus)
    lines = complaints({bus: tree})[bus]
    wrong = []
    for index, (chip, source, blamed) in enumerate(cases):
        said = [line for line in lines if line.startswith(f"case{index}@")]
        if blamed and not any(blamed in line for line in said):
            wrong.append(f"{chip} {source}: expected a complaint about "
                         f"{blamed}, seen {said}")
        elif said and not blamed:
            wrong.append(f"{chip} {source}: expected none, seen {said}")
    assert not wrong, "\n".join(wrong)


def values(chip, name, good, bad, beside=""):
    return [(chip, f"{beside} {name} = <{value}>;",
             name if value in bad else None) for value in (*good, *bad)]


def only(chip, name, allowed, tried):
    return values(chip, name, [v for v in tried if v in allowed],
                  [v for v in tried if v not in allowed])


def span(chip, name, low, high, beside=""):
    bad = [low - 1, high + 1] if low else [high + 1]
    return values(chip, name, [low, high], bad, beside)


def test_takes_each_range_up_to_its_ends_and_no_further():
    cases = []
    for chip, (_, columns, rows, *_) in CHIPS.items():
        dot = "solomon,width = <1>; solomon,height = <1>;"
        cases += span(chip, "solomon,width", 1, columns)
        cases += span(chip, "solomon,height", 1, rows)
        cases += span(chip, "solomon,col-offset", 0, columns - 1, dot)
        cases += span(chip, "solomon,page-offset", 0, rows // 8 - 1, dot)
        cases += span(chip, "solomon,multiplex-ratio",
                      1 if chip == "sh1107" else 16, rows, dot)
        cases += span(chip, "solomon,com-offset", 0, rows - 1)
    for name, low, high in [
        ("solomon,prechargep1", 1, 15), ("solomon,prechargep2", 1, 15),
        ("solomon,dclk-frq", 0, 15), ("default-brightness", 0, 255),
        ("width-mm", 1, 65535), ("height-mm", 1, 65535),
    ]:
        cases += span("ssd1315", name, low, high)
    cases += values("ssd1315", "rotation", [0, 90, 180, 270], [45, 360])
    check(cases)


def test_takes_only_the_dividers_and_vcomh_levels_of_the_chip():
    cases = values("ssd1317", "solomon,dclk-div", [1 << n for n in range(9)],
                   [0, 3, 15, 512])
    for chip in sorted(CHIPS.keys() - {"ssd1317"}):
        cases += values(chip, "solomon,dclk-div", [1, 3, 16], [0, 17, 32])
    for chip in CHIPS:
        cases += only(chip, "solomon,vcomh", VCOMH[chip],
                      [*range(0, 0x44, 4), 1, 2, 0xff, 0x100])
    check(cases)


def test_leaves_a_full_size_panel_no_room_for_an_offset():
    cases = []
    for chip, (_, columns, rows, *_) in CHIPS.items():
        full = f"solomon,width = <{columns}>; solomon,height = <{rows}>;"
        for size in "", full:
            cases += values(chip, "solomon,col-offset", [0], [1], size)
            cases += values(chip, "solomon,page-offset", [0], [1], size)
            cases += values(chip, "solomon,multiplex-ratio", [rows],
                            [rows - 1], size)
    cases += values("ssd1317", "solomon,page-offset", [4], [],
                    "solomon,height = <64>;")
    cases += values("sh1106", "solomon,col-offset", [2], [],
                    "solomon,width = <128>;")
    cases += values("sh1107", "solomon,multiplex-ratio", [64], [],
                    "solomon,width = <64>;")
    check(cases)


def test_takes_only_the_supplies_and_references_of_the_chip():
    cases = values("ssd1315", PUMP, [0], [7500000], VCC)
    cases += values("ssd1315", PUMP, [7500000, 9000000], [0], VBAT)
    cases += [("ssd1315", VBAT + VCC, "vbat-supply")]
    for chip in CHIPS:
        cases += only(chip, PUMP, PUMPS.get(chip, []),
                      sorted({1}.union(*PUMPS.values())))
        cases += only(chip, "solomon,internal-iref-microamp",
                      [19, 30] if chip in ("ssd1306", "ssd1315") else [],
                      [0, 19, 20, 30])
        cases += [(chip, VBAT, None if chip in PUMPS else "vbat-supply"),
                  (chip, VCC + "vdd-supply = <&rail>;", None)]
    check(cases)


def test_takes_a_flag_only_on_the_chips_that_have_it():
    check([(chip, f"{flag};", None if chip in owners else flag)
           for flag, owners in [
               ("solomon,internal-iref", {"ssd1317"}),
               ("solomon,low-power", {"ssd1305"}),
               ("solomon,area-color-enable", {"ssd1305"}),
               ("solomon,com-seq", CHIPS.keys() - {"sh1107"}),
               ("solomon,com-lrremap", CHIPS.keys() - {"sh1106", "sh1107"}),
           ] for chip in CHIPS])


def test_takes_a_lookup_table_of_four_widths_on_the_ssd1305():
    name = "solomon,lookup-table"
    check([(chip, f"{name} = /bits/ 8 <{widths}>;", blamed)
           for chip, widths, blamed in [
               ("ssd1305", "31 63 31 63", None),
               ("ssd1305", "30 63 63 63", name),
               ("ssd1305", "63 63 63 64", name),
               ("ssd1305", "63 63 63", name),
               ("ssd1306", "63 63 63 63", name)]])


def test_refuses_a_number_that_is_not_one_cell():
    dot = {"solomon,width": 1, "solomon,height": 1,
           "solomon,multiplex-ratio": 16}
    cases = []
    for name, schema in PROPERTIES.items():
        if name == "compatible" or schema is True or \
                not ({"enum", "minimum"} & set(schema) or name in dot):
            continue
        good = dot.get(name) or schema.get("enum", [schema.get("minimum")])[0]
        rest = "".join(f"{k} = <{v}>;" for k, v in dot.items() if k != name)
        cases += [("ssd1315", f"{rest} {name} = <{good}>;", None)]
        cases += [("ssd1315", f"{rest} {name}{bad};", name)
                  for bad in ("", f" = <{good} {good}>", ' = "128"')]
    assert len(cases) // 4 == 17
    check(cases)


def test_refuses_unknown_properties_and_flags_with_values():
    check([("ssd1315", "segment-remap;", "segment-remap"),
           ("ssd1315", "solomon,com-invdir = <0>;", "solomon,com-invdir")])


def test_takes_no_ack_on_i2c_only():
    check([("ssd1315", "solomon,no-ack;", None)])
    check([("ssd1315", "solomon,no-ack;", "solomon,no-ack")], "spi", "0")


def test_takes_a_dc_line_on_spi_only():
    check([("ssd1315", DC, "dc-gpios")])
    check([("ssd1315", DC + "spi-max-frequency = <1000000>;", None),
           ("ssd1315", "", None),
           ("ssd1305", DC, None),
           ("ssd1305", "", "dc-gpios"),
           ("ssd1315", "spi-cpol; spi-cpha;", None),
           ("ssd1315", "spi-cpol;", "spi-cpol")], "spi", "0")


def test_takes_the_examples_of_the_manual():
    example = TOP / "dts/examples/product.dtsi"
    trees = {example.name: Node.load(
        board_blob("am335x-boneblack", f'#include "{example}"'))}
    for index, source in enumerate(re.findall(
            r"```dts\n(.*?)```", manual.page("device-tree.md"), re.DOTALL)):
        trees[f"example {index}"] = board(source)
    assert len(trees) > 1, "device-tree.md has no example"
    expect_valid(trees)


def test_manual_lists_every_property():
    listed = set(manual.code(re.sub("```.*?```", "",
                                    manual.page("device-tree.md"),
                                    flags=re.DOTALL)))
    assert set(PROPERTIES) <= listed
