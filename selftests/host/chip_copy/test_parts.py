# SPDX-License-Identifier: GPL-2.0-only
"""What the model cannot judge: reads, complaints, and descriptions."""

import pytest
from known_modules import MODULES

from ssd131x.description import Pump, charge_pump
from ssd131x.errors import Error
from ssd131x.run.chip import Chip
from ssd131x.run.chips import KINDS
from ssd131x.run.description import describe
from ssd131x.run.glass import Glass


def played(name, *messages, complaints=None):
    chip = Chip(KINDS[name], pytest.fail if complaints is None
                else complaints.append)
    for message in messages:
        chip.write(bytes.fromhex(message))
    return chip


@pytest.mark.parametrize("name, signature", [
    ("ssd1306", 6), ("ssd1315", 4), ("sh1106", 8), ("sh1107", 7)])
def test_the_status_byte_follows_the_display(name, signature):
    assert played(name, "00").read(1)[0] == 0x40 | signature
    assert played(name, "00 af").read(1)[0] == signature


def test_only_an_sh110x_gives_its_ram_back():
    probe = "40 12 34", "80 00 c0"
    assert played("sh1106", *probe).read(3)[1:] == b"\x12\x34"
    assert played("ssd1306", *probe).read(2) == b"\x46\x46"


def test_read_modify_write_returns_to_its_column():
    chip = played("sh1106", "40 01 02 03", "00 01 e0", "40")
    chip.write(bytes([0x40, chip.read(2)[1] | 0x80]))
    assert chip.ram.pages[0][:3] == b"\x01\x82\x03"
    chip.write(bytes.fromhex("80 ee 40 55"))
    assert chip.ram.pages[0][:3] == b"\x01\x55\x03"


def test_a_message_may_go_on_without_a_start():
    chip = played("ssd1306", "40")
    chip.write(b"\x00\xaf", start=False)
    assert (chip.ram.pages[0][:2], chip.on) == (b"\x00\xaf", False)


def test_only_a_change_of_drive_on_lit_glass_is_reported():
    said = []
    start_up = "00 d9 f1 db 40 af"
    chip = played("ssd1306", start_up, start_up, complaints=said)
    assert not said
    chip.write(bytes.fromhex("00 db 00"))
    assert len(said) == 1 and "DBh (VCOMH level) is ignored" in said[0]


def lay_out_bound(device):
    (device / "driver").mkdir()
    (device / "described").write_text("\n")


def test_an_older_driver_is_told_apart(tmp_path):
    (tmp_path / "driver").mkdir()
    with pytest.raises(Error, match="older than this command.* reboot"):
        describe(tmp_path, (128, 64))


@pytest.mark.parametrize("name", MODULES)
def test_a_node_in_sysfs_describes_the_glass(name, tmp_path):
    chip_name, properties = MODULES[name]
    lay_out_bound(tmp_path)
    node = tmp_path / "of_node"
    (node / "port").mkdir(parents=True)
    (node / "compatible").write_text(f"acme,hat\0solomon,{chip_name}-oled\0")
    for key, value in properties.items():
        flag = any(word in key for word in ("remap", "invdir", "seq"))
        (node / key).write_bytes(b"" if flag else value.to_bytes(4, "big"))

    chip = played(chip_name, "00 8d 14 af", "40" + bytes(range(99)).hex(),
                  "00 b1 00 12", "40" + bytes(range(99)).hex(), "00 a7")
    wanted = Glass(KINDS[chip_name], properties).picture(chip)
    assert describe(tmp_path, wanted.size).picture(chip) == wanted


def test_with_no_tree_the_wiring_must_be_stated(tmp_path, monkeypatch):
    lay_out_bound(tmp_path)
    (tmp_path / "name").write_text("ssd1306-oled\n")
    monkeypatch.delenv("SSD131X_NODE", raising=False)
    assert describe(tmp_path, (128, 64)).kind is KINDS["ssd1306"]
    with pytest.raises(Error, match="put its properties in SSD131X_NODE"):
        describe(tmp_path, (128, 32))
    monkeypatch.setenv("SSD131X_NODE", "solomon,height=0x20 a=[3f] flag")
    assert describe(tmp_path, (128, 32)).size == (128, 32)
    monkeypatch.setenv("SSD131X_NODE", "solomon,height=<32>")
    with pytest.raises(Error, match="must hold words such as"):
        describe(tmp_path, (128, 32))


VCC = "vcc-supply"


def lay_out(device, compatible, properties):
    lay_out_bound(device)
    node = device / "of_node"
    node.mkdir()
    (node / "compatible").write_text(compatible)
    for name, value in properties.items():
        (node / name).write_bytes(value.to_bytes(4, "big"))


@pytest.mark.parametrize("firmware, told, is_lit", [
    ({}, "on", False), ({VCC: 1}, "on", False), ({}, "off", True),
    ({}, "kept-off", True),
], ids=["pump", "vcc_for_the_logic", "off", "kept_off"])
def test_the_driver_tells_whether_the_glass_needs_the_pump(firmware, told,
                                                           is_lit, tmp_path):
    lay_out(tmp_path, "solomon,ssd1315\0", firmware)
    (tmp_path / "charge_pump").write_text(f"{told}\n")
    assert charge_pump(tmp_path).value == told
    chip = played("ssd1315", "00 8d 10 af")
    assert bool(describe(tmp_path, (128, 64)).is_lit(chip)) == is_lit


def test_nothing_keeps_off_the_pump_of_a_device_yet_to_be_made(tmp_path):
    assert charge_pump(tmp_path / "1-003c") is Pump.ON


@pytest.mark.parametrize("first", [
    "solomon,ssd1316", "solomon,ssd1306fb-i2c", "acme,hat-sh1106"])
def test_a_compatible_that_the_driver_lacks_is_passed_over(first, tmp_path):
    lay_out(tmp_path, f"{first}\0solomon,ssd1315\0", {})
    assert describe(tmp_path, (128, 64)).kind is KINDS["ssd1315"]
