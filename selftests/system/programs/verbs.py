# SPDX-License-Identifier: GPL-2.0-only
"""The command in a fork of this process, since Python starts slowly here."""

import os
import signal
import sys
import tempfile
import traceback
from contextlib import suppress

import psutil

from guest import wait_until
from pictures import SIZE
from ssd131x import cli
from ssd131x.draw.text import Layout


def sign(text):
    return Layout(SIZE).fit(text)


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != "zombie"
    return False


class Fork:
    """It calls a function in a session of its own. Its input stays open."""

    def __init__(self, function):
        self._output = tempfile.TemporaryFile("a+")
        reader, self._writer = os.pipe()
        self.pid = os.fork()
        if not self.pid:
            self._be(function, reader)
        os.close(reader)
        self.process, self._status = psutil.Process(self.pid), None

    def _be(self, function, reader):
        status = 99
        try:
            os.setsid()
            signal.signal(signal.SIGINT, signal.default_int_handler)
            os.dup2(reader, 0)
            for stream in 1, 2:
                os.dup2(self._output.fileno(), stream)
            os.closerange(3, 1024)
            sys.stdin = open(0, closefd=False)
            sys.stdout = open(1, "w", closefd=False)
            sys.stderr = open(2, "w", buffering=1, closefd=False)
            status = function() or 0
        except SystemExit as ending:
            status = ending.code or 0
        except BaseException:
            traceback.print_exc()
        finally:
            os._exit(status)

    def said(self):
        return os.pread(self._output.fileno(), 1 << 16, 0).decode()

    def wait(self):
        if self._status is None:
            wait_until(lambda: not is_alive(self.process), "a verb to end")
            self._status = os.waitstatus_to_exitcode(
                os.waitpid(self.pid, 0)[1])
            os.close(self._writer)
        return self._status

    def kill(self, with_descendants=False):
        doomed = [self.process]
        with suppress(psutil.NoSuchProcess):
            if with_descendants:
                doomed += self.process.children(recursive=True)
        kill_together(doomed)
        self.wait()


def kill_together(processes):
    """None gets to act on the death of another."""
    for number in signal.SIGSTOP, signal.SIGKILL:
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                process.send_signal(number)
    wait_until(lambda: not any(map(is_alive, processes)), "the kills")


def start(*arguments):
    def command():
        sys.argv = ["ssd131x", *map(str, arguments)]
        return cli.main()
    return Fork(command)


def verb(*arguments, status=0):
    """Return what it said."""
    started = start(*arguments)
    assert started.wait() == status, started.said()
    return started.said()


def settings():
    return dict(line.split("=") for line in verb("set").split())
