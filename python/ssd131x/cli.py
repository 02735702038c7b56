# SPDX-License-Identifier: GPL-2.0-only
"""The command line of `ssd131x`, and how it reports errors."""

from __future__ import annotations

import argparse
import os
import re
import signal
import sys
from typing import Callable

from . import __version__, borrow, commands, settings
from .draw import SMALLEST
from .errors import Error, warn

_EXAMPLES = """\
examples:
  sudo ssd131x setup
  ssd131x text 'Door open'
  date +%H:%M | ssd131x text
  ssd131x image logo.png
  ssd131x set brightness=40 scroll=left
  ssd131x run python3 stats.py
  sudo systemctl enable --now ssd131x-status

'ssd131x COMMAND --help' says more about a command.
"""
# These may come before the command or after it.
_COMMON = (
    ("--panel", "NAME",
     "which panel, if there are several; 'list' has their names"),
    ("--config", "FILE", "the file to read in place of /etc/ssd131x.conf"),
)


def _assignment(argument: str) -> tuple[str, str]:
    name, equals, value = argument.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{argument!r} has no '=VALUE'")
    return name, value


def _font_size(argument: str) -> int:
    if not argument.isdecimal() or int(argument) < SMALLEST:
        raise argparse.ArgumentTypeError(
            f"{argument!r} is not a whole number of {SMALLEST} or more")
    return int(argument)


def _seconds(argument: str) -> float:
    if not (re.fullmatch(r"[0-9]*\.?[0-9]+", argument)
            and 0.001 <= float(argument) <= 86400):
        raise argparse.ArgumentTypeError(
            f"{argument!r} is not a number of seconds from 0.001 to 86400")
    return float(argument)


def _add_alert(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--for", dest="seconds", metavar="SECONDS", type=_seconds,
        help="wake the panel for this long, and then put back what was there")


def _address(argument: str) -> int:
    """Modules often have it printed on them doubled, as 0x78 or 0x7A."""
    digits = argument.lower().removeprefix("0x").removesuffix("h")
    if digits not in ("3c", "3d", "78", "7a"):
        raise argparse.ArgumentTypeError(
            f"the chips answer at 0x3c or 0x3d, not {argument!r}")
    number = int(digits, 16)
    return number // 2 if digits.startswith("7") else number


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="ssd131x", description="Show something on an OLED panel.",
        epilog=_EXAMPLES, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--version", action="version",
                        version=f"ssd131x {__version__}")
    for option, metavar, words in _COMMON:
        parser.add_argument(option, metavar=metavar, help=words)
    subparsers = parser.add_subparsers(
        title="commands", metavar="COMMAND", required=True)

    def add(name: str, action: Callable[[argparse.Namespace], int | None],
            summary: str, details: str = "") -> argparse.ArgumentParser:
        """Add a command, whose action may return an exit status."""
        command = subparsers.add_parser(
            name, help=summary, formatter_class=parser.formatter_class,
            description=f"{summary[0].upper()}{summary[1:]}.\n{details}")
        for option, metavar, words in _COMMON:
            command.add_argument(option, metavar=metavar, help=words,
                                 default=argparse.SUPPRESS)
        command.set_defaults(action=action)
        return command

    command = add(
        "setup", commands.setup, "find your module, and set it up for good",
        "It lights the module, asks what you see, and shows what it will "
        "write.")
    command.add_argument("--bus", metavar="N", type=int,
                         help="look only on the I2C bus with this number")
    command.add_argument("--address", metavar="A", type=_address,
                         help="look only at this address: 0x3c or 0x3d")
    command.add_argument(
        "--module", metavar="NAME[,PARAMETER]...",
        help="the module, if you know it, such as 128x32,rotate=180")
    command.add_argument(
        "--sequence", metavar="BYTES",
        help="the seller's start-up bytes in hex, or - for standard input")
    command.add_argument("--yes", action="store_true",
                         help="ask nothing, and take the likeliest module")
    command.add_argument("--dry-run", action="store_true",
                         help="only show what would be written")
    command.add_argument("--undo", action="store_true",
                         help="take back all that setup has changed")

    add("list", commands.list_panels,
        "list the panels, with their framebuffers and sizes")

    command = add(
        "text", commands.show, "show text, as large as fits",
        "One line is wrapped and centred. Several lines are kept as lines.")
    # Before Python 3.14, argparse would take "-5°C" for an option.
    setattr(command, "_negative_number_matcher", re.compile(r"-\.?\d"))
    command.add_argument("text", metavar="TEXT", nargs="*",
                         help="the words; without any, standard input is read")
    _add_alert(command)
    command.add_argument("--font", help="a font's path or file name")
    command.add_argument("--size", metavar="PIXELS", type=_font_size,
                         help="the largest font size to use")
    motion = command.add_mutually_exclusive_group()
    motion.add_argument("--follow", action="store_true",
                        help="show the input's newest lines as they come")
    motion.add_argument("--marquee", action="store_true",
                        help="glide lines that are too long, until Ctrl-C")

    command = add(
        "image", commands.show, "show a picture, or play an animation",
        "It is fitted and centred. One-bit art that fits is left exact.")
    command.add_argument(
        "file", metavar="FILE",
        help="any file that Pillow reads, or - for standard input")
    _add_alert(command)
    command.add_argument("--once", action="store_true",
                         help="play an animation once, even if it loops")
    command.add_argument("--invert", action="store_true",
                         help="swap lit and dark within the picture")

    command = add(
        "status", commands.show_status,
        "show the host's name, addresses and load, or your own pages",
        "The pages are those of /etc/ssd131x.conf. They are kept up to date\n"
        "until you press Ctrl-C, and give way to any other program.")
    command.add_argument("--page", metavar="NAME", help="show only this page")
    command.add_argument("--once", action="store_true",
                         help="draw the page once, and exit")
    command.add_argument("--wait", action="store_true",
                         help="wait for the panel whenever it is missing")

    add("clear", commands.clear, "make the panel dark")
    add("console", commands.console, "give the panel back to the console",
        "The commands that draw keep the kernel's console off the panel.")

    command = add("screenshot", commands.screenshot,
                  "save the picture that was last drawn")
    command.add_argument(
        "file", metavar="FILE",
        help="its ending chooses the format; - is PNG on standard output")

    command = add(
        "set", commands.set_settings,
        "change the brightness and other settings, or list them",
        "Not every chip has every setting.\n\nsettings:\n" + "\n".join(
            f"  {name:15}{words}" for name, words in settings.VALUES.items()))
    command.add_argument("changes", metavar="NAME=VALUE", nargs="*",
                         type=_assignment, help="such as brightness=40")

    command = add(
        "run", commands.run, "run a program that drives the chip itself",
        "It may use luma.oled, Adafruit's library, u8g2 or any other, on "
        "I2C.\nWhat it sends to the panel is shown through the driver.")
    command.add_argument(
        "--direct", action="store_true",
        help="lend it the real chip, as SPI and Go need; this needs root")
    command.add_argument(
        "--detach", action="store_true",
        help="return when it does, and serve its daemons in the background")
    command.add_argument("command", metavar="COMMAND", nargs=argparse.PARSER,
                         help="the program and its arguments")
    return parser


def main() -> int:
    """Run the command, and return its exit status."""
    # The framebuffer must not get the number of a stream that is closed.
    for name in "stdin", "stdout", "stderr":
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "r+", errors="replace"))
    options = _parser().parse_args()
    try:
        # Closing it here brings a failure to write to the handler below.
        with sys.stdout:
            borrow.reclaim()
            return options.action(options) or 0
    except Error as problem:
        warn(problem)
    except OSError as problem:
        warn(f"{problem.filename}: {problem.strerror}" if problem.filename
             else problem.strerror or problem)
    except ModuleNotFoundError as problem:
        warn(f"Python has no module {problem.name}; on Debian, run 'sudo apt "
             "install python3-pil python3-psutil'")
    except MemoryError:
        warn("not enough memory")
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    return 1
