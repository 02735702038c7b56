# SPDX-License-Identifier: GPL-2.0-only
"""Text layout."""

import random

import pytest
from PIL import Image, ImageDraw, ImageFont, ImageOps

from common import every_size, lit, margins, render, rows, same
from ssd131x.draw import coverage, fonts, terminal, wrap
from ssd131x.draw.fonts import REGULAR, Font
from ssd131x.draw.text import Layout
from ssd131x.errors import Error

SIZE = (128, 64)


def ink(page):
    return page.crop(page.getbbox())


def alone(char, font, size):
    """A character as Pillow draws it."""
    page = Image.new("1", (200, 200))
    face = ImageFont.truetype(font, size, layout_engine=ImageFont.Layout.BASIC)
    ImageDraw.Draw(page).text((50, 50), char, 255, face)
    return ink(page)


def holds(page, part):
    page = ink(page)
    return any(
        same(page.crop((x, y, x + part.width, y + part.height)), part)
        for x in range(page.width) for y in range(page.height))


@pytest.fixture
def only_dejavu(monkeypatch):
    """As on a system with neither fontconfig nor the bitmap fonts"""
    monkeypatch.setenv("PATH", "/nonexistent")
    monkeypatch.setattr(fonts, "_BITMAPS", ("absent.pcf.gz",))
    caches = coverage._installed, fonts._source
    for cache in caches:
        cache.cache_clear()
    yield
    for cache in caches:
        cache.cache_clear()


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
    "\ufeffCafé\nopen", "Café\r\nopen\r\n", "Café\fopen", "\n\nCafé  \nopen\n",
    "Cafe\u0301\nopen", "\x1b[1;31mCafé\x1b(B\x1b[m\nopen", "Ca\0fé\a\nopen",
], ids=["bom", "crlf", "feed", "blanks", "nfd", "colours", "controls"])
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
    monkeypatch.setattr(fonts, "can_shape", lambda: False)
    render("سسس", SIZE)
    assert "cannot join or reorder" in capsys.readouterr().err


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


@pytest.mark.parametrize("font", [None, "wqy-microhei.ttc"])
def test_mixes_fonts(font, capsys):
    page = render("⛅ 東 ש", SIZE, font, 20)
    assert capsys.readouterr().err == ""
    for char in "⛅東ש":
        path = font if font and char == "東" else coverage.font_with(char)[0]
        assert holds(page, alone(char, path, 20)), char


def test_a_colour_emoji_has_a_face(capsys):
    face = ink(render("🥰", SIZE, largest=30))
    assert capsys.readouterr().err == "" and 28 <= face.height <= 38
    assert 0.3 < lit(face) / (face.width * face.height) < 0.7


@pytest.mark.parametrize("text, seen", [
    ("東 של ⛅", ["東", "ל", "ש", "⛅"]), ("של 東京 ם", ["ם", "東", "京", "ל", "ש"]),
    ("ש ⛅ ל", ["ל", "⛅", "ש"])], ids=["forwards", "backwards", "symbol"])
def test_directions_hold_across_fonts(text, seen):
    font = Font(None, 20)
    line = font.line(text).image
    # Each character in turn is at the left end of what remains.
    for char in seen:
        glyph = font.line(char).image
        assert same(ink(line.crop((0, 0, glyph.width, line.height))), glyph)
        line = ink(line.crop((glyph.width, 0, line.width, line.height)))


def test_counts_what_no_font_has(capsys):
    render("a\u0378\u0379\u0378\u0380\u2060", SIZE)
    assert "(U+0378) and 2 more; try the package" in capsys.readouterr().err


@pytest.mark.parametrize("char, package", [
    ("東", "wqy-microhei"), ("⛅", "symbola"), ("🥰", "noto-color-emoji"),
    ("न", "noto-core")], ids=["chinese", "symbol", "emoji", "other"])
def test_names_a_package(char, package, only_dejavu, capsys):
    render(char, SIZE)
    assert f"fontconfig and fonts-{package}\n" in capsys.readouterr().err


def test_needs_only_dejavu(only_dejavu, capsys):
    assert same(ink(render("R", SIZE, largest=8)), alone("R", REGULAR, 8))
    assert len(rows(render("Thy  jug\nПри  ☀", (96, 20)))) == 2
    assert capsys.readouterr().err == ""


def test_small_text_is_in_bitmap_fonts():
    page = render("R Ж", SIZE, largest=8)
    assert holds(page, alone("R", "spleen-5x8.pcf.gz", 8))
    assert holds(page, alone("Ж", "5x8.pcf.gz", 8))


@pytest.mark.parametrize("output, shown", [
    ("Copy 10%\rCopy 100%", "Copy 100%"), ("long\rs", "song"),
    ("long\r\x1b[Ks", "s"), ("long\x1b[2K\x1b[Gs", "s"),
    ("abcd\b\b\x1b[1K", "   d"), ("a\x1b[3Cb\x1b[2Dc", "a  cb"),
    ("O\bO_\bK", "OK"), ("\bx", "x"), ("a\tb", "a       b"),
    ("東\tb", "東      b"), ("abcdefghi\r\tx", "abcdefghx"),
    ("\x1b]0;title\aReady", "Ready"), ("\x1b[?25l\x1b7a\x1b[38:5:1m", "a"),
    ("\x1b]8;;file:///\x1b\\link\x1b]8;;\x1b\\", "link"),
    ("old\n\x1b[H\x1b[2J\x1b[3Jnew", "new"),
    ("नमस्ते क्\u200dष", "नमस्ते क्\u200dष"),
], ids=ascii)
def test_shows_what_a_terminal_would(output, shown):
    assert terminal.lines(output) == [shown]


@every_size
@pytest.mark.parametrize("table", ["i\tH\nWW\tH", "ii H\nWW H", "東  H\nill H"],
                         ids=["tabs", "spaces", "wide"])
def test_columns_stay_aligned(table, size):
    page = render(table, size, largest=8 if size[1] < 32 else None)
    right, bottom = page.getbbox()[2:]
    # The last letter's right stem is there in both rows.
    assert len(rows(page.crop((right - 1, 0, right, bottom)))) == 2


def test_a_wide_table_continues_below():
    table = ["Filesystem      Size  Used Avail Use% Mounted on",
             "/dev/root        29G  4.1G   24G  15% /"]
    assert same(render("\n".join(table), SIZE), render(
        "Filesystem Size Used\n/dev/root   29G 4.1G\n"
        "Avail Use% Mounted on\n  24G  15% /", SIZE, largest=8))


@every_size
def test_an_address_stays_whole_beside_a_longer_word(size, monkeypatch):
    drawn = []
    monkeypatch.setattr(Font, "line", lambda font, row, real=Font.line: (
        drawn.append(row), real(font, row))[1])
    render("192.168.178.123 fd00:1234:5678:9abc:def0:1234:5678:9abc", size)
    assert {row.split()[0] for row in drawn if "192" in row} == {
        "192.168.178.123"}


def test_a_long_word_breaks_after_punctuation():
    assert list(wrap.wrap("at 10.20.30.123 abcdefghijkl",
                          lambda row: len(row) <= 10, lambda word: False)) \
        == ["at", "10.20.30.", "123", "abcdefghij", "kl"]


@pytest.mark.parametrize("form", ["Humidity {}%\nHot", "Hum {:2}%\nFan 50%"],
                         ids=["list", "table"])
def test_lines_stay_put_when_a_figure_grows(form):
    before, after = (rows(render(form.format(n), SIZE, largest=12))
                     for n in (9, 10))
    assert same(before[1], after[1])


@pytest.mark.parametrize("band", [8, 16, 48])
@pytest.mark.parametrize("how", ["fit", "log", "glide"])
def test_no_line_crosses_the_band(how, band):
    for text in "H", "HH HH HH", "H\nH\nH", "H" * 60, "H\n" * 20:
        layout = Layout(SIZE, None, 30 if how == "log" else None, band, len)
        page, = (layout.glide(text, [0]) if how == "glide"
                 else [getattr(layout, how)(text)])
        whole = {row.height for part in ((0, 0, 128, band), (0, band, 128, 64))
                 for row in rows(page.crop(part))}
        used = page.getprojection()[1]
        # A cut would leave rows of two heights, or two halves of one row.
        assert len(whole) == 1 and not (
            text == "H" and any(used[:band]) and any(used[band:])), text


def test_a_log_keeps_its_rows_and_shows_the_end():
    log = Layout(SIZE).log
    assert len(rows(log("H\n" * 99))) == 8
    assert same(log("H\ngy").crop((0, 0, 128, 8)), log("H").crop(
        (0, 0, 128, 8)))
    assert same(log("old\n" + "HHHH " * 99 + "HHHH"),
                log(("HHHH " * 5 + "\n") * 8))


@pytest.mark.parametrize("word, way", [("Hello ", 1), ("שלום ", -1)],
                         ids=["forwards", "backwards"])
def test_only_the_long_line_glides(word, way):
    first, later = (rows(page) for page in Layout(SIZE).glide(
        f"{word}\n{word * 9}", [0, 5]))
    assert same(first[0], later[0])
    assert same(first[1].crop((20 + 5 * way, 0, 100 + 5 * way, 20)),
                later[1].crop((20, 0, 100, 20)))


def test_no_text_gives_a_traceback():
    dice = random.Random(1)
    bits = [*"aW1.: \t\r\n\n\b\x1b[]K東שس🥰\u0301\u200d\u200f\u202e\u2028\xa0",
            "  ", "\x1b[9999C", "word" * 9, "\u0378"]
    for _ in range(60):
        text = "".join(dice.choices(bits, k=dice.randrange(30)))
        size = dice.choice([(64, 32), (96, 16), (32, 128)])
        layout = Layout(size, band=dice.choice([0, 16]), tell=len)
        pages = layout.fit(text), layout.log(text), *layout.glide(text, [9])
        assert [page.size for page in pages] == [size] * 3
