# SPDX-License-Identifier: GPL-2.0-only
"""Fixtures. Each suite has a guest of its own, so only a panel is undone."""

import os
import tempfile
from pathlib import Path

import pytest

from guest import CODE, run
from panel import Panel
from pytest_tap import name_of


@pytest.fixture(scope="session", autouse=True)
def virtual_bus():
    os.chdir(tempfile.mkdtemp())
    run(f"chmod a+rwx .; chmod -R a+rX {CODE}")
    # The periodic refresh would mend a lost update while a test waits for it.
    Path("/etc/modprobe.d/tests.conf").write_text(
        "options ssd131x refresh_secs=0\n")
    run("modprobe ssd131x-stub boards=3 log_kib=16384 keys=1;"
        "modprobe ssd131x-i2c")


@pytest.fixture(scope="session")
def monitor():
    """Another display, which takes fb0 and the console."""
    run("modprobe vfb vfb_enable=1")


@pytest.fixture(scope="session")
def udev_and_user():
    """The host's secrets may be unreadable here, so sudo does without."""
    Path("/etc/sudoers").unlink()
    Path("/etc/sudoers").write_text(
        "Defaults !fqdn, !pam_acct_mgmt, !pam_session, !pam_setcred\n"
        "maker ALL=NOPASSWD: ALL\n")
    with open("/etc/passwd", "a") as users:
        print("maker:x:54321:100::/nonexistent:/bin/sh", file=users)
    run("chmod 440 /etc/sudoers; hostname localhost;"
        "/lib/systemd/systemd-udevd --daemon >/dev/null 2>&1")


@pytest.fixture(scope="session")
def buttons(udev_and_user):
    run("modprobe evdev; udevadm trigger --settle --subsystem-match=input")


@pytest.fixture
def panel(request):
    """A fresh panel, whose last picture is saved under the case's name."""
    with Panel(name_of(request.node)) as plugged:
        yield plugged
