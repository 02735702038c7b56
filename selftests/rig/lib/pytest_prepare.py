# SPDX-License-Identifier: GPL-2.0-only
"""A pytest plugin that builds what a host's test needs, as the runner would.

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


@pytest.hookimpl(tryfirst=True)
def pytest_load_initial_conftests(early_config):
    """A conftest.py may read that environment as soon as it is loaded."""
    folders = set()
    for name in early_config.known_args_namespace.file_or_dir or ["."]:
        path = Path(name.partition("::")[0]).resolve()
        folders.add(path if path.is_dir() else path.parent)
    for folder in folders:
        if (folder / "run-host.sh").exists():
            prepare(folder / "run-host.sh")
