# SPDX-License-Identifier: GPL-2.0-only
"""Reading, fitting and reducing pictures."""

import io
import random
import re
import struct
import subprocess
import zlib

import pytest
from PIL import Image, ImageChops, ImageDraw, ImageOps

from common import every_size, lit, margins, same
from ssd131x.draw.pictures import load
from ssd131x.errors import Error

SIZE = (128, 64)
RAMP = Image.linear_gradient("L").rotate(90).resize(SIZE)


def art(seed=0, size=SIZE):
    noise = random.Random(seed).randbytes((size[0] + 7) // 8 * size[1])
    return Image.frombytes("1", size, noise)


def saved(image, kind="PNG", **options):
    file = io.BytesIO()
    image.save(file, kind, **options)
    return file.getvalue()


def animation(frames, kind="GIF", **options):
    return saved(frames[0], kind, save_all=True, append_images=frames[1:],
                 **options)


def film(data, size=SIZE, invert=False):
    """With its frames unpacked"""
    packed = load(io.BytesIO(data), "name.x", size, invert)
    return packed._replace(
        frames=[packed.page(n) for n in range(len(packed.frames))])


def shown(image, *kind, size=SIZE, **options):
    frame, = film(saved(image, *kind, **options), size).frames
    assert (frame.mode, frame.size) == ("1", size)
    return frame


@pytest.mark.parametrize("kind, mode", [
    ("PNG", "1"), ("PNG", "LA"), ("PNG", "RGBA"), ("GIF", "P"), ("BMP", "RGB"),
    ("PPM", "1"), ("XBM", "1"), ("TIFF", "CMYK"), ("TIFF", "F")])
def test_one_bit_art_is_exact(kind, mode):
    assert same(shown(art().convert("L").convert(mode), kind), art())


def test_small_art_is_centred_and_not_scaled():
    page = shown(art(size=(40, 20)))
    assert same(page.crop((44, 22, 84, 42)), art(size=(40, 20)))
    assert lit(page) == lit(art(size=(40, 20)))


def test_enlarged_art_comes_back():
    assert same(shown(art().resize((384, 192))), art())


def test_art_in_two_colours_is_exact():
    blue = Image.new("RGB", SIZE, "navy")
    blue.paste("red", mask=art())
    assert same(shown(blue), art())


@every_size
def test_is_fitted_and_centred(size):
    for shape in (900, 300), (300, 900), (9000, 1):
        page = shown(Image.new("L", shape, 255), size=size)
        left, top, right, bottom = margins(page)
        assert abs(left - right) <= 1 and abs(top - bottom) <= 1
        scale = min(size[0] / shape[0], size[1] / shape[1])
        assert abs(size[0] - left - right - shape[0] * scale) < 1
        assert abs(size[1] - top - bottom - shape[1] * scale) < 1


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "TIFF"])
def test_is_upright_by_its_exif(kind):
    lying = Image.new("L", (64, 128))
    lying.paste(255, (0, 96, 16, 128))
    exif = Image.Exif()
    exif[0x0112] = 6  # to be turned a quarter clockwise
    assert shown(lying, kind, exif=exif).getbbox() == (0, 0, 32, 16)


def test_transparency_is_black():
    white = Image.new("RGBA", SIZE, "white")
    white.putalpha(art())
    assert same(shown(white), art())


def test_a_dark_icon_is_shown_as_its_shape():
    hole = ImageOps.invert(art())
    for colour in "black", "#2e3436", "navy":
        icon = Image.new("RGBA", SIZE, colour)
        icon.putalpha(art())
        assert same(shown(icon), art())
    assert same(shown(art().convert("L"), transparency=255), hole)
    assert same(shown(art().convert("P"), "GIF", transparency=255,
                      optimize=False), hole)


def test_a_dark_start_does_not_make_a_film_an_icon():
    frames = [Image.new("RGBA", SIZE, colour) for colour in ("black", "white")]
    for frame in frames:
        frame.putalpha(art())
    first, second = film(animation(frames, "PNG")).frames
    assert lit(first) == 0 and same(second, art())


def test_invert_leaves_the_margins_dark():
    page, = film(saved(art(size=(40, 20))), invert=True).frames
    assert same(page, shown(ImageOps.invert(art(size=(40, 20)))))


def png(depth, kind, samples, **chunks):
    """A row of eight pixels, in forms that Pillow does not write."""
    bits = "".join(f"{sample:0{depth}b}" for sample in samples)
    row = b"\0" + int(bits, 2).to_bytes(len(bits) // 8, "big")
    data = b"\x89PNG\r\n\x1a\n"
    for name, body in dict(
            IHDR=struct.pack(">IIBB3x", 8, 1, depth, kind), **chunks,
            IDAT=zlib.compress(row), IEND=b"").items():
        body = name.encode() + body
        data += struct.pack(f">I{len(body)}sI", len(body) - 4, body,
                            zlib.crc32(body))
    return data


@pytest.mark.parametrize("ink", ["dark", "light"])
@pytest.mark.parametrize("kind, depth", [
    (kind, depth) for kind, depths in (
        (0, (1, 2, 4, 8, 16)), (2, (8, 16)), (3, (1, 2, 4, 8)), (4, (8, 16)),
        (6, (8, 16))) for depth in depths])
def test_transparency_in_every_form_of_png(kind, depth, ink):
    full = 2**depth - 1
    level = full if ink == "light" else 0
    ground = full - level if depth == 1 else full * 2 // 3
    if depth == 16:
        ground -= 1
    colours = 3 if kind in (2, 6) else 1
    on, off, chunks = [level] * colours, [ground] * colours, {}
    if kind == 3:
        on, off = [0], [1]
        chunks = dict(PLTE=bytes([255 if level else 0] * 3 + [170] * 3),
                      tRNS=b"\xff\0" if depth < 4 else b"\xfe\0")
    elif kind < 3:
        chunks = dict(tRNS=struct.pack(f">{colours}H", *off))
    else:
        on, off = on + [full], off + [0]
    page, = film(png(depth, kind, on * 3 + off * 5, **chunks), (8, 1)).frames
    assert page.tobytes() == b"\xe0"


@pytest.mark.parametrize("side", [3, 7, 50])
def test_blocks_are_reduced_exactly(side):
    small = art(size=(50, 30))
    assert same(shown(small.resize((50 * side, 30 * side))),
                shown(small.resize((100, 60))))


def test_says_when_blocks_do_not_fit(capsys):
    shown(art(size=(70, 70)).resize((210, 210)))
    assert "70x70 blocks do not fit" in capsys.readouterr().err


WIFI = b"WIFI:T:WPA;S:MyHomeNetwork;P:correct-horse-battery;;"


def qr_code(*options):
    return subprocess.check_output(["qrencode", "-o-", *options], input=WIFI)


def scan(page, tmp_path):
    page = ImageOps.expand(page, 4)
    page.resize((page.width * 4, page.height * 4)).save(tmp_path / "page.png")
    return subprocess.run(["zbarimg", "--raw", "--nodbus", "page.png"],
                          capture_output=True, cwd=tmp_path).stdout.strip()


@pytest.mark.parametrize("size", [(64, 32), SIZE], ids=["low", "high"])
@pytest.mark.parametrize("options", [
    "-s1", "-s2 -m2", "-s1 -m0", "-s5 -m0", "-s31 -m9",
    "-s1 -m1 --background=00000000", "--foreground=000080"])
def test_a_qr_code_can_be_scanned(options, size, tmp_path):
    page, = film(qr_code(*options.split()), size).frames
    assert scan(page, tmp_path) == WIFI


def test_a_smoothly_scaled_qr_code_can_be_scanned(tmp_path):
    code = Image.open(io.BytesIO(qr_code("-s8"))).convert("RGBA").convert("L")
    page = shown(code.resize((250, 250)), "JPEG", size=(128, 32))
    assert scan(page, tmp_path) == WIFI


@pytest.mark.parametrize("scale", ["-s1", "-s4"])
def test_refuses_a_qr_code_that_does_not_fit(scale):
    with pytest.raises(Error, match="33x33 modules, .* room for 32x32"):
        film(qr_code("-v4", scale), (128, 32))


@pytest.mark.parametrize("orientation", range(1, 9))
def test_turns_as_pillow_would(orientation):
    exif = Image.Exif()
    exif[0x0112] = orientation
    data = saved(art(size=(40, 20)), exif=exif)
    upright = ImageOps.exif_transpose(Image.open(io.BytesIO(data)))
    assert same(film(data).frames[0], shown(upright))


@pytest.mark.parametrize("kind, image", [
    ("JPEG", RAMP.resize((1600, 800)).convert("RGB")),
    ("PNG", RAMP.resize((32, 16))),
    ("PNG", RAMP.convert("I").point(lambda v: v * 257).convert("I;16")),
    ("TIFF", RAMP.convert("F").point(lambda v: v * (1 / 255))),
    ("PNG", RAMP.resize((1024, 512)).convert("1")),
], ids=["jpeg", "small", "16-bit", "float", "dithered"])
def test_greys_are_dithered(kind, image):
    page = shown(image, kind)
    shares = [lit(page.crop((x, 0, x + 32, 64))) / 2048
              for x in range(0, 128, 32)]
    assert shares == pytest.approx([0.07, 0.35, 0.65, 0.93], abs=0.06)


def test_a_logo_is_solid_even_in_a_dark_colour():
    logo = Image.new("RGBA", (1000, 1000))
    ImageDraw.Draw(logo).ellipse((100, 100, 900, 900), "darkred")
    page = shown(logo.reduce(4))
    assert lit(page.crop((48, 16, 80, 48))) == 32 * 32
    assert lit(page) == pytest.approx(3.1416 * 25.6**2, rel=0.03)


def test_thin_lines_survive_shrinking():
    drawing = Image.new("1", (1024, 512))
    ImageDraw.Draw(drawing).line((0, 100, 1023, 100), 255)
    assert lit(shown(drawing)) == 128


@pytest.mark.parametrize("kind", ["GIF", "PNG", "WEBP"])
def test_animation(kind):
    frames = [art(seed).convert("L") for seed in range(3)]
    result = film(animation(frames, kind, duration=[50, 10, 700], loop=0,
                            lossless=True))
    assert all(same(result.frames[n], art(n)) for n in range(3))
    assert (result.seconds, result.plays) == ([0.05, 0.1, 0.7], 0)


def test_counts_plays_as_each_format_does():
    frames = [art(1).convert("L"), art(2).convert("L")]
    assert film(animation(frames)).plays == 1
    assert film(animation(frames, loop=2)).plays == 3
    assert film(animation(frames, "PNG", loop=2)).plays == 2
    assert film(saved(art(), "GIF", loop=0)).plays == 1


def test_pages_and_stills_are_not_frames():
    pages = [art(seed).convert("L") for seed in range(3)]
    assert len(film(animation(pages, "TIFF")).frames) == 1
    result = film(animation(pages, "PNG", default_image=True))
    assert len(result.frames) == 2 and same(result.frames[0], art(1))


def test_dots_keep_still_where_an_animation_does():
    moved = RAMP.copy()
    moved.paste(255, (40, 0, 48, 8))
    before, after = film(animation([RAMP, moved], "PNG")).frames
    assert ImageChops.logical_xor(before, after).getbbox()[3] <= 14
    assert lit(before) == pytest.approx(4096, rel=0.05)


def claiming(width, height):
    """A PNG file whose header states a size."""
    data = saved(art())
    header = b"IHDR" + struct.pack(">II", width, height) + data[24:29]
    return data[:12] + header + zlib.crc32(header).to_bytes(4, "big") \
        + data[33:]


def gif_of(count, reach=1):
    """A GIF of one pixel, whose later frames lie so far from its corner."""
    data = saved(Image.new("P", (1, 1)), "GIF")
    start = data.index(b",\0\0\0\0\1\0\1\0")
    far = b"," + struct.pack("<2H", reach - 1, reach - 1) + data[start + 5:-1]
    return data[:-1] + far * (count - 1) + b";"


@pytest.mark.parametrize("data, words", [
    (b"", "not a picture"),
    (b"<svg></svg>", "not a picture"),
    (saved(art())[:500], "damaged"),
    (animation([RAMP, art().convert("L")])[:-300], "damaged"),
    (claiming(5001, 5000), "limit of 25,000,000 pixels"),
    (claiming(90000, 90000), "limit of 25,000,000 pixels"),
    (re.sub(rb"(\xff\xc0...)....", rb"\1@@@@", saved(RAMP, "JPEG"), count=1),
     "limit of 180,000,000 pixels"),
    (gif_of(10_001), "has 10001 frames, and the limit is 10,000$"),
    (gif_of(4, 13000), "limit of 25,000,000 pixels"),
    (gif_of(99, 2000), "2000x2000, and the limit is 250,000,000 pixels in"),
], ids=["empty", "svg", "cut", "cut_animation", "large", "bomb", "jpeg",
        "long", "grows", "grows_and_long"])
def test_refuses(data, words, recwarn):
    with pytest.raises(Error, match=f"^name.x: .*{words}"):
        film(data)
    assert not recwarn.list


def test_a_jpeg_may_be_larger_than_the_limit():
    assert lit(shown(Image.new("L", (8000, 4000), 255), "JPEG")) == 128 * 64
    assert lit(shown(Image.new("L", (32000, 1000), 255), "JPEG")) == 128 * 4


@pytest.mark.parametrize("kind", ["GIF", "PNG", "TIFF", "BMP", "JPEG"])
def test_damage_never_gives_a_traceback(kind):
    dice = random.Random(kind)
    whole = saved(RAMP.resize((16, 8)), kind)
    refused = 0
    for _ in range(60):
        data = bytearray(whole)
        data[dice.randrange(min(len(data), 200))] = dice.randrange(256)
        try:
            assert film(data[:dice.choice((None, -40))]).frames[0].size == SIZE
        except Error:
            refused += 1
    assert refused
