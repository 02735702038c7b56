# SPDX-License-Identifier: GPL-2.0-only
"""Starting the status display, pressing its buttons, and what it shows."""

import subprocess
from pathlib import Path

from panel import STUB
from pictures import SIZE
from ssd131x.status import layout
from ssd131x.status.lines import Line

CONFIG = Path("/etc/ssd131x.conf")
ENTER, LEFT = 28, 105
# The real waits are a minute and five minutes. test-install waits the first.
HASTY = ("import sys; from ssd131x import cli; "
         "from ssd131x.status import jobs, layout, sharing; "
         "sharing.RETURN_SECS, sharing.TYPING_SECS = 6, 10; "
         "jobs.PATIENCE_SECS = 4; layout.to_and_fro = lambda *_: 0; "
         "sys.exit(cli.main())")


def configure(text):
    """The service never sees half of the file."""
    new = CONFIG.with_suffix(".new")
    new.write_text(text)
    new.chmod(0o644)
    new.rename(CONFIG)


def start_status(text, *options, root=False, log=subprocess.PIPE):
    """Start the service's command as a user who is only in video."""
    configure(text)
    rights = dict(user="maker", group="users", extra_groups=["video"])
    return subprocess.Popen(
        ["/usr/bin/python3", "-c", HASTY, "status", "--wait", *options],
        stderr=log, text=True, **{} if root else rights)


def screen(*lines):
    return layout.render([Line((line,)) if isinstance(line, str) else line
                          for line in lines], SIZE, 0, 0, 0)


def page(*lines):
    return screen(*lines).picture()


def press(code, device="keys"):
    for value in code + 0x10000, code:
        (STUB / device).write_text(str(value))
