# SPDX-License-Identifier: GPL-2.0-only
"""The installed unit of the status service, under a systemd of its own.

That is process 1 of a namespace, and knows none of the host's units.
"""

import shutil
import subprocess
from contextlib import ExitStack, suppress
from pathlib import Path

import psutil

from guest import run, wait_until

NAME = "ssd131x-status.service"
_UNITS = Path("/run/test-units")


class Service(ExitStack):
    log = Path("/run/status.log")

    def __enter__(self):
        (_UNITS / f"{NAME}.d").mkdir(parents=True)
        self.callback(shutil.rmtree, _UNITS)
        shutil.copy(f"/usr/local/lib/systemd/system/{NAME}", _UNITS)
        (_UNITS / f"{NAME}.d/test.conf").write_text(
            "[Unit]\nStartLimitIntervalSec=0\n[Service]\nRestartSec=0\n"
            f"StandardOutput=append:{self.log}\n")
        for target in "sysinit", "basic":
            (_UNITS / f"{target}.target").write_text(
                "[Unit]\nDefaultDependencies=no\n")
        launcher = subprocess.Popen(
            ["unshare", "--pid", "--mount-proc", "--kill-child",
             "/lib/systemd/systemd", "--system", f"--unit={NAME}",
             "--log-target=kmsg", "--show-status=no"],
            env={"container": "test", "SYSTEMD_UNIT_PATH": str(_UNITS),
                 "SYSTEMD_GENERATOR_PATH": str(_UNITS / "none")},
            executable=shutil.which("unshare"))
        self.callback(launcher.wait)
        self.callback(launcher.kill)
        self.launcher = psutil.Process(launcher.pid)
        self.settle()
        return self

    def manager(self):
        return self.launcher.children()[0]

    def process(self):
        for child in self.launcher.children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                if "--wait" in child.cmdline():
                    return child
        return None

    def _is_waiting(self):
        with suppress(OSError):
            if process := self.process():
                place = Path(f"/proc/{process.pid}/wchan").read_text()
                return any(word in place
                           for word in ("select", "poll", "sleep"))
        return False

    def settle(self):
        """Wait until it runs, and has looked for the panel."""
        wait_until(self._is_waiting, "the service")

    def systemctl(self, words):
        return run(f"nsenter -t {self.manager().pid} --pid --mount "
                   f"systemctl {words} {NAME}")
