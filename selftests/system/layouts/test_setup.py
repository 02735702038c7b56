# SPDX-License-Identifier: GPL-2.0-only
"""What `ssd131x setup` writes on each kind of system, and takes back."""

import pytest

from planning import (AT_3C, CONFIG, CUSTOM, OURS, RULES, SMALL, SPI, UENV,
                      adapter, files, plans, read)

TREE = "/sys/firmware/devicetree/base"
SLOT, BB = "uboot_overlay_addr", "/lib/firmware/BB-SSD131X"
ON = "uname_r=6.12\nenable_uboot_overlays=1\n"
PCI = "pci0000:00/0000:00:14.0"


def check(system, device, module, wanted):
    """It gives these files, does no more a second time, and is undone."""
    before = files(system)
    plans(system, *device, module)
    for name, text in wanted.items():
        assert read(system, name) == text
        if name[1:] in before:
            assert files(system)[f"{name[1:]}.ssd131x-old"] == before[name[1:]]
    assert "No file needs to change" in plans(system, *device, module)
    plans(system, "undo")
    assert files(system) == before


PI_CASES = {
    "empty": ("", f"{SMALL}\n"),
    "no_last_line_end": ("a=1", f"a=1\n{SMALL}\n"),
    "under_a_filter": ("[pi5]\na=1\n", f"[pi5]\na=1\n[all]\n{SMALL}\n"),
    "line_for_another_model": (f"[pi5]\n{OURS}\n[all]\n",
                               f"[pi5]\n{OURS}\n[all]\n{SMALL}\n"),
    "comment": (f"#{OURS}\n", f"#{OURS}\n{SMALL}\n"),
    "windows": ("a=1\r\n[pi4]\r\n", f"a=1\r\n[pi4]\r\n[all]\r\n{SMALL}\r\n"),
    "other_bytes_stay": (f"\xef\xbb\xbf{OURS}\r\n# caf\xe9 \t\n\n",
                         f"\xef\xbb\xbf{SMALL}\r\n# caf\xe9 \t\n\n"),
    "misspelt": ("  DTOVERLAY = SSD131X, Speed=400000 # mine\n",
                 f"{OURS},speed=400000,module=128x32\n"),
    "keeps_the_wires": (
        f"{OURS},chip=sh1106,reset_pin=4,vdd_pin=5,speed=400000,boot_on,x=1\n",
        f"{OURS},reset_pin=4,vdd_pin=5,speed=400000,boot_on,x=1,"
        "module=128x32\n"),
    "continued": (
        f"{OURS}\ndtparam=rotate=90,audio=on\ndtparam=reset_pin=4\nb=2\n",
        f"{OURS},reset_pin=4,module=128x32\ndtparam=audio=on\nb=2\n"),
    "keeps_a_hats_pin": (f"{OURS},module=adafruit-bonnet-128x32\n",
                         f"{OURS},reset_pin=4,module=128x32\n"),
    "stock": ("dtoverlay=ssd1306,inverted,height=32\n", f"{SMALL}\n"),
    "stock_leaves_the_board_its_own": (
        "dtoverlay=ssd1306,i2c_arm_baudrate=400000\ndtparam=offset=2\n"
        "dtparam=i2c0=on\n",
        f"{OURS},i2c_arm_baudrate=400000,module=128x32\n"
        "dtoverlay=\ndtparam=i2c0=on\n"),
    "filter_that_did_not_match": (f"[gpio4=1]\n{OURS}\n",
                                  f"[gpio4=1]\n{OURS}\n[all]\n{SMALL}\n"),
    "same_line_further_down": (f"{OURS}\n[pi5]\n{SMALL}\n",
                               f"{SMALL}\n[pi5]\n{SMALL}\n"),
    "another_path": (f"{OURS},i2c-path=/soc/mux\n",
                     f"{OURS},i2c-path=/soc/mux\n{SMALL}\n"),
    "other_address": (f"{OURS},address=0x3d\n",
                      f"{OURS},address=0x3d\n{SMALL}\n"),
    "other_panels": (f"{OURS}-spi\n{OURS},i2c3\n",
                     f"{OURS}-spi\n{OURS},i2c3\n{SMALL}\n"),
}


@pytest.mark.parametrize("before, after", PI_CASES.values(), ids=PI_CASES)
def test_config_txt(system, before, after):
    system.pi()
    adapter(system, 1)
    system.write(CONFIG, before.encode("latin-1"))
    check(system, AT_3C, "128x32", {CONFIG: after})


@pytest.mark.parametrize("device, module, before, after", [
    (("i2c", 3, 0x3d), "64x48,rotate=180", "",
     f"{OURS},i2c3,address=0x3d,module=64x48,rotate=180\n"),
    (AT_3C, "adafruit-pioled", "", f"{OURS},module=adafruit-pioled\n"),
    (AT_3C, "chip=ssd1305,width=128,height=32,col_offset=4,dclk_frq=8,"
     "precharge2=13,low_power,lookup_table=3f3f3f3f,brightness=255", "",
     f"{OURS},module=128x64,chip=ssd1305,height=32,col_offset=4,"
     "brightness=255,precharge2=13\n"
     "dtparam=dclk_frq=8,lookup_table=3f3f3f3f,low_power\n"),
    (SPI, "sh1106-128x64", "dtoverlay=ssd1306-spi,dc_pin=23,speed=1000000\n",
     f"{OURS}-spi,dc_pin=23,speed=1000000,module=sh1106-128x64\n"),
    (SPI, "128x64,reset_pin=4", f"{OURS}-spi,no_reset,dc_pin=23\n",
     f"{OURS}-spi,dc_pin=23,reset_pin=4,module=128x64\n"),
    (("spi", 0, 1), "128x32,dc_pin=23", f"{OURS}-spi\n",
     f"{OURS}-spi\n{OURS}-spi,dc_pin=23,spi0-1,module=128x32\n"),
], ids=["other_bus", "named_hat", "long_and_no_hat", "stock_spi", "new_pins",
        "second_panel"])
def test_line(system, device, module, before, after):
    system.pi()
    system.write(CONFIG, before)
    check(system, device, module, {CONFIG: after})


@pytest.mark.parametrize("device, before, moved", [
    (AT_3C, f"{OURS},address=0x3d", f"{OURS},address=0x3c,module=128x32"),
    (SPI, f"{OURS}-spi,spi0-1,dc_pin=23",
     f"{OURS}-spi,dc_pin=23,spi0-0,module=128x32")], ids=["i2c", "spi"])
def test_only_the_user_says_that_a_line_has_a_wrong_address(
        system, device, before, moved):
    system.write(CONFIG, f"{before}\n")
    assert "not in use" in plans(system, *device, "128x32", answers="n\ny\n")
    assert read(system, CONFIG).startswith(f"{before}\n{OURS}")
    plans(system, "undo")
    plans(system, *device, "128x32", answers="y\ny\n")
    assert read(system, CONFIG) == f"{moved}\n"


GPIO_BUS = "dtoverlay=i2c-gpio,bus=1,i2c_gpio_sda=2,i2c_gpio_scl=3\n"


@pytest.mark.parametrize("node, line", [
    ("/soc/i2c@7e804000", SMALL),
    ("/i2c@1", f"{OURS},i2c-path=/i2c@1,module=128x32")],
    ids=["hardware", "software"])
def test_bus_1_is_named_by_its_path_if_it_is_not_the_controller(
        system, node, line):
    system.pi()
    system.write(CONFIG)
    system.write(f"{TREE}/aliases/i2c1", "/soc/i2c@7e804000\0")
    system.write(f"{TREE}{node}/reg")
    system.link(adapter(system, 1) + "/of_node", TREE + node)
    check(system, AT_3C, "128x32", {CONFIG: f"{line}\n"})


def test_a_software_bus_with_no_node_gets_a_rule(system):
    system.pi()
    system.write(CONFIG, GPIO_BUS)
    adapter(system, 1)
    plans(system, *AT_3C, "128x32")
    assert read(system, CONFIG) == GPIO_BUS and "height=32" in rule(system)


def test_a_bus_with_no_alias_is_named_by_its_path(system):
    system.pi()
    system.write(CONFIG)
    system.write(f"{TREE}/soc/mux/i2c@1/reg")
    system.link(adapter(system, 22) + "/of_node", f"{TREE}/soc/mux/i2c@1")
    for module in "96x16", "128x32":
        plans(system, "i2c", 22, 0x3c, module)
    assert read(system, CONFIG) == \
        f"{OURS},i2c-path=/soc/mux/i2c@1,module=128x32\n"


def test_raspberry_pi_os_before_bookworm_with_an_included_file(system):
    system.write("/boot/config.txt", "include mine.txt\n")
    system.write("/boot/mine.txt", f"{OURS}\n")
    check(system, AT_3C, "128x32", {"/boot/mine.txt": f"{SMALL}\n"})


def test_ubuntu(system):
    system.pi("5 Model B")
    made = "[all]\nos_prefix=current/\n[tryboot]\nos_prefix=new/\n"
    system.write(CONFIG, made)
    check(system, AT_3C, "128x32", {CONFIG: f"{made}[all]\n{SMALL}\n"})


def test_debian_gets_the_file_that_lasts_and_a_new_config_txt(system):
    system.pi()
    system.write(CONFIG, f"# {CUSTOM}\n{OURS},reset_pin=4\n")
    check(system, AT_3C, "128x32", {
        CUSTOM: f"{OURS},reset_pin=4,module=128x32\n",
        CONFIG: f"# {CUSTOM}\n"})
    assert read(system, "/run/reconfigured") == "raspi-firmware\n" * 2


def test_volumio(system):
    system.write("/boot/config.txt", "include userconfig.txt\n")
    system.write("/boot/userconfig.txt", "[pi4]\n")
    check(system, AT_3C, "128x32",
          {"/boot/userconfig.txt": f"[pi4]\n[all]\n{SMALL}\n"})


def test_a_file_in_utf_16_is_refused(system):
    system.write(CONFIG, "a=1\n".encode("utf-16"))
    before = files(system)
    assert "UTF-16" in plans(system, *AT_3C, "128x32", status=1)
    assert files(system) == before


@pytest.mark.parametrize("before, after", [
    ("uname_r=6.12\n", f"{ON}{SLOT}4={BB}-I2C1-128x32.dtbo\n"),
    (f"{ON}{SLOT}4=A.dtbo\n",
     f"{ON}{SLOT}4=A.dtbo\n{SLOT}5={BB}-I2C1-128x32.dtbo\n"),
    (f"{ON}{SLOT}6=/lib/firmware/BB-I2C1-SSD1306.dtbo\n",
     f"{ON}{SLOT}6={BB}-I2C1-128x32.dtbo\n"),
    (f"{ON}dtb_overlay=BB-SSD131X-I2C1.dtbo\n",
     f"{ON}dtb_overlay={BB}-I2C1-128x32.dtbo\n"),
], ids=["overlays_off", "free_slot", "stock", "ours"])
def test_uenv_txt(system, before, after):
    system.beaglebone()
    adapter(system, 1)
    system.overlay("BB-SSD131X-I2C1", "/lib/firmware/")
    system.write(UENV, before)
    check(system, AT_3C, "128x32", {UENV: after})


@pytest.mark.parametrize("options, answers", [
    ([], "y\ny\n"), (["--yes", "--bus", "1"], "")], ids=["asked", "named"])
def test_a_beaglebones_i2c1_is_switched_on(system, options, answers):
    system.beaglebone()
    system.write(UENV, ON)
    assert "add --bus 1" in plans(system, "setup", "--yes", status=1)
    assert "Reboot, and run" in plans(system, "setup", *options,
                                      answers=answers)
    assert read(system, UENV) == f"{ON}{SLOT}4={BB}-I2C1-128x64.dtbo\n"


NO_ACK = ("dtoverlay=i2c-gpio,bus=9,i2c_gpio_sda=2,i2c_gpio_scl=3",
          f"{OURS},i2c-path=/i2c@9,no_ack")


def test_a_pi_gets_the_lines_for_a_module_that_cannot_acknowledge(system):
    system.pi()
    system.write(CONFIG)
    said = plans(system, "setup", answers="n\n1\n", status=1)
    assert "".join(f"    {line}\n" for line in NO_ACK) in said

    system.write(CONFIG, "\n".join(NO_ACK) + "\n")
    system.write(f"{TREE}/i2c@9/reg")
    system.link(adapter(system, 9, "platform/9.i2c") + "/of_node",
                f"{TREE}/i2c@9")
    check(system, ("i2c", 9, 0x3c), "128x32",
          {CONFIG: "\n".join(NO_ACK) + ",module=128x32\n"})


def rule(system):
    return read(system, RULES).splitlines()[-1]


def test_what_a_beaglebones_overlay_cannot_say_is_described(system):
    system.beaglebone()
    adapter(system, 2, "platform/ocp/4819c000.i2c", "OMAP I2C adapter")
    system.write(UENV, ON)
    plans(system, "i2c", 2, 0x3c, "128x64,rotate=180")
    assert read(system, UENV) == f"{ON}{SLOT}4={BB}-I2C2-128x64.dtbo\n"
    assert rule(system) == (
        'SUBSYSTEM=="i2c", KERNEL=="i2c-*", ATTR{name}=="OMAP I2C adapter", '
        'KERNELS=="4819c000.i2c", ENV{SSD131X_AT_3C}='
        '"ssd1315:width=128:height=64:com-invdir:rotation=180"')
    plans(system, "i2c", 2, 0x3c, "128x64")
    assert RULES[1:] not in files(system)
    plans(system, "i2c", 2, 0x3d, "128x64")
    assert "SSD131X_AT_3D" in rule(system)
    assert "only a Raspberry Pi's overlay can set reset_pin" in plans(
        system, "i2c", 2, 0x3c, "128x64,reset_pin=4", status=1)
    plans(system, "undo")
    assert files(system) == {UENV[1:]: ON.encode()}


def test_a_beaglebones_overlay_that_was_built_with_pins_stays(system):
    system.beaglebone()
    adapter(system, 1)
    system.write("/lib/firmware/BB-SSD131X-I2C1.dtbo", "reg\0reset-gpios\0")
    system.write(UENV, before := f"{ON}{SLOT}4=BB-SSD131X-I2C1.dtbo\n")
    plans(system, *AT_3C, "128x32")
    assert read(system, UENV) == before and "height=32" in rule(system)


def test_a_usb_adapter_is_known_by_what_it_is_even_on_a_pi(system):
    system.pi()
    system.write(CONFIG)
    adapter(system, 7, f"{PCI}/usb1/1-2/1-2:1.0",
            "i2c-tiny-usb at bus 001 device 004")
    for name, value in {"idVendor": "0403", "idProduct": "c631",
                        "serial": 'a"b$c'}.items():
        system.write(f"/sys/devices/{PCI}/usb1/1-2/{name}", f"{value}\n")
    plans(system, "i2c", 7, 0x3c, "128x64")
    assert read(system, CONFIG) == "" and (
        'ATTR{name}=="i2c-tiny-usb at bus * device *", ATTRS{idVendor}=="0403"'
        ', ATTRS{idProduct}=="c631", ATTRS{serial}=="a?b?c", ') in rule(system)


def test_twin_adapters_are_known_by_their_ports(system):
    for number, port in (7, "2"), (8, "3.1"):
        usb = f"{PCI}/usb1/1-{port}"
        adapter(system, number, f"{usb}/1-{port}:1.0", "MCP2221")
        for name, value in {"idVendor": "04d8", "idProduct": "00dd",
                            "devpath": port}.items():
            system.write(f"/sys/devices/{usb}/{name}", f"{value}\n")
        plans(system, "i2c", number, 0x3c, "128x64")
        assert (f'ATTRS{{devpath}}=="{port}", '
                f'DEVPATH=="/devices/{PCI}/usb*", ') in rule(system)
    assert read(system, RULES).count("SSD131X_AT_3C") == 2


@pytest.mark.parametrize("name, is_muxed, probes", [
    ("bcm2835 (i2c@7e804000)", False, "read\nquick write\n"),
    ("MCP2221 usb-i2c bridge", False, "read\n"),
    ("MCP2221 usb-i2c bridge on hidraw0", True, "read\n")])
def test_an_mcp2221_gets_no_quick_write(system, name, is_muxed, probes):
    if is_muxed:
        adapter(system, 7, "usb", name)
        adapter(system, 1, "usb/i2c-7", "i2c-7-mux (chan_id 0)")
    else:
        adapter(system, 1, name=name)
    system.write("/dev/i2c-1")
    assert plans(system, "probes") == probes


def test_the_buses_of_monitors_and_mainboards_are_passed_over(system):
    system.write(f"{TREE}/i2c/pmic/regulators/name")
    system.write(f"/sys/devices/{PCI}/usb1/1-2/idVendor")
    system.write("/sys/devices/platform/AMDI0010:00/firmware_node")
    system.link(adapter(system, 1, f"{PCI}/rp1") + "/of_node", f"{TREE}/i2c")
    adapter(system, 2, f"{PCI}/usb1/1-2/1-2:1.0", "CP2112 SMBus Bridge")
    adapter(system, 3, "pci0000:00/0000:00:1f.4", "SMBus I801 adapter")
    adapter(system, 4, "platform/AMDI0010:00", "Synopsys DesignWare")
    adapter(system, 5, "platform/hdmi", "DesignWare HDMI")
    system.link("/sys/class/drm/card0-HDMI-A-1/ddc", adapter(system, 6))
    folder = adapter(system, 0)
    system.link(f"{folder}/of_node", f"{TREE}/i2c")
    system.link(f"{folder}/0-0024/of_node", f"{TREE}/i2c/pmic")
    assert plans(system, "places") == "1 2\n"
