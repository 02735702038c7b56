# SPDX-License-Identifier: GPL-2.0-only
"""Reading /etc/ssd131x.conf."""

import subprocess

import pytest

from ssd131x import config
from ssd131x.rows import Field, Reading

SAMPLE = """\
[panel]
# The top rows of two-colour glass
band = 16
page_secs = 5
night = 22:00-07:00
[panel 1-003d]
band = 8
pages = stock
[page stock]
[page storage]
rows =
    {host} | {time:%H:%M}
    [band] = 3
[commands]
blocked = cat /run/Today
"""


@pytest.fixture
def read(tmp_path):
    def call(text, encoding="utf-8"):
        (tmp_path / "a.conf").write_bytes(text.encode(encoding))
        told = []
        return config.Config(str(tmp_path / "a.conf"), told.append), told
    return call


@pytest.mark.parametrize("text", [
    SAMPLE, "\ufeff" + SAMPLE, SAMPLE.replace("\n", "\r\n"),
    SAMPLE.replace("\n", "\r"), SAMPLE.replace(" ", "\t"), SAMPLE.upper(),
    SAMPLE.replace("\nband", "\n\tband"), SAMPLE.replace(" = ", "="),
    SAMPLE.replace("\n", " \n\n"), SAMPLE.replace("16", "16  # yellow"),
], ids=["plain", "bom", "crlf", "cr", "tabs", "capitals", "indented", "close",
        "loose", "comment"])
def test_as_saved(read, text):
    settings, told = read(text)
    assert (settings.band("1-003c"), settings.band("1-003d")) == (16, 8)
    assert not told


def test_keeps_each_row_with_its_line(read):
    assert read(SAMPLE)[0].sections["page storage"] == {"rows": [
        (11, ""), (12, "    {host} | {time:%H:%M}"), (13, "    [band] = 3")]}


@pytest.mark.parametrize("line, words", [
    ("band = yellow", "not 'yellow'"), ("band = -1", "not '-1'"),
    ("band =", "not ''"), ("band = " + "9" * 5000, "number of rows"),
    ("bnad = 8", "no setting 'bnad'"), ("band 8", "expected NAME = VALUE"),
    ("[pannel]", "unknown section"), ("[panel", "expected NAME = VALUE"),
], ids=["word", "negative", "empty", "huge", "key", "equals", "section",
        "bracket"])
def test_a_mistake_names_its_line_and_spoils_no_other(read, line, words):
    settings, (told,) = read(f"[panel]\nband = 16\n\n{line}\n")
    assert "a.conf, line 4: " in told and words in told
    assert settings.band("1-003c") == 16


def test_a_page_may_have_a_space_in_its_name_and_an_indented_heading(read):
    settings, told = read("[panel]\npages = File server\n[page a]\nrows = x\n"
                          "  [page file server]\n  rows = y\n")
    assert not told and settings.pages_of("1-003c") == ["file server"]
    assert [len(page.rows) for page in settings.pages.values()] == [1, 1]


def test_no_row_is_lost_or_garbled_in_silence(read):
    assert "line 3: [page a] has its rows already" in read(
        "[page a]\nrows = x\nrows = y\n")[1][0]
    (told,) = read("# caf\xe9\n[page a]\nrows = 5\xb0\n", "latin-1")[1]
    assert "line 3: this is not UTF-8" in told


def test_a_setting_needs_a_section(read):
    assert "line 1: expected a section" in read("band = 16")[1][0]


def test_what_is_not_text_gets_one_line(read):
    for _, (told,) in read(SAMPLE, "utf-16"), read("x\n" * 600_000):
        assert "not UTF-8 text of up to" in told


def test_the_system_needs_no_file(monkeypatch, capsys):
    monkeypatch.setattr(config, "PATH", "/nonexistent")
    assert config.Config().band("1-003c") == 0
    assert capsys.readouterr().err == ""


def test_a_flood_of_mistakes_is_cut_short(read):
    told = read("x\n" * 40_000)[1]
    assert len(told) == 21 and "there is more" in told[-1]


@pytest.mark.parametrize("text, words", [
    ("[panel]\nband = 16\n  sleep_secs 600", "this line is left out"),
    ("[panel]\nnight =\n  always", "this line is left out"),
    ("\n\n[panel 0x3c]", "applies to no panel"),
    ("\n\n[panel /dev/fb1]", "applies to no panel"),
    ("[commands]\na = true\nnight = 22:00-07:00", "belongs in [panel]"),
    ("[commands]\na = true\nurgent = yes", "belongs in a page"),
    ("[commands]\n\na = mpc\u00a0current", "no-break space"),
    ("[commands]\na = true\nA = false", "replaces an earlier 'a'"),
    ("[page a]\nrows =\n  {ip} # mine", "all of this row is shown"),
    ("[page a]\nrows =\n  {ip}   #mine", "all of this row is shown"),
    ("[page a]\nrows =\n  {ip}   # or {host}", "all of this row is shown"),
    ("[page a]\nrows = a\n  when = {cpu} > 9", "is shown as a row"),
    ("[page a]\nrows = a\n  " + "a" * 1001, "1,000 letters"),
    ("[panel]\npages = a\n[page b]\nwhen = {cpu}\nurgent = yes\n[page a]",
     "never shown"),
], ids=range(14))
def test_a_doubt_names_its_line_and_leaves_the_file_good(read, text, words):
    settings, (told,) = read(text)
    assert "a.conf, line 3: " in told and words in told
    assert not settings.mistakes


def test_a_comment_is_not_a_part_of_its_row(read):
    settings, told = read(
        "[page a]\nrows =   # one a line\n  {ip}   # my address\n  a\t; b\n"
        "  Room #3\n  No # {cpu}\n  {disk:/My  Disk  # 2}  #\n")
    assert not told and [row.left for row in settings.pages["a"].rows] == [
        ["", Field("text", Reading("ip")), ""], ["a"], ["Room #3"],
        ["No # ", Field("text", Reading("cpu")), ""],
        ["", Field("text", Reading("disk", "/My  Disk  # 2")), ""]]


@pytest.mark.parametrize("script", [
    'python3 -c "\n  for i in 1, 2:\n      print(i)"',
    'python3 -c "\n\tfor i in 1, 3:  # odd\n\t\tif i < 3:\n\t\t\tprint(i)\n'
    '\tprint(2)\n "', 'python3 -c "for i in 1, 2:\n  print(i)"',
    "python3 - <<END\n  for i in 1, 2:\n    print(i)\n  END",
    "for i in a b; do case $i in\n  a) echo 1\n  ;;\n  b) echo 2\n  esac; done"
], ids=range(5))
def test_a_script_keeps_what_it_needs(read, script):
    command = read(f"[commands]\na = {script}\n")[0].commands["a"]
    assert subprocess.check_output(command, shell=True) == b"1\n2\n"
