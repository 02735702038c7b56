# SPDX-License-Identifier: GPL-2.0-only
"""`ssd131x run` round a program: its signals, its daemons, and --direct."""

import os
import signal
import subprocess
from pathlib import Path

import psutil
import pytest

import console
from guest import as_maker, run, wait_until
from panel import STUB, Panel
from pictures import card, dark, xrgb

LIGHT = "i2ctransfer -y 1 w7@0x3c 0 0x8d 0x14 0xa5 0xaf 0x81 9"
LIT = dark().point(lambda _: 255)
# It has a child in a session of its own. Both count what they get.
COUNTER = r"""$| = 1; $SIG{TERM} = sub { $count++ };
    use POSIX; setsid unless $parent = fork; print "ready\n";
    select undef, undef, undef, 0.1 until $count;
    select undef, undef, undef, 0.1 for 1..20; print "got $count\n";"""


@pytest.fixture(scope="module", autouse=True)
def i2c_dev(virtual_bus, monitor):
    run("modprobe i2c-dev")


def is_over():
    return not any("ssd131x" in " ".join(process.info["cmdline"] or "")
                   for process in psutil.process_iter(["cmdline"]))


@pytest.mark.parametrize("options", ["", "--direct"], ids=["copy", "direct"])
@pytest.mark.parametrize("whom", ["run", "group", "unit"])
def test_each_process_gets_a_signal_once(panel, whom, options):
    Path("counter.pl").write_text(COUNTER)
    program = subprocess.Popen(
        f"exec ssd131x run {options} perl counter.pl 2>/dev/null", shell=True,
        stdout=subprocess.PIPE, text=True, start_new_session=True)
    panel.callback(program.kill)
    assert [program.stdout.readline() for _ in "12"] == ["ready\n"] * 2
    unit = psutil.Process(program.pid).children(recursive=True)
    os.kill(-program.pid if whom == "group" else program.pid, signal.SIGTERM)
    if whom == "unit":
        for process in unit:
            process.terminate()
    assert program.communicate(timeout=60)[0] == "got 1\n" * 2
    assert program.returncode == 0


def test_an_orphan_that_will_not_end_is_not_waited_for(panel):
    program = panel.spawn("""ssd131x run sh -c '
        (trap "" TERM; echo ready; exec sleep 1001 >/dev/null 2>&1) & wait'""")
    assert program.stdout.readline() == "ready\n"
    program.terminate()
    assert program.wait(60) == 128 + signal.SIGTERM
    run("pkill -KILL -fx 'sleep 1001'")


@pytest.mark.parametrize("options", ["", "--direct"], ids=["copy", "direct"])
def test_detach_returns_and_serves_the_daemon(panel, options):
    panel.judged = not options
    run(f"""rm -f go; mkfifo go; ssd131x run --detach {options} setsid -f \
        sh -c 'exec >/dev/null 2>&1; cat go; {LIGHT}; sleep 1; cat go'""")
    assert panel.state() == "off"
    Path("go").write_text("")
    panel.expect_soon(LIT)
    Path("go").write_text("")
    wait_until(is_over, "run to end")
    assert (panel.sysfs / "driver").exists()
    assert not list(Path("/tmp").glob("ssd131x-*/messages"))


@pytest.mark.parametrize("end", ["exit", "kill_program", "kill_run"])
def test_direct_gives_back_the_picture_and_the_settings(panel, end):
    panel.judged = False
    panel.draw(xrgb(card()))
    run("ssd131x set brightness=200 idle_secs=900")
    program = panel.spawn(
        f"ssd131x run --direct sh -c '{LIGHT}; echo $$; read _; exit 3'")
    pid = int(program.stdout.readline())
    panel.expect(LIT)
    assert not (panel.sysfs / "driver").exists()
    if end == "kill_run":
        program.kill()
        program.wait()
        assert not (panel.sysfs / "driver").exists()
    elif end == "kill_program":
        os.kill(pid, signal.SIGKILL)
    assert program.communicate()[0] == ""
    assert program.returncode == {"exit": 3, "kill_program": 137,
                                  "kill_run": -9}[end]
    wait_until(is_over, "the panel's return")
    panel.expect(card())
    assert panel.state() == "on, brightness 200"
    assert "idle_secs=900" in run("ssd131x set")


def test_direct_gives_back_the_console_that_was_moved_there(panel):
    console.move_to(panel)
    text = console.show()
    panel.expect_soon(text)
    run("ssd131x run --direct true")
    assert run("con2fbmap 1").split()[-1] == panel.fb.removeprefix("/dev/fb")
    panel.expect_soon(text)


def test_a_console_that_was_kept_off_spares_the_picture(panel):
    console.move_to(panel)
    run("ssd131x text Mine")
    before = panel.glass()
    run("ssd131x run --direct true")
    panel.expect(before)
    run("ssd131x console")
    panel.expect_soon(console.show())


class OnSpi(Panel):
    def plug(self):
        (self.board / "declare").write_text(
            "spi ssd1315 solomon,com-invdir dc-gpios reset-gpios "
            "spi-max-frequency=8000000")
        (STUB / "settle").write_text("1")

    def unplug(self):
        (self.board / "reset").write_text("1")

    def _model(self, *options):
        return super()._model("--bus", "spi4", "--wired", "res", *options)


def test_direct_gives_an_spi_panel_its_node_and_frees_its_pins():
    run("modprobe ssd131x-spi")
    with OnSpi("direct_on_spi") as panel:
        panel.judged = False
        run("ssd131x text Mine")
        before = panel.glass()
        assert "is on SPI, where 'run' cannot catch a program; to lend it " \
            "the real chip, run: sudo ssd131x run --direct touch 'a b'" \
            in run("! ssd131x run touch 'a b'")
        pins = "grep -c '|dc\\||reset' /sys/kernel/debug/gpio || true"
        assert run(pins) == "2\n" and not Path("a b").exists()
        # This program leaves RES# alone, and D/C# low.
        program = panel.spawn(f"""ssd131x run --direct sh -ec "
            printf '\\215\\024\\245\\257' | tee /dev/spidev*.0 >/dev/null
            {pins}; read _" """)
        assert program.stdout.readline() == "0\n"
        panel.expect(LIT)
        assert program.communicate("\n")[0] == ""
        panel.expect(before)
        assert run(pins) == "2\n" and not list(Path("/dev").glob("spidev*"))


def test_direct_needs_root(udev_and_user, panel):
    assert "needs root" in as_maker("! ssd131x run --direct true")
    assert as_maker("sudo ssd131x run --direct id -u") == "0\n"
