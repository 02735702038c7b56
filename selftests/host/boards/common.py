# SPDX-License-Identifier: GPL-2.0-only
"""Board trees, overlays and the schema, for the tests."""

import functools
import os
import re
import subprocess
import tempfile
from pathlib import Path

import yaml

import firmware
from tree import Node, cells, text

TOP = Path(__file__).resolve().parents[3]
WORK = Path(os.environ["WORK_DIR"])
SOURCE = Path(os.environ["KERNEL_SOURCE"])
KERNEL = Path(os.environ["KERNEL_DIR"])
DTBS = WORK / "dtbs"
# Those of the binding, with those of the kernel's schema that it builds on.
PROPERTIES = {
    name: schema for file in ("solomon,ssd-common", "solomon,ssd131x")
    for name, schema in yaml.safe_load(
        (WORK / f"bindings/display/{file}.yaml").read_text()
    )["properties"].items()}
COMPATIBLES = [text(c) for c in PROPERTIES["compatible"]["enum"]]
PI_OVERLAYS = ["ssd131x", "ssd131x-spi"]


def run(*command, **options):
    result = subprocess.run(command, capture_output=True, **options)
    assert not result.returncode, \
        f"{command[0]} failed:\n{result.stderr.decode()}"
    return result


def compile_dts(source, *folders):
    includes = [f"-I{folder}" for folder in (SOURCE / "include", *folders)]
    source = run("cpp", "-nostdinc", "-undef", "-D__DTS__", "-x",
                 "assembler-with-cpp", *includes, input=source.encode()).stdout
    return run("dtc", "-q", "-@", "-O", "dtb",
               *(f"-i{folder}" for folder in folders), input=source).stdout


@functools.cache
def board_blob(name, extra=""):
    """A tree as Debian ships it for arm64, or built with labels for arm."""
    shipped = KERNEL / f"dtbs/broadcom/{name}.dtb"
    if shipped.exists() and not extra:
        return shipped.read_bytes()
    path, = (SOURCE / "arch/arm/boot/dts").glob(f"**/{name}.dts")
    return compile_dts(f'#include "{path}"\n{extra}\n', path.parent)


def pi_tree(name="bcm2711-rpi-4-b"):
    """Debian's tree, plus the aliases and spidevs of Raspberry Pi's own."""
    tree = Node.load(board_blob(name))
    symbols = tree.find("/__symbols__").props
    symbols["spi0"] = symbols["spi"]
    # The Pi 4 lacks this one, which is the HDMI bus of the older models.
    symbols.setdefault("i2c2", symbols.get("ddc0"))
    for label in filter(re.compile(r"(i2c|spi)\d").fullmatch, symbols):
        tree.find("/aliases").props[label] = symbols[label]
        for select in range(3 if label.startswith("spi") else 0):
            spidev = Node(f"spidev@{select}", tree.label(label))
            spidev.props["reg"] = cells(select)
    return tree


def overlay(name):
    return Node.load((DTBS / f"{name}.dtbo").read_bytes())


def configure(*lines, tree=None):
    """The tree after lines such as "ssd131x,height=32"."""
    tree = tree or pi_tree()
    for line in lines:
        name, *parameters = line.split(",")
        firmware.apply(tree, overlay(name), parameters)
    return tree


def fdtoverlay(blob, *names, folder=DTBS):
    """Apply overlays with libfdt, as U-Boot does."""
    with tempfile.TemporaryDirectory(dir=WORK) as temp:
        base, out = Path(temp, "base.dtb"), Path(temp, "out.dtb")
        base.write_bytes(blob)
        run("fdtoverlay", "-i", base, "-o", out,
            *(folder / f"{name}.dtbo" for name in names))
        return Node.load(out.read_bytes())


def panels(tree):
    return [node for node in tree.walk()
            if node.props.get("compatible") in COMPATIBLES]


def panel(tree):
    found = panels(tree)
    assert len(found) == 1
    return found[0]


def description(node):
    """The chip, numbers and flags of a panel, without its connections."""
    return {name: node.text(name) if name == "compatible"
            else node.cells(name)[0] if value else True
            for name, value in node.props.items()
            if not re.search("^(reg$|phandle|pinctrl|spi-)|-(gpios|supply)$",
                             name)}


@functools.cache
def modules():
    """Map each module's name to the description in its file."""
    return {file.stem: description(panel(Node.load(compile_dts(
        f'/dts-v1/; / {{ panel {{\n#include "{file}"\n}}; }};'))))
        for file in TOP.glob("dts/modules/*")}


def complaints(trees):
    """Map the name of each tree to what the binding says against it."""
    with tempfile.TemporaryDirectory(dir=WORK) as temp:
        files = {name: f"{index}.dtb" for index, name in enumerate(trees)}
        for name, file in files.items():
            Path(temp, file).write_bytes(trees[name].blob())
        output = run("dt-validate", "-M", "-s", WORK / "schema.json", "-l",
                     "solomon,ssd131x", *files.values(), cwd=temp)
    reports = re.findall(r"^(?:\S*/)?(\d+\.dtb): (.*)", output.stderr.decode(),
                         re.MULTILINE)
    found = {}
    for name, file in files.items():
        lines = [line for where, line in reports if where == file]
        found[name] = [x for x in lines if "matched on schema" not in x]
        # Silence proves nothing unless the schema looked at every panel.
        assert len(lines) - len(found[name]) == len(panels(trees[name])), \
            f"{name}: nodes checked"
        assert lines, f"{name} has no panel"
    return found


def expect_valid(trees):
    assert complaints(trees) == dict.fromkeys(trees, [])
