# SPDX-License-Identifier: GPL-2.0-only
"""`ssd131x status`. `service` keeps time, and `pages` says what is shown."""

from __future__ import annotations

import select
import signal
import sys
import time
from argparse import Namespace
from contextlib import ExitStack, suppress

from .. import borrow
from ..errors import Error, NoPanel, NoPermission, warn
from ..panel import Panel
from .pages import Pages
from .service import TICK_SECS, Service


def _once(panel: Panel, pages: Pages) -> None:
    pages.jobs.repeats = False
    pages.restart(is_asleep=False)
    pages.tick()
    pages.turn(0)
    while files := pages.jobs.files():
        select.select(files, [], [], 1)
        pages.collect()
        pages.update()
    borrow.draw(panel, pages.screen().picture())


def _show(options: Namespace) -> None:
    with Panel(options.panel) as panel, ExitStack() as stack:
        pages = Pages(panel, options.config, options.page)
        stack.callback(pages.jobs.stop)
        if options.once:
            return _once(panel, pages)
        service = Service(panel, pages)
        stack.callback(service.buttons.release)
        try:
            while True:
                service.step()
        except SystemExit:
            if options.wait:
                with suppress(Error):
                    service.share.leave()
            raise


def show(options: Namespace) -> None:
    """Keep the page up to date; with --wait, outlast the panel's absence."""
    for ending in signal.SIGTERM, signal.SIGHUP:
        if signal.getsignal(ending) != signal.SIG_IGN:
            signal.signal(ending, lambda *_: sys.exit())
    told = ""
    while True:
        try:
            return _show(options)
        # udev grants the rights a moment after the panel has appeared.
        except (NoPanel, NoPermission) as problem:
            if not options.wait:
                raise
            if str(problem) != told:
                warn(f"waiting: {problem}")
            told = str(problem)
        time.sleep(TICK_SECS)
