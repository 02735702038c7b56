# SPDX-License-Identifier: GPL-2.0-only
"""Text layout."""

import pytest
from PIL import ImageOps, features

from common import every_size, lit, margins, rows, same
from ssd131x.errors import Error
from ssd131x.draw.fonts import REGULAR, Font
from ssd131x.draw.text import render

SIZE = (128, 64)


@every_size
def test_fills_the_panel_and_is_centred(size, capsys):
    left, top, right, bottom = margins(render("12:45", size))
    assert min(left + right, top + bottom) <= 4
    assert abs(left - right) <= 1 and abs(top - bottom) <= 1
    assert capsys.readouterr().err == ""


@every_size
def test_loses_no_pixel_at_the_edges(size):
    whole = {lit(Font(REGULAR, n).line("Ég").image) for n in range(8, 171)}
    assert lit(render("Ég", size)) in whole


def test_wraps_between_words():
    first, second = rows(render("TEST TEST", SIZE))
    assert same(first, second)


def test_breaks_a_word_only_if_it_must():
    assert len(rows(render("H" * 14, SIZE))) == 1
    assert len(rows(render("H" * 40, SIZE))) > 1


def test_keeps_lines_and_aligns_them_left():
    first, second = rows(render("HE HE HE HE\nHE", SIZE))
    assert margins(first)[0] == margins(second)[0]


def test_aligns_hebrew_lines_right():
    first, second = rows(render("םםםםםםםםםם\nםם", SIZE))
    assert margins(first)[2] == margins(second)[2]


def test_two_lines_fit_the_lowest_panel(capsys):
    render("Thy jug\nThy jug", (96, 16))
    assert capsys.readouterr().err == ""


@every_size
def test_shows_the_beginning_of_too_much(size, capsys):
    text = "HELLO THERE " * 200
    page = render(text, size)
    assert page.getbbox()[3] > size[1] - 9
    assert same(page, render(text + "end" * 100_000, size))
    assert capsys.readouterr().err.count("does not fit") == 2


@pytest.mark.parametrize("saved", [
    "\ufeffCafé\nopen", "Café\r\nopen\r\n", "Café\ropen", "\n\nCafé  \nopen\n",
    "Cafe\u0301\nopen", "\x1b[1;31mCafé\x1b(B\x1b[m\nopen", "Ca\0fé\a\nopen",
], ids=["bom", "crlf", "cr", "blanks", "nfd", "colours", "controls"])
def test_as_saved(saved):
    assert same(render(saved, SIZE), render("Café\nopen", SIZE))


@pytest.mark.parametrize("nothing", ["", " \n\t\n", "\u200b"],
                         ids=["empty", "blank", "invisible"])
def test_nothing_is_a_dark_page(nothing):
    assert lit(render(nothing, SIZE)) == 0


@pytest.mark.parametrize("filler", ["\u0301", "\u200b", " "],
                         ids=["marks", "invisible", "spaces"])
def test_endless_filler_is_cut_short(filler):
    assert same(render(f"a{filler * 4000}b", SIZE),
                render(f"a{filler * 50}b", SIZE))


def test_small_letters_do_not_touch():
    for size in range(8, 16):
        columns = Font(REGULAR, size).line("rryvw").image.getprojection()[0]
        assert "".join(map(str, columns)).count("01") == 4, size


def test_a_monospaced_table_keeps_its_columns():
    for size in range(8, 16):
        font = Font("DejaVuSansMono.ttf", size)
        assert font.line("mWmW |").right == font.line("i.i. |").right, size


def test_hebrew_runs_from_right_to_left():
    # The first letter, lamed, is the only tall one.
    page = render("לםםם", SIZE)
    top = page.getbbox()[1]
    assert page.crop((0, top, 128, top + 1)).getbbox()[0] > 64


def test_arabic_letters_join():
    page = render("سسس", SIZE)
    assert all(page.crop(page.getbbox()).getprojection()[0])


def test_says_when_pillow_cannot_shape(capsys, monkeypatch):
    monkeypatch.setattr(features, "check", lambda name: False)
    render("سسس", SIZE)
    assert "cannot join or reorder" in capsys.readouterr().err


def test_names_what_the_font_lacks(capsys):
    render("Привет Γειά ☀", SIZE)
    assert capsys.readouterr().err == ""
    render("a 你好", SIZE)
    assert "lacks 你 好; name another font" in capsys.readouterr().err


def test_size_is_an_upper_limit():
    assert rows(render("H", SIZE, largest=10))[0].height == 7
    assert same(render("H", SIZE, largest=10**9), render("H", SIZE))


def test_a_bitmap_font_is_used_at_its_own_sizes():
    # Terminus's largest is 16x32, where a capital has 20 rows.
    letter = render("H", SIZE, "terminus-normal.otb")
    assert rows(letter)[0].height == 20
    assert same(letter, ImageOps.mirror(letter))
    with pytest.raises(Error, match="has no size from 8 to 9"):
        render("H", SIZE, "terminus-normal.otb", 9)


@pytest.mark.parametrize("font", ["Nothing.ttf", __file__, "/", ""],
                         ids=["missing", "other", "folder", "empty"])
def test_refuses_a_bad_font(font):
    with pytest.raises(Error, match="no such font, or not a font file"):
        render("H", SIZE, font)
