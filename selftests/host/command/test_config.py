# SPDX-License-Identifier: GPL-2.0-only
"""Reading /etc/ssd131x.conf."""

import pytest

from ssd131x import config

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
        (11, ""), (12, "{host} | {time:%H:%M}"), (13, "[band] = 3")]}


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
    assert [len(rows) for rows in settings.pages.values()] == [1, 1]


def test_no_row_is_lost_or_garbled_in_silence(read):
    assert "line 3: [page a] has its rows already" in read(
        "[page a]\nrows = x\nrows = y\n")[1][0]
    (told,) = read("# caf\xe9\n[page a]\nrows = 5\xb0\n", "latin-1")[1]
    assert "line 3: this is not UTF-8" in told


def test_a_setting_needs_a_section(read):
    assert "line 1: expected a section" in read("band = 16")[1][0]


def test_what_is_not_text_gets_one_line(read):
    for _, (told,) in read(SAMPLE, "utf-16"), read("x\n" * 40_000):
        assert "not UTF-8 text of up to" in told


def test_the_system_needs_no_file(monkeypatch, capsys):
    monkeypatch.setattr(config, "PATH", "/nonexistent")
    assert config.Config().band("1-003c") == 0
    assert capsys.readouterr().err == ""
