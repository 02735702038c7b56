# SPDX-License-Identifier: GPL-2.0-only
"""For plain "pytest FILE": build what a test needs, as the runner would.

The run-host.sh beside the test goes through all its steps, but hands over its
environment where it would have started pytest.
"""

import os
import subprocess
import tempfile
from pathlib import Path

import pytest


def prepare(script):
    with tempfile.NamedTemporaryFile() as handed:
        done = subprocess.run([script, "by-hand"], stdout=subprocess.PIPE,
                              env={**os.environ, "HAND_OVER": handed.name})
        variables = os.fsdecode(handed.read())
    if not variables:
        raise pytest.UsageError(f"{script} failed:\n{done.stdout.decode()}")
    for variable in variables.rstrip("\0").split("\0"):
        name, _, value = variable.partition("=")
        os.environ[name] = value
    del os.environ["HAND_OVER"]


def pytest_addoption(pluginmanager):
    """This hook runs before a test's conftest.py reads that environment."""
    if pluginmanager.hasplugin("pytest_tap"):  # The runner has prepared all.
        return
    config = pluginmanager.get_plugin("pytestconfig")
    folders = set()
    for name in config.known_args_namespace.file_or_dir or ["."]:
        path = Path(name.partition("::")[0]).resolve()
        folders.add(path if path.is_dir() else path.parent)
    for folder in folders:
        if (folder / "run-host.sh").exists():
            prepare(folder / "run-host.sh")
