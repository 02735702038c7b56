# SPDX-License-Identifier: GPL-2.0-only
"""What can go wrong. The command prints each as one line."""

import sys
from contextlib import suppress


class Error(Exception):
    """Something that the user can put right; the message names the cause."""


class NoPanel(Error):
    """The panel was not found, or has gone."""


class OldDriver(NoPanel):
    """The command was upgraded, and the driver that is loaded was not."""

    def __init__(self) -> None:
        super().__init__("the driver that is loaded is older than this "
                         "command; upgrade it if you have not, and reboot")


class NoPermission(Error):
    """The user may not use one of the panel's files."""


class Refused(Error):
    """The driver did not accept a setting's value."""


def warn(message: object) -> None:
    """Tell the user something, as the command."""
    with suppress(OSError):
        print(f"ssd131x: {message}", file=sys.stderr)
