# SPDX-License-Identifier: GPL-2.0-only
"""Make the checkout's package the one that is tested."""

import sys
import tempfile
from pathlib import Path

import pytest

from common import TOP

sys.path.insert(0, str(TOP / "python"))


@pytest.fixture
def display(monkeypatch):
    from display import Display
    # Root's commands run as nobody, who cannot reach pytest's folders.
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o777)
        one = Display(Path(folder), monkeypatch)
        yield one
        if one.service:
            one.pages.jobs.stop()
