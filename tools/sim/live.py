# SPDX-License-Identifier: GPL-2.0-only
"""The panel beside the command's terminal, in two panes of tmux."""

import fcntl
import os
import subprocess
import termios
import time
import tty
from contextlib import suppress
from pathlib import Path

LEAST_COLUMNS = 46  # for the command
BESIDE, ABOVE = "-h", "-vb"
HINT = "Ctrl-] gives the keys to the panel, and back."


def placement(panel: tuple[int, int]) -> tuple[str, str]:
    """Where the panel goes: in half blocks if they fit, or else in braille."""
    width, height = panel
    columns, rows = os.get_terminal_size(1)
    if columns > width + LEAST_COLUMNS and rows > height // 2:
        return BESIDE, str(width)
    if columns > width // 2 + LEAST_COLUMNS:
        return BESIDE, str(width // 2)
    return ABOVE, str(min(height // 4 + 1, max(rows - 7, 1)))


class LiveView:
    """A tmux server of our own leaves the user's alone, and can nest in it."""

    def __init__(self, work: Path, model: list[str],
                 panel: tuple[int, int]) -> None:
        self.command = ["tmux", "-u", "-S", str(work / "tmux"),
                        "-f", os.devnull]
        self.environment = dict(os.environ)
        self.environment.pop("TMUX", None)
        self.panel = panel
        self.window = window = os.get_terminal_size(1)
        side, length = placement(panel)
        # The pane's own program only holds its terminal, while we live.
        names = self.tmux(
            "new-session", "-dPF", "#{pane_tty}",
            "-x", str(window.columns), "-y", str(window.lines),
            "tail", f"--pid={os.getpid()}", "-f", os.devnull, ";",
            "set", "status", "off", ";", "set", "prefix", "None", ";",
            "set", "escape-time", "10", ";",
            # Otherwise Ctrl-] is lost if it arrives together with other keys.
            "set", "assume-paste-time", "0", ";",
            "set-hook", "pane-exited", "kill-server", ";",
            "bind", "-n", "C-]", "select-pane", "-t", ":.+", ";",
            "set", "pane-active-border-style",
            "#{?#{==:#{pane_id},%1},bg=yellow,default}", ";",
            "split-window", "-dPF", "#{pane_tty}", side, "-l", length, *model)
        # The model only writes to its pane, so the keys there are ours.
        self.terminal, self.buttons = (
            os.open(name, os.O_RDWR | os.O_NOCTTY) for name in names.split())
        tty.setraw(self.terminal)
        tty.setraw(self.buttons)
        os.write(self.terminal, f"\033[2m{HINT}\033[m\r\n".encode())
        self.term = self.tmux("show", "-gv", "default-terminal").strip()
        # Standard input may be a pipe, and the keys are wanted all the same.
        with open(os.ttyname(1), "r+b", buffering=0) as keys:
            self.client = subprocess.Popen(
                [*self.command, "attach"], stdin=keys,
                stdout=subprocess.DEVNULL, env=self.environment)

    def tmux(self, *words: str) -> str:
        return subprocess.run(
            [*self.command, *words], env=self.environment, text=True,
            errors="replace", stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE).stdout

    def read_keys(self, pane: int) -> bytes:
        """Return nothing if the pane is gone."""
        with suppress(OSError):
            return os.read(pane, 4096)
        return b""

    def follow_window(self) -> None:
        window = os.get_terminal_size(1)
        # tmux may hear of a new size after we do.
        if window == self.window or self.tmux(
                "display", "-p", "#{window_width} #{window_height}"
        ) != f"{window.columns} {window.lines}\n":
            return
        self.window = window
        side, length = placement(self.panel)
        self.tmux("select-layout", "tiled", ";",
                  "move-pane", side, "-d", "-s", "%1", "-t", "%0", ";",
                  "resize-pane", "-t", "%1",
                  "-x" if side == BESIDE else "-y", length)

    def size(self) -> bytes:
        """Return the winsize of the command's pane."""
        with suppress(OSError):
            self.follow_window()
            return fcntl.ioctl(self.terminal, termios.TIOCGWINSZ, bytes(8))
        return bytes(8)

    def close(self) -> None:
        """Leave the command's text and the panel on the user's own screen."""
        time.sleep(0.2)  # for the model to draw the end of the log
        text = self.tmux("capture-pane", "-pJ", "-S", "-", "-t", "%0").rstrip()
        text = text.removeprefix(HINT).lstrip("\n")
        panel = self.tmux("capture-pane", "-peN", "-t", "%1").rstrip()
        self.tmux("kill-server")
        self.client.wait()
        with suppress(OSError):
            print(*filter(None, (text, panel)), sep="\n", flush=True)
