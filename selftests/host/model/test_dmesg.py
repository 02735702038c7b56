# SPDX-License-Identifier: GPL-2.0-only
"""Tests of ssd131x-model --dmesg."""

import os
import random
import subprocess

import pytest

SETUP = "commands a8 3f a1 c8 20 00 8d 14"
WINDOW = "commands 21 00 7f 22 00 07"
PREFIXES = {
    "dmesg": "[{time:12.6f}] {device}: [drm:ssd131x_link_log [ssd131x]] ",
    "raw": "<7>[{time:12.6f}] {device}: [drm:send] ",
    "untimed": "{device}: [drm:0xffff8000790a1234] ",
    "journal": "Dec 25 16:59:10 pi kernel: {device}: [drm:log [ssd131x]] ",
    "dynamic_debug": "[{time:12.6f}] [71] ssd131x:log:52: {device}: [drm] ",
}


def ram(seed):
    return random.Random(seed).randbytes(1024)


def frame(seed):
    return [WINDOW, "data " + ram(seed).hex(" ")]


def start(seed):
    return ["commands ae", SETUP, *frame(seed), "commands af"]


def refresh(seed):
    return [SETUP, "commands af", *frame(seed)]


def printed(messages, form="dmesg", device="ssd131x-i2c 1-003c"):
    """Return the lines that the driver prints, a millisecond apart."""
    lines = []
    for number, message in enumerate(messages):
        prefix = PREFIXES[form].format(time=12 + number / 1000, device=device)
        kind, *data = message.split()
        if kind.endswith(":"):
            lines.append(prefix + message)
            continue
        lines += [f"{prefix}{kind} {at}/{len(data)}: "
                  + " ".join(data[at:at + 64])
                  for at in range(0, len(data), 64)]
    return lines


def play(lines, *options, status=0, end="\n"):
    result = subprocess.run(
        [os.environ["MODEL_COMMAND"], "--dmesg", "--pbm", "-", *options],
        input=end.join(lines), text=True, capture_output=True, timeout=60)
    assert result.returncode == status, result.stderr
    return result


def shows(result, seed):
    data = ram(seed)
    return result.stdout.split()[3:] == [
        "".join(str(data[y // 8 * 128 + x] >> y % 8 & 1) for x in range(128))
        for y in range(64)]


@pytest.mark.parametrize("form", PREFIXES)
def test_a_kernel_log_is_rendered(form):
    lines = printed(["reset: 1", "reset: 0", *start(1)], form)
    lines[9:9] = ["usb 1-1: reset: 1", "x" * 5000,
                  "ssd131x-i2c 1-003c: [drm] an update failed: -121"]
    result = play(lines, end="\r\n")
    assert shows(result, 1) and not result.stderr


def test_a_broken_rule_names_the_kernel_logs_line():
    lines = ["Booting", *printed([*start(1), "commands 81 00"])]
    assert play(lines, status=1).stderr.startswith(
        f"V09 contrast-zero, line {len(lines)}, 12.005000 s")
    play(lines, "--waive", "V09")


def test_a_start_up_is_judged_in_full():
    for first in (["commands ae"], ["reset: 1", "reset: 0"]):
        lines = printed([*first, SETUP, "commands af"])
        assert "V43" in play(lines, status=1).stderr
    assert "V32" in play(printed(["reset: 1", SETUP]), status=1).stderr


def test_a_log_from_mid_session_is_right_after_a_refresh():
    before = [*frame(1), *frame(2), "commands ae", "commands af"]
    result = play(printed(before + refresh(3))[5:])
    assert shows(result, 3) and not result.stderr
    assert "no start-up or refresh" in play(printed(before)).stderr
    lines = printed(before + refresh(3) + ["commands b0"])
    assert play(lines, status=1).stderr.startswith("V04")


def test_waits_are_judged_only_with_time_stamps():
    messages = start(1) + 2 * ["commands 2d 00 00 01 07 00 7f"]
    assert "V22" in play(printed(messages), status=1).stderr
    play(printed(messages, "journal"))


def test_stamps_may_begin_again():
    assert shows(play(printed(start(1)) + printed(start(2))), 2)


def test_a_failed_message_is_counted():
    lines = printed([*start(1), "failed: -121"])
    assert "\nfailed 1\n" in play(lines, "--counts").stdout


def test_one_of_two_panels_is_chosen():
    pairs = zip(printed(start(1)),
                printed(start(2), device="ssd131x-spi spi0.0"))
    lines = [line for pair in pairs for line in pair]
    assert shows(play(lines, "--device", "1-003c"), 1)
    assert shows(play(lines, "--device", "spi0.0", "--bus", "spi4"), 2)
    assert "both 1-003c and spi0.0" in play(lines, status=2).stderr
    assert "no traffic of 1-003d, but has some of" in play(
        lines, "--device", "1-003d", status=2).stderr


def test_a_damaged_log_is_named():
    lines = printed(start(1))
    for gone in (3, 9, 18):
        assert f"lost before line {gone + 1}" in play(
            lines[:gone] + lines[gone + 1:], status=2).stderr
    assert "the log ends" in play(lines[:9]).stderr
    for tail, message in (("data 0/2: 00 1", "pairs of hex digits"),
                          ("data 0/1: 00 01", "more than the message's 1"),
                          ("data 0/99999: 00", "at most 4096"),
                          ("probed", "was drm.debug set?")):
        assert message in play(["ssd131x-i2c 1-003c: " + tail],
                               status=2).stderr
