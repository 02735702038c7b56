# SPDX-License-Identifier: GPL-2.0-only
"""The Raspberry Pi overlays and their parameters."""

import re

import pytest

import firmware
import manual
from common import (PI_OVERLAYS, PROPERTIES, SOURCE, board_blob, configure,
                    description, expect_valid, fdtoverlay, modules, overlay,
                    panel, panels, pi_tree)
from tree import Node, cells

COMMON_MODULE = {"compatible": "solomon,ssd1315", "solomon,com-invdir": True}
BONNET, HAT = "module=adafruit-bonnet-128x32", "module=waveshare-1in3-hat"
BOARDS = sorted(path.stem for path in
                (SOURCE / "arch/arm/boot/dts").glob("**/bcm2*-rpi-*.dts"))


def parameters(name):
    return set(overlay(name).find("/__overrides__").props)


def gpio(node, name):
    """A GPIO property as [pin, flags], or None."""
    if name not in node.props:
        return None
    assert node.follow(name).path == node.label("gpio").path, name
    return node.cells(name)[1:]


def test_overlays_describe_the_common_module_on_every_board():
    assert len(BOARDS) > 10, f"too few boards: {BOARDS}"
    trees = {}
    for board in BOARDS:
        i2c = panel(fdtoverlay(board_blob(board), "ssd131x"))
        assert i2c.parent == i2c.label("i2c1"), f"{board}: bus"
        trees[board] = fdtoverlay(pi_tree(board).blob(), *PI_OVERLAYS)
        for node in i2c, *panels(trees[board]):
            assert description(node) == COMMON_MODULE, board
            assert node.enabled, f"{board}: {node.path} is disabled"
    expect_valid(trees)


@pytest.mark.parametrize("name", PI_OVERLAYS)
def test_our_loader_agrees_with_libfdt(name):
    def contents(tree):
        return {node.path: {k: v for k, v in node.props.items()
                            if k != "phandle"}
                for node in tree.walk() if node.name != "__symbols__"}

    theirs = fdtoverlay(pi_tree().blob(), name)
    assert contents(configure(name)) == contents(theirs)


def panel_properties(name):
    """What the parameters can set on the panel; checks their other targets."""
    tree = overlay(name)
    own = tree.label("panel")
    found = set()
    for parameter in parameters(name):
        for action in firmware.actions(tree, parameter):
            if action.node:
                targets = [(action.node, action.name)]
            else:
                targets = [(body, prop)
                           for n in re.findall(r"\d+", action.name)
                           for body in tree.find(f"/fragment@{n}").children
                           for prop in body.props if prop != "phandle"]
            for node, prop in targets:
                if node is own or node.parent.props.get("target") == \
                        own.props["phandle"]:
                    found.add(prop)
                else:
                    assert parameter in ("keys", "button_pin") or \
                        node.parent.name in ("fragment@121", "fragment@122") \
                        or prop in ("target", "target-path", "gpio", "reg",
                                    "clock-frequency", "regulator-boot-on"), \
                        f"{parameter} sets {prop} of {node.path}"
    return found - {"name"}


def test_parameters_and_properties_of_the_binding_correspond():
    # The chips work in mode 0, so there is no reason to choose mode 3.
    binding = set(PROPERTIES) - {"spi-cpol", "spi-cpha"}
    assert panel_properties("ssd131x") == binding - {"dc-gpios"}
    assert panel_properties("ssd131x-spi") == \
        binding - {"solomon,no-ack"} | {"spi-max-frequency"}


def documented(heading):
    return [(manual.code(names), manual.code(sets)) for names, sets
            in manual.table("raspberry-pi.md", heading)]


@pytest.mark.parametrize("name", PI_OVERLAYS)
def test_manual_lists_exactly_the_parameters(name):
    rows = documented("Both overlays") + documented(f"`{name}` only")
    assert {p for names, _ in rows for p in names} == parameters(name)


def test_each_parameter_sets_the_property_that_the_manual_names():
    assert (["no_ack"], ["solomon,no-ack"]) in documented("`ssd131x` only")
    assert description(panel(configure("ssd131x,no_ack"))) == \
        {**COMMON_MODULE, "solomon,no-ack": True}
    checked = {"solomon,no-ack"}
    for names, sets in documented("Both overlays"):
        for parameter, prop in zip(names, sets):
            if re.search("compatible|-gpios|-supply", prop):
                continue
            flag = PROPERTIES[prop].get("type") == "boolean"
            value = "=00000017" if parameter == "lookup_table" else "=23"
            for name in PI_OVERLAYS:
                line = f"{name},{parameter}" + ("" if flag else value)
                assert description(panel(configure(line))) == \
                    {**COMMON_MODULE, prop: True if flag else 23}, line
            checked.add(prop)
    assert not {p for p in PROPERTIES if p not in checked and not
                re.search("^(compatible|reg|spi-)|-gpios|-supply", p)}


def test_modules_have_the_values_of_their_files():
    first, *_ = firmware.actions(overlay("ssd131x"), "module")
    assert set(first.lookup) == set(modules())
    trees = {}
    for module, expected in modules().items():
        trees[module] = configure(*(f"{name},module={module}"
                                    for name in PI_OVERLAYS))
        assert [description(node) for node in panels(trees[module])] == \
            [expected] * 2, module
    for variant, _ in manual.table("modules.md", "Variants"):
        trees[variant] = configure("ssd131x," + variant.strip("`"))
    expect_valid(trees)


def test_binding_overlay_and_manual_name_the_same_chips():
    chips = {name: chip.compatible for name, chip in manual.chips().items()}
    assert set(PROPERTIES["compatible"]["enum"]) == set(chips.values())
    first, *_ = firmware.actions(overlay("ssd131x"), "chip")
    assert first.lookup == chips


@pytest.mark.parametrize(
    "parameter", ["module=64x33", "chip=sh1108", "reset_active_high=2"])
def test_unknown_module_or_chip_is_refused(parameter):
    with pytest.raises(LookupError, match="no match"):
        configure(f"ssd131x,{parameter}")


def test_parameter_beats_every_module_in_either_order():
    changes = "chip=spd0301,height=8,normal=off,inverted=off,sequential=off"
    gone = "solomon,segment-no-remap", "solomon,com-invdir", "solomon,com-seq"
    for name, row in modules().items():
        expected = {k: v for k, v in row.items() if k not in gone}
        expected.update({"compatible": "solomon,spd0301", "solomon,height": 8})
        for line in f"module={name},{changes}", f"{changes},module={name}":
            assert description(panel(configure(f"ssd131x,{line}"))) == \
                expected, line


def test_hats_have_the_reset_pins_of_the_manual():
    stated = {manual.code(name)[0]: [int(pin.removeprefix("GPIO")), 1]
              for name, _, pin in manual.table("raspberry-pi.md",
                                               "HATs and Bonnets")}
    for name in {*stated, *(f"module={name}" for name in modules())}:
        node = panel(configure(f"ssd131x,{name}"))
        assert gpio(node, "reset-gpios") == stated.get(name), name


@pytest.mark.parametrize("line, reset, dc", [
    ("ssd131x", None, None),
    ("ssd131x,reset_active_high", None, None),
    ("ssd131x,reset_pin=4", [4, 1], None),
    ("ssd131x,reset_active_high,reset_pin=4", [4, 0], None),
    ("ssd131x,reset_pin=4,reset_active_high=off", [4, 1], None),
    (f"ssd131x,{BONNET},reset_pin=17", [17, 1], None),
    (f"ssd131x,reset_pin=17,{BONNET}", [17, 1], None),
    (f"ssd131x,reset_active_high,{BONNET}", [4, 0], None),
    (f"ssd131x,{BONNET},module=128x32", None, None),
    (f"ssd131x-spi,reset_pin=5,dc_pin=6,{HAT}", [5, 1], [6, 0]),
    (f"ssd131x-spi,no_reset,three_wire,{HAT}", None, None),
    ("ssd131x-spi", [25, 1], [24, 0]),
    ("ssd131x-spi,reset_pin=5,dc_pin=6", [5, 1], [6, 0]),
    ("ssd131x-spi,reset_active_high", [25, 0], [24, 0]),
    ("ssd131x-spi,no_reset,three_wire", None, None),
    ("ssd131x-spi,no_reset=off,three_wire=off", [25, 1], [24, 0]),
])
def test_pins_follow_their_parameters(line, reset, dc):
    node = panel(configure(line))
    assert (gpio(node, "reset-gpios"), gpio(node, "dc-gpios")) == (reset, dc)


def test_i2c_bus_keeps_its_speed_unless_one_is_given():
    before = pi_tree().label("i2c1").cells("clock-frequency")
    for line, speed in ("ssd131x", before), \
            ("ssd131x,speed=400000", [400000]), \
            ("ssd131x,speed=50000,i2c3", [50000]):
        assert panel(configure(line)).parent.cells("clock-frequency") == \
            speed, line
    other = configure("ssd131x,speed=50000,i2c3").label("i2c1")
    assert other.cells("clock-frequency") == before


def test_spi_speed_suits_the_chip_unless_one_is_given():
    speeds = {f"chip={name}": manual.spi_clock(chip.compatible)
              for name, chip in manual.chips().items()}
    speeds.update({f"module={name}": manual.spi_clock(row["compatible"])
                   for name, row in modules().items()})
    for choice in list(speeds):
        speeds[f"{choice},speed=500000"] = 500000
        speeds[f"speed=500000,{choice}"] = 500000
    speeds.update({"spi0-0": 8000000, "speed=500000": 500000,
                   "chip=sh1106,module=128x64": 4000000})
    for line, speed in speeds.items():
        node = panel(configure(f"ssd131x-spi,{line}"))
        assert node.cells("spi-max-frequency") == [speed], line


def test_i2c_parameters_choose_the_bus():
    lines = {f"i2c{n}": f"i2c{n}" for n in range(7)}
    lines.update({"i2c3,i2c1": "i2c1", "i2c-path=i2c4": "i2c4",
                  "i2c-path=" + pi_tree().label("i2c5").path: "i2c5"})
    for line, bus in lines.items():
        node = panel(configure(f"ssd131x,{line}"))
        assert (node.parent.path, node.enabled) == \
            (node.label(bus).path, True), line


def test_spi_parameters_choose_the_chip_select_and_free_only_it():
    choices = [p for p in parameters("ssd131x-spi") if p.startswith("spi")]
    for choice in choices:
        bus, select = choice.split("-")
        node = panel(configure(f"ssd131x-spi,{choice}"))
        path = node.label(bus).path
        assert (node.path, node.cells("reg"), node.enabled) == \
            (f"{path}/display@{select}", [int(select)], True), choice
        assert [n.path for n in node.root.walk()
                if n.name.startswith("spidev") and "status" in n.props] == \
            [f"{path}/spidev@{select}"], f"{choice}: spidevs disabled"
    assert "spi0-1" in choices


def test_four_panels_keep_their_own_settings_and_switches():
    tree = configure(
        "ssd131x,vdd_pin=4,vbat_pin=5,module=64x32",
        "ssd131x,address=0x3d,vdd_pin=6,vbat_pin=12,module=72x40",
        "ssd131x-spi,vcc_pin=13,module=ssd1317-96x96",
        "ssd131x-spi,spi0-1,dc_pin=23,reset_pin=22,vcc_pin=16,chip=spd0301")
    seen = {node.name: (
        node.cells("reg")[0], description(node).get("solomon,width"),
        {name[:-7]: gpio(node.follow(name), "gpio")[0]
         for name in node.props if name.endswith("-supply")})
        for node in panels(tree)}
    assert seen == {"display@3c": (0x3c, 64, {"vdd": 4, "vbat": 5}),
                    "display@3d": (0x3d, 72, {"vdd": 6, "vbat": 12}),
                    "display@0": (0, 96, {"vcc": 13}),
                    "display@1": (1, None, {"vcc": 16})}
    expect_valid({"four panels": tree})


@pytest.mark.parametrize("name", PI_OVERLAYS)
def test_boot_on_leaves_the_switches_on_and_sets_no_pin(name):
    pins = "reset_pin=17,vdd_pin=4,vbat_pin=5,vcc_pin=6"
    for line, lit in (f"boot_on,{pins}", True), (f"{pins},boot_on", True), \
            (f"{pins},boot_on=off", False), (pins, False):
        node = panel(configure(f"{name},{line}"))
        assert ["solomon,boot-on" in node.props] + \
            ["regulator-boot-on" in node.follow(f"{supply}-supply").props
             for supply in ("vdd", "vbat", "vcc")] == [lit] * 4, line
        assert "pinctrl-0" not in node.props, line


def test_no_ack_goes_with_a_software_bus():
    for line, given in ("no_ack", True), ("no_ack=off", False):
        node = panel(configure(f"ssd131x,i2c-path=/i2c@9,{line}",
                               tree=with_other_buses(pi_tree())))
        assert (node.path, "solomon,no-ack" in node.props) == \
            ("/i2c@9/display@3c", given)


def with_other_buses(tree):
    """What Raspberry Pi's overlays i2c-gpio and i2c-mux add."""
    Node("i2c@9", tree).props["reg"] = cells(9)
    mux = Node("mux@70", tree.label("i2c1"))
    mux.props["reg"] = cells(0x70)
    Node("i2c@1", mux).props["reg"] = cells(1)
    return tree


def test_config_lines_of_the_manual_fit_and_work():
    trees = {}
    for name, content in manual.pages().items():
        for line in re.findall(r"dt(?:overlay|param)=[^\s`'\"|]+", content):
            assert len(line) <= 98, f"{name}: {len(line)} characters: {line}"
        for line in re.findall(r"dtoverlay=(ssd131x[\w,=/@-]*"
                               r"(?:\n *dtparam=[\w,=/@-]+)*)", content):
            line = re.sub(r"\n *dtparam=", ",", line).rstrip(",")
            try:
                trees[line] = trees.get(line) or \
                    configure(line, tree=with_other_buses(pi_tree()))
            except (LookupError, ValueError, OSError) as error:
                raise AssertionError(f"{name}: {line}: {error}") from None
    assert "ssd131x,speed=400000" in trees, "the suggested line is missing"
    expect_valid(trees)


def buttons(line):
    """Each enabled button's key code and GPIO."""
    return {key.cells("linux,code")[0]: gpio(key, "gpios")
            for node in configure(line).walk()
            if node.props.get("compatible") == b"gpio-keys\0" and node.enabled
            and node.props.get("label") == b"ssd131x-keys\0"
            for key in node.children}


@pytest.mark.parametrize("name", PI_OVERLAYS)
def test_buttons_have_the_pins_of_the_manual(name):
    # Up, down, left, right, Enter, Esc, F1 and F2; low, with a pull-up
    codes, flags = (103, 108, 105, 106, 28, 1, 59, 60), 1 | 16
    for module, *pins in manual.table("raspberry-pi.md", "Buttons"):
        module = f"module={module.strip('`')}"
        assert buttons(f"{name},keys,{module}") == \
            buttons(f"{name},{module},keys") == \
            {code: [int(pin), flags] for code, pin in zip(codes, pins) if pin}
        assert not buttons(f"{name},{module}")
        assert not buttons(f"{name},{module},keys=off")
    assert not buttons(f"{name},keys,module=128x32")
    assert buttons(f"{name},button_pin=4") == {28: [4, flags]}
