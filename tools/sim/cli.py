# SPDX-License-Identifier: GPL-2.0-only
"""The options, the guest's life, and the verdict."""

import argparse
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path

from PIL import Image

from ssd131x.setup import overlay

from . import Failure, pictures
from .chip import Chip, log_of
from .live import LiveView
from .panels import TOP, Panel, board_words, wire
from .session import ENDING, GRACE_SECS, Session

HERE = Path(__file__).parent
ADDED = "/run/ssd131x-sim"  # by board.sh
WORK = "ssd131x-sim."
SYSTEM_PATH = "/usr/local/bin:/usr/sbin:/sbin"
OURS = {**os.environ, "BUILD": os.environ.get("SSD131X_BUILD", "")}
WRONG, BROKEN = 1, 125
POWER_OFF_SECS = 30
REFUSAL = "refused the description:"  # from board.sh
MOST_OBJECTIONS = 10


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="ssd131x-sim", allow_abbrev=False,
        usage="%(prog)s [OPTION...] [-- COMMAND...]",
        description="Run a command of this machine, or a shell, in a guest "
        "whose /dev/fb0 is a virtual panel. It can write only to the current "
        "folder. On a terminal, the panel is shown live.",
        epilog=f"The exit status is the command's. If that is 0, it is {WRONG}"
        " for a wrong picture, a broken rule of the chip or a kernel warning. "
        f"It is {BROKEN} if the simulator itself fails. In the guest, "
        "ssd131x-sim has the verbs press, expect and save.")
    add = parser.add_argument
    add("--module", action="append", metavar="NAME[,PARAMETER]...",
        help="a name from Documentation/modules.md (128x64), and parameters "
        "of the Raspberry Pi's overlay; give it twice for two panels")
    add("--bus", metavar="BUS", help="i2c, spi or spi3 (i2c)")
    add("--bare", action="store_true",
        help="wire the module, but describe it to no driver")
    add("--console", action="store_true",
        help="put the kernel's console on the panel")
    add("--out", action="append", default=[], type=Path, metavar="FILE",
        help="write the last picture to FILE.png, or a recording to FILE.gif")
    add("--expect", type=Path, metavar="PICTURE",
        help="fail unless the last picture is this one")
    add("--waive", metavar="RULES",
        help="rules of the chip that may be broken, such as V01,V28")
    # For "make demo": print the model's command, a word to each line.
    add("--model", action="store_true", help=argparse.SUPPRESS)
    add("command", nargs=argparse.REMAINDER, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.command[:1] == ["--"]:
        del options.command[0]
    return options


def say(text: str) -> None:
    with suppress(OSError):
        print(f"ssd131x-sim: {text}", file=sys.stderr)


def script(path: Path, *words: str) -> str:
    """Run one of our scripts, which says itself what is wrong."""
    done = subprocess.run([path, *words], text=True, env=OURS,
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE)
    if done.returncode:
        sys.exit(BROKEN)
    return done.stdout


def check_places(outputs: list[Path], expected: Path | None) -> None:
    if Path.cwd() in map(Path, ("/", "/dev", "/run", "/usr", "/usr/lib")) or \
            Path.cwd().parts[1] in ("proc", "sys"):
        raise Failure(f"the guest needs {Path.cwd()} for itself; "
                      "start in another folder")
    for path in outputs:
        if path.suffix.lower() not in (".png", ".gif"):
            raise Failure(f"--out takes FILE.png or FILE.gif, not '{path}'")
        if expected and path.resolve() == expected.resolve():
            raise Failure(f"{path} is given to both --out and --expect")
        if not path.parent.is_dir():
            raise Failure(f"cannot write {path}: no folder {path.parent}")
        if path.is_dir() or not os.access(
                path if path.exists() else path.parent, os.W_OK):
            raise Failure(f"cannot write {path}: it is a folder, or is "
                          "not permitted")


def environment() -> dict[str, str]:
    """The user's, with what the guest adds within reach."""
    found = dict(os.environ)
    found["PATH"] = ":".join(
        [f"{ADDED}/bin", *os.get_exec_path(), SYSTEM_PATH])
    found["PYTHONPATH"] = ":".join(
        filter(None, [found.get("PYTHONPATH"), f"{ADDED}/python"]))
    # QEMU 7.2 ignores a gather's index if it is in ymm4, which crashes Mesa's
    # software renderer. Without AVX2, programs built for the host would fail.
    found.setdefault("GALLIUM_OVERRIDE_CPU_CAPS", "sse4.1")
    return found


def stop_guest(guest: "subprocess.Popen[bytes]", seconds: float) -> None:
    """Our end of its socket is closed by now, which asks it to power off."""
    try:
        guest.wait(seconds)
    except subprocess.TimeoutExpired:
        os.killpg(guest.pid, signal.SIGTERM)
        guest.wait()


def simulate(options: argparse.Namespace, panels: list[Panel], work: Path,
             live_size: tuple[int, int] | None) -> tuple[int, bool]:
    """Return the command's status, and whether the kernel warned."""
    ours, theirs = socket.socketpair()
    with ExitStack() as stack:
        with theirs, open(work / "messages", "wb") as messages:
            # Ctrl-C must reach us and not QEMU, or the pictures would be lost.
            guest = subprocess.Popen(
                [HERE / "boot.sh", "run", work, str(theirs.fileno()),
                 str(int(options.console)),
                 *board_words(panels, options.bare)],
                stdin=subprocess.DEVNULL, stdout=messages, stderr=messages,
                pass_fds=[theirs.fileno()], start_new_session=True, env=OURS)
        stack.callback(stop_guest, guest, 0)
        session = Session(ours, [Chip(panel, work, stack) for panel in panels])
        with ours, ExitStack() as screen, suppress(EOFError):
            session.receive()
            view, variables = None, environment()
            # This guest has no device tree for "ssd131x run" to read.
            if not options.bare:
                variables["SSD131X_NODE"] = panels[0].declaration
            if live_size:
                view = LiveView(work, [*panels[0].model, "--live", str(
                    log_of(panels[0], work))], live_size)
                screen.callback(view.close)
                variables["TERM"] = view.term
            shell = [os.environ.get("SHELL") or "sh"]
            session.run(options.command or shell, variables, view,
                        is_shell=not options.command)
        stop_guest(guest, GRACE_SECS if session.signal else POWER_OFF_SECS)
    said = (work / "messages").read_text(errors="replace")
    if REFUSAL in said:
        raise Failure("the driver " + said[said.index(REFUSAL):].strip())
    if guest.returncode > 0:
        sys.stderr.write(said)
    if session.signal:
        return 128 + session.signal, False
    if session.status is None:
        raise Failure("the guest ended before the command did")
    return session.status, guest.returncode != 0


def report(heading: str, lines: list[str]) -> None:
    if len(lines) > MOST_OBJECTIONS:
        lines = [*lines[:MOST_OBJECTIONS], f"({len(lines)} in all)"]
    if lines:
        say("\n".join([heading, *lines]))


def judge(options: argparse.Namespace, panels: list[Panel], work: Path,
          expected: Image.Image | None) -> bool:
    """Write the pictures, and return whether all is well."""
    ends = [pictures.glass(panel.model, log_of(panel, work))
            for panel in panels]
    seen, right = ends[0][0], True
    for path in options.out:
        if path.suffix.lower() == ".gif":
            pictures.save_film(panels[0].model, log_of(panels[0], work), path)
        else:
            seen.save(path)
    for panel, (_, lines) in zip(panels, ends):
        broken = [line for line in lines
                  if not line.endswith(pictures.FORGIVEN)]
        whose = "the traffic"
        if len(panels) > 1:
            whose += f" of {panel.name}"
        report(f"warning: {whose} broke rules that real chips forgive:",
               [line.removesuffix(pictures.FORGIVEN) for line in lines
                if line not in broken])
        report(f"{whose} broke the chip's rules:", broken)
        if broken:
            right = False
    if expected and (
            complaint := pictures.compare(seen, expected, options.expect)):
        say(complaint)
        return False
    return right


def exit_on_signals() -> None:
    for number in ENDING:
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda number, _: sys.exit(128 + number))


def size_of(panel: Panel) -> tuple[int, int]:
    size: tuple[int, int] = pictures.glass(
        panel.model, Path(os.devnull))[0].size
    return size


def check_panels(options: argparse.Namespace, lines: list[overlay.Line],
                 panels: list[Panel]) -> None:
    """Refuse what the model cannot be, in the driver's words if it agrees."""
    for line, panel in zip(lines, panels):
        try:
            size_of(panel)
        except Failure as objection:
            if line.settings() or "chip" in line.given:
                script(HERE / "boot.sh", "prepare")
                with tempfile.TemporaryDirectory(prefix=WORK) as work:
                    simulate(argparse.Namespace(
                        bare=False, console=False, command=["true"]),
                        panels, Path(work), None)
            raise Failure(f"{line.module or 'the module'} cannot be on "
                          f"{line.bus} as described: {objection}")


def run(options: argparse.Namespace) -> int:
    check_places(options.out, options.expect)
    lines = [overlay.parse(text, options.bus)
             for text in options.module or ["128x64"]]
    panels = wire(lines, script(TOP / "selftests/rig/model/build.sh").strip())
    check_panels(options, lines, panels)
    for panel in panels:
        panel.model.append("--forgive")
        if options.waive:
            panel.model.append(f"--waive={options.waive}")
    size = size_of(panels[0])
    if options.model:
        print(*panels[0].model, sep="\n")
        return 0
    expected = options.expect and pictures.load(options.expect, size)
    live = os.isatty(1) and os.environ.get("TERM", "dumb") != "dumb"
    packages = ["tmux"] if live else []
    script(HERE / "boot.sh", "prepare", *packages)
    if live:
        if not shutil.which("tmux"):
            raise Failure("tmux is missing; please install it")
        say("booting the guest")

    with tempfile.TemporaryDirectory(prefix=WORK) as work:
        status, warned = simulate(options, panels, Path(work),
                                  size if live else None)
        exit_on_signals()
        right = judge(options, panels, Path(work), expected)
    if status == 0 and (warned or not right):
        return WRONG
    return status


def main() -> None:
    exit_on_signals()
    # Our own files must not get the number of a stream that is closed.
    while (spare := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(spare, True)
    os.close(spare)
    try:
        sys.exit(run(parse_options()))
    except Failure as failure:
        say(str(failure))
    except OSError as error:
        say(f"{error.filename or 'error'}: {error.strerror}")
    sys.exit(BROKEN)
